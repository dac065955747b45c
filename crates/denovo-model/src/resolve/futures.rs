//! Resolves each future by itself, and then all of them as one system.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Resolved, expressions};
use crate::futures::Futures;
use crate::problem::{Entry, Findings};
use crate::tolerance::SPARE_CHANCE;
use crate::validate::{check_commit, check_committed_lots, first_reshaped};
use crate::what_if::changing::Changing;
use crate::{BASE_SCENARIO, Commit, Decision, Future, Measure, Model, Selection, Spec, System};

impl Model {
    pub(super) fn with_futures(spec: Spec, findings: &mut Findings) -> (Self, HashSet<String>) {
        let mut unchanged = spec.clone();
        unchanged.scenarios.clear();
        (unchanged.commit.iter_mut()).for_each(|commit| commit.alone = true);
        unchanged
            .objectives
            .iter_mut()
            .for_each(|goal| goal.tail = None);
        unchanged
            .constraints
            .iter_mut()
            .for_each(|rule| rule.tail = None);
        let base = Self::without_futures(unchanged, findings);
        check_commit(&spec, &base.model, findings);
        let (all, tables) = each_future(&spec, &base, findings);
        let Resolved {
            model: unchanged,
            used_attributes,
            ..
        } = base;
        if findings.has_errors() {
            return (Self { spec, ..unchanged }, used_attributes);
        }
        let (names, chances) = (
            unchanged.names.clone(),
            all.iter().map(|future| future.chance).collect(),
        );
        let unchanged = unchanged.into_workshop_if_alone();
        let mut system = System::compile(&spec, &tables, &names, chances);
        expressions::read(&spec, &tables, &names, &mut system, findings);
        let futures = Some(Arc::new(Futures {
            all,
            unchanged,
            factors: Default::default(),
        }));
        let model = Self {
            spec,
            names,
            system,
            futures,
        };
        check_committed_lots(&model, findings);
        (model, used_attributes)
    }

    /// A future that is taken alone keeps the short form of a workshop, unless making more than is sold can help.
    pub(super) fn into_workshop_if_alone(self) -> Self {
        let Some(commit) = self.spec.commit.as_ref().filter(|commit| commit.alone) else {
            return self;
        };
        let system = &self.system;
        if system.periods().len() > 1
            || system.is_workshop()
            || !self.spec.kept.is_empty()
            || can_use_excess(system)
        {
            return self;
        }
        let (mut spec, mut findings) = (self.spec.clone(), Findings::default());
        let orders = commit
            .until
            .as_ref()
            .map_or(commit.orders.clone(), |_| Selection::All(true));
        spec.commit = Some(Commit {
            orders,
            alone: true,
            ..Commit::default()
        });
        match Self::without_futures(spec, &mut findings).model {
            strict if strict.system.is_workshop() => Self {
                spec: self.spec,
                ..strict
            },
            _ => self,
        }
    }
}

/// Whether a plan of one period could gain from a product that is left over.
fn can_use_excess(system: &System) -> bool {
    let has_lots_or_reward = |j: usize| {
        system.terms(0, Decision::Make(j)).has_lots()
            || [Measure::Made(0, j), Measure::AnyMade(0, j)]
                .into_iter()
                .any(|measure| system.is_rewarded(measure))
    };
    // Where an item must be used up, using more is the only way to its discount.
    let needs_use = |source: usize| {
        !system.keeping(0, system.store_of(source)).may_leave_over
            && !system.price_list(0, source).is_convex()
    };
    (0..system.product_count()).any(has_lots_or_reward) || (0..system.source_count()).any(needs_use)
}

/// The futures, and their tables in each period.
fn each_future(spec: &Spec, base: &Resolved, findings: &mut Findings) -> (Vec<Future>, Vec<Spec>) {
    let (mut all, mut tables, base_is_valid) = (Vec::new(), Vec::new(), !findings.has_errors());
    for (index, scenario, chance) in spec.futures() {
        let (id, changes) = (scenario.id.clone(), scenario.changes.clone());
        let entry = Entry {
            table: "scenarios",
            index,
            id: &scenario.id,
        };
        let changed = Changing::reporting(&base.model, entry, &changes, findings);
        if changes.is_empty() {
            tables.extend_from_slice(&base.tables);
        } else if base_is_valid {
            let mut of_base = Findings::default();
            let resolved = Model::without_futures(changed, &mut of_base);
            findings.after_changes(entry, of_base.0);
            if let Some(fault) = first_reshaped(&base.tables[0], &resolved.tables[0]) {
                findings.error(entry, &["changes"], fault);
            }
            tables.extend(resolved.tables);
        }
        all.push(Future {
            id,
            chance,
            changes,
        });
    }
    let chance = 1.0 - all.iter().map(|future| future.chance).sum::<f64>();
    if chance > SPARE_CHANCE {
        all.push(Future {
            id: BASE_SCENARIO.into(),
            chance: crate::format::tidy(chance, 1.0),
            changes: Vec::new(),
        });
        tables.extend_from_slice(&base.tables);
    }
    (all, tables)
}
