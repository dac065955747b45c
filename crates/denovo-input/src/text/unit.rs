//! Units of measure, and the factors between those of one dimension.

use super::vocabulary::Dimension::{self, Count};
use super::vocabulary::{WORDS, WordList};
use super::{number, words};

/// A unit's name without case, punctuation or a plural's `s`.
fn singular(name: &str) -> String {
    let name = name
        .to_lowercase()
        .replace('²', "2")
        .replace('³', "3")
        .replace([' ', '.', '(', ')', '^'], "");
    match name.strip_suffix('s') {
        // `ms` is not metres.
        Some(stem) if stem.len() > 1 => stem.into(),
        _ => name,
    }
}

fn find(name: &str) -> Option<(Dimension, f64)> {
    let name = Some(singular(name)).filter(|name| !name.is_empty())?;
    let is_named = |names: &WordList| {
        names
            .iter()
            .any(|known| known == name || known.strip_suffix('s') == Some(&name))
    };
    let unit = WORDS.units.iter().find(|(.., names)| is_named(names));
    unit.map(|&(dimension, size, _)| (dimension, size))
}

pub(crate) fn is_unit(name: &str) -> bool {
    find(name).is_some()
}

/// Whether this is a word for one piece.
pub(crate) fn is_count(name: &str) -> bool {
    find(name) == Some((Count, 1.0))
}

/// Whether this stands for several pieces, as `dozen` and `box of 50` do.
pub(crate) fn is_several(name: &str) -> bool {
    factor(name, PIECE).is_some_and(|size| size != 1.0)
}

/// Whether goods in this unit are weighed or measured, and not counted.
pub(crate) fn is_divisible(name: &str) -> bool {
    find(name).is_some_and(|(dimension, _)| dimension != Count)
}

/// Like [`is_divisible`], but also for the units whose size varies.
pub(crate) fn is_measured(name: &str) -> bool {
    let name = singular(name);
    is_divisible(&name) || WORDS.unsized_units.has(&name)
}

/// Whether prices are seldom quoted in this unit, as with grams or minutes.
pub(crate) fn is_small(name: &str) -> bool {
    find(name).is_some_and(|(_, size)| size < 0.2)
}

fn is_container_word(word: &str) -> bool {
    let word = singular(word);
    let is_named = |known: &str| known == word || word.strip_suffix('e') == Some(known);
    WORDS.containers.iter().any(is_named)
}

/// Whether this names a box or the like, with or without its size.
pub(crate) fn is_container(name: &str) -> bool {
    let mut letters = name.split(|c: char| !c.is_alphabetic());
    letters.any(is_container_word)
}

/// Whether this says anything about how much a number stands for.
pub(crate) fn is_measure(name: &str) -> bool {
    is_container(name) || is_unit(sized(name).1.as_deref().unwrap_or(PIECE))
}

pub(crate) const PIECE: &str = "piece";

/// `Bag of 25 kg` as 25 and `kg`, and `kg` as 1 and `kg`. `Box of 12` and `100` name no unit.
pub(crate) fn sized(name: &str) -> (f64, Option<String>) {
    let size = number::parse(name).or_else(|| {
        let start = name.find(|c: char| c.is_ascii_digit())?;
        number::parse(&name[start..]).filter(|_| is_container(&name[..start]))
    });
    let Some(size) = size.filter(|_| !is_unit(name)) else {
        return (1.0, Some(name.into()));
    };
    let count = match size.rivals() {
        Some((point, comma)) if point.fract() == 0.0 && comma.fract() == 0.0 => point.max(comma),
        Some(_) => f64::NAN,
        None => size.likeliest(),
    };
    let is_filler = |word: &String| is_container_word(word) || ["of", "x", "er"].contains(&&**word);
    let rest: Vec<_> = words(&size.mark)
        .into_iter()
        .filter(|word| !is_filler(word))
        .collect();
    let rest = rest.join(" ");
    // A code such as `M8` or `3A` is a name.
    if count > 0.0 && (rest.is_empty() || is_unit(&rest) && !name.starts_with(&size.mark)) {
        (count, Some(rest).filter(|rest| !rest.is_empty()))
    } else {
        (1.0, Some(name.into()))
    }
}

/// What an amount in `from` is multiplied by to be in `to`.
pub(crate) fn factor(from: &str, to: &str) -> Option<f64> {
    let (one, other) = (singular(from), singular(to));
    let is_plural = |one: &str, other: &str| one.strip_suffix('e') == Some(other);
    if one == other || is_plural(&one, &other) || is_plural(&other, &one) {
        return Some(1.0);
    }
    let measure = |name| {
        let (count, unit) = sized(name);
        // A number alone may be the unit's key in a database.
        let unit = unit.or_else(|| is_container(name).then(|| PIECE.into()))?;
        find(&unit).map(|(dimension, size)| (dimension, count * size))
    };
    let (from, to) = (measure(from)?, measure(to)?);
    (from.0 == to.0).then_some(from.1 / to.1)
}

#[cfg(test)]
mod tests {
    #[test]
    fn converts_within_a_dimension_only() {
        for (from, to, factor) in [
            ("Grams", "KG", Some(0.001)),
            ("t", "kg", Some(1000.0)),
            ("m³", "Litres", Some(1000.0)),
            ("hrs", "min", Some(60.0)),
            ("Unit(s)", "pcs", Some(1.0)),
            ("Boxes", "box", Some(1.0)),
            ("ml", "kg", None),
            ("ms", "m", None),
            ("box", "piece", None),
            ("Dozens", "Einheit(en)", Some(12.0)),
            ("Box of 1,000", "pcs", Some(1000.0)),
            ("6er-Pack", "each", Some(6.0)),
            ("25 kg bag", "g", Some(25_000.0)),
            ("Drum (200 L)", "m3", Some(0.2)),
            ("gal (US)", "gal (US)", Some(1.0)),
            ("box of 12", "kg", None),
            ("12", "1", None),
        ] {
            assert_eq!(super::factor(from, to), factor, "{from} to {to}");
        }
    }
}
