//! Reads CSV files, whatever their separator.

use std::ops::ControlFlow;
use std::path::Path;

use denovo_model::size;

use super::fault::Fault;
use super::file::{Lines, read_text_up_to};
use super::grid::{Grid, GridRow, IsHeading, Take};
use crate::Options;
use crate::log::Log;
use crate::node::Value;
use crate::place::Place;

pub(crate) const EXTENSIONS: &[&str] = &["csv", "tsv", "txt"];

/// On a tie, the last wins.
const SEPARATORS: [u8; 4] = *b"|\t;,";

/// What tells the right separator.
#[derive(Clone, Copy)]
pub(crate) enum Fit<'a> {
    /// It lays these headings bare.
    Headings(IsHeading<'a>),
    /// It gives the rows this many fields, or with 0 as many as each other.
    Width(usize),
}

/// A file's text, and the separator of its fields.
pub(crate) struct Delimited {
    text: String,
    separator: u8,
}

impl Delimited {
    pub(crate) fn open(
        path: &Path,
        megabytes: u64,
        fit: Fit,
        options: &Options,
        log: &mut Log,
    ) -> Option<Self> {
        let file = Place::file(path);
        let text = read_text_up_to(megabytes, path, options.encoding.as_deref(), log)?;
        let (separator, text) = match text.as_bytes() {
            // Excel's own way to name the separator.
            [
                b's' | b'S',
                b'e' | b'E',
                b'p' | b'P',
                b'=',
                separator,
                b'\n',
                ..,
            ] => (*separator, &text[5..]),
            _ => (find_separator(&text, &file, fit), text.as_str()),
        };
        let (text, open_quote) = without_spaces_before_quotes(text, separator);
        if let Some(offset) = open_quote {
            return log.give_up(
                &Lines::new(&file, &text).place(offset),
                "a quote opens here and is never closed; close or remove it",
            );
        }
        Some(Self { text, separator })
    }

    pub(super) fn each_row(&self, take: Take) -> Result<(), Fault> {
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(self.separator)
            .has_headers(false)
            .flexible(true)
            .from_reader(self.text.as_bytes());
        let mut record = csv::StringRecord::new();
        while reader.read_record(&mut record)? {
            // A record's position is that of the blank lines before it.
            let (line, start) = record
                .position()
                .map_or((1, 0), |position| (position.line(), position.byte()));
            let rest = self.text.as_bytes()[start as usize..].iter();
            let line = line as u32 + rest.take_while(|&&byte| byte == b'\n').count() as u32;
            let row = GridRow::of(line, record.len(), record.iter().map(Value::text));
            if !row.cells.is_empty() && take(row).is_break() {
                break;
            }
        }
        Ok(())
    }
}

/// Counting characters would be misled by decimal commas.
fn find_separator(text: &str, file: &Place, fit: Fit) -> u8 {
    let filled = text
        .split_inclusive('\n')
        .filter(|line| line.contains(char::is_alphanumeric));
    let start: String = filled.take(size::MAX_HEADER_ROW).collect();
    let score = |&separator: &u8| {
        let (text, _) = without_spaces_before_quotes(&start, separator);
        let mut grid = Grid::new(file.clone());
        let mut take = |row| {
            grid.rows.push(row);
            ControlFlow::Continue(())
        };
        Delimited { text, separator }.each_row(&mut take).ok()?;
        let split = || grid.rows.iter().filter(|row| row.width > 1);
        let last_width = split().next_back().map(|row| row.width);
        let even = split().filter(|row| Some(row.width) == last_width);
        let (fits, is_likelier) = match fit {
            Fit::Headings(is_heading) => (grid.most_headings(is_heading), false),
            // A comma in every row may be a decimal mark.
            Fit::Width(width) => (
                split().filter(|row| row.width == width).count(),
                separator != b',',
            ),
        };
        Some((fits, split().count(), even.count(), is_likelier))
    };
    SEPARATORS.into_iter().max_by_key(score).unwrap_or(b',')
}

/// The csv crate takes the quotes in `a, "b, c"` literally, and lets an open quote swallow the rest of a file.
/// This mends the first, and gives the offset of the second.
fn without_spaces_before_quotes(text: &str, separator: u8) -> (String, Option<usize>) {
    if !text.contains('"') {
        return (text.into(), None);
    }
    let mut mended = String::with_capacity(text.len());
    let (mut open_quote, mut is_field_start, mut just_closed) = (None, true, None);
    for c in text.chars() {
        let reopened = just_closed.take();
        match (c, open_quote) {
            ('"', Some(_)) => just_closed = open_quote.take(),
            (_, Some(_)) => {}
            ('"', None) if is_field_start => {
                mended.truncate(mended.trim_end_matches(' ').len());
                (open_quote, is_field_start) = (Some(mended.len()), false);
            }
            ('"', None) => open_quote = reopened,
            _ => {
                is_field_start =
                    c == '\n' || c == char::from(separator) || (c == ' ' && is_field_start)
            }
        }
        mended.push(c);
    }
    (mended, open_quote)
}
