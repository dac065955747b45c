//! Runs HiGHS once on a program.
//!
//! good_lp loads the problem. It is then run through HiGHS's own interface, because good_lp blurs the statuses and
//! drops the bound.

use std::ffi::CStr;
use std::ptr::null_mut;

use good_lp::{Expression, ProblemVariables, SolverModel, variable};

use super::end::{End, Fault};
use super::instance::Instance;
use super::options::{OptionValue, Purpose, options_for};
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
    pub(crate) effort: Purpose,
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
        let mut instance = Instance::new(highs, is_mip, program.objective_scale, *stop);
        let end = instance.run();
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
    pub(super) fn keep<'a>(
        self,
        program: &Program,
        stop: &Stop<'a>,
        options: &[(&'static str, i32)],
    ) -> Option<Instance<'a>> {
        // A kept instance counts earlier runs against its time limit, so only the callback stops it.
        let untimed = Stop {
            deadline: None,
            ..*stop
        };
        let mut highs = self.relaxing(|_| true).load(program, &untimed).ok()?;
        for &(name, value) in options {
            highs.try_set_option(name, value).ok()?;
        }
        Some(Instance::new(highs, false, program.objective_scale, *stop))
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
