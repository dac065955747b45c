//! What `denovo worth` is asked: for which objective or compromise, and of which limits.

use std::str::FromStr;

use clap::ValueEnum;
use denovo_model::format::number;
use denovo_model::{Goal, LimitGroup, Model, MovableLimit, did_you_mean};

use crate::choice::{ScaleName, named};
use crate::error::Error;

/// By default, every limit and price, for the best plan in the first objective.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WorthQuestion {
    /// The objective that worth is measured in.
    pub objective: Option<String>,
    /// Or the objectives of a weighted sum. It is counted in the unit of the first that has a weight.
    pub weights: Option<Vec<(String, f64)>>,
    /// What each objective is divided by before it is weighted.
    pub scale: Option<ScaleName>,
    /// Or a number for every objective to be divided by.
    pub scales: Option<Vec<(String, f64)>>,
    /// How far a limit is loosened where it has no shadow price, in place of 1% and at least 1.
    pub step: Option<f64>,
    /// Only the figures of these kinds.
    pub kinds: Vec<WorthKind>,
    /// Only the limits of these ids or patterns. The budget is called `budget`.
    pub limits: Vec<String>,
}

/// A kind of figure that `worth` finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum WorthKind {
    /// The budget
    Budget,
    /// The capacity and the number of each resource
    Resources,
    /// The model's constraints
    Rules,
    /// The max of each material and offer
    Supplies,
    /// The limits on what is sold, made and stored of each item
    Items,
    /// The ranges of prices, and the next discounts
    Prices,
}

impl FromStr for WorthKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        named("the kind", name)
    }
}

impl WorthQuestion {
    pub(super) fn has_limit(&self, limit: &MovableLimit) -> bool {
        let kind = match limit.group() {
            LimitGroup::Budget => WorthKind::Budget,
            LimitGroup::Resource => WorthKind::Resources,
            LimitGroup::Rule => WorthKind::Rules,
            LimitGroup::Supply => WorthKind::Supplies,
            LimitGroup::Item => WorthKind::Items,
        };
        let is_any_kind =
            self.kinds.is_empty() || (self.kinds == [WorthKind::Prices] && !self.limits.is_empty());
        (is_any_kind || self.kinds.contains(&kind))
            && (self.limits.is_empty()
                || self.limits.iter().any(|name| limit.is_named(name.trim())))
    }

    pub(super) fn has_prices(&self) -> bool {
        self.kinds.contains(&WorthKind::Prices) || (self.kinds.is_empty() && self.limits.is_empty())
    }

    /// Refuses what would leave nothing to answer.
    pub(super) fn check(&self, model: &Model, budget: Option<f64>) -> Result<(), Error> {
        if self.objective.is_some() && self.weights.is_some() {
            return Err(Error::usage("give an objective or weights, not both"));
        } else if (self.scale.is_some() || self.scales.is_some()) && self.weights.is_none() {
            return Err(Error::usage("a scale is for weights; give them too"));
        } else if self.kinds.is_empty() && self.limits.is_empty() {
            return Ok(());
        }
        let all = denovo_tables::limits::all(model, budget);
        if let Some(name) = self
            .limits
            .iter()
            .find(|name| !all.iter().any(|limit| limit.is_named(name.trim())))
        {
            let hint = did_you_mean(name, all.iter().filter_map(|limit| limit.id.as_deref()));
            return Err(Error::usage(format!(
                "--limits: `{name}` has no limit here; name a resource, a rule, an offer or an item with a min or a max{hint}"
            )));
        }
        match self.has_prices() || all.iter().any(|limit| self.has_limit(limit)) {
            true => Ok(()),
            false => Err(Error::usage(
                "--kinds: there is no such limit in the model, or among --limits; name other kinds, or none",
            )),
        }
    }
}

/// `model` with a last objective that is the sum of each gain times its factor, and that sum in words. It is scaled so
/// that the first objective with a factor counts once.
pub(super) fn with_compromise(model: &Model, factors: &[f64]) -> Result<(Model, String), Error> {
    let (mut spec, objectives) = (model.spec().clone(), model.objectives());
    let counted: Vec<usize> = (0..factors.len()).filter(|&k| factors[k] > 0.0).collect();
    let first = &objectives[counted[0]];
    if counted.iter().any(|&k| objectives[k].tail != first.tail) {
        return Err(Error::usage(
            "worth cannot weigh objectives with different tails; bound one with --at-worst, and ask for the other",
        ));
    }
    let sum = |term: &dyn Fn(usize, f64) -> String| {
        let terms = counted.iter().map(|&k| {
            let sign = if objectives[k].sign == first.sign {
                " + "
            } else {
                " - "
            };
            format!(
                "{}{}",
                if k == counted[0] { "" } else { sign },
                term(k, factors[k] / factors[counted[0]])
            )
        });
        terms.collect::<String>()
    };
    let expression = sum(&|k, factor| {
        let Goal {
            maximize, minimize, ..
        } = &spec.objectives[k];
        format!(
            "{factor} * ({})",
            maximize
                .as_ref()
                .or(minimize.as_ref())
                .map_or("", String::as_str)
        )
    });
    let words = sum(&|k, factor| match factor {
        1.0 => objectives[k].id.clone(),
        _ => format!("{} x {}", number(factor), objectives[k].id),
    });
    let mut goal = spec.objectives[counted[0]].clone();
    let names = (1..).map(|count| format!("compromise{}", "_".repeat(count - 1)));
    goal.id = names
        .into_iter()
        .find(|id| model.objective_index(id).is_err())
        .unwrap_or_default();
    goal.unit.clone_from(&first.unit);
    *(if first.sign > 0.0 {
        &mut goal.maximize
    } else {
        &mut goal.minimize
    }) = Some(expression);
    spec.objectives.push(goal);
    Ok((Model::new(spec)?, words))
}
