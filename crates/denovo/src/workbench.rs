//! A model that has been read, and the changes that hold for one command.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use denovo_criteria::Study;
use denovo_input::{Data, Diagnostic, Loaded, Options, Reading};
use denovo_model::{BASE_SCENARIO, Change, Model};

use crate::answer::{Answer, NoPlan};
use crate::effort::Effort;
use crate::error::{Error, amount};

/// A valid model with the warnings from reading it. Every answer repeats those.
#[derive(Clone, Debug)]
pub struct Workbench {
    pub(crate) model: Model,
    pub(crate) problems: Vec<Diagnostic>,
    pub(crate) readings: Vec<Reading>,
    pub(crate) notes: Vec<String>,
    /// Plans and weights are read as the model was.
    pub(crate) options: Options,
    pub(crate) path: Option<PathBuf>,
}

/// The changes to a model that hold for one command. By default there are none.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Case {
    /// Keep only these objectives. They stay in the order of the model.
    pub objectives: Vec<String>,
    /// Further rules, such as `units >= 15000`.
    pub require: Vec<String>,
    /// Apply this scenario of the model.
    pub scenario: Option<String>,
    /// The most to spend, in place of the model's budget.
    pub budget: Option<f64>,
    /// The future whose whole plan the text of `solve` shows. It changes nothing else.
    pub future: Option<String>,
}

impl From<Model> for Workbench {
    fn from(model: Model) -> Self {
        Self {
            model,
            problems: Vec::new(),
            readings: Vec::new(),
            notes: Vec::new(),
            options: Options::default(),
            path: None,
        }
    }
}

impl Workbench {
    /// Reads a `.toml`, `.json`, `.xlsx` or `.ods` file, or a folder of CSV tables.
    pub fn load(path: &Path, options: &Options) -> Result<Self, Error> {
        Ok(Self {
            path: Some(path.into()),
            ..Self::of(denovo_input::load(path, options)?, options)
        })
    }

    /// Reads a model file's keys from memory, with the checks and messages that a file gets.
    pub fn from_data(keys: Vec<(String, Data)>, options: &Options) -> Result<Self, Error> {
        Ok(Self::of(denovo_input::load_data(keys, options)?, options))
    }

    /// The model with a scenario's changes made. Its own scenarios then apply on top of them.
    pub fn with_changes(&self, changes: &[Change]) -> Result<Self, Error> {
        Ok(Self {
            model: self.model.with_changes(changes)?,
            ..self.clone()
        })
    }

    /// The model without the plans that are worse than these values, each in the objective of that id.
    pub fn at_worst(&self, bounds: &[(String, f64)]) -> Result<Self, Error> {
        let mut bounded = self.clone();
        for (id, value) in bounds {
            amount(&format!("the size of the bound on `{id}`"), value.abs())?;
            let refusal = |fault| Error::usage(format!("--at-worst, at `{id}`: {fault}"));
            bounded.model = bounded.model.at_worst(id, *value).map_err(refusal)?;
        }
        Ok(bounded)
    }

    fn of(loaded: Loaded, options: &Options) -> Self {
        Self {
            model: loaded.model,
            problems: loaded.warnings,
            readings: loaded.readings,
            notes: loaded.notes,
            options: options.clone(),
            path: None,
        }
    }

    /// All that it holds, as text for another process of the same version.
    #[doc(hidden)]
    pub fn state(&self) -> String {
        let path = self.path.as_ref().map(|path| path.as_os_str());
        let state = (
            self.model.spec(),
            &self.problems,
            &self.readings,
            &self.notes,
            &self.options,
            path,
        );
        serde_json::to_string(&state).expect("a model has only text keys")
    }

