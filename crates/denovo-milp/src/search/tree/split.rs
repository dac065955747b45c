//! Narrows a solved node, and splits it on the column where both sides lose most.

use denovo_model::tolerance::{INTEGRALITY, SHORT_SUM_ERROR};

use super::lookahead::{Step, Vertex};
use super::node::{Fraction, Side};
use super::{Tree, Visit};

/// How many fractions of a node are looked into.
const CANDIDATES: usize = 8;

impl Tree<'_, '_> {
    /// The largest fractions above `tolerance`, of the kind of column that comes first: switches, then other choices
    /// of yes or no, then quantities.
    pub(super) fn fractions(&self, tolerance: f64) -> Vec<Fraction> {
        let rank = |fraction: &Fraction| {
            let column = &self.program.columns[fraction.column];
            let is_binary = column.high - column.low <= 1.0;
            (
                fraction.size() > INTEGRALITY,
                column.is_switch(),
                is_binary && !column.is_switch(),
            )
        };
        let all = self.whole.iter().map(|&column| Fraction {
            column,
            value: self.relaxation.values[column],
        });
        let mut fractions: Vec<_> = all.filter(|fraction| fraction.size() > tolerance).collect();
        let first = fractions.iter().map(rank).max();
        fractions.retain(|fraction| Some(rank(fraction)) == first);
        fractions.sort_by(|a, b| b.size().total_cmp(&a.size()));
        fractions.truncate(CANDIDATES);
        fractions
    }

    /// `certified` is the bound of the last certificate, and `bound` the lowest that is known for the node.
    pub(super) fn split(&mut self, fractions: &[Fraction], certified: f64, bound: f64) -> Visit {
        self.fix_by_reduced_costs(certified);
        let (scale, reduced_costs) = (
            self.program.objective_scale,
            self.certificate.reduced_costs(),
        );
        // Without a plan no loss is enough to close a side, but a step must end somewhere.
        let enough =
            ((certified - self.cutoff()) * scale).min(1e3 * (1.0 + certified.abs() * scale));
        let (mut chosen, mut is_narrowed) = ((f64::NEG_INFINITY, fractions[0], [0.0; 2]), false);
        for &fraction in fractions {
            let Some(inverse) = self.relaxation.inverse_row(fraction.column) else {
                continue;
            };
            let vertex = Vertex {
                program: self.program,
                ranges: &self.ranges,
                values: &self.relaxation.values,
                duals: &self.relaxation.duals,
                reduced_costs: &reduced_costs,
            };
            let steps = vertex.steps(fraction, &inverse, enough);
            for (side, step) in Side::BOTH.into_iter().zip(steps) {
                is_narrowed |=
                    step.loss >= enough && self.close_side(fraction, side, step, &inverse);
                if self.ranges[fraction.column].is_empty() {
                    return Visit::Closed;
                }
            }
            // A side that seems to lose nothing must not hide what the other loses.
            let least = |side| 1e-6 * enough.min(certified.abs() * scale) * fraction.distance(side);
            let [down, up] = Side::BOTH.map(|side| steps[side as usize].loss.max(least(side)));
            if down * up > chosen.0 {
                chosen = (down * up, fraction, steps.map(|step| step.loss / scale));
            }
        }
        if is_narrowed {
            return Visit::Split(self.node(bound, 0.0));
        }
        let (_, fraction, losses) = chosen;
        let range = self.ranges[fraction.column];
        let [first, second] = [fraction.nearest(), fraction.nearest().other()].map(|side| {
            self.ranges[fraction.column] = fraction.part(side, range);
            (!self.ranges[fraction.column].is_empty())
                .then(|| self.node(bound, losses[side as usize]))
        });
        self.open.extend(second);
        first.map_or(Visit::Closed, Visit::Split)
    }

    /// Takes one side of a fraction out of the node at hand, if the duals after `step` prove that it may go.
    fn close_side(&mut self, fraction: Fraction, side: Side, step: Step, inverse: &[f64]) -> bool {
        let duals = self.relaxation.duals.iter().zip(inverse);
        let duals: Vec<f64> = duals
            .map(|(dual, entry)| dual + step.factor * entry)
            .collect();
        let (column, range) = (fraction.column, self.ranges[fraction.column]);
        self.ranges[column] = fraction.part(side, range);
        let bound = match self.ranges[column].is_empty() {
            true => f64::NEG_INFINITY,
            false => self.certificate.bound(&duals, &self.ranges),
        };
        let is_closed = self.close(bound);
        self.ranges[column] = if is_closed {
            fraction.part(side.other(), range)
        } else {
            range
        };
        is_closed
    }

    /// Closes the end of each whole column's range at which the last certificate, of this `bound`, is low enough.
    fn fix_by_reduced_costs(&mut self, bound: f64) {
        let room = bound - self.cutoff();
        for position in 0..self.whole.len() {
            let column = self.whole[position];
            let (gain, range) = (self.certificate.sure_gain(column), &mut self.ranges[column]);
            let reach = (room / gain.abs() * (1.0 + SHORT_SUM_ERROR)).floor();
            if reach < range.high - range.low {
                match gain > 0.0 {
                    true => range.low = range.high - reach,
                    false => range.high = range.low + reach,
                }
                self.leave(bound - (reach + 1.0) * gain.abs());
            }
        }
    }
}
