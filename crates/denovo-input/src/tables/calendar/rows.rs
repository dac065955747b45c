//! Reads the subject, the period and the values of each row.

use std::collections::HashMap;

use chrono::NaiveDate;
use denovo_model::format::number;

use super::roles::{CalendarColumns, CalendarRole, is_sum};
use super::{CalendarReader, SUBJECTS, SubjectId, key_for, standard_key};
use crate::containers::grid::GridRow;
use crate::log::Log;
use crate::node::{Apart, Node, Value};
use crate::place::Place;

use crate::tables::ids::Ids;
use crate::tables::meaning::selection::{blank_active, is_on, report_left_out, report_overdue};
use crate::tables::meaning::tally::Tally;
use crate::tables::periods::Placed;
use crate::tables::table::Table;
use crate::text::period::{Span, meanings};
use crate::text::{some_of, unit};

/// A label's period, and the part of it that the label means if that is known by its dates.
#[derive(Clone, Copy)]
struct When {
    placed: Placed,
    part: Option<Span>,
}

/// A cell, with what and when it is about.
struct Addressed<'a> {
    row: &'a GridRow,
    column: u32,
    subject: &'a SubjectId,
    period: usize,
    part: Option<Span>,
}

/// A row's cell under one of the table's own keys, if it is filled in.
fn own_cell(table: &Table, row: &GridRow, columns: &CalendarColumns, key: &str) -> Option<Node> {
    let cell = columns
        .by_key
        .get(key)
        .map(|&column| table.cell(row, column));
    cell.filter(|node| !matches!(node.value, Value::Empty | Value::Merged))
}

/// What is kept from row to row.
#[derive(Default)]
struct CarriedOver {
    /// The subject of the last row that named one.
    above: Option<SubjectId>,
    labels: HashMap<String, When>,
    /// For each period, whether the table has it, and the first of its dates.
    seen: HashMap<usize, Option<NaiveDate>>,
    outside: Vec<Place>,
    overdue: Vec<Place>,
    inactive: Vec<Place>,
}

