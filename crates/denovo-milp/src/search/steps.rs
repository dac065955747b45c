//! The steps of a search: their order, what each does, and how they share a time limit.

use std::time::Instant;

use super::bound::Bound;
use super::pegged::{Hedging, Pegging};
use super::state::Search;
use super::verdict::conclude;
use super::{improve, plan, proof, tree};
use crate::Outcome;
use crate::formulation::{Cuts, values_of};
use crate::highs::End;

/// Our own tree search hands over after about the time that HiGHS would need. That is this much work times the square
/// of the program's size, from a tenth of a second to a second.
const WORK_PER_SQUARED_SIZE: usize = 800;
const WORK: [usize; 2] = [3_000_000, 25_000_000];
/// Before it gets a plan and cuts, it does the work over this.
const WORK_OVER_FIRST: usize = 6;

/// The shares of the time left after which a step begins no further round.
const FOR_PLANS: f64 = 0.15;
const FOR_PLANS_BEFORE_PEGGING: f64 = 0.02;
const FOR_CUTS: f64 = 0.25;

pub(super) struct Step {
    pub(super) name: &'static str,
    pub(super) applies: fn(&Search) -> bool,
    /// Gives the answer, if the search ends with this step.
    pub(super) run: fn(&mut Search) -> Option<Outcome>,
}

const fn step(
    name: &'static str,
    applies: fn(&Search) -> bool,
    run: fn(&mut Search) -> Option<Outcome>,
) -> Step {
    Step { name, applies, run }
}

pub(super) const STEPS: [Step; 15] = [
    step("swaps", |search| search.wants_swaps(), swap),
    step("tree", |search| search.has_tree, first_tree),
    step("least", |search| search.takes_steps, plan_the_least),
    step("hedging", |search| search.wants_hedging(), hedge),
    step("relaxation", |search| search.wants_relaxation(), relax),
    step("walks", |search| search.bound.is_some(), walk),
    step("blocks", |search| search.wants_blocks(), prove_apart),
    step("pegging", |search| search.wants_pegging(), peg),
    step("rounding", |search| search.wants_rounding(), round),
    step(
        "rerounding",
        |search| search.wants_rerounding(),
        round_again,
    ),
    step("cuts", |search| search.wants_cuts(), cut),
    step("dive", |search| search.wants_dive(), dive),
    step("moves", |search| search.wants_moves(), make_moves),
    step(
        "tree",
        |search| search.has_tree && search.takes_steps,
        second_tree,
    ),
    step("proof", |search| search.wants_proof(), prove),
];

fn swap(search: &mut Search) -> Option<Outcome> {
    plan::by_swaps(search.program, &mut search.best);
    None
}

fn tree_work(search: &Search) -> usize {
    (WORK_PER_SQUARED_SIZE * search.program.size().pow(2)).clamp(WORK[0], WORK[1])
}

fn first_tree(search: &mut Search) -> Option<Outcome> {
    let work = tree_work(search)
        / if search.takes_steps {
            WORK_OVER_FIRST
        } else {
            1
        };
    let end = tree::search(search.program, work, &mut search.best, &search.stop);
    // A floor on the optimum can leave a sliver that is neither solved nor refuted. It gives way in a second try.
    let may_give_way =
        end == End::DISAGREEMENT && !search.best.query.floors.is_empty() && !search.is_second_try;
    (end == End::Solved || may_give_way).then(|| conclude(&search.best, end, &search.stop))
}

fn second_tree(search: &mut Search) -> Option<Outcome> {
    let (program, work) = (search.tightest(), tree_work(search));
    let end = tree::search(&program, work, &mut search.best, &search.stop);
    (end == End::Solved).then(|| conclude(&search.best, end, &search.stop))
}

fn plan_the_least(search: &mut Search) -> Option<Outcome> {
    let mut planner = search.take_planner();
    planner.plan_the_least(&mut search.best, &search.stop);
    search.planner = Some(planner);
    None
}

fn hedge(search: &mut Search) -> Option<Outcome> {
    let (began, program) = (Instant::now(), search.tight());
    let hedging = Hedging::plan(
        program,
        search.earlier.visits,
        &mut search.best,
        &search.stop,
    );
    search.times.pegging = began.elapsed();
    search.relaxed = Some(hedging.as_ref()?.values().to_vec());
    search.starts.extend(search.relaxed.clone());
    search.hedging = hedging;
    None
}

fn relax(search: &mut Search) -> Option<Outcome> {
    let (began, program) = (Instant::now(), search.tight());
    let basis = search.earlier.basis.as_ref();
    let mut bound = Bound::relax(program, basis, &mut search.best, &search.stop)?;
    search.earlier.basis = Some(bound.relaxation.snapshot());
    search.times.relaxation = began.elapsed();
    let values = &bound.relaxation.values;
    if !program.has_fractions(values) {
        search.best.consider(program, values);
    }
    // A relaxation that is a plan leaves only the proof.
    if search.best.falls_short(bound.relaxation.score) {
        (search.relaxed, search.bound) = (Some(values.clone()), Some(bound));
    }
    None
}

