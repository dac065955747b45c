//! The names an expression may use, and what each stands for.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::expression::Vocabulary;
use crate::{Linear, Spec, did_you_mean};

pub(crate) const BUILT_IN: [&str; 6] = ["units", "revenue", "spend", "profit", "used", "total"];

/// Each suggestion costs a pass over all names.
const MAX_SUGGESTIONS: usize = 100;

pub(crate) struct Terms<'a> {
    spec: &'a Spec,
    products: HashMap<&'a str, usize>,
    materials: HashMap<&'a str, usize>,
    totals: HashMap<&'a str, Linear>,
    suggestions: usize,
    /// How much of each material a plan consumes.
    pub(crate) uses: Vec<Linear>,
    pub(crate) used_attributes: HashSet<String>,
    pub(crate) needs_prices: bool,
}

impl<'a> Terms<'a> {
    pub(crate) fn new(spec: &'a Spec) -> Self {
        let products = spec
            .products
            .iter()
            .enumerate()
            .map(|(j, product)| (product.id.as_str(), j))
            .collect();
        let materials: HashMap<_, _> = spec
            .materials
            .iter()
            .enumerate()
            .map(|(i, m)| (m.id.as_str(), i))
            .collect();
        let mut uses = vec![Vec::new(); spec.materials.len()];
        let mut totals: HashMap<&str, Vec<(usize, f64)>> = HashMap::new();
        for (j, product) in spec.products.iter().enumerate() {
            for (material, &amount) in &product.recipe {
                if let Some(&i) = materials.get(material.as_str()) {
                    uses[i].push((j, amount));
                }
            }
            for (attribute, &value) in &product.attributes {
                totals.entry(attribute).or_default().push((j, value));
            }
        }
        for (material, users) in spec.materials.iter().zip(&uses) {
            for (attribute, &value) in &material.attributes {
                totals
                    .entry(attribute)
                    .or_default()
                    .extend(users.iter().map(|&(j, amount)| (j, amount * value)));
            }
        }
        Self {
            spec,
            products,
            materials,
            totals: totals
                .into_iter()
                .map(|(attribute, terms)| (attribute, Linear::of(terms)))
                .collect(),
            suggestions: 0,
            uses: uses.into_iter().map(Linear::of).collect(),
            used_attributes: HashSet::new(),
            needs_prices: false,
        }
    }

    pub(crate) fn has_material(&self, id: &str) -> bool {
        self.materials.contains_key(id)
    }

    fn revenue(&mut self) -> Linear {
        self.needs_prices = true;
        Linear::of(
            self.spec
                .products
                .iter()
                .map(|product| product.price.unwrap_or(0.0))
                .enumerate(),
        )
    }

    fn unknown(&mut self, kind: &str, word: &str, known: impl Iterator<Item = &'a str>) -> String {
        self.suggestions += 1;
        let hint = if self.suggestions <= MAX_SUGGESTIONS {
            did_you_mean(word, known)
        } else {
            String::new()
        };
        format!("there is no {kind} `{word}`{hint}")
    }
}

impl Vocabulary for Terms<'_> {
    fn word(&mut self, word: &str) -> Result<Linear, String> {
        let spec = self.spec;
        // A spreadsheet may capitalise a term by itself, but a product of that name comes first.
        let lower = word.to_lowercase();
        let is_term = BUILT_IN.contains(&&*lower)
            && !self.products.keys().any(|id| id.eq_ignore_ascii_case(word));
        match (if is_term { &lower } else { word }, self.products.get(word)) {
            (_, Some(&j)) => Ok(Linear::of([(j, 1.0)])),
            ("units", _) => Ok(Linear::of((0..spec.products.len()).map(|j| (j, 1.0)))),
            ("revenue", _) => Ok(self.revenue()),
            ("spend", _) => Ok(Linear::spend()),
            ("profit", _) => Ok(Linear {
                spend: -1.0,
                ..self.revenue()
            }),
            _ if self.has_material(word) => Err(format!(
                "`{word}` is a material; did you mean `used({word})`?"
            )),
            _ if self.totals.contains_key(word) => {
                self.used_attributes.insert(word.into());
                Err(format!(
                    "`{word}` is an attribute; did you mean `total({word})`?"
                ))
            }
            _ => {
                let known = spec
                    .products
                    .iter()
                    .map(|product| product.id.as_str())
                    .chain(BUILT_IN);
                Err(self.unknown("product or term", word, known))
            }
        }
    }

    fn call(&mut self, function: &str, argument: &str) -> Result<Linear, String> {
        let spec = self.spec;
        match function.to_lowercase().as_str() {
            "used" => match self.materials.get(argument) {
                Some(&i) => Ok(self.uses[i].clone()),
                None => Err(self.unknown(
                    "material",
                    argument,
                    spec.materials.iter().map(|m| m.id.as_str()),
                )),
            },
            "total" => {
                // A spreadsheet header may come in any letter case.
                let same = |name: &&&str| name.to_lowercase() == argument.to_lowercase();
                let exact = self.totals.get_key_value(argument).map(|(name, _)| name);
                match exact.or_else(|| self.totals.keys().filter(same).min()) {
                    Some(&name) => {
                        self.used_attributes.insert(name.into());
                        Ok(self.totals[name].clone())
                    }
                    None => {
                        let known: BTreeSet<&str> = self.totals.keys().copied().collect();
                        Err(self.unknown("attribute", argument, known.into_iter()))
                    }
                }
            }
            _ => Err(format!(
                "`{function}(...)` is not a term; only `used(material)` and `total(attribute)` are"
            )),
        }
    }
}
