//! Holds the sources, and gives the result of a query as a grid of cells.

use std::collections::HashSet;
use std::ops::ControlFlow;

use chrono::NaiveDate;
use denovo_model::format::number;
use denovo_model::size::{
    MAX_CELLS, MAX_QUERY_MEGABYTES, MAX_QUERY_ROWS, MAX_QUERY_VALUE, MAX_SOURCE_CELLS,
};
use rusqlite::types::{Value as Stored, ValueRef};
use rusqlite::{Connection, ErrorCode, params_from_iter};

use super::columns::{SourceColumn, SourceColumns};
use super::functions::{REFUSED, with_functions};
use super::source::{Named, QuerySource, SourceLayout};
use super::statement::{Statement, always_quoted};
use super::survey::{Surveys, Type};
use super::{clock, guard};
use crate::Decimal;
use crate::containers::grid::{Grid, GridRow};
use crate::log::Log;
use crate::node::{NumberFormat, Value};
use crate::place::Place;
use crate::text::date::DateOrder;
use crate::text::excerpt;

/// With `fill_down`, a further column with the `rowid` of the first row of each group.
const GROUP_ROW: &str = "group_row";

/// The text of a query, and the table or source that it gives.
#[derive(Clone)]
pub(crate) struct SqlQuery {
    pub(crate) gives: String,
    pub(crate) sql: Named,
}

pub(crate) struct Database {
    connection: Connection,
    pub(crate) columns: SourceColumns,
    sources: Vec<String>,
    cells: usize,
    pub(crate) decimal: Option<Decimal>,
    pub(crate) order: Option<DateOrder>,
    pub(crate) as_of: Option<NaiveDate>,
}

impl Database {
    pub(crate) fn open(columns: SourceColumns, place: &Place, log: &mut Log) -> Option<Self> {
        match guard::open().and_then(with_functions) {
            Ok(connection) => Some(Self {
                connection,
                columns,
                sources: Vec::new(),
                cells: 0,
                decimal: None,
                order: None,
                as_of: None,
            }),
            Err(error) => log.give_up(place, format!("SQLite cannot be started: {error}")),
        }
    }

    /// Adds the rows of a file or a frame.
    pub(crate) fn add(
        &mut self,
        name: &Named,
        source: &QuerySource,
        shape: &SourceLayout,
        log: &mut Log,
    ) -> Option<()> {
        const SAMPLE: u32 = 2_000;
        let [text, filled, skipped] =
            [&shape.text, &shape.fill_down, &shape.skip].map(|names| source.positions(names, log));
        let (text, filled, skipped) = (text?, filled?, skipped?);
        let is_unwanted =
            |at: &usize| !filled.contains(at) && !self.columns.is_wanted(&source.headings[*at]);
        let unwanted: Vec<_> = (0..source.headings.len()).filter(is_unwanted).collect();
        let (blank, decimal, order) = (
            || Surveys::new(source, &text, &unwanted),
            self.decimal,
            self.order,
        );
        let types = |surveys: &Surveys| -> Vec<_> {
            let settled = surveys.settle(decimal, order).into_iter().enumerate();
            settled
                .map(|(at, (kind, _))| (!unwanted.contains(&at)).then_some(kind))
                .collect()
        };
        // The first rows nearly always tell the types, and then a long file is read only once.
        let (likely, cells) = (types(&blank().up_to(SAMPLE, log)?), self.cells);
        let mut surveys = blank();
        let mut stored = self.insert(
            &name.name,
            source,
            &likely,
            &filled,
            &mut |row| surveys.add(row),
            log,
        );
        if matches!(stored, Ok(Some(()))) && types(&surveys) != likely {
            self.cells = cells;
            let dropped = self
                .connection
                .execute(&format!("DROP TABLE {}", always_quoted(&name.name)), []);
            stored = dropped.and_then(|_| {
                self.insert(
                    &name.name,
                    source,
                    &types(&surveys),
                    &filled,
                    &mut |_| {},
                    log,
                )
            });
        }
        let settled = surveys.columns.iter().zip(surveys.settle(decimal, order));
        for (at, (survey, (kind, doubt))) in settled.enumerate() {
            self.columns.all.push(SourceColumn {
                source: name.name.clone(),
                heading: source.headings[at].clone(),
                place: source.heading_place(at),
                doubt: doubt.or_else(|| source.twin(at)),
                mark: survey.marks.first().filter(|_| kind != Type::Text).cloned(),
                kind,
                content: survey.content(),
                must_be_named: shape.is_strict && !skipped.contains(&at),
                is_read: false,
            });
        }
        self.sources.push(name.name.clone());
        let fault = match stored {
            Ok(_) if self.cells > MAX_SOURCE_CELLS => {
                let most = number(MAX_SOURCE_CELLS as f64);
                format!(
                    "the sources are over the limit of {most} cells; export fewer rows or columns"
                )
            }
            Ok(read) => return read,
            Err(error) => format!(
                "the source `{}` cannot be loaded: {}",
                name.name,
                self.explain(&error, log)
            ),
        };
        log.give_up(&name.place, fault)
    }

