//! A solver for one scenario that answers from the journal where it can, and writes there what it finds.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use denovo_criteria::Study;
use denovo_milp::{Deadline, Drafts, Outcome, Query, Solve};
use denovo_model::{Model, Plan, Status};
use sha2::{Digest, Sha256};

use crate::findings::{Findings, ProvenBound};
use crate::journal::{FORMAT, Finding, Journal, JournalEntry, Note, StoredPlan};

pub(crate) struct Recorded<'a> {
    journal: &'a Journal,
    solver: &'a dyn Solve,
    pub(crate) scenario: &'a str,
    pub(crate) model: &'a Model,
    scales: &'a [f64],
    findings: Mutex<Findings>,
    drafts: Arc<Drafts>,
}

impl<'a> Recorded<'a> {
    /// Starts with the findings of earlier runs, unless neither they nor this one have a time limit. Such a run asks
    /// the same questions again, and so ends just as an unbroken one would.
    pub(crate) fn new(
        journal: &'a Journal,
        solver: &'a dyn Solve,
        scenario: &'a str,
        model: &'a Model,
    ) -> Self {
        let (mut findings, is_timed) = (Findings::default(), solver.deadline().is_some());
        let counts = |note: &&Note| note.scenario == scenario && (note.is_timed || is_timed);
        for note in journal.notes.iter().filter(counts) {
            findings.has_unchecked |= !note.is_checked;
            match &note.finding {
                Finding::Plan {
                    plan,
                    budget,
                    is_nondominated,
                } => {
                    if let Some(plan) = plan.restore(model).filter(|plan| model.allows(plan, None))
                    {
                        findings.add_plan(&plan, is_nondominated.then_some(*budget));
                    }
                }
                Finding::Bound(bound) if bound.fits(model.objectives().len()) => {
                    findings.bounds.push(bound.clone())
                }
                Finding::Bound(_) => {}
            }
        }
        Self {
            journal,
            solver,
            scenario,
            model,
            scales: &[],
            findings: Mutex::new(findings),
            drafts: Arc::new(Drafts::of(model.system())),
        }
    }