    /// The reverse of [`Workbench::state`].
    #[doc(hidden)]
    pub fn from_state(state: &str) -> Result<Self, Error> {
        let (spec, problems, readings, notes, options, path): (_, _, _, _, _, Option<OsString>) =
            serde_json::from_str(state).map_err(|fault| {
                Error::usage(format!(
                    "this version cannot read the stored model ({fault}); load its file again"
                ))
            })?;
        Ok(Self {
            model: Model::new(spec)?,
            problems,
            readings,
            notes,
            options,
            path: path.map(Into::into),
        })
    }

    /// The model as it was read.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// What was doubtful in the model's files, each with its place.
    pub fn warnings(&self) -> Vec<String> {
        self.problems.iter().map(ToString::to_string).collect()
    }

    /// The model's warnings, and one more if `objectives` are named in another order than the model's.
    pub(crate) fn warnings_for(&self, objectives: &[String]) -> Vec<String> {
        let index = |id: &String| self.model.objective_index(id.trim()).ok();
        let mut named = Vec::from_iter(objectives.iter().filter_map(index));
        let mut warnings = self.warnings();
        if !named.is_sorted() {
            named.sort_unstable();
            named.dedup();
            let ids = Vec::from_iter(named.iter().map(|&k| &*self.model.objectives()[k].id));
            warnings.push(format!(
                "the chosen objectives keep the model's order ({}), so the first is `{}`; to change that, reorder them in the model",
                ids.join(", "),
                ids[0]
            ));
        }
        warnings
    }

    /// What the model guesses or leaves out.
    pub fn assumptions(&self) -> Vec<String> {
        self.model.spec().assumptions.clone()
    }

    /// The model with these objectives, or all, and these further rules. Its scenarios are not applied.
    pub(crate) fn narrowed(
        &self,
        objectives: &[String],
        require: &[String],
    ) -> Result<Model, Error> {
        let ids: Vec<String> = objectives.iter().map(|id| id.trim().into()).collect();
        let mut model = match ids.is_empty() {
            true => self.model.clone(),
            false => self.model.with_objectives(&ids)?,
        };
        for rule in require {
            model = model
                .requiring(rule)
                .map_err(|fault| Error::usage(format!("--require \"{rule}\": {fault}")))?;
        }
        Ok(model)
    }

    /// The model and the budget of a case.
    pub(crate) fn resolve(&self, case: &Case) -> Result<(Model, Option<f64>), Error> {
        let model = self.narrowed(&case.objectives, &case.require)?;
        let model = case.applied_to(&model)?;
        let budget = case.checked_budget()?.or(model.spec().budget);
        Ok((model, budget))
    }

    /// The answer that `work` finds in the study of a case.
    pub(crate) fn study<T: Send>(
        &self,
        case: &Case,
        effort: &Effort,
        work: impl FnOnce(&Study) -> Result<Result<T, NoPlan>, Error> + Send,
    ) -> Result<Answer<T>, Error> {
        let (model, budget) = self.resolve(case)?;
        let found = effort.run(&model, |solver| {
            work(&Study::new(&model, solver).at(budget))
        })?;
        Ok(Answer {
            found,
            warnings: self.warnings_for(&case.objectives),
            assumptions: self.assumptions(),
            model,
            budget,
        })
    }
}

impl Case {
    pub(crate) fn scenario_id(&self) -> &str {
        self.scenario.as_deref().unwrap_or(BASE_SCENARIO)
    }

    /// `model`, or without its futures if the case names the future `base`.
    pub(crate) fn with_futures_meant<'a>(&self, model: &'a Model) -> &'a Model {
        match self.scenario.as_deref() {
            Some(BASE_SCENARIO) if model.future_index(BASE_SCENARIO).is_ok() => model.forecast(),
            _ => model,
        }
    }

    pub(crate) fn applied_to(&self, model: &Model) -> Result<Model, Error> {
        Ok(self
            .with_futures_meant(model)
            .scenario(self.scenario_id())?)
    }

    pub(crate) fn checked_budget(&self) -> Result<Option<f64>, Error> {
        self.budget
            .map(|budget| amount("the budget", budget))
            .transpose()
    }
}
