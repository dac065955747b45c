//! What the steps of a search hand to each other.

use std::cell::OnceCell;
use std::time::Duration;

use super::best::Best;
use super::bound::Bound;
use super::memory::{Earlier, Memory};
use super::pegged::{Hedging, Pegging};
use super::plan::{self, Planner};
use super::tree;
use super::verdict::conclude;
use crate::Outcome;
use crate::formulation::{Cuts, switched_rules};
use crate::highs::End;
use crate::program::{Program, Row};
use crate::settings::Stop;

/// With fewer whole columns than this, a tree search needs no plan of ours to start from.
const FEW_WHOLE_COLUMNS: usize = 40;

/// What the steps for a bound have taken.
#[derive(Default)]
pub(super) struct Times {
    pub(super) relaxation: Duration,
    pub(super) cuts: Duration,
    pub(super) pegging: Duration,
}

pub(super) struct Search<'a> {
    pub(super) program: &'a Program,
    /// The same with the rows that its rules give, once a step has asked for that.
    tight: &'a OnceCell<Program>,
    pub(super) best: Best<'a>,
    pub(super) stop: Stop<'a>,
    /// Without a time limit there is none, since no answer may then depend on which searches came before.
    pub(super) memory: Option<&'a Memory>,
    pub(super) earlier: Earlier,
    pub(super) is_second_try: bool,
    pub(super) has_tree: bool,
    /// Whether it looks for a plan and a bound before the proof.
    pub(super) takes_steps: bool,
    pub(super) planner: Option<Planner<'a>>,
    pub(super) bound: Option<Bound>,
    pub(super) pegging: Option<Pegging<'a>>,
    pub(super) hedging: Option<Hedging<'a>>,
    /// The pegged relaxation has lowered the bound.
    pub(super) has_pegged_bound: bool,
    pub(super) cuts: Option<Cuts>,
    /// The cuts that bind.
    pub(super) binding: Vec<Row>,
    /// The values that gave the bound, and others whose switches are worth a try.
    pub(super) relaxed: Option<Vec<f64>>,
    pub(super) starts: Vec<Vec<f64>>,
    pub(super) times: Times,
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
            pegging: None,
            hedging: None,
            has_pegged_bound: false,
            cuts: None,
            binding: Vec::new(),
            relaxed: None,
            starts: Vec::new(),
            times: Times::default(),
        }
    }

    /// The best score and the bound.
    pub(super) fn standing(&self) -> [f64; 2] {
        [self.best.score, self.best.bound]
    }

    /// After the deadline a step would only overrun it while it loads its program. The proof may still find a first plan.
    pub(super) fn is_over(&self) -> bool {
        self.best.plan.is_some() && self.stop.is_reached()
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

    pub(super) fn tight(&mut self) -> &'a Program {
        self.tight.get_or_init(|| {
            self.earlier =
                (self.memory).map_or_else(Earlier::default, |memory| memory.recall(self.program));
            let mut tight = self.program.clone();
            tight.rows.extend(switched_rules(self.program));
            tight
        })
    }

    /// With all that tightens it so far.
    pub(super) fn tightest(&self) -> Program {
        let mut program = self.tight.get().unwrap_or(self.program).clone();
        program.rows.extend(self.binding.iter().cloned());
        program
    }

    pub(super) fn take_planner(&mut self) -> Planner<'a> {
        let program = self.tight();
        (self.planner.take()).unwrap_or_else(|| Planner::new(program, &self.best))
    }

    /// Frees the memory of the relaxations.
    pub(super) fn drop_relaxations(&mut self) {
        (self.bound, self.pegging, self.hedging) = (None, None, None);
    }
}
