//! Reads values per period, with a column or a row for each period, into the entries of the calendar.

mod gaps;
mod roles;
mod rows;

use std::collections::HashMap;

use indexmap::IndexMap;

pub(super) use self::gaps::{close_periods, fill_demand, order_values};
use super::catalog;
use super::ids::{Ids, Items};
use super::layout::{DEMAND, Layout, MATERIALS, OFFERS, PRODUCTS, RESOURCES};
use super::meaning::tally::Tally;
use super::meaning::units::Counted;
use super::names::{Sense, is_remark};
use super::nesting::set_once;
use super::periods::Periods;
use super::prices::offer_id;
use super::sources::Found;
use super::table::{Column, Table};
use crate::log::Log;
use crate::node::{Node, Value};
use crate::place::Place;
use crate::text::period::is_period;
use crate::text::vocabulary::WORDS;
use crate::text::{keyword, words};

const SUBJECTS: [&str; 7] = [
    "offer",
    "resource",
    "constraint",
    "product",
    "material",
    "item",
    "supplier",
];

/// The kind of an entry, and its id.
type SubjectId = (&'static str, String);

/// The first place that names a subject and key, and its cells for each period.
type PeriodCells = (Place, Vec<Tally>);

/// A key as the model spells it.
pub(super) fn standard_key(text: &str) -> String {
    let word = keyword(text);
    // What follows is an id, whose letter case counts.
    if ["recipe.", "yields.", "batch.uses.", "either."]
        .iter()
        .any(|table| text.starts_with(table))
    {
        return text.into();
    }
    let mut keys = [&MATERIALS, &PRODUCTS, &OFFERS, &RESOURCES]
        .into_iter()
        .flat_map(|layout| layout.keys);
    keys.find(|key| **key == word)
        .map_or_else(|| text.to_lowercase(), |&key| key.into())
}

/// The key that a cell or a heading names for this kind of subject, by any of its names.
fn key_for(kind: &str, text: &str) -> Option<&'static str> {
    let layout = match kind {
        "product" => &PRODUCTS,
        "material" => &MATERIALS,
        "resource" => &RESOURCES,
        _ => &OFFERS,
    };
    let nested = keyword(text).replacen('_', ".", 1);
    // A name that implies a unit would need its numbers converted.
    let meaning = layout
        .meaning(text)
        .filter(|meant| kind != "resource" || meant.sense == Sense::Plain);
    let meant = meaning
        .map(|found| found.key)
        .filter(|key| layout.keys.contains(key));
    meant.or_else(|| layout.keys.iter().copied().find(|key| *key == nested))
}

struct CalendarReader<'a> {
    layout: &'a Layout,
    periods: &'a Periods,
    items: &'a Items,
    /// By product id.
    products: HashMap<String, Counted>,
    others: HashMap<&'static str, Ids>,
    is_demand: bool,
    /// By subject and key.
    entries: IndexMap<(SubjectId, Option<String>), PeriodCells>,
}

/// The place of a table of demand, and what its rows want of each product if they are orders and no forecast.
pub(super) type Demand = (Place, HashMap<String, f64>);

pub(super) fn join(
    found: Found,
    layout: &Layout,
    periods: &Periods,
    items: &Items,
    root: &mut Node,
    log: &mut Log,
) -> Option<Demand> {
    let mut reader = CalendarReader::new(layout, periods, items, root);
    let table = reader.table(found, log)?;
    let is_timeless = reader.is_demand && reader.is_timeless(&table);
    if periods.names.is_empty() && !is_timeless {
        let fault = format!(
            "this {} table has values per period, but the model has no `periods`; list them in its settings, or start the table's name with `note` to leave it out",
            layout.name
        );
        return log.give_up(&table.place, fault);
    }
    let columns = reader.columns(&table, is_timeless, log)?;
    reader.read(&table, &columns, log);
    if table.rows.is_empty() && reader.is_demand {
        log.doubt(&table.place, "the demand table has no rows, so only a product with a `max` of its own is sold; fill it in, or remove it");
    }
    let has_orders = table.columns.iter().any(|column| {
        matches!(layout.key_of(&column.heading), Some("status" | "delivered"))
            || words(&column.heading)
                .iter()
                .any(|word| WORDS.orders.has(word))
    });
    let mut ordered = HashMap::new();
    for (((kind, id), key), (place, cells)) in reader.entries {
        let cell = |cells: Tally| {
            cells
                .total(log)
                .unwrap_or_else(|| Value::Empty.at(place.clone()))
        };
        let mut values: Vec<_> = cells.into_iter().map(cell).collect();
        if has_orders && key.as_deref() == Some("max") {
            let numbers = values.iter().filter_map(Node::figure);
            ordered.insert(id.clone(), numbers.sum());
        }
        match items.products.find_id(&id).filter(|_| is_timeless) {
            Some(product) => set_once(
                &mut root.items_mut("products")[product],
                "max",
                values.swap_remove(0),
                log,
            ),
            None => root.append("calendar", entry(kind, id, key, values, &place)),
        }
    }
    reader.is_demand.then_some((table.place, ordered))
}

fn entry(kind: &str, id: String, key: Option<String>, values: Vec<Node>, place: &Place) -> Node {
    let fields = [
        (kind, Value::Text(id)),
        ("key", key.map_or(Value::Empty, Value::Text)),
        ("values", Value::List(values)),
    ];
    Value::map(fields.map(|(key, value)| (key, value.at(place.clone())))).at(place.clone())
}

