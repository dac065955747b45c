//! Reads the sheets of xlsx and ods workbooks.

use std::collections::BTreeMap;
use std::io::Cursor;
use std::path::Path;

use calamine::{Data, Dimensions, Ods, Reader, SheetType, Xlsx};

use crate::grid::{Grid, too_many_cells};
use crate::limits;
use crate::log::{Log, Place};
use crate::node::Value;
use crate::package::{Format, damaged, inspect};
use crate::text::read_bytes;

type Bytes = Cursor<Vec<u8>>;

/// Filled cells by row and column, counted from 0.
type Cells = BTreeMap<(u32, u32), Value>;

pub(crate) struct Workbook {
    file: Place,
    parser: Parser,
}

enum Parser {
    Xlsx {
        book: Box<Xlsx<Bytes>>,
        is_uncalculated: bool,
    },
    Ods(Box<Ods<Bytes>>),
}

impl Workbook {
    /// Old `.xls` files are listed so that they are refused with advice, not read as text.
    pub(crate) const EXTENSIONS: &[&str] = &["xlsx", "xlsm", "ods", "xls"];

    pub(crate) fn open(path: &Path, log: &mut Log) -> Option<Self> {
        let (file, bytes) = (Place::file(path), read_bytes(path, log)?);
        let parser = inspect(&bytes).and_then(|format| match format {
            Format::Ods => Ok(Parser::Ods(Box::new(
                Ods::new(Cursor::new(bytes)).map_err(damaged)?,
            ))),
            Format::Xlsx { is_uncalculated } => Ok(Parser::Xlsx {
                book: Box::new(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?),
                is_uncalculated,
            }),
        });
        match parser {
            Ok(parser) => Some(Self { file, parser }),
            Err(fault) => log.give_up(&file, fault),
        }
    }

    pub(crate) fn sheet_names(&self) -> Vec<String> {
        let sheets = match &self.parser {
            Parser::Xlsx { book, .. } => book.sheets_metadata(),
            Parser::Ods(book) => book.sheets_metadata(),
        };
        sheets
            .iter()
            .filter(|sheet| sheet.typ == SheetType::WorkSheet)
            .map(|sheet| sheet.name.clone())
            .collect()
    }

    pub(crate) fn read(&mut self, sheet: &str, log: &mut Log) -> Option<Grid> {
        let cells = match &mut self.parser {
            Parser::Xlsx {
                book,
                is_uncalculated,
            } => xlsx_cells(book, sheet, *is_uncalculated),
            Parser::Ods(book) => ods_cells(book, sheet),
        };
        let mut grid = Grid::new(self.file.sheet(sheet));
        let push = |((row, column), value): ((u32, u32), Value)| {
            grid.push(row.saturating_add(1), column.saturating_add(1), value)
        };
        match cells.and_then(|cells| cells.into_iter().try_for_each(push)) {
            Ok(()) => Some(grid),
            Err(fault) => log.give_up(&grid.place, fault),
        }
    }
}

/// Streams the cells, because a range would span a stray cell far from the table.
fn xlsx_cells(book: &mut Xlsx<Bytes>, sheet: &str, is_uncalculated: bool) -> Result<Cells, String> {
    let (mut cells, mut text_bytes) = (Cells::new(), 0);
    let mut reader = book.worksheet_cells_reader(sheet).map_err(damaged)?;
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        let data = Data::from(cell.value);
        let has_no_result = data == Data::Empty || (is_uncalculated && data == Data::Float(0.0));
        let value = if cell.formula.is_some() && has_no_result {
            uncalculated()
        } else {
            value(&data)
        };
        if let Value::Text(text) = &value {
            text_bytes += text.len() as u64;
        }
        if !value.is_empty() {
            cells.insert(cell.pos, value);
        }
        if cells.len() > limits::CELLS || text_bytes > limits::bytes(limits::UNPACKED_MEGABYTES) {
            return Err(too_many_cells());
        }
    }
    drop(reader);
    unmerge(
        &book.merge_cells_by_sheet_name(sheet).map_err(damaged)?,
        &mut cells,
    )?;
    Ok(cells)
}

/// Cells under a merged one look filled but are stored empty. Text merged downwards holds for each row.
/// A merged number may be meant for each cell or for all together, so it is refused.
fn unmerge(regions: &[Dimensions], cells: &mut Cells) -> Result<(), String> {
    let mut room = limits::CELLS;
    for &Dimensions { start, end } in regions {
        let (filling, last_column) = match cells.get(&start) {
            Some(text @ Value::Text(_)) => (text.clone(), start.1),
            Some(_) => (
                Value::Unusable("part of a merged cell; unmerge it and fill in each cell".into()),
                end.1,
            ),
            None => continue,
        };
        for position in (start.0..=end.0)
            .flat_map(|row| (start.1..=last_column).map(move |column| (row, column)))
        {
            room = room.checked_sub(1).ok_or_else(too_many_cells)?;
            cells.entry(position).or_insert_with(|| filling.clone());
        }
    }
    Ok(())
}

fn ods_cells(book: &mut Ods<Bytes>, sheet: &str) -> Result<Cells, String> {
    let (values, formulas) = (
        book.worksheet_range(sheet).map_err(damaged)?,
        book.worksheet_formula(sheet).map_err(damaged)?,
    );
    let absolute = |start: Option<(u32, u32)>, row: usize, column: usize| {
        let (top, left) = start.unwrap_or_default();
        (top + row as u32, left + column as u32)
    };
    let results = values
        .used_cells()
        .map(|(row, column, data)| (absolute(values.start(), row, column), value(data)));
    let mut cells: Cells = results.collect();
    for (row, column, _) in formulas.used_cells() {
        cells
            .entry(absolute(formulas.start(), row, column))
            .or_insert_with(uncalculated);
    }
    Ok(cells)
}

fn uncalculated() -> Value {
    Value::Unusable(
        "a formula with no saved result; open the workbook in a spreadsheet, recalculate it and save it".into(),
    )
}

fn value(data: &Data) -> Value {
    match data {
        Data::Empty => Value::Empty,
        Data::String(text) => Value::text(text),
        Data::Int(whole) => Value::Number(*whole as f64),
        Data::Float(number) if number.is_finite() => Value::Number(*number),
        Data::Float(number) => Value::Unusable(format!("{number}; write a finite number")),
        Data::Bool(flag) => Value::Flag(*flag),
        Data::Error(error) => Value::Unusable(format!("the error {error}; mend its formula")),
        _ => Value::Unusable(
            "a date or time; format the cell as a number or as text, and type it again".into(),
        ),
    }
}
