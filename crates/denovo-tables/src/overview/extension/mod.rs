//! One way to sell more than a plan does, with all else left as it is: what that would earn, and which limits it breaks.
//!
//! It is worked out as changes to the plan, so that its cost follows the product's recipe and not the size of the model.

mod routes;

use std::collections::BTreeMap;

use denovo_model::tolerance::ROW_ERROR;
use denovo_model::{Decision, Flow, Kind, Linear, Measure};
use indexmap::IndexSet;

use self::routes::Route;
use super::evidence::Evidence;
use super::obstacle::{Obstacle, Owned};

/// A smaller share of a flow is float error.
const DUST: f64 = 1e-9;

/// What selling more comes to.
pub(super) struct Extension {
    /// By how much each measure changes.
    pub(super) changes: Linear,
    /// Without any, the changed plan keeps every limit.
    pub(super) obstacles: IndexSet<Obstacle>,
}

/// What more comes of an item, less what more goes.
#[derive(Default)]
struct Flows {
    by_period: Vec<f64>,
    largest: f64,
}

/// An extension that is being put together.
struct Draft<'a> {
    evidence: &'a Evidence<'a>,
    changes: BTreeMap<Measure, f64>,
    /// By item.
    flows: BTreeMap<usize, Flows>,
    /// By resource and period.
    loads: BTreeMap<(usize, usize), f64>,
    /// The items of which more is taken than was there, by their rank among users first.
    open: BTreeMap<usize, usize>,
    obstacles: IndexSet<Obstacle>,
}

impl Extension {
    /// Sells at least `least` more of product `j` in period `t`, and up to `most` if its lots leave that much.
    pub(super) fn selling(
        evidence: &Evidence,
        t: usize,
        j: usize,
        [least, most]: [f64; 2],
    ) -> Self {
        let (system, room) = (evidence.system, &evidence.room);
        let mut draft = Draft {
            evidence,
            changes: BTreeMap::new(),
            flows: BTreeMap::new(),
            loads: BTreeMap::new(),
            open: BTreeMap::new(),
            obstacles: IndexSet::new(),
        };
        let may_wait = |&due: &usize| due == t || room.of_backlog(due - 1, j) >= least;
        let mut deliveries = (t..evidence.path.end).take_while(may_wait);
        let delivery = deliveries.find(|&due| room.of_item(due, j) >= least);
        (t..delivery.unwrap_or(t)).for_each(|t| draft.add(t, Kind::Owe.of(j), least));
        draft.add(t, Decision::Sell(j), least);
        // What a process yields may need what was already covered, so an item may come up again.
        for _ in 0..super::ROUNDS_WITH_YIELDS * system.item_count() {
            let Some((_, item)) = draft.open.pop_first() else {
                break;
            };
            draft.cover(item);
        }
        let rest = draft.surplus(t, j).min(most - least);
        let is_whole = system.activity(Decision::Sell(j)).is_whole;
        draft.add(
            t,
            Decision::Sell(j),
            if is_whole {
                (rest + ROW_ERROR).floor()
            } else {
                rest
            },
        );
        draft.finish()
    }

    /// By how much it changes `linear`.
    pub(super) fn change_of(&self, linear: &Linear) -> f64 {
        let terms = self.changes.terms.iter();
        let parts = terms.map(|&(measure, change)| change * linear.coefficient(measure));
        let (sum, size) = parts.fold((0.0, 0.0), |(sum, size), part| {
            (sum + part, size + part.abs())
        });
        if sum.abs() > ROW_ERROR * size {
            sum
        } else {
            0.0
        }
    }
}

