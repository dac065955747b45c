//! `denovo slurm`: a sweep as a job array of shards, and a merge job that waits for them. Slurm does the scheduling.

use std::path::{Path, PathBuf, absolute};
use std::process::{Command, Stdio};

use clap::parser::ValueSource;
use clap::{ArgMatches, Args};
use denovo_run::Shard;
use serde_json::json;

use super::sweep::Grid;
use crate::answer::{Answer, Refusal, Reply};
use crate::text::{count, quoted};

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    grid: Grid,
    /// How many tasks share the sweep
    #[arg(long, help_heading = "Slurm", value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    shards: u32,
    /// The run folder, on a file system that all nodes share [default: named after the model]
    #[arg(long, help_heading = "Slurm", value_name = "DIR")]
    out: Option<PathBuf>,
    /// Submit the jobs now; without it the scripts are only written
    #[arg(long, help_heading = "Slurm")]
    submit: bool,
    /// An option for sbatch, such as --sbatch=--partition=short; may be repeated
    #[arg(
        long,
        help_heading = "Slurm",
        value_name = "OPTION",
        allow_hyphen_values = true
    )]
    sbatch: Vec<String>,
}

pub(super) fn run(arguments: &Arguments, matches: &ArgMatches) -> Reply {
    let Arguments { grid, shards, .. } = arguments;
    let (model, mut sweep) = grid.resolve()?;
    let rows = sweep.rows(&model)?;
    sweep.shard = Some(Shard::new(1, *shards as usize));
    sweep.size(&model)?;
    let out = absolute(
        grid.problem
            .source
            .run_folder(arguments.out.as_ref(), "sweep"),
    )
    .map_err(Refusal::usage)?;
    sweep.check_folder(&model, grid.effort.gap, &out.join("shards").join("1"))?;
    sweep.shard = None;
    sweep.check_folder(&model, grid.effort.gap, &out)?;

    let folder = out.join("slurm");
    for (name, script) in scripts(arguments, matches, &out)? {
        denovo_input::save(&folder.join(name), script.into())?;
    }
    let submit = folder.join("submit.sh");
    let mut json = json!({"rows": rows, "shards": shards, "script": submit.to_string_lossy(), "out": out.to_string_lossy()});
    let size = format!(
        "{} in {}",
        count(rows, "row"),
        count(*shards as usize, "shard")
    );
    if !arguments.submit {
        return Ok(Answer::new(
            json,
            format!(
                "Wrote the jobs for {size}. Submit them with: sh {}\n",
                quoted(&submit)
            ),
        ));
    }
    let submitted = Command::new("sh")
        .arg(&submit)
        .stderr(Stdio::inherit())
        .output()
        .map_err(Refusal::failure)?;
    let ids = String::from_utf8_lossy(&submitted.stdout);
    let Some((array, merge)) = ids
        .trim()
        .split_once(' ')
        .filter(|_| submitted.status.success())
    else {
        return Err(Refusal::failure(format!(
            "sbatch did not take the jobs; on a login node, run: sh {}",
            quoted(&submit)
        )));
    };
    (json["array_job"], json["merge_job"]) = (array.into(), merge.into());
    Ok(Answer::new(
        json,
        format!(
            "Submitted {size} as job {array}. Job {merge} merges them into {}.\n",
            out.display()
        ),
    ))
}

fn scripts(
    arguments: &Arguments,
    matches: &ArgMatches,
    out: &Path,
) -> Result<[(&'static str, String); 3], Refusal> {
    let program = quoted(&std::env::current_exe().map_err(Refusal::failure)?);
    let here = quoted(&std::env::current_dir().map_err(Refusal::failure)?);
    let join = |words: &[String]| {
        shlex::try_join(words.iter().map(String::as_str)).map_err(Refusal::usage)
    };
    let (sweep, options) = (join(&grid_words(matches))?, join(&arguments.sbatch)?);
    // Slurm reads the path of a log as a pattern, in which `%` can be escaped and a backslash cannot.
    let logs = out.join("slurm").to_string_lossy().replace('%', "%%");
    if logs.contains('\\') {
        return Err(Refusal::usage(
            "Slurm cannot write to a path with a backslash; choose another --out",
        ));
    }
    let logs = quoted(Path::new(&logs));
    let (out, shards, threads) = (
        quoted(out),
        arguments.shards,
        arguments.grid.effort.threads.unwrap_or(1),
    );
    let shard = format!(
        "#!/bin/sh
#SBATCH --job-name=denovo-sweep --array=1-{shards} --cpus-per-task={threads}
#SBATCH --requeue --open-mode=append
# A requeued task finds its journal, and resumes.
cd {here} || exit
exec {program} sweep --threads \"${{SLURM_CPUS_PER_TASK:-1}}\" --shard \"$SLURM_ARRAY_TASK_ID/{shards}\" \\
  --out {out}/shards/\"$SLURM_ARRAY_TASK_ID\" {sweep}
"
    );
    let merge = format!(
        "#!/bin/sh
#SBATCH --job-name=denovo-merge
exec {program} merge {out}/shards --out {out} --partial
"
    );
    let submit = format!(
        "#!/bin/sh
# Prints the ids of the array and of the merge job. The merge runs even if a task fails, and then names its shard.
set -eu
cd {out}/slurm
array=$(sbatch --parsable --output={logs}/shard-%a.log {options} \"$@\" shard.sh)
merge=$(sbatch --parsable --output={logs}/merge.log {options} \"$@\" --dependency=\"afterany:${{array%%;*}}\" merge.sh)
echo \"${{array%%;*}} ${{merge%%;*}}\"
"
    );
    Ok([
        ("shard.sh", shard),
        ("merge.sh", merge),
        ("submit.sh", submit),
    ])
}

/// The grid's arguments as the user typed them, so that no new flag can be left behind. Slurm sets the threads.
fn grid_words(matches: &ArgMatches) -> Vec<String> {
    let (mut options, mut positionals) = (Vec::new(), vec!["--".to_owned()]);
    for argument in Grid::augment_args(clap::Command::new("sweep")).get_arguments() {
        let id = argument.get_id().as_str();
        if id == "threads" || matches.value_source(id) != Some(ValueSource::CommandLine) {
            continue;
        }
        let values = matches
            .get_raw(id)
            .into_iter()
            .flatten()
            .map(|value| value.to_string_lossy().into_owned());
        match argument.get_long() {
            None => positionals.extend(values),
            Some(flag) if argument.get_action().takes_values() => {
                options.extend(values.map(|value| format!("--{flag}={value}")));
            }
            Some(flag) => options.push(format!("--{flag}")),
        }
    }
    [options, positionals].concat()
}
