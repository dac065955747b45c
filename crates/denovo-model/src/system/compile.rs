//! Compiles a model as written into a [`System`].

use std::sync::Arc;

use super::flows::{Activities, activities};
use super::timeline::Period;
use super::{Activity, Capacity, Decision, Keeping, Store, System, Terms, Timeline};
use crate::spec::Names;
use crate::{Given, Kept, Kind, Penalty, Resource, Spec, Storage, Subject};

impl System {
    /// `tables` has `spec` as it stands in each period of each future. Rules and objectives are added later.
    pub(crate) fn compile(spec: &Spec, tables: &[Spec], names: &Names, chances: Vec<f64>) -> Self {
        let mut sources_from = vec![Vec::new(); names.suppliers.len()];
        for (position, source) in names.sources.iter().enumerate() {
            if let Some(supplier) = source.supplier {
                sources_from[supplier].push(position);
            }
        }
        let Activities {
            all: activities,
            routes,
            varying,
        } = activities(tables, names);
        let is_before =
            |activity: &Activity, kind: usize| (activity.decision.kind() as usize) < kind;
        let stores = spec.products.len() + spec.materials.len() + spec.resources.len();
        let mut system = Self {
            timeline: Timeline {
                periods: Vec::new(),
                length: spec.periods.len().max(1),
                chances,
            },
            stores: vec![Store::default(); stores],
            starts: std::array::from_fn(|kind| {
                activities.partition_point(|activity| is_before(activity, kind))
            }),
            activities,
            loads: vec![Vec::new(); spec.resources.len()],
            product_count: spec.products.len(),
            sources_from,
            routes,
            has_soft_safety: false,
            users_first: Vec::new(),
            rules: Vec::new(),
            objectives: Vec::new(),
            outcomes: Vec::new(),
            bill_increments: Vec::new(),
            usual_budget: spec.budget,
            pins: None,
            aims: Vec::new(),
            kept: None,
            conditions: Vec::new(),
            most_from_sales: 0.0,
            directions: Default::default(),
            money_unit: 1.0,
            is_whole: false,
        };
        system.list_flows_by_store();
        system.users_first = system.products_by_depth();
        if let Some(commit) =
            (spec.commit.as_ref()).filter(|commit| commit.alone || system.has_futures())
        {
            system.commit(commit, spec, names);
        }
        for item in (tables.iter().flat_map(|table| &table.receipts))
            .filter_map(|receipt| names.ids.store(&receipt.item))
        {
            system.stores[item].has_receipts = true;
        }
        let reach = system
            .first_reach(|j| spec.products[j].has_recipe() || !system.stores[j].comes_otherwise());
        for (t, in_period) in tables.iter().enumerate() {
            let is_last = system.timeline.later(t, 1).is_none();
            let mut terms = system.terms_in(in_period, names);
            terms.extend(system.adjustment_terms_in(in_period, spec, names, is_last));
            let mut keeping = system.keeping_in(in_period, &terms, t);
            for receipt in &in_period.receipts {
                if let Some(store) = names.ids.store(&receipt.item) {
                    keeping[store].free += receipt.quantity;
                }
            }
            let at = system.timeline.in_calendar(t);
            for (keeping, &reach) in keeping.iter_mut().zip(&reach) {
                keeping.safety = keeping.safety.filter(|_| at >= reach);
                system.has_soft_safety |= keeping.penalty.is_some();
            }
            for aged in &spec.aged {
                if let Some(item) = names.ids.item(&aged.item) {
                    let life = keeping[item].storage.and_then(|storage| storage.life);
                    let is_stale = life.is_some_and(|life| at as f64 + aged.age >= life);
                    let fresh = &mut keeping[item].fresh_opening;
                    *fresh = (*fresh - f64::from(is_stale) * aged.quantity).max(0.0);
                }
            }
            let charges = in_period.suppliers.iter();
            let before = t
                .checked_sub(system.timeline.length)
                .map(|t| &system.timeline.periods[t]);
            let (terms, keeping) = (
                shared(terms, before.map(|period| &period.terms)),
                shared(keeping, before.map(|period| &period.keeping)),
            );
            system.timeline.periods.push(Period {
                terms,
                keeping,
                charges: charges.map(|row| row.order_cost.unwrap_or(0.0)).collect(),
                capacities: in_period.resources.iter().map(capacity).collect(),
                amounts: varying.iter().map(|amounts| amounts[t]).collect(),
            });
        }
        if !system.has_futures() {
            // The stores now know what may be left over, and there is no other future to agree with.
            (system.activities.iter_mut()).for_each(|activity| activity.committed_periods = 0);
        }
        system.kept = system.kept_in(spec, names);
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
        let items = self.item_count();
        self.loads.iter_mut().for_each(Vec::clear);
        for &load in self.activities.iter().flat_map(|activity| &activity.loads) {
            self.loads[load.store - items].push(load);
        }
    }

