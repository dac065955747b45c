//! What the commands show for firms and periods. Every expected figure is worked out beside its model.

use serde_json::json;

use crate::support::{Desk, assert_says};

/// 30 lamps need 60 bulbs. Near has only 40, at 1 and a charge of 5; the other 20 cost 2 each. The bill is 85.
const LAMPS: &str = r#"
products = [{ id = "lamp", price = 10, max = 30, recipe = { bulb = 2 } }]
materials = [{ id = "bulb", given = 40 }]
suppliers = [{ id = "near", name = "Near Ltd", order_cost = 5 }]
offers = [
  { item = "bulb", supplier = "near", price = 1, max = 40 },
  { item = "bulb", supplier = "far", price = 2 },
]
"#;

/// One order of 30 costs 30 + 20, and 10 to keep 20 of it: 60, where two orders would cost 70.
const JAM: &str = r#"
periods = ["May", "June"]
products = [{ id = "jam", price = 5, recipe = { fruit = 1 } }]
materials = [{ id = "fruit", price = 1, order_cost = 20, given = 15, storage = { cost = 0.5 } }]
calendar = [{ product = "jam", key = "max", values = [10, 20] }]
"#;

fn desk(model: &str) -> Desk {
    let desk = Desk::new();
    desk.write("m.toml", model);
    desk
}

/// The text with single spaces, and ` / ` between its lines.
fn words(text: &str) -> String {
    let line = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    let lines: Vec<_> = text.lines().filter(|l| !l.is_empty()).map(line).collect();
    lines.join(" / ")
}

#[test]
fn a_plan_lists_its_orders_by_supplier() {
    let desk = desk(LAMPS);
    let plan = desk.json("solve m.toml");
    assert_eq!(plan["cheaper_with_surplus"], json!({}));
    assert_eq!(
        plan["orders"][1],
        json!({"period": null, "item": "bulb", "supplier": "far", "offer": "bulb@far", "quantity": 20.0, "cost": 40.0})
    );
    assert_eq!(
        plan["schedule"][1],
        json!({"period": null, "item": "bulb", "kind": "material", "made": 0.0, "arrived": 60.0, "used": 60.0,
            "sold": 0.0, "stock": 0.0, "left_over": 0.0, "demand": null, "late": 0.0})
    );
    assert_says(
        &words(&desk.text("solve m.toml")),
        &[
            "Buy from Near Ltd, for 45.00 / item unit quantity tier price cost / bulb 40 1 of 1 1 40.00 / the supplier's charge 5.00",
            "Buy from far, for 40.00",
            "That is 80.00 for orders, 5.00 for suppliers' charges.",
        ],
    );
}

#[test]
fn a_plan_over_time_has_items_down_and_periods_across() {
    assert_says(
        &words(&desk(JAM).text("solve m.toml")),
        &[
            "Made / item May June total / jam 10 20 30",
            "of ordering / item May June total / fruit 30 - 30",
            "Sold / item May June total / jam 10 20 30",
            "each period / item May June / fruit 20 -",
            "That is 50.00 for orders, 10.00 for storage.",
        ],
    );
}

#[test]
fn many_periods_go_on_below_and_none_is_lost() {
    let weeks: Vec<_> = (1..=52).map(|week| format!("week{week}")).collect();
    let model = format!("periods = {weeks:?}\nproducts = [{{ id = 'jam', price = 5, max = 10 }}]");
    let text = desk(&model).text("solve m.toml");
    let made = text.split("Sold").next().unwrap();
    assert!(made.lines().all(|line| line.len() <= 120), "{made}");
    let shown = made
        .split_whitespace()
        .filter(|word| word.starts_with("week"));
    assert!(shown.eq(&weeks) && made.contains("520"), "{made}");
}

