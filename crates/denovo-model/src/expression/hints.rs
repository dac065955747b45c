//! What to write in place of things that spreadsheets allow and linear expressions do not.

use crate::format::number;

/// The way round a function that is not a term.
pub(super) fn for_function(name: &str) -> Option<String> {
    let hint = match name.to_lowercase().as_str() {
        "max" => "for `max(a, b) <= 5` write the two rules `a <= 5` and `b <= 5`",
        "min" => "for `min(a, b) >= 5` write the two rules `a >= 5` and `b >= 5`",
        "sum" | "sumproduct" => {
            "write the sum out, as in `a + b`; `units` sums all that is sold, and `total(attribute)` weighs each item"
        }
        "abs" => "for `abs(a - b) <= 5` write the two rules `a - b <= 5` and `b - a <= 5`",
        "if" | "or" => EITHER_OR,
        _ => return None,
    };
    Some(format!("`{name}(...)` is not linear; {hint}"))
}

const EITHER_OR: &str = "write either-or as `any(a) + any(b) <= 1`, and \"none or at least 50\" as \
                         `batch = { min = 50 }` on the product";

/// Advice on text that stands where an operator belongs.
pub(super) fn for_leftover(rest: &str) -> Option<&'static str> {
    let word = rest
        .split(|c: char| !c.is_alphanumeric())
        .next()
        .unwrap_or_default();
    Some(match (word.to_lowercase().as_str(), rest.chars().next()?) {
        ("or" | "xor", _) | (_, '|') => EITHER_OR,
        ("and", _) | (_, '&') => "write each condition as a rule of its own",
        (_, ',') => "write numbers with a decimal point and no thousands separator",
        (_, '<' | '>') => "a rule has exactly one of `<=`, `>=` and `=`, and an objective has none",
        (_, c) if c.is_alphanumeric() => {
            "write `*` to multiply, and quote an id that is not a plain word"
        }
        _ => return None,
    })
}

pub(super) fn for_percentage(value: f64) -> String {
    let (percent, share) = (
        number(value),
        crate::format::tidy(value / 100.0, value / 100.0),
    );
    format!("`{percent}%` of what? Write the share times its base, as in `{share} * units`")
}
