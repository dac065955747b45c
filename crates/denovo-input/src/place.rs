//! Places in files.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::path::Path;
use std::rc::Rc;

use crate::Diagnostic;

/// A text file, one sheet of a workbook, or a table in memory.
#[derive(Debug, Default)]
struct Container {
    file: String,
    sheet: Option<String>,
    /// The columns of a table in memory, whose name `file` then is.
    columns: Option<Vec<String>>,
    /// The values in each row of a query's result, as its rows have no number that the user could look up.
    rows: Option<Vec<String>>,
}

impl PartialEq for Container {
    fn eq(&self, other: &Self) -> bool {
        (&self.file, &self.sheet) == (&other.file, &other.sheet)
    }
}

impl Eq for Container {}

impl Hash for Container {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.file, &self.sheet).hash(state);
    }
}

/// A file, a line or a cell. Lines and columns count from 1, and 0 means all of them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    source: Rc<Container>,
    pub(crate) line: u32,
    pub(crate) column: u32,
}

impl Place {
    fn whole(source: Container) -> Self {
        Self {
            source: Rc::new(source),
            line: 0,
            column: 0,
        }
    }

    pub(crate) fn file(path: &Path) -> Self {
        Self::whole(Container {
            file: path.display().to_string(),
            ..Container::default()
        })
    }

    /// A table in memory. Its header counts as line 1.
    pub(crate) fn memory(table: &str, columns: Vec<String>) -> Self {
        Self::whole(Container {
            file: table.into(),
            columns: Some(columns),
            ..Container::default()
        })
    }

    /// The result of a query, with the text by which each row is named.
    pub(crate) fn result(table: &str, columns: Vec<String>, rows: Vec<String>) -> Self {
        Self::whole(Container {
            file: table.into(),
            sheet: None,
            columns: Some(columns),
            rows: Some(rows),
        })
    }

    pub(crate) fn sheet(&self, name: &str) -> Self {
        Self::whole(Container {
            file: self.source.file.clone(),
            sheet: Some(name.into()),
            ..Container::default()
        })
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

    /// Whether this is a whole row of a table, and no entry that stands in a document.
    pub(crate) fn is_in_table(&self) -> bool {
        self.line > 0 && self.column == 0
    }

    pub(crate) fn is_in_result(&self) -> bool {
        self.source.rows.is_some()
    }

    /// Only in a text file can a stray separator shift a value.
    pub(crate) fn is_in_text_file(&self) -> bool {
        self.source.sheet.is_none() && self.source.columns.is_none()
    }

    pub(crate) fn diagnostic(&self, is_warning: bool, message: String) -> Diagnostic {
        let Container {
            file,
            sheet,
            columns,
            rows,
        } = &*self.source;
        let row = columns.as_ref().and(self.line.checked_sub(2));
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
                .filter(|_| self.line > 0 || rows.is_some())
                .map(|_| file.clone()),
            row,
            values: rows
                .as_ref()
                .and_then(|rows| rows.get(row? as usize).cloned()),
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
