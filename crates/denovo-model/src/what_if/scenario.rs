//! Applies what-if scenarios to a model.

use super::changing::Changing;
use crate::problem::{Entry, Fault, Findings};
use crate::{Change, Invalid, Model, did_you_mean};

/// The name of the model as written, among its scenarios.
pub const BASE_SCENARIO: &str = "base";

impl Model {
    /// This model with the named scenario's changes made. The result has no scenarios of its own.
    pub fn scenario(&self, id: &str) -> Result<Self, Invalid> {
        let mut base = self.clone();
        let scenarios = std::mem::take(&mut base.spec.scenarios);
        if id == BASE_SCENARIO {
            return Ok(base);
        }
        let Some(scenario) = scenarios.iter().find(|scenario| scenario.id == id) else {
            let ids: Vec<_> = [BASE_SCENARIO]
                .into_iter()
                .chain(scenarios.iter().map(|s| s.id.as_str()))
                .collect();
            let (all, hint) = (ids.join(", "), did_you_mean(id, ids));
            return Err(Invalid::because(format!(
                "there is no scenario `{id}` among {all}{hint}"
            )));
        };
        base.with_changes(&scenario.changes)
    }

    /// This model with a scenario's changes made, in order.
    pub fn with_changes(&self, changes: &[Change]) -> Result<Self, Invalid> {
        let mut changing = Changing::new(&self.spec, &self.names);
        for change in changes {
            changing
                .apply(change)
                .map_err(|Fault(message)| Invalid::because(message))?;
        }
        Self::new(changing.finish())
    }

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
            let mut changing = Changing::new(&self.spec, &self.names);
            for (position, change) in scenario.changes.iter().enumerate() {
                if let Err(fault) = changing.apply(change) {
                    findings.error(entry, &["changes", &position.to_string()], fault);
                }
            }
            if base_is_valid && let Err(invalid) = Self::new(changing.finish()) {
                for problem in invalid.problems {
                    findings.error(
                        entry,
                        &["id"],
                        format!("after its changes, {}", problem.message),
                    );
                }
            }
        }
    }
}
