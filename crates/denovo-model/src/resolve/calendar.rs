//! Applies the calendar, to give the tables of each period.

use std::collections::HashSet;

use crate::changes::{Directory, Subject, Target, slot};
use crate::format::tidy;
use crate::problem::{Entry, Findings};
use crate::spec::Names;
use crate::spec::keys::Slot;
use crate::validate::{check_row, number_fault};
use crate::{Allocation, Over, Receipt, Spec};

pub(crate) struct Calendar<'a> {
    spec: &'a Spec,
    /// The tables without the calendar, and with every supplier.
    usual: Spec,
    /// The valid entries: position, subject and key.
    entries: Vec<(usize, Subject, &'a str)>,
    /// By period.
    receipts: Vec<Vec<Receipt>>,
    allocations: Vec<Vec<Allocation>>,
    /// So that a fault is reported once, and not for each key of its row and each period.
    faulty: HashSet<Subject>,
}

impl<'a> Calendar<'a> {
    pub(crate) fn new(spec: &'a Spec, names: &Names, findings: &mut Findings) -> Self {
        let mut usual = Spec {
            surplus: spec.surplus,
            products: spec.products.clone(),
            materials: spec.materials.clone(),
            offers: spec.offers.clone(),
            suppliers: names.suppliers.clone(),
            resources: spec.resources.clone(),
            constraints: spec.constraints.clone(),
            ..Spec::default()
        };
        let directory = Directory::new(spec, &names.ids);
        let (mut entries, mut seen) = (Vec::new(), HashSet::new());
        for (index, written) in spec.calendar.iter().enumerate() {
            let target = Target::from(written);
            let entry = Entry {
                table: "calendar",
                index,
                id: target.id(),
            };
            let (given, periods) = (written.values.len(), spec.periods.len());
            let (subject, key) = match directory.find(&target) {
                Ok(found) => found,
                Err(fault) => {
                    findings.error(entry, &[], fault);
                    continue;
                }
            };
            if periods == 0 {
                findings.error(
                    entry,
                    &["values"],
                    "a calendar needs `periods`; name them, in order",
                );
            } else if given != periods {
                let fault =
                    format!("it has {given} values for {periods} periods; give one for each");
                findings.error(entry, &["values"], fault);
            } else if !subject.varies_by_period(key) {
                findings.error(
                    entry,
                    &["key"],
                    format!("`{key}` cannot differ by period; set it on `{}`", entry.id),
                );
            } else if matches!(subject, Subject::Constraint(r) if spec.constraints[r].over.is_some_and(|over| over != Over::Period))
            {
                findings.error(
                    entry,
                    &[],
                    "a rule over the horizon has one bound; remove this, or its `over`",
                );
            } else if !seen.insert((subject, key)) {
                findings.error(
                    entry,
                    &[],
                    format!("its `{key}` is in the calendar twice; remove one"),
                );
            } else {
                // Storage, stock or an attribute that any period has, every period has.
                if let (Slot::Optional(stock), "stock") = (slot(&mut usual, subject, key), key) {
                    stock.get_or_insert(0.0);
                }
                entries.push((index, subject, key));
            }
        }
        Self {
            spec,
            usual,
            receipts: by_period(spec, &spec.receipts, |row| &row.period),
            allocations: by_period(spec, &spec.allocations, |row| &row.period),
            entries,
            faulty: HashSet::new(),
        }
    }

    pub(crate) fn tables(&mut self, t: usize, findings: &mut Findings) -> Spec {
        let mut tables = self.usual.clone();
        for material in tables.materials.iter_mut().filter(|_| t > 0) {
            material.stock = material.stock.map(|_| 0.0);
        }
        let spec = self.spec;
        tables.receipts = std::mem::take(&mut self.receipts[t]);
        tables.allocations = std::mem::take(&mut self.allocations[t]);
        let filled = || {
            self.entries.iter().filter_map(|&(index, subject, key)| {
                Some((index, subject, key, spec.calendar[index].values[t]?))
            })
        };
        let mut report = |index: usize, subject: Subject, fault: String| {
            if self.faulty.insert(subject) {
                let target = Target::from(&spec.calendar[index]);
                let entry = Entry {
                    table: "calendar",
                    index,
                    id: target.id(),
                };
                findings.error(
                    entry,
                    &["values", &t.to_string()],
                    format!("in {}, {fault}", spec.periods[t]),
                );
            }
        };
        for (index, subject, key, value) in filled() {
            let mut slot = slot(&mut tables, subject, key);
            if let Slot::Price(Some(usual), breaks) = &mut slot {
                for step in breaks.iter_mut() {
                    step.price = tidy(step.price + value - *usual, step.price + value + *usual);
                }
            }
            let refused = slot.update(|_| Ok(Some(value))).err();
            if let Some(fault) = number_fault(key, value).or(refused.map(|fault| fault.0)) {
                report(index, subject, fault);
            }
        }
        for (index, subject, key, _) in filled() {
            // A fault that the usual values have too is reported where they stand.
            let faults = check_row(&tables, subject);
            let has_other_entry = |keys: &[String]| {
                let wanted = keys.join(".");
                wanted != key
                    && filled().any(|(_, other, key, _)| other == subject && key == wanted)
            };
            if let Some((keys, fault)) = faults.into_iter().next()
                && check_row(&self.usual, subject).is_empty()
                && !has_other_entry(&keys)
            {
                report(index, subject, fault);
            }
        }
        tables
    }
}

/// A row of a period that the model lacks is reported elsewhere.
fn by_period<R: Clone>(spec: &Spec, rows: &[R], period: fn(&R) -> &Option<String>) -> Vec<Vec<R>> {
    let mut sorted = vec![Vec::new(); spec.periods.len().max(1)];
    for row in rows {
        if let Some(t) = spec.period_position(period(row).as_deref()) {
            sorted[t].push(row.clone());
        }
    }
    sorted
}
