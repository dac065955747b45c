//! Checks on how the tables of a model fit together.

use std::collections::HashSet;

use super::rows::{amount_fault, check_row};
use crate::changes::Subject;
use crate::expression::BUILT_IN;
use crate::format::number;
use crate::problem::{Entry, Findings};
use crate::size::{MAX_PERIODS, MAX_ROWS_TIMES_PERIODS};
use crate::spec::Names;
use crate::system::{Decision, System};
use crate::{Invalid, Offer, Spec};

/// Refuses a model that is too large, before anything is copied for each period.
pub(crate) fn check_size(spec: &Spec) -> Result<(), Invalid> {
    let periods = spec.periods.len();
    let rows = spec.products.len()
        + spec.materials.len()
        + spec.offers.len()
        + spec.constraints.len()
        + spec.resources.len();
    let (futures, mut key) = (spec.futures().count(), "periods");
    let fault = if periods > MAX_PERIODS {
        format!("there are {periods} periods, and the most is {MAX_PERIODS}; use longer periods")
    } else if periods > 1 && rows * periods > MAX_ROWS_TIMES_PERIODS {
        let most = number(MAX_ROWS_TIMES_PERIODS as f64);
        format!(
            "{rows} items, offers and rules times {periods} periods is above {most}; use longer periods, or group items"
        )
    } else if futures > 1 && futures * rows * periods.max(1) > MAX_ROWS_TIMES_PERIODS {
        let (most, periods) = (number(MAX_ROWS_TIMES_PERIODS as f64), periods.max(1));
        key = "scenarios";
        format!(
            "{futures} futures times {rows} items, offers and rules times {periods} periods is above {most}; use fewer futures, or longer periods"
        )
    } else {
        return Ok(());
    };
    let mut findings = Findings::default();
    findings.setting(&[key], fault);
    Err(Invalid {
        problems: findings.0,
    })
}

pub(crate) fn check_tables(spec: &Spec, names: &Names, system: &System, findings: &mut Findings) {
    if let Some(fault) = spec
        .budget
        .and_then(|budget| amount_fault("budget", budget))
    {
        findings.setting(&["budget"], fault);
    }
    let effort = spec.effort.unwrap_or_default();
    for (key, number) in [("time_limit", effort.time_limit), ("gap", effort.gap)] {
        if let Some(fault) = number.and_then(|number| amount_fault(key, number)) {
            findings.setting(&["effort", key], fault);
        }
    }
    if effort.gap.is_some_and(|gap| gap >= 1.0) {
        findings.setting(
            &["effort", "gap"],
            "`gap` is a share; write 0.01 for one per cent".into(),
        );
    }
    if spec.products.is_empty() {
        findings.setting(
            &["products"],
            "the model has no products; add at least one".into(),
        );
    }
    check_periods(spec, findings);
    check_ids(
        "products",
        spec.products.iter().map(|entry| entry.id.as_str()),
        findings,
    );
    check_ids(
        "materials",
        spec.materials.iter().map(|entry| entry.id.as_str()),
        findings,
    );
    check_ids(
        "suppliers",
        spec.suppliers.iter().map(|entry| entry.id.as_str()),
        findings,
    );
    check_ids(
        "constraints",
        spec.constraints.iter().map(|entry| entry.id.as_str()),
        findings,
    );
    check_ids(
        "objectives",
        spec.objectives.iter().map(|entry| entry.id.as_str()),
        findings,
    );
    check_products(spec, names, findings);
    check_materials(spec, system, findings);
    check_offers(spec, names, system, findings);
    check_suppliers(spec, names, system, findings);
    check_circles(spec, system, findings);
}

fn check_periods(spec: &Spec, findings: &mut Findings) {
    let mut seen = HashSet::new();
    for (t, name) in spec.periods.iter().enumerate() {
        if name.trim().is_empty() || !seen.insert(name) {
            let fault = format!(
                "period {} is called `{name}`; give each period a name of its own",
                t + 1
            );
            findings.setting(&["periods", &t.to_string()], fault);
        }
    }
}

pub(super) fn check_ids<'a>(
    table: &'static str,
    ids: impl Iterator<Item = &'a str>,
    findings: &mut Findings,
) {
    let mut seen = HashSet::new();
    for (index, id) in ids.enumerate() {
        let entry = Entry { table, index, id };
        if id.trim().is_empty() {
            findings.error(entry, &["id"], "it has no `id`; give it one");
        } else if !seen.insert(id) {
            findings.error(
                entry,
                &["id"],
                "this id is used twice; rename or remove one",
            );
        } else if table == "products" && BUILT_IN.contains(&id) {
            findings.error(
                entry,
                &["id"],
                "this id is a built-in term of expressions; rename the product",
            );
        }
    }
}

