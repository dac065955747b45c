//! Columns that are not understood, and messages at size.

use super::kites::{BY_DEMAND, SPRING, desk, read, read_from, refused};
use super::workshop::load;
use crate::support::{Desk, assert_says};

const STRICT: (&str, &str) = ("settings", "strict,yes\nperiods,2027-03;2027-04;2027-05");

#[test]
fn a_strict_model_stops_at_any_column_that_could_count() {
    for (table, header, row) in [
        ("products", "id,price,max", "kite,30,20"),
        ("materials", "id,unit", "cloth,m"),
        ("offers", "item,supplier,price", "cloth,mill,4"),
        ("recipes", "product,material,amount", "kite,cloth,2"),
        ("suppliers", "id", "mill"),
        ("stock", "item,qty", "cloth,5"),
        ("demand", "product,month,qty", "kite,2027-03,5"),
    ] {
        let with = |heading: &str, cell: &str| format!("{header},{heading}\n{row},{cell}");
        for (cell, content) in [
            ("7", "numbers"),
            ("12 days", "numbers"),
            ("2027-05-01", "dates"),
            ("kg", "units"),
            ("yes", "flags"),
        ] {
            refused(
                &[STRICT, (table, &with("Zuschlag", cell))],
                &[&format!("`Zuschlag` ({content})"), "`skip`"],
            );
            read(&[SPRING, (table, &with("Zuschlag", cell))]).has("/products/0/recipe/cloth", "2");
        }
        // A word can change a recipe or a stock as much as a number can.
        let coloured = [STRICT, (table, &with("Colour", "red"))];
        if ["recipes", "stock"].contains(&table) {
            refused(&coloured, &["`Colour` (text)", "`skip`"]);
        } else {
            read(&coloured).has("/products/0/recipe/cloth", "2");
        }
        for (heading, cell) in [
            ("EAN", "4006381333931"),
            ("Last modified", "2026-01-05"),
            ("Note 2", "7"),
        ] {
            read(&[STRICT, (table, &with(heading, cell))]).has("/products/0/recipe/cloth", "2");
        }
    }
    let attribute = [
        ("materials", "id,co2\ncloth,3"),
        ("objectives", "id,minimize\nco2,total(co2)"),
        STRICT,
    ];
    read(&attribute).has("/materials/0/co2", "3");
}

#[test]
fn a_name_with_a_second_meaning_changes_nothing() {
    let foil = ("materials", "id,price\ncloth,\nfoil,1");
    for table in [
        (
            "recipes",
            "product,material,amount,Primary\nkite,cloth,2,x\nkite,foil,1,",
        ),
        (
            "recipes",
            "product,Recipe name,material,amount\nkite,Classic,cloth,2\nkite,,foil,1",
        ),
        (
            "recipes",
            "product,material,amount,Alternative,Substitute\nkite,cloth,2,,\nkite,foil,1,paper,paper",
        ),
    ] {
        read(&[foil, table]).has("/products/0/recipe", r#"{"cloth":2,"foil":1}"#);
    }
    for table in [
        (
            "offers",
            "item,supplier,price,unit,Factor,LT,Active,Customs tariff\ncloth,mill,4,m,3,ask,Active,5407",
        ),
        ("suppliers", "id,Shipping,Discontinued\nmill,by road,-"),
    ] {
        read(&[table]).has("/offers/0/price", "4");
    }
    let shipped = (
        "demand",
        "product,Ship date,period,demand\nkite,2027-03-10,2027-04,3",
    );
    read(&[SPRING, BY_DEMAND, shipped]).has("/calendar/0/values", "[0,3,0]");
}

#[test]
fn a_draft_is_strict_and_skips_only_text() {
    let offers = (
        "offers",
        "Vendor,Item,Price,Colour,Zuschlag,Seit,Einheit,Lead Time\nmill,cloth,4,red,7,2020-01-01,km,1",
    );
    let desk = desk(&[offers, SPRING]);
    desk.json("init --from m");
    let draft = desk.read("model.toml");
    assert_says(
        &draft,
        &[
            "strict = true",
            "\nas_of = 20",
            "skip = [\"Colour\"]",
            "`Seit` is not placed: it holds dates",
        ],
    );
    assert_says(
        &desk.refusal("check ."),
        &[
            "`Zuschlag` (numbers), `Seit` (dates), `Einheit` (units)",
            "`Lead Time` does not say",
        ],
    );
    desk.replace(
        "model.toml",
        "\"Colour\"]",
        "\"Colour\", \"Zuschlag\", \"Seit\"]",
    );
    desk.replace(
        "model.toml",
        "supplier = \"Vendor\"",
        "supplier = \"Vendor\", unit = \"Einheit\", lead_time_weeks = \"Lead Time\"",
    );
    read_from(&desk, ".").has(
        "/offers",
        r#"[{"item":"cloth","supplier":"mill","price":0.004,"lead_time":0}]"#,
    );
}

#[test]
fn a_starter_is_strict() {
    let desk = Desk::new();
    desk.json("init m");
    desk.replace("m/suppliers.csv", ",note", ",rating");
    desk.write(
        "m/products.csv",
        desk.read("m/products.csv").replace(",integer,", ",shiny,"),
    );
    assert_says(&desk.refusal("check m"), &["`shiny` (flags)"]);
    assert_says(&desk.read("m/settings.csv"), &["\nas_of,20"]);
}

#[test]
fn a_thousand_errors_of_one_kind_are_one_message() {
    let lines: String = (1001..=2500).map(|id| format!("\nkite,{id},1")).collect();
    let tables = [
        ("materials", "id,price\ncloth,4\n1000,1"),
        (
            "recipes",
            &format!("product,material,amount{lines}\nkite,clth,1"),
        ),
    ];
    let refusal = load(&desk(&tables), "m").map(drop).unwrap_err();
    assert_says(
        &refusal,
        &[
            "first of 1,501 like it",
            "recipes.csv:2: there is no material `1001`\n",
            "`1002`",
            "`1003`",
        ],
    );
    assert_eq!(refusal.lines().count(), 4, "{refusal}");
    refused(
        &[("recipes", "product,material,amount\nkite,clth,1")],
        &["did you mean `cloth`"],
    );
}

#[test]
fn a_row_of_dates_is_never_data() {
    let demand = (
        "demand",
        "Starts,2027-03-01,2027-04-01,2027-05-01\nproduct,mar,apr,may\nkite,5,0,7",
    );
    read(&[SPRING, BY_DEMAND, demand]).has("/calendar/0/values", "[5,0,7]");
    let refusal = load(
        &desk(&[BY_DEMAND, ("demand", "Item,46447,46478\nkite,5,7")]),
        "m",
    )
    .map(drop)
    .unwrap_err();
    assert_says(&refusal, &["no `periods`"]);
    assert!(!refusal.contains("looks like data"), "{refusal}");
}
