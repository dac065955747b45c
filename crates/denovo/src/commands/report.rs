//! `denovo report`

use std::path::PathBuf;

use clap::Args;
use denovo_report::Options;
use denovo_run::Run;
use serde_json::json;

use crate::answer::{Answer, Refusal, Reply};
use crate::text::warn;

#[derive(Args)]
pub(crate) struct Arguments {
    /// A folder that `denovo sweep`, `front` or `merge` wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Where the figures and the page go [default: the run folder]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Also write each figure as SVG
    #[arg(long)]
    svg: bool,
}

pub(super) fn run(arguments: &Arguments) -> Reply {
    let run = Run::open(&arguments.folder)?;
    if !run.manifest.finished {
        warn("this run is not finished, and its report says so; run its command again to go on");
    }
    let mut options = Options::default();
    options.svg = arguments.svg;
    let out = arguments.out.as_ref().unwrap_or(&arguments.folder);
    let files = denovo_report::write(&run, out, &options).map_err(Refusal::failure)?;
    let files: Vec<_> = files.iter().map(|file| file.to_string_lossy()).collect();
    Ok(Answer::new(
        json!({"files": files}),
        files.join("\n") + "\n",
    ))
}
