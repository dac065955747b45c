//! The periods of a draft: from the one that holds its date to the last one with demand.

use chrono::{Datelike, NaiveDate};

use crate::containers::grid::Grid;
use crate::tables::layout::DEMAND;
use crate::text::period::{Span, days_of, meanings};

/// An order that is due much later than this is more likely a placeholder than a plan.
const MOST_PERIODS: usize = 60;

pub(super) struct Horizon {
    /// The model's line for `periods`.
    pub(super) setting: String,
    pub(super) assumptions: Vec<String>,
}

impl Horizon {
    /// `None` for a demand without dates.
    pub(super) fn of(demand: &Grid, as_of: NaiveDate, has_resources: bool) -> Option<Self> {
        let due = due_spans(demand);
        let last = due
            .iter()
            .filter_map(|span| span.days())
            .map(|days| days.end);
        let last = last.max()?.pred_opt()?;
        let kind = kind_of_period(&due, as_of, last);
        let holding = |day: NaiveDate| days_of(&kind.name_at(day), None);
        let first = holding(as_of)?;
        let periods = std::iter::successors(Some(first.clone()), |days| holding(days.end));
        let periods = periods.take_while(|days| days.start <= last);
        let count = periods.take(MOST_PERIODS).count().max(1);
        let mut assumptions = Vec::new();
        if last < first.start {
            assumptions.push(format!(
                "The plan starts on {as_of}, although all demand was due by {last}. For an older export, draft again with `--as-of` and its date."
            ));
        }
        if has_resources && first.start < as_of {
            assumptions.push(format!(
                "The first period has all its working hours, although it began on {}.",
                first.start
            ));
        }
        let setting = format!(
            "# From the date of the data to the last demand.\nperiods = {{ from = \"{}\", count = {count} }}\n",
            kind.name_at(as_of)
        );
        Some(Self {
            setting,
            assumptions,
        })
    }
}

/// The demand's own kind of period. Single days go into weeks for up to half a year, and otherwise into months.
fn kind_of_period(due: &[Span], as_of: NaiveDate, last: NaiveDate) -> Span {
    const MOST_DAYS_IN_WEEKS: i64 = 26 * 7;
    let is_first_of_month = |span: &Span| matches!(span, Span::Day(day) if day.day() == 1);
    let is_monthly = due.iter().all(is_first_of_month) && due.iter().any(|span| *span != due[0]);
    match due.iter().find(|span| !matches!(span, Span::Day(_))) {
        Some(&named) => named,
        None if is_monthly || (last - as_of).num_days() > MOST_DAYS_IN_WEEKS => {
            Span::month_of(as_of)
        }
        None => Span::week_of(as_of),
    }
}

/// The dates in the column of periods, or else among the headings.
fn due_spans(demand: &Grid) -> Vec<Span> {
    let dated = |label: &str| {
        let mut spans = meanings(label, None);
        spans.dedup();
        spans
            .pop()
            .filter(|span| spans.is_empty() && span.days().is_some())
    };
    let top = || demand.rows.iter().take(denovo_model::size::MAX_HEADER_ROW);
    let is_period = |heading: &str| DEMAND.key_of(heading) == Some("period");
    let mut cells = top().flat_map(|row| &row.cells);
    match cells.find(|(_, heading)| is_period(&heading.spelling())) {
        Some(&(column, _)) => (demand.rows.iter())
            .filter_map(|row| dated(&row.get(column).spelling()))
            .collect(),
        None => top()
            .map(|row| {
                let texts = row.cells.iter().filter(|(_, cell)| !cell.is_numeric());
                Vec::from_iter(texts.filter_map(|(_, cell)| dated(&cell.spelling())))
            })
            .find(|spans| spans.len() > 1)
            .unwrap_or_default(),
    }
}
