//! `denovo ideal`

use denovo_criteria::Payoff;
use denovo_model::{Model, Status};
use indexmap::IndexMap;
use serde::Serialize;

use crate::answer::{Answer, NamedPlan, NoPlan, status};
use crate::effort::Effort;
use crate::error::Error;
use crate::rows::by_objective;
use crate::workbench::{Case, Workbench};

/// The best of each objective, and what it costs the others.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Ideal {
    /// `optimal` if every row is proven, or else `feasible`.
    pub status: Status,
    /// The best value of each objective.
    pub ideal: IndexMap<String, f64>,
    /// The worst value of each objective in the table.
    pub nadir: IndexMap<String, f64>,
    /// The plan that is best in each objective.
    pub payoff: IndexMap<String, NamedPlan>,
    #[serde(skip)]
    pub(crate) table: Payoff,
}

impl Workbench {
    /// Finds the payoff table.
    pub fn ideal(&self, case: &Case, effort: &Effort) -> Result<Answer<Ideal>, Error> {
        self.study(case, effort, |study| {
            Ok(match study.payoff() {
                Ok(table) => Ok(ideal(study.model(), table)),
                Err(none) => Err(NoPlan::explained(study, &none)),
            })
        })
    }
}

fn ideal(model: &Model, table: Payoff) -> Ideal {
    let rows = model.objectives().iter().zip(&table.rows);
    let plans = rows.filter_map(|(goal, row)| Some((goal.id.clone(), NamedPlan::of(model, row)?)));
    Ideal {
        status: status(table.is_proven()),
        ideal: by_objective(model, &table.ideal),
        nadir: by_objective(model, &table.nadir),
        payoff: plans.collect(),
        table,
    }
}
