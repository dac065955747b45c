//! The periods with their numbers. Only this file knows which period follows which.
//!
//! Each future is a path of its own through the calendar, and the periods of one come after those of the one before.

use std::ops::Range;
use std::sync::Arc;

use super::{Capacity, Decision, Flow, Keeping, Terms};
use crate::expression::Measure;

/// At least one period. Each comes after all that lead up to it.
#[derive(Clone, Debug)]
pub struct Timeline {
    pub(crate) periods: Vec<Period>,
    /// The periods in each path.
    pub(crate) length: usize,
    /// By path. Empty in a model without futures.
    pub(crate) chances: Vec<f64>,
}

/// One period's numbers, with the calendar applied. Futures share the long tables that they do not change.
#[derive(Clone, Debug)]
pub(crate) struct Period {
    /// By activity.
    pub(crate) terms: Arc<[Terms]>,
    /// By store.
    pub(crate) keeping: Arc<[Keeping]>,
    /// By supplier.
    pub(crate) charges: Vec<f64>,
    /// By resource.
    pub(crate) capacities: Vec<Capacity>,
    /// Of the flows that differ by period, for what is decided in this one.
    pub(crate) amounts: Vec<f64>,
}

impl Timeline {
    /// The period whose closing stock opens period `t`.
    pub fn before(&self, t: usize) -> Option<usize> {
        self.earlier(t, 1)
    }

    /// The period `lag` before `t`, unless that is before the first.
    pub fn earlier(&self, t: usize, lag: usize) -> Option<usize> {
        (lag == 0 || lag <= self.in_calendar(t)).then(|| t - lag)
    }

    /// The period `lag` after `t`, unless that is after the last.
    pub fn later(&self, t: usize, lag: usize) -> Option<usize> {
        (lag < self.length - self.in_calendar(t)).then(|| t + lag)
    }

    /// How many periods each path has.
    pub fn length(&self) -> usize {
        self.length
    }

    /// The position of period `t` within its path.
    pub fn in_calendar(&self, t: usize) -> usize {
        if t < self.length { t } else { t % self.length }
    }

    /// The position of the path that holds period `t`.
    pub fn future_of(&self, t: usize) -> usize {
        t / self.length
    }

    /// The periods of one future.
    pub fn path(&self, future: usize) -> Range<usize> {
        future * self.length..(future + 1) * self.length
    }

    /// Each run of periods from a first to a last.
    pub fn paths(&self) -> impl ExactSizeIterator<Item = Range<usize>> + Clone + use<> {
        let length = self.length;
        (0..self.chances.len().max(1)).map(move |future| future * length..(future + 1) * length)
    }

    /// Period `t` of the calendar in each future.
    pub fn in_each_future(&self, t: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        let t = self.in_calendar(t);
        self.paths().map(move |path| path.start + t)
    }

    /// The chance of the future that holds period `t`.
    pub fn chance_at(&self, t: usize) -> f64 {
        self.chances.get(self.future_of(t)).copied().unwrap_or(1.0)
    }

    /// The periods from the first of its path up to `t`.
    pub fn up_to(&self, t: usize) -> Range<usize> {
        t - self.in_calendar(t)..t + 1
    }

    pub(crate) fn keeping_mut(&mut self, t: usize, store: usize) -> &mut Keeping {
        &mut Arc::make_mut(&mut self.periods[t].keeping)[store]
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
