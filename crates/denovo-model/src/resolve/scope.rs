//! The names an expression may use, and what each stands for in one period.

use std::collections::{BTreeSet, HashMap, HashSet};

use indexmap::IndexMap;

use crate::expression::{BUILT_IN, Linear, Measure, UNRESERVED, Vocabulary};
use crate::problem::Fault;
use crate::size::MAX_SUGGESTIONS;
use crate::spec::Names;
use crate::system::{Decision, System};
use crate::{Kind, Spec, did_you_mean};

/// The terms that take a name in brackets.
fn functions() -> Vec<&'static str> {
    let of_items = [
        "used", "total", "sold", "stock", "bought", "cost", "any", "count", "late", "unserved",
    ];
    let changes = Kind::of_resources().map(|kind| kind.row().done);
    let of_resources = ["owned"].into_iter().chain(changes).chain(["overtime"]);
    of_items.into_iter().chain(of_resources).collect()
}

pub(crate) struct Scope<'a> {
    /// As they stand in this period.
    tables: &'a Spec,
    names: &'a Names,
    system: &'a System,
    t: usize,
    totals: HashMap<&'a str, Linear>,
    suggestions: usize,
    pub(crate) used_attributes: HashSet<String>,
    pub(crate) needs_prices: bool,
}

impl<'a> Scope<'a> {
    pub(crate) fn new(tables: &'a Spec, names: &'a Names, system: &'a System, t: usize) -> Self {
        let mut totals: HashMap<&str, Vec<(Measure, f64)>> = HashMap::new();
        let mut count = |attributes: &'a IndexMap<String, f64>, amounts: &[(Measure, f64)]| {
            for (name, value) in attributes {
                let terms = amounts
                    .iter()
                    .map(|&(measure, amount)| (measure, amount * value));
                totals.entry(name).or_default().extend(terms);
            }
        };
        for (j, product) in tables.products.iter().enumerate() {
            count(&product.attributes, &[(Measure::Made(t, j), 1.0)]);
        }
        for (i, material) in tables.materials.iter().enumerate() {
            count(
                &material.attributes,
                &system.used(t, tables.products.len() + i).terms,
            );
        }
        for (r, resource) in tables.resources.iter().enumerate() {
            count(&resource.attributes, &system.load(t, r).terms);
        }
        for (offer, source) in tables.offers.iter().zip(&names.source_of_offer) {
            count(
                &offer.attributes,
                source
                    .map(|source| (Measure::Ordered(t, source), 1.0))
                    .as_slice(),
            );
        }
        Self {
            tables,
            names,
            system,
            t,
            totals: totals
                .into_iter()
                .map(|(attribute, terms)| (attribute, Linear::of(terms)))
                .collect(),
            suggestions: 0,
            used_attributes: HashSet::new(),
            needs_prices: false,
        }
    }

    fn sales(&self, products: impl Iterator<Item = usize>, value: impl Fn(usize) -> f64) -> Linear {
        let sold = products.filter(|&j| self.system.is_sold(self.t, j));
        Linear::of(sold.map(|j| (self.system.sold(self.t, j), value(j))))
    }

    fn revenue(&mut self) -> Linear {
        self.needs_prices = true;
        self.sales(0..self.tables.products.len(), |j| {
            self.system.terms(self.t, Decision::Sell(j)).price
        })
    }

    /// A term of one product, or its sum over `products`.
    fn of_products(
        &mut self,
        id: &str,
        term: impl Fn(usize) -> Vec<(Measure, f64)>,
    ) -> Result<Linear, Fault> {
        match self.names.ids.products.get(id) {
            Some(&j) => Ok(Linear::of(term(j))),
            None if id.eq_ignore_ascii_case("products") => {
                Ok(Linear::of((0..self.tables.products.len()).flat_map(term)))
            }
            None => Err(self.unknown("product", id, self.product_ids().chain(["products"]))),
        }
    }

    fn resource(&mut self, id: &str) -> Result<usize, Fault> {
        let found = self.names.ids.resources.get(id).copied();
        found.ok_or_else(|| self.unknown("resource", id, self.resource_ids()))
    }

    fn resource_ids(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.tables
            .resources
            .iter()
            .map(|resource| resource.id.as_str())
    }

    fn unknown(&mut self, kind: &str, word: &str, known: impl Iterator<Item = &'a str>) -> Fault {
        self.suggestions += 1;
        let hint = if self.suggestions <= MAX_SUGGESTIONS {
            did_you_mean(word, known)
        } else {
            String::new()
        };
        Fault(format!("there is no {kind} `{word}`{hint}"))
    }

    fn product_ids(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.tables
            .products
            .iter()
            .map(|product| product.id.as_str())
    }

    fn item_ids(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.tables
            .materials
            .iter()
            .map(|material| material.id.as_str())
            .chain(self.product_ids())
    }

    fn supplier_ids(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.names
            .suppliers
            .iter()
            .map(|supplier| supplier.id.as_str())
    }

    fn item(&mut self, id: &str) -> Result<usize, Fault> {
        self.names.ids.item(id).ok_or_else(|| {
            self.unknown(
                "material or product",
                id,
                self.item_ids().chain(self.resource_ids()),
            )
        })
    }

    fn total(&mut self, attribute: &str) -> Result<Linear, Fault> {
        // A spreadsheet header may come in any letter case.
        let same = |name: &&&str| name.to_lowercase() == attribute.to_lowercase();
        let exact = self.totals.get_key_value(attribute).map(|(name, _)| name);
        match exact.or_else(|| self.totals.keys().filter(same).min()) {
            Some(&name) => {
                self.used_attributes.insert(name.into());
                Ok(self.totals[name].clone())
            }
            None => {
                let known: BTreeSet<&str> = self.totals.keys().copied().collect();
                Err(self.unknown("attribute", attribute, known.into_iter()))
            }
        }
    }

    fn stock(&mut self, id: &str) -> Result<Linear, Fault> {
        let item = self.item(id)?;
        match self.system.keeping(self.t, item).storage {
            Some(_) => Ok(sum([Measure::Stock(self.t, item)])),
            None => Err(Fault(format!("`{id}` keeps no stock; give it a `storage`"))),
        }
    }

    fn bought(&mut self, id: &str, supplier: Option<&str>) -> Result<Linear, Fault> {
        let (names, item) = (self.names, self.item(id)?);
        let mut sources: Vec<usize> = self.system.stores[item].sources().collect();
        if let Some(supplier) = supplier {
            let Some(&wanted) = names.ids.suppliers.get(supplier) else {
                return Err(self.unknown("supplier", supplier, self.supplier_ids()));
            };
            sources.retain(|&source| names.sources[source].supplier == Some(wanted));
        }
        Ok(sum(sources
            .into_iter()
            .map(|source| Measure::Ordered(self.t, source))))
    }

    fn cost(&mut self, id: &str) -> Result<Linear, Fault> {
        let (names, t) = (self.names, self.t);
        let cost = |source| (Measure::Cost(t, source), 1.0);
        if let Some(item) = names.ids.item(id) {
            Ok(Linear::of(self.system.stores[item].sources().map(cost)))
        } else if let Some(&resource) = names.ids.resources.get(id) {
            Ok(self.system.resource_cost(t, resource))
        } else if let Some(&supplier) = names.ids.suppliers.get(id) {
            let charge = (
                Measure::AnyOrdered(t, supplier),
                self.system.charge(t, supplier),
            );
            Ok(Linear::of(
                self.system.sources_from[supplier]
                    .iter()
                    .copied()
                    .map(cost)
                    .chain([charge]),
            ))
        } else {
            Err(self.unknown(
                "item or supplier",
                id,
                self.item_ids()
                    .chain(self.supplier_ids())
                    .chain(self.resource_ids()),
            ))
        }
    }

    fn any(&mut self, id: &str) -> Result<Linear, Fault> {
        match (
            self.names.ids.products.get(id),
            self.names.ids.suppliers.get(id),
        ) {
            (Some(&j), _) => Ok(sum([Measure::AnyMade(self.t, j)])),
            (_, Some(&supplier)) => Ok(sum([Measure::AnyOrdered(self.t, supplier)])),
            _ => Err(self.unknown(
                "product or supplier",
                id,
                self.product_ids().chain(self.supplier_ids()),
            )),
        }
    }

    fn count(&self, table: &str) -> Result<Linear, Fault> {
        match table.to_lowercase().as_str() {
            "products" => Ok(sum(
                (0..self.tables.products.len()).map(|j| Measure::AnyMade(self.t, j))
            )),
            "suppliers" => Ok(sum(
                (0..self.names.suppliers.len()).map(|s| Measure::AnyOrdered(self.t, s))
            )),
            _ => Err(Fault(format!(
                "`count({table})` is not a term; write `count(products)` or `count(suppliers)`"
            ))),
        }
    }
}

