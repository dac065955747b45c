//! What each command says of a model with futures. Every expected figure is worked out beside its model.

use serde_json::{Value, json};

use crate::support::{Desk, assert_close, assert_says, numbers, repository};

/// Trees cost 10 and sell for 30. Demand is 20, 60 or 100, with chances of 0.25, 0.25 and 0.5.
/// An order of 100 earns -400, 800 and 2,000: 1,100 in the mean. One of 60 earns 0, 1,200 and 1,200: 900. One of 20 earns 400.
const TREES: &str = r#"
commit = { orders = true }
objectives = [{ id = "profit", maximize = "profit" }, { id = "worst", maximize = "profit", tail = 0 }]
products = [{ id = "sale", price = 30, max = 60, integer = false, recipe = { tree = 1 } }]
materials = [{ id = "tree", price = 10 }]
scenarios = [
  { id = "rain", chance = 0.25, changes = [{ product = "sale", key = "max", set = 20 }] },
  { id = "snow", chance = 0.5, changes = [{ product = "sale", key = "max", set = 100 }] },
  { id = "dear", changes = [{ material = "tree", key = "price", set = 20 }] },
]
"#;

fn desk(model: &str) -> Desk {
    let desk = Desk::new();
    desk.write("m.toml", model);
    desk
}

fn column(rows: &[Value], key: &str) -> Vec<f64> {
    rows.iter().map(|row| row[key].as_f64().unwrap()).collect()
}

#[test]
fn a_plan_leads_with_what_is_committed() {
    let desk = desk(TREES);
    let plan = desk.json("solve m.toml");
    assert_eq!(
        (&plan["objectives"], &plan["products"]["sale"]),
        (&json!({"profit": 1100.0, "worst": -400.0}), &json!(70.0))
    );
    assert_eq!(
        plan["committed"],
        json!([{"period": null, "decision": "order", "id": "tree", "supplier": null, "quantity": 100.0}])
    );
    assert_eq!(
        plan["futures"][2],
        json!({"future": "base", "chance": 0.25, "spend": 1000.0, "objectives": {"profit": 800.0, "worst": 800.0}})
    );
    assert_says(
        &desk.text("solve m.toml"),
        &[
            "Commit to this",
            "worst (max, worst future)",
            "--future snow",
        ],
    );
    assert_says(
        &desk.text("solve m.toml --future rain"),
        &["in the future rain", "max 20 of sale"],
    );
}

#[test]
fn a_what_if_lies_under_every_future_and_a_future_can_stand_alone() {
    let desk = desk(TREES);
    let profit = |scenario: &str| {
        desk.json(&format!("solve m.toml --scenario {scenario}"))["objectives"]["profit"].clone()
    };
    // At 20 a tree, 60 earn -600, 600 and 600.
    assert_eq!(
        ["dear", "snow", "base"].map(profit),
        [300.0, 2000.0, 1200.0]
    );
    let text = desk.text("sweep m.toml --weight-steps 1 --out run");
    assert_says(
        &text,
        &[
            "4 rows",
            "in each scenario",
            "dear has price of tree set to 20.",
        ],
    );
}

#[test]
fn risk_prices_hedging_and_a_perfect_forecast() {
    let risk = desk(TREES).json("risk m.toml");
    assert_eq!(
        risk["hindsight"],
        json!({"rain": 400.0, "snow": 2000.0, "base": 1200.0})
    );
    assert_eq!(
        ["forecast_value", "value_of_hedging", "value_of_information"].map(|key| risk[key].clone()),
        [1200.0, 200.0, 300.0]
    );
    let promised = desk(&TREES.replace(
        r#"set = 100 }"#,
        r#"set = 100 }, { product = "sale", key = "min", set = 70 }"#,
    ));
    let risk = promised.json("risk m.toml");
    assert_eq!(
        (&risk["breaks_in"], &risk["forecast_plan"]),
        (&json!(["snow"]), &Value::Null)
    );
    assert_says(
        &promised.text("risk m.toml"),
        &["no plan in 1 future: snow"],
    );
}

#[test]
fn risk_with_a_gap_claims_no_worth_and_has_no_hindsight_below_a_plan() {
    let desk = Desk::with("heaters");
    let risk = desk.json("risk heaters --gap 0.5");
    assert_eq!(risk["status"], "feasible");
    for plan in ["plan", "forecast_plan"] {
        for row in risk[plan]["futures"].as_array().unwrap() {
            let known = &risk["hindsight"][row["future"].as_str().unwrap()];
            assert!(known.as_f64() >= row["objectives"]["profit"].as_f64());
        }
    }
    let text = desk.text("risk heaters --gap 0.5");
    assert_says(
        &text,
        &["hedging pays is undecided", "would be worth between"],
    );
    assert!(!text.contains("hedging is worth") && !text.contains("No forecast is worth more"));
}

