//! Turns the sales of a relaxation into a plan, item by item from the products down to what goes into them.
//!
//! Where an item cannot be had in the amount that its users take, they are cut back and planned again.

mod routes;
mod stages;

use std::ops::Range;

use denovo_model::format::tidy;
use denovo_model::tolerance::{INTEGRALITY, ROW_ERROR};
use denovo_model::{Decision, Decisions, Flow, FlowKind, Kind, Measure, Plan, System};

use super::capacities::{Capacities, Overload, owner};
use super::equipment;
use super::guide::{Prices, supplies, switch_of};
use super::lots::{Lots, Stage, plan_lots};
use crate::formulation::ByMeasure;
use crate::settings::Stop;

/// A walk gives up after this many passes, or once the average item has been planned this often.
const MOST_PASSES: usize = 2_000;
const MOST_TURNS: usize = 80;

pub(super) struct Walk<'a> {
    system: &'a System,
    guide: &'a ByMeasure<f64>,
    /// By future.
    shares: &'a [f64],
    prices: &'a Prices,
    capacities: &'a mut Capacities,
    /// What is planned. An item that has not had its turn has the guide's amounts.
    amounts: ByMeasure<f64>,
    /// By sale: what it aims at. By batch and order: what it has been cut back to.
    caps: ByMeasure<f64>,
    /// By supplier's switch: how many orders it has.
    orders: ByMeasure<f64>,
    /// By item and future: something that its plan rests on has changed.
    is_due: Vec<Vec<bool>>,
}

impl<'a> Walk<'a> {
    /// Aims at these `shares` of the guide's sales.
    pub(super) fn new(
        system: &'a System,
        (guide, shares): (&'a ByMeasure<f64>, &'a [f64]),
        prices: &'a Prices,
        capacities: &'a mut Capacities,
    ) -> Self {
        let mut walk = Self {
            system,
            guide,
            shares,
            prices,
            capacities,
            amounts: ByMeasure::new(system, 0.0),
            caps: ByMeasure::new(system, f64::INFINITY),
            orders: ByMeasure::new(system, 0.0),
            is_due: vec![vec![true; shares.len()]; system.item_count()],
        };
        let cells = (system.product_count() * system.periods().len()).max(1);
        walk.capacities
            .reset(&walk.amounts, prices.turnover / cells as f64);
        equipment::follow(system, guide, |measure, amount| walk.set(measure, amount));
        for t in system.periods() {
            for decision in system
                .activities_of_kind(Kind::Route)
                .iter()
                .map(|route| route.decision)
            {
                walk.decide(t, decision, walk.aim(decision.at(t)));
            }
            for measure in system
                .activities_of_kind(Kind::Allocate)
                .iter()
                .map(|allocation| allocation.decision.at(t))
            {
                walk.set(measure, system.range(measure, None).0);
            }
        }
        for activity in system.trade() {
            // Rounding the running total down keeps every balance, where recipes are whole numbers.
            let mut carried = 0.0;
            for t in system.periods() {
                let measure = activity.decision.at(t);
                walk.decide(t, activity.decision, walk.aim(measure));
                if let Decision::Sell(_) = activity.decision {
                    carried =
                        system.timeline().before(t).map_or(0.0, |_| carried) + walk.aim(measure);
                    let aim = if activity.is_whole {
                        (carried + INTEGRALITY).floor()
                    } else {
                        carried
                    };
                    (walk.caps[measure], carried) = (aim, carried - aim);
                }
            }
        }
        for (t, item) in system
            .periods()
            .flat_map(|t| (0..system.item_count()).map(move |item| (t, item)))
        {
            walk.set(Measure::Stock(t, item), walk.aim(Measure::Stock(t, item)));
        }
        walk
    }

    fn future_of(&self, measure: Measure) -> usize {
        self.system.timeline().future_of(measure.parts().1)
    }

    fn aim(&self, measure: Measure) -> f64 {
        self.shares[self.future_of(measure)] * self.guide[measure]
    }

    /// The item that `measure` belongs to must be planned again.
    fn disturb(&mut self, measure: Measure) {
        let future = self.future_of(measure);
        owner(self.system, measure)
            .into_iter()
            .for_each(|item| self.is_due[item][future] = true);
    }

    /// The plan may still break a limit.
    pub(super) fn plan(mut self, stop: &Stop) -> Option<Plan> {
        let system = self.system;
        let is_made = |&item: &usize| item < system.product_count() && !system.is_never_made(item);
        let (made, bought): (Vec<usize>, Vec<usize>) = system.users_first().partition(is_made);
        let (mut passes, mut turns) = (0, 0);
        while self.is_due.iter().any(|due| due.contains(&true))
            && passes < MOST_PASSES
            && turns < MOST_TURNS * self.is_due.len() * self.shares.len()
        {
            // What is bought waits until what is made has settled.
            let is_making_due = made.iter().any(|&item| self.is_due[item].contains(&true));
            for &item in if is_making_due { &made } else { &bought } {
                if stop.is_reached() {
                    return None;
                }
                turns += self.plan_item(item);
            }
            self.relieve_capacities();
            passes += 1;
        }
        let amount = |t, decision: Decision| match system.can(decision) {
            true => tidy(self.amounts[decision.at(t)], self.amounts[decision.at(t)]),
            false => 0.0,
        };
        Some(system.settle(Decisions::of(system, amount)))
    }

