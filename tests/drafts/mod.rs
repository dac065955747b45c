//! One kite maker, as each known system exports it. Its draft must reach the plan that is worked out beside it.
//!
//! A kite sells for 30, and takes a sail and 2 spars. A sail takes 2 m of cloth at 4. Spars cost 1.50, and 10 are free
//! in stock. 12 kites are wanted in the week of the export and 8 in the next, so the profit is 600 - 160 - 45.

mod erpnext;
mod frepple;
mod inventree;
mod odoo;
mod unknown;

use crate::support::spellings::SPELLINGS;
use crate::support::{Desk, assert_close, assert_says};

const PROFIT: f64 = 395.0;

/// A Monday.
const DRAFT: &str = "init --from export --as-of 2031-03-03";

/// The name and the text of each file.
#[derive(Clone)]
struct Export(Vec<(String, String)>);

impl Export {
    fn of(files: &[(&str, &str)]) -> Self {
        files
            .iter()
            .fold(Self(Vec::new()), |all, (name, text)| all.with(name, text))
    }

    fn without(&self, name: &str) -> Self {
        Self(Vec::from_iter(
            self.0.iter().filter(|(other, _)| other != name).cloned(),
        ))
    }

    fn with(&self, name: &str, text: &str) -> Self {
        let mut files = self.without(name);
        files.0.push((name.into(), text.into()));
        files
    }

    fn text(&self, name: &str) -> &str {
        &self.0.iter().find(|(other, _)| other == name).unwrap().1
    }

    #[track_caller]
    fn replacing(&self, name: &str, old: &str, new: &str) -> Self {
        assert!(self.text(name).contains(old), "{name} has no {old}");
        self.with(name, &self.text(name).replace(old, new))
    }

    /// Adds columns to a file. Rows beyond those given are left empty.
    fn widening(&self, name: &str, columns: &str) -> Self {
        let blank = ",".repeat(columns.lines().next().unwrap().matches(',').count());
        let added = columns.lines().chain(std::iter::repeat(blank.as_str()));
        let lines = (self.text(name).lines().zip(added)).map(|(old, new)| format!("{old},{new}"));
        self.with(name, &Vec::from_iter(lines).join("\n"))
    }

    fn spelt(&self, spell: fn(&str) -> String) -> Desk {
        let desk = Desk::new();
        for (name, text) in &self.0 {
            desk.write(&format!("export/{name}.csv"), spell(text));
        }
        desk.json(DRAFT);
        desk
    }

    fn drafted(&self) -> Desk {
        self.spelt(str::to_owned)
    }

    /// The proven profit must be this, however a spreadsheet saves the files.
    #[track_caller]
    fn earns(&self, expected: f64) -> &Self {
        for spell in SPELLINGS {
            assert_close(&[profit(&self.spelt(spell))], &[expected], 1e-6);
        }
        self
    }

    fn assumptions(&self) -> String {
        self.drafted().json("solve .")["assumptions"].to_string()
    }

    #[track_caller]
    fn assumes(&self, phrases: &[&str]) -> &Self {
        assert_says(&self.assumptions(), phrases);
        self
    }

    #[track_caller]
    fn stops(&self, phrases: &[&str]) {
        assert_says(&self.drafted().refusal("check ."), phrases);
    }

    /// Whichever column or file an export lacks, its draft's queries run, and its assumptions name what they are about.
    fn has_sound_queries_for_each_part(&self) {
        let without_column = |text: &str, at: usize| {
            let line = |line: &str| {
                let cells = line.split(',').enumerate().filter(|cell| cell.0 != at);
                Vec::from_iter(cells.map(|cell| cell.1)).join(",")
            };
            Vec::from_iter(text.lines().map(line)).join("\n")
        };
        let mut faults = Vec::new();
        for (name, text) in &self.0 {
            let headings = text.lines().next().unwrap().split(',').enumerate();
            let parts =
                headings.map(|(at, heading)| (heading, self.with(name, &without_column(text, at))));
            for (lacking, part) in parts.chain([("all", self.without(name))]) {
                let desk = part.drafted();
                let checked = desk.command("check .").output().unwrap();
                let said = desk.read("model.toml") + &String::from_utf8_lossy(&checked.stderr);
                let signs = [
                    "cannot be run",
                    "no such column",
                    "not among the sources",
                    "any such row",
                    "panicked",
                ];
                let is_faulty = |line: &&str| signs.iter().any(|sign| line.contains(sign));
                faults.extend(
                    said.lines()
                        .find(is_faulty)
                        .map(|line| format!("{name} without {lacking}: {line}")),
                );
            }
        }
        assert!(faults.is_empty(), "{}", faults.join("\n"));
    }
}

#[track_caller]
fn profit(desk: &Desk) -> f64 {
    let plan = desk.json("solve .");
    assert_eq!(plan["status"], "optimal");
    plan["objectives"]["profit"].as_f64().unwrap()
}

/// Adds a row to the source that stands ready for what the export lacks.
fn add(desk: &Desk, example: &str, rows: &str) {
    desk.replace(
        "model.toml",
        &format!("# [\"{example}\""),
        &format!("{rows},\n# [\"{example}\""),
    );
}
