//! The rows of one cell on their way from one stage of a sweep to the next.

use std::collections::HashMap;
use std::sync::Arc;

use denovo_milp::Outcome;
use denovo_model::tolerance::telling_gap;
use denovo_model::{Plan, PlanKey};
use denovo_run::{Proof, Row};

#[derive(Default)]
pub(crate) struct CellRows {
    /// `None` while a row is open. A row names a position in `plans`.
    pub(crate) rows: Vec<Option<Row>>,
    pub(crate) plans: Vec<Arc<Plan>>,
    /// The positions of the plans that are proven nondominated.
    pub(crate) nondominated: Vec<usize>,
    /// Rows that were solved, each with a bound on its score.
    pub(crate) bounds: Vec<(usize, f64)>,
    /// Some of these bounds or proofs rest on the solver's word.
    pub(crate) has_unchecked: bool,
}

impl CellRows {
    pub(crate) fn open(count: usize) -> Self {
        Self {
            rows: vec![None; count],
            ..Self::default()
        }
    }

    pub(crate) fn has_open_rows(&self) -> bool {
        self.rows.iter().any(Option::is_none)
    }
}

/// Numbers distinct plans in the order that they come.
#[derive(Default)]
pub(crate) struct PlanIds(HashMap<PlanKey, usize>);

impl PlanIds {
    /// The number of `plan`, and whether it is new.
    pub(crate) fn of(&mut self, plan: &Plan) -> (usize, bool) {
        let next = self.0.len();
        let id = *self.0.entry(plan.key()).or_insert(next);
        (id, id == next)
    }
}

pub(crate) fn solved_row(outcome: &Outcome, plan: Option<usize>) -> Row {
    let mut row = Row::new(outcome.status);
    (row.gap, row.reason) = (outcome.gap.and_then(telling_gap), outcome.reason.clone());
    (row.plan, row.proof) = (plan, plan.map(|_| Proof::Solved));
    row.checked = outcome.is_checked;
    row
}
