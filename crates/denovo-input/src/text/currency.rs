//! Currency marks beside numbers. Those without a rate are dropped, so they must all mean the same money.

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
    &["aed"],
    &["ars"],
    &["bdt"],
    &["clp"],
    &["cop"],
    &["egp"],
    &["isk"],
    &["kes"],
    &["kzt"],
    &["mkd"],
    &["myr"],
    &["pkr"],
    &["qar"],
    &["sar"],
    &["twd"],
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

pub(crate) fn is_same_currency(one: &str, other: &str) -> bool {
    one.to_lowercase() == other.to_lowercase()
        || meanings(one).any(|code| meanings(other).any(|other| other == code))
}
