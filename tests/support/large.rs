//! What is asked of a model with enough switches for the search of large programs, whose optimum is known.

use std::collections::HashSet;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use denovo_milp::{Progress, Query, Settings, Solve, Solver};
use denovo_model::{Linear, Model, Status};
use serde_json::Value;

use super::oracle::most;
use super::{Desk, assert_close};

/// From this many on, a program takes that path.
const MANY_SWITCHES: usize = 80;

/// A budget that binds, and the best profit within it, of parts that share nothing else. Each part lists the bill and
/// the profit of all its plans.
pub(crate) fn best_within_a_budget(parts: impl Iterator<Item = Vec<(f64, f64)>>) -> (f64, f64) {
    let rising = |mut points: Vec<(f64, f64)>| {
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points.dedup_by(|later, kept| later.1 <= kept.1 + 1e-9);
        points
    };
    let points = parts.map(rising).fold(vec![(0.0, 0.0)], |so_far, own| {
        let sums = so_far
            .iter()
            .flat_map(|a| own.iter().map(move |b| (a.0 + b.0, a.1 + b.1)));
        rising(sums.collect())
    });
    // No bill has so many decimals, so none ties with it.
    let budget = points[points.len() / 2].0.round() + 0.0005;
    let affordable = points.iter().filter(|point| point.0 <= budget);
    (budget, most(affordable.map(|point| point.1)))
}

/// The model's one objective is proven to be `best`, which lies within each stated gap.
pub(crate) fn assert_gaps_hold(model: &Value, best: f64) {
    let desk = Desk::new();
    desk.write("model.json", model.to_string());
    let program = desk.text("export model.json --format lp");
    let is_switch = |word: &&str| {
        ["choose", "any"]
            .iter()
            .any(|start| word.starts_with(start))
    };
    let switches: HashSet<_> = program.split_whitespace().filter(is_switch).collect();
    assert!(
        switches.len() >= MANY_SWITCHES,
        "only {} switches",
        switches.len()
    );

    let solve = |gap: f64| desk.json(&format!("solve model.json --gap {gap}"));
    let value = |plan: &Value| super::numbers(&plan["objectives"])[0];
    for allowed in [0.05, 0.003] {
        let plan = solve(allowed);
        let (profit, gap) = (value(&plan), plan["gap"].as_f64().unwrap());
        assert!(gap <= allowed, "a gap of {gap}");
        assert!(
            (profit - 1e-6..=profit + gap * profit.abs() + 1e-6).contains(&best),
            "{best} is not within {gap} of {profit}"
        );
    }
    let proven = solve(0.0);
    assert_eq!(proven["status"], "optimal");
    assert_close(&[value(&proven)], &[best], 1e-6);
}

/// The pegged relaxation has no bound below `best`, whether it is barely begun or solved, and however its futures are
/// grouped. Says whether it comes near.
#[track_caller]
pub(crate) fn assert_pegged_bound_holds(model: &Model, query: &Query, best: f64) -> bool {
    let bounds = [(40, 1), (1200, 2), (1200, 6)]
        .map(|(steps, group)| denovo_milp::pegged_bound(model, query, steps, group).unwrap());
    assert!(
        bounds.iter().all(|&bound| bound >= best - 1e-9),
        "{bounds:?} lie below {best} for {query:?}"
    );
    bounds[2] <= best + 0.05 * best.abs().max(1.0)
}

/// A search that is interrupted at its first bound, or a later one, has stated none below `best`.
pub(crate) fn assert_bounds_hold(model: &Value, best: f64) {
    let model = Model::new(serde_json::from_value(model.clone()).unwrap()).unwrap();
    let query = Query::new(model.objectives()[0].gain.clone(), model.spec().budget);
    for last in [1, 3, 10, usize::MAX] {
        let (mut settings, bounds) = (Settings::default(), Arc::new(Mutex::new(Vec::new())));
        let (interrupt, seen) = (Arc::clone(&settings.interrupt), Arc::clone(&bounds));
        settings.on_progress = Some(Arc::new(move |progress: Progress| {
            let mut seen = seen.lock().unwrap();
            seen.extend(progress.bound.filter(|_| progress.objective.is_some()));
            interrupt.store(seen.len() >= last, Ordering::Relaxed);
        }));
        let outcome = Solver::new(settings).solve(&model, &query);
        let mut bounds = bounds.lock().unwrap();
        match last {
            1 => assert!(
                outcome.is_cut_short && outcome.bound.is_some(),
                "{outcome:?}"
            ),
            usize::MAX => assert_eq!(outcome.status, Status::Optimal),
            _ => {}
        }
        bounds.extend(outcome.bound);
        let least = bounds.iter().copied().reduce(f64::min).unwrap();
        assert!(least >= best - 1e-4, "a bound of {least} lies below {best}");
    }
}

/// Under a time limit a solver hands cuts and a basis from each search to the next. None may cost the optimum, whether
/// it comes from the same query, another score or another budget.
pub(crate) fn assert_memory_holds(model: &Value, best: f64) {
    let model = Model::new(serde_json::from_value(model.clone()).unwrap()).unwrap();
    let (profit, budget) = (&model.objectives()[0].gain, model.spec().budget.unwrap());
    let mut settings = Settings::default();
    settings.deadline = Some(Instant::now() + Duration::from_secs(3600));
    let solver = Solver::new(settings);
    let ask = |score: &Linear, budget: f64, gap: f64| {
        let mut query = Query::new(score.clone(), Some(budget));
        query.gap = Some(gap);
        solver.solve(&model, &query)
    };
    let thrifty = Linear::combine([(1.0, profit), (-0.5, &model.system().spend())]);
    for gap in [0.05, 0.01, 0.002] {
        ask(profit, 0.8 * budget, gap);
        ask(&thrifty, budget, gap);
        let outcome = ask(profit, budget, gap);
        let range = outcome.plan.unwrap().values[0] - 1e-6..=outcome.bound.unwrap() + 1e-6;
        assert!(range.contains(&best), "{best} is not within {range:?}");
    }
    let proven = ask(profit, budget, 0.0);
    assert_eq!(proven.status, Status::Optimal);
    assert_close(&proven.plan.unwrap().values, &[best], 1e-6);
}