    /// Stores the columns that have a type, and shows each row to `look`.
    fn insert(
        &mut self,
        name: &str,
        source: &QuerySource,
        types: &[Option<Type>],
        filled: &[usize],
        look: &mut dyn FnMut(&GridRow),
        log: &mut Log,
    ) -> rusqlite::Result<Option<()>> {
        let name = always_quoted(name);
        let declared = (source.headings.iter().zip(types)).map(|(heading, kind)| {
            format!("{} {}", always_quoted(heading), kind.map_or("", Type::name))
        });
        let group = filled.first().map(|_| format!("{GROUP_ROW} INTEGER"));
        let declared: Vec<_> = declared.chain(group).collect();
        let (width, declared) = (declared.len(), declared.join(", "));
        let transaction = self.connection.transaction()?;
        transaction.execute(&format!("CREATE TABLE {name} ({declared})"), [])?;
        let mut insert = transaction.prepare(&format!(
            "INSERT INTO {name} VALUES ({})",
            vec!["?"; width].join(", ")
        ))?;
        let (mut above, mut inserted) = (vec![Stored::Null; width], Ok(0));
        let mut count = 0;
        let mut take = |row: GridRow| {
            look(&row);
            self.cells += row.cells.len();
            let mut stored = vec![Stored::Null; width];
            for (column, value) in row.cells {
                let at = column as usize - 1;
                if let Some(Some(kind)) = types
                    .get(at)
                    .filter(|_| !(filled.contains(&at) && matches!(value, Value::Merged)))
                {
                    stored[at] = kind.stored(value);
                }
            }
            count += 1;
            if filled.iter().any(|&at| stored[at] != Stored::Null) {
                stored[width - 1] = Stored::Integer(count);
            } else {
                (filled.iter().copied().chain(types.len()..width))
                    .for_each(|at| stored[at] = above[at].clone());
            }
            inserted = insert.execute(params_from_iter(&stored));
            above = stored;
            match inserted.is_ok() && self.cells <= MAX_SOURCE_CELLS {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        };
        let read = source.each(&mut take, log);
        inserted?;
        drop(insert);
        transaction.commit().map(|()| read)
    }

    /// Adds the result of a query, for later ones to read.
    pub(crate) fn add_result(&mut self, query: &SqlQuery, log: &mut Log) -> Option<()> {
        let prefix = format!("CREATE TABLE {} AS ", always_quoted(&query.gives));
        self.run(query, &prefix, |mut statement| statement.raw_execute(), log)?;
        self.sources.push(query.gives.clone());
        self.columns.note_aliases(Statement::new(&query.sql.name));
        Some(())
    }

    pub(crate) fn result(&mut self, query: &SqlQuery, log: &mut Log) -> Option<Grid> {
        let shares = self.columns.shares();
        let found = self.run(query, "", |statement| collect(statement, &shares), log)?;
        let Some((headings, rows)) = found else {
            let [rows, cells] = [MAX_QUERY_ROWS, MAX_CELLS].map(|most| number(most as f64));
            return refuse(
                query,
                &format!(
                    "gives more than {rows} rows or {cells} cells; sum or filter the rows, and check that each join has its condition"
                ),
                log,
            );
        };
        let values = |row: &GridRow| {
            let field = |(column, value): &(u32, Value)| {
                format!(
                    "{} = {}",
                    headings[*column as usize - 1],
                    excerpt(&value.spelling())
                )
            };
            row.cells.iter().map(field).collect::<Vec<_>>().join(", ")
        };
        let values = rows.iter().map(values).collect();
        let header = GridRow::of(1, 0, headings.iter().map(|heading| Value::text(heading)));
        let mut grid = Grid::new(Place::result(&query.gives, headings, values));
        grid.rows = [header].into_iter().chain(rows).collect();
        grid.rows.retain(|row| !row.cells.is_empty());
        Some(grid)
    }

    /// Checks that a query only reads, and then runs it with `prefix` in front.
    fn run<T>(
        &mut self,
        query: &SqlQuery,
        prefix: &str,
        work: impl FnOnce(rusqlite::Statement) -> rusqlite::Result<T>,
        log: &mut Log,
    ) -> Option<T> {
        let statement = Statement::new(&query.sql.name);
        let read = match guard::reads(&mut self.connection, &statement.sql) {
            Ok(Some(read)) => read,
            Ok(None) => {
                return refuse(query, "must be one SELECT that only reads the sources", log);
            }
            Err(error) => return refuse(query, &self.explain(&error, log), log),
        };
        self.columns.note_reads(&read, &statement, log)?;
        let as_of = self.as_of.map(|day| day.to_string());
        let bound = |connection: &Connection| {
            let mut prepared = connection.prepare(&format!("{prefix}{}", statement.sql))?;
            for index in 1..=prepared.parameter_count() {
                match (prepared.parameter_name(index), &as_of) {
                    (Some(":as_of"), Some(day)) => prepared.raw_bind_parameter(index, day)?,
                    (name, _) => {
                        return Err(rusqlite::Error::InvalidParameterName(
                            name.unwrap_or("?").into(),
                        ));
                    }
                }
            }
            work(prepared)
        };
        match guard::limited(&mut self.connection, guard::most_steps(self.cells), bound) {
            _ if clock::was_read() || statement.reads_time_zone => refuse(
                query,
                "reads the clock or its time zone; write `:as_of` for the date of the data",
                log,
            ),
            Ok(found) => Some(found),
            Err(error) => refuse(query, &self.explain(&error, log), log),
        }
    }

    /// Completes "the query for `offers` ...".
    fn explain(&self, error: &rusqlite::Error, log: &Log) -> String {
        const CURE: &str = "check that each join has its condition, and that each recursion ends";
        let message = match error {
            rusqlite::Error::InvalidParameterName(name) if name == ":as_of" => {
                return "uses `:as_of`, but the model has no date; set `as_of`".into();
            }
            rusqlite::Error::InvalidParameterName(name) => {
                return format!("has the parameter `{name}`; the only one is `:as_of`");
            }
            rusqlite::Error::SqlInputError { msg, .. } => msg.clone(),
            other => other.to_string(),
        };
        let steps = guard::most_steps(self.cells);
        let headings = || {
            self.columns
                .all
                .iter()
                .map(|column| column.heading.as_str())
        };
        match (error.sqlite_error_code(), message.split_once(": ")) {
            (Some(ErrorCode::OperationInterrupted), _) => format!(
                "was stopped at the limit of {} steps or {} s; {CURE}",
                number(steps as f64),
                guard::most_time(steps).as_secs()
            ),
            (Some(ErrorCode::OutOfMemory), _) => {
                format!("was stopped at the limit of {MAX_QUERY_MEGABYTES} MB; {CURE}")
            }
            (Some(ErrorCode::TooBig), _) => format!(
                "has a value or a row over the limit of {} bytes",
                number(MAX_QUERY_VALUE.into())
            ),
            (_, Some((REFUSED, why))) => format!("stops the run: {why}"),
            (_, Some(("no such table", name))) if self.sources.is_empty() => {
                format!("reads `{name}`, but the model has no `sources`; list the file there")
            }
            (_, Some(("no such table", name))) => format!(
                "reads `{name}`, which is not among the sources above it: {}",
                self.sources.join(", ")
            ),
            (_, Some(("no such column", rest))) => {
                let name = rest.split(" - ").next().unwrap_or(rest).trim_matches('"');
                let hint = log.suggest(name.rsplit('.').next().unwrap_or(name), headings());
                let hint = Some(hint).filter(|hint| !hint.is_empty());
                format!(
                    "names `{name}`, but there is no such column{}",
                    hint.unwrap_or_else(|| self.columns.listed())
                )
            }
            _ => format!("cannot be run: {message}"),
        }
    }
}

fn refuse<T>(query: &SqlQuery, why: &str, log: &mut Log) -> Option<T> {
    log.give_up(
        &query.sql.place,
        format!("the query for `{}` {why}", query.gives),
    )
}

/// The headings and rows of a result, unless it is too large. The columns called one of `shares` hold percentages.
fn collect(
    mut statement: rusqlite::Statement,
    shares: &HashSet<String>,
) -> rusqlite::Result<Option<(Vec<String>, Vec<GridRow>)>> {
    let headings: Vec<String> = statement.column_names().map(String::from).collect();
    let formats: Vec<_> = headings
        .iter()
        .map(|heading| shares.contains(heading).then_some(NumberFormat::Percent))
        .collect();
    let (mut found, mut rows, mut cells, mut bytes) = (statement.raw_query(), Vec::new(), 0, 0);
    while let Some(row) = found.next()? {
        let cell = |(at, format): (usize, &Option<NumberFormat>)| match row.get_ref_unwrap(at) {
            ValueRef::Null => Value::Empty,
            ValueRef::Integer(whole) if format.is_none() => Value::whole(whole.into()),
            ValueRef::Integer(whole) => Value::number(whole as f64, format.as_ref()),
            ValueRef::Real(number) => Value::number(number, format.as_ref()),
            ValueRef::Text(text) => {
                bytes += text.len() as u64;
                Value::text(&String::from_utf8_lossy(text))
            }
            ValueRef::Blob(_) => Value::Unusable("a blob; select a number or a text".into()),
        };
        rows.push(GridRow::of(
            rows.len() as u32 + 2,
            0,
            formats.iter().enumerate().map(cell),
        ));
        cells += headings.len();
        if rows.len() > MAX_QUERY_ROWS || cells > MAX_CELLS || bytes > MAX_QUERY_MEGABYTES << 19 {
            return Ok(None);
        }
    }
    Ok(Some((headings, rows)))
}
