//! What a plan decides, and the flows that each decision causes.

use crate::Decisions;
use crate::expression::Measure;

/// One amount that a plan decides in each period.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Decision {
    /// How much of a product is made.
    Make(usize),
    /// How much of a product is sold.
    Sell(usize),
    /// How much is ordered from a source.
    Order(usize),
}

impl Decision {
    /// Its amount in a period.
    pub fn at(self, t: usize) -> Measure {
        match self {
            Self::Make(j) => Measure::Made(t, j),
            Self::Sell(j) => Measure::Sold(t, j),
            Self::Order(source) => Measure::Ordered(t, source),
        }
    }

    /// Its cell in a period.
    pub fn cell(self, t: usize, decisions: &mut Decisions) -> &mut f64 {
        match self {
            Self::Make(j) => &mut decisions.made[t][j],
            Self::Sell(j) => &mut decisions.sold[t][j],
            Self::Order(source) => &mut decisions.ordered[t][source],
        }
    }

    /// The period and the decision whose amount `measure` is, if it is one.
    pub fn behind(measure: Measure) -> Option<(usize, Self)> {
        match measure {
            Measure::Made(t, j) => Some((t, Self::Make(j))),
            Measure::Sold(t, j) => Some((t, Self::Sell(j))),
            Measure::Ordered(t, source) => Some((t, Self::Order(source))),
            _ => None,
        }
    }
}

/// Who sets the amount of an activity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SetBy {
    /// The plan chooses it.
    Choice,
    /// The order is the cheapest that covers the period's use.
    Use,
    /// All that is made is sold, and nothing else.
    Making,
}

/// Making, selling or ordering one item. Its numbers in a period are its [`Terms`](super::Terms).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Activity {
    /// Which it is.
    pub decision: Decision,
    /// The item that is made, sold or ordered.
    pub store: usize,
    /// `None` unless it orders from an offer.
    pub supplier: Option<usize>,
    /// It comes in whole units.
    pub is_whole: bool,
    /// All that it brings and takes. Its own item comes first.
    pub flows: Vec<Flow>,
    pub(crate) set_by: SetBy,
}

impl Activity {
    /// The periods until its own item comes or goes.
    pub fn lead_time(&self) -> usize {
        self.flows[0].lag
    }

    /// What it takes of other items.
    pub fn inputs(&self) -> impl Iterator<Item = &Flow> {
        self.flows[1..].iter().filter(|flow| !flow.fills())
    }

    /// What it brings of other items.
    pub fn by_products(&self) -> impl Iterator<Item = &Flow> {
        self.flows[1..].iter().filter(|flow| flow.fills())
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
    /// It is made.
    Output,
    /// It is sold.
    Sale,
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
    /// The periods from the decision to the flow.
    pub lag: usize,
    /// Below 0 if it takes.
    pub amount: f64,
}

impl Flow {
    /// Whether it brings the item.
    pub fn fills(&self) -> bool {
        self.amount > 0.0
    }

    /// Whether the item is what its decision is about. Any other flow comes with a decision on something else.
    pub fn is_own(&self) -> bool {
        matches!(
            self.kind,
            FlowKind::Arrival | FlowKind::Output | FlowKind::Sale
        )
    }
}
