//! Turns the tree into a spec. Every entry keeps its position, even a faulty one, so that paths lead back to nodes.

use denovo_model::{
    Break, Change, Constraint, Goal, Material, Pricing, Product, Scenario, Spec, SweepSettings,
    is_near_miss,
};
use indexmap::IndexMap;

use crate::join::{CONSTRAINTS, OBJECTIVES};
use crate::node::{Node, Value};
use crate::reader::Reader;
use crate::settings::{self, SWEEP_KEYS};
use crate::sources::TABLES;
use crate::text::keyword;

impl Reader<'_> {
    pub(crate) fn spec(&mut self, root: &Node) -> Spec {
        let mut spec = Spec::default();
        for (key, node) in self.fields("model", root) {
            match key {
                "name" => spec.name = self.text(key, node),
                "currency" => spec.currency = self.text(key, node),
                "budget" => spec.budget = self.number(key, node),
                "surplus" => spec.surplus = self.flag(key, node).unwrap_or(spec.surplus),
                "products" => spec.products = self.list(key, node, Self::product),
                "materials" => spec.materials = self.list(key, node, Self::material),
                "constraints" => spec.constraints = self.list(key, node, Self::constraint),
                "objectives" => spec.objectives = self.list(key, node, Self::goal),
                "scenarios" => spec.scenarios = self.list(key, node, Self::scenario),
                "sweep" => {
                    spec.sweep =
                        Some(self.sweep(node)).filter(|sweep| *sweep != SweepSettings::default())
                }
                "decimal" | "encoding" | "recipes" | "breaks" => {}
                _ => self.unknown(key, node, &[settings::KEYS, TABLES, &["sweep"]].concat()),
            }
        }
        spec
    }

    fn fields<'n>(
        &mut self,
        key: &str,
        node: &'n Node,
    ) -> impl Iterator<Item = (&'n str, &'n Node)> + use<'n> {
        let fields = match &node.value {
            Value::Map(fields) => &fields[..],
            _ => self
                .wrong(key, node, "a table of keys and values")
                .unwrap_or_default(),
        };
        fields.iter().map(|(key, node)| (key.as_str(), node))
    }

    fn list<T>(&mut self, key: &str, node: &Node, read: fn(&mut Self, &Node) -> T) -> Vec<T> {
        match &node.value {
            Value::List(items) => items.iter().map(|item| read(self, item)).collect(),
            _ => self
                .wrong(
                    key,
                    node,
                    &format!("a list of entries, in TOML each under `[[{key}]]`"),
                )
                .unwrap_or_default(),
        }
    }

    fn unknown(&mut self, key: &str, node: &Node, known: &[&str]) {
        let hint = self.log.suggest(key, known.iter().copied());
        let hint = if hint.is_empty() {
            format!("; the keys here are {}", known.join(", "))
        } else {
            hint
        };
        self.log
            .error(&node.place, format!("unknown key `{key}`{hint}"));
    }

    fn attribute(
        &mut self,
        key: &str,
        node: &Node,
        known: &[&str],
        attributes: &mut IndexMap<String, f64>,
    ) {
        let is_text = matches!(node.value, Value::Text(_));
        // In TOML, a setting written below a table's header belongs to that table.
        if ["budget", "surplus", "currency"].contains(&key)
            && !is_text
            && node.place.column == 1
            && !node.place.is_in_workbook()
        {
            self.log.error(
                &node.place,
                format!("`{key}` is a setting of the whole model; move it above the first table"),
            );
        } else if matches!(
            node.value,
            Value::Number(_) | Value::Empty | Value::Unusable(_)
        ) || (is_text && !known.iter().any(|own| is_near_miss(key, own)))
        {
            if !node.value.is_empty() {
                attributes.insert(key.into(), self.ratio(key, node).unwrap_or(0.0));
            }
        } else {
            self.unknown(key, node, known);
        }
    }

    fn product(&mut self, entry: &Node) -> Product {
        let mut product = Product::default();
        for (key, node) in self.fields("product", entry) {
            match key {
                "id" => product.id = self.text(key, node).unwrap_or_default(),
                "name" => product.name = self.text(key, node),
                "price" => product.price = self.number(key, node),
                "min" => product.min = self.number(key, node).unwrap_or(product.min),
                "max" => product.max = self.number(key, node),
                "integer" => product.integer = self.flag(key, node).unwrap_or(product.integer),
                "recipe" => product.recipe = self.recipe(node),
                _ => self.attribute(key, node, Product::KEYS, &mut product.attributes),
            }
        }
        product
    }

    fn recipe(&mut self, recipe: &Node) -> IndexMap<String, f64> {
        let mut amounts = IndexMap::new();
        for (material, node) in self.fields("recipe", recipe) {
            if node.value.is_empty() {
                self.log.error(
                    &node.place,
                    format!("`{material}` has no amount; fill it in, or remove it"),
                );
            }
            let amount = self.number(material, node).unwrap_or(0.0);
            if amounts.insert(material.into(), amount).is_some()
                && !self.log.has_error_at(&node.place)
            {
                self.log.error(
                    &node.place,
                    format!(
                        "`{material}` is in this product's recipe twice; give the whole amount once"
                    ),
                );
            }
        }
        amounts
    }

    fn material(&mut self, entry: &Node) -> Material {
        let mut material = Material::default();
        for (key, node) in self.fields("material", entry) {
            match key {
                "id" => material.id = self.text(key, node).unwrap_or_default(),
                "name" => material.name = self.text(key, node),
                "unit" => material.unit = self.text(key, node),
                "price" => material.price = self.number(key, node),
                "pricing" => material.pricing = self.pricing(node),
                "breaks" => {
                    material.breaks = self.list("materials.breaks", node, Self::price_break)
                }
                "stock" => material.stock = self.number(key, node),
                "max" => material.max = self.number(key, node),
                "pack" => material.pack = self.number(key, node),
                "min_order" => material.min_order = self.number(key, node),
                "order_cost" => material.order_cost = self.number(key, node),
                "given" => material.given = self.number(key, node),
                _ => self.attribute(key, node, Material::KEYS, &mut material.attributes),
            }
        }
        material
    }

    fn pricing(&mut self, node: &Node) -> Option<Pricing> {
        match keyword(&node.value.as_text().unwrap_or_default()).as_str() {
            "incremental" => Some(Pricing::Incremental),
            "all_units" => Some(Pricing::AllUnits),
            _ => self.wrong("pricing", node, "`incremental` or `all-units`"),
        }
    }

    fn price_break(&mut self, entry: &Node) -> Break {
        // The model refuses NaN at a place that already has its error, and compares nothing with it.
        let mut step = Break::new(f64::NAN, f64::NAN);
        for (key, node) in self.fields("break", entry) {
            match key {
                "from" => step.from = self.number(key, node).unwrap_or(f64::NAN),
                "price" => step.price = self.number(key, node).unwrap_or(f64::NAN),
                _ => self.unknown(key, node, &["from", "price"]),
            }
        }
        self.require(entry, "break", &["from", "price"]);
        step
    }

    fn require(&mut self, entry: &Node, kind: &str, keys: &[&str]) {
        for key in keys
            .iter()
            .filter(|key| entry.get(key).is_none_or(|node| node.value.is_empty()))
        {
            self.log.error(
                entry.locate(&[key]),
                format!("the {kind} has no `{key}`; add one"),
            );
        }
    }

    fn constraint(&mut self, entry: &Node) -> Constraint {
        let mut constraint = Constraint::default();
        for (key, node) in self.fields("constraint", entry) {
            match key {
                "id" => constraint.id = self.text(key, node).unwrap_or_default(),
                "rule" => constraint.rule = self.formula(key, node).unwrap_or_default(),
                _ => self.unknown(key, node, CONSTRAINTS.keys),
            }
        }
        self.require(entry, "constraint", &["rule"]);
        constraint
    }

    fn goal(&mut self, entry: &Node) -> Goal {
        let mut goal = Goal::default();
        for (key, node) in self.fields("objective", entry) {
            match key {
                "id" => goal.id = self.text(key, node).unwrap_or_default(),
                "maximize" => goal.maximize = self.formula(key, node),
                "minimize" => goal.minimize = self.formula(key, node),
                "unit" => goal.unit = self.text(key, node),
                _ => self.unknown(key, node, OBJECTIVES.keys),
            }
        }
        goal
    }

    fn scenario(&mut self, entry: &Node) -> Scenario {
        let mut scenario = Scenario::default();
        for (key, node) in self.fields("scenario", entry) {
            match key {
                "id" => scenario.id = self.text(key, node).unwrap_or_default(),
                "changes" => scenario.changes = self.list("scenarios.changes", node, Self::change),
                _ => self.unknown(key, node, &["id", "changes"]),
            }
        }
        scenario
    }

    fn change(&mut self, entry: &Node) -> Change {
        let mut change = Change::default();
        for (key, node) in self.fields("change", entry) {
            match key {
                "product" => change.product = self.text(key, node),
                "material" => change.material = self.text(key, node),
                "constraint" => change.constraint = self.text(key, node),
                "key" => change.key = self.text(key, node),
                "set" => change.set = self.number(key, node),
                "times" => change.times = self.ratio(key, node),
                "add" => change.add = self.number(key, node),
                _ => self.unknown(
                    key,
                    node,
                    &[
                        "product",
                        "material",
                        "constraint",
                        "key",
                        "set",
                        "times",
                        "add",
                    ],
                ),
            }
        }
        change
    }

    fn sweep(&mut self, entry: &Node) -> SweepSettings {
        let mut sweep = SweepSettings::default();
        for (key, node) in self.fields("sweep", entry) {
            match key {
                "budgets" => sweep.budgets = self.budgets(node),
                "weight_steps" => sweep.weight_steps = self.count(key, node),
                "method" => sweep.method = self.text(key, node).map(|name| name.to_lowercase()),
                "scale" => sweep.scale = self.text(key, node).map(|name| name.to_lowercase()),
                "objectives" => sweep.objectives = self.names(key, node),
                "scenarios" => sweep.scenarios = self.names(key, node),
                _ => self.unknown(key, node, SWEEP_KEYS),
            }
        }
        sweep
    }

    fn budgets(&mut self, node: &Node) -> Option<String> {
        let text = match &node.value {
            Value::List(items) => {
                let budgets = items.iter().filter_map(|item| self.number("budgets", item));
                return Some(
                    budgets
                        .map(|budget| budget.to_string())
                        .collect::<Vec<_>>()
                        .join(","),
                );
            }
            Value::Text(_) => self.formula("budgets", node)?,
            _ => {
                return self
                    .number("budgets", node)
                    .map(|budget| budget.to_string());
            }
        };
        // `80,000` would be the two budgets 80 and 0.
        let is_thousands = |part: &str| {
            part.split(':').next().is_some_and(|digits| {
                digits.len() == 3 && digits.starts_with('0') && !digits.contains('.')
            })
        };
        if text.split(',').skip(1).any(is_thousands) {
            return self.wrong(
                "budgets",
                node,
                "budgets without thousands separators, as commas part the list",
            );
        }
        Some(text)
    }

    fn count(&mut self, key: &str, node: &Node) -> Option<u32> {
        let number = self.number(key, node)?;
        if number >= 1.0 && f64::from(number as u32) == number {
            Some(number as u32)
        } else {
            self.wrong(key, node, "a whole number from 1 up")
        }
    }

    /// A list, or one text with commas.
    fn names(&mut self, key: &str, node: &Node) -> Vec<String> {
        if let Value::List(items) = &node.value {
            return items
                .iter()
                .filter_map(|item| self.text(key, item))
                .collect();
        }
        let text = self.text(key, node).unwrap_or_default();
        text.split(',')
            .map(str::trim)
            .filter(|name| !name.is_empty())
            .map(String::from)
            .collect()
    }
}
