//! Checks on the numbers of one row, which must hold in every period.

use indexmap::IndexMap;

use crate::changes::Subject;
use crate::format::number;
use crate::size::LARGEST_NUMBER;
use crate::spec::keys::{self, Key, MATERIAL, OFFER, PRODUCT, RESOURCE, SUPPLIER};
use crate::{Batch, Pricing, Product, Resource, Spec, Storage, Terms};

/// Each fault of a row, with the keys that lead to it.
pub(crate) fn check_row(spec: &Spec, subject: Subject) -> Vec<(Vec<String>, String)> {
    let mut faults = Faults::default();
    match subject {
        Subject::Product(j) => faults.product(&spec.products[j]),
        Subject::Material(i) => {
            let material = &spec.materials[i];
            faults.amounts(MATERIAL, material);
            faults.price_list(&material.terms(), material.price);
            faults.storage(material.storage.unwrap_or_default());
            faults.attributes(&material.attributes);
            if material
                .penalty
                .is_some_and(|penalty| penalty.unserved.is_some())
            {
                faults.add(
                    "penalty.unserved",
                    "a material is not sold, so it has no `penalty.unserved`; remove it".into(),
                );
            }
        }
        Subject::Offer(o) => {
            let offer = &spec.offers[o];
            faults.amounts(OFFER, offer);
            faults.whole_periods("lead_time", offer.lead_time);
            faults.price_list(&offer.terms(), offer.price);
            faults.attributes(&offer.attributes);
        }
        Subject::Supplier(s) => faults.amounts(SUPPLIER, &spec.suppliers[s]),
        Subject::Resource(r) => faults.resource(&spec.resources[r]),
        Subject::Constraint(_) => {}
    }
    faults.0
}

pub(crate) fn number_fault(key: &str, value: f64) -> Option<String> {
    if !value.is_finite() {
        Some(format!(
            "`{key}` is {value}; write a finite number, or leave it out"
        ))
    } else {
        (value.abs() > LARGEST_NUMBER)
            .then(|| format!("`{key}` is beyond {LARGEST_NUMBER:e}; use a larger unit"))
    }
}

pub(super) fn amount_fault(key: &str, value: f64) -> Option<String> {
    number_fault(key, value)
        .or_else(|| (value < 0.0).then(|| format!("`{key}` is {value}; it cannot be negative")))
}

#[derive(Default)]
struct Faults(Vec<(Vec<String>, String)>);

impl Faults {
    fn add(&mut self, dotted_key: &str, fault: String) {
        self.0
            .push((dotted_key.split('.').map(String::from).collect(), fault));
    }

    fn amounts<R>(&mut self, keys: &[Key<R>], row: &R) {
        for (key, value) in keys::numbers(keys, row) {
            if let Some(fault) = amount_fault(
                key,
                if key == keys::SIGNED {
                    value.abs()
                } else {
                    value
                },
            ) {
                self.add(key, fault);
            }
        }
    }

    fn whole_periods(&mut self, key: &str, periods: Option<f64>) {
        if periods.is_some_and(|periods| periods.fract() > 0.0) {
            let way = if key == "storage.life" { "down" } else { "up" };
            self.add(key, format!("`{key}` counts whole periods; round it {way}"));
        }
    }

    fn storage(&mut self, storage: Storage) {
        self.in_order(("storage.min", storage.min), ("storage.max", storage.max));
        self.in_order(
            ("storage.safety", storage.safety),
            ("storage.max", storage.max),
        );
        self.whole_periods("storage.life", storage.life);
        if storage.life == Some(0.0) {
            let fault = "`storage.life` is 0; write 1 if it can be used in the next period, or remove `storage` if it cannot be kept";
            self.add("storage.life", fault.into());
        }
    }

    fn resource(&mut self, resource: &Resource) {
        self.amounts(RESOURCE, resource);
        self.attributes(&resource.attributes);
        self.in_order(("min", resource.min), ("max", resource.max));
        keys::durations(RESOURCE, resource).for_each(|(key, count)| self.whole_periods(key, count));
        if resource.integer && resource.count_at_start().fract() > 0.0 {
            self.add(
                "count",
                "`count` is a fraction; make it whole, or set `integer` false".into(),
            );
        }
        let prices = resource
            .overtime
            .and_then(|overtime| overtime.price)
            .zip(resource.price);
        if let Some((overtime, normal)) = prices.filter(|(overtime, normal)| overtime < normal) {
            let (overtime, normal) = (number(overtime), number(normal));
            let fault = format!(
                "`overtime.price` {overtime} is below `price` {normal}; give the whole price of a unit in overtime, not what it adds"
            );
            self.add("overtime.price", fault);
        }
    }

