//! Turns the sales of a relaxation into a plan, item by item from the products down to what goes into them.
//!
//! Where an item cannot be had in the amount that its users take, they are cut back and planned again.

use std::ops::Range;

use denovo_model::format::tidy;
use denovo_model::tolerance::{INTEGRALITY, ROW_ERROR};
use denovo_model::{Decision, Decisions, Flow, FlowKind, Measure, Plan, System};

use super::capacities::{Capacities, Overload, owner};
use super::equipment;
use super::guide::{Prices, supplies};
use super::lots::{Life, Lots, Sales, Stage, plan_lots};
use super::supply::Supply;
use crate::formulation::ByMeasure;
use crate::settings::Stop;

/// A walk gives up after this many passes, or once the average item has been planned this often.
const MOST_PASSES: usize = 2_000;
const MOST_TURNS: usize = 80;
/// The share of its price by which a sale that the relaxation has is favoured. At the margin it would be a tie.
/// Once the switches are settled, it is always kept.
const BONUSES: [f64; 2] = [0.05, 2.0];
/// Once they are settled, making another amount than the guide loses this share of the inputs' worth.
const LOSS_OFF_THE_GUIDE: f64 = 0.2;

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
        while self.is_due.iter().any(|own| own.contains(&true))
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
            let (late, sold) = (Measure::Late(t, j), Measure::Sold(t, j));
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
            let (late, stock) = (Measure::Late(t, j), Measure::Stock(t, j));
            let owed_on = (system.timeline().later(t, 1)).map_or(0.0, |next| {
                self.amounts[Measure::Late(next, j)] - self.amounts[Measure::Sold(next, j)]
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
            .chain((0..self.shares.len()).filter(|&own| Some(own) != lead))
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
            committed.map(move |(placed, decision)| (t, decision.at(placed)))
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
            system.can(Decision::Owe(item)),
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
            if system.can(Decision::Discard(item)) {
                self.set(Measure::Discarded(t, item), lots.left_over);
            }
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

    fn stage(&self, t: usize, item: usize, lead: Option<usize>) -> Stage<'a> {
        let (system, keeping, stock) = (
            self.system,
            self.system.keeping(t, item),
            Measure::Stock(t, item),
        );
        let flows = &system.stores()[item].flows;
        let others = flows
            .iter()
            .filter(|flow| !flow.is_own() || flow.kind == FlowKind::Backlog);
        let others = system
            .caused(others, t)
            .map(|(measure, amount)| amount * self.amounts[measure]);
        let life = system.life(t, item).map(|life| {
            let window = system.timeline().up_to(t).rev().take(life);
            let yielded = window.flat_map(|t| system.caused(system.stores()[item].yields(), t));
            let yielded: f64 = yielded
                .map(|(measure, amount)| amount * self.amounts[measure])
                .sum();
            Life {
                periods: life,
                fresh_anyway: system.fresh_for_free(t, item, life) + yielded,
            }
        });
        let (least, most) = system.range(stock, None);
        let most = most
            .min(self.capacities.most(stock, self.amounts[stock]))
            .max(least);
        Stage {
            net: keeping.free - keeping.owed + others.sum::<f64>(),
            life,
            supplies: supplies(system, t, item)
                .map(|(placed, decision)| self.supply(placed, decision, lead))
                .collect(),
            sales: if item < system.product_count() {
                self.sales(t, item)
            } else {
                Sales::default()
            },
            stock: if keeping.storage.is_some() {
                (least, most)
            } else {
                (0.0, 0.0)
            },
            may_leave_over: keeping.may_leave_over || system.can(Decision::Discard(item)),
            gain_of_stock: self.prices.gains[stock],
            worth: self.prices.worth[t][item],
        }
    }

    /// The least and the most, by its own limits and any pin.
    fn range(&self, measure: Measure) -> (f64, f64) {
        (self.system.pin(measure))
            .map_or_else(|| self.system.range(measure, None), |pin| (pin, pin))
    }

    fn sales(&self, t: usize, j: usize) -> Sales {
        let (sold, gains) = (Measure::Sold(t, j), &self.prices.gains);
        let is_whole = self.system.is_in_whole_units(sold);
        let (mut least, most) = self.range(sold);
        if self.system.can(Decision::Owe(j)) {
            let before = (self.system.timeline().before(t))
                .map(|before| self.amounts[Measure::Late(before, j)]);
            least = least.max(
                self.amounts[Measure::Late(t, j)]
                    - before.unwrap_or(self.system.keeping(t, j).owed),
            );
        }
        let most = most.min(self.capacities.most(sold, self.amounts[sold]));
        let (least, most) = if is_whole {
            (least.ceil(), (most + ROW_ERROR).floor())
        } else {
            (least, most)
        };
        Sales {
            least,
            aim: self.caps[sold].min(most).max(least),
            most: most.max(least),
            is_whole,
            gain: gains[sold],
            bonus: BONUSES[usize::from(self.prices.are_settled)]
                * gains[sold]
                    .abs()
                    .max(gains[Measure::Made(t, j)].abs())
                    .max(self.prices.worth[t][j]),
        }
    }

    fn supply(&self, t: usize, decision: Decision, lead: Option<usize>) -> Supply<'a> {
        let (system, gains, measure) = (self.system, &self.prices.gains, decision.at(t));
        let (activity, terms, now) = (
            system.activity(decision),
            system.terms(t, decision),
            self.amounts[measure],
        );
        let switch = switch_of(system, t, decision);
        let others = switch.map_or(0.0, |switch| self.orders[switch] - f64::from(now > 0.0));
        let (least, most) = self.range(measure);
        let step = lot_step(terms.multiple, activity.is_whole);
        let mut supply = Supply {
            terms,
            step,
            least,
            most: most.min(self.caps[measure]),
            hint: self.aim(measure),
            loss_per_unit_off: 0.0,
            gain_per_unit: self.prices.gain_per_unit(system, t, decision),
            // Orders share a supplier's charge, which draws them together.
            gain_if_any: switch.map_or(0.0, |switch| gains[switch] / (1.0 + others))
                + self.prices.worth_of_flows(system, t, decision, true),
            gain_of_cost: self.prices.gain_of_cost(t, decision),
            shares: self
                .capacities
                .shares(measure, switch.filter(|_| others == 0.0), now),
        };
        if self.prices.are_settled {
            if switch.is_some_and(|switch| self.guide[switch] > 0.5) {
                supply.gain_if_any = 0.0;
            }
            if let Decision::Make(_) = decision {
                // At these prices any amount is a tie, and the guide's is what the inputs are bought for.
                let inputs = (activity.side_flows().filter(|flow| !flow.is_per_batch()))
                    .map(|flow| (flow.amount * self.prices.worth[t][flow.store]).abs());
                supply.loss_per_unit_off = LOSS_OFF_THE_GUIDE * inputs.sum::<f64>();
            }
        }
        if system.keeping(t, activity.store).is_process {
            // Nothing calls for it but what it yields.
            supply.least = least.max(supply.hint.min(supply.most));
        }
        if system.is_shared(measure) {
            self.hold_committed(&mut supply, t, decision, lead);
        }
        supply.round_least();
        supply
    }

    fn hold_committed(
        &self,
        supply: &mut Supply,
        t: usize,
        decision: Decision,
        lead: Option<usize>,
    ) {
        let (system, timeline) = (self.system, self.system.timeline());
        if let Some(lead) = lead {
            let amount =
                self.amounts[decision.at(timeline.path(lead).start + timeline.in_calendar(t))];
            return (supply.least, supply.most) = (amount, amount);
        }
        let most = system
            .sharing(t, decision)
            .map(|t| self.caps[decision.at(t)]);
        supply.most = most.fold(system.allowed(decision.at(t)).1, f64::min);
        // The relaxation has weighed all futures in its amount, which no one future's plan would.
        if self.prices.are_settled {
            let hedged = self.guide[decision.at(t)];
            let amount = match decision {
                Decision::Order(_) if hedged > 0.0 => supply
                    .up(hedged - INTEGRALITY)
                    .min(supply.down(supply.most)),
                _ => supply.down((hedged + INTEGRALITY * supply.step).min(supply.most)),
            };
            (supply.least, supply.most) = (amount.max(supply.least), amount.max(supply.least));
        }
    }
}

/// What is 1 as soon as any of a decision is done, if anything is.
pub(super) fn switch_of(system: &System, t: usize, decision: Decision) -> Option<Measure> {
    match decision {
        Decision::Make(j) => Some(Measure::AnyMade(t, j)),
        _ => (system.activity(decision).supplier).map(|supplier| Measure::AnyOrdered(t, supplier)),
    }
}

/// The step between the amounts that are allowed, or 0.
fn lot_step(multiple: Option<f64>, is_whole: bool) -> f64 {
    let Some(multiple) = multiple.filter(|_| is_whole) else {
        return multiple.unwrap_or(f64::from(is_whole));
    };
    let mut amounts = (1..=1000).map(|count| f64::from(count) * multiple);
    (amounts.find(|amount| (amount - amount.round()).abs() < ROW_ERROR))
        .map_or(multiple, f64::round)
}
