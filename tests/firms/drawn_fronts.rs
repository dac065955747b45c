//! The fronts that a report draws, against the list of all plans.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::books::SLACK;
use super::firm::list;
use super::generator::Shape;
use super::trial::Trial;
use crate::enumeration::{for_seeds, seeds};
use crate::support::columns;
use crate::support::oracle::most;

type Spot = [f64; 2];

/// By counting the sides that a ray crosses.
fn is_inside([x, y]: Spot, outline: &[Spot]) -> bool {
    let sides = outline.iter().zip(outline.iter().cycle().skip(1));
    let crossed = sides.filter(|(a, b)| {
        (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
    });
    crossed.count() % 2 == 1
}

/// Checks one budget's front in two objectives. Returns how many plans lie in its shaded region.
fn shaded_plans(
    trial: &Trial,
    stored: &[Value],
    budget: f64,
    axes: [usize; 2],
    front: &Value,
) -> usize {
    let spots = |values: &Value| -> Vec<Spot> {
        let gain =
            |spot: &Value, k: usize| trial.firm.objectives[axes[k]].0 * spot[k].as_f64().unwrap();
        list(values)
            .iter()
            .map(|spot| [0, 1].map(|k| gain(spot, k)))
            .collect()
    };
    let (points, mut open) = (spots(&front["points"]), spots(&front["bound"]));
    // The bound runs from one edge of the figure to the other.
    open.extend(
        open.first()
            .zip(open.last())
            .map(|(first, last)| [last[0], first[1]]),
    );
    let is_reached = |spot: &Spot| {
        points
            .iter()
            .any(|point| (0..2).all(|k| point[k] >= spot[k] - SLACK))
    };
    let plans: Vec<Spot> = trial
        .within(budget)
        .map(|plan| axes.map(|k| plan.gains[k]))
        .collect();
    for point in &points {
        assert!(
            plans
                .iter()
                .any(|plan| (0..2).all(|k| (plan[k] - point[k]).abs() < 1e-4)),
            "{point:?} is no plan"
        );
    }
    for row in stored
        .iter()
        .filter(|row| row["spend"].as_f64().is_some_and(|bill| bill <= budget))
    {
        let gains = trial.gains(&columns(row, "objective_"));
        assert!(
            is_reached(&axes.map(|k| gains[k])),
            "{row} is left out at {budget}"
        );
    }
    let [lowest, best] = [(-1.0, &open), (1.0, &plans)]
        .map(|(sign, all)| [0, 1].map(|k| sign * most(all.iter().map(|spot| sign * spot[k]))));
    assert!(
        open.iter()
            .all(|spot| (0..2).all(|k| spot[k] <= best[k] + SLACK))
    );
    let others: Vec<_> = plans.iter().filter(|plan| !is_reached(plan)).collect();
    for plan in &others {
        // The region ends where the figure does, and a plan may lie on its very edge.
        let near = [0, 1].map(|k| (plan[k] - 1e-5).max(lowest[k] + 1e-5));
        assert!(
            is_inside(near, &open),
            "{plan:?} is outside {front} at {budget}"
        );
    }
    others.len()
}

#[test]
fn every_plan_is_behind_the_line_or_in_the_shade() {
    let shaded = for_seeds(seeds(40), |seed| {
        let shape = Shape {
            periods: [0, 2][seed as usize % 2],
            is_packed: true,
            is_plant: seed % 3 == 0,
        };
        let trial = Trial::new(seed + 6_000_000, shape, true);
        let dearest = most(trial.plans.iter().map(|plan| plan.bill))
            .ceil()
            .max(4.0);
        let (command, flags) = [
            ("sweep", "--weight-steps 4"),
            ("sweep", "--weight-steps 3 --scale none"),
            ("sweep", "--weight-steps 2 --method chebyshev"),
            ("front", "--max-points 3"),
            ("front", "--all"),
        ][seed as usize % 5];
        trial.run(
            command,
            &format!(
                "{flags} --budgets {},{},{dearest} --out run",
                dearest / 4.0,
                dearest / 2.0
            ),
        );
        let page = denovo_report::page(&denovo_run::Run::open(&trial.desk.path("run")).unwrap());
        trial.desk.write("run/report.html", page.unwrap());
        let (page, stored, mut shaded) = (
            trial.desk.page_data("run"),
            trial.desk.rows("run", "results"),
            0,
        );
        let mut earlier = HashMap::<&String, Vec<Value>>::new();
        for cell in list(&page["scenarios"][0]["cells"]) {
            for (pair, front) in cell["fronts"].as_object().unwrap() {
                let points = earlier.entry(pair).or_default();
                let [first, last] =
                    [0, 1].map(|end| front["shared"][end].as_u64().unwrap() as usize);
                *points = [
                    &points[..first],
                    list(&front["points"]),
                    &points[points.len() - last..],
                ]
                .concat();
                let front = &json!({"points": points, "bound": front["bound"]});
                let axes = [0, 2].map(|at| usize::from(pair.as_bytes()[at] - b'0'));
                shaded += shaded_plans(
                    &trial,
                    &stored,
                    cell["budget"].as_f64().unwrap(),
                    axes,
                    front,
                );
            }
        }
        assert!(flags != "--all" || shaded == 0);
        shaded
    });
    assert!(
        shaded.iter().sum::<usize>() > shaded.len() / 4,
        "{shaded:?}"
    );
}
