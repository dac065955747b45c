//! Holds a model to part of an earlier plan, or starts it from where that plan stands.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::ValueEnum;
use denovo_model::{Model, did_you_mean};
use denovo_tables::read_back::{self, Subject};

use crate::choice::named;
use crate::error::Error;
use crate::workbench::Workbench;

/// Which decisions of an earlier plan to hold. Sales always stay free.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Keep {
    /// A workbook or a CSV file, as `solve` writes them. Its periods are matched by name.
    pub plan: PathBuf,
    /// The last period to hold, or else all that the plan and the model share.
    pub until: Option<String>,
    /// The kinds to hold. Empty means all.
    pub only: Vec<KeptKind>,
}

/// A kind of decision that can be held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum KeptKind {
    /// What is ordered
    Orders,
    /// What is made
    Making,
    /// How the numbers of resources change
    Resources,
}

impl FromStr for KeptKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        named("what to keep", name)
    }
}

impl Keep {
    /// All of the plan in this file.
    pub fn new(plan: impl Into<PathBuf>) -> Self {
        Self {
            plan: plan.into(),
            until: None,
            only: Vec::new(),
        }
    }

    fn holds(&self, subject: Subject) -> bool {
        let kind = match subject {
            Subject::Resource => KeptKind::Resources,
            Subject::Source => KeptKind::Orders,
            _ => KeptKind::Making,
        };
        self.only.is_empty() || self.only.contains(&kind)
    }

    fn last_period(&self, model: &Model) -> Result<usize, Error> {
        let (periods, Some(name)) = (&model.spec().periods, &self.until) else {
            return Ok(usize::MAX);
        };
        periods
            .iter()
            .position(|period| period == name)
            .ok_or_else(|| {
                let hint = did_you_mean(name, periods.iter().map(String::as_str));
                Error::usage(format!(
                    "--until: there is no period `{name}`; write one of the model's `periods`{hint}"
                ))
            })
    }
}

impl Workbench {
    /// The model in which every plan keeps those decisions.
    pub fn keeping(&self, keep: &Keep) -> Result<Self, Error> {
        let last = keep.last_period(&self.model)?;
        let (earlier, doubts) = denovo_input::read_earlier(&keep.plan, &self.model, &self.options)?;
        let held = read_back::held(&self.model, &earlier, last, |subject| keep.holds(subject));
        if held == self.model.nothing_given() {
            return Err(Error::usage(
                "--keep: the plan has no such decision in those periods; check --until and --only",
            ));
        }
        let mut kept = Self {
            model: self.model.keeping(&held)?,
            ..self.clone()
        };
        kept.problems.extend(doubts);
        kept.problems.extend(denovo_input::passed_over(
            &keep.plan,
            &self.model,
            &self.options,
        ));
        Ok(kept)
    }

    /// The model that starts from where an earlier plan stands at its first period.
    ///
    /// That plan's stock, backlog and resources replace the openings and counts, and what it has ordered or begun becomes
    /// receipts. `plan` is a workbook or a CSV file, as `solve` writes them.
    pub fn after(&self, plan: &Path) -> Result<Self, Error> {
        let (handed, doubts) = denovo_input::read_handover(plan, &self.model, &self.options)?;
        let model = (self.model.starting_with(&handed))
            .map_err(|fault| Error::usage(format!("--after: {fault}")))?;
        let mut later = Self {
            model,
            ..self.clone()
        };
        later.problems.extend(doubts);
        Ok(later)
    }
}
