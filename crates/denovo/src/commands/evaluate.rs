//! `denovo evaluate`

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use denovo_criteria::Study;
use denovo_model::format::number;
use denovo_model::{Model, Plan, Status};
use serde_json::{Value, json};

use crate::answer::{Answer, Reply};
use crate::args::Case;
use crate::text::{Text, count, reason};

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    pub(super) case: Case,
    /// A CSV file or workbook with the columns product and quantity
    plan: PathBuf,
}

pub(super) fn run(arguments: &Arguments, study: &Study) -> Reply {
    let (model, options) = (study.model(), arguments.case.problem.source.options());
    let own = Arc::new(model.price(denovo_input::read_plan(&arguments.plan, model, &options)?));
    let mut broken = model.usage(&own, study.budget());
    broken.retain(|usage| usage.is_broken);
    let search = study.improve(&own);
    let better = search
        .plan
        .as_deref()
        .filter(|found| !broken.is_empty() || gains_on(model, found, &own));
    let is_settled = matches!(search.status, Status::Optimal | Status::Infeasible);

    let mut text = Text::about(model, study.budget());
    match broken.len() {
        0 => text.line("Your plan keeps every limit."),
        many => text.line(format!("Your plan breaks {}:", count(many, "limit"))),
    }
    for usage in &broken {
        let (value, bound) = (number(usage.value), number(usage.bound));
        text.line(format!(
            " {}: the plan comes to {value}, against {bound}",
            model.describe(usage.limit)
        ));
    }
    text.line(match better {
        Some(found) if gains_on(model, found, &own) => {
            "The plan beside it is no worse in any objective, and better in one or more.".into()
        }
        Some(_) => {
            "The plan beside it keeps every limit, and is as good in every objective.".into()
        }
        None if !is_settled => format!(
            "No better plan was found, but there may be one: {}.",
            reason(&search)
        ),
        None if broken.is_empty() => {
            "No plan is better in one objective without being worse in another.".into()
        }
        None => "No plan that keeps every limit is as good in every objective.".into(),
    });
    if better.is_some() {
        text.caveat("That plan", &search);
    }
    let plans: Vec<_> = [("yours", &*own)]
        .into_iter()
        .chain(better.map(|plan| ("proposed", plan)))
        .collect();
    text.side_by_side(model, None, &plans);

    let status = if broken.is_empty() {
        Status::Feasible
    } else {
        Status::Infeasible
    };
    let broken = broken
        .iter()
        .map(|usage| json!({"limit": model.describe(usage.limit), "value": usage.value, "bound": usage.bound}));
    let json = json!({
        "plan": crate::json::plan(model, &own, status, None),
        "broken": broken.collect::<Value>(),
        "better": better.map(|_| crate::json::outcome(model, &search)),
        "status": search.status,
        "reason": (!is_settled).then(|| reason(&search)),
    });
    Ok(Answer::new(json, text))
}

fn gains_on(model: &Model, found: &Plan, own: &Plan) -> bool {
    let mut objectives = model.objectives().iter().enumerate();
    objectives.any(|(k, goal)| {
        goal.sign * (found.values[k] - own.values[k]) > model.tolerance(&goal.gain, own)
    })
}
