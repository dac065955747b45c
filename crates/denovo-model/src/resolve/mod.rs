//! Turns a model as written into one that can be solved, collecting every problem on the way.

mod calendar;

use std::collections::HashSet;

use self::calendar::Calendar;
use crate::expression::{
    Directions, Linear, Measure, Relation, Terms, parse_expression, parse_rule,
};
use crate::model::Rule;
use crate::problem::{Entry, Fault, Findings};
use crate::size::LARGEST_NUMBER;
use crate::system::flows::{Flow, FlowKind};
use crate::system::network::Network;
use crate::system::period::Period;
use crate::system::units::UnitSizes;
use crate::validate::{
    check_fractions, check_sales, check_size, check_tables, check_unquoted_ids,
    check_unused_attributes,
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
        let mut network = Network::new(&spec);
        let count = spec.periods.len().max(1);
        let mut calendar = Calendar::new(&spec, &network, findings);
        let tables: Vec<Spec> = (0..count).map(|t| calendar.tables(t, findings)).collect();
        let periods: Vec<Period> = (0..count)
            .map(|t| Period::new(&tables[t], &network, t == 0, t + 1 == count))
            .collect();
        network.sells_what_it_makes = (0..spec.products.len())
            .map(|j| sells_what_it_makes(j, &network, &periods))
            .collect();

        let mut terms: Vec<Terms> = (0..count)
            .map(|t| Terms::new(&tables[t], &network, &periods[t], t))
            .collect();
        let (mut rules, mut objectives) = (Vec::new(), Vec::new());
        for r in 0..spec.constraints.len() {
            match resolve_rule(r, &tables, &mut terms) {
                Ok(resolved) => rules.extend(resolved),
                Err(fault) => findings.error(rule_entry(&spec, r), &["rule"], fault),
            }
        }
        for (k, goal) in spec.objectives.iter().enumerate() {
            match resolve_objective(goal, &spec, &mut terms) {
                Ok(objective) => objectives.push((k, objective)),
                Err(fault) => report_objective(&spec, k, fault, findings),
            }
        }
        check_tables(&spec, &network, findings);
        check_sales(&spec, &periods, terms[0].needs_prices, findings);
        let used_attributes = terms.swap_remove(0).used_attributes;

        let (positions, objectives): (Vec<usize>, _) = objectives.into_iter().unzip();
        let mut model = Self {
            spec,
            network,
            periods,
            rules,
            objectives,
            directions: Directions::default(),
            follows_use: Vec::new(),
            units: UnitSizes::default(),
            pins: None,
            is_whole: false,
        };
        model.classify();
        model.check_rewards(&positions, findings);
        (model, used_attributes)
    }

    /// Works out what follows from the rules, the objectives and the pins.
    pub(crate) fn classify(&mut self) {
        let mut directions = Directions::default();
        for rule in &self.rules {
            directions.add(&rule.left, rule.low.is_finite(), rule.high.is_finite());
        }
        self.objectives
            .iter()
            .for_each(|objective| directions.add(&objective.gain, true, false));
        self.directions = directions;
        self.follows_use = (0..self.sources().len())
            .map(|source| self.is_decided_by_use(source))
            .collect();
        let is_packed = |source: usize| {
            self.periods
                .iter()
                .all(|period| period.lists[source].pack.is_some())
        };
        self.is_whole = self.products().iter().all(|product| product.integer)
            && (0..self.sources().len())
                .all(|source| self.follows_use[source] || is_packed(source));
        self.periods
            .iter_mut()
            .for_each(|period| period.bill_increments = Default::default());
        self.units = UnitSizes::new(self);
    }

    /// Whether nothing speaks for any order but the cheapest that covers the period's use.
    fn is_decided_by_use(&self, source: usize) -> bool {
        let (network, item) = (&self.network, self.sources()[source].item);
        let is_own_or_use = |flow: &Flow| {
            flow.kind == FlowKind::Use || (flow.kind, flow.of) == (FlowKind::Arrival, source)
        };
        let is_watched = |t: usize| {
            let order = Measure::Ordered(t, source);
            self.is_named(order)
                || self.is_named(Measure::Cost(t, source))
                || self.pin(order).is_some()
        };
        self.sources()[source].supplier.is_none()
            && network.flows[item].iter().all(is_own_or_use)
            && self.periods[0].items[item].storage.is_none()
            && !(0..self.period_count()).any(is_watched)
    }

    fn check_rewards(&self, objective_positions: &[usize], findings: &mut Findings) {
        let mut refused = HashSet::new();
        for rule in &self.rules {
            let mut rewarded = rule
                .left
                .rewarded(rule.low.is_finite(), rule.high.is_finite());
            if let Some(fault) = rewarded.find_map(|measure| self.reward_fault(measure))
                && refused.insert(rule.constraint)
            {
                findings.error(rule_entry(&self.spec, rule.constraint), &["rule"], fault);
            }
        }
        for (objective, &k) in self.objectives.iter().zip(objective_positions) {
            if let Some(fault) = objective
                .gain
                .rewarded(true, false)
                .find_map(|measure| self.reward_fault(measure))
            {
                report_objective(&self.spec, k, fault, findings);
            }
        }
    }
}

fn sells_what_it_makes(j: usize, network: &Network, periods: &[Period]) -> bool {
    let is_direct = |period: &Period| {
        period.products[j].is_sold
            && period.items[j].storage.is_none()
            && !period.items[j].may_leave_over
    };
    let is_own = |flow: &Flow| [FlowKind::Output, FlowKind::Sale].contains(&flow.kind);
    network.flows[j].iter().all(is_own) && periods.iter().all(is_direct)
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
    terms: &mut [Terms],
) -> Result<Vec<Rule>, Fault> {
    let mut rules = Vec::new();
    for (t, (tables, terms)) in tables.iter().zip(terms).enumerate() {
        let parsed = parse_rule(&tables.constraints[constraint].rule, terms)?;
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
        rules.push(Rule {
            constraint,
            period: Some(t),
            left,
            low,
            high,
        });
    }
    if tables[0].constraints[constraint].over != Some(Over::Horizon) {
        return Ok(rules);
    }
    let left = Linear::combine(rules.iter().map(|rule| (1.0, &rule.left)));
    Ok(vec![Rule {
        period: None,
        left,
        ..rules.swap_remove(0)
    }])
}

fn resolve_objective(goal: &Goal, spec: &Spec, terms: &mut [Terms]) -> Result<Objective, Fault> {
    let (sign, text) = match (&goal.maximize, &goal.minimize) {
        (Some(text), None) => (1.0, text),
        (None, Some(text)) => (-1.0, text),
        _ => return Err("give it exactly one of `maximize` and `minimize`".into()),
    };
    let by_period: Vec<Linear> = terms
        .iter_mut()
        .map(|terms| parse_expression(text, terms))
        .collect::<Result<_, _>>()?;
    let gain = within_range(Linear::combine(by_period.iter().map(|value| (sign, value))))?;
    let in_currency = goal.unit.is_some() && goal.unit == spec.currency;
    let is_cost = |&(measure, c): &(Measure, f64)| {
        matches!(measure, Measure::Cost(..) | Measure::Spend(_)) && c.abs() == 1.0
    };
    let is_money = in_currency
        || (goal.unit.is_none() && (gain.terms.iter().any(is_cost) || text.trim() == "revenue"));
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
