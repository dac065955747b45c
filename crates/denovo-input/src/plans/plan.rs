//! Reads the quantities of a plan.

use std::path::Path;

use denovo_model::Model;

use crate::containers::open::Files;
use crate::log::Log;
use crate::model::reader::Reader;
use crate::node::Node;
use crate::tables::ids::Ids;
use crate::tables::{columns::Context, layout::Layout, pointer::Mapping, records, table::Table};
use crate::text::clean;
use crate::{Options, Rejected};

/// The largest number that a model takes.
const LARGEST_QUANTITY: f64 = 1e14;

/// `material` marks the rows of a purchase list, which [`write_plan`](crate::write_plan) puts in the same table.
const PLAN: Layout = Layout::new(
    "plan",
    &["product", "quantity", "material"],
    &["product", "quantity"],
);

/// Reads a CSV file or workbook with `product` and `quantity` columns into quantities in the model's order.
///
/// A product that is not listed, or has an empty quantity, is 0.
pub fn read_plan(path: &Path, model: &Model, options: &Options) -> Result<Vec<f64>, Rejected> {
    let mut log = Log::default();
    let quantities = read(path, model, options, &mut log);
    log.finish(path, quantities)
        .map(|(quantities, _)| quantities)
}

fn read(path: &Path, model: &Model, options: &Options, log: &mut Log) -> Option<Vec<f64>> {
    let grid = Files::default().grid(
        path,
        &["plan", "production"],
        &|text| PLAN.key_of(text).is_some(),
        options,
        log,
    )?;
    let table = Table::with_layout(grid, &PLAN, &Mapping::default(), log)?;
    let header = table.place.clone();
    let mut records = records::read(&table, &PLAN, Context::default(), log)?;
    records.retain(|record| {
        record.text_of("product").is_some() || record.text_of("material").is_none()
    });
    if records.is_empty() {
        return log.give_up(
            &header,
            "the plan has no rows; list each product with its quantity",
        );
    }
    let products = Ids::new(
        "product",
        model.products().iter().map(|product| clean(&product.id)),
    );
    let currency = model.spec().currency.as_deref();
    Some(Reader::run(options.decimal, currency, log, |reader| {
        quantities(&records, &products, reader)
    }))
}

fn quantities(records: &[Node], products: &Ids, reader: &mut Reader) -> Vec<f64> {
    let mut quantities = vec![None; products.all.len()];
    for record in records {
        let id = record.text_of("product");
        // An apostrophe keeps a name such as `=A` from being a formula.
        let id = id.as_deref().map(|id| {
            id.strip_prefix('\'')
                .filter(|_| products.find(id).is_none())
                .map_or(id, str::trim)
        });
        let Some(index) = products.require(id, record.locate(&["product"]), &mut reader.log) else {
            continue;
        };
        let Some(node) = record.get("quantity") else {
            continue;
        };
        let quantity = reader.number("quantity", node).unwrap_or(0.0);
        if !(0.0..=LARGEST_QUANTITY).contains(&quantity) {
            reader.wrong::<()>(
                "quantity",
                node,
                &format!("a number from 0 to {LARGEST_QUANTITY:e}"),
            );
        }
        if quantities[index].replace(quantity).is_some() {
            let fault = format!(
                "product `{}` is listed twice; give its whole quantity once",
                products.all[index]
            );
            reader.log.error(&record.place, fault);
        }
    }
    quantities
        .into_iter()
        .map(Option::unwrap_or_default)
        .collect()
}
