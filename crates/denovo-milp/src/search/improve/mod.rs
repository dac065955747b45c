//! Better plans, from a dive and from neighbourhoods that HiGHS solves. It proves nothing.

mod dive;
mod moves;
mod neighbourhood;
mod part;
mod polish;
mod quantities;
mod shapes;
mod switches;

use super::best::Best;
use super::plan::Planner;
use crate::formulation::Cuts;
use crate::highs::Relaxation;
use crate::program::{Column, Program, Row, is_fraction};
use crate::settings::Stop;
use moves::Moves;
use neighbourhood::Neighbourhoods;
pub(super) use neighbourhood::{Owner, place_of};
pub(super) use part::Shared;
pub(super) use quantities::{round_nearby, round_quantities};

/// The share of the time left for making a dive's quantities whole, where no neighbourhoods follow.
const FOR_ROUNDING: f64 = 0.3;

/// Values with every switch whole, from the solved `relaxation` of `program`. With a plan at hand it is given up when `due`.
pub(super) fn dive(
    program: &Program,
    mut relaxation: Relaxation,
    cuts: &Cuts,
    best: &Best,
    due: &Stop,
) -> Option<Vec<f64>> {
    let plain = within_demand(program.clone());
    relaxation.restrict_links(program, &plain);
    if best.plan.is_some() {
        relaxation.end_by(due.deadline);
    }
    switches::decide_switches(relaxation, &plain, cuts, due)
}

/// Where moves start from, beside the best plan.
pub(super) struct Start {
    /// The values that gave the bound.
    pub(super) relaxed: Vec<f64>,
    /// Values that may break a limit, but whose switches may do.
    pub(super) switches: Vec<Vec<f64>>,
    pub(super) cuts: Vec<Row>,
    /// Another one gives other neighbourhoods.
    pub(super) seed: u64,
}

/// `goes_on` asks for another pass when the neighbourhoods have given all they can.
pub(super) fn make_moves(
    program: &Program,
    start: Start,
    planner: &mut Planner,
    best: &mut Best,
    stop: &Stop,
    goes_on: impl Fn() -> bool,
) {
    let plain = within_demand(program.clone());
    // So few switches make no neighbourhoods.
    if plain.has_few_switches() {
        for values in &start.switches {
            round_nearby(&plain, values, best, &stop.after_share(FOR_ROUNDING));
        }
        return;
    }
    let neighbourhoods = Neighbourhoods::new(best.model.system(), &plain, start.cuts, start.seed);
    if let Some(moves) = Moves::new(neighbourhoods, planner, start.relaxed, stop) {
        moves.run(start.switches, best, goes_on);
    }
}

/// Turns a solution whose switches are decided into a plan.
pub(super) fn round(program: &Program, values: &[f64], best: &mut Best, stop: &Stop) {
    quantities::decide_quantities(
        &mut Neighbourhoods::new(best.model.system(), program, Vec::new(), 0),
        (values, Column::is_switch),
        best,
        stop,
    );
}

/// The program without the plans that make more than demand can use. Its switches bite far harder.
fn within_demand(mut program: Program) -> Program {
    for position in 0..program.links.len() {
        let link = program.links[position];
        let column = program.columns[link.quantity];
        if link.useful <= link.safe {
            program.tie(position, link.useful.max(column.low * column.unit));
        }
    }
    program
}
