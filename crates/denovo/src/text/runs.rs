//! The texts of the commands that write a run folder.

use std::collections::HashSet;
use std::path::Path;

use denovo_criteria::Method;
use denovo_model::format::number;
use denovo_model::{BASE_SCENARIO, Objective, Status};
use denovo_run::{Proof, Row, Run};

use super::layout::{Text, count, percent, quoted};
use super::plan::objective_label;
use crate::commands::front::FrontAnswer;
use crate::commands::sweep::{GridSize, SweepAnswer};

pub(super) fn front(front: &FrontAnswer) -> Text {
    let (model, run) = (&front.model, &front.run);
    let mut text = match run.cells.len() {
        1 => Text::about(model, front.budget),
        fronts => Text::titled(model, &format!("in {fronts} fronts")),
    };
    let note = front.reason.as_deref().unwrap_or_default();
    if run.plans.is_empty() {
        text.line(format!("No plan ({}): {note}.", front.status));
        return text;
    }
    let points = count(front.points, if front.corners { "corner" } else { "point" });
    let verdict = if front.complete {
        if run.cells.len() > 1 {
            "Every front is complete"
        } else {
            "The front is complete"
        }
        .into()
    } else {
        format!("Not complete ({note})")
    };
    text.line(format!(
        "{verdict}: {points} from {}.",
        count(run.manifest.solves, "solve")
    ));
    text.whether_checked(front.checked);
    if front.corners {
        text.line("The front is continuous: it also holds the edges and faces between neighbouring corners.");
    }
    if let Some(gap) = front.largest_gap.filter(|&gap| gap > 0.0) {
        text.line(format!(
            "No plan beats its nearest point by more than {} of an objective's range.",
            percent(gap)
        ));
    }
    if let Some(volume) = front.hypervolume.filter(|_| front.points > 1) {
        text.line(format!(
            "Hypervolume: {} of the box from just past the worst values to the ideal.",
            number(volume)
        ));
    }
    if run.cells.len() > 1 {
        each_front(&mut text, front);
    }
    let ranges = model
        .objectives()
        .iter()
        .zip(front.resolution.values())
        .enumerate()
        .map(|(k, (objective, &resolution))| {
            let gains = run.plans.iter().map(|plan| objective.sign * plan.values[k]);
            let ends = [f64::max, f64::min]
                .map(|pick| objective.sign * gains.clone().reduce(pick).unwrap_or_default());
            vec![
                objective_label(objective),
                objective.format(ends[0]),
                objective.format(ends[1]),
                number(resolution),
            ]
        });
    text.heading("Objectives");
    text.table(&["objective", "best", "worst", "resolution"], 1, ranges);
    next_step(&mut text, run, &front.out);
    text
}

fn each_front(text: &mut Text, front: &FrontAnswer) {
    let goals = front.model.objectives();
    let best: Vec<_> = goals
        .iter()
        .map(|goal| format!("best {}", goal.id))
        .collect();
    let header: Vec<_> = ["scenario", "budget", "points"]
        .into_iter()
        .chain(best.iter().map(String::as_str))
        .collect();
    let rows = front.run.cells.iter().map(|cell| {
        let points = match cell.rows.first().filter(|row| row.plan.is_none()) {
            Some(none) => none.status.to_string(),
            None => number(cell.rows.len() as f64),
        };
        let first = [
            cell.scenario.clone(),
            cell.budget.map(number).unwrap_or_default(),
            points,
        ];
        first
            .into_iter()
            .chain(
                goals
                    .iter()
                    .zip(&cell.ideal)
                    .map(|(goal, &best)| goal.format(best)),
            )
            .collect()
    });
    text.heading("Each front");
    text.table(&header, 1, rows);
}

