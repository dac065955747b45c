//! The steps of a search: when each applies, what it hands to the next, and how they share a time limit.

use std::cell::OnceCell;
use std::time::{Duration, Instant};

use denovo_model::tolerance::GAP_OF_A_GOOD_START;

use super::best::Best;
use super::bound::Bound;
use super::memory::{Earlier, Memory};
use super::pegged::Pegging;
use super::plan::{self, Planner};
use super::verdict::conclude;
use super::{improve, proof, tree};
use crate::Outcome;
use crate::formulation::{Cuts, switched_rules, values_of};
use crate::highs::End;
use crate::program::{Program, Role, Row};
use crate::settings::Stop;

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
const FOR_PLANS_BEFORE_PEGGING: f64 = 0.02;
const FOR_CUTS: f64 = 0.25;
/// A dive gives nothing before its end. It begins only if this multiple of the time for the cuts is left, and is given
/// up after this share of that: usually, and where it is favoured.
const DIVES: [(u32, f64); 2] = [(15, 0.3), (2, 0.75)];
/// It also needs this multiple of the time for the relaxation.
const DIVE_OVER_RELAXATION: u32 = 12;
/// HiGHS may take this many times as long as our bound before it has one of its own.
const PROOF_OVER_BOUND: u32 = 10;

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

/// With futures the linear relaxation is slow, so pegging comes before it.
pub(super) const STEPS: [Step; 16] = [
    step(
        "swaps",
        |search| plan::suits_swaps(search.program),
        |search| search.swap(),
    ),
    step(
        "tree",
        |search| search.has_tree,
        |search| search.first_tree(),
    ),
    step(
        "least",
        |search| search.takes_steps,
        |search| search.plan_the_least(),
    ),
    step(
        "pegging",
        |search| search.has_futures() && search.wants_pegging(),
        |search| search.peg(),
    ),
    step(
        "rounding",
        |search| search.wants_rounding(),
        |search| search.round(),
    ),
    step(
        "relaxation",
        |search| search.wants_relaxation(),
        |search| search.relax(),
    ),
    step(
        "walks",
        |search| search.bound.is_some(),
        |search| search.walk(),
    ),
    step(
        "blocks",
        |search| search.is_open() && !search.program.is_small() && search.has_time_to_build(),
        |search| search.prove_apart(),
    ),
    step(
        "pegging",
        |search| !search.has_futures() && search.wants_pegging(),
        |search| search.peg(),
    ),
    step(
        "rounding",
        |search| !search.has_futures() && search.wants_rounding(),
        |search| search.round(),
    ),
    step("cuts", |search| search.wants_cuts(), |search| search.cut()),
    step("dive", |search| search.wants_dive(), |search| search.dive()),
    step(
        "rerounding",
        |search| search.wants_rerounding(),
        |search| search.round_again(),
    ),
    step(
        "moves",
        |search| search.wants_improvement(),
        |search| search.make_moves(),
    ),
    step(
        "tree",
        |search| search.has_tree && search.takes_steps,
        |search| search.second_tree(),
    ),
    step(
        "proof",
        |search| !search.best.query.is_first_plan && search.has_time_for_proof(),
        |search| search.prove(),
    ),
];