#[test]
fn the_front_has_its_corners_and_is_stored_and_drawn_once() {
    let desk = desk(TREES);
    assert_eq!(desk.json("front m.toml --out run")["complete"], true);
    let results = desk.rows("run", "results");
    assert_close(
        &column(&results, "objective_profit"),
        &[1100.0, 900.0, 400.0],
        1e-6,
    );
    assert_close(
        &column(&results, "objective_worst"),
        &[-400.0, 0.0, 400.0],
        1e-6,
    );
    assert_close(
        &column(&desk.rows("run", "futures")[..3], "objective_profit"),
        &[-400.0, 2000.0, 800.0],
        1e-6,
    );
    assert_eq!(desk.rows("run", "orders")[1]["future"], "snow");
    desk.json("report run --svg");
    assert_says(&desk.read("run/futures.svg"), &["snow (50%)"]);
    assert_eq!(desk.json("front m.toml --out run")["solves"], 0);
}

#[test]
fn shards_merge_into_the_whole_sweep() {
    let (desk, grid) = (
        Desk::with("heaters"),
        "sweep heaters --budgets 150000,300000 --weight-steps 2",
    );
    desk.json(&format!("{grid} --out whole"));
    for shard in [1, 2] {
        desk.json(&format!("{grid} --shard {shard}/2 --out part{shard}"));
    }
    desk.json("merge part1 part2 --out merged");
    for key in ["objective_profit", "objective_bad_winter"] {
        assert_close(
            &column(&desk.rows("merged", "results"), key),
            &column(&desk.rows("whole", "results"), key),
            1e-4,
        );
    }
}

#[test]
fn a_limit_is_worth_its_move_in_the_futures_that_do_not_set_it() {
    let worth = desk(TREES).json("worth m.toml --budget 800 --step 10");
    // The 81st tree is sold only in the snow. Rain and snow set their own demand. In `base`, a further sale is of a tree that is left over.
    assert_close(
        &column(worth["limits"].as_array().unwrap(), "worth"),
        &[0.5, 7.5],
        1e-6,
    );
}

#[test]
fn a_written_plan_is_evaluated_and_kept() {
    let desk = Desk::with("heaters");
    for file in ["plan.xlsx", "plan.csv"] {
        let plan = desk.json(&format!(
            "solve heaters --objective bad_winter --out {file}"
        ));
        let answer = desk.json(&format!("evaluate heaters {file}"));
        assert_eq!(
            (&answer["broken"], &answer["plan"]["futures"]),
            (&json!([]), &plan["futures"])
        );
        let kept = desk.json(&format!("solve heaters --keep {file}"));
        assert_eq!(kept["committed"], plan["committed"]);
        assert_ne!(kept["committed"], desk.json("solve heaters")["committed"]);
    }
}

#[test]
fn of_a_plan_without_futures_only_the_commitments_are_held() {
    let desk = desk(TREES);
    desk.write(
        "plan.csv",
        "product,material,quantity\nsale,,60\n,tree,60\n",
    );
    assert_eq!(
        numbers(&desk.json("evaluate m.toml plan.csv")["plan"]["objectives"]),
        [900.0, 0.0]
    );
}

#[test]
fn a_committed_order_is_one_column() {
    let program = desk(TREES).text("export m.toml --format lp --objective worst");
    assert_says(&program, &["buy_tree_tier1", "make_sale_rain", "level_2"]);
    assert!(!program.contains("buy_tree_tier1_"), "{program}");
}

