//! Writes a run's tables through polars.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use denovo_model::{Goal, Model, Plan, Product, Spec};
use denovo_tables::{Row, Type, Value, plan};
use polars::prelude::{Column, Float64Chunked, IntoColumn, NamedFrom, PolarsResult, Series};

use crate::lines::{IdealLine, ResultLine};
use crate::owners::Owners;
use crate::sink::Sink;
use crate::{Error, Run, Table, WorthRow};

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
    write_rows(rows.iter().cloned(), &[], path)
}

/// Writes any declared table as a Parquet file.
pub fn write_rows<R: Row>(
    rows: impl Iterator<Item = R>,
    goals: &[Goal],
    path: &Path,
) -> Result<(), Error> {
    denovo_file::write_with(path, |partial| {
        let file = &mut File::create(partial)?;
        let sink = Sink {
            file,
            tags: Vec::new(),
        };
        rows_to(sink, goals, rows).map_err(io::Error::other)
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
    let (spec, goals) = (&manifest.model, &manifest.model.objectives[..]);
    let plans = || run.plans.iter().map(|plan| &**plan).enumerate();
    let owners = |is_needed: bool| {
        let plans = if is_needed { run.plans.len() } else { 0 };
        Owners::new(spec, &run.cells, plans).map_err(io::Error::other)
    };
    match which {
        Table::Results => rows_to(sink, goals, ResultLine::all(run)),
        Table::Ideals => rows_to(sink, goals, IdealLine::all(run)),
        Table::Worth => rows_to(sink, goals, run.worth.iter().cloned()),
        Table::Production => plans_to(
            sink,
            goals,
            plans().map(|(id, plan)| (id, plan::production(spec, plan))),
        ),
        Table::Purchases => plans_to(
            sink,
            goals,
            plans().map(|(id, plan)| (id, plan::purchases(spec, plan))),
        ),
        Table::Orders => plans_to(sink, goals, with_models(run, &owners(true)?, plan::orders)),
        Table::Schedule => {
            let rows = |model, plan| plan::schedule(model, plan).rows;
            plans_to(sink, goals, with_models(run, &owners(true)?, rows))
        }
        Table::Capacity => {
            let rows = |model, plan| plan::capacity(model, plan).rows;
            plans_to(
                sink,
                goals,
                with_models(run, &owners(!spec.resources.is_empty())?, rows),
            )
        }
        Table::Routes => {
            let rows = |model, plan| plan::routes(model, plan).rows;
            plans_to(
                sink,
                goals,
                with_models(run, &owners(may_have_routes(spec))?, rows),
            )
        }
        Table::Futures => plans_to(
            sink,
            goals,
            with_models(run, &owners(spec.commit.is_some())?, plan::futures),
        ),
    }
}

/// Lots may also come from the calendar or a scenario.
pub(crate) fn may_have_routes(spec: &Spec) -> bool {
    let changes = spec
        .scenarios
        .iter()
        .flat_map(|scenario| &scenario.changes)
        .map(|change| &change.key);
    let mut keys = changes
        .chain(spec.calendar.iter().map(|entry| &entry.key))
        .flatten();
    let has_routes = |product: &Product| {
        !product.either.is_empty() || product.batch.is_some_and(|batch| batch.lot.is_some())
    };
    spec.products.iter().any(has_routes) || keys.any(|key| key == "batch.lot")
}

/// The rows of each plan, with its id. Those of one plan are made only when their turn comes.
fn with_models<'a, R>(
    run: &'a Run,
    owners: &'a Owners,
    rows: impl Fn(&'a Model, &'a Plan) -> Vec<R>,
) -> impl Iterator<Item = (usize, Vec<R>)> {
    let plans = run.plans.iter().enumerate();
    plans.filter_map(move |(id, plan)| Some((id, rows(owners.model_of(id)?, plan))))
}

fn rows_to<R: Row>(sink: Sink, goals: &[Goal], rows: impl Iterator<Item = R>) -> PolarsResult<()> {
    sink.write(rows, |rows| columns(rows, |row| row, goals))
}

/// Each row begins with the id of its plan.
fn plans_to<R: Row>(
    sink: Sink,
    goals: &[Goal],
    plans: impl Iterator<Item = (usize, Vec<R>)>,
) -> PolarsResult<()> {
    let lines = plans.flat_map(|(id, rows)| rows.into_iter().map(move |row| (id as i64, row)));
    sink.write(lines, |lines| {
        let mut all = vec![collected("plan", lines.iter().map(|(id, _)| *id))];
        all.extend(columns(lines, |(_, row)| row, goals));
        all
    })
}

fn columns<Line, R: Row>(lines: &[Line], row: impl Fn(&Line) -> &R, goals: &[Goal]) -> Vec<Column> {
    let mut all = Vec::new();
    for column in R::SCHEMA.stored() {
        let (key, read) = (column.key, R::reader(column.key));
        let values = || lines.iter().map(|line| read(row(line)));
        if let Some(prefix) = column.prefix() {
            all.extend(goals.iter().enumerate().map(|(k, goal)| {
                numbers(
                    &format!("{prefix}{}", goal.id),
                    values().map(|value| value.of_objective(k)),
                )
            }));
            continue;
        }
        all.push(match column.value_type {
            Type::Text => collected(key, values().map(Value::text)),
            Type::Flag => collected(
                key,
                values().map(|value| (value != Value::Blank).then_some(value == Value::Flag(true))),
            ),
            Type::Id => collected(
                key,
                values().map(|value| value.number().map(|id| id as i64)),
            ),
            Type::Number | Type::Money | Type::Share => numbers(key, values().map(Value::number)),
        });
    }
    all
}

/// The values' Rust type fixes the column's type, even if there are none.
fn collected<T, Phantom: ?Sized>(name: &str, values: impl Iterator<Item = T>) -> Column
where
    Series: NamedFrom<Vec<T>, Phantom>,
{
    Column::new(name.into(), values.collect::<Vec<T>>())
}

/// It is built in one pass where no number is missing. An endless range has none at that end.
fn numbers(name: &str, values: impl ExactSizeIterator<Item = Option<f64>> + Clone) -> Column {
    let values = values.map(|value| value.filter(|number| !number.is_infinite()));
    let mut present = Vec::with_capacity(values.len());
    present.extend(values.clone().map_while(|value| value));
    match present.len() == values.len() {
        true => Float64Chunked::from_vec(name.into(), present).into_column(),
        false => collected(name, values),
    }
}
