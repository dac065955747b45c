//! A checked model with its expressions resolved.

use std::collections::HashSet;

use crate::expression::{Relation, parse_expression, parse_rule};
use crate::linear::tidy;
use crate::problem::{Entry, Findings};
use crate::terms::Terms;
use crate::validate::{LARGEST_NUMBER, check_tables, check_unquoted_ids, check_unused_attributes};
use crate::{
    Constraint, Goal, Invalid, Linear, Material, Plan, Problem, Product, Spec, did_you_mean, format,
};

/// A valid model.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) spec: Spec,
    pub(crate) uses: Vec<Linear>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) objectives: Vec<Objective>,
}

/// A constraint, as `low <= left <= high`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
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
    /// Checks `spec` and resolves its expressions.
    pub fn new(spec: Spec) -> Result<Self, Invalid> {
        let mut findings = Findings::default();
        let (model, _) = Self::resolve(spec, &mut findings);
        findings.0.retain(|problem| !problem.is_warning);
        if findings.0.is_empty() {
            Ok(model)
        } else {
            Err(Invalid {
                problems: findings.0,
            })
        }
    }

    /// Like [`Model::new`], for a model that a person typed: also looks for mistyped keys, tries every scenario
    /// and returns the warnings. There is a model only if no problem is an error.
    #[doc(hidden)]
    pub fn review(spec: Spec) -> (Option<Self>, Vec<Problem>) {
        let mut findings = Findings::default();
        let (model, used_attributes) = Self::resolve(spec, &mut findings);
        let base_is_valid = findings.0.iter().all(|problem| problem.is_warning);
        check_unused_attributes(&model.spec, &used_attributes, &mut findings);
        check_unquoted_ids(&model.spec, &mut findings);
        model.check_scenarios(base_is_valid, &mut findings);
        (
            findings
                .0
                .iter()
                .all(|problem| problem.is_warning)
                .then_some(model),
            findings.0,
        )
    }

    fn resolve(mut spec: Spec, findings: &mut Findings) -> (Self, HashSet<String>) {
        if spec.objectives.is_empty() {
            spec.objectives.push(Goal {
                id: "profit".into(),
                maximize: Some("profit".into()),
                ..Goal::default()
            });
        }
        let mut terms = Terms::new(&spec);
        let bill_is_linear = spec.materials.iter().all(Material::is_flat);
        let (mut rules, mut objectives) = (Vec::new(), Vec::new());
        for (index, constraint) in spec.constraints.iter().enumerate() {
            match resolve_rule(&constraint.rule, &mut terms, bill_is_linear) {
                Ok(rule) => rules.push(rule),
                Err(fault) => findings.error(
                    Entry {
                        table: "constraints",
                        index,
                        id: &constraint.id,
                    },
                    &["rule"],
                    fault,
                ),
            }
        }
        for (index, goal) in spec.objectives.iter().enumerate() {
            let key = if goal.minimize.is_some() {
                "minimize"
            } else {
                "maximize"
            };
            match resolve_objective(goal, &spec, &mut terms, bill_is_linear) {
                Ok(objective) => objectives.push(objective),
                Err(fault) => findings.error(
                    Entry {
                        table: "objectives",
                        index,
                        id: &goal.id,
                    },
                    &[key],
                    fault,
                ),
            }
        }
        check_tables(&spec, &terms, findings);
        let Terms {
            uses,
            used_attributes,
            ..
        } = terms;
        (
            Self {
                spec,
                uses,
                rules,
                objectives,
            },
            used_attributes,
        )
    }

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

    /// Whether every product comes in whole units.
    #[doc(hidden)]
    pub fn is_whole(&self) -> bool {
        self.products().iter().all(|product| product.integer)
    }

    /// How much of each material a plan consumes.
    #[doc(hidden)]
    pub fn uses(&self) -> &[Linear] {
        &self.uses
    }

    /// One rule per constraint of the spec.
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

    /// Works out the purchases, the bill and the objectives. It does not check the rules: see [`Model::usage`].
    ///
    /// # Panics
    /// Unless there is one quantity per product.
    pub fn price(&self, quantities: Vec<f64>) -> Plan {
        assert_eq!(
            quantities.len(),
            self.products().len(),
            "one quantity per product"
        );
        let purchases: Vec<_> = (self.materials().iter().zip(&self.uses))
            .map(|(material, uses)| {
                material.purchase(uses.tidy_at(&quantities, 0.0), self.spec.surplus)
            })
            .collect();
        let bill = purchases.iter().map(|purchase| purchase.cost).sum();
        let spend = tidy(bill, bill);
        let value = |objective: &Objective| {
            objective.sign * objective.gain.tidy_at(&quantities, spend) + 0.0
        };
        let values = self.objectives.iter().map(value).collect();
        Plan {
            quantities,
            purchases,
            spend,
            values,
        }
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

    /// Today's fixed system, and what it costs: each material is capped at its `given` amount and already paid
    /// for. Plans of the returned model have a bill of 0, and its rules and objectives count the fixed cost.
    #[doc(hidden)]
    pub fn given_system(&self) -> Result<(Self, f64), Invalid> {
        let needed = self
            .materials()
            .iter()
            .zip(&self.uses)
            .filter(|(_, uses)| !uses.terms.is_empty());
        let missing: Vec<_> = needed
            .filter(|(m, _)| m.given.is_none())
            .map(|(m, _)| format!("`{}`", m.id))
            .collect();
        if self.materials().is_empty() {
            return Err(Invalid::because(
                "the model has no materials, so there is no given system".into(),
            ));
        } else if !missing.is_empty() {
            let (count, named) = (missing.len(), missing[..missing.len().min(5)].join(", "));
            let fault = format!(
                "`given` is missing on {count} of the materials ({named}); add today's amounts, even 0"
            );
            return Err(Invalid::because(fault));
        }
        let mut fixed = self.clone();
        let mut cost = 0.0;
        for material in &mut fixed.spec.materials {
            let given = material.given.unwrap_or(0.0);
            cost += material.purchase(given, self.spec.surplus).cost;
            let Material {
                id,
                name,
                unit,
                attributes,
                ..
            } = std::mem::take(material);
            *material = Material {
                id,
                name,
                unit,
                attributes,
                price: Some(0.0),
                max: Some(given),
                ..Default::default()
            };
        }
        let cost = tidy(cost, cost);
        fixed.spec.budget = None;
        for rule in &mut fixed.rules {
            let paid = std::mem::take(&mut rule.left.spend) * cost;
            (rule.low, rule.high) = (rule.low - paid, rule.high - paid);
        }
        for Objective { gain, .. } in &mut fixed.objectives {
            gain.constant += std::mem::take(&mut gain.spend) * cost;
        }
        Ok((fixed, cost))
    }
}

