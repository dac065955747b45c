//! Collects the problems that are found in a model's files.

use std::collections::HashSet;
use std::path::Path;

use denovo_model::{did_you_mean, format, size};
use indexmap::IndexMap;

use crate::notation::Notation;
use crate::place::Place;
use crate::text::currency::{is_currency, is_same_currency};
use crate::{Diagnostic, Reading, Rejected};

/// Problems that differ only in their names, numbers and cells.
#[derive(Clone, PartialEq, Eq, Hash)]
struct ProblemKind {
    table: Place,
    is_warning: bool,
    wording: String,
}

/// The first problems of a kind, each with its turn among all, and how many there are.
#[derive(Clone, Default)]
struct Alike {
    first: Vec<(usize, Diagnostic)>,
    count: usize,
}

/// Collects problems, so that one run reports them all.
#[derive(Clone, Default)]
pub(crate) struct Log {
    kinds: IndexMap<ProblemKind, Alike>,
    faulty: HashSet<Place>,
    errors: usize,
    listed: usize,
    unlisted: usize,
    /// How the files write numbers, which like their problems is found out as they are read.
    pub(crate) notation: Notation,
    /// The model's `strict` setting.
    pub(crate) is_strict: bool,
    /// Doubts from before that setting is read.
    early_doubts: Vec<(Place, String)>,
    /// A whole file or table is missing from what was read, so checking the rest against it would only mislead.
    pub(crate) is_incomplete: bool,
    /// Each currency that a number was read in without a rate, with its first place.
    currencies: Vec<(String, Place)>,
    /// Which sheet and column became what.
    pub(crate) readings: Vec<Reading>,
    /// What was worked out on the way, such as lead times in periods.
    pub(crate) notes: Vec<String>,
}

impl Log {
    fn add(&mut self, place: &Place, is_warning: bool, message: String) {
        let kind = ProblemKind {
            table: place.at(0, 0),
            is_warning,
            wording: wording(&message),
        };
        if self.is_full() && !self.kinds.contains_key(&kind) && (is_warning || self.errors > 1) {
            self.unlisted += 1;
            return;
        }
        let alike = self.kinds.entry(kind).or_default();
        if alike.count < size::MAX_ALIKE_PROBLEMS {
            let problem = place.diagnostic(is_warning, message);
            if alike.first.iter().any(|(_, seen)| *seen == problem) {
                return;
            }
            alike.first.push((self.listed, problem));
            self.listed += 1;
        }
        alike.count += 1;
    }

    /// Runs `read`, and runs it again if a file's decimal mark turned out to be another than it began with.
    pub(crate) fn until_settled<T>(&mut self, mut read: impl FnMut(&mut Self) -> T) -> T {
        let (before, result) = (self.clone(), read(self));
        if !self.notation.was_misled() {
            return result;
        }
        drop(result);
        let notation = self.notation.for_another_reading();
        *self = Self { notation, ..before };
        read(self)
    }

    pub(crate) fn error(&mut self, place: &Place, message: impl Into<String>) {
        self.errors += 1;
        self.faulty.insert(place.clone());
        self.add(place, false, message.into());
    }

    /// An error that ends the reading of a file or table.
    pub(crate) fn give_up<T>(&mut self, place: &Place, message: impl Into<String>) -> Option<T> {
        self.error(place, message);
        self.is_incomplete = true;
        None
    }

    pub(crate) fn warn(&mut self, place: &Place, message: impl Into<String>) {
        self.add(place, true, message.into());
    }

    /// An error in a strict model, and otherwise a warning.
    pub(crate) fn doubt(&mut self, place: &Place, message: impl Into<String>) {
        match self.is_strict {
            true => self.error(place, message),
            false => self.warn(place, message),
        }
    }

    /// Like [`Log::doubt`], but held back until [`Log::report_early_doubts`].
    pub(crate) fn doubt_before_settings(&mut self, place: &Place, message: String) {
        self.early_doubts.push((place.clone(), message));
    }

