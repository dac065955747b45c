//! A source's rows below its header, under the names by which queries know its columns.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::rc::Rc;

use denovo_model::size::MAX_HEADER_ROW;

use crate::containers::grid::GridRow;
use crate::containers::rows::Rows;
use crate::log::Log;
use crate::node::Value;
use crate::place::Place;
use crate::text::squeezed;

/// A name that the user gave, and where.
#[derive(Clone)]
pub(crate) struct Named {
    pub(crate) name: String,
    pub(crate) place: Place,
}

/// What the user says about the rows and columns of a source.
#[derive(Clone, Default)]
pub(crate) struct SourceLayout {
    pub(crate) header_row: Option<u32>,
    /// The names of the columns, where the file has none or others.
    pub(crate) headings: Vec<String>,
    /// Columns that stay text, whatever they hold.
    pub(crate) text: Vec<Named>,
    /// Texts that stand for no value, such as `n/a`.
    pub(crate) empty: Vec<String>,
    /// Columns that are filled in only in the first row of a group.
    pub(crate) fill_down: Vec<Named>,
    /// Columns that no query needs.
    pub(crate) skip: Vec<Named>,
    /// Whether every other column that could change the plan must be named in a query.
    pub(crate) is_strict: bool,
}

pub(crate) struct QuerySource {
    rows: Rc<Rows>,
    header: GridRow,
    empty: Vec<String>,
    /// One for each column, from the first on.
    pub(crate) headings: Vec<String>,
}

impl QuerySource {
    pub(crate) fn new(rows: Rc<Rows>, shape: &SourceLayout, log: &mut Log) -> Option<Self> {
        let mut top = Vec::new();
        let mut take = |row: GridRow| {
            if shape.header_row.is_none_or(|line| row.line >= line) {
                top.push(row);
            }
            match top.len() < MAX_HEADER_ROW {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        };
        rows.each(&mut take, log)?;
        let header = match (shape.header_row, &shape.headings[..]) {
            (line, headings @ [_, ..]) => {
                let cells = headings.iter().map(|heading| Value::text(heading));
                GridRow::of(
                    line.unwrap_or(rows.place.is_in_memory().into()),
                    headings.len(),
                    cells,
                )
            }
            (Some(line), _) => match top.first().filter(|row| row.line == line) {
                Some(row) => row.clone(),
                None => return log.give_up(&rows.place.at(line, 0), EMPTY_HEADER_ROW),
            },
            (None, _) => find_header(&top, &rows.place, log)?,
        };
        let mut seen = HashSet::new();
        let last = top
            .iter()
            .filter(|_| shape.headings.is_empty())
            .chain([&header]);
        let last = last
            .filter_map(|row| row.cells.last())
            .map(|&(column, _)| column);
        let heading = |column: u32| {
            let heading = header.get(column).as_label().map(String::from);
            let heading = heading.unwrap_or_else(|| format!("column{column}"));
            match seen.insert(heading.to_lowercase()) {
                true => heading,
                false => format!("{heading}_{column}"),
            }
        };
        let headings = (1..=last.max().unwrap_or(0)).map(heading).collect();
        Some(Self {
            rows,
            header,
            empty: shape.empty.clone(),
            headings,
        })
    }

    pub(crate) fn place(&self, line: u32, at: usize) -> Place {
        self.rows.place.at(line, at as u32 + 1)
    }

    pub(crate) fn heading_place(&self, at: usize) -> Place {
        self.place(self.header.line, at)
    }

    /// Where a later column has the heading of this one, and what to do about it.
    pub(super) fn twin(&self, at: usize) -> Option<(Place, String)> {
        let heading = &self.headings[at];
        let is_twin = |&later: &usize| {
            self.header
                .get(later as u32 + 1)
                .spelling()
                .eq_ignore_ascii_case(heading)
        };
        let twin = (at + 1..self.headings.len()).find(is_twin)?;
        let doubt =
            "the heading stands twice; give the source `headings` of its own, and its `header_row`";
        Some((self.heading_place(twin), doubt.into()))
    }

    /// The positions of the columns that the user names.
    pub(super) fn positions(&self, names: &[Named], log: &mut Log) -> Option<Vec<usize>> {
        let position = |Named { name, place }: &Named| {
            let exact = self.headings.iter().position(|heading| heading == name);
            let alike = || {
                self.headings
                    .iter()
                    .position(|heading| squeezed(heading) == squeezed(name))
            };
            exact.or_else(alike).or_else(|| {
                let (file, headings) = (&self.rows.place, self.headings.join(", "));
                log.give_up(
                    place,
                    format!("{file} has no column `{name}`; its headings are {headings}"),
                )
            })
        };
        names.iter().map(position).collect()
    }

    /// Passes on each row below the header, and gives up on one that does not fit under it.
    pub(crate) fn each(
        &self,
        take: &mut dyn FnMut(GridRow) -> ControlFlow<()>,
        log: &mut Log,
    ) -> Option<()> {
        let (header, mut misfit, mut first_width) = (&self.header, None, None);
        let is_repeated_header = |row: &GridRow| {
            let is_heading = |(column, value): &(u32, Value)| matches!((value, header.get(*column)), (Value::Text(one), Value::Text(other)) if one == other);
            row.cells.len() == header.cells.len() && row.cells.iter().all(is_heading)
        };
        let mut check = |mut row: GridRow| {
            if row.line <= header.line || is_repeated_header(&row) {
                return ControlFlow::Continue(());
            }
            let last = row.cells.last().map_or(0, |&(column, _)| column as usize);
            // A separator at the end of every row shifts nothing. One more in some rows does.
            let is_uneven = row.width != *first_width.get_or_insert(row.width);
            if row.width > header.width && (last > header.width || is_uneven) {
                misfit = Some((row.line, row.width));
                return ControlFlow::Break(());
            }
            row.cells.retain(
                |(_, value)| !matches!(value, Value::Text(text) if self.empty.contains(text)),
            );
            take(row)
        };
        self.rows.each(&mut check, log)?;
        match misfit {
            Some((line, width)) => log.give_up(
                &self.rows.place.at(line, 0),
                too_many_fields(width, header.width),
            ),
            None => Some(()),
        }
    }
}

pub(crate) const EMPTY_HEADER_ROW: &str =
    "`header_row` names this row, but it is empty; count rows from 1, empty ones too";

pub(crate) fn too_many_fields(row: usize, header: usize) -> String {
    format!(
        "the row has {row} fields, but the header has {header}; put quotes around a value that holds the separator, such as \"0,5\""
    )
}

/// The first row that is about as wide as any. An index has no heading, so one cell may be missing.
fn find_header(top: &[GridRow], place: &Place, log: &mut Log) -> Option<GridRow> {
    let Some(widest) = top.iter().map(|row| row.cells.len()).max() else {
        return log.give_up(
            place,
            "the source is empty; give it `headings`, or remove it",
        );
    };
    let is_wide = |row: &GridRow| row.cells.len() + 1 >= widest && row.cells.len() >= widest.min(2);
    let is_caption = |row: &GridRow| row.cells[0].1.spelling().ends_with(':');
    let position = top
        .iter()
        .position(|row| place.is_in_memory() || is_wide(row) && !is_caption(row));
    let header = &top[position.unwrap_or(0)];
    if header.line > top[0].line {
        let doubt = "this row is taken for the header, and those above it are ignored; `header_row` names it, or another";
        log.warn(&place.at(header.line, 0), doubt);
    }
    Some(header.clone())
}
