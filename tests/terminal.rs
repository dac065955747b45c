//! Manners in a shell: pipes, colours, completions and examples.

use std::process::Stdio;

use crate::support::{Desk, assert_says};

#[test]
fn a_pipe_gets_no_colours_and_no_progress() {
    let desk = Desk::with("suits");
    for command in ["solve suits", "sweep suits"] {
        let output = desk.command(command).output().unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty() && !output.stdout.contains(&0x1b)
        );
    }
}

#[test]
fn no_color_wins_over_forced_colours() {
    let desk = Desk::with("suits");
    let has_colours = |no_color| {
        desk.command("solve suits")
            .env("CLICOLOR_FORCE", "1")
            .env("NO_COLOR", no_color)
            .output()
            .unwrap()
            .stdout
            .contains(&0x1b)
    };
    assert_eq!([has_colours(""), has_colours("1")], [true, false]);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Desk::with("suits")
        .command("solve suits")
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{output:?}"
    );
}

#[test]
fn completions_know_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish"] {
        assert_says(
            &Desk::new().text(&format!("completions {shell}")),
            &["metaoptimum", "weight-steps"],
        );
    }
}

#[test]
fn every_listed_example_is_written_once_and_reads_without_a_warning() {
    let desk = Desk::new();
    let listed = desk.json("example");
    assert_eq!(listed["examples"].as_array().unwrap().len(), 8);
    for name in listed["examples"]
        .as_array()
        .unwrap()
        .iter()
        .map(|name| name.as_str().unwrap())
    {
        desk.json(&format!("example {name}"));
        assert_eq!(
            desk.json(&format!("check {name}"))["problems"],
            serde_json::json!([])
        );
        assert_says(
            &desk.refusal(&format!("example {name}")),
            &["already exists"],
        );
    }
    assert_says(&desk.refusal("example suit"), &["did you mean `suits`"]);
}

#[test]
fn a_time_limit_with_no_plan_is_not_called_infeasible() {
    let answer = Desk::with("souvenirs").json_with_exit("solve souvenirs --time-limit 0", 3);
    assert_eq!(
        [&answer["status"], &answer["reason"]],
        ["limit", "the time limit was reached"]
    );
}

#[test]
fn long_work_writes_its_progress_to_a_log_and_advises_once() {
    let sweep =
        "sweep souvenirs --budgets 75000:90000:10 --weight-steps 30 --no-reuse --time-limit 7";
    let output = Desk::with("souvenirs").command(sweep).output().unwrap();
    let log = String::from_utf8(output.stderr).unwrap();
    assert_says(&log, &[" s: ", " of 744,496 rows", "With --gap"]);
    assert!(
        log.matches("Ctrl-C").count() == 1 && !log.contains(['\r', '\x1b']),
        "{log}"
    );
}

#[test]
fn objectives_named_in_another_order_than_the_models_get_a_warning() {
    let desk = Desk::with("suits");
    for command in [
        "solve",
        "ideal",
        "worth",
        "choose",
        "export",
        "front --out a",
        "sweep --out b",
    ] {
        for (order, times) in [("profit,quality", 0), ("quality,profit", 1)] {
            let line = format!("{command} suits --objectives {order} --json");
            let output = desk.command(&line).output().unwrap();
            for said in [output.stdout, output.stderr].map(|said| String::from_utf8(said).unwrap())
            {
                let found = said.matches("order (profit, quality), so the first is `profit`");
                assert_eq!(found.count(), times, "{line}: {said}");
            }
        }
    }
}
