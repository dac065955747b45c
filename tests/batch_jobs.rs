//! Sweeps under `nohup` and `timeout`, and `denovo slurm` against stand-ins for Slurm's commands.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Desk, PROGRAM, assert_says};

fn journal_lines(desk: &Desk) -> usize {
    let journal = fs::read_to_string(desk.path("run/journal.jsonl"));
    journal.map_or(0, |text| text.lines().count())
}

fn wait_for_more_work(desk: &Desk, child: &mut Child) {
    let wanted = journal_lines(desk) + 10;
    while journal_lines(desk) < wanted {
        assert_eq!(child.try_wait().unwrap(), None, "the sweep has ended");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// A sweep that is far too long to finish, started through `wrapper`.
fn long_sweep(desk: &Desk, wrapper: &str) -> Child {
    let grid = "sweep souvenirs --budgets 75000:90000:500 --weight-steps 30 --no-reuse --out run";
    let mut child = (Command::new(wrapper).arg(PROGRAM).args(grid.split(' ')))
        .current_dir(desk.path(""))
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    wait_for_more_work(desk, &mut child);
    child
}

fn signal(child: &Child, names: &[&str]) {
    let kills = names
        .iter()
        .map(|name| format!("kill -{name} {};", child.id()));
    let script: String = kills.collect();
    Command::new("sh").args(["-c", &script]).status().unwrap();
}

#[test]
fn a_sweep_under_nohup_outlives_its_terminal() {
    let desk = Desk::with("souvenirs");
    let mut child = long_sweep(&desk, "nohup");
    signal(&child, &["HUP"]);
    wait_for_more_work(&desk, &mut child);
    wait_for_more_work(&desk, &mut child);
    signal(&child, &["TERM"]);
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

#[test]
fn a_signal_that_comes_twice_still_lets_the_tables_be_written() {
    let desk = Desk::with("souvenirs");
    let mut child = long_sweep(&desk, "env");
    // Two of one kind could merge into one before the process sees them.
    signal(&child, &["TERM", "HUP", "TERM"]);
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(desk.frame("run", "results").height() > 0);
}

/// Submits to an `sbatch` that logs its arguments and numbers its jobs from 101, after running `before`.
fn submit(desk: &Desk, flags: &str, before: &str, config: &str) -> (i32, Value, Vec<String>) {
    let log = desk.path("sbatch.log");
    let log = log.display();
    let sbatch =
        format!("{before}\necho \"$*\" >>'{log}'\necho \"$((100 + $(wc -l <'{log}')))$suffix\"");
    for (name, body) in [("sbatch", sbatch), ("scontrol", config.into())] {
        let name = format!("bin/{name}");
        desk.write(&name, format!("#!/bin/sh\n{body}\n"));
        fs::set_permissions(desk.path(&name), Permissions::from_mode(0o755)).unwrap();
    }
    let path = format!("{}:/usr/bin:/bin", desk.path("bin").display());
    let mut command = desk.command(&format!("slurm suits --out run --submit --json {flags}"));
    let output = command.env("PATH", path).output().unwrap();
    let calls = fs::read_to_string(desk.path("sbatch.log")).unwrap_or_default();
    (
        output.status.code().unwrap(),
        serde_json::from_slice(&output.stdout).unwrap(),
        calls.lines().map(Into::into).collect(),
    )
}

#[test]
fn shards_beyond_one_array_go_into_more_and_merge_to_the_local_run() {
    let desk = Desk::with("suits");
    let (exit, json, calls) = submit(&desk, "--shards 5", "", "echo 'MaxArraySize   = 4'");
    assert_eq!((exit, &json["array_jobs"]), (0, &json!(["101", "102"])));
    assert_says(&calls[0], &["--array=1-3 shard.sh 0"]);
    assert_says(&calls[1], &["--array=1-2 shard.sh 3"]);
    assert_says(&calls[2], &["--dependency=afterany:101:102 merge.sh"]);
    let tasks = [("0", "1"), ("0", "2"), ("0", "3"), ("3", "1"), ("3", "2")];
    let jobs = tasks.map(|(before, task)| (["shard.sh", before], task));
    for (words, task) in jobs.into_iter().chain([(["merge.sh", ""], "")]) {
        let mut job = Command::new("sh");
        job.args(words).env("SLURM_ARRAY_TASK_ID", task);
        let done = job.current_dir(desk.path("run/slurm")).output().unwrap();
        assert!(done.status.success(), "{done:?}");
    }
    desk.json("sweep suits --out local");
    assert_eq!(
        desk.rows("run", "production"),
        desk.rows("local", "production")
    );
    assert_eq!(desk.manifest("run")["finished"], true);
}

#[test]
fn an_unknown_array_limit_is_taken_as_the_default_of_slurm() {
    let flags = "--weight-steps 2000 --shards 1001";
    let (_, _, calls) = submit(&Desk::with("suits"), flags, "", "exit 1");
    assert_says(&calls[0], &["--array=1-1000 shard.sh 0"]);
    assert_says(&calls[1], &["--array=1-1 shard.sh 1000"]);
}

#[test]
fn the_merge_job_follows_to_the_cluster_and_gets_no_array_option() {
    for array in [
        "--array=1-4%2",
        "-a --sbatch=1-4%2",
        "-a1-4%2",
        "--array=%2",
    ] {
        let flags = format!("--shards 4 --sbatch={array} --sbatch=--time=9");
        let (exit, json, calls) = submit(&Desk::with("suits"), &flags, "suffix=';north'", "");
        assert_eq!(exit, 0);
        assert_eq!([&json["array_job"], &json["merge_job"]], ["101", "102"]);
        assert_says(&calls[0], &["--time=9 --array=1-4%2 shard.sh"]);
        let merge = "merge.log --time=9 --clusters=north --dependency=afterany:101 merge.sh";
        assert_says(&calls[1], &[merge]);
    }
}

#[test]
fn the_id_of_the_array_is_told_when_the_merge_job_is_refused() {
    let refuse_merge = "case $* in *merge.sh) exit 1 ;; esac";
    let (exit, json, _) = submit(&Desk::with("suits"), "--shards 2", refuse_merge, "");
    assert_eq!((exit, &json["merge_job"]), (1, &Value::Null));
    assert_eq!([&json["status"], &json["array_job"]], ["failed", "101"]);
    let (exit, json, _) = submit(&Desk::with("suits"), "--shards 2", "exit 1", "");
    assert_eq!((exit, &json["array_job"]), (1, &Value::Null));
}
