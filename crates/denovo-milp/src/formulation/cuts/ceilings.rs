//! How high a column can go, given a short row that it shares with a few others.
//!
//! A product that a full line or a price break holds between its limits is no mix of its least and its most. It can
//! pass its present level only as far as the others in that row make room.

use denovo_model::tolerance::INTEGRALITY;

use super::short_rows::{ShortRow, ShortRows, SwitchedTier};
use crate::program::{Coefficients, Column, sum_at};

/// Through how many further rows a ceiling may rest on the ceilings of others.
const DEPTH: usize = 2;

/// In every plan, what it bounds is at most `level` plus a rise. The rise is `rise + constant`, and never below 0.
#[derive(Clone, PartialEq)]
pub(super) struct Ceiling {
    pub(super) level: f64,
    pub(super) rise: Coefficients,
    pub(super) constant: f64,
}

impl Ceiling {
    pub(super) fn fixed(level: f64) -> Self {
        Self {
            level,
            rise: Coefficients::new(),
            constant: 0.0,
        }
    }

    /// The most that can be put down to switches that add up to `on`.
    pub(super) fn height(&self, on: f64, values: &[f64]) -> f64 {
        self.level * on + sum_at(&self.rise, values) + self.constant
    }

    pub(super) fn times(mut self, factor: f64) -> Self {
        self.rise.iter_mut().for_each(|(_, c)| *c *= factor);
        (self.level, self.constant) = (self.level * factor, self.constant * factor);
        self
    }
}

/// The ceilings that do most at one solution of the relaxation. The solution only chooses among true ones.
pub(super) struct Ceilings<'a> {
    short: &'a ShortRows,
    values: &'a [f64],
    /// By column: ceilings that it nearly touches, each with the position of the row that it comes from.
    near: Vec<Vec<(usize, Ceiling)>>,
}

impl<'a> Ceilings<'a> {
    pub(super) fn new(short: &'a ShortRows, values: &'a [f64]) -> Self {
        let near = vec![Vec::new(); short.columns.len()];
        let mut ceilings = Self {
            short,
            values,
            near,
        };
        for _ in 0..DEPTH {
            ceilings.near = (0..short.columns.len())
                .map(|column| ceilings.useful(column, 0.5).collect())
                .collect();
        }
        ceilings
    }

    /// The ceiling of `column` with the least height, if that does more than its own limits.
    pub(super) fn lowest(&self, column: usize, on: f64) -> Option<Ceiling> {
        let height = |ceiling: &Ceiling| ceiling.height(on, self.values);
        self.useful(column, on)
            .map(|(_, ceiling)| ceiling)
            .min_by(|a, b| height(a).total_cmp(&height(b)))
    }

    /// By row, the ceilings of `column` that do more than its own limits.
    fn useful(&self, column: usize, on: f64) -> impl Iterator<Item = (usize, Ceiling)> {
        let (Column { low, high, .. }, value) = (self.short.columns[column], self.values[column]);
        let is_between = low + INTEGRALITY < value && value < high - INTEGRALITY;
        let is_partly_on = INTEGRALITY < on && on < 1.0 - INTEGRALITY;
        let by_limits = (high * on).min(value - low * (1.0 - on)) - INTEGRALITY;
        let ceiling = move |&(index, c): &(usize, f64)| {
            let row = &self.short.rows[index];
            (
                row.position,
                self.room_in(row, Some(column), on).times(1.0 / c),
            )
        };
        self.short.over[column]
            .iter()
            .filter(move |_| is_between && is_partly_on)
            .map(ceiling)
            .filter(move |(_, ceiling)| ceiling.height(on, self.values) < by_limits)
    }

    /// A ceiling on what `row` leaves for the term of `held`, or with none, for a term that it lacks.
    pub(super) fn room_in(&self, row: &ShortRow, held: Option<usize>, on: f64) -> Ceiling {
        let mut room = order_ceiling(&row.tiers, on, self.values);
        room.level += row.bound;
        for &(column, c) in row.terms.iter().filter(|term| Some(term.0) != held) {
            let Column { low, high, .. } = self.short.columns[column];
            let (least, of_column) = (
                (c * low).min(c * high),
                Ceiling::fixed((c * low).max(c * high)),
            );
            let near = self.near[column]
                .iter()
                .filter(|(from, _)| *from != row.position && c > 0.0);
            // The term is no lower than its least, nor than a ceiling's level less its distance below that ceiling.
            let (mut taken, mut above) = (least * on, None);
            for (ceiling, factor) in near
                .map(|(_, ceiling)| (ceiling, c))
                .chain([(&of_column, 1.0)])
            {
                let takes =
                    c * self.values[column] - factor * ceiling.height(1.0 - on, self.values);
                if takes > taken && takes.is_finite() {
                    (taken, above) = (takes, Some((ceiling, factor)));
                }
            }
            let Some((ceiling, factor)) = above else {
                room.level -= least;
                continue;
            };
            room.level -= factor * ceiling.level;
            room.constant += factor * (ceiling.level + ceiling.constant);
            room.rise.push((column, -c));
            room.rise
                .extend(ceiling.rise.iter().map(|&(column, c)| (column, factor * c)));
        }
        room
    }
}

/// The lowest ceiling of an order whose level is 0 or an end of one of its tiers.
fn order_ceiling(tiers: &[SwitchedTier], on: f64, values: &[f64]) -> Ceiling {
    let rise = |level: f64| {
        (tiers.iter().filter(move |tier| tier.most > level))
            .flat_map(move |tier| [(tier.quantity, 1.0), (tier.switch, -level.min(tier.least))])
    };
    let height = |level: f64| {
        level * on
            + rise(level)
                .map(|(column, c)| c * values[column])
                .sum::<f64>()
    };
    let ends = tiers
        .iter()
        .flat_map(|tier| [tier.least, tier.most])
        .filter(|end| end.is_finite());
    let lowest = ends
        .chain([0.0])
        .map(|level| (height(level), level))
        .min_by(|a, b| a.0.total_cmp(&b.0));
    let level = lowest.map_or(0.0, |(_, level)| level);
    Ceiling {
        level,
        rise: rise(level).collect(),
        constant: 0.0,
    }
}
