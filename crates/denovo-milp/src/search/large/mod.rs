//! A tight bound and a good plan for a program with many switches, long before HiGHS would have either.
//!
//! The bound is proven, and so are the rows that it adds to the program. The rest only proposes plans.

mod dive;
mod first_plan;
mod improvement;
mod neighbourhood;
mod part;
mod polish;
mod quantities;
mod switches;
mod tightening;

use std::time::{Duration, Instant};

use denovo_model::tolerance::{GAP_OF_A_FIRST_PLAN, GAP_OF_A_GOOD_START, INTEGRALITY};

use super::best::Best;
use crate::formulation::Cuts;
use crate::highs::{End, Relaxation};
use crate::program::Program;
use crate::settings::Stop;
use improvement::Improvement;
use neighbourhood::Neighbourhoods;

/// With fewer switches than this, HiGHS is quick by itself.
const MANY_SWITCHES: usize = 80;
/// A dive takes about this many times as long as the rounds of cuts, and gives nothing before its end.
const DIVE_OVER_CUTS: f64 = 3.0;
/// HiGHS may take this many times as long as our bound to set a program up, and cannot be stopped meanwhile.
const SET_UP_OVER_BOUND: f64 = 10.0;

pub(super) fn is_large(program: &Program) -> bool {
    program.switches().count() >= MANY_SWITCHES
}

pub(super) fn is_too_late_for_highs(for_bound: Duration, stop: &Stop) -> bool {
    stop.comes_within(for_bound.mul_f64(SET_UP_OVER_BOUND))
}

/// Returns how long the bound took. With `uses_all_time`, time that is too short for HiGHS goes to the plan.
pub(super) fn bound_and_improve(
    program: &mut Program,
    best: &mut Best,
    stop: &Stop,
    uses_all_time: bool,
) -> Duration {
    let began = Instant::now();
    offer_least_plan(program, best);
    let (plain, cuts) = (
        within_demand(program),
        Cuts::new(best.model.system(), program),
    );
    let Some(mut relaxation) = Relaxation::new(program, stop) else {
        return began.elapsed();
    };
    if relaxation.solve() != End::Solved {
        return began.elapsed();
    }
    best.take_bound_of(&relaxation);
    let for_relaxation = began.elapsed();
    let has_first_plan = program.is_of_firm
        && (best.is_within(GAP_OF_A_FIRST_PLAN)
            || first_plan::offer(&plain, &relaxation.values, best, stop));

    let began = Instant::now();
    let (binding, is_solved) =
        tightening::tighten(&mut relaxation, program, &cuts, has_first_plan, best, stop);
    let for_cuts = began.elapsed();
    let for_bound = for_relaxation + for_cuts;
    program.rows.extend(binding.iter().cloned());
    if best.is_good_enough(stop) {
        return for_bound;
    }

    let is_too_late = has_first_plan && stop.comes_within(for_cuts.mul_f64(DIVE_OVER_CUTS));
    let dives = is_solved && !is_too_late && !best.is_within(GAP_OF_A_GOOD_START);
    let relaxed = relaxation.values.clone();
    let neighbourhoods = Neighbourhoods::new(best.model.system(), &plain, binding);
    relaxation.restrict_links(program, &plain);
    let decided = dives.then(|| switches::decide_switches(relaxation, &plain, &cuts, stop));
    if let Some(improvement) = Improvement::new(neighbourhoods, relaxed, stop) {
        let goes_on = || uses_all_time && is_too_late_for_highs(for_bound, stop);
        improvement.run(decided.flatten(), best, goes_on);
    }
    for_bound
}

/// Turns a solution whose switches are decided into a plan.
pub(super) fn round(program: &Program, values: &[f64], best: &mut Best, stop: &Stop) {
    quantities::decide_quantities(
        &mut Neighbourhoods::new(best.model.system(), program, Vec::new()),
        values,
        best,
        stop,
    );
}

/// Making no more than must be made is often a plan, so that no search ends with none.
fn offer_least_plan(program: &Program, best: &mut Best) {
    let least: Vec<f64> = program
        .columns
        .iter()
        .map(|column| column.low.max(0.0))
        .collect();
    best.consider(program, &least);
}

/// The program without the plans that make more than demand can use. Its switches bite far harder.
fn within_demand(program: &Program) -> Program {
    let mut restricted = program.clone();
    for (position, link) in program
        .links
        .iter()
        .enumerate()
        .filter(|(_, link)| link.useful <= link.safe)
    {
        let column = program.columns[link.quantity];
        restricted.tie(position, link.useful.max(column.low * column.unit));
    }
    restricted
}

fn set_switches(relaxation: &mut Relaxation, program: &Program, values: &[f64]) {
    for position in program.switches() {
        let value = values[position].round();
        relaxation.set_bounds(position, (value, value));
    }
}

fn is_fraction(value: f64) -> bool {
    (value - value.round()).abs() > INTEGRALITY
}
