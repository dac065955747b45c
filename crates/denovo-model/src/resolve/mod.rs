//! Turns a model as written into one that can be solved, collecting every problem on the way.

mod calendar;
mod scope;

use std::collections::HashSet;

use self::calendar::Calendar;
use self::scope::Scope;
use crate::expression::{Linear, Measure, ParsedRule, Relation, parse_expression, parse_rule};
use crate::problem::{Entry, Fault, Findings};
use crate::size::LARGEST_NUMBER;
use crate::spec::Names;
use crate::system::{Rule, System};
use crate::validate::{
    check_fractions, check_plant, check_sales, check_size, check_tables, check_unquoted_ids,
    check_unused_attributes, reward_fault,
};
use crate::{Goal, Invalid, Model, Objective, Over, Problem, Spec};

impl Model {
    /// Checks `spec` and resolves its expressions.
    pub fn new(spec: Spec) -> Result<Self, Invalid> {
        check_size(&spec)?;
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
        if let Err(invalid) = check_size(&spec) {
            return (None, invalid.problems);
        }
        let mut findings = Findings::default();
        let (model, used_attributes) = Self::resolve(spec, &mut findings);
        let base_is_valid = !findings.has_errors();
        check_unused_attributes(&model.spec, &used_attributes, &mut findings);
        check_unquoted_ids(&model.spec, &mut findings);
        check_fractions(&model, &mut findings);
        model.check_scenarios(base_is_valid, &mut findings);
        ((!findings.has_errors()).then_some(model), findings.0)
    }

    fn resolve(mut spec: Spec, findings: &mut Findings) -> (Self, HashSet<String>) {
        if spec.objectives.is_empty() {
            spec.objectives.push(Goal {
                id: "profit".into(),
                maximize: Some("profit".into()),
                ..Goal::default()
            });
        }
        let names = Names::new(&spec);
        let count = spec.periods.len().max(1);
        let mut calendar = Calendar::new(&spec, &names, findings);
        let tables: Vec<Spec> = (0..count).map(|t| calendar.tables(t, findings)).collect();
        let mut system = System::compile(&spec, &tables, &names);
        let mut scopes: Vec<Scope> = (0..count)
            .map(|t| Scope::new(&tables[t], &names, &system, t))
            .collect();
        let (mut rules, mut objectives) = (Vec::new(), Vec::new());
        for r in 0..spec.constraints.len() {
            match resolve_rule(r, &tables, &system, &mut scopes) {
                Ok(resolved) => rules.extend(resolved),
                Err(fault) => findings.error(rule_entry(&spec, r), &["rule"], fault),
            }
        }
        for (k, goal) in spec.objectives.iter().enumerate() {
            match resolve_objective(goal, &spec, &system, &mut scopes) {
                Ok(objective) => objectives.push((k, objective)),
                Err(fault) => report_objective(&spec, k, fault, findings),
            }
        }
        check_tables(&spec, &names, &system, findings);
        check_plant(&spec, &names, &system, findings);
        check_sales(&spec, &system, scopes[0].needs_prices, findings);
        let used_attributes = scopes.swap_remove(0).used_attributes;
        let (positions, objectives): (Vec<usize>, _) = objectives.into_iter().unzip();
        (system.rules, system.objectives) = (rules, objectives);
        system.classify();
        let model = Self {
            spec,
            names,
            system,
        };
        model.check_rewards(&positions, findings);
        (model, used_attributes)
    }

    fn check_rewards(&self, objective_positions: &[usize], findings: &mut Findings) {
        let mut refused = HashSet::new();
        for rule in &self.system.rules {
            let rewarded = rule
                .left
                .rewarded(rule.low.is_finite(), rule.high.is_finite());
            if let Some(fault) = reward_fault(self, rewarded)
                && refused.insert(rule.constraint)
            {
                findings.error(rule_entry(&self.spec, rule.constraint), &["rule"], fault);
            }
        }
        for (objective, &k) in self.objectives().iter().zip(objective_positions) {
            if let Some(fault) = reward_fault(self, objective.gain.rewarded(true, false)) {
                report_objective(&self.spec, k, fault, findings);
            }
        }
    }
}

