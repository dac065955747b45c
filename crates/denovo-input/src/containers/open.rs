//! Opens the one table that is wanted from a file of any format.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use denovo_model::size::MAX_FILE_MEGABYTES;

use super::delimited::Fit;
use super::grid::{Grid, IsHeading};
use super::rows::Rows;
use super::workbook::Workbook;
use crate::Options;
use crate::log::Log;
use crate::place::Place;
use crate::text::{clean, squeezed};

/// Keeps workbooks open, as several tables may come from one.
#[derive(Default)]
pub(crate) struct Files {
    workbooks: HashMap<PathBuf, Option<Workbook>>,
}

impl Files {
    pub(crate) fn workbook(&mut self, path: &Path, log: &mut Log) -> Option<&mut Workbook> {
        self.workbooks
            .entry(path.into())
            .or_insert_with(|| Workbook::open(path, log))
            .as_mut()
    }

    /// Reads a CSV or Parquet file, or from a workbook the sheet called one of `names`, or else its only sheet with headings.
    pub(crate) fn grid(
        &mut self,
        path: &Path,
        names: &[&str],
        is_heading: IsHeading,
        options: &Options,
        log: &mut Log,
    ) -> Option<Grid> {
        if !Workbook::is_one(path) {
            let fit = Fit::Headings(is_heading);
            return Rows::open(path, MAX_FILE_MEGABYTES, fit, options, log)?.to_grid(log);
        }
        let workbook = self.workbook(path, log)?;
        let sheets = workbook.sheet_names();
        let named = |name: &&str| {
            sheets
                .iter()
                .find(|sheet| squeezed(sheet) == squeezed(name))
        };
        if let Some(sheet) = names.iter().find_map(named) {
            return workbook.read(sheet, log);
        }
        let grids = sheets.iter().filter_map(|sheet| workbook.read(sheet, log));
        let mut candidates: Vec<_> = grids
            .filter(|grid| sheets.len() == 1 || grid.most_headings(is_heading) >= 2)
            .collect();
        match candidates.pop() {
            Some(grid) if candidates.is_empty() => Some(grid),
            _ => log.give_up(
                &Place::file(path),
                format!(
                    "it is unclear which of the sheets {} to read; name it `{}`, or choose it with `sheet`",
                    sheets.join(", "),
                    names[0]
                ),
            ),
        }
    }

    /// The sheet that the user names at `place`.
    pub(crate) fn sheet(
        &mut self,
        path: &Path,
        name: &str,
        place: &Place,
        log: &mut Log,
    ) -> Option<Grid> {
        if !Workbook::is_one(path) {
            return log.give_up(
                place,
                format!("{} is not a workbook; remove `sheet`", path.display()),
            );
        }
        let workbook = self.workbook(path, log)?;
        let sheets = workbook.sheet_names();
        let exact = sheets.iter().find(|sheet| *sheet == name);
        let is_alike = |sheet: &&String| squeezed(&clean(sheet)) == squeezed(name);
        match exact.or_else(|| sheets.iter().find(is_alike)) {
            Some(sheet) => workbook.read(sheet, log),
            None => log.give_up(
                place,
                format!(
                    "{} has no sheet `{name}`; its sheets are {}",
                    path.display(),
                    sheets.join(", ")
                ),
            ),
        }
    }
}