    /// Owes what the guide owes, as far as that has been sold, and can be delivered later.
    fn plan_backlog(&mut self, j: usize, path: Range<usize>) {
        let (system, mut before) = (self.system, 0.0);
        for t in path {
            let (late, sold) = (Kind::Owe.at(t, j), Measure::Sold(t, j));
            before = system
                .timeline()
                .before(t)
                .map_or(system.keeping(t, j).owed, |_| before);
            let aim = self.caps[sold].max(self.range(sold).0);
            let wanted = self.aim(late).min(self.caps[late]).min(before + aim);
            let wanted = if system.is_in_whole_units(sold) {
                (wanted + INTEGRALITY).floor()
            } else {
                wanted
            };
            before = wanted.min(self.range(late).1).max(self.range(late).0);
            self.set(late, before);
        }
    }

    /// Delivers from stock what need not be owed.
    fn deliver_sooner(&mut self, j: usize, path: Range<usize>) {
        let system = self.system;
        for t in path.rev() {
            let (late, stock) = (Kind::Owe.at(t, j), Measure::Stock(t, j));
            let owed_on = (system.timeline().later(t, 1)).map_or(0.0, |next| {
                self.amounts[Kind::Owe.at(next, j)] - self.amounts[Measure::Sold(next, j)]
            });
            let spare = self.amounts[stock] - system.range(stock, None).0;
            let sooner = spare.min(self.amounts[late] - owed_on.max(self.range(late).0));
            if sooner > 0.0 && self.prices.gains[stock] + self.prices.gains[late] <= 0.0 {
                self.set(late, self.amounts[late] - sooner);
                self.set(stock, self.amounts[stock] - sooner);
            }
        }
    }

    /// Plans an item in the futures in which it is due, and returns how many those are. The future that needs most of
    /// it goes first, and decides what is committed.
    fn plan_item(&mut self, item: usize) -> usize {
        let lead = self.neediest_future(item);
        let mut turns = 0;
        for future in lead
            .into_iter()
            .chain((0..self.shares.len()).filter(|&other| Some(other) != lead))
        {
            let is_outdated = lead.is_some_and(|lead| {
                lead == future
                    || self.committed_amounts(item, lead) != self.committed_amounts(item, future)
            });
            if std::mem::take(&mut self.is_due[item][future]) || is_outdated {
                self.plan_path(item, future, lead.filter(|&lead| lead != future));
                turns += 1;
            }
        }
        turns
    }

    /// The batches and orders of an item that are committed, each with the period in which it comes.
    fn commitments(&self, item: usize, future: usize) -> impl Iterator<Item = (usize, Measure)> {
        let system = self.system;
        system.timeline().path(future).flat_map(move |t| {
            let committed = supplies(system, t, item)
                .filter(|&(placed, decision)| system.is_committed(placed, decision));
            committed.flat_map(move |(placed, decision)| {
                let routes = match decision {
                    Decision::Make(j) => system.routes_of(j),
                    _ => &[],
                };
                let all = routes.iter().map(|route| route.decision).chain([decision]);
                all.map(move |decision| (t, decision.at(placed)))
            })
        })
    }

    fn committed_amounts(&self, item: usize, future: usize) -> Vec<f64> {
        self.commitments(item, future)
            .map(|(_, measure)| self.amounts[measure])
            .collect()
    }

