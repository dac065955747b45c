//! Shadow prices and price ranges of a linear program. docs/worth.md has the method.
//!
//! HiGHS's ranging says how long one *basis* lasts. Where the program is degenerate, that is shorter than the shadow
//! price or the plan lasts, so those ends are settled by a further linear program from the same basis.

mod limits;
mod places;
mod prices;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use denovo_model::tolerance::{AT_A_BOUND, SAME_VALUE, SAME_VALUE_IN_UNITS, ZERO_DUAL};
use denovo_model::{Limit, Model, Plan};

use crate::Query;
use crate::formulation::values_of;
use crate::highs::{Basis, LinearProgram, Optimum, Ranging};
use crate::program::{Program, sum_at};
use crate::settings::Stop;
pub use limits::ShadowPrice;
use places::Places;
pub use places::has_shadow_price;

const FREE: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// An optimal plan of a linear program, with the means to ask what would change it.
pub struct Sensitivity<'a> {
    model: &'a Model,
    places: Places,
    stop: Stop<'a>,
    /// By variable.
    bounds: Vec<[f64; 2]>,
    /// The bounds on a short move away from the plan: 0 where it is at a bound, and otherwise none.
    cone: Vec<[f64; 2]>,
    optimum: Optimum,
    basis: Basis,
    ranging: Option<Ranging>,
    /// HiGHS ended on the plan itself, and not on another that is as good.
    is_at_plan: bool,
    /// Some variable outside the basis could move at no loss.
    has_ties: bool,
    /// Loaded when first needed: the program over moves away from the plan, and the one over a dual's optima.
    moves: Option<LinearProgram>,
    optima: Option<LinearProgram>,
    /// The program over moves, with a row for the quantity of each price.
    price_moves: Option<prices::PriceMoves>,
}

/// What each limit would be worth per unit if fractions were allowed everywhere. It is only a guide.
pub fn relaxed_worth(
    model: &Model,
    query: &Query,
    limits: &[Limit],
    interrupt: Option<&Arc<AtomicBool>>,
) -> Option<Vec<f64>> {
    let places = Places::new(model, query);
    let optimum = LinearProgram::new(&places.program, &Stop::of_query(query, interrupt))?
        .solve()
        .ok()?;
    let worth = |(limit, step): (Limit, f64)| {
        let place = places.of_limit.get(&limit)?;
        Some(
            step * limits::dual_of(place, &optimum) * place.factor / places.program.objective_scale,
        )
    };
    let what_if = model.what_if();
    let in_all_futures = |&limit| what_if.moved_with(limit).filter_map(worth).sum();
    Some(limits.iter().map(in_all_futures).collect())
}

impl<'a> Sensitivity<'a> {
    /// `None` unless the model is a linear program and HiGHS confirms that `plan` is best in the query.
    pub fn new(
        model: &'a Model,
        query: &Query,
        plan: &Plan,
        interrupt: Option<&'a Arc<AtomicBool>>,
    ) -> Option<Self> {
        // A limit that moves in all futures at once has no one shadow price.
        if !model.system().is_linear() || model.system().has_futures() {
            return None;
        }
        let places = Places::new(model, query);
        let program = &places.program;
        let mut values = values_of(model.system(), &query.score, program, plan);
        let stop = Stop::of_query(query, interrupt);
        let mut solver = LinearProgram::new(program, &stop)?;
        solver.start_at(&values);
        let optimum = solver.solve().ok()?;
        let size = program
            .objective
            .iter()
            .map(|&(j, c)| (c * values[j]).abs())
            .sum::<f64>();
        let difference = optimum.objective - query.score.at(plan) * program.objective_scale;
        if difference.abs() > SAME_VALUE * size + SAME_VALUE_IN_UNITS {
            return None;
        }
        let mut sizes: Vec<f64> = values.iter().map(|value| value.abs()).collect();
        for row in &program.rows {
            sizes.push(row.terms.iter().map(|&(j, c)| (c * values[j]).abs()).sum());
            values.push(sum_at(&row.terms, &values));
        }
        let is_near = |v: usize, other: f64| (values[v] - other).abs() <= nearness(sizes[v]);
        let (bounds, basis) = (bounds_of(program), solver.basis());
        let variables = || 0..bounds.len();
        let cone = |v: usize| {
            [0, 1].map(|side| {
                if is_near(v, bounds[v][side]) {
                    0.0
                } else {
                    FREE[side]
                }
            })
        };
        let is_tied = |v: usize| {
            !basis.holds(v) && bounds[v][0] < bounds[v][1] && optimum.duals[v].abs() <= ZERO_DUAL
        };
        Some(Self {
            model,
            stop,
            cone: variables().map(cone).collect(),
            ranging: solver.ranging(),
            is_at_plan: variables().all(|v| is_near(v, optimum.values[v])),
            has_ties: variables().any(is_tied),
            moves: None,
            optima: None,
            price_moves: None,
            places,
            bounds,
            optimum,
            basis,
        })
    }
}

/// How close two values of a variable of this size are the same.
fn nearness(size: f64) -> f64 {
    AT_A_BOUND.0 + AT_A_BOUND.1 * size.abs()
}

fn bounds_of(program: &Program) -> Vec<[f64; 2]> {
    let columns = program
        .columns
        .iter()
        .map(|column| [column.low, column.high]);
    let rows = program
        .rows
        .iter()
        .map(|row| [if row.is_equality { row.bound } else { FREE[0] }, row.bound]);
    columns.chain(rows).collect()
}

/// The program with no constant in its objective, whose optimum is then the gain of a move.
fn load_for_moves<'a>(program: &Program, stop: &Stop<'a>) -> Option<LinearProgram> {
    let mut moves = LinearProgram::new(program, stop)?;
    moves.maximise(program.objective.iter().copied());
    Some(moves)
}
