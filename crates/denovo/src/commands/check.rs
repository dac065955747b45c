//! `denovo check`

use denovo_input::{Diagnostic, Reading};
use denovo_model::Model;
use serde::Serialize;

use super::sweep::Defaults;
use crate::error::Error;
use crate::workbench::Workbench;

/// What a valid model holds.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Summary {
    valid: bool,
    /// The model's name.
    pub name: Option<String>,
    /// Its budget.
    pub budget: Option<f64>,
    /// How many products it has.
    pub products: usize,
    /// How many materials.
    pub materials: usize,
    /// How many rules.
    pub constraints: usize,
    /// How many suppliers.
    pub suppliers: usize,
    /// How many offers.
    pub offers: usize,
    /// How many resources.
    pub resources: usize,
    /// The names of its periods, if it has any.
    pub periods: Vec<String>,
    /// The ids of its objectives.
    pub objectives: Vec<String>,
    /// The ids of its scenarios.
    pub scenarios: Vec<String>,
    /// Which sheet and column became what.
    pub tables: Vec<Reading>,
    /// What was worked out on the way, such as lead times in periods.
    pub notes: Vec<String>,
    /// The warnings, with the parts of their places apart.
    pub problems: Vec<Diagnostic>,
    /// The same as texts.
    pub warnings: Vec<String>,
    /// What the model guesses or leaves out.
    pub assumptions: Vec<String>,
    #[serde(skip)]
    pub(crate) model: Model,
}

impl Workbench {
    /// Checks what loading leaves open, which is the sweep settings, and sums the model up.
    pub fn check(&self) -> Result<Summary, Error> {
        let (model, spec) = (&self.model, self.model.spec());
        Defaults::of(model)?;
        Ok(Summary {
            valid: true,
            name: spec.name.clone(),
            budget: spec.budget,
            products: spec.products.len(),
            materials: spec.materials.len(),
            constraints: spec.constraints.len(),
            suppliers: model.suppliers().len(),
            offers: spec.offers.len(),
            resources: spec.resources.len(),
            periods: spec.periods.clone(),
            objectives: model.objectives().iter().map(|o| o.id.clone()).collect(),
            scenarios: spec.scenarios.iter().map(|s| s.id.clone()).collect(),
            tables: self.readings.clone(),
            notes: self.notes.clone(),
            problems: self.problems.clone(),
            warnings: self.warnings(),
            assumptions: self.assumptions(),
            model: model.clone(),
        })
    }
}
