//! The oracle's own reading of a JSON model: every number as it stands in each period.

use serde_json::Value;

use super::plant::{Backlog, Resource};

/// A product or a material in one period.
pub(super) struct Item {
    pub(super) id: String,
    pub(super) is_product: bool,
    pub(super) is_sold: bool,
    pub(super) is_made: bool,
    pub(super) is_whole: bool,
    /// It only yields other things, and leaves nothing of itself.
    pub(super) is_process: bool,
    pub(super) may_leave_over: bool,
    pub(super) price: f64,
    pub(super) sales: [f64; 2],
    pub(super) recipe: Vec<(usize, f64)>,
    pub(super) yields: Vec<(usize, f64)>,
    pub(super) batch: Amounts,
    pub(super) batch_cost: f64,
    /// Items that each batch takes once.
    pub(super) batch_uses: Vec<(usize, f64)>,
    pub(super) lead_time: usize,
    pub(super) backlog: Backlog,
    pub(super) free: f64,
    pub(super) storage: Option<Storage>,
    pub(super) co2: f64,
}

pub(super) struct Storage {
    pub(super) opening: f64,
    pub(super) cost: f64,
    pub(super) max: f64,
    pub(super) closing: f64,
    pub(super) min: f64,
    pub(super) life: Option<usize>,
    pub(super) value: f64,
}

/// Nothing, or a multiple between two ends.
pub(super) struct Amounts {
    pub(super) min: f64,
    pub(super) max: f64,
    pub(super) multiple: Option<f64>,
}

/// One way to buy an item in one period.
pub(super) struct Offer {
    pub(super) id: Option<String>,
    pub(super) item: usize,
    pub(super) supplier: Option<usize>,
    pub(super) lead_time: usize,
    /// Where each price starts, from 0 on.
    pub(super) prices: Vec<(f64, f64)>,
    pub(super) is_all_units: bool,
    pub(super) amounts: Amounts,
    pub(super) order_cost: f64,
    pub(super) co2: f64,
}

pub(super) struct Period {
    pub(super) name: Value,
    pub(super) items: Vec<Item>,
    pub(super) offers: Vec<Offer>,
    pub(super) supplier_charges: Vec<f64>,
    pub(super) resources: Vec<Resource>,
}

#[derive(Clone, Copy)]
pub(super) enum Term {
    Made(usize),
    Sold(usize),
    Used(usize),
    Stock(usize),
    Bought(usize, Option<usize>),
    ItemCost(usize),
    SupplierCost(usize),
    AnyProduct(usize),
    AnySupplier(usize),
    Owned(usize),
    Acquired(usize),
    Load(usize),
    Overtime(usize),
    ResourceCost(usize),
    Late(usize),
    Unserved(usize),
    Products,
    Suppliers,
    Units,
    Revenue,
    Spend,
    Profit,
    Co2,
}

pub(super) type Sum = Vec<(f64, Term)>;

pub(super) struct Rule {
    pub(super) left: Sum,
    pub(super) relation: String,
    /// For each period, or one for the horizon.
    pub(super) right: Vec<f64>,
    pub(super) is_over_horizon: bool,
}

pub(super) struct Firm {
    pub(super) budget: f64,
    pub(super) periods: Vec<Period>,
    pub(super) rules: Vec<Rule>,
    /// With 1 to maximise and -1 to minimise.
    pub(super) objectives: Vec<(f64, Sum)>,
}

pub(super) fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn offer_id(offer: &Value) -> String {
    let text = |key: &str| offer[key].as_str().unwrap();
    offer["id"].as_str().map_or_else(
        || format!("{}@{}", text("item"), text("supplier")),
        str::to_owned,
    )
}

pub(super) struct Reader<'a> {
    model: &'a Value,
    changes: &'a [Value],
    pub(super) items: Vec<&'a Value>,
}

impl Firm {
    pub(super) fn read(model: &Value, scenario: &str) -> Self {
        let scenario = list(&model["scenarios"])
            .iter()
            .find(|each| each["id"] == scenario);
        let reader = Reader {
            model,
            changes: scenario.map_or(&[], |scenario| list(&scenario["changes"])),
            items: list(&model["products"])
                .iter()
                .chain(list(&model["materials"]))
                .collect(),
        };
        let count = list(&model["periods"]).len().max(1);
        let objective = |goal: &Value| match goal["maximize"].as_str() {
            Some(text) => (1.0, reader.sum(text)),
            None => (-1.0, reader.sum(goal["minimize"].as_str().unwrap())),
        };
        Self {
            budget: model["budget"].as_f64().unwrap_or(f64::INFINITY),
            periods: (0..count).map(|t| reader.period(t)).collect(),
            rules: list(&model["constraints"])
                .iter()
                .map(|rule| reader.rule(rule, count))
                .collect(),
            objectives: list(&model["objectives"]).iter().map(objective).collect(),
        }
    }
}

