//! Quick proofs about all plans of a model, which hold even for fractions.

use denovo_model::Model;

use crate::formulation::{Audience, formulate};
use crate::highs::{Attempt, Claim, End};
use crate::settings::Stop;
use crate::{Query, Score, Solve};

/// A proof that takes more nodes than this is not quick.
const MAX_NODES: u32 = 20;

/// What may be a fraction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fractions {
    /// Everything, which leaves one linear program.
    All,
    /// Amounts, but not the choices of whether to make or order at all.
    Amounts,
}

/// Whether a short search proves that `model` has no plan at any budget, even with these fractions.
pub fn has_no_fractional_plan(model: &Model, fractions: Fractions, solver: &dyn Solve) -> bool {
    solve(model, &Query::default(), fractions, solver).end == End::Infeasible
}

fn solve(model: &Model, query: &Query, fractions: Fractions, solver: &dyn Solve) -> Claim {
    let program = formulate(model.system(), query, Audience::Solver);
    let mut relaxed =
        Attempt::of(&program).relaxing(|column| fractions == Fractions::All || !column.is_switch());
    relaxed.max_nodes = Some(MAX_NODES);
    let stop = Stop {
        deadline: solver.deadline(),
        interrupt: solver.interrupt(),
        ..Stop::default()
    };
    relaxed.run(&program, &stop)
}

/// A sum that no plan of `model` needs less than, from one linear program.
pub fn least_fractional_bill(model: &Model, solver: &dyn Solve) -> Option<f64> {
    let query = Query::new(Score::thrift(model), None);
    let claim = solve(model, &query, Fractions::All, solver);
    (claim.end == End::Solved).then_some(-claim.score)
}