    fn products_by_depth(&self) -> Vec<usize> {
        let products = &self.stores[..self.product_count];
        let mut waiting: Vec<usize> = products.iter().map(|store| store.users().count()).collect();
        let mut order: Vec<usize> = (0..products.len()).filter(|&j| waiting[j] == 0).collect();
        let mut next = 0;
        while let Some(&j) = order.get(next) {
            for part in self
                .inputs_of(j)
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

    /// For making, selling and ordering.
    fn terms_in(&self, tables: &Spec, names: &Names) -> Vec<Terms> {
        let products = || tables.products.iter().zip(&self.stores);
        let making = products().map(|(product, store)| {
            let batch = product.batch.unwrap_or_default();
            Terms {
                max: batch.max,
                min_lot: batch.min,
                multiple: batch.multiple,
                lot: batch.lot,
                fixed_cost: batch.cost.filter(|_| batch.lot.is_none()),
                is_barred: !product.has_recipe() && store.comes_otherwise(),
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
                penalty: product.penalty.and_then(|penalty| penalty.unserved),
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

    /// For the other activities.
    fn adjustment_terms_in(
        &self,
        tables: &Spec,
        written: &Spec,
        names: &Names,
        is_last: bool,
    ) -> Vec<Terms> {
        let mut promised = vec![0.0; self.stores.len()];
        for row in &tables.allocations {
            (names.ids.store(&row.item).into_iter())
                .for_each(|store| promised[store] += row.quantity);
        }
        let terms = |activity: &Activity| {
            // A cost that stands only in the calendar holds only where it is filled in.
            let change = |cost: Option<f64>, is_written: bool| Terms {
                price: cost.unwrap_or(0.0),
                is_barred: cost.is_none() && !is_written,
                ..Terms::default()
            };
            match activity.decision {
                Decision::Adjust(Kind::Owe, j) if activity.is_possible() => {
                    let backlog = tables.products[j].backlog.unwrap_or_default();
                    Terms {
                        max: backlog.max,
                        closing: is_last.then(|| backlog.closing.unwrap_or(0.0)),
                        ..change(backlog.cost, written.products[j].backlog.is_some())
                    }
                }
                Decision::Adjust(kind, r) if kind.is_of_resources() => change(
                    tables.resources[r]
                        .change(kind)
                        .and_then(|change| change.cost),
                    written.resources[r].change(kind).is_some(),
                ),
                Decision::Adjust(Kind::Route, at) if self.routes[at].way.is_none() => change(
                    tables.products[activity.store]
                        .batch
                        .and_then(|batch| batch.cost),
                    true,
                ),
                Decision::Adjust(Kind::Allocate, _) => {
                    let amount = Some(promised[activity.store]);
                    Terms {
                        min: amount,
                        max: amount,
                        ..Terms::default()
                    }
                }
                _ => change(None, activity.is_possible()),
            }
        };
        self.activities[self.trade().len()..]
            .iter()
            .map(terms)
            .collect()
    }

    fn kept_in(&self, spec: &Spec, names: &Names) -> Option<Given> {
        let mut given = (!spec.kept.is_empty()).then(|| Given::of(self, |_, _| None))?;
        for kept in &spec.kept {
            let Some(t) = spec.period_position(kept.period.as_deref()) else {
                continue;
            };
            for (_, _, decision, amount) in self.decisions_in(kept, names) {
                if let Some(decision) = decision {
                    (self.timeline.in_each_future(t))
                        .for_each(|t| *given.at_mut(t, decision) = Some(amount));
                }
            }
        }
        Some(given)
    }

    /// Each entry of `kept`: its table, its id, the decision if the model has it, and the amount.
    pub(crate) fn decisions_in<'a>(
        &self,
        kept: &'a Kept,
        names: &Names,
    ) -> Vec<(&'static str, &'a str, Option<Decision>, f64)> {
        let ids = &names.ids;
        let find = |table: &str, kind: Kind, id: &str| {
            Some(kind.of(match kind.row().subject {
                Subject::Product => *ids.products.get(id)?,
                Subject::Item => ids.item(id)?,
                Subject::Source if table == "bought" => self.own_source(ids.item(id)?)?,
                Subject::Source => names.source_of_offer[*ids.offers.get(id)?]?,
                Subject::Resource => *ids.resources.get(id)?,
                Subject::Route | Subject::Promised => return None,
            }))
        };
        let tables = Kept::TABLES.into_iter().zip(kept.tables());
        let entries = tables.flat_map(|((table, kind), amounts)| {
            amounts
                .iter()
                .map(move |(id, &amount)| (table, id.as_str(), find(table, kind, id), amount))
        });
        entries.collect()
    }

    /// By store.
    fn keeping_in(&self, tables: &Spec, terms: &[Terms], t: usize) -> Vec<Keeping> {
        let (at, is_last) = (
            self.timeline.in_calendar(t),
            self.timeline.later(t, 1).is_none(),
        );
        let is_first = at == 0;
        let terms_of = |decision| &terms[self.position(decision)];
        let has_lots = |decision| terms_of(decision).has_lots();
        let keeping = |item: usize,
                       stock: Option<f64>,
                       (storage, penalty): (Option<Storage>, Option<Penalty>),
                       in_lots: bool| {
            let (store, penalty) = (
                &self.stores[item],
                penalty.and_then(|penalty| penalty.safety),
            );
            // Unless the model says otherwise, the opening stock came in the period before the first.
            let fresh =
                storage.filter(|storage| storage.life.is_some_and(|life| at as f64 + 1.0 < life));
            let storage = storage.map(|storage| Storage {
                opening: storage.opening.filter(|_| is_first),
                closing: storage.closing.filter(|_| is_last),
                ..storage
            });
            let is_process = item < self.product_count
                && terms_of(Decision::Sell(item)).is_barred
                && !store.is_used();
            let has_excess = in_lots
                || self.has_committed_supply(item)
                || is_process
                || store.has_receipts
                || store.yields().next().is_some();
            let opening = storage.and_then(|storage| storage.opening);
            Keeping {
                free: stock.unwrap_or(0.0) + opening.unwrap_or(0.0),
                owed: 0.0,
                storage,
                safety: storage
                    .and_then(|storage| storage.safety)
                    .filter(|&level| level > 0.0 && penalty.is_none()),
                penalty,
                fresh_opening: fresh.and_then(|storage| storage.opening).unwrap_or(0.0),
                may_leave_over: storage.is_none() && has_excess,
                is_process: is_process && storage.is_none(),
            }
        };
        let products = tables.products.iter().enumerate().map(|(j, product)| {
            let in_lots = has_lots(Decision::Make(j)) || self.stores[j].is_bought();
            let owed = product.backlog.and_then(|backlog| backlog.opening);
            Keeping {
                owed: owed.filter(|_| is_first).unwrap_or(0.0),
                ..keeping(
                    j,
                    None,
                    (product.storage, product.penalty),
                    tables.surplus && in_lots,
                )
            }
        });
        let materials = tables.materials.iter().zip(self.product_count..);
        let materials = materials.map(|(material, item)| {
            let mut orders = self.stores[item].sources().map(Decision::Order);
            let in_lots = tables.surplus || material.stock.is_some() || orders.any(has_lots);
            keeping(
                item,
                material.stock,
                (material.storage, material.penalty),
                in_lots,
            )
        });
        let resources = tables.resources.iter().zip(self.item_count()..);
        let resources = resources.map(|(resource, store)| {
            let owning = Storage {
                opening: Some(resource.count_at_start()),
                cost: resource.upkeep,
                min: resource.min,
                max: resource.max,
                value: resource.value,
                ..Storage::default()
            };
            keeping(store, None, (Some(owning), None), false)
        });
        products.chain(materials).chain(resources).collect()
    }
}

/// `table`, or that of the future before if it is the same.
fn shared<T: PartialEq>(table: Vec<T>, before: Option<&Arc<[T]>>) -> Arc<[T]> {
    match before {
        Some(earlier) if **earlier == *table => Arc::clone(earlier),
        _ => table.into(),
    }
}

fn capacity(resource: &Resource) -> Capacity {
    let (price, overtime) = (
        resource.price.unwrap_or(0.0),
        resource.overtime.unwrap_or_default(),
    );
    let dearer = overtime.price.unwrap_or(price);
    Capacity {
        each: resource.capacity.unwrap_or(0.0),
        overtime: overtime.max.unwrap_or(0.0),
        price,
        premium: crate::format::tidy(dearer - price, dearer),
        extra: Some(0.0),
    }
}
