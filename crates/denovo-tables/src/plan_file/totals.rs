//! The sheets that every plan has: what is made and bought in all, and its summary.

use denovo_model::{Model, Plan};

use super::PlanNotes;
use crate::plan::{self, Line, PurchaseLine};
use crate::{Cell, Sheet};

pub(super) fn production(model: &Model, plan: &Plan) -> Sheet {
    let mut sheet = Sheet::whole(model, &plan::production(model.spec(), plan));
    // With periods or futures, other sheets have the sales.
    if !model.is_plain() && model.spec().periods.is_empty() && model.futures().is_empty() {
        let sold = plan.decisions.sold[0].iter().copied().map(Cell::Number);
        for (line, cell) in sheet
            .lines
            .iter_mut()
            .zip(["sold".into()].into_iter().chain(sold))
        {
            line.push(cell);
        }
    }
    sheet
}

/// Every material, and then the products that are bought.
pub(super) fn purchase_list<'a>(model: &'a Model, plan: &'a Plan) -> Vec<Line<'a, PurchaseLine>> {
    let mut rows = plan::purchase_list(model, plan);
    rows.rotate_left(model.products().len());
    rows.retain(|row| row.item >= model.products().len() || row.purchase.bought > 0.0);
    rows
}

pub(super) fn purchases(model: &Model, plan: &Plan) -> Sheet {
    Sheet {
        name: "purchases".into(),
        ..Sheet::whole(model, &purchase_list(model, plan))
    }
}

pub(super) fn summary(model: &Model, plan: &Plan, notes: &PlanNotes) -> Sheet {
    let spec = model.spec();
    let row = |item: &str, value, unit: &Option<String>| {
        vec![
            item.into(),
            value,
            unit.as_deref().unwrap_or_default().into(),
        ]
    };
    let name = spec
        .name
        .as_deref()
        .map(|name| row("model", name.into(), &None));
    let totals = [
        row("status", notes.status.name().into(), &None),
        row("spend", Cell::Money(plan.spend), &spec.currency),
    ];
    let objectives = model
        .objectives()
        .iter()
        .zip(&plan.values)
        .map(|(objective, &value)| {
            row(
                &objective.id,
                Cell::of_objective(objective, value),
                &objective.unit,
            )
        });
    let bill = model.bill_parts(plan);
    let parts = [
        ("of which suppliers' order costs", bill.supplier_charges),
        ("of which batch costs", bill.batches),
        ("of which storage", bill.storage),
        ("of which resources", bill.resources),
        ("of which late deliveries", bill.backlog),
    ];
    let parts = parts
        .into_iter()
        .filter(|&(_, cost)| cost != 0.0)
        .map(|(part, cost)| row(part, Cell::Money(cost), &spec.currency));
    let doubts = [
        notes.gap.map(|gap| row("gap", Cell::Share(gap), &None)),
        notes
            .bound
            .map(|bound| row("bound", Cell::Number(bound), &None)),
    ];
    let warnings = notes.warnings.iter();
    let lines = name
        .into_iter()
        .chain(totals)
        .chain(parts)
        .chain(objectives)
        .chain(doubts.into_iter().flatten())
        .chain(warnings.map(|warning| row("warning", warning.as_str().into(), &None)))
        .chain(
            spec.assumptions
                .iter()
                .map(|assumption| row("assumption", assumption.as_str().into(), &None)),
        );
    Sheet::new("summary", &["item", "value", "unit"], lines)
}
