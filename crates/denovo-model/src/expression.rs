//! Parses expressions and rules into linear functions.

use crate::Linear;

/// Brackets deeper than this are refused, which keeps the parser's recursion bounded.
const MAX_NESTING: usize = 64;

/// What may enclose an id in an expression.
pub const QUOTES: [char; 7] = ['"', '\'', '`', '“', '”', '‘', '’'];

/// Gives meaning to the names in an expression. Errors are messages for the user.
pub(crate) trait Vocabulary {
    fn word(&mut self, word: &str) -> Result<Linear, String>;
    fn call(&mut self, function: &str, argument: &str) -> Result<Linear, String>;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

pub(crate) struct Comparison {
    pub(crate) left: Linear,
    pub(crate) relation: Relation,
    pub(crate) right: Linear,
    /// Where the right side begins in the text.
    pub(crate) right_start: usize,
}

pub(crate) fn parse_expression(
    text: &str,
    vocabulary: &mut dyn Vocabulary,
) -> Result<Linear, String> {
    let mut parser = Parser {
        rest: text,
        depth: 0,
        vocabulary,
    };
    let value = parser.sum()?;
    parser.end()?;
    Ok(value)
}

pub(crate) fn parse_rule(
    text: &str,
    vocabulary: &mut dyn Vocabulary,
) -> Result<Comparison, String> {
    let mut parser = Parser {
        rest: text,
        depth: 0,
        vocabulary,
    };
    let left = parser.sum()?;
    let relation = parser.relation()?;
    let right_start = text.len() - parser.rest.len();
    let right = parser.sum()?;
    parser.end()?;
    Ok(Comparison {
        left,
        relation,
        right,
        right_start,
    })
}

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
    vocabulary: &'a mut dyn Vocabulary,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, spellings: &[&str]) -> bool {
        self.rest = self.rest.trim_start();
        let after = spellings
            .iter()
            .find_map(|spelling| self.rest.strip_prefix(spelling));
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    fn expected(&self, what: &str) -> String {
        let found: String = self.rest.trim().chars().take(20).collect();
        let hint = match found.chars().next() {
            None => return format!("expected {what}, but the text ends"),
            Some(',') => "; write numbers with a decimal point and no thousands separator",
            Some('<' | '>') => {
                "; a rule has exactly one of `<=`, `>=` and `=`, and an objective has none"
            }
            Some(c) if c.is_alphanumeric() => {
                "; write `*` to multiply, and quote an id that is not a plain word"
            }
            Some(_) => "",
        };
        format!("expected {what} at `{found}`{hint}")
    }

    fn end(&self) -> Result<(), String> {
        if self.rest.trim().is_empty() {
            Ok(())
        } else {
            Err(self.expected("an operator"))
        }
    }

    fn relation(&mut self) -> Result<Relation, String> {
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

    fn sum(&mut self) -> Result<Linear, String> {
        let mut parts = vec![(1.0, self.product()?)];
        while let Some(sign) = self.sign() {
            parts.push((sign, self.product()?));
        }
        let sum = Linear::combine(parts.iter().map(|(sign, part)| (*sign, part)));
        let mut numbers = sum
            .terms
            .iter()
            .map(|&(_, c)| c)
            .chain([sum.spend, sum.constant]);
        if numbers.all(f64::is_finite) {
            Ok(sum)
        } else {
            Err("a number in it is too large".into())
        }
    }

    fn product(&mut self) -> Result<Linear, String> {
        let mut value = self.factor()?;
        let mut scale = 1.0;
        loop {
            if self.eat(&["*", "×"]) {
                let other = self.factor()?;
                if other.is_constant() {
                    scale *= other.constant;
                } else if value.is_constant() {
                    scale *= std::mem::replace(&mut value, other).constant;
                } else {
                    return Err("it is not linear: one side of `*` must be a number".into());
                }
            } else if self.eat(&["/"]) {
                let divisor = self.factor()?;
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
                return Ok(if scale == 1.0 {
                    value
                } else {
                    value.times(scale)
                });
            }
        }
    }

    fn factor(&mut self) -> Result<Linear, String> {
        let sign: f64 = std::iter::from_fn(|| self.sign()).product();
        let value = self.atom()?;
        Ok(if sign < 0.0 { value.times(-1.0) } else { value })
    }

    fn atom(&mut self) -> Result<Linear, String> {
        if self.eat(&["("]) {
            self.depth += 1;
            if self.depth > MAX_NESTING {
                return Err(format!(
                    "brackets are nested more than {MAX_NESTING} deep; flatten the expression"
                ));
            }
            let inner = self.sum()?;
            self.depth -= 1;
            return self.close().map(|()| inner);
        }
        if self
            .rest
            .starts_with(|c: char| c.is_ascii_digit() || c == '.')
        {
            return self.number().map(Linear::constant);
        }
        let word = self.name()?;
        if !self.eat(&["("]) {
            return self.vocabulary.word(word);
        }
        let argument = self.name()?;
        self.close()?;
        self.vocabulary.call(word, argument)
    }

    fn close(&mut self) -> Result<(), String> {
        if self.eat(&[")"]) {
            Ok(())
        } else {
            Err(self.expected("`)`"))
        }
    }

    fn number(&mut self) -> Result<f64, String> {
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
            format!("`{text}` is not a usable number; write one decimal point and no separators")
        })
    }

    fn name(&mut self) -> Result<&'a str, String> {
        for (open, close) in [("\"", '"'), ("'", '\''), ("`", '`'), ("“", '”'), ("‘", '’')]
        {
            if self.eat(&[open]) {
                let (name, rest) = self
                    .rest
                    .split_once(close)
                    .ok_or(format!("the quote {open} is never closed"))?;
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
        fn word(&mut self, word: &str) -> Result<Linear, String> {
            Ok(Linear::of([(usize::from(word != "a"), 1.0)]))
        }

        fn call(&mut self, _: &str, argument: &str) -> Result<Linear, String> {
            self.word(argument)
        }
    }

    fn value(text: &str) -> Result<f64, String> {
        parse_expression(text, &mut TwoProducts).map(|linear| linear.at(&[3.0, 10.0], 0.0))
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
            ("2 a", "write `*`"),
            ("0,5 * a", "decimal point"),
            ("1e308 * 1e308 * a", "too large"),
            ("'a", "never closed"),
            (deep.as_str(), "nested"),
        ] {
            assert!(value(text).unwrap_err().contains(expected), "{expected}");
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
                Err(message) => assert!(!message.is_empty()),
            }
        }
        assert!(parsed > 100);
    }
}
