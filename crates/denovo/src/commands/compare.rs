//! `denovo compare`

use denovo_criteria::{Comparison, Front};
use denovo_milp::Outcome;
use denovo_model::tolerance::FULL_USE;
use denovo_model::{CapacityRow, Material, Model, Purchase, Resource, Status};
use denovo_report::{Drawing, SystemFront, Systems};
use indexmap::IndexMap;
use serde::Serialize;

use crate::answer::{Answer, NamedPlan, NoPlan, is_settled, status};
use crate::effort::Effort;
use crate::error::Error;
use crate::rows::{by_objective, by_product};
use crate::table_files::{HasTables, TableFiles};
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
    /// The points of both fronts, if they were asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fronts: Vec<FrontPoint>,
    #[serde(skip)]
    pub(crate) comparison: Comparison,
}

/// A plan on the front of one of the two systems.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FrontPoint {
    /// `given` or `de_novo`.
    pub system: &'static str,
    /// Whether it is proven that no plan of its system dominates it.
    pub status: Status,
    /// It is proven that its front lacks no point, or where plans can be mixed, no corner.
    pub complete: bool,
    /// The value of each objective.
    pub objectives: IndexMap<String, f64>,
    #[serde(skip)]
    values: Vec<f64>,
}

denovo_tables::columns! {
    "fronts" of FrontPoint, |point| {
        /// `given` for today's system, and `de_novo` for the designed one.
        system "System" Text = point.system;
        /// Whether it is proven that no plan of its system dominates it.
        status "Status" Text = &point.status;
        /// It is proven that its front lacks no point, or where plans can be mixed, no corner.
        complete "Complete" Flag = point.complete;
        /// The value of each objective.
        objective_<id> "Objective" Number in Objective = &point.values[..];
    }
}

impl HasTables for Compared {
    fn tables(&self, files: &mut TableFiles) -> Result<(), Error> {
        files.add(&self.fronts)
    }

    fn check_figure(objectives: usize) -> Result<(), Error> {
        match objectives {
            1 => Err(Error::usage(
                "a front needs two objectives or more, and there is one",
            )),
            _ => Ok(()),
        }
    }

    fn drawing(&self, model: &Model) -> Option<(Drawing, Option<String>)> {
        let [today, designed] = self.comparison.fronts.as_ref()?;
        let front = |front: &Front, name: String| SystemFront {
            name,
            points: front
                .points
                .iter()
                .flat_map(|point| &point.plan)
                .map(|plan| plan.values.clone())
                .collect(),
            is_mixable: front.has_corners,
            is_complete: front.is_complete,
        };
        let fronts = [
            front(
                today,
                format!("Today's system, at {}", model.money(self.given.spend)),
            ),
            front(
                designed,
                format!("Designed, for {}", model.money(self.de_novo.budget)),
            ),
        ];
        let doubt = if self.comparison.given.is_proven() {
            ""
        } else {
            " (not proven)"
        };
        let matched = self
            .matching
            .as_ref()
            .map(|plan| format!("\nA design reaches it for {}", model.money(plan.spend)));
        let ideal = (
            self.comparison.given.ideal.clone(),
            format!("Today's ideal{doubt}{}", matched.unwrap_or_default()),
        );
        Some((Drawing::Zeleny(Systems { fronts, ideal }), None))
    }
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
        self.compare_systems(case, false, effort)
    }

    /// Like [`Workbench::compare`], and finds the front of each system too.
    pub fn compare_fronts(&self, case: &Case, effort: &Effort) -> Result<Answer<Compared>, Error> {
        self.compare_systems(case, true, effort)
    }

    fn compare_systems(
        &self,
        case: &Case,
        has_fronts: bool,
        effort: &Effort,
    ) -> Result<Answer<Compared>, Error> {
        self.study(case, effort, |study| {
            Ok(match study.compare_systems(has_fronts)? {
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
        fronts: front_points(model, &comparison),
        comparison,
    }
}

fn front_points(model: &Model, comparison: &Comparison) -> Vec<FrontPoint> {
    let fronts = comparison.fronts.iter().flatten().zip(["given", "de_novo"]);
    let points = fronts.flat_map(|(front, system)| {
        front.points.iter().filter_map(move |point| {
            let values = point.plan.as_ref()?.values.clone();
            Some(FrontPoint {
                system,
                status: point.status,
                complete: front.is_complete,
                objectives: by_objective(model, &values),
                values,
            })
        })
    });
    points.collect()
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
