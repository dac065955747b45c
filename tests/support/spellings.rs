//! The ways in which a spreadsheet may save one CSV file, whose cells have no commas of their own.

use chrono::NaiveDate;

fn each_cell(text: &str, separator: &str, spell: impl Fn(&str) -> String) -> String {
    let line = |line: &str| Vec::from_iter(line.split(',').map(&spell)).join(separator);
    Vec::from_iter(text.lines().map(line)).join("\r\n")
}

fn with_decimal_commas(text: &str) -> String {
    each_cell(text, ";", |cell| match cell.parse::<f64>() {
        Ok(_) => cell.replace('.', ","),
        Err(_) => cell.into(),
    })
}

fn with_named_months(text: &str) -> String {
    each_cell(text, ",", |cell| match cell.parse::<NaiveDate>() {
        Ok(day) => day.format("%-d %b %Y").to_string(),
        Err(_) => cell.into(),
    })
}

fn with_capital_headings(text: &str) -> String {
    let (headings, rows) = text.split_once('\n').unwrap();
    format!("{}\n{rows}", headings.to_uppercase())
}

pub(crate) const SPELLINGS: [fn(&str) -> String; 5] = [
    str::to_owned,
    with_decimal_commas,
    with_named_months,
    with_capital_headings,
    |text| format!("Printed for the planning office\n\n{text}"),
];
