//! Shards, their merge, and the scripts for Slurm. `just test-slurm` runs those on a real one.

use crate::support::cases::PLANT_WITH_FUTURES;
use crate::support::{Desk, assert_says};

const SWEEP: &str =
    "sweep souvenirs --scenarios base,dear_stone --budgets 76000,84000 --weight-steps 12";

/// The tables of a run, less how each row was settled, which depends on what its shard had to reuse.
fn answers(desk: &Desk, run: &str) -> impl PartialEq + std::fmt::Debug {
    let mut tables = desk.tables(run);
    (tables.get_mut("results").unwrap().iter_mut())
        .for_each(|row| row["proof"] = Default::default());
    tables
}

#[test]
fn merged_shards_equal_the_local_run_and_keep_the_reuse() {
    let desk = Desk::with("souvenirs");
    desk.json(&format!("{SWEEP} --out whole"));
    for count in [3, 7] {
        for index in 1..=count {
            desk.json(&format!(
                "{SWEEP} --shard {index}/{count} --out of-{count}/{index}"
            ));
        }
        let merged = desk.json(&format!("merge of-{count} --out merged-{count}"));
        assert!(merged["reused"].as_u64().unwrap() > 100, "{merged}");
        assert_eq!(
            answers(&desk, &format!("merged-{count}")),
            answers(&desk, "whole")
        );
    }
}

#[test]
fn all_nine_tables_of_a_plant_with_futures_survive_a_merge() {
    let desk = Desk::new();
    desk.write("m.toml", PLANT_WITH_FUTURES);
    let sweep = "sweep m.toml --budgets 150,400,900 --weight-steps 4 --worth --no-reuse";
    desk.json(&format!("{sweep} --out whole"));
    for index in 1..=4 {
        desk.json(&format!("{sweep} --shard {index}/4 --out parts/{index}"));
    }
    desk.json("merge parts --out merged");
    let tables = desk.tables("merged");
    assert!(tables.len() == 9 && tables.values().all(|rows| rows.len() > 1));
    assert_eq!(tables, desk.tables("whole"));
}

#[test]
fn merge_names_every_shard_that_is_missing_repeated_or_foreign() {
    let desk = Desk::with("suits");
    for (flags, out) in [
        ("1/4", "a"),
        ("1/4", "b"),
        ("2/4 --weight-steps 3", "c"),
        ("4/4", "d"),
    ] {
        desk.json(&format!("sweep suits --shard {flags} --out {out}"));
    }
    let phrases = [
        "shard 1/4 is repeated: a and b",
        "c is from another run",
        "shard 2/4 is missing",
        "shard 3/4 is missing",
    ];
    assert_says(&desk.refusal("merge a b c d --out all"), &phrases);
    assert!(!desk.path("all").exists());
    assert_says(&desk.refusal("sweep suits --shard 5/4"), &["I from 1 to N"]);
}

#[cfg(unix)]
#[test]
fn the_job_scripts_carry_every_argument_as_text() {
    let desk = Desk::with("suits");
    let (model, out) = ("-it's $(touch hacked)", "out; `touch hacked`");
    std::fs::rename(desk.path("suits"), desk.path(model)).unwrap();
    let grid = r#"--budgets 2000,2600 --weight-steps 4 --no-reuse --objectives profit,quality --require '"suit" <= 5'"#;
    desk.json(&format!("sweep {grid} --out local \"./{model}\""));
    desk.json(&format!(
        "slurm {grid} --shards 2 --out '{out}' \"./{model}\""
    ));
    for (script, task) in [("shard.sh", "1"), ("shard.sh", "2"), ("merge.sh", "")] {
        let mut job = std::process::Command::new("sh");
        let done = job
            .arg(script)
            .current_dir(desk.path(out).join("slurm"))
            .env("SLURM_ARRAY_TASK_ID", task)
            .output()
            .unwrap();
        assert!(done.status.success(), "{done:?}");
    }
    assert_eq!(desk.tables(out), desk.tables("local"));
    assert_eq!(
        desk.manifest(out)["settings"],
        desk.manifest("local")["settings"]
    );
    assert!(!desk.path("hacked").exists());
    assert_says(
        &desk.refusal(&format!("slurm --shards 2 --out '{out}' \"./{model}\"")),
        &["different run"],
    );
}
