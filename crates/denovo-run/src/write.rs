//! Writes a run's tables through polars.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use denovo_model::{Model, Plan};
use polars::prelude::{Column, Float64Chunked, IntoColumn, PolarsResult};

use crate::owners::Owners;
use crate::sink::Sink;
use crate::table::{objective_column, weight_column};
use crate::{Cell, Error, Proof, Row, Run, Table, WorthRow};

/// A column with one value per line. The value's Rust type fixes the column's type, even with no lines.
macro_rules! column {
    ($name:expr, $lines:expr, $value:expr) => {
        Column::new($name.into(), $lines.iter().map($value).collect::<Vec<_>>())
    };
}

impl Run {
    /// A table as the bytes of its Parquet file, with no need of a folder.
    pub fn parquet(&self, which: Table) -> Result<Vec<u8>, Error> {
        let name = which.file_name();
        if !self.is_consistent() {
            return Err(Error::refused(
                Path::new(&name),
                "the run's rows and plans do not fit its model",
            ));
        }
        let mut bytes = Vec::new();
        table(self, which, &mut bytes).map_err(|error| Error::writing(Path::new(&name), error))?;
        Ok(bytes)
    }
}

/// Writes `rows` as a Parquet file with the columns of a run's `worth.parquet`.
pub fn write_worth(rows: &[WorthRow], path: &Path) -> Result<(), Error> {
    denovo_file::write_with(path, |partial| {
        let file = &mut File::create(partial)?;
        let sink = Sink {
            file,
            tags: Vec::new(),
        };
        sink.write(rows.iter(), worth_columns)
            .map_err(io::Error::other)
    })
    .map_err(|error| Error::writing(path, error))
}

pub(crate) fn table(run: &Run, which: Table, file: &mut dyn Write) -> PolarsResult<()> {
    let manifest = &run.manifest;
    let tags = vec![
        (
            "denovo.format_version".into(),
            manifest.format_version.to_string(),
        ),
        ("denovo.model_hash".into(), manifest.model_hash.clone()),
    ];
    let sink = Sink { file, tags };
    match which {
        Table::Results => results(run, sink),
        Table::Production => production(run, sink),
        Table::Purchases => purchases(run, sink),
        Table::Orders => orders(run, sink),
        Table::Schedule => schedule(run, sink),
        Table::Capacity => capacity(run, sink),
        Table::Futures => futures(run, sink),
        Table::Ideals => ideals(run, sink),
        Table::Worth => sink.write(run.worth.iter(), worth_columns),
    }
}

/// A column of numbers that is built in one pass where none is missing.
fn numbers<Line>(name: &str, lines: &[Line], value: impl Fn(&Line) -> Option<f64>) -> Column {
    let mut values = Vec::with_capacity(lines.len());
    values.extend(lines.iter().map_while(&value));
    match values.len() == lines.len() {
        true => Float64Chunked::from_vec(name.into(), values).into_column(),
        false => column!(name, lines, value),
    }
}

fn production(run: &Run, sink: Sink) -> PolarsResult<()> {
    let products = &run.manifest.model.products;
    let lines = run.plans.iter().zip(0i64..).flat_map(|(plan, id)| {
        products
            .iter()
            .zip(&plan.quantities)
            .map(move |made| (id, made))
    });
    sink.write(lines, |lines| {
        vec![
            column!("plan", lines, |(id, _)| *id),
            column!("product", lines, |(_, (product, _))| product.id.as_str()),
            column!("quantity", lines, |(_, (_, quantity))| **quantity),
        ]
    })
}

fn purchases(run: &Run, sink: Sink) -> PolarsResult<()> {
    let materials = &run.manifest.model.materials;
    let lines = run.plans.iter().zip(0i64..).flat_map(|(plan, id)| {
        materials
            .iter()
            .zip(&plan.purchases)
            .map(move |buy| (id, buy))
    });
    sink.write(lines, |lines| {
        vec![
            column!("plan", lines, |(id, _)| *id),
            column!("material", lines, |(_, (material, _))| material.id.as_str()),
            column!("used", lines, |(_, (_, purchase))| purchase.used),
            column!("bought", lines, |(_, (_, purchase))| purchase.bought),
            column!("cost", lines, |(_, (_, purchase))| purchase.cost),
        ]
    })
}

fn owners(run: &Run) -> io::Result<Owners> {
    Owners::new(&run.manifest.model, &run.cells, run.plans.len()).map_err(io::Error::other)
}

/// The lines of each plan in turn, with its id. Those of one plan are made only when their turn comes.
fn by_plan<'a, Line: 'a>(
    run: &'a Run,
    owners: &'a Owners,
    lines: fn(&'a Model, &Plan) -> Vec<Line>,
) -> impl Iterator<Item = (i64, Line)> + 'a {
    run.plans.iter().enumerate().flat_map(move |(id, plan)| {
        let lines = owners.model_of(id).map(|model| lines(model, plan));
        lines
            .into_iter()
            .flatten()
            .map(move |line| (id as i64, line))
    })
}

fn orders(run: &Run, sink: Sink) -> PolarsResult<()> {
    let owners = owners(run)?;
    sink.write(by_plan(run, &owners, Model::orders), |lines| {
        vec![
            column!("plan", lines, |(id, _)| *id),
            column!("period", lines, |(_, order)| order.period),
            column!("item", lines, |(_, order)| order.item),
            column!("supplier", lines, |(_, order)| order.supplier),
            column!("offer", lines, |(_, order)| order.offer),
            column!("quantity", lines, |(_, order)| order.quantity),
            column!("cost", lines, |(_, order)| order.cost),
            column!("future", lines, |(_, order)| order.future),
        ]
    })
}

