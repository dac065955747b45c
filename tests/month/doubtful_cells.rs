//! Cells that could be read in two ways. Each is read in the one right way, or refused.

use crate::support::{Desk, assert_close, assert_says};

/// A flange sells for 50, takes a blank, and 100 are wanted.
fn flanges(sheets: &[(&str, &str)]) -> Desk {
    let desk = Desk::new();
    let usual = [
        ("settings", "key,value\ncurrency,EUR\nrates.USD,0.5"),
        ("products", "id,price,max\nflange,50,100"),
        ("materials", "id,price\nblank,10"),
        ("recipes", "product,material,amount\nflange,blank,1"),
    ];
    for (name, text) in usual.iter().chain(sheets) {
        desk.write(&format!("m/{name}.csv"), text);
    }
    desk
}

fn earns(desk: &Desk, profit: f64) {
    let found = desk.json("solve m")["objectives"]["profit"].as_f64();
    assert_close(&[found.unwrap()], &[profit], 1e-6);
}

#[test]
fn an_efficiency_is_a_share_or_a_percentage_by_its_whole_column() {
    let with = |centres| {
        let routings = "Item,Work centre,Run time (h)\nflange,Oven,1\nflange,Bath,0.1";
        flanges(&[("work centres", centres), ("routings", routings)])
    };
    // At 105%, the oven's 20 hours make 21 flanges.
    earns(
        &with("Work centre;Available hours;Efficiency\nOven;20;1,050\nBath;20;0,9"),
        21.0 * 40.0,
    );
    earns(
        &with("Work centre;Available hours;Efficiency\nOven;20;105\nBath;20;90"),
        21.0 * 40.0,
    );
    let mixed = with("Work centre;Available hours;Efficiency\nOven;20;0,9\nBath;20;85");
    assert_says(&mixed.refusal("solve m"), &["mix shares"]);
}

#[test]
fn a_cell_cannot_have_another_currency_than_its_heading() {
    earns(
        &flanges(&[("materials", "id,Price (USD)\nblank,$12")]),
        100.0 * 44.0,
    );
    let clash = flanges(&[("materials", "id,Price (EUR)\nblank,12 USD")]);
    assert_says(
        &clash.refusal("solve m"),
        &["materials.csv", "`USD`", "keep one currency"],
    );
}

#[test]
fn one_suppliers_prices_in_two_currencies_are_two_offers() {
    let offers = "item,supplier,price,currency\nblank,mill,8,EUR\nblank,mill,12,USD";
    earns(&flanges(&[("offers", offers)]), 100.0 * 44.0);
}

#[test]
fn a_query_does_not_guess_between_a_day_and_three_years() {
    let desk = Desk::new();
    let model = |days| {
        format!(
            "products = {{ sql = \"SELECT 'hat' AS id, 1 AS price, seconds('{days} days') / 86400 AS max\" }}"
        )
    };
    desk.write("m/model.toml", model("7.000"));
    earns(&desk, 7.0);
    desk.write("m/model.toml", model("1,095"));
    assert_says(&desk.refusal("solve m"), &["`1,095 days`"]);
}

#[test]
fn a_plans_backlog_needs_its_period() {
    let desk = Desk::new();
    desk.write(
        "m.toml",
        "periods = ['a', 'b']\nproducts = [{ id = 'hat', price = 1, max = 5, backlog = {} }]",
    );
    desk.write(
        "plan.csv",
        "product,period,quantity,late\nhat,b,4,\nhat,,,2",
    );
    assert_says(
        &desk.refusal("evaluate m.toml plan.csv"),
        &["names no period"],
    );
}
