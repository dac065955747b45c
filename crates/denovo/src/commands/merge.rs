//! `denovo merge`

use std::path::PathBuf;

use clap::Args;

use crate::answer::Reply;

#[derive(Args)]
pub(crate) struct Arguments {
    /// The shards' run folders, or one folder that holds them all
    #[arg(required = true)]
    shards: Vec<PathBuf>,
    /// The run folder to write
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Replace the run that the folder holds; other files in it stay
    #[arg(long)]
    overwrite: bool,
    /// Accept shards that were stopped early; the merged run is then marked unfinished
    #[arg(long)]
    partial: bool,
}

pub(super) fn run(arguments: &Arguments) -> Reply {
    let run = denovo_sweep::merge(
        &arguments.shards,
        &arguments.out,
        arguments.overwrite,
        arguments.partial,
    )?;
    Ok(super::sweep::summary(
        &run,
        run.manifest.solves,
        &arguments.out,
    ))
}
