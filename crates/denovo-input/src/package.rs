//! Looks inside a workbook's zip file before it is parsed, so that a small file cannot fill the memory.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use crate::grid::too_many_cells;
use crate::limits::{self, UNPACKED_MEGABYTES};

pub(crate) enum Format {
    /// `is_uncalculated`: a program wrote it, with 0 as a placeholder for the result of each formula.
    Xlsx {
        is_uncalculated: bool,
    },
    Ods,
}

/// The error is a message for the user.
pub(crate) fn inspect(bytes: &[u8]) -> Result<Format, String> {
    if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err(
            "the workbook has a password or is in the old .xls format; save it as .xlsx with no password".into()
        );
    }
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let too_large = || {
        format!(
            "unpacked, the workbook is over the limit of {UNPACKED_MEGABYTES} MB; \
                copy the model's sheets to a new workbook"
        )
    };
    let mut room = limits::bytes(UNPACKED_MEGABYTES);
    if archive
        .decompressed_size()
        .is_some_and(|size| size > room.into())
    {
        return Err(too_large());
    }
    // The sizes that a zip file states need not be true.
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(damaged)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    let mut part = |name| {
        let mut bytes = Vec::new();
        archive.by_name(name).ok()?.read_to_end(&mut bytes).ok()?;
        Some(String::from_utf8_lossy(&bytes).into_owned())
    };
    match part("content.xml") {
        Some(content) if ods_cells(&content) > limits::CELLS => Err(too_many_cells()),
        Some(_) => Ok(Format::Ods),
        None => {
            let settings = part("xl/workbook.xml").unwrap_or_default();
            Ok(Format::Xlsx {
                is_uncalculated: matches!(
                    attribute(&settings, "fullCalcOnLoad"),
                    Some("1" | "true")
                ),
            })
        }
    }
}

pub(crate) fn damaged(error: impl std::fmt::Display) -> String {
    format!(
        "it cannot be read as a workbook ({error}); open it in a spreadsheet and save it as .xlsx or .ods"
    )
}

fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    tag.split_once(name)?.1.split(['"', '\'']).nth(1)
}

/// calamine holds each ods sheet as a full rectangle, and a repeat count of a few bytes can make that huge.
fn ods_cells(content: &str) -> usize {
    let (mut total, mut area) = (0usize, 0);
    let (mut row, mut column, mut width) = (0usize, 0usize, 0);
    for tag in content.split('<') {
        let repeats = |name| {
            attribute(tag, name)
                .and_then(|count| count.parse().ok())
                .unwrap_or(1)
        };
        match tag.split([' ', '\t', '\r', '\n', '>', '/']).next() {
            Some("table:table") => {
                (total, area, row, width) = (total.saturating_add(area), 0, 0, 0)
            }
            Some("table:table-row") => {
                (row, column) = (row.saturating_add(repeats("table:number-rows-repeated")), 0)
            }
            Some("table:table-cell" | "table:covered-table-cell") => {
                column = column.saturating_add(repeats("table:number-columns-repeated"));
                if tag.contains("value") || tag.contains("table:formula") {
                    width = width.max(column);
                    area = row.saturating_mul(width);
                }
            }
            _ => {}
        }
    }
    total.saturating_add(area)
}
