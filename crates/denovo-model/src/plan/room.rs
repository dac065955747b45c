//! The room that a plan has left under its rules and its budget.

use std::collections::HashMap;

use crate::tolerance::BINDING;
use crate::{Activity, Decision, Measure, Plan, System};

impl System {
    /// For each measure that some rule holds down: how far the tightest lets it grow by itself.
    fn rule_rooms(&self, plan: &Plan) -> HashMap<Measure, f64> {
        let mut rooms = HashMap::new();
        for rule in &self.rules {
            let value = rule.left.tidy_at(plan);
            for &(measure, c) in &rule.left.terms {
                let room = rooms.entry(measure).or_insert(f64::INFINITY);
                *room = room.min((if c > 0.0 { rule.high } else { rule.low } - value) / c);
            }
        }
        rooms
    }

    /// The least that one more unit of a product costs at the prices `plan` pays; 0 for a continuous product. Those that
    /// their `max` or a rule holds down count only if all are held down.
    pub(super) fn cheapest_step(&self, plan: &Plan) -> f64 {
        let rooms = self.rule_rooms(plan);
        let can_grow = |t: usize, j: usize| {
            let step = f64::from(self.activity(Decision::Make(j)).is_whole).max(BINDING);
            let has_room = |measure: Measure| {
                let by_limits = self.range(measure, None).1 - measure.at(plan);
                rooms
                    .get(&measure)
                    .map_or(by_limits, |room| room.min(by_limits))
                    >= step * (1.0 - BINDING)
            };
            has_room(self.sold(t, j)) && (self.is_never_made(j) || has_room(Measure::Made(t, j)))
        };
        (self.cheapest_step_of(plan, can_grow))
            .or_else(|| self.cheapest_step_of(plan, |_, _| true))
            .unwrap_or(0.0)
    }

    fn cheapest_step_of(&self, plan: &Plan, counts: impl Fn(usize, usize) -> bool) -> Option<f64> {
        let mut cheapest: Option<f64> = None;
        for (t, ordered) in plan.decisions.ordered.iter().enumerate() {
            let price = |source: usize| self.price_list(t, source).tier_at(ordered[source]).price;
            let mut costs: Vec<f64> = (self.stores.iter())
                .map(|store| store.sources().map(price).reduce(f64::min).unwrap_or(0.0))
                .collect();
            for &j in (self.users_first.iter().rev()).filter(|&&j| !self.is_never_made(j)) {
                let inputs = self.activity(Decision::Make(j)).inputs();
                costs[j] = inputs
                    .filter(|flow| !flow.is_per_batch())
                    .map(|flow| -flow.amount * costs[flow.store])
                    .sum();
                let of_way = |way: &Activity| {
                    way.inputs()
                        .map(|flow| -flow.amount * costs[flow.store])
                        .sum()
                };
                let ways = self.cheapest_ways(j, of_way);
                costs[j] += ways.sum::<f64>();
            }
            let sold = (0..self.product_count)
                .filter(|&j| self.is_sold(t, j) && costs[j] > 0.0 && counts(t, j));
            let steps =
                sold.map(|j| f64::from(self.activity(Decision::Make(j)).is_whole) * costs[j]);
            cheapest = steps.chain(cheapest).reduce(f64::min);
        }
        cheapest
    }
}
