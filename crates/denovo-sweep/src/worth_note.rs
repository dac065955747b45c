//! The worth of a limit as the journal holds it.

use denovo_criteria::LimitWorth;
use denovo_model::Status;
use denovo_run::Cell;
use serde::{Deserialize, Serialize};

/// What is known of one limit in one cell, as a line of the journal. A later line replaces an earlier one.
#[derive(Serialize, Deserialize)]
pub(crate) struct WorthNote {
    pub(crate) scenario: String,
    pub(crate) budget: Option<f64>,
    /// Its position among the cell's limits.
    pub(crate) limit: usize,
    step: Option<f64>,
    worth: Option<f64>,
    range: [Option<f64>; 2],
    bounds: [Option<f64>; 2],
    status: Status,
    is_cut_short: bool,
}

impl WorthNote {
    pub(crate) fn of(cell: &Cell, limit: usize, row: &LimitWorth) -> Self {
        Self {
            scenario: cell.scenario.clone(),
            budget: cell.budget,
            limit,
            step: row.step,
            worth: row.worth,
            range: row.range,
            bounds: row.bounds,
            status: row.status,
            is_cut_short: row.is_cut_short,
        }
    }

    pub(crate) fn restore(&self, row: &mut LimitWorth) {
        (row.step, row.worth, row.range, row.bounds) =
            (self.step, self.worth, self.range, self.bounds);
        (row.status, row.is_cut_short) = (self.status, self.is_cut_short);
    }
}