fn sum(measures: impl IntoIterator<Item = Measure>) -> Linear {
    Linear::of(measures.into_iter().map(|measure| (measure, 1.0)))
}

impl Vocabulary for Scope<'_> {
    fn word(&mut self, word: &str) -> Result<Linear, Fault> {
        let ids = &self.names.ids;
        if let Some(&j) = ids.products.get(word) {
            return Ok(sum([Measure::Made(self.t, j)]));
        }
        // A spreadsheet may capitalise a term by itself, but a product of that name comes first.
        let lower = word.to_lowercase();
        let is_term = lower != word
            && (BUILT_IN.contains(&&*lower) || UNRESERVED.contains(&&*lower))
            && !self.product_ids().any(|id| id.eq_ignore_ascii_case(word));
        let spend = sum([Measure::Spend(self.t)]);
        match if is_term { &lower } else { word } {
            "units" => Ok(self.sales(0..self.tables.products.len(), |_| 1.0)),
            "revenue" => Ok(self.revenue()),
            "spend" => Ok(spend),
            "penalties" => Ok(self.system.penalties(self.t)),
            "stock_value" => Ok(self.system.stock_value(self.t)),
            "profit" => Ok(Linear::combine([
                (1.0, &self.revenue()),
                (-1.0, &spend),
                (-1.0, &self.system.penalties(self.t)),
                (1.0, &self.system.revaluation(self.t)),
            ])),
            _ if ids.materials.contains_key(word) => Err(Fault(format!(
                "`{word}` is a material; did you mean `used({word})`?"
            ))),
            _ if ids.resources.contains_key(word) => Err(Fault(format!(
                "`{word}` is a resource; write `used({word})`, `owned({word})` or `cost({word})`"
            ))),
            _ if ids.suppliers.contains_key(word) => Err(Fault(format!(
                "`{word}` is a supplier; write `cost({word})`, `any({word})` or `bought(item, {word})`"
            ))),
            _ if self.totals.contains_key(word) => {
                self.used_attributes.insert(word.into());
                Err(Fault(format!(
                    "`{word}` is an attribute; did you mean `total({word})`?"
                )))
            }
            _ => Err(self.unknown(
                "product or term",
                word,
                self.product_ids().chain(BUILT_IN).chain(UNRESERVED),
            )),
        }
    }

    fn call(&mut self, function: &str, arguments: &[&str]) -> Result<Linear, Fault> {
        let (system, t) = (self.system, self.t);
        match (function.to_lowercase().as_str(), arguments) {
            ("used", [id]) if self.names.ids.resources.contains_key(*id) => {
                self.resource(id).map(|r| system.load(t, r))
            }
            ("used", [id]) => self.item(id).map(|item| self.system.used(self.t, item)),
            ("total", [attribute]) => self.total(attribute),
            ("sold", [id]) => match self.names.ids.products.get(*id) {
                Some(&j) => Ok(self.sales([j].into_iter(), |_| 1.0)),
                None => Err(self.unknown("product", id, self.product_ids())),
            },
            ("stock", [id]) => self.stock(id),
            ("bought", [id]) => self.bought(id, None),
            ("bought", [id, supplier]) => self.bought(id, Some(supplier)),
            ("cost" | "any", [id])
                if self.names.ids.suppliers.contains_key(*id)
                    && self.names.ids.store(id).is_some() =>
            {
                Err(Fault(format!(
                    "`{id}` is a supplier, and an item or a resource too, so `{function}({id})` could mean either; rename one"
                )))
            }
            ("cost", [id]) => self.cost(id),
            ("any", [id]) => self.any(id),
            ("count", [table]) => self.count(table),
            ("late", [id]) => self.of_products(id, |j| {
                Vec::from_iter(
                    system
                        .can(Kind::Owe.of(j))
                        .then_some((Kind::Owe.at(t, j), 1.0)),
                )
            }),
            ("unserved", [id]) => self.of_products(id, |j| match system.demand(t, j) {
                Some(_) => vec![(Measure::Datum(t, j), 1.0), (system.sold(t, j), -1.0)],
                None => Vec::new(),
            }),
            ("owned", [id]) => self.resource(id).map(|r| sum([system.owned(t, r)])),
            (name, [id])
                if let Some(kind) = Kind::of_resources().find(|kind| kind.row().done == name) =>
            {
                self.resource(id).map(|r| sum([kind.at(t, r)]))
            }
            ("overtime", [id]) => self.resource(id).map(|r| system.overtime(t, r)),
            (name, _) if functions().contains(&name) => Err(Fault(format!(
                "`{function}(...)` has too many names; write a term for each, and add them up"
            ))),
            _ => Err(Fault(format!(
                "`{function}(...)` is not a term; the terms with brackets are `{}`",
                functions().join("`, `")
            ))),
        }
    }
}
