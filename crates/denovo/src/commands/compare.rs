//! `denovo compare`

use denovo_criteria::Comparison;
use denovo_milp::Outcome;
use denovo_model::tolerance::FULL_USE;
use denovo_model::{CapacityRow, Material, Model, Purchase, Resource, Status};
use indexmap::IndexMap;
use serde::Serialize;

use crate::answer::{Answer, NamedPlan, NoPlan, is_settled, status};
use crate::effort::Effort;
use crate::error::Error;
use crate::rows::{by_objective, by_product};
use crate::workbench::{Case, Workbench};

/// Today's fixed resources against a portfolio designed for the same money.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Compared {
    /// `optimal` if every part is proven, or else `feasible`.
    pub status: Status,
    /// The system with the `given` amounts.
    pub given: GivenSystem,
    /// The system that buys freely.
    pub de_novo: DesignedSystem,
    /// How much better the designed ideal is in each objective.
    pub gain: IndexMap<String, f64>,
    /// Each material in both systems.
    pub materials: IndexMap<String, Holding>,
    /// Each resource in both systems: its `count`, the mean number idle, and the number owned in the last period.
    pub resources: IndexMap<String, Holding>,
    /// The cheapest design that reaches the given system's whole ideal.
    #[serde(rename = "match")]
    pub matching: Option<NamedPlan>,
    #[serde(skip)]
    pub(crate) comparison: Comparison,
}

/// Today's system.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GivenSystem {
    /// The best value of each objective.
    pub ideal: IndexMap<String, f64>,
    /// What the given amounts cost.
    pub spend: f64,
    /// The objectives of its most balanced plan.
    pub objectives: Option<IndexMap<String, f64>>,
    /// What that plan makes.
    pub products: Option<IndexMap<String, f64>>,
}

/// The designed system.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DesignedSystem {
    /// The best value of each objective.
    pub ideal: IndexMap<String, f64>,
    /// What it may spend.
    pub budget: f64,
    /// Its most balanced plan.
    pub design: Option<NamedPlan>,
}

/// One resource, or one material with its stock, in both systems. An amount is missing where its plan was not found.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Holding {
    /// Today's amount, over all periods.
    pub given: f64,
    /// What today's balanced plan leaves of it.
    pub idle: Option<f64>,
    /// The design's amount.
    pub designed: Option<f64>,
    /// How much more that is than today's.
    pub change: Option<f64>,
    #[serde(skip)]
    pub(crate) matching: Option<f64>,
}

impl Workbench {
    /// Compares the given system with a designed one.
    pub fn compare(&self, case: &Case, effort: &Effort) -> Result<Answer<Compared>, Error> {
        self.study(case, effort, |study| {
            Ok(match study.compare()? {
                Ok(comparison) => Ok(compared(study.model(), comparison)),
                Err(none) => Err(NoPlan::of(&none)),
            })
        })
    }
}

fn compared(model: &Model, comparison: Comparison) -> Compared {
    let Comparison {
        given,
        designed,
        given_plan,
        design,
        matching,
        ..
    } = &comparison;
    let gains: Vec<_> = (model.objectives().iter().enumerate())
        .map(|(k, goal)| goal.sign * (designed.ideal[k] - given.ideal[k]) + 0.0)
        .collect();
    let today = given_plan.plan.as_ref();
    Compared {
        status: status(is_settled(matching) && given_plan.is_optimal() && design.is_optimal()),
        given: GivenSystem {
            ideal: by_objective(model, &given.ideal),
            spend: comparison.given_spend,
            objectives: today.map(|plan| by_objective(model, &plan.values)),
            products: today.map(|plan| by_product(model, &plan.quantities)),
        },
        de_novo: DesignedSystem {
            ideal: by_objective(model, &designed.ideal),
            budget: comparison.budget,
            design: NamedPlan::of(model, design),
        },
        gain: by_objective(model, &gains),
        materials: holdings(model, &comparison),
        resources: resources(model, &comparison),
        matching: NamedPlan::of(model, matching),
        comparison,
    }
}

fn holdings(model: &Model, comparison: &Comparison) -> IndexMap<String, Holding> {
    let holding = |(i, material): (usize, &Material)| {
        let given = material.given.unwrap_or(0.0) * model.period_count() as f64;
        let purchase = |outcome: &Outcome| outcome.plan.as_ref().map(|plan| plan.purchases[i]);
        let idle = |used: f64| match used < given * (1.0 - FULL_USE) {
            true => given - used,
            false => 0.0,
        };
        let on_hand = |purchase: Purchase| material.stock.unwrap_or(0.0) + purchase.bought;
        let designed = purchase(&comparison.design).map(on_hand);
        let holding = Holding {
            given,
            idle: purchase(&comparison.given_plan).map(|purchase| idle(purchase.used)),
            designed,
            change: designed.map(|designed| designed - given),
            matching: purchase(&comparison.matching).map(on_hand),
        };
        (material.id.clone(), holding)
    };
    let given = model
        .materials()
        .iter()
        .enumerate()
        .filter(|_| !model.has_only_plant_given());
    given.map(holding).collect()
}

fn resources(model: &Model, comparison: &Comparison) -> IndexMap<String, Holding> {
    let [today, design, matching] = [
        &comparison.given_plan,
        &comparison.design,
        &comparison.matching,
    ]
    .map(|outcome| outcome.plan.as_ref().map(|plan| model.capacity(plan)));
    let holding = |(r, resource): (usize, &Resource)| {
        let is_own = |row: &&CapacityRow| row.resource_index == r;
        let last =
            |rows: &Option<Vec<CapacityRow>>| Some(rows.as_ref()?.iter().rfind(is_own)?.owned);
        let idle = |row: &CapacityRow| match row.used < row.available * (1.0 - FULL_USE) {
            true => row.owned * (1.0 - row.used / row.available),
            false => 0.0,
        };
        let mean_idle = |rows: &Vec<CapacityRow>| {
            rows.iter().filter(is_own).map(idle).sum::<f64>() / model.period_count() as f64
        };
        let given = resource.count_at_start();
        let holding = Holding {
            given,
            idle: today.as_ref().map(mean_idle),
            designed: last(&design),
            change: last(&design).map(|designed| designed - given),
            matching: last(&matching),
        };
        (resource.id.clone(), holding)
    };
    model.resources().iter().enumerate().map(holding).collect()
}
