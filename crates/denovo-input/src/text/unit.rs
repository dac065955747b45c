//! Units of measure, and the factors between those of one dimension.

use super::{number, words};

#[derive(Clone, Copy, PartialEq)]
enum Dimension {
    Count,
    Mass,
    Volume,
    Length,
    Area,
    Time,
}

use Dimension::{Area, Count, Length, Mass, Time, Volume};

/// Each unit's size and names. Tons, gallons and days differ from place to place, and so are missing.
#[rustfmt::skip]
const UNITS: &[(Dimension, f64, &str)] = &[
    (Count, 1.0, "piece pc pce pcs ea each unit no nos item st stk stück kom einheit einheiten"),
    (Count, 2.0, "pair pr paar"),
    (Count, 12.0, "dozen doz dz dzn dutzend dutzende"),
    (Count, 100.0, "hundred"),
    (Count, 1e3, "thousand"),
    (Mass, 1e-6, "mg milligram"),
    (Mass, 1e-3, "g gr gm gram gramme"),
    (Mass, 1e-2, "dag dkg"),
    (Mass, 1.0, "kg kgm kilo kilogram kilogramme"),
    (Mass, 1e3, "t tne tonne metricton"),
    (Mass, 0.453_592_37, "lb pound"),
    (Mass, 0.028_349_523_125, "oz ounce"),
    (Volume, 1e-3, "ml millilitre milliliter cm3 cc"),
    (Volume, 1e-2, "cl centilitre centiliter"),
    (Volume, 1e-1, "dl decilitre deciliter"),
    (Volume, 1.0, "l lt ltr litre liter dm3"),
    (Volume, 3.785_411_784, "galus usgal usgallon"),
    (Volume, 0.946_352_946, "qtus"),
    (Volume, 0.029_573_529_562_5, "flozus"),
    (Volume, 1e2, "hl hectolitre hectoliter"),
    (Volume, 1e3, "m3 cbm cubicmetre cubicmeter"),
    (Length, 1e-3, "mm millimetre millimeter"),
    (Length, 1e-2, "cm centimetre centimeter"),
    (Length, 1e-1, "dm"),
    (Length, 1.0, "m mtr metre meter"),
    (Length, 1e3, "km kilometre kilometer"),
    (Length, 0.0254, "in inch inches"),
    (Length, 0.3048, "ft foot feet"),
    (Length, 0.9144, "yd yard"),
    (Area, 1e-6, "mm2"),
    (Area, 1e-4, "cm2"),
    (Area, 1.0, "m2 sqm squaremetre squaremeter"),
    (Area, 0.092_903_04, "ft2 sqft"),
    (Time, 1.0 / 3600.0, "s sec second"),
    (Time, 1.0 / 60.0, "min minute"),
    (Time, 1.0, "h hr hour std stunde stunden"),
];

/// What goods come in, of any size.
const CONTAINERS: &str = "box bx carton ctn case cs pack pk pak pkg package packet pallet pal bag sack roll drum \
    barrel bottle can tin jar tube crate reel spool coil bundle tray bucket pail karton palette rolle packung";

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
    let is_named = |names: &str| {
        names
            .split(' ')
            .any(|own| own == name || own.strip_suffix('s') == Some(&name))
    };
    UNITS
        .iter()
        .find(|(.., names)| is_named(names))
        .map(|&(dimension, size, _)| (dimension, size))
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
    const UNSIZED: &str = "ton to mt cwt gal gallon qt quart pint floz bushel day week";
    let name = singular(name);
    is_divisible(&name) || UNSIZED.split(' ').any(|own| own == name)
}

/// Whether prices are seldom quoted in this unit, as with grams or minutes.
pub(crate) fn is_small(name: &str) -> bool {
    find(name).is_some_and(|(_, size)| size < 0.2)
}

fn is_container_word(word: &str) -> bool {
    let word = singular(word);
    let is_named = |own: &str| own == word || word.strip_suffix('e') == Some(own);
    CONTAINERS.split(' ').any(is_named)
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
