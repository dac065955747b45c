//! Holds a model to part of an earlier plan.

use std::path::PathBuf;
use std::str::FromStr;

use clap::ValueEnum;
use denovo_model::{Decision, Given, Model, did_you_mean};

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
    /// What is acquired and released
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

    fn holds(&self, kind: KeptKind) -> bool {
        self.only.is_empty() || self.only.contains(&kind)
    }

    fn last_period(&self, model: &Model) -> Result<usize, Error> {
        let (periods, Some(name)) = (&model.spec().periods, &self.until) else {
            return Ok(usize::MAX);
        };
        periods.iter().position(|own| own == name).ok_or_else(|| {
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
        let (system, last) = (self.model.system(), keep.last_period(&self.model)?);
        let (earlier, doubts) = denovo_input::read_earlier(&keep.plan, &self.model, &self.options)?;
        let held = Given::of(system, |t, decision| {
            let is_held = match decision {
                Decision::Make(_) => keep.holds(KeptKind::Making),
                // An order that follows the use is settled by what is made.
                Decision::Order(source) => {
                    keep.holds(KeptKind::Orders)
                        && !(system.follows_use(source) && keep.holds(KeptKind::Making))
                }
                _ => keep.holds(KeptKind::Resources),
            };
            earlier.at(t, decision).filter(|_| is_held && t <= last)
        });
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
        Ok(kept)
    }
}