    fn attributes(&mut self, attributes: &IndexMap<String, f64>) {
        let faults = attributes
            .iter()
            .filter_map(|(key, &value)| Some((vec![key.clone()], number_fault(key, value)?)));
        self.0.extend(faults);
    }

    /// Whether `low` is at most `high`, which is reported if not.
    fn in_order(
        &mut self,
        (low_key, low): (&str, Option<f64>),
        (high_key, high): (&str, Option<f64>),
    ) -> bool {
        let Some((low, high)) = low
            .zip(high)
            .filter(|&(low, high)| low > high && high >= 0.0)
        else {
            return true;
        };
        self.add(
            low_key,
            format!(
                "`{low_key}` {} is above `{high_key}` {}; change one",
                number(low),
                number(high)
            ),
        );
        false
    }

    fn product(&mut self, product: &Product) {
        let (min, max) = (("min", Some(product.min)), ("max", product.max));
        self.amounts(PRODUCT, product);
        self.attributes(&product.attributes);
        if self.in_order(min, max)
            && let Some(max) = product
                .max
                .filter(|&max| product.integer && max >= 0.0 && product.min.ceil() > max)
        {
            let (min, max) = (number(product.min), number(max));
            self.add(
                "min",
                format!(
                    "no whole number lies from {min} to {max}; widen it or set `integer` false"
                ),
            );
        }
        self.batch(product.batch.unwrap_or_default());
        self.storage(product.storage.unwrap_or_default());
        for (table, id, amount) in product.lines() {
            let path = || table.split('.').chain([id]).map(String::from).collect();
            let name = table.strip_prefix("either").map_or(&*table, |_| "either");
            self.0.extend(
                amount_fault(id, amount).map(|fault| (path(), format!("in its {name}, {fault}"))),
            );
        }
        for (entry, _) in product
            .either
            .iter()
            .enumerate()
            .filter(|(_, ways)| ways.is_empty())
        {
            let fault = "an entry of `either` is empty; name its alternatives, such as `{ old_lathe = 0.7, new_lathe = 0.5 }`";
            self.add(&format!("either.{entry}"), fault.into());
        }
        match product.batch.and_then(|batch| batch.lot) {
            Some(0.0) => self.add(
                "batch.lot",
                "`batch.lot` is 0; say how much one lot holds, or leave it out".into(),
            ),
            Some(lot) if product.integer && (0.0..1.0).contains(&lot) => self.add(
                "batch.lot",
                "`batch.lot` is less than a whole unit; raise it, or set `integer` false".into(),
            ),
            _ => {}
        }
    }

    fn batch(&mut self, batch: Batch) {
        let (min, max) = (("batch.min", batch.min), ("batch.max", batch.max));
        self.whole_periods("batch.lead_time", batch.lead_time);
        if batch.multiple == Some(0.0) {
            self.add(
                "batch.multiple",
                "`batch.multiple` is 0; leave it out if any amount can be made".into(),
            );
        }
        // A `batch.max` of 0 shuts the line, as in a holiday.
        if batch.max != Some(0.0) {
            self.in_order(min, max);
        }
    }

    fn price_list(&mut self, list: &Terms, price: Option<f64>) {
        if list.multiple == Some(0.0) {
            self.add(
                "pack",
                "`pack` is 0; leave it out if any quantity can be bought".into(),
            );
        }
        if !list.breaks.is_empty() && list.pricing.is_none() {
            let fault = "it has breaks, so set `pricing` to `incremental` or `all-units`: the first if a new price \
                         holds only for the units past its break, the second if it holds for the whole order";
            self.add("pricing", fault.into());
        }
        let (mut last_from, mut last_price) = (0.0, price.unwrap_or(f64::INFINITY));
        for (position, step) in list.breaks.iter().enumerate() {
            let (from_key, price_key) = (
                format!("breaks.{position}.from"),
                format!("breaks.{position}.price"),
            );
            if let Some(fault) = amount_fault("from", step.from) {
                self.add(&from_key, fault);
            } else if step.from <= last_from {
                let (from, last) = (number(step.from), number(last_from));
                self.add(&from_key, format!("the break from {from} must lie above {last}; list breaks by rising quantity"));
            }
            if let Some(fault) = amount_fault("price", step.price) {
                self.add(
                    &price_key,
                    format!("at the break from {}, {fault}", number(step.from)),
                );
            } else if list.pricing == Some(Pricing::AllUnits) && step.price > last_price {
                let (price, last, from) =
                    (number(step.price), number(last_price), number(step.from));
                let fault = format!(
                    "all-units prices must fall, but {price} follows {last}; correct the price. Only if the first \
                     {from} units keep their price is it `incremental`, which gives another bill"
                );
                self.add(&price_key, fault);
            }
            (last_from, last_price) = (step.from, step.price);
        }
    }
}
