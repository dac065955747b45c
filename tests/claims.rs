//! What is said around the optimum, on models small enough to work out by hand.

use serde_json::{Value, json};

use crate::support::{Desk, assert_close, assert_says};

fn desk(model: &str) -> Desk {
    let desk = Desk::new();
    desk.write("m.toml", model);
    desk
}

fn profit(desk: &Desk, flags: &str) -> Value {
    desk.json(&format!("solve m.toml {flags}"))["objectives"]["profit"].clone()
}

/// Each stool earns 6 and takes a plank.
const STOOLS: &str = r#"
    objectives = [{ id = "profit", maximize = "profit" }, { id = "wood", minimize = "used(plank)" }]
    products = [{ id = "stool", price = 8, max = 500, recipe = { plank = 1 } }]
    materials = [{ id = "plank", price = 2 }]
    constraints = [{ id = "bench", rule = "stool <= 50" }]
"#;

#[test]
fn no_scenario_future_or_worth_moves_the_bound_of_a_flag() {
    let doubled = r#"changes = [{ constraint = "*", times = 2 }]"#;
    let what_if = desk(&format!(
        "{STOOLS}scenarios = [{{ id = 'wide', {doubled} }}]"
    ));
    let future = desk(&format!(
        "{STOOLS}commit = {{}}\nscenarios = [{{ id = 'wide', chance = 1, {doubled} }}]"
    ));
    assert_eq!(profit(&what_if, "--scenario wide"), 600.0);
    for flag in ["--at-worst wood=30", "--require 'stool <= 30'"] {
        assert_eq!(profit(&what_if, &format!("--scenario wide {flag}")), 180.0);
        assert_eq!(profit(&future, flag), 180.0);
        let limits = what_if.json(&format!("worth m.toml {flag} --kinds rules"))["limits"].clone();
        assert_eq!(
            (limits.as_array().unwrap().len(), &limits[0]["id"]),
            (1, &json!("bench"))
        );
        what_if.json(&format!(
            "sweep m.toml --scenarios wide {flag} --out run --overwrite"
        ));
        let run = denovo_run::Run::open(&what_if.path("run")).unwrap();
        assert_eq!(run.cells[0].ideal[0], 180.0);
        let too_many = run.model("wide").unwrap().price(vec![31.0]);
        assert!(!run.model("wide").unwrap().allows(&too_many, None));
    }
}

#[test]
fn a_bound_on_a_mean_may_be_kept_better_without_knowing_the_future() {
    // In a mean of 20 planks, all 40 go to the future in which a stool earns 16. Known futures get 20 each.
    let dear = "changes = [{ product = 'stool', key = 'price', set = 18 }]";
    let desk = desk(&format!(
        "{STOOLS}commit = {{}}\nscenarios = [{{ id = 'dear', chance = 0.5, {dear} }}]"
    ));
    let risk = desk.json("risk m.toml --at-worst wood=20");
    assert_eq!(risk["hindsight"], json!({"dear": 320.0, "base": 120.0}));
    assert_eq!(
        [
            &risk["plan"]["objectives"]["profit"],
            &risk["forecast_plan"]["objectives"]["profit"]
        ],
        [320.0, 320.0]
    );
    assert_eq!(
        (&risk["status"], &risk["value_of_information"]),
        (&json!("optimal"), &json!(0.0))
    );
}

#[test]
fn a_future_alone_is_still_a_workshop_until_something_must_be_left_over() {
    let wet = "changes = [{ product = 'stool', key = 'max', set = 35 }]";
    let desk = desk(&format!(
        "{STOOLS}commit = {{ making = true }}\nscenarios = [{{ id = 'wet', chance = 0.1, {wet} }}]"
    ));
    assert_eq!(profit(&desk, "--scenario wet --out wet.csv"), 210.0);
    assert!(
        desk.read("wet.csv")
            .starts_with("product,material,name,quantity,unit,used,tier,")
    );
    // All futures together commit to 50 stools. Of those, 15 then find no buyer.
    desk.json("solve m.toml --out all.csv");
    assert_eq!(profit(&desk, "--scenario wet --keep all.csv"), 180.0);
    assert_eq!(
        profit(&desk, "--scenario wet --require 'stool >= 40'"),
        200.0
    );
}

