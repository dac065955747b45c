//! Writes tables that a command has made.

use std::path::Path;

use crate::containers::file::extension;
use crate::writers::output::{self, OutputCell, OutputRows};
use crate::{Data, WriteError};

/// Writes named tables, each a header and then rows of texts and numbers. A workbook gets a sheet for each, and a
/// CSV file only the first.
pub fn write_tables(path: &Path, tables: &[(&str, Vec<Vec<Data>>)]) -> Result<(), WriteError> {
    let cell = |data: &Data| match data {
        Data::Number(number) => OutputCell::Number(*number),
        Data::Text(text) => text.as_str().into(),
        _ => "".into(),
    };
    let rows = |rows: &[Vec<Data>]| {
        rows.iter()
            .map(|row| row.iter().map(cell).collect())
            .collect()
    };
    let sheets: Vec<(String, OutputRows)> = tables
        .iter()
        .map(|(name, table)| (name.to_string(), rows(table)))
        .collect();
    let content = match (extension(path).as_str(), sheets.first()) {
        ("xlsx", _) => output::xlsx(&sheets),
        ("csv", Some((_, rows))) => output::csv(rows),
        _ => return Err(WriteError::Extension(path.into())),
    };
    output::save_made(path, content)
}
