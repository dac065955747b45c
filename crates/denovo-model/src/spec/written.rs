//! Reads and writes products and materials, whose nested tables are attributes where they are plain numbers.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize, Serializer};

use super::keys::{self, Key, MATERIAL, PRODUCT};
use super::{Backlog, Batch, Break, Material, Penalty, Pricing, Product, Storage};

type Numbers = IndexMap<String, f64>;

#[derive(Deserialize)]
#[serde(untagged, expecting = "a number, or a table of numbers")]
enum OtherValue {
    Number(f64),
    Table(Numbers),
    Batch(WholeBatch),
    Either(Vec<Numbers>),
    Null(()),
}

/// A `batch` as it is written. [`Batch`] itself is `Copy`, and so cannot hold `uses`.
#[derive(Serialize, Deserialize)]
struct WholeBatch {
    #[serde(flatten)]
    numbers: Batch,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    uses: Numbers,
}

#[derive(Debug, thiserror::Error)]
#[error("`{0}` is not a known key, nor an attribute with a number")]
pub(super) struct UnknownKey(String);

#[derive(Default, Deserialize)]
#[serde(transparent)]
struct OtherKeys(IndexMap<String, OtherValue>);

impl OtherKeys {
    fn table(&mut self, key: &str) -> Option<Numbers> {
        let OtherValue::Table(table) = self.0.get_mut(key)? else {
            return None;
        };
        let table = std::mem::take(table);
        self.0.shift_remove(key);
        Some(table)
    }

    /// Whether `key` holds a table, which may be empty.
    fn has_table(&self, key: &str) -> bool {
        matches!(self.0.get(key), Some(OtherValue::Table(_)))
    }

    /// Sets the numbers of `row` that are among its `keys`, and returns the rest as attributes.
    fn fill<R>(self, keys: &[Key<R>], row: &mut R) -> Result<Numbers, UnknownKey> {
        let mut attributes = Numbers::new();
        for (key, value) in self.0 {
            let is_own = keys::is_own_number(keys, &key);
            match value {
                OtherValue::Null(()) if is_own => {}
                OtherValue::Number(number) if is_own => keys::set(keys, row, &key, Some(number)),
                OtherValue::Number(number) => drop(attributes.insert(key, number)),
                OtherValue::Table(table)
                    if keys
                        .iter()
                        .any(|own| own.name.starts_with(&format!("{key}."))) =>
                {
                    for (name, number) in table {
                        let name = format!("{key}.{name}");
                        if !keys::is_number(keys, &name) {
                            return Err(UnknownKey(name));
                        }
                        keys::set(keys, row, &name, Some(number));
                    }
                }
                _ => return Err(UnknownKey(key)),
            }
        }
        Ok(attributes)
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct WrittenProduct {
    id: String,
    name: Option<String>,
    integer: Option<bool>,
    recipe: Numbers,
    #[serde(flatten)]
    others: OtherKeys,
}

impl TryFrom<WrittenProduct> for Product {
    type Error = UnknownKey;

    fn try_from(mut written: WrittenProduct) -> Result<Self, UnknownKey> {
        let mut product = Self {
            backlog: written.others.has_table("backlog").then(Backlog::default),
            id: written.id,
            name: written.name,
            integer: written.integer.unwrap_or(true),
            recipe: written.recipe,
            yields: written.others.table("yields").unwrap_or_default(),
            batch: written.others.has_table("batch").then(Batch::default),
            storage: written.others.has_table("storage").then(Storage::default),
            ..Self::default()
        };
        if let Some(OtherValue::Batch(batch)) = written.others.0.get_mut("batch") {
            product.batch = Some(batch.numbers);
            product.batch_uses = std::mem::take(&mut batch.uses);
            written.others.0.shift_remove("batch");
        }
        if let Some(OtherValue::Either(entries)) = written.others.0.get_mut("either") {
            product.either = std::mem::take(entries);
            written.others.0.shift_remove("either");
        }
        product.attributes = written.others.fill(PRODUCT, &mut product)?;
        Ok(product)
    }
}

#[derive(Serialize)]
struct StoredProduct<'a> {
    id: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    price: Option<f64>,
    min: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    max: Option<f64>,
    integer: bool,
    recipe: &'a Numbers,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    either: &'a [Numbers],
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    yields: &'a Numbers,
    #[serde(skip_serializing_if = "Option::is_none")]
    batch: Option<WholeBatch>,
    #[serde(skip_serializing_if = "Option::is_none")]
    storage: Option<Storage>,
    #[serde(skip_serializing_if = "Option::is_none")]
    backlog: Option<Backlog>,
    #[serde(skip_serializing_if = "Option::is_none")]
    penalty: Option<Penalty>,
    #[serde(flatten)]
    attributes: &'a Numbers,
}

impl Serialize for Product {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let has_batch = self.batch.is_some() || !self.batch_uses.is_empty();
        let stored = StoredProduct {
            id: &self.id,
            name: self.name.as_deref(),
            price: self.price,
            min: self.min,
            max: self.max,
            integer: self.integer,
            recipe: &self.recipe,
            yields: &self.yields,
            batch: has_batch.then(|| WholeBatch {
                numbers: self.batch.unwrap_or_default(),
                uses: self.batch_uses.clone(),
            }),
            storage: self.storage,
            backlog: self.backlog,
            either: &self.either,
            penalty: self.penalty,
            attributes: &self.attributes,
        };
        stored.serialize(serializer)
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct WrittenMaterial {
    id: String,
    name: Option<String>,
    unit: Option<String>,
    pricing: Option<Pricing>,
    breaks: Vec<Break>,
    #[serde(flatten)]
    others: OtherKeys,
}

impl TryFrom<WrittenMaterial> for Material {
    type Error = UnknownKey;

    fn try_from(written: WrittenMaterial) -> Result<Self, UnknownKey> {
        let mut material = Self {
            id: written.id,
            name: written.name,
            unit: written.unit,
            pricing: written.pricing,
            breaks: written.breaks,
            storage: written.others.has_table("storage").then(Storage::default),
            ..Self::default()
        };
        material.attributes = written.others.fill(MATERIAL, &mut material)?;
        Ok(material)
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

    #[test]
    fn what_a_batch_uses_stands_inside_it() {
        let text = r#"{"id":"a","min":0.0,"integer":true,"recipe":{},"batch":{"min":5.0,"uses":{"press":2.0}},"backlog":{}}"#;
        let product: Product = serde_json::from_str(text).unwrap();
        assert_eq!(product.batch_uses["press"], 2.0);
        assert_eq!(serde_json::to_string(&product).unwrap(), text);
    }
}
