//! The settings of a draft: those that the export has, and those that every new model should.

use std::time::SystemTime;

use chrono::{DateTime, Datelike, NaiveDate, Utc};

use super::queries::Queries;
use super::{Draft, quoted};
use crate::log::Log;
use crate::node::{Node, Value};
use crate::tables::layout::SETTINGS;
use crate::tables::pointer::Origin;
use crate::tables::settings;
use crate::text::clean;
use crate::text::period::Span;

/// The only place where the clock is read.
pub(crate) fn today() -> NaiveDate {
    DateTime::<Utc>::from(SystemTime::now()).date_naive()
}

impl Draft<'_> {
    /// Settings cannot be pointed at, so they are copied. Gives comments on those that could not be.
    pub(super) fn copy_settings(&mut self, origin: &Origin) -> String {
        let Some(grid) = self.sources.peek(origin, &SETTINGS, self.options) else {
            return String::new();
        };
        let (mut root, mut log) = (
            Value::Map(Vec::new()).at(grid.place.clone()),
            Log::default(),
        );
        settings::read(grid, &mut root, &mut log);
        let line = |key: &str, node: &Node| {
            let value = match &node.value {
                Value::Flag(flag) => flag.to_string(),
                Value::Number(number) => number.to_string(),
                other => quoted(&other.as_label()?),
            };
            Some(format!("{key} = {value}\n"))
        };
        for (key, node) in root.fields() {
            let bare =
                |inner: &String| inner.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            let nested = node.fields().iter().filter_map(|(inner, node)| {
                line(
                    &format!(
                        "{key}.{}",
                        if bare(inner) {
                            inner.clone()
                        } else {
                            quoted(inner)
                        }
                    ),
                    node,
                )
            });
            self.settings.insert(
                key.clone(),
                line(key, node).into_iter().chain(nested).collect(),
            );
        }
        let faults = log
            .finish(self.folder, Some(()))
            .err()
            .into_iter()
            .flat_map(|rejected| rejected.diagnostics);
        faults
            .map(|fault| format!("# Not copied: {}\n", clean(&fault.to_string())))
            .collect()
    }

    pub(super) fn settings_text(&mut self, queries: Option<&Queries>) -> String {
        let today = today();
        let mut usual = vec![
            ("strict", "# A column of numbers, dates, units or flags that is not understood stops the run.\nstrict = true\n".into()),
("effort", "# A command stops after this many seconds, and keeps what it has found.\neffort.time_limit = 60\n".into()),
            ("as_of", format!("# A guess: the data is of the day of this draft. Rows with dates of validity count as of then.\nas_of = {today}\n")),
            ("budget", "# budget = 10000\n".into()),
        ];
        if let Some(queries) = queries.filter(|_| !self.settings.contains_key("periods")) {
            let periods = match queries.due {
                Some((first, last)) => format!(
                    "# A guess: the plan runs from the first order that is due to the last.\nperiods = {}\n",
                    range(first, last)
                ),
                None => format!(
                    "# Without periods, lead times delay nothing.\n# periods = {{ from = \"{}\", count = 6 }}\n",
                    Span::month_of(today).name_at(today)
                ),
            };
            usual.push(("periods", periods));
            if queries.due.is_none() && queries.text.contains("\n[resources]") {
                usual.push(("period_days", "# A guess: the plan is for a month, or in months. That sets the hours of each work centre.\nperiod_days = 30\n".into()));
            }
        }
        let mut text = format!(
            "\n{}",
            self.tables.shift_remove("settings").unwrap_or_default()
        );
        text.extend(self.settings.values().map(String::as_str));
        text.extend(
            usual
                .into_iter()
                .filter(|(key, _)| !self.settings.contains_key(*key))
                .map(|(_, lines)| lines),
        );
        text
    }
}

/// Weeks for up to half a year, and otherwise months.
fn range(first: NaiveDate, last: NaiveDate) -> String {
    const MOST_WEEKS: i64 = 26;
    let monday = |day: NaiveDate| day.week(chrono::Weekday::Mon).first_day();
    let weeks = (monday(last) - monday(first)).num_weeks() + 1;
    let months = (last.year() - first.year()) * 12 + last.month() as i32 - first.month() as i32 + 1;
    let (span, count) = match weeks <= MOST_WEEKS {
        true => (Span::week_of(first), weeks),
        false => (Span::month_of(first), months.into()),
    };
    format!("{{ from = \"{}\", count = {count} }}", span.name_at(first))
}
