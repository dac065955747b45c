//! Takes a program apart into its futures, what they share, and what ties them together.

use std::borrow::Cow;

use denovo_model::tolerance::{FLOAT_ERROR, SOLVED_BOUND_MARGIN};
use denovo_model::{Measure, System};

use crate::program::{Column, Program, Role};
use crate::search::improve::place_of;
use crate::search::share::{Part, Share};

/// The largest gain of a part, at which HiGHS still sees the small ones.
const LARGEST_GAIN: f64 = 1e6;

/// A future, and a factor on all that it counts for.
pub(super) type Scaled = (usize, f64);

/// A program of one future is all in that one.
pub(super) struct Futures<'a> {
    pub(super) program: Cow<'a, Program>,
    shared: Share,
    own: Vec<Share>,
    /// The query's own columns, and the rows that reach into several futures, as a floor does.
    ties: Share,
    /// By column.
    owners: Vec<Option<usize>>,
    /// By future: how much it counts in the score and in the ties.
    pub(super) weights: Vec<f64>,
    /// By future: the most that it can sell.
    demands: Vec<f64>,
}

impl<'a> Futures<'a> {
    pub(super) fn new(system: &System, program: Cow<'a, Program>) -> Self {
        let (owners, count) = owners(system, &program);
        let (mut shared, mut ties) = (Share::default(), Share::default());
        let mut own = vec![Share::default(); count];
        let is_tie = |at: usize| owners[at].is_none() && program.columns[at].role.is_of_query();
        for (column, &owner) in owners.iter().enumerate() {
            let outer = if is_tie(column) {
                &mut ties
            } else {
                &mut shared
            };
            owner
                .map_or(outer, |one| &mut own[one])
                .columns
                .push(column);
        }
        for (position, row) in program.rows.iter().enumerate() {
            let mut futures = row.terms.iter().filter_map(|term| owners[term.0]);
            let first = futures.next().or((count == 1).then_some(0));
            if futures.any(|other| Some(other) != first)
                || row.terms.iter().any(|term| is_tie(term.0))
            {
                ties.rows.push(position);
            } else {
                first
                    .map_or(&mut shared, |one| &mut own[one])
                    .rows
                    .push(position);
            }
        }
        for (position, link) in program.links.iter().enumerate() {
            let owner = owners[link.quantity].or(owners[link.switch]);
            owner
                .map_or(&mut shared, |one| &mut own[one])
                .links
                .push(position);
        }
        let mut weights = vec![0.0; count];
        let tying = ties.rows.iter().map(|&row| &program.rows[row].terms);
        for terms in tying.chain([&program.objective]) {
            let sizes = terms
                .iter()
                .filter_map(|&(at, c)| Some((owners[at]?, c.abs())));
            let whole = sizes
                .clone()
                .map(|size| size.1)
                .sum::<f64>()
                .max(f64::MIN_POSITIVE);
            sizes.for_each(|(future, size)| weights[future] += size / whole);
        }
        if weights.iter().all(|&weight| weight == 0.0) {
            weights.fill(1.0);
        }
        let demand = |share: &Share| -> f64 {
            let columns = share.columns.iter().map(|&at| program.columns[at]);
            let sales = columns.filter(|column| {
                matches!(column.role, Role::Measure(Measure::Sold(..))) && column.high.is_finite()
            });
            sales.map(|column| column.high * column.unit).sum()
        };
        Self {
            demands: own.iter().map(demand).collect(),
            program,
            shared,
            own,
            ties,
            owners,
            weights,
        }
    }

    pub(super) fn count(&self) -> usize {
        self.own.len()
    }

    pub(super) fn shared(&self) -> &[usize] {
        &self.shared.columns
    }

    pub(super) fn columns_of(&self, future: usize) -> &[usize] {
        &self.own[future].columns
    }

    /// The prices of the ties, among those of all rows of the program.
    pub(super) fn of_ties(&self, prices: &[f64]) -> Vec<f64> {
        self.ties.rows.iter().map(|&row| prices[row]).collect()
    }

    /// The same among those of a [`Self::sample`].
    pub(super) fn of_sampled_ties(&self, prices: &[f64]) -> Vec<f64> {
        prices[prices.len() - self.ties.rows.len()..].to_vec()
    }

    /// By column: its gain, with each tie at its price. Ties beyond the `prices` have none.
    pub(super) fn gains(&self, prices: &[f64]) -> Vec<f64> {
        let (program, mut gains) = (&self.program, vec![0.0; self.owners.len()]);
        (program.objective.iter()).for_each(|&(at, c)| gains[at] += c / program.objective_scale);
        for (&row, price) in self.ties.rows.iter().zip(prices) {
            let row = &program.rows[row];
            (row.terms.iter()).for_each(|&(at, c)| gains[at] -= price * c / row.scale);
        }
        gains
    }

