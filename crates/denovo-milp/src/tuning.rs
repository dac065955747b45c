//! HiGHS options, chosen by the shape of the program. None of them changes which plans are optimal.

use crate::program::Program;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Value {
    Flag(bool),
    Count(i32),
    Number(f64),
    Word(&'static str),
}

/// Up to this size a search takes milliseconds, and the heuristics cost more than they save.
const SMALL_BINARY_PROGRAM: usize = 600;

pub(crate) fn options_for(program: &Program) -> Vec<(&'static str, Value)> {
    let mut integers = program.columns.iter().filter(|column| column.is_integer);
    let is_binary = integers.all(|column| column.high - column.low <= 1.0);
    let mut options = vec![("mip_heuristic_run_feasibility_jump", Value::Flag(false))];
    if is_binary && program.columns.len() <= SMALL_BINARY_PROGRAM {
        options.extend([
            ("mip_heuristic_run_rins", Value::Flag(false)),
            ("mip_heuristic_run_rens", Value::Flag(false)),
            ("mip_heuristic_run_root_reduced_cost", Value::Flag(false)),
            ("mip_allow_restart", Value::Flag(false)),
            ("mip_allow_cut_separation_at_nodes", Value::Flag(false)),
            ("mip_pscost_minreliable", Value::Count(0)),
        ]);
    }
    // EXPERIMENT
    for pair in std::env::var("DENOVO_HIGHS").unwrap_or_default().leak().split(',') {
        if let Some((key, text)) = pair.split_once('=') {
            let value = text.parse().map(Value::Flag).or(text.parse().map(Value::Count));
            options.push((key, value.or(text.parse().map(Value::Number)).unwrap_or(Value::Word(text))));
        }
    }
    options
}
