//! A sheet for each supplier that gets any orders, with a block for each period.

use std::collections::HashSet;

use denovo_model::{Model, Order, Plan};

use crate::plan::{Line, charge};
use crate::write::ORDER_TOTAL;
use crate::{Cell, Row, Sheet};

/// Excel takes no longer name for a sheet.
const LONGEST_SHEET_NAME: usize = 31;

pub(super) fn sheets(model: &Model, plan: &Plan, orders: &[Line<Order>]) -> Vec<Sheet> {
    let mut by_supplier = vec![Vec::new(); model.suppliers().len()];
    for order in orders {
        if let Some(supplier) = model.sources()[order.source].supplier {
            by_supplier[supplier].push(order);
        }
    }
    let schema = Line::<Order>::SCHEMA;
    let header = [
        &schema.header(model, schema.keys())[..],
        &["supplier_name", ORDER_TOTAL],
    ]
    .concat();
    let (mut sheets, mut names) = (Vec::new(), HashSet::new());
    for (at, total) in model.supplier_costs(plan).into_iter().enumerate() {
        let (supplier, mut lines) = (&model.suppliers()[at], Vec::new());
        let named = ("supplier_name", Cell::from(supplier.label()));
        for block in by_supplier[at].chunk_by(|a, b| a.period_index == b.period_index) {
            let goods = block.iter();
            lines.extend(
                goods.map(|&order| Cell::line_with(order, &header, std::slice::from_ref(&named))),
            );
            let charge = charge(model, block[0].period_index, at);
            if charge > 0.0 {
                let cells = [
                    ("period", block[0].period.into()),
                    ("name", "Order cost".into()),
                    ("cost", Cell::Money(charge)),
                    named.clone(),
                ];
                lines.push(Cell::sparse_line(&header, &cells));
            }
            if let Some(last) = lines.last_mut().and_then(|line| line.last_mut()) {
                *last = Cell::Money(block.iter().map(|order| order.cost).sum::<f64>() + charge);
            }
        }
        if !lines.is_empty() {
            let cells = [("name", "Total".into()), ("cost", Cell::Money(total))];
            lines.push(Cell::sparse_line(&header, &cells));
            sheets.push(Sheet::new(
                &sheet_name(&supplier.id, &mut names),
                &header,
                lines,
            ));
        }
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
