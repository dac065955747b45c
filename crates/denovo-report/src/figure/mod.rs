//! Which figures a run gets, and what their files are called.

mod answers;
mod budget;
mod changes;
mod investments;
mod lanes;
mod load;
mod map;
mod mix;
mod outcomes;
mod parallel;
mod pareto;
mod periods;
mod ranges;
mod resources;
mod schedule;
mod sequence;
mod shown_fronts;
mod stack;
mod suppliers;
mod tiles;
mod triangle;
mod weights;
mod worth;
mod zeleny;

use std::collections::HashSet;

use denovo_model::Model;

use crate::Options;
use crate::canvas::Drawn;
use crate::findings::Choices;
use crate::frame::{Frame, compose};
use crate::legend::say;
use crate::picture::Picture;
use crate::scenario::ScenarioRun;
pub use answers::Drawing;

/// The height of a wide figure, and of a narrow one without its legend.
const USUAL: [u32; 2] = [1250, 950];
const OF_PANELS: [u32; 2] = [1250, 1250];

#[derive(Clone, Copy)]
pub(crate) enum Figure<'a> {
    Pareto(&'a ScenarioRun<'a>, usize, usize),
    Budget(&'a [ScenarioRun<'a>]),
    Weights(&'a ScenarioRun<'a>, &'a Choices),
    Tiles(&'a ScenarioRun<'a>),
    Map(&'a ScenarioRun<'a>),
    Parallel(&'a ScenarioRun<'a>),
    Mix(&'a ScenarioRun<'a>),
    Suppliers(&'a ScenarioRun<'a>),
    Schedule(&'a ScenarioRun<'a>),
    Outcomes(&'a ScenarioRun<'a>),
    Load(&'a ScenarioRun<'a>),
    Investments(&'a ScenarioRun<'a>),
    Resources(&'a ScenarioRun<'a>),
    Worth(&'a ScenarioRun<'a>),
    NoPlan(&'a ScenarioRun<'a>),
}

impl Figure<'_> {
    fn heights(self) -> [u32; 2] {
        match self {
            Self::Worth(scenario) => {
                [worth::height(&scenario.model, scenario.worth(scenario.focus)); 2]
            }
            Self::Weights(scenario, _) | Self::Tiles(scenario) => weights_heights(&scenario.model),
            Self::Budget(_)
            | Self::Schedule(_)
            | Self::Load(_)
            | Self::Investments(_)
            | Self::Resources(_) => OF_PANELS,
            _ => USUAL,
        }
    }

    pub(crate) fn picture(self, options: &Options) -> Drawn<Picture> {
        compose(options, self.heights(), |root, legend| match self {
            Self::Pareto(scenario, x, y) => pareto::draw(root, legend, scenario, x, y),
            Self::Budget(scenarios) => budget::draw(root, legend, scenarios),
            Self::Weights(scenario, choices) => {
                let subtitle = scenario.subtitle(scenario.focus_budget());
                weights::draw(
                    root,
                    legend,
                    &scenario.model,
                    choices,
                    subtitle,
                    scenario.run.plans.len(),
                )
            }
            Self::Tiles(scenario) => tiles::draw(root, legend, scenario),
            Self::Map(scenario) => map::draw(root, legend, scenario),
            Self::Parallel(scenario) => parallel::draw(root, legend, scenario),
            Self::Mix(scenario) => mix::draw(root, legend, scenario),
            Self::Suppliers(scenario) => suppliers::draw(root, legend, scenario),
            Self::Schedule(scenario) => schedule::draw(root, legend, scenario),
            Self::Outcomes(scenario) => outcomes::draw(root, legend, scenario),
            Self::Load(scenario) => load::draw(root, legend, scenario),
            Self::Investments(scenario) => investments::draw(root, legend, scenario),
            Self::Resources(scenario) => resources::draw(root, legend, scenario),
            Self::Worth(scenario) => {
                let subtitle = scenario.subtitle(scenario.focus_budget());
                worth::draw(
                    root,
                    legend,
                    &scenario.model,
                    scenario.worth(scenario.focus),
                    &subtitle,
                )
            }
            Self::NoPlan(scenario) => no_plan(root, scenario),
        })
    }
}

fn weights_heights(model: &Model) -> [u32; 2] {
    match model.objectives().len() {
        2 => [560; 2],
        _ => [1250, 1120],
    }
}

fn no_plan(root: &Frame, scenario: &ScenarioRun) -> Drawn {
    let plot = root.headings(
        "No row has a plan",
        &scenario.subtitle(scenario.focus_budget()),
    )?;
    let mut first = scenario.focus.rows.iter().take(1);
    first.try_for_each(|row| {
        say(
            &plot,
            &format!("Status: {}", row.status),
            row.reason.as_deref().unwrap_or_default(),
        )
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
    let pareto = pairs.filter(|_| !scenario.is_of_one_plan()).map(|(x, y)| {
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
    // Only a weighted sum has straight borders. A sweep by another method shows its own rows.
    let choices = (scenario
        .found
        .choices
        .get(&scenario.position(scenario.focus)))
    .filter(|_| objectives.len() <= 3 && (!has_triangle || scenario.run.method == "weighted"));
    let weights = choices.map_or(Figure::Tiles(scenario), |choices| {
        Figure::Weights(scenario, choices)
    });
    let others = [
        (
            "budget",
            (scenario.run.manifest.front.is_none() || scenario.cells.len() > 1)
                && budget::has_values(scenario),
            Figure::Budget(std::slice::from_ref(scenario)),
        ),
        ("weights", has_triangle || choices.is_some(), weights),
        ("map", map::has_regions(scenario), Figure::Map(scenario)),
        (
            "parallel",
            objectives.len() >= 3 && !has_triangle && !scenario.is_of_one_plan(),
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
            !scenario.worth(scenario.focus).is_empty(),
            Figure::Worth(scenario),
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
