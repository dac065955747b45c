//! Kinds of model on which a floating-point solver is easily wrong. The answers are worked by hand or in integers.

use serde_json::{Value, json};

use crate::enumeration::{for_seeds, seeds};
use crate::support::Desk;

fn solve(file: &str, model: &str) -> Value {
    let desk = Desk::new();
    desk.write(file, model);
    desk.json(&format!("solve {file} --time-limit 60"))
}

fn value(plan: &Value) -> f64 {
    crate::support::numbers(&plan["objectives"])[0]
}

#[track_caller]
fn assert_proven(plan: &Value, best: f64) {
    let is_right = (value(plan) - best).abs() <= 1e-8 * best.abs().max(1.0);
    assert!(
        plan["status"] == "optimal" && is_right,
        "the best is {best}, not {plan}"
    );
}

#[test]
fn a_licence_beyond_the_budget_does_not_make_free_copies_unbounded() {
    let model = r#"budget = 450
        products = [{ id = "copy", price = 3, recipe = { licence = 1 } }, { id = "print", price = 11, recipe = { paper = 1 } }]
        materials = [{ id = "licence", price = 0, order_cost = 451 }, { id = "paper", price = 9 }]"#;
    assert_proven(&solve("model.toml", model), 50.0 * 2.0);
    let desk = Desk::new();
    desk.write("model.toml", model);
    assert_eq!(
        desk.json_with_exit("solve model.toml --budget 451", 3)["status"],
        "unbounded"
    );
}

#[test]
fn a_free_tier_beyond_the_budget_is_not_unbounded() {
    let model = r#"budget = 330
        products = [{ id = "ride", price = 8, recipe = { toll = 2 } }]
        materials = [{ id = "toll", price = 3, pricing = "incremental", breaks = [{ from = 120, price = 0 }] }]"#;
    assert_proven(&solve("model.toml", model), 55.0 * 2.0);
    let desk = Desk::new();
    desk.write("model.toml", model);
    assert_eq!(
        desk.json_with_exit("solve model.toml --budget 360", 3)["status"],
        "unbounded"
    );
}

#[test]
fn a_price_list_may_start_at_nought_or_one() {
    for (pricing, first, profit) in [
        ("all-units", 1, 70.0 * 9.0),
        ("all-units", 0, 630.0),
        ("incremental", 1, 50.0 * 12.0 - 210.0),
    ] {
        let model = format!(
            r#"budget = 210
            products = [{{ id = "mug", price = 12, recipe = {{ clay = 1 }} }}]
            materials = [{{ id = "clay", price = 5, pricing = "{pricing}", breaks = [{{ from = {first}, price = 5 }}, {{ from = 30, price = 3 }}] }}]"#
        );
        assert_proven(&solve("model.toml", &model), profit);
    }
}

#[test]
fn a_trace_in_a_recipe_counts() {
    // 0.0003 t in stock and 0.0002 t for sale make 1,250,000 vials.
    let model = r#"products = [{ id = "vial", price = 2, recipe = { enzyme = 4e-10 } }]
        materials = [{ id = "enzyme", price = 5000000, stock = 0.0003, max = 0.0002 }]"#;
    assert_proven(&solve("model.toml", model), 2_500_000.0 - 1000.0);
}

#[test]
fn a_trace_in_a_rule_counts_beside_an_ordinary_amount() {
    let model = r#"products = [{ id = "cell", price = 3, max = 8000000, mercury = 5e-10 }, { id = "lamp", price = 70, max = 9, mercury = 2 }]
        constraints = [{ id = "licence", rule = "total(mercury) <= 0.001" }]"#;
    assert_proven(&solve("model.toml", model), 3.0 * 2_000_000.0);
}

#[test]
fn a_floor_that_only_a_trace_can_reach_is_met() {
    // Scrap gives 0.0005, and the other 0.0015 takes 7,500,000 of ore.
    let model = r#"products = [
            { id = "ore", integer = false, gold = 2e-10, recipe = { digging = 1 } },
            { id = "scrap", integer = false, max = 0.00025, gold = 2 },
        ]
        materials = [{ id = "digging", price = 0.2 }]
        constraints = [{ id = "contract", rule = "total(gold) >= 0.002" }]
        objectives = [{ id = "cost", minimize = "spend" }]"#;
    assert_proven(&solve("model.toml", model), 1_500_000.0);
}