pub(super) fn report_row(spec: &Spec, subject: Subject, entry: Entry, findings: &mut Findings) {
    for (keys, fault) in check_row(spec, subject) {
        findings.error(
            entry,
            &keys.iter().map(String::as_str).collect::<Vec<_>>(),
            fault,
        );
    }
}

pub(super) fn item_ids(spec: &Spec) -> impl Iterator<Item = &str> {
    let materials = spec.materials.iter().map(|material| material.id.as_str());
    materials.chain(spec.products.iter().map(|product| product.id.as_str()))
}

fn check_products(spec: &Spec, names: &Names, findings: &mut Findings) {
    for (index, product) in spec.products.iter().enumerate() {
        let entry = Entry {
            table: "products",
            index,
            id: &product.id,
        };
        report_row(spec, Subject::Product(index), entry, findings);
        for (table, id, _) in product
            .lines()
            .filter(|(_, id, _)| names.ids.item(id).is_none())
        {
            let fault = if !names.ids.resources.contains_key(id) {
                let resources = spec.resources.iter().map(|row| row.id.as_str());
                let hint = findings.suggest(id, item_ids(spec).chain(resources));
                let others = if spec.resources.is_empty() {
                    ""
                } else {
                    " or resource"
                };
                format!("there is no material `{id}`, and no such product{others}{hint}")
            } else if table == "yields" {
                format!(
                    "`{id}` is a resource, which nothing yields; name it in the `recipe` if it is used"
                )
            } else {
                continue;
            };
            let path: Vec<&str> = table.split('.').chain([id]).collect();
            findings.error(entry, &path, fault);
        }
    }
}

fn warn_of_no_order(
    entry: Entry,
    max: Option<f64>,
    least: [Option<f64>; 2],
    findings: &mut Findings,
) {
    for (key, least) in ["min_order", "pack"].into_iter().zip(least) {
        if least.zip(max).is_some_and(|(least, max)| least > max) {
            findings.warn(
                entry,
                &[key],
                format!("`{key}` is above `max`, so none can be bought"),
            );
        }
    }
}

fn check_materials(spec: &Spec, system: &System, findings: &mut Findings) {
    for (index, material) in spec.materials.iter().enumerate() {
        let (entry, item) = (
            Entry {
                table: "materials",
                index,
                id: &material.id,
            },
            spec.products.len() + index,
        );
        report_row(spec, Subject::Material(index), entry, findings);
        warn_of_no_order(
            entry,
            material.max,
            [material.min_order, material.pack],
            findings,
        );
        if !system.stores[item].comes_otherwise() && !system.stores[item].has_receipts {
            findings.error(entry, &["price"], "it has no `price` and no offer, and nothing yields it, so it cannot be had; add a price, even 0");
        } else if system.own_source(item).is_none() {
            let first_break = material.breaks.first().map(|step| step.from);
            let terms = [
                ("breaks", first_break),
                ("max", material.max),
                ("pack", material.pack),
                ("min_order", material.min_order),
                ("order_cost", material.order_cost),
            ];
            for (key, _) in terms.iter().filter(|(_, value)| value.is_some()) {
                let fault = format!(
                    "`{key}` belongs to its own `price`, and it has none; move it to an offer, or limit all of them with a rule on `bought({})`",
                    material.id
                );
                findings.error(entry, &[key], fault);
            }
        }
    }
}

fn check_offers(spec: &Spec, names: &Names, system: &System, findings: &mut Findings) {
    let is_full = |entry: &&crate::CalendarEntry| {
        entry.key.as_deref() == Some("price") && entry.values.iter().all(Option::is_some)
    };
    let priced_by_calendar: HashSet<&String> = spec
        .calendar
        .iter()
        .filter(is_full)
        .flat_map(|entry| &entry.offer)
        .collect();
    let mut seen = HashSet::new();
    for (index, offer) in spec.offers.iter().enumerate() {
        let id = offer.key();
        let entry = Entry {
            table: "offers",
            index,
            id: &id,
        };
        report_row(spec, Subject::Offer(index), entry, findings);
        warn_of_no_order(entry, offer.max, [offer.min_order, offer.pack], findings);
        check_offer_names(entry, offer, spec, names, system, findings);
        if offer.price.is_none() && !priced_by_calendar.contains(&id) {
            findings.error(entry, &["price"], "it has no `price`; add one, even 0");
        }
        if offer
            .lead_time
            .is_some_and(|lead_time| lead_time >= spec.periods.len().max(1) as f64)
        {
            let doubt = "its `lead_time`, which counts periods, ends after the last one, so it is never ordered";
            findings.warn(entry, &["lead_time"], doubt);
        }
        if !seen.insert(id.clone()) {
            findings.error(
                entry,
                &["id"],
                "two offers go by this name; give each an `id` of its own, or remove one",
            );
        }
    }
}

