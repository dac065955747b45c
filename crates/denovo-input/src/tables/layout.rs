//! The columns of each kind of table.

use std::sync::LazyLock;

use denovo_model::keys::{self, KeyList, Pick, Unit};
use denovo_tables::read_back::Kind;

use super::names::{self, Meaning, Sense};
use crate::node::Field;
use crate::node::Qualifier::{
    self, BatchSize, Currency, Delivered, Efficiency, Group, Level, LoadSize, Operation,
    OutputUnit, Per, PurchaseFactor, PurchaseUnit, Reserved, Scrap, Sellable, Start, ValidFrom,
    ValidTo, Version, WorkingDays,
};
use crate::text::currency::is_currency;
use crate::text::duration::time_unit;
use crate::text::{keyword, squeezed, unit};

pub(crate) struct Layout {
    pub(crate) name: &'static str,
    pub(crate) keys: &'static [&'static str],
    /// The columns that say how to read the keys.
    qualifiers: &'static [&'static [Qualifier]],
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
    "resource",
    "constraint",
    "periods",
    "scenario",
    "future",
    "key",
    "period",
    "pricing",
    "integer",
    "rule",
    "over",
    "maximize",
    "minimize",
    EITHER_ITEM,
    "currency",
    "purchase_unit",
    "output_unit",
    "version",
    "status",
    "operation_no",
    "alternative_group",
    "start",
];

const SWITCHES: &[Qualifier] = Qualifier::SWITCHES;
const DATES: &[Qualifier] = &[ValidFrom, ValidTo];
const PRICED: &[Qualifier] = &[Currency, Per];
const BOUGHT: &[Qualifier] = &[PurchaseUnit, PurchaseFactor];

impl Layout {
    pub(crate) const fn new(
        name: &'static str,
        keys: &'static [&'static str],
        required: &'static [&'static str],
    ) -> Self {
        Self {
            name,
            keys,
            qualifiers: &[],
            required,
            carried: &[],
            has_tiers: false,
        }
    }

    const fn qualified(self, qualifiers: &'static [&'static [Qualifier]]) -> Self {
        Self { qualifiers, ..self }
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        self.name == other.name
    }

    pub(crate) fn is_one_of(&self, others: &[&Self]) -> bool {
        others.iter().any(|other| self.is(other))
    }

    fn all_qualifiers(&self) -> impl Iterator<Item = Qualifier> {
        self.qualifiers.iter().copied().flatten().copied()
    }

    pub(crate) fn qualifier(&self, key: &str) -> Option<Qualifier> {
        self.all_qualifiers()
            .find(|qualifier| qualifier.name() == key)
    }

    pub(crate) fn is_qualifier(&self, key: &str) -> bool {
        self.qualifier(key).is_some()
    }

    /// Where a row keeps the column with this key.
    pub(crate) fn field<'k>(&self, key: &'k str) -> Field<'k> {
        self.qualifier(key).map_or(key.into(), Field::from)
    }

    pub(crate) fn holds_numbers(&self, key: &str) -> bool {
        match self.qualifier(key) {
            Some(qualifier) => qualifier.holds_numbers(),
            // A setting's value may be anything.
            None => !TEXT_KEYS.contains(&key) && !self.is(&SETTINGS),
        }
    }

    /// The key or the qualifier of this name.
    pub(crate) fn known(&self, name: &str) -> Option<&'static str> {
        self.all_keys().find(|key| *key == name)
    }

    fn all_keys(&self) -> impl Iterator<Item = &'static str> {
        self.keys
            .iter()
            .copied()
            .chain(self.all_qualifiers().map(Qualifier::name))
    }

    pub(crate) fn has_attributes(&self) -> bool {
        self.is_one_of(&[&PRODUCTS, &MATERIALS, &ITEMS, &OFFERS, &RESOURCES])
    }

    /// The key of the price at which a row's item is bought.
    pub(crate) fn buying_price(&self) -> &'static str {
        if self.is(&ITEMS) { "cost" } else { "price" }
    }

    pub(crate) fn meaning(&self, heading: &str) -> Option<Meaning> {
        // Also bounds the suffixes that are taken off.
        if heading.len() > LONGEST_NAME {
            return None;
        }
        let bare = split_unit(heading).0;
        let (word, letters) = (keyword(bare), squeezed(bare));
        // `batch_cost` is a legal attribute, so a nested key needs its point.
        let is_own =
            |key: &&str| *key == word || (!key.contains('.') && key.replace('_', "") == letters);
        // A qualifier's name is a legal attribute too, so it ranks as one of the other names.
        let as_key = |key| Meaning {
            key,
            sense: Sense::Plain,
            rank: usize::from(self.is_qualifier(key)),
        };
        let other = |heading| {
            let meaning = names::column(self.name, heading)?;
            let key = match meaning.key {
                // The table of names calls every subject an item.
                "item" if !self.keys.contains(&"item") => self.keys[0],
                key => key,
            };
            Some(Meaning { key, ..meaning })
        };
        let whole = other(heading).filter(|_| bare != heading || self.is(&ITEMS) && word == "cost");
        whole
            .or_else(|| self.all_keys().find(is_own).map(as_key))
            .or_else(|| other(bare))
            .or_else(|| {
                let meaning = self.meaning(split_suffix(bare)?.0)?;
                Some(Meaning {
                    rank: meaning.rank + 1,
                    ..meaning
                })
            })
    }

    pub(crate) fn key_of(&self, heading: &str) -> Option<&'static str> {
        self.meaning(heading).map(|meaning| meaning.key)
    }
}

