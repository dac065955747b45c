//! Reads values per period, with a column or a row for each period, into the entries of the calendar.

mod rows;

use std::collections::HashMap;

use indexmap::IndexMap;

use super::catalog;
use super::columns::record_reading;
use super::ids::{Ids, Items};
use super::layout::{Layout, MATERIALS, OFFERS, PRODUCTS, split_unit};
use super::names::{is_remark, mentions_total, suggests_limit};
use super::prices::offer_id;
use super::records::check_unheaded;
use super::sources::Found;
use super::table::{Column, Table};

use crate::log::{Log, Place};
use crate::node::{Node, Value};
use crate::text::currency::is_currency;
use crate::text::period::{Periods, is_period};
use crate::text::{keyword, unit};

const SUBJECTS: [&str; 6] = [
    "offer",
    "constraint",
    "product",
    "material",
    "item",
    "supplier",
];

/// The kind of an entry, and its id.
type Subject = (&'static str, String);

/// The first place that names a subject and key, and its cell for each period.
type Series = (Place, Vec<Option<Node>>);

/// A key as the model spells it.
pub(super) fn standard_key(text: &str) -> String {
    let word = keyword(text);
    let mut keys = [&MATERIALS, &PRODUCTS, &OFFERS]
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
        _ => &OFFERS,
    };
    let nested = keyword(text).replacen('_', ".", 1);
    layout
        .key_of(text)
        .or_else(|| layout.keys.iter().copied().find(|key| *key == nested))
}

enum Role {
    /// One of the layout's own keys.
    Own(&'static str),
    Period(usize),
    /// With a row per period, the values of one key, or of one subject and its key.
    Series(Option<Subject>, Option<String>),
    Unread,
}

struct Reader<'a> {
    periods: &'a Periods,
    items: &'a Items,
    others: HashMap<&'static str, Ids>,
    is_demand: bool,
    /// By subject and key.
    entries: IndexMap<(Subject, Option<String>), Series>,
}

pub(super) fn join(
    found: Found,
    layout: &Layout,
    periods: &Periods,
    items: &Items,
    root: &mut Node,
    log: &mut Log,
) {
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
        Ids::new("constraint", named("constraints", "id")),
    ];
    let others = others.map(|ids| (ids.kind, ids)).into();
    let mut reader = Reader {
        periods,
        items,
        others,
        is_demand: layout.name == "demand",
        entries: IndexMap::new(),
    };
    let is_product = |value: &Value| {
        value
            .as_text()
            .is_some_and(|text| items.products.find_id(&text).is_some())
    };
    let has_numbers = found.grid.any_cell(Value::is_numeric);
    let may_be_other =
        found.is_guess && !(reader.is_demand && has_numbers && found.grid.any_cell(is_product));
    // A sheet that proves to be something else leaves nothing in the log but that.
    let (place, mut trial) = (found.grid.place.clone(), log.clone());
    let is_key = |text: &str| layout.key_of(text).is_some();
    let is_label = |text: &str| {
        is_period(text) || periods.find(text).is_some() || reader.headed_subject(text).is_some()
    };
    let table = Table::new(
        found.grid,
        &is_key,
        &is_label,
        &found.mapping,
        "a subject, `key` and the names of the periods",
        &mut trial,
    );
    let has_columns = table
        .as_ref()
        .is_some_and(|table| reader.has_columns(table, layout));
    if may_be_other && !has_columns {
        return log.warn(
            &place,
            catalog::ignored(place.sheet_name().unwrap_or(layout.name), Some(layout)),
        );
    }
    *log = trial;
    // A calendar that is still to be filled in.
    let is_blank = |table: &Table| {
        table
            .columns
            .iter()
            .all(|column| column.filled == 0 || is_remark(&column.heading))
    };
    let Some(table) = table.filter(|table| has_numbers || !is_blank(table)) else {
        return;
    };
    if periods.names.is_empty() {
        let fault = format!(
            "this {} table has values per period, but the model has no `periods`; list them in its settings, or start the table's name with `note` to leave it out",
            layout.name
        );
        return log.error(&table.place, fault);
    }
    reader.read(&table, layout, log);
    for (((kind, id), key), (place, cells)) in reader.entries {
        let values = cells
            .into_iter()
            .map(|cell| cell.unwrap_or_else(|| Value::Empty.at(place.clone())))
            .collect();
        let key = key.map_or(Value::Empty, Value::Text);
        let fields = [
            (kind, Value::Text(id)),
            ("key", key),
            ("values", Value::List(values)),
        ];
        root.append(
            "calendar",
            Value::map(fields.map(|(key, value)| (key, value.at(place.clone())))).at(place),
        );
    }
}

