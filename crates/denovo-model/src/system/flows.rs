//! Every activity of a model as written, with its flows. Each flow is stated here, once.

use std::collections::BTreeSet;

use indexmap::IndexMap;

use super::{Activity, Decision, Flow, FlowKind, Kind, Route, SetBy};
use crate::spec::Names;
use crate::{Product, Spec};

/// What can be done in a model.
pub(super) struct Activities {
    /// In the order of their decisions.
    pub(super) all: Vec<Activity>,
    pub(super) routes: Vec<Route>,
    /// For each flow that differs by period, its amounts.
    pub(super) varying: Vec<Vec<f64>>,
}

/// `tables` has the model as it stands in each period. Names that do not resolve are left out.
pub(super) fn activities(tables: &[Spec], names: &Names) -> Activities {
    let (spec, mut all) = (&tables[0], Vec::new());
    let mut lines = Lines {
        tables,
        names,
        varying: Vec::new(),
    };
    let products = || spec.products.iter().enumerate();
    for j in 0..spec.products.len() {
        all.push(lines.making(j));
    }
    all.extend(products().map(|(j, product)| Activity {
        is_whole: product.integer,
        ..activity(Decision::Sell(j), j, Some(0))
    }));
    all.extend(
        names
            .sources
            .iter()
            .enumerate()
            .map(|(position, source)| Activity {
                supplier: source.supplier,
                ..activity(
                    Decision::Order(position),
                    source.item,
                    Some(source.lead_time),
                )
            }),
    );

    let has_backlog = products().map(|(_, product)| product.backlog.is_some());
    all.extend(if_any(has_backlog.collect(), Kind::Owe));
    let storages = (spec.products.iter().map(|row| row.storage))
        .chain(spec.materials.iter().map(|row| row.storage));
    let has_life: Vec<bool> = storages
        .map(|storage| storage.is_some_and(|kept| kept.life.is_some()))
        .collect();
    let items = has_life.len();
    all.extend(if_any(has_life, Kind::Discard));
    for kind in Kind::of_resources() {
        for (r, resource) in spec.resources.iter().enumerate() {
            let lead_time = resource
                .change(kind)
                .map(|change| whole_periods(change.lead_time));
            all.push(Activity {
                is_whole: resource.integer,
                ..activity(kind.of(r), items + r, lead_time)
            });
        }
    }
    let mut routes = Vec::new();
    for j in 0..spec.products.len() {
        all.extend(lines.routes(j, &mut routes));
    }
    let allocations = tables.iter().flat_map(|table| &table.allocations);
    let promised = BTreeSet::from_iter(allocations.filter_map(|row| names.ids.store(&row.item)));
    for (position, store) in promised.into_iter().enumerate() {
        let mut allocation = Activity {
            set_by: SetBy::Model,
            ..activity(Kind::Allocate.of(position), store, None)
        };
        let flow = Flow {
            kind: FlowKind::Use,
            cause: allocation.decision,
            store,
            maker: None,
            lag: 0,
            amount: -1.0,
            varying: None,
        };
        match store < items {
            true => allocation.flows.push(flow),
            false => allocation.loads.push(flow),
        }
        all.push(allocation);
    }
    Activities {
        all,
        routes,
        varying: lines.varying,
    }
}

fn whole_periods(lead_time: Option<f64>) -> usize {
    lead_time.unwrap_or(0.0) as usize
}

/// One that touches only its own store. Without a lead time, not even one of 0, it is not possible.
fn activity(cause: Decision, store: usize, lead_time: Option<usize>) -> Activity {
    let flows = lead_time.map_or(&[][..], |_| cause.kind().row().flows);
    let flow = |&(kind, lag, amount): &(FlowKind, usize, f64)| Flow {
        kind,
        cause,
        store,
        maker: None,
        lag: lead_time.unwrap_or(0) + lag,
        amount,
        varying: None,
    };
    Activity {
        decision: cause,
        store,
        supplier: None,
        is_whole: false,
        flows: flows.iter().map(flow).collect(),
        loads: Vec::new(),
        committed_periods: 0,
        set_by: if flows.is_empty() {
            SetBy::Nobody
        } else {
            SetBy::Choice
        },
    }
}

