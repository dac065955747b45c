//! A scratch folder in which to run the executable, and readers for what it writes.

pub(crate) mod cases;
pub(crate) mod choices;
pub(crate) mod large;
pub(crate) mod oracle;
pub(crate) mod programs;
pub(crate) mod spellings;
pub(crate) mod svg;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use denovo_milp::{Settings, Solver};
use denovo_run::Table;
use polars::prelude::{AnyValue, DataFrame, ParquetReader, SerReader};
use serde_json::{Value, json};
use tempfile::TempDir;

pub(crate) const PROGRAM: &str = env!("CARGO_BIN_EXE_denovo");

pub(crate) fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// Who is to prove a small program. Left alone, HiGHS's tree search would meet only those too large to enumerate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Prover {
    Ours,
    Highs,
}

impl Prover {
    pub(crate) const BOTH: [Self; 2] = [Self::Ours, Self::Highs];

    pub(crate) fn solver(self) -> Solver {
        let mut settings = Settings::default();
        settings.leaves_proofs_to_highs = self == Self::Highs;
        Solver::new(settings)
    }
}

pub(crate) struct Desk(TempDir);

impl Desk {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With a bundled example in the folder of its name.
    pub(crate) fn with(example: &str) -> Self {
        let desk = Self::new();
        desk.json(&format!("example {example}"));
        desk
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn replace(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{name} has no {old}");
        self.write(name, text.replacen(old, new, 1));
    }

    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command
            .args(shlex::split(line).unwrap())
            .current_dir(self.0.path());
        command
    }

    fn run(&self, line: &str, code: i32) -> Output {
        let output = self.command(line).output().unwrap();
        let said =
            String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(code), "denovo {line}\n{said}");
        output
    }

    pub(crate) fn text(&self, line: &str) -> String {
        String::from_utf8(self.run(line, 0).stdout).unwrap()
    }

    pub(crate) fn json(&self, line: &str) -> Value {
        self.json_with_exit(line, 0)
    }

    pub(crate) fn json_with_exit(&self, line: &str, code: i32) -> Value {
        serde_json::from_slice(&self.run(&format!("{line} --json"), code).stdout).unwrap()
    }

    /// What a command that is refused as bad input says.
    pub(crate) fn refusal(&self, line: &str) -> String {
        String::from_utf8(self.run(line, 2).stderr).unwrap()
    }

    pub(crate) fn manifest(&self, run: &str) -> Value {
        serde_json::from_str(&self.read(&format!("{run}/run.json"))).unwrap()
    }

    pub(crate) fn frame(&self, run: &str, table: &str) -> DataFrame {
        ParquetReader::new(File::open(self.path(&format!("{run}/{table}.parquet"))).unwrap())
            .finish()
            .unwrap()
    }

    /// A table of a run as one object per row.
    pub(crate) fn rows(&self, run: &str, table: &str) -> Vec<Value> {
        let frame = self.frame(run, table);
        let cell = |value: AnyValue| match value {
            AnyValue::Null => Value::Null,
            AnyValue::Boolean(flag) => json!(flag),
            AnyValue::Int64(whole) => json!(whole),
            AnyValue::Float64(number) => json!(number),
            text => json!(text.get_str().unwrap()),
        };
        let row = |line| {
            frame
                .columns()
                .iter()
                .map(|column| (column.name().as_str(), cell(column.get(line).unwrap())))
                .collect()
        };
        (0..frame.height()).map(row).collect()
    }

    /// Every table that a run has, by name.
    pub(crate) fn tables(&self, run: &str) -> BTreeMap<&'static str, Vec<Value>> {
        let names = Table::ALL.iter().map(|table| table.name());
        let present = names.filter(|name| self.path(&format!("{run}/{name}.parquet")).exists());
        present.map(|name| (name, self.rows(run, name))).collect()
    }

    /// What the page of a run holds.
    pub(crate) fn page_data(&self, run: &str) -> Value {
        let page = self.read(&format!("{run}/report.html"));
        let (_, data) = page.split_once("id=\"run\">").unwrap();
        serde_json::from_str(data.split_once("</script>").unwrap().0).unwrap()
    }
}

/// The values of an object, in order.
pub(crate) fn numbers(object: &Value) -> Vec<f64> {
    object
        .as_object()
        .unwrap()
        .values()
        .map(|value| value.as_f64().unwrap())
        .collect()
}

/// The cells of a row whose column starts with `prefix`.
pub(crate) fn columns(row: &Value, prefix: &str) -> Vec<f64> {
    let cells = row
        .as_object()
        .unwrap()
        .iter()
        .filter(|(name, _)| name.starts_with(prefix));
    cells.map(|(_, value)| value.as_f64().unwrap()).collect()
}

#[track_caller]
pub(crate) fn assert_close(got: &[f64], expected: &[f64], tolerance: f64) {
    let is_close = got.len() == expected.len()
        && got
            .iter()
            .zip(expected)
            .all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_close, "got {got:?}, expected {expected:?}");
}

#[track_caller]
pub(crate) fn assert_says(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "`{phrase}` is not in:\n{text}");
    }
}
