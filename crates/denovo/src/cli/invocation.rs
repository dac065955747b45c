//! Hands each command to the library.

use std::ffi::OsString;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::{ArgMatches, CommandFactory};
use serde::Serialize;
use serde_json::json;

use super::args::{
    Cli, Command, ExampleArguments, ExportArguments, FormatName, FrontArguments, ReportArguments,
    SolveArguments, SweepArguments, WorthArguments,
};
use super::flags::{CaseFlags, ChangedModelFlags, EffortFlags};
use super::reply::{Exit, Reply, note, warn};
use super::{progress, signals, slurm};
use crate::text::{Text, quoted};
use crate::{
    AlternativesQuestion, Answer, Case, Destination, Effort, EffortSettings, Error, Extent, Format,
    Grid, HasTables, Monitor, Preferences, ReportOptions, Status, SweepAnswer, ThresholdsQuestion,
    Workbench, WorthQuestion,
};

/// One run of the program.
pub(super) struct Invocation<'a> {
    program: &'a [OsString],
    started: Instant,
    /// Long texts are not cut short.
    pub(super) is_full: bool,
    /// The model's own limits on the search.
    usual: EffortSettings,
    monitor: Monitor,
    /// Those of the model, once it is read.
    warnings: Option<Vec<String>>,
}

impl<'a> Invocation<'a> {
    pub(super) fn new(program: &'a [OsString]) -> Self {
        Self {
            program,
            started: Instant::now(),
            is_full: false,
            usual: EffortSettings::default(),
            monitor: Monitor::default(),
            warnings: None,
        }
    }

    pub(super) fn was_interrupted(&self) -> bool {
        self.monitor.is_interrupted()
    }

    pub(super) fn refuse(&self, error: &Error) -> Reply {
        let mut reply = Reply::refusing(error);
        let earlier = self.warnings.iter().flatten().map(|text| json!(text));
        let of_answer = reply.json["warnings"].as_array().cloned();
        reply.json["warnings"] = earlier.chain(of_answer.unwrap_or_default()).collect();
        reply
    }

    pub(super) fn run(&mut self, command: &Command, matches: &ArgMatches) -> Result<Reply, Error> {
        let reply = self.carry_out(command, matches)?;
        // Those of the model come first, and were told when it was read.
        let warnings = reply.json["warnings"].as_array().into_iter().flatten();
        let further = warnings.skip(self.warnings.as_ref().map_or(0, Vec::len));
        further.filter_map(|text| text.as_str()).for_each(warn);
        Ok(reply)
    }