    /// `None` unless the item is due, and something of it is committed.
    fn neediest_future(&self, item: usize) -> Option<usize> {
        let system = self.system;
        let (last, _) = self
            .commitments(item, 0)
            .last()
            .filter(|_| self.is_due[item].contains(&true))?;
        let need = |future: usize| -> f64 {
            let in_period = |t: usize| {
                let sold = if item < system.product_count() {
                    self.caps[Measure::Sold(t, item)]
                } else {
                    0.0
                };
                sold + self.amounts.sum(&system.used(t, item))
            };
            system
                .timeline()
                .path(future)
                .take(last + 1)
                .map(in_period)
                .sum()
        };
        let needs = (0..self.shares.len()).map(|future| (future, need(future)));
        needs
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(future, _)| future)
    }

    /// `lead` is the future whose commitments it takes over.
    fn plan_path(&mut self, item: usize, future: usize, lead: Option<usize>) {
        let (system, store) = (self.system, &self.system.stores()[item]);
        let (path, is_owed) = (
            system.timeline().path(future),
            system.can(Kind::Owe.of(item)),
        );
        if is_owed {
            self.plan_backlog(item, path.clone());
        }
        let stages: Vec<Stage> = path.clone().map(|t| self.stage(t, item, lead)).collect();
        let planned: Vec<Lots> = plan_lots(&stages);
        for (t, lots) in path.clone().zip(&planned) {
            for ((placed, decision), &amount) in supplies(system, t, item).zip(&lots.amounts) {
                self.decide(placed, decision, amount);
            }
            if item < system.product_count() {
                self.decide(t, Decision::Sell(item), lots.sold);
            }
            self.set(Measure::Stock(t, item), lots.stock);
            if system.can(Kind::Discard.of(item)) {
                self.set(Kind::Discard.at(t, item), lots.left_over);
            }
        }
        if !system.routes_of(item).is_empty() {
            path.clone().for_each(|t| self.route(t, item, lead));
        }
        for (t, lots) in path
            .clone()
            .zip(&planned)
            .filter(|(_, lots)| lots.missing != 0.0)
        {
            let is_at_fault = |flow: &&Flow| match flow.kind {
                FlowKind::Backlog => lots.missing > 0.0 && !flow.fills(),
                _ if flow.is_supply() => {
                    lots.missing < 0.0 && lead.is_some() && system.is_committed(0, flow.cause)
                }
                _ => !flow.is_own() && flow.fills() == (lots.missing < 0.0),
            };
            let mut left = lots.missing.abs();
            for t in system
                .timeline()
                .up_to(t)
                .rev()
                .take(if system.is_stored(item) {
                    usize::MAX
                } else {
                    1
                })
            {
                let causes = store.flows.iter().filter(is_at_fault);
                let causes = system
                    .caused(causes, t)
                    .map(|(measure, amount)| (measure, amount.abs()));
                left = self.cut(causes.collect(), left);
            }
        }
        if is_owed {
            self.deliver_sooner(item, path);
        }
    }

    fn relieve_capacities(&mut self) {
        for Overload { terms, excess } in self.capacities.overloaded() {
            match excess {
                Some(excess) => drop(self.cut(terms, excess)),
                None => {
                    let taking = terms
                        .iter()
                        .filter(|&&(measure, c)| c < 0.0 || self.amounts[measure] > 0.0);
                    let taking: Vec<Measure> = taking.map(|term| term.0).collect();
                    taking.into_iter().for_each(|measure| self.disturb(measure));
                }
            }
        }
    }

    /// Cuts the largest of these amounts back until their sum is less by `excess`. Returns what is left of that.
    fn cut(&mut self, terms: Vec<(Measure, f64)>, mut excess: f64) -> f64 {
        let system = self.system;
        // A set-up is saved only by the whole batch.
        let as_amount = |(measure, c): (Measure, f64)| match measure {
            Measure::AnyMade(t, j) => (
                Measure::Made(t, j),
                c / self.amounts[Measure::Made(t, j)].max(ROW_ERROR),
            ),
            _ => (measure, c),
        };
        let terms: Vec<_> = terms.into_iter().map(as_amount).collect();
        let spare = |&(measure, c): &(Measure, f64)| {
            let least = system.pin(measure).unwrap_or(system.range(measure, None).0);
            c * (self.amounts[measure].min(self.caps[measure]) - least)
        };
        let decided = terms
            .iter()
            .filter(|term| Decision::behind(term.0).is_some() && term.1 > 0.0);
        let mut spares: Vec<_> = decided.map(|term| (spare(term), *term)).collect();
        spares.sort_by(|a, b| b.0.total_cmp(&a.0));
        // What has been cut already, for an earlier shortage, is not yet planned again.
        for (spare, (measure, c)) in spares {
            if excess > 0.0 && spare > ROW_ERROR {
                let taken = spare.min(excess);
                self.caps[measure] = self.amounts[measure].min(self.caps[measure]) - taken / c;
                self.disturb(measure);
                excess -= taken;
            }
        }
        excess
    }

    fn set(&mut self, measure: Measure, amount: f64) {
        self.capacities.add(measure, amount - self.amounts[measure]);
        self.amounts[measure] = amount;
    }

    fn decide(&mut self, t: usize, decision: Decision, amount: f64) {
        let (activity, before) = (self.system.activity(decision), self.amounts[decision.at(t)]);
        if amount == before {
            return;
        }
        self.set(decision.at(t), amount);
        let future = self.system.timeline().future_of(t);
        activity
            .side_flows()
            .for_each(|flow| self.is_due[flow.store][future] = true);
        if let Some(switch) = switch_of(self.system, t, decision) {
            self.orders[switch] += f64::from(amount > 0.0) - f64::from(before > 0.0);
            self.set(switch, self.orders[switch].min(1.0));
        }
    }
}
