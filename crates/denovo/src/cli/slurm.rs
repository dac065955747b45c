//! `denovo slurm`: a sweep as job arrays of shards, and a merge job that waits for them. Slurm does the scheduling.

use std::ffi::OsString;
use std::path::{Path, absolute};
use std::process::{Command, Stdio};

use clap::parser::ValueSource;
use clap::{ArgMatches, Args};
use serde_json::json;

use super::args::SlurmArguments;
use super::flags::GridFlags;
use super::reply::{Exit, Reply, complain};
use crate::text::{count, quoted};
use crate::{Destination, Effort, Error, Shard, Workbench};

/// The highest index that Slurm's default `MaxArraySize` allows. `submit.sh` asks the cluster for its own.
const USUAL_ARRAY_TASKS: u32 = 1000;

/// `program` is the words that start this program.
pub(super) fn run(
    workbench: &Workbench,
    arguments: &SlurmArguments,
    matches: &ArgMatches,
    program: &[OsString],
) -> Result<Reply, Error> {
    let (flags, shards) = (&arguments.grid, arguments.shards as usize);
    let mut grid = flags.grid()?;
    let rows = workbench.grid_size(&grid)?.rows;
    let out = (flags.problem.source).run_folder(arguments.out.as_ref(), "sweep");
    let out = absolute(out).map_err(Error::usage)?;
    let effort = Effort {
        gap: flags.effort.gap.unwrap_or(0.0),
        insists_on_gap: flags.effort.gap.is_some(),
        ..Effort::default()
    };
    workbench.check_folder(&grid, &Destination::new(&out), &effort)?;
    grid.shard = Some(Shard::new(1, shards));
    let first = Destination::new(out.join("shards").join("1"));
    workbench.check_folder(&grid, &first, &effort)?;

    let folder = out.join("slurm");
    for (name, script) in scripts(arguments, matches, program, &out)? {
        denovo_tables::write::save(&folder.join(name), script.as_ref())?;
    }
    let script = folder.join("submit.sh");
    let size = format!("{} in {}", count(rows, "row"), count(shards, "shard"));
    let json = json!({
        "rows": rows,
        "shards": shards,
        "script": script.to_string_lossy(),
        "out": out.to_string_lossy(),
        "warnings": workbench.warnings(),
        "assumptions": workbench.assumptions(),
    });
    let command = quoted(&script);
    let text = format!("Wrote the jobs for {size}. Submit them with: sh {command}\n");
    match arguments.submit {
        true => submit(Reply::new(json, text), &script, &size, &out),
        false => Ok(Reply::new(json, text)),
    }
}

/// A job that was submitted runs whatever happens next, so its id is told even after a failure.
fn submit(mut reply: Reply, script: &Path, size: &str, out: &Path) -> Result<Reply, Error> {
    let done = (Command::new("sh").arg(script).stderr(Stdio::inherit())).output()?;
    let printed = String::from_utf8_lossy(&done.stdout);
    let mut words = printed.split_whitespace();
    let Some(arrays) = words.next() else {
        return Err(Error::system(format!(
            "sbatch did not take the jobs; on a login node, run: sh {}",
            quoted(script)
        )));
    };
    let (ids, merge) = (arrays.split(',').collect::<Vec<_>>(), words.next());
    reply.json["array_job"] = ids[0].into();
    reply.json["merge_job"] = merge.into();
    reply.json["array_jobs"] = json!(ids);
    let jobs = if ids.len() == 1 { "job" } else { "jobs" };
    if let Some(merge) = merge.filter(|_| done.status.success()) {
        let out = out.display();
        reply.text =
            format!("Submitted {size} as {jobs} {arrays}. Job {merge} merges them into {out}.\n");
        return Ok(reply);
    }
    let reason = format!(
        "sbatch took {jobs} {arrays}, but not the rest; once that has ended or is cancelled, run: sh {}",
        quoted(script)
    );
    complain(&reason);
    (reply.json["status"], reply.json["reason"]) = ("failed".into(), reason.into());
    reply.text = format!("Submitted only {jobs} {arrays}.\n");
    Ok(reply.exiting(Exit::Failure))
}

fn scripts(
    arguments: &SlurmArguments,
    matches: &ArgMatches,
    program: &[OsString],
    out: &Path,
) -> Result<[(&'static str, String); 3], Error> {
    let join =
        |words: &[String]| shlex::try_join(words.iter().map(String::as_str)).map_err(Error::usage);
    let program: Vec<_> = (program.iter().map(|word| word.to_string_lossy().into())).collect();
    let (program, here) = (join(&program)?, quoted(&std::env::current_dir()?));
    let (sweep, options) = (join(&grid_words(matches))?, join(&arguments.sbatch)?);
    // Slurm reads the path of a log as a pattern, in which `%` can be escaped and a backslash cannot.
    let logs = out.join("slurm").to_string_lossy().replace('%', "%%");
    if logs.contains('\\') {
        return Err(Error::usage(
            "Slurm cannot write to a path with a backslash; choose another --out",
        ));
    }
    let (logs, out, shards) = (quoted(Path::new(&logs)), quoted(out), arguments.shards);
    let threads = arguments.grid.effort.threads.unwrap_or(1);
    let tasks = shards.min(USUAL_ARRAY_TASKS);
    let shard = format!(
        r#"#!/bin/sh
#SBATCH --job-name=denovo-sweep --array=1-{tasks} --cpus-per-task={threads}
#SBATCH --requeue --open-mode=append
# The argument is how many shards earlier arrays hold. A requeued task finds its journal, and resumes.
shard=$((${{1:-0}} + SLURM_ARRAY_TASK_ID))
cd {here} || exit
exec {program} sweep --threads "${{SLURM_CPUS_PER_TASK:-1}}" --shard "$shard/{shards}" \
  --out {out}/shards/"$shard" {sweep}
"#
    );
    let merge = format!(
        "#!/bin/sh
#SBATCH --job-name=denovo-merge
exec {program} merge {out}/shards --out {out} --partial
"
    );
    let submit = format!(
        r#"#!/bin/sh
set -eu
cd {out}/slurm
shards={shards} logs={logs} most={USUAL_ARRAY_TASKS}
set -- {options} "$@"
{}"#,
        include_str!("submit.sh")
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
    for argument in GridFlags::augment_args(clap::Command::new("sweep")).get_arguments() {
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
