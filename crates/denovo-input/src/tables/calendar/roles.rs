//! Decides what each column of a calendar or a table of demand is.

use std::collections::HashMap;

use super::{CalendarReader, SubjectId, key_for};
use crate::log::Log;
use crate::tables::apart::telling_apart;
use crate::tables::columns::{
    LEAVE_OUT, danger, is_harmless, record_reading, refuse_unknown, suits,
};
use crate::tables::layout::split_unit;
use crate::tables::names::{MARGIN, is_remark, mentions_total, suggests_limit};
use crate::tables::periods::Placed;
use crate::tables::records::check_unheaded;
use crate::tables::table::{Column, Table};
use crate::text::currency::is_currency;
use crate::text::date::DateOrder;
use crate::text::period::is_period;
use crate::text::{squeezed, unit};

pub(super) enum CalendarRole {
    /// One of the layout's own keys.
    Own(&'static str),
    Period(usize),
    /// A period outside the horizon.
    Outside,
    /// With a row per period, the values of one key, or of one subject and its key.
    Series(Option<SubjectId>, Option<String>),
    Unread,
}

/// How to read each row.
pub(super) struct CalendarColumns {
    /// Each with the number of its column.
    pub(super) roles: Vec<(u32, CalendarRole)>,
    /// The column of each of the layout's own keys.
    pub(super) by_key: HashMap<&'static str, u32>,
    /// The further columns, which tell order lines apart.
    pub(super) telling: Vec<u32>,
    /// The order of day and month in the dates.
    pub(super) order: DateOrder,
    /// There is one figure for all periods.
    pub(super) is_timeless: bool,
}

/// Where the periods and the products are.
struct Axes {
    periods: Option<u32>,
    products: Option<u32>,
    has_value_rows: bool,
    order: DateOrder,
}

impl CalendarReader<'_> {
    pub(super) fn columns(
        &self,
        table: &Table,
        is_timeless: bool,
        log: &mut Log,
    ) -> Option<CalendarColumns> {
        let axes = self.axes(table, is_timeless, log)?;
        check_unheaded(table, axes.periods.or(axes.products), true, log);
        let (mut roles, mut unknown) = (Vec::new(), Vec::new());
        for column in &table.columns {
            let role = match Some(column.place.column) {
                at if at == axes.periods => CalendarRole::Own("period"),
                at if at == axes.products => CalendarRole::Own("product"),
                _ => self
                    .role(table, column, &axes, is_timeless)
                    .unwrap_or_else(|| {
                        self.refuse_or_ignore(table, column, &axes, &mut unknown, log)
                    }),
            };
            self.check_unit(column, &role, log);
            roles.push((column.place.column, role));
        }
        refuse_unknown(table, self.layout, &unknown, log);
        record_reading(
            table,
            self.layout.name,
            roles.iter().map(|(_, role)| self.shown(role)),
            log,
        );
        let further = table
            .columns
            .iter()
            .zip(&roles)
            .filter(|(_, (_, role))| matches!(role, CalendarRole::Unread));
        let further = further
            .map(|(column, _)| column)
            .filter(|column| !is_sum(&column.heading));
        let telling = telling_apart(further.map(Column::heading_and_number), self.layout.name);
        for (column, key) in [(axes.periods, "period"), (axes.products, "product")] {
            roles.extend(
                column
                    .filter(|&at| table.position(at).is_none())
                    .map(|at| (at, CalendarRole::Own(key))),
            );
        }
        let mut by_key = HashMap::new();
        for (column, role) in &roles {
            if let CalendarRole::Own(key) = role
                && by_key.insert(*key, *column).is_some()
                && !["active", "inactive", "status"].contains(key)
            {
                let fault = format!(
                    "there are two `{}` columns; choose one under `columns`, and list the other under `skip`",
                    key
                );
                log.error(&table.place.at(table.place.line, *column), fault);
            }
        }
        let has_values = |(_, role): &(u32, CalendarRole)| {
            !matches!(role, CalendarRole::Own(_) | CalendarRole::Unread)
        };
        let has_headed_subject = roles
            .iter()
            .any(|(_, role)| matches!(role, CalendarRole::Series(Some(_), _)));
        let lacking = [
            (
                "product",
                !by_key.contains_key("product") && !has_headed_subject,
            ),
            (
                "demand",
                !by_key.contains_key("value") && !roles.iter().any(has_values),
            ),
        ];
        if let Some((key, _)) = lacking
            .into_iter()
            .find(|&(_, is_lacking)| is_lacking && self.is_demand)
        {
            return log.give_up(&table.place, format!("the demand table has no `{key}` column; add or rename one, or name it under `columns`"));
        }
        Some(CalendarColumns {
            roles,
            by_key,
            telling,
            order: axes.order,
            is_timeless,
        })
    }

