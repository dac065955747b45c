//! Finds what a sheet's name or a column's heading means.

mod hints;
mod list;

use std::collections::HashMap;
use std::sync::LazyLock;

pub(crate) use self::hints::*;
use self::list::{ANY, HARMLESS, NAMES, SHEET};
use crate::systems::SYSTEMS;
use crate::text::{squeezed, words};

/// What a heading says beyond its key.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Sense {
    #[default]
    Plain,
    /// A price that is expressly for one unit.
    Each,
    PerPack,
    BookValue,
    /// A pack, in a system whose prices and breaks count packs.
    PricedPack,
    LessReserved,
    LessDelivered,
    /// The name implies this unit.
    In(&'static str),
    Percent,
    /// It belongs to the lines, in an export that has a parent's own columns too.
    OfLine,
    /// It means its key only in a table that has this one too.
    Beside(&'static str),
}

/// The key that a heading stands for. A lower rank is a better name, and the key's own has 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Meaning {
    pub(crate) key: &'static str,
    pub(crate) sense: Sense,
    pub(crate) rank: usize,
}

fn split_sense(key: &'static str) -> (&'static str, Sense) {
    let Some((key, sense)) = key.strip_suffix(')').and_then(|rest| rest.split_once(" (")) else {
        return (key, Sense::Plain);
    };
    let sense = match sense {
        "each" => Sense::Each,
        "per pack" => Sense::PerPack,
        "book value" => Sense::BookValue,
        "with prices per pack" => Sense::PricedPack,
        "less what is reserved" => Sense::LessReserved,
        "less what is delivered" => Sense::LessDelivered,
        "days" | "hours" | "minutes" => Sense::In(sense),
        "hours a day" => Sense::In("h/day"),
        "hours a week" => Sense::In("h/week"),
        "hours a month" => Sense::In("h/month"),
        "percent" => Sense::Percent,
        "of a line" => Sense::OfLine,
        other => Sense::Beside(
            other
                .strip_prefix("beside ")
                .expect("every sense is one of these"),
        ),
    };
    (key, sense)
}

/// Each row of names. A system's are the more exact, and come first.
fn rows() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    let of_systems = SYSTEMS.iter().flat_map(|system| &system.names);
    of_systems
        .chain(&*NAMES)
        .map(|[tables, key, names]| (&**tables, &**key, &**names))
}

