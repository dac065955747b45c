//! Compiles a model as written into a [`System`]. Each flow is stated once, in [`activities`].

use std::sync::OnceLock;

use indexmap::IndexMap;

use super::timeline::Period;
use super::{Activity, Decision, Flow, FlowKind, Keeping, SetBy, Store, System, Terms, Timeline};
use crate::spec::Names;
use crate::{Spec, Storage};

impl System {
    /// `tables` has `spec` as it stands in each period. Rules and objectives are added later.
    pub(crate) fn compile(spec: &Spec, tables: &[Spec], names: &Names) -> Self {
        let mut sources_from = vec![Vec::new(); names.suppliers.len()];
        for (position, source) in names.sources.iter().enumerate() {
            if let Some(supplier) = source.supplier {
                sources_from[supplier].push(position);
            }
        }
        let mut system = Self {
            timeline: Timeline {
                periods: Vec::new(),
            },
            stores: vec![Store::default(); spec.products.len() + spec.materials.len()],
            activities: activities(spec, names),
            product_count: spec.products.len(),
            sources_from,
            users_first: Vec::new(),
            rules: Vec::new(),
            objectives: Vec::new(),
            usual_budget: spec.budget,
            pins: None,
            directions: Default::default(),
            money_unit: 1.0,
            is_whole: false,
        };
        system.list_flows_by_store();
        system.users_first = system.products_by_depth();
        for (t, own) in tables.iter().enumerate() {
            let terms = system.terms_in(own, names);
            let keeping = system.keeping_in(own, &terms, t == 0, t + 1 == tables.len());
            let charges = own.suppliers.iter();
            system.timeline.periods.push(Period {
                terms,
                keeping,
                charges: charges.map(|row| row.order_cost.unwrap_or(0.0)).collect(),
                bill_increments: OnceLock::new(),
            });
        }
        system.classify_sales();
        system
    }

    /// To be called whenever an activity's flows have changed.
    pub(crate) fn list_flows_by_store(&mut self) {
        self.stores.iter_mut().for_each(|store| store.flows.clear());
        for &flow in self.activities.iter().flat_map(|activity| &activity.flows) {
            self.stores[flow.store].flows.push(flow);
        }
        for store in &mut self.stores {
            store.flows.sort_by_key(|flow| flow.kind);
        }
    }

    fn products_by_depth(&self) -> Vec<usize> {
        let products = &self.stores[..self.product_count];
        let mut waiting: Vec<usize> = products.iter().map(|store| store.users().count()).collect();
        let mut order: Vec<usize> = (0..products.len()).filter(|&j| waiting[j] == 0).collect();
        let mut next = 0;
        while let Some(&j) = order.get(next) {
            let inputs = self.activity(Decision::Make(j)).inputs();
            for part in inputs
                .map(|flow| flow.store)
                .filter(|&i| i < products.len())
            {
                waiting[part] -= 1;
                if waiting[part] == 0 {
                    order.push(part);
                }
            }
            next += 1;
        }
        order
    }

    /// By activity.
    fn terms_in(&self, tables: &Spec, names: &Names) -> Vec<Terms> {
        let products = || tables.products.iter().zip(&self.stores);
        let making = products().map(|(product, store)| {
            let batch = product.batch.unwrap_or_default();
            Terms {
                max: batch.max,
                min_lot: batch.min,
                multiple: batch.multiple,
                fixed_cost: batch.cost,
                is_barred: product.recipe.is_empty() && store.comes_otherwise(),
                ..Terms::default()
            }
        });
        let selling = products().map(|(product, store)| {
            let serves_others = store.is_used() || !product.yields.is_empty();
            Terms {
                price: product.price.unwrap_or(0.0),
                has_price: product.price.is_some(),
                min: Some(product.min).filter(|&min| min != 0.0),
                max: product.max,
                is_barred: product.price.is_none() && product.min == 0.0 && serves_others,
                ..Terms::default()
            }
        });
        let own_prices = names.sources.iter().filter(|source| source.id.is_none());
        let own_prices = own_prices.map(|source| {
            let terms = tables.materials[source.item - self.product_count].terms();
            // A price that stands only in the calendar holds only where it is filled in.
            let max = if terms.has_price {
                terms.max
            } else {
                Some(0.0)
            };
            Terms { max, ..terms }
        });
        let offers = tables.offers.iter().zip(&names.source_of_offer);
        let offers = offers.filter_map(|(offer, source)| source.map(|_| offer.terms()));
        (making.chain(selling).chain(own_prices).chain(offers)).collect()
    }

