//! Applies what-if scenarios to a model.

use indexmap::IndexMap;

use crate::expression::parse_rule;
use crate::problem::{Entry, Findings};
use crate::terms::Terms;
use crate::{Change, Invalid, Model, Spec, did_you_mean};

/// The name of the model as written, among its scenarios.
pub const BASE_SCENARIO: &str = "base";

impl Model {
    /// This model with the named scenario's changes made. The result has no scenarios of its own.
    pub fn scenario(&self, id: &str) -> Result<Self, Invalid> {
        let mut spec = self.spec.clone();
        let scenarios = std::mem::take(&mut spec.scenarios);
        if id == BASE_SCENARIO {
            return Ok(Self {
                spec,
                ..self.clone()
            });
        }
        let Some(scenario) = scenarios.iter().find(|scenario| scenario.id == id) else {
            let ids: Vec<_> = [BASE_SCENARIO]
                .into_iter()
                .chain(scenarios.iter().map(|s| s.id.as_str()))
                .collect();
            let (all, hint) = (ids.join(", "), did_you_mean(id, ids));
            return Err(Invalid::because(format!(
                "there is no scenario `{id}` among {all}{hint}"
            )));
        };
        for change in &scenario.changes {
            apply(change, &mut spec).map_err(Invalid::because)?;
        }
        Self::new(spec)
    }

