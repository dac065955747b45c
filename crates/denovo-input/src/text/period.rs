//! Periods as planners write them: by name, by number, as a week, as a month or as a date.

use std::collections::HashMap;

use super::squeezed;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// One thing that a label may mean.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Span {
    Day(u32, u32, u32),
    Month(Option<u32>, u32),
    Week(Option<u32>, u32),
    Quarter(Option<u32>, u32),
    Number(u32),
}

impl Span {
    /// The longer or vaguer spans that this one lies in.
    fn wider(self) -> Vec<Self> {
        match self {
            Self::Day(year, month, day) => {
                let (week_year, week) = iso_week(year, month, day);
                let spans = [
                    Self::Month(Some(year), month),
                    Self::Week(Some(week_year), week),
                ];
                [spans, [Self::Month(None, month), Self::Week(None, week)]].concat()
            }
            Self::Month(Some(_), month) => vec![Self::Month(None, month)],
            Self::Week(Some(_), week) => vec![Self::Week(None, week), Self::Number(week)],
            Self::Quarter(Some(_), quarter) => vec![Self::Quarter(None, quarter)],
            Self::Week(None, number) | Self::Month(None, number) | Self::Quarter(None, number) => {
                vec![Self::Number(number)]
            }
            Self::Number(_) => Vec::new(),
        }
    }
}

/// A week belongs to the year of its Thursday.
fn iso_week(year: u32, month: u32, day: u32) -> (u32, u32) {
    // Days since a Wednesday, in years that start in March.
    let days = |year: u32, month: u32, day: u32| {
        let (year, month) = if month < 3 {
            (year - 1, month + 9)
        } else {
            (year, month - 3)
        };
        365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day - 1
    };
    let today = days(year, month, day);
    let thursday = today + 3 - (today + 2) % 7;
    let year = (year - 1..=year + 1)
        .rfind(|&year| days(year, 1, 1) <= thursday)
        .unwrap_or(year);
    (year, (thursday - days(year, 1, 1)) / 7 + 1)
}

fn meanings(label: &str) -> Vec<Span> {
    let label = label.to_lowercase();
    let at_midnight = ["t00:00:00", " 00:00:00"]
        .iter()
        .find_map(|time| label.strip_suffix(time));
    let label = at_midnight.unwrap_or(&label);
    let word: String = label.chars().filter(|c| c.is_alphabetic()).collect();
    let digits = label.split(|c: char| !c.is_ascii_digit());
    let numbers: Vec<u32> = digits.filter_map(|digits| digits.parse().ok()).collect();
    let is_year = |number: &u32| (1900..10_000).contains(number);
    let year = numbers.iter().copied().find(is_year);
    let rest: Vec<u32> = numbers
        .iter()
        .copied()
        .filter(|number| !is_year(number))
        .collect();
    let month = (1..)
        .zip(MONTHS)
        .find(|(_, name)| word.len() >= 3 && name.starts_with(&word));
    let mut spans = match (word.as_str(), month, year, &rest[..]) {
        (_, Some((month, _)), _, []) => vec![Span::Month(year, month)],
        (_, Some((month, _)), Some(year), &[day]) => vec![Span::Day(year, month, day)],
        (_, Some((month, _)), None, &[year]) if year < 100 => {
            vec![Span::Month(Some(2000 + year), month)]
        }
        ("w" | "wk" | "week" | "cw" | "kw", _, _, &[week]) => vec![Span::Week(year, week)],
        ("q" | "quarter", _, _, &[quarter]) => vec![Span::Quarter(year, quarter)],
        ("m" | "month", _, _, &[month]) | ("", _, Some(_), &[month]) => {
            vec![Span::Month(year, month)]
        }
        ("" | "p" | "period", _, None, &[number]) => vec![Span::Number(number)],
        ("", _, Some(year), &[month, day]) if numbers[0] == year => {
            vec![Span::Day(year, month, day)]
        }
        ("", _, Some(year), &[day, month]) if label.contains('.') => {
            vec![Span::Day(year, month, day)]
        }
        ("", _, Some(year), &[one, other]) => {
            vec![Span::Day(year, one, other), Span::Day(year, other, one)]
        }
        _ => Vec::new(),
    };
    spans.retain(|span| !matches!(span, Span::Day(_, month, day) if !(1..=12).contains(month) || !(1..=31).contains(day)));
    spans
}

/// Whether a heading reads as a period, whatever the model's periods are.
pub(crate) fn is_period(label: &str) -> bool {
    !meanings(label).is_empty()
}

/// A model's periods, to be found by any way of writing them.
#[derive(Default)]
pub(crate) struct Periods {
    pub(crate) names: Vec<String>,
    by_name: HashMap<String, Vec<usize>>,
    by_span: HashMap<Span, Vec<usize>>,
    by_wider_span: HashMap<Span, Vec<usize>>,
}

impl Periods {
    pub(crate) fn new(names: Vec<String>) -> Self {
        let mut periods = Self::default();
        for (index, name) in names.iter().enumerate() {
            periods
                .by_name
                .entry(squeezed(name))
                .or_default()
                .push(index);
            for span in meanings(name) {
                periods.by_span.entry(span).or_default().push(index);
                for wider in span.wider() {
                    periods.by_wider_span.entry(wider).or_default().push(index);
                }
            }
        }
        Self { names, ..periods }
    }

    /// The one period that a label can mean.
    pub(crate) fn find(&self, label: &str) -> Option<usize> {
        let named = self.by_name.get(&squeezed(label)).into_iter().flatten();
        if let Some(&index) = named.clone().find(|&&index| self.names[index] == label) {
            return Some(index);
        }
        let spans = meanings(label);
        let wider: Vec<_> = spans.iter().flat_map(|span| span.wider()).collect();
        let among = |map: &HashMap<Span, Vec<usize>>, spans: &[Span]| -> Vec<usize> {
            spans
                .iter()
                .filter_map(|span| map.get(span))
                .flatten()
                .copied()
                .collect()
        };
        let steps = [
            among(&self.by_span, &spans),
            among(&self.by_span, &wider),
            among(&self.by_wider_span, &spans),
            named.copied().collect(),
        ];
        let found = steps.into_iter().find(|found| !found.is_empty())?;
        found
            .iter()
            .all(|&index| index == found[0])
            .then_some(found[0])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_period_however_it_is_written() {
        for (names, label, found) in [
            ("jan,feb", "February", Some(1)),
            ("jan,feb", "2027-02-01", Some(1)),
            ("jan,feb", "2027-02-01 00:00:00", Some(1)),
            ("2027-07,2027-08", "Aug-27", Some(1)),
            ("2027-01-01,2027-02-01", "Feb 2027", Some(1)),
            ("2027-01-01,2027-02-01", "1.2.2027", Some(1)),
            ("2027-01-02,2027-02-01", "1/2/2027", None),
            ("Jan 2027,Jan 2028", "jan", None),
            ("Jan 2027,Feb 2027", "Feb 2028", None),
            ("w1,w2", "Week 02", Some(1)),
            ("w1,w2", "2", Some(1)),
            ("1,2", "KW 2", Some(1)),
            ("2026-W53,2027-W01", "2027-01-03", Some(0)),
            ("2026-W53,2027-W01", "2027-01-04", Some(1)),
            ("early,late", "LATE", Some(1)),
            ("jan,feb", "mar", None),
        ] {
            let periods = Periods::new(names.split(',').map(String::from).collect());
            assert_eq!(periods.find(label), found, "{label} among {names}");
        }
    }
}
