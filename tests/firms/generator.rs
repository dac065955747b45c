//! Seeded tiny firms as JSON models. All numbers are halves, so the oracle's sums are exact.

use fastrand::Rng;
use serde_json::{Value, json};

use super::every_plan::MOST_MADE;
use super::firm::list;

#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// 0 for a model that names none.
    pub(super) periods: usize,
    /// Every offer has a pack, so that whole numbers are all the plans there are.
    pub(super) is_packed: bool,
    /// It has some of resources, backlog, shelf life and the like.
    pub(super) is_plant: bool,
}

pub(super) struct Draft<'a> {
    pub(super) random: &'a mut Rng,
    pub(super) shape: Shape,
    /// Every offer has a `max`, so that rules may reward buying.
    pub(super) is_capped: bool,
    pub(super) model: Value,
}

pub(super) fn draw(random: &mut Rng, shape: Shape) -> Value {
    let model = json!({
        "surplus": random.bool(), "products": [], "materials": [], "offers": [], "suppliers": [], "constraints": [],
        "objectives": [], "calendar": [],
    });
    let mut draft = Draft {
        is_capped: random.u8(..3) > 0,
        random,
        shape,
        model,
    };
    draft.products();
    draft.buying();
    draft.storage();
    draft.calendar();
    draft.rules();
    draft.objectives();
    draft.scenario();
    if shape.is_plant {
        draft.plant();
    }
    if !shape.is_packed {
        draft.loosen();
    }
    draft.model
}

