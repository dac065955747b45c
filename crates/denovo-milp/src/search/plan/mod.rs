//! A plan from a solved relaxation.
//!
//! The relaxation pays only part of what lots cost. So each item is charged what its lots really did cost, each
//! limit is moved by what the plan took beyond the relaxation, and it is solved again.

mod capacities;
mod equipment;
mod guide;
mod lots;
mod supply;
mod swaps;
mod walk;

use std::sync::Arc;

use denovo_model::{Decision, Kind, Measure, Plan, System};

use super::best::Best;
use crate::formulation::ByMeasure;
use crate::highs::{End, Relaxation};
use crate::program::{Added, Program, Role, RowName};
use crate::settings::Stop;
use capacities::Capacities;
use guide::{Coupling, Prices, amounts_of, couplings};
pub(super) use swaps::{by_swaps, suits_swaps};
use walk::Walk;

const MOST_ROUNDS: usize = 30;
/// Rounds in a row that may give no better plan.
const MOST_STALLS: usize = 4;
/// How often a plan that is over the budget is scaled down.
const TRIMS: usize = 3;

pub(super) struct Planner<'a> {
    system: &'a System,
    program: &'a Program,
    couplings: Vec<Coupling>,
    capacities: Capacities,
    /// By item: what a unit of its supply costs beyond what the relaxation pays.
    surcharges: Vec<f64>,
    /// Those of the first relaxation.
    prices: Option<Prices>,
}

impl<'a> Planner<'a> {
    pub(super) fn new<'b: 'a>(program: &'a Program, best: &Best<'b>) -> Self {
        let system = best.model.system();
        let couplings = couplings(system, best.query, program);
        // No price can stand for a limit that leaves no room at all.
        let without_room = couplings
            .iter()
            .filter(|coupling| !coupling.is_capacity)
            .filter_map(|coupling| {
                let least = coupling
                    .load
                    .terms
                    .iter()
                    .map(|term| term.1.abs())
                    .reduce(f64::min)?;
                let room = coupling.most? - system.lowest(&coupling.load, None);
                (room < least).then(|| coupling.load.plus(-coupling.most.unwrap_or(0.0)))
            });
        Self {
            system,
            program,
            capacities: Capacities::new(system, without_room),
            couplings,
            prices: None,
            surcharges: vec![0.0; system.stores().len()],
        }
    }

    /// Starts from a solved relaxation, and leaves it so. No round begins after `pace`.
    pub(super) fn plan_and_reprice(
        &mut self,
        relaxation: &mut Relaxation,
        best: &mut Best,
        pace: &Stop,
        stop: &Stop,
    ) -> Option<Arc<Plan>> {
        let (solved, mut stalls, mut last) = (relaxation.snapshot(), 0, None);
        for round in 0..MOST_ROUNDS {
            let guide = amounts_of(self.system, self.program, &relaxation.values);
            let prices = Prices::new(
                self.system,
                best.query,
                self.program,
                &self.couplings,
                (&guide, &relaxation.duals()),
            );
            let before = best.score;
            let Some(plan) = self.offer_walk(&guide, &prices, best, stop) else {
                break;
            };
            stalls = if best.score - before > 0.01 * (best.bound - best.score) {
                0
            } else {
                stalls + 1
            };
            last = Some(Arc::clone(&plan));
            let is_enough = best.query.is_first_plan && best.score > before;
            if stalls == MOST_STALLS || is_enough || pace.is_reached() || best.is_good_enough(stop)
            {
                break;
            }
            self.charge_for_lots(&guide, &prices, &plan, if round == 0 { 1.0 } else { 0.5 });
            self.prices.get_or_insert(prices);
            relaxation.set_gains(&self.gains());
            for coupling in &self.couplings {
                let (row, load) = (&self.program.rows[coupling.row], coupling.load.at(&plan));
                let excess = coupling.most.map_or(0.0, |most| (load - most).max(0.0));
                let is_tail = row.name == RowName::Added(Added::Tail);
                if !row.is_equality && !is_tail && (!coupling.is_capacity || excess > 0.0) {
                    let beyond = load - guide.sum(&coupling.load) + 0.2 * excess;
                    relaxation.set_row_bound(coupling.row, row.bound - coupling.scale * beyond);
                }
            }
            let end = relaxation.solve_by(pace.deadline);
            if end != End::Solved {
                break;
            }
        }
        relaxation.set_gains(&self.program.objective);
        for coupling in self
            .couplings
            .iter()
            .filter(|coupling| !self.program.rows[coupling.row].is_equality)
        {
            relaxation.set_row_bound(coupling.row, self.program.rows[coupling.row].bound);
        }
        relaxation.go_back_to(solved);
        last.filter(|_| best.plan.is_none())
    }

    /// Making no more than must be made is often a plan, so that few searches end with none.
    pub(super) fn plan_the_least(&mut self, best: &mut Best, stop: &Stop) {
        if best.plan.is_none() {
            let mut nothing = ByMeasure::new(self.system, 0.0);
            equipment::keep_as_it_is(self.system, &mut nothing);
            let duals = vec![0.0; self.program.rows.len()];
            let prices = Prices::new(
                self.system,
                &crate::Query::default(),
                self.program,
                &[],
                (&nothing, &duals),
            );
            if let Some(plan) = Walk::new(
                self.system,
                (&nothing, &vec![1.0; self.system.timeline().paths().len()]),
                &prices,
                &mut self.capacities,
            )
            .plan(stop)
            {
                best.offer(Arc::new(plan), 1.0);
            }
        }
    }

