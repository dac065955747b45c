//! Turns a model as written into one that can be solved, collecting every problem on the way.

mod calendar;
mod expressions;
mod futures;
mod scope;

use std::collections::HashSet;

use self::calendar::Calendar;
use crate::problem::{Entry, Findings};
use crate::spec::Names;
use crate::system::System;
use crate::validate::{
    check_fractions, check_futures, check_plant, check_sales, check_size, check_tables,
    check_targets, check_unquoted_ids, check_unused_attributes, reward_fault,
};
use crate::{Goal, Invalid, Model, Problem, Spec};

/// A model with no futures, and what was found out on the way to it.
struct Resolved {
    model: Model,
    /// By period.
    tables: Vec<Spec>,
    used_attributes: HashSet<String>,
}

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
    pub fn review(mut spec: Spec) -> (Option<Self>, Vec<Problem>) {
        // Not in `new`, since a stored run must keep the futures that it was solved with.
        spec.scale_rounded_chances();
        if let Err(invalid) = check_size(&spec) {
            return (None, invalid.problems);
        }
        let mut findings = Findings::default();
        let (model, used_attributes) = Self::resolve(spec, &mut findings);
        let base_is_valid = !findings.has_errors();
        check_unused_attributes(&model.spec, &used_attributes, &mut findings);
        check_unquoted_ids(&model.spec, &mut findings);
        check_fractions(model.forecast(), &mut findings);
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
        // What cannot happen is no future, and remains as a what-if.
        for scenario in &mut spec.scenarios {
            scenario.chance = scenario.chance.filter(|&chance| chance != 0.0);
        }
        check_futures(&spec, findings);
        if spec.futures().next().is_some() {
            return Self::with_futures(spec, findings);
        }
        let resolved = Self::without_futures(spec, findings);
        (
            resolved.model.into_workshop_if_alone(),
            resolved.used_attributes,
        )
    }

    fn without_futures(spec: Spec, findings: &mut Findings) -> Resolved {
        let names = Names::new(&spec);
        let mut calendar = Calendar::new(&spec, &names, findings);
        let periods = 0..spec.periods.len().max(1);
        let tables: Vec<Spec> = periods.map(|t| calendar.tables(t, findings)).collect();
        let mut system = System::compile(&spec, &tables, &names, Vec::new());
        let read = expressions::read(&spec, &tables, &names, &mut system, findings);
        check_tables(&spec, &names, &system, findings);
        check_plant(&spec, &names, &system, findings);
        check_targets(&spec, &tables, &system, findings);
        check_sales(&spec, &system, read.needs_prices, findings);
        let model = Self {
            spec,
            names,
            system,
            futures: None,
        };
        model.check_rewards(&read.objective_positions, findings);
        Resolved {
            model,
            tables,
            used_attributes: read.used_attributes,
        }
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
