//! What is known of the systems whose exports are recognised. Each has one data file, and no code of its own.

use std::sync::LazyLock;

use indexmap::IndexMap;
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ErpSystem {
    pub(crate) name: String,
    /// Its headings, in the form of the trade's names. They hold in any table.
    pub(crate) names: Vec<[String; 3]>,
    /// The template of a model's queries. Each file that was found is a variable, with its fields' headings.
    /// `assume` adds to the model's assumptions.
    pub(crate) draft: String,
    pub(crate) files: Vec<Export>,
}

/// One of the files or sheets that a system exports.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Export {
    /// Its name in the queries.
    pub(crate) source: String,
    /// Without it, the files are not taken for this system's.
    pub(crate) is_needed: bool,
    pub(crate) is_demand: bool,
    /// Runs of words in its file's name, without what parts them.
    pub(crate) called: Vec<String>,
    /// Two of these fields tell it under any name.
    pub(crate) marks: Vec<String>,
    /// The fields that it must have. `a|b` is either.
    pub(crate) needs: Vec<String>,
    /// Each field with its headings, best first.
    pub(crate) fields: IndexMap<String, String>,
    /// The fields of a parent, which its further rows leave blank.
    pub(crate) filled_once: Vec<String>,
    /// The fields that may hold a number or a text.
    pub(crate) text: Vec<String>,
    /// The headings of columns that cannot change a plan.
    pub(crate) harmless: String,
    /// The headings of columns that could, but that no query reads. A filled one becomes an assumption.
    pub(crate) later: String,
    /// What the file holds, if it is not read at all.
    pub(crate) unread: String,
    /// Whether a file that is not read cannot change a plan.
    pub(crate) is_harmless: bool,
}

fn parse(text: &str) -> ErpSystem {
    toml::from_str(text)
        .expect("the data files are part of the program, and a test drafts with each")
}

pub(crate) static SYSTEMS: LazyLock<[ErpSystem; 4]> = LazyLock::new(|| {
    [
        include_str!("../systems/odoo.toml"),
        include_str!("../systems/erpnext.toml"),
        include_str!("../systems/inventree.toml"),
        include_str!("../systems/frepple.toml"),
    ]
    .map(parse)
});

/// The files and the text for what an export lacks.
pub(crate) static COMMON: LazyLock<ErpSystem> =
    LazyLock::new(|| parse(include_str!("../systems/common.toml")));
