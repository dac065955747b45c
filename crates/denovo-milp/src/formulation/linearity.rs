//! Whether a model needs whole numbers at all.

use denovo_model::{Activity, Decision, System};

use super::buying::{is_convex, needs_switch};
use super::making::needs_set_up;

/// Whether the model is a plain linear program: no whole units, and nothing that needs a yes or no.
pub fn is_continuous(system: &System) -> bool {
    has_no_switch(system) && whole_activities(system).next().is_none()
}

/// Whether every mix of two plans is a plan too. Unlike a linear program, it may have whole amounts that are fixed.
pub fn is_mixable(system: &System) -> bool {
    let is_fixed = |activity: &Activity| {
        system.periods().all(|t| {
            let (least, most) = system.range(activity.decision.at(t), None);
            least.ceil() >= most.floor()
        })
    };
    has_no_switch(system) && whole_activities(system).all(is_fixed)
}

fn whole_activities(system: &System) -> impl Iterator<Item = &Activity> {
    system
        .activities()
        .iter()
        .filter(|own| own.is_whole && own.is_possible())
}

fn has_no_switch(system: &System) -> bool {
    system.periods().all(|t| {
        let has_batches =
            |j| needs_set_up(system, t, j) || system.terms(t, Decision::Make(j)).multiple.is_some();
        let mut lists = (0..system.source_count()).map(|source| system.price_list(t, source));
        lists.all(|list| is_convex(list) && list.multiple.is_none())
            && !(0..system.product_count()).any(has_batches)
            && !(0..system.sources_by_supplier().len())
                .any(|supplier| needs_switch(system, t, supplier))
    })
}
