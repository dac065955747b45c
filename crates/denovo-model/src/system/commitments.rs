//! The decisions that are one and the same in all futures.

use std::collections::HashMap;

use super::{Activity, Decision, System};
use crate::changes::matching;
use crate::expression::Measure;
use crate::spec::Names;
use crate::{Commit, Kind, Selection, Spec};

impl System {
    /// Marks what `commit` names. Names that do not resolve are left out.
    pub(super) fn commit(&mut self, commit: &Commit, spec: &Spec, names: &Names) {
        let (ids, products) = (&names.ids, self.product_count);
        let chosen = |selection: &Selection, table: &HashMap<String, usize>| {
            let mut is_chosen = vec![*selection == Selection::All(true); table.len()];
            if let Selection::Named(patterns) = selection {
                for pattern in patterns {
                    let exact = table.get(pattern).map(|&at| vec![at]);
                    (exact
                        .unwrap_or_else(|| matching(pattern, table))
                        .into_iter())
                    .for_each(|at| is_chosen[at] = true);
                }
            }
            is_chosen
        };
        let [made, bought, materials, suppliers, resources] = [
            (&commit.making, &ids.products),
            (&commit.orders, &ids.products),
            (&commit.orders, &ids.materials),
            (&commit.orders, &ids.suppliers),
            (&commit.resources, &ids.resources),
        ]
        .map(|(selection, table)| chosen(selection, table));
        let until = commit
            .until
            .as_deref()
            .and_then(|name| spec.period_position(Some(name)));
        for activity in &mut self.activities {
            let is_always = match activity.decision {
                Decision::Make(_) | Decision::Adjust(Kind::Route, _) => made[activity.store],
                Decision::Order(_) => {
                    let is_item = activity
                        .store
                        .checked_sub(products)
                        .map_or_else(|| bought[activity.store], |i| materials[i]);
                    is_item
                        || activity
                            .supplier
                            .is_some_and(|supplier| suppliers[supplier])
                }
                Decision::Adjust(kind, r) if kind.is_of_resources() => resources[r],
                _ => continue,
            };
            activity.committed_periods = if is_always {
                self.timeline.length
            } else {
                until.map_or(0, |t| t + 1)
            };
        }
    }

    /// Whether a decision in period `t` is the same in all futures.
    pub fn is_committed(&self, t: usize, decision: Decision) -> bool {
        self.timeline.in_calendar(t) < self.activity(decision).committed_periods
    }

    /// The activities that are committed in any period.
    pub fn committed(&self) -> impl Iterator<Item = &Activity> {
        self.activities
            .iter()
            .filter(|activity| activity.committed_periods > 0)
    }

    /// Whether any batch or order of an item is committed.
    pub fn has_committed_supply(&self, item: usize) -> bool {
        let mut supplies = self.stores[item]
            .flows
            .iter()
            .filter(|flow| flow.is_supply());
        supplies.any(|flow| self.is_committed(0, flow.cause))
    }

    /// The periods that share the decision of period `t`. That is only `t`, unless it is committed.
    pub fn sharing(
        &self,
        t: usize,
        decision: Decision,
    ) -> impl Iterator<Item = usize> + Clone + use<> {
        let is_shared = self.is_committed(t, decision);
        let all = self
            .timeline
            .in_each_future(t)
            .take(if is_shared { usize::MAX } else { 0 });
        all.chain((!is_shared).then_some(t))
    }

    /// Whether `measure` is the same in all futures, and so needs only the first one's column.
    pub fn is_shared(&self, measure: Measure) -> bool {
        self.has_futures()
            && match measure {
                Measure::AnyMade(t, j) => self.is_committed(t, Decision::Make(j)),
                Measure::AnyOrdered(t, supplier) => self.sources_from[supplier]
                    .iter()
                    .all(|&source| self.is_committed(t, Decision::Order(source))),
                _ => Decision::behind(measure)
                    .is_some_and(|(t, decision)| self.is_committed(t, decision)),
            }
    }

    /// The measure that stands for `measure`: that of the first future if it is shared, and otherwise itself.
    pub fn first_of(&self, measure: Measure) -> Measure {
        let t = self.timeline.in_calendar(measure.parts().1);
        match measure {
            _ if !self.is_shared(measure) => measure,
            Measure::AnyMade(_, j) => Measure::AnyMade(t, j),
            Measure::AnyOrdered(_, supplier) => Measure::AnyOrdered(t, supplier),
            _ => Decision::behind(measure).map_or(measure, |(_, decision)| decision.at(t)),
        }
    }

    /// The least and the most that `measure` may be, by its own limits and any pin, in all futures that share it.
    pub fn allowed(&self, measure: Measure) -> (f64, f64) {
        let in_one = |measure| {
            let ((low, high), pin) = (self.range(measure, None), self.pin(measure));
            pin.map_or((low, high), |pin| (low.max(pin), high.min(pin)))
        };
        let Some((t, decision)) = Decision::behind(measure) else {
            return in_one(measure);
        };
        let each = self.sharing(t, decision).map(|t| in_one(decision.at(t)));
        each.fold((f64::NEG_INFINITY, f64::INFINITY), |a, b| {
            (a.0.max(b.0), a.1.min(b.1))
        })
    }
}
