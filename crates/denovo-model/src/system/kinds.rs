//! The kinds of decisions, a row for each. Checks, exports, tables and the reading of a plan go by these rows.

use super::FlowKind::{self, Arrival, Backlog, Output, Removal, Sale};
use crate::LimitKind;
use crate::expression::Measure;

/// A kind of decision. Its position is that of its row in [`KINDS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// How much of a product is made.
    Make,
    /// How much of a product is sold.
    Sell,
    /// How much is ordered from a source.
    Order,
    /// How much of a product is sold and still owed at the end.
    Owe,
    /// How much of an item is thrown away.
    Discard,
    /// How many of a resource are ordered.
    Acquire,
    /// How many of a resource are let go.
    Release,
    /// How many units of a product take one of its alternatives, or in how many lots it is made.
    Route,
    /// How much is already promised. The model fixes it.
    Allocate,
}

/// What a kind has one decision for. A list of things to do is in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    /// Each resource.
    Resource,
    /// Each way to buy.
    Source,
    /// Each product.
    Product,
    /// Each product and material.
    Item,
    /// Each of [`System::routes`](super::System::routes).
    Route,
    /// Each item and resource that has allocations.
    Promised,
}

/// All that is said of a kind of decision outside its mathematics.
#[derive(Debug)]
pub struct KindRow {
    /// Which it is.
    pub kind: Kind,
    /// Its name in a list of things to do, and in an exported program.
    pub verb: &'static str,
    /// Its name in [`Decisions`](crate::Decisions), in expressions, in `kept` and in a plan's file.
    pub done: &'static str,
    /// What it is about.
    pub subject: Subject,
    /// The table of a plan that holds its amounts, and the column there. Both are empty if the model holds them.
    pub stored_in: (&'static str, &'static str),
    /// The key of the model without which it is 0.
    pub needs: Option<&'static str>,
    /// It can be committed for all futures, and kept from an earlier plan. The others follow as things turn out.
    pub can_be_held: bool,
    /// What a plan breaks that does it where it may not.
    pub(crate) limit: Option<LimitKind>,
    /// What a unit brings of its own subject, and how many periods after any lead time.
    pub(crate) flows: &'static [(FlowKind, usize, f64)],
}

/// Making, selling and ordering are a model's trade. The kinds after them are its adjustments.
pub const KINDS: [KindRow; 9] = [
    KindRow {
        kind: Kind::Make,
        verb: "make",
        done: "made",
        subject: Subject::Product,
        stored_in: ("schedule", "made"),
        needs: None,
        can_be_held: true,
        limit: None,
        flows: &[(Output, 0, 1.0)],
    },
    KindRow {
        kind: Kind::Sell,
        verb: "sell",
        done: "sold",
        subject: Subject::Product,
        stored_in: ("schedule", "sold"),
        needs: None,
        can_be_held: false,
        limit: None,
        flows: &[(Sale, 0, -1.0)],
    },
    KindRow {
        kind: Kind::Order,
        verb: "order",
        done: "ordered",
        subject: Subject::Source,
        stored_in: ("orders", "quantity"),
        needs: None,
        can_be_held: true,
        limit: None,
        flows: &[(Arrival, 0, 1.0)],
    },
    KindRow {
        kind: Kind::Owe,
        verb: "late",
        done: "late",
        subject: Subject::Product,
        stored_in: ("schedule", "late"),
        needs: Some("backlog"),
        can_be_held: false,
        limit: Some(LimitKind::Backlog),
        flows: &[(Backlog, 0, 1.0), (Backlog, 1, -1.0)],
    },
    KindRow {
        kind: Kind::Discard,
        verb: "discard",
        done: "discarded",
        subject: Subject::Item,
        stored_in: ("schedule", "left_over"),
        needs: Some("storage.life"),
        can_be_held: false,
        limit: Some(LimitKind::Discard),
        flows: &[(Removal, 0, -1.0)],
    },
    KindRow {
        kind: Kind::Acquire,
        verb: "acquire",
        done: "acquired",
        subject: Subject::Resource,
        stored_in: ("capacity", "acquired"),
        needs: Some("acquire"),
        can_be_held: true,
        limit: Some(LimitKind::Acquire),
        flows: &[(Arrival, 0, 1.0)],
    },
    KindRow {
        kind: Kind::Release,
        verb: "release",
        done: "released",
        subject: Subject::Resource,
        stored_in: ("capacity", "released"),
        needs: Some("release"),
        can_be_held: true,
        limit: Some(LimitKind::Release),
        flows: &[(Removal, 0, -1.0)],
    },
    KindRow {
        kind: Kind::Route,
        verb: "route",
        done: "routed",
        subject: Subject::Route,
        stored_in: ("routes", "quantity"),
        needs: Some("either"),
        can_be_held: false,
        limit: Some(LimitKind::Route),
        flows: &[],
    },
    KindRow {
        kind: Kind::Allocate,
        verb: "allocate",
        done: "allocated",
        subject: Subject::Promised,
        stored_in: ("", ""),
        needs: Some("allocations"),
        can_be_held: false,
        limit: None,
        flows: &[],
    },
];

