//! A plant from sheets with the trade's names.

use super::{column, profit};
use crate::support::{Desk, assert_says};

/// A gate takes 45 minutes of the press in all, after a set-up of an hour, so 40 hours make 52 in a week.
const SHEETS: [(&str, &str); 7] = [
    (
        "settings",
        "key,value\nperiods.from,2027-W05\nperiods.count,2",
    ),
    ("products", "Item,Selling price,Demand\ngate,50,60"),
    (
        "materials",
        "Material,Purchase price,Safety stock\nsteel,4,10",
    ),
    ("BOM", "Parent,Component,Qty\ngate,steel,1"),
    (
        "Work centres",
        "Work centre,Hours per week,Hourly rate\npress,40,2",
    ),
    (
        "Routings",
        "Item,Operation,Work centre,Run time (min),Set-up time (min)\ngate,10,press,30,60\ngate,20,press,15,",
    ),
    (
        "Open purchase orders",
        "PO,Item,Qty,Received,Due date\n7,steel,30,10,2027-02-02",
    ),
];

fn folder(sheets: &[(&str, &str)]) -> Desk {
    let desk = Desk::new();
    for (name, text) in sheets {
        desk.write(&format!("m/{name}.csv"), format!("{text}\n"));
    }
    desk
}

#[test]
fn work_centres_routings_and_open_orders_are_read() {
    let plan = folder(&SHEETS).json("solve m");
    assert_eq!(column(&plan["capacity"], "used"), [40.0, 40.0]);
    // Of the 104 + 10 of steel that are needed, 20 are on their way.
    assert_eq!(profit(&plan), 104.0 * 50.0 - 94.0 * 4.0 - 80.0 * 2.0);
}

#[test]
fn an_order_from_before_the_plan_must_show_that_it_is_open() {
    let mut sheets = SHEETS;
    sheets[6].1 = "PO,Item,Qty,Due date\n7,steel,30,2026-02-02";
    assert_says(
        &folder(&sheets).refusal("check m"),
        &["overdue or long received"],
    );
}

#[test]
fn a_sheet_of_resources_with_prices_alone_still_holds_materials() {
    let sheets = [SHEETS[1], ("resources", "id,price\nsteel,4"), SHEETS[3]];
    let plan = folder(&sheets).json("solve m");
    assert_eq!(plan["materials"]["steel"]["bought"], 60.0);
}

#[test]
fn closing_values_are_in_the_currency_of_their_row() {
    let desk = folder(&[
        ("settings", "key,value\ncurrency,EUR\nrates.USD,0.5"),
        ("products", "id,price,max\ncup,10,5"),
        ("materials", "id,price\nclay,4"),
        ("storage", "item,opening,value,currency\nclay,5,6,USD"),
        (
            "resources",
            "id,capacity,count,acquire.cost,value,currency\noven,40,0,30,20,USD",
        ),
        ("recipes", "product,material,amount\ncup,clay,1\ncup,oven,1"),
    ]);
    // The cups use up clay worth 15. The oven costs 15, and is then worth 10.
    assert_eq!(profit(&desk.json("solve m")), 50.0 - 15.0 - 5.0);
}

#[test]
fn a_strict_model_stops_at_a_table_that_it_cannot_read() {
    for (name, text) in [
        ("receipts", ""),
        ("resources", "capacity,upkeep\n40,9"),
        ("stock", ""),
        ("calendar", "day,weather\nMonday,rain"),
    ] {
        let desk = folder(&[
            ("settings", "key,value\nstrict,true"),
            ("products", "id,price,max\ncup,10,5"),
            ("materials", "id,price\nclay,4"),
            ("recipes", "product,material,amount\ncup,clay,1"),
            (name, text),
        ]);
        assert_says(&desk.refusal("solve m"), &[name, "lacks the columns"]);
        desk.replace("m/settings.csv", "true", "false");
        assert_eq!(profit(&desk.json("solve m")), 30.0);
    }
}
