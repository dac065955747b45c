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
        let limits = worth
            .limits
            .iter()
            .map(|row| limit_row(model, worth.k, row));
        let prices = worth
            .prices
            .iter()
            .map(|row| price_row(model, &worth.objective, row));
        let mut rows: Vec<_> = limits.chain(prices).collect();
        for row in &mut rows {
            (row.scenario, row.budget) = (worth.scenario.clone(), answer.budget);
        }
        let (limits, prices) = rows.split_at(worth.limits.len());
        match extension(path).as_str() {
            "png" => denovo_report::draw_worth(model, limits, path)?,
            "parquet" => denovo_run::write_worth(&rows, path)?,
            "csv" => denovo_input::write_tables(path, &[("worth", table(&rows, &[]))])?,
            _ => {
                let sheets = [
                    ("limits", table(limits, &NOT_OF_LIMITS)),
                    ("prices", table(prices, &NOT_OF_PRICES)),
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

fn limit_row(model: &Model, k: usize, limit: &LimitRow) -> WorthRow {
    let mut row = denovo_sweep::worth_row(model, k, &limit.found);
    (row.name, row.estimate) = (Some(limit_name(model, limit)), limit.estimate);
    row
}

fn price_row(model: &Model, objective: &str, price: &PriceRow) -> WorthRow {
    let mut row = WorthRow::new(objective, price.kind, price.value, price.status);
    (row.id, row.key, row.period) = (
        Some(price.id.clone()),
        Some("price".into()),
        price.period.clone(),
    );
    (row.from, row.to) = (price.from, price.to);
    (row.name, row.quantity) = (Some(price_name(model, price)), Some(price.quantity));
    row
}

fn text<'a>(text: impl Into<Option<&'a str>>) -> Data {
    text.into()
        .map_or(Data::Null, |text| Data::Text(text.into()))
}

fn number(number: impl Into<Option<f64>>) -> Data {
    number.into().map_or(Data::Null, Data::Number)
}

fn cells(row: &WorthRow) -> [Data; 15] {
    [
        text(row.kind.as_str()),
        text(row.id.as_deref()),
        text(row.key.as_deref()),
        text(row.period.as_deref()),
        text(row.name.as_deref()),
        number(row.value),
        number(row.step),
        number(row.worth),
        number(row.from),
        number(row.to),
        text(row.status.name()),
        number(row.at_least),
        number(row.at_most),
        number(row.quantity),
        number(row.estimate),
    ]
}

fn table(rows: &[WorthRow], left_out: &[&str]) -> Vec<Vec<Data>> {
    let kept = |row: [Data; 15]| {
        let cells = row
            .into_iter()
            .zip(COLUMNS)
            .filter(|(_, column)| !left_out.contains(column));
        cells.map(|(cell, _)| cell).collect()
    };
    std::iter::once(COLUMNS.map(text))
        .chain(rows.iter().map(cells))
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
