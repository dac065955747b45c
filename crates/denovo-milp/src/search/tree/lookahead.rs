//! What each side of a split loses at least, from one step of the dual simplex method on paper (Driebeek's penalties).
//!
//! HiGHS takes many times as long to begin a solve. The step only proposes duals, and a certificate judges them.

use denovo_model::tolerance::{DUST, FLOAT_ERROR};

use super::node::{Fraction, Side};
use super::range::Range;
use crate::program::Program;

/// A solved relaxation, in units of the scaled objective.
pub(super) struct Vertex<'a> {
    pub(super) program: &'a Program,
    pub(super) ranges: &'a [Range],
    pub(super) values: &'a [f64],
    pub(super) duals: &'a [f64],
    pub(super) reduced_costs: &'a [f64],
}

#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    /// The duals gain this multiple of the row of the basis inverse.
    pub(super) factor: f64,
    pub(super) loss: f64,
}

/// A variable that can move the fraction towards a whole number.
struct Way {
    /// What the objective loses for each unit of that distance.
    rate: f64,
    /// How much of the distance it can make up.
    reach: f64,
}

impl Vertex<'_> {
    /// The step for each side of a basic `fraction`, whose row of the basis inverse is `inverse`. A step ends soon
    /// after its loss is `enough`.
    pub(super) fn steps(&self, fraction: Fraction, inverse: &[f64], enough: f64) -> [Step; 2] {
        let mut ways = self.ways(fraction.column, inverse);
        Side::BOTH.map(|side| {
            let (ways, mut left) = (&mut ways[side as usize], fraction.distance(side));
            let (mut rate, mut loss) = (0.0, 0.0);
            while left > 0.0 && loss < enough {
                let cheapest =
                    (0..ways.len()).min_by(|&a, &b| ways[a].rate.total_cmp(&ways[b].rate));
                let way = cheapest.map(|position| ways.swap_remove(position));
                let most = rate + (2.0 * enough - loss) / left;
                let (next, reach) = way.map_or((most, left), |way| (way.rate.min(most), way.reach));
                (loss, rate, left) = (loss + left * (next - rate), next, left - reach);
            }
            let factor = if side == Side::Up { rate } else { -rate };
            Step { factor, loss }
        })
    }

    /// For each side.
    fn ways(&self, column: usize, inverse: &[f64]) -> [Vec<Way>; 2] {
        let mut ways = Side::BOTH.map(|_| Vec::with_capacity(self.values.len()));
        // Raising a variable lowers the column by `entry` for each unit.
        let mut add = |entry: f64, room: f64, loss: f64| {
            if room > 0.0 {
                let (rate, reach) = (loss.max(0.0) / entry.abs(), room * entry.abs());
                ways[usize::from(entry < 0.0)].push(Way { rate, reach });
            }
        };
        let mut entries = vec![0.0; self.values.len()];
        for ((row, &entry), &dual) in self.program.rows.iter().zip(inverse).zip(self.duals) {
            if entry.abs() > FLOAT_ERROR {
                (row.terms.iter()).for_each(|&(other, c)| entries[other] += entry * c);
                add(
                    entry,
                    if row.is_equality { 0.0 } else { f64::INFINITY },
                    dual,
                );
            }
        }
        entries[column] = 0.0;
        for (other, &entry) in entries
            .iter()
            .enumerate()
            .filter(|(_, entry)| entry.abs() > DUST)
        {
            let (range, value, gain) = (
                self.ranges[other],
                self.values[other],
                self.reduced_costs[other],
            );
            add(entry, range.high - value, -gain);
            add(-entry, value - range.low, gain);
        }
        ways
    }
}
