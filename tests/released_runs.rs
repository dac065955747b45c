//! Run folders that each release wrote for the `model.toml` beside them: whole, in shards, interrupted and killed.

use std::fs;
use std::path::Path;

use denovo_run::Run;
use serde_json::{Value, json};

use crate::support::{Desk, repository};

/// What one release stored, and the commands that it ran.
struct Release {
    folder: &'static str,
    sweep: &'static str,
    front: &'static str,
    tables: &'static [&'static str],
    /// Its model has plans with the same bill and objectives, such as a machine that is bought a month sooner.
    has_ties: bool,
}

const EVERY_TABLE: &[&str] = &[
    "results",
    "production",
    "purchases",
    "ideals",
    "orders",
    "schedule",
    "capacity",
    "futures",
];

const RELEASES: [Release; 4] = [
    // Commit d75941f, with a workshop.
    Release {
        folder: "format-1",
        sweep: "sweep model.toml --method weighted --budgets 120,200 --weight-steps 8",
        front: "front model.toml --max-points 6",
        tables: &["results", "production", "purchases", "ideals"],
        has_ties: false,
    },
    // Commit a7256f4, with a firm.
    Release {
        folder: "format-1-firm",
        sweep: "sweep model.toml --method weighted --budgets 300,900 --weight-steps 6 --scenarios base,dear",
        front: "front model.toml --max-points 5",
        tables: &[
            "results",
            "production",
            "purchases",
            "ideals",
            "orders",
            "schedule",
        ],
        has_ties: false,
    },
    // Commit b0a9578, with a plant, and with futures. These two also have the plan of `solve` as files.
    Release {
        folder: "format-1-plant",
        sweep: "sweep model.toml --method weighted --budgets 300,1500 --weight-steps 6 --scenarios base,dear",
        front: "front model.toml --max-points 5",
        tables: EVERY_TABLE,
        has_ties: true,
    },
    Release {
        folder: "format-1-futures",
        sweep: "sweep model.toml --method weighted --budgets 600,1400 --weight-steps 6",
        front: "front model.toml --max-points 5",
        tables: EVERY_TABLE,
        has_ties: true,
    },
];

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

fn desk(release: &Release) -> Desk {
    let desk = Desk::new();
    copy(
        &repository().join("tests/fixtures").join(release.folder),
        &desk.path(""),
    );
    desk
}

/// Every cell that the release stored in `stored` is in `run` too. Only the way of proof may differ.
#[track_caller]
fn assert_same_answers(release: &Release, desk: &Desk, run: &str, stored: &str) {
    assert_same_in(release.tables, release, desk, [run, stored]);
}

/// The same for a run with rows that this version solved, where it may take another of several equal plans.
#[track_caller]
fn assert_solved_alike(release: &Release, desk: &Desk, run: &str, stored: &str) {
    let tables = match release.has_ties {
        true => &["results", "ideals"],
        false => release.tables,
    };
    assert_same_in(tables, release, desk, [run, stored]);
}

#[track_caller]
fn assert_same_in(tables: &[&str], release: &Release, desk: &Desk, [run, stored]: [&str; 2]) {
    let original = self::desk(release);
    for name in tables {
        let (table, expected) = (desk.rows(run, name), original.rows(stored, name));
        assert_eq!(table.len(), expected.len(), "{run}");
        for (row, expected) in table.iter().zip(&expected) {
            let cells = expected.as_object().unwrap().iter();
            for (column, cell) in cells.filter(|(column, _)| *column != "proof") {
                let is_same = match (row[column].as_f64(), cell.as_f64()) {
                    (Some(got), Some(stored)) => (got - stored).abs() < 1e-5,
                    _ => row[column] == *cell,
                };
                assert!(is_same, "{column} of {run} is {row}, but was {expected}");
            }
        }
    }
}

fn solves(answer: &Value) -> usize {
    answer["solves"].as_u64().unwrap() as usize
}

#[test]
fn stored_runs_open_and_draw() {
    for release in &RELEASES {
        let desk = desk(release);
        for run in ["unbroken", "front", "interrupted", "shards/1"] {
            let rows = Run::open(&desk.path(run)).unwrap().row_count();
            assert_eq!(rows, desk.rows(run, "results").len(), "{run}");
        }
        for run in ["front", "interrupted"] {
            desk.json(&format!("report {run}"));
            assert!(desk.path(run).join("report.html").exists());
        }
    }
}

