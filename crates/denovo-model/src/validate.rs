//! Checks on the tables of a model that need no expression parsed.

use std::collections::HashSet;

use indexmap::IndexMap;

use crate::expression::QUOTES;
use crate::format::number;
use crate::problem::{Entry, Findings};
use crate::terms::{BUILT_IN, Terms};
use crate::{Material, Pricing, Product, Spec};

/// Floats count whole units and cents exactly only below this size.
pub(crate) const LARGEST_NUMBER: f64 = 1e14;

pub(crate) fn check_tables(spec: &Spec, terms: &Terms, findings: &mut Findings) {
    if let Some(fault) = spec
        .budget
        .and_then(|budget| amount_fault("budget", budget))
    {
        findings.setting(&["budget"], fault);
    }
    if spec.products.is_empty() {
        findings.setting(
            &["products"],
            "the model has no products; add at least one".into(),
        );
    }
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
        "constraints",
        spec.constraints.iter().map(|entry| entry.id.as_str()),
        findings,
    );
    check_ids(
        "objectives",
        spec.objectives.iter().map(|entry| entry.id.as_str()),
        findings,
    );
    check_ids(
        "scenarios",
        spec.scenarios.iter().map(|entry| entry.id.as_str()),
        findings,
    );
    for (index, product) in spec.products.iter().enumerate() {
        check_product(
            Entry {
                table: "products",
                index,
                id: &product.id,
            },
            product,
            spec,
            terms,
            findings,
        );
    }
    for (index, material) in spec.materials.iter().enumerate() {
        let entry = Entry {
            table: "materials",
            index,
            id: &material.id,
        };
        check_material(entry, material, findings);
        check_breaks(entry, material, findings);
    }
}

fn check_ids<'a>(table: &'static str, ids: impl Iterator<Item = &'a str>, findings: &mut Findings) {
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

fn number_fault(key: &str, value: f64) -> Option<String> {
    if !value.is_finite() {
        Some(format!(
            "`{key}` is {value}; write a finite number, or leave it out"
        ))
    } else {
        (value.abs() > LARGEST_NUMBER)
            .then(|| format!("`{key}` is beyond {LARGEST_NUMBER:e}; use a larger unit"))
    }
}

fn amount_fault(key: &str, value: f64) -> Option<String> {
    number_fault(key, value)
        .or_else(|| (value < 0.0).then(|| format!("`{key}` is {value}; it cannot be negative")))
}

fn check_numbers(
    entry: Entry,
    amounts: &[(&str, Option<f64>)],
    attributes: &IndexMap<String, f64>,
    findings: &mut Findings,
) {
    let amounts = amounts
        .iter()
        .filter_map(|&(key, value)| Some((key, amount_fault(key, value?)?)));
    let attributes = attributes
        .iter()
        .filter_map(|(key, &value)| Some((key.as_str(), number_fault(key, value)?)));
    for (key, fault) in amounts.chain(attributes) {
        findings.error(entry, &[key], fault);
    }
}

fn check_product(
    entry: Entry,
    product: &Product,
    spec: &Spec,
    terms: &Terms,
    findings: &mut Findings,
) {
    let amounts = [
        ("price", product.price),
        ("min", Some(product.min)),
        ("max", product.max),
    ];
    check_numbers(entry, &amounts, &product.attributes, findings);
    if terms.needs_prices && product.price.is_none() {
        findings.error(
            entry,
            &["price"],
            "it has no `price`, which `revenue` and `profit` need; add one, even 0",
        );
    }
    if let Some(max) = product.max.filter(|&max| max >= 0.0) {
        let (min_text, max_text) = (number(product.min), number(max));
        if product.min > max {
            findings.error(
                entry,
                &["min"],
                format!("`min` {min_text} is above `max` {max_text}; change one"),
            );
        } else if product.integer && product.min.ceil() > max {
            let fault = format!(
                "no whole number lies from {min_text} to {max_text}; widen it or set `integer` false"
            );
            findings.error(entry, &["min"], fault);
        }
    }
    for (material, &amount) in &product.recipe {
        if !terms.has_material(material) {
            let hint = findings.suggest(
                material,
                spec.materials.iter().map(|known| known.id.as_str()),
            );
            findings.error(
                entry,
                &["recipe", material],
                format!("there is no material `{material}`{hint}"),
            );
        } else if let Some(fault) = amount_fault(material, amount) {
            findings.error(
                entry,
                &["recipe", material],
                format!("in its recipe, {fault}"),
            );
        }
    }
}

fn check_material(entry: Entry, material: &Material, findings: &mut Findings) {
    let amounts = [
        ("price", material.price),
        ("stock", material.stock),
        ("max", material.max),
        ("pack", material.pack),
        ("min_order", material.min_order),
        ("order_cost", material.order_cost),
        ("given", material.given),
    ];
    check_numbers(entry, &amounts, &material.attributes, findings);
    if material.price.is_none() {
        findings.error(entry, &["price"], "it has no `price`; add one, even 0");
    }
    if material.pack == Some(0.0) {
        findings.error(
            entry,
            &["pack"],
            "`pack` is 0; leave it out if any quantity can be bought",
        );
    }
    for (key, least) in [("min_order", material.min_order), ("pack", material.pack)] {
        if least
            .zip(material.max)
            .is_some_and(|(least, max)| least > max)
        {
            findings.warn(
                entry,
                &[key],
                format!("`{key}` is above `max`, so none can be bought"),
            );
        }
    }
}

