//! Places in files, and the problems found at them.

use std::collections::HashSet;
use std::fmt;
use std::path::Path;
use std::rc::Rc;

use denovo_model::{did_you_mean, size};

use crate::text::currency::{is_currency, is_same_currency};
use crate::{Diagnostic, Reading, Rejected};

/// A text file, one sheet of a workbook, or a table in memory.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Source {
    file: String,
    sheet: Option<String>,
    /// The columns of a table in memory, whose name `file` then is.
    columns: Option<Vec<String>>,
}

/// A file, a line or a cell. Lines and columns count from 1, and 0 means all of them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    source: Rc<Source>,
    pub(crate) line: u32,
    pub(crate) column: u32,
}

impl Place {
    pub(crate) fn file(path: &Path) -> Self {
        Self {
            source: Rc::new(Source {
                file: path.display().to_string(),
                sheet: None,
                columns: None,
            }),
            line: 0,
            column: 0,
        }
    }

    /// A table in memory. Its header counts as line 1.
    pub(crate) fn memory(table: &str, columns: Vec<String>) -> Self {
        let source = Source {
            file: table.into(),
            sheet: None,
            columns: Some(columns),
        };
        Self {
            source: Rc::new(source),
            line: 0,
            column: 0,
        }
    }

    pub(crate) fn sheet(&self, name: &str) -> Self {
        let source = Source {
            file: self.source.file.clone(),
            sheet: Some(name.into()),
            columns: None,
        };
        Self {
            source: Rc::new(source),
            line: 0,
            column: 0,
        }
    }

    pub(crate) fn at(&self, line: u32, column: u32) -> Self {
        Self {
            source: Rc::clone(&self.source),
            line,
            column,
        }
    }

    pub(crate) fn file_name(&self) -> &str {
        &self.source.file
    }

    pub(crate) fn sheet_name(&self) -> Option<&str> {
        self.source.sheet.as_deref()
    }

    pub(crate) fn is_in_memory(&self) -> bool {
        self.source.columns.is_some()
    }

    /// Only in a text file can a stray separator shift a value.
    pub(crate) fn is_in_text_file(&self) -> bool {
        self.source.sheet.is_none() && self.source.columns.is_none()
    }

    fn diagnostic(&self, is_warning: bool, message: String) -> Diagnostic {
        let Source {
            file,
            sheet,
            columns,
        } = &*self.source;
        let line = (self.line > 0 && columns.is_none()).then_some(self.line);
        let cell = (sheet.is_some() && self.column > 0)
            .then(|| format!("{}{}", letters(self.column), self.line));
        Diagnostic {
            is_warning,
            file: file.clone(),
            line,
            sheet: sheet.clone(),
            cell,
            table: columns
                .as_ref()
                .filter(|_| self.line > 0)
                .map(|_| file.clone()),
            row: columns.as_ref().and(self.line.checked_sub(2)),
            column: columns
                .as_ref()
                .and_then(|names| names.get((self.column as usize).checked_sub(1)?).cloned()),
            message,
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.diagnostic(false, String::new()).location())
    }
}

/// A column as a spreadsheet names it: A to Z, then AA.
pub(crate) fn letters(column: u32) -> String {
    if column == 0 {
        String::new()
    } else {
        format!(
            "{}{}",
            letters((column - 1) / 26),
            char::from(b'A' + ((column - 1) % 26) as u8)
        )
    }
}

/// Collects problems, so that one run reports them all.
#[derive(Clone, Default)]
pub(crate) struct Log {
    diagnostics: Vec<Diagnostic>,
    faulty: HashSet<Place>,
    errors: usize,
    unlisted: usize,
    /// A whole file or table is missing from what was read, so checking the rest against it would only mislead.
    pub(crate) is_incomplete: bool,
    /// Each currency mark that was seen, with its first place.
    pub(crate) currencies: Vec<(String, Place)>,
    /// Which sheet and column became what.
    pub(crate) readings: Vec<Reading>,
}

impl Log {
    pub(crate) fn error(&mut self, place: &Place, message: impl Into<String>) {
        self.errors += 1;
        if self.errors <= size::MAX_DIAGNOSTICS {
            self.faulty.insert(place.clone());
            self.diagnostics
                .push(place.diagnostic(false, message.into()));
        } else {
            self.unlisted += 1;
        }
    }

    /// An error that ends the reading of a file or table.
    pub(crate) fn give_up<T>(&mut self, place: &Place, message: impl Into<String>) -> Option<T> {
        self.error(place, message);
        self.is_incomplete = true;
        None
    }

    pub(crate) fn warn(&mut self, place: &Place, message: impl Into<String>) {
        if self.diagnostics.len() < size::MAX_DIAGNOSTICS {
            self.diagnostics
                .push(place.diagnostic(true, message.into()));
        } else {
            self.unlisted += 1;
        }
    }

    pub(crate) fn has_error_at(&self, place: &Place) -> bool {
        self.faulty.contains(place)
    }

    pub(crate) fn is_full(&self) -> bool {
        self.errors >= size::MAX_DIAGNOSTICS
    }

    pub(crate) fn note_currency(&mut self, mark: &str, place: &Place) {
        if is_currency(mark) && self.currencies.iter().all(|(seen, _)| seen != mark) {
            self.currencies.push((mark.into(), place.clone()));
        }
    }

    /// Reports every mark that cannot mean the model's currency, or else the first mark seen.
    pub(crate) fn check_currencies(&mut self, declared: Option<&str>) {
        let marks = std::mem::take(&mut self.currencies);
        let (expected, source) = match (declared.filter(|mark| is_currency(mark)), marks.first()) {
            (Some(mark), _) => (mark, "the model's currency is".into()),
            (None, Some((mark, place))) => (mark.as_str(), format!("{place} is in")),
            (None, None) => return,
        };
        for (mark, place) in marks
            .iter()
            .filter(|(mark, _)| !is_same_currency(mark, expected))
        {
            self.error(place, format!("this is in `{mark}`, but {source} `{expected}`; convert all prices to one currency"));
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
        mut self,
        input: &Path,
        value: Option<T>,
    ) -> Result<(T, Vec<Diagnostic>), Rejected> {
        self.diagnostics.sort_by(|a, b| {
            (&a.file, &a.sheet, a.line, a.row).cmp(&(&b.file, &b.sheet, b.line, b.row))
        });
        self.diagnostics.dedup();
        if self.unlisted > 0 {
            let message = format!(
                "{} more problems are not listed; mend these first",
                self.unlisted
            );
            self.diagnostics
                .push(Place::file(input).diagnostic(self.errors == 0, message));
        }
        match value {
            Some(value) if self.errors == 0 => Ok((value, self.diagnostics)),
            _ => Err(Rejected {
                diagnostics: self.diagnostics,
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn names_columns_as_spreadsheets_do() {
        assert_eq!(
            [1, 26, 27, 702, 703, 16384].map(super::letters),
            ["A", "Z", "AA", "ZZ", "AAA", "XFD"]
        );
    }
}