const REWARDS_SPENDING: &str = "it rewards a larger bill, which can be modelled only when every price is flat; \
    state it with `used(...)`, `units` or `revenue` instead";

fn within_range(linear: Linear) -> Result<Linear, String> {
    let fits = linear.largest_coefficient().max(linear.constant.abs()) <= LARGEST_NUMBER;
    if fits {
        Ok(linear)
    } else {
        Err(format!(
            "a number in it is beyond {LARGEST_NUMBER:e}; use a larger unit"
        ))
    }
}

fn resolve_rule(text: &str, terms: &mut Terms, bill_is_linear: bool) -> Result<Rule, String> {
    let parsed = parse_rule(text, terms)?;
    let mut left = within_range(Linear::combine([
        (1.0, &parsed.left),
        (-1.0, &parsed.right),
    ]))?;
    let bound = 0.0 - std::mem::take(&mut left.constant);
    let low = if parsed.relation == Relation::AtMost {
        f64::NEG_INFINITY
    } else {
        bound
    };
    let high = if parsed.relation == Relation::AtLeast {
        f64::INFINITY
    } else {
        bound
    };
    let rewards_spending =
        (left.spend > 0.0 && low.is_finite()) || (left.spend < 0.0 && high.is_finite());
    if rewards_spending && !bill_is_linear {
        Err(REWARDS_SPENDING.into())
    } else {
        Ok(Rule { left, low, high })
    }
}

fn resolve_objective(
    goal: &Goal,
    spec: &Spec,
    terms: &mut Terms,
    bill_is_linear: bool,
) -> Result<Objective, String> {
    let (sign, text) = match (&goal.maximize, &goal.minimize) {
        (Some(text), None) => (1.0, text),
        (None, Some(text)) => (-1.0, text),
        _ => return Err("give it exactly one of `maximize` and `minimize`".into()),
    };
    let gain = within_range(parse_expression(text, terms)?.times(sign))?;
    if gain.spend > 0.0 && !bill_is_linear {
        return Err(REWARDS_SPENDING.into());
    }
    let in_currency = goal.unit.is_some() && goal.unit == spec.currency;
    let is_money = in_currency
        || (goal.unit.is_none() && (gain.spend.abs() == 1.0 || text.trim() == "revenue"));
    let unit = goal
        .unit
        .clone()
        .or_else(|| spec.currency.clone().filter(|_| is_money));
    Ok(Objective {
        id: goal.id.clone(),
        sign,
        gain,
        unit,
        is_money,
    })
}
