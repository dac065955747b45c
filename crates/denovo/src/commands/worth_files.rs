//! `denovo worth --out`

use std::path::Path;

use denovo_input::Data;
use denovo_model::Model;
use denovo_run::WorthRow;

use super::worth::{LimitRow, PriceRow, WorthAnswer};
use super::worth_names::{limit_name, price_name};
use crate::answer::Answer;
use crate::error::Error;
use crate::workbench::Workbench;

const COLUMNS: [&str; 15] = [
    "kind", "id", "key", "period", "name", "value", "step", "worth", "from", "to", "status",
    "at_least", "at_most", "quantity", "estimate",
];
const NOT_OF_LIMITS: [&str; 1] = ["quantity"];
const NOT_OF_PRICES: [&str; 6] = ["key", "step", "worth", "at_least", "at_most", "estimate"];

impl Workbench {
    /// Writes the limits and prices as `.xlsx`, `.csv` or `.parquet`, or a chart of the limits as `.png`.
    pub fn write_worth(&self, answer: &Answer<WorthAnswer>, path: &Path) -> Result<(), Error> {
        self.check_worth_path(path)?;
        let worth = (answer.found.as_ref())
            .map_err(|none| Error::usage(format!("there is nothing to write: {}", none.reason)))?;
        let model = &answer.model;
        let stored = |mut row: WorthRow| {
            (row.scenario, row.budget) = (worth.scenario.clone(), answer.budget);
            row
        };
        let stored_limits = (worth.limits.iter())
            .map(|row| stored(denovo_sweep::worth_row(model, worth.k, &row.found)));
        let stored_prices = worth
            .prices
            .iter()
            .map(|row| stored(stored_price(&worth.objective, row)));
        let limits = worth.limits.iter().map(|row| limit_cells(model, row));
        let prices = worth.prices.iter().map(|row| price_cells(model, row));
        match extension(path).as_str() {
            "png" => denovo_report::draw_worth(model, &stored_limits.collect::<Vec<_>>(), path)?,
            "parquet" => denovo_run::write_worth(
                &stored_limits.chain(stored_prices).collect::<Vec<_>>(),
                path,
            )?,
            "csv" => {
                denovo_input::write_tables(path, &[("worth", table(limits.chain(prices), &[]))])?
            }
            _ => {
                let (limits, prices) =
                    (table(limits, &NOT_OF_LIMITS), table(prices, &NOT_OF_PRICES));
                let sheets = [
                    ("limits", limits),
                    ("prices", prices),
                    ("summary", summary(answer, worth)),
                ];
                denovo_input::write_tables(path, &sheets)?;
            }
        }
        Ok(())
    }

    /// Refuses a path that [`Workbench::write_worth`] would, so that no long solve is made for it.
    pub fn check_worth_path(&self, path: &Path) -> Result<(), Error> {
        match extension(path).as_str() {
            "png" | "parquet" => Ok(()),
            "xlsx" | "csv" => self.check_plan_path(path),
            _ => Err(Error::usage(format!(
                "cannot tell how to write {}; end its name with .xlsx, .csv, .parquet or .png",
                path.display()
            ))),
        }
    }
}

fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

fn stored_price(objective: &str, price: &PriceRow) -> WorthRow {
    let mut row = WorthRow::new(objective, price.kind, price.value, price.status);
    (row.id, row.key, row.period) = (
        Some(price.id.clone()),
        Some("price".into()),
        price.period.clone(),
    );
    (row.from, row.to) = (price.from, price.to);
    row
}

fn text<'a>(text: impl Into<Option<&'a str>>) -> Data {
    text.into()
        .map_or(Data::Null, |text| Data::Text(text.into()))
}

fn number(number: impl Into<Option<f64>>) -> Data {
    number.into().map_or(Data::Null, Data::Number)
}

fn limit_cells(model: &Model, row: &LimitRow) -> [Data; 15] {
    [
        text(row.kind),
        text(row.id.as_deref()),
        text(row.key),
        text(row.period.as_deref()),
        Data::Text(limit_name(model, row)),
        number(row.value),
        number(row.step),
        number(row.worth),
        number(row.from),
        number(row.to),
        text(row.status.name()),
        number(row.at_least),
        number(row.at_most),
        Data::Null,
        number(row.estimate),
    ]
}

fn price_cells(model: &Model, row: &PriceRow) -> [Data; 15] {
    [
        text(row.kind),
        text(row.id.as_str()),
        text("price"),
        text(row.period.as_deref()),
        Data::Text(price_name(model, row)),
        number(row.value),
        Data::Null,
        Data::Null,
        number(row.from),
        number(row.to),
        text(row.status.name()),
        Data::Null,
        Data::Null,
        number(row.quantity),
        Data::Null,
    ]
}

fn table(rows: impl Iterator<Item = [Data; 15]>, left_out: &[&str]) -> Vec<Vec<Data>> {
    let kept = |row: [Data; 15]| {
        let cells = row
            .into_iter()
            .zip(COLUMNS)
            .filter(|(_, column)| !left_out.contains(column));
        cells.map(|(cell, _)| cell).collect()
    };
    std::iter::once(COLUMNS.map(text))
        .chain(rows)
        .map(kept)
        .collect()
}

fn summary(answer: &Answer<WorthAnswer>, worth: &WorthAnswer) -> Vec<Vec<Data>> {
    let facts = [
        ("item", text("value")),
        ("scenario", text(worth.scenario.as_str())),
        ("budget", number(answer.budget)),
        ("objective", text(worth.objective.as_str())),
        ("best value", number(worth.plan.objectives[worth.k])),
        ("status of the plan", text(worth.plan.status.name())),
    ];
    let warnings = answer
        .warnings
        .iter()
        .map(|warning| ("warning", text(warning.as_str())));
    facts
        .into_iter()
        .chain(warnings)
        .map(|(item, value)| vec![text(item), value])
        .collect()
}
