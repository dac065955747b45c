//! One search, in four steps: a bound, a plan, improvement and the proof. docs/search.md explains them. A small
//! program goes to our own tree search first, and again before HiGHS is asked for the proof.
//!
//! Each step ends early once the plan is good enough, and this file says how they share a time limit.

mod best;
mod bound;
mod improve;
mod memory;
mod plan;
mod proof;
#[cfg(test)]
mod tests;
mod tree;
mod verdict;
mod verify;

use std::time::Instant;

use denovo_model::Model;
use denovo_model::tolerance::GAP_OF_A_GOOD_START;

use crate::formulation::{Audience, Cuts, formulate, switched_rules};
use crate::highs::End;
use crate::program::{Program, Role};
use crate::settings::Stop;
use crate::{Outcome, Query, Settings};
use best::Best;
use bound::Bound;
use improve::Improvement;
use memory::Earlier;
pub(crate) use memory::Memory;
use plan::Planner;
pub(crate) use verify::{noise, safe_floor, usable_step};

/// With fewer whole columns than this, a tree search needs no plan of ours to start from.
const FEW_WHOLE_COLUMNS: usize = 40;
/// With few switches, and fewer orders in packs than this, no improvement pays, and HiGHS is quicker by itself
/// than with our cuts.
const FEW_PACKS: usize = 500;

/// Our own tree search hands over after about the time that HiGHS would need. That is this much work times the square
/// of the program's size, from a tenth of a second to a second.
const WORK_PER_SQUARED_SIZE: usize = 800;
const WORK: [usize; 2] = [3_000_000, 25_000_000];
/// Before it gets a plan and cuts, it does the work over this.
const WORK_OVER_FIRST: usize = 6;

/// The shares of the time left after which a step begins no further round.
const FOR_PLANS: f64 = 0.15;
const FOR_CUTS: f64 = 0.25;
/// A dive gives nothing before its end. It begins only if this multiple of the time for the cuts is left, and is given
/// up after this share of that: usually, and where it is favoured.
const DIVES: [(u32, f64); 2] = [(15, 0.3), (2, 0.75)];
/// It also needs this multiple of the time for the relaxation.
const DIVE_OVER_RELAXATION: u32 = 12;
/// HiGHS may take this many times as long as our bound before it has one of its own.
const PROOF_OVER_BOUND: u32 = 10;

/// A second try takes no short cuts.
pub(crate) fn search(
    model: &Model,
    query: &Query,
    (settings, memory): (&Settings, &Memory),
    is_second_try: bool,
) -> Outcome {
    let stop = Stop::new(settings, query);
    let mut best = Best::new(model, query, settings);
    if stop.is_reached() {
        return verdict::conclude(&best, End::Stopped, &stop);
    }
    let mut program = formulate(model.system(), query, Audience::Solver);
    let is_of_swaps = plan::by_swaps(&program, &mut best);
    let whole = program.columns.iter().filter(|column| column.is_integer);
    let needs_plan = whole.count() >= FEW_WHOLE_COLUMNS || program.open_links().next().is_some();
    let has_tree =
        tree::suits(&program) && !query.is_first_plan && !settings.leaves_proofs_to_highs;
    let takes_steps =
        (needs_plan || (has_tree && program.has_integers())) && !is_of_swaps && !is_second_try;
    let work = (WORK_PER_SQUARED_SIZE * program.size().pow(2)).clamp(WORK[0], WORK[1]);
    if has_tree {
        let first = if takes_steps {
            work / WORK_OVER_FIRST
        } else {
            work
        };
        let end = tree::search(&program, first, &mut best, &stop);
        // A floor on the optimum can leave a sliver that is neither solved nor refuted. It gives way in a second try.
        let may_give_way = end == End::DISAGREEMENT && !query.floors.is_empty() && !is_second_try;
        if end == End::Solved || may_give_way {
            return verdict::conclude(&best, end, &stop);
        }
    }
    if takes_steps {
        // Without a time limit, no answer may depend on which searches came before.
        let memory = stop.deadline.map(|_| memory);
        let mut earlier = memory.map_or_else(Earlier::default, |memory| memory.recall(&program));
        let has_time = before_proof(&mut program, &mut earlier, has_tree, &mut best, &stop);
        if let Some(memory) = memory {
            memory.keep(earlier);
        }
        if has_tree && tree::search(&program, work, &mut best, &stop) == End::Solved {
            return verdict::conclude(&best, End::Solved, &stop);
        } else if !has_time {
            return verdict::conclude(&best, End::Stopped, &stop);
        }
    }
    if query.is_first_plan {
        return verdict::conclude(&best, End::NodeLimit, &stop);
    }
    proof::prove(program, &mut best, &stop, is_second_try)
}

