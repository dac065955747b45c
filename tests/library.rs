//! The library gives what the command prints, and warnings reach every answer.

use denovo::{Case, Choice, Destination, Effort, Extent, Grid, Status, Workbench};
use serde_json::{Value, json};

use crate::support::{Desk, assert_says};

/// Ten chairs need 20 of wood, and earn 30. No expression uses `colour`, which draws a warning.
const CHAIRS: &str = r#"
budget = 100
products = [{ id = "chair", price = 9, min = 1, max = 10, colour = 3, recipe = { wood = 2 } }]
materials = [{ id = "wood", price = 3, given = 8 }]
"#;

fn chairs() -> (Desk, Workbench) {
    let desk = Desk::new();
    desk.write("m.toml", CHAIRS);
    desk.write("plan.csv", "product,quantity\nchair,4\n");
    let workbench = Workbench::load(&desk.path("m.toml"), &Default::default()).unwrap();
    (desk, workbench)
}

#[test]
fn answers_serialise_and_display_as_the_commands_print() {
    let ((desk, workbench), case, effort) = (chairs(), Case::default(), Effort::default());
    let model = desk.path("m.toml");
    let same = |command: &str, more: &str, json: Value, text: String| {
        let line = format!("{command} '{}' {more}", model.display());
        assert_eq!((json, text), (desk.json(&line), desk.text(&line)));
    };
    let solved = workbench.solve(&case, &Choice::default(), &effort).unwrap();
    assert_eq!(
        solved.found.as_ref().unwrap().plan.objectives["profit"],
        30.0
    );
    same("solve", "", json!(solved), solved.to_string());
    let ideal = workbench.ideal(&case, &effort).unwrap();
    same("ideal", "", json!(ideal), ideal.to_string());
    let meta = workbench.metaoptimum(&case, None, &effort).unwrap();
    same("metaoptimum", "", json!(meta), meta.to_string());
    let compared = workbench.compare(&case, &effort).unwrap();
    same("compare", "", json!(compared), compared.to_string());
    let own = workbench
        .evaluate(&case, &desk.path("plan.csv"), &effort)
        .unwrap();
    same("evaluate", "plan.csv", json!(own), own.to_string());
}

#[test]
fn bad_arguments_are_errors_and_no_plan_is_an_answer() {
    let (desk, workbench) = chairs();
    let solve = |change: &dyn Fn(&mut Case, &mut Choice, &mut Effort)| {
        let (mut case, mut choice, mut effort) = Default::default();
        change(&mut case, &mut choice, &mut effort);
        workbench.solve(&case, &choice, &effort)
    };
    for refused in [
        solve(&|case, _, _| case.budget = Some(f64::NAN)),
        solve(&|case, _, _| case.scenario = Some("boom".into())),
        solve(&|_, choice, _| choice.weights = Some(Vec::new())),
        solve(&|_, choice, _| choice.weights = Some(vec![("profit".into(), -1.0)])),
        solve(&|_, choice, _| choice.targets = Some(vec![("profit".into(), f64::NAN)])),
        solve(&|_, _, effort| effort.time_limit = Some(f64::INFINITY)),
        solve(&|_, _, effort| effort.threads = Some(0)),
        solve(&|_, _, effort| effort.gap = -1.0),
    ] {
        assert!(refused.unwrap_err().is_bad_input());
    }
    let (out, effort) = (Destination::new(desk.path("run")), Effort::default());
    let mut grid = Grid::default();
    grid.budgets = Some(vec![f64::NAN]);
    assert!(workbench.sweep(&grid, &out, &effort).is_err());
    assert!((workbench.front(&Case::default(), Extent::AtMost(0), &out, &effort)).is_err());

    let poor = solve(&|case, _, _| case.budget = Some(5.0)).unwrap();
    let none = poor.found.unwrap_err();
    assert_eq!(
        (none.status, none.least_budget),
        (Status::Infeasible, Some(6.0))
    );
}

#[test]
fn warnings_are_in_the_json_of_every_command_that_reads_a_model() {
    let (desk, _) = chairs();
    for (line, exit) in [
        ("check m.toml", 0),
        ("solve m.toml", 0),
        ("solve m.toml --budget 1", 3),
        ("solve m.toml --objective fame", 2),
        ("ideal m.toml", 0),
        ("metaoptimum m.toml", 0),
        ("compare m.toml", 0),
        ("evaluate m.toml plan.csv", 0),
        ("export m.toml", 0),
        ("front m.toml --out front", 0),
        ("sweep m.toml --dry-run", 0),
        ("sweep m.toml --shard 1/1 --out part", 0),
        ("merge part --out run", 0),
        ("report run", 0),
        ("slurm m.toml --shards 1 --out jobs", 0),
    ] {
        let warnings = desk.json_with_exit(line, exit)["warnings"].take();
        assert_eq!(warnings.as_array().map(Vec::len), Some(1), "{line}");
        assert_says(warnings[0].as_str().unwrap(), &["m.toml:3", "colour"]);
    }
    for run in ["front", "run"] {
        assert_says(&desk.manifest(run)["warnings"].to_string(), &["colour"]);
    }
}
