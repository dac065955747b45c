//! Reads CSV files, whatever their separator.

use std::path::Path;

use super::fault::Fault;
use crate::Options;
use crate::containers::file::{Lines, read_text};
use crate::containers::grid::{Grid, IsHeading};
use crate::log::{Log, Place};
use crate::node::Value;
use denovo_model::size;

pub(crate) const EXTENSIONS: &[&str] = &["csv", "tsv", "txt"];

/// On a tie, the last wins.
const SEPARATORS: [u8; 4] = *b"|\t;,";

pub(crate) fn read(
    path: &Path,
    is_heading: IsHeading,
    options: &Options,
    log: &mut Log,
) -> Option<Grid> {
    let (file, text) = (
        Place::file(path),
        read_text(path, options.encoding.as_deref(), log)?,
    );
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
        _ => (find_separator(&text, &file, is_heading), text.as_str()),
    };
    let (text, open_quote) = without_spaces_before_quotes(text, separator);
    if let Some(offset) = open_quote {
        return log.give_up(
            &Lines::new(&file, &text).place(offset),
            "a quote opens here and is never closed; close or remove it",
        );
    }
    split(&text, separator, &file).map_or_else(|fault| log.give_up(&file, fault.to_string()), Some)
}

/// The right separator is the one that lays the headings bare. Counting characters would be misled by decimal commas.
fn find_separator(text: &str, file: &Place, is_heading: IsHeading) -> u8 {
    let filled = text
        .split_inclusive('\n')
        .filter(|line| line.contains(char::is_alphanumeric));
    let start: String = filled.take(size::MAX_HEADER_ROW).collect();
    let score = |&separator: &u8| {
        let grid = split(
            &without_spaces_before_quotes(&start, separator).0,
            separator,
            file,
        )
        .ok()?;
        Some((
            grid.most_headings(is_heading),
            grid.rows.iter().filter(|row| row.width > 1).count(),
        ))
    };
    SEPARATORS.into_iter().max_by_key(score).unwrap_or(b',')
}

/// The csv crate takes the quotes in `a, "b, c"` literally, and lets an open quote swallow the rest of a file.
/// This mends the first, and gives the offset of the second.
fn without_spaces_before_quotes(text: &str, separator: u8) -> (String, Option<usize>) {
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

fn split(text: &str, separator: u8, file: &Place) -> Result<Grid, Fault> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let (mut grid, mut record) = (Grid::new(file.clone()), csv::StringRecord::new());
    while reader.read_record(&mut record)? {
        // A record's position is that of the blank lines before it.
        let (line, start) = record
            .position()
            .map_or((1, 0), |position| (position.line(), position.byte()));
        let line = line as u32
            + text.as_bytes()[start as usize..]
                .iter()
                .take_while(|&&byte| byte == b'\n')
                .count() as u32;
        for (field, column) in record.iter().zip(1..) {
            grid.push(line, column, Value::text(field))?;
        }
        if let Some(row) = grid.rows.last_mut().filter(|row| row.line == line) {
            row.width = record.len();
        }
    }
    Ok(grid)
}