    fn carry_out(&mut self, command: &Command, matches: &ArgMatches) -> Result<Reply, Error> {
        Ok(match command {
            Command::Init { path, from, .. } if from.is_empty() => {
                model_written(&crate::write_starter(path)?)
            }
            Command::Init { path, from, as_of } => {
                draft_written(&crate::commands::init::write_model_as_of(
                    from,
                    path,
                    as_of.as_deref(),
                    &Default::default(),
                )?)
            }
            Command::Example(arguments) => example(arguments)?,
            Command::Check(source) => {
                Reply::of(&self.take_up(source.load()?).check()?, self.is_full)
            }
            Command::Solve(arguments) => self.solve(arguments)?,
            Command::Ideal(flags) => {
                Reply::of_study(&self.study(flags, Workbench::ideal)?, self.is_full)
            }
            Command::Metaoptimum(arguments) => {
                let answer = self.study(&arguments.case, |workbench, case, effort| {
                    workbench.metaoptimum(case, arguments.weights.as_deref(), effort)
                })?;
                Reply::of_study(&answer, self.is_full)
            }
            Command::Compare(arguments) => {
                let (out, options) = (&arguments.tables.out, arguments.tables.figure.options()?);
                let compare = if out.is_empty() {
                    Workbench::compare
                } else {
                    Workbench::compare_fronts
                };
                self.with_tables(&arguments.case, (out, options), compare)?
            }
            Command::Evaluate(arguments) => {
                let answer = self.study(&arguments.case, |workbench, case, effort| {
                    workbench.evaluate(case, &arguments.plan, effort)
                })?;
                match &answer.found {
                    Ok(found) if found.status == Status::Failed => {
                        Reply::of(&answer, self.is_full).exiting(Exit::Failure)
                    }
                    _ => Reply::of_study(&answer, self.is_full),
                }
            }
            Command::Worth(arguments) => self.worth(arguments)?,
            Command::Risk(arguments) => self.with_tables(
                &arguments.case,
                (&arguments.tables.out, Default::default()),
                |workbench, case, effort| {
                    workbench.risk(case, arguments.objective.as_deref(), effort)
                },
            )?,
            Command::Choose(arguments) => {
                let (scale, scales) = arguments.scale.clone().unwrap_or_default();
                let preferences = Preferences {
                    prefer: arguments.prefer.clone(),
                    rates: arguments.rate.clone(),
                    scale,
                    scales,
                };
                self.with_tables(
                    &arguments.case,
                    (&arguments.tables.out, arguments.tables.figure.options()?),
                    |workbench, case, effort| workbench.choose(case, &preferences, effort),
                )?
            }
            Command::Alternatives(arguments) => {
                let question = AlternativesQuestion {
                    within: arguments.within.clone().unwrap_or_default(),
                    count: arguments.count.map(usize::from),
                    only: arguments.case.problem.subjects(),
                };
                self.with_tables(
                    &arguments.case,
                    (&arguments.tables.out, arguments.tables.figure.options()?),
                    |workbench, case, effort| {
                        workbench.alternatives(case, &arguments.choice.choice(), &question, effort)
                    },
                )?
            }
            Command::Thresholds(arguments) => {
                let question = ThresholdsQuestion {
                    objective: arguments.objective.clone(),
                    budgets: arguments.budgets.unwrap_or_default(),
                };
                self.with_tables(
                    &arguments.case,
                    (&arguments.tables.out, Default::default()),
                    |workbench, case, effort| workbench.thresholds(case, &question, effort),
                )?
            }
            Command::Front(arguments) => self.front(arguments)?,
            Command::Sweep(arguments) => self.sweep(arguments)?,
            Command::Slurm(arguments) => {
                let workbench = self.load(&arguments.grid.problem)?;
                let matches = matches.subcommand_matches("slurm").unwrap_or(matches);
                slurm::run(&workbench, arguments, matches, self.program)?
            }
            Command::Merge(arguments) => {
                let mut destination = Destination::new(&arguments.out);
                destination.overwrite = arguments.overwrite;
                let merged = crate::merge(&arguments.shards, &destination, arguments.partial)?;
                swept(&merged, self.is_full)
            }
            Command::Report(arguments) => self.report(arguments)?,
            Command::Export(arguments) => self.export(arguments)?,
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(*shell, &mut Cli::command(), "denovo", &mut script);
                let script = String::from_utf8_lossy(&script);
                Reply::new(json!({"script": script}), script)
            }
        })
    }

    fn load(&mut self, flags: &ChangedModelFlags) -> Result<Workbench, Error> {
        let workbench = self.take_up(flags.load()?);
        if !flags.require.is_empty() && workbench.model().period_count() > 1 {
            note(
                "--require holds in each period. To bound an objective over all of them, use --at-worst.",
            );
        }
        Ok(workbench)
    }

    fn take_up(&mut self, workbench: Workbench) -> Workbench {
        let warnings = self.warnings.insert(workbench.warnings());
        warnings.iter().for_each(warn);
        self.usual = workbench.model().spec().effort.unwrap_or_default();
        workbench
    }

    /// Runs `work` with progress and Ctrl-C. The time limit counts from the program's start.
    fn solving<T>(
        &self,
        flags: &EffortFlags,
        work: impl FnOnce(&Effort) -> Result<T, Error>,
    ) -> Result<T, Error> {
        signals::interrupt_on_signal(&self.monitor)?;
        let spent = self.started.elapsed().as_secs_f64();
        let effort = Effort {
            threads: flags.threads.map(usize::from),
            time_limit: flags
                .time_limit
                .or(self.usual.time_limit)
                .map(|limit| (limit - spent).max(0.0)),
            gap: flags.gap.or(self.usual.gap).unwrap_or(0.0),
            insists_on_gap: true,
            monitor: self.monitor.clone(),
            left_out: flags.skip_steps.clone(),
            on_step: flags.trace.then_some(progress::trace),
        };
        progress::showing(&effort, || work(&effort))
    }

    fn study<T>(
        &mut self,
        flags: &CaseFlags,
        work: impl FnOnce(&Workbench, &Case, &Effort) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let workbench = self.load(&flags.problem)?;
        let case = flags.problem.case(&flags.situation);
        self.solving(&flags.effort, |effort| work(&workbench, &case, effort))
    }

    fn with_tables<T: HasTables + Serialize>(
        &mut self,
        flags: &CaseFlags,
        (files, options): (&[PathBuf], ReportOptions),
        work: impl FnOnce(&Workbench, &Case, &Effort) -> Result<Answer<T>, Error>,
    ) -> Result<Reply, Error>
    where
        Answer<T>: Display,
    {
        let (answer, written) = self.study(flags, |workbench, case, effort| {
            (files.iter()).try_for_each(|out| workbench.check_out::<T>(case, out))?;
            let answer = work(workbench, case, effort)?;
            let mut written = Vec::new();
            for out in files.iter().filter(|_| answer.found.is_ok()) {
                match workbench.write_tables_with(&answer, out, &options) {
                    Ok(paths) => written.extend(paths.into_iter().map(Ok)),
                    Err(error) => written.push(Err(error)),
                }
            }
            Ok((answer, written))
        })?;
        Ok(Reply::of_study(&answer, self.is_full).telling_of(written))
    }

    fn solve(&mut self, arguments: &SolveArguments) -> Result<Reply, Error> {
        let choice = arguments.choice.choice();
        let out = arguments.out.as_deref();
        let (answer, written) = self.study(&arguments.case, |workbench, case, effort| {
            out.map_or(Ok(()), |out| workbench.check_plan_path(out))?;
            let case = Case {
                future: arguments.future.clone(),
                ..case.clone()
            };
            let answer = workbench.solve(&case, &choice, effort)?;
            let out = out.filter(|_| answer.found.is_ok());
            let written = out.map(|out| workbench.write_plan(&answer, out).map(|()| out));
            Ok((answer, written))
        })?;
        Ok(Reply::of_study(&answer, self.is_full).telling_of(written))
    }

    fn worth(&mut self, arguments: &WorthArguments) -> Result<Reply, Error> {
        let options = arguments.figure.options()?;
        self.study(&arguments.case, |workbench, case, effort| {
            (arguments.out.iter()).try_for_each(|out| workbench.check_worth_path(out))?;
            let (scale, scales) = arguments.scale.clone().unwrap_or_default();
            let question = WorthQuestion {
                objective: arguments.objective.clone(),
                weights: arguments.weights.clone(),
                scale,
                scales,
                step: arguments.step,
                kinds: arguments.kinds.clone(),
                limits: arguments.limits.clone(),
            };
            let answer = workbench.worth_of(case, &question, effort)?;
            let outs = arguments.out.iter().filter(|_| answer.found.is_ok());
            let written: Vec<_> = outs
                .map(|out| {
                    workbench
                        .write_worth_with(&answer, out, &options)
                        .map(|()| out.as_path())
                })
                .collect();
            Ok((answer, written))
        })
        .map(|(answer, written)| Reply::of_study(&answer, self.is_full).telling_of(written))
    }

    fn front(&mut self, arguments: &FrontArguments) -> Result<Reply, Error> {
        let extent = match arguments.max_points {
            Some(most) => Extent::AtMost(most as usize),
            None if arguments.all => Extent::All,
            None => Extent::Sample,
        };
        let source = &arguments.case.problem.source;
        let destination = arguments.destination.destination(source, "front");
        let budgets = arguments
            .budgets
            .as_deref()
            .map(Grid::parse_budgets)
            .transpose()?
            .unwrap_or_default();
        let front = self.study(&arguments.case, |workbench, case, effort| {
            workbench.fronts(
                case,
                &arguments.scenarios,
                &budgets,
                extent,
                &destination,
                effort,
            )
        })?;
        Ok(Reply::of(&front, self.is_full).exiting(match front.points {
            0 => front.status.into(),
            _ => Exit::Answer,
        }))
    }

    fn sweep(&mut self, arguments: &SweepArguments) -> Result<Reply, Error> {
        let (flags, shard) = (&arguments.grid, arguments.shard);
        let workbench = self.load(&flags.problem)?;
        let grid = Grid {
            shard,
            ..flags.grid()?
        };
        if arguments.dry_run {
            return Ok(Reply::of(&workbench.grid_size(&grid)?, self.is_full));
        }
        let name = shard.map_or("sweep".into(), |shard| {
            format!("sweep-{}-of-{}", shard.index, shard.count)
        });
        let destination = (arguments.destination).destination(&flags.problem.source, &name);
        let sweep = self.solving(&flags.effort, |effort| {
            workbench.sweep(&grid, &destination, effort)
        })?;
        Ok(swept(&sweep, self.is_full))
    }

    fn report(&mut self, arguments: &ReportArguments) -> Result<Reply, Error> {
        let (mut options, out) = (arguments.figure.options()?, arguments.out.as_deref());
        (options.svg, options.pdf) = (arguments.svg, arguments.pdf);
        let report = match &arguments.plan {
            Some(plan) => {
                let name = PathBuf::from(format!(
                    "{}-report",
                    plan.file_stem().unwrap_or_default().display()
                ));
                self.study(&arguments.case, |workbench, case, effort| {
                    workbench.report_plan(case, plan, out.unwrap_or(&name), &options, effort)
                })?
            }
            None => self.solving(&arguments.case.effort, |effort| {
                crate::report_within(&arguments.case.problem.source.model, out, &options, effort)
            })?,
        };
        if !report.proven {
            note(
                "Not every share of the weights and threshold of the budget is proven, and the report says which. --time-limit gives them more time.",
            );
        }
        Ok(Reply::of(&report, self.is_full))
    }

    fn export(&mut self, arguments: &ExportArguments) -> Result<Reply, Error> {
        let format = arguments.format.map(|name| match name {
            FormatName::Lp => Format::Lp,
            FormatName::Mps => Format::Mps,
        });
        let case = arguments.problem.case(&arguments.situation);
        let (objective, out) = (arguments.objective.as_deref(), arguments.out.as_deref());
        let workbench = self.load(&arguments.problem)?;
        Ok(Reply::of(
            &workbench.export(&case, objective, format, out)?,
            self.is_full,
        ))
    }
}

