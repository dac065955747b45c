//! The sheets that a planner reads first: the overview, what to order now, the shortfalls and the margins.

use denovo_model::{FirstStep, Model, Overview, Plan};

use super::orders::table;
use super::output::OutputCell::{self, Heading, Money, Number, Sentence, Share};
use super::output::{OPENING_SHEET, ORDER_TOTAL, OutputRows, headed};
use super::plan::PlanNotes;

/// The rows of each table on the first sheet.
const FIRST_ROWS: usize = 5;

pub(super) fn sheets(model: &Model, plan: &Plan, notes: &PlanNotes) -> Vec<(String, OutputRows)> {
    let overview = notes.overview;
    let mut sheets = vec![
        (OPENING_SHEET.into(), front(model, plan, notes)),
        ("order now".into(), order_now(model, overview)),
    ];
    sheets.extend(
        (!overview.shortfalls.is_empty())
            .then(|| ("shortfalls".into(), shortfalls(model, overview))),
    );
    sheets.push(("margins".into(), margins(model, overview)));
    sheets
}

fn front(model: &Model, plan: &Plan, notes: &PlanNotes) -> OutputRows {
    let overview = notes.overview;
    let status = format!("Status: {}.", notes.status);
    let warnings = notes
        .warnings
        .first()
        .map(|first| format!("The sheet `summary` has warnings, such as: {first}"));
    let sentences = (overview.summary.iter().cloned())
        .chain([notes.certainty.map_or(status, Into::into)])
        .chain(warnings);
    let mut rows = vec![vec![Heading(
        model.spec().name.clone().unwrap_or("The plan".into()),
    )]];
    rows.extend(sentences.map(|sentence| vec![Sentence(sentence)]));
    let mut section = |header: &[&str], lines: OutputRows| {
        if !lines.is_empty() {
            rows.extend([
                Vec::new(),
                header.iter().map(|&name| Heading(name.into())).collect(),
            ]);
            rows.extend(lines);
        }
    };
    let short = overview.shortfalls.iter().take(FIRST_ROWS).map(|row| {
        let name = model.item_label(row.product_index);
        vec![
            name.into(),
            Number(row.quantity),
            Money(row.lost_revenue),
            row.reason.as_str().into(),
        ]
    });
    section(
        &["Most short", "units", "lost revenue", "why"],
        short.collect(),
    );
    let when = model
        .period_name(0)
        .map_or("now".into(), |name| format!("in {name}"));
    for (kind, title, most, last) in [
        ("acquire", "Acquire", usize::MAX, ""),
        ("release", "Release", usize::MAX, ""),
        ("order", "The largest orders", FIRST_ROWS, "supplier"),
        ("make", "The largest batches", FIRST_ROWS, ""),
    ] {
        let steps = overview
            .now
            .iter()
            .filter(|step| step.decision == kind)
            .take(most);
        let line = |step: &FirstStep| {
            vec![
                step.name.as_str().into(),
                Number(step.quantity),
                Money(step.cost),
                step.supplier_name.as_deref().into(),
            ]
        };
        section(
            &[&format!("{title} {when}"), "quantity", "cost", last],
            steps.map(line).collect(),
        );
    }
    let fullest = overview.fullest.iter().take(FIRST_ROWS);
    let loads = fullest.map(|row| {
        vec![
            row.name.as_str().into(),
            Share(row.share),
            Number(row.full_periods),
        ]
    });
    section(
        &["The fullest capacities", "load", "periods full"],
        loads.collect(),
    );
    let account = overview
        .account
        .lines()
        .into_iter()
        .map(|(name, sum)| vec![name.into(), Money(sum)]);
    section(
        &[
            overview.account.title(),
            model.spec().currency.as_deref().unwrap_or_default(),
        ],
        account.collect(),
    );
    let values = model
        .objectives()
        .iter()
        .zip(&plan.values)
        .map(|(goal, &value)| {
            vec![
                goal.id.as_str().into(),
                if goal.is_money {
                    Money(value)
                } else {
                    Number(value)
                },
            ]
        });
    section(&["Objectives", "value"], values.collect());
    rows
}

/// By supplier, so that each block is one order to send.
fn order_now(model: &Model, overview: &Overview) -> OutputRows {
    let steps = overview
        .now
        .iter()
        .filter(|step| ["order", "charge"].contains(&step.decision));
    let mut steps: Vec<_> = steps.collect();
    steps.sort_by_key(|step| (step.supplier.is_none(), &step.supplier_name, &step.supplier));
    let mut rows = OutputRows::new();
    for steps in steps.chunk_by(|a, b| a.supplier == b.supplier) {
        for (at, step) in steps.iter().enumerate() {
            let is_goods = step.decision == "order";
            let of_goods = |cell: OutputCell| if is_goods { cell } else { "".into() };
            let total =
                (at + 1 == steps.len()).then(|| Money(steps.iter().map(|step| step.cost).sum()));
            rows.push(vec![
                model.period_name(0).into(),
                step.supplier.as_deref().into(),
                step.supplier_name.as_deref().into(),
                of_goods(step.id.as_str().into()),
                if is_goods { &step.name } else { "Order cost" }.into(),
                of_goods(Number(step.quantity)),
                step.unit.as_deref().into(),
                Money(step.cost),
                step.arrives.as_deref().into(),
                total.unwrap_or("".into()),
            ]);
        }
    }
    let header = [
        "period",
        "supplier",
        "supplier_name",
        "item",
        "name",
        "quantity",
        "unit",
        "cost",
        "arrives",
        ORDER_TOTAL,
    ];
    table(model, &header, rows)
}

fn shortfalls(model: &Model, overview: &Overview) -> OutputRows {
    let rows = overview.shortfalls.iter().map(|row| {
        vec![
            row.product.as_str().into(),
            model.item_label(row.product_index).into(),
            row.from.as_deref().into(),
            row.to.as_deref().into(),
            Number(row.quantity),
            Money(row.lost_revenue),
            row.reason.as_str().into(),
        ]
    });
    table(
        model,
        &[
            "product",
            "name",
            "from",
            "to",
            "quantity",
            "lost_revenue",
            "reason",
        ],
        rows.collect(),
    )
}

fn margins(model: &Model, overview: &Overview) -> OutputRows {
    let rows = overview.margins.iter().map(|row| {
        let names = [&*row.product, model.item_label(row.product_index)].map(OutputCell::from);
        let amounts = [row.demand, Some(row.sold)].map(|own| own.map_or("".into(), Number));
        let sums = [
            Some(row.revenue),
            row.price,
            Some(row.unit_cost),
            row.margin,
        ];
        [
            &names[..],
            &amounts,
            &sums.map(|own| own.map_or("".into(), Money)),
        ]
        .concat()
    });
    headed(
        &[
            "product",
            "name",
            "demand",
            "sold",
            "revenue",
            "price",
            "unit_cost",
            "margin",
        ],
        rows.collect(),
    )
}
