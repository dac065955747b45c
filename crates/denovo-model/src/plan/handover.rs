//! Where a plan stands at the end of each period, and a model that starts from there.

use std::collections::BTreeMap;

use crate::format::{tidy, tidy_sum};
use crate::tolerance::SAME_QUANTITY;
use crate::{AgedStock, FlowKind, Invalid, Kind, Measure, Model, Plan, Receipt, Spec};

/// What a plan has of one item or resource.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Holding {
    /// It is in store. With a shelf life: it came so many periods before the next.
    Stock(Option<f64>),
    /// It is sold, and not yet delivered.
    Owed,
    /// So many of a resource are there.
    Owned,
    /// It is ordered or begun, and arrives in the period at this position.
    Coming(usize),
}

/// An amount above zero that one period leaves to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Handover {
    /// The item or the resource.
    pub store: usize,
    /// In what way the plan has it.
    pub holding: Holding,
    /// How much.
    pub quantity: f64,
}

impl Model {
    /// What `plan` hands on at the end of period `t`. That leaves out the model's own receipts, which it keeps itself.
    #[doc(hidden)]
    pub fn handover(&self, plan: &Plan, t: usize) -> Vec<Handover> {
        let (system, mut all) = (&self.system, Vec::new());
        let mut add = |store, holding, quantity: f64| {
            all.extend((quantity > 0.0).then_some(Handover {
                store,
                holding,
                quantity,
            }))
        };
        for store in (0..system.stores.len()).filter(|&store| system.is_stored(store)) {
            let stock = Measure::Stock(t, store).at(plan);
            if system.resource_in(store).is_some() {
                add(store, Holding::Owned, stock);
            } else if system.life(t, store).is_some() {
                (self.by_age(plan, t, store).into_iter())
                    .for_each(|(age, part)| add(store, Holding::Stock(Some(age)), part));
            } else {
                add(store, Holding::Stock(None), stock);
            }
        }
        (0..system.product_count)
            .for_each(|j| add(j, Holding::Owed, plan.decisions.at(t, Kind::Owe.of(j))));

        let (timeline, mut coming) = (system.timeline(), BTreeMap::<_, Vec<f64>>::new());
        let delayed = system
            .stores
            .iter()
            .flat_map(|store| &store.flows)
            .filter(|flow| flow.fills() && flow.lag > 0);
        for flow in delayed {
            for decided in timeline.up_to(t).rev().take(flow.lag) {
                let amount =
                    timeline.amount(flow, decided) * plan.decisions.at(decided, flow.cause);
                let due = timeline.later(decided, flow.lag).filter(|_| amount > 0.0);
                due.into_iter().for_each(|due| {
                    coming
                        .entry((flow.store, timeline.in_calendar(due)))
                        .or_default()
                        .push(amount)
                });
            }
        }
        for receipt in self
            .spec
            .receipts
            .iter()
            .filter(|receipt| receipt.inherited)
        {
            let due = self
                .spec
                .period_position(receipt.period.as_deref())
                .filter(|&due| due > timeline.in_calendar(t));
            if let Some(key) = self.names.ids.store(&receipt.item).zip(due) {
                coming.entry(key).or_default().push(receipt.quantity);
            }
        }
        for ((store, due), amounts) in coming {
            add(store, Holding::Coming(due), tidy_sum(amounts.into_iter()));
        }
        all
    }

