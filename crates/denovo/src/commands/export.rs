//! `denovo export`

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use denovo_milp::Format;
use serde_json::json;

use crate::answer::{Answer, Refusal, Reply};
use crate::args::{Problem, Situation};

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    problem: Problem,
    #[command(flatten)]
    situation: Situation,
    /// The objective to optimise [default: the first]
    #[arg(long, value_name = "ID")]
    objective: Option<String>,
    /// The .lp or .mps file to write [default: stdout]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// The format [default: by the extension of --out, or else lp]
    #[arg(long)]
    format: Option<FormatName>,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    /// CPLEX LP
    Lp,
    /// Free MPS, where a maximised objective is negated
    Mps,
}

pub(super) fn run(arguments: &Arguments) -> Reply {
    let model = arguments
        .problem
        .load()?
        .scenario(&arguments.situation.scenario)?;
    let objective = arguments
        .objective
        .as_ref()
        .map_or(Ok(0), |id| model.objective_index(id))?;
    let name = match (arguments.format, &arguments.out) {
        (Some(name), _) => name,
        (None, None) => FormatName::Lp,
        (None, Some(out)) => {
            FormatName::from_str(&out.extension().unwrap_or_default().to_string_lossy(), true)
                .map_err(|_| Refusal::usage("end --out with .lp or .mps, or name a --format"))?
        }
    };
    let format = if matches!(name, FormatName::Lp) {
        Format::Lp
    } else {
        Format::Mps
    };
    let budget = arguments.situation.budget.or(model.spec().budget);
    let program = denovo_milp::export(&model, objective, budget, format).map_err(Refusal::usage)?;
    let Some(out) = &arguments.out else {
        return Ok(Answer::new(json!({"program": program}), program));
    };
    denovo_input::save(out, program.into())?;
    Ok(Answer::new(
        json!({"out": out.to_string_lossy()}),
        format!("Wrote {}.\n", out.display()),
    ))
}
