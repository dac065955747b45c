//! `denovo front`

use std::time::Instant;

use clap::Args;
use denovo_criteria::Extent;
use denovo_model::Status;
use denovo_model::format::number;
use denovo_sweep::FrontRun;
use serde_json::json;

use super::sweep::next_step;
use crate::answer::{Answer, Reply};
use crate::args::{Case, Destination};
use crate::json::by_objective;
use crate::plan_text::objective_label;
use crate::text::{Text, count, percent};

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    case: Case,
    #[command(flatten)]
    destination: Destination,
    /// Find every point of an integer model; a real workshop can have millions
    #[arg(long)]
    all: bool,
    /// Stop at this many points, largest gap first [default: 200]
    #[arg(long, value_name = "N", conflicts_with = "all", value_parser = clap::value_parser!(u32).range(1..))]
    max_points: Option<u32>,
}

pub(super) fn run(arguments: &Arguments, started: Instant) -> Reply {
    let Arguments {
        case, destination, ..
    } = arguments;
    let model = case.problem.load()?;
    let mut request = FrontRun::new(&model);
    (request.scenario, request.budget) = (
        case.situation.scenario.clone(),
        case.situation.budget.or(request.budget),
    );
    request.extent = match arguments.max_points {
        Some(most) => Extent::AtMost(most as usize),
        None if arguments.all => Extent::All,
        None => Extent::Sample,
    };
    let out = case
        .problem
        .source
        .run_folder(destination.out.as_ref(), "front");
    let done = case.effort.job(started, (destination, &out), None, |job| {
        request.run(&model, job)
    })?;

    let (run, front) = (
        &done.run,
        done.run.manifest.front.clone().unwrap_or_default(),
    );
    let rows = || run.cells.iter().flat_map(|cell| &cell.rows);
    let status = rows()
        .map(|row| row.status)
        .find(|&status| status != Status::Optimal)
        .unwrap_or(Status::Optimal);
    let json = json!({
        "points": run.plans.len(),
        "complete": front.complete,
        "solves": done.solves,
        "status": if status == Status::Optimal && !run.manifest.finished { Status::Feasible } else { status },
        "reason": front.note,
        "finished": run.manifest.finished,
        "corners": front.corners,
        "resolution": by_objective(&model, &front.resolution),
        "largest_gap": front.largest_gap,
        "hypervolume": front.hypervolume,
        "out": out.to_string_lossy(),
    });
    let mut text = Text::about(&model, request.budget);
    let note = front.note.as_deref().unwrap_or_default();
    if run.plans.is_empty() {
        text.line(format!("No plan ({status}): {note}."));
        return Ok(Answer {
            exit: status.into(),
            ..Answer::new(json, text)
        });
    }
    let points = count(
        run.plans.len(),
        if front.corners { "corner" } else { "point" },
    );
    let verdict = if front.complete {
        "The front is complete".into()
    } else {
        format!("Not complete ({note})")
    };
    text.line(format!(
        "{verdict}: {points} from {}.",
        count(run.manifest.solves, "solve")
    ));
    if front.corners {
        text.line("The front is continuous: it also holds the edges and faces between neighbouring corners.");
    }
    if let Some(gap) = front.largest_gap.filter(|&gap| gap > 0.0) {
        text.line(format!(
            "No plan beats its nearest point by more than {} of an objective's range.",
            percent(gap)
        ));
    }
    if let Some(volume) = front.hypervolume {
        text.line(format!(
            "Hypervolume: {} of the box from just past the worst values to the ideal.",
            number(volume)
        ));
    }
    let ranges = model
        .objectives()
        .iter()
        .zip(&front.resolution)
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
    next_step(&mut text, run, &out);
    Ok(Answer::new(json, text))
}
