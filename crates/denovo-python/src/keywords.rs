//! A method's keywords as the library's requests. One that is missing or `None` keeps its default.

use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use denovo::{
    AlternativesQuestion, Case, Change, Choice, Decimal, Destination, Effort, Error, Extent,
    Format, Grid, Keep, Loss, Options, Preferences, ReportOptions, ScaleName, Shard,
    ThresholdsQuestion, Workbench, WorthQuestion,
};
use pyo3::conversion::FromPyObjectOwned;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::exception;

pub(crate) struct Keywords<'a, 'py>(pub(crate) &'a Bound<'py, PyDict>);

type ByObjective = Vec<(String, f64)>;

fn refusal(message: String) -> PyErr {
    exception(Error::Usage(message))
}

impl<'py> Keywords<'_, 'py> {
    /// `wanted` says what the value should be.
    pub(crate) fn get<T: FromPyObjectOwned<'py>>(
        &self,
        name: &str,
        wanted: &str,
    ) -> PyResult<Option<T>> {
        let value = self.0.get_item(name)?.filter(|value| !value.is_none());
        let read = |value: Bound<'py, PyAny>| {
            let wrong = |_| refusal(format!("`{name}` is {value:?}; give {wanted}"));
            value.extract::<T>().map_err(wrong)
        };
        value.map(read).transpose()
    }

    pub(crate) fn number(&self, name: &str) -> PyResult<Option<f64>> {
        self.get(name, "a number")
    }

    pub(crate) fn text(&self, name: &str) -> PyResult<Option<String>> {
        self.get(name, "a text")
    }

    pub(crate) fn path(&self, name: &str) -> PyResult<Option<PathBuf>> {
        self.get(name, "a path")
    }

    pub(crate) fn paths(&self, name: &str) -> PyResult<Vec<PathBuf>> {
        match self.path(name) {
            Ok(one) => Ok(one.into_iter().collect()),
            Err(_) => Ok(self.get(name, "a path or several")?.unwrap_or_default()),
        }
    }

    fn flag(&self, name: &str) -> PyResult<bool> {
        Ok(self.get(name, "True or False")?.unwrap_or(false))
    }

    pub(crate) fn texts(&self, name: &str) -> PyResult<Vec<String>> {
        match self.text(name) {
            Ok(one) => Ok(one.into_iter().collect()),
            Err(_) => Ok(self.get(name, "a list of texts")?.unwrap_or_default()),
        }
    }

    fn named<T: FromStr<Err = Error>>(&self, name: &str) -> PyResult<Option<T>> {
        let value = self.text(name)?.map(|text| text.parse());
        value.transpose().map_err(exception)
    }

    fn among<T: Copy>(&self, name: &str, [a, b]: [(&str, T); 2]) -> PyResult<Option<T>> {
        let read = |text: String| {
            let found = [a, b].into_iter().find(|&(known, _)| known == text);
            let unknown = || refusal(format!("`{name}` is `{text}`; give {} or {}", a.0, b.0));
            found.map(|(_, value)| value).ok_or_else(unknown)
        };
        self.text(name)?.map(read).transpose()
    }

    pub(crate) fn by_objective(&self, name: &str) -> PyResult<Option<ByObjective>> {
        self.get(name, "a dict from objectives to numbers")
    }

    pub(crate) fn options(&self) -> PyResult<Options> {
        let mut options = Options::default();
        let marks = [("point", Decimal::Point), ("comma", Decimal::Comma)];
        options.decimal = self.among("decimal", marks)?;
        options.encoding = self.text("encoding")?;
        Ok(options)
    }

    pub(crate) fn figure_options(&self) -> PyResult<ReportOptions> {
        let mut options = ReportOptions::default();
        match self.get("size", "a width") {
            Ok(width) => options.width = width,
            Err(_) => {
                options.size = self
                    .get::<[u32; 2]>("size", "a width in pixels, or a width and a height")?
                    .map(Into::into)
            }
        }
        (options.svg, options.pdf) = (self.flag("svg")?, self.flag("pdf")?);
        options.omits_titles = self.get("titles", "True or False")? == Some(false);
        options.check().map_err(|error| exception(error.into()))?;
        Ok(options)
    }

    pub(crate) fn format(&self) -> PyResult<Option<Format>> {
        self.among("format", [("lp", Format::Lp), ("mps", Format::Mps)])
    }

    /// The model with `after`, `keep` and `at_worst` applied.
    pub(crate) fn restricted(&self, workbench: &Arc<Workbench>) -> PyResult<Arc<Workbench>> {
        let mut workbench = Arc::clone(workbench);
        if let Some(plan) = self.path("after")? {
            workbench = workbench.after(&plan).map_err(exception)?.into();
        }
        let (until, only) = (self.text("until")?, self.texts("only")?);
        if let Some(mut keep) = self.path("keep")?.map(Keep::new) {
            let only: Result<_, _> = only.iter().map(|kind| kind.parse()).collect();
            (keep.until, keep.only) = (until, only.map_err(exception)?);
            workbench = workbench.keeping(&keep).map_err(exception)?.into();
        } else if until.is_some() || !only.is_empty() {
            return Err(refusal(
                "`until` and `only` are for `keep`; name the plan to keep".into(),
            ));
        }
        if let Some(bounds) = self.by_objective("at_worst")? {
            workbench = workbench.at_worst(&bounds).map_err(exception)?.into();
        }
        Ok(workbench)
    }

    pub(crate) fn case(&self) -> PyResult<Case> {
        let mut case = Case::default();
        case.future = self.text("future")?;
        case.objectives = self.texts("objectives")?;
        case.require = self.texts("require")?;
        case.scenario = self.text("scenario")?;
        case.budget = self.number("budget")?;
        Ok(case)
    }

    pub(crate) fn effort(&self) -> PyResult<Effort> {
        let mut effort = Effort::default();
        effort.threads = self.get("threads", "a whole number above 0")?;
        effort.time_limit = self.number("time_limit")?;
        let gap = self.number("gap")?;
        (effort.gap, effort.insists_on_gap) = (gap.unwrap_or(0.0), gap.is_some());
        Ok(effort)
    }

    pub(crate) fn choice(&self) -> PyResult<Choice> {
        let mut choice = Choice::default();
        choice.objective = self.text("objective")?;
        choice.method = self.named("method")?;
        (choice.scale, choice.scales) = self.scales()?;
        choice.weights = self.by_objective("weights")?;
        choice.targets = self.by_objective("targets")?;
        let wanted = "a list of objectives, or a dict from each to its allowed loss";
        choice.order = self.losses("order", wanted)?;
        Ok(choice)
    }

    fn losses(&self, name: &str, wanted: &str) -> PyResult<Option<Vec<(String, Loss)>>> {
        let given: Option<Vec<(String, Bound<PyAny>)>> = self.get(name, wanted)?;
        let losses = |given: Vec<_>| given.into_iter().map(loss).collect();
        given.map(losses).transpose()
    }

    fn scales(&self) -> PyResult<(Option<ScaleName>, Option<ByObjective>)> {
        match self.text("scale") {
            Ok(_) => Ok((self.named("scale")?, None)),
            Err(_) => Ok((None, self.by_objective("scale")?)),
        }
    }

    pub(crate) fn preferences(&self) -> PyResult<Preferences> {
        let mut preferences = Preferences::default();
        preferences.prefer = self.texts("prefer")?;
        let wanted = "a dict from objectives to pairs, such as {'co2': (20, 80)}";
        preferences.rates = self.get("rate", wanted)?.unwrap_or_default();
        (preferences.scale, preferences.scales) = self.scales()?;
        Ok(preferences)
    }

    pub(crate) fn alternatives_question(&self) -> PyResult<AlternativesQuestion> {
        let mut question = AlternativesQuestion::default();
        let wanted = "a dict from objectives to what each may lose";
        question.within = self.losses("within", wanted)?.unwrap_or_default();
        question.count = self.get("count", "a whole number, not below 0")?;
        question.only = self.texts("subjects")?;
        Ok(question)
    }

    pub(crate) fn thresholds_question(&self) -> PyResult<ThresholdsQuestion> {
        let mut question = ThresholdsQuestion::default();
        question.objective = self.text("objective")?;
        question.budgets = self
            .get("budgets", "the lowest and the highest, as (2000, 9000)")?
            .unwrap_or_default();
        Ok(question)
    }

    pub(crate) fn worth_question(&self) -> PyResult<WorthQuestion> {
        let mut question = WorthQuestion::default();
        question.objective = self.text("objective")?;
        question.weights = self.by_objective("weights")?;
        (question.scale, question.scales) = self.scales()?;
        question.step = self.number("step")?;
        let kinds: Result<_, _> = self
            .texts("kinds")?
            .iter()
            .map(|kind| kind.parse())
            .collect();
        question.kinds = kinds.map_err(exception)?;
        question.limits = self.texts("limits")?;
        Ok(question)
    }

    pub(crate) fn extent(&self) -> PyResult<Extent> {
        let most = self.get("max_points", "a whole number above 0")?;
        match (self.flag("all")?, most) {
            (true, Some(_)) => Err(refusal("give `all` or `max_points`, not both".into())),
            (true, None) => Ok(Extent::All),
            (false, most) => Ok(most.map_or(Extent::Sample, Extent::AtMost)),
        }
    }

    pub(crate) fn destination(&self) -> PyResult<Destination> {
        let mut destination = Destination::new(self.path("out")?.unwrap_or_default());
        destination.overwrite = self.flag("overwrite")?;
        Ok(destination)
    }

    pub(crate) fn budgets(&self) -> PyResult<Option<Vec<f64>>> {
        match self.text("budgets") {
            Ok(Some(text)) => Grid::parse_budgets(&text).map(Some).map_err(exception),
            _ => self.get("budgets", "a list of numbers"),
        }
    }

    pub(crate) fn grid(&self) -> PyResult<Grid> {
        let mut grid = Grid::default();
        grid.objectives = self.texts("objectives")?;
        grid.require = self.texts("require")?;
        grid.scenarios = self.texts("scenarios")?;
        grid.budgets = self.budgets()?;
        grid.weight_steps = self.get("weight_steps", "a whole number above 0")?;
        grid.weights_file = self.path("weights_file")?;
        grid.choice = self.choice()?;
        grid.no_reuse = self.flag("no_reuse")?;
        grid.worth = self.flag("worth")?;
        let shard: Option<[usize; 2]> = self.get("shard", "its number and the count, as (2, 8)")?;
        grid.shard = shard.map(|[index, count]| Shard::new(index, count));
        Ok(grid)
    }

    pub(crate) fn change(&self) -> PyResult<Change> {
        let mut change = Change::default();
        for key in self.0.keys() {
            let key = key.to_string();
            match key.as_str() {
                "product" => change.product = self.id(&key)?,
                "material" => change.material = self.id(&key)?,
                "offer" => change.offer = self.id(&key)?,
                "supplier" => change.supplier = self.id(&key)?,
                "resource" => change.resource = self.id(&key)?,
                "periods" => change.periods = self.texts(&key)?,
                "constraint" => change.constraint = self.id(&key)?,
                "key" => change.key = self.text(&key)?,
                "set" => change.set = self.number(&key)?,
                "times" => change.times = self.number(&key)?,
                "add" => change.add = self.number(&key)?,
                _ => {
                    return Err(refusal(format!(
                        "a change has no `{key}`; give its subject, `key`, and `set`, `times` or `add`"
                    )));
                }
            }
        }
        Ok(change)
    }

    fn id(&self, name: &str) -> PyResult<Option<String>> {
        match self.get::<i64>(name, "an id") {
            Ok(whole) => Ok(whole.map(|whole| whole.to_string())),
            Err(_) => self.text(name),
        }
    }
}

fn loss((id, loss): (String, Bound<PyAny>)) -> PyResult<(String, Loss)> {
    let text = loss.to_string();
    let percent = (text.strip_suffix('%')).and_then(|size| size.trim().parse::<f64>().ok());
    match (percent, loss.extract()) {
        (Some(percent), _) => Ok((id, Loss::Share(percent / 100.0))),
        (None, Ok(amount)) => Ok((id, Loss::Amount(amount))),
        _ => Err(refusal(format!(
            "the loss of `{id}` is {loss:?}; give a number, or a share such as '2%'"
        ))),
    }
}