/// Adds the rows that tighten the bound to `program`. Returns whether there is time for the proof.
fn before_proof(
    program: &mut Program,
    earlier: &mut Earlier,
    has_tree: bool,
    best: &mut Best,
    stop: &Stop,
) -> bool {
    let (began, query) = (Instant::now(), best.query);
    program.rows.extend(switched_rules(program));
    let mut planner = Planner::new(program, best);
    planner.plan_the_least(best, stop);
    let Some(mut bound) = Bound::relax(program, earlier.basis.as_ref(), best, stop) else {
        return true;
    };
    earlier.basis = Some(bound.relaxation.snapshot());
    let for_relaxation = began.elapsed();
    let pace = stop.after_share(FOR_PLANS).or_after(for_relaxation, stop);
    let unfinished = planner.plan_and_reprice(&mut bound.relaxation, best, &pace, stop);
    let packs = (program.columns.iter()).filter(|column| matches!(column.role, Role::Packs(..)));
    let has_few_choices = program.has_few_switches() && packs.count() < FEW_PACKS;
    if (has_few_choices && !has_tree) || query.is_first_plan || best.is_good_enough(stop) {
        return true;
    }

    let (began, cuts) = (Instant::now(), Cuts::new(best.model.system(), program));
    bound.tighten(
        &cuts,
        &earlier.cuts,
        for_relaxation,
        best,
        &stop.after_share(FOR_CUTS),
    );
    let for_cuts = began.elapsed();
    if !bound.cuts.is_empty() {
        earlier.cuts.clone_from(&bound.cuts);
        planner.plan_again(&bound.relaxation.values, best, stop);
    }

    let is_too_late = || stop.comes_within((for_relaxation + for_cuts) * PROOF_OVER_BOUND);
    let binding = bound.cuts.clone();
    // Where no other plan has tied yet, ties are few, and no search by shadow prices would hit on one.
    let has_few_ties = query.breaks_ties && best.plan == query.start;
    if !best.is_good_enough(stop) && !has_few_ties && !has_few_choices {
        // Over several periods neighbourhoods gain more in the same time, but not from a poor plan.
        let favours_dive = best.model.period_count() == 1 || best.is_poor();
        let (over_cuts, share) = DIVES[usize::from(favours_dive)];
        let for_dive = (for_cuts * over_cuts).max(for_relaxation * DIVE_OVER_RELAXATION);
        let may_gain = earlier.visits == 0
            && !earlier.has_dived_in_vain
            && !best.is_within(GAP_OF_A_GOOD_START)
            && !stop.comes_within(for_dive);
        let improvement = Improvement {
            program,
            dive_with: Some(&cuts).filter(|_| best.plan.is_none() || may_gain),
            for_dive: share,
            unfinished,
            seed: earlier.visits,
        };
        // What a stage of a method leaves of its share goes to the next, but what the last one leaves is lost.
        let is_last = best.has_all_time(stop);
        let has_paid =
            improvement.run(bound, &mut planner, best, stop, || is_last && is_too_late());
        earlier.has_dived_in_vain |= has_paid == Some(false);
    }
    program.rows.extend(binding);
    best.plan.is_none() || !is_too_late()
}