/// One for each item, if any item `has` it.
fn if_any(has: Vec<bool>, kind: Kind) -> Vec<Activity> {
    let items = (0..has.len()).take(if has.contains(&true) { has.len() } else { 0 });
    items
        .map(|item| activity(kind.of(item), item, has[item].then_some(0)))
        .collect()
}

/// Turns the lines of products' tables into flows.
struct Lines<'a> {
    tables: &'a [Spec],
    names: &'a Names,
    varying: Vec<Vec<f64>>,
}

impl Lines<'_> {
    fn has_lots(&self, j: usize) -> bool {
        (self.tables.iter()).any(|table| {
            table.products[j]
                .batch
                .is_some_and(|batch| batch.lot.is_some())
        })
    }

    fn making(&mut self, j: usize) -> Activity {
        let product = &self.tables[0].products[j];
        let lead_time = whole_periods(product.batch.and_then(|batch| batch.lead_time));
        let mut making = activity(Decision::Make(j), j, Some(lead_time));
        making.is_whole = product.integer;
        self.add(
            &mut making,
            (FlowKind::Use, 0),
            |product| &product.recipe,
            None,
        );
        self.add(
            &mut making,
            (FlowKind::Yield, lead_time),
            |product| &product.yields,
            None,
        );
        if !self.has_lots(j) {
            self.add(
                &mut making,
                (FlowKind::SetUp, 0),
                |product| &product.batch_uses,
                None,
            );
        }
        making
    }

    /// Adds the routes of a product to `routes`, and returns their activities.
    fn routes(&mut self, j: usize, routes: &mut Vec<Route>) -> Vec<Activity> {
        let (product, mut all) = (&self.tables[0].products[j], Vec::new());
        let mut next = |way: Option<_>| {
            routes.push(Route { product: j, way });
            Activity {
                is_whole: product.integer || way.is_none(),
                set_by: SetBy::Choice,
                ..activity(Kind::Route.of(routes.len() - 1), j, None)
            }
        };
        for (entry, ways) in product.either.iter().enumerate() {
            for (line, id) in ways.keys().enumerate() {
                let Some(store) = self.names.ids.store(id) else {
                    continue;
                };
                let mut way = next(Some((entry, store)));
                self.add(
                    &mut way,
                    (FlowKind::Use, 0),
                    |product| &product.either[entry],
                    Some(line),
                );
                all.push(way);
            }
        }
        if self.has_lots(j) {
            let mut lots = next(None);
            self.add(
                &mut lots,
                (FlowKind::Use, 0),
                |product| &product.batch_uses,
                None,
            );
            all.push(lots);
        }
        all
    }

    /// Gives an activity a flow for each line in one of its product's tables, or for the `only` one.
    fn add(
        &mut self,
        activity: &mut Activity,
        (kind, lag): (FlowKind, usize),
        table: impl Fn(&Product) -> &IndexMap<String, f64>,
        only: Option<usize>,
    ) {
        let (j, sign) = (
            activity.store,
            if kind == FlowKind::Yield { 1.0 } else { -1.0 },
        );
        let lines = table(&self.tables[0].products[j]).keys().enumerate();
        for (line, id) in lines.filter(|&(line, _)| only.is_none_or(|only| only == line)) {
            // A negative amount is refused later, and must not pass for the opposite flow meanwhile.
            let sizes = || {
                self.tables
                    .iter()
                    .map(|in_period| table(&in_period.products[j])[line].abs())
            };
            let largest = sizes().fold(0.0, f64::max);
            let Some(store) = self.names.ids.store(id).filter(|_| largest != 0.0) else {
                continue;
            };
            let varying = sizes().any(|size| size != largest).then(|| {
                self.varying.push(sizes().map(|size| sign * size).collect());
                self.varying.len() - 1
            });
            let flow = Flow {
                kind,
                cause: activity.decision,
                store,
                maker: Some(j),
                lag,
                amount: sign * largest,
                varying,
            };
            match self.names.ids.item(id) {
                Some(_) => activity.flows.push(flow),
                None => activity.loads.push(flow),
            }
        }
    }
}
