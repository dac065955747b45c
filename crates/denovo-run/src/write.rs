//! Writes a run's tables through polars.

use denovo_model::Plan;
use polars::prelude::{Column, DataFrame, KeyValueMetadata, ParquetWriter, PolarsResult};

use crate::table::{
    BATCH_ROWS, IDEALS, PRODUCTION, PURCHASES, RESULTS, objective_column, weight_column,
};
use crate::{Cell, Error, Folder, Proof, Row, Run};

/// A column with one value per line. The value's Rust type fixes the column's type, even with no lines.
macro_rules! column {
    ($name:expr, $lines:expr, $value:expr) => {
        Column::new($name.into(), $lines.iter().map($value).collect::<Vec<_>>())
    };
}

pub(crate) fn tables(run: &Run, folder: &Folder) -> Result<(), Error> {
    let model = &run.manifest.model;
    let plans = || run.plans.iter().zip(0i64..);

    let lines = plans().flat_map(|(plan, id)| {
        model
            .products
            .iter()
            .zip(&plan.quantities)
            .map(move |made| (id, made))
    });
    table(run, folder, PRODUCTION, lines, |lines| {
        vec![
            column!("plan", lines, |(id, _)| *id),
            column!("product", lines, |(_, (product, _))| product.id.as_str()),
            column!("quantity", lines, |(_, (_, quantity))| **quantity),
        ]
    })?;

    let lines = plans().flat_map(|(plan, id)| {
        model
            .materials
            .iter()
            .zip(&plan.purchases)
            .map(move |buy| (id, buy))
    });
    table(run, folder, PURCHASES, lines, |lines| {
        vec![
            column!("plan", lines, |(id, _)| *id),
            column!("material", lines, |(_, (material, _))| material.id.as_str()),
            column!("used", lines, |(_, (_, purchase))| purchase.used),
            column!("bought", lines, |(_, (_, purchase))| purchase.bought),
            column!("cost", lines, |(_, (_, purchase))| purchase.cost),
        ]
    })?;

    let lines = run
        .cells
        .iter()
        .flat_map(|cell| (0..model.objectives.len()).map(move |k| (cell, k)));
    table(run, folder, IDEALS, lines, |lines| {
        vec![
            column!("scenario", lines, |(cell, _)| cell.scenario.as_str()),
            column!("budget", lines, |(cell, _)| cell.budget),
            column!("objective", lines, |(_, k)| model.objectives[*k]
                .id
                .as_str()),
            column!("ideal", lines, |(cell, k)| cell.ideal.get(*k).copied()),
            column!("nadir", lines, |(cell, k)| cell.nadir.get(*k).copied()),
            column!("proven", lines, |(cell, _)| cell.is_proven),
        ]
    })?;

    let lines = run
        .cells
        .iter()
        .flat_map(|cell| cell.rows.iter().map(move |row| (cell, row)));
    table(run, folder, RESULTS, lines, |lines| {
        result_columns(run, lines)
    })
}

fn result_columns(run: &Run, lines: &[(&Cell, &Row)]) -> Vec<Column> {
    let objectives = || run.manifest.model.objectives.iter().enumerate();
    let plan = |row: &Row| -> Option<&Plan> { row.plan.map(|id| &*run.plans[id]) };
    let corners = run
        .manifest
        .front
        .as_ref()
        .is_some_and(|front| front.corners);
    let mut columns = vec![
        column!("scenario", lines, |(cell, _)| cell.scenario.as_str()),
        column!("budget", lines, |(cell, _)| cell.budget),
        column!("method", lines, |_| run.method.as_str()),
    ];
    for (k, goal) in objectives() {
        columns.push(column!(weight_column(&goal.id), lines, |(_, row)| row
            .weights
            .as_ref()
            .map(|weights| weights[k])));
    }
    columns.extend([
        column!("status", lines, |(_, row)| row.status.name()),
        column!("gap", lines, |(_, row)| row.gap),
        column!("plan", lines, |(_, row)| row.plan.map(|id| id as i64)),
        column!("spend", lines, |(_, row)| plan(row).map(|plan| plan.spend)),
    ]);
    for (k, goal) in objectives() {
        columns.push(column!(objective_column(&goal.id), lines, |(_, row)| plan(
            row
        )
        .map(|plan| plan.values[k])));
    }
    columns.extend([
        column!("pareto", lines, |(_, row)| row.pareto),
        column!("proof", lines, |(_, row)| row.proof.map(Proof::name)),
        column!("corner", lines, |(_, row)| corners && row.plan.is_some()),
        column!("metaoptimal_budget", lines, |(cell, _)| cell
            .design
            .metaoptimal_budget),
        column!("ratio", lines, |(cell, _)| cell.design.ratio),
        column!("attainment", lines, |(cell, _)| cell.design.attainment),
        column!("reason", lines, |(_, row)| row.reason.as_deref()),
    ]);
    columns
}

fn table<Line>(
    run: &Run,
    folder: &Folder,
    name: &str,
    mut lines: impl Iterator<Item = Line>,
    columns: impl Fn(&[Line]) -> Vec<Column>,
) -> Result<(), Error> {
    let metadata = KeyValueMetadata::from_static(vec![
        (
            "denovo.format_version".into(),
            run.manifest.format_version.to_string(),
        ),
        ("denovo.model_hash".into(), run.manifest.model_hash.clone()),
    ]);
    folder.write_file(name, |file| -> PolarsResult<()> {
        let empty = DataFrame::new(0, columns(&[]))?;
        let writer = ParquetWriter::new(file).with_key_value_metadata(Some(metadata));
        let mut writer = writer.set_parallel(false).batched(empty.schema())?;
        loop {
            let batch: Vec<Line> = lines.by_ref().take(BATCH_ROWS).collect();
            if batch.is_empty() {
                return writer.finish().map(drop);
            }
            writer.write_batch(&DataFrame::new(batch.len(), columns(&batch))?)?;
        }
    })
}