fn walk(search: &mut Search) -> Option<Outcome> {
    let (program, mut planner, stop) = (search.tight(), search.take_planner(), search.stop);
    let share = match search.wants_pegging() && !search.has_futures() {
        true => FOR_PLANS_BEFORE_PEGGING,
        false => FOR_PLANS,
    };
    let pace = stop
        .after_share(share)
        .or_after(search.times.relaxation, &stop);
    let relaxation = &mut search.bound.as_mut()?.relaxation;
    let unfinished = planner.plan_and_reprice(relaxation, &mut search.best, &pace, &stop);
    let (system, score) = (search.best.model.system(), &search.best.query.score);
    (search.starts).extend(unfinished.map(|plan| values_of(system, score, program, &plan)));
    search.planner = Some(planner);
    None
}

fn prove_apart(search: &mut Search) -> Option<Outcome> {
    let program = search.tight();
    proof::prove_apart(
        program,
        &proof::Blocks::of(program)?,
        &mut search.best,
        &search.stop,
    )
}

fn peg(search: &mut Search) -> Option<Outcome> {
    let (began, program, before) = (Instant::now(), search.tight(), search.best.bound);
    if search.has_futures() {
        Hedging::bound(
            search.hedging.as_ref(),
            program,
            &mut search.best,
            &search.stop,
        );
    } else {
        let earlier = search.memory.and_then(|memory| memory.pegged().clone());
        // With its switches fixed, the linear program takes less time than it did.
        let from = (earlier.as_ref(), search.times.relaxation);
        search.pegging = Pegging::relax(program, from, &mut search.best, &search.stop);
    }
    search.times.pegging += began.elapsed();
    search.has_pegged_bound = search.best.bound < before;
    let pegging = search
        .pegging
        .as_ref()
        .filter(|_| search.has_pegged_bound)?;
    search.relaxed = Some(pegging.values());
    *search.memory?.pegged() = Some(pegging.state());
    None
}

fn round(search: &mut Search) -> Option<Outcome> {
    let pegging = search.pegging.as_ref()?;
    (search.starts).extend(pegging.round(search.earlier.visits, &mut search.best, &search.stop));
    None
}

fn round_again(search: &mut Search) -> Option<Outcome> {
    let (best, stop) = (&mut search.best, &search.stop);
    match &mut search.hedging {
        Some(hedging) => hedging.plan_again(best, stop),
        None => search
            .pegging
            .as_mut()?
            .round_again(search.earlier.visits, best, stop),
    }
    None
}

fn cut(search: &mut Search) -> Option<Outcome> {
    if search.bound.is_none() {
        relax(search);
    }
    let (began, program, mut planner) = (Instant::now(), search.tight(), search.take_planner());
    let bound = search.bound.as_mut()?;
    let (cuts, pace) = (
        Cuts::new(search.best.model.system(), program),
        search.stop.after_share(FOR_CUTS),
    );
    bound.tighten(
        &cuts,
        &search.earlier.cuts,
        search.times.relaxation,
        &mut search.best,
        &pace,
    );
    search.times.cuts = began.elapsed();
    if !bound.cuts.is_empty() {
        search.earlier.cuts.clone_from(&bound.cuts);
        planner.plan_again(&bound.relaxation.values, &mut search.best, &search.stop);
    }
    if !search.has_pegged_bound {
        search.relaxed = Some(bound.relaxation.values.clone());
    }
    (search.binding, search.cuts, search.planner) = (bound.cuts.clone(), Some(cuts), Some(planner));
    None
}

fn dive(search: &mut Search) -> Option<Outcome> {
    let (program, due) = (
        search.tight(),
        search.stop.after_share(search.dive_shares().1),
    );
    let relaxation = search.bound.take()?.relaxation;
    let dived = improve::dive(
        program,
        relaxation,
        search.cuts.as_ref()?,
        &search.best,
        &due,
    );
    search.earlier.has_dived_in_vain |=
        (dived.as_ref()).is_none_or(|values| program.score(values) <= search.best.score);
    search.starts.extend(dived);
    None
}

fn make_moves(search: &mut Search) -> Option<Outcome> {
    let (program, mut planner) = (search.tight(), search.take_planner());
    search.drop_relaxations();
    // What a stage of a method leaves of its share goes to the next, but what the last one leaves is lost.
    let (is_last, stop) = (search.best.has_all_time(&search.stop), search.stop);
    let for_proof = search.time_for_proof();
    let start = improve::Start {
        relaxed: search.relaxed.take()?,
        switches: std::mem::take(&mut search.starts),
        cuts: search.binding.clone(),
        seed: search.earlier.visits,
    };
    let goes_on = || is_last && stop.comes_within(for_proof);
    improve::make_moves(
        program,
        start,
        &mut planner,
        &mut search.best,
        &stop,
        goes_on,
    );
    None
}

fn prove(search: &mut Search) -> Option<Outcome> {
    search.drop_relaxations();
    let (mut program, is_second_try) = (search.tightest(), search.is_second_try);
    if search.has_futures() && search.best.query.breaks_ties && !is_second_try {
        proof::narrow_commitments(&mut program, &search.best, &search.stop);
    }
    Some(proof::prove(
        program,
        &mut search.best,
        &search.stop,
        is_second_try,
    ))
}
