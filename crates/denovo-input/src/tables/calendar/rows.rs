//! Reads the subject, the period and the values of one row.

use std::collections::HashMap;

use super::{Reader, Role, SUBJECTS, Subject, key_for, standard_key};
use crate::containers::grid::Row;
use crate::log::Log;
use crate::node::{Node, Value};
use crate::tables::ids::Ids;
use crate::tables::names::mentions_total;
use crate::tables::table::Table;

impl Reader<'_> {
    /// Gives the row's period, if it has one. `above` is the subject of the last row that named one.
    pub(super) fn read_row(
        &mut self,
        table: &Table,
        row: &Row,
        roles: &[(u32, Role)],
        own: &HashMap<&str, u32>,
        above: &mut Option<Subject>,
        log: &mut Log,
    ) -> Option<usize> {
        let cell = |key: &str| {
            own.get(key)
                .map(|&column| table.cell(row, column))
                .filter(|node| !matches!(node.value, Value::Empty | Value::Merged))
        };
        let place = table.place.at(row.line, 0);
        let period = match own.get("period").map(|&column| table.cell(row, column)) {
            Some(node) => {
                let label = node.value.as_label().unwrap_or_default();
                let found = self.periods.find(&label);
                if found.is_none()
                    && row
                        .cells
                        .iter()
                        .any(|(_, value)| value.as_text().is_some_and(|text| mentions_total(&text)))
                {
                    log.warn(
                        &place,
                        "this row is taken for a sum of the others, and is ignored",
                    );
                } else if found.is_none() {
                    log.error(&node.place, format!("there is no period `{label}`, or it could mean two; write one of the model's `periods`"));
                }
                Some(found?)
            }
            None => None,
        };
        let named: Vec<_> = SUBJECTS
            .into_iter()
            .filter_map(|kind| Some((kind, cell(kind)?)))
            .collect();
        if !named.is_empty() {
            *above = Some(self.subject(&named, log)?);
        }
        let key = cell("key").and_then(|node| node.value.as_text().map(String::from));
        for (column, role) in roles
            .iter()
            .filter(|(column, _)| !row.get(*column).is_empty())
        {
            let (subject, key, period) = match role {
                Role::Period(period) => (None, key.as_ref(), Some(*period)),
                Role::Own("value") => (None, key.as_ref(), period),
                Role::Series(subject, key) => (subject.as_ref(), key.as_ref(), period),
                _ => continue,
            };
            // Without a key, a row that names no subject is more likely a sum than more of the row above.
            let carried = above
                .as_ref()
                .filter(|_| !named.is_empty() || key.is_some() || own.contains_key("period"));
            let Some((subject, period)) = subject.or(carried).zip(period) else {
                log.error(&place, "the row names no product, material, offer, supplier or constraint; fill one in");
                break;
            };
            let key = key
                .map(|key| key_for(subject.0, key).map_or_else(|| standard_key(key), String::from));
            let key = key.or_else(|| self.is_demand.then(|| "max".into()));
            let (_, cells) = self
                .entries
                .entry((subject.clone(), key))
                .or_insert_with(|| (place.clone(), vec![None; self.periods.names.len()]));
            let node = table.cell(row, *column);
            if let Some(first) = cells[period].replace(node.clone()) {
                log.error(
                    &node.place,
                    format!(
                        "`{}` has its value for `{}` at {} already; keep one",
                        subject.1, self.periods.names[period], first.place
                    ),
                );
            }
        }
        period
    }

    fn subject(&self, named: &[(&'static str, Node)], log: &mut Log) -> Option<Subject> {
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
                    format!(
                        "{}@{}",
                        subject.1,
                        supplier.value.as_text().unwrap_or_default()
                    ),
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
