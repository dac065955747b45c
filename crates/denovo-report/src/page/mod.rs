//! The self-contained page. The run goes in as JSON, and the script puts users' text into the page only as text.

mod data;
mod edges;
mod fronts;
mod limits;
mod overview;
mod plans;
mod tables;

use std::io::{self, Write};

use denovo_run::Run;

use crate::scenario::ScenarioRun;

const TEMPLATE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPTS: [&str; 21] = [
    include_str!("dom.js"),
    include_str!("tables.js"),
    include_str!("rows.js"),
    include_str!("table.js"),
    include_str!("chart.js"),
    include_str!("front.js"),
    include_str!("plot.js"),
    include_str!("decision.js"),
    include_str!("plan.js"),
    include_str!("mix.js"),
    include_str!("decide.js"),
    include_str!("overview.js"),
    include_str!("periods.js"),
    include_str!("download.js"),
    include_str!("plant.js"),
    include_str!("futures.js"),
    include_str!("compare.js"),
    include_str!("budgets.js"),
    include_str!("sliders.js"),
    include_str!("address.js"),
    include_str!("main.js"),
];

pub(crate) fn write(run: &Run, scenarios: &[ScenarioRun], mut file: impl Write) -> io::Result<()> {
    let page = TEMPLATE
        .replace("/* style */", STYLE)
        .replace("/* script */", &SCRIPTS.join("\n"));
    let (before, after) = page
        .split_once("/* data */")
        .expect("the template has a place for the data");
    file.write_all(before.as_bytes())?;
    serde_json::to_writer(WithoutTags(&mut file), &data::Page::new(run, scenarios))?;
    file.write_all(after.as_bytes())?;
    file.flush()
}

/// Escapes `<`, which JSON has only inside strings, so that no name can close the element that holds the data.
struct WithoutTags<W>(W);

impl<W: Write> Write for WithoutTags<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for part in bytes.split_inclusive(|&byte| byte == b'<') {
            match part.strip_suffix(b"<") {
                Some(before) => self.0.write_all(&[before, br"\u003c"].concat())?,
                None => self.0.write_all(part)?,
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
