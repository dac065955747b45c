//! Takes the rows of each table from its file or from the document.

use super::{ItemRows, Joiner};
use crate::log::Log;
use crate::node::{Node, Value};
use crate::tables::columns::{ColumnRole, Context};
use crate::tables::ids::Items;
use crate::tables::layout::{
    ALLOCATIONS, BATCHES, BREAKS, ITEMS, Layout, OFFERS, RECEIPTS, RECIPES, ROUTINGS, STOCK,
    STORAGE, SUPPLIERS, WORK_ORDERS, YIELDS,
};
use crate::tables::meaning::selection::keep_counting;
use crate::tables::sources::Found;
use crate::tables::table::Table;
use crate::tables::{catalog, recipes, records, subtotals};

impl Joiner<'_> {
    fn find(&mut self, layout: &Layout) -> Option<Found> {
        let is_heading = |text: &str| layout.key_of(text).is_some();
        self.sources
            .read(layout, &is_heading, self.options, self.log)
    }

    /// Puts a table into the tree, and tells whether there was one to read.
    pub(super) fn read(
        &mut self,
        layout: &Layout,
        arrange: impl FnOnce(Vec<Node>, &mut Log) -> Vec<Node>,
    ) -> bool {
        let found = self.find(layout);
        found
            .and_then(|found| self.put(found, layout, arrange))
            .is_some()
    }

    fn put(
        &mut self,
        found: Found,
        layout: &Layout,
        arrange: impl FnOnce(Vec<Node>, &mut Log) -> Vec<Node>,
    ) -> Option<()> {
        let table = Table::with_layout(found.grid, layout, &found.mapping, self.log)?;
        let context = Context {
            attributes: layout.has_attributes().then_some(&self.attributes),
            periods: Some(&self.periods),
        };
        let records = records::read(&table, layout, context, self.log)?;
        self.root.set(
            layout.name,
            Value::List(arrange(records, self.log)).at(table.place),
        );
        Some(())
    }

    /// Takes the rows that do not count out of a table in the tree, and gives them.
    pub(super) fn keep_counting(&mut self, layout: &Layout) -> Vec<Node> {
        let Some(rows) = self.root.list_mut(layout.name) else {
            return Vec::new();
        };
        for row in rows.iter_mut().filter(|row| !row.place.is_in_table()) {
            let Value::Map(fields) = &mut row.value else {
                continue;
            };
            // In a document, a number under a qualifier's name is an attribute where there can be one.
            let is_attribute = |node: &Node| {
                layout.has_attributes() && !layout.is(&ITEMS) && node.value.is_numeric()
            };
            let qualifying = fields.extract_if(.., |(key, node)| {
                layout.is_qualifier(key) && !is_attribute(node)
            });
            for (key, cell) in qualifying.collect::<Vec<_>>() {
                row.add(layout.field(&key), cell);
            }
        }
        keep_counting(rows, layout.name, &self.periods, self.log)
    }

    pub(super) fn take_list(&mut self, layout: &Layout) -> Option<Vec<Node>> {
        let Node { place, value, .. } = self.root.remove(layout.name)?;
        match value {
            Value::List(rows) => Some(rows),
            _ => self.log.give_up(
                &place,
                format!(
                    "`{}` is the path of a CSV file, or a list of rows with {}",
                    layout.name,
                    layout.keys.join(", ")
                ),
            ),
        }
    }

    /// The rows of a table that belong inside other entries, and those of them that do not count. A document may
    /// list them itself.
    fn take_rows(&mut self, layout: &Layout) -> (Option<Vec<Node>>, Vec<Node>) {
        let left_out = self.keep_counting(layout);
        let mut rows = self.take_list(layout);
        let (name, keys) = (layout.name, layout.keys.join(", "));
        for row in rows.iter_mut().flatten() {
            let Value::Map(fields) = &mut row.value else {
                continue;
            };
            for (key, node) in fields {
                match key.as_str() {
                    "item" | "resource" if layout.keys.contains(&"material") => {
                        *key = "material".into()
                    }
                    known
                        if layout.keys.contains(&known)
                            || layout.has_tiers && known == "breaks" => {}
                    _ => self.log.error(
                        &node.place,
                        format!("unknown key `{key}`; a row of `{name}` has {keys}"),
                    ),
                }
            }
        }
        (rows, left_out)
    }

    fn rows_of(&mut self, layout: &Layout) -> Vec<Node> {
        self.read(layout, |records, _| records);
        self.take_rows(layout).0.unwrap_or_default()
    }

    /// `inputs` are the items and the resources.
    pub(super) fn read_rows(&mut self, items: &Items, inputs: &Items) -> ItemRows {
        let mut rows = ItemRows {
            breaks: self.rows_of(&BREAKS),
            ..ItemRows::default()
        };
        let has_offers =
            self.read(&OFFERS, |records, _| records) || !self.root.items_of("offers").is_empty();
        self.keep_counting(&OFFERS);
        rows.offers = self
            .root
            .list_mut("offers")
            .map(std::mem::take)
            .unwrap_or_default();
        self.read_suppliers(has_offers);
        rows.left_out_suppliers = self.keep_counting(&SUPPLIERS);
        self.read_amounts(&RECIPES, inputs);
        (rows.recipes, rows.left_out_lines) = self.take_rows(&RECIPES);
        self.read_amounts(&YIELDS, items);
        rows.yields = self.take_rows(&YIELDS).0;
        self.read_amounts(&ROUTINGS, inputs);
        rows.routings = self.take_rows(&ROUTINGS).0.unwrap_or_default();
        rows.under_way = [&RECEIPTS, &WORK_ORDERS, &ALLOCATIONS].map(|layout| self.rows_of(layout));
        [rows.batches, rows.storage, rows.stock] =
            [&BATCHES, &STORAGE, &STOCK].map(|layout| self.rows_of(layout));
        rows
    }

    fn read_suppliers(&mut self, has_offers: bool) {
        let Some(found) = self.find(&SUPPLIERS) else {
            return;
        };
        let has_charges = || {
            catalog::fit(found.grid.clone(), &SUPPLIERS).is_some_and(|(table, roles)| {
                let mut columns = table.columns.iter().zip(roles);
                columns.any(|(column, role)| {
                    role == ColumnRole::Key("order_cost") && column.numbers > 0
                })
            })
        };
        if !has_offers && has_charges() {
            self.log.error(&found.grid.place, "suppliers charge only for offers, and the model has none; add an `offers` table, or start this table's name with `note` to leave it out");
        } else if !has_offers && found.is_guess {
            self.log.warn(
                &found.grid.place,
                "this list of suppliers is ignored, as the model has no offers",
            );
        } else {
            self.put(found, &SUPPLIERS, subtotals::without_plain_totals);
        }
    }

    /// Puts the rows of the recipes, the yields or the routings into the tree.
    fn read_amounts(&mut self, layout: &Layout, items: &Items) {
        let is_heading =
            |text: &str| layout.key_of(text).is_some() || items.all.find_id(text).is_some();
        let Some(Found {
            grid,
            mapping,
            is_guess,
        }) = self
            .sources
            .read(layout, &is_heading, self.options, self.log)
        else {
            return;
        };
        let place = grid.place.clone();
        if is_guess && layout.is(&YIELDS) && grid.most_headings(&is_heading) < 2 {
            let name = place.sheet_name().unwrap_or(layout.name);
            self.log.doubt(&place, catalog::ignored(name, layout));
        } else if is_guess && layout.is(&ROUTINGS) && self.root.items_of("resources").is_empty() {
            self.log.doubt(&place, "these routings are ignored, as the model has no resources; add a `resources` table with each one's `id` and `capacity`");
        } else if let Some(records) = recipes::read(grid, layout, &mapping, items, self.log) {
            self.root.set(layout.name, Value::List(records).at(place));
        }
    }
}
