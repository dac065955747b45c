//! The limits that several items share within one period, and how much of each is taken.
//!
//! An item may use what the others leave. Where set-ups compete, it may also go beyond that for a fine, which doubles
//! until the item that loses least gives way.

use denovo_model::tolerance::ROW_ERROR;
use denovo_model::{Decision, LimitKind, Linear, Measure, Rule, System};

use super::supply::Share;
use crate::formulation::ByMeasure;

/// The first fine for a set-up too many, as a share of what the average product turns over in a period.
const FIRST_FINE: f64 = 0.005;
/// A fine that has doubled this often is no longer worth paying.
const DOUBLINGS: i32 = 13;

/// `terms <= most`.
struct Capacity {
    terms: Vec<(Measure, f64)>,
    most: f64,
    load: f64,
    /// For each unit too many, before any doubling.
    first_fine: f64,
    doublings: i32,
}

pub(super) struct Overload {
    pub(super) terms: Vec<(Measure, f64)>,
    /// Given once fines have failed to remove it.
    pub(super) excess: Option<f64>,
}

pub(super) struct Capacities {
    all: Vec<Capacity>,
    /// By measure: the capacities that it is in, with its coefficient.
    containing: ByMeasure<Vec<(usize, f64)>>,
    /// For a unit too many, where that is never worth it.
    firm_fine: f64,
}

fn is_switch(measure: Measure) -> bool {
    matches!(measure, Measure::AnyMade(..) | Measure::AnyOrdered(..))
}

/// Whether a rule holds within one period, and counts no money.
pub(super) fn is_capacity(system: &System, rule: &Rule) -> bool {
    let is_money = |term: &(Measure, f64)| {
        matches!(
            term.0,
            Measure::Cost(..) | Measure::Spend(_) | Measure::Level(_)
        )
    };
    (rule.period.is_some() || system.periods().len() == 1) && !rule.left.terms.iter().any(is_money)
}

/// Functions that are at most 0: such rules, the capacities of resources, and the supply of what cannot be stored.
fn limits(system: &System) -> Vec<Linear> {
    let rules = system
        .rules()
        .iter()
        .filter(|rule| is_capacity(system, rule));
    let mut limits: Vec<Linear> = rules.flat_map(Rule::excesses).collect();
    let of_resources = system
        .conditions()
        .iter()
        .filter(|condition| condition.kind() == LimitKind::Capacity);
    limits.extend(of_resources.map(|condition| condition.excess()));
    for (item, store) in system.stores().iter().enumerate() {
        for t in system
            .periods()
            .filter(|_| store.is_used() && !system.is_stored(item))
        {
            let supplies = store.flows.iter().filter(|flow| flow.fills());
            let supplies = system.caused(supplies, t).filter(|term| term.1 > 0.0);
            let most = supplies.map(|(measure, amount)| amount * system.range(measure, None).1);
            let most = most.sum::<f64>() + system.keeping(t, item).free;
            limits.extend(most.is_finite().then(|| system.used(t, item).plus(-most)));
        }
    }
    limits
}

impl Capacities {
    /// `further` limits are functions that are at most 0.
    pub(super) fn new(system: &System, further: impl Iterator<Item = Linear>) -> Self {
        let mut containing = ByMeasure::new(system, Vec::new());
        let capacity = |(position, limit): (usize, Linear)| {
            for &(measure, c) in &limit.terms {
                containing[measure].push((position, c));
            }
            Capacity {
                terms: limit.terms,
                most: -limit.constant,
                load: 0.0,
                first_fine: 0.0,
                doublings: 0,
            }
        };
        let all = limits(system)
            .into_iter()
            .chain(further)
            .enumerate()
            .map(capacity)
            .collect();
        Self {
            all,
            containing,
            firm_fine: 0.0,
        }
    }

