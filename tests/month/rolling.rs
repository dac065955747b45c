//! `--after`: a plan that starts where an earlier one stands.

use serde_json::{Value, json};

use crate::support::{Desk, assert_close, assert_says};

const MONTHS: [&str; 5] = ["jan", "feb", "mar", "apr", "may"];
const DEMAND: [u32; 5] = [12, 30, 10, 45, 40];

/// A bakery from one month on. Flour and an oven take two months to come, butter keeps for two, and cakes may be late.
fn bakery(from: usize) -> String {
    let model = json!({
        "periods": MONTHS[from..],
        "products": [{
            "id": "cake", "price": 30, "recipe": {"flour": 2, "butter": 1, "oven": 1},
            "storage": {"cost": 1.3}, "backlog": {"cost": 2.1}, "batch": {"cost": 17},
        }],
        "materials": [
            {"id": "flour", "storage": {"opening": 70, "cost": 0.11}},
            {"id": "butter", "price": 3, "order_cost": 90, "storage": {"life": 2, "cost": 0.07}},
        ],
        "offers": [{"item": "flour", "supplier": "mill", "price": 1, "lead_time": 2, "order_cost": 13}],
        "resources": [{"id": "oven", "capacity": 18, "upkeep": 25, "acquire": {"cost": 200, "lead_time": 2}}],
        "calendar": [{"product": "cake", "key": "max", "values": DEMAND[from..]}],
    });
    model.to_string()
}

fn desk() -> Desk {
    let desk = Desk::new();
    (MONTHS.iter().enumerate())
        .for_each(|(from, month)| desk.write(&format!("{month}.json"), bakery(from)));
    desk
}

/// What the first month earns, by the bakery's own price list.
fn first_month(plan: &Value, month: &str) -> f64 {
    let sum = |table: &str, each: &dyn Fn(&Value) -> f64| -> f64 {
        let rows = plan[table].as_array().unwrap().iter();
        rows.filter(|row| row["period"] == month).map(each).sum()
    };
    let number = |row: &Value, key: &str| row[key].as_f64().unwrap();
    let of_item = |row: &Value| match row["item"].as_str().unwrap() {
        "cake" => {
            let set_up = 17.0 * f64::from(number(row, "made") > 0.0);
            30.0 * number(row, "sold")
                - 1.3 * number(row, "stock")
                - 2.1 * number(row, "late")
                - set_up
        }
        "flour" => -0.11 * number(row, "stock"),
        _ => -0.07 * number(row, "stock"),
    };
    let cost = |row: &Value| number(row, "cost");
    sum("schedule", &of_item) - sum("orders", &cost) - sum("capacity", &cost)
}

#[test]
fn with_unchanged_data_the_months_add_up_to_the_first_plans_profit() {
    for format in ["xlsx", "csv"] {
        let (desk, mut after) = (desk(), String::new());
        let plans = MONTHS.map(|month| {
            let plan = desk.json(&format!(
                "solve {month}.json {after} --out {month}.{format}"
            ));
            after = format!("--after {month}.{format}");
            plan
        });
        let handed = plans[0]["handover"].to_string();
        assert_says(
            &handed,
            &[
                r#""state":"coming","of":"oven""#,
                r#""state":"coming","of":"flour""#,
                r#""state":"owed""#,
                r#""age":2"#,
            ],
        );
        let months = plans
            .iter()
            .zip(MONTHS)
            .map(|(plan, month)| first_month(plan, month));
        assert_close(
            &[months.sum()],
            &[plans[0]["objectives"]["profit"].as_f64().unwrap()],
            1e-6,
        );
    }
}

#[test]
fn stock_keeps_its_age() {
    let desk = Desk::new();
    let dairy = |periods: &str, demand: &str, rest: &str| {
        format!(
            "periods = [{periods}]\nproducts = [{{ id = 'cheese', price = 10, recipe = {{ milk = 1 }} }}]\n\
             materials = [{{ id = 'milk', price = 4, storage = {{ life = 2 }} }}]\n\
             calendar = [{{ product = 'cheese', key = 'max', values = [{demand}] }}]\n{rest}"
        )
    };
    desk.write(
        "jan.toml",
        dairy(
            "'jan', 'feb', 'mar'",
            "0, 0, 9",
            "receipts = [{ item = 'milk', period = 'jan', quantity = 9 }]",
        ),
    );
    desk.write("mar.toml", dairy("'mar', 'apr'", "2, 7", ""));
    desk.json("solve jan.toml --out jan.csv");
    // January's milk serves March, and April's 7 must be bought.
    assert_eq!(
        desk.json("solve mar.toml --after jan.csv")["objectives"]["profit"],
        90.0 - 28.0
    );
}

#[test]
fn keeping_a_plan_without_starting_from_it_warns_of_what_is_on_its_way() {
    let desk = desk();
    desk.json("solve jan.json --out jan.xlsx");
    let warnings = |flags: &str| {
        desk.json(&format!(
            "solve feb.json --keep jan.xlsx --only resources {flags}"
        ))["warnings"]
            .to_string()
    };
    assert_says(&warnings(""), &["still to arrive", "--after"]);
    assert!(!warnings("--after jan.xlsx").contains("still to arrive"));
}

#[test]
fn an_order_that_is_both_handed_on_and_a_receipt_gets_a_warning() {
    let shop = |periods: &str, receipt: u8| {
        format!(
            "periods = [{periods}]
products = [{{ id = 'hat', price = 9, max = 5, recipe = {{ felt = 1 }} }}]
materials = [{{ id = 'felt' }}]
offers = [{{ item = 'felt', supplier = 'mill', price = 1, lead_time = 1 }}]
receipts = [{{ item = 'felt', period = 'feb', quantity = {receipt} }}]"
        )
    };
    let desk = Desk::new();
    // Beside a receipt of 1, January orders the other 4.
    desk.write("jan.toml", shop("'jan', 'feb'", 1));
    desk.json("solve jan.toml --out jan.csv");
    for (receipt, is_doubted) in [(1, false), (4, true)] {
        desk.write("feb.toml", shop("'feb', 'mar'", receipt));
        let warnings = desk.json("solve feb.toml --after jan.csv")["warnings"].to_string();
        assert_eq!(warnings.contains("count twice"), is_doubted, "{warnings}");
    }
}

#[test]
fn a_plan_that_does_not_lead_up_to_the_first_period_is_refused() {
    let desk = desk();
    desk.json("solve jan.json --out jan.csv");
    assert_says(
        &desk.refusal("solve jan.json --after jan.csv"),
        &["jan.csv", "hands nothing on"],
    );
    desk.replace("may.json", r#"["may"]"#, r#"["sep"]"#);
    assert_says(
        &desk.refusal("solve may.json --after jan.csv"),
        &["jan.csv", "does not reach sep"],
    );
}
