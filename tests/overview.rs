//! What a plan leads with. Expected values are worked out by hand.

use calamine::{Reader, Xlsx};
use serde_json::{Value, json};

use crate::support::{Desk, assert_close, assert_says};

/// Vases lose 2 each. Mugs wait a month for glaze, of which 4 are in store. The kiln fires 10 plates a month.
const POTTERY: &str = r#"
name = "Pottery"
currency = "EUR"
periods = ["Jan", "Feb"]
products = [
  { id = "vase", price = 10, max = 5, recipe = { clay = 6 } },
  { id = "mug", price = 9, max = 10, recipe = { clay = 1, glaze = 1 } },
  { id = "plate", price = 20, max = 12, recipe = { clay = 2, kiln = 1 }, batch = { cost = 10 } },
  { id = "spoon", price = 3, max = 7 },
]
materials = [{ id = "clay" }, { id = "glaze", storage = { opening = 4 } }]
resources = [{ id = "kiln", name = "Big kiln", capacity = 10, price = 1, upkeep = 5 }]
suppliers = [{ id = "pit", name = "Clay Pit Ltd", order_cost = 3 }]
offers = [
  { item = "clay", supplier = "pit", price = 2 },
  { item = "glaze", supplier = "lab", price = 1, lead_time = 1 },
  { item = "spoon", supplier = "pit", price = 1 },
]
"#;

fn desk(model: &str) -> Desk {
    let desk = Desk::new();
    desk.write("m.toml", model);
    desk
}

fn rows(list: &Value, keys: &[&str]) -> Value {
    let row = |row: &Value| keys.iter().map(|&key| row[key].clone()).collect::<Value>();
    list.as_array().unwrap().iter().map(row).collect()
}

fn reasons(answer: &Value) -> Value {
    rows(
        &answer["overview"]["shortfalls"],
        &["product", "quantity", "cause", "limit", "established"],
    )
}

fn sheet(desk: &Desk, name: &str) -> Vec<String> {
    let mut workbook: Xlsx<_> = calamine::open_workbook(desk.path("plan.xlsx")).unwrap();
    let line =
        |row: &[calamine::Data]| Vec::from_iter(row.iter().map(ToString::to_string)).join(",");
    workbook
        .worksheet_range(name)
        .unwrap()
        .rows()
        .map(line)
        .collect()
}

#[test]
fn the_account_the_shortfalls_and_the_margins_of_a_pottery() {
    let answer = desk(POTTERY).json("solve m.toml");
    let overview = &answer["overview"];
    // 14 mugs, 20 plates and 14 spoons are sold, from 54 of clay and 10 of glaze.
    let account = json!({
        "revenue": 568.0, "orders": 132.0, "supplier_charges": 6.0, "batches": 20.0, "storage": 0.0, "resources": 30.0,
        "backlog": 0.0, "revaluation": 0.0, "penalties": 0.0, "owed_revenue": 0.0, "profit": 380.0,
    });
    assert_eq!(overview["account"], account);
    assert_eq!(answer["objectives"]["profit"], 380.0);
    assert_eq!(
        rows(
            &json!([overview["service"]]),
            &["demand", "served", "lost_revenue"]
        ),
        json!([[68.0, 48.0, 234.0]])
    );
    assert_eq!(
        reasons(&answer),
        json!([
            ["vase", 10.0, "does_not_pay", null, true],
            ["plate", 4.0, "capacity", "kiln", true],
            ["mug", 6.0, "lead_time", "glaze", true]
        ])
    );
    assert_eq!(
        rows(&overview["margins"], &["product", "unit_cost", "margin"]),
        json!([
            ["plate", 6.0, 14.0],
            ["mug", 3.0, 6.0],
            ["spoon", 1.0, 2.0],
            ["vase", 12.0, -2.0]
        ])
    );
    assert_eq!(
        rows(&overview["fullest"], &["name", "share", "full_periods"]),
        json!([["Big kiln", 1.0, 2.0]])
    );
    assert_eq!(
        overview["summary"][3],
        "In Jan, place 3 orders with 2 suppliers for 68.00 EUR, and start 2 products."
    );
}