#[test]
fn a_finished_run_is_not_solved_again() {
    for release in &RELEASES {
        let desk = desk(release);
        let sweep = release.sweep;
        let front = release.front;
        for (command, run) in [(sweep, "unbroken"), (front, "front")] {
            assert_eq!(solves(&desk.json(&format!("{command} --out {run}"))), 0);
            assert_same_answers(release, &desk, run, run);
        }
    }
}

#[test]
fn broken_off_sweeps_resume_with_their_stored_answers() {
    for release in &RELEASES {
        let desk = desk(release);
        let sweep = release.sweep;
        let afresh = solves(&desk.json(&format!("{sweep} --out afresh")));
        assert_solved_alike(release, &desk, "afresh", "unbroken");
        for run in ["killed", "interrupted"] {
            let stored = desk
                .read(&format!("{run}/journal.jsonl"))
                .matches("}\n")
                .count();
            let resumed = solves(&desk.json(&format!("{sweep} --out {run}")));
            // A later version may no longer ask every question that the journal answers.
            assert!(
                resumed + stored / 2 <= afresh,
                "{run}: {resumed} solves after {stored} stored, and {afresh} afresh"
            );
            assert_eq!(desk.manifest(run)["finished"], true);
            assert_solved_alike(release, &desk, run, "unbroken");
        }
    }
}

#[test]
fn a_killed_front_resumes() {
    for release in &RELEASES {
        let desk = desk(release);
        let front = release.front;
        let [afresh, resumed] = ["afresh", "killed-front"]
            .map(|run| solves(&desk.json(&format!("{front} --out {run}"))));
        assert!(resumed < afresh, "{resumed} solves, and {afresh} afresh");
        assert_solved_alike(release, &desk, "killed-front", "front");
    }
}

#[test]
fn stored_shards_merge_with_each_other_and_with_new_ones() {
    for release in &RELEASES {
        let desk = desk(release);
        let sweep = release.sweep;
        desk.json("merge shards --out old");
        assert_same_answers(release, &desk, "old", "unbroken");
        desk.json(&format!("{sweep} --shard 2/2 --out new"));
        desk.json("merge shards/1 new --out mixed");
        assert_solved_alike(release, &desk, "mixed", "unbroken");
    }
}

#[test]
fn stored_plans_read_back_and_can_be_kept() {
    // The profits are those that the release printed.
    for (release, profit) in RELEASES[2..].iter().zip([805.26, 703.19]) {
        let desk = desk(release);
        for file in ["plan.xlsx", "plan.csv"] {
            let priced = desk.json(&format!("evaluate model.toml {file}"));
            assert_eq!(
                (&priced["broken"], &priced["orders_chosen"]),
                (&json!([]), &json!(false)),
                "{file}"
            );
            let kept = desk.json(&format!("solve model.toml --keep {file}"));
            for plan in [&priced["plan"], &kept] {
                let found = plan["objectives"]["profit"].as_f64().unwrap();
                assert!((found - profit).abs() < 0.0051, "{file}: {found}");
            }
        }
    }
}

#[test]
fn models_keep_their_hash() {
    let desk = desk(&RELEASES[0]);
    let stored = desk.manifest("unbroken")["model_hash"].clone();
    for (model, hash) in [
        ("model.toml", stored),
        (
            "souvenirs",
            json!("b81557f12bb7e6d301b3bbb754449bb49f52c61a55c505395cd6a5ed4d5eb7d8"),
        ),
        (
            "machines",
            json!("1a5b17a55bf6f5ee9096fe0ef15abb6d75ab22e9cf6ae03e1cde696fc324c8a5"),
        ),
        (
            "suits",
            json!("4a636fe714eae9f8018247bf65f884821e025cd1894211ad4a377d823125e5ff"),
        ),
    ] {
        if model != "model.toml" {
            desk.json(&format!("example {model}"));
        }
        desk.json(&format!(
            "sweep {model} --budgets 1 --weight-steps 1 --out hashed --overwrite"
        ));
        assert_eq!(desk.manifest("hashed")["model_hash"], hash, "{model}");
    }
}
