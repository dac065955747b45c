//! Sends what a walk makes through its alternatives, and counts its lots.

use denovo_model::tolerance::INTEGRALITY;
use denovo_model::{Activity, Decision, Measure};

use super::Walk;
use crate::search::plan::supply::Supply;

impl Walk<'_> {
    /// The most of a route: as it has been cut back, and as the capacities allow too.
    fn room(&self, t: usize, route: &Activity) -> [f64; 2] {
        let sharing = self
            .system
            .sharing(t, route.decision)
            .map(|t| route.decision.at(t));
        let cap = sharing
            .map(|measure| self.caps[measure])
            .fold(f64::INFINITY, f64::min);
        let measure = route.decision.at(t);
        [
            cap,
            cap.min(self.capacities.most(measure, self.amounts[measure])),
        ]
        .map(|most| in_steps(route, most))
    }

    /// Holds the making of a product to what its routes have room for.
    pub(super) fn fit_to_routes(&self, supply: &mut Supply, t: usize, j: usize) {
        let system = self.system;
        let add = |sum: [f64; 2], more: [f64; 2]| [sum[0] + more[0], sum[1] + more[1]];
        let pools = system
            .alternatives(j)
            .map(|ways| ways.iter().map(|way| self.room(t, way)).fold([0.0; 2], add));
        let lots = system.lots(t, j);
        for [cap, room] in
            pools.chain(lots.map(|(lots, size)| self.room(t, lots).map(|count| count * size)))
        {
            supply.most = supply.most.min(cap);
            supply
                .shares
                .extend(room.is_finite().then(|| self.capacities.firm_share(room)));
        }
        supply.lot =
            lots.map(|(lots, size)| (size, self.prices.gain_per_unit(system, t, lots.decision)));
    }

    /// `lead` is the future whose commitments it takes over.
    pub(super) fn route(&mut self, t: usize, j: usize, lead: Option<usize>) {
        let (system, made) = (self.system, self.amounts[Measure::Made(t, j)]);
        if let Some(lead) = lead.filter(|_| system.is_committed(t, Decision::Make(j))) {
            let there = system.timeline().path(lead).start + system.timeline().in_calendar(t);
            for decision in system.routes_of(j).iter().map(|route| route.decision) {
                self.decide(t, decision, self.amounts[decision.at(there)]);
            }
            return;
        }
        if let Some((lots, _)) = system.lots(t, j) {
            self.decide(t, lots.decision, system.fewest_lots(t, j, made));
        }
        for ways in system.alternatives(j) {
            self.split(t, ways, made);
        }
    }

    /// Fills the ways, the best first: as far as the guide does, then as far as there is room, and then beyond that.
    fn split(&mut self, t: usize, ways: &[Activity], made: f64) {
        let gain = |way: &Activity| self.prices.gain_per_unit(self.system, t, way.decision);
        let limits = |way| {
            let [cap, room] = self.room(t, way);
            (
                way,
                [
                    in_steps(way, self.guide[way.decision.at(t)]).min(room),
                    room,
                    cap,
                    f64::INFINITY,
                ],
                0.0,
            )
        };
        let mut shares = Vec::from_iter(ways.iter().map(limits));
        shares.sort_by(|a, b| gain(b.0).total_cmp(&gain(a.0)));
        let mut left = made;
        for round in 0..4 {
            for (_, limits, amount) in &mut shares {
                let more = left.min(limits[round] - *amount).max(0.0);
                (*amount, left) = (*amount + more, left - more);
            }
        }
        for (way, _, amount) in shares {
            self.decide(t, way.decision, amount);
        }
    }
}

fn in_steps(route: &Activity, amount: f64) -> f64 {
    if route.is_whole {
        (amount + INTEGRALITY).floor()
    } else {
        amount
    }
}
