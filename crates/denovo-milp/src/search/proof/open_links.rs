//! Bounds the quantities that no limit bounds, by what any plan as good as a known one can reach.

use denovo_model::tolerance::SOLVED_BOUND_MARGIN;

use crate::highs::{Attempt, End, Relaxation};
use crate::program::{Program, Row};
use crate::search::best::Best;
use crate::settings::Stop;

const FIRST_PLAN_NODES: u32 = 100;
/// Each bound takes a linear program, so beyond this many, quantities are bounded by their sum.
const MOST_PROGRAMS: usize = 300;

pub(super) fn tie_by_known_plan(program: &mut Program, best: &mut Best, stop: &Stop) {
    let open: Vec<usize> = (0..program.links.len())
        .filter(|&position| program.links[position].row.is_none())
        .collect();
    if open.is_empty() || program.objective.is_empty() || best.is_good_enough(stop) {
        return;
    }
    if best.plan.is_none() {
        let attempt = Attempt {
            max_nodes: Some(FIRST_PLAN_NODES),
            with_presolve: true,
            ..Attempt::of(program)
        };
        if let Some(values) = attempt.run(program, &stop.after_share(0.3)).values {
            best.consider_branched(program, &attempt, &values);
        }
    }
    let Some(mut relaxation) = best
        .plan
        .as_ref()
        .and_then(|_| Relaxation::new(program, &stop.after_share(0.3)))
    else {
        return;
    };
    let least = best.score - 2.0 * best.noise - SOLVED_BOUND_MARGIN * best.score.abs();
    relaxation.add_rows(&[Row::scoring_at_least(program, least)]);
    for group in open.chunks(open.len().div_ceil(MOST_PROGRAMS)) {
        let quantities: Vec<usize> = group
            .iter()
            .map(|&position| program.links[position].quantity)
            .collect();
        relaxation.set_gains(
            &quantities
                .iter()
                .map(|&column| (column, 1.0))
                .collect::<Vec<_>>(),
        );
        if relaxation.solve() != End::Solved {
            continue;
        }
        // The margin is far beyond the solver's tolerances.
        let reach = 1.0
            + 1.01
                * quantities
                    .iter()
                    .map(|&column| relaxation.values[column])
                    .sum::<f64>();
        for (&position, &column) in group.iter().zip(&quantities) {
            let most = reach.ceil() * program.columns[column].unit;
            if most <= program.links[position].safe {
                program.tie(position, most);
            }
        }
    }
}
