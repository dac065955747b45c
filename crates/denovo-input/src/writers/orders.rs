//! The tables of a plan that have suppliers or periods in them.

use std::collections::HashSet;

use denovo_model::{Model, Order, Plan, ScheduleRow};

use super::output::{ORDER_TOTAL, OutputCell, OutputRows, headed};

/// Excel takes no longer name for a sheet.
const LONGEST_SHEET_NAME: usize = 31;

/// The columns that name a period or a future are left out where the model has none.
pub(super) fn table(model: &Model, header: &[&str], mut rows: OutputRows) -> OutputRows {
    let is_kept = |heading: &&str| match *heading {
        "period" | "arrives" | "from" | "to" => !model.spec().periods.is_empty(),
        "future" => !model.futures().is_empty(),
        _ => true,
    };
    rows = headed(header, rows);
    for row in &mut rows {
        let mut headings = header.iter();
        row.retain(|_| headings.next().is_none_or(is_kept));
    }
    rows
}

const ORDERS: [&str; 11] = [
    "future",
    "period",
    "item",
    "name",
    "supplier",
    "offer",
    "quantity",
    "unit",
    "tier_price",
    "cost",
    "arrives",
];

fn order_row(model: &Model, order: &Order) -> Vec<OutputCell> {
    let price = model
        .system()
        .price_list(order.period_index, order.source)
        .last_unit_price(order.quantity);
    vec![
        order.future.into(),
        order.period.into(),
        order.item.into(),
        model.item_label(order.item_index).into(),
        order.supplier.into(),
        order.offer.into(),
        OutputCell::Number(order.quantity),
        model.item_unit(order.item_index).into(),
        OutputCell::Number(price),
        OutputCell::Money(order.cost),
        model
            .period_name(order.period_index + model.sources()[order.source].lead_time)
            .into(),
    ]
}

pub(super) fn all_orders(model: &Model, plan: &Plan) -> (String, OutputRows) {
    let rows = model
        .orders(plan)
        .into_iter()
        .map(|order| order_row(model, &order));
    ("orders".into(), table(model, &ORDERS, rows.collect()))
}

/// A sheet for each supplier that gets any orders, with a block for each period.
pub(super) fn purchase_orders(model: &Model, plan: &Plan) -> Vec<(String, OutputRows)> {
    let (orders, mut sheets) = (model.orders(plan), Vec::new());
    let mut by_supplier = vec![Vec::new(); model.suppliers().len()];
    for order in &orders {
        if let Some(supplier) = model.sources()[order.source].supplier {
            by_supplier[supplier].push(order);
        }
    }
    let mut names = HashSet::new();
    for (index, (orders, total)) in by_supplier
        .iter()
        .zip(model.supplier_costs(plan))
        .enumerate()
        .filter(|(_, (orders, _))| !orders.is_empty())
    {
        let line = |period: Option<&str>, label: &str, cost: f64| {
            let cell = |heading| match heading {
                "period" => period.into(),
                "name" => label.into(),
                "cost" => OutputCell::Money(cost),
                _ => "".into(),
            };
            ORDERS.map(cell).to_vec()
        };
        let (supplier, mut rows) = (&model.suppliers()[index], OutputRows::new());
        for orders in orders.chunk_by(|one, other| one.period_index == other.period_index) {
            let charge = model.system().charge(orders[0].period_index, index);
            let lines = orders.iter().map(|order| order_row(model, order));
            let lines =
                lines.chain((charge > 0.0).then(|| line(orders[0].period, "Order cost", charge)));
            rows.extend(lines.map(|line| [line, vec![supplier.label().into()]].concat()));
            let total = orders.iter().map(|order| order.cost).sum::<f64>() + charge;
            rows.last_mut()
                .into_iter()
                .for_each(|last| last.push(OutputCell::Money(total)));
        }
        rows.push(line(None, "Total", total));
        let header = [&ORDERS[..], &["supplier_name", ORDER_TOTAL]].concat();
        sheets.push((
            sheet_name(&supplier.id, &mut names),
            table(model, &header, rows),
        ));
    }
    sheets
}

