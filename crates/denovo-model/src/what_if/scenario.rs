//! Applies what-if scenarios to a model.

use crate::changes::{Directory, Subject, Target, slot};
use crate::format::tidy;
use crate::problem::{Entry, Fault, Findings};
use crate::spec::keys::Slot;
use crate::{Change, Invalid, Model, Spec, did_you_mean};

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
        let (mut spec, directory) = (
            self.spec.clone(),
            Directory::new(&self.spec, &self.names.ids),
        );
        for change in changes {
            self.apply(change, &directory, &mut spec)
                .map_err(|Fault(message)| Invalid::because(message))?;
        }
        Self::new(spec)
    }

    pub(crate) fn check_scenarios(&self, base_is_valid: bool, findings: &mut Findings) {
        let directory = Directory::new(&self.spec, &self.names.ids);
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
            let mut spec = self.spec.clone();
            for (position, change) in scenario.changes.iter().enumerate() {
                if let Err(fault) = self.apply(change, &directory, &mut spec) {
                    findings.error(entry, &["changes", &position.to_string()], fault);
                }
            }
            if base_is_valid && let Err(invalid) = Self::new(spec) {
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

    fn apply(&self, change: &Change, directory: &Directory, spec: &mut Spec) -> Result<(), Fault> {
        let operation = match (change.set, change.times, change.add) {
            (Some(value), None, None) => Operation::Set(value),
            (None, Some(factor), None) => Operation::Times(factor),
            (None, None, Some(amount)) => Operation::Add(amount),
            _ => return Err("a change needs exactly one of `set`, `times` and `add`".into()),
        };
        let target = Target::from(change);
        let (subject, key) = directory.find(&target)?;
        match subject {
            Subject::Supplier(_) => spec
                .suppliers
                .extend_from_slice(&self.suppliers()[spec.suppliers.len()..]),
            Subject::Material(i)
                if key == "price"
                    && self.system.own_source(self.products().len() + i).is_none() =>
            {
                // A material that cannot be had at all is reported where it stands.
                let is_offered = self.system.stores[self.products().len() + i].comes_otherwise();
                let fault = format!(
                    "`{}` has no price of its own; change the `price` of an `offer`",
                    target.id()
                );
                return if is_offered {
                    Err(Fault(fault))
                } else {
                    Ok(())
                };
            }
            _ => {}
        }
        let mut is_in_calendar = false;
        for entry in spec
            .calendar
            .iter_mut()
            .filter(|entry| target.is_same(&Target::from(&**entry)))
        {
            entry
                .values
                .iter_mut()
                .for_each(|value| *value = operation.on(*value));
            is_in_calendar = true;
        }
        let mut slot = slot(spec, subject, key);
        if let (Slot::Price(_, breaks), Operation::Times(_) | Operation::Add(_)) =
            (&mut slot, operation)
        {
            for step in breaks.iter_mut() {
                step.price = operation.on(Some(step.price)).unwrap_or(step.price);
            }
        }
        slot.update(|old| match operation.on(old) {
            None if !is_in_calendar => Err(Fault(format!(
                "there is no `{key}` to start from; use `set`"
            ))),
            new => Ok(new),
        })
    }
}

#[derive(Clone, Copy)]
enum Operation {
    Set(f64),
    Times(f64),
    Add(f64),
}

impl Operation {
    fn on(self, old: Option<f64>) -> Option<f64> {
        let new = match self {
            Self::Set(value) => value,
            Self::Times(factor) => old? * factor,
            Self::Add(amount) => old? + amount,
        };
        Some(tidy(new, new.abs()))
    }
}
