//! Reads the sheets of xlsx and ods workbooks.

mod number_format;
mod ods;
mod package;
mod sheet;
mod xlsx;
mod xml;

use std::path::Path;

use denovo_model::size::MAX_FILE_MEGABYTES;

use self::package::Package;
use self::sheet::Sheet;
use self::xlsx::Xlsx;
use super::fault::Fault;
use super::file::{extension, read_bytes};
use super::grid::Grid;
use crate::log::Log;
use crate::place::Place;

pub(crate) struct Workbook {
    file: Place,
    content: WorkbookFile,
}

enum WorkbookFile {
    Xlsx(Box<Xlsx>),
    /// One XML part holds all sheets, so they are read together.
    Ods(Vec<(String, Sheet)>),
}

impl Workbook {
    /// Old `.xls` files count, so that they are refused with advice and not read as text.
    pub(crate) fn is_one(path: &Path) -> bool {
        ["xlsx", "xlsm", "ods", "xls"].contains(&extension(path).as_str())
    }

    pub(crate) fn open(path: &Path, log: &mut Log) -> Option<Self> {
        let (file, bytes) = (
            Place::file(path),
            read_bytes(MAX_FILE_MEGABYTES, path, log)?,
        );
        let content =
            Package::open(bytes.into()).and_then(|mut package| match package.part("content.xml") {
                Some(content) => {
                    ods::read(&package.part("styles.xml").unwrap_or_default(), &content)
                        .map(WorkbookFile::Ods)
                }
                None => Xlsx::open(package).map(|book| WorkbookFile::Xlsx(book.into())),
            });
        match content {
            Ok(content) => Some(Self { file, content }),
            Err(fault) => log.give_up(&file, fault.to_string()),
        }
    }

    pub(crate) fn sheet_names(&self) -> Vec<String> {
        match &self.content {
            WorkbookFile::Xlsx(book) => book.sheet_names(),
            WorkbookFile::Ods(sheets) => sheets.iter().map(|(name, _)| name.clone()).collect(),
        }
    }

    pub(crate) fn read(&mut self, name: &str, log: &mut Log) -> Option<Grid> {
        let place = self.file.sheet(name);
        let sheet = match &mut self.content {
            WorkbookFile::Xlsx(book) => book.read(name),
            WorkbookFile::Ods(sheets) => {
                let found = sheets.iter().find(|(sheet, _)| sheet == name);
                found
                    .map(|(_, sheet)| sheet.clone())
                    .ok_or_else(|| Fault::damaged("a sheet is missing"))
            }
        };
        match sheet.and_then(|sheet| sheet.into_grid(place.clone())) {
            Ok(grid) => Some(grid),
            Err(fault) => log.give_up(&place, fault.to_string()),
        }
    }
}
