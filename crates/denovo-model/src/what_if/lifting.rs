//! Models with some of their limits lifted.

use super::WhatIf;
use crate::{Decision, Kind, Limit, LimitKind, Model, System};

impl WhatIf<'_> {
    /// This model with the given limits lifted. Positions do not change.
    pub fn without(&self, limits: impl IntoIterator<Item = Limit>) -> Model {
        let mut model = self.0.clone();
        for limit in limits {
            model.system.lift(limit);
            match limit.parts() {
                None => model.spec.budget = None,
                Some((LimitKind::Whole, j, _)) => model.spec.products[j].integer = false,
                Some(_) => {}
            }
        }
        model.system.list_flows_by_store();
        model.system.classify();
        model
    }
}

impl System {
    fn lift(&mut self, limit: Limit) {
        let number = self.number_of(limit);
        if let Some(number) = number.and_then(|found| self.bound_mut(found.measure, found.bound)) {
            *number = None;
        }
        match limit.parts() {
            None => self.usual_budget = None,
            Some((LimitKind::Rule, constraint, t)) => {
                let position = self.rule_position(constraint, t);
                let rule = &mut self.rules[position];
                (rule.low, rule.high) = (f64::NEG_INFINITY, f64::INFINITY);
            }
            Some((LimitKind::Whole, j, _)) => {
                let ways = self.alternatives(j).flatten().map(|way| way.decision);
                let whole = ways.chain([Decision::Make(j), Decision::Sell(j)]);
                for position in Vec::from_iter(whole.map(|decision| self.position(decision))) {
                    self.activities[position].is_whole = false;
                }
            }
            Some((LimitKind::LeadTime, source, _)) => self.hasten(Decision::Order(source)),
            Some((LimitKind::BatchLeadTime, j, _)) => self.hasten(Decision::Make(j)),
            Some((LimitKind::Capacity, resource, t)) => {
                self.timeline.periods[t].capacities[resource].extra = None
            }
            Some((LimitKind::Life, item, t)) => {
                if let Some(storage) = &mut self.timeline.keeping_mut(t, item).storage {
                    storage.life = None;
                }
            }
            Some((LimitKind::Allocation, at, t)) => {
                let terms = self.terms_mut(t, Kind::Allocate.of(at));
                (terms.min, terms.max) = (Some(0.0), Some(0.0));
            }
            Some((LimitKind::Kept, position, t)) => {
                if let Some(kept) = &mut self.kept {
                    *kept.at_mut(t, self.activities[position].decision) = None;
                }
            }
            Some((LimitKind::LeftOver, item, t)) => {
                let keeping = self.timeline.keeping_mut(t, item);
                keeping.may_leave_over = keeping.storage.is_none();
            }
            Some(_) => {}
        }
    }

    fn hasten(&mut self, decision: Decision) {
        let position = self.position(decision);
        (self.activities[position].flows.iter_mut()).for_each(|flow| flow.lag = 0);
    }
}
