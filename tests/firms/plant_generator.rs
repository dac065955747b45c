//! Adds resources, backlog, shelf life and the like to a seeded tiny firm.

use serde_json::{Value, json};

use super::every_plan::MOST_OWNED;
use super::firm::list;
use super::generator::Draft;

impl Draft<'_> {
    pub(super) fn plant(&mut self) {
        let mut forms = vec!["unserved(a)"];
        if !self.one_in(4) {
            self.resource();
            forms.extend([
                "owned(r)",
                "acquired(r)",
                "used(r) - units",
                "overtime(r)",
                "cost(r)",
            ]);
        }
        self.making();
        self.receipt();
        self.keeping();
        // Stock that is rewarded makes fractions of what is owed or thrown away worth having.
        let text = self.model.to_string();
        if self.shape.periods > 1 && !text.contains("stock(") && !text.contains("\"value\":") {
            self.shelf_life();
            if self.one_in(2) {
                self.backlog();
                forms.push("late(a)");
            }
        }
        let form = self.random.choice(forms).unwrap();
        match self.random.u8(..3) {
            0 => self.model["objectives"][1] = json!({"id": "other0", "minimize": form}),
            1 => self.push(
                "constraints",
                json!({"id": "plant", "rule": format!("{form} <= 1")}),
            ),
            _ => {}
        }
    }

    fn some_of(&mut self, row: &mut Value, keys: impl IntoIterator<Item = (&'static str, Value)>) {
        for (key, value) in keys {
            if self.one_in(2) {
                row[key] = value;
            }
        }
    }

    fn resource(&mut self) {
        let (price, cost) = (self.halves(0, 1), self.halves(2, 6));
        let mut resource = json!({
            "id": "r", "capacity": self.random.u8(1..=3), "count": self.random.usize(..=MOST_OWNED), "max": MOST_OWNED, "price": price,
        });
        let lead_time = u8::from(self.shape.periods > 1 && self.one_in(3));
        let keys = [
            ("upkeep", json!(self.halves(0, 3))),
            (
                "overtime",
                json!({"max": 1, "price": price + self.halves(0, 3)}),
            ),
            ("acquire", json!({"cost": cost, "lead_time": lead_time})),
            ("release", json!({"cost": self.halves(0, 4) - 2.0})),
            ("value", json!(self.halves(0, 2))),
        ];
        self.some_of(&mut resource, keys);
        self.model["resources"] = json!([resource]);
        for j in 0..list(&self.model["products"]).len() {
            if self.model["products"][j]["batch"].is_object() && (j == 0 || self.one_in(2)) {
                self.model["products"][j]["recipe"]["r"] = json!(1);
                if self.one_in(3) {
                    self.model["products"][j]["batch"]["uses"]["r"] = json!(1);
                }
            }
        }
        if self.shape.periods > 0 && self.one_in(3) {
            self.vary(json!({"resource": "r", "key": "capacity"}), 1, 3);
        }
    }

    fn making(&mut self) {
        let is_made_of_m = self.model["products"][0]["recipe"]["m"].is_number();
        if is_made_of_m && self.one_in(5) {
            self.model["products"][0]["batch"]["uses"]["m"] = json!(1);
        }
        let j = self.random.usize(..list(&self.model["products"]).len());
        if self.shape.periods > 1
            && self.model["products"][j]["batch"].is_object()
            && self.one_in(3)
        {
            self.model["products"][j]["batch"]["lead_time"] = json!(1);
        }
    }

    fn receipt(&mut self) {
        if self.one_in(3) {
            let mut receipt =
                json!({"item": self.random.choice(["a", "m"]), "quantity": self.random.u8(1..=2)});
            if self.shape.periods > 0 {
                receipt["period"] =
                    self.model["periods"][self.random.usize(..self.shape.periods)].clone();
            }
            self.model["receipts"] = json!([receipt]);
        }
    }

    fn storage_of(&mut self, table: &str) -> Option<&mut Value> {
        let id = self.pick(table, |row| row["storage"].is_object())?;
        let mut rows = self.model[table].as_array_mut()?.iter_mut();
        Some(&mut rows.find(|row| row["id"] == id)?["storage"])
    }

    fn keeping(&mut self) {
        for table in ["products", "materials"] {
            let (has_min, value) = (self.one_in(4), self.halves(1, 5));
            // Without a `max` on offers, a value above the price would have no end.
            let has_value = self.is_capped && self.one_in(3);
            if let Some(storage) = self.storage_of(table) {
                if has_min {
                    storage["min"] = json!(1);
                }
                if has_value {
                    storage["value"] = json!(value);
                }
            }
        }
    }

    fn shelf_life(&mut self) {
        let (table, life) = (
            self.random.choice(["products", "materials"]).unwrap(),
            self.random.u8(1..=2),
        );
        if let Some(storage) = self.storage_of(table) {
            storage["life"] = json!(life);
        }
    }

    fn backlog(&mut self) {
        let mut backlog = json!({"cost": self.halves(0, 2)});
        self.some_of(
            &mut backlog,
            ["max", "opening", "closing"].map(|key| (key, json!(1))),
        );
        self.model["products"][0]["backlog"] = backlog;
    }
}
