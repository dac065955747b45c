//! Turns the resources that a relaxation owns into what a plan acquires and releases.

use std::collections::HashMap;

use denovo_model::tolerance::INTEGRALITY;
use denovo_model::{Kind, Measure, System};

use crate::formulation::ByMeasure;

/// A machine of which the relaxation uses more than this share is had. Doing without costs all that it would make.
const WORTH_HAVING: f64 = 0.2;

/// Sets what is owned in every period to what there is at the start.
pub(super) fn keep_as_it_is(system: &System, amounts: &mut ByMeasure<f64>) {
    for resource in system.resources() {
        for t in system.periods() {
            amounts[system.owned(t, resource)] =
                owned_before(system, t, resource, |measure| amounts[measure]);
        }
    }
}

fn owned_before(
    system: &System,
    t: usize,
    resource: usize,
    amount: impl Fn(Measure) -> f64,
) -> f64 {
    let unbought = system.keeping(t, system.resource_store(resource)).free;
    unbought
        + (system.timeline().before(t)).map_or(0.0, |before| amount(system.owned(before, resource)))
}

/// What is acquired, released and owned, as near to the guide as is allowed.
pub(super) fn follow(system: &System, guide: &ByMeasure<f64>, mut set: impl FnMut(Measure, f64)) {
    for resource in system.resources() {
        let (acquire, release) = (Kind::Acquire.of(resource), Kind::Release.of(resource));
        let (mut owned, mut shared) = (0.0, HashMap::new());
        for t in system.periods() {
            owned = owned_before(system, t, resource, |_| owned);
            let (measure, mut aim) = (system.owned(t, resource), guide[system.owned(t, resource)]);
            if system.has_whole_choice(resource) {
                let (least, most) = system.range(measure, None);
                aim = (aim - WORTH_HAVING)
                    .ceil()
                    .min((most + INTEGRALITY).floor())
                    .max(least.ceil());
            }
            // The first future decides what is shared.
            let mut allowed = |change: Measure, wanted: f64| {
                *shared.entry(system.first_of(change)).or_insert_with(|| {
                    system
                        .pin(change)
                        .unwrap_or(wanted.min(system.allowed(change).1).max(0.0))
                })
            };
            if let Some(placed) = system
                .timeline()
                .earlier(t, system.activity(acquire).lead_time())
            {
                let more = allowed(acquire.at(placed), aim - owned);
                set(acquire.at(placed), more);
                owned += more;
            }
            let fewer = allowed(release.at(t), owned - aim);
            set(release.at(t), fewer);
            owned -= fewer;
            set(measure, owned);
        }
    }
}
