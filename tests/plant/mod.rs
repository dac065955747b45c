//! Resources, backlog, shelf life and planning again. Every expected figure is worked out beside its model.

mod changes;
mod commands;
mod refusals;
mod replanning;
mod tables;

use serde_json::Value;

use crate::support::Desk;

/// One press with overtime sells 340 gates for a bill of 1,900, which earns 15,100.
/// A second one from June sells all 500 for a bill of 4,500, which earns 20,500.
const PRESS: &str = r#"
periods = ["may", "jun", "jul"]
products = [{ id = "gate", price = 50, recipe = { press = 1 } }]
calendar = [{ product = "gate", key = "max", values = [100, 200, 200] }]

[[resources]]
id = "press"
name = "Brake press"
unit = "h"
capacity = 100
upkeep = 500
overtime = { max = 20, price = 10 }
acquire = { cost = 2000, lead_time = 1 }
"#;

fn desk(model: &str) -> Desk {
    let desk = Desk::new();
    desk.write("m.toml", model);
    desk
}

fn profit(plan: &Value) -> f64 {
    plan["objectives"]["profit"].as_f64().unwrap()
}

/// One number of every row.
fn column(rows: &Value, key: &str) -> Vec<f64> {
    let rows = rows.as_array().unwrap().iter();
    rows.map(|row| row[key].as_f64().unwrap()).collect()
}
