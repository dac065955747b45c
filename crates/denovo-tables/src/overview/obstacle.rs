//! What can stand in the way of one more sale.

use denovo_model::Decision;

/// What keeps a plan from selling more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Obstacle {
    /// An order or a batch would have had to start before the first period.
    LeadTime(Decision),
    /// The item can be neither made nor bought.
    NoSource(usize),
    /// The `max` of an order or of a batch.
    Max(Decision),
    Resource(usize, Owned),
    /// The store of this item is full.
    Storage(usize),
    /// The item does not keep for long enough.
    Life(usize),
    /// What there is of the item must stay in store.
    SafetyStock(usize),
    /// The next lot of the item is too large, and none of it may be left over.
    Lot(usize),
    /// By the position of its constraint.
    Rule(usize),
    /// The amount is held to that of an earlier plan.
    Kept(Decision),
    /// The amount is the same in all futures.
    Committed(Decision),
    Budget,
}

/// How a plan stands with a resource that it lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Owned {
    Some,
    None,
    /// It has let some go.
    Fewer,
}
