//! The trade's names for sheets and columns, from the model's table of keys and from `vocabulary/names.toml`.

use std::sync::LazyLock;

use denovo_model::keys;
use serde::Deserialize;

/// The key under which [`NAMES`] lists the names of a sheet or a file.
pub(super) const SHEET: &str = "(sheet)";
/// The key of the columns that cannot change a plan.
pub(super) const HARMLESS: &str = "(harmless)";
/// In place of a list of tables.
pub(super) const ANY: &str = "any";

#[derive(Deserialize)]
struct Listed {
    names: Vec<[String; 3]>,
}

/// Tables, a key, and its other names, best first.
pub(super) static NAMES: LazyLock<Vec<[String; 3]>> = LazyLock::new(|| {
    let listed: Listed = toml::from_str(include_str!("../../../vocabulary/names.toml"))
        .expect("the file is part of the program, and every test reads it");
    let mut rows: Vec<[String; 3]> = Vec::new();
    for (table, key, names) in keys::other_names() {
        // Names that tables share keep the last of their places, and so rank after each table's own.
        let shared = rows
            .iter()
            .position(|[_, known, same]| known == key && same == names);
        let tables = shared.map_or(table.into(), |at| {
            format!("{}, {table}", rows.remove(at)[0])
        });
        rows.push([tables, key.into(), names.into()]);
    }
    rows.into_iter().chain(listed.names).collect()
});
