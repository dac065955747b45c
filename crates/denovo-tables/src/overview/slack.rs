//! What the rules and shelf lives leave of a plan's room, by the measures that they hold.

use std::collections::HashMap;

use denovo_model::tolerance::SAME_QUANTITY;
use denovo_model::{LimitKind, Linear, Measure, Plan, System};

use super::obstacle::Obstacle;

/// One side of a rule, or one shelf life in one period.
pub(super) struct Row {
    pub(super) obstacle: Obstacle,
    slack: f64,
    /// All its terms have one sign, so that more of something else makes no room.
    pub(super) is_firm: bool,
}

#[derive(Default)]
pub(super) struct Slack {
    rows: Vec<Row>,
    /// The positions of the rows that hold a measure, and how much of their slack a unit of it takes.
    holders: HashMap<Measure, Vec<(usize, f64)>>,
}

impl Slack {
    pub(super) fn new(system: &System, plan: &Plan) -> Self {
        let mut all = Self::default();
        for rule in system.rules() {
            (rule.excesses())
                .for_each(|excess| all.add(Obstacle::Rule(rule.constraint), &excess, plan));
        }
        for condition in system.conditions() {
            if let Some((LimitKind::Life, item, _)) = condition.limit.parts() {
                all.add(Obstacle::Life(item), &condition.excess(), plan);
            }
        }
        all
    }

    fn add(&mut self, obstacle: Obstacle, excess: &Linear, plan: &Plan) {
        for &(measure, c) in &excess.terms {
            let holders = self.holders.entry(measure).or_default();
            holders.push((self.rows.len(), c));
        }
        self.rows.push(Row {
            obstacle,
            slack: (-excess.at(plan)).max(0.0) + SAME_QUANTITY * excess.size_at(plan),
            is_firm: excess.terms.iter().all(|term| term.1 > 0.0),
        });
    }

    /// How far `measure` alone can rise, or with a `direction` of -1 fall, under the rows that count.
    pub(super) fn room(
        &self,
        measure: Measure,
        direction: f64,
        counts: impl Fn(&Row) -> bool,
    ) -> f64 {
        let holders = self.holders.get(&measure).into_iter().flatten();
        holders
            .filter(|&&(row, c)| c * direction > 0.0 && counts(&self.rows[row]))
            .map(|&(row, c)| self.rows[row].slack / c.abs())
            .fold(f64::INFINITY, f64::min)
    }

    /// The rows that these changes break.
    pub(super) fn broken_by(&self, changes: &Linear) -> impl Iterator<Item = Obstacle> {
        let mut taken = Vec::new();
        for (measure, change) in &changes.terms {
            let holders = self.holders.get(measure).into_iter().flatten();
            taken.extend(holders.map(|&(row, c)| (row, c * change)));
        }
        taken.sort_by_key(|&(row, _)| row);
        let broken = taken.chunk_by(|a, b| a.0 == b.0).filter_map(|terms| {
            let row = &self.rows[terms[0].0];
            let sum = terms
                .iter()
                .map(|(_, part)| part - SAME_QUANTITY * part.abs());
            (sum.sum::<f64>() > row.slack).then_some(row.obstacle)
        });
        Vec::from_iter(broken).into_iter()
    }
}
