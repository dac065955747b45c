//! The text of `denovo alternatives`.

use denovo_criteria::{Amount, AmountRange, Estimate, Feature, PlanOption};
use denovo_model::format::{count, number};
use denovo_model::{Model, Status};

use super::layout::{Text, between, in_unit};
use crate::commands::alternatives::AlternativesAnswer;

pub(super) fn describe(model: &Model, budget: Option<f64>, answer: &AlternativesAnswer) -> Text {
    let (mut text, plan) = (Text::about(model, budget), &answer.plan);
    let bounds = answer.at_worst.iter().filter_map(|(id, &worst)| {
        let goal = &model.objectives()[model.objective_index(id).ok()?];
        let side = if goal.sign > 0.0 {
            "at least"
        } else {
            "at most"
        };
        Some(format!(
            "{id} of {side} {}, where the plan has {}",
            in_unit(goal, worst),
            goal.format(plan.objectives[id])
        ))
    });
    text.paragraph(&format!(
        "A good plan has {}.",
        Vec::from_iter(bounds).join("; and ")
    ));
    text.plan_caveat("The plan", plan);
    if answer.status != Status::Optimal {
        text.line("Not every figure is proven. Each that is open is given as an interval.");
    }
    if !answer.options.is_empty() {
        text.heading("With or without");
        let gain = model.objectives()[answer.k].sign * plan.plan.values[answer.k];
        // On one screen, the resources stay, and then the suppliers that matter most.
        let rank = |option: &PlanOption| match option.feature {
            Feature::Resource(..) => f64::INFINITY,
            _ => option
                .best
                .found
                .map_or(if option.best.is_proven { f64::MAX } else { 0.0 }, |best| {
                    gain - best
                }),
        };
        let row = |option| (rank(option), vec![option_sentence(model, answer, option)]);
        text.ranked_table(&[""; 0], 1, answer.found.options.iter().map(row));
    }
    ranges(&mut text, model, &answer.found.ranges);
    if !answer.alternatives.is_empty() {
        text.heading("Other good plans");
    }
    for (other, number) in answer.alternatives.iter().zip(1..) {
        let values = model.objectives().iter().zip(&other.plan.plan.values);
        let values = Vec::from_iter(
            values.map(|(goal, &value)| format!("{} {}", goal.id, goal.format(value))),
        );
        text.paragraph(&format!(
            "{number}. With {}, it {}.",
            values.join(", "),
            other.differs
        ));
    }
    text
}

fn option_sentence(model: &Model, answer: &AlternativesAnswer, option: &PlanOption) -> String {
    let (goal, best) = (&model.objectives()[answer.k], option.best);
    let subject = match option.feature {
        Feature::Resource(r, 0) => format!("With no new {}", model.resources()[r].label()),
        Feature::Resource(r, count) => format!("With {count} new {}", model.resources()[r].label()),
        Feature::Supplier(s) => format!("Without the supplier {}", model.suppliers()[s].label()),
        Feature::Discount(source, _) => {
            format!("Without the discount on {}", model.source_label(source))
        }
    };
    let subject = format!(
        "{subject}{}",
        if option.is_taken { ", as planned" } else { "" }
    );
    let outcome = match (best.times(goal.sign).found, best.is_proven) {
        (None, true) if option.is_good == Some(true) => format!("{} has no best value", goal.id),
        (None, true) => return format!("{subject}, there is no plan."),
        (Some(found), true) => match found - answer.plan.plan.values[answer.k] {
            change if change.abs() <= 1e-9 * found.abs() => {
                format!("the best {} is {}", goal.id, in_unit(goal, found))
            }
            change => format!(
                "the best {} is {} {}",
                goal.id,
                in_unit(goal, change.abs()),
                if change > 0.0 { "higher" } else { "lower" }
            ),
        },
        (_, false) => format!(
            "the best {} is {}",
            goal.id,
            between(best.interval(goal.sign), &|value| in_unit(goal, value))
        ),
    };
    let is_rival = |other: &&PlanOption| match (option.feature, other.feature) {
        (Feature::Resource(r, _), Feature::Resource(same, _)) => r == same && other.is_taken,
        _ => false,
    };
    let taken = answer
        .found
        .options
        .iter()
        .find(is_rival)
        .map(|taken| taken.best);
    let verdict = match option.is_good {
        _ if option.is_taken => "",
        _ if taken.is_some_and(|taken| overlap(taken, best)) => {
            "; against the number planned, that is undecided"
        }
        Some(true) => ", which is good",
        Some(false) => ", which is not good",
        None => "; whether that is good is undecided",
    };
    let period = option.paid_back_in.and_then(|t| model.period_name(t));
    let paid_back = match (period, option.feature) {
        (Some(period), _) => format!(" It has paid for itself by {period}."),
        (None, Feature::Resource(_, 1..))
            if option.is_payback_known && model.period_count() > 1 =>
        {
            " In cash, it has not paid for itself by the end.".into()
        }
        _ => String::new(),
    };
    format!("{subject}, {outcome}{verdict}.{paid_back}")
}

/// Whether either of two gains may still turn out the larger.
fn overlap(one: Estimate, other: Estimate) -> bool {
    let is_below = |low: Estimate, high: Estimate| {
        low.is_proven_none()
            || low
                .limit()
                .zip(high.found)
                .is_some_and(|(most, least)| most <= least)
    };
    !is_below(one, other) && !is_below(other, one)
}

fn ranges(text: &mut Text, model: &Model, ranges: &[AmountRange]) {
    let label = |range: &AmountRange| match range.amount {
        Amount::Made(j) => ["make", model.products()[j].label()],
        Amount::Used(i) => ["use", model.materials()[i].label()],
    };
    let is_fixed = |range: &&AmountRange| {
        range.least.is_proven && range.most.is_proven && range.least.found == range.most.found
    };
    let (fixed, free): (Vec<_>, Vec<_>) = ranges.iter().partition(is_fixed);
    let rank = |range: &AmountRange| {
        let (least, most) = (
            range.least.found.unwrap_or(0.0),
            range.most.found.unwrap_or(f64::MAX),
        );
        f64::from(matches!(range.amount, Amount::Made(_))) + (most - least) / most.max(1.0)
    };
    let row = |range: &AmountRange, numbers: &[String]| {
        (
            rank(range),
            [&label(range).map(String::from), numbers].concat(),
        )
    };
    if !fixed.is_empty() {
        let (idle, used): (Vec<_>, Vec<_>) =
            fixed.into_iter().partition(|range| range.in_plan == 0.0);
        text.heading("What every good plan shares");
        if !used.is_empty() {
            text.ranked_table(
                &["", "item", "amount"],
                2,
                used.into_iter()
                    .map(|range| row(range, &[number(range.in_plan)])),
            );
        }
        if !idle.is_empty() {
            text.line(format!(
                " No good plan makes or uses {}; --json lists which.",
                count(idle.len(), "item")
            ));
        }
    }
    if !free.is_empty() {
        let cells = |range: &AmountRange| {
            let (least, most) = (range.least, range.most);
            let most = match most.is_proven_none() {
                true => "no end".into(),
                false => between([most.found, most.limit()], &number),
            };
            row(
                range,
                &[
                    number(range.in_plan),
                    between([least.limit(), least.found], &number),
                    most,
                ],
            )
        };
        text.heading("What may differ");
        text.ranked_table(
            &["", "item", "plan", "least", "most"],
            2,
            free.into_iter().map(cells),
        );
    }
}