impl Reader<'_> {
    /// A number after the calendar and the scenario have had their say.
    fn adjust(
        &self,
        usual: Option<f64>,
        kind: &str,
        id: &str,
        key: Option<&str>,
        t: usize,
    ) -> Option<f64> {
        let is_about = |entry: &&Value| entry[kind] == id && entry["key"].as_str() == key;
        let entry = list(&self.model["calendar"]).iter().find(is_about);
        let value = entry
            .and_then(|entry| entry["values"][t].as_f64())
            .or(usual);
        self.changes
            .iter()
            .filter(is_about)
            .fold(value, |value, change| {
                let [set, times, add] = ["set", "times", "add"].map(|key| change[key].as_f64());
                set.or(value.map(|value| value * times.unwrap_or(1.0) + add.unwrap_or(0.0)))
            })
    }

    pub(super) fn number(&self, row: &Value, kind: &str, key: &str, t: usize) -> Option<f64> {
        let id = if kind == "offer" {
            offer_id(row)
        } else {
            row["id"].as_str().unwrap().to_owned()
        };
        let mut usual = key.split('.').fold(row, |value, key| &value[key]).as_f64();
        if key == "stock" && t > 0 {
            usual = None;
        }
        self.adjust(usual, kind, &id, Some(key), t)
    }

    fn item_index(&self, id: &str) -> Option<usize> {
        self.items.iter().position(|item| item["id"] == id)
    }

    fn supplier_index(&self, id: &str) -> Option<usize> {
        list(&self.model["suppliers"])
            .iter()
            .position(|supplier| supplier["id"] == id)
    }

    fn period(&self, t: usize) -> Period {
        let own = list(&self.model["materials"])
            .iter()
            .filter(|material| !material["price"].is_null());
        let own = own.map(|material| self.offer(material, "material", t));
        let offers: Vec<_> = own
            .chain(
                list(&self.model["offers"])
                    .iter()
                    .map(|row| self.offer(row, "offer", t)),
            )
            .collect();
        let charge = |supplier| {
            self.number(supplier, "supplier", "order_cost", t)
                .unwrap_or(0.0)
        };
        Period {
            name: self.model["periods"][t].clone(),
            items: (0..self.items.len())
                .map(|i| self.item(i, &offers, t))
                .collect(),
            supplier_charges: list(&self.model["suppliers"]).iter().map(charge).collect(),
            resources: list(&self.model["resources"])
                .iter()
                .map(|row| self.resource(row, t))
                .collect(),
            offers,
        }
    }

    fn offer(&self, row: &Value, kind: &str, t: usize) -> Offer {
        let (number, is_own) = (|key| self.number(row, kind, key, t), kind == "material");
        let price = number("price").unwrap();
        let moved = price - row["price"].as_f64().unwrap();
        let tier = |tier: &Value| {
            (
                tier["from"].as_f64().unwrap(),
                tier["price"].as_f64().unwrap() + moved,
            )
        };
        Offer {
            id: (!is_own).then(|| offer_id(row)),
            item: self
                .item_index(row[if is_own { "id" } else { "item" }].as_str().unwrap())
                .unwrap(),
            supplier: row["supplier"]
                .as_str()
                .and_then(|id| self.supplier_index(id)),
            lead_time: row["lead_time"].as_u64().unwrap_or(0) as usize,
            prices: [(0.0, price)]
                .into_iter()
                .chain(list(&row["breaks"]).iter().map(tier))
                .collect(),
            is_all_units: row["pricing"] == "all-units",
            amounts: Amounts {
                min: number("min_order").unwrap_or(0.0),
                max: number("max").unwrap_or(f64::INFINITY),
                multiple: number("pack"),
            },
            order_cost: number("order_cost").unwrap_or(0.0),
            co2: if is_own {
                0.0
            } else {
                number("co2").unwrap_or(0.0)
            },
        }
    }

    fn item(&self, i: usize, offers: &[Offer], t: usize) -> Item {
        let (row, is_product) = (self.items[i], i < list(&self.model["products"]).len());
        let id = row["id"].as_str().unwrap();
        let number =
            |key| self.number(row, if is_product { "product" } else { "material" }, key, t);
        let amounts = |table: &Value| -> Vec<_> {
            let entries = table.as_object().into_iter().flatten();
            entries
                .filter_map(|(id, amount)| Some((self.item_index(id)?, amount.as_f64().unwrap())))
                .collect()
        };
        let receipts = list(&self.model["receipts"])
            .iter()
            .filter(|receipt| receipt["item"] == id);
        let is_received = receipts.clone().next().is_some();
        let due = receipts.filter(|receipt| receipt["period"] == self.model["periods"][t]);
        let received: f64 = due
            .map(|receipt| receipt["quantity"].as_f64().unwrap())
            .sum();
        let [is_used, is_yielded] = ["recipe", "yields"]
            .map(|key| self.items.iter().any(|other| !other[key][id].is_null()));
        let (recipe, yields) = (amounts(&row["recipe"]), amounts(&row["yields"]));
        let is_part =
            row["price"].is_null() && row["min"].is_null() && (is_used || !yields.is_empty());
        let own: Vec<_> = offers
            .iter()
            .filter(|offer| offer.item == i)
            .map(|offer| &offer.amounts)
            .collect();
        let batch = Amounts {
            min: number("batch.min").unwrap_or(0.0),
            max: number("batch.max").unwrap_or(f64::INFINITY),
            multiple: number("batch.multiple"),
        };
        let is_lumpy = |amounts: &Amounts| amounts.min > 0.0 || amounts.multiple.is_some();
        let surplus = self.model["surplus"] != false;
        let may_leave_over = if is_product {
            surplus && (!own.is_empty() || is_lumpy(&batch))
        } else {
            surplus || !row["stock"].is_null() || own.iter().any(|amounts| is_lumpy(amounts))
        };
        let storage = row["storage"].is_object().then(|| Storage {
            opening: number("storage.opening").unwrap_or(0.0),
            cost: number("storage.cost").unwrap_or(0.0),
            max: number("storage.max").unwrap_or(f64::INFINITY),
            closing: number("storage.closing").unwrap_or(0.0),
            min: number("storage.min").unwrap_or(0.0),
            life: number("storage.life").map(|life| life as usize),
            value: number("storage.value").unwrap_or(0.0),
        });
        Item {
            id: id.to_owned(),
            is_product,
            is_sold: is_product && !is_part,
            is_made: is_product && !(recipe.is_empty() && (is_yielded || !own.is_empty())),
            is_whole: row["integer"] != false,
            is_process: is_product && is_part && !is_used,
            may_leave_over: may_leave_over || is_yielded || is_received,
            price: number("price").filter(|_| is_product).unwrap_or(0.0),
            sales: [
                number("min").unwrap_or(0.0),
                number("max").unwrap_or(f64::INFINITY),
            ],
            batch_cost: number("batch.cost").unwrap_or(0.0),
            batch_uses: amounts(&row["batch"]["uses"]),
            lead_time: number("batch.lead_time").unwrap_or(0.0) as usize,
            backlog: self.backlog(row, t),
            free: number("stock").unwrap_or(0.0) + received,
            co2: number("co2").unwrap_or(0.0),
            recipe,
            yields,
            batch,
            storage,
        }
    }

    /// Reads only `SUM RELATION NUMBER`.
    fn rule(&self, row: &Value, periods: usize) -> Rule {
        let (rest, right) = row["rule"].as_str().unwrap().rsplit_once(' ').unwrap();
        let (left, relation) = rest.rsplit_once(' ').unwrap();
        let (id, is_over_horizon) = (row["id"].as_str().unwrap(), row["over"] == "horizon");
        let right = |t| {
            self.adjust(right.parse().ok(), "constraint", id, None, t)
                .unwrap()
        };
        Rule {
            left: self.sum(left),
            relation: relation.to_owned(),
            right: (0..if is_over_horizon { 1 } else { periods })
                .map(right)
                .collect(),
            is_over_horizon,
        }
    }

    /// Reads only terms, each with an optional `FACTOR * ` before it, joined by ` + ` and ` - `.
    fn sum(&self, text: &str) -> Sum {
        let part = |part: &str| {
            let (sign, part) = part
                .strip_prefix('-')
                .map_or((1.0, part), |part| (-1.0, part));
            let (factor, term) = part.split_once(" * ").unwrap_or(("1", part));
            (sign * factor.parse::<f64>().unwrap(), self.term(term))
        };
        text.replace(" - ", " + -").split(" + ").map(part).collect()
    }

    fn term(&self, text: &str) -> Term {
        let words: Vec<_> = text
            .split(['(', ',', ' ', ')'])
            .filter(|word| !word.is_empty())
            .collect();
        let item = |id| self.item_index(id).unwrap();
        let resources = list(&self.model["resources"]);
        let resource = resources
            .iter()
            .position(|row| row["id"] == words[words.len() - 1]);
        if let Some(r) = resource {
            return match words[0] {
                "owned" => Term::Owned(r),
                "acquired" => Term::Acquired(r),
                "used" => Term::Load(r),
                "overtime" => Term::Overtime(r),
                _ => Term::ResourceCost(r),
            };
        }
        match words[..] {
            ["late", id] => Term::Late(item(id)),
            ["unserved", id] => Term::Unserved(item(id)),
            ["units"] => Term::Units,
            ["revenue"] => Term::Revenue,
            ["spend"] => Term::Spend,
            ["profit"] => Term::Profit,
            ["total", "co2"] => Term::Co2,
            ["count", "products"] => Term::Products,
            ["count", "suppliers"] => Term::Suppliers,
            ["sold", id] => Term::Sold(item(id)),
            ["used", id] => Term::Used(item(id)),
            ["stock", id] => Term::Stock(item(id)),
            ["bought", id] => Term::Bought(item(id), None),
            ["bought", id, supplier] => Term::Bought(item(id), self.supplier_index(supplier)),
            ["cost", id] => self
                .supplier_index(id)
                .map_or_else(|| Term::ItemCost(item(id)), Term::SupplierCost),
            ["any", id] => self
                .supplier_index(id)
                .map_or_else(|| Term::AnyProduct(item(id)), Term::AnySupplier),
            [id] => Term::Made(item(id)),
            _ => panic!("the oracle cannot read {text}"),
        }
    }
}
