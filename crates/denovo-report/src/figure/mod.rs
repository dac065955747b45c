//! Which figures a run gets, and what their files are called.

mod budget;
mod changes;
mod investments;
mod load;
mod mix;
mod outcomes;
mod parallel;
mod pareto;
mod periods;
mod resources;
mod schedule;
mod sequence;
mod shown_fronts;
mod stack;
mod suppliers;
mod triangle;
mod worth;

use std::collections::HashSet;

use denovo_model::Model;
use denovo_run::WorthRow;
use plotters::prelude::DrawingBackend;

use crate::canvas::{Area, Drawn, SIZE, headings};
use crate::legend::Legend;
use crate::scenario::ScenarioRun;

#[derive(Clone, Copy)]
pub(crate) enum Figure<'a> {
    Pareto(&'a ScenarioRun<'a>, usize, usize),
    Budget(&'a [ScenarioRun<'a>]),
    Triangle(&'a ScenarioRun<'a>),
    Parallel(&'a ScenarioRun<'a>),
    Mix(&'a ScenarioRun<'a>),
    Suppliers(&'a ScenarioRun<'a>),
    Schedule(&'a ScenarioRun<'a>),
    Outcomes(&'a ScenarioRun<'a>),
    Load(&'a ScenarioRun<'a>),
    Investments(&'a ScenarioRun<'a>),
    Resources(&'a ScenarioRun<'a>),
    /// With the scenario that the rows belong to, if they come from a run.
    Worth(&'a Model, &'a [WorthRow], Option<&'a ScenarioRun<'a>>),
    NoPlan(&'a ScenarioRun<'a>),
}

impl Figure<'_> {
    pub(crate) fn size(self) -> (u32, u32) {
        match self {
            Self::Worth(model, rows, _) => (SIZE.0, worth::height(model, rows)),
            _ => SIZE,
        }
    }

    pub(crate) fn draw<B: DrawingBackend>(self, root: &Area<B>) -> Drawn<B> {
        match self {
            Self::Pareto(scenario, x, y) => pareto::draw(root, scenario, x, y),
            Self::Budget(scenarios) => budget::draw(root, scenarios),
            Self::Triangle(scenario) => triangle::draw(root, scenario),
            Self::Parallel(scenario) => parallel::draw(root, scenario),
            Self::Mix(scenario) => mix::draw(root, scenario),
            Self::Suppliers(scenario) => suppliers::draw(root, scenario),
            Self::Schedule(scenario) => schedule::draw(root, scenario),
            Self::Outcomes(scenario) => outcomes::draw(root, scenario),
            Self::Load(scenario) => load::draw(root, scenario),
            Self::Investments(scenario) => investments::draw(root, scenario),
            Self::Resources(scenario) => resources::draw(root, scenario),
            Self::Worth(model, rows, scenario) => worth::draw(root, model, rows, scenario),
            Self::NoPlan(scenario) => no_plan(root, scenario),
        }?;
        root.present()
    }
}

fn no_plan<B: DrawingBackend>(root: &Area<B>, scenario: &ScenarioRun) -> Drawn<B> {
    let (plot, _) = headings(
        root,
        "No row has a plan",
        &scenario.subtitle(scenario.focus_budget()),
    )?;
    let mut legend = Legend::new(plot);
    scenario.focus.rows.iter().take(1).try_for_each(|row| {
        legend.heading(&format!("Status: {}", row.status))?;
        legend.note(row.reason.as_deref().unwrap_or_default())
    })
}

/// Every figure of the run, with a distinct file name.
pub(crate) fn all<'a>(scenarios: &'a [ScenarioRun<'a>]) -> Vec<(String, Figure<'a>)> {
    let mut figures = Vec::new();
    for scenario in scenarios {
        let prefix = if scenarios.len() > 1 {
            format!("{}-", slug(scenario.id))
        } else {
            String::new()
        };
        figures.extend(
            of_scenario(scenario)
                .into_iter()
                .map(|(name, figure)| (format!("{prefix}{name}"), figure)),
        );
    }
    if scenarios.len() > 1 && scenarios.iter().any(budget::has_values) {
        figures.push(("scenarios".into(), Figure::Budget(scenarios)));
    }
    let mut taken = HashSet::new();
    for (name, _) in &mut figures {
        let numbered = (2..).map(|count| format!("{name}-{count}"));
        *name = [name.clone()]
            .into_iter()
            .chain(numbered)
            .find(|name| taken.insert(name.clone()))
            .unwrap_or_default();
    }
    figures
}

fn of_scenario<'a>(scenario: &'a ScenarioRun<'a>) -> Vec<(String, Figure<'a>)> {
    if scenario
        .cells
        .iter()
        .flat_map(|cell| &cell.rows)
        .all(|row| row.plan.is_none())
    {
        return vec![("no-plan".into(), Figure::NoPlan(scenario))];
    }
    let objectives = scenario.model.objectives();
    let pairs = (0..objectives.len()).flat_map(|y| (y + 1..objectives.len()).map(move |x| (x, y)));
    let pareto = pairs.map(|(x, y)| {
        (
            format!(
                "pareto-{}-{}",
                slug(&objectives[y].id),
                slug(&objectives[x].id)
            ),
            Figure::Pareto(scenario, x, y),
        )
    });
    let has_triangle =
        objectives.len() == 3 && scenario.focus.rows.iter().any(|row| row.weights.is_some());
    let worth = scenario.worth(scenario.focus);
    let others = [
        (
            "budget",
            (scenario.run.manifest.front.is_none() || scenario.cells.len() > 1)
                && budget::has_values(scenario),
            Figure::Budget(std::slice::from_ref(scenario)),
        ),
        ("weights", has_triangle, Figure::Triangle(scenario)),
        (
            "parallel",
            objectives.len() >= 3 && !has_triangle,
            Figure::Parallel(scenario),
        ),
        (
            "futures",
            !scenario.model.futures().is_empty() && !scenario.points(scenario.focus).is_empty(),
            Figure::Outcomes(scenario),
        ),
        ("mix", true, Figure::Mix(scenario)),
        (
            "suppliers",
            !scenario.model.suppliers().is_empty(),
            Figure::Suppliers(scenario),
        ),
        (
            "schedule",
            scenario.model.period_count() > 1 && !scenario.points(scenario.focus).is_empty(),
            Figure::Schedule(scenario),
        ),
        (
            "load",
            !scenario.model.resources().is_empty() && !scenario.points(scenario.focus).is_empty(),
            Figure::Load(scenario),
        ),
        (
            "investments",
            investments::has_steps(scenario),
            Figure::Investments(scenario),
        ),
        (
            "resources",
            resources::designed(scenario).is_some(),
            Figure::Resources(scenario),
        ),
        (
            "worth",
            !worth.is_empty(),
            Figure::Worth(&scenario.model, worth, Some(scenario)),
        ),
    ];
    let others = others
        .into_iter()
        .filter(|&(_, is_wanted, _)| is_wanted)
        .map(|(name, _, figure)| (name.into(), figure));
    pareto.chain(others).collect()
}

/// A user's id as part of a file name that is safe on any system.
fn slug(id: &str) -> String {
    id.to_lowercase()
        .chars()
        .take(20)
        .map(|c| if c.is_alphanumeric() { c } else { '_' })
        .collect()
}
