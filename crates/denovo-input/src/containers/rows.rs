//! The rows of a table, one at a time, so that a long file need not be in memory as cells.

use std::ops::ControlFlow;
use std::path::Path;

use super::delimited::{Delimited, Fit};
use super::fault::Fault;
use super::file::{extension, read_bytes};
use super::grid::{Grid, Take};
use super::parquet::Parquet;
use crate::Options;
use crate::log::Log;
use crate::place::Place;

pub(crate) struct Rows {
    pub(crate) place: Place,
    content: RowStore,
}

enum RowStore {
    Held(Grid),
    Text(Delimited),
    Parquet(Box<Parquet>),
}

impl Rows {
    pub(crate) fn held(grid: Grid) -> Self {
        Self {
            place: grid.place.clone(),
            content: RowStore::Held(grid),
        }
    }

    /// Opens a Parquet or a CSV file.
    pub(crate) fn open(
        path: &Path,
        megabytes: u64,
        fit: Fit,
        options: &Options,
        log: &mut Log,
    ) -> Option<Self> {
        if extension(path) != "parquet" {
            let content = RowStore::Text(Delimited::open(path, megabytes, fit, options, log)?);
            let place = Place::file(path);
            return Some(Self { place, content });
        }
        match Parquet::open(read_bytes(megabytes, path, log)?) {
            Ok(file) => Some(Self {
                place: Place::memory(&path.display().to_string(), file.headings()),
                content: RowStore::Parquet(file.into()),
            }),
            Err(fault) => log.give_up(&Place::file(path), fault.to_string()),
        }
    }

    /// Passes on each row that is not empty.
    pub(crate) fn each(&self, take: Take, log: &mut Log) -> Option<()> {
        let read = match &self.content {
            RowStore::Held(grid) => {
                let _ = grid.rows.iter().cloned().try_for_each(take);
                Ok(())
            }
            RowStore::Text(text) => text.each_row(take),
            RowStore::Parquet(file) => file.each_row(take),
        };
        read.map_or_else(|fault| log.give_up(&self.place, fault.to_string()), Some)
    }

    pub(crate) fn to_grid(&self, log: &mut Log) -> Option<Grid> {
        let (mut grid, mut fault): (_, Option<Fault>) = (Grid::new(self.place.clone()), None);
        let mut take = |row| {
            fault = grid.push_row(row).err();
            fault
                .as_ref()
                .map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
        };
        self.each(&mut take, log)?;
        match fault {
            Some(fault) => log.give_up(&self.place, fault.to_string()),
            None => Some(grid),
        }
    }
}