#[test]
fn an_incremental_order_at_a_break_shows_the_price_that_its_units_pay() {
    for (pricing, row) in [
        ("incremental", "oak 100 1 of 2 3 300.00"),
        ("all-units", "oak 100 2 of 2 2 200.00"),
    ] {
        let model = format!(
            "products = [{{ id = 'desk', price = 50, max = 10, recipe = {{ oak = 10 }} }}]
            materials = [{{ id = 'oak', price = 3, pricing = '{pricing}', breaks = [{{ from = 100, price = 2 }}] }}]"
        );
        assert_says(&words(&desk(&model).text("solve m.toml")), &[row]);
    }
}

#[test]
fn every_command_answers_for_a_firm_and_for_periods() {
    for (model, profit) in [(LAMPS, 215.0), (JAM, 90.0)] {
        let desk = desk(model);
        assert_eq!(desk.json("ideal m.toml")["ideal"]["profit"], profit);
        let meta = desk.json("metaoptimum m.toml");
        assert_eq!(meta["design"]["objectives"]["profit"], profit);
        let compared = desk.json("compare m.toml --budget 1000");
        assert_eq!(compared["de_novo"]["ideal"]["profit"], profit);
        for command in ["check", "export", "front", "sweep"] {
            desk.text(&format!("{command} m.toml"));
        }
        for run in ["m-front", "m-sweep"] {
            assert_eq!(desk.rows(run, "results")[0]["objective_profit"], profit);
        }
    }
}

#[test]
fn evaluate_prices_the_orders_given_and_chooses_those_left_out() {
    let desk = desk(LAMPS);
    let evaluate = |rows: &str| {
        desk.write(
            "plan.csv",
            format!("product,item,supplier,quantity\n{rows}"),
        );
        desk.json("evaluate m.toml plan.csv")
    };
    let open = evaluate("lamp,,,30\n");
    assert_eq!(
        (&open["plan"]["spend"], &open["orders_chosen"]),
        (&json!(85.0), &json!(true))
    );
    assert!(open["better"].is_null());
    assert_says(
        &desk.text("evaluate m.toml plan.csv"),
        &["best ones were chosen", "buy from Near Ltd"],
    );

    let dear = evaluate("lamp,,,30\n,bulb,far,60\n");
    assert_eq!(
        [&dear["plan"]["spend"], &dear["better"]["spend"]],
        [120.0, 85.0]
    );
    assert_eq!(
        (&dear["broken"], &dear["orders_chosen"]),
        (&json!([]), &json!(false))
    );

    for (rows, value, bound) in [
        (",bulb,near,60\n", 60.0, 40.0),
        (",bulb,far,50\n", 10.0, 0.0),
    ] {
        let broken = evaluate(&format!("lamp,,,30\n{rows}"));
        assert_eq!(broken["plan"]["status"], "infeasible");
        assert_eq!(
            [&broken["broken"][0]["value"], &broken["broken"][0]["bound"]],
            [value, bound],
            "{broken}"
        );
    }
}

#[test]
fn evaluate_takes_periods_and_a_saved_plan() {
    let desk = desk(JAM);
    desk.write("plan.csv", "product,May,June\njam,10,20\n");
    assert_eq!(desk.json("evaluate m.toml plan.csv")["plan"]["spend"], 60.0);
    for file in ["saved.xlsx", "saved.csv"] {
        let saved = desk.json(&format!("solve m.toml --out {file}"));
        let again = desk.json(&format!("evaluate m.toml {file}"));
        assert_eq!(again["plan"]["schedule"], saved["schedule"]);
        assert!(again["better"].is_null() && again["orders_chosen"] == false);
    }
}

/// Two buns earn 20, and dough comes in threes at 1 each. Keeping the third costs 1 more; baking it costs nothing.
#[test]
fn more_is_made_than_is_sold_where_that_saves_storage() {
    let model = r#"
        products = [
          { id = "dough", recipe = { flour = 1 }, batch = { multiple = 3 }, storage = { cost = 1 } },
          { id = "bun", price = 10, max = 2, recipe = { dough = 1 }, batch = { min = 2 } },
        ]
        materials = [{ id = "flour", price = 1 }]
    "#;
    let plan = desk(model).json("solve m.toml");
    assert_eq!(plan["objectives"]["profit"], 17.0);
    assert_eq!(plan["products"]["bun"], 3.0);
}
