//! A kite maker with one of everything, whose tables the tests of meaning replace.

use serde_json::Value;

use super::workshop::{Tables, load};
use crate::support::{Desk, assert_says};

const SHOP: [(&str, &str); 4] = [
    ("products", "id,price,max\nkite,30,20"),
    ("materials", "id,unit\ncloth,m"),
    ("offers", "item,supplier,price\ncloth,mill,4"),
    ("recipes", "product,material,amount\nkite,cloth,2"),
];

/// The kite with no `max` of its own.
pub(super) const BY_DEMAND: (&str, &str) = ("products", "id,price\nkite,30");
pub(super) const SPRING: (&str, &str) = ("settings", "periods,2027-03;2027-04;2027-05");

/// A folder `m` with these tables changed or added. An empty text removes one, and settings get their header.
pub(super) fn desk(changes: Tables) -> Desk {
    let desk = Desk::new();
    let kept = SHOP
        .iter()
        .filter(|(name, _)| changes.iter().all(|(other, _)| other != name));
    for (name, text) in kept.chain(changes).filter(|(_, text)| !text.is_empty()) {
        let header = if *name == "settings" {
            "key,value\n"
        } else {
            ""
        };
        desk.write(&format!("m/{name}.csv"), format!("{header}{text}\n"));
    }
    desk
}

/// The model as JSON, and its warnings.
pub(super) struct Read(Value, pub(super) String);

#[track_caller]
pub(super) fn read_from(desk: &Desk, name: &str) -> Read {
    let loaded = load(desk, name).unwrap_or_else(|refusal| panic!("{refusal}"));
    let warnings = loaded
        .warnings
        .iter()
        .map(|warning| format!("{warning}\n"))
        .collect();
    Read(serde_json::to_value(loaded.model.spec()).unwrap(), warnings)
}

#[track_caller]
pub(super) fn read(changes: Tables) -> Read {
    read_from(&desk(changes), "m")
}

impl Read {
    /// `expected` is JSON, and `null` is nothing at that path.
    #[track_caller]
    pub(super) fn has(self, path: &str, expected: &str) -> Self {
        let found = self.0.pointer(path).cloned().unwrap_or_default();
        let expected: Value = serde_json::from_str(expected).unwrap();
        assert_eq!(floats(found), floats(expected), "at {path} of {}", self.0);
        self
    }

    #[track_caller]
    pub(super) fn warns(self, phrases: &[&str]) -> Self {
        assert_says(&self.1, phrases);
        self
    }
}

fn floats(value: Value) -> Value {
    match value {
        Value::Number(number) => number.as_f64().into(),
        Value::Array(items) => items.into_iter().map(floats).collect(),
        Value::Object(fields) => fields
            .into_iter()
            .map(|(key, field)| (key, floats(field)))
            .collect(),
        other => other,
    }
}

#[track_caller]
pub(super) fn refused(changes: Tables, phrases: &[&str]) {
    assert_says(&load(&desk(changes), "m").map(drop).unwrap_err(), phrases);
}

#[track_caller]
pub(super) fn profit(desk: &Desk, model: &str) -> f64 {
    let plan = desk.json(&format!("solve {model}"));
    assert_eq!(plan["status"], "optimal");
    plan["objectives"]["profit"].as_f64().unwrap()
}
