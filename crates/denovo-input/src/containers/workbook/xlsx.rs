//! Reads xlsx. calamine gives the values; number formats and hidden rows come from the XML.

use std::collections::HashMap;

use calamine::{Data, Reader, SheetType};

use super::number_format;
use super::package::{Bytes, Package};
use super::sheet::{Position, Sheet, duration, time, uncalculated};
use super::xml::{Step, walk};
use crate::containers::fault::Fault;
use crate::node::{NumberFormat, Value};

pub(super) struct Xlsx {
    package: Package,
    book: calamine::Xlsx<Bytes>,
    /// A program wrote the file, with 0 as a placeholder for the result of each formula.
    is_uncalculated: bool,
    /// The XML part of each sheet.
    parts: HashMap<String, String>,
    /// The format of each cell style.
    styles: Vec<Option<NumberFormat>>,
}

impl Xlsx {
    pub(super) fn open(mut package: Package) -> Result<Self, Fault> {
        let book = calamine::Xlsx::new(package.bytes()).map_err(Fault::damaged)?;
        let (mut targets, mut parts, mut is_uncalculated) = (HashMap::new(), HashMap::new(), false);
        walk(
            &package
                .part("xl/_rels/workbook.xml.rels")
                .unwrap_or_default(),
            |step| {
                if let Step::Open("Relationship", tag) = step
                    && let Some((id, target)) = tag.get("Id").zip(tag.get("Target"))
                {
                    let part = target
                        .strip_prefix('/')
                        .map_or_else(|| format!("xl/{target}"), String::from);
                    targets.insert(id.into_owned(), part);
                }
                Ok(())
            },
        )?;
        walk(
            &package.part("xl/workbook.xml").unwrap_or_default(),
            |step| {
                match step {
                    Step::Open("calcPr", tag) => is_uncalculated = tag.is_set("fullCalcOnLoad"),
                    Step::Open("sheet", tag) => {
                        let part = tag.get("id").and_then(|id| targets.remove(&*id));
                        parts.extend(tag.get("name").map(String::from).zip(part));
                    }
                    _ => {}
                }
                Ok(())
            },
        )?;
        let styles = styles(&package.part("xl/styles.xml").unwrap_or_default())?;
        Ok(Self {
            package,
            book,
            is_uncalculated,
            parts,
            styles,
        })
    }

    pub(super) fn sheet_names(&self) -> Vec<String> {
        let sheets = self.book.sheets_metadata().iter();
        sheets
            .filter(|sheet| sheet.typ == SheetType::WorkSheet)
            .map(|sheet| sheet.name.clone())
            .collect()
    }

    /// Streams the cells, because a range would span a stray cell far from the table.
    pub(super) fn read(&mut self, name: &str) -> Result<Sheet, Fault> {
        let mut sheet = Sheet::default();
        let styled = self.read_appearance(name, &mut sheet)?;
        let from_one = |(row, column): Position| (row.saturating_add(1), column.saturating_add(1));
        let mut reader = self
            .book
            .worksheet_cells_reader(name)
            .map_err(Fault::damaged)?;
        while let Some(cell) = reader
            .next_cell_with_formula_metadata()
            .map_err(Fault::damaged)?
        {
            let (position, data) = (from_one(cell.pos), Data::from(cell.value));
            let has_no_result =
                data == Data::Empty || (self.is_uncalculated && data == Data::Float(0.0));
            let format = styled
                .get(&position)
                .and_then(|&style| self.styles[style].as_ref());
            let value = if cell.formula.is_some() && has_no_result {
                uncalculated()
            } else {
                value(&data, format)
            };
            sheet.insert(position, value)?;
        }
        drop(reader);
        let regions = self
            .book
            .merge_cells_by_sheet_name(name)
            .map_err(Fault::damaged)?;
        sheet.merged = regions
            .iter()
            .map(|region| (from_one(region.start), from_one(region.end)))
            .collect();
        Ok(sheet)
    }

    /// Notes what is hidden, and gives the style of each filled cell whose format matters.
    fn read_appearance(
        &mut self,
        name: &str,
        sheet: &mut Sheet,
    ) -> Result<HashMap<Position, usize>, Fault> {
        let xml = self
            .parts
            .get(name)
            .and_then(|part| self.package.part(part));
        let (mut styled, mut line, mut column, mut style) = (HashMap::new(), 0u32, 0u32, 0);
        let has_formats = self.styles.iter().any(Option::is_some);
        walk(&xml.unwrap_or_default(), |step| {
            match step {
                Step::Open("col", tag) if tag.is_set("hidden") => {
                    let ends = tag.count("min").zip(tag.count("max"));
                    sheet
                        .hidden_columns
                        .extend(ends.map(|(first, last)| first..=last));
                }
                Step::Open("row", tag) => {
                    (line, column) = (tag.count("r").unwrap_or(line.saturating_add(1)), 0);
                    if tag.is_set("hidden") {
                        sheet.hidden_rows.push(line..=line);
                    }
                }
                Step::Open("c", tag) if has_formats => {
                    column = tag
                        .get("r")
                        .map_or(column.saturating_add(1), |name| column_of(&name));
                    style = tag.count("s").unwrap_or(0) as usize;
                }
                Step::Open("v", _) if self.styles.get(style).is_some_and(Option::is_some) => {
                    styled.insert((line, column), style);
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok(styled)
    }
}

/// The column of a cell such as `AB7`.
fn column_of(cell: &str) -> u32 {
    let letters = cell.bytes().take_while(u8::is_ascii_alphabetic);
    letters.fold(0u32, |column, letter| {
        column
            .saturating_mul(26)
            .saturating_add(u32::from(letter.to_ascii_uppercase() - b'A') + 1)
    })
}

fn styles(xml: &str) -> Result<Vec<Option<NumberFormat>>, Fault> {
    let (mut codes, mut styles, mut is_cell_style) = (HashMap::new(), Vec::new(), false);
    walk(xml, |step| {
        match step {
            Step::Open("numFmt", tag) => {
                let format = tag
                    .get("formatCode")
                    .map(|code| number_format::parse(&code));
                codes.extend(tag.count("numFmtId").zip(format));
            }
            Step::Open("cellXfs", _) => is_cell_style = true,
            Step::Close("cellXfs") => is_cell_style = false,
            Step::Open("xf", tag) if is_cell_style => {
                let id = tag.count("numFmtId").unwrap_or(0);
                styles.push(
                    codes
                        .get(&id)
                        .cloned()
                        .unwrap_or_else(|| number_format::built_in(id)),
                );
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(styles)
}

fn value(data: &Data, format: Option<&NumberFormat>) -> Value {
    match data {
        Data::Empty => Value::Empty,
        Data::String(text) => Value::text(text),
        Data::Int(whole) => Value::number(*whole as f64, format),
        Data::Float(number) => Value::number(*number, format),
        Data::Bool(flag) => Value::Flag(*flag),
        Data::Error(error) => Value::Unusable(format!("the error {error}; mend its formula")),
        // A spreadsheet counts days from 1900 to 9999.
        Data::DateTime(moment) if moment.is_datetime() && (1.0..3e6).contains(&moment.as_f64()) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            Value::Date(format!("{year:04}-{month:02}-{day:02}"))
        }
        Data::DateTime(span) if span.is_duration() || (0.0..1.0).contains(&span.as_f64()) => {
            duration(span.as_f64() * 86_400.0)
        }
        Data::DateTimeIso(moment) => Value::Date(moment.chars().take(10).collect()),
        _ => time(),
    }
}