impl<'a> CalendarReader<'a> {
    fn new(layout: &'a Layout, periods: &'a Periods, items: &'a Items, root: &Node) -> Self {
        let named = |table, key| {
            root.items_of(table)
                .iter()
                .filter_map(move |entry: &Node| entry.text_of(key).map(String::from))
        };
        let others = [
            Ids::new("offer", root.items_of("offers").iter().map(offer_id)),
            Ids::new(
                "supplier",
                named("suppliers", "id").chain(named("offers", "supplier")),
            ),
            Ids::of_entries("resource", root.items_of("resources")),
            Ids::new("constraint", named("constraints", "id")),
        ];
        let products = root.items_of("products").iter().map(Counted::of);
        Self {
            layout,
            periods,
            items,
            products: products
                .map(|product| (product.id.clone(), product))
                .collect(),
            others: others.map(|ids| (ids.kind, ids)).into(),
            is_demand: layout.is(&DEMAND),
            entries: IndexMap::new(),
        }
    }

    /// The table, unless it is still to be filled in or proves to be something else.
    fn table(&self, found: Found, log: &mut Log) -> Option<Table> {
        let is_product = |value: &Value| {
            value
                .as_text()
                .is_some_and(|text| self.items.products.find_id(&text).is_some())
        };
        let is_key = |text: &str| self.layout.key_of(text).is_some();
        let has_numbers = found.grid.any_cell(Value::is_numeric);
        let is_surely_demand = self.is_demand
            && has_numbers
            && (found.grid.any_cell(is_product) || found.grid.most_headings(&is_key) > 1);
        // A sheet that proves to be something else leaves nothing in the log but that.
        let (place, mut trial) = (found.grid.place.clone(), log.clone());
        let is_label = |text: &str| {
            is_period(text)
                || self.periods.find(text).is_some()
                || self.headed_subject(text).is_some()
        };
        let expected = match self.is_demand {
            true => "`product`, and `demand` or the names of the periods",
            false => "a subject, `key` and the names of the periods",
        };
        let table = Table::new(
            found.grid,
            &is_key,
            &is_label,
            &found.mapping,
            expected,
            &mut trial,
        );
        if found.is_guess
            && !is_surely_demand
            && !table.as_ref().is_some_and(|table| self.has_columns(table))
        {
            let name = place.sheet_name().unwrap_or(self.layout.name);
            log.doubt(&place, catalog::ignored(name, self.layout));
            return None;
        }
        *log = trial;
        let is_blank = |column: &Column| column.filled == 0 || is_remark(&column.heading);
        table.filter(|table| has_numbers || self.is_demand || !table.columns.iter().all(is_blank))
    }

    fn has(&self, table: &Table, key: &str) -> bool {
        table
            .columns
            .iter()
            .any(|column| self.layout.key_of(column.name()) == Some(key))
    }

    /// Whether a table of demand has one figure for each product, whatever the period.
    fn is_timeless(&self, table: &Table) -> bool {
        let is_of_time = |column: &Column| {
            is_period(&column.heading) || self.periods.find(&column.heading).is_some()
        };
        self.has(table, "value")
            && !self.has(table, "period")
            && !table.columns.iter().any(is_of_time)
    }

    /// Whether this is a table of values per period at all, and not a list of holidays, say.
    fn has_columns(&self, table: &Table) -> bool {
        let has = |key| self.has(table, key);
        let any_heading = |test: &dyn Fn(&str) -> bool| {
            table
                .columns
                .iter()
                .any(|column| column.numbers > 0 && test(&column.heading))
        };
        let has_subject = SUBJECTS.into_iter().any(has);
        let is_across =
            any_heading(&|heading| is_period(heading) || self.periods.find(heading).is_some());
        let has_series = any_heading(&|heading| self.headed_subject(heading).is_some());
        match (self.is_demand, self.periods.names.is_empty()) {
            (true, _) => {
                is_across || has_series || (has_subject && (has("period") || has("value")))
            }
            (false, true) => has_subject && has("key"),
            (false, false) => {
                has_series || (has_subject && (has("key") || has("period") || is_across))
            }
        }
    }

    fn item(&self, index: usize) -> SubjectId {
        let kind = if self.items.locate(index).0 == "products" {
            "product"
        } else {
            "material"
        };
        (kind, self.items.all.all[index].clone())
    }

    /// The subject and key of a heading such as `chair` or `oak price`.
    fn headed_subject(&self, heading: &str) -> Option<(SubjectId, Option<String>)> {
        let other = |kind: &'static str, id| {
            self.others[kind]
                .find_id(id)
                .map(|index| (kind, self.others[kind].all[index].clone()))
        };
        if self.is_demand {
            return self
                .items
                .products
                .find(heading)
                .map(|index| (("product", self.items.products.all[index].clone()), None));
        }
        let with_key = |(at, _)| {
            let (id, key) = (heading[..at].trim(), heading[at + 1..].trim());
            let subject = self
                .items
                .all
                .find_id(id)
                .map(|index| self.item(index))
                .or_else(|| other("offer", id))
                .or_else(|| other("supplier", id))
                .or_else(|| other("resource", id))?;
            let key = key_for(subject.0, key)?;
            Some((subject, Some(key.into())))
        };
        other("constraint", heading)
            .map(|subject| (subject, None))
            .or_else(|| {
                heading
                    .match_indices([' ', '.', ':', '_'])
                    .find_map(with_key)
            })
    }
}
