//! Which method chooses among the plans that no other beats, by the ids of a model.

use std::str::FromStr;

use clap::ValueEnum;
use denovo_criteria::{Loss, Method, Scale};
use denovo_model::size::LARGEST_NUMBER;
use denovo_model::{Model, Objective, did_you_mean};

use crate::error::{Error, amount};

/// How to choose a plan. By default it is the best in the first objective, with ties broken by the others.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Choice {
    /// Optimise this objective first. It goes with no other field but `scale`.
    pub objective: Option<String>,
    /// The method, unless `weights`, `order` or `targets` imply it.
    pub method: Option<MethodName>,
    /// What each objective is divided by before it is weighted.
    pub scale: Option<ScaleName>,
    /// Or a number for every objective to be divided by.
    pub scales: Option<Vec<(String, f64)>>,
    /// Objectives with their weights. One that is left out has weight 0; with none given, all are equal.
    pub weights: Option<Vec<(String, f64)>>,
    /// For the lexicographic method: objectives by priority, each with the loss that it allows.
    pub order: Option<Vec<(String, Loss)>>,
    /// For the goal and reference methods: objectives with the values to reach.
    pub targets: Option<Vec<(String, f64)>>,
}

/// A method, without its options.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum MethodName {
    /// The largest weighted sum. Quick, but it reaches only a few extreme plans
    Weighted,
    /// The smallest largest weighted distance from the ideal. Prefer it for a balanced plan
    Chebyshev,
    /// One objective after another; see --order
    Lexicographic,
    /// The smallest weighted misses of your targets; see --targets
    Goal,
    /// The smallest largest shortfall from the ideal, in per cent
    Design,
    /// The smallest largest miss of your targets, which also shares out a gain; see --targets
    Reference,
}

/// What an objective is divided by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum ScaleName {
    /// Its range in the payoff table
    Range,
    /// 1: weights apply to the raw values
    None,
    /// The size of its ideal
    Ideal,
    /// In a sweep, its range in the first scenario at the largest budget
    Fixed,
}

impl FromStr for MethodName {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        named("the method", name)
    }
}

impl FromStr for ScaleName {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        named("the scale", name)
    }
}

impl From<ScaleName> for Scale {
    fn from(name: ScaleName) -> Self {
        match name {
            ScaleName::Range => Self::Range,
            ScaleName::None => Self::None,
            ScaleName::Ideal => Self::Ideal,
            ScaleName::Fixed => Self::Fixed,
        }
    }
}

pub(crate) fn named<T: ValueEnum>(subject: &str, name: &str) -> Result<T, Error> {
    T::from_str(name, true).map_err(|_| {
        let values = T::value_variants().iter();
        let values: Vec<_> = values.filter_map(T::to_possible_value).collect();
        let names: Vec<_> = values.iter().map(|value| value.get_name()).collect();
        let (all, hint) = (names.join(", "), did_you_mean(name, names));
        Error::usage(format!(
            "{subject} is `{name}`, which is not among {all}{hint}"
        ))
    })
}

impl Choice {
    /// The method that the fields name or imply, or else `default`.
    pub(crate) fn method(&self, model: &Model, default: MethodName) -> Result<Method, Error> {
        if let Some(id) = &self.objective {
            let has_lists =
                self.weights.is_some() || self.order.is_some() || self.targets.is_some();
            if has_lists || self.method.is_some() {
                return Err(Error::usage(
                    "--objective goes with none of --method, --weights, --order and --targets",
                ));
            }
            let first = (model.objective_index(id)?, Loss::Amount(0.0));
            return Ok(Method::Lexicographic(vec![first]));
        }
        let implied = [
            (self.order.is_some(), MethodName::Lexicographic),
            (self.targets.is_some(), MethodName::Goal),
        ];
        let implied = implied.into_iter().find(|&(is_given, _)| is_given);
        let name = (self.method.or(implied.map(|(_, name)| name))).unwrap_or(default);
        if self.order.is_some() && name != MethodName::Lexicographic {
            return Err(Error::usage("--order is for --method lexicographic"));
        } else if self.targets.is_some()
            && ![MethodName::Goal, MethodName::Reference].contains(&name)
        {
            return Err(Error::usage("--targets is for --method goal or reference"));
        }
        Ok(match name {
            MethodName::Weighted => Method::Weighted,
            MethodName::Chebyshev => Method::Chebyshev,
            MethodName::Design => Method::Design,
            MethodName::Lexicographic => Method::Lexicographic(self.priorities(model)?),
            MethodName::Goal => Method::Goal(self.goals("goal", model)?),
            MethodName::Reference => Method::Reference(self.goals("reference", model)?),
        })
    }