pub(super) struct Search<'a> {
    program: &'a Program,
    /// The same with the rows that its rules give, once a step has asked for that.
    tight: &'a OnceCell<Program>,
    best: Best<'a>,
    stop: Stop<'a>,
    /// Without a time limit there is none, since no answer may then depend on which searches came before.
    memory: Option<&'a Memory>,
    earlier: Earlier,
    is_second_try: bool,
    has_tree: bool,
    /// Whether it looks for a plan and a bound before the proof.
    takes_steps: bool,
    planner: Option<Planner<'a>>,
    bound: Option<Bound>,
    pegged: Option<Pegging>,
    cuts: Option<Cuts>,
    /// The cuts that bind.
    binding: Vec<Row>,
    /// The values that gave the bound, and others whose switches are worth a try.
    relaxed: Option<Vec<f64>>,
    starts: Vec<Vec<f64>>,
    for_relaxation: Duration,
    for_cuts: Duration,
    for_pegging: Duration,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        (program, tight): (&'a Program, &'a OnceCell<Program>),
        best: Best<'a>,
        (stop, memory): (Stop<'a>, &'a Memory),
        is_second_try: bool,
    ) -> Self {
        let whole = program.columns.iter().filter(|column| column.is_integer);
        let needs_plan =
            whole.count() >= FEW_WHOLE_COLUMNS || program.open_links().next().is_some();
        let has_tree = tree::suits(program)
            && !best.query.is_first_plan
            && !best.settings.leaves_proofs_to_highs;
        let is_knapsack = plan::suits_swaps(program) && program.switches().next().is_none();
        Self {
            program,
            tight,
            best,
            stop,
            memory: stop.deadline.map(|_| memory),
            earlier: Earlier::default(),
            is_second_try,
            has_tree,
            takes_steps: (needs_plan || (has_tree && program.has_integers()))
                && !is_knapsack
                && !is_second_try,
            planner: None,
            bound: None,
            pegged: None,
            cuts: None,
            binding: Vec::new(),
            relaxed: None,
            starts: Vec::new(),
            for_relaxation: Duration::ZERO,
            for_cuts: Duration::ZERO,
            for_pegging: Duration::ZERO,
        }
    }

    /// The best score and the bound.
    pub(super) fn standing(&self) -> [f64; 2] {
        [self.best.score, self.best.bound]
    }

    /// Once pegging has used up the time, the steps after it would only overrun it while they load their programs.
    pub(super) fn is_over(&self) -> bool {
        !self.for_pegging.is_zero() && self.stop.is_reached()
    }

    pub(super) fn remember(&mut self) {
        if let Some(memory) = self.memory.filter(|_| self.tight.get().is_some()) {
            memory.keep(std::mem::take(&mut self.earlier));
        }
    }

    /// The answer where no proof was tried.
    pub(super) fn unproven(&self) -> Outcome {
        let is_timed = self.stop.deadline.is_some() || self.stop.is_interrupted();
        let end = if is_timed && !self.best.query.is_first_plan {
            End::Stopped
        } else {
            End::NodeLimit
        };
        conclude(&self.best, end, &self.stop)
    }

    fn tight(&mut self) -> &'a Program {
        self.tight.get_or_init(|| {
            self.earlier =
                (self.memory).map_or_else(Earlier::default, |memory| memory.recall(self.program));
            let mut tight = self.program.clone();
            tight.rows.extend(switched_rules(self.program));
            tight
        })
    }

    /// With all that tightens it so far.
    fn tightest(&self) -> Program {
        let mut program = self.tight.get().unwrap_or(self.program).clone();
        program.rows.extend(self.binding.iter().cloned());
        program
    }

    fn take_planner(&mut self) -> Planner<'a> {
        let program = self.tight();
        (self.planner.take()).unwrap_or_else(|| Planner::new(program, &self.best))
    }

    fn has_futures(&self) -> bool {
        self.best.model.futures().len() > 1
    }

    fn is_open(&self) -> bool {
        self.takes_steps && !self.best.query.is_first_plan && !self.best.is_good_enough(&self.stop)
    }

    fn has_few_choices(&self) -> bool {
        let packs =
            (self.program.columns.iter()).filter(|column| matches!(column.role, Role::Packs(..)));
        self.program.has_few_switches() && packs.count() < FEW_PACKS
    }

    fn has_time_for_proof(&self) -> bool {
        let for_bound = self.for_relaxation + self.for_cuts + self.for_pegging;
        let has_own_bound = self.cuts.is_some() || !self.for_pegging.is_zero();
        self.best.plan.is_none()
            || !has_own_bound
            || !self.stop.comes_within(for_bound * PROOF_OVER_BOUND)
    }

    fn swap(&mut self) -> Option<Outcome> {
        plan::by_swaps(self.program, &mut self.best);
        None
    }

    fn tree_work(&self) -> usize {
        (WORK_PER_SQUARED_SIZE * self.program.size().pow(2)).clamp(WORK[0], WORK[1])
    }

    fn first_tree(&mut self) -> Option<Outcome> {
        let work = self.tree_work() / if self.takes_steps { WORK_OVER_FIRST } else { 1 };
        let end = tree::search(self.program, work, &mut self.best, &self.stop);
        // A floor on the optimum can leave a sliver that is neither solved nor refuted. It gives way in a second try.
        let may_give_way =
            end == End::DISAGREEMENT && !self.best.query.floors.is_empty() && !self.is_second_try;
        (end == End::Solved || may_give_way).then(|| conclude(&self.best, end, &self.stop))
    }

    fn second_tree(&mut self) -> Option<Outcome> {
        let end = tree::search(
            &self.tightest(),
            self.tree_work(),
            &mut self.best,
            &self.stop,
        );
        (end == End::Solved).then(|| conclude(&self.best, end, &self.stop))
    }

    fn plan_the_least(&mut self) -> Option<Outcome> {
        let mut planner = self.take_planner();
        planner.plan_the_least(&mut self.best, &self.stop);
        self.planner = Some(planner);
        None
    }

    fn prove_apart(&mut self) -> Option<Outcome> {
        let program = self.tight();
        proof::prove_apart(
            program,
            &proof::Blocks::of(program)?,
            &mut self.best,
            &self.stop,
        )
    }

    fn suits_pegging(&self) -> bool {
        let query = self.best.query;
        let is_second_thought = query.breaks_ties || query.max_nodes.is_some();
        self.best.model.period_count() > 1
            && !self.program.is_small()
            && !self.program.has_few_switches()
            && !is_second_thought
    }

    /// Building a program cannot be stopped, and takes less than its linear relaxation has.
    fn has_time_to_build(&self) -> bool {
        !self.stop.is_reached() && !self.stop.comes_within(self.for_relaxation / 4)
    }

    fn wants_pegging(&self) -> bool {
        self.is_open()
            && self.suits_pegging()
            && !self.earlier.has_rounded_in_full
            && self.has_time_to_build()
            && !self.best.is_within(GAP_OF_A_GOOD_START)
    }

    fn peg(&mut self) -> Option<Outcome> {
        let (began, program) = (Instant::now(), self.tight());
        self.pegged = Pegging::relax(program, &mut self.best, &self.stop);
        self.relaxed = self
            .pegged
            .as_ref()
            .map(|pegged| pegged.values(program))
            .or(self.relaxed.take());
        self.for_pegging = began.elapsed();
        None
    }

    fn wants_rounding(&self) -> bool {
        self.pegged.is_some() && self.is_open()
    }

    fn round(&mut self) -> Option<Outcome> {
        let (program, pegged) = (self.tight(), self.pegged.as_mut()?);
        self.starts
            .extend(pegged.round(program, &mut self.best, &self.stop));
        self.earlier.has_rounded_in_full = pegged.has_rounded_in_full;
        None
    }

    /// Where the futures are too many for a proof in the time left, their linear programs would take it all.
    fn leaves_futures_to_pegging(&self) -> bool {
        self.has_futures()
            && self.pegged.as_ref().is_some_and(Pegging::has_plan)
            && self
                .stop
                .comes_within(self.for_pegging * PROOF_OVER_BOUND * 3)
    }

    fn wants_rerounding(&self) -> bool {
        self.is_open() && self.leaves_futures_to_pegging()
    }

    fn round_again(&mut self) -> Option<Outcome> {
        let program = self.tight();
        self.pegged
            .as_mut()?
            .go_on(program, &mut self.best, &self.stop);
        Some(self.unproven())
    }

    fn wants_relaxation(&self) -> bool {
        self.takes_steps
            && (self.pegged.is_none() || self.is_open() && !self.leaves_futures_to_pegging())
    }

    fn relax(&mut self) -> Option<Outcome> {
        let (began, program) = (Instant::now(), self.tight());
        self.bound = Bound::relax(
            program,
            self.earlier.basis.as_ref(),
            &mut self.best,
            &self.stop,
        );
        let relaxation = &mut self.bound.as_mut()?.relaxation;
        self.earlier.basis = Some(relaxation.snapshot());
        self.relaxed
            .get_or_insert_with(|| relaxation.values.clone());
        self.for_relaxation = began.elapsed();
        None
    }

    fn walk(&mut self) -> Option<Outcome> {
        let (program, mut planner, stop) = (self.tight(), self.take_planner(), self.stop);
        let share = if self.suits_pegging() {
            FOR_PLANS_BEFORE_PEGGING
        } else {
            FOR_PLANS
        };
        let pace = stop.after_share(share).or_after(self.for_relaxation, &stop);
        let unfinished = planner.plan_and_reprice(
            &mut self.bound.as_mut()?.relaxation,
            &mut self.best,
            &pace,
            &stop,
        );
        let (system, score) = (self.best.model.system(), &self.best.query.score);
        self.starts
            .extend(unfinished.map(|plan| values_of(system, score, program, &plan)));
        self.planner = Some(planner);
        None
    }

    fn wants_cuts(&self) -> bool {
        self.bound.is_some() && self.is_open() && (self.has_tree || !self.has_few_choices())
    }

    fn cut(&mut self) -> Option<Outcome> {
        let (began, program, mut planner) = (Instant::now(), self.tight(), self.take_planner());
        let (cuts, bound) = (
            Cuts::new(self.best.model.system(), program),
            self.bound.as_mut()?,
        );
        bound.tighten(
            &cuts,
            &self.earlier.cuts,
            self.for_relaxation,
            &mut self.best,
            &self.stop.after_share(FOR_CUTS),
        );
        self.for_cuts = began.elapsed();
        if !bound.cuts.is_empty() {
            self.earlier.cuts.clone_from(&bound.cuts);
            planner.plan_again(&bound.relaxation.values, &mut self.best, &self.stop);
        }
        if self.pegged.is_none() {
            self.relaxed = Some(bound.relaxation.values.clone());
        }
        (self.binding, self.cuts, self.planner) = (bound.cuts.clone(), Some(cuts), Some(planner));
        None
    }

    fn wants_improvement(&self) -> bool {
        // Where no other plan has tied yet, ties are few, and no search by shadow prices would hit on one.
        let has_few_ties = self.best.query.breaks_ties && self.best.plan == self.best.query.start;
        self.relaxed.is_some() && self.is_open() && !has_few_ties && !self.has_few_choices()
    }

    /// Over several periods neighbourhoods gain more in the same time, but not from a poor plan.
    fn dive_shares(&self) -> (u32, f64) {
        DIVES[usize::from(self.best.model.period_count() == 1 || self.best.is_poor())]
    }

    fn wants_dive(&self) -> bool {
        let for_dive =
            (self.for_cuts * self.dive_shares().0).max(self.for_relaxation * DIVE_OVER_RELAXATION);
        let may_gain = self.earlier.visits == 0
            && !self.earlier.has_dived_in_vain
            && !self.pegged.as_ref().is_some_and(Pegging::has_plan)
            && !self.best.is_within(GAP_OF_A_GOOD_START)
            && !self.stop.comes_within(for_dive);
        let is_solved = self.bound.as_ref().is_some_and(|bound| bound.is_solved);
        is_solved
            && self.cuts.is_some()
            && self.wants_improvement()
            && (self.best.plan.is_none() || may_gain)
    }

    fn dive(&mut self) -> Option<Outcome> {
        let (program, due) = (self.tight(), self.stop.after_share(self.dive_shares().1));
        let dived = improve::dive(
            program,
            self.bound.take()?.relaxation,
            self.cuts.as_ref()?,
            &self.best,
            &due,
        );
        self.earlier.has_dived_in_vain |= dived
            .as_ref()
            .is_none_or(|values| program.score(values) <= self.best.score);
        self.starts.extend(dived);
        None
    }

    fn make_moves(&mut self) -> Option<Outcome> {
        let (program, mut planner) = (self.tight(), self.take_planner());
        (self.bound, self.pegged) = (None, None);
        // What a stage of a method leaves of its share goes to the next, but what the last one leaves is lost.
        let (is_last, stop) = (self.best.has_all_time(&self.stop), self.stop);
        let for_proof = (self.for_relaxation + self.for_cuts + self.for_pegging) * PROOF_OVER_BOUND;
        let start = improve::Start {
            relaxed: self.relaxed.take()?,
            switches: std::mem::take(&mut self.starts),
            cuts: self.binding.clone(),
            seed: self.earlier.visits,
        };
        improve::make_moves(program, start, &mut planner, &mut self.best, &stop, || {
            is_last && stop.comes_within(for_proof)
        });
        None
    }

    fn prove(&mut self) -> Option<Outcome> {
        (self.bound, self.pegged) = (None, None);
        Some(proof::prove(
            self.tightest(),
            &mut self.best,
            &self.stop,
            self.is_second_try,
        ))
    }
}