    pub(crate) fn report_early_doubts(&mut self) {
        for (place, message) in std::mem::take(&mut self.early_doubts) {
            self.doubt(&place, message);
        }
    }

    pub(crate) fn has_error_at(&self, place: &Place) -> bool {
        self.faulty.contains(place)
    }

    pub(crate) fn is_full(&self) -> bool {
        self.listed >= size::MAX_DIAGNOSTICS
    }

    pub(crate) fn note_currency(&mut self, mark: &str, place: &Place) {
        if self.currencies.iter().all(|(seen, _)| seen != mark) {
            self.currencies.push((mark.into(), place.clone()));
        }
    }

    /// Reports every mark that cannot mean the model's currency, or else the first mark seen.
    pub(crate) fn check_currencies(&mut self) {
        let (declared, has_rates) = (
            self.notation.currency.clone(),
            !self.notation.rates.is_empty(),
        );
        let marks = std::mem::take(&mut self.currencies);
        // Without rates, `currency` may be any label.
        let is_comparable = |declared: &&str| {
            has_rates || is_currency(declared) && marks.iter().any(|(mark, _)| is_currency(mark))
        };
        let (expected, source) = match (declared.as_deref().filter(is_comparable), marks.first()) {
            (Some(mark), _) => (mark, "the model's currency is".into()),
            (None, Some((mark, place))) => (mark.as_str(), format!("{place} is in")),
            (None, None) => return,
        };
        for (mark, place) in marks
            .iter()
            .filter(|(mark, _)| !is_same_currency(mark, expected))
        {
            self.error(place, format!("this is in `{mark}`, but {source} `{expected}`; give its worth in the model's `currency` under `rates`, or convert all prices to one currency"));
        }
    }

    /// A suggestion costs a pass over all names, so a flood of problems goes without.
    pub(crate) fn suggest<'a>(
        &self,
        word: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> String {
        if self.errors < size::MAX_SUGGESTIONS {
            did_you_mean(word, known)
        } else {
            String::new()
        }
    }

    /// `value` and the warnings, unless there was an error. `input` is what the user named.
    pub(crate) fn finish<T>(
        self,
        input: &Path,
        value: Option<T>,
    ) -> Result<(T, Vec<Diagnostic>), Rejected> {
        let mut listed: Vec<_> = self.kinds.into_values().flat_map(Alike::listed).collect();
        listed.sort_by(|(one, a), (other, b)| {
            (&a.file, &a.sheet, a.line, a.row, one).cmp(&(&b.file, &b.sheet, b.line, b.row, other))
        });
        let mut diagnostics: Vec<_> = listed.into_iter().map(|(_, problem)| problem).collect();
        if self.unlisted > 0 {
            let message = format!(
                "{} more problems are not listed; mend these first",
                self.unlisted
            );
            diagnostics.push(Place::file(input).diagnostic(self.errors == 0, message));
        }
        match value {
            Some(value) if self.errors == 0 => Ok((value, diagnostics)),
            _ => Err(Rejected { diagnostics }),
        }
    }
}

impl Alike {
    /// Each by itself, or one for all if they are many.
    fn listed(mut self) -> Vec<(usize, Diagnostic)> {
        if self.count > self.first.len() {
            let others = self.first.split_off(1);
            let examples = others
                .iter()
                .take(2)
                .map(|(_, other)| format!("\n  {other}"));
            self.first[0].1.message += &format!(
                "\n  This is the first of {} like it. The next two are:{}",
                format::number(self.count as f64),
                examples.collect::<String>()
            );
        }
        self.first
    }
}

/// A message without its names, numbers and hint.
fn wording(message: &str) -> String {
    let message = message.split("; did you mean").next().unwrap_or_default();
    let unquoted = message.split('`').step_by(2).flat_map(str::chars);
    unquoted.filter(|c| c.is_alphabetic()).collect()
}