    fn priorities(&self, model: &Model) -> Result<Vec<(usize, Loss)>, Error> {
        let order = self.order.as_deref().unwrap_or_default();
        for (id, loss) in order {
            if let Loss::Amount(size) | Loss::Share(size) = *loss {
                amount(&format!("the loss of `{id}`"), size)?;
            }
        }
        by_position("--order", order, model)
    }

    fn goals(&self, method: &str, model: &Model) -> Result<Vec<Option<f64>>, Error> {
        let targets = self.targets.as_deref().unwrap_or_default();
        if targets.is_empty() {
            return Err(Error::usage(format!(
                "the {method} method needs --targets, such as --targets profit=300000"
            )));
        }
        for (id, target) in targets {
            amount(&format!("the size of the target of `{id}`"), target.abs())?;
        }
        in_model_order("--targets", targets, model)
    }
}

/// The scale that is named, or else the numbers that are given, by objective.
pub(crate) fn scales(
    name: Option<ScaleName>,
    given: Option<&[(String, f64)]>,
    model: &Model,
) -> Result<(Scale, Vec<f64>), Error> {
    let Some(given) = given else {
        return Ok((name.map(Into::into).unwrap_or_default(), Vec::new()));
    };
    if name.is_some() {
        return Err(Error::usage(
            "give the name of a scale or its numbers, not both",
        ));
    }
    let checked = |(scale, goal): (Option<f64>, &Objective)| match scale {
        Some(scale) if (1.0 / LARGEST_NUMBER..=LARGEST_NUMBER).contains(&scale) => Ok(scale),
        Some(scale) => Err(Error::usage(format!(
            "--scale, at `{}`: the objective cannot be divided by {scale}; give a number above 0",
            goal.id
        ))),
        None => Err(Error::usage(format!(
            "--scale: `{}` has none; give a number for every objective",
            goal.id
        ))),
    };
    let scales = in_model_order("--scale", given, model)?
        .into_iter()
        .zip(model.objectives());
    Ok((Scale::Given, scales.map(checked).collect::<Result<_, _>>()?))
}

/// One weight per objective: those given and 0 for the rest, or with none given, equal ones.
pub(crate) fn weights(given: Option<&[(String, f64)]>, model: &Model) -> Result<Vec<f64>, Error> {
    let count = model.objectives().len();
    let Some(given) = given else {
        return Ok(vec![1.0 / count as f64; count]);
    };
    let weights = in_model_order("--weights", given, model)?;
    for (id, weight) in given {
        amount(&format!("the weight of `{id}`"), *weight)?;
    }
    if given.iter().all(|&(_, weight)| weight == 0.0) {
        return Err(Error::usage(
            "--weights: every weight is 0; make one positive",
        ));
    }
    Ok(weights.into_iter().map(Option::unwrap_or_default).collect())
}

fn in_model_order(
    flag: &str,
    given: &[(String, f64)],
    model: &Model,
) -> Result<Vec<Option<f64>>, Error> {
    let mut values = vec![None; model.objectives().len()];
    for (k, value) in by_position(flag, given, model)? {
        values[k] = Some(value);
    }
    Ok(values)
}

pub(crate) fn by_position<T: Copy>(
    flag: &str,
    given: &[(String, T)],
    model: &Model,
) -> Result<Vec<(usize, T)>, Error> {
    let mut items: Vec<(usize, T)> = Vec::new();
    for (id, value) in given {
        let refuse = |fault: &str| Error::usage(format!("{flag}, at `{id}`: {fault}"));
        let objective = model
            .objective_index(id)
            .map_err(|invalid| refuse(&invalid.to_string()))?;
        if items.iter().any(|&(earlier, _)| earlier == objective) {
            return Err(refuse("this objective is named twice; name it once"));
        }
        items.push((objective, *value));
    }
    Ok(items)
}