/// A name that Excel takes, and that is not `taken` in any letter case.
fn sheet_name(supplier: &str, taken: &mut HashSet<String>) -> String {
    let safe = |c: char| {
        if "[]:*?/\\'".contains(c) || c.is_control() || c.len_utf16() > 1 {
            '_'
        } else {
            c
        }
    };
    let numbered = |number: usize| {
        let end = if number == 1 {
            String::new()
        } else {
            format!(" {number}")
        };
        let start = "PO ".chars().chain(supplier.chars().map(safe));
        start
            .take(LONGEST_SHEET_NAME - end.len())
            .collect::<String>()
            + &end
    };
    (1..)
        .map(numbered)
        .find(|name| taken.insert(name.to_lowercase()))
        .unwrap_or_default()
}

/// What is made, bought, sold and in stock, with items down and periods across.
pub(super) fn period_sheets(model: &Model, plan: &Plan) -> Vec<(String, OutputRows)> {
    let (schedule, periods) = (model.schedule(plan), &model.spec().periods);
    let blank = || vec![vec![0.0; periods.len()]; model.item_count()];
    let of_schedule = |value: fn(&ScheduleRow) -> f64| {
        let mut values = blank();
        schedule
            .iter()
            .for_each(|row| values[row.item_index][row.period_index] = value(row));
        values
    };
    let mut bought = blank();
    model
        .orders(plan)
        .iter()
        .for_each(|order| bought[order.item_index][order.period_index] += order.quantity);
    let tables = [
        ("made", "product", of_schedule(|row| row.made)),
        ("bought", "item", bought),
        ("sold", "product", of_schedule(|row| row.sold)),
        ("stock", "item", of_schedule(|row| row.stock)),
    ];
    let sheet = |(name, subject, values): (&str, &str, Vec<Vec<f64>>)| {
        // Every product has a row, so that a planner can change it.
        let is_listed = |(item, values): &(usize, Vec<f64>)| match subject {
            "product" => *item < model.products().len(),
            _ => values.iter().any(|&value| value != 0.0),
        };
        let row = |(item, values): (usize, Vec<f64>)| {
            let labels = [model.item_id(item).into(), model.item_label(item).into()];
            labels
                .into_iter()
                .chain(values.into_iter().map(OutputCell::Number))
                .collect()
        };
        let header: Vec<_> = [subject, "name"]
            .into_iter()
            .chain(periods.iter().map(String::as_str))
            .collect();
        (
            name.into(),
            headed(
                &header,
                values
                    .into_iter()
                    .enumerate()
                    .filter(is_listed)
                    .map(row)
                    .collect(),
            ),
        )
    };
    tables.map(sheet).into()
}

/// What is made and sold in each period, then each order, under one header.
pub(super) fn one_table(model: &Model, plan: &Plan) -> OutputRows {
    let products = model
        .schedule(plan)
        .into_iter()
        .filter(|row| row.item_index < model.products().len());
    let made = products.map(|row| {
        let cell = |heading| match heading {
            "future" => row.future.into(),
            "period" => row.period.into(),
            "name" => model.item_label(row.item_index).into(),
            "quantity" => OutputCell::Number(row.made),
            _ => "".into(),
        };
        [
            &[row.item.into()][..],
            &ORDERS.map(cell),
            &[OutputCell::Number(row.sold)],
        ]
        .concat()
    });
    let orders = model.orders(plan);
    let ordered = orders
        .iter()
        .map(|order| [vec!["".into()], order_row(model, order), vec!["".into()]].concat());
    let (header, rows) = (
        [&["product"][..], &ORDERS, &["sold"]].concat(),
        made.chain(ordered).collect(),
    );
    let (header, rows) = super::plant::with_decisions(model, plan, header, rows);
    table(model, &header, rows)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sheet_names_are_valid_and_distinct() {
        let (mut taken, long) = (HashSet::new(), "x".repeat(40));
        let names = ["a/b", "A:B", &long, &long].map(|supplier| sheet_name(supplier, &mut taken));
        assert_eq!(names[..2], ["PO a_b", "PO A_B 2"]);
        assert_eq!(
            names[2..],
            [
                format!("PO {}", &long[..28]),
                format!("PO {} 2", &long[..26])
            ]
        );
    }
}
