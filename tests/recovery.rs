//! Real signals and real write failures. Each test waits for the journal, never for the clock.

use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::Value;

use crate::support::cases::PLANT_WITH_FUTURES;
use crate::support::{Desk, PROGRAM, assert_says};

const SWEEP: &str = "sweep souvenirs-open --budgets 80000:140000:10000 --weight-steps 12";

fn journalled(desk: &Desk) -> usize {
    std::fs::read_to_string(desk.path("run/journal.jsonl"))
        .map_or(0, |text| text.matches("}\n").count())
}

/// Starts a command, and returns once its journal holds `solves`.
fn start(desk: &Desk, line: &str, solves: usize) -> Child {
    let mut child = desk
        .command(&format!("{line} --out run --json"))
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    while journalled(desk) < solves {
        assert!(
            child.try_wait().unwrap().is_none(),
            "it ended before {solves} solves"
        );
        std::thread::sleep(Duration::from_millis(2));
    }
    child
}

fn stop(child: Child, signal: &str) -> std::process::Output {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    child.wait_with_output().unwrap()
}

fn assert_resumes(desk: &Desk, sweep: &str) {
    let saved = journalled(desk) as u64;
    let [resumed, unbroken] = ["run --threads 3", "unbroken --threads 2"]
        .map(|rest| desk.json(&format!("{sweep} --out {rest}")));
    assert!(
        saved > 0
            && resumed["solves"].as_u64().unwrap() + saved <= unbroken["solves"].as_u64().unwrap()
    );
    assert_eq!(desk.tables("run"), desk.tables("unbroken"));
    assert_eq!(desk.manifest("run"), desk.manifest("unbroken"));
    assert!(!desk.path("run/journal.jsonl").exists());
}

#[test]
fn a_sweep_killed_twice_ends_with_the_rows_of_an_unbroken_one() {
    let desk = Desk::with("souvenirs-open");
    for solves in [10, 40] {
        assert_eq!(
            stop(
                start(&desk, &format!("{SWEEP} --threads 1"), solves),
                "KILL"
            )
            .status
            .code(),
            None
        );
        assert!(!desk.path("run/results.parquet").exists());
    }
    assert_says(&desk.refusal("report run"), &["run its command again"]);
    assert_resumes(&desk, SWEEP);
}

#[test]
fn all_nine_tables_of_a_plant_with_futures_survive_a_kill() {
    let desk = Desk::new();
    desk.write("m.toml", PLANT_WITH_FUTURES);
    let sweep = "sweep m.toml --budgets 100:600:25 --weight-steps 8 --worth";
    stop(start(&desk, &format!("{sweep} --threads 1"), 10), "KILL");
    assert_resumes(&desk, sweep);
    let tables = desk.tables("run");
    assert!(tables.len() == 9 && tables.values().all(|rows| rows.len() > 1));
}

#[test]
fn a_failed_write_names_its_cause_in_every_format() {
    let desk = Desk::with("suits");
    desk.json("sweep suits --out run");
    for line in [
        "worth suits --out a.parquet",
        "worth suits --out a.png",
        "solve suits --out a.xlsx",
        "report run",
    ] {
        let script = format!("trap '' XFSZ; ulimit -f 2; exec \"$0\" {line}");
        let mut shell = Command::new("sh");
        let output = shell
            .args(["-c", &script, PROGRAM])
            .current_dir(desk.path(""))
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(1), "{line}");
        assert_says(
            &String::from_utf8_lossy(&output.stderr),
            &[": File too large"],
        );
    }
}

#[test]
fn ctrl_c_stores_the_rows_so_far_and_resumes() {
    let desk = Desk::with("souvenirs-open");
    assert_eq!(
        stop(start(&desk, &format!("{SWEEP} --threads 1"), 60), "INT")
            .status
            .code(),
        Some(130)
    );
    let rows = desk.rows("run", "results");
    assert!(
        ["optimal", "feasible"]
            .iter()
            .all(|status| rows.iter().any(|row| row["status"] == *status))
    );
    assert!(rows.iter().all(|row| !row["plan"].is_null()));
    assert_eq!(desk.manifest("run")["finished"], false);
    assert_resumes(&desk, SWEEP);
}

#[test]
fn a_disk_that_takes_no_more_loses_nothing_written() {
    let desk = Desk::with("souvenirs-open");
    // The size limit, in blocks of 512 bytes, lets run.json through and stops the journal.
    let script = format!("trap '' XFSZ; ulimit -f 32; exec \"$0\" {SWEEP} --out run");
    let output = Command::new("sh")
        .args(["-c", &script, PROGRAM])
        .current_dir(desk.path(""))
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_says(
        &String::from_utf8_lossy(&output.stderr),
        &["cannot write run/journal.jsonl"],
    );
    assert!(!desk.path("run/results.parquet").exists());
    assert_resumes(&desk, SWEEP);
}

#[test]
fn a_folder_in_use_is_refused_and_an_interrupted_front_keeps_its_points() {
    let desk = Desk::with("souvenirs-open");
    let endless = start(&desk, "front souvenirs-open --all", 40);
    let refusal = desk
        .command("front souvenirs-open --all --out run --overwrite --time-limit 5")
        .output()
        .unwrap();
    let output = stop(endless, "INT");
    assert_says(
        &String::from_utf8_lossy(&refusal.stderr),
        &["run: another denovo is writing here"],
    );
    let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (output.status.code(), &answer["complete"]),
        (Some(130), &Value::Bool(false))
    );
    let rows = desk.rows("run", "results");
    assert!(rows.len() >= 10 && answer["points"] == rows.len());
}
