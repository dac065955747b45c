//! The text of `denovo compare`.

use denovo_criteria::Comparison;
use denovo_milp::Outcome;
use denovo_model::format::number;
use denovo_model::{Model, Status};

use super::layout::{Text, percent, signed};
use super::plan::objective_label;
use crate::answer::reason;
use crate::commands::compare::{Compared, Holding};

pub(super) fn describe(model: &Model, compared: &Compared) -> Text {
    let comparison = &compared.comparison;
    let Comparison {
        given,
        designed,
        given_plan,
        design,
        matching,
        given_spend,
        ..
    } = comparison;
    let mut text = Text::about(model, Some(comparison.budget));
    text.line(match model.has_only_plant_given() {
        true => format!(
            "With today's resources, the balanced plan costs {}.",
            model.money(*given_spend)
        ),
        false => format!("Today's given amounts cost {}.", model.money(*given_spend)),
    });
    text.line(match &matching.plan {
        Some(plan) => {
            format!(
                "The cheapest design that matches today's whole ideal costs {}.",
                model.money(plan.spend)
            )
        }
        None if matching.status == Status::Infeasible => {
            "No design reaches today's whole ideal at once.".into()
        }
        None => format!(
            "No match for today's ideal was found: {}.",
            reason(matching)
        ),
    });
    text.payoff_caveats(model, given, " of today");
    text.payoff_caveats(model, designed, " by design");
    for (subject, outcome) in [
        ("The match", matching),
        ("Today's balanced plan", given_plan),
        ("The design", design),
    ] {
        text.caveat(subject, outcome);
    }

    objectives(&mut text, model, compared);
    let plans = [
        ("balanced today", given_plan),
        ("balanced designed", design),
        ("match", matching),
    ];
    let plans = Vec::from_iter(
        plans
            .iter()
            .filter_map(|(name, outcome)| Some((*name, outcome.plan.as_ref()?))),
    );
    text.amounts(
        "What each plan makes",
        &Vec::from_iter(
            ["product"]
                .into_iter()
                .chain(plans.iter().map(|&(name, _)| name)),
        ),
        model.products().iter().map(|product| product.label()),
        number,
        plans.iter().map(|(_, plan)| plan.quantities.clone()),
    );
    let materials = model.materials().iter().map(|material| material.label());
    let resources = model.resources().iter().map(|resource| resource.label());
    let heading = "Resources, in the balanced plans and in the match";
    holdings(
        &mut text,
        heading,
        "material",
        materials.zip(compared.materials.values()).collect(),
    );
    let heading = "The number of each resource at the end, in the balanced plans and in the match";
    holdings(
        &mut text,
        heading,
        "resource",
        resources.zip(compared.resources.values()).collect(),
    );
    text
}

fn objectives(text: &mut Text, model: &Model, compared: &Compared) {
    let (
        Comparison {
            given,
            designed,
            given_plan,
            design,
            ..
        },
        gains,
    ) = (&compared.comparison, &compared.gain);
    text.heading("The best of each objective, and each system's most balanced plan");
    let rows = model.objectives().iter().enumerate().map(|(k, objective)| {
        let balanced = |outcome: &Outcome| {
            outcome
                .plan
                .as_ref()
                .map(|plan| objective.format(plan.values[k]))
        };
        let share = Some(gains[k] / given.ideal[k].abs()).filter(|share| share.is_finite());
        vec![
            objective_label(objective),
            objective.format(given.ideal[k]),
            objective.format(designed.ideal[k]),
            signed(objective.format(gains[k])),
            share.map(percent).map(signed).unwrap_or_default(),
            balanced(given_plan).unwrap_or_default(),
            balanced(design).unwrap_or_default(),
            balanced(&compared.comparison.matching).unwrap_or_default(),
        ]
    });
    text.table(
        &[
            "objective",
            "best today",
            "best designed",
            "gain",
            "",
            "balanced today",
            "balanced designed",
            "match",
        ],
        1,
        rows,
    );
}

fn holdings(text: &mut Text, heading: &str, kind: &str, rows: Vec<(&str, &Holding)>) {
    if rows.is_empty() {
        return;
    }
    text.heading(heading);
    let rows = rows.into_iter().map(|(label, holding)| {
        let cell = |amount: Option<f64>| amount.map(number).unwrap_or_default();
        let cells = vec![
            label.into(),
            number(holding.given),
            cell(holding.idle),
            cell(holding.designed),
            signed(cell(holding.change)),
            cell(holding.matching),
        ];
        (holding.change.unwrap_or(0.0).abs(), cells)
    });
    text.ranked_table(
        &[
            kind,
            "given",
            "idle today",
            "designed",
            "more or less",
            "match",
        ],
        1,
        rows,
    );
}
