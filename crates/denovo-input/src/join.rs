//! Reads a model's tables and joins them into one tree.

use denovo_model::{Material, Product, QUOTES};
use indexmap::IndexMap;

use crate::Options;
use crate::ids::Ids;
use crate::log::Log;
use crate::node::{Node, Value};
use crate::recipes::{self, Recipes};
use crate::sources::Sources;
use crate::table::{Column, Layout, Table, is_remark, is_total};
use crate::text::keyword;

const PRODUCTS: Layout = Layout {
    name: "products",
    keys: Product::KEYS,
    required: &["id"],
    aliases: &[("product", "id"), ("product_id", "id")],
};
const MATERIALS: Layout = Layout {
    name: "materials",
    keys: Material::KEYS,
    required: &["id"],
    aliases: &[("material", "id"), ("material_id", "id")],
};
const BREAKS: Layout = Layout {
    name: "breaks",
    keys: &["material", "from", "price"],
    required: &["material", "from", "price"],
    aliases: &[("id", "material"), ("material_id", "material")],
};
pub(crate) const CONSTRAINTS: Layout = Layout {
    name: "constraints",
    keys: &["id", "rule"],
    required: &["id", "rule"],
    aliases: &[("constraint", "id")],
};
pub(crate) const OBJECTIVES: Layout = Layout {
    name: "objectives",
    keys: &["id", "maximize", "minimize", "unit"],
    required: &["id"],
    aliases: &[
        ("objective", "id"),
        ("maximise", "maximize"),
        ("minimise", "minimize"),
    ],
};
const SCENARIOS: Layout = Layout {
    name: "scenarios",
    keys: &[
        "scenario",
        "product",
        "material",
        "constraint",
        "key",
        "set",
        "times",
        "add",
    ],
    required: &["scenario"],
    aliases: &[("id", "scenario")],
};

pub(crate) struct Joiner<'a> {
    pub(crate) root: &'a mut Node,
    pub(crate) sources: Sources,
    pub(crate) options: &'a Options,
    pub(crate) log: &'a mut Log,
}

