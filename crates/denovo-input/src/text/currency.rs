//! Currency marks beside numbers. Those without a rate are dropped, so they must all mean the same money.

use super::vocabulary::WORDS;

fn meanings(mark: &str) -> impl Iterator<Item = &'static str> {
    let mark = mark.trim_end_matches('.').to_lowercase();
    let named = WORDS
        .currencies
        .iter()
        .filter(move |marks| marks.has(&mark));
    named.filter_map(|marks| marks.iter().next())
}

pub(crate) fn is_currency(mark: &str) -> bool {
    meanings(mark).next().is_some()
}

pub(crate) fn is_same_currency(one: &str, other: &str) -> bool {
    one.to_lowercase() == other.to_lowercase()
        || meanings(one).any(|code| meanings(other).any(|other| other == code))
}