    pub(crate) fn check_scenarios(&self, base_is_valid: bool, findings: &mut Findings) {
        for (index, scenario) in self.spec.scenarios.iter().enumerate() {
            let entry = Entry {
                table: "scenarios",
                index,
                id: &scenario.id,
            };
            if scenario.id == BASE_SCENARIO {
                findings.error(
                    entry,
                    &["id"],
                    "this name stands for the unchanged model; choose another",
                );
            }
            let mut spec = self.spec.clone();
            for (position, change) in scenario.changes.iter().enumerate() {
                if let Err(fault) = apply(change, &mut spec) {
                    findings.error(entry, &["changes", &position.to_string()], fault);
                }
            }
            if base_is_valid && let Err(invalid) = Self::new(spec) {
                for problem in invalid.problems {
                    findings.error(
                        entry,
                        &["id"],
                        format!("after its changes, {}", problem.message),
                    );
                }
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Operation {
    Set(f64),
    Times(f64),
    Add(f64),
}

impl Operation {
    fn on(self, old: f64) -> f64 {
        let new = match self {
            Self::Set(value) => value,
            Self::Times(factor) => old * factor,
            Self::Add(amount) => old + amount,
        };
        crate::linear::tidy(new, new.abs())
    }

    fn on_optional(self, slot: &mut Option<f64>, key: &str) -> Result<(), String> {
        if slot.is_none() && !matches!(self, Self::Set(_)) {
            return Err(format!("there is no `{key}` to start from; use `set`"));
        }
        *slot = Some(self.on(slot.unwrap_or(0.0)));
        Ok(())
    }
}

fn apply(change: &Change, spec: &mut Spec) -> Result<(), String> {
    let operation = match (change.set, change.times, change.add) {
        (Some(value), None, None) => Operation::Set(value),
        (None, Some(factor), None) => Operation::Times(factor),
        (None, None, Some(amount)) => Operation::Add(amount),
        _ => return Err("a change needs exactly one of `set`, `times` and `add`".into()),
    };
    match (
        &change.product,
        &change.material,
        &change.constraint,
        change.key.as_deref(),
    ) {
        (Some(id), None, None, Some(key)) => change_product(spec, id, key, operation),
        (None, Some(id), None, Some(key)) => change_material(spec, id, key, operation),
        (None, None, Some(id), None | Some("bound")) => change_bound(spec, id, operation),
        (None, None, Some(_), Some(key)) => Err(format!(
            "a constraint has no `{key}`; only its `bound` can change"
        )),
        (Some(_), None, None, None) | (None, Some(_), None, None) => {
            Err("add the `key` to change".into())
        }
        _ => Err("a change needs exactly one of `product`, `material` and `constraint`".into()),
    }
}

fn position<'a>(
    kind: &str,
    id: &str,
    ids: impl Iterator<Item = &'a String> + Clone,
) -> Result<usize, String> {
    let found = ids.clone().position(|known| known == id);
    found.ok_or_else(|| {
        format!(
            "there is no {kind} `{id}`{}",
            did_you_mean(id, ids.map(String::as_str))
        )
    })
}

fn known_attribute<'a>(
    key: &str,
    keys: &[&'a str],
    tables: impl Iterator<Item = &'a IndexMap<String, f64>> + Clone,
) -> Result<(), String> {
    if keys.contains(&key)
        || tables
            .clone()
            .any(|attributes| attributes.contains_key(key))
    {
        return Ok(());
    }
    let known = keys
        .iter()
        .copied()
        .chain(tables.flat_map(IndexMap::keys).map(String::as_str));
    Err(format!(
        "`{key}` is neither an attribute nor one of {}{}",
        keys.join(", "),
        did_you_mean(key, known)
    ))
}

fn change_attribute(attributes: &mut IndexMap<String, f64>, key: &str, operation: Operation) {
    let value = attributes.entry(key.into()).or_insert(0.0);
    *value = operation.on(*value);
}

fn change_product(
    spec: &mut Spec,
    id: &str,
    key: &str,
    operation: Operation,
) -> Result<(), String> {
    let index = position(
        "product",
        id,
        spec.products.iter().map(|product| &product.id),
    )?;
    known_attribute(
        key,
        &["price", "min", "max"],
        spec.products.iter().map(|product| &product.attributes),
    )?;
    let product = &mut spec.products[index];
    match key {
        "price" => operation.on_optional(&mut product.price, key)?,
        "max" => operation.on_optional(&mut product.max, key)?,
        "min" => product.min = operation.on(product.min),
        _ => change_attribute(&mut product.attributes, key, operation),
    }
    Ok(())
}

fn change_material(
    spec: &mut Spec,
    id: &str,
    key: &str,
    operation: Operation,
) -> Result<(), String> {
    let index = position(
        "material",
        id,
        spec.materials.iter().map(|material| &material.id),
    )?;
    let keys = [
        "price",
        "stock",
        "max",
        "pack",
        "min_order",
        "order_cost",
        "given",
    ];
    known_attribute(
        key,
        &keys,
        spec.materials.iter().map(|material| &material.attributes),
    )?;
    let material = &mut spec.materials[index];
    if key == "price" && !matches!(operation, Operation::Set(_)) {
        for step in &mut material.breaks {
            step.price = operation.on(step.price);
        }
    }
    let slot = match key {
        // A missing price is reported where it belongs.
        "price" if material.price.is_none() => return Ok(()),
        "price" => &mut material.price,
        "stock" => &mut material.stock,
        "max" => &mut material.max,
        "pack" => &mut material.pack,
        "min_order" => &mut material.min_order,
        "order_cost" => &mut material.order_cost,
        "given" => &mut material.given,
        _ => {
            change_attribute(&mut material.attributes, key, operation);
            return Ok(());
        }
    };
    operation.on_optional(slot, key)
}

fn change_bound(spec: &mut Spec, id: &str, operation: Operation) -> Result<(), String> {
    let index = position(
        "constraint",
        id,
        spec.constraints.iter().map(|constraint| &constraint.id),
    )?;
    let text = &spec.constraints[index].rule;
    // A rule that does not parse is reported where it is written.
    let Ok(rule) = parse_rule(text, &mut Terms::new(spec)) else {
        return Ok(());
    };
    if !rule.right.is_constant() {
        return Err(format!(
            "the right side of `{id}` is not a plain number; move its terms to the left"
        ));
    }
    spec.constraints[index].rule = format!(
        "{} {}",
        &text[..rule.right_start],
        operation.on(rule.right.constant)
    );
    Ok(())
}
