//! The model's side of a solve: judges what the solver proposes.

use denovo_model::tolerance::{
    CANCELLATION, FINEST_STEP, NOISE_OF_CONTINUOUS_SCORES, NOISE_OF_WHOLE_SCORES, ON_THE_GRID,
};
use denovo_model::{Linear, Plan, System};

use crate::{Query, Score};

/// The floor to give the solver for `linear >= least`, set a little lower so that float error loses no plan.
///
/// Values on a grid get the midpoint below the first grid value that is high enough, which is exact.
/// Others give way by the share `give`.
pub(crate) fn safe_floor(system: &System, linear: &Linear, least: f64, give: f64) -> f64 {
    match usable_step(system, linear) {
        Some(step) => {
            linear.constant + (((least - linear.constant) / step - ON_THE_GRID).ceil() - 0.5) * step
        }
        None => least - give * (least.abs() + linear.constant.abs()).max(system.unit_size(linear)),
    }
}

/// The step of `linear`, unless it is too fine for a solver to see.
pub(crate) fn usable_step(system: &System, linear: &Linear) -> Option<f64> {
    system
        .step(linear)
        .filter(|step| *step >= FINEST_STEP * linear.largest_coefficient())
}

pub(crate) fn meets(system: &System, query: &Query, plan: &Plan) -> bool {
    system.reaches(plan, &query.floors) && system.allows(plan, query.budget)
}

/// By how much a solver's score for `plan` may differ from the model's through arithmetic alone.
pub(crate) fn noise(system: &System, score: &Score, plan: &Plan) -> f64 {
    let linears = || score.minima.iter().flatten();
    let size: f64 = linears().map(|linear| linear.size_at(plan)).sum();
    if let Some(step) = score
        .as_linear()
        .and_then(|linear| usable_step(system, linear))
    {
        return (step / 2.0).max(CANCELLATION * size);
    }
    let unit = linears()
        .map(|linear| system.unit_size(linear))
        .fold(0.0, f64::max);
    let (share, units) = if system.is_whole() {
        NOISE_OF_WHOLE_SCORES
    } else {
        NOISE_OF_CONTINUOUS_SCORES
    };
    share * size + units * unit
}
