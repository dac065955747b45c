//! A sheet as CSV.

use std::io;

use denovo_model::format::unambiguous;

use crate::{Cell, Lines};

pub(super) fn bytes(rows: &Lines) -> io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        writer.write_record(row.iter().map(|cell| match cell {
            // A spreadsheet would run such a name as a formula.
            Cell::Text(text) if text.starts_with(['=', '+', '-', '@', '\t', '\r']) => {
                format!("'{text}")
            }
            Cell::Text(text) | Cell::Heading(text) | Cell::Sentence(text) => text.clone(),
            Cell::Number(number) | Cell::Money(number) | Cell::Share(number) => {
                unambiguous(*number)
            }
        }))?;
    }
    let bytes = writer
        .into_inner()
        .map_err(csv::IntoInnerError::into_error)?;
    // Excel reads UTF-8 only after a byte-order mark.
    Ok(if bytes.is_ascii() {
        bytes
    } else {
        ["\u{feff}".as_bytes(), &bytes].concat()
    })
}
