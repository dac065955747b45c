//! Patterns, periods and the further keys of a change.

use super::{desk, profit};
use crate::support::assert_says;

/// In each of two months, 10 of each bike earn 30 - 10 and 10 bells earn 5 - 1. That is 880 in all.
const SHOP: &str = r#"
periods = ["jul", "aug"]
products = [
  { id = "BK-1", price = 30, max = 10, recipe = { frame = 1, line = 1 } },
  { id = "BK-2", price = 30, max = 10, recipe = { frame = 1, line = 1 } },
  { id = "bell", price = 5, max = 10, recipe = { brass = 1 } },
  { id = "frame", recipe = { tube = 5 } },
]
materials = [{ id = "tube" }, { id = "brass" }]
offers = [{ item = "tube", supplier = "mill", price = 2 }, { item = "brass", supplier = "mill", price = 1 }]
resources = [{ id = "line", capacity = 20 }]
"#;

fn changed(change: &str) -> crate::support::Desk {
    desk(&format!(
        "{SHOP}scenarios = [{{ id = \"s\", changes = [{{ {change} }}] }}]"
    ))
}

#[test]
fn one_change_reaches_all_that_it_names() {
    for (change, expected) in [
        (r#"product = "*", key = "max", times = 0.8"#, 704.0),
        (r#"product = "BK-*", key = "max", set = 5"#, 480.0),
        (
            r#"product = "BK-*", key = "price", add = 1, periods = ["aug"]"#,
            900.0,
        ),
        (
            r#"product = "frame", key = "recipe.tube", set = 4, periods = ["jul"]"#,
            920.0,
        ),
        (r#"supplier = "mill", key = "price", times = 2"#, 460.0),
        (
            r#"resource = "line", key = "capacity", add = -5, periods = ["jul"]"#,
            780.0,
        ),
    ] {
        assert_eq!(
            profit(&changed(change).json("solve m.toml --scenario s")),
            expected,
            "{change}"
        );
    }
}

#[test]
fn a_change_that_reaches_nothing_is_refused() {
    for (change, phrase) in [
        (r#"product = "XY-*", key = "max", times = 2"#, "`XY-*`"),
        (
            r#"product = "*", key = "max", times = 2, periods = ["agu"]"#,
            "no period `agu`",
        ),
        (
            r#"resource = "line", key = "count", set = 2, periods = ["aug"]"#,
            "`count`",
        ),
    ] {
        assert_says(&changed(change).refusal("check m.toml"), &[phrase]);
    }
}
