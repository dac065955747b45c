//! The selling and buying prices of a model, and what a change of each does to a plan.

use super::WhatIf;
use crate::expression::revenue_factor;
use crate::{Decision, Linear, Measure, Model};

/// One price in one period. Raising it by 1 adds a slope times `quantity` to the gain, the bill and some rules.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Price {
    /// `product`, `material` or `offer`.
    pub kind: &'static str,
    /// Whose price it is.
    pub id: String,
    /// The position of the period.
    pub period: usize,
    /// The position of the product, or for a buying price, of the item.
    pub item: usize,
    /// The source of a buying price.
    pub source: Option<usize>,
    /// The price. Break prices move with it, by the same amount.
    pub value: f64,
    /// How far it can fall before it, or a break's price, is 0.
    pub greatest_fall: f64,
    /// What is sold or ordered at it.
    pub quantity: Linear,
    /// The slope of the objective's gain.
    pub gain_slope: f64,
    /// The position of each rule that it enters, with the slope of its left side.
    pub rule_slopes: Vec<(usize, f64)>,
}

impl WhatIf<'_> {
    /// Every selling price and then every buying price, with its effect on objective `k`. A model with futures has
    /// none, since it has no one price for anything.
    pub fn prices(&self, k: usize) -> Vec<Price> {
        if self.0.system.has_futures() {
            return Vec::new();
        }
        let (objective, goal) = (&self.0.objectives()[k], &self.0.spec.objectives[k]);
        let factor = |text: &str| revenue_factor(text, &self.0.names.ids.products);
        let text = goal.maximize.as_ref().or(goal.minimize.as_ref());
        let revenue_in_gain = objective.sign * text.map_or(0.0, |text| factor(text));
        let constraints = self.0.spec.constraints.iter();
        let revenue_in_rule: Vec<f64> = constraints.map(|c| factor(&c.rule)).collect();
        let has_money = |&(r, rule): &(usize, &crate::Rule)| {
            let is_cost =
                |term: &(Measure, f64)| matches!(term.0, Measure::Cost(..) | Measure::Spend(_));
            revenue_in_rule[self.0.system.rules[r].constraint] != 0.0
                || rule.left.terms.iter().any(is_cost)
        };
        let money_rules: Vec<_> = self
            .0
            .system
            .rules
            .iter()
            .enumerate()
            .filter(has_money)
            .collect();
        let rule_slopes = |t: usize, slope: &dyn Fn(&crate::Rule) -> f64| {
            let in_period = money_rules
                .iter()
                .filter(|(_, rule)| rule.period.is_none_or(|period| period == t));
            let slopes = in_period.map(|&(r, rule)| (r, slope(rule)));
            slopes.filter(|&(_, slope)| slope != 0.0).collect()
        };
        let cells =
            |count: usize| (0..count).flat_map(|i| (0..self.0.period_count()).map(move |t| (i, t)));

        let selling = cells(self.0.products().len()).filter_map(|(j, t)| {
            let terms = self.0.system.terms(t, Decision::Sell(j));
            let value = terms.has_price.then_some(terms.price)?;
            Some(Price {
                kind: "product",
                id: self.0.products()[j].id.clone(),
                period: t,
                item: j,
                source: None,
                value,
                greatest_fall: value.max(0.0),
                quantity: Linear::of([(self.0.system.sold(t, j), 1.0)]),
                gain_slope: revenue_in_gain,
                rule_slopes: rule_slopes(t, &|rule| revenue_in_rule[rule.constraint]),
            })
        });
        let priced = cells(self.0.sources().len())
            .filter(|&(source, t)| self.0.system.price_list(t, source).has_price);
        let buying = priced.map(|(source, t)| {
            let (list, (kind, id)) = (
                self.0.system.price_list(t, source),
                self.0.source_subject(source),
            );
            let slope = |linear: &Linear| {
                linear.coefficient(Measure::Cost(t, source)) + linear.coefficient(Measure::Spend(t))
            };
            Price {
                kind,
                id: id.into(),
                period: t,
                item: self.0.sources()[source].item,
                source: Some(source),
                value: list.price,
                greatest_fall: list.lowest_price(),
                quantity: self.0.system.order_size(t, source),
                gain_slope: slope(&objective.gain),
                rule_slopes: rule_slopes(t, &|rule| slope(&rule.left)),
            }
        });
        selling.chain(buying).collect()
    }

    /// This model with `change` added to a source's price and to its break prices, in one period.
    pub fn with_buying_price_moved(&self, t: usize, source: usize, change: f64) -> Model {
        let mut model = self.0.clone();
        let list = model.system.terms_mut(t, Decision::Order(source));
        let breaks = list.breaks.iter_mut().map(|step| &mut step.price);
        for price in breaks.chain([&mut list.price]) {
            *price = crate::format::tidy(*price + change, *price + change.abs()).max(0.0);
        }
        model.system.bill_increments[t] = Default::default();
        model
    }
}

impl Model {
    /// The kind and the id under which a source's numbers are written.
    pub(crate) fn source_subject(&self, source: usize) -> (&'static str, &str) {
        let is_offer = self.sources()[source].id.is_some();
        (
            if is_offer { "offer" } else { "material" },
            self.source_name(source),
        )
    }
}
