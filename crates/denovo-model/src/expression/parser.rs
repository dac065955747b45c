//! Parses expressions and rules into linear functions.

use super::{Linear, Measure, hints};
use crate::problem::Fault;
use crate::size::MAX_NESTING;

/// What may enclose an id in an expression.
pub const QUOTES: [char; 7] = ['"', '\'', '`', '“', '”', '‘', '’'];

/// Gives meaning to the names in an expression.
pub(crate) trait Vocabulary {
    fn word(&mut self, word: &str) -> Result<Linear, Fault>;
    fn call(&mut self, function: &str, arguments: &[&str]) -> Result<Linear, Fault>;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

pub(crate) struct ParsedRule {
    pub(crate) left: Linear,
    pub(crate) relation: Relation,
    pub(crate) right: Linear,
}

pub(crate) fn parse_expression(
    text: &str,
    vocabulary: &mut dyn Vocabulary,
) -> Result<Linear, Fault> {
    let mut parser = Parser::new(text, vocabulary);
    let value = parser.sum()?;
    parser.end()?;
    Ok(value)
}

pub(crate) fn parse_rule(text: &str, vocabulary: &mut dyn Vocabulary) -> Result<ParsedRule, Fault> {
    let mut parser = Parser::new(text, vocabulary);
    let (left, relation, right) = (parser.sum()?, parser.relation()?, parser.sum()?);
    parser.end()?;
    Ok(ParsedRule {
        left,
        relation,
        right,
    })
}

/// A rule's text up to its right side, and that side's value if it is a plain number. `None` if it is no rule.
pub(crate) fn bound_of(rule: &str) -> Option<(&str, Option<f64>)> {
    let mut names = AnyNames::default();
    let mut parser = Parser::new(rule, &mut names);
    parser.sum().and_then(|_| parser.relation()).ok()?;
    let before = &rule[..rule.len() - parser.rest.len()];
    let right = parser.sum().ok()?;
    parser.end().ok()?;
    Some((before, right.is_constant().then_some(right.constant)))
}

/// The numbers of a rule or an objective that stand where a product could, as they are written.
pub(crate) fn bare_numbers(text: &str) -> Vec<String> {
    let mut names = AnyNames::default();
    let mut parser = Parser::new(text, &mut names);
    // A fault is reported where the text is resolved.
    let _ = parser
        .sum()
        .and_then(|_| parser.relation())
        .and_then(|_| parser.sum());
    parser.bare_numbers.into_iter().map(String::from).collect()
}

/// Takes every name for a measure of its own, to find the shape of a text.
#[derive(Default)]
struct AnyNames(usize);

impl Vocabulary for AnyNames {
    fn word(&mut self, _: &str) -> Result<Linear, Fault> {
        self.0 += 1;
        Ok(Linear::of([(Measure::Made(0, self.0), 1.0)]))
    }

    fn call(&mut self, function: &str, _: &[&str]) -> Result<Linear, Fault> {
        self.word(function)
    }
}

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
    vocabulary: &'a mut dyn Vocabulary,
    bare_numbers: Vec<&'a str>,
}

impl<'a> Parser<'a> {
    fn new(rest: &'a str, vocabulary: &'a mut dyn Vocabulary) -> Self {
        Self {
            rest,
            depth: 0,
            vocabulary,
            bare_numbers: Vec::new(),
        }
    }

