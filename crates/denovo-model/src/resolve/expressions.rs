//! Reads the rules and objectives in every period and future, and adds them to a system.

use std::collections::HashSet;

use super::scope::Scope;
use super::{report_objective, rule_entry};
use crate::expression::{Linear, Measure, ParsedRule, Relation, parse_expression, parse_rule};
use crate::problem::{Fault, Findings};
use crate::size::LARGEST_NUMBER;
use crate::spec::Names;
use crate::system::{Rule, System};
use crate::{Constraint, Goal, Objective, Over, Spec};

/// What the expressions turned out to use.
pub(super) struct Read {
    pub(super) needs_prices: bool,
    pub(super) used_attributes: HashSet<String>,
    /// In the spec, of those that could be read.
    pub(super) objective_positions: Vec<usize>,
}

/// A constraint in each period, as `left` against 0.
struct Sides {
    left: Vec<Linear>,
    written_bounds: Vec<Option<f64>>,
    relation: Relation,
}

pub(super) fn read(
    spec: &Spec,
    tables: &[Spec],
    names: &Names,
    system: &mut System,
    findings: &mut Findings,
) -> Read {
    let scope = |(t, in_period)| Scope::new(in_period, names, system, t);
    let mut scopes: Vec<Scope> = tables.iter().enumerate().map(scope).collect();
    let (mut rules, mut objectives) = (Vec::new(), Vec::new());
    for r in 0..spec.constraints.len() {
        match sides_of(r, tables, system, &mut scopes) {
            Ok(sides) => rules.push((r, sides)),
            Err(fault) => findings.error(rule_entry(spec, r), &["rule"], fault),
        }
    }
    for (k, goal) in spec.objectives.iter().enumerate() {
        match gains_of(goal, system, &mut scopes) {
            Ok(gains) => objectives.push((k, gains)),
            Err(fault) => report_objective(spec, k, fault, findings),
        }
    }
    let Scope {
        needs_prices,
        used_attributes,
        ..
    } = scopes.swap_remove(0);
    drop(scopes);
    let objective_positions = objectives.iter().map(|(k, _)| *k).collect();
    for (k, gains) in objectives {
        add_objective(&spec.objectives[k], spec, gains, system);
    }
    for (r, sides) in rules {
        add_rules(r, &spec.constraints[r], sides, system);
    }
    system.classify();
    Read {
        needs_prices,
        used_attributes,
        objective_positions,
    }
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

fn sides_of(
    constraint: usize,
    tables: &[Spec],
    system: &System,
    scopes: &mut [Scope],
) -> Result<Sides, Fault> {
    let over = tables[0].constraints[constraint]
        .over
        .unwrap_or(Over::Period);
    let mut sides = Sides {
        left: Vec::new(),
        written_bounds: Vec::new(),
        relation: Relation::Equal,
    };
    for (t, (tables, scope)) in tables.iter().zip(scopes).enumerate() {
        let ParsedRule {
            mut left,
            mut right,
            relation,
        } = parse_rule(&tables.constraints[constraint].rule, scope)?;
        sides
            .written_bounds
            .push(right.is_constant().then_some(right.constant));
        // Over all periods a number counts once, except where it is part of an objective.
        if system.timeline.before(t).is_some() && over != Over::Period {
            right.constant = 0.0;
            left.constant *= f64::from(over == Over::Objective);
        }
        sides.left.push(within_range(Linear::combine([
            (1.0, &left),
            (-1.0, &right),
        ]))?);
        sides.relation = relation;
    }
    Ok(sides)
}

/// One rule for each period, one for each future's horizon, or one for all futures together.
fn add_rules(constraint: usize, written: &Constraint, sides: Sides, system: &mut System) {
    let rule = |period, start: Option<usize>, (mut left, data): (Linear, Linear)| {
        let bound = 0.0 - std::mem::take(&mut left.constant);
        let (low, high) = match sides.relation {
            Relation::AtMost => (f64::NEG_INFINITY, bound),
            Relation::AtLeast => (bound, f64::INFINITY),
            Relation::Equal => (bound, bound),
        };
        let written_bound = sides.written_bounds[start.unwrap_or(0)];
        Rule {
            constraint,
            period,
            start,
            written_bound,
            left,
            low,
            high,
            data,
        }
    };
    let with_data = |mut left: Linear| {
        let data = system.take_data(&mut left);
        (left, data)
    };
    let (paths, sum) = (
        system.timeline.paths(),
        |path: std::ops::Range<usize>, sign: f64| {
            Linear::combine(sides.left[path].iter().map(|left| (sign, left)))
        },
    );
    let rules: Vec<Rule> = match written.over.unwrap_or(Over::Period) {
        Over::Period => system
            .periods()
            .map(|t| rule(Some(t), Some(t), with_data(sides.left[t].clone())))
            .collect(),
        Over::Objective if system.has_futures() && sides.relation != Relation::Equal => {
            let sign = if sides.relation == Relation::AtMost {
                -1.0
            } else {
                1.0
            };
            // The bound stays out of the gains, so that a solver's tolerance is set against its size.
            let bound = sign * sides.written_bounds[0].unwrap_or(0.0);
            let gains = paths.map(|path| sum(path, sign).plus(bound)).collect();
            let (gain, data) = system.sum_up(gains, written.tail.unwrap_or(1.0));
            vec![rule(
                None,
                None,
                (gain.plus(-bound).times(sign), data.times(sign)),
            )]
        }
        _ => paths
            .map(|path| rule(None, Some(path.start), with_data(sum(path, 1.0))))
            .collect(),
    };
    system.rules.extend(rules);
}

fn sense_of(goal: &Goal) -> Result<(f64, &str), Fault> {
    match (&goal.maximize, &goal.minimize) {
        (Some(text), None) => Ok((1.0, text)),
        (None, Some(text)) => Ok((-1.0, text)),
        _ => Err("give it exactly one of `maximize` and `minimize`".into()),
    }
}

/// By future.
fn gains_of(goal: &Goal, system: &System, scopes: &mut [Scope]) -> Result<Vec<Linear>, Fault> {
    let (sign, text) = sense_of(goal)?;
    let by_period: Vec<Linear> = scopes
        .iter_mut()
        .map(|scope| parse_expression(text, scope))
        .collect::<Result<_, _>>()?;
    let paths = system.timeline.paths();
    paths
        .map(|path| {
            within_range(Linear::combine(
                by_period[path].iter().map(|value| (sign, value)),
            ))
        })
        .collect()
}

fn add_objective(goal: &Goal, spec: &Spec, gains: Vec<Linear>, system: &mut System) {
    let (sign, text) = sense_of(goal).unwrap_or((1.0, ""));
    let in_currency = goal.unit.is_some() && goal.unit == spec.currency;
    let is_cost = |&(measure, c): &(Measure, f64)| {
        matches!(measure, Measure::Cost(..) | Measure::Spend(_)) && c.abs() == 1.0
    };
    let is_named_money = ["revenue", "penalties", "stock_value"].iter().any(|&term| {
        text.trim() == term && !spec.products.iter().any(|product| product.id == term)
    }) || (!spec.resources.is_empty() && text.trim().starts_with("cost("));
    let is_money = in_currency
        || (goal.unit.is_none() && (gains[0].terms.iter().any(is_cost) || is_named_money));
    let unit = goal
        .unit
        .clone()
        .or_else(|| spec.currency.clone().filter(|_| is_money));
    let tail = goal.tail.unwrap_or(1.0);
    let (gain, data) = system.sum_up(gains, tail);
    system.objectives.push(Objective {
        id: goal.id.clone(),
        name: goal.name.clone(),
        sign,
        gain,
        unit,
        is_money,
        tail,
        data,
    });
}
