//! Numbers as people read them.

/// A sum of money: `228,682.20`.
pub fn money(value: f64) -> String {
    if value != 0.0 && value.abs() < 0.005 {
        number(value)
    } else {
        grouped(&format!("{value:.2}"))
    }
}

/// A least sum of money, rounded up so that it is enough.
#[doc(hidden)]
pub fn up_to_a_cent(sum: f64) -> f64 {
    (100.0 * sum - crate::tolerance::WHOLE_CENT).ceil() / 100.0 + 0.0
}

/// Any other number, with no trailing zeros: `48,860`, `92.4812`, `0.00042`.
pub fn number(value: f64) -> String {
    let size = value.abs();
    let decimals = if size > 0.0 && size < 0.1 {
        (3.0 - size.log10().floor()).min(12.0) as usize
    } else {
        4
    };
    grouped(
        format!("{value:.decimals$}")
            .trim_end_matches('0')
            .trim_end_matches('.'),
    )
}

/// `1 row`, `17,238 rows`.
pub fn count(count: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        number(count as f64),
        if count == 1 { "" } else { "s" }
    )
}

/// A number as text that no reader takes for thousands: `92.481` is written `92.4810`.
pub fn unambiguous(number: f64) -> String {
    let text = number.to_string();
    match text.trim_start_matches('-').split_once('.') {
        Some((whole, decimals)) if whole.len() <= 3 && whole != "0" && decimals.len() == 3 => {
            text + "0"
        }
        _ => text,
    }
}

/// With a capital at its start.
pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}

/// Drops the float dust from a sum of terms of total size `size`, so that values equal on paper are equal.
pub fn tidy(value: f64, size: f64) -> f64 {
    let decimals = 14.0 - size.log10().ceil();
    if !(0.0..=22.0).contains(&decimals) {
        return value + 0.0;
    }
    let shift = 10f64.powi(decimals as i32);
    (value * shift).round() / shift + 0.0
}

/// A sum with its float dust dropped. One number is left as it is.
pub fn tidy_sum(numbers: impl Iterator<Item = f64>) -> f64 {
    let (count, sum, size) = numbers.fold((0, 0.0, 0.0), |(count, sum, size), number| {
        (count + 1, sum + number, size + number.abs())
    });
    if count > 1 { tidy(sum, size) } else { sum }
}

fn grouped(plain: &str) -> String {
    let digits = plain.trim_start_matches('-');
    let whole = digits.find('.').unwrap_or(digits.len());
    let is_zero = digits.chars().all(|c| c == '0' || c == '.');
    let mut text = String::from(if plain.starts_with('-') && !is_zero {
        "-"
    } else {
        ""
    });
    for (position, digit) in digits.char_indices() {
        if position > 0 && position < whole && (whole - position).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_thousands_and_keeps_small_values_visible() {
        assert_eq!(money(228682.2), "228,682.20");
        assert_eq!(money(-1000.0), "-1,000.00");
        assert_eq!(number(48860.0), "48,860");
        assert_eq!(number(100.0), "100");
        assert_eq!(number(92.481234), "92.4812");
        assert_eq!(number(0.00042), "0.00042");
        assert_eq!(number(-1e-15), "0");
    }
}
