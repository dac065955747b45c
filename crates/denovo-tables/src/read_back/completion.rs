//! What a user's plan means by the things that it leaves unsaid.

use std::borrow::Cow;

use denovo_model::{Decision, Given, Kind, Model, Subject, System};

/// A model with the periods and decisions of each future.
pub fn with_one_path(model: &Model) -> Cow<'_, Model> {
    match model.futures() {
        [] => Cow::Borrowed(model),
        _ => Cow::Owned(model.in_future(0)),
    }
}

/// Whether a decision has an amount in any period.
fn is_given(system: &System, given: &Given, decision: Decision) -> bool {
    system.periods().any(|t| given.at(t, decision).is_some())
}

/// With its zeros filled in: for all that is not made, and for the other orders and changes of whatever has one listed.
pub fn closed(model: &Model, given: &Given) -> Given {
    let system = model.system();
    let mut is_listed = vec![false; system.stores().len()];
    let is_listed_by_store = |decision: Decision| {
        matches!(
            decision.kind().row().subject,
            Subject::Source | Subject::Resource
        )
    };
    for activity in system.activities() {
        is_listed[activity.store] |=
            is_listed_by_store(activity.decision) && is_given(system, given, activity.decision);
    }
    Given::of(system, |t, decision| {
        let is_closed = decision.kind() == Kind::Make
            || (is_listed_by_store(decision) && is_listed[system.activity(decision).store]);
        given.at(t, decision).or(is_closed.then_some(0.0))
    })
}

/// The plan for all futures, from the part of each. One that has none gets only what `first` commits to.
pub fn for_all_futures(model: &Model, parts: &[Option<&Given>], first: &Given) -> Given {
    let (system, timeline) = (model.system(), model.system().timeline());
    Given::of(system, |t, decision| {
        let committed = system.is_committed(t, decision).then_some(first);
        parts[timeline.future_of(t)]
            .or(committed)?
            .at(timeline.in_calendar(t), decision)
    })
}

/// What all parts of an earlier plan agree on, of the decisions that can be held, from its first listed period to its last.
///
/// Within those periods, all that it does not list is 0, unless it lists no orders or no resources at all.
pub fn agreed(model: &Model, parts: &[Given], has_order_table: bool) -> Given {
    let system = model.system();
    let is_listed = |t: &usize| {
        let mut activities = system.activities().iter();
        activities.any(|activity| {
            parts
                .iter()
                .any(|given| given.at(*t, activity.decision).is_some())
        })
    };
    let listed = system.periods().find(is_listed)..=system.periods().rfind(is_listed);
    let lists = |subject: Subject| {
        let decisions = system.activities().iter().map(|activity| activity.decision);
        decisions
            .filter(|decision| decision.kind().row().subject == subject)
            .any(|decision| parts.iter().any(|given| is_given(system, given, decision)))
    };
    let (has_orders, has_resources) = (
        has_order_table || lists(Subject::Source),
        lists(Subject::Resource),
    );
    Given::of(system, |t, decision| {
        let row = decision.kind().row();
        let is_said = match row.subject {
            Subject::Source => has_orders,
            Subject::Resource => has_resources,
            _ => true,
        };
        let mut amounts = parts
            .iter()
            .map(|given| given.at(t, decision).unwrap_or(0.0));
        let first = amounts
            .next()
            .filter(|_| row.can_be_held && is_said && listed.contains(&Some(t)))?;
        amounts.all(|amount| amount == first).then_some(first)
    })
}

/// The decisions of an earlier plan up to period `last`, for the subjects that are to be held.
pub fn held(model: &Model, earlier: &Given, last: usize, holds: impl Fn(Subject) -> bool) -> Given {
    let system = model.system();
    Given::of(system, |t, decision| {
        // An order that follows the use is settled by what is made.
        let follows_making =
            matches!(decision, Decision::Order(source) if system.follows_use(source));
        let is_held =
            holds(decision.kind().row().subject) && !(follows_making && holds(Subject::Product));
        earlier.at(t, decision).filter(|_| is_held && t <= last)
    })
}
