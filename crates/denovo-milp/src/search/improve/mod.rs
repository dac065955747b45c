//! The third step: better plans, from a dive and from neighbourhoods that HiGHS solves. It proves nothing.

mod dive;
mod moves;
mod neighbourhood;
mod part;
mod polish;
mod quantities;
mod shapes;
mod switches;

use std::sync::Arc;

use denovo_model::Plan;

use super::best::Best;
use super::bound::Bound;
use super::plan::Planner;
use crate::formulation::{Cuts, values_of};
use crate::program::{Program, is_fraction};
use crate::settings::Stop;
use moves::Moves;
use neighbourhood::Neighbourhoods;
pub(super) use quantities::round_nearby;

/// The share of the time left for making a dive's quantities whole, where no neighbourhoods follow.
const FOR_ROUNDING: f64 = 0.3;

/// Where improvement starts from, beside the best plan.
pub(super) struct Improvement<'a> {
    pub(super) program: &'a Program,
    /// If there is to be a dive: the cuts that it adds as it goes.
    pub(super) dive_with: Option<&'a Cuts>,
    /// Where there is a plan to improve instead, the dive is given up after this share of the time left.
    pub(super) for_dive: f64,
    /// A plan that breaks a limit, but whose switches may do.
    pub(super) unfinished: Option<Arc<Plan>>,
    /// Another one gives other neighbourhoods.
    pub(super) seed: u64,
}

impl Improvement<'_> {
    /// `goes_on` asks for another pass when the neighbourhoods have given all they can. Returns whether the dive
    /// paid, if there was one.
    pub(super) fn run(
        self,
        mut bound: Bound,
        planner: &mut Planner,
        best: &mut Best,
        stop: &Stop,
        goes_on: impl Fn() -> bool,
    ) -> Option<bool> {
        let (system, plain) = (best.model.system(), within_demand(self.program.clone()));
        let relaxed = bound.relaxation.values.clone();
        let unfinished = self.unfinished.iter();
        let mut starts: Vec<_> = unfinished
            .map(|plan| values_of(system, &best.query.score, &plain, plan))
            .collect();
        let mut has_paid = None;
        if let Some(cuts) = self.dive_with.filter(|_| bound.is_solved) {
            bound.relaxation.restrict_links(self.program, &plain);
            let due = stop.after_share(self.for_dive);
            if best.plan.is_some() {
                bound.relaxation.end_by(due.deadline);
            }
            let dived = switches::decide_switches(bound.relaxation, &plain, cuts, &due);
            has_paid = Some(
                dived
                    .as_ref()
                    .is_some_and(|values| plain.score(values) > best.score),
            );
            starts.extend(dived);
        }
        // So few switches make no neighbourhoods.
        if plain.has_few_switches() {
            for start in &starts {
                round_nearby(&plain, start, best, &stop.after_share(FOR_ROUNDING));
            }
            return has_paid;
        }
        let neighbourhoods = Neighbourhoods::new(system, &plain, bound.cuts, self.seed);
        if let Some(moves) = Moves::new(neighbourhoods, planner, relaxed, stop) {
            moves.run(starts, best, goes_on);
        }
        has_paid
    }
}

/// Turns a solution whose switches are decided into a plan.
pub(super) fn round(program: &Program, values: &[f64], best: &mut Best, stop: &Stop) {
    quantities::decide_quantities(
        &mut Neighbourhoods::new(best.model.system(), program, Vec::new(), 0),
        values,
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
