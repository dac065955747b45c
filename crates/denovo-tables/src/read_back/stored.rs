//! Reads the rows of stored tables, which name everything by its exact id.

use denovo_model::{Kind, Model, Subject};
use indexmap::IndexSet;

use super::{Amounts, Misfit};
use crate::Value;

fn kinds_in(table: &str) -> impl Iterator<Item = Kind> {
    Kind::all().filter(move |kind| kind.row().stored_in.0 == table)
}

/// Whether a table holds any of a model's decisions.
pub fn is_stored(table: &str, model: &Model) -> bool {
    kinds_in(table).any(|kind| !model.system().activities_of_kind(kind).is_empty())
}

/// The keys that [`Amounts::enter_stored`] asks a row of this table for: those of texts, and those of numbers.
pub fn stored_keys(table: &str) -> [Vec<&'static str>; 2] {
    let amounts = kinds_in(table).map(|kind| kind.row().stored_in.1);
    [
        vec![
            "future", "period", "item", "offer", "resource", "product", "via",
        ],
        amounts.collect(),
    ]
}

/// A list in which each search begins where the last one ended, since rows mostly come in its order.
struct Cursor<'a> {
    keys: IndexSet<Name<'a>>,
    last: usize,
}

/// An id, and another that it belongs to or that narrows it.
type Name<'a> = [Option<&'a str>; 2];

impl<'a> Cursor<'a> {
    fn new(keys: impl Iterator<Item = Name<'a>>) -> Self {
        let keys = keys.collect();
        Self { keys, last: 0 }
    }

    fn find(&mut self, name: Name) -> Option<usize> {
        let mut near = self.last..self.keys.len().min(self.last + 2);
        self.last =
            (near.find(|&at| self.keys[at] == name)).or_else(|| self.keys.get_index_of(&name))?;
        Some(self.last)
    }
}

/// The positions of a model's periods and subjects, by their ids.
pub struct Positions<'a> {
    periods: Cursor<'a>,
    items: Cursor<'a>,
    sources: Cursor<'a>,
    resources: Cursor<'a>,
}

impl<'a> Positions<'a> {
    /// Those of this model.
    pub fn new(model: &'a Model) -> Self {
        let periods = model.system().periods();
        let item = |item: usize| Some(model.item_id(item));
        Self {
            periods: Cursor::new(periods.map(|t| [model.future_at(t), model.period_name(t)])),
            items: Cursor::new((0..model.item_count()).map(|at| [item(at), None])),
            sources: Cursor::new(
                model
                    .sources()
                    .iter()
                    .map(|source| [item(source.item), source.id.as_deref()]),
            ),
            resources: Cursor::new(
                model
                    .resources()
                    .iter()
                    .map(|resource| [Some(&*resource.id), None]),
            ),
        }
    }
}

impl Amounts<'_> {
    /// Two entries of `either` may name the same thing, and their rows come in order.
    fn open_route(&self, t: usize, product: usize, via: Option<&str>) -> Option<usize> {
        let system = self.model.system();
        let mut own = system
            .routes_of(product)
            .iter()
            .map(|route| route.decision.parts().1);
        own.find(|&at| {
            let way = system.routes()[at]
                .way
                .map(|(_, store)| self.model.store_id(store));
            way == via && self.said.at(t, Kind::Route.of(at)).is_nan()
        })
    }

    /// Takes what one row of a stored table decides. `None` if the row is incomplete, repeated, or of another model.
    pub fn enter_stored<'r>(
        &mut self,
        positions: &mut Positions,
        table: &str,
        row: impl Fn(&str) -> Value<'r>,
    ) -> Option<()> {
        let id = |key: &str| row(key).text();
        let t = positions.periods.find([id("future"), id("period")])?;
        for kind in kinds_in(table) {
            let index = match kind.row().subject {
                Subject::Product | Subject::Item => positions.items.find([id("item"), None]),
                Subject::Source => positions.sources.find([id("item"), id("offer")]),
                Subject::Resource => positions.resources.find([id("resource"), None]),
                Subject::Route => {
                    self.open_route(t, positions.items.find([id("product"), None])?, id("via"))
                }
                Subject::Promised => None,
            };
            // A folder from before a kind has no column for it, and no use for one.
            let amount = row(kind.row().stored_in.1).number().unwrap_or(f64::NAN);
            if self.enter(t, kind, index?, amount) == Err(Misfit::Twice) {
                return None;
            }
        }
        Some(())
    }
}
