//! The columns of each kind of table.

use super::names;
use crate::text::currency::is_currency;
use crate::text::{keyword, squeezed, unit};

pub(crate) struct Layout {
    pub(crate) name: &'static str,
    pub(crate) keys: &'static [&'static str],
    pub(crate) required: &'static [&'static str],
    /// Keys that may be filled in once, above the rows that they hold for.
    pub(crate) carried: &'static [&'static str],
    /// Whether price breaks may stand side by side in a row.
    pub(crate) has_tiers: bool,
}

/// No name of a key is longer, with its unit.
const LONGEST_NAME: usize = 200;

/// A heading that names the parent or the component, whichever no other column names.
pub(crate) const EITHER_ITEM: &str = "product or material";

/// The keys that hold text. All others hold numbers.
pub(crate) const TEXT_KEYS: &[&str] = &[
    "id",
    "name",
    "unit",
    "item",
    "product",
    "material",
    "supplier",
    "offer",
    "constraint",
    "scenario",
    "key",
    "period",
    "pricing",
    "integer",
    "rule",
    "over",
    "maximize",
    "minimize",
    EITHER_ITEM,
];

impl Layout {
    pub(crate) const fn new(
        name: &'static str,
        keys: &'static [&'static str],
        required: &'static [&'static str],
    ) -> Self {
        Self {
            name,
            keys,
            required,
            carried: &[],
            has_tiers: false,
        }
    }

    /// The key that a heading stands for, and its rank: 0 for the key itself, more for its other names.
    pub(crate) fn meaning(&self, heading: &str) -> Option<(&'static str, usize)> {
        // Also bounds the suffixes that are taken off.
        if heading.len() > LONGEST_NAME {
            return None;
        }
        let bare = split_unit(heading).0;
        let (word, letters) = (keyword(bare), squeezed(bare));
        // `batch_cost` is a legal attribute, so a nested key needs its point.
        let is_own =
            |key: &&&str| **key == word || (!key.contains('.') && key.replace('_', "") == letters);
        let other = |heading| match names::column(self.name, heading)? {
            // The table of names calls every subject an item.
            ("item", rank) if !self.keys.contains(&"item") => Some((self.keys[0], rank)),
            meaning => Some(meaning),
        };
        let whole = other(heading).filter(|_| bare != heading);
        whole
            .or_else(|| self.keys.iter().find(is_own).map(|&key| (key, 0)))
            .or_else(|| other(bare))
            .or_else(|| {
                let (key, rank) = self.meaning(split_suffix(bare)?.0)?;
                Some((key, rank + 1))
            })
    }

    pub(crate) fn key_of(&self, heading: &str) -> Option<&'static str> {
        self.meaning(heading).map(|(key, _)| key)
    }
}

/// `Price (kn)` as `Price` and `kn`.
pub(crate) fn split_unit(heading: &str) -> (&str, Option<&str>) {
    let parts = heading
        .strip_suffix([')', ']'])
        .and_then(|rest| rest.split_once(['(', '[']));
    parts.map_or((heading, None), |(name, unit)| {
        (name.trim(), Some(unit.trim()))
    })
}

/// `Price €` as `Price` and `€`, and `Cost per kg` as `Cost` and `kg`. A `Qty/unit` has no unit of its own.
pub(crate) fn split_suffix(heading: &str) -> Option<(&str, Option<&str>)> {
    let (start, last) = heading.rsplit_once([' ', '/', '_'])?;
    let before_per = [" per", "_per", " Per", " /"]
        .iter()
        .find_map(|per| start.strip_suffix(per));
    let per = before_per.or_else(|| heading[start.len()..].starts_with('/').then_some(start));
    let is_money = ["price", "cost", "rate"]
        .iter()
        .any(|word| start.to_lowercase().contains(word));
    match per {
        Some(name) if unit::is_count(last) => Some((name, None)),
        Some(name) if is_money && unit::is_unit(last) => Some((name, Some(last))),
        None if is_money && is_currency(last) => Some((
            start.trim_end_matches(" in").trim_end_matches(','),
            Some(last),
        )),
        _ => None,
    }
}