fn swept(sweep: &SweepAnswer, is_full: bool) -> Reply {
    Reply::of(sweep, is_full).exiting(match sweep.finished {
        _ if sweep.run.has_failed_rows() => Exit::Failure,
        false if sweep.plans == 0 => Exit::NoPlan,
        _ => Exit::Answer,
    })
}

fn example(arguments: &ExampleArguments) -> Result<Reply, Error> {
    let Some(name) = &arguments.name else {
        let mut text = Text::default();
        let rows = crate::examples().map(|(name, about)| vec![name.into(), about.into()]);
        text.table(&["example", ""], 2, rows);
        let names: Vec<_> = crate::examples().map(|(name, _)| name).collect();
        return Ok(Reply::new(json!({"examples": names}), text));
    };
    let folder = arguments.out.clone().unwrap_or_else(|| name.into());
    crate::write_example(name, &folder)?;
    Ok(model_written(&folder))
}

fn draft_written(model: &Path) -> Reply {
    let (path, word) = (model.display(), quoted(model));
    let text =
        format!("Wrote {path}. Read its assumptions and comments, and then: denovo check {word}\n");
    Reply::new(json!({"model": model.to_string_lossy()}), text)
}

fn model_written(model: &Path) -> Reply {
    let (path, word) = (model.display(), quoted(model));
    let text = format!("Wrote {path}. Next: denovo solve {word}\n");
    Reply::new(json!({"model": model.to_string_lossy()}), text)
}
