//! Looks into a claim that plans get better without end, which counts only if the model confirms it.

use std::sync::Arc;

use denovo_model::tolerance::DUST;
use denovo_model::{Measure, Model, Plan};

use crate::formulation::plans_of;
use crate::highs::{Attempt, End};
use crate::program::{Added, Link, Program, Role, Row, RowName};
use crate::search::best::Best;
use crate::search::verify::{meets, noise};
use crate::settings::Stop;

/// How many steps along a direction the model is shown. They are far beyond any break, and exact in floats.
const STEPS: [f64; 3] = [1048576.0, 1073741824.0, 2147483648.0];
const DIRECTION_NODES: u32 = 10_000;

pub(super) enum Growth {
    /// With the reason to give.
    Confirmed(String),
    /// The direction passes through a link that is open, so it may be an illusion.
    Through(Link),
    Unconfirmed(End),
}

pub(super) fn examine(
    program: &Program,
    attempt: &Attempt,
    best: &mut Best,
    stop: &Stop,
) -> Growth {
    let aimless = Program {
        objective: Vec::new(),
        ..program.clone()
    };
    let any_plan = Attempt {
        start: None,
        ..attempt.clone()
    }
    .run(&aimless, stop);
    let Some(base) = any_plan.values else {
        return Growth::Unconfirmed(if any_plan.end == End::Unbounded {
            End::Infeasible
        } else {
            any_plan.end
        });
    };
    best.consider_branched(program, attempt, &base);
    let Some(direction) = direction(program, attempt, stop) else {
        return Growth::Unconfirmed(if stop.is_reached() {
            End::Stopped
        } else {
            End::DISAGREEMENT
        });
    };
    if is_confirmed(program, &base, &direction, best) {
        return Growth::Confirmed(reason(
            best.model,
            program,
            &direction,
            best.query.budget.is_some(),
        ));
    }
    let is_undecided = |link: &&Link| {
        attempt.columns[link.switch].low < 1.0 && attempt.columns[link.quantity].high > 0.0
    };
    let through = |values: &[f64]| {
        program
            .open_links()
            .filter(is_undecided)
            .find(|link| values[link.quantity] > DUST)
    };
    through(&direction)
        .or_else(|| through(&base))
        .map_or(Growth::Unconfirmed(End::DISAGREEMENT), |&link| {
            Growth::Through(link)
        })
}

/// A short step that improves the score, keeps whole columns whole, and can be repeated without end.
fn direction(program: &Program, attempt: &Attempt, stop: &Stop) -> Option<Vec<f64>> {
    let mut cone = Program {
        columns: attempt.columns.clone(),
        rows: program.rows.clone(),
        objective_scale: 1.0,
        ..Program::default()
    };
    for (position, column) in cone.columns.iter_mut().enumerate() {
        [column.low, column.high] =
            [column.low, column.high].map(|bound| if bound.is_finite() { 0.0 } else { bound });
        cone.objective
            .extend((column.low == 0.0).then_some((position, -1.0)));
    }
    cone.rows.iter_mut().for_each(|row| row.bound = 0.0);
    let largest = program
        .objective
        .iter()
        .fold(0.0, |largest, &(_, c)| c.abs().max(largest));
    let loss = program
        .objective
        .iter()
        .map(|&(column, c)| (column, -c / largest))
        .collect();
    cone.rows
        .push(Row::at_most(RowName::Added(Added::Gain), loss, -1.0));
    let attempt = Attempt {
        max_nodes: Some(DIRECTION_NODES),
        with_presolve: true,
        ..Attempt::of(&cone)
    };
    attempt.run(&cone, &stop.with_gap(0.5, 0.0)).values
}

fn is_confirmed(program: &Program, base: &[f64], direction: &[f64], best: &Best) -> bool {
    let (model, query) = (best.model, best.query);
    let exact = |value: f64, is_integer: bool| if is_integer { value.round() } else { value };
    let plan_at = |steps: f64| -> Option<Arc<Plan>> {
        let columns = program.columns.iter().zip(base.iter().zip(direction));
        let values: Vec<f64> = columns
            .map(|(column, (&base, &step))| base + steps * exact(step, column.is_integer))
            .collect();
        plans_of(model.system(), program, &values)
            .find(|plan| meets(model.system(), query, plan))
            .map(Arc::new)
    };
    let Some(plans) = STEPS.into_iter().map(plan_at).collect::<Option<Vec<_>>>() else {
        return false;
    };
    plans.windows(2).all(|pair| {
        query.score.at(&pair[1]) - query.score.at(&pair[0])
            > noise(model.system(), &query.score, &pair[1])
    })
}

fn reason(model: &Model, program: &Program, direction: &[f64], has_budget: bool) -> String {
    let growing = program
        .columns
        .iter()
        .zip(direction)
        .filter(|&(_, &step)| step > DUST)
        .filter_map(|(column, _)| {
            // What is sold is what a user thinks of first.
            Some(match column.role {
                Role::Measure(Measure::Made(t, j)) if !model.system().is_sold(t, j) => {
                    (1, model.item_id(j), "`batch.max`")
                }
                Role::Measure(Measure::Made(_, j)) if !model.system().sells_what_it_makes(j) => {
                    (1, model.item_id(j), "`batch.max`")
                }
                Role::Measure(Measure::Made(_, j) | Measure::Sold(_, j)) => {
                    (0, model.item_id(j), "`max`")
                }
                Role::Buy(at) | Role::Stretch(at) => (2, model.source_name(at.source), "`max`"),
                Role::Measure(Measure::Adjusted(kind, _, r))
                    if kind.is_of_resources() && kind.adds() =>
                {
                    (3, model.resources()[r].id.as_str(), "`max`")
                }
                _ => return None,
            })
        });
    let (_, id, key) = growing
        .min_by_key(|&(rank, ..)| rank)
        .unwrap_or((0, "a product", "`max`"));
    let others = if has_budget {
        " or a rule"
    } else {
        ", a rule or a budget"
    };
    format!("{id} can grow for ever; limit it with a {key}{others}")
}