/// Whether a table of demand has one figure for each product, whatever the period.
pub(super) fn is_one_column(found: &Found, layout: &Layout) -> bool {
    let table = Table::with_layout(
        found.grid.clone(),
        layout,
        &found.mapping,
        &mut Log::default(),
    );
    table.is_some_and(|table| {
        let has = |key| {
            table
                .columns
                .iter()
                .any(|column| own_key(column, layout) == Some(key))
        };
        has("product")
            && has("value")
            && !has("period")
            && !table
                .columns
                .iter()
                .any(|column| is_period(&column.heading))
    })
}

fn own_key(column: &Column, layout: &Layout) -> Option<&'static str> {
    layout.key_of(column.mapped.as_ref().unwrap_or(&column.heading))
}

impl Reader<'_> {
    /// Whether this is a table of values per period at all, and not a list of holidays, say.
    fn has_columns(&self, table: &Table, layout: &Layout) -> bool {
        let has = |key| {
            table
                .columns
                .iter()
                .any(|column| own_key(column, layout) == Some(key))
        };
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
            (true, _) => is_across || has_series || (has_subject && has("period")),
            (false, true) => has_subject && has("key"),
            (false, false) => {
                has_series || (has_subject && (has("key") || has("period") || is_across))
            }
        }
    }

    fn item(&self, index: usize) -> Subject {
        (
            if self.items.locate(index).0 == "products" {
                "product"
            } else {
                "material"
            },
            self.items.all.all[index].clone(),
        )
    }

    /// The subject and key of a heading such as `chair` or `oak price`.
    fn headed_subject(&self, heading: &str) -> Option<(Subject, Option<String>)> {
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
                .or_else(|| other("supplier", id))?;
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

    fn read(&mut self, table: &Table, layout: &Layout, log: &mut Log) {
        let first = table.rows.first().map(|row| row.cells[0].0);
        let holds = |test: &dyn Fn(&str) -> bool| {
            first.filter(|&column| {
                table.rows[0]
                    .get(column)
                    .as_label()
                    .is_some_and(|text| test(&text))
            })
        };
        let headed = |key| {
            table
                .columns
                .iter()
                .find(|column| own_key(column, layout) == Some(key))
                .map(|column| column.place.column)
        };
        let is_across = table.columns.iter().any(|column| {
            self.periods.find(&column.heading).is_some()
                && self.headed_subject(&column.heading).is_none()
        });
        // The corner of a matrix may be blank, or say anything.
        let period_column = headed("period")
            .filter(|_| !is_across)
            .or_else(|| holds(&|text| !is_across && self.periods.find(text).is_some()));
        let product_column = holds(&|text| {
            self.is_demand
                && is_across
                && headed("product").is_none()
                && self.items.products.find(text).is_some()
        });
        check_unheaded(table, period_column.or(product_column), true, log);
        let mut roles: Vec<(u32, Role)> = Vec::new();
        for column in &table.columns {
            let role = match Some(column.place.column) {
                at if at == period_column => Role::Own("period"),
                at if at == product_column => Role::Own("product"),
                _ => self.role(column, layout, period_column.is_some(), log),
            };
            roles.push((column.place.column, role));
        }
        let shown = roles.iter().map(|(_, role)| match role {
            Role::Own(key) => Some((*key).into()),
            Role::Period(period) => Some(self.periods.names[*period].clone()),
            Role::Series(Some((_, id)), key) => {
                Some(format!("{id} {}", key.as_deref().unwrap_or("values")))
            }
            Role::Series(None, key) => key.clone(),
            Role::Unread => None,
        });
        record_reading(table, layout.name, shown, log);
        let corner = [(period_column, "period"), (product_column, "product")];
        roles.extend(corner.into_iter().filter_map(|(column, key)| {
            Some((
                column.filter(|&at| table.position(at).is_none())?,
                Role::Own(key),
            ))
        }));
        let mut own = HashMap::new();
        for (column, role) in &roles {
            if let Role::Own(key) = role
                && own.insert(*key, *column).is_some()
            {
                log.error(
                    &table.place.at(table.place.line, *column),
                    format!("there are two `{key}` columns; remove or rename one"),
                );
            }
        }
        let (mut above, mut is_seen) = (None, vec![false; self.periods.names.len()]);
        for (column, role) in &roles {
            if let Role::Period(period) = *role
                && std::mem::replace(&mut is_seen[period], true)
            {
                let fault = format!(
                    "two columns fall in the period `{}`; keep one, with their sum",
                    self.periods.names[period]
                );
                log.error(&table.place.at(table.place.line, *column), fault);
            }
        }
        for row in &table.rows {
            let period = self.read_row(table, row, &roles, &own, &mut above, log);
            period.into_iter().for_each(|period| is_seen[period] = true);
        }
        // Rows that each name their subject may be few. A matrix must be whole.
        let is_matrix = period_column.is_none()
            || roles
                .iter()
                .any(|(_, role)| matches!(role, Role::Series(Some(_), _)));
        if let Some(missing) = is_seen
            .iter()
            .position(|&is_seen| is_matrix && !is_seen && !table.rows.is_empty())
        {
            let fault = format!(
                "the table lacks the period `{}`; add it, with empty cells where the usual value holds",
                self.periods.names[missing]
            );
            log.error(&table.place, fault);
        }
    }

    fn role(&self, column: &Column, layout: &Layout, has_period_rows: bool, log: &mut Log) -> Role {
        let Column { heading, place, .. } = column;
        let name = column.mapped.as_ref().unwrap_or(heading);
        let bare = if self.periods.find(name).is_some() || self.headed_subject(name).is_some() {
            name
        } else {
            split_unit(name).0
        };
        if let Some(unit) = column
            .unit()
            .filter(|_| column.numbers > 0 && (bare != name || column.unit_below.is_some()))
        {
            if !is_currency(unit) && !unit::is_count(unit) {
                log.error(place, format!("`{unit}` cannot be applied to this column; put the values in the model's own units, and remove it"));
            }
            log.note_currency(unit, place);
        }
        match (
            self.periods.find(bare),
            self.headed_subject(bare),
            own_key(column, layout),
        ) {
            (Some(period), ..) if !has_period_rows => Role::Period(period),
            (_, Some((subject, key)), _) if has_period_rows => Role::Series(Some(subject), key),
            (.., Some(key)) if key != "period" && (has_period_rows || key != "value") => {
                Role::Own(key)
            }
            _ if is_remark(heading) => Role::Unread,
            _ if column.numbers == 0 && !is_period(bare)
                || mentions_total(heading)
                || heading.starts_with("Unnamed: ") =>
            {
                if column.filled > 0 {
                    log.warn(place, format!("the column `{heading}` is ignored"));
                }
                Role::Unread
            }
            _ if has_period_rows && (!self.is_demand || key_for("product", bare).is_some()) => {
                Role::Series(None, Some(bare.into()))
            }
            _ => {
                let (kind, known) = if has_period_rows {
                    ("product", &self.items.products.all)
                } else {
                    ("period", &self.periods.names)
                };
                let hint = if suggests_limit(heading) {
                    String::new()
                } else {
                    log.suggest(heading, known.iter().map(String::as_str))
                };
                log.error(place, format!("there is no {kind} `{heading}`, or it could mean two{hint}; rename the column, or list it under `skip`"));
                Role::Unread
            }
        }
    }
}