impl CalendarReader<'_> {
    pub(super) fn read(&mut self, table: &Table, columns: &CalendarColumns, log: &mut Log) {
        let mut progress = CarriedOver::default();
        let across = self.across(table, columns, &mut progress, log);
        let actives = columns
            .by_key
            .get("active")
            .into_iter()
            .flat_map(|&column| table.rows.iter().map(move |row| row.get(column)));
        let blank = blank_active(actives);
        let amounts = columns.roles.iter().filter(|(_, role)| {
            matches!(
                role,
                CalendarRole::Period(_)
                    | CalendarRole::Series(..)
                    | CalendarRole::Own("value" | "delivered")
            )
        });
        table.survey(
            amounts.map(|(column, _)| (*column, "value")),
            &mut log.notation,
        );
        for row in &table.rows {
            let mut switches = columns
                .roles
                .iter()
                .filter_map(|(column, role)| match role {
                    CalendarRole::Own(key) => {
                        Some((self.layout.qualifier(key)?, table.cell(row, *column)))
                    }
                    _ => None,
                });
            match switches.all(|(key, cell)| is_on(key, &cell, blank, self.layout.name, log)) {
                true => drop(self.read_row(table, row, columns, &across, &mut progress, log)),
                false => progress.inactive.push(table.place.at(row.line, 0)),
            }
        }
        report_left_out(&progress.inactive, "inactive or done with", log);
        report_overdue(&progress.overdue, log);
        let beside = columns
            .roles
            .iter()
            .filter(|(_, role)| matches!(role, CalendarRole::Outside));
        report_outside(beside.count(), "column", &table.place, log);
        report_outside(
            progress.outside.len(),
            "row",
            progress.outside.first().unwrap_or(&table.place),
            log,
        );
        // Rows that each name their subject may be few. A matrix must be whole.
        let is_headed =
            |(_, role): &(u32, CalendarRole)| matches!(role, CalendarRole::Series(Some(_), _));
        let is_matrix =
            !columns.by_key.contains_key("period") || columns.roles.iter().any(is_headed);
        let names = self.periods.names.iter().enumerate();
        let missing: Vec<_> = names
            .filter(|(period, _)| !progress.seen.contains_key(period))
            .map(|(_, name)| name)
            .collect();
        match missing.first().filter(|_| is_matrix && !columns.is_timeless && !table.rows.is_empty()) {
            Some(_) if self.is_demand => log.warn(
                &table.place,
                format!("the table lacks {}, where each product's demand is then its own `max`, or else 0", some_of(&missing)),
            ),
            Some(period) => log.error(
                &table.place,
                format!("the table lacks the period `{period}`; add it, with empty cells where the usual value holds"),
            ),
            None => {}
        }
    }

    /// For each column of a period, the part of it that it is for.
    fn across(
        &self,
        table: &Table,
        columns: &CalendarColumns,
        progress: &mut CarriedOver,
        log: &mut Log,
    ) -> HashMap<u32, Option<Span>> {
        let (mut parts, mut taken) = (HashMap::new(), HashMap::new());
        for (column, (number, role)) in table.columns.iter().zip(&columns.roles) {
            let CalendarRole::Period(period) = *role else {
                continue;
            };
            let part = self
                .when(column.name(), &column.place, columns, progress, log)
                .part;
            progress.seen.entry(period).or_default();
            parts.insert(*number, part);
            let others: &mut Vec<Option<Span>> = taken.entry(period).or_default();
            let overlaps = |other: &Option<Span>| match (
                part.and_then(Span::days),
                other.and_then(Span::days),
            ) {
                (Some(one), Some(other)) => one.start < other.end && other.start < one.end,
                _ => true,
            };
            if others
                .iter()
                .any(|other| !self.is_demand || overlaps(other))
            {
                let fault = format!(
                    "two columns fall in the period `{}`; keep one, with their sum",
                    self.periods.names[period]
                );
                log.error(&column.place, fault);
            }
            others.push(part);
        }
        parts
    }

    fn when(
        &self,
        label: &str,
        place: &Place,
        columns: &CalendarColumns,
        progress: &mut CarriedOver,
        log: &mut Log,
    ) -> When {
        /// Dates that are further apart than this lie in different years, whatever the period.
        const MOST_DAYS: i64 = 200;
        if let Some(&known) = progress.labels.get(label) {
            return known;
        }
        let placed = self.periods.place(label, Some(columns.order));
        let part = meanings(label, Some(columns.order))
            .first()
            .copied()
            .filter(|span| span.days().is_some());
        if let Placed::In(period) = placed {
            let (first, begins) = (
                progress.seen.entry(period).or_default(),
                part.and_then(Span::days).map(|days| days.start),
            );
            *first = first.or(begins);
            let are_far = |(first, begins): (NaiveDate, NaiveDate)| {
                (first - begins).num_days().abs() > MOST_DAYS
            };
            if !self.periods.are_dated() && first.zip(begins).is_some_and(are_far) {
                let name = &self.periods.names[period];
                log.error(place, format!("dates of different years fall in `{name}`; name the periods with their year, as in `2027-01`"));
            }
        }
        *progress
            .labels
            .entry(label.into())
            .or_insert(When { placed, part })
    }

    /// Whether a row of demand is an order that is known to be open, and was due before the first period.
    fn is_overdue(
        &self,
        table: &Table,
        row: &GridRow,
        columns: &CalendarColumns,
        log: &mut Log,
    ) -> bool {
        let due = row.get(columns.by_key["period"]).spelling();
        if !self.is_demand || !self.periods.is_past(&due, Some(columns.order)) {
            return false;
        }
        let cell = |key| own_cell(table, row, columns, key);
        // A row whose figures cannot be compared counts as open, so that they are converted or refused.
        let [ordered, delivered] = ["value", "delivered"]
            .map(|key| cell(key).map(|cell| log.notation.read(key, cell).figure()));
        let is_done = match (ordered, delivered) {
            (Some(Some(ordered)), Some(Some(delivered))) => delivered >= ordered,
            (ordered, delivered) => ordered.is_none() && delivered.is_some(),
        };
        let is_headed_open = (columns.by_key.get("value"))
            .and_then(|&column| table.position(column))
            .is_some_and(|at| table.columns[at].heading.to_lowercase().starts_with("open"));
        let is_told =
            is_headed_open || cell("status").is_some() || columns.by_key.contains_key("delivered");
        is_told && !is_done
    }

    fn read_row(
        &mut self,
        table: &Table,
        row: &GridRow,
        columns: &CalendarColumns,
        across: &HashMap<u32, Option<Span>>,
        progress: &mut CarriedOver,
        log: &mut Log,
    ) -> Option<()> {
        let cell = |key| own_cell(table, row, columns, key);
        let place = table.place.at(row.line, 0);
        let named: Vec<_> = SUBJECTS
            .into_iter()
            .filter_map(|kind| Some((kind, cell(kind)?)))
            .collect();
        let when = match columns
            .by_key
            .get("period")
            .map(|&column| table.cell(row, column))
        {
            Some(node) => {
                Some(self.when(&node.value.spelling(), &node.place, columns, progress, log))
            }
            None => columns.is_timeless.then_some(When {
                placed: Placed::In(0),
                part: None,
            }),
        };
        let down = match when {
            Some(When {
                placed: Placed::In(period),
                part,
            }) => Some((period, part)),
            Some(When {
                placed: Placed::Outside,
                part,
            }) if self.is_overdue(table, row, columns, log) => {
                progress.overdue.push(place.clone());
                Some((0, part))
            }
            Some(When {
                placed: Placed::Outside,
                ..
            }) => {
                // An order of long ago may be for a product that is long gone.
                if !named.is_empty() {
                    progress.above = self.subject(&named, &mut Log::default());
                }
                progress.outside.push(place);
                return None;
            }
            Some(_) => return report_unknown_period(table, row, columns.by_key["period"], log),
            None => None,
        };
        if !named.is_empty() {
            progress.above = self.subject(&named, log);
            progress.above.as_ref()?;
        }
        let key = cell("key").and_then(|node| node.value.as_text().map(String::from));
        // Without a key, a row that names no subject is more likely a sum than more of the row above.
        let may_carry =
            (key.is_some() || columns.by_key.contains_key("period")) && !place.is_in_result();
        let carried = progress
            .above
            .as_ref()
            .filter(|_| !named.is_empty() || may_carry);
        for (column, role) in columns
            .roles
            .iter()
            .filter(|(column, _)| !row.get(*column).is_empty())
        {
            let (subject, key, when) = match role {
                CalendarRole::Period(period) => {
                    (None, key.as_ref(), Some((*period, across[column])))
                }
                CalendarRole::Own("value") => (None, key.as_ref(), down),
                CalendarRole::Series(subject, key) => (subject.as_ref(), key.as_ref(), down),
                _ => continue,
            };
            let Some((subject, (period, part))) = subject.or(carried).zip(when) else {
                match row.cells.iter().any(|(_, value)| is_sum(&value.spelling())) {
                    true => log.warn(&place, SUM),
                    false => log.error(&place, "the row names no product, material, offer, supplier, resource or constraint; fill one in"),
                }
                break;
            };
            let addressed = Addressed {
                row,
                column: *column,
                subject,
                period,
                part,
            };
            self.enter(table, columns, addressed, key, log);
        }
        Some(())
    }

    /// Adds a cell to the values of its subject and key.
    fn enter(
        &mut self,
        table: &Table,
        columns: &CalendarColumns,
        addressed: Addressed,
        key: Option<&String>,
        log: &mut Log,
    ) {
        let Addressed {
            row,
            column,
            subject,
            period,
            part,
        } = addressed;
        let (cell, place) = (
            |key| own_cell(table, row, columns, key),
            table.place.at(row.line, 0),
        );
        let key =
            key.map(|key| key_for(subject.0, key).map_or_else(|| standard_key(key), String::from));
        let key = key.or_else(|| self.is_demand.then(|| "max".into()));
        let mut value = log
            .notation
            .read(key.as_deref().unwrap_or_default(), table.cell(row, column));
        let mut apart = Apart::default();
        match key.as_deref() {
            Some("max") if self.is_demand => {
                let headed = table
                    .position(column)
                    .and_then(|at| table.columns[at].unit())
                    .filter(|unit| unit::is_measure(unit) && !unit::is_count(unit));
                let unit = headed
                    .map(|unit| value.with(Value::text(unit)))
                    .or_else(|| cell("unit"));
                let delivered =
                    cell("delivered").map(|delivered| log.notation.read("delivered", delivered));
                value = self.still_wanted(&subject.1, value, delivered, unit, log);
                apart = table.apart(row, &columns.telling).with(part);
                // A row with a day of its own is no sum of other days.
                apart.filled += usize::from(matches!(part, Some(Span::Day(_))));
            }
            Some("price") if let Some(currency) = cell("currency") => {
                value = log.notation.in_currency(value, &currency)
            }
            _ => {}
        }
        let is_repeated_term = self.is_demand && key.as_deref() != Some("max");
        let count = self.periods.count();
        let (_, cells) = (self.entries.entry((subject.clone(), key)))
            .or_insert_with(|| (place.clone(), vec![Tally::default(); count]));
        // Each line of an order repeats its price.
        if !(is_repeated_term && cells[period].is_just(&value)) {
            let twice = || match self
                .periods
                .names
                .get(period)
                .filter(|_| !columns.is_timeless)
            {
                Some(name) => format!("`{}` has a value for `{name}`", subject.1),
                None => format!("`{}` is in the demand table", subject.1),
            };
            cells[period].add(apart, value, twice, log);
        }
    }

    /// What is ordered and not yet delivered, in the product's unit.
    fn still_wanted(
        &mut self,
        id: &str,
        ordered: Node,
        delivered: Option<Node>,
        unit: Option<Node>,
        log: &mut Log,
    ) -> Node {
        let open = match delivered.filter(|delivered| !delivered.value.is_nothing()) {
            Some(delivered) => ordered.minus(delivered).not_below_zero(),
            None => ordered,
        };
        let Some(product) = self.products.get_mut(id) else {
            return open;
        };
        // A product with no unit is in that of its first line.
        let name = unit.as_ref().map(|unit| unit.value.spelling());
        let is_basic = |name: &str| !unit::is_several(name) && !unit::is_container(name);
        product.unit = product
            .unit
            .take()
            .or(name.filter(|name| is_basic(name)).map(String::from));
        product.quantity(open, unit.as_ref(), log)
    }

    fn subject(&self, named: &[(&'static str, Node)], log: &mut Log) -> Option<SubjectId> {
        let (kind, node) = &named[0];
        let text = node.value.as_text();
        let find = |ids: &Ids, log: &mut Log| ids.require(text.as_deref(), &node.place, log);
        let subject = match *kind {
            "product" => (
                "product",
                self.items.products.all[find(&self.items.products, log)?].clone(),
            ),
            "material" | "item" => self.item(find(&self.items.all, log)?),
            _ => (
                *kind,
                self.others[kind].all[find(&self.others[kind], log)?].clone(),
            ),
        };
        match &named[1..] {
            [] => Some(subject),
            _ if *kind == "offer" => Some(subject),
            [("supplier", supplier)] if *kind != "constraint" => {
                let (offers, id) = (
                    &self.others["offer"],
                    format!("{}@{}", subject.1, supplier.value.spelling()),
                );
                offers
                    .require(Some(&id), &supplier.place, log)
                    .map(|index| ("offer", offers.all[index].clone()))
            }
            [(other, node), ..] => {
                log.error(
                    &node.place,
                    format!("the row names both a {kind} and a {other}; keep one"),
                );
                None
            }
        }
    }
}

const SUM: &str = "this row is taken for a sum of the others, and is ignored";

fn report_unknown_period(table: &Table, row: &GridRow, column: u32, log: &mut Log) -> Option<()> {
    let cell = table.cell(row, column);
    let label = cell.value.spelling();
    match row.cells.iter().any(|(_, value)| is_sum(&value.spelling())) {
        true => log.warn(&cell.place.at(row.line, 0), SUM),
        false => log.error(&cell.place, unknown_period(&label)),
    }
    None
}

pub(super) fn unknown_period(label: &str) -> String {
    format!(
        "there is no period `{label}`, or it could mean two; write one of the model's `periods`"
    )
}

pub(super) fn report_outside(count: usize, what: &str, place: &Place, log: &mut Log) {
    match count {
        0 => {}
        1 => log.warn(
            place,
            format!("1 {what} lies outside the periods, and is left out"),
        ),
        _ => log.warn(
            place,
            format!(
                "{} {what}s lie outside the periods, and are left out",
                number(count as f64)
            ),
        ),
    }
}
