//! Between the values of a program's columns and the model's plans.

use denovo_model::format::tidy;
use denovo_model::tolerance::{BOUND_MARGIN, DUST, FLOAT_ERROR, SPECK};
use denovo_model::{Decision, Decisions, Measure, Plan, System};

use crate::Score;
use crate::program::{Program, Role, TierAt};

/// The value of each column in `plan`.
pub(crate) fn values_of(
    system: &System,
    score: &Score,
    program: &Program,
    plan: &Plan,
) -> Vec<f64> {
    let ordered = |at: TierAt| plan.decisions.ordered[at.period][at.source];
    let list = |at: TierAt| system.price_list(at.period, at.source);
    let is_in = |at: TierAt| list(at).tier_of(ordered(at)) == at.tier;
    let count =
        |quantity: f64, size: Option<f64>| size.map_or(0.0, |size| (quantity / size).round());
    let value = |role: Role, width: f64| match role {
        Role::Measure(measure) => measure.at(plan),
        Role::Owned(t, resource) => system.owned(t, resource).at(plan),
        Role::Multiples(t, j) => count(
            plan.decisions.made[t][j],
            system.terms(t, Decision::Make(j)).multiple,
        ),
        Role::Packs(t, source) => count(
            plan.decisions.ordered[t][source],
            system.price_list(t, source).multiple,
        ),
        Role::Stretch(at) => {
            let from = at
                .tier
                .checked_sub(1)
                .map_or(0.0, |before| list(at).breaks[before].from);
            (ordered(at) - from).min(width).max(0.0)
        }
        Role::Buy(at) => f64::from(is_in(at)) * ordered(at),
        Role::Choose(at, counts_no_order) => {
            f64::from(is_in(at) && (counts_no_order || ordered(at) > 0.0))
        }
        Role::Least(group) => score.minima[group]
            .iter()
            .map(|linear| linear.at(plan))
            .fold(f64::INFINITY, f64::min),
        Role::One | Role::Factor => 0.0,
    };
    program
        .columns
        .iter()
        .map(|column| value(column.role, column.high * column.unit) / column.unit)
        .collect()
}

/// The plans that a solver's values may stand for, the tidier first. Only decisions are taken from them.
pub(crate) fn plans_of<'a>(
    system: &'a System,
    program: &'a Program,
    values: &'a [f64],
) -> impl Iterator<Item = Plan> + 'a {
    let readings = [true, false]
        .into_iter()
        .take(if system.is_whole() { 1 } else { 2 });
    let readings = readings.map(move |is_tidied| decisions_of(system, program, values, is_tidied));
    readings
        .flat_map(move |decisions| {
            let with_specks = with_empty_set_ups(system, program, values, &decisions);
            [decisions].into_iter().chain(with_specks)
        })
        .map(|decisions| system.settle(decisions))
}

/// A set-up that uses up an item can pay by itself. Where a product has no least batch, a speck of it then gets the set-up.
fn with_empty_set_ups(
    system: &System,
    program: &Program,
    values: &[f64],
    decisions: &Decisions,
) -> Option<Decisions> {
    let mut changed = None;
    for (column, &value) in program.columns.iter().zip(values) {
        if let Role::Measure(switch @ Measure::AnyMade(t, j)) = column.role
            && value > 0.5
            && decisions.made[t][j] == 0.0
            && system.smallest_batch(t, j) == 0.0
            && system.is_rewarded(switch)
        {
            let changed = changed.get_or_insert_with(|| decisions.clone());
            for t in system.sharing(t, Decision::Make(j)) {
                changed.made[t][j] = SPECK;
                changed.sold[t][j] += f64::from(system.sells_what_it_makes(j)) * SPECK;
            }
        }
    }
    changed
}

fn decisions_of(system: &System, program: &Program, values: &[f64], is_tidied: bool) -> Decisions {
    let made = (program.columns.iter().zip(values))
        .filter(|(column, _)| matches!(column.role, Role::Measure(Measure::Made(..))));
    let largest = made.fold(DUST, |largest, (_, value)| value.abs().max(largest));
    let mut decisions = system.idle();
    let mut counted = Vec::new();
    for (column, &value) in program.columns.iter().zip(values) {
        let quantity = match (column.is_integer, is_tidied) {
            (true, _) => value.round(),
            (false, true) if value.abs() < DUST => 0.0,
            (false, true) => round_if_round(value * column.unit, largest * column.unit),
            (false, false) => value * column.unit,
        };
        let within = |measure: Measure| {
            let (low, high) = system.allowed(measure);
            system
                .pin(measure)
                .unwrap_or(quantity.min(high).max(low) + 0.0)
        };
        match column.role {
            Role::Measure(measure) => {
                if let Some((t, decision)) = Decision::behind(measure) {
                    *decisions.at_mut(t, decision) = within(measure);
                }
            }
            // A speck of an order would open its supplier.
            Role::Stretch(at) | Role::Buy(at) if value >= DUST => {
                let order = &mut decisions.ordered[at.period][at.source];
                *order = if *order == 0.0 {
                    quantity
                } else {
                    tidy(*order + quantity, *order + quantity)
                };
            }
            Role::Multiples(..) | Role::Packs(..) => counted.push((column.role, quantity.max(0.0))),
            _ => {}
        }
    }
    for (role, count) in counted {
        let (t, decision) = match role {
            Role::Multiples(t, j) => (t, Decision::Make(j)),
            Role::Packs(t, source) => (t, Decision::Order(source)),
            _ => continue,
        };
        if !system.activity(decision).is_whole {
            let quantity = count * system.terms(t, decision).multiple.unwrap_or(0.0);
            *decisions.at_mut(t, decision) = tidy(quantity, quantity);
        }
    }
    for decision in system.committed().map(|activity| activity.decision) {
        for t in system
            .periods()
            .filter(|&t| system.is_committed(t, decision))
        {
            *decisions.at_mut(t, decision) =
                decisions.at(system.timeline().in_calendar(t), decision);
        }
    }
    for (made, sold) in decisions.made.iter().zip(&mut decisions.sold) {
        for j in (0..made.len()).filter(|&j| system.sells_what_it_makes(j)) {
            sold[j] = made[j];
        }
    }
    decisions
}

/// Only a value that is round but for float error, or for the margin of a bound, is rounded, since rounding may step
/// past a limit.
fn round_if_round(value: f64, largest: f64) -> f64 {
    let largest = largest.max(value.abs());
    let near = |(digits, error): (i32, f64)| {
        let grain = 10f64.powi(digits - largest.log10().ceil() as i32);
        Some((value * grain).round() / grain)
            .filter(|round| (round - value).abs() <= error * largest)
    };
    [(5, 5.0 * BOUND_MARGIN), (11, FLOAT_ERROR)]
        .into_iter()
        .find_map(near)
        .unwrap_or(value)
}
