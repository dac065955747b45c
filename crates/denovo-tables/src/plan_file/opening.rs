//! The sheets that a planner reads first: the overview, what to order now, the shortfalls and the margins.

use denovo_model::format::capitalised;
use denovo_model::{FirstStep, Model, Overview, Plan, Shortfall};

use super::PlanNotes;
use crate::Cell::{Heading, Money, Sentence};
use crate::overview::{account_lines, account_title};
use crate::plan::change_verbs;
use crate::write::{OPENING_SHEET, ORDER_TOTAL};
use crate::{Cell, Lines, Row, Sheet};

/// The rows of each table on the first sheet.
const FIRST_ROWS: usize = 5;
const SHORTFALLS: [&str; 7] = [
    "product",
    "name",
    "from",
    "to",
    "quantity",
    "lost_revenue",
    "reason",
];
const ORDER_NOW: [&str; 10] = [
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

pub(super) fn sheets(model: &Model, plan: &Plan, notes: &PlanNotes) -> Vec<Sheet> {
    let overview = notes.overview;
    let mut sheets = vec![front(model, plan, notes), order_now(model, overview)];
    let shortfalls = Vec::from_iter(overview.shortfalls.iter().map(|row| (model, row)));
    if !shortfalls.is_empty() {
        let header = <(&Model, &Shortfall)>::SCHEMA.header(model, SHORTFALLS);
        sheets.push(Sheet::of("shortfalls", &header, &shortfalls));
    }
    let exceptions = Vec::from_iter(overview.exceptions.iter().map(|row| (model, row)));
    if !exceptions.is_empty() {
        sheets.push(Sheet::whole(model, &exceptions));
    }
    let margins = Vec::from_iter(overview.margins.iter().map(|row| (model, row)));
    sheets.push(Sheet::whole(model, &margins));
    sheets
}

struct Front(Lines);

impl Front {
    fn section(&mut self, header: &[&str], lines: impl Iterator<Item = Vec<Cell>>) {
        let mut lines = lines.peekable();
        if lines.peek().is_some() {
            let header = header.iter().map(|&name| Heading(name.into()));
            self.0
                .extend([Vec::new(), header.collect()].into_iter().chain(lines));
        }
    }
}

fn front(model: &Model, plan: &Plan, notes: &PlanNotes) -> Sheet {
    let overview = notes.overview;
    let status = format!("Status: {}.", notes.status);
    let warnings = notes
        .warnings
        .first()
        .map(|first| format!("The sheet `summary` has warnings, such as: {first}"));
    let sentences = (overview.summary.iter().cloned())
        .chain([notes.certainty.map_or(status, Into::into)])
        .chain(warnings)
        .chain(
            model
                .spec()
                .assumptions
                .iter()
                .map(|assumption| format!("Assumed: {assumption}")),
        );
    let title = model.spec().name.clone().unwrap_or("The plan".into());
    let mut front = Front(vec![vec![Heading(title)]]);
    front
        .0
        .extend(sentences.map(|sentence| vec![Sentence(sentence)]));

    let short = overview.shortfalls.iter().take(FIRST_ROWS);
    front.section(
        &["Most short", "units", "lost revenue", "why"],
        short.map(|row| {
            Cell::line(
                &(model, row),
                &["name", "quantity", "lost_revenue", "reason"],
            )
        }),
    );
    let when = model
        .period_name(0)
        .map_or("now".into(), |name| format!("in {name}"));
    let changes = change_verbs()
        .into_iter()
        .map(|verb| (verb, capitalised(verb), usize::MAX, ""));
    let others = [
        ("order", "The largest orders".into(), FIRST_ROWS, "supplier"),
        ("make", "The largest batches".into(), FIRST_ROWS, ""),
    ];
    for (verb, title, most, last) in changes.chain(others) {
        let steps = overview
            .now
            .iter()
            .filter(|step| step.decision == verb)
            .take(most);
        front.section(
            &[&format!("{title} {when}"), "quantity", "cost", last],
            steps.map(|step| Cell::line(step, &["name", "quantity", "cost", "supplier_name"])),
        );
    }
    let fullest = overview.fullest.iter().take(FIRST_ROWS);
    front.section(
        &["The fullest capacities", "load", "periods full"],
        fullest.map(|row| Cell::line(row, &["name", "share", "full_periods"])),
    );
    let account = account_lines(&overview.account).into_iter();
    front.section(
        &[
            account_title(&overview.account),
            model.spec().currency.as_deref().unwrap_or_default(),
        ],
        account.map(|(name, sum)| vec![name.into(), Money(sum)]),
    );
    let values = model.objectives().iter().zip(&plan.values);
    front.section(
        &["Objectives", "value"],
        values.map(|(goal, &value)| vec![goal.id.as_str().into(), Cell::of_objective(goal, value)]),
    );
    Sheet {
        name: OPENING_SHEET.into(),
        lines: front.0,
    }
}

/// By supplier, so that each block is one order to send.
fn order_now(model: &Model, overview: &Overview) -> Sheet {
    let mut header = ORDER_NOW.to_vec();
    header.retain(|key| model.period_name(0).is_some() || !["period", "arrives"].contains(key));
    let is_paid_now = |step: &&FirstStep| ["order", "charge"].contains(&step.decision);
    let mut steps: Vec<_> = overview.now.iter().filter(is_paid_now).collect();
    steps.sort_by_key(|step| (step.supplier.is_none(), &step.supplier_name, &step.supplier));
    let mut lines = Lines::new();
    for block in steps.chunk_by(|a, b| a.supplier == b.supplier) {
        for (at, &step) in block.iter().enumerate() {
            let mut cells = match step.decision {
                "order" => vec![("item", step.id.as_str().into())],
                _ => vec![("name", "Order cost".into()), ("quantity", "".into())],
            };
            cells.push(("period", model.period_name(0).into()));
            if at + 1 == block.len() {
                cells.push((ORDER_TOTAL, Money(block.iter().map(|step| step.cost).sum())));
            }
            lines.push(Cell::line_with(step, &header, &cells));
        }
    }
    Sheet::new("order now", &header, lines)
}
