//! Lists the sheets that no table was found for, with their likely keys, for the user to write queries over.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::ops::ControlFlow;

use denovo_model::format::number;

use super::{Draft, Sheet, quoted};
use crate::log::Log;
use crate::query::source::QuerySource;
use crate::text::vocabulary::{WORDS, WordList};
use crate::text::{date, excerpt, number as written, some_of, squeezed, words};

const QUERIES: &str = r#"
# Fill in these queries over the sources above. The manual's page on queries has an example.
# [items]
# sql = "SELECT ? AS id, ? AS name, ? AS price, ? AS cost FROM ?"
# [recipes]
# sql = "SELECT ? AS product, ? AS material, ? AS amount FROM ?"
# [demand]
# sql = "SELECT ? AS product, ? AS period, sum(?) AS demand FROM ? GROUP BY 1, 2"
"#;

/// What a sheet holds, as far as joining it goes.
struct Profile {
    name: String,
    headings: Vec<String>,
    rows: usize,
    /// The fingerprints of the cells of each column that may be part of a key.
    candidates: Vec<(usize, Vec<u64>)>,
}

impl Profile {
    fn of(name: String, source: &QuerySource, hasher: &RandomState) -> Option<Self> {
        const MOST_CANDIDATES: usize = 8;
        let has = |at: usize, list: &WordList| {
            words(&source.headings[at])
                .iter()
                .any(|word| list.has(word))
        };
        // A column with no heading numbers the rows of a frame.
        let is_candidate = |&at: &usize| {
            !has(at, &WORDS.figures) && source.headings[at] != format!("column{}", at + 1)
        };
        let mut columns = Vec::from_iter((0..source.headings.len()).filter(is_candidate));
        columns.sort_by_key(|&at| !(at == 0 || has(at, &WORDS.ids) || has(at, &WORDS.moments)));
        let mut candidates = Vec::from_iter(
            columns
                .into_iter()
                .take(MOST_CANDIDATES)
                .map(|at| (at, Vec::new())),
        );
        let mut rows = 0;
        source.each(
            &mut |row| {
                rows += 1;
                for (at, cells) in &mut candidates {
                    let cell = row.get(*at as u32 + 1);
                    cells.extend((!cell.is_empty()).then(|| hasher.hash_one(cell.spelling())));
                }
                ControlFlow::Continue(())
            },
            &mut Log::default(),
        )?;
        Some(Self {
            name,
            headings: source.headings.clone(),
            rows,
            candidates,
        })
    }

    fn has_headings(&self) -> bool {
        let first = self.headings.first().map_or("", String::as_str);
        written::parse(first).is_none_or(|found| !found.mark.is_empty())
            && date::parse(first).is_none()
    }

    /// The first column, or else the first two, in which no row is empty and no two are alike.
    fn key(&self) -> Vec<&(usize, Vec<u64>)> {
        let filled = Vec::from_iter(
            self.candidates
                .iter()
                .filter(|(_, cells)| cells.len() == self.rows),
        );
        let pairs =
            (1..filled.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        let singles = (0..filled.len()).map(|at| (at, at));
        let is_key = |&(first, second): &(usize, usize)| {
            let mut seen = HashSet::new();
            (filled[first].1.iter().zip(&filled[second].1)).all(|pair| seen.insert(pair))
        };
        match singles.chain(pairs).find(is_key) {
            Some((first, second)) if first == second => vec![filled[first]],
            Some((first, second)) => vec![filled[first], filled[second]],
            None => Vec::new(),
        }
    }

    /// The columns that have the heading of another sheet's key, and none but its values.
    fn links<'a>(
        &'a self,
        others: &'a [(&Self, usize, HashSet<u64>)],
    ) -> impl Iterator<Item = String> {
        self.candidates.iter().filter_map(move |(at, cells)| {
            let heading = &self.headings[*at];
            let (other, ..) = others.iter().find(|(other, key, values)| {
                other.name != self.name
                    && squeezed(heading) == squeezed(&other.headings[*key])
                    && !cells.is_empty()
                    && cells.iter().all(|cell| values.contains(cell))
            })?;
            Some(format!(
                " `{}` seems to name a row of `{}`.",
                excerpt(heading),
                other.name
            ))
        })
    }

    fn comment(&self, keyed: &[(&Self, usize, HashSet<u64>)]) -> String {
        let headings = Vec::from_iter(
            self.headings
                .iter()
                .map(|heading| quoted(&excerpt(heading))),
        );
        let headings = headings.join(", ");
        if !self.has_headings() {
            return format!(
                "# It seems to have no headings, so give it `headings`. Its first row is: {headings}\n"
            );
        }
        let key = Vec::from_iter(
            self.key()
                .iter()
                .map(|(at, _)| format!("`{}`", excerpt(&self.headings[*at]))),
        );
        let key = match key.is_empty() {
            true => "No key was found.".into(),
            false => format!("Its likely key is {}.", key.join(" with ")),
        };
        let links = String::from_iter(self.links(keyed));
        format!(
            "# Rows: {}. {key}{links}\n# Its headings seem to be: {headings}\n",
            number(self.rows as f64)
        )
    }
}

impl Draft<'_> {
    /// They are the model's `sources` if it has no items yet, and otherwise only comments.
    pub(super) fn unplaced_text(&mut self, sheets: &[Sheet], needs_queries: bool) -> String {
        let (hasher, mut taken) = (RandomState::new(), HashSet::new());
        let mut profile = |(named, origin): &Sheet| {
            let source = self.source(origin)?;
            Profile::of(source_name(&named.name, &mut taken), &source, &hasher)
        };
        let profiles = Vec::from_iter(sheets.iter().map(&mut profile));
        let keyed = profiles
            .iter()
            .flatten()
            .filter(|profile| profile.has_headings());
        let mut keyed = Vec::from_iter(keyed.filter_map(|profile| match profile.key()[..] {
            [(at, cells)] => Some((profile, *at, cells.iter().copied().collect())),
            _ => None,
        }));
        // Of the sheets with one key, the widest is likely the list that the others refer to.
        keyed.sort_by_key(|(profile, ..)| Reverse(profile.headings.len()));
        let mut text = String::from(if needs_queries { "\n[sources]" } else { "" });
        for ((_, origin), profile) in sheets.iter().zip(&profiles) {
            let location = self.location(origin);
            let comment = profile
                .as_ref()
                .map(|profile| profile.comment(&keyed))
                .unwrap_or_default();
            text += &match profile.as_ref().filter(|_| needs_queries) {
                Some(Profile { name, .. }) => format!("\n{comment}{name} = {{ {location} }}\n"),
                None => format!("\n# Not placed: {{ {location} }}\n{comment}"),
            };
        }
        if needs_queries {
            text += QUERIES;
        } else if !sheets.is_empty() {
            let names = Vec::from_iter(sheets.iter().map(|(named, _)| &named.name));
            self.assumptions.insert(
                0,
                format!(
                    "Nothing in {} is read, as no table was found for it.",
                    some_of(&names)
                ),
            );
        }
        text
    }
}

/// A name that needs no quotes in TOML or in SQL.
fn source_name(sheet: &str, taken: &mut HashSet<String>) -> String {
    let mut name = words(sheet).join("_");
    name.retain(|c| c.is_ascii_alphanumeric() || c == '_');
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) || crate::query::quoted(&name) != name {
        name.insert_str(0, "sheet_");
    }
    let (mut free, mut nth) = (name.clone(), 1);
    while !taken.insert(free.clone()) {
        nth += 1;
        free = format!("{name}_{nth}");
    }
    free
}
