//! Shows how far the work has come: as one moving line on a terminal, and as a line now and then in a log.

use std::io::Write;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use denovo_milp::StepTrace;
use indicatif::{ProgressBar, ProgressStyle};

use crate::{Effort, WorkDone};

/// A closer gap saves too little time to be worth advising.
const LEAST_ADVISED_GAP: f64 = 1e-3;
const REDRAW: Duration = Duration::from_millis(200);
/// Work that ends sooner needs no advice and no log.
const LONG: Duration = Duration::from_secs(5);
/// The pause between a log's lines doubles up to this.
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

pub(super) fn showing<T>(effort: &Effort, work: impl FnOnce() -> T) -> T {
    let (working, ended) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let (bar, started) = (ProgressBar::no_length(), Instant::now());
            let (mut next_line, mut has_advised) = (LONG, false);
            while ended.recv_timeout(REDRAW) == Err(RecvTimeoutError::Timeout) {
                let (done, elapsed) = (effort.monitor.work_done(), started.elapsed());
                if elapsed >= LONG && !std::mem::replace(&mut has_advised, true) {
                    bar.suspend(|| log(&advice(effort, &done)));
                }
                if !bar.is_hidden() {
                    draw(&bar, &done);
                } else if elapsed >= next_line {
                    log(&format!("{} s: {done}", elapsed.as_secs()));
                    next_line = elapsed + elapsed.min(LONGEST_PAUSE);
                }
            }
            bar.finish_and_clear();
        });
        let _until_done = working;
        work()
    })
}

fn draw(bar: &ProgressBar, done: &WorkDone) {
    let template = match done.total {
        Some(_) => "{bar:20} {elapsed}: {wide_msg}",
        None => "{spinner} {elapsed}: {wide_msg}",
    };
    if let Ok(style) = ProgressStyle::with_template(template) {
        bar.set_style(style);
    }
    bar.update(|state| {
        state.set_len(done.total.unwrap_or(0) as u64);
        state.set_pos(done.count.unwrap_or(0) as u64);
    });
    bar.set_message(done.to_string());
}

/// One line for a step of a search. A value is followed by its change, if the step changed it.
pub(super) fn trace(step: &StepTrace) {
    let [plan, bound] = [0, 1].map(|at| match (step.before[at], step.after[at]) {
        (_, after) if !after.is_finite() => "none".to_string(),
        (before, after) if before == after => format!("{after:.6e}"),
        (before, after) if !before.is_finite() => format!("{after:.6e} (first)"),
        (before, after) => format!("{after:.6e} ({:+.2e})", after - before),
    });
    let (name, seconds) = (step.name, step.time.as_secs_f64());
    log(&format!(
        "step {name:<10} {seconds:>8.3} s  plan {plan:<24} bound {bound}"
    ));
}

fn log(line: &str) {
    // With stderr closed there is nobody left to tell.
    let _ = writeln!(std::io::stderr(), "{line}");
}

fn advice(effort: &Effort, done: &WorkDone) -> String {
    let kept = match done.count {
        Some(_) => "what is done, and a sweep or a front goes on from there when run again",
        None => "the best plan so far",
    };
    // The next power of ten above the gap at hand is one that the search has already met. Among the many
    // searches of a sweep, that of the moment says nothing.
    let gap = done
        .gap
        .filter(|&gap| done.count.is_none() && gap > effort.gap && gap < 1.0);
    let gap = gap.map_or((10.0 * effort.gap).max(LEAST_ADVISED_GAP), |gap| {
        10_f64.powi(gap.log10().ceil() as i32)
    });
    let gap = format!("{:.0e}", gap.min(0.1));
    let share = crate::text::percent(gap.parse().unwrap_or_default());
    let limit = match effort.time_limit {
        Some(_) => "",
        None => "Without --time-limit SECONDS, this goes on until it is proven. ",
    };
    format!(
        "{limit}Ctrl-C stops and keeps {kept}. With --gap {gap}, a search ends once it is within {share} of its bound."
    )
}