    pub(crate) fn study(&self) -> Study<'_> {
        Study::new(self.model, self).with_scales(self.scales)
    }

    /// The same, for a sweep whose scales are the same in every cell.
    pub(crate) fn with_scales(self, scales: &'a [f64]) -> Self {
        Self { scales, ..self }
    }

    /// The lock must not be held over work on other threads, or over a solve.
    pub(crate) fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds a plan that was found at `budget` to the findings and to the journal. Returns its position.
    pub(crate) fn keep_plan(
        &self,
        plan: &Arc<Plan>,
        budget: Option<f64>,
        is_nondominated: bool,
    ) -> usize {
        let mut findings = self.findings();
        let count = findings.plans.len();
        let id = findings.add_plan(plan, is_nondominated.then_some(budget));
        drop(findings);
        if id == count || is_nondominated {
            self.note(Finding::Plan {
                plan: StoredPlan::of(self.model, plan),
                budget,
                is_nondominated,
            });
        }
        id
    }

    /// Adds a bound to the findings and to the journal.
    pub(crate) fn keep_bound(&self, bound: ProvenBound) {
        self.note(Finding::Bound(bound.clone()));
        self.findings().bounds.push(bound);
    }

    /// Whether no earlier run has left any answers.
    pub(crate) fn is_fresh(&self) -> bool {
        self.journal.entries.is_empty()
    }

    /// Why the run was stopped, given that it was.
    pub(crate) fn why_stopped(&self) -> &'static str {
        let is_late = self.deadline().has_passed();
        if self.solver.is_stopped() && !is_late {
            "interrupted"
        } else {
            "the time limit was reached"
        }
    }

    fn note(&self, finding: Finding) {
        let (scenario, is_timed) = (self.scenario.into(), self.deadline().is_some());
        let is_checked = !self.findings().has_unchecked;
        self.journal.write(&Note {
            scenario,
            is_timed,
            finding,
            is_checked,
        });
    }

    /// A finished answer does not depend on a deadline, so the key leaves that out.
    fn key(&self, query: &Query, format: u32) -> u128 {
        let mut bare = query.clone();
        (bare.deadline, bare.gap, bare.absolute_gap) = (None, None, 0.0);
        let gaps = query
            .gap
            .into_iter()
            .chain(Some(query.absolute_gap).filter(|&gap| gap > 0.0));
        let mut hash = Sha256::new_with_prefix(Sha256::digest(self.scenario));
        // The query's own numbers hold only the quantities of its start.
        let start = query
            .start
            .iter()
            .filter(|_| !self.model.is_plain())
            .map(|plan| &plan.decisions);
        let decisions = start
            .flat_map(|plan| [&plan.made, &plan.sold, &plan.ordered])
            .flatten()
            .flatten();
        for number in bare
            .numbers()
            .into_iter()
            .chain(decisions.copied())
            .chain(gaps.filter(|_| format > 0))
        {
            hash.update(number.to_le_bytes());
        }
        (hash.finalize().iter().take(16)).fold(0, |key, &byte| key << 8 | u128::from(byte))
    }

    fn replay(&self, key: u128, query: &Query) -> Option<Outcome> {
        let entries = &self.journal.entries;
        let of_format_0 = || {
            let may_differ = query.absolute_gap > 0.0 && !entries.is_empty();
            entries.get(&may_differ.then(|| self.key(query, 0))?)
        };
        let entry = entries
            .get(&key)
            .or_else(|| of_format_0().filter(|entry| entry.format == 0))?;
        let mut outcome = Outcome::without_plan(entry.status, "");
        if let Some(plan) = &entry.plan {
            outcome.plan = Some(plan.restore(self.model)?);
        }
        let from_gap = || {
            let score = query
                .score
                .at(outcome.plan.as_ref().filter(|_| entry.format == 0)?);
            Some(score + entry.gap? * score.abs())
        };
        outcome.bound = entry.bound.or_else(from_gap);
        (outcome.gap, outcome.reason, outcome.is_cut_short) =
            (entry.gap, entry.reason.clone(), false);
        outcome.is_checked = entry.is_checked;
        self.journal.replayed.fetch_add(1, Relaxed);
        Some(outcome)
    }

    fn record(&self, query: u128, outcome: &Outcome) {
        self.journal.write(&JournalEntry {
            query,
            format: FORMAT,
            status: outcome.status,
            plan: outcome
                .plan
                .as_ref()
                .map(|plan| StoredPlan::of(self.model, plan)),
            gap: outcome.gap,
            bound: outcome.bound,
            reason: outcome.reason.clone(),
            is_checked: outcome.is_checked,
        });
    }

    /// `query` with a better start from the findings, if they have one.
    fn with_better_start(&self, query: &Query) -> Option<Query> {
        let of_start = query
            .start
            .as_ref()
            .map_or(f64::NEG_INFINITY, |plan| query.score.at(plan));
        let meets = |plan: &&Arc<Plan>| {
            self.model.affords(plan, query.budget)
                && (query.floors.iter()).all(|(linear, least)| linear.at(plan) >= *least)
        };
        let findings = self.findings();
        let scored = findings
            .latest_plans()
            .filter(meets)
            .map(|plan| (query.score.at(plan), plan));
        let (_, best) = scored
            .filter(|&(score, _)| score > of_start)
            .max_by(|a, b| a.0.total_cmp(&b.0))?;
        let mut query = query.clone();
        query.start = Some(Arc::clone(best));
        Some(query)
    }
}

impl Solve for Recorded<'_> {
    fn solve(&self, model: &Model, query: &Query) -> Outcome {
        let journal = self.journal;
        if query.is_first_plan {
            return self.solver.solve(model, query);
        }
        // The search for a conflict asks about loosened models, which a key would not tell apart.
        let key = std::ptr::eq(model, self.model).then(|| self.key(query, FORMAT));
        if let Some(outcome) = key.and_then(|key| self.replay(key, query)) {
            return outcome;
        }
        let is_timed = key.is_some() && self.deadline().is_some();
        let is_late = query.deadline.has_passed();
        let outcome = if self.is_stopped() || is_late {
            Outcome::without_plan(Status::Limit, self.why_stopped())
        } else {
            journal.solved.fetch_add(1, Relaxed);
            let better = is_timed.then(|| self.with_better_start(query)).flatten();
            let mut query = better.unwrap_or_else(|| query.clone());
            query.drafts = Some(Arc::clone(&self.drafts));
            self.solver.solve(model, &query)
        };
        if outcome.is_cut_short {
            // A search that was kept short only marks a plot. Its failure must not leave a run unfinished for good.
            let counts = query.max_nodes.is_none() || self.is_stopped();
            (journal.was_cut_short)
                .fetch_or(counts && !journal.only_replays.load(Relaxed), Relaxed);
            if let Some(plan) = outcome.plan.as_ref().filter(|_| is_timed) {
                self.keep_plan(plan, query.budget, false);
            }
        } else if let Some(key) = key {
            self.record(key, &outcome);
        }
        outcome
    }

    fn is_stopped(&self) -> bool {
        self.journal.write_error.get().is_some()
            || self.journal.only_replays.load(Relaxed)
            || self.solver.is_stopped()
    }

    fn deadline(&self) -> Option<Instant> {
        self.solver.deadline()
    }

    fn interrupt(&self) -> Option<&Arc<AtomicBool>> {
        self.solver.interrupt()
    }

    fn gap(&self) -> f64 {
        self.solver.gap()
    }
}
