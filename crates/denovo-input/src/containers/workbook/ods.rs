//! Reads ods from its XML, as calamine shows neither its formats nor its merged or hidden cells.

use std::collections::HashMap;

use denovo_model::size::{MAX_CELLS, MAX_UNPACKED_MEGABYTES};

use super::number_format;
use super::sheet::{Sheet, duration, time, uncalculated};
use super::xml::{Step, Tag, walk};
use crate::containers::fault::Fault;
use crate::node::{NumberFormat, Value};

pub(super) fn read(styles: &str, content: &str) -> Result<Vec<(String, Sheet)>, Fault> {
    let mut reader = SheetReader::default();
    for xml in [styles, content] {
        walk(xml, |step| {
            reader.styles.visit(&step);
            reader.visit(&step)
        })?;
    }
    Ok(reader.sheets)
}

#[derive(Default)]
struct Styles {
    /// By the name of a number style, or of a cell style that uses it.
    formats: HashMap<String, Option<NumberFormat>>,
    /// The name, the mark and the least width of the number style that is open.
    open: Option<(String, String, usize)>,
}

impl Styles {
    fn visit(&mut self, step: &Step) {
        let name = |tag: &Tag| tag.get("name").unwrap_or_default().into_owned();
        match (step, &mut self.open) {
            (Step::Open("number-style" | "currency-style" | "percentage-style", tag), _) => {
                self.open = Some((name(tag), String::new(), 0));
            }
            (Step::Open("number", tag), Some((.., width)))
                if tag.count("decimal-places").unwrap_or(0) == 0 =>
            {
                *width = tag.count("min-integer-digits").unwrap_or(0) as usize;
            }
            (Step::Text(text), Some((_, mark, _))) => mark.push_str(text.trim()),
            (
                Step::Close("number-style" | "currency-style" | "percentage-style"),
                Some((name, mark, width)),
            ) => {
                self.formats
                    .insert(std::mem::take(name), number_format::of_parts(mark, *width));
                self.open = None;
            }
            (Step::Open("style", tag), _) => {
                let source = tag
                    .get("data-style-name")
                    .or_else(|| tag.get("parent-style-name"));
                self.formats
                    .insert(name(tag), source.and_then(|source| self.format(&source)));
            }
            _ => {}
        }
    }

    fn format(&self, style: &str) -> Option<NumberFormat> {
        self.formats.get(style)?.clone()
    }
}

/// A cell whose end has not been reached.
struct OpenCell {
    /// What its attributes hold. Without it, its paragraphs count.
    value: Option<Value>,
    text: Option<String>,
    is_uncalculated: bool,
    repeats: u32,
}

#[derive(Default)]
struct SheetReader {
    styles: Styles,
    sheets: Vec<(String, Sheet)>,
    sheet: Sheet,
    /// The cells and the bytes of text of the finished sheets.
    size: (usize, u64),
    /// The last column of each run of columns, with its format.
    columns: Vec<(u32, Option<NumberFormat>)>,
    /// How many lines are finished, and how many columns of this one.
    line: u32,
    column: u32,
    row_repeats: u32,
    cell: Option<OpenCell>,
    /// How deep the reader is in paragraphs, and in comments or drawings.
    paragraphs: u32,
    asides: u32,
}

impl SheetReader {
    fn visit(&mut self, step: &Step) -> Result<(), Fault> {
        let repeats = |tag: &Tag, name| tag.count(name).unwrap_or(1).max(1);
        let is_hidden = |tag: &Tag| {
            matches!(
                tag.get("visibility").as_deref(),
                Some("collapse" | "filter")
            )
        };
        match step {
            Step::Open("annotation" | "frame" | "custom-shape" | "shapes" | "dde-links", _) => {
                self.asides += 1
            }
            Step::Close("annotation" | "frame" | "custom-shape" | "shapes" | "dde-links") => {
                self.asides -= 1
            }
            _ if self.asides > 0 => {}
            Step::Open("table", tag) => {
                self.sheets
                    .push((tag.get("name").unwrap_or_default().into(), Sheet::default()));
                (self.line, self.columns) = (0, Vec::new());
            }
            Step::Close("table") => self.close_sheet()?,
            Step::Open("table-column", tag) => {
                let before = self.columns.last().map_or(0, |&(last, _)| last);
                let last = before.saturating_add(repeats(tag, "number-columns-repeated"));
                let style = tag.get("default-cell-style-name");
                self.columns
                    .push((last, style.and_then(|style| self.styles.format(&style))));
                if is_hidden(tag) {
                    self.sheet
                        .hidden_columns
                        .push(before.saturating_add(1)..=last);
                }
            }
            Step::Open("table-row", tag) => {
                (self.column, self.row_repeats) = (0, repeats(tag, "number-rows-repeated"));
                if is_hidden(tag) {
                    self.sheet.hidden_rows.push(
                        self.line.saturating_add(1)..=self.line.saturating_add(self.row_repeats),
                    );
                }
            }
            Step::Close("table-row") => self.line = self.line.saturating_add(self.row_repeats),
            Step::Open("table-cell" | "covered-table-cell", tag) => {
                let (rows, columns) = (
                    repeats(tag, "number-rows-spanned"),
                    repeats(tag, "number-columns-spanned"),
                );
                if rows > 1 || columns > 1 {
                    let past = |rows: u32, columns: u32| {
                        (
                            self.line.saturating_add(rows),
                            self.column.saturating_add(columns),
                        )
                    };
                    self.sheet.merged.push((past(1, 1), past(rows, columns)));
                }
                self.cell = Some(OpenCell {
                    value: self.value(*tag),
                    text: None,
                    is_uncalculated: tag.get("formula").is_some()
                        && tag.get("value-type").is_none(),
                    repeats: repeats(tag, "number-columns-repeated"),
                });
            }
            Step::Close("table-cell" | "covered-table-cell") => self.close_cell()?,
            Step::Open("p", _) => {
                self.paragraphs += 1;
                self.write(" ");
            }
            Step::Close("p") => self.paragraphs -= 1,
            Step::Open("s", tag) => {
                self.write(&" ".repeat(repeats(tag, "c").min(u8::MAX.into()) as usize))
            }
            Step::Open("tab" | "line-break", _) => self.write(" "),
            Step::Text(text) if self.paragraphs > 0 => self.write(text),
            _ => {}
        }
        Ok(())
    }

