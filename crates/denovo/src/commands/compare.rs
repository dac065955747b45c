//! `denovo compare`

use denovo_criteria::{Comparison, Study};
use denovo_milp::Outcome;
use denovo_model::format::number;
use denovo_model::{Material, Model, Purchase, Status};
use serde_json::{Value, json};

use super::ideal::{caveats, status};
use crate::answer::{Answer, Reply};
use crate::json::{by_objective, by_product, outcome};
use crate::plan_text::objective_label;
use crate::solving::unanswered;
use crate::text::{Text, percent, reason, signed};

/// One material in both systems, stock included. An amount is missing where its plan was not found.
struct Holding<'a> {
    material: &'a Material,
    given: f64,
    idle: Option<f64>,
    designed: Option<f64>,
    matching: Option<f64>,
}

pub(super) fn run(study: &Study) -> Reply {
    let model = study.model();
    let comparison = match study.compare()? {
        Ok(comparison) => comparison,
        Err(none) => return Ok(unanswered(&none)),
    };
    let Comparison {
        given,
        designed,
        given_plan,
        design,
        matching,
        ..
    } = &comparison;
    let objectives = model.objectives().iter().enumerate();
    let gains: Vec<_> = objectives
        .map(|(k, goal)| goal.sign * (designed.ideal[k] - given.ideal[k]) + 0.0)
        .collect();
    let holdings = holdings(model, &comparison);
    let materials = holdings.iter().map(
        |Holding {
             material,
             given,
             idle,
             designed,
             ..
         }| {
            let change = designed.map(|designed| designed - given);
            (
                &material.id,
                json!({"given": given, "idle": idle, "designed": designed, "change": change}),
            )
        },
    );
    let is_settled = matches!(matching.status, Status::Optimal | Status::Infeasible);
    let json = json!({
        "status": status(is_settled && given_plan.is_optimal() && design.is_optimal()),
        "given": {
            "ideal": by_objective(model, &given.ideal),
            "spend": comparison.given_spend,
            "objectives": given_plan.plan.as_ref().map(|plan| by_objective(model, &plan.values)),
            "products": given_plan.plan.as_ref().map(|plan| by_product(model, &plan.quantities)),
        },
        "de_novo": {
            "ideal": by_objective(model, &designed.ideal),
            "budget": comparison.budget,
            "design": outcome(model, design),
        },
        "gain": by_objective(model, &gains),
        "materials": materials.collect::<Value>(),
        "match": outcome(model, matching),
    });
    Ok(Answer::new(
        json,
        describe(model, &comparison, &gains, &holdings),
    ))
}

fn holdings<'a>(model: &'a Model, comparison: &Comparison) -> Vec<Holding<'a>> {
    let holding = |(i, material): (usize, &'a Material)| {
        let given = material.given.unwrap_or(0.0);
        let purchase = |outcome: &Outcome| outcome.plan.as_ref().map(|plan| plan.purchases[i]);
        // The amounts of a continuous plan carry the solver's last digits.
        let idle = |used: f64| {
            if used < given * (1.0 - 1e-8) {
                given - used
            } else {
                0.0
            }
        };
        let on_hand = |purchase: Purchase| material.stock.unwrap_or(0.0) + purchase.bought;
        Holding {
            material,
            given,
            idle: purchase(&comparison.given_plan).map(|purchase| idle(purchase.used)),
            designed: purchase(&comparison.design).map(on_hand),
            matching: purchase(&comparison.matching).map(on_hand),
        }
    };
    model.materials().iter().enumerate().map(holding).collect()
}

fn describe(model: &Model, comparison: &Comparison, gains: &[f64], holdings: &[Holding]) -> Text {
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
    text.line(format!(
        "Today's given amounts cost {}.",
        model.money(*given_spend)
    ));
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
    caveats(&mut text, model, given, " of today");
    caveats(&mut text, model, designed, " by design");
    for (subject, outcome) in [
        ("The match", matching),
        ("Today's balanced plan", given_plan),
        ("The design", design),
    ] {
        text.caveat(subject, outcome);
    }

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
        ],
        1,
        rows,
    );

    text.heading("Resources, in the balanced plans and in the match");
    let rows = holdings.iter().map(|holding| {
        let cell = |amount: Option<f64>| amount.map(number).unwrap_or_default();
        vec![
            holding.material.label().into(),
            number(holding.given),
            cell(holding.idle),
            cell(holding.designed),
            signed(cell(
                holding.designed.map(|designed| designed - holding.given),
            )),
            cell(holding.matching),
        ]
    });
    text.table(
        &[
            "material",
            "given",
            "idle today",
            "designed",
            "more or less",
            "match",
        ],
        1,
        rows,
    );
    text
}