pub(super) fn sweep(sweep: &SweepAnswer) -> Text {
    let (run, solves) = (&sweep.run, sweep.solves);
    let rows = || run.cells.iter().flat_map(|cell| &cell.rows);
    let is_reused = |row: &&Row| {
        row.status == Status::Optimal && row.proof.is_some_and(|proof| proof != Proof::Solved)
    };
    let reused = rows().filter(is_reused).count();
    let mut text = Text::default();
    text.assume(&sweep.assumptions);
    let (all_rows, plans) = (
        count(run.row_count(), "row"),
        count(run.plans.len(), "distinct plan"),
    );
    text.line(format!(
        "{all_rows} and {plans}, from {}.",
        count(run.manifest.solves, "solve")
    ));
    if solves < run.manifest.solves {
        text.line(format!(
            "{} came from earlier work.",
            count(run.manifest.solves - solves, "solve")
        ));
    }
    for (&status, &many) in &sweep.statuses {
        let example =
            rows().find(|row| row.status.name() == status && row.status != Status::Optimal);
        let why = example
            .and_then(|row| row.reason.as_deref())
            .map(|reason| format!(": {reason}"));
        let by_proof = format!(
            ", {} of them by proof from other rows",
            number(reused as f64)
        );
        let remark = why.or((status == Status::Optimal.name() && reused > 0).then_some(by_proof));
        text.line(format!(
            " {} {status}{}",
            count(many, "row"),
            remark.unwrap_or_default()
        ));
    }
    text.line(match sweep.checked {
        0 => "No row has a proof that was checked apart from the solver.".into(),
        all if all == sweep.rows => "Every row's proof was checked apart from the solver.".into(),
        some => format!(
            "The proofs of {} were checked apart from the solver.",
            count(some, "row")
        ),
    });
    let unproven = || rows().filter(|row| row.status == Status::Feasible);
    let largest_gap = unproven()
        .filter_map(|row| row.gap)
        .reduce(f64::max)
        .filter(|&gap| gap > 0.0);
    match (
        largest_gap,
        unproven().filter(|row| row.gap.is_none()).count(),
    ) {
        (None, _) => {}
        (Some(gap), 0) => text.line(format!("The largest gap is {}.", percent(gap))),
        (Some(gap), unknown) => text.line(format!(
            "The gap is not known in {}, and at most {} in the others.",
            count(unknown, "row"),
            percent(gap)
        )),
    }
    let most_plans = run.cells.iter().map(|cell| {
        cell.rows
            .iter()
            .filter_map(|row| row.plan)
            .collect::<HashSet<_>>()
            .len()
    });
    let (most_plans, weights) = (
        most_plans.max().unwrap_or(0),
        run.row_count() / run.cells.len().max(1),
    );
    if run.method == Method::Weighted.name() && most_plans > 1 && weights > 10 * most_plans {
        text.line(format!(
            "Weighted sums reach only extreme plans, here at most {most_plans} per budget. \
            For the balanced ones between them, use --method chebyshev or `denovo front`."
        ));
    }
    what_ifs(&mut text, run);
    next_step(&mut text, run, &sweep.out);
    text
}

/// The best that the rows of each scenario reach, at the model's own budget or else the largest.
fn what_ifs(text: &mut Text, run: &Run) {
    let (spec, Some(last)) = (&run.manifest.model, run.cells.last()) else {
        return;
    };
    let budget = run
        .cells
        .iter()
        .find(|cell| cell.budget == spec.budget)
        .unwrap_or(last)
        .budget;
    let cells: Vec<_> = run
        .cells
        .iter()
        .filter(|cell| cell.budget == budget)
        .collect();
    let Some(model) = (cells.len() > 1)
        .then(|| run.model(BASE_SCENARIO).ok())
        .flatten()
    else {
        return;
    };
    let at = budget.map_or(String::new(), |budget| {
        format!(", at a budget of {}", model.money(budget))
    });
    text.heading(format!("The best of each objective in each scenario{at}"));
    let labels: Vec<_> = model.objectives().iter().map(objective_label).collect();
    let header: Vec<_> = ["scenario"]
        .into_iter()
        .chain(labels.iter().map(String::as_str))
        .collect();
    let rows = cells.iter().map(|cell| {
        let best = |(k, objective): (usize, &Objective)| {
            let values = cell
                .rows
                .iter()
                .filter_map(|row| Some(run.plans[row.plan?].values[k]));
            let gains = values
                .chain(cell.ideal.get(k).copied())
                .map(|value| objective.sign * value);
            gains.reduce(f64::max).map_or("no plan".into(), |gain| {
                objective.format(objective.sign * gain)
            })
        };
        [cell.scenario.clone()]
            .into_iter()
            .chain(model.objectives().iter().enumerate().map(best))
            .collect()
    });
    text.table(&header, 1, rows);
    let what_ifs = cells.iter().filter(|cell| cell.scenario != BASE_SCENARIO);
    text.list(what_ifs.map(|cell| {
        let changes = Some(spec.changes_of(&cell.scenario)).filter(|changes| !changes.is_empty());
        format!(
            "{} has {}.",
            cell.scenario,
            changes.unwrap_or("no changes".into())
        )
    }));
}

pub(super) fn size(size: &GridSize) -> Text {
    let sizes = [
        count(size.scenarios, "scenario"),
        count(size.budgets, "budget"),
        count(size.weights, "weight vector"),
    ];
    let share = if size.is_share { "a share of " } else { "" };
    let mut text = Text::default();
    text.line(format!(
        "{}: {share}{}.",
        count(size.rows, "row"),
        sizes.join(" x ")
    ));
    text
}

fn next_step(text: &mut Text, run: &Run, out: &Path) {
    let step = match (run.manifest.finished, run.manifest.shard) {
        (false, _) => "It is not finished: run the same command again to go on.".into(),
        (true, Some(_)) => "Next: join it to the other shards with `denovo merge`.".into(),
        (true, None) => format!("Next: denovo report {}", quoted(out)),
    };
    text.line(format!("\nThe run is in {}. {step}", out.display()));
}