pub(crate) fn is_money(key: &str) -> bool {
    // A `value` may be that of a setting.
    (keys::unit_of(key) == Some(Unit::Money) && key != "value") || key.ends_with("cost")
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

/// `Price €` as `Price` and `€`, `Cost per kg` as `Cost` and `per kg`, and `Lead time in days` as `Lead time` and
/// `days`. A `Qty/unit` has no unit of its own.
pub(crate) fn split_suffix(heading: &str) -> Option<(&str, Option<&str>)> {
    let lower = heading.to_ascii_lowercase();
    let starts_with =
        |end: usize, words: &[&str]| words.iter().any(|word| lower[..end].contains(word));
    let is_money = |end| starts_with(end, &["price", "cost", "rate"]);
    let per = [" per ", "_per_", "/"]
        .into_iter()
        .filter_map(|per| Some((lower.rfind(per)?, per.len())));
    if let Some((at, length)) = per.max() {
        let (name, measure) = (heading[..at].trim(), heading[at + length..].trim());
        if unit::is_count(measure) {
            return Some((name, None));
        } else if is_money(at) && unit::is_measure(measure) {
            return Some((name, Some(heading[at..].trim_start_matches([' ', '_']))));
        }
    }
    let (start, last) = heading.rsplit_once([' ', '_'])?;
    let is_wait =
        starts_with(start.len(), &["lead", "deliver"]) || start.eq_ignore_ascii_case("lt");
    let name = ["_in", " in", " In", ","]
        .iter()
        .fold(start, |name, end| name.trim_end_matches(end));
    (is_money(start.len()) && is_currency(last) || is_wait && time_unit(last).is_some())
        .then_some((name, Some(last)))
}

pub(crate) const PRODUCTS: Layout = Layout::new(
    "products",
    KeyList::of(&[])
        .with(keys::PRODUCT, Pick::All)
        .and(&["unit"])
        .names(),
    &["id"],
)
.qualified(&[SWITCHES, DATES, PRICED]);
pub(crate) const MATERIALS: Layout = Layout {
    has_tiers: true,
    ..Layout::new(
        "materials",
        KeyList::of(&[]).with(keys::MATERIAL, Pick::All).names(),
        &["id"],
    )
    .qualified(&[SWITCHES, DATES, PRICED, BOUGHT, &[Reserved]])
};
/// An item master, which holds products and materials.
pub(crate) const ITEMS: Layout = Layout::new(
    "items",
    KeyList::of(&["id", "name", "price", "cost", "unit", "integer"])
        .with(keys::PRODUCT, Pick::Numbers)
        .with(keys::MATERIAL, Pick::NumbersBut("given"))
        .with(keys::OFFER, Pick::Numbers)
        .names(),
    &["id"],
)
.qualified(&[SWITCHES, DATES, PRICED, BOUGHT, &[Reserved, Sellable]]);
pub(crate) const RECIPES: Layout = Layout {
    carried: &["product", "per"],
    ..Layout::new(
        "recipes",
        &["product", "material", "amount", "unit", "per"],
        &["product", "material", "amount"],
    )
    .qualified(&[
        SWITCHES,
        DATES,
        &[Version, Qualifier::Default, OutputUnit, Scrap, Level, Group],
    ])
};
pub(crate) const YIELDS: Layout = Layout {
    name: "yields",
    qualifiers: &[SWITCHES, DATES, &[Version, Qualifier::Default, OutputUnit]],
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
    .qualified(&[SWITCHES, DATES, PRICED, BOUGHT])
};
pub(crate) const OFFERS: Layout = Layout {
    carried: &["item", "supplier"],
    has_tiers: true,
    ..Layout::new(
        "offers",
        KeyList::of(&[])
            .with(keys::OFFER, Pick::All)
            .and(&["from", "to", "unit"])
            .names(),
        &["item", "supplier", "price"],
    )
    .qualified(&[SWITCHES, DATES, PRICED, BOUGHT])
};
pub(crate) const SUPPLIERS: Layout = Layout::new(
    "suppliers",
    KeyList::of(&[]).with(keys::SUPPLIER, Pick::All).names(),
    &["id"],
)
.qualified(&[SWITCHES, &[Currency]]);
pub(crate) const BATCHES: Layout = Layout::new(
    "batches",
    KeyList::of(&["product"])
        .with(keys::PRODUCT, Pick::Within("batch."))
        .names(),
    &["product"],
)
.qualified(&[&[Currency]]);
pub(crate) const STORAGE: Layout = Layout::new(
    "storage",
    KeyList::of(&["item"])
        .with(keys::MATERIAL, Pick::Within("storage."))
        .and(&["unit"])
        .names(),
    &["item"],
)
.qualified(&[&[Currency]]);
pub(crate) const STOCK: Layout =
    Layout::new("stock", &["item", "stock", "unit"], &["item", "stock"])
        .qualified(&[SWITCHES, &[Reserved]]);
pub(crate) const RESOURCES: Layout = Layout::new(
    "resources",
    KeyList::of(&[]).with(keys::RESOURCE, Pick::All).names(),
    &["id"],
)
.qualified(&[SWITCHES, &[Currency, Efficiency, WorkingDays]]);
/// Laid out like recipes. `setup` is taken once for each batch.
pub(crate) const ROUTINGS: Layout = Layout {
    name: "routings",
    keys: &["product", "material", "amount", "setup", "unit", "per"],
    qualifiers: &[
        SWITCHES,
        &[
            Version,
            Qualifier::Default,
            Operation,
            Group,
            BatchSize,
            LoadSize,
        ],
    ],
    ..RECIPES
};
pub(crate) const RECEIPTS: Layout = Layout::new(
    "receipts",
    &["item", "period", "quantity", "unit"],
    &["item", "quantity"],
)
.qualified(&[SWITCHES, &[Delivered]]);
/// Receipts from work under way, which most systems export apart from purchases.
pub(crate) const WORK_ORDERS: Layout = Layout {
    name: "work_orders",
    qualifiers: &[SWITCHES, &[Delivered, Start]],
    ..RECEIPTS
};
pub(crate) const ALLOCATIONS: Layout = Layout {
    name: "allocations",
    ..RECEIPTS
};
pub(crate) const DEMAND: Layout = Layout::new(
    "demand",
    &["product", "period", "value", "unit"],
    &["product", "value"],
)
.qualified(&[SWITCHES, &[Delivered, Currency]]);
pub(crate) const CALENDAR: Layout = Layout::new(
    "calendar",
    &[
        "item",
        "product",
        "material",
        "offer",
        "supplier",
        "resource",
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
    &["id", "name", "maximize", "minimize", "unit", "tail"],
    &["id"],
);
pub(crate) const SCENARIOS: Layout = Layout::new(
    "scenarios",
    &[
        "scenario",
        "chance",
        "product",
        "material",
        "offer",
        "supplier",
        "resource",
        "constraint",
        "key",
        "set",
        "times",
        "add",
        "periods",
    ],
    &["scenario"],
);
pub(crate) const SETTINGS: Layout = Layout::new("settings", &["key", "value"], &["key", "value"]);

static PLAN_KEYS: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let first = [
        "product", "quantity", "material", "item", "supplier", "offer", "future", "period",
    ];
    let of_items = [Kind::Sell].into_iter().chain(Kind::slack());
    let done = |kind: Kind| kind.row().done;
    let keys = first
        .into_iter()
        .chain(of_items.map(done))
        .chain(["resource"]);
    keys.chain(Kind::of_resources().map(done)).collect()
});

/// The columns of a plan that hold its decisions.
pub(crate) static PLAN: LazyLock<Layout> = LazyLock::new(|| Layout::new("plan", &PLAN_KEYS, &[]));

/// The columns of a plan that say what each period leaves to the next.
pub(crate) const HANDOVER: Layout = Layout::new(
    "handover",
    &["future", "period", "state", "of", "amount", "age", "due"],
    &[],
);

/// The tables that a document may hold itself, or name a file for.
pub(crate) const TABLES: [&Layout; 21] = [
    &PRODUCTS,
    &MATERIALS,
    &ITEMS,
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
    &RESOURCES,
    &ROUTINGS,
    &RECEIPTS,
    &WORK_ORDERS,
    &ALLOCATIONS,
];

pub(crate) fn table_names() -> Vec<&'static str> {
    TABLES.iter().map(|layout| layout.name).collect()
}
