//! Every activity of a model as written, with its flows. Each flow is stated here, once.

use super::{Activity, Decision, Flow, FlowKind, Kind, SetBy};
use crate::spec::Names;
use crate::{Product, Spec};

/// The activities in the order of their decisions, and for each flow that differs by period, its amounts. `tables`
/// has the model as it stands in each period. Names that do not resolve are left out.
pub(super) fn activities(tables: &[Spec], names: &Names) -> (Vec<Activity>, Vec<Vec<f64>>) {
    let (spec, mut all, mut varying) = (&tables[0], Vec::new(), Vec::new());
    let products = || spec.products.iter().enumerate();
    for j in 0..spec.products.len() {
        all.push(making(j, tables, names, &mut varying));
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
    (all, varying)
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

fn making(j: usize, tables: &[Spec], names: &Names, varying: &mut Vec<Vec<f64>>) -> Activity {
    let product: &Product = &tables[0].products[j];
    let (cause, lead_time) = (
        Decision::Make(j),
        whole_periods(product.batch.and_then(|batch| batch.lead_time)),
    );
    let mut making = activity(cause, j, Some(lead_time));
    making.is_whole = product.integer;
    let kinds = [
        (FlowKind::Use, 0, -1.0),
        (FlowKind::Yield, lead_time, 1.0),
        (FlowKind::SetUp, 0, -1.0),
    ];
    for (table, (kind, lag, sign)) in kinds.into_iter().enumerate() {
        for (line, id) in product.amounts()[table].1.keys().enumerate() {
            // A negative amount is refused later, and must not pass for the opposite flow meanwhile.
            let sizes = || {
                tables
                    .iter()
                    .map(|in_period| in_period.products[j].amounts()[table].1[line].abs())
            };
            let largest = sizes().fold(0.0, f64::max);
            let Some(store) = names.ids.store(id).filter(|_| largest != 0.0) else {
                continue;
            };
            let position = sizes().any(|size| size != largest).then(|| {
                varying.push(sizes().map(|size| sign * size).collect());
                varying.len() - 1
            });
            let flow = Flow {
                kind,
                cause,
                store,
                lag,
                amount: sign * largest,
                varying: position,
            };
            match names.ids.item(id) {
                Some(_) => making.flows.push(flow),
                None => making.loads.push(flow),
            }
        }
    }
    making
}