fn check_offer_names(
    entry: Entry,
    offer: &Offer,
    spec: &Spec,
    names: &Names,
    system: &System,
    findings: &mut Findings,
) {
    if names.ids.item(&offer.item).is_none() {
        let hint = findings.suggest(&offer.item, item_ids(spec));
        findings.error(
            entry,
            &["item"],
            format!(
                "there is no material or product `{}`; add it, or correct `item`{hint}",
                offer.item
            ),
        );
    }
    if offer.supplier.trim().is_empty() {
        findings.error(entry, &["supplier"], "it has no `supplier`; name one");
    } else if names.ids.item(&offer.supplier).is_some() && !is_number(&offer.supplier) {
        findings.error(
            entry,
            &["supplier"],
            format!(
                "the supplier `{}` has the id of an item; rename one",
                offer.supplier
            ),
        );
    } else if !spec.suppliers.is_empty()
        && names.ids.suppliers[&offer.supplier] >= spec.suppliers.len()
    {
        // A slip here would dodge the listed supplier's charge.
        let idle = spec
            .suppliers
            .iter()
            .zip(&system.sources_from)
            .filter(|(_, sources)| sources.is_empty());
        let hint = findings.suggest(
            &offer.supplier,
            idle.map(|(supplier, _)| supplier.id.as_str()),
        );
        let doubt = format!(
            "`{}` is not among the suppliers, so it has no charge{hint}",
            offer.supplier
        );
        findings.warn(entry, &["supplier"], doubt);
    }
}

/// Systems number their suppliers and their items apart, so that such an id may be both.
pub(super) fn is_number(id: &str) -> bool {
    id.chars().all(|c| c.is_ascii_digit())
}

fn check_suppliers(spec: &Spec, names: &Names, system: &System, findings: &mut Findings) {
    for (index, supplier) in spec.suppliers.iter().enumerate() {
        let entry = Entry {
            table: "suppliers",
            index,
            id: &supplier.id,
        };
        report_row(spec, Subject::Supplier(index), entry, findings);
        if system.sources_from[index].is_empty()
            && names.ids.item(&supplier.id).is_some()
            && !is_number(&supplier.id)
        {
            findings.error(entry, &["id"], "an item has this id too; rename one");
        }
    }
}

fn check_circles(spec: &Spec, system: &System, findings: &mut Findings) {
    let mut is_clear = vec![false; spec.products.len()];
    system.users_first.iter().for_each(|&j| is_clear[j] = true);
    // Every product that could not be ordered has a user that could not either, so going up must come round.
    let (mut path, mut place) = (Vec::new(), vec![None; is_clear.len()]);
    let mut next = is_clear.iter().position(|is_clear| !is_clear);
    while let Some(j) = next {
        if let Some(start) = place[j] {
            let circle = [j].into_iter().chain(path[start..].iter().rev().copied());
            let ids: Vec<&str> = circle
                .map(|j: usize| spec.products[j].id.as_str())
                .collect();
            let fault = format!(
                "its recipe goes in a circle: {}; take one of these out",
                ids.join(" needs ")
            );
            return findings.error(
                Entry {
                    table: "products",
                    index: j,
                    id: ids[0],
                },
                &["recipe", ids[1]],
                fault,
            );
        }
        place[j] = Some(path.len());
        path.push(j);
        next = system.stores[j]
            .users()
            .map(|(user, _)| user)
            .find(|&user| !is_clear[user]);
    }
}

/// What is sold needs a price where revenue counts, and a part takes no limit on its sales.
pub(crate) fn check_sales(
    spec: &Spec,
    system: &System,
    needs_prices: bool,
    findings: &mut Findings,
) {
    for (index, product) in spec.products.iter().enumerate() {
        let entry = Entry {
            table: "products",
            index,
            id: &product.id,
        };
        let selling = || {
            system
                .periods()
                .map(|t| system.terms(t, Decision::Sell(index)))
        };
        if needs_prices && selling().any(|terms| !terms.is_barred && !terms.has_price) {
            findings.error(
                entry,
                &["price"],
                "it has no `price`, which `revenue` and `profit` need; add one, even 0",
            );
        } else if selling().all(|terms| terms.is_barred)
            && selling().any(|terms| terms.max.is_some())
        {
            let fault = "it is a part, which is never sold, and `max` limits sales; use `batch.max` to limit what is made";
            findings.error(entry, &["max"], fault);
        }
    }
}
