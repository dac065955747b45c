//! `run.json`: what was asked, of which model, and how far it got.

use std::path::Path;

use denovo_model::{Spec, Status};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::Error;

/// The version of the run folder's layout that this build writes.
pub const FORMAT_VERSION: u32 = 1;

pub(crate) const MANIFEST: &str = "run.json";

/// Which command made a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// Rows over scenarios, budgets and weights.
    Sweep,
    /// Nondominated points at one budget.
    Front,
}

/// The contents of `run.json`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Manifest {
    /// See [`FORMAT_VERSION`].
    pub format_version: u32,
    /// Which command made the run.
    pub kind: Kind,
    /// The run got to its end: it was not stopped, and no solve failed.
    pub finished: bool,
    /// The version of denovo.
    pub program_version: String,
    /// The solver's name and version.
    pub solver_version: String,
    /// Everything besides the model that decides the rows.
    pub settings: serde_json::Value,
    /// Which share of a sweep this is, if not all of it.
    pub shard: Option<Shard>,
    /// How many solves the rows rest on.
    pub solves: usize,
    /// What is known about a front.
    pub front: Option<FrontSummary>,
    /// The design and the metaoptimum at one budget of each scenario, for the figures.
    pub landmarks: Vec<Landmarks>,
    /// What the reader of the model warned of. They play no part in telling runs apart.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// The SHA-256 of `model` as compact JSON.
    pub model_hash: String,
    /// The model with its tables read in and only the run's objectives. Its scenarios are not applied.
    pub model: Spec,
}

/// Share `index` of `count`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shard {
    /// From 1 to `count`.
    pub index: usize,
    /// How many shares there are.
    pub count: usize,
}

impl Shard {
    /// Share `index` of `count`.
    pub fn new(index: usize, count: usize) -> Self {
        Self { index, count }
    }
}

/// How much of a front its points are.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FrontSummary {
    /// It is proven that no point is missing; for a continuous front, no corner.
    pub complete: bool,
    /// Every proof behind it was checked apart from the solver.
    #[serde(default)]
    pub checked: bool,
    /// The points are corners of a continuous front, which also holds the faces between them.
    pub corners: bool,
    /// Per objective, the smallest difference that was told apart.
    pub resolution: Vec<f64>,
    /// No plan beats its nearest point by more than this share of an objective's range.
    pub largest_gap: Option<f64>,
    /// The share of the box from `reference_point` to the ideal that the points dominate.
    pub hypervolume: Option<f64>,
    /// The worst corner of that box.
    pub reference_point: Vec<f64>,
    /// Why the front is not complete.
    pub note: Option<String>,
}

/// Plans worth marking on a plot, at one scenario and budget.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Landmarks {
    /// The scenario's id.
    pub scenario: String,
    /// The budget they were found for.
    pub budget: Option<f64>,
    /// The plan within the budget whose largest shortfall from the ideal is smallest.
    pub design: Option<Landmark>,
    /// The cheapest plan that reaches the whole ideal, if one was found.
    pub metaoptimum: Option<Landmark>,
}

/// One marked plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Landmark {
    /// `optimal`, or `feasible` where its proof was cut short.
    pub status: Status,
    /// Its bill, or the largest of any future.
    pub spend: f64,
    /// Its objective values.
    pub values: Vec<f64>,
    /// How much of each product it makes.
    pub quantities: Vec<f64>,
}

impl Landmark {
    /// The landmark for a priced plan.
    #[doc(hidden)]
    pub fn new(status: Status, plan: &denovo_model::Plan) -> Self {
        Self {
            status,
            spend: plan.needed_budget(),
            values: plan.values.clone(),
            quantities: plan.quantities.clone(),
        }
    }
}

impl Manifest {
    /// The manifest of a run that has not yet begun.
    #[doc(hidden)]
    pub fn new(
        kind: Kind,
        mut model: Spec,
        settings: serde_json::Value,
        solver_version: String,
    ) -> Self {
        // A run goes on under another time limit, and its gap is among its settings.
        model.effort = None;
        // Earlier releases did not mark a flag's rule. Their runs go on wherever the mark changes nothing.
        let mut changes = model
            .scenarios
            .iter()
            .flat_map(|scenario| &scenario.changes);
        let is_pattern = |id: &String| model.constraints.iter().all(|rule| rule.id != *id);
        if settings["worth"] != true
            && !changes.any(|change| change.constraint.iter().any(is_pattern))
        {
            (model.constraints.iter_mut()).for_each(|rule| rule.asked = false);
        }
        let assumptions = std::mem::take(&mut model.assumptions);
        let text = serde_json::to_vec(&model).expect("a spec has only text keys");
        model.assumptions = assumptions;
        Self {
            format_version: FORMAT_VERSION,
            kind,
            finished: false,
            program_version: env!("CARGO_PKG_VERSION").into(),
            solver_version,
            settings,
            shard: None,
            solves: 0,
            front: None,
            landmarks: Vec::new(),
            warnings: Vec::new(),
            model_hash: Sha256::digest(text)
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect(),
            model,
        }
    }

    /// Reads the `run.json` of a folder.
    pub fn open(folder: &Path) -> Result<Self, Error> {
        let path = folder.join(MANIFEST);
        let text = std::fs::read(&path).map_err(|error| {
            let advice = "name a folder that `denovo sweep` or `denovo front` wrote";
            Error::refused(
                folder,
                format!("cannot read its {MANIFEST} ({error}); {advice}"),
            )
        })?;
        let damaged = |error| {
            Error::refused(
                &path,
                format!("this does not describe a denovo run: {error}"),
            )
        };
        let document: serde_json::Value = serde_json::from_slice(&text).map_err(damaged)?;
        if let Some(version) = document["format_version"]
            .as_u64()
            .filter(|&version| version > FORMAT_VERSION.into())
        {
            return Err(Error::refused(
                &path,
                format!("format {version} is newer than this denovo; upgrade it"),
            ));
        }
        serde_json::from_value(document).map_err(damaged)
    }

    /// How `other` is a different run, if it is. Shares of one sweep are the same run.
    #[doc(hidden)]
    pub fn difference(&self, other: &Self) -> Option<String> {
        if self.kind != other.kind {
            return Some("another command made it".into());
        } else if self.model != other.model {
            return Some("its model differs".into());
        }
        let mut settings = self.settings.as_object().into_iter().flatten();
        settings
            .find(|(key, value)| other.settings[key] != **value)
            .map(|(key, _)| format!("its `{key}` differs"))
    }
}
