//! Checks on keys that need another: penalties, lots, and the age of stock.

use super::rows::amount_fault;
use crate::Spec;
use crate::format::number;
use crate::problem::{Entry, Findings};
use crate::system::{Decision, System};
use crate::tolerance::SAME_QUANTITY;

/// `tables` has `spec` as it stands in each period.
pub(crate) fn check_targets(
    spec: &Spec,
    tables: &[Spec],
    system: &System,
    findings: &mut Findings,
) {
    let products = spec.products.iter().enumerate().map(|(index, row)| Entry {
        table: "products",
        index,
        id: &row.id,
    });
    let materials = spec.materials.iter().enumerate().map(|(index, row)| Entry {
        table: "materials",
        index,
        id: &row.id,
    });
    let items = Vec::from_iter(products.chain(materials));
    for (item, &entry) in items.iter().enumerate() {
        let keepings = || system.periods().map(|t| system.keeping(t, item));
        let has_level = keepings().any(|keeping| {
            keeping
                .storage
                .is_some_and(|storage| storage.safety.is_some())
        });
        if !has_level && keepings().any(|keeping| keeping.penalty.is_some()) {
            let fault = "it has a `penalty.safety` and no `storage.safety`; give the level, or remove the penalty";
            findings.error(entry, &["penalty", "safety"], fault);
        }
        if item >= spec.products.len() {
            continue;
        }
        let selling = || {
            system
                .periods()
                .map(|t| system.terms(t, Decision::Sell(item)))
        };
        if selling().any(|terms| terms.penalty.is_some())
            && selling().all(|terms| terms.max.is_none())
        {
            let fault =
                "it has a `penalty.unserved` and no `max`; give the demand, or remove the penalty";
            findings.error(entry, &["penalty", "unserved"], fault);
        }
        let has_lot = |table: &Spec| {
            table.products[item]
                .batch
                .is_some_and(|batch| batch.lot.is_some())
        };
        if tables.iter().any(has_lot) && !tables.iter().all(has_lot) {
            findings.error(
                entry,
                &["batch", "lot"],
                "it has a `batch.lot` in only some periods; give it one for all",
            );
        }
    }
    for (index, aged) in spec.aged.iter().enumerate() {
        let entry = Entry {
            table: "aged",
            index,
            id: &aged.item,
        };
        let item = items.iter().rposition(|item| item.id == aged.item);
        let Some(item) = item.filter(|&item| system.life(0, item).is_some()) else {
            findings.error(
                entry,
                &["item"],
                format!(
                    "there is no item `{}` with a `storage.life`; correct the row, or remove it",
                    aged.item
                ),
            );
            continue;
        };
        let earlier = spec.aged[..=index]
            .iter()
            .filter(|row| row.item == aged.item);
        let (sum, opening) = (
            earlier.map(|row| row.quantity).sum::<f64>(),
            system.keeping(0, item).opening(),
        );
        if let Some(fault) = amount_fault("quantity", aged.quantity) {
            findings.error(entry, &["quantity"], fault);
        } else if sum > opening * (1.0 + SAME_QUANTITY) {
            let (sum, opening) = (number(sum), number(opening));
            findings.error(entry, &["quantity"], format!("its rows add up to {sum}, which is above the `storage.opening` of {opening}; change one"));
        }
        if !(aged.age >= 1.0 && aged.age.fract() == 0.0) {
            findings.error(
                entry,
                &["age"],
                "`age` counts whole periods; write 1 for what came in the period before the first",
            );
        }
    }
}
