//! A plan's overview in the compact form that the page reads.

use denovo_model::{Model, Plan};
use denovo_tables::overview::{self, account_lines};
use indexmap::IndexSet;
use serde_json::{Value, json};

use super::tables::{EXCEPTIONS, FULLEST, MARGINS, NOW, SHORTFALLS};
use crate::scenario::is_same;

const MOST_CAPACITIES: usize = 30;
const MOST_STEPS: usize = 4;

/// What does not depend on the budget.
pub(super) fn of_plan(model: &Model, plan: &Plan) -> Value {
    let overview = overview::of(model, plan, None, &[]);
    let margins =
        (overview.margins.iter()).map(|row| MARGINS.row(&[Some(row.product_index)], &(model, row)));
    let fullest = overview.fullest.iter().take(MOST_CAPACITIES);
    let orders = overview.now.iter().filter(|step| step.decision == "order");
    json!({
        "account": account_lines(&overview.account),
        "priced": overview.account.has_prices,
        "margins": margins.collect::<Value>(),
        "exceptions": overview.exceptions.iter().map(|row| EXCEPTIONS.row(&[Some(row.item_index)], &(model, row))).collect::<Value>(),
        "fullest": fullest.map(|row| FULLEST.row(&[], row)).collect::<Value>(),
        "orders": orders.take(MOST_STEPS).map(|step| NOW.row(&[], step)).collect::<Value>(),
    })
}

/// The summary and the shortfalls at one budget, whose objectives are at their `best` there. Sentences are positions in
/// `texts`, since many plans share them.
pub(super) fn at_budget(
    model: &Model,
    plan: &Plan,
    budget: Option<f64>,
    best: &[f64],
    texts: &mut IndexSet<String>,
) -> Value {
    let all = 0..model.objectives().len();
    let is_best = |&k: &usize| {
        best.get(k)
            .is_some_and(|&best| is_same(best, plan.values[k]))
    };
    let aim = all
        .clone()
        .find(is_best)
        .map_or_else(|| all.collect(), |k| vec![k]);
    let overview = overview::of(model, plan, budget, &aim);
    let mut position = |text: String| texts.insert_full(text).0;
    let summary: Vec<_> = overview.summary.into_iter().map(&mut position).collect();
    let shortfalls = overview.shortfalls.iter().map(|row| {
        let positions = [row.product_index, position(row.reason.clone())];
        SHORTFALLS.row(&positions.map(Some), &(model, row))
    });
    json!({"summary": summary, "shortfalls": shortfalls.collect::<Value>()})
}