impl Kind {
    /// What is said of it.
    pub const fn row(self) -> &'static KindRow {
        &KINDS[self as usize]
    }

    /// Every kind, in the order of a plan's decisions.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        KINDS.iter().map(|row| row.kind)
    }

    /// Those that change how many of a resource are owned.
    pub fn of_resources() -> impl Iterator<Item = Self> + Clone {
        Self::all().filter(|kind| kind.is_of_resources())
    }

    /// Those that only take up what the others leave of an item.
    pub fn slack() -> impl Iterator<Item = Self> + Clone {
        Self::all().filter(|kind| kind.is_slack())
    }

    /// Whether it is one of [`Kind::of_resources`].
    pub fn is_of_resources(self) -> bool {
        self.row().subject == Subject::Resource
    }

    /// Whether it is one of [`Kind::slack`].
    pub fn is_slack(self) -> bool {
        self.is_adjustment() && matches!(self.row().subject, Subject::Product | Subject::Item)
    }

    /// Whether a model has it only if one of its rows allows it.
    pub(crate) fn is_adjustment(self) -> bool {
        self > Self::Order
    }

    /// Whether it brings more of its subject.
    pub fn adds(self) -> bool {
        matches!(self.row().flows, [(_, _, amount)] if *amount > 0.0)
    }

    /// The decision for the subject at this position.
    pub fn of(self, index: usize) -> Decision {
        match self {
            Self::Make => Decision::Make(index),
            Self::Sell => Decision::Sell(index),
            Self::Order => Decision::Order(index),
            _ => Decision::Adjust(self, index),
        }
    }

    /// The amount of that decision in a period.
    pub fn at(self, t: usize, index: usize) -> Measure {
        self.of(index).at(t)
    }
}

/// One amount that a plan decides in each period.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Decision {
    /// How much of a product is made.
    Make(usize),
    /// How much of a product is sold.
    Sell(usize),
    /// How much is ordered from a source.
    Order(usize),
    /// One of any other kind, from [`Kind::of`].
    Adjust(Kind, usize),
}

impl Decision {
    /// Its kind, and the position of its subject.
    pub fn parts(self) -> (Kind, usize) {
        match self {
            Self::Make(j) => (Kind::Make, j),
            Self::Sell(j) => (Kind::Sell, j),
            Self::Order(source) => (Kind::Order, source),
            Self::Adjust(kind, index) => (kind, index),
        }
    }

    /// Its kind.
    pub fn kind(self) -> Kind {
        self.parts().0
    }

    /// Its amount in a period.
    pub fn at(self, t: usize) -> Measure {
        match self {
            Self::Make(j) => Measure::Made(t, j),
            Self::Sell(j) => Measure::Sold(t, j),
            Self::Order(source) => Measure::Ordered(t, source),
            Self::Adjust(kind, index) => Measure::Adjusted(kind, t, index),
        }
    }

    /// The period and the decision whose amount `measure` is, if it is one.
    pub fn behind(measure: Measure) -> Option<(usize, Self)> {
        match measure {
            Measure::Made(t, j) => Some((t, Self::Make(j))),
            Measure::Sold(t, j) => Some((t, Self::Sell(j))),
            Measure::Ordered(t, source) => Some((t, Self::Order(source))),
            Measure::Adjusted(kind, t, index) => Some((t, Self::Adjust(kind, index))),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_finds_its_own_row_and_its_own_table_of_decisions() {
        let mut decisions = crate::Decisions::default();
        for (position, table) in decisions.tables_mut().into_iter().enumerate() {
            table.push(vec![position as f64]);
        }
        let stored = serde_json::to_value(&decisions).unwrap();
        for (position, row) in KINDS.iter().enumerate() {
            assert_eq!(row.kind as usize, position);
            assert_eq!(stored[row.done][0][0], position as f64, "{}", row.done);
        }
    }
}