fn rule_entry(spec: &Spec, index: usize) -> Entry<'_> {
    Entry {
        table: "constraints",
        index,
        id: &spec.constraints[index].id,
    }
}

fn report_objective(
    spec: &Spec,
    index: usize,
    fault: impl std::fmt::Display,
    findings: &mut Findings,
) {
    let goal = &spec.objectives[index];
    let key = if goal.minimize.is_some() {
        "minimize"
    } else {
        "maximize"
    };
    findings.error(
        Entry {
            table: "objectives",
            index,
            id: &goal.id,
        },
        &[key],
        fault,
    );
}

fn within_range(linear: Linear) -> Result<Linear, Fault> {
    let fits = linear.largest_coefficient().max(linear.constant.abs()) <= LARGEST_NUMBER;
    if fits {
        Ok(linear)
    } else {
        Err(Fault(format!(
            "a number in it is beyond {LARGEST_NUMBER:e}; use a larger unit"
        )))
    }
}

/// One rule for each period, or one for the horizon.
fn resolve_rule(
    constraint: usize,
    tables: &[Spec],
    system: &System,
    scopes: &mut [Scope],
) -> Result<Vec<Rule>, Fault> {
    let over = tables[0].constraints[constraint]
        .over
        .unwrap_or(Over::Period);
    let (mut sides, mut relation) = (Vec::new(), Relation::Equal);
    for (t, (tables, scope)) in tables.iter().zip(scopes).enumerate() {
        let ParsedRule {
            mut left,
            mut right,
            relation: own,
        } = parse_rule(&tables.constraints[constraint].rule, scope)?;
        // Over all periods a number counts once, except where it is part of an objective.
        if t > 0 && over != Over::Period {
            right.constant = 0.0;
            left.constant *= f64::from(over == Over::Objective);
        }
        sides.push(within_range(Linear::combine([
            (1.0, &left),
            (-1.0, &right),
        ]))?);
        relation = own;
    }
    let rule = |period: Option<usize>, mut left: Linear| {
        let data = system.take_data(&mut left);
        let bound = 0.0 - std::mem::take(&mut left.constant);
        let (low, high) = match relation {
            Relation::AtMost => (f64::NEG_INFINITY, bound),
            Relation::AtLeast => (bound, f64::INFINITY),
            Relation::Equal => (bound, bound),
        };
        Rule {
            constraint,
            period,
            left,
            low,
            high,
            data,
        }
    };
    Ok(match over {
        Over::Period => (0..)
            .map(Some)
            .zip(sides)
            .map(|(t, left)| rule(t, left))
            .collect(),
        _ => vec![rule(
            None,
            Linear::combine(sides.iter().map(|left| (1.0, left))),
        )],
    })
}

fn resolve_objective(
    goal: &Goal,
    spec: &Spec,
    system: &System,
    scopes: &mut [Scope],
) -> Result<Objective, Fault> {
    let (sign, text) = match (&goal.maximize, &goal.minimize) {
        (Some(text), None) => (1.0, text),
        (None, Some(text)) => (-1.0, text),
        _ => return Err("give it exactly one of `maximize` and `minimize`".into()),
    };
    let by_period: Vec<Linear> = scopes
        .iter_mut()
        .map(|scope| parse_expression(text, scope))
        .collect::<Result<_, _>>()?;
    let mut gain = within_range(Linear::combine(by_period.iter().map(|value| (sign, value))))?;
    let data = system.take_data(&mut gain);
    let in_currency = goal.unit.is_some() && goal.unit == spec.currency;
    let is_cost = |&(measure, c): &(Measure, f64)| {
        matches!(measure, Measure::Cost(..) | Measure::Spend(_)) && c.abs() == 1.0
    };
    let is_named_money = text.trim() == "revenue"
        || (!spec.resources.is_empty() && text.trim().starts_with("cost("));
    let is_money =
        in_currency || (goal.unit.is_none() && (gain.terms.iter().any(is_cost) || is_named_money));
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
        data,
    })
}