    /// By store.
    fn keeping_in(
        &self,
        tables: &Spec,
        terms: &[Terms],
        is_first: bool,
        is_last: bool,
    ) -> Vec<Keeping> {
        let terms_of = |decision| &terms[self.position(decision)];
        let has_lots = |decision| terms_of(decision).has_lots();
        let keeping = |item: usize, stock: Option<f64>, storage: Option<Storage>, in_lots: bool| {
            let store = &self.stores[item];
            let storage = storage.map(|storage| Storage {
                opening: storage.opening.filter(|_| is_first),
                closing: storage.closing.filter(|_| is_last),
                ..storage
            });
            let is_process = item < self.product_count
                && terms_of(Decision::Sell(item)).is_barred
                && !store.is_used();
            let has_excess = in_lots || is_process || store.yields().next().is_some();
            let opening = storage.and_then(|storage| storage.opening);
            Keeping {
                free: stock.unwrap_or(0.0) + opening.unwrap_or(0.0),
                storage,
                may_leave_over: storage.is_none() && has_excess,
                is_process: is_process && storage.is_none(),
            }
        };
        let products = tables.products.iter().enumerate().map(|(j, product)| {
            let in_lots = has_lots(Decision::Make(j)) || self.stores[j].is_bought();
            keeping(j, None, product.storage, tables.surplus && in_lots)
        });
        let materials = tables.materials.iter().zip(self.product_count..);
        let materials = materials.map(|(material, item)| {
            let mut orders = self.stores[item].sources().map(Decision::Order);
            let in_lots = tables.surplus || material.stock.is_some() || orders.any(has_lots);
            keeping(item, material.stock, material.storage, in_lots)
        });
        products.chain(materials).collect()
    }
}

/// Every activity with all its flows. Names that do not resolve are left out.
fn activities(spec: &Spec, names: &Names) -> Vec<Activity> {
    let activity = |cause, kind, store, lag, amount| Activity {
        decision: cause,
        store,
        supplier: None,
        is_whole: !matches!(cause, Decision::Order(_)) && spec.products[store].integer,
        flows: vec![Flow {
            kind,
            cause,
            store,
            lag,
            amount,
        }],
        set_by: SetBy::Choice,
    };
    let making = spec.products.iter().enumerate().map(|(j, product)| {
        let mut making = activity(Decision::Make(j), FlowKind::Output, j, 0, 1.0);
        let mut add = |kind, amounts: &IndexMap<String, f64>, sign: f64| {
            for (id, &amount) in amounts.iter().filter(|&(_, &amount)| amount != 0.0) {
                making.flows.extend(names.ids.item(id).map(|store| Flow {
                    kind,
                    cause: Decision::Make(j),
                    store,
                    lag: 0,
                    // A negative amount is refused later, and must not pass for the opposite flow meanwhile.
                    amount: sign * amount.abs(),
                }));
            }
        };
        add(FlowKind::Use, &product.recipe, -1.0);
        add(FlowKind::Yield, &product.yields, 1.0);
        making
    });
    let selling =
        (0..spec.products.len()).map(|j| activity(Decision::Sell(j), FlowKind::Sale, j, 0, -1.0));
    let ordering = names.sources.iter().enumerate().map(|(position, source)| {
        let (order, lag) = (Decision::Order(position), source.lead_time);
        Activity {
            supplier: source.supplier,
            ..activity(order, FlowKind::Arrival, source.item, lag, 1.0)
        }
    });
    making.chain(selling).chain(ordering).collect()
}
