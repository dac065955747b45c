//! Makes the relaxation's switches whole.

use std::collections::{HashMap, HashSet};

use denovo_model::Measure;
use denovo_model::tolerance::ROW_ERROR;

use super::layout::Layout;
use super::solver::{Solver, State};
use crate::program::{Coefficients, Role, Row, RowName};
use crate::settings::Stop;

/// A switch or a count this near to a whole number is taken for it.
const NEARLY: f64 = 0.02;

/// The steps of a round, over the square root of all steps.
const ROUND: f64 = 0.75;
/// The share of the rounds that squeeze, and their first and last force as a share of what passes through a lot.
const SQUEEZES: f64 = 0.62;
const FIRST_FORCE: f64 = 0.02;
const LAST_FORCE: f64 = 0.2;
/// A switch above this is pushed on. A seed moves it within a range that is so wide.
const MIDDLE: f64 = 0.45;
const NOISE: f64 = 0.4;
/// This share of the items is pushed towards the lots of a known plan, so that the others can improve on it.
const KEPT: f64 = 0.7;
/// A dive fixes all switches above the first at once. The fullest lot of an item goes on if it is above the second.
const SURE: f64 = 0.6;
const LIKELY: f64 = 0.3;

/// A set-up, or a tier of an order.
struct Lot {
    switch: usize,
    quantities: Vec<usize>,
    /// Its item in its future. The lots of one stand in for each other.
    family: usize,
    /// The switches that cannot be on with it, as the other tiers of its order. And its supplier's switch.
    rivals: Vec<usize>,
    supplier: Option<usize>,
}

/// What sets one rounding apart from another.
#[derive(Clone, Copy)]
pub(super) struct Lean<'a> {
    /// With 0 there is no noise.
    pub(super) seed: u64,
    /// The values of the best plan so far.
    pub(super) known: Option<&'a [f64]>,
}

pub(super) struct Rounding {
    lots: Vec<Lot>,
    families: usize,
}

impl Rounding {
    pub(super) fn new(layout: &Layout, system: &denovo_model::System) -> Self {
        let (mut lots, mut places) = (Vec::<Lot>::new(), HashMap::new());
        let (columns, items) = (&layout.program.columns, system.item_count());
        for (quantity, switch) in layout
            .switches
            .iter()
            .enumerate()
            .filter(|(quantity, _)| columns[*quantity].role != Role::Factor)
        {
            let Some(switch) = *switch else { continue };
            let Some(measure) = columns[quantity].role.measure() else {
                continue;
            };
            let (t, item) = match measure {
                Measure::Ordered(t, source) => (t, system.store_of(source)),
                other => (other.parts().1, other.parts().2),
            };
            let place = *places.entry(switch).or_insert(lots.len());
            if place == lots.len() {
                let is_shared = system.is_shared(measure);
                let future = if is_shared {
                    system.timeline().paths().len()
                } else {
                    system.timeline().future_of(t)
                };
                lots.push(Lot {
                    switch,
                    quantities: Vec::new(),
                    family: future * items + item,
                    rivals: Vec::new(),
                    supplier: None,
                });
            }
            lots[place].quantities.push(quantity);
        }
        let is_of_switches = |row: &&Row| row.terms.iter().all(|term| columns[term.0].is_switch());
        for row in layout.program.rows.iter().filter(is_of_switches) {
            let (ons, offs): (Coefficients, Coefficients) =
                row.terms.iter().partition(|term| term.1 > 0.0);
            let room = row.bound
                - offs
                    .iter()
                    .map(|&(at, c)| c * columns[at].high)
                    .sum::<f64>();
            for (own, &place) in ons.iter().filter_map(|on| Some((on, places.get(&on.0)?))) {
                let clashing = ons
                    .iter()
                    .filter(|other| other.0 != own.0 && own.1 + other.1 > room + ROW_ERROR);
                lots[place].rivals.extend(clashing.map(|other| other.0));
                if matches!(row.name, RowName::OneTier(..)) {
                    lots[place].supplier = offs.first().map(|term| term.0);
                }
            }
        }
        Self {
            lots,
            families: (system.timeline().paths().len() + 1) * items,
        }
    }

    /// Leaves every switch fixed, in about so many steps.
    pub(super) fn run(
        &self,
        solver: &mut Solver,
        steps: usize,
        lean: Lean,
        stop: &Stop,
    ) -> Option<()> {
        let each = ((steps as f64).sqrt() * ROUND) as usize + 1;
        let rounds = (steps / each).max(6);
        let squeezes = (rounds as f64 * SQUEEZES) as usize;
        self.squeeze(solver, squeezes, each, lean, stop)?;
        self.dive(solver, rounds - squeezes, each, stop)?;
        solver.run(2 * each, stop)
    }

