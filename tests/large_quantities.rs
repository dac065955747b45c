//! Many products in large quantities, where the solver takes short cuts, against dynamic programming.

use denovo_criteria::Study;
use denovo_milp::{Settings, Solver};
use denovo_model::{Model, Status};
use serde_json::json;

use crate::enumeration::{for_seeds, seeds};

const BUDGET: usize = 9_000;

/// Each product has a material of its own, with an order cost and an all-units discount.
struct Line {
    price: usize,
    cost: usize,
    order_cost: usize,
    discount_from: usize,
    most: usize,
}

impl Line {
    fn bill(&self, made: usize) -> usize {
        if made == 0 {
            0
        } else {
            self.order_cost + made * (self.cost - usize::from(made >= self.discount_from))
        }
    }
}

fn best_revenue(lines: &[Line]) -> f64 {
    let best = lines.iter().fold(vec![0; BUDGET + 1], |best, line| {
        let with = |money: usize, made| {
            Some(best[money.checked_sub(line.bill(made))?] + made * line.price)
        };
        (0..=BUDGET)
            .map(|money| {
                (0..=line.most)
                    .filter_map(|made| with(money, made))
                    .max()
                    .unwrap()
            })
            .collect()
    });
    best[BUDGET] as f64
}

fn model(lines: &[Line]) -> Model {
    let lines = || lines.iter().enumerate();
    let products =
        lines().map(|(j, line)| json!({"id": format!("p{j}"), "price": line.price, "max": line.most, "recipe": {format!("m{j}"): 1}}));
    let materials = lines().map(|(j, line)| {
        let breaks = json!([{"from": line.discount_from, "price": line.cost - 1}]);
        json!({"id": format!("m{j}"), "price": line.cost, "order_cost": line.order_cost, "pricing": "all-units", "breaks": breaks})
    });
    let spec = json!({
        "budget": BUDGET, "surplus": false, "objectives": [{"id": "sales", "maximize": "revenue"}],
        "products": products.collect::<Vec<_>>(), "materials": materials.collect::<Vec<_>>(),
    });
    Model::new(serde_json::from_value(spec).unwrap()).unwrap()
}

#[test]
fn the_optimum_is_exact_and_a_stated_gap_is_true() {
    for_seeds(seeds(6), |seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let line = |_| {
            let cost = random.usize(5..14);
            let price = 3 * cost + random.usize(..5);
            Line {
                price,
                cost,
                order_cost: random.usize(..60),
                discount_from: random.usize(40..100),
                most: random.usize(110..160),
            }
        };
        let lines: Vec<_> = (0..24).map(line).collect();
        let (model, best) = (model(&lines), best_revenue(&lines));
        for allowed in [0.0, 1e-4, 0.02] {
            let mut settings = Settings::default();
            settings.gap = allowed;
            let outcome = Study::new(&model, &Solver::new(settings)).best_in(0);
            let (found, gap) = (outcome.plan.unwrap().values[0], outcome.gap.unwrap());
            assert!(
                found <= best && best <= found * (1.0 + gap) + 1e-6 && gap <= allowed,
                "{found} of {best}, gap {gap}"
            );
            assert_eq!(outcome.status == Status::Optimal, gap == 0.0);
        }
    });
}
