//! Has HiGHS close the gap, and repairs a disagreement between it and the model.
//!
//! HiGHS takes 0.999999 for 1, so a switch can dodge an order cost or reach a discount it has not earned. When the
//! model prices a plan worse than HiGHS claimed, the query is split on the column at fault and each part solved
//! again. The parts cover every plan, so the best of them is still proven.

use denovo_model::tolerance::{DUST, HARMLESS_SLIP};

use super::unbounded::{Growth, examine};
use crate::highs::{Attempt, Claim, End};
use crate::program::{Link, Program};
use crate::search::best::Best;
use crate::settings::Stop;

/// A disagreement that outlasts this many runs of HiGHS is a failure.
const MAX_RUNS: usize = 2_000;

/// Told the score of HiGHS's best plan and its bound, as they move.
type Report<'a> = &'a dyn Fn(f64, f64);

pub(super) struct Prover<'a> {
    pub(super) program: &'a Program,
    pub(super) stop: &'a Stop<'a>,
    /// HiGHS, or in tests a script.
    pub(super) run: &'a dyn Fn(&Attempt, Report) -> Claim,
}

#[derive(Debug, PartialEq)]
pub(super) enum ProofEnd {
    Ended(End),
    /// The model has confirmed that plans get better without end, for this reason.
    Growing(String),
}

/// What is to become of one part of the query.
enum Step {
    /// No plan in it has a score above this.
    Close(f64),
    Split(Vec<Attempt>),
    GiveUp(ProofEnd),
}

