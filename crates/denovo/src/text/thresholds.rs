//! The text of `denovo thresholds`.

use denovo_criteria::{Estimate, Step};
use denovo_model::format::{capitalised, up_to_a_cent};
use denovo_model::{Model, Status};

use super::layout::{Text, between};
use crate::commands::thresholds::ThresholdsAnswer;
use crate::designs::feature_name;

pub(super) fn describe(model: &Model, answer: &ThresholdsAnswer) -> Text {
    let (mut text, found) = (Text::titled(model, "at any budget"), &answer.found);
    text.line(format!(
        "The least budget with a plan is {}.",
        budget(model, found.least_budget)
    ));
    for (goal, &enough) in model.objectives().iter().zip(&found.enough) {
        text.line(match enough.is_proven_none() {
            true => format!(
                "No budget is enough for {}, which has no best value.",
                goal.id
            ),
            false => format!(
                "The budget that is enough for the best {} is {}.",
                goal.id,
                budget(model, enough)
            ),
        });
    }
    if answer.status != Status::Optimal {
        text.line("Not every figure is proven. Each that is open is given as an interval.");
    }
    text.heading(format!(
        "What pays in {}, and from which budget",
        answer.objective
    ));
    if found.steps.is_empty() {
        text.line(" The model has no discount, no supplier, and no resource to acquire.");
    }
    text.list(found.steps.iter().map(|step| sentence(model, answer, step)));
    if let Some(most) = answer.searched_up_to {
        text.line(format!(
            " Budgets above {} were not looked at; --budgets LOW:HIGH changes that.",
            model.money(most)
        ));
    }
    text
}

fn budget(model: &Model, least: Estimate) -> String {
    let bound = least.bound.map(|bound| (100.0 * bound).floor() / 100.0);
    let ends = [
        if least.is_proven { least.found } else { bound },
        least.found,
    ];
    between(ends, &|sum| model.money(up_to_a_cent(sum)))
}

fn sentence(model: &Model, answer: &ThresholdsAnswer, step: &Step) -> String {
    let subject = capitalised(&feature_name(model, step.feature));
    let [reach, pays] = [step.within_reach, step.pays_from].map(|least| budget(model, least));
    let limited = if answer.searched_up_to.is_some() {
        " in the budgets looked at"
    } else {
        ""
    };
    let reached = match step.within_reach {
        Estimate {
            found: None,
            bound: None,
            ..
        } => String::new(),
        Estimate { found: None, .. } => format!(" To have it takes {reach}."),
        _ if reach == pays => String::new(),
        _ => format!(" It is within reach from {reach}."),
    };
    match step.pays_from {
        _ if step.within_reach.is_proven_none() => format!("{subject} is out of reach{limited}."),
        never if never.is_proven_none() => format!("{subject} never pays{limited}.{reached}"),
        Estimate {
            found: None,
            bound: None,
            ..
        } => format!("{subject} is undecided.{reached}"),
        Estimate { found: None, .. } => {
            format!("{subject} is undecided: to pay, it takes {pays}.{reached}")
        }
        Estimate { found, .. } if found == answer.searched_from => {
            format!("{subject} already pays at {pays}.{reached}")
        }
        _ => format!("{subject} pays from a budget of {pays}.{reached}"),
    }
}
