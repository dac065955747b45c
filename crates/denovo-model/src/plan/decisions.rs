//! What a plan decides, as a table for each kind of decision.

use serde::{Deserialize, Serialize};

use crate::{Decision, Invalid, KINDS, Kind, System};

/// What a plan decides. Each table is indexed by period, and then in the model's order. With several futures, all
/// periods of the first come before those of the next.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Decisions {
    /// How much of each product is made.
    pub made: Vec<Vec<f64>>,
    /// How much of each product is sold.
    pub sold: Vec<Vec<f64>>,
    /// How much is ordered from each of [`Model::sources`](crate::Model::sources).
    pub ordered: Vec<Vec<f64>>,
    /// How much of each product is owed at the end. Empty if no product has a backlog.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub late: Vec<Vec<f64>>,
    /// How much of each item is thrown away. Empty if no item has a shelf life.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub discarded: Vec<Vec<f64>>,
    /// How many of each resource are ordered. Empty without resources.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub acquired: Vec<Vec<f64>>,
    /// How many of each resource are let go. Empty without resources.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub released: Vec<Vec<f64>>,
    /// For each row of a period in [`Model::routes`](crate::Model::routes): its units or lots. Empty without any.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub routed: Vec<Vec<f64>>,
    /// The model's allocations, which it fills in itself. Empty without any.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub allocated: Vec<Vec<f64>>,
}

/// Decisions of which some are left open. The tables are those of [`Decisions`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Given {
    /// How much of each product is made.
    pub made: Vec<Vec<Option<f64>>>,
    /// How much of each product is sold.
    pub sold: Vec<Vec<Option<f64>>>,
    /// How much is ordered from each of [`Model::sources`](crate::Model::sources).
    pub ordered: Vec<Vec<Option<f64>>>,
    /// How much of each product is owed at the end. Empty if no product has a backlog.
    pub late: Vec<Vec<Option<f64>>>,
    /// How much of each item is thrown away. Empty if no item has a shelf life.
    pub discarded: Vec<Vec<Option<f64>>>,
    /// How many of each resource are ordered. Empty without resources.
    pub acquired: Vec<Vec<Option<f64>>>,
    /// How many of each resource are let go. Empty without resources.
    pub released: Vec<Vec<Option<f64>>>,
    /// The units that take each alternative, and the numbers of lots. Empty without any.
    pub routed: Vec<Vec<Option<f64>>>,
    /// The model's allocations, which are best left open. Empty without any.
    pub allocated: Vec<Vec<Option<f64>>>,
}

/// The tables of either, borrowed as it is.
macro_rules! by_kind {
    ($all:expr) => {{
        let Self {
            made,
            sold,
            ordered,
            late,
            discarded,
            acquired,
            released,
            routed,
            allocated,
        } = $all;
        [
            made, sold, ordered, late, discarded, acquired, released, routed, allocated,
        ]
    }};
}

/// The access that both share.
macro_rules! tables {
    ($name:ident, $cell:ty) => {
        impl $name {
            /// In the order of [`KINDS`].
            pub(crate) fn tables(&self) -> [&Vec<Vec<$cell>>; KINDS.len()] {
                by_kind!(self)
            }

            pub(crate) fn tables_mut(&mut self) -> [&mut Vec<Vec<$cell>>; KINDS.len()] {
                by_kind!(self)
            }

            /// Tables of the shape of `system`, with a cell for each period and decision.
            #[doc(hidden)]
            pub fn of(system: &System, cell: impl Fn(usize, Decision) -> $cell) -> Self {
                let mut all = Self::default();
                for (kind, table) in Kind::all().zip(all.tables_mut()) {
                    let activities = system.activities_of_kind(kind);
                    let decisions = || activities.iter().map(|activity| activity.decision);
                    let row = |t| decisions().map(|decision| cell(t, decision)).collect();
                    table.extend((0..system.rows_of_kind(kind)).map(row));
                }
                all
            }

            /// The cell of a decision in a period, which is 0 or open if there is none.
            #[doc(hidden)]
            pub fn at(&self, t: usize, decision: Decision) -> $cell {
                let (kind, index) = decision.parts();
                let cell = self.tables()[kind as usize]
                    .get(t)
                    .and_then(|row| row.get(index));
                cell.copied().unwrap_or_default()
            }

            /// The cell of a decision that the model has.
            #[doc(hidden)]
            pub fn at_mut(&mut self, t: usize, decision: Decision) -> &mut $cell {
                let (kind, index) = decision.parts();
                let table = self.tables_mut().into_iter().nth(kind as usize);
                &mut table.expect("there is a table for each kind")[t][index]
            }

            /// Refuses tables of another shape than that of `system`.
            #[doc(hidden)]
            pub fn check_shape(&self, system: &System) -> Result<(), Invalid> {
                system.check_shape(self.tables())
            }
        }
    };
}

tables!(Decisions, f64);
tables!(Given, Option<f64>);

impl System {
    /// An adjustment has no rows where the model lacks it.
    fn rows_of_kind(&self, kind: Kind) -> usize {
        match kind.is_adjustment() && self.activities_of_kind(kind).is_empty() {
            true => 0,
            false => self.periods().len(),
        }
    }

    fn check_shape<T>(&self, tables: [&Vec<Vec<T>>; KINDS.len()]) -> Result<(), Invalid> {
        let fits = |(kind, table): (Kind, &Vec<Vec<T>>)| {
            let width = self.activities_of_kind(kind).len();
            table.len() == self.rows_of_kind(kind) && table.iter().all(|row| row.len() == width)
        };
        if Kind::all().zip(tables).all(fits) {
            return Ok(());
        }
        let (periods, products, sources) = (
            self.periods().len(),
            self.product_count,
            self.source_count(),
        );
        Err(Invalid::because(format!(
            "the decisions do not fit the model, which has {periods} periods, {products} products and {sources} sources"
        )))
    }
}
