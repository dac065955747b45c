//! The bound of the pegged relaxation alone, against all plans of tiny firms. A search takes it only for large ones.

use denovo_milp::{Query, Score};
use denovo_model::{Linear, Model, Spec};
use fastrand::Rng;

use super::generator::Shape;
use super::hedging::Hedging;
use super::trial::Trial;
use crate::enumeration::{for_seeds, seeds};
use crate::support::Desk;
use crate::support::large::assert_pegged_bound_holds;
use crate::support::oracle::most;

/// Without its budget, which a query may have below 0 and a file may not.
fn model_on(desk: &Desk) -> Model {
    let mut spec: Spec = serde_json::from_str(&desk.read("model.json")).unwrap();
    spec.budget = None;
    Model::new(spec).unwrap()
}

/// Tries each objective, a weighted sum, the lesser of two, and one with a floor on another. `points` are the gains
/// of all plans within the budget. Gives the share of the bounds that come near.
fn share_of_near_bounds(model: &Model, budget: f64, points: &[Vec<f64>], seed: u64) -> f64 {
    let random = &mut Rng::with_seed(seed);
    let gains = Vec::from_iter(model.objectives().iter().map(|objective| &objective.gain));
    let (last, weight) = (gains.len() - 1, f64::from(random.u8(1..8)) / 2.0);
    let floor = points[random.usize(..points.len())][last] - 1e-9;
    let query = |score: Score| Query::new(score, Some(budget).filter(|budget| budget.is_finite()));
    let mut floored = query(gains[0].clone().into());
    floored.floors.push((gains[last].clone(), floor));
    let best = |score: &dyn Fn(&[f64]) -> f64| most(points.iter().map(|point| score(point)));
    let mut cases = vec![
        (
            query(Linear::combine([(1.0, gains[0]), (weight, gains[last])]).into()),
            best(&|point| point[0] + weight * point[last]),
        ),
        (
            query(Score::sum_of_minima([vec![
                gains[0].clone(),
                gains[last].clone(),
            ]])),
            best(&|point| point[0].min(point[last])),
        ),
        (
            floored,
            best(&|point| {
                if point[last] >= floor {
                    point[0]
                } else {
                    f64::MIN
                }
            }),
        ),
    ];
    cases.extend(
        (0..gains.len()).map(|k| (query(gains[k].clone().into()), best(&|point| point[k]))),
    );
    let near = cases
        .iter()
        .filter(|(query, best)| assert_pegged_bound_holds(model, query, *best));
    near.count() as f64 / cases.len() as f64
}

/// An endless bound would hold too.
fn assert_often_near(shares: &[f64]) {
    let mean = shares.iter().sum::<f64>() / shares.len() as f64;
    assert!(mean > 0.25, "only {mean} of the bounds come near");
}

#[test]
fn no_plan_of_a_firm_or_a_plant_lies_above_the_pegged_bound() {
    assert_often_near(&for_seeds(seeds(1000), |seed| {
        let shape = Shape {
            periods: 1 + seed as usize % 3,
            is_packed: seed % 5 > 0,
            is_plant: seed % 2 == 0,
        };
        // A multiple of 3 leaves the model unchanged.
        let trial = Trial::new(3 * seed, shape, true);
        let points = Vec::from_iter(
            trial
                .within(trial.firm.budget)
                .map(|plan| plan.gains.clone()),
        );
        share_of_near_bounds(&model_on(&trial.desk), trial.firm.budget, &points, seed)
    }));
}

#[test]
fn no_plan_for_futures_lies_above_the_pegged_bound_of_a_mean_or_a_tail() {
    assert_often_near(&for_seeds(seeds(200), |seed| {
        let hedging = Hedging::new(seed);
        let model = model_on(hedging.desk());
        assert_eq!(model.futures().len(), 3);
        share_of_near_bounds(&model, hedging.budget, &hedging.points(), seed)
    }));
}
