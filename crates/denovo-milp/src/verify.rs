//! The model's side of a solve: prices what the solver proposes, and judges it.

use denovo_model::{Linear, Model, Plan};

use crate::{Query, Score};

/// A quantity this small is far below what the solver can tell from zero.
const DUST: f64 = 1e-9;

/// The floor to give the solver for `linear >= least`, set a little lower so that float error loses no plan.
///
/// Values on a grid get the midpoint below the first grid value that is high enough, which is exact.
/// Others give way by the share `give`.
pub(crate) fn safe_floor(model: &Model, linear: &Linear, least: f64, give: f64) -> f64 {
    match usable_step(model, linear) {
        Some(step) => {
            linear.constant + (((least - linear.constant) / step - 1e-3).ceil() - 0.5) * step
        }
        None => {
            least - give * (least.abs() + linear.constant.abs()).max(linear.largest_coefficient())
        }
    }
}

/// The step of `linear`, unless it is too fine for a solver to see.
pub(crate) fn usable_step(model: &Model, linear: &Linear) -> Option<f64> {
    model
        .step(linear)
        .filter(|step| *step >= 1e-9 * linear.largest_coefficient())
}

pub(crate) fn meets(model: &Model, query: &Query, plan: &Plan) -> bool {
    let reaches = |(linear, least): &(Linear, f64)| {
        linear.at(&plan.quantities, plan.spend) >= least - model.tolerance(linear, plan)
    };
    query.floors.iter().all(reaches) && model.allows(plan, query.budget)
}

/// The plans that the solver's columns may stand for, the tidier first.
pub(crate) fn readings<'a>(
    model: &'a Model,
    columns: &'a [f64],
) -> impl Iterator<Item = Plan> + 'a {
    let products = model.products();
    let largest = columns[..products.len()]
        .iter()
        .fold(1e-9, |largest, value| value.abs().max(largest));
    let grain = 10f64.powi(11 - largest.log10().ceil() as i32);
    // Only a value that is round but for float error is rounded, since rounding may step past a limit.
    let tidy = move |value: f64| {
        let round = if value.abs() < DUST {
            0.0
        } else {
            (value * grain).round() / grain
        };
        if value.abs() < DUST || (round - value).abs() <= 1e-13 * largest {
            round
        } else {
            value
        }
    };
    [true, false]
        .into_iter()
        .take(if model.is_whole() { 1 } else { 2 })
        .map(move |is_tidied| {
            let quantities = products.iter().zip(columns).map(|(product, &value)| {
                let value = match (product.integer, is_tidied) {
                    (true, _) => value.round(),
                    (false, true) => tidy(value),
                    (false, false) => value,
                };
                value.clamp(product.min, product.max.unwrap_or(f64::INFINITY)) + 0.0
            });
            model.price(quantities.collect())
        })
}

/// Whether the solver's `claimed` score is above the model's for `plan` by more than arithmetic explains.
pub(crate) fn falls_short(model: &Model, score: &Score, plan: &Plan, claimed: f64) -> bool {
    claimed - score.at(plan) > noise(model, score, plan)
}

pub(crate) fn noise(model: &Model, score: &Score, plan: &Plan) -> f64 {
    let linears = || score.minima.iter().flatten();
    let size: f64 = linears()
        .map(|linear| linear.size_at(&plan.quantities, plan.spend))
        .sum();
    if let Some(step) = score
        .as_linear()
        .and_then(|linear| usable_step(model, linear))
    {
        return (step / 2.0).max(1e-14 * size);
    }
    let largest = linears()
        .map(Linear::largest_coefficient)
        .fold(0.0, f64::max);
    if model.is_whole() {
        1e-12 * size + 1e-6 * largest
    } else {
        1e-9 * size + 1e-5 * largest
    }
}
