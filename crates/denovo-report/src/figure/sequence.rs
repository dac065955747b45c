//! The plans that a figure sets side by side: those along the front, or the one of each budget.

use denovo_model::Plan;

use crate::canvas::{Area, Drawn, brief};
use crate::frame::Frame;
use crate::legend::Legend;
use crate::scenario::ScenarioRun;

const MOST_PLANS: usize = 50;

pub(super) struct Sequence<'a> {
    pub(super) plans: Vec<&'a Plan>,
    /// Each plan's budget, or its value in the first objective.
    pub(super) labels: Vec<String>,
    pub(super) axis_name: String,
    pub(super) shows_means: bool,
    is_by_budget: bool,
    /// How many there were to choose from.
    total: usize,
}

impl<'a> Sequence<'a> {
    pub(super) fn new(scenario: &ScenarioRun<'a>) -> Self {
        let is_by_budget = scenario.cells.len() > 1
            && scenario
                .cells
                .iter()
                .all(|cell| scenario.points(cell).len() <= 1);
        let (all, axis_name): (Vec<(f64, &Plan)>, _) = if is_by_budget {
            let cells = scenario.cells.iter();
            let all =
                cells.filter_map(|cell| Some((cell.budget?, scenario.points(cell).first()?.plan)));
            (all.collect(), scenario.in_currency("Budget"))
        } else {
            let points = scenario.points(scenario.focus).into_iter();
            let all = points.map(|point| (point.plan.values[0], point.plan));
            (
                all.collect(),
                format!("Plans, by {}", scenario.objective_name(0)),
            )
        };
        let count = all.len().min(MOST_PLANS);
        let kept = (0..count).map(|at| all[at * (all.len() - 1) / (count - 1).max(1)]);
        let (labels, plans) = kept.map(|(label, plan)| (brief(label), plan)).unzip();
        Self {
            plans,
            labels,
            axis_name,
            shows_means: !scenario.model.futures().is_empty(),
            is_by_budget,
            total: all.len(),
        }
    }

    /// Paints the headings. The title is `subject` and then what the plans are.
    pub(super) fn headings(
        &self,
        root: &Frame,
        scenario: &ScenarioRun,
        subject: &str,
    ) -> Drawn<Area> {
        let (which, budget) = match self.is_by_budget {
            _ if scenario.is_of_one_plan() => ("in the plan", scenario.focus_budget()),
            true => ("at each budget", None),
            false => ("along the front", scenario.focus_budget()),
        };
        let means = self
            .shows_means
            .then(|| "means over the futures".to_owned());
        let subtitle = scenario.subtitle(budget.into_iter().chain(means));
        root.headings(&format!("{subject} {which}"), &subtitle)
    }

    /// Says so if not every plan is shown.
    pub(super) fn explain(&self, legend: &mut Legend) {
        if self.plans.len() < self.total {
            let total = brief(self.total as f64);
            legend.note(&format!(
                "{} of {total} plans, evenly by rank.",
                self.plans.len()
            ));
        }
    }
}
