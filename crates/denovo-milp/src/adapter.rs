//! The one place that talks to HiGHS.
//!
//! good_lp builds the problem. It is then run through the `highs` crate, because good_lp blurs the statuses and
//! drops the bound.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::time::Instant;

use good_lp::{IntoAffineExpression, ProblemVariables, SolverModel, variable};
use highs::{HighsModelStatus, HighsSolutionStatus};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};

use crate::Settings;
use crate::program::{Column, Program};
use crate::tuning::{Value, options_for};

/// The name and version of the embedded solver.
pub fn solver_version() -> String {
    // SAFETY: HiGHS returns a static, terminated string.
    format!(
        "HiGHS {}",
        unsafe { CStr::from_ptr(highs_sys::Highs_version()) }.to_string_lossy()
    )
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
    Error(String),
}

/// What HiGHS claims, in units of the query's score.
pub(crate) struct Claim {
    pub(crate) end: End,
    pub(crate) columns: Option<Vec<f64>>,
    /// Of a linear program, in units of its scaled objective.
    pub(crate) reduced_costs: Vec<f64>,
    pub(crate) score: f64,
    pub(crate) bound: f64,
}

/// One run of HiGHS on a program.
#[derive(Clone, Default)]
pub(crate) struct Attempt {
    /// The program's columns, perhaps with tighter bounds or fewer integers.
    pub(crate) columns: Vec<Column>,
    pub(crate) has_start: bool,
    pub(crate) max_nodes: Option<u32>,
    pub(crate) without_presolve: bool,
    pub(crate) is_strict: bool,
    /// Its large quantities may be fractions.
    pub(crate) is_relaxed: bool,
}

impl Attempt {
    pub(crate) fn of(program: &Program) -> Self {
        Self {
            columns: program.columns.clone(),
            ..Self::default()
        }
    }

    pub(crate) fn run(&self, program: &Program, settings: &Settings) -> Claim {
        let unsolved = |end| Claim {
            end,
            columns: None,
            reduced_costs: Vec::new(),
            score: f64::NEG_INFINITY,
            bound: f64::INFINITY,
        };
        if settings.is_stopped() {
            unsolved(End::Stopped)
        } else if self.columns.iter().any(|column| column.low > column.high) {
            unsolved(End::Infeasible)
        } else {
            self.try_run(program, settings)
                .unwrap_or_else(|fault| unsolved(End::Error(fault)))
        }
    }

    fn try_run(&self, program: &Program, settings: &Settings) -> Result<Claim, String> {
        let is_mip = self.columns.iter().any(|column| column.is_integer);
        let mut highs = self.build(program)?;
        for (name, value) in self.options(settings) {
            match value {
                Value::Flag(flag) => highs.try_set_option(name, flag),
                Value::Count(count) => highs.try_set_option(name, count),
                Value::Number(number) => highs.try_set_option(name, number),
                Value::Word(word) => highs.try_set_option(name, word),
            }
            .map_err(|_| format!("HiGHS refused the option {name}"))?;
        }
        if self.has_start && is_mip {
            let start: Vec<f64> = self.columns.iter().map(|column| column.start).collect();
            highs
                .try_set_solution(Some(&start), None, None, None)
                .map_err(|_| "HiGHS refused the starting plan")?;
        }
        let watched = if is_mip {
            highs_sys::kHighsCallbackMipInterrupt
        } else {
            highs_sys::kHighsCallbackSimplexInterrupt
        };
        // SAFETY: the pointer is a live HiGHS instance, and `settings` outlives the run that calls `on_progress`.
        unsafe {
            highs_sys::Highs_changeObjectiveOffset(
                highs.as_mut_ptr(),
                IntoAffineExpression::constant(&&program.objective),
            );
            highs_sys::Highs_setCallback(
                highs.as_mut_ptr(),
                Some(on_progress),
                (&raw const *settings).cast_mut().cast(),
            );
            highs_sys::Highs_startCallback(highs.as_mut_ptr(), watched);
        }
        let solved = highs
            .try_solve()
            .map_err(|_| "HiGHS stopped with an error")?;
        let end = match solved.status() {
            HighsModelStatus::Optimal => End::Solved,
            HighsModelStatus::Infeasible => End::Infeasible,
            HighsModelStatus::Unbounded | HighsModelStatus::UnboundedOrInfeasible => End::Unbounded,
            HighsModelStatus::ReachedSolutionLimit => End::NodeLimit,
            HighsModelStatus::ReachedTimeLimit | HighsModelStatus::ReachedInterrupt => End::Stopped,
            other => End::Error(format!("HiGHS ended with the status {other:?}")),
        };
        let has_plan =
            end == End::Solved || solved.primal_solution_status() == HighsSolutionStatus::Feasible;
        let score = solved.objective_value();
        let bound = match solved.double_info_value(c"mip_dual_bound") {
            Ok(bound) if is_mip && bound.is_finite() => bound,
            _ if end == End::Solved => score,
            _ => f64::INFINITY,
        };
        let solution = solved.get_solution();
        let (columns, reduced_costs) = (
            has_plan.then(|| solution.columns().to_vec()),
            solution.dual_columns().to_vec(),
        );
        Ok(Claim {
            end,
            columns,
            reduced_costs,
            score: score / program.objective_scale,
            bound: bound / program.objective_scale,
        })
    }

