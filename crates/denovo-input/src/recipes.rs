//! Reads a recipes table, long or as a matrix either way round, into records of product, material and amount.

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap, HashSet};

use crate::grid::Grid;
use crate::ids::Ids;
use crate::log::{Log, Place};
use crate::node::{Node, Value};
use crate::table::{Layout, Table, is_remark};
use crate::text::keyword;

pub(crate) const LONG: Layout = Layout {
    name: "recipes",
    keys: &["product", "material", "amount"],
    required: &["product", "material", "amount"],
    aliases: &[
        ("quantity", "amount"),
        ("qty", "amount"),
        ("product_id", "product"),
        ("material_id", "material"),
    ],
};

pub(crate) struct Recipes {
    pub(crate) products: Ids,
    pub(crate) materials: Ids,
}

impl Recipes {
    pub(crate) fn is_heading(&self, text: &str) -> bool {
        LONG.key_of(text).is_some() || self.is_id(text)
    }

    fn is_id(&self, text: &str) -> bool {
        self.products
            .find(text)
            .or_else(|| self.materials.find(text))
            .is_some()
    }

    pub(crate) fn read(&self, grid: Grid, log: &mut Log) -> Option<Vec<Node>> {
        let expected = "the headings product, material, amount, or with the ids of the products or of the materials";
        let table = Table::new(grid, &|text| self.is_heading(text), expected, log)?;
        let keys = table
            .columns
            .iter()
            .filter(|column| !self.is_id(&column.heading))
            .filter_map(|column| LONG.key_of(&column.heading));
        if keys.count() >= 2 {
            table.records(&LONG, &|_| false, log)
        } else {
            self.read_matrix(&table, log)
        }
    }

    fn read_matrix(&self, table: &Table, log: &mut Log) -> Option<Vec<Node>> {
        if table.rows.is_empty() {
            return Some(Vec::new());
        }
        let Some(labels) = self.label_column(table) else {
            return log.give_up(
                &table.place,
                "no column of the recipes holds ids; start each row with the id of a product or a material",
            );
        };
        table.check_unheaded(Some(labels), log);
        let (down, across) = self.orientation(table, labels, log)?;
        let (mut columns, mut seen) = (HashMap::new(), HashSet::new());
        for column in table
            .columns
            .iter()
            .filter(|column| column.place.column != labels)
        {
            let (heading, place) = (column.heading.as_str(), &column.place);
            if across.find(heading).is_none() && column.numbers == 0 {
                if !is_remark(heading) && keyword(heading) != "unit" {
                    log.warn(
                        place,
                        format!(
                            "the column `{heading}` is no {}, and is ignored",
                            across.kind
                        ),
                    );
                }
            } else if let Some(index) = once(across, Some(heading), place, &mut seen, log) {
                columns.insert(place.column, &across.all[index]);
            }
        }
        seen.clear();
        let mut records = Vec::new();
        for row in &table.rows {
            let label = table.cell(row, labels);
            let Some(index) = once(
                down,
                label.value.as_text().as_deref(),
                &label.place,
                &mut seen,
                log,
            ) else {
                continue;
            };
            for (column, amount) in row.cells.iter().filter(|(_, amount)| !is_nothing(amount)) {
                let Some(&id) = columns.get(column) else {
                    continue;
                };
                let place = table.place.at(row.line, *column);
                let fields = [
                    (down.kind, Value::Text(down.all[index].clone())),
                    (across.kind, Value::Text(id.clone())),
                    ("amount", amount.clone()),
                ];
                records.push(
                    Value::Map(
                        fields
                            .map(|(key, value)| (key.into(), value.at(place.clone())))
                            .into(),
                    )
                    .at(place),
                );
            }
        }
        Some(records)
    }

    /// Of the columns that no id heads, the one that holds the most ids.
    fn label_column(&self, table: &Table) -> Option<u32> {
        let headed = table
            .columns
            .iter()
            .filter(|column| self.is_id(&column.heading));
        let headed: HashSet<_> = headed.map(|column| column.place.column).collect();
        let mut counts = BTreeMap::new();
        for (column, value) in table.rows.iter().flat_map(|row| &row.cells) {
            if !headed.contains(column) && value.as_text().is_some_and(|text| self.is_id(&text)) {
                *counts.entry(*column).or_insert(0) += 1;
            }
        }
        counts
            .into_iter()
            .rev()
            .max_by_key(|&(_, count)| count)
            .map(|(column, _)| column)
    }

    /// The ids that run down the side, and those that run across the top.
    fn orientation(&self, table: &Table, labels: u32, log: &mut Log) -> Option<(&Ids, &Ids)> {
        let matches = |down: &Ids, across: &Ids| {
            let rows = table
                .rows
                .iter()
                .filter_map(|row| down.find(&row.get(labels).as_text()?));
            rows.count()
                + table
                    .columns
                    .iter()
                    .filter_map(|column| across.find(&column.heading))
                    .count()
        };
        let corner = table
            .columns
            .iter()
            .find(|column| column.place.column == labels)
            .map(|column| keyword(&column.heading));
        let (products, materials) = (&self.products, &self.materials);
        match (
            matches(products, materials).cmp(&matches(materials, products)),
            corner.as_deref(),
        ) {
            (Ordering::Greater, _) | (Ordering::Equal, Some("product" | "products")) => {
                Some((products, materials))
            }
            (Ordering::Less, _) | (_, Some("material" | "materials")) => {
                Some((materials, products))
            }
            _ => log.give_up(
                &table.place,
                "the ids do not tell whether the rows are products or materials; \
                head their column `product` or `material`",
            ),
        }
    }
}

fn once(
    ids: &Ids,
    id: Option<&str>,
    place: &Place,
    seen: &mut HashSet<usize>,
    log: &mut Log,
) -> Option<usize> {
    let index = ids.require(id, place, log)?;
    if !seen.insert(index) {
        log.error(
            place,
            format!(
                "{} `{}` is in the recipes twice; remove one",
                ids.kind, ids.all[index]
            ),
        );
        return None;
    }
    Some(index)
}

/// A dash is how accounting formats show 0.
fn is_nothing(amount: &Value) -> bool {
    amount
        .as_text()
        .is_some_and(|text| ["0", "-", "–", "—"].contains(&text.as_ref()))
}
