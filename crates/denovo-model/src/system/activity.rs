//! Each decision of a model, and the flows that it causes.

use super::Decision;

/// Who sets the amount of an activity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SetBy {
    /// The plan chooses it.
    Choice,
    /// The order is the cheapest that covers the period's use.
    Use,
    /// All that is made is sold, and nothing else.
    Making,
    /// The model fixes it, as an allocation.
    Model,
    /// It is always 0, as the backlog of a product that has none.
    Nobody,
}

/// One decision about an item or a resource. Its numbers in a period are its [`Terms`](super::Terms).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Activity {
    /// Which it is.
    pub decision: Decision,
    /// The store that it is about.
    pub store: usize,
    /// `None` unless it orders from an offer.
    pub supplier: Option<usize>,
    /// It comes in whole units.
    pub is_whole: bool,
    /// All that it brings and takes. Its own item comes first.
    pub flows: Vec<Flow>,
    /// What it takes of the capacity of resources.
    pub loads: Vec<Flow>,
    pub(crate) set_by: SetBy,
    /// In so many periods from the first, it is the same in all futures.
    pub(crate) committed_periods: usize,
}

impl Activity {
    /// Whether it can ever be above 0. Making, selling and ordering always count as such.
    pub fn is_possible(&self) -> bool {
        self.set_by != SetBy::Nobody
    }

    /// What it brings and takes of other items.
    pub fn side_flows(&self) -> impl Iterator<Item = &Flow> + Clone {
        self.flows.iter().filter(|flow| !flow.is_own())
    }

    /// Whether each batch takes something once.
    pub fn has_set_up_uses(&self) -> bool {
        self.flows.iter().chain(&self.loads).any(Flow::is_per_batch)
    }

    /// The periods until its own item comes or goes.
    pub fn lead_time(&self) -> usize {
        self.flows.first().map_or(0, |flow| flow.lag)
    }

    /// What it takes of other items.
    pub fn inputs(&self) -> impl Iterator<Item = &Flow> {
        self.side_flows().filter(|flow| !flow.fills())
    }

    /// What it brings of other items.
    pub fn by_products(&self) -> impl Iterator<Item = &Flow> {
        self.side_flows().filter(|flow| flow.fills())
    }
}

/// Why an item comes or goes. A store lists its flows in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FlowKind {
    /// An order arrives.
    Arrival,
    /// A product gives it beside itself.
    Yield,
    /// A product's recipe takes it.
    Use,
    /// Each batch of a product takes it once.
    SetUp,
    /// It is made.
    Output,
    /// It is sold.
    Sale,
    /// What is owed stays in the store for now, and leaves it a period later.
    Backlog,
    /// It is thrown away or let go.
    Removal,
}

/// What one unit of a decision brings of an item, or takes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Flow {
    /// Why.
    pub kind: FlowKind,
    /// The decision that causes it.
    pub cause: Decision,
    /// The item.
    pub store: usize,
    /// The product whose making causes it, if one does.
    pub maker: Option<usize>,
    /// The periods from the decision to the flow.
    pub lag: usize,
    /// Below 0 if it takes. Where it differs by period, this is the largest: see [`Timeline::term`](super::Timeline::term).
    pub amount: f64,
    /// Its position among each period's amounts, if it differs by period.
    pub(crate) varying: Option<usize>,
}

impl Flow {
    /// Whether it brings the item.
    pub fn fills(&self) -> bool {
        self.amount > 0.0
    }

    /// Whether the item is what its decision is about. Any other flow comes with a decision on something else.
    pub fn is_own(&self) -> bool {
        !matches!(self.kind, FlowKind::Yield | FlowKind::Use | FlowKind::SetUp)
    }

    /// Whether it is a batch or an order of the item.
    pub fn is_supply(&self) -> bool {
        matches!(self.kind, FlowKind::Arrival | FlowKind::Output)
    }

    /// Whether it comes once for any amount above 0, and not for each unit.
    pub fn is_per_batch(&self) -> bool {
        self.kind == FlowKind::SetUp
    }

    /// Whether its amount is the same in every period.
    pub fn is_steady(&self) -> bool {
        self.varying.is_none()
    }
}