    fn eat(&mut self, spellings: &[&str]) -> bool {
        self.rest = self.rest.trim_start();
        let after = spellings
            .iter()
            .find_map(|spelling| self.rest.strip_prefix(spelling));
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    fn expected(&self, what: &str) -> Fault {
        let found: String = self.rest.trim().chars().take(20).collect();
        Fault(match hints::for_leftover(&found) {
            _ if found.is_empty() => format!("expected {what}, but the text ends"),
            Some(hint) => format!("expected {what} at `{found}`; {hint}"),
            None => format!("expected {what} at `{found}`"),
        })
    }

    fn end(&self) -> Result<(), Fault> {
        if self.rest.trim().is_empty() {
            Ok(())
        } else {
            Err(self.expected("an operator"))
        }
    }

    fn relation(&mut self) -> Result<Relation, Fault> {
        if self.eat(&["<=", "≤"]) {
            Ok(Relation::AtMost)
        } else if self.eat(&[">=", "≥"]) {
            Ok(Relation::AtLeast)
        } else if self.eat(&["==", "="]) {
            Ok(Relation::Equal)
        } else {
            Err(self.expected("`<=`, `>=` or `=`"))
        }
    }

    fn sign(&mut self) -> Option<f64> {
        if self.eat(&["+"]) {
            Some(1.0)
        } else {
            self.eat(&["-", "−"]).then_some(-1.0)
        }
    }

    fn sum(&mut self) -> Result<Linear, Fault> {
        let mut parts = vec![(1.0, self.product()?)];
        while let Some(sign) = self.sign() {
            parts.push((sign, self.product()?));
        }
        let sum = Linear::combine(parts.iter().map(|(sign, part)| (*sign, part)));
        let mut numbers = sum.terms.iter().map(|&(_, c)| c).chain([sum.constant]);
        if numbers.all(f64::is_finite) {
            Ok(sum)
        } else {
            Err("a number in it is too large".into())
        }
    }

    fn product(&mut self) -> Result<Linear, Fault> {
        let mut numbers = Vec::new();
        let mut value = self.factor(&mut numbers)?;
        let mut scale = 1.0;
        loop {
            if self.eat(&["*", "×"]) {
                let other = self.factor(&mut numbers)?;
                if other.is_constant() {
                    scale *= other.constant;
                } else if value.is_constant() {
                    scale *= std::mem::replace(&mut value, other).constant;
                } else {
                    return Err("it is not linear: one side of `*` must be a number".into());
                }
            } else if self.eat(&["/"]) {
                let divisor = self.factor(&mut Vec::new())?;
                if !divisor.is_constant() {
                    return Err(
                        "it is not linear: divide only by a number, or multiply both sides out"
                            .into(),
                    );
                } else if divisor.constant == 0.0 {
                    return Err("it divides by zero".into());
                }
                scale /= divisor.constant;
            } else {
                if value.is_constant() {
                    self.bare_numbers.append(&mut numbers);
                }
                return Ok(if scale == 1.0 {
                    value
                } else {
                    value.times(scale)
                });
            }
        }
    }

    fn factor(&mut self, numbers: &mut Vec<&'a str>) -> Result<Linear, Fault> {
        let sign: f64 = std::iter::from_fn(|| self.sign()).product();
        let value = self.atom(numbers)?;
        Ok(if sign < 0.0 { value.times(-1.0) } else { value })
    }

    fn atom(&mut self, numbers: &mut Vec<&'a str>) -> Result<Linear, Fault> {
        if self.eat(&["("]) {
            self.depth += 1;
            if self.depth > MAX_NESTING {
                return Err(Fault(format!(
                    "brackets are nested more than {MAX_NESTING} deep; flatten the expression"
                )));
            }
            let inner = self.sum()?;
            self.depth -= 1;
            return self.close().map(|()| inner);
        }
        if self
            .rest
            .starts_with(|c: char| c.is_ascii_digit() || c == '.')
        {
            let before = self.rest;
            let value = self.number()?;
            numbers.push(&before[..before.len() - self.rest.len()]);
            return match self.eat(&["%"]) {
                true => Err(Fault(hints::for_percentage(value))),
                false => Ok(Linear::constant(value)),
            };
        }
        let word = self.name()?;
        if !self.eat(&["("]) {
            return self.vocabulary.word(word);
        }
        if let Some(hint) = hints::for_function(word) {
            return Err(Fault(hint));
        }
        let mut arguments = vec![self.name()?];
        while self.eat(&[",", ";"]) {
            arguments.push(self.name()?);
        }
        self.close()?;
        self.vocabulary.call(word, &arguments)
    }

    fn close(&mut self) -> Result<(), Fault> {
        if self.eat(&[")"]) {
            Ok(())
        } else {
            Err(self.expected("`)`"))
        }
    }

    fn number(&mut self) -> Result<f64, Fault> {
        let is_digit = |c: char| c.is_ascii_digit();
        let mut after = self.rest.trim_start_matches(|c| is_digit(c) || c == '.');
        if let Some(exponent) = after.strip_prefix(['e', 'E']) {
            let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            if digits.starts_with(is_digit) {
                after = digits.trim_start_matches(is_digit);
            }
        }
        let text = &self.rest[..self.rest.len() - after.len()];
        self.rest = after;
        let value = text.parse().ok().filter(|value: &f64| value.is_finite());
        value.ok_or_else(|| {
            Fault(format!(
                "`{text}` is not a usable number; write one decimal point and no separators"
            ))
        })
    }

    fn name(&mut self) -> Result<&'a str, Fault> {
        for (open, close) in [("\"", '"'), ("'", '\''), ("`", '`'), ("“", '”'), ("‘", '’')]
        {
            if self.eat(&[open]) {
                let (name, rest) = self
                    .rest
                    .split_once(close)
                    .ok_or_else(|| Fault(format!("the quote {open} is never closed")))?;
                self.rest = rest;
                return Ok(name);
            }
        }
        let length = self
            .rest
            .find(|c: char| !c.is_alphanumeric() && c != '_')
            .unwrap_or(self.rest.len());
        if length == 0 {
            return Err(self.expected("a number or a name"));
        }
        let (name, rest) = self.rest.split_at(length);
        self.rest = rest;
        Ok(name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `a` is product 0, and every other name is product 1.
    struct TwoProducts;

    impl Vocabulary for TwoProducts {
        fn word(&mut self, word: &str) -> Result<Linear, Fault> {
            Ok(Linear::of([(
                Measure::Made(0, usize::from(word != "a")),
                1.0,
            )]))
        }

        fn call(&mut self, _: &str, arguments: &[&str]) -> Result<Linear, Fault> {
            self.word(arguments[0])
        }
    }

    fn value(text: &str) -> Result<f64, Fault> {
        let mut plan = crate::Plan::default();
        plan.decisions.made = vec![vec![3.0, 10.0]];
        parse_expression(text, &mut TwoProducts).map(|linear| linear.at(&plan))
    }

    #[test]
    fn a_coefficient_is_not_a_bare_number() {
        assert_eq!(
            bare_numbers("101 + 2 * 102 <= 1400"),
            ["101", "2", "102", "1400"]
        );
        assert_eq!(bare_numbers("3 * (7 + a) / 4 + '5' * 6"), ["7"]);
    }

    #[test]
    fn follows_the_rules_of_arithmetic() {
        for (text, expected) in [
            ("1 + 2 * a", 7.0),
            ("(1 + 2) * a - b / 4", 6.5),
            ("10 - a - 1", 6.0),
            ("- -a * -2", -6.0),
            ("12 / 3 / 2 * a", 6.0),
            ("1.5e2 + 'big crown' + used(\"a\")", 163.0),
        ] {
            assert_eq!(value(text), Ok(expected), "{text}");
        }
    }

    #[test]
    fn says_what_is_wrong() {
        let deep = "(".repeat(100_000);
        for (text, expected) in [
            ("a * b", "not linear"),
            ("1 / a", "not linear"),
            ("a / (2 - 2)", "divides by zero"),
            ("max(a + 1, b)", "two rules"),
            ("SUM(a:b)", "`a + b`"),
            ("a or b", "any(a) + any(b) <= 1"),
            ("30% * a", "`0.3 * units`"),
            ("2 a", "write `*`"),
            ("0,5 * a", "decimal point"),
            ("1e308 * 1e308 * a", "too large"),
            ("'a", "never closed"),
            (deep.as_str(), "nested"),
        ] {
            assert!(value(text).unwrap_err().0.contains(expected), "{expected}");
        }
    }

    #[test]
    fn any_text_gives_a_finite_function_or_a_message() {
        let pieces = [
            "a", "č", "(", ")", "+", "-", "*", "/", "1", ".", "e", "9e307", "'", "“", "<=", "=",
            " ", "used",
        ];
        let mut random = fastrand::Rng::with_seed(7);
        let mut parsed = 0;
        for _ in 0..100_000 {
            let text: String = (0..random.usize(..9))
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect();
            match parse_rule(&text, &mut TwoProducts) {
                Ok(rule) => {
                    assert!(
                        rule.left.largest_coefficient().is_finite()
                            && rule.right.constant.is_finite(),
                        "{text}"
                    );
                    parsed += 1;
                }
                Err(Fault(message)) => assert!(!message.is_empty()),
            }
        }
        assert!(parsed > 100);
    }
}
