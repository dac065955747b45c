//! Brings every number into its item's unit, the model's currency and whole periods.

use denovo_model::keys::{self, Unit};
use indexmap::IndexSet;

use super::{ItemRows, Joiner};
use crate::node::{Field, Node, Qualifier, Value};
use crate::tables::ids::{Ids, Items};
use crate::tables::meaning::buying;
use crate::tables::meaning::durations::convert_life;
use crate::tables::meaning::money::{apply_currency, currency_of};
use crate::tables::meaning::units::{self, Counted, Mention, Mentioned, unit_of_cell};
use crate::tables::prices::{buying_terms, buying_terms_mut, offer_id, respell};
use crate::tables::{recipes, time_settings};
use crate::text::currency::is_same_currency;
use crate::text::unit;

impl Joiner<'_> {
    /// Settles the unit of each item that states none.
    pub(super) fn imply_units(&mut self, rows: &mut ItemRows, items: &Items) {
        let mut mentions = Vec::new();
        let mut mention = |item: Option<usize>, units: Vec<Option<Node>>| {
            let named = |unit| {
                Some(Mention {
                    item: item?,
                    unit,
                    role: Mentioned::Otherwise,
                })
            };
            mentions.extend(units.into_iter().filter_map(named));
        };
        for item in 0..items.all.all.len() {
            let (entry, table) = (items.get(self.root, item), items.locate(item).0);
            let quoted = buying_terms(entry, table)
                .filter(|terms| !terms.aside().is_book_value || terms.filled("price").is_none());
            mention(
                Some(item),
                quoted
                    .map(|terms| buying::mentioned(terms, None))
                    .unwrap_or_default(),
            );
            let is_valued = buying_terms(entry, table)
                .is_some_and(|terms| quoted.is_none() && terms.nonzero("price").is_some());
            let stated = entry
                .fields()
                .iter()
                .filter(|(key, _)| keys::unit_of(key) != Some(Unit::Duration))
                .filter_map(|(_, cell)| unit_of_cell(cell))
                .map(Some);
            mention(
                Some(item),
                stated.chain(is_valued.then_some(None)).collect(),
            );
        }
        for offer in &mut rows.offers {
            let item = items.named(offer, "item");
            if let Some(terms) =
                item.and_then(|item| buying_terms(items.get(self.root, item), items.locate(item).0))
            {
                buying::inherit_purchase_unit(offer, terms);
            }
            mention(item, buying::mentioned(offer, Some("unit")));
        }
        for row in &rows.breaks {
            let stated = buying::mentioned(row, Some("unit"))
                .into_iter()
                .filter(Option::is_some);
            mention(items.named(row, "material"), stated.collect());
        }
        for (row, key) in (rows.stock.iter().map(|row| (row, "stock")))
            .chain(rows.storage.iter().map(|row| (row, "opening")))
        {
            if let Some(cell) = row.filled(key) {
                mention(
                    items.named(row, "item"),
                    vec![unit_of_cell(cell).or_else(|| row.filled("unit").cloned())],
                );
            }
        }
        let lines = rows.recipes.iter().chain(&rows.yields).flatten();
        mentions.extend(lines.flat_map(|row| recipes::mentions(row, items)));
        units::imply(mentions, items, self.root, self.log);
    }

    /// Converts the numbers in the products' and materials' own rows.
    pub(super) fn convert_items(&mut self, items: &Items) {
        for index in 0..items.all.all.len() {
            let (table, entry) = (items.locate(index).0, items.entry(self.root, index));
            let (item, is_listed) = (Counted::of(entry), entry.aside().is_from_master);
            if let Some(terms) = buying_terms_mut(entry, table) {
                buying::convert(terms, None, &item, None, self.log);
                apply_currency(terms, None, self.log);
                if is_listed {
                    self.durations
                        .convert(terms, "lead_time", &self.periods, self.log);
                }
            }
            if table == "products" {
                convert_selling_price(entry, &item, self.log);
                apply_currency(entry, None, self.log);
                if entry.place.is_in_table()
                    && entry
                        .get("batch.multiple")
                        .is_some_and(|lot| lot.value.is_nothing())
                {
                    entry.remove("batch.multiple");
                }
            }
            let keys: &[_] = if table == "products" {
                &["min", "max", "stock"]
            } else {
                &["stock", "given"]
            };
            keys.iter()
                .map(Field::from)
                .chain([Qualifier::Reserved.into()])
                .for_each(|key| entry.change(key, |cell| item.quantity(cell, None, self.log)));
        }
        for supplier in self.root.items_mut("suppliers") {
            apply_currency(supplier, None, self.log);
        }
    }

    /// Converts offers, and leaves out those that are sums or whose item or supplier is left out.
    pub(super) fn convert_offers(
        &mut self,
        offers: &mut Vec<Node>,
        items: &Items,
        left_out: &[Node],
    ) {
        let suppliers =
            Ids::of_entries("supplier", self.root.items_of("suppliers")).without(left_out);
        offers.retain_mut(|offer| {
            let is_row = offer.place.is_in_table();
            for (ids, key) in [(&items.all, "item"), (&suppliers, "supplier")] {
                let label = offer.label(key);
                if ids.is_left_out(&label) || is_row && key == "item" && ids.is_sum(&label) {
                    ids.named_in(offer, key, self.log);
                    return false;
                }
            }
            let (item, supplier) = match is_row {
                true => (
                    respell(offer, "item", &items.all),
                    respell(offer, "supplier", &suppliers),
                ),
                false => (
                    items.named(offer, "item"),
                    suppliers.find_id(&offer.label("supplier")),
                ),
            };
            // Offers in a document may have an attribute called `unit`.
            let has_unit = is_row
                || offer
                    .get("unit")
                    .is_some_and(|unit| !unit.value.is_numeric());
            if let Some(item) = item.map(|item| Counted::of(items.get(self.root, item))) {
                buying::convert(
                    offer,
                    Some(if has_unit { "unit" } else { "" }),
                    &item,
                    None,
                    self.log,
                );
            }
            if has_unit {
                offer.remove("unit");
            }
            let usual = supplier.and_then(|supplier| {
                self.root.items_of("suppliers")[supplier].filled(Qualifier::Currency)
            });
            apply_currency(offer, usual, self.log);
            self.durations
                .convert(offer, "lead_time", &self.periods, self.log);
            true
        });
    }

    /// Converts the durations in nested tables.
    pub(super) fn convert_durations(&mut self) {
        let parts = keys::tables_with("lead_time");
        for table in ["products", "materials", "resources"] {
            for entry in self.root.items_mut(table) {
                for part in &parts {
                    if let Some(part) = entry.get_mut(part) {
                        self.durations
                            .convert(part, "lead_time", &self.periods, self.log);
                    }
                }
                if let Some(storage) = entry.get_mut("storage") {
                    convert_life(storage, &self.periods, self.log);
                }
            }
        }
    }

    pub(super) fn convert_lead_times_in_scenarios(&mut self) {
        for scenario in self.root.items_mut("scenarios") {
            for change in scenario
                .items_mut("changes")
                .iter_mut()
                .filter(|change| change.label("key").ends_with("lead_time"))
            {
                ["set", "add"]
                    .into_iter()
                    .for_each(|key| self.durations.convert(change, key, &self.periods, self.log));
            }
        }
    }

    /// Lets a scenario name a period by any date or spelling that the calendar takes.
    pub(super) fn place_periods_in_scenarios(&mut self) {
        let changes = self
            .root
            .items_mut("scenarios")
            .iter_mut()
            .flat_map(|scenario| scenario.items_mut("changes"));
        for change in changes.filter(|change| change.filled("periods").is_some()) {
            let written = time_settings::names(change);
            let placed = written.iter().map(|name| {
                self.periods
                    .find(name)
                    .map_or(name, |period| &self.periods.names[period])
            });
            let placed = IndexSet::<_>::from_iter(placed);
            if !placed.iter().copied().eq(&written) {
                change.change("periods", |cell| {
                    cell.with(Value::List(
                        placed
                            .iter()
                            .map(|name| cell.with(Value::text(name)))
                            .collect(),
                    ))
                });
            }
        }
    }

    /// A calendar or a scenario that gives a converted price list a new number could mean it in either measure.
    pub(super) fn check_changes_of_converted(&mut self) {
        let currency = self.root.label("currency");
        let is_foreign = |list: &Node| {
            let prices = list
                .items_of("breaks")
                .iter()
                .chain([list])
                .filter_map(|tier| currency_of(tier.get("price")?));
            self.root.filled("rates").is_some()
                && prices
                    .into_iter()
                    .any(|mark| !is_same_currency(&mark, &currency))
        };
        let is_converted = |list: &Node, key: &str| match key {
            "price" => list.aside().price_size.is_some() || is_foreign(list),
            _ if !keys::is_own_number(keys::OFFER, key) => false,
            _ => match keys::unit_of(key) {
                Some(Unit::Money) => is_foreign(list),
                Some(Unit::Quantity) => list.aside().quantity_size.is_some(),
                _ => false,
            },
        };
        let changes = self
            .root
            .items_of("scenarios")
            .iter()
            .flat_map(|scenario| scenario.items_of("changes"));
        let changes: Vec<_> = changes.chain(self.root.items_of("calendar")).collect();
        for (kind, table) in [("offer", "offers"), ("material", "materials")] {
            for list in self
                .root
                .items_of(table)
                .iter()
                .filter(|list| ["price", "max"].iter().any(|key| is_converted(list, key)))
            {
                let id = offer_id(list);
                let states_number = |change: &Node| {
                    let numbers = change
                        .items_of("values")
                        .iter()
                        .chain(change.get("set"))
                        .chain(change.get("add"));
                    numbers
                        .into_iter()
                        .any(|cell| !cell.value.is_nothing() && currency_of(cell).is_none())
                };
                let is_unclear = |change: &&&Node| {
                    let (named, supplier) = (change.label(kind), change.label("supplier"));
                    let is_of_supplier = !supplier.is_empty()
                        && (supplier == list.label("supplier") || supplier.contains('*'));
                    (named == id
                        || named.contains('*')
                        || is_of_supplier && change.label("key") != "order_cost")
                        && is_converted(list, &change.label("key"))
                        && states_number(change)
                };
                for change in changes.iter().filter(is_unclear) {
                    let fault = format!(
                        "the numbers of `{id}` are converted from another unit or currency, so it is unclear which these are in; use `times`, or convert the price list with a query"
                    );
                    self.log.error(&change.place, fault);
                }
            }
        }
    }

    /// A part that is weighed or measured comes in any amount. The model has no use for a product's unit beyond that.
    pub(super) fn drop_units_of_products(&mut self) {
        for product in self.root.items_mut("products") {
            let is_part = product.filled("price").is_none() && product.nonzero("min").is_none();
            let unit = Counted::of(product).unit;
            if product
                .get("unit")
                .is_some_and(|unit| !unit.value.is_numeric())
            {
                product.remove("unit");
            }
            if is_part && unit.is_some_and(|unit| unit::is_measured(&unit)) {
                product.part("integer", Value::Flag(false));
            }
        }
    }
}

fn convert_selling_price(product: &mut Node, item: &Counted, log: &mut crate::log::Log) {
    let per = product.take_nonzero(Qualifier::Per);
    product.change("price", |price| {
        let (price, headed) = match price.value.headed_unit() {
            Some(_) => item.split(price),
            _ => (price, None),
        };
        match headed.or(per) {
            Some(per) if per.value.is_numeric() => price.over(per),
            Some(per) => price.over(per.with(Value::Number(item.size(&per, log)))),
            None => price,
        }
    });
}
