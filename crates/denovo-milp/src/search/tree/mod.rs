//! Our own branch and bound, for small programs. HiGHS solves its relaxations, and is not believed: a part of the
//! program is closed only on a [`Certificate`].
//!
//! It takes the most promising open node, and plunges from there. It has no cuts, and leaves what needs them to the
//! rest of the search.

mod certificate;
mod lookahead;
mod node;
mod range;
mod ranges;
mod split;

use std::collections::BinaryHeap;

use denovo_model::tolerance::DUST;

use super::best::Best;
use crate::highs::{End, SmallLp};
use crate::program::{Program, Row};
use crate::settings::Stop;
use crate::twins::Twins;
use certificate::Certificate;
use node::Node;
use range::Range;

/// Under a time limit, the search hands over after this share of the time left.
const SHARE_OF_TIME: f64 = 0.3;
/// A plan is poor if it falls short of the relaxation by this many times the size of the terms of its score.
const FAR_BELOW: f64 = 100.0;

struct Tree<'a, 'b> {
    /// With its twins merged.
    program: &'a Program,
    twins: Twins<'a>,
    best: &'a mut Best<'b>,
    stop: Stop<'a>,
    relaxation: SmallLp,
    certificate: Certificate<'a>,
    /// The positions of the whole columns.
    whole: Vec<usize>,
    /// Of every column, in the node at hand.
    ranges: Vec<Range>,
    open: BinaryHeap<Node>,
    /// The highest bound of the parts that are searched no further.
    closed: f64,
    nodes: u32,
    work: usize,
}

/// What the solve of a node has come to.
enum Visit {
    Closed,
    /// With the part to go on with. Any other is among the open nodes.
    Split(Node),
    /// The solver's answer neither closes the node nor shows how to split it. The node has this bound.
    Unclear(f64),
}

/// Whether the program is small, and has a row for each of its links.
pub(super) fn suits(program: &Program) -> bool {
    program.is_small() && program.open_links().next().is_none()
}

/// Improves the plan and the checked bound of `best`. It ends `Solved` once the two are close enough, and with a
/// disagreement if only unclear nodes are left. See [`Tree::solve`] for the unit of `most_work`.
pub(super) fn search(program: &Program, most_work: usize, best: &mut Best, stop: &Stop) -> End {
    let twins = Twins::of(&program.columns, program);
    let program = &Program {
        columns: twins.merged(),
        ..program.clone()
    };
    let mut ranges = ranges::stated(program);
    if ranges.iter().any(|range| range.is_empty()) {
        best.take_checked_bound(f64::NEG_INFINITY);
        return End::Solved;
    }
    let Some(relaxation) = SmallLp::new(program) else {
        return End::NodeLimit;
    };
    ranges::close_ends(&mut ranges, program);
    let is_whole = |&column: &usize| program.columns[column].is_integer;
    let mut tree = Tree {
        program,
        twins,
        best,
        stop: stop.after_share(SHARE_OF_TIME),
        relaxation,
        certificate: Certificate::new(program),
        whole: (0..ranges.len()).filter(is_whole).collect(),
        ranges,
        open: BinaryHeap::new(),
        closed: f64::NEG_INFINITY,
        nodes: 0,
        work: 0,
    };
    tree.leave_out_poor_plans();
    tree.run(most_work);
    let bound = (tree.open.iter()).fold(tree.closed, |most, node| node.bound.max(most));
    tree.best.take_checked_bound(bound);
    match (tree.best.is_settled(stop), tree.open.is_empty()) {
        (true, _) => End::Solved,
        (false, true) => End::DISAGREEMENT,
        (false, false) => End::NodeLimit,
    }
}

impl Tree<'_, '_> {
    fn run(&mut self, most_work: usize) {
        let mut next = Some(self.node(f64::INFINITY, 0.0));
        while let Some(node) = next.take().or_else(|| self.open.pop()) {
            let is_spent = self.work > most_work || Some(self.nodes) == self.best.query.max_nodes;
            if self.close(node.bound) {
                continue;
            } else if is_spent || self.stop.is_reached() {
                return self.open.push(node);
            }
            self.nodes += 1;
            let mut visit = self.visit(&node, SmallLp::solve);
            if matches!(visit, Visit::Unclear(_)) {
                visit = self.visit(&node, SmallLp::solve_with_care);
            }
            match visit {
                Visit::Closed => {}
                Visit::Split(part) => next = Some(part),
                Visit::Unclear(bound) => self.leave(bound),
            }
        }
    }

