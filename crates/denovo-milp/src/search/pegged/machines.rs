//! Makes the numbers of machines whole: by a short search over the final ones, which lowers the bound, and then by rounding.

use std::collections::HashMap;
use std::time::Duration;

use denovo_model::System;
use rayon::prelude::*;

use super::bound::bound;
use super::layout::Layout;
use super::solver::{Solver, State};
use crate::program::{Role, RowName};
use crate::settings::Stop;

/// A fraction of a machine is worth a split if it moves this share of the bound.
const LEAST_STAKE: f64 = 1e-3;
/// What is added to a count before it is rounded down: of a dear resource, and of a cheap one.
const DEAR_LEAN: f64 = 0.55;
const CHEAP_LEAN: f64 = 0.65;

/// The whole number owned of a resource in a period.
struct Count {
    column: usize,
    resource: usize,
    is_final: bool,
    /// The column of the period before, if there is one, and the least and the most that can be added to it.
    before: Option<usize>,
    added: (f64, f64),
}

impl Count {
    fn narrow_before(&self, ranges: &mut [(f64, f64)]) {
        if let Some(before) = self.before {
            let ((low, high), (own_low, own_high)) = (ranges[self.column], ranges[before]);
            ranges[before] = (
                own_low.max(low - self.added.1),
                own_high.min(high - self.added.0),
            );
        }
    }
}

pub(super) struct Machines {
    /// Earlier periods first.
    counts: Vec<Count>,
    /// By resource: what one more moves in the score.
    stakes: HashMap<usize, f64>,
    /// The open parts of the search, each with its bound. The highest is the last.
    leaves: Vec<(f64, State)>,
}

impl Machines {
    pub(super) fn new(system: &System, layout: &Layout) -> Self {
        let (columns, mut counts, mut stakes) = (
            &layout.program.columns,
            Vec::new(),
            HashMap::<usize, f64>::new(),
        );
        for (row, price) in layout
            .program
            .rows
            .iter()
            .zip(&layout.scales.prices)
            .filter(|(row, _)| row.is_equality)
        {
            let RowName::Cover(t, _) = row.name else {
                continue;
            };
            let owned = |sign: f64| {
                row.terms.iter().find(|&&(column, c)| {
                    c == sign && matches!(columns[column].role, Role::Owned(..))
                })
            };
            let Some((column, Role::Owned(_, resource))) = owned(1.0)
                .filter(|term| columns[term.0].is_integer)
                .map(|term| (term.0, columns[term.0].role))
            else {
                continue;
            };
            let changes = row
                .terms
                .iter()
                .filter(|term| !matches!(columns[term.0].role, Role::Owned(..)));
            let (least, most) =
                changes.fold((row.bound, row.bound), |(least, most), &(change, c)| {
                    let ends = [columns[change].low, columns[change].high].map(|end| -c * end);
                    (least + ends[0].min(ends[1]), most + ends[0].max(ends[1]))
                });
            let stake = stakes.entry(resource).or_default();
            *stake = stake.max(*price);
            counts.push(Count {
                column,
                resource,
                is_final: system.timeline().later(t, 1).is_none(),
                before: owned(-1.0).map(|term| term.0),
                added: (least, most),
            });
        }
        let (mut machines, mut root) = (
            Self {
                counts,
                stakes,
                leaves: Vec::new(),
            },
            State::first(layout),
        );
        machines.propagate(&mut root.ranges);
        machines.leaves.push((f64::INFINITY, root));
        machines
    }

    pub(super) fn best(&self) -> &(f64, State) {
        &self.leaves[self.leaves.len() - 1]
    }

    /// Before any search.
    pub(super) fn root(&mut self) -> &mut State {
        &mut self.leaves[0].1
    }

    /// Narrows the counts of all periods to what those of the others allow.
    fn propagate(&self, ranges: &mut [(f64, f64)]) {
        self.counts
            .iter()
            .rev()
            .for_each(|count| count.narrow_before(ranges));
        for count in &self.counts {
            let ((low, high), (own_low, own_high)) = (
                count.before.map_or((0.0, 0.0), |before| ranges[before]),
                ranges[count.column],
            );
            ranges[count.column] = (
                own_low.max(low + count.added.0),
                own_high.min(high + count.added.1),
            );
        }
    }

    /// The final count with most at stake in its fraction, in the best part.
    fn dearest(&self) -> Option<usize> {
        let (bound, state) = self.best();
        let at_stake = |count: &Count| {
            let owned = state.point.amounts[count.column];
            (
                (owned - owned.round()).abs() * self.stakes[&count.resource],
                count.column,
            )
        };
        let finals = self.counts.iter().filter(|count| count.is_final);
        let (stake, column) = finals
            .map(at_stake)
            .max_by(|one, other| one.0.total_cmp(&other.0))?;
        (stake > LEAST_STAKE * bound.abs()).then_some(column)
    }

    pub(super) fn can_split(&self) -> bool {
        self.dearest().is_some()
    }

    /// Solves the best part further, or both sides of its dearest fraction of a machine if it `splits`. Gives the
    /// time of a step.
    pub(super) fn search(
        &mut self,
        layout: &Layout,
        steps: usize,
        splits: bool,
        stop: &Stop,
    ) -> Option<Duration> {
        let ((inherited, state), dearest) = (self.best(), self.dearest().filter(|_| splits));
        let sides = match dearest {
            None => vec![None],
            Some(column) => {
                let ((low, high), owned) = (state.ranges[column], state.point.amounts[column]);
                vec![
                    Some((column, (low, owned.floor()))),
                    Some((column, (owned.ceil(), high))),
                ]
            }
        };
        let narrowed = |side: Option<(usize, (f64, f64))>| {
            let mut state = state.clone();
            side.into_iter()
                .for_each(|(column, range)| state.ranges[column] = range);
            self.propagate(&mut state.ranges);
            (state.ranges.iter().all(|(low, high)| low <= high)).then_some(state)
        };
        let solve = |state: State| {
            let mut solver = Solver::new(layout, state);
            solver.run(steps, stop)?;
            let bound = bound(layout, &solver.state).min(*inherited);
            Some((solver.for_step, (bound, solver.state)))
        };
        let solved: Option<Vec<_>> = sides
            .into_par_iter()
            .filter_map(narrowed)
            .map(solve)
            .collect();
        let (times, solved): (Vec<_>, Vec<_>) = solved?.into_iter().unzip();
        let for_step = *times.first()?;
        self.leaves.pop();
        self.leaves.extend(solved);
        self.leaves.sort_by(|one, other| one.0.total_cmp(&other.0));
        Some(for_step)
    }

    /// Fixes every count, the dear resources first.
    pub(super) fn fix(&self, solver: &mut Solver, steps: usize, stop: &Stop) -> Option<()> {
        let dear = 0.1 * self.stakes.values().copied().fold(0.0, f64::max);
        for (is_dear, up) in [(true, DEAR_LEAN), (false, CHEAP_LEAN)] {
            let own = Vec::from_iter(self.counts.iter().filter(|count| {
                (self.stakes[&count.resource] >= dear) == is_dear
                    && solver.state.ranges[count.column].0 < solver.state.ranges[count.column].1
            }));
            for count in own.iter().rev() {
                let (low, high) = solver.state.ranges[count.column];
                let owned = (solver.state.point.amounts[count.column] + up)
                    .floor()
                    .max(low.ceil())
                    .min(high.floor());
                solver.state.ranges[count.column] = (owned, owned);
                count.narrow_before(&mut solver.state.ranges);
            }
            solver.run(if own.is_empty() { 0 } else { steps }, stop)?;
        }
        Some(())
    }
}
