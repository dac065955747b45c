//! Tables laid out as the cells of a sheet.

use denovo_model::{Model, Objective};

use crate::{Row, Schema, Type, Unit, Value};

/// What stands in a cell, and how it is shown.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    /// It is empty if the text is.
    Text(String),
    /// With the digits that it has.
    Number(f64),
    /// With two decimals.
    Money(f64),
    /// In per cent.
    Share(f64),
    /// In bold, and ruled off.
    Heading(String),
    /// It runs across the sheet, and is wrapped.
    Sentence(String),
}

/// Rows of cells.
pub type Lines = Vec<Vec<Cell>>;

/// A sheet of a workbook, or a CSV file.
pub struct Sheet {
    /// The name on its tab.
    pub name: String,
    /// A header, then rows.
    pub lines: Lines,
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<Option<&str>> for Cell {
    fn from(text: Option<&str>) -> Self {
        text.unwrap_or_default().into()
    }
}

impl Cell {
    /// A row's value, shown as its column says.
    pub fn of<R: Row>(row: &R, key: &str) -> Self {
        match row.value(key) {
            Value::Number(number) => match R::SCHEMA.column(key).value_type {
                Type::Money => Self::Money(number),
                Type::Share => Self::Share(number),
                _ => Self::Number(number),
            },
            Value::Flag(flag) => Self::Text(flag.to_string()),
            value => value.text().into(),
        }
    }

    /// A row's values under a header.
    pub fn line(row: &impl Row, header: &[&str]) -> Vec<Self> {
        header.iter().map(|key| Self::of(row, key)).collect()
    }

    /// Like [`Cell::line`], with other cells under some of the keys.
    pub(crate) fn line_with(row: &impl Row, header: &[&str], others: &[(&str, Self)]) -> Vec<Self> {
        Self::placed(header, others, |key| Self::of(row, key))
    }

    /// A line that has nothing but these cells.
    pub(crate) fn sparse_line(header: &[&str], cells: &[(&str, Self)]) -> Vec<Self> {
        Self::placed(header, cells, |_| "".into())
    }

    fn placed(
        header: &[&str],
        cells: &[(&str, Self)],
        otherwise: impl Fn(&str) -> Self,
    ) -> Vec<Self> {
        let given = |key: &str| cells.iter().find(|(place, _)| *place == key);
        let cell = |key: &&str| given(key).map_or_else(|| otherwise(key), |(_, cell)| cell.clone());
        header.iter().map(cell).collect()
    }

    /// A value of an objective.
    pub fn of_objective(objective: &Objective, value: f64) -> Self {
        match objective.is_money {
            true => Self::Money(value),
            false => Self::Number(value),
        }
    }
}

impl Sheet {
    /// These lines under a header.
    pub fn new(name: &str, header: &[&str], lines: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        let header = header.iter().map(|&key| key.into()).collect();
        Self {
            name: name.into(),
            lines: std::iter::once(header).chain(lines).collect(),
        }
    }

    /// These columns of a table.
    pub fn of<'a, R: Row + 'a>(
        name: &str,
        header: &[&str],
        rows: impl IntoIterator<Item = &'a R>,
    ) -> Self {
        Self::new(
            name,
            header,
            rows.into_iter().map(|row| Cell::line(row, header)),
        )
    }

    /// A table under its own name, with all its columns. One that ends in `<id>` becomes one for each objective.
    pub fn by_objective<R: Row>(model: &Model, rows: &[R]) -> Self {
        let mut columns = Vec::new();
        for column in R::SCHEMA.columns {
            let Some(prefix) = column.prefix() else {
                columns.push((column.key.to_owned(), column.key, None));
                continue;
            };
            for (k, goal) in model.objectives().iter().enumerate() {
                columns.push((format!("{prefix}{}", goal.id), column.key, Some(k)));
            }
        }
        let line = |row: &R| {
            let cell = |&(_, key, k): &(String, &str, Option<usize>)| match k {
                Some(k) => row
                    .value(key)
                    .of_objective(k)
                    .map_or("".into(), Cell::Number),
                None => Cell::of(row, key),
            };
            columns.iter().map(cell).collect()
        };
        let header = Vec::from_iter(columns.iter().map(|(name, ..)| name.as_str()));
        Self::new(R::SCHEMA.name, &header, rows.iter().map(line))
    }

    /// A table under its own name, with every column that the model has a use for.
    pub fn whole<'a, R: Row + 'a>(model: &Model, rows: impl IntoIterator<Item = &'a R>) -> Self {
        Self::of(
            R::SCHEMA.name,
            &R::SCHEMA.header(model, R::SCHEMA.keys()),
            rows,
        )
    }
}

impl Schema {
    /// Of these keys, all but those of periods and futures that the model lacks.
    pub fn header(
        &self,
        model: &Model,
        keys: impl IntoIterator<Item = &'static str>,
    ) -> Vec<&'static str> {
        let is_of_use = |key: &&str| match self.column(key).unit {
            Some(Unit::Period) => !model.spec().periods.is_empty(),
            Some(Unit::Future) => !model.futures().is_empty(),
            _ => true,
        };
        keys.into_iter().filter(is_of_use).collect()
    }
}
