//! Parses numbers as people type them.

use crate::Decimal;

/// What a text says under each decimal mark. At least one reading exists, and every reading is finite.
#[derive(Debug, PartialEq)]
pub(crate) struct WrittenNumber {
    pub(crate) with_point: Option<f64>,
    pub(crate) with_comma: Option<f64>,
    /// What stands beside the digits, such as `€`, `%` or `kg`. It is not applied.
    pub(crate) mark: String,
}

impl WrittenNumber {
    pub(crate) fn with(&self, decimal: Decimal) -> Option<f64> {
        match decimal {
            Decimal::Point => self.with_point,
            Decimal::Comma => self.with_comma,
        }
    }

    /// The reading with a decimal point, or else the only one.
    pub(crate) fn likeliest(&self) -> f64 {
        self.with_point.or(self.with_comma).unwrap_or_default()
    }

    /// Completes "`price` is `25.000`, ..." with `why` it is not known which reading holds.
    pub(crate) fn explain(&self, why: impl std::fmt::Display) -> String {
        let (as_point, as_comma) = self.rivals().unwrap_or_default();
        format!(
            "which is {as_point} with a decimal point and {as_comma} with a decimal comma; {why}"
        )
    }

    /// Both readings, if they differ.
    pub(crate) fn rivals(&self) -> Option<(f64, f64)> {
        self.with_point
            .zip(self.with_comma)
            .filter(|(point, comma)| point != comma)
    }
}

/// For each decimal mark, the first number of a file that can be read only with it.
#[derive(Clone, Default)]
pub(crate) struct Evidence {
    point: Option<String>,
    pub(crate) comma: Option<String>,
}

/// Why a number that reads one way with a decimal point, and another with a decimal comma, cannot be read.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Ambiguity {
    #[error(
        "`decimal` is `{0}`, but this file has {1}; drop the setting, or use one mark throughout"
    )]
    Contradicted(&'static str, String),
    #[error(
        "say which with `--decimal point` or `--decimal comma`, or the model's `decimal` setting"
    )]
    Unsettled,
}

impl Evidence {
    /// Whether it has a number with the same mark as this one.
    pub(crate) fn has(&self, written: &WrittenNumber) -> bool {
        match written.with_comma {
            Some(_) => self.comma.is_some(),
            None => self.point.is_some(),
        }
    }

    pub(crate) fn note(&mut self, written: &WrittenNumber, example: impl FnOnce() -> String) {
        if written.with_comma.is_none() {
            self.point.get_or_insert_with(example);
        } else if written.with_point.is_none() {
            self.comma.get_or_insert_with(example);
        }
    }

    pub(crate) fn or(self, other: Self) -> Self {
        Self {
            point: self.point.or(other.point),
            comma: self.comma.or(other.comma),
        }
    }

    /// The file's decimal mark. `set` is the one that the user names.
    pub(crate) fn settle(&self, set: Option<Decimal>) -> Result<Decimal, Ambiguity> {
        match (set, &self.point, &self.comma) {
            (Some(set @ Decimal::Comma), Some(example), None)
            | (Some(set @ Decimal::Point), None, Some(example)) => {
                Err(Ambiguity::Contradicted(set.name(), example.clone()))
            }
            (Some(set), ..) => Ok(set),
            (None, Some(_), None) => Ok(Decimal::Point),
            (None, None, Some(_)) => Ok(Decimal::Comma),
            (None, ..) => Err(Ambiguity::Unsettled),
        }
    }
}

pub(crate) fn parse(text: &str) -> Option<WrittenNumber> {
    // Most cells of a long table are plain, and are read without a copy.
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let point = text.bytes().position(|byte| byte == b'.');
    // Three digits after a point may be thousands.
    let is_decimal =
        |at: usize| is_digits(&text[..at]) && is_digits(&text[at + 1..]) && text.len() != at + 4;
    if point.map_or_else(|| is_digits(text), is_decimal) {
        let number = text
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite())?;
        return Some(WrittenNumber {
            with_point: Some(number),
            with_comma: point.is_none().then_some(number),
            mark: String::new(),
        });
    }
    if !text.contains(char::is_numeric) {
        return None;
    }
    let text: String = text.chars().map(plain).collect();
    let text = text.trim();
    let bracketed = text
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'));
    let (before, digits, after) = split(bracketed.unwrap_or(text))?;
    let signs = before.matches(['-', '+']).count() + usize::from(bracketed.is_some());
    let sign = if bracketed.is_some() || before.contains('-') {
        -1.0
    } else {
        1.0
    };
    let (before, after) = (before.trim_matches(['-', '+', ' ']), after.trim());
    if signs > 1 || (!before.is_empty() && !after.is_empty()) {
        return None;
    }
    let read = |decimal, thousands| read(digits, decimal, thousands).map(|size| sign * size + 0.0);
    let written = WrittenNumber {
        with_point: read('.', ','),
        with_comma: read(',', '.'),
        mark: [before, after].concat(),
    };
    written.with_point.or(written.with_comma).map(|_| written)
}

/// Full-width characters, typographic minus signs and apostrophes as ASCII.
fn plain(c: char) -> char {
    match c {
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
        '−' | '–' => '-',
        '’' => '\'',
        _ if c.is_whitespace() => ' ',
        _ => c,
    }
}