fn check_breaks(entry: Entry, material: &Material, findings: &mut Findings) {
    if !material.breaks.is_empty() && material.pricing.is_none() {
        findings.error(
            entry,
            &["pricing"],
            "it has breaks, so set `pricing` to `incremental` or `all-units`",
        );
    }
    let (mut last_from, mut last_price) = (0.0, material.price.unwrap_or(f64::INFINITY));
    for (position, step) in material.breaks.iter().enumerate() {
        let position = position.to_string();
        if let Some(fault) = amount_fault("from", step.from) {
            findings.error(entry, &["breaks", &position, "from"], fault);
        } else if step.from <= last_from {
            let (from, last) = (number(step.from), number(last_from));
            let fault = format!(
                "the break from {from} must lie above {last}; list breaks by rising quantity"
            );
            findings.error(entry, &["breaks", &position, "from"], fault);
        }
        if let Some(fault) = amount_fault("price", step.price) {
            findings.error(entry, &["breaks", &position, "price"], fault);
        } else if material.pricing == Some(Pricing::AllUnits) && step.price >= last_price {
            let (price, last) = (number(step.price), number(last_price));
            let fault = format!(
                "all-units prices must fall, but {price} follows {last}; did you mean `incremental`?"
            );
            findings.error(entry, &["breaks", &position, "price"], fault);
        }
        (last_from, last_price) = (step.from, step.price);
    }
}

/// An id such as `2024` or `a-b` that lacks its quotes is still a valid expression, with another meaning.
pub(crate) fn check_unquoted_ids(spec: &Spec, findings: &mut Findings) {
    let reads_as_sum = |id: &&str| id.starts_with(|c: char| c.is_ascii_digit()) || id.contains('-');
    let ids: HashSet<&str> = spec
        .products
        .iter()
        .map(|product| product.id.as_str())
        .filter(reads_as_sum)
        .collect();
    let rules = spec.constraints.iter().enumerate().map(|(index, rule)| {
        (
            Entry {
                table: "constraints",
                index,
                id: &rule.id,
            },
            "rule",
            Some(&rule.rule),
        )
    });
    let goals = spec
        .objectives
        .iter()
        .enumerate()
        .flat_map(|(index, goal)| {
            let entry = Entry {
                table: "objectives",
                index,
                id: &goal.id,
            };
            [
                (entry, "maximize", goal.maximize.as_ref()),
                (entry, "minimize", goal.minimize.as_ref()),
            ]
        });
    for (entry, key, text) in rules.chain(goals) {
        let unquoted = text
            .into_iter()
            .flat_map(|text| text.split(QUOTES).step_by(2));
        let mut words =
            unquoted.flat_map(|part| part.split([' ', '+', '*', '/', '(', ')', '<', '>', '=']));
        if let Some(id) = words.find(|word| ids.contains(word)) {
            findings.warn(
                entry,
                &[key],
                format!("`{id}` is read as arithmetic; write `'{id}'` to mean the product"),
            );
        }
    }
}

/// Keeps a mistyped key from passing as an attribute. Each name is reported once per table.
pub(crate) fn check_unused_attributes(
    spec: &Spec,
    used: &HashSet<String>,
    findings: &mut Findings,
) {
    let products = spec.products.iter().enumerate().map(|(index, product)| {
        (
            Entry {
                table: "products",
                index,
                id: &product.id,
            },
            &product.attributes,
            Product::KEYS,
        )
    });
    let materials = spec.materials.iter().enumerate().map(|(index, material)| {
        (
            Entry {
                table: "materials",
                index,
                id: &material.id,
            },
            &material.attributes,
            Material::KEYS,
        )
    });
    let mut reported = HashSet::new();
    for (entry, attributes, keys) in products.chain(materials) {
        for name in attributes
            .keys()
            .filter(|&name| !used.contains(name) && reported.insert((entry.table, name)))
        {
            let twin = used
                .iter()
                .filter(|other| other.to_lowercase() == name.to_lowercase())
                .min();
            match twin
                .map(String::as_str)
                .or_else(|| keys.iter().copied().find(|key| is_near_miss(name, key)))
            {
                Some(key) => findings.error(
                    entry,
                    &[name],
                    format!("unknown key `{name}`; did you mean `{key}`?"),
                ),
                None => {
                    let doubt = format!(
                        "no expression uses the attribute `{name}`; use `total({name})` or remove it"
                    );
                    findings.warn(entry, &[name], doubt);
                }
            }
        }
    }
}

/// Whether `name` is so close to `key` that it is more likely a slip than a name of its own.
pub fn is_near_miss(name: &str, key: &str) -> bool {
    let squeeze = |text: &str| text.to_lowercase().replace(['_', '-', ' ', '.'], "");
    let (name, key) = (squeeze(name), squeeze(key));
    let spelled_out = ["imum", "size", "qty", "quantity"]
        .iter()
        .any(|suffix| name.strip_suffix(suffix) == Some(&key));
    let allowed = match key.len() {
        0..=2 => 0,
        3..=6 => 1,
        _ => 2,
    };
    spelled_out
        || name.replace("minimum", "min") == key
        || strsim::osa_distance(&name, &key) <= allowed
}