    /// Where the rows leave a column without an end, the score may give it one. Plans far below the relaxation's
    /// score are left as one part, and the others cannot go far.
    fn leave_out_poor_plans(&mut self) {
        let program = self.program;
        if self.ranges.iter().all(|range| range.is_finite()) {
            return;
        }
        let mut good = program.clone();
        if !program.objective.is_empty() && self.solve(SmallLp::solve) == End::Solved {
            let values = &self.relaxation.values;
            let sizes = (program.objective.iter())
                .map(|&(column, c)| c.abs() * (1.0 + values[column].abs()));
            let least =
                program.score(values) - FAR_BELOW * sizes.sum::<f64>() / program.objective_scale;
            good.rows.push(Row::scoring_at_least(program, least));
            self.leave(least);
        }
        ranges::close_ends(&mut self.ranges, &good);
        ranges::close_ends_together(&mut self.ranges, good);
    }

    /// Work is counted so that it follows the time: a solve costs as much as six steps, and a step grows with the size.
    fn solve(&mut self, how: fn(&mut SmallLp) -> End) -> End {
        let end = how(&mut self.relaxation);
        self.work += (6 + self.relaxation.steps()) * (100 + self.program.size());
        end
    }

    /// The node at hand, which is expected to lose this much of its bound.
    fn node(&self, bound: f64, loss: f64) -> Node {
        Node {
            ranges: self
                .whole
                .iter()
                .map(|&column| self.ranges[column])
                .collect(),
            bound,
            estimate: bound - loss,
        }
    }

    fn enter(&mut self, node: &Node) {
        let ranges = self.whole.iter().copied().zip(&node.ranges);
        ranges
            .clone()
            .for_each(|(column, &range)| self.ranges[column] = range);
        (self.relaxation)
            .set_bounds(ranges.map(|(column, range)| (column, (range.low, range.high))));
    }

    fn visit(&mut self, node: &Node, solve: fn(&mut SmallLp) -> End) -> Visit {
        self.enter(node);
        match self.solve(solve) {
            End::Solved => {}
            End::Infeasible
                if self
                    .certificate
                    .refutes(&self.relaxation.ray(), &self.ranges) =>
            {
                return Visit::Closed;
            }
            _ => return Visit::Unclear(node.bound),
        }
        let certified = self.certificate.bound(&self.relaxation.duals, &self.ranges);
        let bound = certified.min(node.bound);
        for &column in &self.whole {
            let (value, range) = (&mut self.relaxation.values[column], self.ranges[column]);
            *value = value.clamp(range.low, range.high);
        }
        if self.close(bound) {
            return Visit::Closed;
        }
        let mut fractions = self.fractions(DUST);
        if fractions.is_empty() {
            let values = self.twins.spread(self.relaxation.values.clone());
            self.best.consider(self.program, &values);
            if !self.best.falls_short(bound) || bound <= self.cutoff() {
                self.leave(bound);
                return Visit::Closed;
            }
            // The model prices the plan lower, so a switch may have leaked.
            fractions = self.fractions(0.0);
        }
        match fractions.is_empty() || certified.is_infinite() {
            true => Visit::Unclear(bound),
            false => self.split(&fractions, certified, bound),
        }
    }

    /// A part with this bound is not worth searching.
    fn cutoff(&self) -> f64 {
        let best = &self.best;
        // Rounding must not take a closed part out of the gap again.
        let allowance = 0.999 * self.stop.allowance(best.score);
        match best.plan {
            Some(_) => best.score + best.least_gain().max(allowance),
            None => f64::NEG_INFINITY,
        }
    }

    /// Closes a part with this bound, if that is low enough.
    fn close(&mut self, bound: f64) -> bool {
        let is_closed = bound <= self.cutoff();
        if is_closed {
            self.leave(bound);
        }
        is_closed
    }

    /// Notes that a part with this bound is searched no further.
    fn leave(&mut self, bound: f64) {
        let holds_no_better = bound <= self.best.score + self.best.least_gain();
        self.closed = (self.closed).max(if holds_no_better {
            bound.min(self.best.score)
        } else {
            bound
        });
    }
}
