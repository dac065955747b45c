//! The settings of a draft: those that the export has, and those that every new model should.

use std::time::SystemTime;

use chrono::{DateTime, NaiveDate, Utc};

use super::horizon::Horizon;
use super::queries::Queries;
use super::{Draft, quoted};
use crate::log::Log;
use crate::node::{Node, Value};
use crate::tables::layout::{DEMAND, SETTINGS};
use crate::tables::pointer::Origin;
use crate::tables::settings;
use crate::text::clean;
use crate::text::period::Span;

/// The only place where the clock is read.
pub(crate) fn today() -> NaiveDate {
    DateTime::<Utc>::from(SystemTime::now()).date_naive()
}

impl Draft<'_> {
    /// Settings cannot be pointed at, so they are copied.
    pub(super) fn copy_settings(&mut self, origin: &Origin) {
        let Some(grid) = self.sources.peek(origin, &SETTINGS, self.options) else {
            return;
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
        if let Some(own) = root.remove("assumptions") {
            self.assumptions
                .extend(own.value.spelling().lines().map(String::from));
        }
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
        self.assumptions.extend(
            faults.map(|fault| format!("A setting is not copied: {}", clean(&fault.to_string()))),
        );
    }

    pub(super) fn settings_text(&mut self, queries: Option<&Queries>) -> String {
        let today = self.as_of;
        let mut usual = vec![
            ("strict", "# A column of numbers, dates, units or flags that is not understood stops the run.\nstrict = true\n".into()),
            ("effort", "# A command stops after this many seconds, and keeps what it has found.\neffort.time_limit = 60\n".into()),
            ("as_of", format!("# The date of the data. What was due before it is overdue.\nas_of = {today}\n")),
            ("budget", "# budget = 10000\n".into()),
        ];
        if !self.settings.contains_key("periods") {
            usual.extend(self.time_settings(queries));
        }
        let mut text = String::from("\n");
        text.extend(self.settings.values().map(String::as_str));
        text.extend(
            usual
                .into_iter()
                .filter(|(key, _)| !self.settings.contains_key(*key))
                .map(|(_, lines)| lines),
        );
        if !self.assumptions.is_empty() {
            text += "\n# Every answer repeats these. Check each one, mend the model where it is wrong, and then delete it.\nassumptions = [\n";
            text.extend(
                self.assumptions
                    .iter()
                    .map(|sentence| format!("  {},\n", quoted(sentence))),
            );
            text += "]\n";
        }
        text
    }

    fn time_settings(&mut self, queries: Option<&Queries>) -> Vec<(&'static str, String)> {
        let has_resources = queries.is_some_and(|queries| queries.text.contains("\n[resources]"))
            || self.tables.contains_key("resources");
        let own = (self.demand.as_ref())
            .and_then(|origin| self.sources.peek(origin, &DEMAND, self.options));
        let demand = queries
            .and_then(|queries| queries.demand.as_ref())
            .or(own.as_ref());
        if let Some(horizon) =
            demand.and_then(|demand| Horizon::of(demand, self.as_of, has_resources))
        {
            self.assumptions.splice(..0, horizon.assumptions);
            return vec![("periods", horizon.setting)];
        } else if queries.is_none() {
            return Vec::new();
        }
        self.assumptions.push("The plan is for one month, in which lead times and due dates delay nothing. Set `periods` to change that.".into());
        let month = Span::month_of(self.as_of).name_at(self.as_of);
        let periods = format!("# periods = {{ from = \"{month}\", count = 6 }}\n");
        let length = "# This sets the hours of each work centre.\nperiod_days = 30\n";
        [("periods", periods)]
            .into_iter()
            .chain(has_resources.then(|| ("period_days", length.into())))
            .collect()
    }
}
