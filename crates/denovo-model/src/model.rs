//! A checked model with its expressions resolved.

use std::sync::Arc;

use crate::expression::Linear;
use crate::futures::Futures;
use crate::spec::Names;
use crate::system::System;
use crate::{
    Constraint, Decision, Invalid, Material, Over, Product, Resource, Source, Spec, Supplier,
    did_you_mean, format,
};

/// A valid model.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) spec: Spec,
    pub(crate) names: Names,
    pub(crate) system: System,
    pub(crate) futures: Option<Arc<Futures>>,
}

/// An objective, turned so that more is better.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Objective {
    /// Its name in results.
    pub id: String,
    pub(crate) name: Option<String>,
    /// 1 if it is maximised, -1 if it is minimised.
    pub sign: f64,
    /// Its value times `sign`.
    #[doc(hidden)]
    pub gain: Linear,
    /// What its values are counted in, if that is known.
    pub unit: Option<String>,
    /// Whether its values are sums of money.
    pub is_money: bool,
    /// The share of the chances whose worst futures it is the mean of. It is 1 without futures.
    pub tail: f64,
    /// The numbers of the model that `gain` held, and that are now part of its constant.
    pub(crate) data: Linear,
}

impl Objective {
    /// Its name, or else its id.
    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.id)
    }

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

    /// What is owned, and gives so much in each period.
    pub fn resources(&self) -> &[Resource] {
        &self.spec.resources
    }

    /// Those listed, and then those that only an offer names.
    pub fn suppliers(&self) -> &[Supplier] {
        &self.names.suppliers
    }

    /// Every way to buy an item: the materials' own prices, and then the offers.
    pub fn sources(&self) -> &[Source] {
        &self.names.sources
    }

    /// How many periods there are: at least one.
    pub fn period_count(&self) -> usize {
        self.system.timeline.length
    }

    /// The name of a period. A model without `periods` has none.
    pub fn period_name(&self, period: usize) -> Option<&str> {
        let period = self
            .system
            .periods()
            .contains(&period)
            .then(|| self.system.timeline.in_calendar(period))?;
        self.spec.periods.get(period).map(String::as_str)
    }

    /// How many products and materials there are. Items are numbered in that order.
    pub fn item_count(&self) -> usize {
        self.system.item_count()
    }

    /// An item's id.
    pub fn item_id(&self, item: usize) -> &str {
        match item.checked_sub(self.products().len()) {
            Some(i) => &self.materials()[i].id,
            None => &self.products()[item].id,
        }
    }

    /// The id of the item or the resource that a store holds.
    #[doc(hidden)]
    pub fn store_id(&self, store: usize) -> &str {
        match self.system.resource_in(store) {
            Some(resource) => &self.resources()[resource].id,
            None => self.item_id(store),
        }
    }

    /// The store of the item or the resource with this id.
    #[doc(hidden)]
    pub fn store_named(&self, id: &str) -> Option<usize> {
        self.names.ids.store(id)
    }

    /// The id of what a decision is about. That of an order is its source's name.
    pub(crate) fn subject_id(&self, decision: Decision) -> &str {
        match decision {
            Decision::Order(source) => self.source_name(source),
            _ => self.store_id(self.system.activity(decision).store),
        }
    }

    /// The name of the item or the resource that a store holds, or else its id.
    #[doc(hidden)]
    pub fn store_label(&self, store: usize) -> &str {
        match self.system.resource_in(store) {
            Some(resource) => self.resources()[resource].label(),
            None => self.item_label(store),
        }
    }

    /// An item's name, or else its id.
    pub fn item_label(&self, item: usize) -> &str {
        match item.checked_sub(self.products().len()) {
            Some(i) => self.materials()[i].label(),
            None => self.products()[item].label(),
        }
    }

    /// An offer's id, or for a material's own price, the material's.
    pub fn source_name(&self, source: usize) -> &str {
        let source = &self.sources()[source];
        source
            .id
            .as_deref()
            .unwrap_or_else(|| self.item_id(source.item))
    }

    /// `Oak from Miller & Sons`, or `Oak` for a material's own price. The offer's id is added where that is not enough.
    pub fn source_label(&self, source: usize) -> String {
        let way = &self.sources()[source];
        let item = self.item_label(way.item);
        let mut rivals = self.system.stores[way.item].sources();
        let has_twin =
            rivals.any(|other| other != source && self.sources()[other].supplier == way.supplier);
        match way.supplier.map(|at| self.suppliers()[at].label()) {
            Some(supplier) if has_twin => {
                format!("{item} from {supplier} ({})", self.source_name(source))
            }
            Some(supplier) => format!("{item} from {supplier}"),
            None => item.into(),
        }
    }

    /// What an item is counted in. Only a material says so.
    pub fn item_unit(&self, item: usize) -> Option<&str> {
        let material = self
            .materials()
            .get(item.checked_sub(self.products().len())?)?;
        material.unit.as_deref()
    }

    /// The model compiled for pricing and solving.
    #[doc(hidden)]
    pub fn system(&self) -> &System {
        &self.system
    }

    /// A sum of money with the model's currency.
    pub fn money(&self, amount: f64) -> String {
        let amount = format::money(amount);
        match &self.spec.currency {
            Some(currency) => format!("{amount} {currency}"),
            None => amount,
        }
    }

    /// At least one objective.
    pub fn objectives(&self) -> &[Objective] {
        &self.system.objectives
    }

    /// The position of the objective called `id`.
    pub fn objective_index(&self, id: &str) -> Result<usize, Invalid> {
        let ids = || {
            self.objectives()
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
        self.with_rule(
            "required",
            Constraint {
                rule: rule.into(),
                ..Constraint::default()
            },
        )
    }

    /// This model without the plans that are worse than `value` in the objective called `id`.
    pub fn at_worst(&self, id: &str, value: f64) -> Result<Self, Invalid> {
        let goal = &self.spec.objectives[self.objective_index(id)?];
        let rule = match (&goal.maximize, &goal.minimize) {
            (Some(gain), _) => format!("{gain} >= {value}"),
            (_, loss) => format!("{} <= {value}", loss.as_deref().unwrap_or_default()),
        };
        let (over, tail) = (Some(Over::Objective), goal.tail);
        self.with_rule(
            "at_worst",
            Constraint {
                rule,
                over,
                tail,
                ..Constraint::default()
            },
        )
    }

    fn with_rule(&self, name: &str, rule: Constraint) -> Result<Self, Invalid> {
        let mut spec = self.spec.clone();
        let is_free = |id: &String| {
            spec.constraints
                .iter()
                .all(|constraint| constraint.id != *id)
        };
        let id = (1..).map(|count| format!("{name}_{count}")).find(is_free);
        spec.constraints.push(Constraint {
            id: id.unwrap_or_default(),
            asked: true,
            ..rule
        });
        Self::new(spec)
    }
}
