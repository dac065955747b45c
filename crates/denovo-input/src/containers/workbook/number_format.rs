//! What a number format such as `#,##0.00 [$€-407]` says about a number.

use crate::node::NumberFormat;

/// The formats that xlsx files refer to by number alone.
pub(super) fn built_in(id: u32) -> Option<NumberFormat> {
    match id {
        9 | 10 => Some(NumberFormat::Percent),
        5..=8 | 42 | 44 => Some(NumberFormat::Mark("$".into())),
        _ => None,
    }
}

pub(super) fn parse(code: &str) -> Option<NumberFormat> {
    let (mut mark, mut digits) = (String::new(), String::new());
    let code = code.replace("General", "#");
    let mut letters = code.chars();
    while let Some(letter) = letters.next() {
        match letter {
            // What follows is for negative numbers.
            ';' => break,
            '%' => return Some(NumberFormat::Percent),
            '"' => mark.extend(letters.by_ref().take_while(|&c| c != '"')),
            '[' => {
                let inside: String = letters.by_ref().take_while(|&c| c != ']').collect();
                let currency = inside
                    .strip_prefix('$')
                    .and_then(|rest| rest.split('-').next());
                mark.push_str(currency.unwrap_or_default());
            }
            '\\' => mark.extend(letters.next()),
            // These two pad with the next character.
            '_' | '*' => drop(letters.next()),
            '0' | '#' | '?' | '.' | ',' | '@' | 'E' | '+' | '/' => digits.push(letter),
            _ => mark.push(letter),
        }
    }
    let is_zeros = digits.bytes().all(|digit| digit == b'0');
    of_parts(&mark, if is_zeros { digits.len() } else { 0 })
}

/// `width` is the least number of digits of a format with no fraction.
pub(super) fn of_parts(mark: &str, width: usize) -> Option<NumberFormat> {
    match mark.trim_matches(|c: char| c.is_whitespace() || "()-".contains(c)) {
        "" => u8::try_from(width)
            .ok()
            .filter(|&width| width > 1)
            .map(NumberFormat::Padded),
        "%" => Some(NumberFormat::Percent),
        mark => Some(NumberFormat::Mark(mark.into())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_currency_the_percent_sign_or_the_padding() {
        let mark = |mark: &str| Some(NumberFormat::Mark(mark.into()));
        for (code, format) in [
            ("General", None),
            ("#,##0.00;[Red]-#,##0.00", None),
            ("0.00E+00", None),
            ("0.0%", Some(NumberFormat::Percent)),
            ("00000", Some(NumberFormat::Padded(5))),
            ("[$£-809]#,##0.00", mark("£")),
            ("#,##0.00\\ \"kn\"", mark("kn")),
            ("_-* #,##0.00\\ [$CHF]_-;\\-* #,##0.00", mark("CHF")),
            ("_($* #,##0_)", mark("$")),
            ("#,##0.00\\ _€", None),
        ] {
            assert_eq!(parse(code), format, "{code}");
        }
    }
}
