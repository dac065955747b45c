//! Reads products and materials, whose `yields`, `batch` and `storage` are attributes where they are plain numbers.

use indexmap::IndexMap;
use serde::Deserialize;

use super::{Batch, Break, Material, Pricing, Product, Storage};

type Numbers = IndexMap<String, f64>;

#[derive(Deserialize)]
#[serde(untagged, expecting = "a number, or a table of numbers")]
enum Value {
    Number(f64),
    Table(Numbers),
}

#[derive(Debug, thiserror::Error)]
#[error("`{0}` is not a known key, nor an attribute with a number")]
pub(super) struct UnknownKey(String);

#[derive(Default, Deserialize)]
#[serde(transparent)]
struct OtherKeys(IndexMap<String, Value>);

impl OtherKeys {
    fn table(&mut self, key: &str) -> Option<Numbers> {
        let Value::Table(table) = self.0.get_mut(key)? else {
            return None;
        };
        let table = std::mem::take(table);
        self.0.shift_remove(key);
        Some(table)
    }

    fn numbers(
        &mut self,
        key: &str,
        names: [&str; 4],
    ) -> Result<Option<[Option<f64>; 4]>, UnknownKey> {
        let Some(table) = self.table(key) else {
            return Ok(None);
        };
        match table.keys().find(|name| !names.contains(&name.as_str())) {
            Some(name) => Err(UnknownKey(format!("{key}.{name}"))),
            None => Ok(Some(names.map(|name| table.get(name).copied()))),
        }
    }

    fn batch(&mut self) -> Result<Option<Batch>, UnknownKey> {
        let numbers = self.numbers("batch", ["min", "max", "multiple", "cost"])?;
        Ok(numbers.map(|[min, max, multiple, cost]| Batch {
            min,
            max,
            multiple,
            cost,
        }))
    }

    fn storage(&mut self) -> Result<Option<Storage>, UnknownKey> {
        let numbers = self.numbers("storage", ["opening", "cost", "max", "closing"])?;
        Ok(numbers.map(|[opening, cost, max, closing]| Storage {
            opening,
            cost,
            max,
            closing,
        }))
    }

    fn attributes(self) -> Result<Numbers, UnknownKey> {
        let number = |(key, value)| match value {
            Value::Number(number) => Ok((key, number)),
            Value::Table(_) => Err(UnknownKey(key)),
        };
        self.0.into_iter().map(number).collect()
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct WrittenProduct {
    id: String,
    name: Option<String>,
    price: Option<f64>,
    min: f64,
    max: Option<f64>,
    integer: Option<bool>,
    recipe: Numbers,
    #[serde(flatten)]
    others: OtherKeys,
}

impl TryFrom<WrittenProduct> for Product {
    type Error = UnknownKey;

    fn try_from(mut written: WrittenProduct) -> Result<Self, UnknownKey> {
        Ok(Self {
            id: written.id,
            name: written.name,
            price: written.price,
            min: written.min,
            max: written.max,
            integer: written.integer.unwrap_or(true),
            recipe: written.recipe,
            yields: written.others.table("yields").unwrap_or_default(),
            batch: written.others.batch()?,
            storage: written.others.storage()?,
            attributes: written.others.attributes()?,
        })
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct WrittenMaterial {
    id: String,
    name: Option<String>,
    unit: Option<String>,
    price: Option<f64>,
    pricing: Option<Pricing>,
    breaks: Vec<Break>,
    stock: Option<f64>,
    max: Option<f64>,
    pack: Option<f64>,
    min_order: Option<f64>,
    order_cost: Option<f64>,
    given: Option<f64>,
    #[serde(flatten)]
    others: OtherKeys,
}

impl TryFrom<WrittenMaterial> for Material {
    type Error = UnknownKey;

    fn try_from(mut written: WrittenMaterial) -> Result<Self, UnknownKey> {
        Ok(Self {
            id: written.id,
            name: written.name,
            unit: written.unit,
            price: written.price,
            pricing: written.pricing,
            breaks: written.breaks,
            stock: written.stock,
            max: written.max,
            pack: written.pack,
            min_order: written.min_order,
            order_cost: written.order_cost,
            given: written.given,
            storage: written.others.storage()?,
            attributes: written.others.attributes()?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_stays_an_attribute_and_a_table_is_a_key() {
        let old = r#"{"id":"a","min":0.0,"integer":true,"recipe":{},"co2":1.0,"storage":2.0,"batch":50.0}"#;
        let product: Product = serde_json::from_str(old).unwrap();
        assert_eq!((product.batch, product.storage), (None, None));
        assert_eq!(serde_json::to_string(&product).unwrap(), old);

        let product: Product = serde_json::from_str(r#"{"batch":{"min":5},"storage":{}}"#).unwrap();
        assert_eq!(product.batch.unwrap().min, Some(5.0));
        assert_eq!(product.storage, Some(Storage::default()));
        assert!(product.attributes.is_empty());
        assert!(serde_json::from_str::<Product>(r#"{"batch":{"least":5}}"#).is_err());
    }
}