impl Joiner<'_> {
    pub(crate) fn join(mut self) {
        self.read(&CONSTRAINTS, &|_| false, |records, _| records);
        self.read(&OBJECTIVES, &|_| false, |records, _| records);
        self.read(&SCENARIOS, &|_| false, |records, _| group_changes(records));
        // A column with text in it is a remark, unless an expression needs it. Then each such cell is an error.
        let totalled = self.totalled_attributes();
        let is_attribute = |column: &Column| {
            let is_all_numbers =
                column.filled > 0 && column.numbers == column.filled && !is_remark(&column.heading);
            is_all_numbers || totalled.contains(&column.heading.to_lowercase())
        };
        self.read(&PRODUCTS, &is_attribute, without_totals);
        self.read(&MATERIALS, &is_attribute, without_totals);
        let has_all_ids = !self.log.is_incomplete;
        self.read(&BREAKS, &|_| false, |records, _| records);
        let products = Ids::of_entries("product", self.root.items_of("products"));
        let recipes = Recipes {
            products,
            materials: Ids::of_entries("material", self.root.items_of("materials")),
        };
        if has_all_ids && !recipes.products.all.is_empty() {
            self.read_recipes(&recipes);
            self.join_recipes(&recipes);
            self.join_breaks(&recipes.materials);
        }
    }

    fn read(
        &mut self,
        layout: &Layout,
        is_attribute: &dyn Fn(&Column) -> bool,
        arrange: impl Fn(Vec<Node>, &mut Log) -> Vec<Node>,
    ) {
        let grid = self.sources.read(
            layout.name,
            &|text| layout.key_of(text).is_some(),
            self.options,
            self.log,
        );
        let Some(table) = grid.and_then(|grid| Table::with_layout(grid, layout, self.log)) else {
            return;
        };
        let place = table.place.clone();
        if let Some(records) = table.records(layout, is_attribute, self.log) {
            self.root.set(
                layout.name,
                Value::List(arrange(records, self.log)).at(place),
            );
        }
    }

    fn read_recipes(&mut self, recipes: &Recipes) {
        let Some(grid) = self.sources.read(
            "recipes",
            &|text| recipes.is_heading(text),
            self.options,
            self.log,
        ) else {
            return;
        };
        let place = grid.place.clone();
        if let Some(records) = recipes.read(grid, self.log) {
            self.root.set("recipes", Value::List(records).at(place));
        }
    }

    /// The names in every `total(...)`, in lower case.
    fn totalled_attributes(&self) -> Vec<String> {
        let entries = self
            .root
            .items_of("constraints")
            .iter()
            .chain(self.root.items_of("objectives"));
        let texts = entries
            .flat_map(|entry| ["rule", "maximize", "minimize"].map(|key| entry.text_of(key)))
            .flatten();
        let mut names = Vec::new();
        for text in texts.map(|text| text.to_lowercase()) {
            let arguments = text
                .split("total")
                .skip(1)
                .filter_map(|rest| rest.trim_start().strip_prefix('('));
            names.extend(arguments.filter_map(|rest| {
                let rest = rest.trim_start();
                let name = match rest.strip_prefix(QUOTES) {
                    Some(quoted) => quoted.split(QUOTES).next(),
                    None => rest.split([')', ' ']).next(),
                };
                name.map(String::from)
            }));
        }
        names
    }

    /// The rows of a table that belong inside other entries. A document may list them itself.
    fn take_rows(&mut self, layout: &Layout) -> Option<Vec<Node>> {
        let Node { place, value } = self.root.remove(layout.name)?;
        let (name, keys) = (layout.name, layout.keys.join(", "));
        let Value::List(rows) = value else {
            return self.log.give_up(
                &place,
                format!("`{name}` is the path of a CSV file, or a list of rows with {keys}"),
            );
        };
        for row in &rows {
            let Value::Map(fields) = &row.value else {
                continue;
            };
            for (key, node) in fields
                .iter()
                .filter(|(key, _)| !layout.keys.contains(&key.as_str()))
            {
                self.log.error(
                    &node.place,
                    format!("unknown key `{key}`; a row of `{name}` has {keys}"),
                );
            }
        }
        Some(rows)
    }

    fn join_recipes(
        &mut self,
        Recipes {
            products,
            materials,
        }: &Recipes,
    ) {
        let Some(rows) = self.take_rows(&recipes::LONG) else {
            return;
        };
        let mut has_recipe = vec![false; products.all.len()];
        for mut row in rows {
            let sums_up = |ids: &Ids| {
                row.text_of(ids.kind)
                    .is_some_and(|id| ids.find(&id).is_none() && is_total(&id))
            };
            if let Some(ids) = [products, materials].into_iter().find(|ids| sums_up(ids)) {
                ids.named_in(&row, self.log);
                continue;
            }
            let (product, material) = (
                products.named_in(&row, self.log),
                materials.named_in(&row, self.log),
            );
            let Some(product) = product else { continue };
            has_recipe[product] = true;
            let place = row.locate(&["amount"]).clone();
            let Some(amount) = row
                .remove("amount")
                .filter(|amount| !amount.value.is_empty())
            else {
                self.log.error(
                    &place,
                    "the row has no `amount`; fill it in, or remove the row",
                );
                continue;
            };
            if let Some(material) = material
                && let Some(Value::Map(recipe)) =
                    self.part("products", product, "recipe", Value::Map(Vec::new()))
            {
                recipe.push((materials.all[material].clone(), amount));
            }
        }
        for (index, product) in self.root.items_of("products").iter().enumerate() {
            if !has_recipe[index]
                && product.get("recipe").is_none()
                && products.find(&products.all[index]) == Some(index)
            {
                self.log.warn(
                    &product.place,
                    format!(
                        "product `{}` has no recipe, so it costs nothing to make",
                        products.all[index]
                    ),
                );
            }
        }
    }

    fn join_breaks(&mut self, materials: &Ids) {
        for mut row in self.take_rows(&BREAKS).unwrap_or_default() {
            let Some(material) = materials.named_in(&row, self.log) else {
                continue;
            };
            row.remove("material");
            if let Some(Value::List(breaks)) =
                self.part("materials", material, "breaks", Value::List(Vec::new()))
            {
                breaks.push(row);
            }
        }
    }

    /// A field of an entry, which starts as `blank` if the entry has none.
    fn part(&mut self, table: &str, index: usize, key: &str, blank: Value) -> Option<&mut Value> {
        let Value::List(entries) = &mut self.root.get_mut(table)?.value else {
            return None;
        };
        let entry = &mut entries[index];
        if entry.get(key).is_none_or(|node| node.value.is_empty()) {
            entry.set(key, blank.at(entry.place.clone()));
        }
        Some(&mut entry.get_mut(key)?.value)
    }
}

fn without_totals(mut records: Vec<Node>, log: &mut Log) -> Vec<Node> {
    records.retain(|record| {
        let label = record
            .text_of("id")
            .or_else(|| record.text_of("name"))
            .filter(|label| is_total(label));
        if let Some(label) = &label {
            log.warn(
                &record.place,
                format!("`{label}` is taken for a sum of the other rows, and is ignored"),
            );
        }
        label.is_none()
    });
    records
}

/// One scenario per name, with its rows as its changes.
fn group_changes(records: Vec<Node>) -> Vec<Node> {
    let mut scenarios: IndexMap<String, (Node, Vec<Node>)> = IndexMap::new();
    for mut record in records {
        if let Some(Node {
            value: Value::Text(key),
            ..
        }) = record.get_mut("key")
        {
            // Keys are spelled as headings are.
            *key = MATERIALS
                .keys
                .iter()
                .find(|&&own| own == keyword(key))
                .map_or_else(|| key.to_lowercase(), |&own| own.into());
        }
        let Some(id) = record.remove("scenario") else {
            continue;
        };
        let name = id.value.as_text().unwrap_or_default().into_owned();
        scenarios
            .entry(name)
            .or_insert((id, Vec::new()))
            .1
            .push(record);
    }
    let scenario = |(id, changes): (Node, Vec<Node>)| {
        let place = id.place.clone();
        Value::Map(vec![
            ("id".into(), id),
            ("changes".into(), Value::List(changes).at(place.clone())),
        ])
        .at(place)
    };
    scenarios.into_values().map(scenario).collect()
}