    /// Starts with `amounts` taken. `turnover` is that of the average product in a period.
    pub(super) fn reset(&mut self, amounts: &ByMeasure<f64>, turnover: f64) {
        self.firm_fine = FIRST_FINE * turnover * 2_f64.powi(DOUBLINGS);
        for capacity in &mut self.all {
            let terms = || capacity.terms.iter();
            capacity.load = terms().map(|&(measure, c)| c * amounts[measure]).sum();
            let set_up = terms()
                .filter(|term| is_switch(term.0))
                .map(|term| term.1.abs())
                .reduce(f64::max);
            let unit = set_up.or(terms().map(|term| term.1.abs()).reduce(f64::min));
            capacity.first_fine = FIRST_FINE * turnover / unit.unwrap_or(1.0);
            capacity.doublings = if set_up.is_some() { 0 } else { DOUBLINGS };
        }
    }

    pub(super) fn add(&mut self, measure: Measure, change: f64) {
        for &(position, c) in &self.containing[measure] {
            self.all[position].load += c * change;
        }
    }

    /// The shares of an amount that now is `now`. `switch` turns on with it, and is on for its sake if `now` is above 0.
    pub(super) fn shares(&self, amount: Measure, switch: Option<Measure>, now: f64) -> Vec<Share> {
        let of_switch = switch.map_or(&[][..], |switch| &self.containing[switch]);
        let of_amount = &self.containing[amount];
        let within = |list: &[(usize, f64)], position| {
            list.iter()
                .find(|entry| entry.0 == position)
                .map(|entry| entry.1)
        };
        let only_of_switch = of_switch
            .iter()
            .filter(|entry| within(of_amount, entry.0).is_none());
        let share = |&(position, _): &(usize, f64)| {
            let [per_unit, if_any] =
                [of_amount, of_switch].map(|list| within(list, position).unwrap_or(0.0));
            let capacity = &self.all[position];
            Share {
                per_unit,
                if_any,
                room: capacity.most - capacity.load
                    + per_unit * now
                    + if_any * f64::from(now > 0.0),
                fine: capacity.first_fine * 2_f64.powi(capacity.doublings),
                is_firm: capacity.doublings >= DOUBLINGS,
            }
        };
        of_amount.iter().chain(only_of_switch).map(share).collect()
    }

    /// A share that holds an amount to `room`, unless there is no other way to meet a need.
    pub(super) fn firm_share(&self, room: f64) -> Share {
        Share {
            per_unit: 1.0,
            if_any: 0.0,
            room,
            fine: self.firm_fine,
            is_firm: true,
        }
    }

    /// The most that a sale, a route or a stock, which now is `now`, can be without overloading any capacity.
    pub(super) fn most(&self, measure: Measure, now: f64) -> f64 {
        let holding = self.containing[measure]
            .iter()
            .filter(|entry| entry.1 > 0.0);
        let most = holding
            .map(|&(position, c)| now + (self.all[position].most - self.all[position].load) / c);
        most.fold(f64::INFINITY, f64::min).max(0.0)
    }

    /// Doubles the fine of each capacity that is overloaded.
    pub(super) fn overloaded(&mut self) -> Vec<Overload> {
        let over = self
            .all
            .iter_mut()
            .filter(|capacity| capacity.load - capacity.most > ROW_ERROR);
        let raise = |capacity: &mut Capacity| {
            capacity.doublings += 1;
            let excess =
                (capacity.doublings > DOUBLINGS + 1).then_some(capacity.load - capacity.most);
            Overload {
                terms: capacity.terms.clone(),
                excess,
            }
        };
        over.map(raise).collect()
    }
}

/// The item whose plan sets a measure, if one does.
pub(super) fn owner(system: &System, measure: Measure) -> Option<usize> {
    let store = match measure {
        Measure::Stock(_, item) | Measure::AnyMade(_, item) => Some(item),
        _ => Decision::behind(measure).map(|(_, decision)| system.activity(decision).store),
    };
    store.filter(|&store| store < system.item_count())
}
