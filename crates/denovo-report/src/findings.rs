//! What a report shows beyond its run, and what the figures of single answers show. The caller has solved for these.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use denovo_model::{Plan, Status};

/// By the ids of the scenarios.
pub type Findings = HashMap<String, ScenarioFindings>;

/// Each part may be missing.
#[derive(Clone, Debug, Default)]
pub struct ScenarioFindings {
    /// By the position of a cell among those of the scenario.
    pub choices: BTreeMap<usize, Choices>,
    /// Of the first objective.
    pub thresholds: Option<ProvenThresholds>,
    /// With two objectives: what each design adds to `common`, in words.
    pub designs: Vec<String>,
    /// What every design has.
    pub common: String,
}

/// The plans that are best at some weights, at one budget.
#[derive(Clone, Debug)]
pub struct Choices {
    /// What each objective is divided by.
    pub scales: Vec<f64>,
    /// The largest share first.
    pub winners: Vec<Rated>,
    /// The plan with the least regret.
    pub safest: Rated,
    /// No plan at all has less.
    pub is_safest_proven: bool,
    /// It is proven that no other plan wins anywhere.
    pub is_complete: bool,
}

/// A plan, and where it wins.
#[derive(Clone, Debug)]
pub struct Rated {
    /// Its number. In a report, one that the run does not have is numbered after those that it has.
    pub id: usize,
    /// The plan.
    pub plan: Arc<Plan>,
    /// Whether it is proven that no plan dominates it.
    pub status: Status,
    /// Its share of the weights, or unless that is proven, the most that this can be.
    pub share: f64,
    /// The share is proven.
    pub is_share_proven: bool,
    /// Of the weights at which it wins.
    pub corners: Vec<Vec<f64>>,
    /// With two objectives: the worth of a unit of the second, in the first, between which it wins. That may be endless.
    pub rates: Option<[f64; 2]>,
    /// Its regret against the plans that are known.
    pub regret: f64,
    /// A position in [`ScenarioFindings::designs`].
    pub design: usize,
}

/// Budgets at which something changes.
#[derive(Clone, Debug)]
pub struct ProvenThresholds {
    /// The least with a plan.
    pub least: Option<f64>,
    /// By objective: the least at which it reaches its best value.
    pub enough: Vec<Option<f64>>,
    /// What pays from which budget, rising.
    pub steps: Vec<(String, f64)>,
    /// How many more may begin to pay within the run's budgets.
    pub open: usize,
}

/// How far one amount can differ among good plans.
#[derive(Clone, Debug)]
pub struct RangeBar {
    /// Whose amount it is.
    pub name: String,
    /// In the plan itself.
    pub plan: f64,
    /// The least and the most found.
    pub found: [f64; 2],
    /// What no good plan passes on either side. That may be endless.
    pub bounds: [f64; 2],
}

/// The front of one system.
#[derive(Clone, Debug)]
pub struct SystemFront {
    /// What the system is, and what it may spend.
    pub name: String,
    /// The objective values of each plan.
    pub points: Vec<Vec<f64>>,
    /// Every mix of two plans is a plan too.
    pub is_mixable: bool,
    /// It is proven that no plan is missing.
    pub is_complete: bool,
}

/// Today's front and the designed one.
#[derive(Clone, Debug)]
pub struct Systems {
    /// In that order.
    pub fronts: [SystemFront; 2],
    /// The best value of each objective today, with what it takes to reach them all, in words.
    pub ideal: (Vec<f64>, String),
}