fn schedule(run: &Run, sink: Sink) -> PolarsResult<()> {
    let owners = owners(run)?;
    sink.write(by_plan(run, &owners, Model::schedule), |lines| {
        vec![
            column!("plan", lines, |(id, _)| *id),
            column!("period", lines, |(_, row)| row.period),
            column!("item", lines, |(_, row)| row.item),
            column!("kind", lines, |(_, row)| row.kind),
            column!("made", lines, |(_, row)| row.made),
            column!("arrived", lines, |(_, row)| row.arrived),
            column!("used", lines, |(_, row)| row.used),
            column!("sold", lines, |(_, row)| row.sold),
            column!("stock", lines, |(_, row)| row.stock),
            column!("left_over", lines, |(_, row)| row.left_over),
            column!("demand", lines, |(_, row)| row.demand),
            column!("late", lines, |(_, row)| row.late),
            column!("future", lines, |(_, row)| row.future),
        ]
    })
}

fn capacity(run: &Run, sink: Sink) -> PolarsResult<()> {
    let owners = (!run.manifest.model.resources.is_empty())
        .then(|| owners(run))
        .transpose()?;
    let lines = owners
        .iter()
        .flat_map(|owners| by_plan(run, owners, Model::capacity));
    sink.write(lines, |lines| {
        vec![
            column!("plan", lines, |(id, _)| *id),
            column!("period", lines, |(_, row)| row.period),
            column!("resource", lines, |(_, row)| row.resource),
            column!("owned", lines, |(_, row)| row.owned),
            column!("acquired", lines, |(_, row)| row.acquired),
            column!("released", lines, |(_, row)| row.released),
            column!("available", lines, |(_, row)| row.available),
            column!("used", lines, |(_, row)| row.used),
            column!("overtime", lines, |(_, row)| row.overtime),
            column!("cost", lines, |(_, row)| row.cost),
            column!("future", lines, |(_, row)| row.future),
        ]
    })
}

fn futures(run: &Run, sink: Sink) -> PolarsResult<()> {
    let spec = &run.manifest.model;
    let owners = spec.commit.as_ref().map(|_| owners(run)).transpose()?;
    let lines = owners
        .iter()
        .flat_map(|owners| by_plan(run, owners, Model::outcomes));
    sink.write(lines, |lines| {
        let values = spec.objectives.iter().enumerate();
        let values = values
            .map(|(k, goal)| column!(objective_column(&goal.id), lines, |(_, row)| row.values[k]));
        let first = [
            column!("plan", lines, |(id, _)| *id),
            column!("future", lines, |(_, row)| row.future),
            column!("chance", lines, |(_, row)| row.chance),
            column!("spend", lines, |(_, row)| row.spend),
        ];
        first.into_iter().chain(values).collect()
    })
}

fn ideals(run: &Run, sink: Sink) -> PolarsResult<()> {
    let goals = &run.manifest.model.objectives;
    let lines = run
        .cells
        .iter()
        .flat_map(|cell| (0..goals.len()).map(move |k| (cell, k)));
    sink.write(lines, |lines| {
        vec![
            column!("scenario", lines, |(cell, _)| cell.scenario.as_str()),
            column!("budget", lines, |(cell, _)| cell.budget),
            column!("objective", lines, |(_, k)| goals[*k].id.as_str()),
            column!("ideal", lines, |(cell, k)| cell.ideal.get(*k).copied()),
            column!("nadir", lines, |(cell, k)| cell.nadir.get(*k).copied()),
            column!("proven", lines, |(cell, _)| cell.is_proven),
        ]
    })
}

fn worth_columns(rows: &[&WorthRow]) -> Vec<Column> {
    vec![
        column!("scenario", rows, |row| row.scenario.as_str()),
        column!("budget", rows, |row| row.budget),
        column!("objective", rows, |row| row.objective.as_str()),
        column!("kind", rows, |row| row.kind.as_str()),
        column!("id", rows, |row| row.id.as_deref()),
        column!("key", rows, |row| row.key.as_deref()),
        column!("period", rows, |row| row.period.as_deref()),
        column!("value", rows, |row| row.value),
        column!("step", rows, |row| row.step),
        column!("worth", rows, |row| row.worth),
        column!("from", rows, |row| row.from.filter(|end| end.is_finite())),
        column!("to", rows, |row| row.to.filter(|end| end.is_finite())),
        column!("status", rows, |row| row.status.name()),
        column!("name", rows, |row| row.name.as_deref()),
        column!("at_least", rows, |row| row.at_least),
        column!("at_most", rows, |row| row.at_most),
        column!("quantity", rows, |row| row.quantity),
        column!("estimate", rows, |row| row.estimate),
    ]
}

fn results(run: &Run, sink: Sink) -> PolarsResult<()> {
    let lines = run
        .cells
        .iter()
        .flat_map(|cell| cell.rows.iter().map(move |row| (cell, row)));
    sink.write(lines, |lines| result_columns(run, lines))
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
        numbers("budget", lines, |(cell, _)| cell.budget),
        column!("method", lines, |_| run.method.as_str()),
    ];
    for (k, goal) in objectives() {
        columns.push(numbers(&weight_column(&goal.id), lines, |(_, row)| {
            Some(row.weights.as_ref()?[k])
        }));
    }
    columns.extend([
        column!("status", lines, |(_, row)| row.status.name()),
        numbers("gap", lines, |(_, row)| row.gap),
        column!("plan", lines, |(_, row)| row.plan.map(|id| id as i64)),
        numbers("spend", lines, |(_, row)| Some(plan(row)?.spend)),
    ]);
    for (k, goal) in objectives() {
        columns.push(numbers(&objective_column(&goal.id), lines, |(_, row)| {
            Some(plan(row)?.values[k])
        }));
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
        column!("checked", lines, |(_, row)| row.checked),
    ]);
    columns
}
