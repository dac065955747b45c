//! The selling and buying prices of a model, and what a change of each does to a plan.

use crate::expression::revenue_factor;
use crate::{Linear, Measure, Model};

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

fn coefficient(linear: &Linear, measure: Measure) -> f64 {
    let position = linear.terms.binary_search_by_key(&measure, |term| term.0);
    position.map_or(0.0, |position| linear.terms[position].1)
}

impl Model {
    /// Every selling price and then every buying price, with its effect on objective `k`.
    #[doc(hidden)]
    pub fn prices(&self, k: usize) -> Vec<Price> {
        let (objective, goal) = (&self.objectives[k], &self.spec.objectives[k]);
        let factor = |text: &str| revenue_factor(text, &self.network.ids.products);
        let text = goal.maximize.as_ref().or(goal.minimize.as_ref());
        let revenue_in_gain = objective.sign * text.map_or(0.0, |text| factor(text));
        let constraints = self.spec.constraints.iter();
        let revenue_in_rule: Vec<f64> = constraints.map(|c| factor(&c.rule)).collect();
        let has_money = |&(r, rule): &(usize, &crate::Rule)| {
            let is_cost =
                |term: &(Measure, f64)| matches!(term.0, Measure::Cost(..) | Measure::Spend(_));
            revenue_in_rule[self.rules[r].constraint] != 0.0 || rule.left.terms.iter().any(is_cost)
        };
        let money_rules: Vec<_> = self.rules.iter().enumerate().filter(has_money).collect();
        let rule_slopes = |t: usize, slope: &dyn Fn(&crate::Rule) -> f64| {
            let in_period = money_rules
                .iter()
                .filter(|(_, rule)| rule.period.is_none_or(|own| own == t));
            let slopes = in_period.map(|&(r, rule)| (r, slope(rule)));
            slopes.filter(|&(_, slope)| slope != 0.0).collect()
        };
        let cells =
            |count: usize| (0..count).flat_map(|i| (0..self.period_count()).map(move |t| (i, t)));

        let selling = cells(self.products().len()).filter_map(|(j, t)| {
            let value = self.periods[t].products[j].price?;
            Some(Price {
                kind: "product",
                id: self.products()[j].id.clone(),
                period: t,
                item: j,
                source: None,
                value,
                greatest_fall: value.max(0.0),
                quantity: Linear::of([(self.network.sold(t, j), 1.0)]),
                gain_slope: revenue_in_gain,
                rule_slopes: rule_slopes(t, &|rule| revenue_in_rule[rule.constraint]),
            })
        });
        let priced = cells(self.sources().len()).filter(|&(source, t)| self.has_price(t, source));
        let buying = priced.map(|(source, t)| {
            let (list, (kind, id)) = (self.price_list(t, source), self.source_subject(source));
            let slope = |linear: &Linear| {
                coefficient(linear, Measure::Cost(t, source))
                    + coefficient(linear, Measure::Spend(t))
            };
            Price {
                kind,
                id: id.into(),
                period: t,
                item: self.sources()[source].item,
                source: Some(source),
                value: list.price,
                greatest_fall: list.lowest_price(),
                quantity: self.order_size(t, source),
                gain_slope: slope(&objective.gain),
                rule_slopes: rule_slopes(t, &|rule| slope(&rule.left)),
            }
        });
        selling.chain(buying).collect()
    }

    /// This model with `change` added to a source's price and to its break prices, in one period.
    #[doc(hidden)]
    pub fn with_buying_price_moved(&self, t: usize, source: usize, change: f64) -> Self {
        let mut model = self.clone();
        let list = &mut model.periods[t].lists[source];
        let breaks = list.breaks.iter_mut().map(|step| &mut step.price);
        for price in breaks.chain([&mut list.price]) {
            *price = crate::format::tidy(*price + change, *price + change.abs()).max(0.0);
        }
        model.periods[t].bill_increments = Default::default();
        model
    }

    /// The kind and the id under which a source's numbers are written.
    pub(crate) fn source_subject(&self, source: usize) -> (&'static str, &str) {
        let is_offer = self.sources()[source].id.is_some();
        (
            if is_offer { "offer" } else { "material" },
            self.source_name(source),
        )
    }

    /// False where a material's price stands only in the calendar, and this period's cell is empty.
    pub(crate) fn has_price(&self, t: usize, source: usize) -> bool {
        let own = &self.sources()[source];
        if own.id.is_some() {
            return true;
        }
        let material = &self.materials()[own.item - self.products().len()];
        material.price.is_some()
            || self.spec.calendar.iter().any(|entry| {
                entry.material.as_ref() == Some(&material.id)
                    && entry.key.as_deref() == Some("price")
                    && entry.values[t].is_some()
            })
    }
}
