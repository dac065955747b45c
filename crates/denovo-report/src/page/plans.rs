//! Plans in the compact form that the page reads.

use std::collections::BTreeSet;

use denovo_model::{Material, Model, Plan, Purchase};
use serde::ser::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::scene::Scene;

/// The plans of a scenario by id. Each is made only as it is written, since there may be very many.
pub(super) struct Plans<'a>(pub(super) &'a Scene<'a>);

impl Serialize for Plans<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Scene {
            run, model, cells, ..
        } = self.0;
        let rows = cells.iter().flat_map(|cell| &cell.rows);
        let ids: BTreeSet<usize> = rows.filter_map(|row| row.plan).collect();
        serializer.collect_map(ids.into_iter().map(|id| (id, plan(model, &run.plans[id]))))
    }
}

fn plan(model: &Model, plan: &Plan) -> Value {
    let line = |(material, purchase): (&Material, &Purchase)| {
        let price = material.tier_at(purchase.bought).price;
        [
            purchase.bought,
            price,
            purchase.cost,
            material.left_over(purchase),
        ]
    };
    let buy: Vec<_> = model
        .materials()
        .iter()
        .zip(&plan.purchases)
        .map(line)
        .collect();
    json!({"values": plan.values, "spend": plan.spend, "make": plan.quantities, "buy": buy})
}
