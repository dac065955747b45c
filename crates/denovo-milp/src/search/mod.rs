//! One search: a list of steps, each of which may raise the best plan's score or lower the bound. docs/search.md
//! explains them.

mod best;
mod bound;
mod conditions;
mod improve;
mod memory;
mod pegged;
mod plan;
mod proof;
mod share;
mod state;
mod steps;
#[cfg(test)]
mod tests;
mod tree;
mod verdict;
mod verify;

use std::cell::OnceCell;
use std::time::Instant;

use denovo_model::Model;

use crate::formulation::{Audience, formulate};
use crate::highs::End;
use crate::settings::{StepTrace, Stop};
use crate::{Outcome, Query, Settings};
use best::Best;
pub(crate) use memory::Memory;
pub use pegged::pegged_bound;
use state::Search;
use steps::STEPS;
pub(crate) use verify::{noise, safe_floor, usable_step};

/// The names of the steps, in their order.
pub fn step_names() -> Vec<&'static str> {
    let mut names = Vec::new();
    for step in &STEPS {
        names.extend(Some(step.name).filter(|name| !names.contains(name)));
    }
    names
}

/// A second try takes no short cuts.
pub(crate) fn search(
    model: &Model,
    query: &Query,
    (settings, memory): (&Settings, &Memory),
    is_second_try: bool,
) -> Outcome {
    let (began, so_far) = (Instant::now(), memory.with_reserve(settings));
    let stop = Stop::new(&so_far, query);
    if stop.is_reached() {
        return verdict::conclude(&Best::new(model, query, settings), End::Stopped, &stop);
    }
    let (program, tight) = (
        formulate(model.system(), query, Audience::Solver),
        OnceCell::new(),
    );
    memory.note_formulating(began.elapsed(), settings);
    let settings = &*memory.with_reserve(settings);
    let (best, stop) = (
        Best::new(model, query, settings),
        Stop::new(settings, query),
    );
    let mut search = Search::new((&program, &tight), best, (stop, memory), is_second_try);
    for step in &STEPS {
        if search.is_over() {
            break;
        }
        if settings.left_out.iter().any(|name| name == step.name) || !(step.applies)(&search) {
            continue;
        }
        let (began, before) = (settings.on_step.map(|_| Instant::now()), search.standing());
        let outcome = (step.run)(&mut search);
        if let Some((on_step, began)) = settings.on_step.zip(began) {
            let (name, time, after) = (step.name, began.elapsed(), search.standing());
            on_step(&StepTrace {
                name,
                time,
                before,
                after,
            });
        }
        if let Some(outcome) = outcome {
            search.remember();
            return outcome;
        }
    }
    search.remember();
    search.unproven()
}
