//! Bad input is told with its line and its fix.

use crate::support::{Desk, assert_says};

const VASES: &str = r#"materials = [{ id = "clay", price = 1, max = 20 }]
resources = [{ id = "kiln", capacity = 10 }]

[[products]]
id = "vase"
price = 9
recipe = { clay = 1, kiln = 1 }
"#;

#[test]
fn each_fault_has_its_place_and_fix() {
    for (line, phrase) in [
        ("batch = { lot = 0 }", "`batch.lot`"),
        ("either = [{}]", "`either`"),
        ("either = [{ klin = 1, clay = 1 }]", "did you mean `kiln`"),
        ("penalty = { safety = 2 }", "no `storage.safety`"),
        ("penalty = { unserved = 2 }", "no `max`"),
    ] {
        let desk = Desk::new();
        desk.write("m.toml", format!("{VASES}{line}"));
        assert_says(&desk.refusal("check m.toml"), &["m.toml:8", phrase]);
    }
}

#[test]
fn an_allocation_that_cannot_be_met_is_named_in_the_conflict() {
    for (item, quantity) in [("clay", 21), ("kiln", 11)] {
        let desk = Desk::new();
        desk.write(
            "m.toml",
            format!("allocations = [{{ item = '{item}', quantity = {quantity} }}]\n{VASES}"),
        );
        let answer = desk.json_with_exit("solve m.toml", 3);
        assert_says(&answer["conflict"].to_string(), &["allocat", item]);
    }
}
