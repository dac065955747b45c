//! Upper bounds on quantities, derived from product limits, rules, the budget and supply.
//!
//! They are derived anew for each query, so that none outlives the budget it came from.

use denovo_model::{Linear, Material, Model};

/// Bounds only tighten from pass to pass, so stopping early is safe.
const PASSES: usize = 8;

/// The most of each product that any plan within `budget` makes; infinity where nothing says.
pub(crate) fn most_of_each_product(model: &Model, budget: Option<f64>) -> Vec<f64> {
    let products = model.products();
    let limits = at_most_zero(model, budget);
    let mut most: Vec<f64> = products
        .iter()
        .map(|product| product.max.unwrap_or(f64::INFINITY))
        .collect();
    for _ in 0..PASSES {
        let mut is_settled = true;
        for limit in &limits {
            let lowest =
                |&(j, c): &(usize, f64)| c * if c > 0.0 { products[j].min } else { most[j] };
            let size = limit.constant.abs()
                + limit
                    .terms
                    .iter()
                    .map(|term| lowest(term).abs())
                    .sum::<f64>();
            let room = 1e-9 * size - limit.constant - limit.terms.iter().map(lowest).sum::<f64>();
            for &(j, c) in limit.terms.iter().filter(|&&(_, c)| c > 0.0) {
                let bound = products[j].min + room.max(0.0) / c;
                let bound = if products[j].integer {
                    bound.floor()
                } else {
                    bound
                };
                is_settled &= bound >= 0.99 * most[j];
                most[j] = most[j].min(bound);
            }
        }
        if is_settled {
            break;
        }
    }
    most
}

/// Functions of the quantities alone that no valid plan takes above zero.
fn at_most_zero(model: &Model, budget: Option<f64>) -> Vec<Linear> {
    let materials = || model.materials().iter().zip(model.uses());
    let stock = |material: &Material| material.stock.unwrap_or(0.0);
    let lowest_price = |material: &Material| {
        material
            .tiers()
            .map(|tier| tier.price)
            .fold(f64::INFINITY, f64::min)
    };
    let least_bill =
        Linear::combine(materials().map(|(material, uses)| (lowest_price(material), uses))).plus(
            -materials()
                .map(|(material, _)| lowest_price(material) * stock(material))
                .sum::<f64>(),
        );

    let mut limits: Vec<Linear> = budget
        .map(|budget| least_bill.plus(-budget))
        .into_iter()
        .collect();
    limits.extend(
        materials()
            .filter_map(|(material, uses)| Some(uses.plus(-material.max? - stock(material)))),
    );
    for rule in model.rules() {
        let sides = [(1.0, rule.high), (-1.0, rule.low)];
        for (sign, bound) in sides.into_iter().filter(|(_, bound)| bound.is_finite()) {
            // A valid rule rewards a larger bill only if all prices are flat, and then the least bill is the bill.
            let mut limit = rule.left.plus(-bound).times(sign);
            let spend = std::mem::take(&mut limit.spend);
            limits.push(if spend == 0.0 {
                limit
            } else {
                Linear::combine([(1.0, &limit), (spend, &least_bill)])
            });
        }
    }
    limits
}
