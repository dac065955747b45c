//! Turns the tree into a spec. Every entry keeps its position, even a faulty one, so that paths lead back to nodes.

use denovo_model::{CalendarEntry, Constraint, EffortSettings, Goal, Over, Spec, SweepSettings};

use super::reader::SpecReader;
use crate::node::{Node, Value};
use crate::tables::layout::{
    CONSTRAINTS, MATERIALS, OBJECTIVES, OFFERS, PRODUCTS, RESOURCES, table_names,
};
use crate::tables::settings::{self, SWEEP_KEYS};
use crate::tables::time_settings;
use crate::text::currency::is_same_currency;
use crate::text::keyword;

impl SpecReader<'_> {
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
                "periods" => spec.periods = self.periods(root, node),
                "offers" => spec.offers = self.list(key, node, Self::offer),
                "suppliers" => spec.suppliers = self.list(key, node, Self::supplier),
                "resources" => spec.resources = self.list(key, node, Self::resource),
                "receipts" => spec.receipts = self.list(key, node, Self::receipt),
                "allocations" => spec.allocations = self.list(key, node, Self::allocation),
                "aged" => spec.aged = self.list(key, node, Self::aged_stock),
                "assumptions" => spec.assumptions = self.sentences(key, node),
                "kept" => spec.kept = self.list(key, node, Self::kept),
                "calendar" => spec.calendar = self.list(key, node, Self::calendar_entry),
                "constraints" => spec.constraints = self.list(key, node, Self::constraint),
                "objectives" => spec.objectives = self.list(key, node, Self::goal),
                "scenarios" => spec.scenarios = self.list(key, node, Self::scenario),
                "commit" => spec.commit = Some(self.commit(node)),
                "effort" => {
                    spec.effort = Some(self.effort(node))
                        .filter(|effort| *effort != EffortSettings::default())
                }
                "sweep" => {
                    spec.sweep =
                        Some(self.sweep(node)).filter(|sweep| *sweep != SweepSettings::default())
                }
                "decimal" | "encoding" | "strict" | "as_of" | "period_days" | "dates" | "rates" => {
                }
                _ if table_names().contains(&key) => {}
                _ => self.unknown(
                    key,
                    node,
                    &[
                        settings::KEYS,
                        &table_names(),
                        &["commit", "sweep", "effort", "rates", "sources"],
                    ]
                    .concat(),
                ),
            }
        }
        spec
    }

    /// A list of texts, or one text.
    fn sentences(&mut self, key: &str, node: &Node) -> Vec<String> {
        match &node.value {
            Value::List(all) => all
                .iter()
                .filter_map(|sentence| self.text(key, sentence))
                .collect(),
            _ => Vec::from_iter(self.text(key, node)),
        }
    }

    /// They come before the tables, whose sums of money are converted as they are read.
    pub(super) fn read_rates(&mut self, root: &Node) {
        let Some(rates) = root.filled("rates") else {
            return;
        };
        let Some(ours) = root.text_of("currency") else {
            return self.log.error(
                &rates.place,
                "`rates` gives other currencies in the model's, so set its `currency`",
            );
        };
        for (code, node) in self.fields("rates", rates) {
            match self.number(code, node) {
                Some(1.0) if is_same_currency(code, &ours) => {}
                Some(rate) if rate > 0.0 && !is_same_currency(code, &ours) => {
                    self.log.notation.rates.push((code.into(), rate))
                }
                Some(_) => drop(self.wrong::<()>(
                    code,
                    node,
                    &format!("what one `{code}` is worth in `{ours}`"),
                )),
                None => {}
            }
        }
    }

    pub(super) fn fields<'n>(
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

    pub(super) fn list<'n, T>(
        &mut self,
        key: &str,
        node: &'n Node,
        read: impl Fn(&mut Self, &'n Node) -> T,
    ) -> Vec<T> {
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

    pub(super) fn unknown(&mut self, key: &str, node: &Node, known: &[&str]) {
        let hint = self.log.suggest(key, known.iter().copied());
        let hint = if hint.is_empty() {
            format!("; the keys here are {}", known.join(", "))
        } else {
            hint
        };
        self.log
            .error(&node.place, format!("unknown key `{key}`{hint}"));
    }

    pub(super) fn require(&mut self, entry: &Node, kind: &str, keys: &[&str]) {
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
                "over" => constraint.over = self.over(node),
                "tail" if entry.text_of("over").as_deref() == Some("objective") => {
                    constraint.tail = self.ratio(key, node)
                }
                "asked" => constraint.asked = self.flag(key, node).unwrap_or_default(),
                _ => self.unknown(key, node, CONSTRAINTS.keys),
            }
        }
        self.require(entry, "constraint", &["rule"]);
        constraint
    }

    fn over(&mut self, node: &Node) -> Option<Over> {
        match keyword(&node.value.as_text().unwrap_or_default()).as_str() {
            "horizon" => Some(Over::Horizon),
            "period" => Some(Over::Period),
            "objective" => Some(Over::Objective),
            _ => self.wrong("over", node, "`horizon` or `period`"),
        }
    }

    fn periods(&mut self, root: &Node, node: &Node) -> Vec<String> {
        const EXPECTED: &str = "the names of the periods, such as `jan, feb, mar`";
        match &node.value {
            Value::List(names) => {
                for name in names.iter().filter(|name| name.value.as_label().is_none()) {
                    self.wrong::<()>("periods", name, EXPECTED);
                }
            }
            Value::Text(text) if text.parse::<f64>().is_err() => {}
            Value::Date(_) => {}
            // A count would pass as the name of one period.
            _ => return self.wrong("periods", node, EXPECTED).unwrap_or_default(),
        }
        time_settings::names(root)
    }

    fn calendar_entry(&mut self, entry: &Node) -> CalendarEntry {
        let mut row = CalendarEntry::default();
        let name = entry.text_of("key").unwrap_or("values".into());
        for (key, node) in self.fields("calendar", entry) {
            match (key, &node.value) {
                ("product", _) => row.product = self.text(key, node),
                ("material", _) => row.material = self.text(key, node),
                ("offer", _) => row.offer = self.text(key, node),
                ("supplier", _) => row.supplier = self.text(key, node),
                ("resource", _) => row.resource = self.text(key, node),
                ("constraint", _) => row.constraint = self.text(key, node),
                ("key", _) => row.key = self.text(key, node),
                ("values", Value::List(cells)) => {
                    row.values = cells
                        .iter()
                        .map(|cell| self.value_of(&name, cell))
                        .collect()
                }
                ("values", _) => {
                    self.wrong::<()>(key, node, "a list with a number for each period");
                }
                _ => self.unknown(
                    key,
                    node,
                    &[
                        "product",
                        "material",
                        "offer",
                        "supplier",
                        "resource",
                        "constraint",
                        "key",
                        "values",
                    ],
                ),
            }
        }
        row
    }

    /// A number for the key `name`. Only an attribute may be a percentage.
    pub(super) fn value_of(&mut self, name: &str, node: &Node) -> Option<f64> {
        let is_own = [&PRODUCTS, &MATERIALS, &OFFERS, &RESOURCES]
            .iter()
            .any(|layout| layout.keys.contains(&name));
        if is_own || ["values", "bound", "set", "add"].contains(&name) {
            self.number(name, node)
        } else {
            self.ratio(name, node)
        }
    }

    fn goal(&mut self, entry: &Node) -> Goal {
        let mut goal = Goal::default();
        for (key, node) in self.fields("objective", entry) {
            match key {
                "id" => goal.id = self.text(key, node).unwrap_or_default(),
                "name" => goal.name = self.text(key, node),
                "maximize" => goal.maximize = self.formula(key, node),
                "minimize" => goal.minimize = self.formula(key, node),
                "unit" => goal.unit = self.text(key, node),
                "tail" => goal.tail = self.ratio(key, node),
                _ => self.unknown(key, node, OBJECTIVES.keys),
            }
        }
        goal
    }

    fn effort(&mut self, entry: &Node) -> EffortSettings {
        let mut effort = EffortSettings::default();
        for (key, node) in self.fields("effort", entry) {
            match key {
                "time_limit" => effort.time_limit = self.number(key, node),
                "gap" => effort.gap = self.number(key, node),
                _ => self.unknown(key, node, settings::EFFORT_KEYS),
            }
        }
        effort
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
    pub(super) fn names(&mut self, key: &str, node: &Node) -> Vec<String> {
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
