//! Continuous quantities, where the solver's tolerance could show. The answers are worked by hand.

use crate::support::{Desk, assert_close, columns, numbers};

fn desk(model: &str) -> Desk {
    let desk = Desk::new();
    desk.write("model.toml", model);
    desk
}

#[test]
fn an_ideal_of_zero_is_exactly_zero_and_does_not_upset_the_design() {
    let desk = desk(
        r#"budget = 100
        products = [
            { id = "a", price = 5, integer = false, q = 8, recipe = { m = 0.3 } },
            { id = "b", price = 0, integer = false, q = 6, recipe = { m = 1.7 } },
        ]
        materials = [{ id = "m", price = 7.3, pricing = "incremental", breaks = [{ from = 40, price = 3.65 }] }]
        constraints = [{ id = "mix", rule = "a = 0.5 * b" }]
        objectives = [{ id = "profit", maximize = "profit" }, { id = "use", minimize = "used(m)" }, { id = "q", maximize = "total(q)" }]"#,
    );
    let answer = desk.json("metaoptimum model.toml");
    assert_eq!(numbers(&answer["ideal"])[..2], [0.0, 0.0]);
    // Two objectives want nothing made and one wants all, so the design spends half the budget.
    let a = 50.0 / (7.3 * 3.7);
    assert_close(&numbers(&answer["design"]["products"]), &[a, 2.0 * a], 1e-7);
    assert_close(&[answer["attainment"].as_f64().unwrap()], &[0.5], 1e-8);
    assert_eq!(desk.json("solve model.toml --objective use")["spend"], 0.0);
}

#[test]
fn a_front_far_shorter_than_its_values_is_still_sampled() {
    let desk = desk(
        r#"budget = 14800
        products = [{ id = "a", price = 33, recipe = { m = 0.3 } }, { id = "b", price = 5, integer = false, recipe = { n = 1 } }]
        materials = [{ id = "m", price = 12 }, { id = "n", price = 7.3, stock = 111 }]
        objectives = [{ id = "profit", maximize = "profit" }, { id = "units", maximize = "units" }]"#,
    );
    let answer = desk.json("front model.toml --max-points 8 --out run");
    assert!(
        answer["points"] == 8 && answer["solves"].as_u64().unwrap() < 100,
        "{answer}"
    );
    // The 0.40 left after 4,111 of a buys more of b, at a loss of 2.30 each.
    for values in desk
        .rows("run", "results")
        .iter()
        .map(|row| columns(row, "objective_"))
    {
        assert_close(
            &[values[0]],
            &[121_418.4 - 2.3 * (values[1] - 4222.0)],
            1e-5,
        );
    }
}

#[test]
fn a_discount_exactly_at_the_supply_limit_is_proven() {
    let desk = desk(
        r#"budget = 100000
        products = [
            { id = "a", price = 0, integer = false, max = 80000, q = 1, recipe = { z = 1 } },
            { id = "b", price = 20, integer = false, q = 7, recipe = { x = 1, y = 1.7, z = 1 } },
            { id = "c", price = 20, integer = false, q = 5, recipe = { x = 1, z = 1.7 } },
        ]
        materials = [
            { id = "x", price = 4, max = 40000 },
            { id = "y", price = 2.5, pricing = "all-units", breaks = [{ from = 25000, price = 2 }], max = 25000 },
            { id = "z", price = 1, max = 100000 },
        ]
        objectives = [{ id = "q", maximize = "total(q)" }, { id = "profit", maximize = "profit" }]"#,
    );
    let plan = desk.json("solve model.toml --weights profit=1,q=2");
    assert_eq!(plan["status"], "optimal");
    assert_close(&[plan["spend"].as_f64().unwrap()], &[100_000.0], 1e-5);
}

#[test]
fn millions_of_a_continuous_product_leave_no_dust_in_another() {
    let desk = desk(
        r#"budget = 5000000
        products = [
            { id = "a", integer = false, q = 6, recipe = { x = 1.7, y = 1 } },
            { id = "b", integer = false, q = 7, recipe = { x = 1, y = 1.7 } },
            { id = "c", max = 250000, q = 8, recipe = { x = 1, y = 0.3 } },
        ]
        materials = [{ id = "x", price = 1, pricing = "all-units", breaks = [{ from = 1500000, price = 0.5 }] }, { id = "y", price = 1.25 }]
        objectives = [{ id = "q", maximize = "total(q)" }, { id = "b", maximize = "b" }]"#,
    );
    let plan = desk.json("solve model.toml");
    assert_eq!(plan["status"], "optimal");
    // All of c takes 218,750, and the rest goes to a at 2.10 each.
    assert_close(
        &numbers(&plan["products"]),
        &[4_781_250.0 / 2.1, 0.0, 250_000.0],
        1e-5,
    );
}
