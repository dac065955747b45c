//! `denovo worth --out`

use std::path::Path;

use denovo_model::Model;
use denovo_report::{Drawing, Options};
use denovo_run::WorthRow;
use denovo_tables::write::{self, extension};
use denovo_tables::{Cell, Sheet};

use super::worth::{LimitRow, PriceRow, WorthAnswer};
use super::worth_names::{limit_name, price_name};
use crate::answer::Answer;
use crate::error::Error;
use crate::table_files::is_figure;
use crate::workbench::Workbench;

const COLUMNS: [&str; 15] = [
    "kind", "id", "key", "period", "name", "value", "step", "worth", "from", "to", "status",
    "at_least", "at_most", "quantity", "estimate",
];
const NOT_OF_LIMITS: [&str; 1] = ["quantity"];
const NOT_OF_PRICES: [&str; 6] = ["key", "step", "worth", "at_least", "at_most", "estimate"];

impl Workbench {
    /// Writes the limits and prices as `.xlsx`, `.csv` or `.parquet`, or a chart of the limits as `.png`, `.svg` or `.pdf`.
    pub fn write_worth(&self, answer: &Answer<WorthAnswer>, path: &Path) -> Result<(), Error> {
        self.write_worth_with(answer, path, &Options::default())
    }

    /// Like [`Workbench::write_worth`], with a size for the chart, or without its title.
    pub fn write_worth_with(
        &self,
        answer: &Answer<WorthAnswer>,
        path: &Path,
        options: &Options,
    ) -> Result<(), Error> {
        self.check_worth_path(path)?;
        let worth = answer.written()?;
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
            _ if is_figure(path) => {
                answer.draw((Drawing::Worth(limits.into()), None), options, path)?
            }
            "parquet" => denovo_run::write_worth(&rows, path)?,
            "csv" => write::sheets(path, &[sheet("worth", &rows, &[])])?,
            _ => {
                let sheets = [
                    sheet("limits", limits, &NOT_OF_LIMITS),
                    sheet("prices", prices, &NOT_OF_PRICES),
                    summary(answer, worth),
                ];
                write::sheets(path, &sheets)?;
            }
        }
        Ok(())
    }

    /// Refuses a path that [`Workbench::write_worth`] would, so that no long solve is made for it.
    pub fn check_worth_path(&self, path: &Path) -> Result<(), Error> {
        self.check_tables_path(path)
    }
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

fn sheet(name: &str, rows: &[WorthRow], left_out: &[&str]) -> Sheet {
    let header = Vec::from_iter(COLUMNS.into_iter().filter(|key| !left_out.contains(key)));
    Sheet::of(name, &header, rows)
}

fn summary(answer: &Answer<WorthAnswer>, worth: &WorthAnswer) -> Sheet {
    let facts = [
        ("scenario", worth.scenario.as_str().into()),
        ("budget", answer.budget.map_or("".into(), Cell::Number)),
        ("objective", worth.objective.as_str().into()),
        ("best value", Cell::Number(worth.plan.objectives[worth.k])),
        ("status of the plan", worth.plan.status.name().into()),
    ];
    let warnings = answer
        .warnings
        .iter()
        .map(|warning| ("warning", warning.as_str().into()));
    let lines = facts
        .into_iter()
        .chain(warnings)
        .map(|(item, value)| vec![item.into(), value]);
    Sheet::new("summary", &["item", "value"], lines)
}