#[test]
fn order_costs_with_no_budget_and_no_max_are_proven() {
    for_seeds(seeds(3), |seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut products, mut materials, mut rules, mut least) =
            (Vec::new(), Vec::new(), Vec::new(), 0);
        for k in 0..15 {
            let need = random.u32(5..70);
            let ways = [
                ("sea", random.u32(1..4), random.u32(70..150)),
                ("air", random.u32(4..8), random.u32(3..30)),
            ];
            for (way, price, fee) in ways {
                products.push(
                    json!({"id": format!("{way}{k}"), "recipe": {format!("{way}_freight{k}"): 1}}),
                );
                materials.push(
                    json!({"id": format!("{way}_freight{k}"), "price": price, "order_cost": fee}),
                );
            }
            rules.push(
                json!({"id": format!("need{k}"), "rule": format!("sea{k} + air{k} >= {need}")}),
            );
            least += ways
                .map(|(_, price, fee)| fee + price * need)
                .into_iter()
                .min()
                .unwrap();
        }
        let model = json!({
            "products": products, "materials": materials, "constraints": rules,
            "objectives": [{"id": "cost", "minimize": "spend"}],
        });
        assert_proven(&solve("model.json", &model.to_string()), f64::from(least));
    });
}

#[test]
fn billions_are_optimal_only_if_exactly_right() {
    for_seeds(seeds(8), |seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let costs = [random.i64(20..40), random.i64(41..60)];
        let margins = costs.map(|cost| cost / 3 + random.i64(0..3));
        let most = [0; 2].map(|_| random.i64(2_000_000_000..9_000_000_000));
        let budget = (costs[0] * most[0] + costs[1] * most[1]) / 4 * 3;
        // Trading costs[1] of one for costs[0] of the other keeps the bill, so one is within 60 of an end of its range.
        let with = |j: usize, made: i64| {
            let other = ((budget - costs[j] * made) / costs[1 - j]).min(most[1 - j]);
            (costs[j] * made <= budget).then_some(margins[j] * made + margins[1 - j] * other)
        };
        let ends =
            (0..2).flat_map(|j| (0..=60).flat_map(move |step| [(j, step), (j, most[j] - step)]));
        let best = ends.filter_map(|(j, made)| with(j, made)).max().unwrap() as f64;
        let product = |j: usize| json!({"id": format!("p{j}"), "price": costs[j] + margins[j], "max": most[j], "recipe": {"wire": costs[j]}});
        let model = json!({"budget": budget, "products": [product(0), product(1)], "materials": [{"id": "wire", "price": 1}]});
        let plan = solve("model.json", &model.to_string());
        assert!(
            plan["spend"].as_f64().unwrap() <= budget as f64 && value(&plan) >= best * (1.0 - 1e-6),
            "{plan}"
        );
        if plan["status"] == "optimal" {
            assert_eq!(value(&plan), best, "{model}");
        } else {
            assert!(
                plan["status"] == "feasible" && plan["reason"].is_string(),
                "{plan}"
            );
        }
    });
}

/// Making two of `a` in spring sells two for 31, and keeps one for three periods at 1 each.
#[test]
fn presolve_does_not_lose_the_best_plan_of_a_firm() {
    let desk = crate::support::Desk::new();
    desk.write("model.json", include_str!("fixtures/presolved-away.json"));
    let plan = desk.json("solve model.json --scenario changed --objective other0");
    assert_eq!(plan["status"], "optimal");
    assert_eq!(plan["objectives"]["first"], 28.0);
}

/// Nineteen of the second product need 9.5 of the material: 76 - 6 - 9.5 * (2.8 + 5) + 4 * 19.
#[test]
fn the_margin_of_a_derived_bound_leaves_no_dust_in_a_plan() {
    let model = r#"surplus = false
        budget = 142
        objectives = [{ id = "mix", maximize = "profit - 5 * bought(m0) + 4 * used(m0) - 4 * p0" }]
        products = [
          { id = "p0", recipe = { m0 = 0.5 }, price = 2.0, max = 24, integer = false, batch = { min = 20, cost = 9 } },
          { id = "p1", recipe = { m0 = 1 }, price = 4.0, max = 19, integer = false, batch = { cost = 6, max = 46 }, yields = { m0 = 0.5 } },
        ]
        materials = [{ id = "m0" }]
        offers = [
          { item = "m0", supplier = "s0", price = 2.8, pricing = "all-units", breaks = [{ from = 13, price = 2.24 }, { from = 69.5, price = 1.79 }] },
          { item = "p1", supplier = "s0", price = 3.19, pack = 2 },
        ]"#;
    let plan = solve("model.toml", model);
    assert_eq!(
        (plan["status"].as_str(), value(&plan)),
        (Some("optimal"), 71.9)
    );
}
