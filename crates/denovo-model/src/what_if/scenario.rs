//! Applies what-if scenarios to a model.

use super::changing::Changing;
use crate::problem::{Entry, Findings};
use crate::{Change, Invalid, Model, Problem, did_you_mean};

/// The name of the model as written, among its scenarios.
pub const BASE_SCENARIO: &str = "base";

/// A message lists no more scenarios than this.
const MOST_NAMED: usize = 30;

impl Model {
    /// This model with the named what-if's changes made, and no what-ifs of its own. For the id of a future, it is the
    /// model of that future alone.
    pub fn scenario(&self, id: &str) -> Result<Self, Invalid> {
        let scenarios = &self.spec.scenarios;
        let base = || {
            let mut base = self.clone();
            base.spec
                .scenarios
                .retain(|scenario| scenario.chance.is_some());
            base
        };
        match scenarios.iter().find(|scenario| scenario.id == id) {
            _ if id == BASE_SCENARIO => Ok(base()),
            Some(future) if future.chance.is_some() => {
                self.forecast().with_changes(&future.changes)
            }
            Some(what_if) => base().with_changes(&what_if.changes),
            None => {
                let ids = || {
                    [BASE_SCENARIO]
                        .into_iter()
                        .chain(scenarios.iter().map(|scenario| scenario.id.as_str()))
                };
                let more = if scenarios.len() >= MOST_NAMED {
                    " and more"
                } else {
                    ""
                };
                let (all, hint) = (
                    Vec::from_iter(ids().take(MOST_NAMED)).join(", "),
                    did_you_mean(id, ids()),
                );
                Err(Invalid::because(format!(
                    "there is no scenario `{id}` among {all}{more}{hint}"
                )))
            }
        }
    }

    /// This model with a scenario's changes made, in order. Its futures' changes come on top.
    pub fn with_changes(&self, changes: &[Change]) -> Result<Self, Invalid> {
        Self::new(Changing::all(self, changes)?)
    }

    /// The changes of futures are checked with the model itself.
    pub(crate) fn check_scenarios(&self, base_is_valid: bool, findings: &mut Findings) {
        for (index, scenario) in self.spec.scenarios.iter().enumerate() {
            let entry = Entry {
                table: "scenarios",
                index,
                id: &scenario.id,
            };
            if scenario.id == BASE_SCENARIO {
                findings.error(
                    entry,
                    &["id"],
                    "this name stands for the unchanged model; choose another",
                );
            }
            if scenario.chance.is_some() {
                continue;
            }
            let changed = Changing::reporting(self, entry, &scenario.changes, findings);
            if base_is_valid && let Err(invalid) = Self::new(changed) {
                findings.after_changes(entry, invalid.problems);
            }
        }
    }
}

impl Findings {
    /// Reports what is wrong with a model once a scenario has changed it.
    pub(crate) fn after_changes(&mut self, scenario: Entry, problems: Vec<Problem>) {
        for problem in problems.into_iter().filter(|problem| !problem.is_warning) {
            self.error(
                scenario,
                &["id"],
                format!("after its changes, {}", problem.message),
            );
        }
    }
}