#[test]
fn a_reason_that_is_not_checked_is_only_likely() {
    let one = |product: &str, rest: &str| {
        let model = format!(
            "products = [{{ id = 'cup', price = 5, max = 10, recipe = {{ clay = 1 }}{product} }}]\n{rest}"
        );
        reasons(&desk(&model).json("solve m.toml"))
    };
    let clay = |terms: &str| format!("materials = [{{ id = 'clay', price = 2{terms} }}]\n");
    let cases = [
        (
            "",
            clay("") + "budget = 9",
            json!(["cup", 6.0, "budget", null, true]),
        ),
        (
            "",
            clay(", max = 7"),
            json!(["cup", 3.0, "supply", "clay", true]),
        ),
        (
            "",
            clay("") + "constraints = [{ id = 'few', rule = 'cup <= 2' }]",
            json!(["cup", 8.0, "rule", "few", true]),
        ),
        (
            ", batch = { cost = 31 }",
            clay(""),
            json!(["cup", 10.0, "does_not_pay", null, false]),
        ),
        (
            ", batch = { max = 9, multiple = 3 }",
            clay(""),
            json!(["cup", 1.0, "capacity", "cup", true]),
        ),
        (
            "",
            clay("") + "objectives = [{ id = 'clay', minimize = 'used(clay)' }]",
            json!(["cup", 10.0, "objectives", null, false]),
        ),
    ];
    for (product, rest, expected) in cases {
        assert_eq!(one(product, &rest), json!([expected]), "{product} {rest}");
    }
}

#[test]
fn the_reason_is_the_limit_whose_loosening_would_sell_more() {
    let (oven, months) = (
        "resources = [{ id = 'oven', capacity = 5 }]",
        "periods = ['Jan', 'Feb']",
    );
    let cup = |more: &str| {
        format!(
            "products = [{{ id = 'cup', price = 10, max = 10, recipe = {{ clay = 1, oven = 1 }}{more} }}]"
        )
    };
    let clay = |terms: &str| format!("materials = [{{ id = 'clay', {terms} }}]");
    let demand = |values: &str| {
        format!("calendar = [{{ product = 'cup', key = 'max', values = {values} }}]")
    };
    let goal = |goal: &str| format!("objectives = [{{ id = 'goal', {goal} }}]");
    let cheap = clay("price = 1");
    let cases = [
        // Three more would be made of free clay.
        (
            [cup(""), clay("price = 40, stock = 8"), oven.into()].join("\n"),
            json!(["capacity", "oven", true]),
        ),
        (
            [
                cup(""),
                clay("price = 20"),
                oven.into(),
                goal("maximize = 'profit - 99 * unserved(cup)'"),
            ]
            .join("\n"),
            json!(["capacity", "oven", true]),
        ),
        (
            [
                cup(", min = 5"),
                cheap.clone(),
                oven.into(),
                goal("minimize = 'spend'"),
            ]
            .join("\n"),
            json!(["objectives", null, false]),
        ),
        (
            [
                months.into(),
                cup(", backlog = { max = 2 }"),
                cheap.clone(),
                oven.into(),
                demand("[10, 0]"),
            ]
            .join("\n"),
            json!(["capacity", "oven", true]),
        ),
        (
            [
                months.into(),
                cup(", storage = { max = 2 }"),
                cheap.clone(),
                oven.into(),
                demand("[0, 10]"),
            ]
            .join("\n"),
            json!(["capacity", "cup", true]),
        ),
        (
            [
                cup(""),
                cheap.clone(),
                oven.replace("5", "10, upkeep = 100, release = { cost = 0 }"),
            ]
            .join("\n"),
            json!(["capacity", "oven", true]),
        ),
        (
            [
                cup(""),
                cheap,
                oven.into(),
                "constraints = [{ id = 'cash', rule = 'spend <= 3' }]".into(),
            ]
            .join("\n"),
            json!(["rule", "cash", true]),
        ),
        (
            [
                cup(""),
                clay("price = 1, min_order = 20"),
                oven.replace("5", "10"),
                "budget = 15".into(),
            ]
            .join("\n"),
            json!(["budget", null, false]),
        ),
    ];
    for (model, expected) in cases {
        let shortfalls = &desk(&model).json("solve m.toml")["overview"]["shortfalls"];
        assert_eq!(
            rows(shortfalls, &["cause", "limit", "established"]),
            json!([expected]),
            "{model}"
        );
    }
}

#[test]
fn what_a_process_yields_bears_its_cost_and_its_limits() {
    let model = "products = [{ id = 'cut', recipe = { bar = 1, saw = 1 }, yields = { post = 2 } }, { id = 'post', price = 5, max = 100 }]
        materials = [{ id = 'bar', price = 4 }]
        resources = [{ id = 'saw', capacity = 10 }]";
    let answer = desk(model).json("solve m.toml");
    assert_eq!(
        reasons(&answer),
        json!([["post", 80.0, "capacity", "saw", true]])
    );
    assert_eq!(answer["overview"]["margins"][0]["unit_cost"], 2.0);
}