    /// The stock of an item at the end of period `t`, the youngest first. The oldest is always the first to go.
    fn by_age(&self, plan: &Plan, t: usize, item: usize) -> Vec<(f64, f64)> {
        let (system, periods) = (&self.system, self.system.timeline().up_to(t));
        let came = |t: usize| {
            let fills = system.stores[item]
                .flows
                .iter()
                .filter(|flow| flow.fills() && flow.kind != FlowKind::Backlog);
            let keeping = system.keeping(t, item);
            system
                .caused(fills, t)
                .map(|(measure, amount)| amount * measure.at(plan))
                .sum::<f64>()
                + keeping.free
                - keeping.opening()
        };
        let mut older = Vec::from_iter(
            self.spec
                .aged
                .iter()
                .filter(|row| row.item == self.item_id(item))
                .map(|row| (row.age, row.quantity)),
        );
        older.push((
            1.0,
            system.keeping(periods.start, item).opening()
                - older.iter().map(|part| part.1).sum::<f64>(),
        ));
        older.sort_by(|a, b| a.0.total_cmp(&b.0));
        let newer = periods
            .clone()
            .rev()
            .map(|when| ((t + 1 - when) as f64, came(when)));
        let stock = Measure::Stock(t, item).at(plan);
        let mut left = stock;
        let parts = newer
            .chain(
                older
                    .into_iter()
                    .map(|(age, part)| (age + periods.len() as f64, part)),
            )
            .map(|(age, part)| {
                let part = if left > SAME_QUANTITY * stock {
                    tidy(part.min(left), stock)
                } else {
                    0.0
                };
                left -= part;
                (age, part)
            });
        parts.collect()
    }

    /// This model, starting with just these stocks, backlogs and resources, and with what is coming as further receipts.
    #[doc(hidden)]
    pub fn starting_with(&self, handed: &[Handover]) -> Result<Self, Invalid> {
        let mut spec = self.spec.clone();
        start_empty(&mut spec);
        for &Handover {
            store,
            holding,
            quantity,
        } in handed
        {
            let (item, products) = (self.store_id(store).to_owned(), spec.products.len());
            let lacks = |key: &str, state: &str| {
                Invalid::because(format!(
                    "the earlier plan has some `{item}` {state}, and the model gives it no `{key}`; add one"
                ))
            };
            let number = match holding {
                Holding::Coming(due) => {
                    spec.receipts.push(Receipt {
                        item,
                        period: spec.periods.get(due).cloned(),
                        quantity,
                        inherited: true,
                    });
                    continue;
                }
                Holding::Owned => {
                    let resource = self
                        .system
                        .resource_in(store)
                        .ok_or_else(|| lacks("capacity", "owned"))?;
                    &mut spec.resources[resource].count
                }
                Holding::Owed => {
                    let backlog = spec
                        .products
                        .get_mut(store)
                        .and_then(|product| product.backlog.as_mut());
                    &mut backlog.ok_or_else(|| lacks("backlog", "owed"))?.opening
                }
                Holding::Stock(age) => {
                    let storage = match store.checked_sub(products) {
                        _ if store >= self.item_count() || !self.system.is_stored(store) => {
                            return Err(lacks("storage", "in stock"));
                        }
                        Some(material) => spec.materials[material].storage.get_or_insert_default(),
                        None => spec.products[store].storage.get_or_insert_default(),
                    };
                    let age = age.filter(|&age| age > 1.0 && storage.life.is_some());
                    spec.aged.extend(age.map(|age| AgedStock {
                        item,
                        age,
                        quantity,
                    }));
                    &mut storage.opening
                }
            };
            let sum = number.unwrap_or(0.0) + quantity;
            *number = Some(tidy(sum, sum));
        }
        Self::new(spec)
    }
}

/// Takes away all that a model has at its start.
fn start_empty(spec: &mut Spec) {
    let empty = |number: &mut Option<f64>| *number = number.map(|_| 0.0);
    spec.aged.clear();
    spec.receipts.retain(|receipt| !receipt.inherited);
    for product in &mut spec.products {
        product
            .storage
            .iter_mut()
            .for_each(|storage| empty(&mut storage.opening));
        product
            .backlog
            .iter_mut()
            .for_each(|backlog| empty(&mut backlog.opening));
    }
    for material in &mut spec.materials {
        material
            .storage
            .iter_mut()
            .for_each(|storage| empty(&mut storage.opening));
        empty(&mut material.stock);
    }
    spec.resources
        .iter_mut()
        .for_each(|resource| resource.count = Some(0.0));
}
