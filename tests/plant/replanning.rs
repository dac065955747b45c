//! `--keep` and `--at-worst`.

use super::{PRESS, column, desk, profit};
use crate::support::assert_says;

#[test]
fn what_is_kept_is_held_and_the_rest_chosen() {
    let desk = desk(PRESS);
    desk.json("solve m.toml --out old.xlsx");
    desk.replace("m.toml", "100, 200, 200", "100, 90, 80");
    // The second press is now of no use, and costs 3,000.
    assert_eq!(profit(&desk.json("solve m.toml")), 12000.0);
    for flags in ["--only resources", "--until may"] {
        assert_eq!(
            profit(&desk.json(&format!("solve m.toml --keep old.xlsx {flags}"))),
            9000.0
        );
    }
    let answer = desk.json_with_exit("solve m.toml --keep old.xlsx", 3);
    assert_says(
        &answer["conflict"].to_string(),
        &["the kept plan's 200 made of gate"],
    );
}

#[test]
fn periods_that_have_passed_are_passed_over() {
    let desk = desk(&PRESS.replace("price = 50,", "price = 50, storage = { cost = 1 },"));
    desk.json("solve m.toml --budget 3000 --out old.csv");
    desk.replace("m.toml", r#""may", "jun", "jul""#, r#""jun", "jul", "aug""#);
    desk.replace("m.toml", "100, 200, 200", "50, 50, 100");
    let plan = desk.json("solve m.toml --keep old.csv --until jun");
    assert_eq!(column(&plan["schedule"], "made"), [120.0, 0.0, 80.0]);
    assert_says(
        &desk.refusal("solve m.toml --keep old.csv --until june"),
        &["did you mean `jun`"],
    );
}

#[test]
fn a_bound_on_an_objective_covers_all_periods_and_a_rule_each() {
    let objectives = r#"objectives = [{ id = "profit", maximize = "profit" }, { id = "extra", minimize = "overtime(press)" }]"#;
    let desk = desk(&format!("budget = 3000\n{objectives}{PRESS}"));
    // Each hour of overtime earns 40, on top of 13,500.
    assert_eq!(
        profit(&desk.json("solve m.toml --objective profit --at-worst extra=10")),
        13900.0
    );
    let required = desk
        .command("solve m.toml --objective profit --require 'overtime(press) <= 10'")
        .output()
        .unwrap();
    assert_says(&String::from_utf8_lossy(&required.stdout), &["14,300"]);
    assert_says(
        &String::from_utf8_lossy(&required.stderr),
        &["holds in each period", "--at-worst"],
    );
    desk.json("sweep m.toml --at-worst profit=15000 --weight-steps 2 --out run");
    let least = column(&desk.rows("run", "results").into(), "objective_extra")
        .into_iter()
        .reduce(f64::min);
    assert_eq!(least, Some(38.0));
    assert_says(
        &desk.refusal("solve m.toml --at-worst proft=1"),
        &["did you mean `profit`"],
    );
}