#[test]
fn spare_stock_and_an_earlier_period_count_as_room() {
    // The set-up costs more than the cups bring. With the clay in store, their price is not below their cost.
    let spare = "products = [{ id = 'cup', price = 1, max = 10, recipe = { clay = 1 }, batch = { cost = 11 } }]
        materials = [{ id = 'clay', price = 2, storage = { opening = 10 } }]";
    assert_eq!(
        reasons(&desk(spare).json("solve m.toml")),
        json!([["cup", 10.0, "does_not_pay", null, false]])
    );
    // The kiln is full in February, but it is the cost of storage that rules out January.
    let early = "periods = ['Jan', 'Feb']
        products = [{ id = 'cup', price = 5, recipe = { kiln = 1 }, storage = { cost = 6 } }]
        resources = [{ id = 'kiln', capacity = 10 }]
        calendar = [{ product = 'cup', key = 'max', values = [0, 15] }]";
    assert_eq!(
        reasons(&desk(early).json("solve m.toml")),
        json!([["cup", 5.0, "does_not_pay", null, false]])
    );
}

#[test]
fn where_an_obstacle_is_established_no_plan_sells_one_more_and_no_less_of_the_rest() {
    let (mut rng, mut checked) = (fastrand::Rng::with_seed(26), 0);
    for _ in 0..25 {
        let mut product = |id: &str, part: u8| {
            let recipe = json!({"wood": rng.u8(1..4), "saw": rng.u8(1..4), "leg": part});
            json!({"id": id, "price": rng.u8(30..60), "max": rng.u8(3..9), "recipe": recipe})
        };
        let products = json!([product("a", 2), product("b", 1), product("c", 1), {"id": "leg", "recipe": {"wood": 1}}]);
        let model = json!({
            "products": products,
            "materials": [{"id": "wood", "price": 2, "max": rng.u8(20..70)}],
            "resources": [{"id": "saw", "capacity": rng.u8(12..40)}],
            "budget": rng.u8(40..140),
        });
        let desk = desk("");
        desk.write("m.json", model.to_string());
        let answer = desk.json("solve m.json");
        let shortfalls = answer["overview"]["shortfalls"].as_array().unwrap();
        for row in shortfalls.iter().filter(|row| row["established"] == true) {
            let more = ["a", "b", "c"].map(|id| {
                let least =
                    answer["products"][id].as_f64().unwrap() + f64::from(row["product"] == id);
                format!("--require '{id} >= {least}'")
            });
            assert_eq!(
                desk.json_with_exit(&format!("solve m.json {}", more.join(" ")), 3)["status"],
                "infeasible"
            );
            checked += 1;
        }
    }
    assert!(checked >= 20, "{checked}");
}

#[test]
fn the_account_adds_up_with_closing_values_resources_and_futures() {
    for (example, flags) in [
        ("lockers", "--gap 0.05"),
        ("heaters", "--gap 0.05"),
        ("ice-cream", "--gap 0.05"),
    ] {
        let answer = Desk::with(example).json(&format!("solve {example} {flags}"));
        let numbers = crate::support::numbers(&answer["overview"]["account"]);
        let [revenue, _owed, bill @ .., revaluation, penalties, profit] = &numbers[..] else {
            panic!()
        };
        let expected = answer["objectives"]["profit"].as_f64().unwrap();
        assert_close(
            &[
                revenue - bill.iter().sum::<f64>() + revaluation - penalties,
                *profit,
            ],
            &[expected; 2],
            1e-4,
        );
    }
}

#[test]
fn the_workbook_has_what_to_order_now_and_a_purchase_order_for_each_period() {
    let desk = desk(POTTERY);
    desk.json("solve m.toml --out plan.xlsx");
    assert_eq!(
        sheet(&desk, "order now")[1..],
        [
            "Jan,pit,Clay Pit Ltd,clay,clay,24,,48,Jan,",
            "Jan,pit,Clay Pit Ltd,spoon,spoon,7,,7,Jan,",
            "Jan,pit,Clay Pit Ltd,,Order cost,,,3,,58",
            "Jan,lab,lab,glaze,glaze,10,,10,Feb,10",
        ]
    );
    let order = sheet(&desk, "PO pit");
    assert!(
        order[3].ends_with("Clay Pit Ltd,58") && order[6].ends_with("Clay Pit Ltd,70"),
        "{order:?}"
    );
    assert_eq!(sheet(&desk, "purchases")[3], "spoon,spoon,14,,0,,,14,");
    assert!(sheet(&desk, "summary").contains(&"gap,0,".into()));
    assert_says(
        &sheet(&desk, "overview").join("\n"),
        &["It earns 380.00 EUR", "Big kiln is full", "proven optimal"],
    );
}

/// Product `p<n>` earns `n` for each of its ten units, and takes an hour each.
fn wide_shop() -> Desk {
    let products = (1..=300)
        .map(|n| json!({"id": format!("p{n}"), "price": n + 1, "max": 10, "recipe": {"hour": 1}}));
    let model = json!({
        "products": products.collect::<Value>(),
        "materials": [{"id": "hour", "price": 1, "max": 2000}],
        "objectives": [{"id": "profit", "maximize": "profit"}, {"id": "hours", "minimize": "used(hour)"}],
    });
    let desk = Desk::new();
    desk.write("m.json", model.to_string());
    desk
}

