//! The manual's tables of keys, names and columns, from their declarations. `just manual` rewrites them.

use std::{env, fs};

use denovo_model::keys::{Key, MATERIAL, OFFER, PRODUCT, RESOURCE, SUPPLIER};
use indexmap::IndexMap;

use crate::declared_tables::declared;
use crate::support::repository;

/// Its header, by which it is found on its page, and its rows.
type Table = (String, Vec<String>);

fn check(page: &str, tables: impl IntoIterator<Item = Table>) {
    let path = repository().join("docs").join(page);
    let written = fs::read_to_string(&path).unwrap();
    let mut blocks = Vec::from_iter(written.trim_end().split("\n\n").map(String::from));
    for (header, rows) in tables {
        let block = blocks.iter_mut().find(|block| block.starts_with(&header));
        let block = block.unwrap_or_else(|| panic!("docs/{page} needs a table {header}"));
        let rule = "|---".repeat(header.matches('|').count() - 1);
        *block = format!("{header}\n{rule}|\n{}", rows.join("\n"));
    }
    let generated = blocks.join("\n\n") + "\n";
    if env::var_os("DENOVO_WRITE_MANUAL").is_some() {
        fs::write(path, generated).unwrap();
    } else {
        assert!(
            generated == written,
            "docs/{page} is out of date; run `just manual`"
        );
    }
}

/// Keys with the same meaning share a row.
fn key_table<R>(subject: &str, keys: &[Key<R>], is_wanted: impl Fn(&str) -> bool) -> Table {
    let mut names = IndexMap::<String, Vec<String>>::new();
    for key in keys.iter().filter(|key| is_wanted(key.name)) {
        let default = key.default.map(|n| format!(" The default is {n}."));
        let meaning = format!("{}{}", key.meaning, default.unwrap_or_default());
        let alike = names.entry(meaning).or_default();
        alike.push(format!("`{}`", key.name));
    }
    let rows =
        (names.iter()).map(|(meaning, names)| format!("| {} | {meaning} |", names.join(", ")));
    (format!("| {subject} | Meaning |"), rows.collect())
}

#[test]
fn the_manual_has_the_declared_keys() {
    let is_of_any_item =
        |name: &str| name.contains('.') && MATERIAL.iter().any(|key| key.name == name);
    let tables = [
        key_table("Product", PRODUCT, |name| !is_of_any_item(name)),
        key_table("Material", MATERIAL, |name| !is_of_any_item(name)),
        key_table("Product or material", MATERIAL, is_of_any_item),
        key_table("Offer", OFFER, |_| true),
        key_table("Supplier", SUPPLIER, |_| true),
        key_table("Resource", RESOURCE, |_| true),
    ];
    check("keys.md", tables);
}

#[test]
fn the_manual_has_the_declared_names() {
    let row = |[tables, key, names]: &[String; 3]| format!("| {tables} | `{key}` | {names} |");
    let rows = denovo_input::other_names().iter().map(row).collect();
    check("names.md", [("| In | Key | Other names |".into(), rows)]);
}

#[test]
fn the_manual_has_the_declared_columns() {
    let row = |column: &serde_json::Value| {
        let [key, value_type, unit, meaning] = ["key", "type", "unit", "meaning"]
            .map(|part| column[part].as_str().unwrap_or_default());
        let unit = match unit {
            // Money is always in the model's currency.
            "" | "currency" | "period" | "future" => String::new(),
            "currency_each" => " (currency per unit)".into(),
            _ => format!(" ({unit})"),
        };
        format!("| `{key}` | {value_type}{unit} | {meaning} |")
    };
    let table = |(name, columns): (String, Vec<_>)| {
        (
            format!("| `{name}` | Type | Meaning |"),
            columns.iter().map(row).collect(),
        )
    };
    check("tables.md", declared().into_iter().map(table));
}
