//! HiGHS options, chosen by the shape of the program.

use denovo_model::tolerance::STRICT_FEASIBILITY;

use super::Attempt;
use crate::program::Program;
use crate::settings::Stop;

#[derive(Clone, Copy, Debug)]
pub(super) enum OptionValue {
    Flag(bool),
    Count(i32),
    Number(f64),
    Word(&'static str),
}

/// What a run is for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Purpose {
    /// A proof of the program as it is.
    #[default]
    Proof,
    /// Large quantities may be fractions, so that only the switches are left to search.
    Switches,
    /// A quick look for a better plan.
    Glance,
}

pub(super) const DEVEX: i32 = 1;
const PRIMAL_SIMPLEX: i32 = 4;
/// Up to this size a search takes milliseconds, and the heuristics cost more than they save.
const SMALL_BINARY_PROGRAM: usize = 600;

pub(super) fn options_for(
    attempt: &Attempt,
    program: &Program,
    stop: &Stop,
) -> Vec<(&'static str, OptionValue)> {
    let is_binary = attempt
        .columns
        .iter()
        .all(|column| !column.is_integer || column.high - column.low <= 1.0);
    let is_small_binary = is_binary && attempt.columns.len() <= SMALL_BINARY_PROGRAM;
    // After a restart, HiGHS 1.16.0 can cut off the optimum and call the starting plan optimal.
    let mut off = vec!["mip_allow_restart", "mip_heuristic_run_feasibility_jump"];
    if is_small_binary || attempt.effort != Purpose::Proof {
        // Cuts are dear where a row is dense, as the budget is, and each of these would make more of them.
        off.extend([
            "mip_heuristic_run_rins",
            "mip_heuristic_run_rens",
            "mip_heuristic_run_root_reduced_cost",
            "mip_allow_cut_separation_at_nodes",
        ]);
    }
    if attempt.effort == Purpose::Glance {
        off.push("mip_detect_symmetry");
    }
    let mut options: Vec<_> = off
        .into_iter()
        .map(|name| (name, OptionValue::Flag(false)))
        .collect();
    options.extend([
        // Parallelism is across solves, and HiGHS would start a pool of its own in each of our threads.
        ("threads", OptionValue::Count(1)),
        ("mip_rel_gap", OptionValue::Number(stop.gap)),
        (
            "mip_abs_gap",
            OptionValue::Number(stop.absolute_gap * program.objective_scale),
        ),
    ]);
    if is_small_binary || attempt.effort == Purpose::Glance {
        options.push(("mip_pscost_minreliable", OptionValue::Count(0)));
    }
    if program.has_futures {
        // Exact steepest edges are dear where a column is dense.
        options.push((
            "simplex_dual_edge_weight_strategy",
            OptionValue::Count(DEVEX),
        ));
    }
    if attempt.resumes_simplex(program) {
        // The start is a plan, which the dual simplex would leave at its first step.
        options.push(("simplex_strategy", OptionValue::Count(PRIMAL_SIMPLEX)));
    }
    options.extend(
        stop.seconds_left()
            .map(|seconds| ("time_limit", OptionValue::Number(seconds))),
    );
    options.extend(attempt.max_nodes.map(|nodes| {
        (
            "mip_max_nodes",
            OptionValue::Count(i32::try_from(nodes).unwrap_or(i32::MAX)),
        )
    }));
    if attempt.wants_any_plan {
        options.push(("mip_max_improving_sols", OptionValue::Count(1)));
    }
    if !attempt.with_presolve {
        options.push(("presolve", OptionValue::Word("off")));
    }
    if attempt.is_strict {
        let tolerances = ["mip_feasibility_tolerance", "primal_feasibility_tolerance"];
        options.extend(tolerances.map(|name| (name, OptionValue::Number(STRICT_FEASIBILITY))));
    }
    options
}
