//! A plain first plan for a firm, which places the orders and set-ups that the untightened relaxation uses.
//!
//! It pays more fixed costs than it must. But a large firm's tightened relaxation can take longer than all the time.

use std::collections::{BTreeSet, HashMap};

use denovo_model::tolerance::INTEGRALITY;
use denovo_model::{Limit, Measure, Model};

use super::dive::Dive;
use crate::highs::Relaxation;
use crate::program::{Program, Role, RowName, sum_at};
use crate::search::best::Best;
use crate::settings::Stop;

/// Returns whether the best plan is now a better one.
pub(super) fn offer(program: &Program, relaxed: &[f64], best: &mut Best, stop: &Stop) -> bool {
    let before = best.score;
    if let Some(values) = open_what_is_used(best.model, program, relaxed, stop) {
        super::round(program, &values, best, stop);
    }
    best.score > before
}

/// Values with every switch whole, which are on only where `relaxed` has something pass.
fn open_what_is_used(
    model: &Model,
    program: &Program,
    relaxed: &[f64],
    stop: &Stop,
) -> Option<Vec<f64>> {
    let mut relaxation = Relaxation::new(program, stop)?;
    let is_used = used_switches(model, program, relaxed);
    for link in program.links.iter().filter(|link| !is_used[link.switch]) {
        let (low, _) = relaxation.bounds(link.switch);
        relaxation.set_bounds(link.switch, (low, low));
    }
    let switches: Vec<usize> = program.switches().collect();
    let mut dive = Dive::new(relaxation, *stop)?;
    // An order that seems dear by itself is often all that lets a product be made.
    dive.cheap = f64::MAX;
    while !dive.stuck.contains(&true) {
        let risky = dive.fractions(&risky_switches(program, &dive.relaxation.values), true);
        let open = if risky.is_empty() {
            dive.fractions(&switches, true)
        } else {
            risky
        };
        if open.is_empty() {
            return Some(dive.relaxation.values);
        }
        dive.round(open)?;
    }
    None
}

/// Those that would break a rule or a minimum if they were on. They go first, while any other can still be off.
fn risky_switches(program: &Program, values: &[f64]) -> Vec<usize> {
    let mut risky = BTreeSet::new();
    for row in &program.rows {
        let is_pressing = match row.name {
            RowName::Limit(limit) => limit != Limit::Budget,
            RowName::BatchMin(..) | RowName::TierFrom(_) => true,
            _ => false,
        };
        let room = row.bound - sum_at(&row.terms, values) + INTEGRALITY;
        let breaks = |&&(column, c): &&(usize, f64)| {
            is_pressing && program.columns[column].is_switch() && c * (1.0 - values[column]) > room
        };
        risky.extend(row.terms.iter().filter(breaks).map(|&(column, _)| column));
    }
    risky.into_iter().collect()
}

/// By column. Of an order's tiers, only the last that its whole quantity reaches is used, or else the first.
fn used_switches(model: &Model, program: &Program, relaxed: &[f64]) -> Vec<bool> {
    let (mut is_used, mut orders) = (
        vec![false; relaxed.len()],
        HashMap::<_, (f64, Vec<_>)>::new(),
    );
    for link in &program.links {
        let quantity = relaxed[link.quantity] * program.columns[link.quantity].unit;
        match program.columns[link.switch].role {
            Role::Choose(at, must_choose) => {
                let (ordered, tiers) = orders.entry((at.period, at.source)).or_default();
                *ordered += quantity;
                tiers.push((at.tier, link.switch, must_choose));
            }
            Role::Measure(Measure::AnyOrdered(..)) => is_used[link.switch] = true,
            _ => is_used[link.switch] |= quantity > INTEGRALITY,
        }
    }
    for ((t, source), (ordered, tiers)) in orders {
        let reached = model.system().price_list(t, source).tier_of(ordered);
        let &(_, switch, must_choose) = tiers
            .iter()
            .rfind(|&&(tier, ..)| tier <= reached)
            .unwrap_or(&tiers[0]);
        is_used[switch] = must_choose || ordered > INTEGRALITY;
    }
    is_used
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formulation::{Audience, formulate};
    use crate::highs::End;
    use crate::{Query, Settings};

    /// Each month, ten chairs earn 50, less 10 for wood and 6 for the order. The rule leaves no room for stools.
    #[test]
    fn orders_in_each_period_and_keeps_an_either_or() {
        let spec = r#"{
            "periods": ["May", "June"],
            "products": [
                {"id": "chair", "price": 5, "max": 10, "recipe": {"wood": 1}},
                {"id": "stool", "price": 2, "max": 10, "recipe": {"wood": 1}}
            ],
            "materials": [{"id": "wood", "price": 1, "order_cost": 6, "storage": {"cost": 2}}],
            "constraints": [{"id": "bench", "rule": "any(chair) + any(stool) <= 1"}]
        }"#;
        let model = Model::new(serde_json::from_str(spec).unwrap()).unwrap();
        let query = Query::new(model.objectives()[0].gain.clone(), None);
        let (program, settings) = (
            formulate(model.system(), &query, Audience::Solver),
            Settings::default(),
        );
        let (mut best, stop) = (Best::new(&model, &query, &settings), Stop::default());
        let mut relaxation = Relaxation::new(&program, &stop).unwrap();
        assert_eq!(relaxation.solve(), End::Solved);
        assert!(
            relaxation.score > 69.0,
            "it pays only part of each order cost"
        );
        assert!(offer(&program, &relaxation.values, &mut best, &stop));
        assert_eq!(best.score, 68.0);
    }
}
