//! HiGHS options, chosen by the shape of the program.

use crate::program::Column;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Value {
    Flag(bool),
    Count(i32),
    Number(f64),
    Word(&'static str),
}

/// Up to this size a search takes milliseconds, and the heuristics cost more than they save.
const SMALL_BINARY_PROGRAM: usize = 600;

/// `is_relaxed`: large quantities may be fractions, so that only the choices of tier are left to search.
pub(crate) fn options_for(columns: &[Column], is_relaxed: bool) -> Vec<(&'static str, Value)> {
    let is_binary = columns
        .iter()
        .all(|column| !column.is_integer || column.high - column.low <= 1.0);
    let is_small_binary = is_binary && columns.len() <= SMALL_BINARY_PROGRAM;
    // After a restart, HiGHS 1.16.0 can cut off the optimum and call the starting plan optimal.
    let mut off = vec!["mip_allow_restart", "mip_heuristic_run_feasibility_jump"];
    if is_small_binary || is_relaxed {
        // Cuts are dear where a row is dense, as the budget is, and each of these would make more of them.
        off.extend([
            "mip_heuristic_run_rins",
            "mip_heuristic_run_rens",
            "mip_heuristic_run_root_reduced_cost",
            "mip_allow_cut_separation_at_nodes",
        ]);
    }
    let mut options: Vec<_> = off
        .into_iter()
        .map(|name| (name, Value::Flag(false)))
        .collect();
    options.extend(is_small_binary.then_some(("mip_pscost_minreliable", Value::Count(0))));
    options
}