impl Draft<'_> {
    fn value(&self, measure: Measure) -> f64 {
        measure.at(self.evidence.plan) + self.changes.get(&measure).unwrap_or(&0.0)
    }

    fn change(&mut self, measure: Measure, amount: f64) {
        *self.changes.entry(measure).or_default() += amount;
    }

    fn flow(&mut self, t: usize, item: usize, amount: f64) {
        let path = &self.evidence.path;
        let flows = self.flows.entry(item).or_default();
        flows.by_period.resize(path.len(), 0.0);
        flows.by_period[t - path.start] += amount;
        flows.largest = flows.largest.max(amount.abs());
        if amount < 0.0 {
            self.open.insert(self.evidence.ranks[item], item);
        }
    }

    /// How much more there is of an item at the end of a period, in store or left over.
    fn gained(&self, t: usize, item: usize) -> f64 {
        let (Some(flows), at) = (self.flows.get(&item), t - self.evidence.path.start) else {
            return 0.0;
        };
        let first = if self.evidence.system.is_stored(item) {
            0
        } else {
            at
        };
        let sum: f64 = flows.by_period[first..=at].iter().sum();
        if sum.abs() > DUST * flows.largest {
            sum
        } else {
            0.0
        }
    }

    /// What the changes bring of an item by period `t`, and never use.
    fn surplus(&self, t: usize, item: usize) -> f64 {
        let is_stored = self.evidence.system.is_stored(item);
        let end = if is_stored {
            self.evidence.path.end
        } else {
            t + 1
        };
        let gains = (t..end).map(|t| self.gained(t, item));
        gains.fold(f64::INFINITY, f64::min).max(0.0)
    }

    fn add(&mut self, t: usize, decision: Decision, amount: f64) {
        self.add_with_lags(t, decision, amount, |flow| flow.lag);
    }

    fn add_with_lags(
        &mut self,
        t: usize,
        decision: Decision,
        amount: f64,
        lag: fn(&Flow) -> usize,
    ) {
        let (system, before) = (self.evidence.system, self.value(decision.at(t)));
        let (activity, terms) = (system.activity(decision), system.terms(t, decision));
        let starts = f64::from(before == 0.0 && amount > 0.0);
        self.change(decision.at(t), amount);
        match decision {
            Decision::Make(j) => self.change(Measure::AnyMade(t, j), starts),
            Decision::Order(source) => {
                self.change(
                    Measure::Cost(t, source),
                    terms.cost(before + amount) - terms.cost(before),
                );
                if let Some(switch) = activity.supplier.map(|at| Measure::AnyOrdered(t, at)) {
                    self.change(switch, 1.0 - self.value(switch));
                }
            }
            _ => {}
        }
        if matches!(decision, Decision::Make(_) | Decision::Order(_)) {
            let is_committed = self.evidence.held.is_some() && system.is_committed(t, decision);
            self.obstacles.extend(
                [
                    system.pin(decision.at(t)).map(|_| Obstacle::Kept(decision)),
                    (!terms.can_supply(before + amount)).then_some(Obstacle::Max(decision)),
                    is_committed.then_some(Obstacle::Committed(decision)),
                ]
                .into_iter()
                .flatten(),
            );
        }
        for flow in activity.flows.iter().chain(&activity.loads) {
            let count = if flow.is_per_batch() { starts } else { amount };
            let size = count * system.timeline().amount(flow, t);
            match (
                system.resource_in(flow.store),
                system.timeline().later(t, lag(flow)),
            ) {
                (Some(resource), _) => *self.loads.entry((resource, t)).or_default() -= size,
                (None, Some(t)) => self.flow(t, flow.store, size),
                (None, None) => {}
            }
        }
        if let Decision::Make(j) = decision {
            self.add_routes(t, j, amount);
        }
    }

    /// Sends so many more of a product through the first ways that have room, and adds the lots that it needs.
    fn add_routes(&mut self, t: usize, j: usize, amount: f64) {
        let Evidence {
            system, plan, room, ..
        } = self.evidence;
        for ways in system.alternatives(j) {
            let mut left = amount;
            for way in ways {
                let taken = self.value(way.decision.at(t)) - way.decision.at(t).at(plan);
                let part = left.min(room.of_way(t, way) - taken);
                if part > 0.0 {
                    self.add(t, way.decision, part);
                    left -= part;
                }
            }
            if left > DUST * amount {
                self.add(t, ways[0].decision, left);
            }
        }
        if let Some((lots, _)) = system.lots(t, j) {
            let more = system.fewest_lots(t, j, self.value(Measure::Made(t, j)))
                - self.value(lots.decision.at(t));
            self.add(t, lots.decision, more.max(0.0));
        }
    }

    /// Gets what is missing of an item, period by period.
    fn cover(&mut self, item: usize) {
        for t in self.evidence.path.clone() {
            let mut tried = Vec::new();
            while let Some(part) = self.take_route(t, item, &tried) {
                tried.push(part);
            }
        }
    }

    /// Returns the decision, if it may have got only a part of what is missing.
    fn take_route(
        &mut self,
        t: usize,
        item: usize,
        tried: &[(usize, Decision)],
    ) -> Option<(usize, Decision)> {
        let taken = Some(-self.gained(t, item)).filter(|&taken| taken > 0.0)?;
        let missing = taken - self.evidence.free(t, item);
        if missing <= DUST * self.flows.get(&item)?.largest {
            return None;
        }
        match self.route(t, item, missing, tried) {
            Route::Decide {
                start,
                decision,
                amount,
            } => {
                self.add(start, decision, amount);
                return Some((start, decision)).filter(|part| !tried.contains(part));
            }
            Route::SafetyStock => {}
            Route::Hasten { decision, amount } => {
                self.obstacles.insert(Obstacle::LeadTime(decision));
                self.add_with_lags(t, decision, amount, |_| 0);
            }
            Route::None => {
                self.obstacles.insert(Obstacle::NoSource(item));
                self.flow(t, item, missing);
            }
        }
        None
    }

    fn finish(mut self) -> Extension {
        let evidence = self.evidence;
        for ((resource, t), load) in std::mem::take(&mut self.loads) {
            self.load(t, resource, load);
        }
        for item in Vec::from_iter(self.flows.keys().copied()) {
            evidence.path.clone().for_each(|t| self.keep(t, item));
        }
        let mut bills = vec![0.0; evidence.path.len()];
        for (&measure, change) in &self.changes {
            let at = measure.parts().1 - evidence.path.start;
            bills[at] += change * evidence.bills[at].coefficient(measure);
        }
        let spends = evidence
            .path
            .clone()
            .map(Measure::Spend)
            .zip(bills.iter().copied());
        let changes = Linear::of(self.changes.into_iter().chain(spends));
        let mut obstacles = self.obstacles;
        obstacles.extend(evidence.slack.broken_by(&changes));
        obstacles
            .extend((bills.iter().sum::<f64>() > evidence.unspent).then_some(Obstacle::Budget));
        Extension { changes, obstacles }
    }

    fn load(&mut self, t: usize, resource: usize, more: f64) {
        let Evidence {
            system, plan, room, ..
        } = self.evidence;
        if system.capacity(t, resource).overtime > 0.0 {
            let overtime = Measure::Overtime(t, resource);
            let beyond = system.beyond_normal_time(t, resource).at(plan) + more;
            self.change(overtime, beyond.max(0.0) - overtime.at(plan));
        }
        let is_named =
            |obstacle: &Obstacle| matches!(*obstacle, Obstacle::Resource(r, _) if r == resource);
        if more > room.of_resource(t, resource) && !self.obstacles.iter().any(is_named) {
            let mut periods = system.timeline().up_to(t);
            let owned = match system.owned(t, resource).at(plan) {
                _ if periods.any(|t| plan.decisions.released[t][resource] > 0.0) => Owned::Fewer,
                0.0 => Owned::None,
                _ => Owned::Some,
            };
            self.obstacles.insert(Obstacle::Resource(resource, owned));
        }
    }

    /// Stores, throws away or leaves over what the changes bring of an item.
    fn keep(&mut self, t: usize, item: usize) {
        let system = self.evidence.system;
        if system.can(Kind::Discard.of(item)) {
            self.add(t, Kind::Discard.of(item), self.surplus(t, item));
        }
        let (gained, stock) = (self.gained(t, item), Measure::Stock(t, item));
        if gained == 0.0 {
            return;
        }
        let obstacle = if system.is_stored(item) {
            self.change(stock, gained);
            if let Some((level, _)) = system.soft_safety(t, item) {
                let missing = Measure::Missing(t, item);
                self.change(
                    missing,
                    (level - self.value(stock)).max(0.0) - self.value(missing),
                );
            }
            let ((least, most), slack) = (system.range(stock, None), DUST * gained.abs());
            match self.value(stock) {
                level if gained > 0.0 && level - slack > most => Some(Obstacle::Storage(item)),
                level if gained < 0.0 && level + slack < least => Some(Obstacle::SafetyStock(item)),
                _ => None,
            }
        } else {
            (gained > 0.0 && !system.keeping(t, item).may_leave_over).then_some(Obstacle::Lot(item))
        };
        self.obstacles.extend(obstacle);
    }
}