#[test]
fn one_more_at_the_start_does_not_raise_the_most_that_may_be_owned() {
    let model = |max: u8| {
        format!(
            "products = [{{ id = 'rug', price = 9, max = 900, recipe = {{ loom = 1 }} }}]
            resources = [{{ id = 'loom', capacity = 20, count = 2, max = {max}, acquire = {{ cost = 70 }} }}]"
        )
    };
    // A third loom need not be bought. Where two are the most, it makes 20 more rugs.
    for (max, gain) in [(3, 70.0), (2, 180.0)] {
        let limits = desk(&model(max)).json("worth m.toml --kinds resources")["limits"].clone();
        assert_eq!(
            (&limits[0]["key"], &limits[0]["worth"]),
            (&json!("count"), &json!(gain))
        );
    }
}

#[test]
fn each_kind_of_obstacle_is_told_from_a_sale_that_does_not_pay() {
    let months = "periods = ['Jan', 'Feb', 'Mar']\n";
    let jar = |more: &str| {
        format!("products = [{{ id = 'jar', price = 20, recipe = {{ clay = 1 }}, {more} }}]\n")
    };
    let clay = |more: &str| format!("materials = [{{ id = 'clay', price = 3, {more} }}]\n");
    let early_clay = "calendar = [{ material = 'clay', key = 'max', values = [90, 0, 0] }]\n";
    let cases = [
        (jar("max = 8, batch = { multiple = 6 }") + &clay("max = 11"), json!([[2.0, "supply", true]])),
        (jar("max = 8, batch = { multiple = 6 }") + &clay("") + "surplus = false", json!([[2.0, "lots", true]])),
        (jar("max = 8, batch = { min = 9 }") + &clay("") + "surplus = false", json!([[8.0, "lots", true]])),
        (jar("max = 6.25") + &clay("max = 4"), json!([[2.0, "supply", true], [0.25, "lots", true]])),
        (jar("max = 5, storage = { life = 1 }") + &clay("") + months + early_clay, json!([[5.0, "shelf_life", true]])),
        (jar("max = 5") + &clay("storage = { life = 1 }") + months + early_clay, json!([[5.0, "shelf_life", true]])),
        (jar("max = 5") + &clay("storage = { max = 6 }") + months + early_clay, json!([[4.0, "capacity", true]])),
        (
            jar("max = 5") + &clay("storage = {}") + months + early_clay + "constraints = [{ id = 'shed', rule = 'stock(clay) <= 6' }]",
            json!([[4.0, "rule", true]]),
        ),
        (
            jar("max = 8") + "periods = ['Jan']\nmaterials = [{ id = 'clay', storage = { opening = 7, min = 2 } }]
            offers = [{ item = 'clay', supplier = 'pit', price = 1, lead_time = 1 }]",
            json!([[3.0, "safety_stock", true]]),
        ),
        // A sixth jar would earn 20 one time in ten, and cost 3 always.
        (
            jar("max = 5") + &clay("") + "commit = { orders = true }
            scenarios = [{ id = 'fair', chance = 0.1, changes = [{ product = 'jar', key = 'max', set = 15 }] }]",
            json!([[1.0, "committed", true]]),
        ),
    ];
    for (model, expected) in cases {
        let model = model.replace(",  }", " }");
        let shortfalls = desk(&model).json("solve m.toml")["overview"]["shortfalls"].clone();
        let row = |row: &Value| json!([row["quantity"], row["cause"], row["established"]]);
        assert_eq!(
            shortfalls
                .as_array()
                .unwrap()
                .iter()
                .map(row)
                .collect::<Value>(),
            expected,
            "{model}"
        );
    }
}

#[test]
fn where_two_limits_stand_in_the_way_neither_is_the_limit() {
    let desk = desk(
        "budget = 16
        products = [{ id = 'jar', price = 20, max = 8, recipe = { clay = 1 } }]
        materials = [{ id = 'clay', price = 3, max = 5 }]",
    );
    let row = &desk.json("solve m.toml")["overview"]["shortfalls"][0];
    assert_eq!(row["limit"], Value::Null);
    assert_eq!(
        row["reason"],
        "the supply of clay is used up; also, the budget does not allow more"
    );
}

#[test]
fn a_cost_and_a_price_are_those_of_one_future() {
    let desk = desk(
        "products = [{ id = 'tart', price = 2, max = 3, recipe = { plum = 1 } }]
        materials = [{ id = 'plum', price = 6 }]
        commit = {}
        scenarios = [{ id = 'frost', chance = 0.5, changes = [{ product = 'tart', key = 'price', set = 8 }, { material = 'plum', key = 'price', set = 9 }] }]",
    );
    assert_eq!(
        desk.json("solve m.toml")["overview"]["shortfalls"][0]["reason"],
        "it does not pay: it costs at least 9.00 and sells for 8.00 in the future frost, where it does best"
    );
}

