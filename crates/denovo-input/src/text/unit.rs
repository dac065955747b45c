//! Units of measure, and the factors between those of one dimension.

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
    (Count, 1.0, "piece pc pce pcs ea each unit no nos item st stk stück kom"),
    (Mass, 1e-6, "mg milligram"),
    (Mass, 1e-3, "g gr gm gram gramme"),
    (Mass, 1e-2, "dag dkg"),
    (Mass, 1.0, "kg kgm kilo kilogram kilogramme"),
    (Mass, 1e3, "t tonne metricton"),
    (Mass, 0.453_592_37, "lb pound"),
    (Mass, 0.028_349_523_125, "oz ounce"),
    (Volume, 1e-3, "ml millilitre milliliter cm3 cc"),
    (Volume, 1e-2, "cl centilitre centiliter"),
    (Volume, 1e-1, "dl decilitre deciliter"),
    (Volume, 1.0, "l lt ltr litre liter dm3"),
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
    (Time, 1.0, "h hr hour std"),
];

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
    let name = singular(name);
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

pub(crate) fn is_count(name: &str) -> bool {
    find(name).is_some_and(|(dimension, _)| dimension == Count)
}

/// Whether prices are seldom quoted in this unit, as with grams or minutes.
pub(crate) fn is_small(name: &str) -> bool {
    find(name).is_some_and(|(_, size)| size < 0.2)
}

/// What an amount in `from` is multiplied by to be in `to`.
pub(crate) fn factor(from: &str, to: &str) -> Option<f64> {
    let (one, other) = (singular(from), singular(to));
    let is_plural = |one: &str, other: &str| one.strip_suffix('e') == Some(other);
    if one == other || is_plural(&one, &other) || is_plural(&other, &one) {
        return Some(1.0);
    }
    let (from, to) = (find(from)?, find(to)?);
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
        ] {
            assert_eq!(super::factor(from, to), factor, "{from} to {to}");
        }
    }
}