impl Prover<'_> {
    /// Improves the plan and the bound of `best` until they meet, or something stops it.
    pub(super) fn complete(&self, whole: Attempt, best: &mut Best) -> ProofEnd {
        // Each part waits with the bound of the run that it was split from.
        let mut parts = vec![(whole, best.bound)];
        let (mut closed, mut finding) = (f64::NEG_INFINITY, ProofEnd::Ended(End::Solved));
        let mut runs = 0;
        while let Some((attempt, inherited)) = parts.pop() {
            if !best.falls_short(inherited) || self.stop.is_within_gap(best.score, inherited) {
                closed = closed.max(inherited);
                continue;
            }
            let claim = self.ask(&attempt, best, runs == 0);
            let bound = claim.bound.min(inherited);
            runs += 1;
            match self.judge(attempt, claim, best) {
                Step::Close(bound) => closed = closed.max(bound.min(inherited)),
                Step::Split(split) if runs < MAX_RUNS && !split.is_empty() => {
                    closed = closed.max(bound.min(best.score));
                    parts.extend(split.into_iter().map(|part| (part, bound)));
                }
                step => {
                    closed = parts
                        .drain(..)
                        .fold(closed.max(bound), |closed, (_, waiting)| {
                            closed.max(waiting)
                        });
                    finding = if let Step::GiveUp(finding) = step {
                        finding
                    } else {
                        ProofEnd::Ended(End::DISAGREEMENT)
                    };
                }
            }
        }
        best.bound = closed;
        finding
    }

    fn ask(&self, attempt: &Attempt, best: &mut Best, is_whole_query: bool) -> Claim {
        let report = |score: f64, bound: f64| {
            // A part's bound says nothing of the other parts.
            best.report(score, if is_whole_query { bound } else { f64::INFINITY });
        };
        let claim = (self.run)(attempt, &report);
        if let Some(values) = &claim.values {
            best.consider_branched(self.program, attempt, values);
        }
        claim
    }

    fn judge(&self, attempt: Attempt, claim: Claim, best: &mut Best) -> Step {
        match (claim.end, claim.values) {
            // HiGHS takes a range below its tolerance for a single value, and can then miss every plan.
            (End::Infeasible, _) if !attempt.is_strict => Step::Split(vec![strict(&attempt)]),
            (End::Infeasible, _) => Step::Close(f64::NEG_INFINITY),
            (End::Unbounded, _) => match examine(self.program, &attempt, best, self.stop) {
                Growth::Confirmed(reason) => Step::GiveUp(ProofEnd::Growing(reason)),
                Growth::Through(link) => Step::Split(off_or_on(&attempt, link)),
                Growth::Unconfirmed(End::Infeasible) => Step::Close(f64::NEG_INFINITY),
                Growth::Unconfirmed(end) => Step::GiveUp(ProofEnd::Ended(end)),
            },
            (End::Solved, _) if !best.falls_short(claim.score) => {
                Step::Close(if self.stop.has_gap() {
                    claim.bound
                } else {
                    claim.score
                })
            }
            (End::Solved, _) if self.stop.is_within_gap(best.score, claim.bound) => {
                Step::Close(claim.bound)
            }
            (End::Solved, Some(values)) => Step::Split(self.split(&attempt, &values)),
            // HiGHS can beat a start by exactly its tolerance, and then reject its own plan.
            (End::Failed(_), _) if attempt.start.is_some() => {
                Step::Split(vec![part(&attempt, &[])])
            }
            (End::Solved, None) => Step::GiveUp(ProofEnd::Ended(End::DISAGREEMENT)),
            (end, _) => Step::GiveUp(ProofEnd::Ended(end)),
        }
    }

    /// Parts that together hold every plan of `attempt`, but not the faulty solution. Empty if nothing is left to try.
    fn split(&self, attempt: &Attempt, values: &[f64]) -> Vec<Attempt> {
        let leaks = |link: &&Link| values[link.switch] < 0.5 && values[link.quantity] > DUST;
        let by_size = |a: &&Link, b: &&Link| values[a.quantity].total_cmp(&values[b.quantity]);
        let is_undecided = |link: &&Link| attempt.columns[link.quantity].high > 0.0;
        if let Some(&link) = self
            .program
            .open_links()
            .filter(leaks)
            .filter(is_undecided)
            .max_by(by_size)
        {
            off_or_on(attempt, link)
        } else if let Some(column) = self.worst_slip(attempt, values) {
            let near = values[column].round();
            let ranges = [
                (f64::NEG_INFINITY, near - 1.0),
                (near + 1.0, f64::INFINITY),
                (near, near),
            ];
            ranges
                .iter()
                .map(|&(low, high)| part(attempt, &[(column, low, high)]))
                .collect()
        } else if attempt.is_strict {
            Vec::new()
        } else {
            vec![strict(attempt)]
        }
    }

    /// The whole column whose distance from a whole number moves some row the most.
    fn worst_slip(&self, attempt: &Attempt, values: &[f64]) -> Option<usize> {
        let mut leverage = vec![0.0; values.len()];
        for &(column, c) in self.program.rows.iter().flat_map(|row| &row.terms) {
            leverage[column] = c.abs().max(leverage[column]);
        }
        let free = attempt
            .columns
            .iter()
            .enumerate()
            .filter(|(_, column)| column.is_integer && column.low < column.high);
        let slips = free.map(|(j, _)| {
            (
                j,
                (values[j] - values[j].round()).abs()
                    * if leverage[j] > 0.0 { leverage[j] } else { 1.0 },
            )
        });
        slips
            .filter(|&(_, slip)| slip > HARMLESS_SLIP)
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(column, _)| column)
    }
}

fn part(attempt: &Attempt, bounds: &[(usize, f64, f64)]) -> Attempt {
    let mut part = Attempt {
        start: None,
        ..attempt.clone()
    };
    bounds
        .iter()
        .for_each(|&(column, low, high)| part.columns[column].restrict(low, high));
    part
}

fn strict(attempt: &Attempt) -> Attempt {
    Attempt {
        is_strict: true,
        ..part(attempt, &[])
    }
}

