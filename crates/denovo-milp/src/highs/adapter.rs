//! Runs HiGHS once on a program.
//!
//! good_lp loads the problem. It is then run through the `highs` crate, because good_lp blurs the statuses and
//! drops the bound.

use std::ffi::{CStr, c_char, c_int, c_void};

use good_lp::{Expression, ProblemVariables, SolverModel, variable};
use highs::{HighsModelStatus, HighsSolutionStatus};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};

use super::options::{Effort, Value, options_for};
use crate::program::{Column, Program};
use crate::settings::Stop;

/// The name and version of the embedded solver.
pub fn solver_version() -> String {
    // SAFETY: HiGHS returns a static, terminated string.
    format!(
        "HiGHS {}",
        unsafe { CStr::from_ptr(highs_sys::Highs_version()) }.to_string_lossy()
    )
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Fault {
    #[error("HiGHS refused the model; its numbers may lie too far apart")]
    Model,
    #[error("HiGHS refused the option {0}")]
    Option(&'static str),
    #[error("HiGHS refused the starting plan")]
    Start,
    #[error("HiGHS stopped with an error")]
    Run,
    #[error("HiGHS ended with the status {0:?}")]
    Status(HighsModelStatus),
    #[error(
        "the solver's plan does not hold when priced again; the model's numbers may lie too far apart, so try larger \
         units, or a `max` on each product"
    )]
    Disagreement,
}

/// Why HiGHS returned.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum End {
    /// It reached the gap asked for.
    Solved,
    Infeasible,
    /// Or infeasible: presolve cannot always tell.
    Unbounded,
    NodeLimit,
    Stopped,
    Failed(Fault),
}

impl End {
    pub(crate) const DISAGREEMENT: Self = Self::Failed(Fault::Disagreement);

    pub(super) fn of(status: HighsModelStatus) -> Self {
        match status {
            HighsModelStatus::Optimal => Self::Solved,
            HighsModelStatus::Infeasible => Self::Infeasible,
            HighsModelStatus::Unbounded | HighsModelStatus::UnboundedOrInfeasible => {
                Self::Unbounded
            }
            HighsModelStatus::ReachedSolutionLimit => Self::NodeLimit,
            HighsModelStatus::ReachedTimeLimit | HighsModelStatus::ReachedInterrupt => {
                Self::Stopped
            }
            other => Self::Failed(Fault::Status(other)),
        }
    }
}

/// What HiGHS claims, in units of the query's score.
#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub(crate) end: End,
    pub(crate) values: Option<Vec<f64>>,
    /// Of a linear program, in units of its scaled objective.
    pub(crate) reduced_costs: Vec<f64>,
    pub(crate) score: f64,
    pub(crate) bound: f64,
}

impl Claim {
    pub(crate) fn nothing(end: End) -> Self {
        Self {
            end,
            values: None,
            reduced_costs: Vec::new(),
            score: f64::NEG_INFINITY,
            bound: f64::INFINITY,
        }
    }
}

/// One run of HiGHS on a program.
#[derive(Clone, Debug, Default)]
pub(crate) struct Attempt {
    /// The program's columns, perhaps with tighter bounds or fewer integers.
    pub(crate) columns: Vec<Column>,
    pub(crate) start: Option<Vec<f64>>,
    pub(crate) max_nodes: Option<u32>,
    pub(crate) without_presolve: bool,
    pub(crate) is_strict: bool,
    pub(crate) effort: Effort,
}

/// What the callback of a run sees.
pub(super) struct Watch<'a> {
    pub(super) stop: Stop<'a>,
    pub(super) objective_scale: f64,
}

impl Attempt {
    pub(crate) fn of(program: &Program) -> Self {
        Self {
            columns: program.columns.clone(),
            ..Self::default()
        }
    }

    /// The same with fractions allowed in the columns that `may_be_fraction` picks.
    pub(crate) fn relaxing(mut self, may_be_fraction: impl Fn(&Column) -> bool) -> Self {
        self.columns
            .iter_mut()
            .for_each(|column| column.is_integer &= !may_be_fraction(column));
        self
    }

    pub(crate) fn run(&self, program: &Program, stop: &Stop) -> Claim {
        if stop.is_reached() {
            Claim::nothing(End::Stopped)
        } else if self.columns.iter().any(|column| column.low > column.high) {
            Claim::nothing(End::Infeasible)
        } else {
            self.try_run(program, stop)
                .unwrap_or_else(|fault| Claim::nothing(End::Failed(fault)))
        }
    }