/// What comes before the digits, the digits with their separators, and what comes after.
fn split(text: &str) -> Option<(&str, &str, &str)> {
    let mut start = text.find(|c: char| c.is_ascii_digit())?;
    let end = text.rfind(|c: char| c.is_ascii_digit())? + 1;
    // The point in `.5` is part of the number, and that in `Rs.500` is not.
    if text[..start]
        .strip_suffix(['.', ','])
        .is_some_and(|rest| !rest.ends_with(char::is_alphabetic))
    {
        start -= 1;
    }
    Some((&text[..start], &text[start..end], &text[end..]))
}

fn read(digits: &str, decimal: char, thousands: char) -> Option<f64> {
    let (mantissa, exponent) = digits.split_at(digits.find(['e', 'E']).unwrap_or(digits.len()));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let whole = match whole.chars().find(|c| !c.is_ascii_digit()) {
        None => whole.into(),
        Some(separator) if exponent.is_empty() && [thousands, ' ', '\''].contains(&separator) => {
            ungrouped(whole, separator)?
        }
        Some(_) => return None,
    };
    format!("{whole}.{fraction}{exponent}")
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
}

fn ungrouped(whole: &str, separator: char) -> Option<String> {
    let groups: Vec<&str> = whole.split(separator).collect();
    let [first, middle @ .., last] = &groups[..] else {
        return None;
    };
    let in_groups_of =
        |size| (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size);
    // India writes 12,34,567.
    let fits = last.len() == 3 && (in_groups_of(3) || (separator == ',' && in_groups_of(2)));
    let digits = groups.concat();
    (fits && !first.starts_with('0') && digits.bytes().all(|byte| byte.is_ascii_digit()))
        .then_some(digits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_the_reading_under_each_decimal_mark() {
        for (text, with_point, with_comma, mark) in [
            ("12", Some(12.0), Some(12.0), ""),
            ("0,2", None, Some(0.2), ""),
            ("0.125", Some(0.125), None, ""),
            ("25.000", Some(25.0), Some(25000.0), ""),
            ("1,234", Some(1234.0), Some(1.234), ""),
            ("1234.567", Some(1234.567), None, ""),
            ("1.234.567", None, Some(1234567.0), ""),
            ("12,34,567", Some(1234567.0), None, ""),
            ("1\u{202f}234,5 kn", None, Some(1234.5), "kn"),
            ("CHF 1’234.50", Some(1234.5), None, "CHF"),
            ("-$1,234.50", Some(-1234.5), None, "$"),
            ("(€7)", Some(-7.0), Some(-7.0), "€"),
            ("Rs.500", Some(500.0), Some(500.0), "Rs."),
            (".5", Some(0.5), None, ""),
            ("1.250E+03", Some(1250.0), None, ""),
            ("−２,５", None, Some(-2.5), ""),
            ("2²", Some(2.0), Some(2.0), "²"),
        ] {
            assert_eq!(
                parse(text),
                Some(WrittenNumber {
                    with_point,
                    with_comma,
                    mark: mark.into()
                }),
                "{text}"
            );
        }
    }

    #[test]
    fn refuses_what_is_not_one_number() {
        for text in [
            "", "-", "NaN", "inf", "1e999", "1.2.3", "1 2", "10-20", "1/2", "--5", "(-5)", "1,2.5",
            "1.5 000", "$5 kg",
        ] {
            assert_eq!(parse(text), None, "{text}");
        }
    }

    #[test]
    fn any_text_gives_finite_readings_or_nothing() {
        let pieces = [
            "0", "1", "25", "000", ".", ",", " ", "'", "e", "E", "-", "+", "(", ")", "€", "č",
            "５", "%", "308",
        ];
        let mut random = fastrand::Rng::with_seed(3);
        let texts = (0..100_000).map(|_| {
            (0..random.usize(..8))
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect::<String>()
        });
        let parsed: Vec<_> = texts.filter_map(|text| parse(&text)).collect();
        assert!(parsed.len() > 1000);
        assert!(
            parsed
                .iter()
                .flat_map(|written| [written.with_point, written.with_comma])
                .flatten()
                .all(f64::is_finite)
        );
    }

    #[test]
    fn reads_back_numbers_in_every_style() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..10_000 {
            let size = 10i64.pow(random.u32(1..14));
            let number = random.i64(-size..size) as f64 / 10f64.powi(random.i32(0..5));
            let plain = parse(&denovo_model::format::unambiguous(number)).unwrap();
            assert_eq!((plain.with_point, plain.rivals()), (Some(number), None));
            // Past 1e11 the formatter's four decimals show float error.
            let english = denovo_model::format::number(number % 1e11);
            let expected: f64 = english.replace(',', "").parse().unwrap();
            assert_eq!(
                parse(&format!("${english}")).unwrap().with_point,
                Some(expected),
                "{english}"
            );
            for thousands in [".", " ", "'", ""] {
                let text = english
                    .replace(',', "_")
                    .replace('.', ",")
                    .replace('_', thousands);
                assert_eq!(parse(&text).unwrap().with_comma, Some(expected), "{text}");
            }
        }
    }
}