    fn write(&mut self, text: &str) {
        if let Some(cell) = self.cell.as_mut().filter(|cell| cell.value.is_none()) {
            cell.text.get_or_insert_default().push_str(text);
        }
    }

    fn value(&self, tag: Tag) -> Option<Value> {
        let kind = tag.get("value-type");
        if let Some(digits) = tag
            .get("value")
            .filter(|_| kind.as_deref() != Some("string"))
        {
            let format = match (kind.as_deref(), tag.get("currency"), tag.get("style-name")) {
                (Some("percentage"), ..) => Some(NumberFormat::Percent),
                (_, Some(currency), _) => Some(NumberFormat::Mark(currency.into())),
                (.., Some(style)) => self.styles.format(&style),
                _ => {
                    let run = self
                        .columns
                        .partition_point(|&(last, _)| last <= self.column);
                    self.columns.get(run).and_then(|(_, format)| format.clone())
                }
            };
            return Some(Value::number(
                digits.parse().unwrap_or(f64::NAN),
                format.as_ref(),
            ));
        }
        // LibreOffice gives a formula's error an empty string value, and shows it in the paragraph.
        let text = tag.get("string-value").filter(|text| !text.is_empty());
        text.map(|text| Value::text(&text))
            .or_else(|| {
                tag.get("boolean-value")
                    .map(|flag| Value::Flag(flag.eq_ignore_ascii_case("true")))
            })
            .or_else(|| {
                tag.get("date-value")
                    .map(|date| Value::Date(date.chars().take(10).collect()))
            })
            .or_else(|| {
                tag.get("time-value")
                    .map(|span| seconds_in(&span).map_or_else(time, duration))
            })
    }

    fn close_cell(&mut self) -> Result<(), Fault> {
        let Some(cell) = self.cell.take() else {
            return Ok(());
        };
        let value = match (cell.value, cell.text) {
            (Some(value), _) => value,
            (None, Some(text)) => Value::text(&text),
            (None, None) if cell.is_uncalculated => uncalculated(),
            (None, None) => Value::Empty,
        };
        let first = self.column;
        self.column = first.saturating_add(cell.repeats);
        if !value.is_empty() {
            for line in self.line..self.line.saturating_add(self.row_repeats) {
                for column in first..self.column {
                    self.sheet.insert((line + 1, column + 1), value.clone())?;
                }
            }
        }
        Ok(())
    }

    /// A repeat count of a few bytes can fill a sheet, so all sheets share one limit.
    fn close_sheet(&mut self) -> Result<(), Fault> {
        let (cells, bytes) = self.sheet.size();
        self.size = (self.size.0 + cells, self.size.1 + bytes);
        if self.size.0 > MAX_CELLS || self.size.1 > MAX_UNPACKED_MEGABYTES << 20 {
            return Err(Fault::TooManyCells);
        }
        if let Some((_, sheet)) = self.sheets.last_mut() {
            *sheet = std::mem::take(&mut self.sheet);
        }
        Ok(())
    }
}

/// The seconds in `PT160H30M00S`.
fn seconds_in(span: &str) -> Option<f64> {
    let (hours, rest) = span.strip_prefix("PT")?.split_once('H')?;
    let (minutes, seconds) = rest.strip_suffix('S')?.split_once('M')?;
    let [hours, minutes, seconds] = [hours, minutes, seconds].map(|part| part.parse::<f64>().ok());
    Some(3600.0 * hours? + 60.0 * minutes? + seconds?)
}
