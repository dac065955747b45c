//! Which way each product's units go, and in how many lots.

use denovo_model::{Model, Plan, RouteRow};

use super::{ByPeriod, Line, lines};

columns_with_record! {
    /// How many units of a product take one of its alternatives in one period, or in how many lots it is made.
    NamedRoute in "routes" of Line<'_, RouteRow<'_>>, |row| {
        /// The future, in a model with futures.
        future: Option<String>, "Future" Text in Future = row.future;
        /// The period in which the batch starts, in a model with periods.
        period: Option<String>, "Period" Text in Period = row.period;
        /// The product's id.
        product: String, "Product" Text = row.product;
        /// Its name, or else its id.
        name "Name" Text, shown = row.model.item_label(row.product_index);
        /// `either` or `lots`.
        kind: &'static str, "Kind" Text = row.kind;
        /// The position of the entry in `either`, from 0.
        entry: Option<usize>, "Entry" Id = row.entry;
        /// The id of the resource or the item that these units take.
        via: Option<String>, "Via" Text = row.via;
        /// The units that go this way, or the number of lots.
        quantity: f64, "Quantity" Number in Item = row.quantity;
    }
}

/// A row for each period, and alternative or product with a `batch.lot`.
pub fn routes<'a>(model: &'a Model, plan: &'a Plan) -> ByPeriod<'a, RouteRow<'a>> {
    ByPeriod {
        model,
        rows: lines(model, plan, model.routes(plan)),
        subjects: model.system().routes().len(),
    }
}

/// For each route: `Flange via Old lathe`, or `Vase, lots`.
pub fn route_labels(model: &Model) -> Vec<String> {
    let routes = model.system().routes().iter();
    routes
        .map(|route| match (model.item_label(route.product), route.way) {
            (product, Some((_, store))) => format!("{product} via {}", model.store_label(store)),
            (product, None) => format!("{product}, lots"),
        })
        .collect()
}
