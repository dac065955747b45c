//! A model's own time limit and gap, and the flags that override them.

use crate::support::{Desk, assert_says};

const MODEL: &str = r#"budget = 10
products = [{ id = "chair", price = 5, recipe = { wood = 2 } }]
materials = [{ id = "wood", price = 1 }]
"#;

fn desk_with(effort: &str) -> Desk {
    let desk = Desk::new();
    desk.write("model.toml", format!("{MODEL}[effort]\n{effort}\n"));
    desk
}

#[test]
fn the_models_time_limit_holds_unless_a_flag_gives_another() {
    let desk = desk_with("time_limit = 0");
    let stopped = desk.command("solve model.toml --json").output().unwrap();
    assert_says(
        &String::from_utf8_lossy(&stopped.stdout),
        &["time limit was reached"],
    );
    assert_eq!(
        desk.json("solve model.toml --time-limit 600")["objectives"]["profit"],
        15.0
    );
}

#[test]
fn the_models_gap_holds_unless_a_flag_gives_another_even_0() {
    let desk = desk_with("gap = 0.05");
    desk.json("sweep model.toml --out own");
    desk.json("sweep model.toml --out exact --gap 0");
    let gaps = ["own", "exact"].map(|run| desk.manifest(run)["settings"]["gap"].as_f64());
    assert_eq!(gaps, [Some(0.05), Some(0.0)]);
}

#[test]
fn a_run_is_the_same_under_any_time_limit() {
    let desk = desk_with("time_limit = 600");
    desk.write("plain.toml", MODEL);
    desk.json("sweep plain.toml --out run");
    assert_eq!(desk.json("sweep model.toml --out run")["solves"], 0);
}

#[test]
fn a_slip_is_refused_with_its_place() {
    for (effort, fix) in [
        ("time_limt = 5", "`time_limit`"),
        ("gap = 5", "0.01"),
        ("time_limit = -1", "negative"),
    ] {
        assert_says(
            &desk_with(effort).refusal("check model.toml"),
            &["model.toml:5", fix],
        );
    }
}

#[test]
fn a_starter_has_a_time_limit() {
    let desk = Desk::new();
    desk.text("init start");
    let workbench = denovo::Workbench::load(&desk.path("start"), &Default::default()).unwrap();
    assert_eq!(
        workbench.model().spec().effort.unwrap().time_limit,
        Some(60.0)
    );
}
