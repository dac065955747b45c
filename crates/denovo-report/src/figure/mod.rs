//! Which figures a run gets, and what their files are called.

mod budget;
mod changes;
mod mix;
mod parallel;
mod pareto;
mod resources;
mod schedule;
mod sequence;
mod stack;
mod suppliers;
mod triangle;
mod worth;

use std::collections::HashSet;

use denovo_model::Model;
use denovo_run::WorthRow;
use plotters::prelude::DrawingBackend;

use crate::canvas::{Area, Drawn, sheet};
use crate::legend::Legend;
use crate::scene::Scene;

#[derive(Clone, Copy)]
pub(crate) enum Figure<'a> {
    Pareto(&'a Scene<'a>, usize, usize),
    Budget(&'a [Scene<'a>]),
    Triangle(&'a Scene<'a>),
    Parallel(&'a Scene<'a>),
    Mix(&'a Scene<'a>),
    Suppliers(&'a Scene<'a>),
    Schedule(&'a Scene<'a>),
    Resources(&'a Scene<'a>),
    /// With the scene that the rows belong to, if they come from a run.
    Worth(&'a Model, &'a [WorthRow], Option<&'a Scene<'a>>),
    NoPlan(&'a Scene<'a>),
}

impl Figure<'_> {
    pub(crate) fn draw<B: DrawingBackend>(self, root: &Area<B>) -> Drawn<B> {
        match self {
            Self::Pareto(scene, x, y) => pareto::draw(root, scene, x, y),
            Self::Budget(scenes) => budget::draw(root, scenes),
            Self::Triangle(scene) => triangle::draw(root, scene),
            Self::Parallel(scene) => parallel::draw(root, scene),
            Self::Mix(scene) => mix::draw(root, scene),
            Self::Suppliers(scene) => suppliers::draw(root, scene),
            Self::Schedule(scene) => schedule::draw(root, scene),
            Self::Resources(scene) => resources::draw(root, scene),
            Self::Worth(model, rows, scene) => worth::draw(root, model, rows, scene),
            Self::NoPlan(scene) => no_plan(root, scene),
        }?;
        root.present()
    }
}

fn no_plan<B: DrawingBackend>(root: &Area<B>, scene: &Scene) -> Drawn<B> {
    let (plot, _) = sheet(
        root,
        "No row has a plan",
        &scene.subtitle(scene.focus_budget()),
    )?;
    let mut legend = Legend::new(plot);
    scene.focus.rows.iter().take(1).try_for_each(|row| {
        legend.heading(&format!("Status: {}", row.status))?;
        legend.note(row.reason.as_deref().unwrap_or_default())
    })
}

/// Every figure of the run, with a distinct file name.
pub(crate) fn all<'a>(scenes: &'a [Scene<'a>]) -> Vec<(String, Figure<'a>)> {
    let mut figures = Vec::new();
    for scene in scenes {
        let prefix = if scenes.len() > 1 {
            format!("{}-", slug(scene.id))
        } else {
            String::new()
        };
        figures.extend(
            of_scene(scene)
                .into_iter()
                .map(|(name, figure)| (format!("{prefix}{name}"), figure)),
        );
    }
    if scenes.len() > 1 && scenes.iter().any(budget::has_values) {
        figures.push(("scenarios".into(), Figure::Budget(scenes)));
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

fn of_scene<'a>(scene: &'a Scene<'a>) -> Vec<(String, Figure<'a>)> {
    if scene
        .cells
        .iter()
        .flat_map(|cell| &cell.rows)
        .all(|row| row.plan.is_none())
    {
        return vec![("no-plan".into(), Figure::NoPlan(scene))];
    }
    let objectives = scene.model.objectives();
    let pairs = (0..objectives.len()).flat_map(|y| (y + 1..objectives.len()).map(move |x| (x, y)));
    let pareto = pairs.map(|(x, y)| {
        (
            format!(
                "pareto-{}-{}",
                slug(&objectives[y].id),
                slug(&objectives[x].id)
            ),
            Figure::Pareto(scene, x, y),
        )
    });
    let has_triangle =
        objectives.len() == 3 && scene.focus.rows.iter().any(|row| row.weights.is_some());
    let worth = scene.worth(scene.focus);
    let others = [
        (
            "budget",
            scene.run.manifest.front.is_none() && budget::has_values(scene),
            Figure::Budget(std::slice::from_ref(scene)),
        ),
        ("weights", has_triangle, Figure::Triangle(scene)),
        (
            "parallel",
            objectives.len() >= 3 && !has_triangle,
            Figure::Parallel(scene),
        ),
        ("mix", true, Figure::Mix(scene)),
        (
            "suppliers",
            !scene.model.suppliers().is_empty(),
            Figure::Suppliers(scene),
        ),
        (
            "schedule",
            scene.model.period_count() > 1 && !scene.points(scene.focus).is_empty(),
            Figure::Schedule(scene),
        ),
        (
            "resources",
            resources::designed(scene).is_some(),
            Figure::Resources(scene),
        ),
        (
            "worth",
            !worth.is_empty(),
            Figure::Worth(&scene.model, worth, Some(scene)),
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