fn off_or_on(attempt: &Attempt, link: Link) -> Vec<Attempt> {
    let off = [(link.switch, 0.0, 0.0), (link.quantity, 0.0, 0.0)];
    vec![
        part(attempt, &off),
        part(attempt, &[(link.switch, 1.0, 1.0)]),
    ]
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use denovo_model::{Model, Status};

    use super::*;
    use crate::formulation::{Audience, formulate};
    use crate::search::verdict::conclude;
    use crate::{Outcome, Query, Settings};

    /// Ten chairs earn 50, less 10 for wood and 15 for the order. The columns are chairs, wood and its switch.
    const CHAIRS: &str = r#"{
        "products": [{"id": "chair", "price": 5, "max": 10, "recipe": {"wood": 1}}],
        "materials": [{"id": "wood", "price": 1, "order_cost": 15}]
    }"#;

    fn claim(end: End, values: [f64; 3], bound: f64) -> Claim {
        let score = 5.0 * values[0] - values[1] - 15.0 * values[2];
        Claim {
            values: Some(values.to_vec()),
            score,
            bound,
            ..Claim::nothing(end)
        }
    }

    /// The outcome when HiGHS answers as scripted, and the range of the switch in each run.
    fn scripted(gap: f64, script: Vec<Claim>) -> (Outcome, Vec<(f64, f64)>) {
        let model = Model::new(serde_json::from_str(CHAIRS).unwrap()).unwrap();
        let query = Query::new(model.objectives()[0].gain.clone(), None);
        let settings = Settings {
            gap,
            ..Settings::default()
        };
        let (program, stop) = (
            formulate(model.system(), &query, Audience::Solver),
            Stop::new(&settings, &query),
        );
        let (script, asked) = (RefCell::new(script.into_iter()), RefCell::new(Vec::new()));
        let run = |attempt: &Attempt, _: Report| {
            let switch = attempt.columns[2];
            if switch.low > switch.high {
                return Claim::nothing(End::Infeasible);
            }
            asked.borrow_mut().push((switch.low, switch.high));
            script.borrow_mut().next().expect("the script has ended")
        };
        let mut best = Best::new(&model, &query, &settings);
        let proof = Prover {
            program: &program,
            stop: &stop,
            run: &run,
        };
        let ProofEnd::Ended(end) = proof.complete(Attempt::of(&program), &mut best) else {
            panic!("it is bounded")
        };
        (conclude(&best, end, &stop), asked.into_inner())
    }

    #[test]
    fn a_claim_that_the_model_confirms_is_optimal() {
        let (outcome, asked) = scripted(0.0, vec![claim(End::Solved, [10.0, 10.0, 1.0], 25.0)]);
        assert_eq!(
            (outcome.status, outcome.bound, asked.len()),
            (Status::Optimal, Some(25.0), 1)
        );
    }

    #[test]
    fn a_dodged_order_cost_is_split_on_its_switch() {
        let dodged = claim(End::Solved, [10.0, 10.0, 1e-7], 40.0);
        let (off, on) = (
            claim(End::Solved, [0.0; 3], 0.0),
            claim(End::Solved, [10.0, 10.0, 1.0], 25.0),
        );
        let (outcome, asked) = scripted(0.0, vec![dodged, off, on]);
        assert_eq!(asked, [(0.0, 1.0), (0.0, 0.0), (1.0, 1.0)]);
        assert_eq!(
            (outcome.status, outcome.plan.unwrap().values[0]),
            (Status::Optimal, 25.0)
        );
    }

    #[test]
    fn a_disagreement_that_cannot_be_repaired_is_never_optimal() {
        let (outcome, _) = scripted(0.0, vec![claim(End::Solved, [10.0, 10.0, 0.0], 40.0); 2]);
        assert_eq!((outcome.status, outcome.gap), (Status::Feasible, Some(0.6)));
        assert!(outcome.reason.unwrap().contains("priced again"));
    }

    #[test]
    fn the_reason_names_what_stopped_the_search() {
        let reason = |gap, end| {
            scripted(gap, vec![claim(end, [9.0, 9.0, 1.0], 25.0)])
                .0
                .reason
                .unwrap()
        };
        assert!(reason(0.01, End::Stopped).contains("time limit"));
        assert!(reason(0.5, End::Solved).contains("allowed gap"));
        assert!(reason(0.5, End::Stopped).contains("allowed gap"));
    }

    #[test]
    fn no_plan_is_believed_only_at_the_strict_tolerance_too() {
        let none = || Claim::nothing(End::Infeasible);
        let (outcome, _) = scripted(
            0.0,
            vec![none(), claim(End::Solved, [10.0, 10.0, 1.0], 25.0)],
        );
        assert_eq!(outcome.status, Status::Optimal);
        assert_eq!(
            scripted(0.0, vec![none(), none()]).0.status,
            Status::Infeasible
        );
    }

    #[test]
    fn a_false_claim_of_no_bound_is_not_passed_on() {
        let (outcome, _) = scripted(0.0, vec![Claim::nothing(End::Unbounded)]);
        assert!(!matches!(
            outcome.status,
            Status::Unbounded | Status::Optimal | Status::Infeasible
        ));
    }
}
