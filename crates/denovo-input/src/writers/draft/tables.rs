//! Points each table at a sheet of the export, by the trade's names.

use std::collections::HashSet;

use super::{Draft, Sheet, ignoring, listed, name_of, quoted};
use crate::containers::grid::Grid;
use crate::log::Log;
use crate::query::source::Named;
use crate::tables::catalog::{candidates, fit};
use crate::tables::columns::{ColumnRole, Context, danger, is_harmless};
use crate::tables::layout::{
    BREAKS, CALENDAR, CONSTRAINTS, DEMAND, ITEMS, Layout, MATERIALS, OFFERS, PRODUCTS, RECIPES,
    SETTINGS, TEXT_KEYS, YIELDS,
};
use crate::tables::names::Sense;
use crate::tables::pointer::Origin;
use crate::tables::table::Table;
use crate::text::vocabulary::WORDS;
use crate::text::{excerpt, words};

impl Draft<'_> {
    pub(super) fn has_rows(&mut self, origin: &Origin, log: &mut Log) -> bool {
        // Reading it as a table reports what is wrong with it, and passes over an empty sheet.
        self.source(origin).is_some()
            || self
                .whole(origin, log)
                .is_some_and(|grid| !grid.rows.is_empty())
    }

    fn whole(&mut self, origin: &Origin, log: &mut Log) -> Option<Grid> {
        self.sources
            .grid(origin.clone(), &["products"], &|_| true, self.options, log)
    }

    /// Finds a table for each sheet, other than those that are `taken`, and gives the sheets that are left.
    pub(super) fn place(&mut self, mut sheets: Vec<Sheet>, taken: &[&'static str]) -> Vec<Sheet> {
        self.tables
            .extend(taken.iter().map(|&table| (table, String::new())));
        // A name says more than columns do.
        let mut lists = Vec::new();
        sheets.retain(|(named, origin)| {
            self.place_by_name(named, origin)
                .map(|table| lists.push((table, origin.clone())))
                .is_none()
        });
        sheets.retain(|(_, origin)| {
            self.place_by_columns(origin)
                .map(|table| lists.push((table, origin.clone())))
                .is_none()
        });
        lists.retain(|(table, _)| ["products", "materials"].contains(table));
        if let [(table, origin)] = &lists[..]
            && self.tables.contains_key("recipes")
            && let Some((grid, roles)) = self.fit(origin, &ITEMS)
        {
            let lines = self.pointer(origin, &ITEMS, &grid, &roles);
            self.tables.shift_remove(table);
            self.tables.insert("items", format!("# The only list of items. What has a recipe or a selling price is a product.\n{lines}"));
        }
        self.tables.retain(|table, _| !taken.contains(table));
        sheets
    }

    fn fit(&mut self, origin: &Origin, layout: &Layout) -> Option<(Table, Vec<ColumnRole>)> {
        fit(self.sources.peek(origin, layout, self.options)?, layout)
            .filter(|_| !self.tables.contains_key(layout.name))
            .filter(|(table, _)| {
                !(layout.is_one_of(&[&PRODUCTS, &MATERIALS, &ITEMS]) && has_lines(table, layout))
            })
    }

    fn place_by_name(&mut self, named: &Named, origin: &Origin) -> Option<&'static str> {
        let candidates = candidates(&named.name);
        let is_clear = candidates.len() == 1;
        for layout in candidates {
            let has_free_headings = layout.is_one_of(&[&RECIPES, &YIELDS, &CALENDAR, &DEMAND]);
            let lines = match self.fit(origin, layout) {
                _ if self.tables.contains_key(layout.name) => continue,
                _ if layout.is(&SETTINGS) => {
                    self.copy_settings(origin);
                    String::new()
                }
                Some((_, roles))
                    if layout.is(&MATERIALS)
                        && !is_clear
                        && !roles.contains(&ColumnRole::Key("price")) =>
                {
                    continue;
                }
                Some((table, roles)) if !layout.is_one_of(&[&CALENDAR, &DEMAND]) => {
                    self.pointer(origin, layout, &table, &roles)
                }
                _ if has_free_headings => {
                    format!(
                        "# Its headings seem to be: {}\n{} = {{ {} }}\n",
                        self.headings(origin),
                        layout.name,
                        self.location(origin)
                    )
                }
                _ => continue,
            };
            if layout.is(&DEMAND) {
                self.demand = Some(origin.clone());
            }
            self.tables.insert(layout.name, lines);
            return Some(layout.name);
        }
        None
    }

    fn place_by_columns(&mut self, origin: &Origin) -> Option<&'static str> {
        let mut fitting = |layout: &'static Layout| {
            self.fit(origin, layout)
                .map(|(table, roles)| (layout, table, roles))
        };
        let keys = |roles: &[ColumnRole]| {
            roles
                .iter()
                .filter(|role| matches!(role, ColumnRole::Key(_) | ColumnRole::Tier(_)))
                .count()
        };
        let items = [&MATERIALS, &PRODUCTS]
            .into_iter()
            .filter_map(&mut fitting)
            .filter(|(.., roles)| roles.contains(&ColumnRole::Key("price")));
        let items = items.max_by_key(|(.., roles)| keys(roles));
        let others = [&RECIPES, &OFFERS, &BREAKS, &CONSTRAINTS]
            .into_iter()
            .filter_map(&mut fitting);
        // On a tie the last wins, and the other tables need more of their columns than items do.
        let (layout, table, roles) = items
            .into_iter()
            .chain(others)
            .max_by_key(|(.., roles)| keys(roles))?;
        let lines = self.pointer(origin, layout, &table, &roles);
        self.tables.insert(layout.name, lines);
        self.assumptions.push(format!(
            "`{}` is read as the {}, from its headings alone.",
            name_of(origin),
            layout.name
        ));
        Some(layout.name)
    }

    /// Writes down only what reading would do anyway, so that no guess gets past a refusal.
    fn pointer(
        &mut self,
        origin: &Origin,
        layout: &Layout,
        table: &Table,
        roles: &[ColumnRole],
    ) -> String {
        let (mut comments, mut mapped, mut skipped) = (String::new(), Vec::new(), Vec::new());
        let columns = || table.columns.iter().zip(roles);
        let has_rival = |key| {
            !TEXT_KEYS.contains(&key)
                && columns().any(|(column, role)| {
                    !matches!(role, ColumnRole::Key(_))
                        && layout.key_of(&column.heading) == Some(key)
                })
        };
        for (column, role) in columns() {
            let (heading, meaning) = (column.heading.as_str(), layout.key_of(&column.heading));
            let comment = match role {
                // To map a column is to vouch for it, and only the user can.
                ColumnRole::Key(key)
                    if *key == "lead_time" || layout.is_qualifier(key) || meaning != Some(key) =>
                {
                    continue;
                }
                ColumnRole::Key(key)
                    if *key != heading
                        && column.unit().is_none()
                        && layout.sense(column) == Sense::Plain
                        && !has_rival(key) =>
                {
                    let key = if key.contains('.') {
                        quoted(key)
                    } else {
                        (*key).into()
                    };
                    mapped.push(format!("{key} = {}", quoted(heading)));
                    continue;
                }
                ColumnRole::Key(_) | ColumnRole::Tier(_) => continue,
                _ if is_harmless(column, layout) || column.filled == 0 => continue,
                _ => match (
                    danger(table, column, layout, Context::default(), roles),
                    meaning,
                    table.content(column),
                ) {
                    (Some(danger), ..) => format!(
                        "{danger}. Until then, or until it is under `skip`, it stops the run"
                    ),
                    (None, Some(key), _) => {
                        format!("it could also be `{}`; choose under `columns`", key)
                    }
                    (None, None, Some(content)) => format!(
                        "it holds {}, and stops the run until it has a key under `columns` or is listed under `skip`",
                        content.name()
                    ),
                    (None, None, None) => {
                        skipped.push(heading);
                        continue;
                    }
                },
            };
            comments += &format!("# `{heading}` is not placed: {comment}.\n");
        }
        if !skipped.is_empty() {
            let sentence = ignoring(&skipped, origin);
            // A list of items may be pointed at twice.
            if !self.assumptions.contains(&sentence) {
                self.assumptions.push(sentence);
            }
        }
        let mapped = Some(mapped).filter(|mapped| !mapped.is_empty());
        let mapped = mapped.map_or(String::new(), |mapped| {
            format!(", columns = {{ {} }}", mapped.join(", "))
        });
        format!(
            "{comments}{} = {{ {}{mapped}{} }}\n",
            layout.name,
            self.location(origin),
            listed("skip", &skipped)
        )
    }

    /// The first of the widest rows at the top.
    fn headings(&mut self, origin: &Origin) -> String {
        let grid = self.whole(origin, &mut Log::default());
        let rows = grid.iter().flat_map(|grid| {
            grid.rows
                .iter()
                .take(denovo_model::size::MAX_HEADER_ROW)
                .rev()
        });
        let cells = rows
            .max_by_key(|row| row.cells.len())
            .into_iter()
            .flat_map(|row| &row.cells);
        cells
            .filter_map(|(_, value)| Some(quoted(&excerpt(&value.as_label()?))))
            .collect::<Vec<_>>()
            .join(", ")
    }
}

/// Whether the rows are lines of orders or the like, and no list of items: its ids or its documents' numbers repeat.
fn has_lines(table: &Table, layout: &Layout) -> bool {
    /// A list with a few rows twice is still one, and reading it names them.
    const LEAST_DISTINCT: f64 = 0.75;
    table.columns.iter().any(|column| {
        let words = words(&column.heading);
        let is_document = words.iter().any(|word| WORDS.documents.has(word))
            && words.iter().any(|word| WORDS.numbering.has(word));
        let repeats = || {
            let cells = table.values(column).map(|(_, cell)| cell.spelling());
            let distinct = HashSet::<_>::from_iter(cells).len();
            column.filled > 1 + distinct
                && (distinct as f64) < LEAST_DISTINCT * column.filled as f64
        };
        (is_document || layout.key_of(&column.heading) == Some("id")) && repeats()
    })
}