    /// No plan scores more than its futures and what they share gain at these prices, and this much.
    pub(super) fn beyond_gains(&self, prices: &[f64]) -> f64 {
        let (program, own, priced) = (&self.program, self.gains(&[]), self.gains(prices));
        let rows = self.ties.rows.iter().map(|&row| &program.rows[row]);
        let bounds = rows
            .zip(prices)
            .map(|(row, price)| price * row.bound / row.scale);
        // The prices of a minimum's rows have been made to add up to its gain.
        let columns = (self.ties.columns.iter())
            .filter(|&&at| priced[at].abs() > FLOAT_ERROR * own[at].abs())
            .map(|&at| {
                (priced[at] * program.columns[at].low).max(priced[at] * program.columns[at].high)
            });
        let terms = bounds
            .chain(columns)
            .chain([program.offset / program.objective_scale]);
        terms
            .map(|term| term + SOLVED_BOUND_MARGIN * term.abs())
            .sum()
    }

    /// One future, with what is shared at its value.
    pub(super) fn alone(&self, future: usize, gains: &[f64], values: &[f64]) -> Part {
        let part = Part::of(&self.program, &[&self.own[future]], Some(values));
        maximising(part, |column| gains[column])
    }

    /// Some futures and what they share, which counts with a factor of its own.
    pub(super) fn group(&self, futures: &[Scaled], of_shared: f64, gains: &[f64]) -> Part {
        let factor = self.factors(futures, of_shared);
        maximising(self.with_shared(futures, None), |at| factor(at) * gains[at])
    }

    /// Some futures that stand for all, in the score and in the ties, which are its last rows.
    pub(super) fn sample(&self, futures: &[Scaled]) -> Part {
        let (factor, gains) = (self.factors(futures, 1.0), self.gains(&[]));
        let mut part = self.with_shared(futures, Some(&self.ties));
        for row in part
            .program
            .rows
            .iter_mut()
            .rev()
            .take(self.ties.rows.len())
        {
            (row.terms.iter_mut()).for_each(|(at, c)| *c *= factor(part.positions[*at]));
        }
        let mut part = maximising(part, |at| factor(at) * gains[at]);
        part.program.offset =
            self.program.offset / self.program.objective_scale * part.program.objective_scale;
        part
    }

    fn with_shared(&self, futures: &[Scaled], ties: Option<&Share>) -> Part {
        let own = futures.iter().map(|future| &self.own[future.0]);
        let shares = Vec::from_iter([&self.shared].into_iter().chain(own).chain(ties));
        Part::of(&self.program, &shares, None)
    }

    /// Gives the factor of each column.
    fn factors(&self, futures: &[Scaled], of_shared: f64) -> impl Fn(usize) -> f64 {
        let mut factors = vec![0.0; self.count()];
        (futures.iter()).for_each(|&(future, factor)| factors[future] = factor);
        move |column| self.owners[column].map_or(of_shared, |future| factors[future])
    }

    /// Those that count at all, from the least demand to the most.
    pub(super) fn ranked(&self) -> Vec<usize> {
        let mut ranked = Vec::from_iter((0..self.count()).filter(|&at| self.weights[at] > 0.0));
        ranked.sort_by(|&one, &other| self.demands[one].total_cmp(&self.demands[other]));
        ranked
    }

    /// At most `count` futures that stand for all.
    pub(super) fn typical(&self, count: usize) -> Vec<Scaled> {
        let each = self.weights.iter().sum::<f64>() / count as f64;
        let (mut before, mut typical) = (0.0, Vec::new());
        for future in self.ranked() {
            let weight = self.weights[future];
            let picks = ((before + weight) / each).round() - (before / each).round();
            typical.extend((picks > 0.0).then_some((future, picks * each / weight)));
            before += weight;
        }
        typical
    }

    /// Of `others`, the one that has as many columns as `future` and is nearest to it in demand.
    pub(super) fn nearest(&self, future: usize, others: &[usize]) -> Option<usize> {
        let is_alike =
            |&other: &usize| self.columns_of(other).len() == self.columns_of(future).len();
        let distance = |other: usize| (self.demands[other] - self.demands[future]).abs();
        let alike = others.iter().copied().filter(is_alike);
        alike.min_by(|&one, &other| distance(one).total_cmp(&distance(other)))
    }
}

/// By column: its future, among those that the program has. And how many those are.
fn owners(system: &System, program: &Program) -> (Vec<Option<usize>>, usize) {
    let future_of = |column: &Column| match place_of(column.role) {
        _ if column.role.is_of_query() || column.role.is_shared(system) => None,
        Some((_, t)) => Some(system.timeline().future_of(t)),
        None => Some(
            system
                .timeline()
                .future_of(column.role.measure()?.parts().1),
        ),
    };
    let owners = Vec::from_iter(program.columns.iter().map(future_of));
    let mut present = Vec::from_iter(owners.iter().flatten().copied());
    present.sort_unstable();
    present.dedup();
    let among_present = |owner: &Option<usize>| match present.len() {
        0 | 1 => Some(0),
        _ => owner.map(|own| present.partition_point(|&other| other < own)),
    };
    (
        owners.iter().map(among_present).collect(),
        present.len().max(1),
    )
}

/// `gain` takes a position in the whole program.
fn maximising(mut part: Part, gain: impl Fn(usize) -> f64) -> Part {
    let gains = Vec::from_iter(part.positions.iter().map(|&column| gain(column)));
    let largest = (gains.iter()).fold(f64::MIN_POSITIVE.sqrt(), |most, gain| gain.abs().max(most));
    let scale = LARGEST_GAIN / largest;
    part.program.objective = gains.iter().map(|gain| scale * gain).enumerate().collect();
    part.program.objective_scale = scale;
    part
}
