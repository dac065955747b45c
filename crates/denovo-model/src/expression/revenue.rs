//! How often an expression counts the revenue, which is the only way that selling prices enter it.

use std::collections::HashMap;

use super::parser::Vocabulary;
use super::{Linear, Measure, parse_expression, parse_rule};
use crate::problem::Fault;

const REVENUE: Measure = Measure::Sold(0, 0);
const ANYTHING_ELSE: Measure = Measure::Made(0, 0);
const WORDS: [&str; 2] = ["revenue", "profit"];

/// Tells the revenue from all other terms. It holds the products' ids, which come before those words.
struct RevenueOnly<'a>(&'a HashMap<String, usize>);

impl Vocabulary for RevenueOnly<'_> {
    fn word(&mut self, word: &str) -> Result<Linear, Fault> {
        let is_revenue = WORDS.iter().any(|known| known.eq_ignore_ascii_case(word))
            && !self.0.contains_key(word);
        Ok(Linear::of([(
            if is_revenue { REVENUE } else { ANYTHING_ELSE },
            1.0,
        )]))
    }

    fn call(&mut self, _: &str, _: &[&str]) -> Result<Linear, Fault> {
        Ok(Linear::of([(ANYTHING_ELSE, 1.0)]))
    }
}

/// The factor on the revenue in a valid expression, or in a valid rule with all its terms on the left.
pub(crate) fn revenue_factor(text: &str, products: &HashMap<String, usize>) -> f64 {
    let lower = text.to_ascii_lowercase();
    if !WORDS.iter().any(|word| lower.contains(word)) {
        return 0.0;
    }
    let names = &mut RevenueOnly(products);
    let linear = match parse_rule(text, names) {
        Ok(rule) => Linear::combine([(1.0, &rule.left), (-1.0, &rule.right)]),
        Err(_) => parse_expression(text, names).unwrap_or_default(),
    };
    let term = linear.terms.iter().find(|term| term.0 == REVENUE);
    term.map_or(0.0, |term| term.1)
}
