//! Checks on resources, backlogs, receipts, allocations and kept decisions.

use super::rows::amount_fault;
use super::tables::{check_ids, is_number, item_ids, report_row};
use crate::changes::Subject;
use crate::format::number;
use crate::problem::{Entry, Findings};
use crate::spec::Names;
use crate::system::{Decision, System};
use crate::{CalendarEntry, Kind, Spec};

pub(crate) fn check_plant(spec: &Spec, names: &Names, system: &System, findings: &mut Findings) {
    check_ids(
        "resources",
        spec.resources.iter().map(|row| row.id.as_str()),
        findings,
    );
    (0..spec.resources.len())
        .for_each(|index| check_resource(index, spec, names, system, findings));
    for (index, product) in spec.products.iter().enumerate() {
        let entry = Entry {
            table: "products",
            index,
            id: &product.id,
        };
        if system.can(Kind::Owe.of(index)) && !system.periods().any(|t| system.is_sold(t, index)) {
            findings.error(entry, &["backlog"], "it is a part, which is never sold, so none can be owed; remove its `backlog`, or give it a `price`");
        }
        if !system.ends_in_time(0, Decision::Make(index)) {
            let doubt = "its `batch.lead_time`, which counts periods, ends after the last one, so it is never made";
            findings.warn(entry, &["batch", "lead_time"], doubt);
        }
    }
    let receipts = spec
        .receipts
        .iter()
        .enumerate()
        .map(|(index, row)| ("receipts", index, &row.item, &row.period, row.quantity));
    let allocations = spec
        .allocations
        .iter()
        .enumerate()
        .map(|(index, row)| ("allocations", index, &row.item, &row.period, row.quantity));
    for (table, index, id, period, quantity) in receipts.chain(allocations) {
        let entry = Entry { table, index, id };
        if names.ids.store(id).is_none() {
            let hint = findings.suggest(
                id,
                item_ids(spec).chain(spec.resources.iter().map(|row| row.id.as_str())),
            );
            let others = if spec.resources.is_empty() {
                ""
            } else {
                " or resource"
            };
            findings.error(entry, &["item"], format!("there is no material or product{others} `{id}`; add it, or correct `item`{hint}"));
        }
        check_period(spec, period.as_deref(), entry, findings);
        let is_whole = table == "receipts"
            && names
                .ids
                .resources
                .get(id)
                .is_some_and(|&r| spec.resources[r].integer);
        if let Some(fault) = amount_fault("quantity", quantity) {
            findings.error(entry, &["quantity"], fault);
        } else if is_whole && quantity.fract() > 0.0 {
            findings.error(entry, &["quantity"], "it counts how many of the resource arrive; make it whole, or set the resource's `integer` false");
        }
    }
    for (index, kept) in spec.kept.iter().enumerate() {
        let entry = Entry {
            table: "kept",
            index,
            id: kept.period.as_deref().unwrap_or_default(),
        };
        check_period(spec, kept.period.as_deref(), entry, findings);
        for (table, id, decision, amount) in system.decisions_in(kept, names) {
            let unknown = decision
                .is_none()
                .then(|| format!("the model has no `{id}` to be {table}; remove it"));
            if let Some(fault) = unknown.or_else(|| amount_fault(id, amount)) {
                findings.error(entry, &[table, id], fault);
            }
        }
    }
}

fn check_period(spec: &Spec, name: Option<&str>, entry: Entry, findings: &mut Findings) {
    let fault = match name {
        _ if spec.period_position(name).is_some() => return,
        Some(name) => {
            let hint = findings.suggest(name, spec.periods.iter().map(String::as_str));
            format!("there is no period `{name}`; write one of the model's `periods`{hint}")
        }
        None => "it has no `period`; write one of the model's `periods`".into(),
    };
    findings.error(entry, &["period"], fault);
}

fn check_resource(
    index: usize,
    spec: &Spec,
    names: &Names,
    system: &System,
    findings: &mut Findings,
) {
    let resource = &spec.resources[index];
    let entry = Entry {
        table: "resources",
        index,
        id: &resource.id,
    };
    report_row(spec, Subject::Resource(index), entry, findings);
    if names.ids.item(&resource.id).is_some()
        || (names.ids.suppliers.contains_key(&resource.id) && !is_number(&resource.id))
    {
        findings.error(
            entry,
            &["id"],
            "an item or a supplier has this id too; rename one",
        );
    }
    let dated = |key: &'static str| {
        let is_meant = move |row: &&CalendarEntry| {
            row.resource.as_ref() == Some(&resource.id) && row.key.as_deref() == Some(key)
        };
        spec.calendar.iter().find(is_meant)
    };
    if resource.capacity.is_none() && dated("capacity").is_none_or(|row| row.values.contains(&None))
    {
        findings.error(
            entry,
            &["capacity"],
            "it has no `capacity`; say how much one gives in a period",
        );
    }
    if resource
        .overtime
        .is_some_and(|overtime| overtime.max.is_none())
        && dated("overtime.max").is_none()
    {
        findings.error(
            entry,
            &["overtime"],
            "its `overtime` has no `max`; say how much more each one can give in a period",
        );
    }
    if system.can(Kind::Acquire.of(index)) && !system.ends_in_time(0, Kind::Acquire.of(index)) {
        let doubt = "its `acquire.lead_time`, which counts periods, ends after the last one, so none is ever acquired";
        findings.warn(entry, &["acquire", "lead_time"], doubt);
    }
    if system.loads(index).is_empty() {
        findings.warn(
            entry,
            &["id"],
            "no recipe uses it, so it limits nothing; add it to a `recipe` or to the routings",
        );
    }
    if let Some((cost, sale)) = sale_above_purchase(system, index) {
        let (cost, sale) = (number(cost), number(sale));
        let fault = format!(
            "one sells for {sale} but can be acquired for {cost}, so trading them would pay; make `release.cost` at least -{cost}"
        );
        findings.error(entry, &["release", "cost"], fault);
    }
}

/// The cost of acquiring one, and the larger sum that it sells for then or later.
fn sale_above_purchase(system: &System, resource: usize) -> Option<(f64, f64)> {
    system.timeline().paths().find_map(|path| {
        let mut cheapest = f64::INFINITY;
        path.into_iter().find_map(|t| {
            let [acquire, release] = [Kind::Acquire.of(resource), Kind::Release.of(resource)]
                .map(|change| system.terms(t, change));
            cheapest = if acquire.is_barred {
                cheapest
            } else {
                cheapest.min(acquire.price)
            };
            (-release.price > cheapest && cheapest >= 0.0).then_some((cheapest, -release.price))
        })
    })
}
