//! The range of each price within which the plan stands.

use denovo_milp::Sensitivity;
use denovo_model::{Limit, Price, Status};

use super::price_search::{PriceSearch, Room};
use super::{Baseline, LimitWorth, Rivals, rounded};
use crate::time::Timed;

const DIRECTIONS: [f64; 2] = [-1.0, 1.0];
/// The first rival is only a head start, and is not worth a long search.
const NODES_FOR_A_HEAD_START: u32 = 200;
/// About how many solves the two ends of a price take.
const USUAL_SOLVES: u32 = 6;

/// The values of one price between which the plan stays affordable and optimal.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PriceRange {
    /// Which price.
    pub price: Price,
    /// What the plan sells or orders at it.
    pub quantity: f64,
    /// The lowest and the highest. `None` where no price ends the range.
    pub range: [Option<f64>; 2],
    /// `Optimal` if it is exact, and `Feasible` if it holds only to within the gap. Otherwise it is the part that was
    /// looked at.
    pub status: Status,
}

/// How far a price is known to have room, down and up.
pub(super) type Rooms = [Room; 2];

pub(super) fn is_open(rooms: &Rooms) -> bool {
    rooms.iter().any(|room| room.status == Status::Limit)
}

impl Baseline<'_> {
    /// Works on every end that time has left open so far.
    pub(super) fn settle_prices(
        &self,
        prices: &[Price],
        rooms: &mut [Rooms],
        limits: &[LimitWorth],
        mut linear: Option<&mut Sensitivity>,
        rivals: &Rivals,
    ) {
        let is_scarce =
            |row: &&LimitWorth| row.step.is_none() && row.worth.is_some_and(|worth| worth != 0.0);
        let scarce: Vec<Limit> = limits
            .iter()
            .filter(is_scarce)
            .map(|row| row.limit.limit)
            .collect();
        let mut open: Vec<usize> = (0..prices.len())
            .filter(|&index| is_open(&rooms[index]))
            .collect();
        open.retain(|&index| {
            let sides = rooms[index].iter_mut().zip(DIRECTIONS);
            for (room, direction) in sides.filter(|(room, _)| room.status == Status::Limit) {
                let search = PriceSearch::new(*self, &prices[index], direction, rivals);
                let found = search.without_solving().or_else(|| {
                    let linear = linear.as_deref_mut().filter(|_| !self.study.is_stopped())?;
                    let room = match search.frees_only(&scarce) {
                        true => 0.0,
                        false => linear.price_room(prices, index, direction, search.quantity())?,
                    };
                    Some(Room {
                        distance: room.min(search.allowed_distance()),
                        status: Status::Optimal,
                    })
                });
                *room = found.unwrap_or(*room);
            }
            self.count_unless(is_open(&rooms[index]));
            is_open(&rooms[index])
        });

        // A price counts for as much as is paid at it.
        let turnover = |&index: &usize| prices[index].value * prices[index].quantity.at(self.plan);
        open.sort_by(|a, b| turnover(b).total_cmp(&turnover(a)));
        if open.iter().any(|&index| prices[index].source.is_some()) {
            self.with_share(0.1).add_cheapest_better_plan(rivals);
        }
        let found = self.in_order(&open, USUAL_SOLVES, |turn, &index| {
            let mut both = rooms[index];
            // What the second side leaves of the turn goes back to the first.
            for (side, share) in [(0, 0.5), (1, 1.0), (0, 1.0)] {
                if both[side].status == Status::Limit {
                    let turn = turn.with_share(share);
                    let search = PriceSearch::new(turn, &prices[index], DIRECTIONS[side], rivals);
                    both[side] = search.run(both[side].distance);
                }
            }
            self.count_unless(is_open(&both));
            both
        });
        open.into_iter()
            .zip(found)
            .for_each(|(index, both)| rooms[index] = both);
    }

    /// Under a budget, this is the plan that a falling price most likely brings within reach first.
    fn add_cheapest_better_plan(&self, rivals: &Rivals) {
        let (model, gain) = (self.study.model, self.study.gain(self.k));
        let start = rivals
            .since(0)
            .into_iter()
            .find(|rival| gain.at(&rival.plan) > self.bound);
        let Some((start, step)) = start.zip(model.system().step(gain)) else {
            return;
        };
        let study = self
            .study
            .at(Some(start.plan.spend))
            .with_max_nodes(NODES_FOR_A_HEAD_START);
        let floor = [(self.k, self.bound + step)];
        if let Some(plan) = study
            .ask(
                model.system().spend().times(-1.0),
                &floor,
                Some(&start.plan.clone().into()),
            )
            .plan
        {
            rivals.add(&self.study, &plan);
        }
    }

    pub(super) fn price_range(&self, price: Price, [fall, rise]: Rooms) -> PriceRange {
        let has_floor = fall.distance < price.greatest_fall;
        let from = has_floor.then(|| rounded(price.value - fall.distance, price.value));
        let to = rise
            .distance
            .is_finite()
            .then(|| rounded(price.value + rise.distance, price.value));
        let of_plan = if self.is_proven() {
            Status::Optimal
        } else {
            Status::Feasible
        };
        let mut worst_first = [Status::Failed, Status::Limit, Status::Feasible].into_iter();
        PriceRange {
            quantity: rounded(price.quantity.at(self.plan), 0.0),
            range: [from, to],
            status: worst_first
                .find(|status| [fall.status, rise.status].contains(status))
                .unwrap_or(of_plan),
            price,
        }
    }
}