    /// From the values of a tighter relaxation, whose own prices lie partly in its cuts.
    pub(super) fn plan_again(&mut self, values: &[f64], best: &mut Best, stop: &Stop) {
        if let Some(mut prices) = self.prices.take() {
            let guide = amounts_of(self.system, self.program, values);
            for are_settled in [false, true] {
                prices.are_settled = are_settled;
                self.offer_walk(&guide, &prices, best, stop);
            }
        }
    }

    /// From a relaxation whose switches are set. It keeps to the periods in which that makes each product.
    pub(super) fn round(&mut self, values: &[f64], duals: &[f64], best: &mut Best, stop: &Stop) {
        let guide = amounts_of(self.system, self.program, values);
        let mut prices = Prices::new(
            self.system,
            best.query,
            self.program,
            &self.couplings,
            (&guide, duals),
        );
        prices.are_settled = true;
        self.offer_walk(&guide, &prices, best, stop);
    }

    /// Returns the plan for all of the guide's sales, valid or not.
    fn offer_walk(
        &mut self,
        guide: &ByMeasure<f64>,
        prices: &Prices,
        best: &mut Best,
        stop: &Stop,
    ) -> Option<Arc<Plan>> {
        let (mut shares, mut first) = (vec![1.0; self.system.timeline().paths().len()], None);
        for trim in 0..=TRIMS {
            let plan = Arc::new(
                Walk::new(self.system, (guide, &shares), prices, &mut self.capacities)
                    .plan(stop)?,
            );
            first.get_or_insert_with(|| Arc::clone(&plan));
            best.offer(Arc::clone(&plan), 1.0);
            best.report(f64::NEG_INFINITY, f64::INFINITY);
            let over = |coupling: &Coupling| {
                Some(coupling.most.filter(|&most| most >= 0.0)? / coupling.load.at(&plan))
                    .filter(|fits| (0.0..1.0 - 1e-9).contains(fits))
            };
            let mut fits = vec![1.0; shares.len()];
            for running in self
                .couplings
                .iter()
                .filter(|coupling| !coupling.is_capacity)
            {
                if let Some(fit) = over(running) {
                    let futures = running
                        .future(self.system)
                        .map_or(0..shares.len(), |one| one..one + 1);
                    fits[futures]
                        .iter_mut()
                        .for_each(|least| *least = fit.min(*least));
                }
            }
            if fits.iter().all(|&fit| fit == 1.0) || best.query.score.at(&plan) <= best.score {
                break;
            }
            for (share, fit) in shares.iter_mut().zip(fits).filter(|&(_, fit)| fit < 1.0) {
                *share *=
                    (1.0 - (1.0 - fit) * (1.2 + trim as f64) - 0.0005 * f64::from(1 << (2 * trim)))
                        .max(0.0);
            }
        }
        first
    }

    /// Moves each surcharge this share of the way to what `plan` lost on its item against the guide.
    fn charge_for_lots(&mut self, guide: &ByMeasure<f64>, prices: &Prices, plan: &Plan, step: f64) {
        let system = self.system;
        let mut losses = vec![(0.0, 0.0); system.item_count()];
        for t in system.periods() {
            let less = |measure: Measure| guide[measure] - measure.at(plan);
            let lost = |measure: Measure| prices.gains[measure] * less(measure);
            for activity in system
                .trade()
                .iter()
                .chain(system.activities_of_kind(Kind::Route))
            {
                let (measure, (loss, supplied)) =
                    (activity.decision.at(t), &mut losses[activity.store]);
                *loss += lost(measure)
                    + match activity.decision {
                        Decision::Make(j) => lost(Measure::AnyMade(t, j)),
                        Decision::Order(source) => lost(Measure::Cost(t, source)),
                        _ => 0.0,
                    };
                *supplied += guide[measure] * f64::from(activity.decision.kind().adds());
                for flow in activity.side_flows() {
                    let due = system.timeline().later(t, flow.lag);
                    let worth = due.and_then(|due| {
                        Some((
                            prices.worth[due][flow.store],
                            system.timeline().term(flow, due)?,
                        ))
                    });
                    let lost =
                        worth.map_or(0.0, |(worth, (cause, amount))| worth * amount * less(cause));
                    losses[activity.store].0 += lost;
                    losses[flow.store].0 -= lost;
                }
            }
            for item in (0..losses.len()).filter(|&item| system.is_stored(item)) {
                losses[item].0 += lost(Measure::Stock(t, item));
            }
        }
        for (surcharge, (loss, supplied)) in self.surcharges.iter_mut().zip(losses) {
            if supplied > denovo_model::tolerance::ROW_ERROR {
                *surcharge += step * ((loss / supplied).max(0.0) - *surcharge);
            }
        }
    }

    /// The program's objective less the surcharges.
    fn gains(&self) -> Vec<(usize, f64)> {
        let mut gains = self.program.objective.clone();
        for (position, column) in self.program.columns.iter().enumerate() {
            let item = match column.role {
                Role::Measure(Measure::Made(_, j)) => j,
                Role::Buy(at) | Role::Stretch(at) => self.system.store_of(at.source),
                _ => continue,
            };
            // A surcharge is for a unit in one future.
            let futures = if column.role.is_shared(self.system) {
                self.system.timeline().paths().len()
            } else {
                1
            };
            gains.push((
                position,
                -self.surcharges[item]
                    * futures as f64
                    * column.unit
                    * self.program.objective_scale,
            ));
        }
        gains
    }
}
