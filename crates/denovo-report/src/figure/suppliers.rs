//! How the bill moves among suppliers, along the front or from budget to budget.

use super::mix::compare;
use super::sequence::Sequence;
use super::stack::Series;
use crate::canvas::Drawn;
use crate::frame::Frame;
use crate::legend::Legend;
use crate::scenario::ScenarioRun;

pub(super) fn draw(root: &Frame, legend: &mut Legend, scenario: &ScenarioRun) -> Drawn {
    let (model, sequence) = (&scenario.model, Sequence::new(scenario));
    let paid = sequence.plans.iter().map(|plan| {
        let orders = model.orders(plan).into_iter();
        let unnamed = orders.filter(|order| order.supplier.is_none());
        let mut paid = model.supplier_costs(plan);
        paid.push(
            unnamed
                .map(|order| model.chance_at(order.period_index) * order.cost)
                .sum(),
        );
        paid
    });
    let paid: Vec<Vec<f64>> = paid.collect();
    let names = model.suppliers().iter().map(denovo_model::Supplier::label);
    let series = names
        .chain(["No supplier named"])
        .enumerate()
        .map(|(at, name)| Series {
            name,
            weight: 1.0,
            values: paid.iter().map(|paid| paid[at]).collect(),
        });
    let total = |series: &Series| series.values.iter().sum::<f64>();
    let mut series: Vec<_> = series.filter(|series| total(series) > 0.0).collect();
    series.sort_by(|a, b| total(b).total_cmp(&total(a)));
    let plot = sequence.headings(root, scenario, "Who is paid")?;
    let y_name = scenario.in_currency("Orders and charges");
    compare(
        root,
        (&plot, legend),
        &sequence,
        &series,
        &y_name,
        "suppliers",
    )?;
    let bills = Vec::from_iter(sequence.plans.iter().map(|plan| model.bill_parts(plan)));
    if bills.iter().any(|bill| bill.batches + bill.storage > 0.0) {
        legend.note("Set-ups and storage are on the bill too, and are not shown.");
    }
    if bills
        .iter()
        .any(|bill| bill.resources != 0.0 || bill.backlog > 0.0)
    {
        legend.note("What resources and late deliveries cost is not shown.");
    }
    Ok(())
}
