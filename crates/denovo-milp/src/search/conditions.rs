//! When each step of a search is worth taking.

use std::time::Duration;

use denovo_model::tolerance::GAP_OF_A_GOOD_START;

use super::plan;
use super::state::Search;
use crate::program::Role;

/// With few switches, and fewer orders in packs than this, no improvement pays, and HiGHS is quicker by itself
/// than with our cuts.
const FEW_PACKS: usize = 500;
/// A dive gives nothing before its end. It begins only if this multiple of the time for the cuts is left, and is given
/// up after this share of that: usually, and where it is favoured.
const DIVES: [(u32, f64); 2] = [(15, 0.3), (2, 0.75)];
/// It also needs this multiple of the time for the relaxation.
const DIVE_OVER_RELAXATION: u32 = 12;
/// Up to this size of a program, moves gain more in a second than roundings do, from a plan within this gap.
const QUICK_MOVES: usize = 10_000;
const GAP_FOR_MOVES: f64 = 0.08;
/// HiGHS may take this many times as long as our bound before it has one of its own.
const PROOF_OVER_BOUND: u32 = 10;

impl Search<'_> {
    pub(super) fn has_futures(&self) -> bool {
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

    /// Building a program cannot be stopped, and takes less than its linear relaxation has.
    fn has_time_to_build(&self) -> bool {
        !self.stop.is_reached() && !self.stop.comes_within(self.times.relaxation / 4)
    }

    pub(super) fn time_for_proof(&self) -> Duration {
        (self.times.relaxation + self.times.cuts + self.times.pegging) * PROOF_OVER_BOUND
    }

    pub(super) fn wants_swaps(&self) -> bool {
        plan::suits_swaps(self.program)
    }

    pub(super) fn wants_blocks(&self) -> bool {
        self.is_open() && !self.program.is_small() && self.has_time_to_build()
    }

    pub(super) fn wants_pegging(&self) -> bool {
        let query = self.best.query;
        let is_second_thought = query.breaks_ties || query.max_nodes.is_some();
        self.is_open()
            && self.best.model.period_count() > 1
            && !self.program.is_small()
            && !self.program.has_few_switches()
            && !is_second_thought
            && self.has_time_to_build()
            && !self.best.is_within(GAP_OF_A_GOOD_START)
    }

    pub(super) fn wants_hedging(&self) -> bool {
        self.has_futures() && self.wants_pegging()
    }

    /// With futures it is slow, and hedging has done without it.
    pub(super) fn wants_relaxation(&self) -> bool {
        self.takes_steps && self.hedging.is_none()
    }

    pub(super) fn wants_rounding(&self) -> bool {
        let is_worth_it = self.program.size() > QUICK_MOVES || !self.best.is_within(GAP_FOR_MOVES);
        self.pegging.is_some() && self.has_pegged_bound && self.is_open() && is_worth_it
    }

    pub(super) fn wants_rerounding(&self) -> bool {
        let has_rounded =
            self.hedging.is_some() || self.wants_rounding() && self.program.size() > QUICK_MOVES;
        has_rounded && self.is_open() && self.stop.deadline.is_some()
    }

    /// They add little to a pegged bound, but they help the proof.
    pub(super) fn wants_cuts(&self) -> bool {
        (self.bound.is_some() || self.hedging.is_some())
            && self.is_open()
            && (self.has_tree || !self.has_few_choices())
            && !(self.has_pegged_bound && self.stop.comes_within(self.time_for_proof()))
    }

    pub(super) fn wants_moves(&self) -> bool {
        // Where no other plan has tied yet, ties are few, and no search by shadow prices would hit on one.
        let has_few_ties = self.best.query.breaks_ties && self.best.plan == self.best.query.start;
        self.relaxed.is_some() && self.is_open() && !has_few_ties && !self.has_few_choices()
    }

    /// Over several periods neighbourhoods gain more in the same time, but not from a poor plan.
    pub(super) fn dive_shares(&self) -> (u32, f64) {
        DIVES[usize::from(self.best.model.period_count() == 1 || self.best.is_poor())]
    }

    pub(super) fn wants_dive(&self) -> bool {
        let for_dive = (self.times.cuts * self.dive_shares().0)
            .max(self.times.relaxation * DIVE_OVER_RELAXATION);
        let may_gain = self.earlier.visits == 0
            && !self.earlier.has_dived_in_vain
            && (!self.has_pegged_bound || self.best.is_poor())
            && !self.best.is_within(GAP_OF_A_GOOD_START)
            && !self.stop.comes_within(for_dive);
        let is_solved = self.bound.as_ref().is_some_and(|bound| bound.is_solved);
        is_solved
            && self.cuts.is_some()
            && self.wants_moves()
            && (self.best.plan.is_none() || may_gain)
    }

    pub(super) fn wants_proof(&self) -> bool {
        let has_own_bound = self.cuts.is_some() || self.has_pegged_bound;
        let is_too_late = self.best.plan.is_some()
            && has_own_bound
            && self.stop.comes_within(self.time_for_proof());
        !self.best.query.is_first_plan && !is_too_late
    }
}