pub(crate) const PRODUCTS: Layout = Layout::new(
    "products",
    &[
        "id",
        "name",
        "price",
        "min",
        "max",
        "integer",
        "unit",
        "recipe",
        "batch.min",
        "batch.max",
        "batch.multiple",
        "batch.cost",
        "storage.opening",
        "storage.cost",
        "storage.max",
        "storage.closing",
    ],
    &["id"],
);
pub(crate) const MATERIALS: Layout = Layout {
    has_tiers: true,
    ..Layout::new(
        "materials",
        &[
            "id",
            "name",
            "unit",
            "price",
            "pricing",
            "breaks",
            "stock",
            "max",
            "pack",
            "min_order",
            "order_cost",
            "given",
            "storage.opening",
            "storage.cost",
            "storage.max",
            "storage.closing",
        ],
        &["id"],
    )
};
pub(crate) const RECIPES: Layout = Layout {
    carried: &["product", "per"],
    ..Layout::new(
        "recipes",
        &["product", "material", "amount", "unit", "per"],
        &["product", "material", "amount"],
    )
};
pub(crate) const YIELDS: Layout = Layout {
    name: "yields",
    ..RECIPES
};
pub(crate) const BREAKS: Layout = Layout {
    carried: &["material", "supplier", "offer"],
    has_tiers: true,
    ..Layout::new(
        "breaks",
        &[
            "material", "from", "price", "to", "supplier", "offer", "pricing", "unit",
        ],
        &["material", "from", "price"],
    )
};
pub(crate) const OFFERS: Layout = Layout {
    carried: &["item", "supplier"],
    has_tiers: true,
    ..Layout::new(
        "offers",
        &[
            "item",
            "supplier",
            "price",
            "id",
            "pricing",
            "breaks",
            "max",
            "pack",
            "min_order",
            "order_cost",
            "lead_time",
            "from",
            "to",
            "unit",
        ],
        &["item", "supplier", "price"],
    )
};
pub(crate) const SUPPLIERS: Layout =
    Layout::new("suppliers", &["id", "name", "order_cost"], &["id"]);
pub(crate) const BATCHES: Layout = Layout::new(
    "batches",
    &["product", "min", "max", "multiple", "cost"],
    &["product"],
);
pub(crate) const STORAGE: Layout = Layout::new(
    "storage",
    &["item", "opening", "cost", "max", "closing"],
    &["item"],
);
pub(crate) const STOCK: Layout =
    Layout::new("stock", &["item", "stock", "unit"], &["item", "stock"]);
pub(crate) const DEMAND: Layout = Layout::new(
    "demand",
    &["product", "period", "value"],
    &["product", "value"],
);
pub(crate) const CALENDAR: Layout = Layout::new(
    "calendar",
    &[
        "item",
        "product",
        "material",
        "offer",
        "supplier",
        "constraint",
        "key",
        "period",
        "value",
    ],
    &[],
);
pub(crate) const CONSTRAINTS: Layout =
    Layout::new("constraints", &["id", "rule", "over"], &["id", "rule"]);
pub(crate) const OBJECTIVES: Layout = Layout::new(
    "objectives",
    &["id", "maximize", "minimize", "unit"],
    &["id"],
);
pub(crate) const SCENARIOS: Layout = Layout::new(
    "scenarios",
    &[
        "scenario",
        "product",
        "material",
        "offer",
        "supplier",
        "constraint",
        "key",
        "set",
        "times",
        "add",
    ],
    &["scenario"],
);
pub(crate) const SETTINGS: Layout = Layout::new("settings", &["key", "value"], &["key", "value"]);

/// The tables that a document may hold itself, or name a file for.
pub(crate) const TABLES: [&Layout; 15] = [
    &PRODUCTS,
    &MATERIALS,
    &RECIPES,
    &BREAKS,
    &CONSTRAINTS,
    &OBJECTIVES,
    &SCENARIOS,
    &OFFERS,
    &SUPPLIERS,
    &YIELDS,
    &BATCHES,
    &STORAGE,
    &STOCK,
    &CALENDAR,
    &DEMAND,
];

pub(crate) fn table_names() -> Vec<&'static str> {
    TABLES.iter().map(|layout| layout.name).collect()
}
