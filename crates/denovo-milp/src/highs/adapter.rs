//! Runs HiGHS once on a program.
//!
//! good_lp loads the problem. It is then run through HiGHS's own interface, because good_lp blurs the statuses and
//! drops the bound.

use std::ffi::CStr;
use std::ptr::null_mut;

use good_lp::{Expression, ProblemVariables, SolverModel, variable};

use super::end::{End, Fault};
use super::instance::{Instance, Running};
use super::options::{OptionValue, Purpose, options_for};
use crate::program::{Column, Program};
use crate::settings::Stop;
use crate::twins::Twins;

/// Presolve takes milliseconds on a linear program of fewer columns.
const SMALL_LINEAR_PROGRAM: usize = 5_000;

/// The name and version of the embedded solver.
pub fn solver_version() -> String {
    // SAFETY: HiGHS returns a static, terminated string.
    format!(
        "HiGHS {}",
        unsafe { CStr::from_ptr(highs_sys::Highs_version()) }.to_string_lossy()
    )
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
    /// The run may end once its bound is this low.
    pub(crate) enough: Option<f64>,
    /// Only for a run that looks for a plan. The presolve of HiGHS 1.16.0 can lose the optimum, so it gives no bound.
    pub(crate) with_presolve: bool,
    /// The run ends at the first plan that it finds.
    pub(crate) wants_any_plan: bool,
    pub(crate) is_strict: bool,
    pub(crate) effort: Purpose,
}

impl Attempt {
    pub(crate) fn of(program: &Program) -> Self {
        Self {
            columns: program.columns.clone(),
            ..Self::default()
        }
    }

    /// A short look for a plan, which gives no bound.
    pub(crate) fn glance(program: &Program, nodes: u32) -> Self {
        Self {
            max_nodes: Some(nodes),
            with_presolve: true,
            effort: Purpose::Glance,
            ..Self::of(program)
        }
    }

    /// The same with fractions allowed in the columns that `may_be_fraction` picks.
    pub(crate) fn relaxing(mut self, may_be_fraction: impl Fn(&Column) -> bool) -> Self {
        self.columns
            .iter_mut()
            .for_each(|column| column.is_integer &= !may_be_fraction(column));
        self
    }

    /// Whether it is a linear program that goes on from its start. With many futures, a run from scratch is slow.
    pub(super) fn resumes_simplex(&self, program: &Program) -> bool {
        program.has_futures
            && self.start.is_some()
            && self.columns.len() >= SMALL_LINEAR_PROGRAM
            && !self.is_mip()
    }

    pub(crate) fn run(&self, program: &Program, stop: &Stop) -> Claim {
        self.run_reporting(program, stop, &|_, _| {})
    }

    /// `report` is told the score of HiGHS's best plan and its bound, as they move.
    pub(crate) fn run_reporting(
        &self,
        program: &Program,
        stop: &Stop,
        report: &dyn Fn(f64, f64),
    ) -> Claim {
        if stop.is_reached() {
            Claim::nothing(End::Stopped)
        } else if self.columns.iter().any(|column| column.low > column.high) {
            Claim::nothing(End::Infeasible)
        } else {
            let claim = (self.run_without_twins(program, stop, report))
                .unwrap_or_else(|fault| Claim::nothing(End::Failed(fault)));
            self.denial_of_start(&claim, program, stop).unwrap_or(claim)
        }
    }

    pub(super) fn is_mip(&self) -> bool {
        self.columns.iter().any(|column| column.is_integer)
    }

    fn run_without_twins(
        &self,
        program: &Program,
        stop: &Stop,
        report: &dyn Fn(f64, f64),
    ) -> Result<Claim, Fault> {
        if self.with_presolve || !self.is_mip() {
            return self.try_run(program, stop, report);
        }
        let twins = Twins::of(&self.columns, program);
        let merged = Self {
            columns: twins.merged(),
            start: self.start.clone().map(|start| twins.gathered(start)),
            ..*self
        };
        let claim = merged.try_run(program, stop, report)?;
        Ok(Claim {
            values: claim.values.map(|values| twins.spread(values)),
            ..claim
        })
    }