/// For each spelling of a name, its meaning in each table.
type Index = HashMap<String, Vec<(&'static str, Meaning)>>;

fn index(spelling: fn(&str) -> String, first_rank: usize) -> Index {
    let mut index = Index::new();
    let all = rows()
        .flat_map(|(tables, key, names)| names.split(", ").map(move |name| (tables, key, name)));
    for ((tables, key, name), rank) in all.zip(first_rank..) {
        let (key, sense) = split_sense(key);
        let meanings = tables
            .split(", ")
            .map(|table| (table, Meaning { key, sense, rank }));
        index.entry(spelling(name)).or_default().extend(meanings);
    }
    index
}

static INDEX: LazyLock<Index> = LazyLock::new(|| index(squeezed, 2));

/// Words that only say that a thing is called by its code, and the keys for which they may be left out.
const CODE_WORDS: (&[&str], &[&str]) = (
    &["no", "code", "id", "sku", "item", "part", "ref"],
    &["id", "product", "material", "item", HARMLESS],
);
const QUANTITY_WORDS: (&[&str], &[&str]) = (&["qty"], &["min", "max", "stock", "min_order"]);

/// A name's words in a fixed order, with one spelling for each abbreviation, and without those in `dropped`.
fn paraphrased(name: &str, dropped: &[&str]) -> String {
    let words = words(name);
    let short = words.iter().map(|word| match word.as_str() {
        "quantity" => "qty",
        "number" | "num" | "nr" => "no",
        "minimum" => "min",
        "maximum" => "max",
        "assy" => "assembly",
        "req" | "reqd" => "required",
        "ord" => "order",
        word => word,
    });
    let mut kept: Vec<_> = short
        .filter(|word| !["of", "in"].contains(word) && !dropped.contains(word))
        .collect();
    kept.sort_unstable();
    kept.join(" ")
}

/// The same for paraphrased names. They rank below all others, and the systems' own names have none.
static PARAPHRASES: LazyLock<Index> = LazyLock::new(|| {
    const FIRST_RANK: usize = usize::MAX / 2;
    let of_systems = SYSTEMS.iter().flat_map(|system| &system.names);
    let first_common = FIRST_RANK
        + of_systems
            .map(|[.., names]| names.split(", ").count())
            .sum::<usize>();
    let mut index = index(|name| paraphrased(name, &[]), FIRST_RANK);
    for meanings in index.values_mut() {
        meanings.retain(|(_, meaning)| meaning.rank >= first_common);
    }
    index
});

fn find(table: &str, heading: &str, is_wanted: &dyn Fn(&str) -> bool) -> Option<Meaning> {
    let among = |index: &Index, name: String, keys: Option<&[&str]>| {
        let is_fit = |(within, meaning): &&(&str, Meaning)| {
            [table, ANY].contains(within)
                && is_wanted(meaning.key)
                && keys.is_none_or(|keys| keys.contains(&meaning.key))
        };
        index
            .get(&name)?
            .iter()
            .find(is_fit)
            .map(|&(_, meaning)| meaning)
    };
    among(&INDEX, squeezed(heading), None).or_else(|| {
        // `Price unit` is not `Unit price`.
        if heading.contains('%') || suggests_correction(heading, false) {
            return None;
        }
        let without =
            |(dropped, keys)| among(&PARAPHRASES, paraphrased(heading, dropped), Some(keys));
        among(&PARAPHRASES, paraphrased(heading, &[]), None)
            .or_else(|| without(CODE_WORDS))
            .or_else(|| without(QUANTITY_WORDS))
    })
}

/// What a heading stands for in a table.
pub(crate) fn column(table: &str, heading: &str) -> Option<Meaning> {
    let within = |table| find(table, heading, &|key| ![SHEET, HARMLESS].contains(&key));
    if table != "items" {
        return within(table);
    }
    // In an item master, `price` is what an item sells for.
    let bought = || {
        let meaning = within("materials")?;
        match meaning.key {
            "price" => Some(Meaning {
                key: "cost",
                ..meaning
            }),
            "max" | "pricing" => None,
            _ => Some(meaning),
        }
    };
    within(table).or_else(|| within("products")).or_else(bought)
}

/// Whether a column is known not to change a plan.
pub(crate) fn is_harmless(table: &str, heading: &str) -> bool {
    is_remark(heading) || find(table, heading, &|key| key == HARMLESS).is_some()
}

/// The tables that a sheet or file of this name may hold, likeliest first.
pub(crate) fn sheet(name: &str) -> Vec<&'static str> {
    let meanings = INDEX.get(&squeezed(name)).into_iter().flatten();
    meanings
        .filter(|(_, meaning)| meaning.key == SHEET)
        .map(|&(table, _)| table)
        .collect()
}

/// A table's own name, then its other names.
pub(crate) fn sheets_of(table: &'static str) -> Vec<&'static str> {
    let rows = rows().filter(|&(within, key, _)| within == table && key == SHEET);
    [table]
        .into_iter()
        .chain(rows.flat_map(|(.., names)| names.split(", ")))
        .collect()
}

/// For the manual: some tables, a key of theirs, and its other names.
pub fn other_names() -> &'static [[String; 3]] {
    &NAMES
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_heading_means_two_things_in_one_table() {
        for (name, meanings) in INDEX.iter() {
            let is_key =
                |(_, meaning): &&(&str, Meaning)| ![SHEET, HARMLESS].contains(&meaning.key);
            for &(table, meaning) in meanings.iter().filter(is_key) {
                let found = column(table, name).map(|found| (found.key, found.sense));
                assert_eq!(
                    found,
                    Some((meaning.key, meaning.sense)),
                    "{name} in {table}"
                );
            }
        }
    }
}
