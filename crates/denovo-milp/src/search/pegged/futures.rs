//! Takes a program apart into its futures, and what they share.

use denovo_model::{Measure, System};

use crate::program::{Column, Link, Program, Role, Row};
use crate::search::improve::{Part, place_of};

/// The positions of some columns, rows and links of a program.
#[derive(Clone, Default)]
struct Share {
    columns: Vec<usize>,
    rows: Vec<usize>,
    links: Vec<usize>,
}

/// A program of one future is all in that one. Otherwise the query's own columns, and the rows that tie futures
/// together, are in none.
pub(super) struct Futures<'a> {
    pub(super) program: &'a Program,
    shared: Share,
    own: Vec<Share>,
}

impl<'a> Futures<'a> {
    pub(super) fn new(system: &System, program: &'a Program) -> Self {
        let future_of = |column: &Column| match (column.role.measure(), place_of(column.role)) {
            _ if column.role.is_of_query() => None,
            (Some(measure), _) if system.is_shared(measure) => None,
            (_, Some((_, t))) => Some(system.timeline().future_of(t)),
            (measure, None) => {
                measure.map(|measure| system.timeline().future_of(measure.parts().1))
            }
        };
        let mut owners = Vec::from_iter(program.columns.iter().map(future_of));
        let mut present = Vec::from_iter(owners.iter().flatten().copied());
        present.sort_unstable();
        present.dedup();
        for owner in &mut owners {
            *owner = if present.len() > 1 {
                owner.map(|own| present.partition_point(|&other| other < own))
            } else {
                Some(0)
            };
        }
        let mut futures = Self {
            program,
            shared: Share::default(),
            own: vec![Share::default(); present.len().max(1)],
        };
        let is_of_query =
            |column: usize| owners[column].is_none() && program.columns[column].role.is_of_query();
        for column in (0..owners.len()).filter(|&column| !is_of_query(column)) {
            futures.share(owners[column]).columns.push(column);
        }
        for (position, row) in program.rows.iter().enumerate() {
            let mut own = row.terms.iter().filter_map(|term| owners[term.0]);
            let first = own.next();
            if own.all(|other| Some(other) == first)
                && !row.terms.iter().any(|term| is_of_query(term.0))
            {
                futures.share(first).rows.push(position);
            }
        }
        for (position, link) in program.links.iter().enumerate() {
            futures
                .share(owners[link.quantity].or(owners[link.switch]))
                .links
                .push(position);
        }
        futures
    }

    fn share(&mut self, future: Option<usize>) -> &mut Share {
        future.map_or(&mut self.shared, |future| &mut self.own[future])
    }

    pub(super) fn count(&self) -> usize {
        self.own.len()
    }

    pub(super) fn shared(&self) -> &[usize] {
        &self.shared.columns
    }

    /// By row: whether it is in no future.
    pub(super) fn ties(&self) -> Vec<bool> {
        let mut ties = vec![true; self.program.rows.len()];
        let shares = self.own.iter().chain([&self.shared]);
        shares
            .flat_map(|share| &share.rows)
            .for_each(|&row| ties[row] = false);
        ties
    }

    /// The program of some futures, each with a factor on its `gains`. What they share stays at its `held` value, or
    /// else is a part of it.
    pub(super) fn part(
        &self,
        futures: &[(usize, f64)],
        gains: &[f64],
        held: Option<&[f64]>,
    ) -> Part {
        /// The largest gain, at which HiGHS still sees the small ones.
        const LARGEST: f64 = 1e6;
        let own = futures
            .iter()
            .map(|&(future, factor)| (&self.own[future], factor));
        let shares = Vec::from_iter(
            held.is_none()
                .then_some((&self.shared, 1.0))
                .into_iter()
                .chain(own),
        );
        let weighed = shares.iter().flat_map(|&(share, factor)| {
            share
                .columns
                .iter()
                .map(move |&column| (column, factor * gains[column]))
        });
        let mut columns = Vec::from_iter(weighed);
        columns.sort_unstable_by_key(|column| column.0);
        let (positions, gains): (Vec<_>, Vec<_>) = columns.into_iter().unzip();
        let mut rows = Vec::from_iter(shares.iter().flat_map(|(share, _)| &share.rows).copied());
        rows.sort_unstable();
        let inner = |column: usize| positions.binary_search(&column).ok();
        let row = |&position: &usize| {
            let row = &self.program.rows[position];
            let outer = row.terms.iter().filter(|term| inner(term.0).is_none());
            Row {
                terms: row
                    .terms
                    .iter()
                    .filter_map(|&(column, c)| Some((inner(column)?, c)))
                    .collect(),
                bound: row.bound
                    - outer
                        .map(|&(column, c)| held.map_or(0.0, |held| c * held[column]))
                        .sum::<f64>(),
                ..*row
            }
        };
        let link = |&position: &usize| {
            let link = self.program.links[position];
            Some(Link {
                quantity: inner(link.quantity)?,
                switch: inner(link.switch)?,
                row: link.row.and_then(|row| rows.binary_search(&row).ok()),
                ..link
            })
        };
        let scale = LARGEST
            / gains
                .iter()
                .fold(f64::MIN_POSITIVE.sqrt(), |largest, gain| {
                    gain.abs().max(largest)
                });
        let program = Program {
            columns: positions
                .iter()
                .map(|&column| self.program.columns[column])
                .collect(),
            rows: rows.iter().map(row).collect(),
            links: shares
                .iter()
                .flat_map(|(share, _)| &share.links)
                .filter_map(link)
                .collect(),
            objective: gains.iter().map(|gain| scale * gain).enumerate().collect(),
            objective_scale: scale,
            ..Program::default()
        };
        Part { program, positions }
    }

    /// By future: how much it counts in `gains`.
    pub(super) fn weights(&self, gains: &[f64]) -> Vec<f64> {
        let weight = |share: &Share| {
            share
                .columns
                .iter()
                .map(|&column| gains[column].abs())
                .sum()
        };
        self.own.iter().map(weight).collect()
    }

    /// At most `count` futures that stand for all, from the least demand to the most, each with a factor on its gains.
    pub(super) fn typical(&self, count: usize, gains: &[f64]) -> Vec<(usize, f64)> {
        let demand = |future: usize| -> f64 {
            let columns = self.own[future]
                .columns
                .iter()
                .map(|&column| self.program.columns[column]);
            let sales = columns.filter(|column| {
                matches!(column.role, Role::Measure(Measure::Sold(..))) && column.high.is_finite()
            });
            sales.map(|column| column.high * column.unit).sum()
        };
        let mut ranked = Vec::from_iter(
            self.weights(gains)
                .into_iter()
                .enumerate()
                .map(|(future, weight)| (demand(future), future, weight)),
        );
        ranked.sort_by(|one, other| one.0.total_cmp(&other.0));
        let each = ranked.iter().map(|future| future.2).sum::<f64>() / count as f64;
        let (mut before, mut typical) = (0.0, Vec::new());
        for (_, future, weight) in ranked {
            let picks = ((before + weight) / each).round() - (before / each).round();
            typical.extend((picks > 0.0).then_some((future, picks * each / weight)));
            before += weight;
        }
        typical
    }
}