#[test]
fn the_shares_of_the_reasons_are_by_value_and_a_poor_plan_has_no_reason() {
    let desk = desk(
        "products = [{ id = 'pin', price = 1, max = 100, recipe = { wire = 1 } }, { id = 'clock', price = 900, max = 2, batch = { max = 1 } }]
        materials = [{ id = 'wire', price = 2 }]",
    );
    assert_eq!(
        desk.json("solve m.toml")["overview"]["summary"][2],
        "Of the lost revenue: 90% because clock is at its batch.max; 10% because it does not pay."
    );
    let model = denovo_input::load(&desk.path("m.toml"), &Default::default())
        .unwrap()
        .model;
    let overview = denovo_tables::overview::of(&model, &model.price(vec![0.0, 0.0]), None, &[0]);
    assert_eq!(overview.shortfalls[0].reason, "no reason was found");
}

#[test]
fn a_spent_budget_binds_and_a_resource_that_is_not_owned_does_not() {
    let desk = desk(
        "budget = 10000
        products = [{ id = 'bead', price = 2, max = 9995, recipe = { glass = 1 } }, { id = 'vase', price = 3, max = 1, recipe = { kiln = 1 } }]
        materials = [{ id = 'glass', price = 1 }]
        resources = [{ id = 'kiln', capacity = 5, count = 0, min = 0, acquire = { cost = 4 } }]",
    );
    let answer = desk.json("solve m.toml");
    assert_eq!(
        answer["binding"],
        json!(["the budget", "max 9,995 of bead"])
    );
    assert_eq!(
        answer["overview"]["shortfalls"][0]["reason"],
        "the plan has no kiln"
    );
    assert_says(
        &desk.text("solve m.toml --full"),
        &["The budget binds: 5.00 of it is left."],
    );
}

#[test]
fn a_model_without_prices_has_an_account_of_its_costs() {
    let desk = Desk::with("suits");
    let text = desk.text("solve suits --full");
    assert_says(
        &text,
        &[
            "It costs 2,600.00.",
            "What it costs",
            "Total cost  2,600.00",
        ],
    );
    assert!(
        !text.contains("-2,600") && !text.contains("evenue"),
        "{text}"
    );
}

#[test]
fn an_order_that_ends_at_a_break_is_written_with_the_tier_that_it_paid() {
    let terms = "price = 2, pricing = 'incremental', breaks = [{ from = 40, price = 9 }]";
    let product = "products = [{ id = 'cap', price = 5, max = 90, recipe = { wool = 1 } }]";
    let own_price = format!("materials = [{{ id = 'wool', {terms} }}]");
    let offer = format!(
        "materials = [{{ id = 'wool' }}]\noffers = [{{ item = 'wool', supplier = 'farm', {terms} }}]"
    );
    for (buying, sheet) in [(own_price, "purchases"), (offer, "orders")] {
        let desk = desk(&format!("{product}\n{buying}"));
        desk.json("solve m.toml --out plan.xlsx");
        let mut workbook: calamine::Xlsx<_> =
            calamine::open_workbook(desk.path("plan.xlsx")).unwrap();
        let orders = calamine::Reader::worksheet_range(&mut workbook, sheet).unwrap();
        let column = orders
            .headers()
            .unwrap()
            .iter()
            .position(|name| name == "tier_price")
            .unwrap();
        assert_eq!(orders[(1, column)], 2.0);
    }
}

#[test]
fn a_set_up_that_only_uses_up_stock_is_solved() {
    // Keeping the 6 of dye costs 30. A set-up is rid of them for 4, and the cloth itself has no buyer.
    let desk = desk(
        "products = [{ id = 'cloth', price = 0, max = 1, integer = false, recipe = { yarn = 1 }, batch = { cost = 4, uses = { dye = 6 } } }]
        materials = [{ id = 'yarn', price = 1 }, { id = 'dye', price = 1, storage = { opening = 6, cost = 5 } }]",
    );
    let plan = desk.json("solve m.toml");
    assert_eq!(plan["status"], "optimal");
    assert_close(&[plan["spend"].as_f64().unwrap()], &[4.0], 1e-6);
}
