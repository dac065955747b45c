//! `denovo ideal`

use denovo_criteria::{Payoff, Study};
use denovo_model::format::money;
use denovo_model::{Model, Status};
use serde_json::{Value, json};

use crate::answer::Answer;
use crate::json::{by_objective, outcome};
use crate::plan_text::objective_label;
use crate::solving::no_plan;
use crate::text::Text;

pub(super) fn run(study: &Study) -> Answer {
    let (model, objectives) = (study.model(), study.model().objectives());
    let payoff = match study.payoff() {
        Ok(payoff) => payoff,
        Err(none) => return no_plan(study, &none),
    };
    let row = |label: String, values: &[f64], bill: String| -> Vec<String> {
        let values = objectives
            .iter()
            .zip(values)
            .map(|(objective, &value)| objective.format(value));
        [label].into_iter().chain(values).chain([bill]).collect()
    };
    let best = objectives.iter().zip(payoff.plans());
    let rows = best.map(|(objective, plan)| {
        row(
            format!("best {}", objective.id),
            &plan.values,
            money(plan.spend),
        )
    });
    let nadir = if objectives.len() > 2 {
        "nadir (estimate)"
    } else {
        "nadir"
    };
    let bounds = [
        row("ideal".into(), &payoff.ideal, String::new()),
        row(nadir.into(), &payoff.nadir, String::new()),
    ];
    let labels: Vec<_> = objectives.iter().map(objective_label).collect();
    let header: Vec<_> = ["plan"]
        .into_iter()
        .chain(labels.iter().map(String::as_str))
        .chain(["bill"])
        .collect();

    let mut text = Text::about(model, study.budget());
    caveats(&mut text, model, &payoff, "");
    text.heading("Payoff table");
    text.table(&header, 1, rows.chain(bounds));
    let plans = objectives
        .iter()
        .zip(&payoff.rows)
        .map(|(objective, row)| (&objective.id, outcome(model, row)));
    let json = json!({
        "status": status(payoff.is_proven()),
        "ideal": by_objective(model, &payoff.ideal),
        "nadir": by_objective(model, &payoff.nadir),
        "payoff": plans.collect::<Value>(),
    });
    Answer::new(json, text)
}

/// The status of an answer made of several plans.
pub(super) fn status(is_proven: bool) -> Status {
    if is_proven {
        Status::Optimal
    } else {
        Status::Feasible
    }
}

/// A line for each row of the table that is not proven. `side` says whose table it is.
pub(super) fn caveats(text: &mut Text, model: &Model, payoff: &Payoff, side: &str) {
    for (objective, row) in model.objectives().iter().zip(&payoff.rows) {
        text.caveat(&format!("The best {}{side}", objective.id), row);
    }
}
