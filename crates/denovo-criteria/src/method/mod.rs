//! The ways to choose one plan. To add one, write its [`Definition`] in a file here, and list it in [`Method`].

mod chebyshev;
mod design;
mod goal;
mod lexicographic;
mod reference;
mod weighted;

use denovo_milp::{Outcome, Score};
use denovo_model::{Linear, Model};

pub use design::collapse_of_design;
pub use lexicographic::Loss;

use crate::arguments::check_weights;
use crate::{ArgumentError, Compromise, Payoff, Start, Study};

/// A way to choose among nondominated plans. Objectives are given by position.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// The largest weighted sum.
    Weighted,
    /// The smallest largest weighted distance from the ideal.
    Chebyshev,
    /// Objectives by priority, each with an allowed loss. Those left out follow in file order.
    Lexicographic(Vec<(usize, Loss)>),
    /// The smallest weighted sum of misses, with a target or none for each objective.
    Goal(Vec<Option<f64>>),
    /// The smallest largest shortfall from the ideal, as a share of it.
    Design,
    /// The smallest largest miss of the targets, or where all can be passed, the largest least gain.
    Reference(Vec<Option<f64>>),
}

impl Method {
    pub(crate) fn definition(&self) -> Box<dyn Definition + '_> {
        match self {
            Self::Weighted => Box::new(weighted::Weighted),
            Self::Chebyshev => Box::new(chebyshev::Chebyshev),
            Self::Lexicographic(priorities) => Box::new(lexicographic::Lexicographic(priorities)),
            Self::Goal(targets) => Box::new(goal::GoalProgram(targets)),
            Self::Design => Box::new(design::SmallestShortfall),
            Self::Reference(targets) => Box::new(reference::ReferencePoint(targets)),
        }
    }

    /// Its name on the command line and in results.
    pub fn name(&self) -> &'static str {
        self.definition().name()
    }

    /// Whether weights and scales matter to it.
    pub fn takes_weights(&self) -> bool {
        self.definition().takes_weights()
    }

    /// The weights of a method that takes none: 1 for each objective that counts.
    #[doc(hidden)]
    pub fn even_weights(&self, objectives: usize) -> Vec<f64> {
        let definition = self.definition();
        (0..objectives)
            .map(|k| f64::from(definition.counts(k)))
            .collect()
    }

    /// Refuses targets, priorities or weights that do not fit `model`. A method without weights does not read them.
    pub fn check(&self, model: &Model, weights: &[f64]) -> Result<(), ArgumentError> {
        self.definition().check(model.objectives().len())?;
        match self.takes_weights() {
            true => check_weights(model, weights),
            false => Ok(()),
        }
    }
}

/// What each objective is divided by before it is weighted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// Its range in the payoff table.
    #[default]
    Range,
    /// 1.
    None,
    /// The size of its ideal, or its range where that is 0.
    Ideal,
    /// In a sweep, its range in the first scenario at the largest budget. Elsewhere, its range.
    Fixed,
    /// The number that a sweep is given for it. A study that has none takes 1.
    Given,
}

impl Scale {
    /// Its name on the command line and in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Range => "range",
            Self::None => "none",
            Self::Ideal => "ideal",
            Self::Fixed => "fixed",
            Self::Given => "given",
        }
    }

    fn needs_payoff(self) -> bool {
        !matches!(self, Self::None | Self::Given)
    }

    /// The scale of each objective in `study`. One that needs a payoff table is 1 without it.
    #[doc(hidden)]
    pub fn of(self, study: &Study, payoff: Option<&Payoff>) -> Vec<f64> {
        match (self, study.scales, payoff) {
            (Self::Fixed | Self::Given, Some(scales), _) => scales.into(),
            (Self::Range | Self::Fixed, _, Some(payoff)) => payoff.scales.clone(),
            (Self::Ideal, _, Some(payoff)) => design::shortfall_scales(study.model, payoff),
            _ => vec![1.0; study.count()],
        }
    }
}

/// How a method's score follows from the weighted achievements. It decides what carries over between weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Their sum.
    Sum,
    /// The least of them.
    Least,
    /// Several scores in turn. Their sum stands for the first.
    Stages,
}

/// All that is particular to one method.
///
/// An objective's achievement is its gain beyond the method's reference value, over its scale.
pub(crate) trait Definition: Send + Sync {
    fn name(&self) -> &'static str;

    fn shape(&self) -> Shape;

    fn needs_payoff(&self, scale: Scale) -> bool;

    /// The value from which the achievement of objective `k` is measured, or `None` if it does not count.
    fn reference(&self, k: usize, payoff: Option<&Payoff>) -> Option<f64>;

    /// What the solver maximises.
    fn score(&self, achievements: &[Linear], weights: &[f64]) -> Score;

    fn takes_weights(&self) -> bool {
        true
    }

    fn check(&self, _objectives: usize) -> Result<(), ArgumentError> {
        Ok(())
    }

    fn counts(&self, _k: usize) -> bool {
        true
    }

    /// The scale that it uses where this one is asked for.
    fn scale(&self, asked: Scale) -> Scale {
        asked
    }

    /// Whether its formula is a distance, and so minus what the solver maximises.
    fn is_distance(&self) -> bool {
        true
    }

    /// An achievement beyond this earns nothing.
    fn most_achievement(&self) -> f64 {
        f64::INFINITY
    }

    /// Whether the best plan may be dominated, given how much each objective's range moves the score.
    fn needs_second_phase(&self, _influences: &[f64]) -> bool {
        true
    }

    /// Whether a best plan stays best at a smaller budget that it fits, if the achievements are the same there.
    fn holds_at_smaller_budgets(&self) -> bool {
        true
    }

    fn search(&self, compromise: &Compromise, weights: &[f64], start: Start) -> Outcome {
        compromise.maximise(weights, start)
    }
}

/// Each achievement that has a weight, times that weight.
fn weighted_terms(achievements: &[Linear], weights: &[f64]) -> impl Iterator<Item = Linear> {
    let counted = achievements
        .iter()
        .zip(weights)
        .filter(|&(_, &weight)| weight > 0.0);
    counted.map(|(achievement, &weight)| achievement.times(weight))
}
