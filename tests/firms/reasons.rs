//! The reasons for shortfalls in seeded firms, against solving again.

use fastrand::Rng;
use serde_json::{Value, json};

use super::firm::list;
use super::generator::{Shape, draw};
use crate::enumeration::{for_seeds, seeds};
use crate::support::Desk;

fn solve(desk: &Desk, model: &Value) -> Value {
    desk.write("m.json", model.to_string());
    let output = desk
        .command("solve m.json --threads 1 --json")
        .output()
        .unwrap();
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{model}: {output:?}"))
}

/// The model in which more of a product must be sold than `plan` does, and no less of any other.
fn forced(model: &Value, plan: &Value, product: &Value) -> Value {
    let mut model = model.clone();
    for row in list(&plan["overview"]["margins"])
        .iter()
        .filter(|row| !row["price"].is_null())
    {
        let (id, more) = (
            row["product"].as_str().unwrap(),
            f64::from(row["product"] == *product),
        );
        let least = row["sold"].as_f64().unwrap() + 1e-4 * more - 1e-8;
        let rule = json!({"id": format!("force_{id}"), "rule": format!("sold({id}) >= {least}"), "over": "horizon"});
        model["constraints"].as_array_mut().unwrap().push(rule);
    }
    model
}

/// The model without the limit that a shortfall names.
fn lifted(model: &Value, shortfall: &Value) -> Value {
    let (mut model, id) = (model.clone(), &shortfall["limit"]);
    let reason = shortfall["reason"].as_str().unwrap();
    let keys: &[&str] = match shortfall["cause"].as_str().unwrap() {
        "capacity" if reason.contains("batch.max") => &["batch.max"],
        "capacity" if reason.contains("store") => &["storage.max"],
        "supply" => &["max"],
        "lead_time" => &["lead_time", "batch.lead_time"],
        "shelf_life" => &["storage.life"],
        "safety_stock" => &["storage.min", "storage.closing"],
        "lots" => &["batch.min", "batch.multiple", "pack", "min_order"],
        _ => &[],
    };
    let mut owners = vec![id.clone()];
    for table in ["products", "materials", "offers", "resources"] {
        for row in model[table].as_array_mut().into_iter().flatten() {
            if table == "resources" && row["id"] == *id {
                // A plan that owns none gets one that costs nothing.
                (row["capacity"], row["upkeep"], row["max"]) = (json!(100), json!(0), json!(3));
                row["count"] =
                    json!(row["count"].as_u64().unwrap() + u64::from(!reason.contains("is full")));
            } else if row["id"] == *id || row["item"] == *id {
                owners.push(row["id"].clone());
                for key in keys
                    .iter()
                    .filter(|&&key| (table, key) != ("products", "max"))
                {
                    let (part, key) = key.split_once('.').unwrap_or(("", key));
                    let part = if part.is_empty() {
                        Some(&mut *row)
                    } else {
                        row.get_mut(part)
                    };
                    part.and_then(|part| part.as_object_mut()?.remove(key));
                }
            }
        }
    }
    model["calendar"].as_array_mut().unwrap().retain(|entry| {
        let is_of = |kind: &str| owners.contains(&entry[kind]) && entry[kind].is_string();
        let is_key = keys.contains(&entry["key"].as_str().unwrap_or_default());
        let is_demand = is_of("product") && entry["key"] == "max";
        !(is_of("resource")
            || is_of("constraint")
            || (is_key && !is_demand && ["product", "material", "offer"].into_iter().any(is_of)))
    });
    model["constraints"]
        .as_array_mut()
        .unwrap()
        .retain(|rule| rule["id"] != *id);
    if shortfall["cause"] == "budget" {
        model["budget"] = json!(1000);
    } else if reason.contains("no way to get it") {
        model["offers"]
            .as_array_mut()
            .unwrap()
            .push(json!({"item": id, "supplier": "new", "price": 0}));
    }
    model
}

fn can_be_lifted(shortfall: &Value, plan: &Value) -> bool {
    let is_supplied = |row: &Value| {
        row["item"] == shortfall["limit"] && ["made", "bought"].iter().any(|key| row[key] != 0.0)
    };
    // Without its lead time, what the plan already makes or orders would come too early.
    let moves_the_plan =
        shortfall["cause"] == "lead_time" && list(&plan["schedule"]).iter().any(is_supplied);
    let reason = shortfall["reason"].as_str().unwrap();
    !(moves_the_plan || reason.contains("whole unit") || reason.contains("; also"))
}

/// Checks each reason of one firm, and returns their causes.
fn causes(seed: u64) -> Vec<String> {
    let (random, desk) = (&mut Rng::with_seed(seed), Desk::new());
    let shape = Shape {
        periods: [0, 2, 3][seed as usize % 3],
        is_packed: random.bool(),
        is_plant: random.bool(),
    };
    let mut model = draw(random, shape);
    (model["objectives"], model["scenarios"]) =
        (json!([{"id": "profit", "maximize": "profit"}]), json!([]));
    model["budget"] = json!(if random.bool() {
        1000
    } else {
        random.u32(5..40)
    });
    model["products"][0]["max"] = json!(random.choice([3.0, 4.5, 6.0]));
    let plan = solve(&desk, &model);
    let mut causes = Vec::new();
    for row in list(&plan["overview"]["shortfalls"])
        .iter()
        .filter(|_| plan["status"] == "optimal")
    {
        let (cause, is_established) = (row["cause"].as_str().unwrap(), row["established"] == true);
        if cause == "does_not_pay" {
            let more = solve(&desk, &forced(&model, &plan, &row["product"]));
            let [forced, best] = [&more, &plan].map(|plan| plan["objectives"]["profit"].as_f64());
            // What sells below its cost is called so even where there is no room. Another way than the one found may break even.
            let loses = match is_established {
                true => forced < best,
                false => forced.is_some_and(|forced| Some(forced - 1e-6) <= best),
            };
            assert!(loses, "{row} in {model}");
        } else if is_established && can_be_lifted(row, &plan) {
            let more = solve(&desk, &forced(&lifted(&model, row), &plan, &row["product"]));
            assert!(more["status"] != "infeasible", "{row} in {model}");
        }
        causes.extend((is_established || !row["limit"].is_string()).then(|| cause.to_owned()));
    }
    causes
}

#[test]
fn a_sale_that_does_not_pay_lowers_the_profit_and_lifting_a_limit_makes_room() {
    let causes = for_seeds(seeds(400), causes).concat();
    let count = |cause: &str| causes.iter().filter(|own| *own == cause).count();
    for cause in [
        "does_not_pay",
        "capacity",
        "supply",
        "lead_time",
        "rule",
        "budget",
        "lots",
    ] {
        assert!(count(cause) > 0, "no {cause}");
    }
    assert!(
        50 * count("unknown") <= causes.len(),
        "{} of {}",
        count("unknown"),
        causes.len()
    );
}
