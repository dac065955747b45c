//! `denovo export`

use std::path::Path;

use denovo_milp::Format;
use serde::Serialize;

use crate::error::Error;
use crate::workbench::{Case, Workbench};

/// The mixed-integer program, or where it was written.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Exported {
    /// Its text, unless a file was named.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub program: Option<String>,
    /// That file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub out: Option<String>,
    /// What was doubtful in the model's files.
    pub warnings: Vec<String>,
    /// What the model guesses or leaves out.
    pub assumptions: Vec<String>,
}

impl Workbench {
    /// States the program for one objective, by default the first. The default format is that of `out`, or else LP.
    pub fn export(
        &self,
        case: &Case,
        objective: Option<&str>,
        format: Option<Format>,
        out: Option<&Path>,
    ) -> Result<Exported, Error> {
        let (model, budget) = self.resolve(case)?;
        let objective = objective.map_or(Ok(0), |id| model.objective_index(id))?;
        let format = format.map_or_else(|| out.map_or(Ok(Format::Lp), format_of), Ok)?;
        let program =
            denovo_milp::export(&model, objective, budget, format).map_err(Error::usage)?;
        let program = match out {
            Some(out) => denovo_tables::write::save(out, program.as_ref()).map(|()| None)?,
            None => Some(program),
        };
        Ok(Exported {
            program,
            out: out.map(|out| out.to_string_lossy().into()),
            warnings: self.warnings_for(&case.objectives),
            assumptions: self.assumptions(),
        })
    }
}

fn format_of(file: &Path) -> Result<Format, Error> {
    match file.extension().unwrap_or_default().to_ascii_lowercase() {
        extension if extension == "lp" => Ok(Format::Lp),
        extension if extension == "mps" => Ok(Format::Mps),
        _ => Err(Error::usage(
            "end --out with .lp or .mps, or name a --format",
        )),
    }
}
