//! Currency marks beside numbers. They are dropped, so they must all mean the same money.

use crate::log::Log;

/// Each currency's code, then its other marks, in lower case.
const CURRENCIES: &[&[&str]] = &[
    &["eur", "€", "euro", "euros"],
    &["usd", "$", "us$"],
    &["cad", "$", "c$", "ca$"],
    &["aud", "$", "a$", "au$"],
    &["nzd", "$", "nz$"],
    &["sgd", "$", "s$"],
    &["hkd", "$", "hk$"],
    &["mxn", "$"],
    &["brl", "r$"],
    &["gbp", "£"],
    &["chf", "fr", "sfr"],
    &["jpy", "¥", "￥", "円"],
    &["cny", "¥", "￥", "元", "rmb"],
    &["krw", "₩", "원"],
    &["inr", "₹", "rs"],
    &["hrk", "kn", "kuna"],
    &["rsd", "din"],
    &["bam"],
    &["huf"],
    &["pln", "zł"],
    &["czk", "kč"],
    &["ron", "lei"],
    &["bgn", "лв"],
    &["sek", "kr"],
    &["nok", "kr"],
    &["dkk", "kr"],
    &["rub", "₽", "руб"],
    &["uah", "₴", "грн"],
    &["try", "₺", "tl"],
    &["ils", "₪"],
    &["thb", "฿"],
    &["vnd", "₫"],
    &["php", "₱"],
    &["ngn", "₦"],
    &["idr", "rp"],
    &["zar"],
];

fn meanings(mark: &str) -> impl Iterator<Item = &'static str> {
    let mark = mark.trim_end_matches('.').to_lowercase();
    CURRENCIES
        .iter()
        .filter(move |marks| marks.contains(&mark.as_str()))
        .map(|marks| marks[0])
}

pub(crate) fn is_currency(mark: &str) -> bool {
    meanings(mark).next().is_some()
}

/// Reports every mark in the log that cannot mean the model's currency, or else the first mark seen.
pub(crate) fn check_currencies(declared: Option<&str>, log: &mut Log) {
    let mut marks = std::mem::take(&mut log.currencies);
    marks.retain(|(mark, _)| is_currency(mark));
    let (expected, source) = match (declared.filter(|mark| is_currency(mark)), marks.first()) {
        (Some(mark), _) => (mark, "the model's currency is".into()),
        (None, Some((mark, place))) => (mark.as_str(), format!("{place} is in")),
        (None, None) => return,
    };
    for (mark, place) in &marks {
        if !meanings(mark).any(|code| meanings(expected).any(|other| other == code)) {
            log.error(
                place,
                format!("this is in `{mark}`, but {source} `{expected}`; convert all prices to one currency"),
            );
        }
    }
}
