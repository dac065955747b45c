//! Slips of the pen that would leave a valid model with another meaning.

use std::collections::HashSet;

use crate::expression::{QUOTES, bare_numbers};
use crate::problem::{Entry, Findings};
use crate::{Material, Offer, Product, Resource, Spec};

/// An id such as `2024` or `a-b` that lacks its quotes may still be a valid expression.
pub(crate) fn check_unquoted_ids(spec: &Spec, findings: &mut Findings) {
    let reads_as_sum = |id: &&str| id.starts_with(|c: char| c.is_ascii_digit()) || id.contains('-');
    let ids: HashSet<&str> = spec
        .products
        .iter()
        .map(|product| product.id.as_str())
        .filter(reads_as_sum)
        .collect();
    if ids.is_empty() {
        return;
    }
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
        let Some(text) = text else { continue };
        let unquoted = text.split(QUOTES).step_by(2);
        let mut words =
            unquoted.flat_map(|part| part.split([' ', '+', '*', '/', '(', ')', '<', '>', '=']));
        if let Some(id) = bare_numbers(text)
            .iter()
            .find(|number| ids.contains(number.as_str()))
        {
            let number = if id.contains(['.', 'e', 'E']) {
                format!("0{id}")
            } else {
                format!("{id}.0")
            };
            let fault = format!(
                "`{id}` could be a number or a product; write `'{id}'` for the product, or `{number}` for the number"
            );
            findings.error(entry, &[key], fault);
        } else if let Some(id) = words.find(|word| {
            ids.contains(word) && word.parse::<f64>().is_err() && !is_argument(text, word)
        }) {
            findings.error(
                entry,
                &[key],
                format!("`{id}` is read as arithmetic; write `'{id}'` to mean the product"),
            );
        }
    }
}

/// In a term's brackets a plain word is always an id.
fn is_argument(text: &str, word: &str) -> bool {
    !word.contains('-') && text.contains(&format!("({word}"))
}

/// Keeps a mistyped key from passing as an attribute. Each name is reported once per table.
pub(crate) fn check_unused_attributes(
    spec: &Spec,
    used: &HashSet<String>,
    findings: &mut Findings,
) {
    let entry = |table, index, id| Entry { table, index, id };
    let products = spec.products.iter().zip(0..).map(|(row, at)| {
        (
            entry("products", at, &row.id),
            &row.attributes,
            Product::KEYS,
        )
    });
    let materials = spec.materials.iter().zip(0..).map(|(row, at)| {
        (
            entry("materials", at, &row.id),
            &row.attributes,
            Material::KEYS,
        )
    });
    let resources = spec.resources.iter().zip(0..).map(|(row, at)| {
        (
            entry("resources", at, &row.id),
            &row.attributes,
            Resource::KEYS,
        )
    });
    let offer_ids: Vec<String> = spec.offers.iter().map(Offer::key).collect();
    let offers = spec.offers.iter().zip(0..).map(|(row, at)| {
        (
            entry("offers", at, &offer_ids[at]),
            &row.attributes,
            Offer::KEYS,
        )
    });
    let mut reported = HashSet::new();
    for (entry, attributes, keys) in products.chain(materials).chain(offers).chain(resources) {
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
                    let advice = advice_on_unused(entry.table, name);
                    findings.warn(entry, &[name], format!("no expression uses the attribute `{name}`, so it changes nothing; {advice}"));
                }
            }
        }
    }
}

/// `total(...)` counts per unit and outside the bill, so it is no advice for a cost or for something paid once.
fn advice_on_unused(table: &str, name: &str) -> String {
    let squeezed = name.to_lowercase().replace(['_', '-', ' ', '.'], "");
    let has = |words: &[&str]| words.iter().any(|word| squeezed.contains(word));
    let is_once = has(&[
        "setup",
        "changeover",
        "fixed",
        "batch",
        "ordering",
        "delivery",
        "fee",
    ]);
    let is_item = ["products", "materials"].contains(&table);
    match table {
        "resources" if has(&["cost", "price", "rate", "wage"]) => {
            "a cost for each unit used is `price`, and one for each period is `upkeep`".into()
        }
        _ if is_item && has(&["life", "expir", "perish"]) => {
            "a shelf life is `storage = { life = ... }`, in periods".into()
        }
        _ if is_item && has(&["safety"]) => "a safety stock is `storage = { min = ... }`".into(),
        "products" if has(&["leadtime", "daystomanufacture"]) => {
            "the periods that making takes are `batch = { lead_time = ... }`, and those of buying are an offer's `lead_time`".into()
        }
        "products" if has(&["backlog", "backorder"]) => {
            "late delivery is `backlog = { cost = ... }`".into()
        }
        "products" if has(&["setuptime", "changeovertime"]) => {
            "a set-up time is `batch = { uses = { resource = ... } }`".into()
        }
        _ if has(&["holding", "storage", "carrying"]) => {
            "a cost of keeping stock is `storage = { cost = ... }`".into()
        }
        "products" if is_once => {
            "a cost or size of each set-up belongs in `batch = { min, max, multiple, cost }`".into()
        }
        _ if is_once => "a cost that is paid once per order is `order_cost`".into(),
        "products" if has(&["cost", "price"]) => {
            "to put it on the bill, make it a material in the recipe".into()
        }
        _ if has(&["cost", "price"]) => "to put it on the bill, add it to `price`".into(),
        _ => format!("use `total({name})`, which counts it per unit, or remove it"),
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
