//! Turns shared arguments into a model and a solver, with threads, Ctrl-C and a progress line.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use denovo_criteria::Study;
use denovo_input::{Loaded, Options};
use denovo_milp::{Outcome, Settings, Solver};
use denovo_model::{Model, Status};
use denovo_sweep::{Done, Job};
use indicatif::{ProgressBar, ProgressFinish, ProgressState, ProgressStyle};
use serde_json::json;

use crate::answer::{Answer, Exit, Refusal, Reply};
use crate::args::{Case, Decimal, Destination, Effort, Problem, Source};
use crate::text;

/// HiGHS recurses deeply on large models.
const STACK_BYTES: usize = 32 << 20;

static INTERRUPT: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

pub(crate) fn was_interrupted() -> bool {
    INTERRUPT.load(Relaxed)
}

impl Source {
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        options.encoding = self.encoding.clone();
        options.decimal = self.decimal.map(|decimal| match decimal {
            Decimal::Point => denovo_input::Decimal::Point,
            Decimal::Comma => denovo_input::Decimal::Comma,
        });
        options
    }

    pub(crate) fn load(&self) -> Result<Loaded, Refusal> {
        let loaded = denovo_input::load(&self.model, &self.options())?;
        loaded.warnings.iter().for_each(text::warn);
        Ok(loaded)
    }

    /// The run folder for `command`, unless the user names one.
    pub(crate) fn run_folder(&self, out: Option<&PathBuf>, command: &str) -> PathBuf {
        let stem = self
            .model
            .file_stem()
            .map_or("model".into(), |stem| stem.to_string_lossy());
        out.cloned()
            .unwrap_or_else(|| format!("{stem}-{command}").into())
    }
}

impl Problem {
    /// The model with this run's objectives and rules. Its scenarios are not applied.
    pub(crate) fn load(&self) -> Result<Model, Refusal> {
        self.narrow(self.source.load()?.model)
    }

    pub(crate) fn narrow(&self, mut model: Model) -> Result<Model, Refusal> {
        if !self.objectives.is_empty() {
            model = model.with_objectives(
                &self
                    .objectives
                    .iter()
                    .map(|id| id.trim().into())
                    .collect::<Vec<_>>(),
            )?;
        }
        for rule in &self.require {
            model = model
                .requiring(rule)
                .map_err(|fault| Refusal::usage(format!("--require \"{rule}\": {fault}")))?;
        }
        Ok(model)
    }
}

impl Case {
    /// Gives `work` the study that the arguments describe.
    pub(crate) fn study(&self, started: Instant, work: impl FnOnce(Study) -> Reply) -> Reply {
        let model = self.problem.load()?.scenario(&self.situation.scenario)?;
        let (solver, _progress) = self
            .effort
            .start(started, "{spinner} solving for {elapsed}{gap}")?;
        work(Study::new(&model, &solver).at(self.situation.budget.or(model.spec().budget)))
    }
}

impl Effort {
    /// The progress line shows only on a terminal, and is cleared when it is dropped.
    fn start(&self, started: Instant, template: &str) -> Result<(Solver, ProgressBar), Refusal> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from));
        pool.stack_size(STACK_BYTES)
            .build_global()
            .map_err(Refusal::failure)?;
        // The first signal lets the command save its work. A second ends it at once.
        let on_signal = || {
            if INTERRUPT.swap(true, Relaxed) {
                std::process::exit(Exit::Interrupted as i32);
            }
        };
        ctrlc::set_handler(on_signal).map_err(Refusal::failure)?;

        let mut settings = Settings::default();
        (settings.gap, settings.interrupt) = (self.gap, Arc::clone(&INTERRUPT));
        settings.deadline = self
            .time_limit
            .and_then(|seconds| started.checked_add(Duration::from_secs_f64(seconds)));
        let latest_gap = Arc::new(AtomicU64::new(f64::INFINITY.to_bits()));
        let shown_gap = Arc::clone(&latest_gap);
        settings.on_gap = Some(Arc::new(move |gap| {
            latest_gap.store(gap.to_bits(), Relaxed)
        }));
        let write_gap = move |_: &ProgressState, line: &mut dyn std::fmt::Write| {
            let gap = f64::from_bits(shown_gap.load(Relaxed));
            let _ = if gap.is_finite() {
                write!(line, ", gap {}", text::percent(gap))
            } else {
                Ok(())
            };
        };
        let style = ProgressStyle::with_template(template)
            .map_err(Refusal::failure)?
            .with_key("gap", write_gap);
        let progress = ProgressBar::no_length()
            .with_style(style)
            .with_finish(ProgressFinish::AndClear);
        if !progress.is_hidden() {
            progress.enable_steady_tick(Duration::from_millis(200));
        }
        Ok((Solver::new(settings), progress))
    }

    /// Gives `work` the job that writes a run folder. `rows` is how many there will be, if that is known.
    pub(crate) fn job(
        &self,
        started: Instant,
        (destination, out): (&Destination, &PathBuf),
        rows: Option<usize>,
        work: impl FnOnce(&Job) -> Result<Done, denovo_sweep::Error>,
    ) -> Result<Done, Refusal> {
        let template = match rows {
            Some(_) => "{wide_bar} {human_pos} of {human_len} rows in {elapsed}",
            None => "{spinner} {human_pos} points in {elapsed}",
        };
        let (solver, bar) = self.start(started, template)?;
        rows.into_iter()
            .for_each(|rows| bar.set_length(rows as u64));
        let progress = |done: usize| bar.inc(done as u64);
        let mut job = Job::new(&solver, out);
        (job.gap, job.overwrite) = (self.gap, destination.overwrite);
        if !bar.is_hidden() {
            job.progress = &progress;
        }
        Ok(work(&job)?)
    }
}

/// The answer when a study has no plan. If it is infeasible, this looks for the cause.
pub(crate) fn no_plan(study: &Study, none: &Outcome) -> Answer {
    if none.status != Status::Infeasible {
        return unanswered(none);
    }
    let cause = study.explain();
    let mut answer = unanswered(&Outcome::without_plan(none.status, &cause.reason));
    answer.json["least_budget"] = json!(cause.least_budget);
    answer.json["conflict"] = cause
        .conflict
        .iter()
        .map(|&limit| study.model().describe(limit))
        .collect();
    answer
}

/// The answer for an outcome with no plan, whose reason says all.
pub(crate) fn unanswered(none: &Outcome) -> Answer {
    let reason = none.reason.as_deref().unwrap_or_default();
    Answer {
        json: json!({"status": none.status, "reason": reason}),
        text: format!("No plan ({}): {reason}.\n", none.status),
        exit: none.status.into(),
    }
}