    fn build(&self, program: &Program) -> Result<highs::Model, String> {
        let mut variables = ProblemVariables::new();
        for column in &self.columns {
            let definition = variable().clamp(column.low, column.high);
            variables.add(if column.is_integer {
                definition.integer()
            } else {
                definition
            });
        }
        let problem = variables.maximise(&program.objective).using(good_lp::highs);
        let problem = problem.with_all(program.rows.iter().map(|(_, row)| row.clone()));
        problem
            .try_into_inner()
            .map_err(|_| "HiGHS refused the model; its numbers may lie too far apart".into())
    }

    fn options(&self, settings: &Settings) -> Vec<(&'static str, Value)> {
        // Parallelism is across solves, and HiGHS would start a pool of its own in each of our threads.
        let mut options = vec![
            ("threads", Value::Count(1)),
            ("mip_rel_gap", Value::Number(settings.gap)),
            ("mip_abs_gap", Value::Number(0.0)),
        ];
        options.extend(options_for(&self.columns, self.is_relaxed));
        if let Some(deadline) = settings.deadline {
            options.push((
                "time_limit",
                Value::Number(
                    deadline
                        .saturating_duration_since(Instant::now())
                        .as_secs_f64(),
                ),
            ));
        }
        if let Some(nodes) = self.max_nodes {
            options.push((
                "mip_max_nodes",
                Value::Count(i32::try_from(nodes).unwrap_or(i32::MAX)),
            ));
        }
        if self.without_presolve {
            options.push(("presolve", Value::Word("off")));
        }
        if self.is_strict {
            let tolerances = ["mip_feasibility_tolerance", "primal_feasibility_tolerance"];
            options.extend(tolerances.map(|name| (name, Value::Number(1e-9))));
        }
        options
    }
}

unsafe extern "C" fn on_progress(
    kind: c_int,
    _message: *const c_char,
    state: *const HighsCallbackDataOut,
    reply: *mut HighsCallbackDataIn,
    settings: *mut c_void,
) {
    // SAFETY: HiGHS passes its own live structs, and the `Settings` that `try_run` gave it.
    let (state, reply, settings) = unsafe { (&*state, &mut *reply, &*settings.cast::<Settings>()) };
    reply.user_interrupt = c_int::from(settings.is_stopped());
    if let Some(on_gap) = settings
        .on_gap
        .as_ref()
        .filter(|_| kind == highs_sys::kHighsCallbackMipInterrupt)
    {
        on_gap(state.mip_gap);
    }
}