    fn try_run(&self, program: &Program, stop: &Stop) -> Result<Claim, Fault> {
        let is_mip = self.columns.iter().any(|column| column.is_integer);
        let mut highs = self.load(program, stop)?;
        if let Some(start) = self.start.as_deref().filter(|_| is_mip) {
            highs
                .try_set_solution(Some(start), None, None, None)
                .map_err(|_| Fault::Start)?;
        }
        let watch = Watch {
            stop: *stop,
            objective_scale: program.objective_scale,
        };
        // SAFETY: `watch` outlives the one run below.
        unsafe { watch.attach(&mut highs, is_mip) };
        let solved = highs.try_solve().map_err(|_| Fault::Run)?;
        let end = End::of(solved.status());
        let has_plan =
            end == End::Solved || solved.primal_solution_status() == HighsSolutionStatus::Feasible;
        let score = solved.objective_value();
        let bound = match solved.double_info_value(c"mip_dual_bound") {
            Ok(bound) if is_mip && bound.is_finite() => bound,
            _ if end == End::Solved => score,
            _ => f64::INFINITY,
        };
        let solution = solved.get_solution();
        Ok(Claim {
            end,
            values: has_plan.then(|| solution.columns().to_vec()),
            reduced_costs: solution.dual_columns().to_vec(),
            score: score / program.objective_scale,
            bound: bound / program.objective_scale,
        })
    }

    pub(super) fn load(&self, program: &Program, stop: &Stop) -> Result<highs::Model, Fault> {
        let mut problem = ProblemVariables::new();
        let add = |column: &Column| {
            let definition = variable().clamp(column.low, column.high);
            problem.add(if column.is_integer {
                definition.integer()
            } else {
                definition
            })
        };
        let variables: Vec<_> = self.columns.iter().map(add).collect();
        let sum = |terms: &[(usize, f64)]| {
            let mut sum = Expression::with_capacity(terms.len());
            terms
                .iter()
                .for_each(|&(column, c)| sum.add_mul(c, variables[column]));
            sum
        };
        let rows = program.rows.iter().map(|row| match row.is_equality {
            true => sum(&row.terms).eq(row.bound),
            false => sum(&row.terms).leq(row.bound),
        });
        let problem = problem
            .maximise(sum(&program.objective))
            .using(good_lp::highs)
            .with_all(rows);
        let mut highs = problem.try_into_inner().map_err(|_| Fault::Model)?;
        for (name, value) in options_for(self, program, stop) {
            match value {
                Value::Flag(flag) => highs.try_set_option(name, flag),
                Value::Count(count) => highs.try_set_option(name, count),
                Value::Number(number) => highs.try_set_option(name, number),
                Value::Word(word) => highs.try_set_option(name, word),
            }
            .map_err(|_| Fault::Option(name))?;
        }
        // SAFETY: the pointer is a live HiGHS instance.
        unsafe { highs_sys::Highs_changeObjectiveOffset(highs.as_mut_ptr(), program.offset) };
        Ok(highs)
    }
}

impl Watch<'_> {
    /// # Safety
    /// `self` must stay where it is until the last run of `highs` has returned.
    pub(super) unsafe fn attach(&self, highs: &mut highs::Model, is_mip: bool) {
        let kind = if is_mip {
            highs_sys::kHighsCallbackMipInterrupt
        } else {
            highs_sys::kHighsCallbackSimplexInterrupt
        };
        // SAFETY: the pointer is a live HiGHS instance, and the caller keeps `self` alive.
        unsafe {
            highs_sys::Highs_setCallback(
                highs.as_mut_ptr(),
                Some(on_progress),
                (&raw const *self).cast_mut().cast(),
            );
            highs_sys::Highs_startCallback(highs.as_mut_ptr(), kind);
        }
    }
}

unsafe extern "C" fn on_progress(
    kind: c_int,
    _message: *const c_char,
    state: *const HighsCallbackDataOut,
    reply: *mut HighsCallbackDataIn,
    watch: *mut c_void,
) {
    // SAFETY: HiGHS passes its own live structs, and the `Watch` that was attached.
    let (state, reply, watch) = unsafe { (&*state, &mut *reply, &*watch.cast::<Watch>()) };
    let mut is_done = watch.stop.is_reached();
    if let Some(on_bounds) = watch
        .stop
        .on_bounds
        .filter(|_| kind == highs_sys::kHighsCallbackMipInterrupt)
    {
        let [best, bound] = [state.mip_primal_bound, state.mip_dual_bound]
            .map(|value| value / watch.objective_scale);
        is_done |= on_bounds(best, bound).is_break();
    }
    reply.user_interrupt = c_int::from(is_done);
}
