//! The open rows of one cell, each between the best plan known and the lowest bound known.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use denovo_criteria::Timed;
use denovo_criteria::{Compromise, Shape, Start, Study};
use denovo_milp::Outcome;
use denovo_model::tolerance::MEETS_BOUND;
use denovo_model::{Plan, Status};
use denovo_run::{Proof, Row};

use super::cell_bounds::{CellBounds, RowBound};
use crate::context::Stages;
use crate::findings::{Bounded, Findings, ProvenBound};
use crate::recorded::Recorded;
use crate::rows::{CellRows, solved_row};

/// A row's turn doubles each time that it runs out, but no more often than this.
const MOST_DOUBLINGS: u8 = 16;

/// The gap that a row's solve aims at: this share of its present one, between the two that follow.
const AIM: f64 = 0.5;
const FIRST_AIM: f64 = 0.04;
const LEAST_AIM: f64 = 1e-3;
/// A cell with more rows has many that share a plan.
const FEW_ROWS: usize = 30;
/// A solve that leaves more than this share of a row's gap has failed.
const PROGRESS: f64 = 0.95;

struct OpenRow {
    /// Its position in the cell.
    index: usize,
    /// A position in the findings, and its score here.
    best: Option<(usize, f64)>,
    bound: RowBound,
    /// How often its solve ran out of time.
    timeouts: u8,
    /// How often its solve has hardly narrowed its gap.
    failures: u8,
    /// Its own latest solve.
    answer: Option<Box<Outcome>>,
    is_settled: bool,
}

pub(super) struct BoundedCell<'a> {
    stages: &'a Stages<'a>,
    solver: &'a Recorded<'a>,
    compromise: Compromise<'a>,
    rows: Vec<OpenRow>,
    bounds: CellBounds,
    /// How many plans and bounds of the findings the rows have seen.
    seen: (usize, usize),
    pub(super) unsettled: usize,
}

impl<'a> BoundedCell<'a> {
    pub(super) fn new(
        stages: &'a Stages,
        solver: &'a Recorded,
        compromise: Compromise<'a>,
        rows: &CellRows,
    ) -> Self {
        let open = |index| OpenRow {
            index,
            best: None,
            bound: RowBound::default(),
            timeouts: 0,
            failures: 0,
            answer: None,
            is_settled: false,
        };
        let rows: Vec<_> = (0..rows.rows.len())
            .filter(|&index| rows.rows[index].is_none())
            .map(open)
            .collect();
        let bounds = CellBounds::new(&compromise);
        Self {
            stages,
            solver,
            compromise,
            unsettled: rows.len(),
            rows,
            bounds,
            seen: (0, 0),
        }
    }

    /// Offers each row the plans and bounds found since the last time: at most the `latest` of each, and the plans
    /// of this cell's payoff table.
    pub(super) fn catch_up(&mut self, latest: usize, of_table: &[usize]) {
        let (study, findings) = (self.compromise.study(), self.solver.findings());
        let new = |seen: usize, all: usize| seen.max(all.saturating_sub(latest))..all;
        let plans: Vec<_> = (of_table
            .iter()
            .copied()
            .chain(new(self.seen.0, findings.plans.len())))
        .filter(|&id| study.model().affords(&findings.plans[id], study.budget()))
        .map(|id| (id, self.compromise.achievements(&findings.plans[id])))
        .collect();
        let recent = new(self.seen.1, findings.bounds.len());
        for (index, bound) in findings.bounds.iter().enumerate().skip(self.seen.1) {
            let counts = recent.contains(&index) || matches!(bound.claim, Bounded::Gain { .. });
            if counts && bound.holds_at(study.budget()) {
                self.bounds.add(&self.compromise, bound);
            }
        }
        self.seen = (findings.plans.len(), findings.bounds.len());
        drop(findings);

        for row in &mut self.rows {
            let weights = &self.stages.vectors.all[row.index];
            for (id, achievements) in &plans {
                let score = self.compromise.score(achievements, weights);
                row.offer(*id, score, (self.solver, study));
            }
            self.bounds
                .apply(self.compromise.shape(), weights, &mut row.bound);
        }
        self.bounds.mark_applied();
        let findings = self.solver.findings();
        for place in 0..self.rows.len() {
            if !self.rows[place].is_settled && self.is_close_enough(&self.rows[place], &findings) {
                self.mark_settled(place);
            }
        }
    }

