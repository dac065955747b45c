//! A few good plans that are unlike the given one, and each other.

use std::sync::Arc;

use denovo_model::{Decision, Given, Linear, Model, Plan};

use super::{Amount, Neighbourhood};
use crate::feature::{Part, growing};
use crate::study::Floor;
use crate::time::Timed;
use crate::{Feature, Study};

/// Continuous amounts that differ by less than this share are alike.
const ALIKE: f64 = 1e-4;

/// What plans are told apart by: all that they make, the machines that they acquire and the suppliers that they use.
fn traits(model: &Model, plan: &Plan) -> Vec<f64> {
    let counts = growing(model.system()).map(|r| Feature::count_in(model, r, plan) as f64);
    let suppliers =
        (0..model.suppliers().len()).map(|s| f64::from(Feature::Supplier(s).is_in(model, plan)));
    plan.quantities
        .iter()
        .copied()
        .chain(counts)
        .chain(suppliers)
        .collect()
}

/// The least by which two totals of product `j` differ, near `amount`.
fn margin(model: &Model, j: usize, amount: f64) -> f64 {
    let step = model.system().step(&Amount::Made(j).linear(model));
    step.unwrap_or(ALIKE * amount.abs().max(1.0))
}

impl Neighbourhood<'_> {
    pub(super) fn unlike(&mut self, study: &Study, count: usize) -> Vec<Arc<Plan>> {
        let mut chosen = self.spread(study, count);
        if chosen.len() < count {
            self.fill_gaps(&study.with_share(0.5), count, 0, self.floors.clone());
            chosen = self.spread(study, count);
        }
        study.in_turns(chosen.len(), |study, at| self.polished(&study, &chosen[at]))
    }

    /// Of the good plans known, each in turn that is farthest from the given one and those before.
    fn spread(&self, study: &Study, count: usize) -> Vec<Arc<Plan>> {
        let others = self.pool.plans[1..]
            .iter()
            .filter(|plan| study.keeps(plan, &self.floors));
        let good = Vec::from_iter([self.plan].into_iter().chain(others));
        let traits = Vec::from_iter(good.iter().map(|plan| traits(study.model, plan)));
        let width = |at: usize| {
            let values = traits.iter().map(|values| values[at]);
            let (least, most) = (
                values.clone().fold(f64::MAX, f64::min),
                values.fold(0.0, f64::max),
            );
            let is_whole = traits.iter().all(|values| values[at].fract() == 0.0);
            (
                most - least,
                if is_whole {
                    0.0
                } else {
                    ALIKE / 2.0 * most.max(1.0)
                },
            )
        };
        let widths = Vec::from_iter((0..traits[0].len()).map(width));
        let distance = |a: usize, b: usize| -> f64 {
            let parts = traits[a]
                .iter()
                .zip(&traits[b])
                .map(|(a, b)| (a - b).abs())
                .zip(&widths);
            parts
                .filter(|(part, (_, alike))| part > alike)
                .map(|(part, (width, _))| part / width)
                .sum()
        };
        let (mut nearest, mut chosen) = (
            Vec::from_iter((0..good.len()).map(|at| distance(0, at))),
            Vec::new(),
        );
        while chosen.len() < count {
            let farthest = (0..good.len())
                .rev()
                .max_by(|&a, &b| nearest[a].total_cmp(&nearest[b]));
            let Some(next) = farthest.filter(|&at| nearest[at] > 0.0) else {
                break;
            };
            chosen.push(Arc::clone(good[next]));
            nearest
                .iter_mut()
                .enumerate()
                .for_each(|(at, least)| *least = least.min(distance(next, at)));
        }
        chosen
    }

    /// The ranges give only the outermost plans. This looks between those that keep `floors`, product by product from `j` on.
    fn fill_gaps(&mut self, study: &Study, count: usize, j: usize, floors: Vec<Floor>) {
        let model = study.model;
        if j == model.products().len() {
            return;
        }
        let total = Amount::Made(j).linear(model);
        let between = |least: f64, most: f64| {
            let ends = [(total.clone(), least), (total.times(-1.0), -most)];
            let ends = ends
                .into_iter()
                .filter(|(_, end): &(Linear, f64)| end.is_finite());
            Vec::from_iter(floors.iter().cloned().chain(ends))
        };
        let is_done =
            |around: &Self| study.is_stopped() || around.spread(study, count).len() == count;
        let known = self
            .pool
            .plans
            .iter()
            .filter(|plan| study.keeps(plan, &floors));
        let mut values = Vec::from_iter(known.map(|plan| total.tidy_at(plan)));
        values.sort_by(f64::total_cmp);
        values.dedup();
        let ends = Vec::from_iter(
            [f64::NEG_INFINITY]
                .iter()
                .chain(&values)
                .chain(&[f64::INFINITY])
                .copied(),
        );
        let mut gaps = Vec::from_iter(ends.windows(2).map(|pair| (pair[0], pair[1])));
        while let Some((below, above)) = gaps.pop().filter(|_| !is_done(self)) {
            let inside = |end: f64, sign: f64| {
                if end.is_finite() {
                    end + sign * margin(model, j, end)
                } else {
                    end
                }
            };
            let (least, most) = (inside(below, 1.0), inside(above, -1.0));
            // Of a continuous gap, only the middle is unlike both ends.
            let third = Some((above - below) / 3.0)
                .filter(|third| third.is_finite() && model.system().step(&total).is_none());
            let (least, most) = third.map_or((least, most), |third| {
                (least.max(below + third), most.min(above - third))
            });
            if most < least.max(0.0) {
                continue;
            }
            let part = Part::above(model, between(least, most));
            let best = study.within(&part.model).with_share(0.25).ask_above(
                study.gain(self.k).clone(),
                &part.floors,
                None,
            );
            if let Some(plan) = best.plan {
                let value = total.tidy_at(&plan);
                gaps.extend([(below, value), (value, above)]);
                values.push(value);
                self.pool.add([plan]);
            }
        }
        for value in values {
            if !is_done(self) {
                self.fill_gaps(study, count, j + 1, between(value, value));
            }
        }
    }

    /// The best good plan with the traits of `plan`. A search for one amount leaves the rest to chance.
    fn polished(&self, study: &Study, plan: &Arc<Plan>) -> Arc<Plan> {
        let (model, system) = (study.model, study.model.system());
        let is_used = Vec::from_iter(
            (0..model.suppliers().len()).map(|s| Feature::Supplier(s).is_in(model, plan)),
        );
        let is_held = |decision: Decision| {
            let supplier = system.activity(decision).supplier;
            matches!(decision, Decision::Make(_))
                || decision.kind().is_of_resources()
                || supplier.is_some_and(|s| !is_used[s])
        };
        let given = Given::of(system, |t, decision| {
            (system.can(decision) && is_held(decision)).then(|| plan.decisions.at(t, decision))
        });
        let pinned = model.what_if().pinned(&given);
        let best =
            study
                .within(&pinned)
                .ask_above(study.gain(self.k).clone(), &self.floors, Some(plan));
        best.plan
            .filter(|best| traits(model, best) == traits(model, plan))
            .unwrap_or_else(|| Arc::clone(plan))
    }
}
