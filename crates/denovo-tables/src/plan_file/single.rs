//! Every decision of a plan under one header, so that any CSV reader takes the file.

use denovo_model::{CapacityRow, Kind, Model, Order, Plan, Subject};
use indexmap::IndexSet;

use super::totals::purchase_list;
use crate::plan::{self, Left, Line, PurchaseLine};
use crate::read_back::subject_key;
use crate::{Cell, Row, Schema, Sheet};

const PURCHASES: &Schema = Line::<PurchaseLine>::SCHEMA;
const ORDERS: &Schema = Line::<Order>::SCHEMA;
const CAPACITY: &Schema = Line::<CapacityRow>::SCHEMA;

const HANDOVER: &Schema = Line::<Left>::SCHEMA;
/// A route's product, what it takes and its amount. Under `product` and `quantity` they would pass for a batch.
const ROUTES: [&str; 4] = ["route_of", "via", "routed", "lots"];

/// The keys that a plan's file may have beside `read`. They follow from its decisions.
pub fn derived_keys(read: &[&str]) -> Vec<&'static str> {
    let keys = [PURCHASES, ORDERS, CAPACITY, HANDOVER]
        .into_iter()
        .flat_map(Schema::keys);
    let all = keys
        .chain(ROUTES)
        .chain(["status", "warnings", "assumptions"]);
    all.filter(|key| !read.contains(key)).collect()
}

pub(super) fn table(model: &Model, plan: &Plan) -> Sheet {
    match model.is_plain() {
        true => of_workshop(model, plan),
        false => of_firm(model, plan),
    }
}

fn of_workshop(model: &Model, plan: &Plan) -> Sheet {
    let header: Vec<_> = ["product"].into_iter().chain(PURCHASES.keys()).collect();
    let mut sheet = Sheet::of("plan", &header, &plan::production(model.spec(), plan));
    let purchases = purchase_list(model, plan);
    sheet
        .lines
        .extend(purchases.iter().map(|row| Cell::line(row, &header)));
    sheet
}

/// What is made and sold in each period, then each order, what is owed and thrown away, the resources, the routes,
/// and last what each period hands on.
pub(super) fn of_firm(model: &Model, plan: &Plan) -> Sheet {
    let (system, header) = (model.system(), header(model));
    let line = |t: usize, subject: Subject, item: usize, amounts: &[(&str, Kind)]| {
        let mut cells = vec![
            ("future", model.future_at(t).into()),
            ("period", model.period_name(t).into()),
            (subject_key(subject), model.item_id(item).into()),
            ("name", model.item_label(item).into()),
        ];
        let amount = |kind: Kind| Cell::Number(plan.decisions.at(t, kind.of(item)));
        cells.extend(amounts.iter().map(|&(key, kind)| (key, amount(kind))));
        Cell::sparse_line(&header, &cells)
    };
    let mut lines = Vec::new();
    for t in system.periods() {
        let amounts = [
            ("quantity", Kind::Make),
            (Kind::Sell.row().done, Kind::Sell),
        ];
        lines.extend((0..system.product_count()).map(|j| line(t, Subject::Product, j, &amounts)));
    }
    lines.extend(
        plan::orders(model, plan)
            .iter()
            .map(|row| Cell::line(row, &header)),
    );
    for kind in Kind::slack() {
        let (row, items) = (kind.row(), items_with(model, kind));
        for t in system.periods() {
            lines.extend(
                items
                    .iter()
                    .map(|&item| line(t, row.subject, item, &[(row.done, kind)])),
            );
        }
    }
    let capacity = plan::capacity(model, plan).rows;
    lines.extend(capacity.iter().map(|row| Cell::line(row, &header)));
    for row in plan::routes(model, plan)
        .rows
        .iter()
        .filter(|row| row.quantity > 0.0)
    {
        let amount = (
            ROUTES[2 + usize::from(row.via.is_none())],
            Cell::Number(row.quantity),
        );
        let cells = [
            ("future", row.future.into()),
            ("period", row.period.into()),
            (ROUTES[0], row.product.into()),
            (ROUTES[1], row.via.into()),
            amount,
        ];
        lines.push(Cell::sparse_line(&header, &cells));
    }
    lines.extend(
        plan::handover(model, plan)
            .iter()
            .map(|row| Cell::line(row, &header)),
    );
    Sheet::new("plan", &header, lines)
}

fn header(model: &Model) -> Vec<&'static str> {
    let mut header = IndexSet::from(["product"]);
    header.extend(ORDERS.header(model, ORDERS.keys()));
    let slack = Kind::slack().filter(|&kind| !items_with(model, kind).is_empty());
    header.extend(
        [Kind::Sell]
            .into_iter()
            .chain(slack)
            .map(|kind| kind.row().done),
    );
    if !model.resources().is_empty() {
        header.extend(CAPACITY.header(model, CAPACITY.keys()));
    }
    if !model.system().routes().is_empty() {
        header.extend(ROUTES);
    }
    if !model.spec().periods.is_empty() {
        header.extend(HANDOVER.header(model, HANDOVER.keys()));
    }
    header.into_iter().collect()
}

pub(super) fn items_with(model: &Model, kind: Kind) -> Vec<usize> {
    let items = 0..model.item_count();
    items
        .filter(|&item| model.system().can(kind.of(item)))
        .collect()
}
