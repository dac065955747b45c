//! Reads the weight vectors of a sweep.

use std::path::Path;

use denovo_model::Model;

use crate::containers::grid::GridRow;
use crate::containers::open::Files;
use crate::log::Log;
use crate::model::reader::SpecReader;
use crate::tables::ids::Ids;
use crate::tables::names::is_remark;
use crate::tables::pointer::Mapping;
use crate::tables::records::check_unheaded;
use crate::tables::table::Table;
use crate::{Options, Rejected};

/// Reads a CSV file or workbook with one weight vector per row, each in the order of the model's objectives.
///
/// A column is headed by an objective's id, or by `weight_` and the id. An objective with no column has weight 0.
/// The weights are returned as written, not scaled to sum to 1.
pub fn read_weights(
    path: &Path,
    model: &Model,
    options: &Options,
) -> Result<Vec<Vec<f64>>, Rejected> {
    let mut log = Log::default();
    let weights = log.until_settled(|log| read(path, model, options, log));
    log.finish(path, weights).map(|(weights, _)| weights)
}

fn read(path: &Path, model: &Model, options: &Options, log: &mut Log) -> Option<Vec<Vec<f64>>> {
    let objectives = Ids::new(
        "objective",
        model
            .objectives()
            .iter()
            .map(|objective| objective.id.clone()),
    );
    let is_heading = |text: &str| objectives.find(without_prefix(text, &objectives)).is_some();
    let grid = Files::default().grid(path, &["weights"], &is_heading, options, log)?;
    let table = Table::new(
        grid,
        &|_| false,
        &is_heading,
        &Mapping::default(),
        &format!("the ids of objectives: {}", objectives.all.join(", ")),
        log,
    )?;
    check_unheaded(&table, None, false, log);
    let mut columns = vec![None; objectives.all.len()];
    for column in &table.columns {
        let is_label = column.numbers == 0
            || is_remark(&column.heading)
            || column.heading.eq_ignore_ascii_case("id");
        if is_label && !is_heading(&column.heading) {
            continue;
        }
        let id = without_prefix(&column.heading, &objectives);
        if let Some(index) = objectives.require(Some(id), &column.place, log)
            && columns[index].replace(column.place.column).is_some()
        {
            log.error(
                &column.place,
                format!("there are two columns for `{id}`; remove one"),
            );
        }
    }
    if table.rows.is_empty() {
        return log.give_up(
            &table.place,
            "there are no weights; add a row for each weight vector",
        );
    }
    log.notation.decimal = options.decimal;
    table.survey(
        columns.iter().flatten().map(|&column| (column, "weight")),
        &mut log.notation,
    );
    let reader = &mut SpecReader::new(log);
    let vectors = table
        .rows
        .iter()
        .map(|row| vector(&table, row, &columns, &objectives, reader))
        .collect();
    log.check_currencies();
    Some(vectors)
}

fn without_prefix<'a>(heading: &'a str, objectives: &Ids) -> &'a str {
    match heading.split_once(['_', ' ']) {
        Some((prefix, id))
            if prefix.eq_ignore_ascii_case("weight") && objectives.find(heading).is_none() =>
        {
            id
        }
        _ => heading,
    }
}

fn vector(
    table: &Table,
    row: &GridRow,
    columns: &[Option<u32>],
    objectives: &Ids,
    reader: &mut SpecReader,
) -> Vec<f64> {
    let mut is_faulty = false;
    let weight = |(column, id): (&Option<u32>, &String)| {
        let Some(node) = column.map(|column| table.cell(row, column)) else {
            return 0.0;
        };
        let weight = reader.ratio(id, &node).unwrap_or(0.0);
        if weight < 0.0 {
            reader.wrong::<()>(id, &node, "a weight of 0 or more");
        }
        is_faulty |= reader.log.has_error_at(&node.place);
        weight
    };
    let weights: Vec<_> = columns.iter().zip(&objectives.all).map(weight).collect();
    if !is_faulty && weights.iter().all(|&weight| weight == 0.0) {
        reader.log.error(
            &table.place.at(row.line, 0),
            "every weight in the row is 0; make one positive, or remove the row",
        );
    }
    weights
}
