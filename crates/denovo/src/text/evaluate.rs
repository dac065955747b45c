//! The text of `denovo evaluate`.

use denovo_model::Model;
use denovo_model::format::number;

use super::layout::{Text, count};
use crate::commands::evaluate::Evaluation;

pub(super) fn describe(model: &Model, budget: Option<f64>, found: &Evaluation) -> Text {
    let mut text = Text::about(model, budget);
    match &found.plan.reason {
        Some(doubt) => text.line(format!("Your plan leaves orders out, and {doubt}.")),
        None if found.orders_chosen => {
            text.line("Your plan leaves orders out, so the best ones were chosen.");
        }
        None => {}
    }
    match found.broken.len() {
        0 => text.line("Your plan keeps every limit."),
        many => text.line(format!("Your plan breaks {}:", count(many, "limit"))),
    }
    text.list(found.broken.iter().map(|broken| {
        let (limit, value, bound) = (&broken.limit, number(broken.value), number(broken.bound));
        format!("{limit}: the plan comes to {value}, against {bound}")
    }));
    text.line(match (&found.better, &found.reason) {
        (Some(_), _) if found.gains => {
            "The plan beside it is no worse in any objective, and better in one or more.".into()
        }
        (Some(_), _) => {
            "The plan beside it keeps every limit, and is as good in every objective.".into()
        }
        (None, Some(reason)) => {
            format!("No better plan was found, but there may be one: {reason}.")
        }
        (None, None) if found.broken.is_empty() => {
            "No plan is better in one objective without being worse in another.".into()
        }
        (None, None) => "No plan that keeps every limit is as good in every objective.".into(),
    });
    let mut plans = vec![("yours", &*found.plan.plan)];
    if let Some(better) = &found.better {
        text.plan_caveat("That plan", better);
        plans.push(("proposed", &better.plan));
    }
    text.side_by_side(model, None, &plans);
    if found.orders_chosen && model.futures().is_empty() {
        text.orders(model, &found.plan.plan, "In your plan, buy");
    }
    text
}
