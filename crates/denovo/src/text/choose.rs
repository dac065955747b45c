//! The text of `denovo choose`.

use denovo_model::format::{money, number};
use denovo_model::{Model, Objective, Status};

use super::layout::{Text, between, count, in_unit, percent};
use super::plan::objective_label;
use crate::commands::choose::{ChoiceLine, ChooseAnswer, RatedPlan};

/// So many plans are set side by side, with the safest.
const SIDE_BY_SIDE: usize = 3;

pub(super) fn describe(model: &Model, budget: Option<f64>, choice: &ChooseAnswer) -> Text {
    let (mut text, lines, goals) = (
        Text::about(model, budget),
        choice.lines(),
        model.objectives(),
    );
    let plans = count(choice.plans.len(), "plan");
    text.line(match (choice.plans.len(), choice.complete) {
        (1, true) => "One plan is best at all the allowed weights.".into(),
        (_, true) => {
            format!("Each of {plans} is best at some of the allowed weights, and no other is.")
        }
        (_, false) => format!(
            "Found so far: {plans}. Others may take any part of a share that is not proven."
        ),
    });
    if let Some(missed) = choice.missed_at_most {
        text.paragraph(&format!(
            "At no allowed weights does another plan beat them by more than a score of {}. That is as much as {} of {} at its full weight.",
            number(missed),
            in_unit(&goals[0], missed * choice.scales[0]),
            goals[0].id
        ));
    }
    if let Some(reason) = &choice.reason {
        text.paragraph(&format!("Not every figure is proven: {reason}."));
    }
    if let Some(safest) = lines.iter().find(|line| line.is_safest) {
        text.paragraph(&verdict(model, choice, safest, &lines));
    }

    text.heading("The plans, by their share of the weights");
    let names = ["plan", "share", "regret"].into_iter().map(String::from);
    let header = Vec::from_iter(
        names
            .chain(goals.iter().map(objective_label))
            .chain(["bill".into()]),
    );
    let row = |line: &ChoiceLine| {
        let RatedPlan { plan, share, .. } = line.rated;
        let share = format!(
            "{}{}",
            if line.rated.share_proven {
                ""
            } else {
                "up to "
            },
            percent(*share)
        );
        let values = goals
            .iter()
            .zip(&plan.plan.values)
            .map(|(goal, &value)| goal.format(value));
        let first = [name(line), share, regret(line.rated, &number)];
        (
            line.rated.share + f64::from(line.is_safest),
            first
                .into_iter()
                .chain(values)
                .chain([money(plan.spend)])
                .collect(),
        )
    };
    text.ranked_table(&header, 1, lines.iter().map(row));
    let scales = goals
        .iter()
        .zip(choice.scales.values())
        .map(|(goal, &scale)| format!("{} of {}", in_unit(goal, scale), goal.id));
    text.paragraph(&format!(
        "Regret is in scores. At its full weight, 1 is {}.",
        Vec::from_iter(scales).join(", or ")
    ));

    if let [first, second] = goals {
        rates(&mut text, [first, second], &lines);
    }
    let shown = Vec::from_iter(
        lines
            .iter()
            .filter(|line| line.number <= SIDE_BY_SIDE || line.is_safest),
    );
    let names = Vec::from_iter(
        ["product".into()]
            .into_iter()
            .chain(shown.iter().map(|line| format!("plan {}", line.number))),
    );
    text.amounts(
        "What they make",
        &Vec::from_iter(names.iter().map(String::as_str)),
        model.products().iter().map(|product| product.label()),
        number,
        shown
            .iter()
            .map(|line| line.rated.plan.plan.quantities.clone()),
    );
    text
}

fn name(line: &ChoiceLine) -> String {
    format!(
        "{}{}",
        line.number,
        if line.is_safest { ", the safest" } else { "" }
    )
}

fn regret(rated: &RatedPlan, shown: &dyn Fn(f64) -> String) -> String {
    between([Some(rated.regret), rated.regret_at_most], shown)
}

fn verdict(
    model: &Model,
    choice: &ChooseAnswer,
    safest: &ChoiceLine,
    lines: &[ChoiceLine],
) -> String {
    let (first, number) = (&model.objectives()[0], safest.number);
    let in_first = |regret: f64| in_unit(first, regret * choice.scales[0]);
    match (choice.safest.plan.status, safest.rated.regret_at_most) {
        (Status::Optimal, _) if lines.len() == 1 => "It is also the safest, with no regret.".into(),
        (Status::Optimal, _) => format!(
            "The safest is plan {number}: at no allowed weights does it fall short of the best by more than a score of {}. \
            That is as much as {} of {} at its full weight.",
            denovo_model::format::number(safest.rated.regret),
            in_first(safest.rated.regret),
            first.id
        ),
        _ => format!(
            "Which plan is safest is undecided. Of those found, plan {number} has the least regret against the others."
        ),
    }
}

fn rates(text: &mut Text, [first, second]: [&Objective; 2], lines: &[ChoiceLine]) {
    let mut rated = Vec::from_iter(
        lines
            .iter()
            .filter_map(|line| Some((line, line.rated.rates?))),
    );
    rated.sort_by(|a, b| a.1.0.total_cmp(&b.1.0));
    let unit = second
        .unit
        .as_ref()
        .map_or(format!("one unit of {}", second.id), |unit| {
            format!("1 {unit} of {}", second.id)
        });
    let currency = first
        .unit
        .as_ref()
        .map_or(format!("of {}", first.id), |unit| {
            format!("{unit} of {}", first.id)
        });
    text.heading(format!("What {unit} is worth to you decides"));
    text.list(rated.into_iter().map(|(line, (low, high))| {
        let worth = match high {
            Some(high) if high == low => number(low),
            Some(high) => format!("{} to {}", number(low), number(high)),
            None => format!("at least {}", number(low)),
        };
        let best = if line.rated.share_proven {
            "best"
        } else {
            "the best found"
        };
        format!(
            "Plan {} is {best} while it is worth {worth} {currency}.",
            line.number
        )
    }));
}