impl Draft<'_> {
    pub(super) fn one_in(&mut self, count: u8) -> bool {
        self.random.u8(..count) == 0
    }

    pub(super) fn halves(&mut self, low: u8, high: u8) -> f64 {
        f64::from(self.random.u8(2 * low..=2 * high)) / 2.0
    }

    pub(super) fn push(&mut self, table: &str, row: Value) {
        self.model[table].as_array_mut().unwrap().push(row);
    }

    fn ids(&self, table: &str, keep: impl Fn(&Value) -> bool) -> Vec<String> {
        let rows = list(&self.model[table]).iter().filter(|row| keep(row));
        rows.map(|row| row["id"].as_str().unwrap().to_owned())
            .collect()
    }

    pub(super) fn pick(&mut self, table: &str, keep: impl Fn(&Value) -> bool) -> Option<String> {
        let ids = self.ids(table, keep);
        self.random.choice(ids)
    }

    fn batch(&mut self) -> Value {
        let mut batch = json!({"max": self.random.usize(2..=MOST_MADE)});
        for (key, value) in [
            ("min", 2.0),
            ("multiple", 2.0),
            ("cost", self.halves(1, 6)),
            ("cost", 3.0),
        ] {
            if self.one_in(4) {
                batch[key] = json!(value);
            }
        }
        batch
    }

    fn for_sale(&mut self, id: &str, recipe: Value) -> Value {
        let (price, most) = (self.halves(6, 22), self.random.usize(1..=MOST_MADE));
        let mut product = json!({"id": id, "price": price, "max": most, "recipe": recipe, "co2": self.random.u8(..3)});
        if self.one_in(3) {
            product["min"] = json!(1);
        }
        if recipe != json!({}) {
            product["batch"] = self.batch();
        }
        product
    }

    /// `a` is sold. `b` is a second product, a part, a process or a by-product.
    fn products(&mut self) {
        let amount = self.random.u8(1..=2);
        let mut a = self.for_sale("a", json!({"m": amount}));
        let b = match self.random.u8(..8) {
            0 => Some(self.for_sale("b", json!({"m": 1}))),
            1 => Some(self.for_sale("b", json!({"n": 1, "a": 1}))),
            2 => {
                a["recipe"] = json!({"b": 1, "n": 1});
                Some(json!({"id": "b", "recipe": {"m": amount}, "batch": self.batch()}))
            }
            3 => Some(
                json!({"id": "b", "recipe": {"n": 1}, "yields": {"a": amount}, "batch": self.batch()}),
            ),
            4 => Some(
                json!({"id": "b", "recipe": {"n": 1}, "yields": {"m": 2}, "batch": self.batch()}),
            ),
            5 => {
                a["yields"] = json!({"b": 1});
                Some(self.for_sale("b", json!({})))
            }
            _ => None,
        };
        self.model["products"] = [a].into_iter().chain(b).collect();
    }

    fn price_list(&mut self, mut row: Value) -> Value {
        let price = self.halves(2, 5);
        row["price"] = json!(price);
        let kinds = [
            ("all-units", -1.5),
            ("incremental", -1.0),
            ("incremental", 2.0),
        ];
        if let Some((pricing, change)) = kinds.get(self.random.usize(..6)) {
            row["pricing"] = json!(pricing);
            row["breaks"] = json!([{"from": self.random.u8(2..=4), "price": price + change}]);
        }
        if self.shape.is_packed || self.one_in(4) {
            row["pack"] = json!(self.random.u8(1..=3));
        }
        if self.is_capped {
            row["max"] = json!(self.random.u8(3..=5));
        }
        for (key, value) in [
            ("min_order", self.random.u8(2..=3)),
            ("order_cost", self.random.u8(1..=5)),
        ] {
            if self.one_in(4) {
                row[key] = json!(value);
            }
        }
        row
    }

    fn offer(&mut self, item: &str, supplier: &str) {
        let row = json!({"item": item, "supplier": supplier, "co2": self.random.u8(..5)});
        let mut offer = self.price_list(row);
        offer["id"] = json!(format!("o{}", list(&self.model["offers"]).len()));
        if self.shape.periods > 1 && self.one_in(3) {
            offer["lead_time"] = json!(1);
        }
        self.push("offers", offer);
        if self
            .ids("suppliers", |row| row["id"] == supplier)
            .is_empty()
        {
            let charge = self.random.u8(..3) * 2;
            self.push("suppliers", json!({"id": supplier, "order_cost": charge}));
        }
    }

    fn buying(&mut self) {
        for id in ["m", "n"] {
            if self
                .ids("products", |product| !product["recipe"][id].is_null())
                .is_empty()
            {
                continue;
            }
            let mut material = json!({"id": id, "co2": self.random.u8(..3)});
            if self.one_in(4) {
                material["stock"] = json!(self.random.u8(1..=2));
            }
            let suppliers: &[&str] = match self.random.u8(..6) {
                0 if id == "n" => &[],
                0 => &["s", "s"],
                1 | 2 => &["s", "t"],
                3 => &["t"],
                _ => &["s"],
            };
            if suppliers.is_empty() || suppliers.len() == 1 && self.one_in(3) {
                material = self.price_list(material);
            }
            self.push("materials", material);
            suppliers
                .iter()
                .for_each(|supplier| self.offer(id, supplier));
        }
        let is_ware = |product: &Value| !product["price"].is_null() || product["yields"].is_null();
        if let Some(product) = self.pick("products", is_ware).filter(|_| self.one_in(4)) {
            self.offer(&product, "t");
        }
    }

    fn storage(&mut self) {
        for table in ["products", "materials"] {
            for i in 0..list(&self.model[table]).len() {
                let row = &self.model[table][i];
                let is_process = row["price"].is_null() && !row["yields"].is_null();
                if is_process || !self.one_in(if self.shape.periods > 1 { 2 } else { 8 }) {
                    continue;
                }
                let mut storage = json!({"cost": self.halves(0, 1)});
                for (key, value) in [("opening", 1), ("max", 2), ("closing", 1)] {
                    if self.one_in(3) {
                        storage[key] = json!(value);
                    }
                }
                self.model[table][i]["storage"] = storage;
            }
        }
    }

    pub(super) fn vary(&mut self, mut entry: Value, low: u8, high: u8) {
        entry["values"] = (0..self.shape.periods)
            .map(|_| self.random.u8(low..=high))
            .collect();
        self.push("calendar", entry);
    }

    fn calendar(&mut self) {
        if self.shape.periods == 0 {
            return;
        }
        self.model["periods"] = json!(["spring", "summer", "autumn"][..self.shape.periods]);
        // With the key that a row must have for the entry to make sense.
        for (kind, needs, key, low, high) in [
            ("product", "/price", "price", 5, 25),
            ("product", "/price", "max", 1, MOST_MADE as u8),
            ("product", "/min", "min", 0, 1),
            ("product", "/batch", "batch.cost", 0, 8),
            ("product", "/storage", "storage.max", 1, 3),
            ("material", "/storage", "storage.cost", 0, 2),
            ("material", "/stock", "stock", 1, 2),
            ("material", "/price", "price", 2, 6),
            ("offer", "/price", "price", 2, 6),
            ("offer", "/max", "max", 3, 5),
            ("supplier", "/id", "order_cost", 0, 6),
        ] {
            let id = self.pick(&format!("{kind}s"), |row| row.pointer(needs).is_some());
            if let Some(id) = id.filter(|_| self.one_in(3)) {
                self.vary(json!({kind: id, "key": key}), low, high);
            }
        }
    }

    /// Fills in the names of a product `P`, a supplier `S`, an item `I` that it offers and a stored item `K`.
    fn fill(&mut self, text: &str) -> Option<String> {
        let offer = self.random.choice(list(&self.model["offers"]))?.clone();
        let is_stored = |row: &Value| row["storage"].is_object();
        let kept = self
            .pick("materials", is_stored)
            .or_else(|| self.pick("products", is_stored));
        let product = self.pick("products", |product| product["batch"].is_object())?;
        let text = text
            .replace('P', &product)
            .replace('S', offer["supplier"].as_str()?)
            .replace('I', offer["item"].as_str()?);
        Some(if text.contains('K') {
            text.replace('K', &kept?)
        } else {
            text
        })
    }

    fn rules(&mut self) {
        let mut forms = vec![
            "count(suppliers) <= 1",
            "count(products) <= 1",
            "any(P) + any(S) <= 1",
            "any(P) >= 1",
            "spend <= 14",
            "cost(S) <= 9",
            "cost(I) <= 10",
            "bought(I, S) <= 2",
            "used(m) <= 3",
            "units >= 2",
            "sold(a) - P = 0",
            "total(co2) <= 12",
            "profit >= 3",
        ];
        if self.is_capped {
            forms.extend([
                "bought(I, S) - 0.5 * bought(I) <= 0",
                "bought(I) >= 3",
                "stock(K) >= 1",
                "stock(K) <= 1",
            ]);
        }
        if self.is_capped && self.shape.is_packed {
            forms.extend(["any(S) >= 1", "count(suppliers) >= 2"]);
        }
        for number in 0..self.random.u8(..3) {
            let (id, form) = (format!("rule{number}"), self.random.choice(&forms).unwrap());
            let Some(rule) = self.fill(form) else {
                continue;
            };
            let mut row = json!({"id": id, "rule": rule});
            if self.shape.periods > 0 && self.one_in(3) {
                row["over"] = json!("horizon");
            } else if self.shape.periods > 0 && rule.contains("<=") && self.one_in(3) {
                let usual: u8 = rule.rsplit_once(' ').unwrap().1.parse().unwrap();
                self.vary(json!({"constraint": id}), usual, 2 * usual + 1);
            }
            self.push("constraints", row);
        }
    }

    fn objectives(&mut self) {
        let mut forms = vec![
            ("minimize", "total(co2)"),
            ("minimize", "count(suppliers)"),
            ("minimize", "cost(S)"),
            ("maximize", "units"),
            ("minimize", "bought(I, S) + 2 * any(P)"),
            ("maximize", "revenue - 2 * used(m)"),
            ("minimize", "spend"),
            ("maximize", "count(products) + P"),
            ("maximize", "3 * sold(a) - cost(I)"),
        ];
        if self.is_capped {
            forms.extend([
                ("maximize", "bought(I, S)"),
                ("maximize", "stock(K)"),
                ("minimize", "stock(K) - units"),
            ]);
        }
        if self.is_capped && self.shape.is_packed {
            forms.push(("maximize", "count(suppliers)"));
        }
        // Without profit, nothing but the rule against padding keeps the bill down.
        let first = if self.one_in(3) { "revenue" } else { "profit" };
        self.push("objectives", json!({"id": "first", "maximize": first}));
        for number in 0..self.random.u8(1..=2) {
            let &(sense, form) = self.random.choice(&forms).unwrap();
            let text = self.fill(form).unwrap_or_else(|| "units".to_owned());
            self.push(
                "objectives",
                json!({"id": format!("other{number}"), sense: text}),
            );
        }
    }

    /// Takes away whole units and `batch.max`, unless making is rewarded, which would be refused or unbounded.
    fn loosen(&mut self) {
        let text = self.model.to_string();
        if ["count(products) + ", "any(a) >=", "any(b) >="]
            .iter()
            .any(|reward| text.contains(reward))
        {
            return;
        }
        for product in self.model["products"].as_array_mut().unwrap() {
            product["integer"] = json!(self.random.bool());
            if let Some(batch) = product.get_mut("batch").filter(|_| self.random.u8(..3) > 0) {
                batch.as_object_mut().unwrap().remove("max");
            }
        }
    }

    fn scenario(&mut self) {
        let mut changes = vec![match self.random.u8(..3) {
            0 => json!({"product": "a", "key": "price", "times": 0.5}),
            1 => json!({"product": "a", "key": "price", "add": 4}),
            _ => json!({"product": "a", "key": "max", "set": 2}),
        }];
        if let Some(offer) = self.pick("offers", |offer| offer["breaks"].is_null()) {
            changes.push(json!({"offer": offer, "key": "price", "times": 2}));
        }
        if let Some(supplier) = self.pick("suppliers", |_| true) {
            changes.push(json!({"supplier": supplier, "key": "order_cost", "add": 3}));
        }
        self.model["scenarios"] = json!([{"id": "changed", "changes": changes}]);
    }
}
