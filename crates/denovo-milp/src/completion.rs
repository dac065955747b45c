//! Fills in the decisions that a user's plan leaves open.

use std::sync::Arc;

use denovo_model::{
    Decision, Decisions, Given, Limit, LimitKind, LimitNumber, Measure, Model, Status,
};

use crate::{Outcome, Query, Solve};

/// The best plan that agrees with `given`: by the objectives in order, and then by the bill.
///
/// Where `given` leaves no way to keep every limit, the plan breaks few, and is the cheapest that does.
pub fn complete(model: &Model, solver: &dyn Solve, given: &Given, budget: Option<f64>) -> Outcome {
    if let Err(invalid) = given.check_shape(model.system()) {
        return Outcome::without_plan(Status::Failed, &invalid.to_string());
    }
    let pinned = model.what_if().pinned(given);
    let mut outcome = best_in_order(&pinned, solver, budget);
    let mut limits = pinned.limits();
    limits.extend(
        (0..model.products().len())
            .filter(|&j| has_fraction(given, j))
            .map(Limit::Whole),
    );
    let of_given = |limit: &Limit| limits_a_given_decision(&pinned, *limit);
    let is_rule = |limit: &Limit| {
        matches!(
            limit.parts(),
            Some((
                LimitKind::Rule
                    | LimitKind::StorageMax
                    | LimitKind::StorageMin
                    | LimitKind::Safety
                    | LimitKind::Closing
                    | LimitKind::Capacity
                    | LimitKind::OwnedMin
                    | LimitKind::OwnedMax
                    | LimitKind::Kept,
                ..
            ))
        )
    };
    let is_lead_time = |limit: &Limit| {
        matches!(
            limit.parts(),
            Some((LimitKind::LeadTime | LimitKind::BatchLeadTime, ..))
        )
    };
    let stages: [&dyn Fn(&Limit) -> bool; 3] = [
        &of_given,
        &|limit| of_given(limit) || is_rule(limit),
        &|limit| !is_lead_time(limit),
    ];
    for is_lifted in stages {
        if outcome.status == Status::Infeasible {
            let looser = pinned
                .what_if()
                .without(limits.iter().copied().filter(is_lifted));
            outcome = best_sales_then_bill(&looser, solver);
        }
    }
    let decisions = match &outcome.plan {
        Some(plan) => plan.decisions.clone(),
        None if outcome.status == Status::Infeasible => as_given(&pinned, given),
        None => return outcome,
    };
    match model.evaluate(decisions) {
        Ok(plan) if outcome.plan.is_some() => Outcome {
            plan: Some(Arc::new(plan)),
            ..outcome
        },
        Ok(plan) => Outcome {
            status: Status::Feasible,
            plan: Some(Arc::new(plan)),
            ..outcome
        },
        Err(invalid) => Outcome::without_plan(Status::Failed, &invalid.to_string()),
    }
}

fn has_fraction(given: &Given, j: usize) -> bool {
    given
        .made
        .iter()
        .chain(&given.sold)
        .any(|row| row[j].is_some_and(|quantity| quantity.fract() != 0.0))
}

fn limits_a_given_decision(pinned: &Model, limit: Limit) -> bool {
    let system = pinned.system();
    let is_given = |number: LimitNumber| match number.measure {
        Measure::Sold(t, j) => system.pin(system.sold(t, j)).is_some(),
        measure => system.pin(measure).is_some(),
    };
    matches!(limit.parts(), Some((LimitKind::Whole, ..)))
        || system.number_of(limit).is_some_and(is_given)
}

fn best_in_order(model: &Model, solver: &dyn Solve, budget: Option<f64>) -> Outcome {
    in_order(
        model,
        solver,
        budget,
        model
            .objectives()
            .iter()
            .map(|objective| objective.gain.clone()),
    )
}

/// With limits lifted an objective may have no end, but what the given amounts cost always has one.
fn best_sales_then_bill(model: &Model, solver: &dyn Solve) -> Outcome {
    match best_in_order(model, solver, None) {
        outcome if outcome.status == Status::Unbounded => {
            in_order(model, solver, None, [model.system().spend().times(-1.0)])
        }
        outcome => outcome,
    }
}

fn in_order(
    model: &Model,
    solver: &dyn Solve,
    budget: Option<f64>,
    gains: impl IntoIterator<Item = denovo_model::Linear>,
) -> Outcome {
    let mut query = Query {
        budget,
        ..Query::default()
    };
    let mut outcome = Outcome::without_plan(Status::Failed, "there is no objective");
    for gain in gains {
        query.score = gain.clone().into();
        let stage = solver.solve(model, &query);
        let Some(plan) = stage.plan.clone() else {
            return if query.start.is_some() {
                outcome
            } else {
                stage
            };
        };
        outcome = stage;
        if !outcome.is_optimal() {
            break;
        }
        query.floors.push((gain.clone(), gain.at(&plan)));
        query.start = Some(plan);
    }
    outcome
}

/// What is given, and nothing else but the orders that follow the use.
fn as_given(pinned: &Model, given: &Given) -> Decisions {
    let system = pinned.system();
    let decisions = Decisions::of(system, |t, decision| given.at(t, decision).unwrap_or(0.0));
    let unsold = system.settle(decisions);
    let mut decisions = unsold.decisions.clone();
    for (t, sold) in decisions.sold.iter_mut().enumerate() {
        for j in (0..sold.len()).filter(|&j| system.is_sold(t, j) && given.sold[t][j].is_none()) {
            let spare = decisions.made[t][j] - system.used_in(&unsold, t, j);
            let most = system.terms(t, Decision::Sell(j)).max;
            sold[j] = spare.min(most.unwrap_or(f64::INFINITY)).max(0.0);
        }
    }
    decisions
}
