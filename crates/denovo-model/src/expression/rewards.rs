//! Which measures a model would like larger, and whether a program can follow it there exactly.
//!
//! A program may switch a charge on, or pay a dearer tier, without need. That is harmless until it is rewarded.

use std::collections::HashSet;

use super::{Linear, Measure};
use crate::Model;

/// The measures that rules and objectives name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Directions {
    pub(crate) named: HashSet<Measure>,
    /// A larger value helps some rule or objective.
    pub(crate) rewarded: HashSet<Measure>,
}

impl Directions {
    pub(crate) fn add(&mut self, linear: &Linear, has_floor: bool, has_cap: bool) {
        self.named
            .extend(linear.terms.iter().map(|&(measure, _)| measure));
        self.rewarded.extend(linear.rewarded(has_floor, has_cap));
    }
}

impl Linear {
    /// The measures whose growth helps it reach a floor, or stay under a cap.
    pub(crate) fn rewarded(&self, has_floor: bool, has_cap: bool) -> impl Iterator<Item = Measure> {
        let helps = move |&&(_, c): &&(Measure, f64)| if c > 0.0 { has_floor } else { has_cap };
        self.terms.iter().filter(helps).map(|&(measure, _)| measure)
    }
}

impl Model {
    /// Whether a rule or an objective names `measure`.
    #[doc(hidden)]
    pub fn is_named(&self, measure: Measure) -> bool {
        self.directions.named.contains(&measure)
    }

    /// Whether a larger `measure` can help a rule or an objective, by itself or as a part of the bill.
    #[doc(hidden)]
    pub fn is_rewarded(&self, measure: Measure) -> bool {
        let rewarded = &self.directions.rewarded;
        let billed_in = match measure {
            Measure::Cost(t, _)
            | Measure::Stock(t, _)
            | Measure::AnyMade(t, _)
            | Measure::AnyOrdered(t, _) => t,
            _ => return rewarded.contains(&measure),
        };
        rewarded.contains(&measure) || rewarded.contains(&Measure::Spend(billed_in))
    }

    /// Why `measure` may not be rewarded, if so.
    pub(crate) fn reward_fault(&self, measure: Measure) -> Option<String> {
        match measure {
            Measure::AnyMade(t, j) => (self.smallest_batch(t, j) == 0.0).then(|| {
                let id = &self.products()[j].id;
                format!("it rewards `any({id})`, which a speck would earn; give `{id}` a `batch.min`, or whole units")
            }),
            Measure::AnyOrdered(t, supplier) => {
                let mut sources = self.network.sources_from[supplier].iter();
                let &loose = sources.find(|&&source| self.periods[t].lists[source].smallest_order() == 0.0)?;
                let (id, offer) = (&self.suppliers()[supplier].id, self.source_name(loose));
                Some(format!(
                    "it rewards `any({id})`, which a speck of an order would earn; give `{offer}` a `min_order` or a `pack`"
                ))
            }
            Measure::Cost(t, source) => (!self.has_exact_cost(t, source)).then(|| {
                let name = self.source_name(source);
                format!(
                    "it rewards a larger `cost` of `{name}`, which can be modelled only at a flat price; \
                     state it with `bought(...)` instead"
                )
            }),
            Measure::Spend(t) => {
                let is_inexact = self.bill(t).terms.iter().any(|&(part, _)| self.reward_fault(part).is_some());
                is_inexact.then(|| {
                    "it rewards a larger bill, which can be modelled only when every price is flat; \
                     state it with `used(...)`, `units` or `revenue` instead"
                        .into()
                })
            }
            Measure::Made(..) | Measure::Sold(..) | Measure::Ordered(..) | Measure::Stock(..) => None,
        }
    }

    fn has_exact_cost(&self, t: usize, source: usize) -> bool {
        let list = &self.periods[t].lists[source];
        if self.follows_use[source] {
            return self.costs_price_times_use(t, source);
        }
        list.breaks.is_empty()
            && (list.order_cost.unwrap_or(0.0) == 0.0 || list.smallest_order() > 0.0)
    }
}
