//! The futures of a model, and each of them as a model of its own.

use std::sync::OnceLock;

use serde::Serialize;

use crate::what_if::changing::{Changing, Factors};
use crate::{Change, Decisions, Given, Invalid, Limit, Model, Plan, Scenario, Spec};

/// One way in which things may turn out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Future {
    /// That of its scenario, or `base` for the unchanged model.
    pub id: String,
    /// How likely it is.
    pub chance: f64,
    /// What differs from the unchanged model.
    pub changes: Vec<Change>,
}

#[derive(Debug)]
pub(crate) struct Futures {
    pub(crate) all: Vec<Future>,
    /// With no scenarios or tails.
    pub(crate) unchanged: Model,
    /// By future. They are worked out when a limit is first moved.
    pub(crate) factors: OnceLock<Vec<Factors>>,
}

/// What a plan comes to in one future.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FutureRow<'a> {
    /// The future's id.
    pub future: &'a str,
    /// How likely it is.
    pub chance: f64,
    /// The bill.
    pub spend: f64,
    /// The value of each objective's expression.
    pub values: Vec<f64>,
}

/// An amount above zero that is the same in all futures.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Commitment<'a> {
    /// `None` in a model without periods.
    pub period: Option<&'a str>,
    /// What is done, such as `order` or `make`.
    pub decision: &'static str,
    /// The id of the resource or the item.
    pub id: &'a str,
    /// Its name, or else its id.
    #[serde(skip)]
    pub label: &'a str,
    /// For an order on an offer.
    pub supplier: Option<&'a str>,
    /// How much.
    pub quantity: f64,
}

impl Future {
    /// `unchanged` as it is in this future.
    pub(crate) fn spec(&self, unchanged: &Model) -> Result<Spec, Invalid> {
        Changing::all(unchanged, &self.changes)
    }
}

impl Model {
    /// The scenarios with a chance, and last `base`, if those leave any. Empty in a model that has none.
    pub fn futures(&self) -> &[Future] {
        self.futures.as_ref().map_or(&[], |futures| &futures.all)
    }

    /// The id of the future that a period belongs to.
    pub fn future_at(&self, period: usize) -> Option<&str> {
        let future = self.futures().get(self.system.timeline.future_of(period))?;
        Some(&future.id)
    }

    /// The chance of the future that a period belongs to. It is 1 without futures.
    pub fn chance_at(&self, period: usize) -> f64 {
        self.system.timeline.chance_at(period)
    }

    /// Whether any objective has a bound that ties the futures together.
    pub fn has_bounds_on_all_futures(&self) -> bool {
        self.bounds_on_all_futures().next().is_some()
    }

    /// The position of the future called `id`.
    pub fn future_index(&self, id: &str) -> Result<usize, Invalid> {
        let ids = || self.futures().iter().map(|future| future.id.as_str());
        ids().position(|known| known == id).ok_or_else(|| {
            Invalid::because(match self.futures() {
                [] => "the model has no futures; give a scenario a `chance`".into(),
                _ => format!(
                    "there is no future `{id}`{}",
                    crate::did_you_mean(id, ids())
                ),
            })
        })
    }

    /// The position of the first of the most likely futures.
    pub fn likeliest_future(&self) -> usize {
        let futures = self.futures().iter().enumerate().rev();
        futures
            .max_by(|a, b| a.1.chance.total_cmp(&b.1.chance))
            .map_or(0, |(at, _)| at)
    }

    /// The model as written, without its futures.
    pub fn forecast(&self) -> &Self {
        self.futures
            .as_ref()
            .map_or(self, |futures| &futures.unchanged)
    }

    /// This model, if the future at that position were certain. A bound on an objective then holds for it alone.
    #[doc(hidden)]
    pub fn knowing(&self, future: usize) -> Self {
        let Some(known) = self.futures().get(future) else {
            return self.clone();
        };
        let certain = known.spec(self.forecast()).and_then(|mut spec| {
            spec.commit.clone_from(&self.spec.commit);
            spec.scenarios = vec![Scenario {
                id: known.id.clone(),
                chance: Some(1.0),
                changes: Vec::new(),
            }];
            Self::new(spec)
        });
        certain.expect("each future was checked with the model")
    }

    /// One future's part of this model. It lacks the bounds on objectives, which are on all futures together.
    pub fn in_future(&self, future: usize) -> Self {
        let certain = self.knowing(future);
        match Vec::from_iter(certain.bounds_on_all_futures()) {
            bounds if bounds.is_empty() => certain,
            bounds => certain.what_if().without(bounds),
        }
    }

    /// The bounds on objectives, which tie the futures together.
    #[doc(hidden)]
    pub fn bounds_on_all_futures(&self) -> impl Iterator<Item = Limit> {
        let joint = self.system.rules.iter().filter(|rule| rule.start.is_none());
        joint.map(|rule| self.system.rule_limit(rule))
    }

    /// What `plan` does in one future, as a plan of `certain`, which is [`Model::in_future`] of it.
    pub fn part_of(&self, plan: &Plan, future: usize, certain: &Self) -> Plan {
        let first = self.system.timeline.path(future).start;
        let decisions = Decisions::of(&certain.system, |t, decision| {
            plan.decisions.at(first + t, decision)
        });
        certain.system.priced(decisions)
    }

    /// What `plan` of a model with these periods and decisions commits to, for every future of this one.
    #[doc(hidden)]
    pub fn commitments_of(&self, plan: &Plan) -> Given {
        let system = &self.system;
        Given::of(system, |t, decision| {
            system
                .is_committed(t, decision)
                .then(|| plan.decisions.at(system.timeline.in_calendar(t), decision))
        })
    }

    /// What a plan commits to, by period, and with the resources first.
    pub fn commitments(&self, plan: &Plan) -> Vec<Commitment<'_>> {
        let (system, mut all) = (&self.system, Vec::new());
        for t in system.timeline.path(0) {
            let mut committed: Vec<_> = system.committed().collect();
            committed.retain(|activity| {
                system.is_committed(t, activity.decision)
                    && activity.decision.kind().row().can_be_held
            });
            committed.sort_by_key(|activity| activity.decision.kind().row().subject);
            let rows = committed.into_iter().map(|activity| Commitment {
                period: self.period_name(t),
                decision: activity.decision.kind().row().verb,
                id: self.store_id(activity.store),
                label: self.store_label(activity.store),
                supplier: activity.supplier.map(|at| self.suppliers()[at].id.as_str()),
                quantity: plan.decisions.at(t, activity.decision),
            });
            all.extend(rows.filter(|row| row.quantity > 0.0));
        }
        all
    }

    /// A row for each future.
    pub fn outcomes(&self, plan: &Plan) -> Vec<FutureRow<'_>> {
        let plan = self.system.with_books(plan);
        let values = |at: usize| {
            let spreads = self.objectives().iter().zip(&plan.spreads);
            spreads
                .map(|(objective, spread)| objective.sign * spread.gains[at] + 0.0)
                .collect()
        };
        let rows = self.futures().iter().zip(&plan.bills).enumerate();
        rows.map(|(at, (future, &spend))| FutureRow {
            future: &future.id,
            chance: future.chance,
            spend,
            values: values(at),
        })
        .collect()
    }
}