#[test]
fn a_large_answer_fits_two_screens_unless_all_is_asked_for() {
    let desk = wide_shop();
    desk.write("today.csv", "product,quantity\np1,11\n");
    for command in [
        "solve m.json",
        "metaoptimum m.json",
        "evaluate m.json today.csv",
    ] {
        let [brief, full] = ["", "--full"].map(|flag| desk.text(&format!("{command} {flag}")));
        assert!(
            brief.lines().count() <= 100 && full.lines().count() > 300,
            "{brief}"
        );
        assert_says(&brief, &["--full prints"]);
    }
    assert_says(
        &desk.text("solve m.json"),
        &[
            "It serves 67% of the units",
            "the supply of hour is used up",
        ],
    );
}

#[test]
fn what_is_at_stake_covers_the_best_plan() {
    let desk = Desk::with("souvenirs-open");
    for method in ["", "--weights profit=1 --scale none", "--weights profit=2"] {
        let answer = desk.json(&format!(
            "solve souvenirs-open --budget 99430 --gap 0.05 {method}"
        ));
        let [found, stake] = [
            &answer["objectives"]["profit"],
            &answer["at_stake"]["amount"],
        ]
        .map(|own| own.as_f64().unwrap());
        assert!(
            found + stake >= 322_615.93 - 0.01 && stake <= 0.05 * found,
            "{found} {stake}"
        );
        assert_says(
            answer["certainty"].as_str().unwrap(),
            &["not proven optimal", "better in profit by more than"],
        );
    }
}

#[test]
fn the_budget_binds_where_only_products_at_their_limits_are_cheap_enough() {
    let binding = Desk::with("souvenirs").json("solve souvenirs --budget 76000")["binding"].clone();
    assert_eq!(binding[0], "the budget");
}

#[test]
fn worth_is_asked_for_some_limits_or_for_a_compromise() {
    let desk = wide_shop();
    let limits = |flags: &str| {
        rows(
            &desk.json(&format!("worth m.json --step 1 {flags}"))["limits"],
            &["id", "worth"],
        )
    };
    // The best product that is left out earns 100, and the worst that is made 101.
    assert_eq!(limits("--kinds supplies"), json!([["hour", 100.0]]));
    assert_eq!(
        limits("--limits p30?,hour"),
        json!([["p300", 199.0], ["hour", 100.0]])
    );
    // An hour counts as 40 of profit.
    let flags = "--kinds supplies --weights profit=1,hours=40 --scale none";
    assert_eq!(limits(flags), json!([["hour", 60.0]]));
    assert_says(
        &desk.text(&format!("worth m.json {flags}")),
        &["That is profit - 40 x hours"],
    );
    // The ranges are 401,000 and 2,000, so with these weights an hour counts as 50.125.
    assert_eq!(
        limits("--kinds supplies --weights profit=4,hours=1"),
        json!([["hour", 49.875]])
    );
    assert_says(
        &desk.refusal("worth m.json --limits huor"),
        &["did you mean `hour`"],
    );
    assert_says(
        &desk.refusal("worth m.json --kinds budget"),
        &["no such limit"],
    );
}

#[test]
fn a_design_that_collapses_for_a_small_ideal_is_warned_of() {
    let model = "products = [
          { id = 'stool', price = 31, min = 1, recipe = { wood = 1 } },
          { id = 'table', price = 300, max = 9, recipe = { wood = 10 } },
        ]
        materials = [{ id = 'wood', price = 1, max = 91 }]
        objectives = [{ id = 'profit', maximize = 'profit' }, { id = 'wood', minimize = 'used(wood)' }]";
    let desk = desk(model);
    for command in [
        "solve m.toml --method design",
        "metaoptimum m.toml",
        "sweep m.toml --method design --out run",
    ] {
        assert_says(
            &desk.json(command)["warnings"].to_string(),
            &["the ideal of wood is only 1", "chebyshev"],
        );
    }
    assert_eq!(
        desk.json("solve m.toml --method chebyshev")["warnings"],
        json!([])
    );
    assert_eq!(
        Desk::with("suits").json("metaoptimum suits")["warnings"],
        json!([])
    );
}

#[test]
fn a_sweep_counts_only_optimal_rows_as_optimal_by_proof() {
    let desk = Desk::with("souvenirs");
    // No plan fits the first two budgets, and the rows there follow by proof too.
    let text = desk.text("sweep souvenirs --budgets 10,20,90000 --weight-steps 10 --out run");
    let is_reused = |row: &&Value| row["status"] == "optimal" && row["proof"] != "solved";
    let reused = desk.rows("run", "results").iter().filter(is_reused).count();
    assert_says(
        &text,
        &[
            &format!("66 rows optimal, {reused} of them by proof"),
            "132 rows infeasible",
        ],
    );
}
