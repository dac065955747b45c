//! One period of one item as the dynamic program sees it: what is needed, what may be sold, and the ways to get it.

use denovo_model::tolerance::{INTEGRALITY, ROW_ERROR};
use denovo_model::{Decision, FlowKind, Kind, Measure};

use super::{Walk, switch_of};
use crate::search::plan::guide::supplies;
use crate::search::plan::lots::{Life, Sales, Stage};
use crate::search::plan::supply::Supply;

/// The share of its price by which a sale that the relaxation has is favoured. At the margin it would be a tie.
/// Once the switches are settled, it is always kept.
const BONUSES: [f64; 2] = [0.05, 2.0];
/// Once they are settled, making another amount than the guide loses this share of the inputs' worth.
const LOSS_OFF_THE_GUIDE: f64 = 0.2;

impl<'a> Walk<'a> {
    pub(super) fn stage(&self, t: usize, item: usize, lead: Option<usize>) -> Stage<'a> {
        let (system, keeping, stock) = (
            self.system,
            self.system.keeping(t, item),
            Measure::Stock(t, item),
        );
        let flows = &system.stores()[item].flows;
        let others = flows
            .iter()
            .filter(|flow| !flow.is_own() || flow.kind == FlowKind::Backlog);
        let others = system
            .caused(others, t)
            .map(|(measure, amount)| amount * self.amounts[measure]);
        let life = system.life(t, item).map(|life| {
            let window = system.timeline().up_to(t).rev().take(life);
            let yielded = window.flat_map(|t| system.caused(system.stores()[item].yields(), t));
            let yielded: f64 = yielded
                .map(|(measure, amount)| amount * self.amounts[measure])
                .sum();
            Life {
                periods: life,
                fresh_anyway: system.fresh_for_free(t, item, life) + yielded,
            }
        });
        let (least, most) = system.range(stock, None);
        // The relaxation has weighed a safety stock's penalty.
        let least = least.max(self.aim(stock).min(system.wanted_stock(t, item)).floor());
        let most = most
            .min(self.capacities.most(stock, self.amounts[stock]))
            .max(least);
        Stage {
            net: keeping.free - keeping.owed + others.sum::<f64>(),
            life,
            supplies: supplies(system, t, item)
                .map(|(placed, decision)| self.supply(placed, decision, lead))
                .collect(),
            sales: if item < system.product_count() {
                self.sales(t, item)
            } else {
                Sales::default()
            },
            stock: if keeping.storage.is_some() {
                (least, most)
            } else {
                (0.0, 0.0)
            },
            may_leave_over: keeping.may_leave_over || system.can(Kind::Discard.of(item)),
            gain_of_stock: self.prices.gains[stock],
            worth: self.prices.worth[t][item],
        }
    }

    /// The least and the most, by its own limits and any pin.
    pub(super) fn range(&self, measure: Measure) -> (f64, f64) {
        (self.system.pin(measure))
            .map_or_else(|| self.system.range(measure, None), |pin| (pin, pin))
    }

    fn sales(&self, t: usize, j: usize) -> Sales {
        let (sold, gains) = (Measure::Sold(t, j), &self.prices.gains);
        let is_whole = self.system.is_in_whole_units(sold);
        let (mut least, most) = self.range(sold);
        if self.system.can(Kind::Owe.of(j)) {
            let before = (self.system.timeline().before(t))
                .map(|before| self.amounts[Kind::Owe.at(before, j)]);
            least = least.max(
                self.amounts[Kind::Owe.at(t, j)] - before.unwrap_or(self.system.keeping(t, j).owed),
            );
        }
        let most = most.min(self.capacities.most(sold, self.amounts[sold]));
        let (least, most) = if is_whole {
            (least.ceil(), (most + ROW_ERROR).floor())
        } else {
            (least, most)
        };
        Sales {
            least,
            aim: self.caps[sold].min(most).max(least),
            most: most.max(least),
            is_whole,
            gain: gains[sold],
            bonus: BONUSES[usize::from(self.prices.are_settled)]
                * gains[sold]
                    .abs()
                    .max(gains[Measure::Made(t, j)].abs())
                    .max(self.prices.worth[t][j]),
        }
    }

    fn supply(&self, t: usize, decision: Decision, lead: Option<usize>) -> Supply<'a> {
        let (system, gains, measure) = (self.system, &self.prices.gains, decision.at(t));
        let (activity, terms, now) = (
            system.activity(decision),
            system.terms(t, decision),
            self.amounts[measure],
        );
        let switch = switch_of(system, t, decision);
        let others = switch.map_or(0.0, |switch| self.orders[switch] - f64::from(now > 0.0));
        let (least, most) = self.range(measure);
        let step = lot_step(terms.multiple, activity.is_whole);
        let mut supply = Supply {
            terms,
            step,
            least,
            most: most.min(self.caps[measure]),
            hint: self.aim(measure),
            loss_per_unit_off: 0.0,
            gain_per_unit: self.prices.gain_per_unit(system, t, decision),
            // Orders share a supplier's charge, which draws them together.
            gain_if_any: switch.map_or(0.0, |switch| gains[switch] / (1.0 + others))
                + self.prices.worth_of_flows(system, t, decision, true),
            gain_of_cost: self.prices.gain_of_cost(t, decision),
            shares: self
                .capacities
                .shares(measure, switch.filter(|_| others == 0.0), now),
            lot: None,
        };
        if let Decision::Make(j) = decision {
            self.fit_to_routes(&mut supply, t, j);
        }
        if self.prices.are_settled {
            if switch.is_some_and(|switch| self.guide[switch] > 0.5) {
                supply.gain_if_any = 0.0;
            }
            if let Decision::Make(_) = decision {
                // At these prices any amount is a tie, and the guide's is what the inputs are bought for.
                let inputs = (activity.side_flows().filter(|flow| !flow.is_per_batch()))
                    .map(|flow| (flow.amount * self.prices.worth[t][flow.store]).abs());
                supply.loss_per_unit_off = LOSS_OFF_THE_GUIDE * inputs.sum::<f64>();
            }
        }
        if system.keeping(t, activity.store).is_process {
            // Nothing calls for it but what it yields.
            supply.least = least.max(supply.hint.min(supply.most));
        }
        if system.is_shared(measure) {
            self.hold_committed(&mut supply, t, decision, lead);
        }
        supply.round_least();
        supply
    }

    fn hold_committed(
        &self,
        supply: &mut Supply,
        t: usize,
        decision: Decision,
        lead: Option<usize>,
    ) {
        let (system, timeline) = (self.system, self.system.timeline());
        if let Some(lead) = lead {
            let amount =
                self.amounts[decision.at(timeline.path(lead).start + timeline.in_calendar(t))];
            return (supply.least, supply.most) = (amount, amount);
        }
        let most = system
            .sharing(t, decision)
            .map(|t| self.caps[decision.at(t)]);
        supply.most = most.fold(system.allowed(decision.at(t)).1, f64::min);
        // The relaxation has weighed all futures in its amount, which no one future's plan would.
        if self.prices.are_settled {
            let hedged = self.guide[decision.at(t)];
            let amount = match decision {
                Decision::Order(_) if hedged > 0.0 => {
                    supply.up_from_solved(hedged).min(supply.down(supply.most))
                }
                _ => supply.down((hedged + INTEGRALITY * supply.step).min(supply.most)),
            };
            (supply.least, supply.most) = (amount.max(supply.least), amount.max(supply.least));
        }
    }
}

/// The step between the amounts that are allowed, or 0.
fn lot_step(multiple: Option<f64>, is_whole: bool) -> f64 {
    let Some(multiple) = multiple.filter(|_| is_whole) else {
        return multiple.unwrap_or(f64::from(is_whole));
    };
    let mut amounts = (1..=1000).map(|count| f64::from(count) * multiple);
    (amounts.find(|amount| (amount - amount.round()).abs() < ROW_ERROR))
        .map_or(multiple, f64::round)
}
