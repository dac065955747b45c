//! `denovo solve`

use std::path::PathBuf;

use clap::Args;
use denovo_criteria::{Loss, Method, Study};
use serde_json::json;

use crate::answer::{Answer, Exit, Refusal, Reply};
use crate::args::Case;
use crate::choice::{Choice, MethodName, weights};
use crate::plan_text::{binding, missed_discounts};
use crate::solving::no_plan;
use crate::text::{Text, complain};

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    pub(super) case: Case,
    /// Also write the plan and the purchase list to this .xlsx or .csv file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Optimise this objective, and break ties by the others [default: the first]
    #[arg(long, help_heading = "Method", value_name = "ID")]
    #[arg(conflicts_with_all = ["weights", "method", "order", "targets"])]
    objective: Option<String>,
    /// Weigh the objectives, such as profit=0.7,units=0.3; one left out has weight 0 [default: equal]
    #[arg(long, help_heading = "Method", value_name = "A=W,B=W")]
    weights: Option<String>,
    #[command(flatten)]
    choice: Choice,
}

pub(super) fn run(arguments: &Arguments, study: &Study) -> Reply {
    let model = study.model();
    let method = method(arguments, study)?;
    let weights = weights(arguments.weights.as_deref(), model)?;
    if let Some(out) = &arguments.out {
        if out.canonicalize().is_ok_and(|out| {
            arguments
                .case
                .problem
                .source
                .model
                .canonicalize()
                .is_ok_and(|model| model == out)
        }) {
            return Err(Refusal::usage(
                "--out names the model itself; choose another file",
            ));
        }
        denovo_input::check_plan_path(out)?;
    }
    let outcome = study.solve(
        &method,
        &weights,
        arguments.choice.scale.map(Into::into).unwrap_or_default(),
    );
    let Some(plan) = &outcome.plan else {
        return Ok(no_plan(study, &outcome));
    };

    let mut text = Text::about(model, study.budget());
    text.line(format!(
        "Status: {} ({})",
        outcome.status,
        aim(&method, study)
    ));
    text.caveat("This plan", &outcome);
    text.plan(study, plan);
    let mut json = crate::json::outcome(model, &outcome);
    json["budget"] = json!(study.budget());
    json["binding"] = binding(study, plan)
        .into_iter()
        .map(|limit| model.describe(limit))
        .collect();
    json["cheaper_with_surplus"] = (missed_discounts(model, plan).into_iter())
        .map(|(material, cheaper, saving)| {
            (
                &material.id,
                json!({"bought": cheaper.bought, "saving": saving}),
            )
        })
        .collect();

    // A plan that cannot be saved is still shown.
    let mut exit = Exit::Answer;
    if let Some(out) = &arguments.out {
        match denovo_input::write_plan(out, model, plan, outcome.status).map_err(Refusal::from) {
            Ok(()) => text.line(format!("\nWrote {}.", out.display())),
            Err(refusal) => {
                complain(&refusal.message);
                exit = refusal.exit;
            }
        }
    }
    Ok(Answer {
        exit,
        ..Answer::new(json, text)
    })
}

fn method(arguments: &Arguments, study: &Study) -> Result<Method, Refusal> {
    let Arguments {
        objective,
        weights,
        choice,
        ..
    } = arguments;
    let default = if weights.is_some() {
        MethodName::Weighted
    } else {
        MethodName::Lexicographic
    };
    let method = match objective {
        Some(id) => Method::Lexicographic(vec![(
            study.model().objective_index(id)?,
            Loss::Amount(0.0),
        )]),
        None => choice.method(study.model(), default)?,
    };
    if weights.is_some() && !method.takes_weights() {
        return Err(Refusal::usage(format!(
            "the {} method takes no --weights; leave them out",
            method.name()
        )));
    }
    Ok(method)
}

fn aim(method: &Method, study: &Study) -> String {
    let best = |k: usize| format!("best {}", study.model().objectives()[k].id);
    match method {
        Method::Lexicographic(order) if order.is_empty() => best(0),
        Method::Lexicographic(order) if order[..] == [(order[0].0, Loss::Amount(0.0))] => {
            best(order[0].0)
        }
        _ => format!("{} method", method.name()),
    }
}
