//! Bad input is told with its line and its fix.

use super::{PRESS, desk};
use crate::support::assert_says;

#[test]
fn each_fault_has_its_place_and_fix() {
    let part = r#"{ press = 1, leaf = 1 } }, { id = "leaf", recipe = { press = 1 }, backlog = { cost = 1 } }"#;
    let receipt = r#"receipts = [{ item = "gaet", period = "may", quantity = 1 }]
calendar"#;
    for (old, new, line, phrase) in [
        ("upkeep = 500", "price = 11", 12, "`overtime.price`"),
        (
            "upkeep = 500",
            "release = { cost = -2001 }",
            11,
            "at least -2,000",
        ),
        ("{ press = 1 } }", part, 3, "it is a part"),
        (
            "price = 50,",
            "price = 50, storage = { life = 0 },",
            3,
            "`storage.life`",
        ),
        ("calendar", receipt, 4, "did you mean `gate`"),
        ("capacity = 100", "", 6, "no `capacity`"),
        ("id = \"press\"", "id = \"gate\"", 7, "rename one"),
    ] {
        let answer = desk(&PRESS.replacen(old, new, 1)).json_with_exit("check m.toml", 2);
        let mut problems = answer["problems"].as_array().unwrap().iter();
        let found = problems.find(|problem| problem["message"].as_str().unwrap().contains(phrase));
        assert_eq!(
            found.map(|problem| &problem["line"]),
            Some(&line.into()),
            "{answer:#}"
        );
    }
}

#[test]
fn a_plain_number_stays_an_attribute_and_gets_a_hint() {
    for (key, hint) in [
        ("shelf_life", "storage = { life"),
        ("lead_time", "batch = { lead_time"),
    ] {
        let plan = desk(&PRESS.replace("price = 50,", &format!("price = 50, {key} = 1,")))
            .json("solve m.toml");
        assert_eq!(super::profit(&plan), 20500.0);
        assert_says(&plan["warnings"].to_string(), &[hint]);
    }
}

#[test]
fn a_reward_on_overtime_is_refused_by_name() {
    let refusal = desk(PRESS).refusal("solve m.toml --require 'overtime(press) >= 5'");
    assert_says(&refusal, &["overtime"]);
}
