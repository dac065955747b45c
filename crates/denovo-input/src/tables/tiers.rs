//! Headings of price breaks that stand side by side: `Qty 1` and `Price 1`, or `Price 500+`.

use super::layout::{split_suffix, split_unit};
use crate::text::{number, squeezed};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TierColumn {
    /// The first quantity of the tier with this number.
    From(u32),
    Price(u32),
    /// The price from the quantity that the heading states.
    PriceFrom(f64),
}

/// A number in a heading is a quantity from here on, and no longer counts the tiers.
const MOST_TIERS: u32 = 20;
const WEEKS: u32 = 53;

/// Reads headings together, as some make sense only beside others. In a table of breaks, all numbers are quantities.
pub(crate) fn parse_all(headings: &[Option<&str>], is_of_breaks: bool) -> Vec<Option<TierColumn>> {
    let mut tiers: Vec<_> = headings.iter().map(|heading| parse((*heading)?)).collect();
    let all = tiers.clone();
    let count = |tier| all.iter().filter(|&&other| other == Some(tier)).count();
    let bare = |heading: &str| {
        heading
            .parse::<u32>()
            .ok()
            .filter(|&number| is_of_breaks || !is_year(number))
    };
    let quantity = |(heading, tier): (&Option<&str>, &Option<TierColumn>)| match *tier {
        Some(TierColumn::Price(number))
            if number >= MOST_TIERS && count(TierColumn::From(number)) == 0 =>
        {
            Some(number)
        }
        _ => bare((*heading)?),
    };
    let quantities: Vec<_> = headings.iter().zip(&all).map(quantity).collect();
    // One `Price 100` may be the price of a hundred, and small numbers may be weeks.
    let are_breaks = is_of_breaks
        || (quantities.iter().flatten().count() > 1
            && quantities.iter().flatten().any(|&number| number > WEEKS));
    for ((tier, heading), quantity) in tiers.iter_mut().zip(headings).zip(quantities) {
        let is_price_break =
            heading.is_some_and(|heading| squeezed(heading).starts_with("pricebreak"));
        match (*tier, quantity) {
            (_, Some(quantity)) if are_breaks => {
                *tier = Some(TierColumn::PriceFrom(quantity.into()))
            }
            (Some(TierColumn::Price(number)), _)
                if is_price_break && count(TierColumn::From(number)) == 0 =>
            {
                *tier = Some(TierColumn::From(number))
            }
            _ => {}
        }
    }
    tiers
}

fn is_year(number: u32) -> bool {
    (1900..2100).contains(&number) && !number.is_multiple_of(1000)
}

pub(crate) fn parse(heading: &str) -> Option<TierColumn> {
    // `Price/100` is the price of a hundred.
    if heading.contains('/') && split_suffix(heading).is_some_and(|(name, _)| parse(name).is_none())
    {
        return None;
    }
    let heading = if heading.contains("+)") {
        heading
    } else {
        split_unit(heading).0
    }
    .to_lowercase();
    // `Qty B` is the second.
    let heading = match heading.as_bytes() {
        [.., b' ' | b'_', letter @ b'a'..=b'f'] => {
            format!("{}{}", &heading[..heading.len() - 1], letter - b'a' + 1)
        }
        _ => heading,
    };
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
        ["unit", "at", "pcs", "units", "st", "nd", "rd", "th"],
    );
    if !words.iter().all(|word| {
        [&prices[..], &quantities, &tiers, &others]
            .iter()
            .any(|list| list.contains(word))
    }) {
        return None;
    }
    let digits = heading.trim_matches(|c: char| !c.is_ascii_digit());
    let range = digits
        .split_once(['-', '–'])
        .filter(|(from, _)| !from.trim().parse().is_ok_and(is_year));
    let digits = range.map_or(digits, |(from, _)| from.trim());
    let states_quantity = range.is_some()
        || heading.contains(['+', '@', '≥', '>'])
        || (has(&prices) && has(&["from", "at"]));
    if states_quantity && (has(&prices) || !has(&quantities)) {
        // In a heading, `1,000` and `1.000` are both a thousand.
        let written = number::parse(digits)?;
        return [written.with_point, written.with_comma]
            .into_iter()
            .flatten()
            .reduce(f64::max)
            .map(TierColumn::PriceFrom);
    }
    let number = match digits {
        "" if has(&tiers) && (has(&prices) || has(&quantities)) => 0,
        _ => digits.parse().ok().filter(|&number| !is_year(number))?,
    };
    if has(&prices) && !(has(&["rate"]) && has(&["discount"])) {
        Some(TierColumn::Price(number))
    } else {
        (has(&quantities) || has(&["break", "tier"])).then_some(TierColumn::From(number))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tells_quantities_from_prices() {
        for (heading, tier) in [
            ("Qty1", Some(TierColumn::From(1))),
            ("Break 2", Some(TierColumn::From(2))),
            ("tier_3_min_qty", Some(TierColumn::From(3))),
            ("Unit price 2 (EUR)", Some(TierColumn::Price(2))),
            ("Break price", Some(TierColumn::Price(0))),
            ("Price @ 1,000", Some(TierColumn::PriceFrom(1000.0))),
            ("250+", Some(TierColumn::PriceFrom(250.0))),
            ("Price 2024", None),
            ("co2", None),
            ("price", None),
        ] {
            assert_eq!(parse(heading), tier, "{heading}");
        }
    }
}
