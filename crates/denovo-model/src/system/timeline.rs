//! The periods with their numbers. Only this file knows which period follows which.

use std::ops::Range;
use std::sync::OnceLock;

use super::{Capacity, Decision, Flow, Keeping, Terms};
use crate::expression::Measure;

/// At least one period. Each comes after all that lead up to it.
#[derive(Clone, Debug)]
pub struct Timeline {
    pub(crate) periods: Vec<Period>,
}

/// One period's numbers, with the calendar applied.
#[derive(Clone, Debug)]
pub(crate) struct Period {
    /// By activity.
    pub(crate) terms: Vec<Terms>,
    /// By store.
    pub(crate) keeping: Vec<Keeping>,
    /// By supplier.
    pub(crate) charges: Vec<f64>,
    /// By resource.
    pub(crate) capacities: Vec<Capacity>,
    /// Of the flows that differ by period, for what is decided in this one.
    pub(crate) amounts: Vec<f64>,
    /// Worked out once, since every solve asks for the step of the bill.
    pub(crate) bill_increments: OnceLock<Option<Vec<f64>>>,
}

impl Timeline {
    /// The period whose closing stock opens period `t`.
    pub fn before(&self, t: usize) -> Option<usize> {
        self.earlier(t, 1)
    }

    /// The period `lag` before `t`, unless that is before the first.
    pub fn earlier(&self, t: usize, lag: usize) -> Option<usize> {
        t.checked_sub(lag)
    }

    /// The period `lag` after `t`, unless that is after the last.
    pub fn later(&self, t: usize, lag: usize) -> Option<usize> {
        t.checked_add(lag).filter(|&t| t < self.periods.len())
    }

    /// Each run of periods from a first to a last.
    pub fn paths(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        std::iter::once(0..self.periods.len())
    }

    /// The periods from the first up to `t`.
    pub fn up_to(&self, t: usize) -> Range<usize> {
        0..t + 1
    }

    /// What `flow` comes to for each unit that is decided in period `t`.
    pub fn amount(&self, flow: &Flow, t: usize) -> f64 {
        flow.varying
            .map_or(flow.amount, |at| self.periods[t].amounts[at])
    }

    /// What `flow` is in period `t`: a measure and its factor, unless it would be decided before the first period.
    pub fn term(&self, flow: &Flow, t: usize) -> Option<(Measure, f64)> {
        let t = self.earlier(t, flow.lag)?;
        let measure = match flow.cause {
            Decision::Make(j) if flow.is_per_batch() => Measure::AnyMade(t, j),
            cause => cause.at(t),
        };
        Some((measure, self.amount(flow, t)))
    }
}
