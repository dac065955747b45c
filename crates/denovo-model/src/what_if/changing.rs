//! Makes changes to a model as written. One that holds in some periods only goes into the calendar.

use std::collections::HashMap;

use crate::changes::{Directory, Subject, Target, break_key, slot, value};
use crate::format::tidy;
use crate::problem::{Entry, Fault, Findings};
use crate::spec::Names;
use crate::spec::keys::{self, SUPPLIER, Slot};
use crate::{Change, Invalid, Model, Receipt, Spec, did_you_mean};

/// The key under which a change reaches an item's receipts.
const RECEIPTS: &str = "receipts";

/// For each number that some changes multiply or set, and by period: how much of a step in it comes through them.
pub(crate) type Factors = HashMap<(Subject, String), Vec<f64>>;

/// A copy of a model that is being changed.
pub(crate) struct Changing<'a> {
    spec: Spec,
    names: &'a Names,
    directory: Directory<'a>,
    /// The position in the calendar of each subject's key.
    dated: HashMap<(Subject, String), usize>,
}

/// What a change does to one row.
struct Step<'a> {
    subject: Subject,
    key: &'a str,
    operation: Operation,
    /// Empty means all.
    periods: &'a [usize],
    /// The row is one of several that the change reaches, and is passed over if it lacks the number.
    is_one_of_many: bool,
}

impl<'a> Changing<'a> {
    fn new(spec: &'a Spec, names: &'a Names) -> Self {
        let directory = Directory::new(spec, &names.ids);
        let dated = spec.calendar.iter().enumerate().filter_map(|(at, entry)| {
            let (subject, key) = directory.find(&Target::from(entry)).ok()?;
            Some(((subject, key.into()), at))
        });
        Self {
            dated: dated.collect(),
            spec: spec.clone(),
            names,
            directory,
        }
    }

    /// The spec of `model` with `changes` made, in order.
    pub(crate) fn all(model: &'a Model, changes: &[Change]) -> Result<Spec, Invalid> {
        let mut changing = Self::new(&model.spec, &model.names);
        for change in changes {
            changing
                .apply(change)
                .map_err(|Fault(message)| Invalid::because(message))?;
        }
        Ok(changing.finish())
    }

    /// The spec of `model` with a scenario's changes made. Those that fail are reported.
    pub(crate) fn reporting(
        model: &'a Model,
        entry: Entry,
        changes: &[Change],
        findings: &mut Findings,
    ) -> Spec {
        let mut changing = Self::new(&model.spec, &model.names);
        for (position, change) in changes.iter().enumerate() {
            if let Err(fault) = changing.apply(change) {
                findings.error(entry, &["changes", &position.to_string()], fault);
            }
        }
        changing.finish()
    }

