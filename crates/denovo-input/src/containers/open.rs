//! Opens the one table that is wanted from a file of any format.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::delimited;
use super::grid::{Grid, IsHeading};
use super::workbook::Workbook;
use crate::Options;
use crate::log::{Log, Place};
use crate::text::squeezed;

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

    /// Reads a CSV file, or from a workbook the sheet called one of `names`, or else its only sheet with headings.
    pub(crate) fn grid(
        &mut self,
        path: &Path,
        names: &[&str],
        is_heading: IsHeading,
        options: &Options,
        log: &mut Log,
    ) -> Option<Grid> {
        if !Workbook::is_one(path) {
            return delimited::read(path, is_heading, options, log);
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
                    "it is unclear which of the sheets {} to read; name it `{}`",
                    sheets.join(", "),
                    names[0]
                ),
            ),
        }
    }
}
