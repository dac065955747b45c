//! What a planner asks of a plan first: what it earns, what it leaves unserved and why, and what to do now.
//!
//! No solver is needed, so a report can work it out for any stored plan. docs/reading.md has the methods.

/// A struct of the model's crate. Those may grow, so no other crate can write them as literals.
macro_rules! filled {
    ($name:ident { $($field:ident $(: $value:expr)?),* $(,)? }) => {{
        let mut filled = $name::default();
        $(filled.$field = filled!(@value $field $($value)?);)*
        filled
    }};
    (@value $field:ident) => { $field };
    (@value $field:ident $value:expr) => { $value };
}

mod columns;
mod costs;
mod evidence;
mod extension;
mod fullness;
mod headroom;
mod now;
mod obstacle;
mod reason;
mod service;
mod shortfalls;
mod slack;
mod summary;
mod wording;

use denovo_model::format::tidy;
use denovo_model::format::tidy_sum;
use denovo_model::{Account, Decision, Linear, Margin, Model, Overview, Plan, System};

pub use columns::SCHEMAS;
pub use service::lost_stock;
pub use summary::exceptions_in_brief;

/// Enough for four processes in a row.
const ROUNDS_WITH_YIELDS: usize = 5;

/// Every item after those that go into it. What is yielded may come before the inputs of what yields it, so a model
/// with yields gets several rounds.
fn inputs_first(system: &System) -> impl Iterator<Item = usize> {
    let has_yields = system
        .stores()
        .iter()
        .any(|store| store.yields().next().is_some());
    (0..if has_yields { ROUNDS_WITH_YIELDS } else { 1 }).flat_map(|_| system.users_first().rev())
}

/// What an account's lines lead to.
pub fn account_title(account: &Account) -> &'static str {
    if account.has_prices {
        "From revenue to profit"
    } else {
        "What it costs"
    }
}

/// The revenue, each further line that is not zero, and last the profit, with costs below zero. Without prices, each
/// cost and then their sum.
pub fn account_lines(account: &Account) -> Vec<(&'static str, f64)> {
    let between = [
        ("Orders", -account.bill.orders),
        ("Suppliers' charges", -account.bill.supplier_charges),
        ("Set-ups", -account.bill.batches),
        ("Storage", -account.bill.storage),
        ("Resources", -account.bill.resources),
        ("Late deliveries", -account.bill.backlog),
        ("Penalties", -account.penalties),
        (
            "Change in the value of stock and plant",
            account.revaluation,
        ),
    ];
    let between = between.into_iter().filter(|&(_, sum)| sum != 0.0);
    if !account.has_prices {
        let lines = between.chain([("Total cost", account.profit)]);
        return lines.map(|(name, sum)| (name, 0.0 - sum)).collect();
    }
    let owed = account.owed_revenue;
    let revenue = match owed > 0.0 {
        true => vec![
            (
                "Revenue, delivered",
                tidy(account.revenue - owed, account.revenue),
            ),
            ("Revenue, still owed", owed),
        ],
        false => vec![("Revenue", account.revenue)],
    };
    let all = revenue.into_iter().chain(between);
    all.chain([("Profit", account.profit)]).collect()
}

/// The overview of a plan that was chosen within `budget`, for the objectives at the positions in `aim`.
pub fn of(model: &Model, plan: &Plan, budget: Option<f64>, aim: &[usize]) -> Overview {
    let plan = &*model.system().with_books(plan);
    let unit_costs = costs::unit_costs(model.system(), plan);
    let (shortfalls, headings) = shortfalls::list(model, plan, budget, aim, &unit_costs);
    let orders = service::orders(model.system(), plan);
    let mut overview = filled!(Overview {
        summary: Vec::new(),
        account: account(model, plan, service::owed_revenue(&orders)),
        service: service::of(&orders),
        exceptions: service::exceptions(model, plan, &orders),
        shortfalls,
        margins: margins(model, plan, &unit_costs),
        fullest: fullness::list(model, plan),
        now: now::list(model, plan, &unit_costs),
    });
    overview.summary = summary::sentences(model, &overview, &headings);
    overview
}

fn account(model: &Model, plan: &Plan, owed_revenue: f64) -> Account {
    let system = model.system();
    let revenue = system.mean(|t| {
        let price = move |j| system.terms(t, Decision::Sell(j)).price;
        (plan.decisions.sold[t].iter().enumerate()).map(move |(j, sold)| sold * price(j))
    });
    let total = |in_period: fn(&System, usize) -> Linear| {
        system.mean(|t| {
            let mut sum = in_period(system, t);
            system.take_data(&mut sum);
            [sum.tidy_at(plan)]
        })
    };
    let (revaluation, penalties) = (total(System::revaluation), total(System::penalties));
    let is_priced =
        |t| (0..system.product_count()).any(|j| system.terms(t, Decision::Sell(j)).price != 0.0);
    filled!(Account {
        has_prices: system.periods().any(is_priced),
        revenue,
        bill: model.bill_parts(plan),
        revaluation,
        penalties,
        owed_revenue,
        profit: tidy_sum([revenue, -plan.spend, -penalties, revaluation].into_iter()),
    })
}

fn margins(model: &Model, plan: &Plan, unit_costs: &[f64]) -> Vec<Margin> {
    let system = model.system();
    let margin = |j: usize| {
        let (terms, sold) = (
            |t| system.terms(t, Decision::Sell(j)),
            |t: usize| plan.decisions.sold[t][j],
        );
        let on_sale = || system.periods().filter(|&t| system.is_sold(t, j));
        let (revenue, sold) = (
            system.mean(|t| [sold(t) * terms(t).price]),
            system.mean(|t| [sold(t)]),
        );
        let listed = on_sale().map(|t| terms(t).price).sum::<f64>() / on_sale().count() as f64;
        let price = if sold > 0.0 { revenue / sold } else { listed };
        let price = on_sale()
            .any(|t| terms(t).has_price)
            .then(|| tidy(price, price));
        let has_demand = on_sale().count() > 0 && on_sale().all(|t| terms(t).max.is_some());
        filled!(Margin {
            product: model.item_id(j).into(),
            demand: has_demand.then(|| system.mean(|t| system.demand(t, j))),
            sold,
            revenue,
            price,
            unit_cost: unit_costs[j],
            margin: price.map(|price| tidy(price - unit_costs[j], price + unit_costs[j])),
            product_index: j,
        })
    };
    let mut margins: Vec<_> = (0..system.product_count()).map(margin).collect();
    margins.sort_by(|a, b| {
        (b.revenue.total_cmp(&a.revenue)).then(b.price.is_some().cmp(&a.price.is_some()))
    });
    margins
}
