//! The shadow price of a limit, on the side that loosens it, and the values between which it holds.

use denovo_model::tolerance::ZERO_DUAL;
use denovo_model::{MovableLimit, Status};

use super::places::LimitBound;
use super::{FREE, Sensitivity, load_for_moves, nearness};
use crate::highs::{End, LinearProgram, Optimum};

/// The gain per unit added to a limit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ShadowPrice {
    /// The gain.
    pub gain: f64,
    /// The least and the most that can be added while it holds. They may be infinite.
    pub range: [f64; 2],
}

/// The part of a variable's dual that belongs to one of its two bounds.
pub(super) fn dual_of(place: &LimitBound, optimum: &Optimum) -> f64 {
    let dual = optimum.duals[place.variable];
    let is_own = place.is_equation || (dual > 0.0) == (place.side == 1);
    if is_own && dual.abs() > ZERO_DUAL {
        dual
    } else {
        0.0
    }
}

fn status_of(end: End) -> Status {
    match end {
        End::Infeasible => Status::Infeasible,
        End::Stopped => Status::Limit,
        _ => Status::Failed,
    }
}

impl Sensitivity<'_> {
    /// The shadow price, or why there is none: `Infeasible` for an equation that cannot move either way.
    pub fn shadow_price(&mut self, limit: &MovableLimit) -> Result<ShadowPrice, Status> {
        let Some(&place) = self.places.of_limit.get(&limit.limit) else {
            return Ok(ShadowPrice {
                gain: 0.0,
                range: FREE,
            });
        };
        let (v, side) = (place.variable, place.side);
        let (bound, mut dual) = (self.bounds[v][side], dual_of(&place, &self.optimum));
        let mut ends = self.ends_by_ranging(&place, dual);
        let can_loosen = |end: f64| (end - bound).abs() > nearness(bound);
        if ends.contains(&None) || !ends[side].is_some_and(can_loosen) {
            ends = self
                .ends_of(&place, None, ends)
                .map_err(status_of)?
                .map(Some);
        }
        if !ends[side].is_some_and(can_loosen) {
            // The limit is at a kink, and this dual is the slope on its other side, or neither slope.
            let other = match self.move_bound(&place, 2.0 * side as f64 - 1.0) {
                Err(End::Infeasible) => self.move_bound(&place, -1.0),
                loosened => loosened,
            };
            let other = other.map_err(status_of)?;
            dual = dual_of(&place, &other);
            ends = self
                .ends_of(&place, Some(&other), [None; 2])
                .map_err(status_of)?
                .map(Some);
        }
        let change = |end: Option<f64>| {
            end.filter(|&end| can_loosen(end))
                .map_or(0.0, |end| (end - bound) / place.factor)
        };
        let [a, b] = ends.map(change);
        Ok(ShadowPrice {
            gain: dual * place.factor / self.places.program.objective_scale,
            range: [a.min(b), a.max(b)],
        })
    }

    /// The ends of the bound's range, as far as the first solve proves that they are the last.
    fn ends_by_ranging(&self, place: &LimitBound, dual: f64) -> [Option<f64>; 2] {
        let (v, side) = (place.variable, place.side);
        let mut ends = [None; 2];
        if dual == 0.0 && !place.is_equation {
            ends[side] = Some(FREE[side]);
            ends[1 - side] = (!self.has_ties).then_some(self.optimum.values[v]);
        } else if let Some(ranging) = self.ranging.as_ref().filter(|_| !self.basis.holds(v)) {
            let changes_dual = |entering: usize| self.optimum.duals[entering].abs() > ZERO_DUAL;
            let is_last =
                |entering: Option<usize>| !self.has_ties || entering.is_some_and(changes_dual);
            ends = ranging.values[v]
                .map(|end| (end.at.is_infinite() || is_last(end.entering)).then_some(end.at));
            // No bound can pass the other bound of its variable.
            let [low, high] = self.released(place);
            ends = ends.map(|end| end.map(|end| end.max(low).min(high)));
        }
        ends
    }

    /// The bounds of a limit's variable without that limit.
    fn released(&self, place: &LimitBound) -> [f64; 2] {
        let mut bounds = if place.is_equation {
            FREE
        } else {
            self.bounds[place.variable]
        };
        bounds[place.side] = FREE[place.side];
        bounds
    }

    /// The best move away from the plan when the bound moves by `step`. Its duals hold on that side of the bound.
    fn move_bound(&mut self, place: &LimitBound, step: f64) -> Result<Optimum, End> {
        let mut bounds = self.cone.clone();
        bounds[place.variable][place.side] += step;
        if place.is_equation {
            bounds[place.variable] = [step; 2];
        }
        if self.moves.is_none() {
            self.moves = load_for_moves(&self.places.program, &self.stop);
        }
        let moves = self.moves.as_mut().ok_or(End::DISAGREEMENT)?;
        moves.reset(&bounds, &self.basis);
        moves.solve()
    }

    /// Fills in the least and the most that the variable can be, in plans that leave all other duals as they are.
    fn ends_of(
        &mut self,
        place: &LimitBound,
        duals: Option<&Optimum>,
        known: [Option<f64>; 2],
    ) -> Result<[f64; 2], End> {
        let (v, program) = (place.variable, &self.places.program);
        let optimum = duals.unwrap_or(&self.optimum);
        let is_idle = dual_of(place, optimum) == 0.0 && !place.is_equation;
        let held = |(&bounds, &dual): (&[f64; 2], &f64)| {
            let at = bounds[usize::from(dual > 0.0)];
            if dual.abs() > ZERO_DUAL && at.is_finite() {
                [at; 2]
            } else {
                bounds
            }
        };
        let mut bounds: Vec<[f64; 2]> = self.bounds.iter().zip(&optimum.duals).map(held).collect();
        if !is_idle {
            bounds[v] = self.released(place);
        }
        let terms = match v.checked_sub(program.columns.len()) {
            Some(row) => program.rows[row].terms.clone(),
            None => vec![(v, 1.0)],
        };
        let mut ends = FREE;
        for (side, sign) in [(0, -1.0), (1, 1.0)] {
            if let Some(end) = known[side].or((is_idle && side == place.side).then_some(FREE[side]))
            {
                ends[side] = end;
                continue;
            }
            if self.optima.is_none() {
                self.optima = LinearProgram::new(program, &self.stop);
            }
            let optima = self.optima.as_mut().ok_or(End::DISAGREEMENT)?;
            optima.maximise(terms.iter().map(|&(column, c)| (column, sign * c)));
            optima.reset(&bounds, &self.basis);
            match optima.solve() {
                Ok(farthest) => ends[side] = sign * farthest.objective,
                Err(End::Unbounded) => {}
                Err(End::Infeasible) => return Err(End::DISAGREEMENT),
                Err(end) => return Err(end),
            }
        }
        Ok(ends)
    }
}