#[test]
fn the_budget_holds_in_each_future_and_the_one_with_no_plan_is_named() {
    let with = |change: &str| {
        desk(&TREES.replace(
            "set = 100 }",
            &format!("set = 100 }}, {{ product = \"sale\", key = \"min\", set = 70 }}, {change}"),
        ))
    };
    let dear = with(r#"{ material = "tree", key = "price", set = 12 }"#)
        .json_with_exit("solve m.toml --budget 800", 3);
    assert_eq!(dear["least_budget"], 840.0);
    assert_says(dear["reason"].as_str().unwrap(), &["for the future snow"]);
    let short =
        with(r#"{ material = "tree", key = "max", set = 50 }"#).json_with_exit("solve m.toml", 3);
    assert_says(
        short["reason"].as_str().unwrap(),
        &["the future snow has no plan"],
    );
    assert_eq!(
        short["conflict"],
        json!([
            "min 70 of sale in the future snow",
            "supply limit 50 of tree in the future snow"
        ])
    );
}

#[test]
fn sheets_have_chances_tails_and_commitments() {
    let desk = Desk::new();
    for (name, text) in [
        ("settings", "key,value\ncommit.orders,yes"),
        ("products", "id,price,max\nsale,30,60"),
        ("materials", "id,price\ntree,10"),
        ("recipes", "product,material,amount\nsale,tree,1"),
        (
            "objectives",
            "id,maximize,tail\nprofit,profit,\nbad,profit,50%",
        ),
        (
            "scenarios",
            "scenario,Probability,product,key,set\nrain,25%,sale,max,20\nsnow,0.5,sale,max,100\nusual,0.25,,,",
        ),
    ] {
        desk.write(&format!("m/{name}.csv"), format!("{text}\n"));
    }
    assert_eq!(numbers(&desk.json("ideal m")["ideal"]), [1100.0, 600.0]);
}

#[test]
fn bad_input_has_its_line_and_fix() {
    let (tree, sale) = (
        r#"{ id = "tree", price = 10 }]"#,
        r#"product = "sale", key = "max", set = 20"#,
    );
    let offer = format!(
        "{tree}\noffers = [{{ id = \"far\", item = \"tree\", supplier = \"s\", price = 9 }}]"
    );
    for (model, line, phrase) in [
        (
            TREES.replace("chance = 0.5", "chance = 0.8"),
            8,
            "add up to 1.05",
        ),
        (
            TREES.replace("chance = 0.5", "chance = 50"),
            8,
            "such as 0.2 for 20%",
        ),
        (
            TREES.replace("commit = { orders = true }", ""),
            7,
            "needs `commit`",
        ),
        (
            TREES.replace("orders = true", r#"orders = ["tre"]"#),
            2,
            "did you mean `tree`",
        ),
        (
            TREES.replace("orders = true", r#"until = "may""#),
            2,
            "no period `may`",
        ),
        (
            TREES
                .replace("chance = 0.25,", "")
                .replace("chance = 0.5,", ""),
            3,
            "a `tail` sums up futures",
        ),
        (
            TREES
                .replace(tree, &offer)
                .replace(sale, r#"offer = "far", key = "lead_time", set = 1"#),
            8,
            "cannot change the `lead_time`",
        ),
        (
            TREES.replace(sale, r#"material = "tree", key = "storage.cost", set = 1"#),
            7,
            "cannot give `tree` a `storage`",
        ),
    ] {
        let answer = desk(&model).json_with_exit("check m.toml", 2);
        let mut problems = answer["problems"].as_array().unwrap().iter();
        let found = problems.find(|problem| problem["message"].as_str().unwrap().contains(phrase));
        assert_eq!(
            found.map(|problem| &problem["line"]),
            Some(&line.into()),
            "{answer:#}"
        );
    }
    assert_says(
        &desk(TREES).refusal("compare m.toml"),
        &["several futures", "--scenario"],
    );
    assert_says(
        &desk(TREES).refusal("risk m.toml --scenario snow"),
        &["has none"],
    );
}

#[test]
fn too_many_futures_are_refused_before_any_is_built() {
    let futures: Vec<_> = (0..600)
        .map(|at| json!({"id": at.to_string(), "chance": 0.001}))
        .collect();
    let periods: Vec<_> = (0..2000).map(|at| format!("p{at}")).collect();
    let desk = Desk::new();
    desk.write(
        "m.json",
        json!({"periods": periods, "products": [{"id": "a", "price": 1}], "scenarios": futures})
            .to_string(),
    );
    assert_says(
        &desk.refusal("check m.json"),
        &["600 futures", "use fewer futures"],
    );
}

#[test]
fn a_tail_that_looks_like_a_level_of_confidence_gets_a_warning() {
    let desk = Desk::new();
    for (tail, is_doubted) in [
        (0.2, false),
        (0.89, false),
        (0.9, true),
        (0.95, true),
        (1.0, false),
    ] {
        let model = format!(
            r#"products = [{{ id = "hat", price = 2, max = 5 }}]
commit = {{ making = true }}
objectives = [{{ id = "bad", maximize = "profit", tail = {tail} }}]
scenarios = [{{ id = "boom", chance = 0.5, changes = [{{ product = "hat", key = "max", set = 6 }}] }}]"#
        );
        desk.write("m.toml", model);
        let warnings = desk.json("solve m.toml")["warnings"].to_string();
        assert_eq!(warnings.contains("confidence"), is_doubted, "{warnings}");
        assert_eq!(warnings.contains("write 0.05"), tail == 0.95, "{warnings}");
    }
}

#[test]
fn hedging_changes_what_the_heater_works_buys_as_the_manual_says() {
    let page = std::fs::read_to_string(repository().join("docs/futures.md")).unwrap();
    let desk = Desk::with("heaters");
    assert_eq!(crate::manual::replay(&desk, &page), 1);
    let risk = desk.json("risk heaters");
    assert_ne!(
        risk["plan"]["committed"],
        risk["forecast_plan"]["committed"]
    );
}
