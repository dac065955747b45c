//! How far a price can move before some move away from the plan pays.

use denovo_model::tolerance::ZERO_DUAL;
use denovo_model::{Limit, Price};

use super::places::scaled_row;
use super::{FREE, Sensitivity, load_for_moves, nearness};
use crate::highs::{Basis, End, LinearProgram};

/// Newton's method on a function with few kinks ends long before this.
const MOST_STEPS: usize = 50;

pub(super) struct PriceMoves {
    solver: LinearProgram,
    basis: Basis,
    /// By price: the variable that is its quantity, and how much of that one unit of the quantity is.
    quantities: Vec<Option<(usize, f64)>>,
    /// The cone, with the further rows free.
    bounds: Vec<[f64; 2]>,
}

impl<'a> Sensitivity<'a> {
    /// How far price `index` can move in `direction`, 1 or -1, before a better plan appears, if the plan itself
    /// stays allowed. `None` if this cannot tell, as when the price frees a limit that the plan is at.
    pub fn price_room(
        &mut self,
        prices: &[Price],
        index: usize,
        direction: f64,
        quantity: f64,
    ) -> Option<f64> {
        let price = &prices[index];
        let rules = price.rule_slopes.iter();
        let rules = rules.map(|&(r, slope)| {
            (
                self.model
                    .system()
                    .rule_limit(&self.model.system().rules()[r]),
                slope,
            )
        });
        // For each limit that the plan is at: its variable, and how far its bound moves per unit of quantity and price.
        let reached: Vec<(usize, f64)> = (rules.chain(price.source.map(|_| (Limit::Budget, 1.0))))
            .filter_map(|(limit, slope)| {
                let place = self.places.of_limit.get(&limit)?;
                (self.cone[place.variable][1] == 0.0)
                    .then_some((place.variable, -direction * slope * place.factor))
            })
            .collect();
        let slope = direction * price.gain_slope * self.places.program.objective_scale;
        if reached.is_empty() {
            if slope == 0.0 {
                return Some(f64::INFINITY);
            } else if let Some(room) = self.room_by_ranging(price, slope) {
                return Some(room);
            }
            self.room_by_moves(prices, index, slope.signum(), slope.abs(), &[])
        } else if quantity == 0.0 {
            self.room_by_moves(prices, index, 1.0, slope, &reached)
        } else {
            None
        }
    }

    /// HiGHS's own range, if the price is the cost of one column and the plan really changes at its end.
    fn room_by_ranging(&self, price: &Price, slope: f64) -> Option<f64> {
        let ranging = self.ranging.as_ref().filter(|_| self.is_at_plan)?;
        let [(column, amount)] = self.places.terms(&price.quantity)[..] else {
            return None;
        };
        let side = usize::from(slope * amount > 0.0);
        let end = ranging.costs[column][side];
        if end.at.is_infinite() || self.cone[column][side] == 0.0 {
            return Some(f64::INFINITY);
        }
        let entering = if self.basis.holds(column) {
            end.entering?
        } else {
            column
        };
        let way = self.cone[entering].iter().position(|&bound| bound != 0.0)?;
        let value = self.optimum.values[entering];
        let is_blocked = (ranging.values[entering][way].at - value).abs() <= nearness(value);
        let objective = &self.places.program.objective;
        let position = objective.binary_search_by_key(&column, |term| term.0);
        let cost = position.map_or(0.0, |position| objective[position].1);
        (!is_blocked).then(|| ((end.at - cost) / (slope * amount)).max(0.0))
    }

    /// The change of price at which the best move that adds `step` to its quantity begins to pay.
    ///
    /// That move's gain is concave in the change, so Newton's method never passes the answer.
    fn room_by_moves(
        &mut self,
        prices: &[Price],
        index: usize,
        step: f64,
        slope: f64,
        reached: &[(usize, f64)],
    ) -> Option<f64> {
        if self.price_moves.is_none() {
            self.price_moves = self.load_price_moves(prices);
        }
        let moves = self.price_moves.as_mut()?;
        let Some((quantity, scale)) = moves.quantities[index] else {
            return Some(f64::INFINITY);
        };
        let (mut bounds, mut room) = (moves.bounds.clone(), 0.0);
        bounds[quantity] = [step; 2];
        for _ in 0..MOST_STEPS {
            for &(v, shift) in reached {
                bounds[v] = moves.bounds[v].map(|bound| bound + shift * room / scale);
            }
            moves.solver.reset(&bounds, &moves.basis);
            let best = match moves.solver.solve() {
                Ok(best) => best,
                Err(End::Infeasible) if reached.is_empty() => return Some(f64::INFINITY),
                Err(_) => return None,
            };
            let loss = -(best.objective * scale + slope * room);
            let rate = slope
                + reached
                    .iter()
                    .map(|&(v, shift)| best.duals[v] * shift)
                    .sum::<f64>();
            if rate <= 0.0 {
                return Some(f64::INFINITY);
            }
            room += (loss / rate).max(0.0);
            if reached.is_empty() || loss <= ZERO_DUAL * scale {
                return Some(room);
            }
        }
        None
    }

    fn load_price_moves(&self, prices: &[Price]) -> Option<PriceMoves> {
        let mut program = self.places.program.clone();
        let mut add = |price: &Price| {
            let row = scaled_row(self.places.terms(&price.quantity), 0.0)?;
            let quantity = (program.columns.len() + program.rows.len(), row.scale);
            program.rows.push(row);
            Some(quantity)
        };
        let quantities = prices.iter().map(&mut add).collect();
        let mut bounds = self.cone.clone();
        bounds.resize(program.columns.len() + program.rows.len(), FREE);
        Some(PriceMoves {
            solver: load_for_moves(&program, &self.stop)?,
            basis: self.basis.widened(bounds.len()),
            quantities,
            bounds,
        })
    }
}