    /// Rows worth solving side by side, each with its urgency: the loosest of those that share a plan and a bound.
    pub(super) fn loosest(&self) -> Vec<(f64, usize)> {
        let mut regions: BTreeMap<_, (f64, usize)> = BTreeMap::new();
        for (place, row) in self
            .rows
            .iter()
            .enumerate()
            .filter(|(_, row)| !row.is_settled)
        {
            // A row that resists must not take all the time from the others.
            let urgency = self.gap(row).unwrap_or(f64::MAX) / f64::from(1_u32 << row.failures);
            // Each row has a turn before any has a second, so that the plans spread over the front.
            let is_new =
                row.answer.is_none() && row.failures == 0 && self.stages.time_left().is_some();
            let urgency = urgency + f64::from(is_new && self.rows.len() <= FEW_ROWS);
            let is_alone = !self.stages.sweep.reuse || row.bound.most.is_infinite();
            let region = (
                row.best.map(|(id, _)| id),
                &row.bound.parts,
                is_alone.then_some(place),
            );
            let loosest = regions.entry(region).or_insert((urgency, place));
            if urgency > loosest.0 {
                *loosest = (urgency, place);
            }
        }
        regions.into_values().collect()
    }

    /// Solves a row from its best plan, for `turn` or longer if it ran out before, and for at most `left`.
    pub(super) fn solve(
        &self,
        place: usize,
        turn: Option<Duration>,
        left: Option<Duration>,
    ) -> Outcome {
        let (row, study) = (&self.rows[place], self.compromise.study());
        let best = row
            .best
            .filter(|_| self.compromise.shape() != Shape::Stages)
            .map(|(id, _)| {
                let findings = self.solver.findings();
                (
                    Arc::clone(&findings.plans[id]),
                    findings.is_nondominated(id, study.budget()),
                )
            });
        let start = match &best {
            Some((plan, true)) => Start::Nondominated(plan),
            Some((plan, false)) => Start::Unproven(plan),
            None => Start::Nothing,
        };
        let time = turn
            .map(|turn| turn.saturating_mul(1 << row.timeouts))
            .min(left);
        let study = self.aim(row).map_or(study, |gap| study.with_gap(gap));
        let compromise = self.compromise.within(study.for_at_most(time));
        compromise.search(self.weights(row), start)
    }

    /// Under a time limit, a row is solved only until it is no longer among the loosest, if that is sooner.
    fn aim(&self, row: &OpenRow) -> Option<f64> {
        let gap = self
            .gap(row)
            .map_or(FIRST_AIM, |gap| (AIM * gap).min(FIRST_AIM));
        let is_shared =
            self.stages.time_left().is_some() && self.compromise.shape() != Shape::Stages;
        Some(gap).filter(|&gap| is_shared && gap > self.stages.job.gap.max(LEAST_AIM))
    }

    /// Stores what [`BoundedCell::solve`] gave. Returns whether it was of any use.
    pub(super) fn take(&mut self, place: usize, outcome: Outcome) -> bool {
        let study = self.compromise.study();
        let (aim, before) = (self.aim(&self.rows[place]), self.gap(&self.rows[place]));
        let row = &mut self.rows[place];
        let weights = &self.stages.vectors.all[row.index];
        let mut has_helped = false;
        self.solver.findings().rest_on(&outcome);
        if let Some(plan) = &outcome.plan {
            let id = self
                .solver
                .keep_plan(plan, study.budget(), outcome.is_optimal());
            let achievements = self.compromise.achievements(plan);
            let score = self.compromise.score(&achievements, weights);
            has_helped = row.offer(id, score, (self.solver, study));
        }
        if let Some(most) = outcome.bound.filter(|&most| most < row.bound.most) {
            ProvenBound::on_score(&self.compromise, weights, most)
                .into_iter()
                .for_each(|bound| self.solver.keep_bound(bound));
            (row.bound.most, row.bound.proof, has_helped) = (most, Proof::Solved, true);
        }
        // Without a time limit, a solve that is cut short while the run goes on has failed, and would fail again.
        let may_go_on = study.time_left().is_some()
            && outcome.status != Status::Failed
            && row.timeouts < MOST_DOUBLINGS;
        let is_done =
            !outcome.is_cut_short && (aim.is_none() || outcome.status != Status::Feasible);
        let is_final = is_done || !(may_go_on || study.is_stopped());
        row.timeouts +=
            u8::from(!is_final && outcome.is_cut_short && row.timeouts < MOST_DOUBLINGS);
        if is_final || outcome.plan.is_some() {
            row.answer = Some(Box::new(outcome));
        }
        let after = self.gap(&self.rows[place]).unwrap_or(f64::INFINITY);
        let has_failed = after >= PROGRESS * before.unwrap_or(f64::INFINITY);
        let failures = &mut self.rows[place].failures;
        *failures = (*failures + u8::from(has_failed)).min(MOST_DOUBLINGS);
        if is_final {
            self.mark_settled(place);
        }
        has_helped || is_final
    }