    fn axes(&self, table: &Table, is_timeless: bool, log: &mut Log) -> Option<Axes> {
        let is_placed = |text: &str| {
            DateOrder::BOTH
                .iter()
                .any(|&order| self.periods.place(text, Some(order)) != Placed::Unknown)
        };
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
            let named = table
                .columns
                .iter()
                .filter(|column| self.layout.key_of(column.name()) == Some(key));
            let rank = |column: &&Column| {
                (
                    column.mapped.is_none(),
                    column.filled == 0,
                    vagueness(&column.heading),
                )
            };
            named.min_by_key(rank).map(|column| column.place.column)
        };
        let is_across = (table.columns.iter()).any(|column| {
            is_placed(&column.heading) && self.headed_subject(&column.heading).is_none()
        });
        // The corner of a matrix may be blank, or say anything.
        let periods = headed("period")
            .or_else(|| holds(&is_placed))
            .filter(|_| !is_across && !is_timeless);
        let is_product = |text: &str| self.items.products.find(text).is_some();
        let products = holds(&is_product)
            .filter(|_| self.is_demand && periods.is_none() && headed("product").is_none());
        let mut labels: Vec<_> = match periods {
            Some(column) => table
                .rows
                .iter()
                .filter_map(|row| row.get(column).as_label())
                .collect(),
            None => table
                .columns
                .iter()
                .map(|column| column.heading.as_str().into())
                .collect(),
        };
        labels.sort_unstable();
        labels.dedup();
        let labels: Vec<_> = labels
            .iter()
            .map(|label| &**label)
            .filter(|label| is_period(label))
            .collect();
        let order = self.periods.order_in(
            &labels,
            &table.place.at(table.place.line, periods.unwrap_or(0)),
            log,
        )?;
        Some(Axes {
            periods,
            products,
            has_value_rows: periods.is_some() || is_timeless,
            order,
        })
    }

    /// A column's name without its unit, unless the brackets belong to a period or a subject.
    fn bare<'c>(&self, column: &'c Column) -> &'c str {
        let name = column.name();
        match self.periods.find(name).is_some() || self.headed_subject(name).is_some() {
            true => name,
            false => split_unit(name).0,
        }
    }

    fn role(
        &self,
        table: &Table,
        column: &Column,
        axes: &Axes,
        is_timeless: bool,
    ) -> Option<CalendarRole> {
        let bare = self.bare(column);
        let given = self
            .layout
            .meaning(column.name())
            .filter(|&meaning| suits(table, column, meaning, self.layout));
        let meant = given.map(|meaning| meaning.key);
        Some(
            match (
                self.periods.place(bare, Some(axes.order)),
                self.headed_subject(bare),
                meant,
            ) {
                (Placed::In(period), ..) if !axes.has_value_rows => CalendarRole::Period(period),
                (Placed::Outside, ..) if !axes.has_value_rows => CalendarRole::Outside,
                (_, Some((subject, key)), _) if axes.periods.is_some() => {
                    CalendarRole::Series(Some(subject), key)
                }
                (.., Some(key)) if key != "period" && (axes.has_value_rows || key != "value") => {
                    CalendarRole::Own(key)
                }
                _ if is_remark(&column.heading)
                    || is_sum(&column.heading)
                    || column.numbers == 0 =>
                {
                    return None;
                }
                _ if axes.periods.is_some()
                    && !is_timeless
                    && (!self.is_demand || key_for("product", bare).is_some()) =>
                {
                    CalendarRole::Series(None, Some(bare.into()))
                }
                _ => return None,
            },
        )
    }

    /// Reports a column that has no role. One that a strict model must refuse is added to `unknown`.
    fn refuse_or_ignore<'c>(
        &self,
        table: &Table,
        column: &'c Column,
        axes: &Axes,
        unknown: &mut Vec<&'c Column>,
        log: &mut Log,
    ) -> CalendarRole {
        let Column { heading, place, .. } = column;
        let is_second_date =
            self.layout.key_of(column.name()) == Some("period") && axes.periods.is_some();
        let chosen = axes
            .periods
            .and_then(|number| table.position(number))
            .map(|at| &table.columns[at]);
        let is_as_good = |chosen: &Column| {
            chosen.mapped.is_none() && vagueness(&chosen.heading) == vagueness(heading)
        };
        if is_second_date && column.filled > 0 && chosen.is_some_and(is_as_good) {
            log.error(place, format!("`{heading}` and another column could both be the `period`; choose under `columns`, and list the other under `skip`"));
        }
        let is_spare = is_sum(heading) || heading.starts_with("Unnamed: ") || is_second_date;
        // In a matrix, every column of numbers should be a period or a product.
        let is_matrix = !(axes.has_value_rows && self.has(table, "value"));
        if is_harmless(column, self.layout) || column.filled == 0 && !is_period(self.bare(column)) {
            return CalendarRole::Unread;
        }
        if is_spare {
            log.warn(place, format!("the column `{heading}` is ignored"));
        } else if (column.numbers > 0 || is_period(self.bare(column))) && is_matrix {
            let (kind, known) = match axes.has_value_rows {
                true => ("product", &self.items.products.all),
                false => ("period", &self.periods.names),
            };
            let hint = if suggests_limit(heading) {
                String::new()
            } else {
                log.suggest(heading, known.iter().map(String::as_str))
            };
            log.error(place, format!("there is no {kind} `{heading}`, or it could mean two{hint}; rename the column, or list it under `skip`"));
        } else if let Some(danger) = danger(table, column, self.layout, Default::default(), &[]) {
            log.error(
                place,
                format!("the column `{heading}` is not used, but {danger}{LEAVE_OUT}"),
            );
        } else if log.is_strict && table.content(column).is_some() {
            unknown.push(column);
        } else {
            log.warn(place, format!("the column `{heading}` is ignored"));
        }
        CalendarRole::Unread
    }

    fn check_unit(&self, column: &Column, role: &CalendarRole, log: &mut Log) {
        let is_stated = column.numbers > 0
            && (self.bare(column) != column.name() || column.unit_below.is_some());
        let is_converted = |unit| {
            self.is_demand
                && matches!(role, CalendarRole::Own("value"))
                && unit::is_measure(unit)
                && !unit.contains(|c: char| c.is_ascii_digit())
        };
        match column
            .unit()
            .filter(|_| is_stated && !matches!(role, CalendarRole::Unread))
        {
            Some(unit) if is_currency(unit) => log.note_currency(unit, &column.place),
            Some(unit) if !unit::is_count(unit) && !is_converted(unit) => {
                let fault = format!(
                    "`{unit}` cannot be applied to this column; put the values in the model's own units, and remove it"
                );
                log.error(&column.place, fault);
            }
            _ => {}
        }
    }

    fn shown(&self, role: &CalendarRole) -> Option<String> {
        match role {
            CalendarRole::Own(key) => Some(key.to_string()),
            CalendarRole::Period(period) => Some(self.periods.names[*period].clone()),
            CalendarRole::Series(Some((_, id)), key) => {
                Some(format!("{id} {}", key.as_deref().unwrap_or("values")))
            }
            CalendarRole::Series(None, key) => key.clone(),
            CalendarRole::Outside | CalendarRole::Unread => None,
        }
    }
}

pub(super) fn is_sum(label: &str) -> bool {
    mentions_total(label) || label == MARGIN
}

/// Of several columns that could hold the period, the one with the least counts.
fn vagueness(heading: &str) -> u8 {
    match squeezed(heading).as_str() {
        "period" | "month" | "week" | "day" | "quarter" => 0,
        "date" => 2,
        "orderdate" => 3,
        _ => 1,
    }
}
