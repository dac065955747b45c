//! Headings of price breaks that stand side by side: `Qty 1` and `Price 1`, or `Price 500+`.

use super::layout::split_unit;
use crate::text::number;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tier {
    /// The first quantity of the tier with this number.
    From(u32),
    Price(u32),
    /// The price from the quantity that the heading states.
    PriceFrom(f64),
}

pub(crate) fn parse(heading: &str) -> Option<Tier> {
    let heading = split_unit(heading).0.to_lowercase();
    let words: Vec<_> = heading
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
        .collect();
    let has = |list: &[&str]| words.iter().any(|word| list.contains(word));
    let (prices, quantities) = (
        ["price", "cost", "rate"],
        ["qty", "quantity", "from", "min", "moq", "threshold"],
    );
    let (tiers, others) = (
        ["break", "tier", "level", "discount"],
        ["unit", "at", "pcs", "units"],
    );
    if !words.iter().all(|word| {
        [&prices[..], &quantities, &tiers, &others]
            .iter()
            .any(|list| list.contains(word))
    }) {
        return None;
    }
    let digits = heading.trim_matches(|c: char| !c.is_ascii_digit());
    let states_quantity =
        heading.contains(['+', '@', '≥', '>']) || (has(&prices) && has(&["from", "at"]));
    if states_quantity && (has(&prices) || !has(&quantities)) {
        // In a heading, `1,000` and `1.000` are both a thousand.
        let written = number::parse(digits)?;
        return [written.with_point, written.with_comma]
            .into_iter()
            .flatten()
            .reduce(f64::max)
            .map(Tier::PriceFrom);
    }
    let number = match digits {
        "" if has(&tiers) && (has(&prices) || has(&quantities)) => 0,
        _ => digits
            .parse()
            .ok()
            .filter(|number| !(1900..2100).contains(number) || number % 1000 == 0)?,
    };
    if has(&prices) && !(has(&["rate"]) && has(&["discount"])) {
        Some(Tier::Price(number))
    } else {
        (has(&quantities) || has(&["break", "tier"])).then_some(Tier::From(number))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tells_quantities_from_prices() {
        for (heading, tier) in [
            ("Qty1", Some(Tier::From(1))),
            ("Break 2", Some(Tier::From(2))),
            ("tier_3_min_qty", Some(Tier::From(3))),
            ("Unit price 2 (EUR)", Some(Tier::Price(2))),
            ("Break price", Some(Tier::Price(0))),
            ("Price @ 1,000", Some(Tier::PriceFrom(1000.0))),
            ("250+", Some(Tier::PriceFrom(250.0))),
            ("Price 2024", None),
            ("co2", None),
            ("price", None),
        ] {
            assert_eq!(parse(heading), tier, "{heading}");
        }
    }
}