    /// Writes its rows into `cell`. Returns whether running again would add nothing.
    pub(super) fn finish(self, cell: &mut CellRows) -> bool {
        let findings = self.solver.findings();
        let (mut ids, mut reasons) = (HashMap::new(), HashSet::<Arc<str>>::new());
        for row in &self.rows {
            let (mut outcome, proof) = self.outcome(row, &findings);
            let gap = outcome.gap;
            outcome.is_checked &= !findings.has_unchecked;
            let mut outcome = self.compromise.mark(outcome);
            // With all weight on one objective, no ideal or scale could change which plans are best.
            if self
                .weights(row)
                .iter()
                .filter(|&&weight| weight > 0.0)
                .count()
                == 1
            {
                outcome.gap = gap;
            }
            let mut place = |plan: &Arc<Plan>| {
                *ids.entry(Arc::as_ptr(plan)).or_insert_with(|| {
                    cell.plans.push(Arc::clone(plan));
                    cell.plans.len() - 1
                })
            };
            let mut stored: Row = solved_row(&outcome, outcome.plan.as_ref().map(&mut place));
            stored.proof = stored.plan.map(|_| proof);
            if let Some(reason) = &mut stored.reason {
                reasons.insert(Arc::clone(reason));
                *reason = reasons.get(reason).map_or_else(Arc::default, Arc::clone);
            }
            cell.rows[row.index] = Some(stored);
        }
        self.unsettled == 0
    }

    fn outcome(&self, row: &OpenRow, findings: &Findings) -> (Outcome, Proof) {
        let answer = row.answer.as_deref();
        let stands = |answer: &&Outcome| match answer.status {
            Status::Feasible => self.compromise.shape() == Shape::Stages,
            Status::Limit | Status::Failed => row.best.is_none(),
            _ => true,
        };
        if let Some(answer) = answer.filter(stands) {
            return (answer.clone(), Proof::Solved);
        }
        let Some((id, _)) = row.best else {
            return (
                Outcome::without_plan(Status::Limit, self.solver.why_stopped()),
                Proof::Solved,
            );
        };
        let mut outcome = Outcome::optimal(Arc::clone(&findings.plans[id]));
        outcome.is_checked = row.bound.most.is_finite();
        if !self.is_proven(row, findings) {
            let reason = match answer.and_then(|answer| answer.reason.clone()) {
                _ if self.is_close_enough(row, findings) => {
                    "the search stopped within the allowed gap".into()
                }
                Some(reason) if row.is_settled => reason,
                _ => self.solver.why_stopped().into(),
            };
            (outcome.status, outcome.gap, outcome.reason) =
                (Status::Feasible, self.gap(row), Some(reason));
        }
        (outcome, row.bound.proof)
    }

    fn weights(&self, row: &OpenRow) -> &'a [f64] {
        &self.stages.vectors.all[row.index]
    }

    fn gap(&self, row: &OpenRow) -> Option<f64> {
        match self.compromise.shape() {
            Shape::Stages => row.answer.as_ref()?.gap,
            _ => self
                .compromise
                .gap(row.best?.1, row.bound.most, self.weights(row)),
        }
    }

    fn is_within(&self, row: &OpenRow, allowed: f64) -> bool {
        self.compromise.shape() != Shape::Stages && self.gap(row).is_some_and(|gap| gap <= allowed)
    }

    fn is_proven(&self, row: &OpenRow, findings: &Findings) -> bool {
        let is_nondominated =
            |(id, _)| findings.is_nondominated(id, self.compromise.study().budget());
        row.best.is_some_and(is_nondominated) && self.is_within(row, MEETS_BOUND)
    }

    fn is_close_enough(&self, row: &OpenRow, findings: &Findings) -> bool {
        let allowed = self.stages.job.gap;
        (self.stages.sweep.reuse || row.bound.proof == Proof::Solved)
            && ((allowed > 0.0 && self.is_within(row, allowed)) || self.is_proven(row, findings))
    }

    fn mark_settled(&mut self, place: usize) {
        self.rows[place].is_settled = true;
        self.unsettled -= 1;
        (self.stages.progress)(1);
    }
}

impl OpenRow {
    /// Returns whether the plan is the best so far. A score ignores some objectives, so dominance breaks its ties.
    fn offer(&mut self, plan: usize, score: f64, (solver, study): (&Recorded, Study)) -> bool {
        let is_better = self.best.is_none_or(|(known, best)| {
            score > best || (score == best && solver.findings().dominates(study, plan, known))
        });
        if is_better {
            self.best = Some((plan, score));
        }
        is_better
    }
}
