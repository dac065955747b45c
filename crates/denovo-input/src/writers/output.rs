//! Writes tables as CSV or as a workbook, and puts files on disk whole or not at all.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use rust_xlsxwriter::{Format, Workbook, XlsxError};

use crate::text::number::unambiguous;

/// Why a file was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The extension is not one that can be written.
    #[error("cannot tell how to write {}; end its name with .xlsx or .csv", .0.display())]
    Extension(PathBuf),
    /// Something is already there, and is left alone.
    #[error("{} already exists; choose another name, or remove it first", .0.display())]
    Exists(PathBuf),
    /// Writing failed.
    #[error("cannot write {}: {cause}", .path.display())]
    Io {
        /// The file that was to be written.
        path: PathBuf,
        /// What went wrong.
        cause: io::Error,
    },
}

impl WriteError {
    /// Whether the user named the wrong path, rather than the disk failing.
    pub fn is_usage(&self) -> bool {
        use ErrorKind::{AlreadyExists, InvalidFilename, IsADirectory, NotADirectory};
        match self {
            Self::Io { cause, .. } => {
                matches!(
                    cause.kind(),
                    AlreadyExists | InvalidFilename | IsADirectory | NotADirectory
                )
            }
            _ => true,
        }
    }
}

#[derive(Clone)]
pub(crate) enum OutputCell {
    Text(String),
    Number(f64),
    Money(f64),
}

impl From<&str> for OutputCell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<Option<&str>> for OutputCell {
    fn from(text: Option<&str>) -> Self {
        text.unwrap_or_default().into()
    }
}

pub(crate) fn headed(header: &[&str], rows: OutputRows) -> OutputRows {
    let header = header.iter().map(|&heading| heading.into()).collect();
    std::iter::once(header).chain(rows).collect()
}

/// A header, then rows.
pub(crate) type OutputRows = Vec<Vec<OutputCell>>;

pub(crate) fn csv(rows: &OutputRows) -> io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        writer.write_record(row.iter().map(|cell| match cell {
            // A spreadsheet would run such a name as a formula.
            OutputCell::Text(text) if text.starts_with(['=', '+', '-', '@', '\t', '\r']) => {
                format!("'{text}")
            }
            OutputCell::Text(text) => text.clone(),
            OutputCell::Number(number) | OutputCell::Money(number) => unambiguous(*number),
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

pub(crate) fn xlsx(sheets: &[(String, OutputRows)]) -> io::Result<Vec<u8>> {
    let (bold, money) = (
        Format::new().set_bold(),
        Format::new().set_num_format("#,##0.00"),
    );
    let mut workbook = Workbook::new();
    let mut add = |(name, rows): &(String, OutputRows)| -> Result<(), XlsxError> {
        let sheet = workbook
            .add_worksheet()
            .set_name(name)?
            .set_freeze_panes(1, 0)?;
        for (cells, row) in rows.iter().zip(0..) {
            for (cell, column) in cells.iter().zip(0..) {
                match cell {
                    OutputCell::Text(text) if row == 0 => {
                        sheet.write_string_with_format(row, column, text, &bold)
                    }
                    OutputCell::Text(text) => sheet.write_string(row, column, text),
                    OutputCell::Number(number) => sheet.write_number(row, column, *number),
                    OutputCell::Money(amount) => {
                        sheet.write_number_with_format(row, column, *amount, &money)
                    }
                }?;
            }
        }
        let header = rows.first().map_or(&[][..], Vec::as_slice);
        if header
            .iter()
            .any(|cell| matches!(cell, OutputCell::Text(text) if text == "future"))
        {
            sheet.autofilter(0, 0, rows.len() as u32 - 1, header.len() as u16 - 1)?;
        }
        sheet.autofit();
        // Fitting takes no account of number formats, and Excel shows a number that does not fit as ####.
        let sums = rows
            .iter()
            .flat_map(|cells| cells.iter().zip(0..))
            .filter(|(cell, _)| matches!(cell, OutputCell::Money(_)));
        sums.map(|(_, column)| column)
            .try_for_each(|column| sheet.set_column_width(column, 18).map(drop))
    };
    sheets
        .iter()
        .try_for_each(&mut add)
        .and_then(|()| workbook.save_to_buffer())
        .map_err(io::Error::other)
}

/// Writes under a hidden name first, so that `path` never holds half a file. Missing folders are made.
pub fn save(path: &Path, content: Vec<u8>) -> Result<(), WriteError> {
    save_made(path, Ok(content))
}

/// Like [`save`], for content whose making may have failed.
pub(crate) fn save_made(path: &Path, content: io::Result<Vec<u8>>) -> Result<(), WriteError> {
    let written = content.and_then(|bytes| denovo_file::write(path, &bytes));
    written.map_err(|cause| WriteError::Io {
        path: path.into(),
        cause,
    })
}