    /// The factors of each list of changes, which must be valid for `model`.
    pub(crate) fn factors<'c>(
        model: &'a Model,
        lists: impl Iterator<Item = &'c [Change]>,
    ) -> Vec<Factors> {
        let (changing, length) = (Self::new(&model.spec, &model.names), model.period_count());
        let note = |factors: &mut Factors, change: &Change| {
            let (target, factor) = (
                Target::from(change),
                change.set.map(|_| 0.0).or(change.times)?,
            );
            let periods = changing.periods(&change.periods).ok()?;
            for subject in changing.subjects(&target).ok()?.0 {
                let key = changing.directory.key(subject, target.key).ok()?;
                let by_period = factors.entry((subject, key.into()));
                for (t, so_far) in by_period
                    .or_insert(vec![1.0; length])
                    .iter_mut()
                    .enumerate()
                {
                    if periods.is_empty() || periods.contains(&t) {
                        *so_far *= factor;
                    }
                }
            }
            Some(())
        };
        let of_list = |changes: &[Change]| {
            let mut factors = Factors::new();
            for change in changes {
                note(&mut factors, change);
            }
            factors
        };
        lists.map(of_list).collect()
    }

    fn finish(self) -> Spec {
        self.spec
    }

    fn apply(&mut self, change: &Change) -> Result<(), Fault> {
        let operation = match (change.set, change.times, change.add) {
            (Some(value), None, None) => Operation::Set(value),
            (None, Some(factor), None) => Operation::Times(factor),
            (None, None, Some(amount)) => Operation::Add(amount),
            _ => return Err("a change needs exactly one of `set`, `times` and `add`".into()),
        };
        let (target, periods) = (Target::from(change), self.periods(&change.periods)?);
        let (subjects, is_one_of_many) = self.subjects(&target)?;
        for subject in subjects {
            let key = self.directory.key(subject, target.key);
            let step = |key| Step {
                subject,
                key,
                operation,
                periods: &periods,
                is_one_of_many,
            };
            match (key, subject) {
                (Ok(key), _) => self.take(step(key))?,
                (_, Subject::Product(_) | Subject::Material(_)) if target.key == Some(RECEIPTS) => {
                    self.change_receipts(step(RECEIPTS))
                }
                (Err(fault), _) => return Err(fault),
            }
        }
        Ok(())
    }

    fn periods(&self, names: &[String]) -> Result<Vec<usize>, Fault> {
        let position = |name: &String| {
            self.spec.period_position(Some(name)).ok_or_else(|| {
                let hint = did_you_mean(name, self.spec.periods.iter().map(String::as_str));
                Fault(format!(
                    "there is no period `{name}`; write one of the model's `periods`{hint}"
                ))
            })
        };
        let mut periods = names.iter().map(position).collect::<Result<Vec<_>, _>>()?;
        periods.sort_unstable();
        periods.dedup();
        Ok(periods)
    }

    /// The rows that a change reaches, and whether it names them by a pattern or by their supplier.
    fn subjects(&self, target: &Target) -> Result<(Vec<Subject>, bool), Fault> {
        let (rows, is_pattern) = match self.directory.matching(target)? {
            Some(rows) => (rows, true),
            None => (vec![self.directory.row(target)?], false),
        };
        let is_of_offers = target
            .key
            .is_some_and(|key| !keys::is_number(SUPPLIER, key));
        if !(is_of_offers && matches!(rows[0], Subject::Supplier(_))) {
            return Ok((rows, is_pattern));
        }
        let is_theirs = |&o: &usize| {
            rows.contains(&Subject::Supplier(
                self.names.ids.suppliers[&self.spec.offers[o].supplier],
            ))
        };
        match (0..self.spec.offers.len())
            .filter(is_theirs)
            .map(Subject::Offer)
            .collect::<Vec<_>>()
        {
            offers if offers.is_empty() => {
                Err(Fault(format!("`{}` has no offer to change", target.id())))
            }
            offers => Ok((offers, true)),
        }
    }

    fn take(&mut self, step: Step) -> Result<(), Fault> {
        let Step {
            subject,
            key,
            operation,
            ..
        } = step;
        if let Subject::Supplier(_) = subject {
            let unlisted = &self.names.suppliers[self.spec.suppliers.len()..];
            self.spec.suppliers.extend_from_slice(unlisted);
        }
        let usual = value(&self.spec, subject, key);
        let has_number = usual.is_some_and(|usual| key != "min" || usual != 0.0)
            || self.position(subject, key).is_some();
        let is_set = matches!(operation, Operation::Set(_));
        match subject {
            _ if step.is_one_of_many && !has_number && !is_set => return Ok(()),
            // A part has no demand.
            Subject::Product(j)
                if step.is_one_of_many && key == "max" && !has_number && self.is_part(j) =>
            {
                return Ok(());
            }
            Subject::Material(i) if key == "price" && !has_number => {
                let id = &self.spec.materials[i].id;
                return Err(Fault(format!(
                    "`{id}` has no price of its own; change the `price` of an `offer`"
                )));
            }
            _ if !has_number && key.contains('.') && matches!(operation, Operation::Times(_)) => {
                return Err(nothing_to_start_from(key));
            }
            _ => {}
        }
        match step.periods {
            [] => self.change_everywhere(step),
            _ if !subject.varies_by_period(key) => Err(Fault(format!(
                "`{key}` cannot differ by period; leave `periods` out"
            ))),
            _ => self.change_in_periods(step, usual),
        }
    }

    fn is_part(&self, j: usize) -> bool {
        let product = &self.spec.products[j];
        let is_used = self.spec.products.iter().any(|user| {
            user.either
                .iter()
                .chain([&user.recipe])
                .any(|table| table.contains_key(&product.id))
        });
        product.price.is_none() && product.min == 0.0 && (is_used || !product.yields.is_empty())
    }

    fn position(&self, subject: Subject, key: &str) -> Option<usize> {
        self.dated.get(&(subject, key.into())).copied()
    }

    fn dated_value(&self, subject: Subject, key: &str, t: usize) -> Option<f64> {
        *self.spec.calendar[self.position(subject, key)?]
            .values
            .get(t)?
    }

    fn set_dated(&mut self, subject: Subject, key: &str, t: usize, value: f64) {
        let at = *self.dated.entry((subject, key.into())).or_insert_with(|| {
            self.spec
                .calendar
                .push(subject.calendar_entry(&self.spec, key));
            self.spec.calendar.len() - 1
        });
        if let Some(cell) = self.spec.calendar[at].values.get_mut(t) {
            *cell = Some(value);
        }
    }

    fn change_everywhere(
        &mut self,
        Step {
            subject,
            key,
            operation,
            ..
        }: Step,
    ) -> Result<(), Fault> {
        let is_dated = self.position(subject, key).is_some();
        let breaks = (0..subject.breaks(&self.spec).len())
            .filter(|_| key == "price")
            .map(break_key);
        for (name, is_break) in breaks.map(|name| (name, true)).chain([(key.into(), false)]) {
            let values = self
                .position(subject, &name)
                .map(|at| &mut self.spec.calendar[at].values);
            for value in values.into_iter().flatten() {
                *value = operation
                    .on(*value)
                    .filter(|_| !(is_break && matches!(operation, Operation::Set(_))));
            }
        }
        let mut slot = slot(&mut self.spec, subject, key);
        if let (Slot::Price(_, breaks), Operation::Times(_) | Operation::Add(_)) =
            (&mut slot, operation)
        {
            for step in breaks.iter_mut() {
                step.price = operation.on(Some(step.price)).unwrap_or(step.price);
            }
        }
        slot.update(|old| match operation.on(old) {
            None if !is_dated => Err(nothing_to_start_from(key)),
            new => Ok(new),
        })
    }

    fn change_in_periods(&mut self, step: Step, usual: Option<f64>) -> Result<(), Fault> {
        let Step {
            subject,
            key,
            operation,
            ..
        } = step;
        for &t in step.periods {
            // What is on hand comes in the first period only.
            let is_spent = t > 0 && key == "stock" && matches!(subject, Subject::Material(_));
            let old = self
                .dated_value(subject, key, t)
                .or(usual.map(|usual| if is_spent { 0.0 } else { usual }));
            let Some(new) = operation.on(old) else {
                match self.position(subject, key) {
                    Some(_) => continue,
                    None => return Err(nothing_to_start_from(key)),
                }
            };
            self.set_dated(subject, key, t, new);
            if let (Some(old), "price") = (old, key) {
                // The calendar moves the breaks by as much as the price, which is not what a factor does.
                for (at, step) in subject.breaks(&self.spec).to_vec().into_iter().enumerate() {
                    let moved = step.price + usual.map_or(0.0, |usual| old - usual);
                    let price = self
                        .dated_value(subject, &break_key(at), t)
                        .unwrap_or(moved);
                    let operation = if let Operation::Times(_) = operation {
                        operation
                    } else {
                        Operation::Add(new - old)
                    };
                    self.set_dated(
                        subject,
                        &break_key(at),
                        t,
                        operation.on(Some(price)).unwrap_or(price),
                    );
                }
            }
        }
        Ok(())
    }

    fn change_receipts(
        &mut self,
        Step {
            subject,
            operation,
            periods,
            ..
        }: Step,
    ) {
        let entry = subject.calendar_entry(&self.spec, RECEIPTS);
        let item = Target::from(&entry).id();
        let all: Vec<usize> = (0..self.spec.periods.len().max(1)).collect();
        for &t in if periods.is_empty() { &all } else { periods } {
            let period = self.spec.periods.get(t).cloned();
            let is_meant = |receipt: &mut Receipt| {
                receipt.item == item && (receipt.period == period || all.len() == 1)
            };
            let old = self
                .spec
                .receipts
                .extract_if(.., is_meant)
                .map(|receipt| receipt.quantity)
                .reduce(|a, b| a + b);
            let start = old.or(matches!(operation, Operation::Add(_)).then_some(0.0));
            if let Some(quantity) = operation.on(start) {
                self.spec.receipts.push(Receipt {
                    item: item.into(),
                    period,
                    quantity,
                    inherited: false,
                });
            }
        }
    }
}

fn nothing_to_start_from(key: &str) -> Fault {
    Fault(format!("there is no `{key}` to start from; use `set`"))
}

#[derive(Clone, Copy)]
enum Operation {
    Set(f64),
    Times(f64),
    Add(f64),
}

impl Operation {
    fn on(self, old: Option<f64>) -> Option<f64> {
        let new = match self {
            Self::Set(value) => value,
            Self::Times(factor) => old? * factor,
            Self::Add(amount) => old? + amount,
        };
        Some(tidy(new, new.abs()))
    }
}
