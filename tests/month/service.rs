//! What the overview says of demand and of missed targets, and the assumptions that every answer repeats.

use serde_json::Value;

use crate::support::{Desk, assert_close, assert_says};

/// 10 are made in a month. The 4 owed at the start and 6 of May's 15 go out in May, and June's 10 go to May's other 9
/// and to one of its own. 3 more may stay owed, and the other 11 of June's 15 are lost.
const SHORT: &str = r#"
periods = ["may", "jun"]
assumptions = ["Nobody is on holiday."]
materials = [{ id = "bolt", storage = { opening = 2, safety = 5 } }]
offers = [{ item = "bolt", supplier = "north", price = 1, lead_time = 1 }]
calendar = [{ product = "gate", key = "price", values = [12, 10] }]

[[products]]
id = "gate"
max = 15
price = 10
recipe = { bolt = 0 }
batch = { max = 10 }
backlog = { opening = 4, closing = 3 }
"#;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("m.toml", SHORT);
    desk
}

#[test]
fn the_demand_is_on_time_late_owed_or_lost() {
    let overview = &desk().json("solve m.toml")["overview"];
    let parts = ["on_time", "late", "owed", "lost", "demand"]
        .map(|key| overview["service"][key].as_f64().unwrap());
    assert_close(&parts, &[7.0, 13.0, 3.0, 11.0, 34.0], 1e-9);
    assert_eq!(overview["account"]["owed_revenue"], 30.0);

    let brief = |row: &Value| {
        format!(
            "{} {} {} {}",
            row["kind"],
            row["item"],
            row["period"],
            row["quantity"].as_f64().unwrap()
        )
        .replace('"', "")
    };
    let mut exceptions =
        Vec::from_iter(overview["exceptions"].as_array().unwrap().iter().map(brief));
    exceptions.sort();
    assert_eq!(
        exceptions,
        [
            "below_safety bolt may 3",
            "late gate may 13",
            "owed gate jun 3"
        ]
    );
}

#[test]
fn assumptions_are_repeated_and_are_no_part_of_the_hash() {
    let desk = desk();
    for command in ["check", "solve"] {
        assert_eq!(
            desk.json(&format!("{command} m.toml"))["assumptions"][0],
            "Nobody is on holiday."
        );
        assert_says(
            &desk.text(&format!("{command} m.toml")),
            &["Nobody is on holiday."],
        );
    }
    assert_says(
        &desk.text("sweep m.toml --out run"),
        &["Assumed: Nobody is on holiday."],
    );
    let hash = || {
        desk.json("sweep m.toml --out run --overwrite");
        desk.manifest("run")["model_hash"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    let before = hash();
    desk.replace("m.toml", "Nobody", "Everybody");
    assert_eq!(hash(), before);
}

#[test]
fn the_schedules_figure_shows_what_is_late_and_the_safety_level() {
    let desk = desk();
    desk.json("sweep m.toml --out run");
    desk.json("report run --svg");
    assert_says(
        &desk.read("run/schedule.svg"),
        &["Safety stock", "Late at the end"],
    );
}

#[test]
fn check_lists_the_assumptions_that_an_answer_has_no_room_for() {
    let desk = desk();
    desk.replace(
        "m.toml",
        "assumptions = [",
        "assumptions = ['a', 'b', 'c', 'd', 'e', 'f', ",
    );
    assert_says(&desk.text("solve m.toml"), &["`denovo check` lists all 7"]);
    assert_says(&desk.text("check m.toml"), &["Nobody is on holiday."]);
}