    fn try_run(
        &self,
        program: &Program,
        stop: &Stop,
        report: &dyn Fn(f64, f64),
    ) -> Result<Claim, Fault> {
        let is_mip = self.is_mip();
        let mut highs = self.load(program, stop)?;
        let is_warm = is_mip || self.resumes_simplex(program);
        if let Some(start) = self.start.as_deref().filter(|_| is_warm) {
            highs
                .try_set_solution(Some(start), None, None, None)
                .map_err(|_| Fault::Start)?;
        }
        let enough = self.enough.unwrap_or(f64::NEG_INFINITY);
        let mut instance = Instance::new(highs, is_mip, program.objective_scale, stop, enough);
        let end;
        if !is_mip && self.columns.len() < SMALL_LINEAR_PROGRAM {
            end = instance.run();
        } else {
            (instance, end) = match instance.run_watched(report) {
                Ok(ended) => ended,
                Err(Running {
                    score,
                    bound,
                    values,
                    ..
                }) => {
                    return Ok(Claim {
                        score,
                        bound: if self.with_presolve {
                            f64::INFINITY
                        } else {
                            bound
                        },
                        values,
                        ..Claim::nothing(End::Stopped)
                    });
                }
            };
        }
        if end == End::Failed(Fault::Run) {
            return Err(Fault::Run);
        }
        let [mut values, mut reduced_costs] = [(); 2].map(|()| vec![0.0; self.columns.len()]);
        let (highs, mut plan_status, mut bound) = (instance.as_mut_ptr(), 0, f64::INFINITY);
        // SAFETY: the pointer is a live HiGHS instance, and each array has a cell for each column.
        let (score, has_bound) = unsafe {
            highs_sys::Highs_getSolution(
                highs,
                values.as_mut_ptr(),
                reduced_costs.as_mut_ptr(),
                null_mut(),
                null_mut(),
            );
            highs_sys::Highs_getIntInfoValue(
                highs,
                c"primal_solution_status".as_ptr(),
                &raw mut plan_status,
            );
            let read = highs_sys::Highs_getDoubleInfoValue(
                highs,
                c"mip_dual_bound".as_ptr(),
                &raw mut bound,
            );
            (
                highs_sys::Highs_getObjectiveValue(highs),
                read == highs_sys::kHighsStatusOk,
            )
        };
        let has_plan = end == End::Solved || plan_status == highs_sys::kHighsSolutionStatusFeasible;
        let bound = match end {
            _ if self.with_presolve || end == End::Infeasible => f64::INFINITY,
            _ if is_mip && has_bound && bound.is_finite() => bound,
            End::Solved => score,
            _ => f64::INFINITY,
        };
        Ok(Claim {
            end,
            values: has_plan.then_some(values),
            reduced_costs,
            score: instance.unscaled(score),
            bound: instance.unscaled(bound),
        })
    }

    /// The program with fractions allowed everywhere, to be changed and run many times.
    pub(super) fn keep(self, program: &Program, stop: &Stop) -> Option<Instance> {
        // A kept instance counts earlier runs against its time limit, so only the callback stops it.
        let untimed = Stop {
            deadline: None,
            ..*stop
        };
        let highs = self.relaxing(|_| true).load(program, &untimed).ok()?;
        Some(Instance::new(
            highs,
            false,
            program.objective_scale,
            stop,
            f64::NEG_INFINITY,
        ))
    }

    fn load(&self, program: &Program, stop: &Stop) -> Result<highs::Model, Fault> {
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
                OptionValue::Flag(flag) => highs.try_set_option(name, flag),
                OptionValue::Count(count) => highs.try_set_option(name, count),
                OptionValue::Number(number) => highs.try_set_option(name, number),
                OptionValue::Word(word) => highs.try_set_option(name, word),
            }
            .map_err(|_| Fault::Option(name))?;
        }
        // SAFETY: the pointer is a live HiGHS instance.
        unsafe { highs_sys::Highs_changeObjectiveOffset(highs.as_mut_ptr(), program.offset) };
        Ok(highs)
    }
}
