//! A checked model with its expressions resolved.

use crate::expression::{Directions, Linear, Measure};
use crate::system::network::Network;
use crate::system::period::Period;
use crate::system::units::UnitSizes;
use crate::{
    Constraint, Given, Invalid, Material, Plan, PriceList, Product, Source, Spec, Supplier,
    did_you_mean, format,
};

/// A valid model.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) spec: Spec,
    pub(crate) network: Network,
    /// At least one.
    pub(crate) periods: Vec<Period>,
    /// By constraint, and then by period.
    pub(crate) rules: Vec<Rule>,
    pub(crate) objectives: Vec<Objective>,
    pub(crate) directions: Directions,
    /// By source: its order is no decision, but the cheapest that covers the period's use.
    pub(crate) follows_use: Vec<bool>,
    pub(crate) units: UnitSizes,
    pub(crate) pins: Option<Given>,
    pub(crate) is_whole: bool,
}

/// A constraint in one period or over the horizon, as `low <= left <= high`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// The position of its constraint in the spec.
    pub constraint: usize,
    /// `None` for a rule over the horizon.
    pub period: Option<usize>,
    /// The side that depends on the plan. It has no constant term.
    pub left: Linear,
    /// The lower bound, or minus infinity.
    pub low: f64,
    /// The upper bound, or infinity.
    pub high: f64,
}

/// An objective, turned so that more is better.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Objective {
    /// Its name in results.
    pub id: String,
    /// 1 if it is maximised, -1 if it is minimised.
    pub sign: f64,
    /// Its value times `sign`.
    #[doc(hidden)]
    pub gain: Linear,
    /// What its values are counted in, if that is known.
    pub unit: Option<String>,
    /// Whether its values are sums of money.
    pub is_money: bool,
}

impl Objective {
    /// One of its values as people read it, without the unit.
    pub fn format(&self, value: f64) -> String {
        if self.is_money {
            format::money(value)
        } else {
            format::number(value)
        }
    }
}

impl Model {
    /// The model as written, with the default objective filled in.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// What can be made.
    pub fn products(&self) -> &[Product] {
        &self.spec.products
    }

    /// What can be bought.
    pub fn materials(&self) -> &[Material] {
        &self.spec.materials
    }

    /// Those listed, and then those that only an offer names.
    pub fn suppliers(&self) -> &[Supplier] {
        &self.network.suppliers
    }

    /// Every way to buy an item: the materials' own prices, and then the offers.
    pub fn sources(&self) -> &[Source] {
        &self.network.sources
    }

    /// How many periods there are: at least one.
    pub fn period_count(&self) -> usize {
        self.periods.len()
    }

    /// The name of a period. A model without `periods` has none.
    pub fn period_name(&self, period: usize) -> Option<&str> {
        self.spec.periods.get(period).map(String::as_str)
    }

    /// How many products and materials there are. Items are numbered in that order.
    #[doc(hidden)]
    pub fn item_count(&self) -> usize {
        self.network.users.len()
    }

    /// An item's id.
    #[doc(hidden)]
    pub fn item_id(&self, item: usize) -> &str {
        match item.checked_sub(self.products().len()) {
            Some(i) => &self.materials()[i].id,
            None => &self.products()[item].id,
        }
    }

    /// An item's name, or else its id.
    #[doc(hidden)]
    pub fn item_label(&self, item: usize) -> &str {
        match item.checked_sub(self.products().len()) {
            Some(i) => self.materials()[i].label(),
            None => self.products()[item].label(),
        }
    }

    /// An offer's id, or for a material's own price, the material's.
    #[doc(hidden)]
    pub fn source_name(&self, source: usize) -> &str {
        let source = &self.sources()[source];
        source
            .id
            .as_deref()
            .unwrap_or_else(|| self.item_id(source.item))
    }

    /// The source that is a material's own price.
    #[doc(hidden)]
    pub fn own_source(&self, material: usize) -> Option<usize> {
        let first = self.network.sources_of[self.products().len() + material].first();
        first
            .copied()
            .filter(|&source| self.sources()[source].id.is_none())
    }

    /// The terms of a source in a period.
    #[doc(hidden)]
    pub fn price_list(&self, period: usize, source: usize) -> &PriceList {
        &self.periods[period].lists[source]
    }

    /// The numbers as they stand in a period.
    #[doc(hidden)]
    pub fn period(&self, period: usize) -> &Period {
        &self.periods[period]
    }

    /// Recipes, yields and sources by position.
    #[doc(hidden)]
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Whether no decision is continuous.
    #[doc(hidden)]
    pub fn is_whole(&self) -> bool {
        self.is_whole
    }

    /// Whether a source's order is no decision, but the cheapest that covers the period's use.
    #[doc(hidden)]
    pub fn follows_use(&self, source: usize) -> bool {
        self.follows_use[source]
    }

    /// Whether the quantities made decide a plan, so that [`Model::price`] gives all of it.
    pub fn is_plain(&self) -> bool {
        let mut decided = self
            .follows_use
            .iter()
            .chain(&self.network.sells_what_it_makes);
        self.periods.len() == 1 && decided.all(|&is_decided| is_decided)
    }

    /// The bill of all periods.
    #[doc(hidden)]
    pub fn spend(&self) -> Linear {
        Linear::of((0..self.period_count()).map(|t| (Measure::Spend(t), 1.0)))
    }

    /// A value that `linear` is never below, by each measure's own limits and the budget.
    #[doc(hidden)]
    pub fn lowest(&self, linear: &Linear, budget: Option<f64>) -> f64 {
        let worst = |&(measure, c): &(Measure, f64)| {
            let (low, high) = measure.range(self, budget);
            c * if c > 0.0 { low } else { high }
        };
        linear.constant + linear.terms.iter().map(worst).sum::<f64>()
    }

    /// The constraints, each once per period or once for the horizon.
    #[doc(hidden)]
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// At least one objective.
    pub fn objectives(&self) -> &[Objective] {
        &self.objectives
    }

    /// The position of the objective called `id`.
    pub fn objective_index(&self, id: &str) -> Result<usize, Invalid> {
        let ids = || {
            self.objectives
                .iter()
                .map(|objective| objective.id.as_str())
        };
        ids().position(|known| known == id).ok_or_else(|| {
            let all = ids().collect::<Vec<_>>().join(", ");
            Invalid::because(format!(
                "there is no objective `{id}` among {all}{}",
                did_you_mean(id, ids())
            ))
        })
    }

    /// This model with only the named objectives, in file order.
    pub fn with_objectives(&self, ids: &[String]) -> Result<Self, Invalid> {
        for id in ids {
            self.objective_index(id)?;
        }
        let mut spec = self.spec.clone();
        spec.objectives
            .retain(|goal| ids.is_empty() || ids.contains(&goal.id));
        Self::new(spec)
    }

    /// This model with one more rule.
    pub fn requiring(&self, rule: &str) -> Result<Self, Invalid> {
        let mut spec = self.spec.clone();
        let is_free = |id: &String| {
            spec.constraints
                .iter()
                .all(|constraint| constraint.id != *id)
        };
        let id = (1..)
            .map(|count| format!("required_{count}"))
            .find(is_free)
            .unwrap_or_default();
        spec.constraints.push(Constraint {
            id,
            rule: rule.into(),
            over: None,
        });
        Self::new(spec)
    }

    /// A plan's objective values, each turned so that more is better.
    #[doc(hidden)]
    pub fn gains(&self, plan: &Plan) -> Vec<f64> {
        self.objectives
            .iter()
            .zip(&plan.values)
            .map(|(objective, value)| objective.sign * value)
            .collect()
    }
}
