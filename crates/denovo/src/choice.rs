//! The arguments that choose a method, and what they mean for a model.

use clap::{Args, ValueEnum};
use denovo_criteria::{Loss, Method, Scale};
use denovo_model::{Model, did_you_mean};

use crate::answer::Refusal;
use crate::args::amount;

#[derive(Args)]
pub(crate) struct Choice {
    /// How to choose among the plans that no other beats
    #[arg(long, help_heading = "Method")]
    pub(crate) method: Option<MethodName>,
    /// What each objective is divided by before it is weighted [default: range]
    #[arg(long, help_heading = "Method")]
    pub(crate) scale: Option<ScaleName>,
    /// For lexicographic: objectives by priority, each with an allowed loss, such as profit=2%,units=100,stone
    #[arg(long, help_heading = "Method", value_name = "A=LOSS,B")]
    order: Option<String>,
    /// For goal: the values to reach, such as profit=300000,stone=60000
    #[arg(
        long,
        help_heading = "Method",
        value_name = "A=VALUE,B=VALUE",
        conflicts_with = "order"
    )]
    targets: Option<String>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum MethodName {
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
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum ScaleName {
    /// Its range in the payoff table
    Range,
    /// 1: weights apply to the raw values
    None,
}

impl Choice {
    /// The method that the arguments name or imply, or else `default`.
    pub(crate) fn method(&self, model: &Model, default: MethodName) -> Result<Method, Refusal> {
        let implied = self.order.as_ref().map(|_| {
            (
                MethodName::Lexicographic,
                "--order is for --method lexicographic",
            )
        });
        let implied = implied.or(self
            .targets
            .as_ref()
            .map(|_| (MethodName::Goal, "--targets is for --method goal")));
        let name = match (self.method, implied) {
            (Some(named), Some((implied, fault))) if named != implied => {
                return Err(Refusal::usage(fault));
            }
            (named, implied) => named.or(implied.map(|(name, _)| name)).unwrap_or(default),
        };
        Ok(match name {
            MethodName::Weighted => Method::Weighted,
            MethodName::Chebyshev => Method::Chebyshev,
            MethodName::Design => Method::Design,
            MethodName::Lexicographic => Method::Lexicographic(match &self.order {
                Some(text) => by_objective("--order", text, model, loss)?,
                None => Vec::new(),
            }),
            MethodName::Goal => {
                let missing = || {
                    Refusal::usage(
                        "the goal method needs --targets, such as --targets profit=300000",
                    )
                };
                let targets = by_objective(
                    "--targets",
                    self.targets.as_ref().ok_or_else(missing)?,
                    model,
                    target,
                )?;
                Method::Goal(in_model_order(model, &targets))
            }
        })
    }
}

impl From<ScaleName> for Scale {
    fn from(name: ScaleName) -> Self {
        match name {
            ScaleName::Range => Self::Range,
            ScaleName::None => Self::None,
        }
    }
}

/// A method or a scale as a model's sweep settings name it.
pub(crate) fn setting<T: ValueEnum>(
    key: &str,
    name: Option<&String>,
) -> Result<Option<T>, Refusal> {
    let unknown = |name: &str| {
        let values: Vec<_> = T::value_variants()
            .iter()
            .filter_map(T::to_possible_value)
            .collect();
        let names: Vec<_> = values.iter().map(|value| value.get_name()).collect();
        let (all, hint) = (names.join(", "), did_you_mean(name, names));
        Refusal::usage(format!(
            "the model's `sweep.{key}` is `{name}`, which is not among {all}{hint}"
        ))
    };
    name.map(|name| T::from_str(name, true).map_err(|_| unknown(name)))
        .transpose()
}

/// One weight per objective: those that `text` gives and 0 for the rest, or with no text, equal ones.
pub(crate) fn weights(text: Option<&str>, model: &Model) -> Result<Vec<f64>, Refusal> {
    let count = model.objectives().len();
    let Some(text) = text else {
        return Ok(vec![1.0 / count as f64; count]);
    };
    let given = by_objective("--weights", text, model, |weight| {
        amount(weight.ok_or("add `=` and its weight")?)
    })?;
    if given.iter().all(|&(_, weight)| weight == 0.0) {
        return Err(Refusal::usage(
            "--weights: every weight is 0; make one positive",
        ));
    }
    Ok(in_model_order(model, &given)
        .into_iter()
        .map(Option::unwrap_or_default)
        .collect())
}

fn in_model_order(model: &Model, given: &[(usize, f64)]) -> Vec<Option<f64>> {
    let value = |k| {
        given
            .iter()
            .find(|&&(objective, _)| objective == k)
            .map(|&(_, value)| value)
    };
    (0..model.objectives().len()).map(value).collect()
}

/// Reads `a=x,b=y,c` into the positions of objectives, each with its value.
fn by_objective<T>(
    flag: &str,
    text: &str,
    model: &Model,
    read: impl Fn(Option<&str>) -> Result<T, String>,
) -> Result<Vec<(usize, T)>, Refusal> {
    let mut items: Vec<(usize, T)> = Vec::new();
    for item in text.split(',') {
        let refuse =
            |fault: String| Refusal::usage(format!("{flag}, at `{}`: {fault}", item.trim()));
        let (id, value) = item
            .rsplit_once('=')
            .map_or((item, None), |(id, value)| (id, Some(value.trim())));
        let objective = model
            .objective_index(id.trim())
            .map_err(|invalid| refuse(invalid.to_string()))?;
        if items.iter().any(|(earlier, _)| *earlier == objective) {
            return Err(refuse("this objective is named twice; name it once".into()));
        }
        items.push((objective, read(value).map_err(refuse)?));
    }
    Ok(items)
}

fn loss(text: Option<&str>) -> Result<Loss, String> {
    let text = text.unwrap_or("0");
    match text.strip_suffix('%') {
        Some(percent) => Ok(Loss::Share(amount(percent)? / 100.0)),
        None => amount(text).map(Loss::Amount),
    }
}

fn target(text: Option<&str>) -> Result<f64, String> {
    let text = text.ok_or("add `=` and its target")?;
    text.strip_prefix('-')
        .map_or_else(|| amount(text), |size| amount(size).map(|size| -size))
}
