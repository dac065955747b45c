//! Solves each recipe of the cookbook. Its results were worked by hand.

use serde_json::Value;

use crate::support::{Desk, assert_close, repository};

/// A term's value in each period of a plan, or an objective's over all of them.
fn values(plan: &Value, term: &str) -> Vec<f64> {
    if let Some(value) = plan["objectives"][term].as_f64() {
        return vec![value];
    }
    let words: Vec<_> = term
        .split(['(', ',', ' ', ')'])
        .filter(|word| !word.is_empty())
        .collect();
    let (key, item) = if let [key, item, ..] = words[..] {
        (key, item)
    } else {
        ("made", term)
    };
    let rows = |table: &str| {
        plan[table]
            .as_array()
            .unwrap()
            .iter()
            .filter(|row| row["item"] == item || row["resource"] == item)
    };
    let value = |row: &Value| match key {
        "bought" => rows("orders")
            .filter(|order| {
                order["period"] == row["period"]
                    && words.get(2).is_none_or(|id| order["supplier"] == *id)
            })
            .map(|order| order["quantity"].as_f64().unwrap())
            .sum(),
        _ => row[key].as_f64().unwrap(),
    };
    rows("schedule")
        .chain(rows("capacity"))
        .map(value)
        .collect()
}

#[test]
fn every_recipe_gives_its_result() {
    let page = std::fs::read_to_string(repository().join("docs/cookbook.md")).unwrap();
    let (desk, recipes) = (
        Desk::new(),
        page.split("\n### ").skip(1).collect::<Vec<_>>(),
    );
    assert!(recipes.len() >= 22);
    for recipe in recipes {
        let (model, result) = recipe
            .split_once("```toml\n")
            .unwrap()
            .1
            .split_once("```\n\nResult: ")
            .unwrap();
        desk.write("model.toml", model);
        let plan = desk.json("solve model.toml");
        println!("{recipe}\n{plan}");
        assert!(plan["status"] == "optimal" && plan["warnings"] == serde_json::json!([]));
        for (term, shown) in result
            .split('`')
            .skip(1)
            .step_by(2)
            .map(|claim| claim.split_once(" = ").unwrap())
        {
            let shown: Vec<f64> = shown
                .split(", ")
                .map(|number| number.parse().unwrap())
                .collect();
            assert_close(&values(&plan, term), &shown, 1e-6);
        }
    }
}