    /// By lot: what passes through it, in units of the score.
    fn flows(&self, solver: &Solver) -> Vec<f64> {
        let (totals, worths) = (
            solver.state.totals(solver.layout),
            &solver.layout.scales.worths,
        );
        let flow = |lot: &Lot| {
            lot.quantities
                .iter()
                .map(|&quantity| totals[quantity] * worths[quantity])
                .sum()
        };
        self.lots.iter().map(flow).collect()
    }

    /// Pushes each switch towards the end that it is nearer to, ever harder. Nothing is fixed, so all can still adapt.
    fn squeeze(
        &self,
        solver: &mut Solver,
        rounds: usize,
        steps: usize,
        Lean { seed, known }: Lean,
        stop: &Stop,
    ) -> Option<()> {
        let layout = solver.layout;
        // By family: the flow through all of its lots, and how many they come to.
        let mut sums = vec![(0.0, 0.3); self.families];
        for (lot, flow) in self.lots.iter().zip(self.flows(solver)) {
            let sum = &mut sums[lot.family];
            *sum = (sum.0 + flow, sum.1 + solver.state.point.amounts[lot.switch]);
        }
        let mut random = fastrand::Rng::with_seed(seed);
        let is_kept = Vec::from_iter((0..self.families).map(|_| random.f64() < KEPT));

        let middles = Vec::from_iter(self.lots.iter().map(|lot| match known {
            Some(known) if is_kept[lot.family] => MIDDLE + 1.0 - 2.0 * known[lot.switch],
            _ if seed > 0 => MIDDLE + NOISE * (random.f64() - 0.5),
            _ => MIDDLE,
        }));
        let (first, last) = (FIRST_FORCE, LAST_FORCE);
        for round in 0..rounds {
            let force = first * (last / first).powf(round as f64 / (rounds - 1).max(1) as f64);
            for (lot, middle) in self.lots.iter().zip(&middles) {
                let (flow, count) = sums[lot.family];
                let size = (flow + layout.gains[lot.switch].abs()) / count;
                let lean = solver.state.point.amounts[lot.switch] - middle;
                solver.gains[lot.switch] = layout.gains[lot.switch] + 2.0 * force * size * lean;
            }
            solver.run(steps, stop)?;
        }
        solver.gains.clone_from(&layout.gains);
        Some(())
    }

    fn open(lot: &Lot, state: &mut State) {
        lot.rivals
            .iter()
            .for_each(|&rival| state.ranges[rival] = (0.0, 0.0));
        for switch in lot.supplier.into_iter().chain([lot.switch]) {
            state.ranges[switch] = (1.0, 1.0);
        }
    }

    /// Fixes the switches that are on, and then in each round the fullest open lot of each item.
    fn dive(&self, solver: &mut Solver, rounds: usize, steps: usize, stop: &Stop) -> Option<()> {
        for round in 0..=rounds {
            let (flows, state) = (self.flows(solver), &mut solver.state);
            let is_free =
                |lot: &Lot, state: &State| state.ranges[lot.switch].0 < state.ranges[lot.switch].1;
            let on = |lot: &Lot, state: &State| state.point.amounts[lot.switch];
            let mut open = Vec::from_iter(self.lots.iter().zip(flows).filter(|(lot, flow)| {
                is_free(lot, state) && on(lot, state) > NEARLY && *flow > 0.0
            }));
            let is_done =
                round == rounds || open.iter().all(|(lot, _)| on(lot, state) > 1.0 - NEARLY);
            open.sort_by(|one, other| {
                (other.1 * on(other.0, state)).total_cmp(&(one.1 * on(one.0, state)))
            });
            let mut decided = HashSet::new();
            for (lot, _) in open {
                let on = on(lot, state);
                let is_sure =
                    on > if round == 0 { SURE } else { 1.0 - NEARLY } || is_done && on > 0.1;
                if !is_free(lot, state) || !(is_sure || round > 0 && decided.insert(lot.family)) {
                    continue;
                } else if is_sure || on >= LIKELY {
                    Self::open(lot, state);
                } else {
                    state.ranges[lot.switch] = (0.0, 0.0);
                }
            }
            if is_done {
                break;
            }
            solver.run(steps, stop)?;
        }
        let state = &mut solver.state;
        for (at, column) in solver
            .layout
            .program
            .columns
            .iter()
            .enumerate()
            .filter(|(_, column)| column.is_switch())
        {
            let (low, _) = state.ranges[at];
            // One tier of such an order must be chosen, even if nothing is ordered.
            let is_idle_choice = matches!(column.role, Role::Choose(at, true) if at.tier == 0)
                && state.ranges[at].1 > 0.0;
            state.ranges[at] = if is_idle_choice {
                (1.0, 1.0)
            } else {
                (low, low)
            };
        }
        Some(())
    }
}
