//! Text for a person: headings, lines and tables.

use std::fmt::Display;
use std::path::Path;

use anstyle::Style;
use comfy_table::{CellAlignment, Table, presets};
use denovo_criteria::Payoff;
use denovo_milp::Outcome;
pub(crate) use denovo_model::format::count;
use denovo_model::format::{money, number};
use denovo_model::{Model, Objective, Status};
use denovo_tables::{Cell, Row};

use crate::answer::NamedPlan;
pub(crate) use crate::shares::{gap_in_brackets, percent};

const BOLD: Style = Style::new().bold();
/// The heading of a last column that holds words.
pub(super) const REMARKS: &str = "why";

/// A longer text has its tables and lists cut short, unless all is asked for.
pub(super) const TWO_SCREENS: usize = 100;
/// More would push the answer off the first screen.
const MOST_ASSUMPTIONS: usize = 6;
pub(super) const ONE_SCREEN: usize = 50;
const FEWEST_ROWS: usize = 3;

#[derive(Default)]
pub(crate) struct Text(Vec<Block>);

enum Block {
    Lines(String),
    /// A table, or without a header, a list.
    Rows {
        header: Vec<String>,
        labels: usize,
        /// Each with how much it matters.
        rows: Vec<(f64, Vec<String>)>,
    },
}

impl Block {
    fn height(&self, most_rows: usize) -> usize {
        match self {
            Self::Lines(text) => 1 + text.matches('\n').count(),
            Self::Rows { header, rows, .. } => {
                usize::from(!header.is_empty()) + rows.len().min(most_rows.saturating_add(1))
            }
        }
    }

    /// Of more rows than that, it keeps those that matter most, in their order.
    fn text(&self, most_rows: usize) -> String {
        let (header, labels, rows) = match self {
            Self::Lines(text) => return text.clone(),
            Self::Rows {
                header,
                labels,
                rows,
            } => (header, *labels, rows),
        };
        let mut kept: Vec<usize> = (0..rows.len()).collect();
        if rows.len() > most_rows.saturating_add(1) {
            kept.sort_by(|&a, &b| rows[b].0.total_cmp(&rows[a].0));
            kept.truncate(most_rows);
            kept.sort_unstable();
        }
        let mut table = Table::new();
        table
            .load_style(presets::NOTHING)
            .add_rows(kept.iter().map(|&at| &rows[at].1));
        if !header.is_empty() {
            table.set_header(header);
        }
        for (column, name) in table.column_iter_mut().zip(header).skip(labels) {
            if name != REMARKS {
                column.set_cell_alignment(CellAlignment::Right);
            }
        }
        match rows.len() - kept.len() {
            0 => table.trim_fmt(),
            more => format!(
                "{}\n and {} more, which --full prints",
                table.trim_fmt(),
                number(more as f64)
            ),
        }
    }
}

impl Text {
    /// Opens with the model's name, the budget and the first assumptions.
    pub(crate) fn about(model: &Model, budget: Option<f64>) -> Self {
        Self::titled(model, &with_budget(model, budget))
    }

    /// The same, with every assumption.
    pub(super) fn about_in_full(model: &Model, budget: Option<f64>) -> Self {
        Self::opening(model, &with_budget(model, budget), usize::MAX)
    }

    pub(super) fn titled(model: &Model, situation: &str) -> Self {
        Self::opening(model, situation, MOST_ASSUMPTIONS)
    }

    fn opening(model: &Model, situation: &str, most: usize) -> Self {
        let mut text = Self::default();
        text.heading(format!(
            "{}, {situation}",
            model.spec().name.as_deref().unwrap_or("The model")
        ));
        text.assume_first(most, &model.spec().assumptions);
        text
    }

    pub(super) fn assume(&mut self, assumptions: &[String]) {
        self.assume_first(MOST_ASSUMPTIONS, assumptions);
    }

    fn assume_first(&mut self, most: usize, assumptions: &[String]) {
        (assumptions.iter().take(most))
            .for_each(|assumption| self.paragraph(&format!("Assumed: {assumption}")));
        if assumptions.len() > most {
            self.line(format!(
                "`denovo check` lists all {} assumptions.",
                assumptions.len()
            ));
        }
    }

    pub(crate) fn heading(&mut self, heading: impl Display) {
        let space = if self.0.is_empty() { "" } else { "\n" };
        self.line(format!("{space}{BOLD}{heading}{BOLD:#}"));
    }

    pub(crate) fn line(&mut self, line: impl Display) {
        self.0.push(Block::Lines(line.to_string()));
    }

    /// The first `labels` columns hold names, and the rest numbers.
    pub(crate) fn table(
        &mut self,
        header: &[impl AsRef<str>],
        labels: usize,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) {
        self.ranked_table(header, labels, rows.into_iter().map(|row| (0.0, row)));
    }

    /// Like [`Text::table`], with a number for each row. If it is cut short, the rows with the largest stay.
    pub(super) fn ranked_table(
        &mut self,
        header: &[impl AsRef<str>],
        labels: usize,
        rows: impl IntoIterator<Item = (f64, Vec<String>)>,
    ) {
        let header = header.iter().map(|name| name.as_ref().into()).collect();
        self.0.push(Block::Rows {
            header,
            labels,
            rows: rows.into_iter().collect(),
        });
    }

    pub(super) fn list(&mut self, lines: impl IntoIterator<Item = String>) {
        let rows: Vec<_> = lines.into_iter().map(|line| vec![line]).collect();
        if !rows.is_empty() {
            self.table(&[""; 0], 1, rows);
        }
    }

    pub(super) fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    /// The lines that it takes with at most so many rows in each table.
    pub(super) fn height(&self, most_rows: usize) -> usize {
        self.0.iter().map(|block| block.height(most_rows)).sum()
    }

    fn fitted(&self, most_lines: usize) -> String {
        let fits = |&rows: &usize| self.height(rows) <= most_lines;
        let choices = [usize::MAX]
            .into_iter()
            .chain((FEWEST_ROWS..TWO_SCREENS).rev());
        let rows = choices.into_iter().find(fits).unwrap_or(FEWEST_ROWS);
        let (mut text, mut lines) = (String::new(), 0);
        for block in &self.0 {
            let is_heading = matches!(block, Block::Lines(text) if text.starts_with('\n'));
            if is_heading && lines >= most_lines {
                return text + "\n--full prints the rest.\n";
            }
            lines += block.height(rows);
            text += &(block.text(rows) + "\n");
        }
        text
    }

    /// A line on what is not proven about `subject`, if anything.
    pub(crate) fn caveat(&mut self, subject: &str, outcome: &Outcome) {
        if outcome.status == Status::Feasible {
            self.unproven(subject, outcome.gap, outcome.reason.as_deref());
        }
    }

    pub(crate) fn plan_caveat(&mut self, subject: &str, plan: &NamedPlan) {
        if plan.status == Status::Feasible {
            self.unproven(subject, plan.gap, plan.reason.as_deref());
        }
    }

    /// A line for each row of the table that is not proven. `side` says whose table it is.
    pub(crate) fn payoff_caveats(&mut self, model: &Model, payoff: &Payoff, side: &str) {
        for (objective, row) in model.objectives().iter().zip(&payoff.rows) {
            self.caveat(&format!("The best {}{side}", objective.id), row);
        }
        if !payoff.is_proven() {
            self.line(format!("So the true ideal{side} may be better."));
        }
    }

    /// For an answer that is made of several solves.
    pub(crate) fn whether_checked(&mut self, is_checked: bool) {
        let every = if is_checked { "Every" } else { "Not every" };
        self.line(format!("{every} proof was checked apart from the solver."));
    }

    fn unproven(&mut self, subject: &str, gap: Option<f64>, reason: Option<&str>) {
        let gap = gap_in_brackets(gap);
        let reason = reason.unwrap_or("a step was not proven");
        self.line(format!("{subject} is not proven optimal{gap}: {reason}."));
    }
}

impl Display for Text {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.write_within(TWO_SCREENS, f)
    }
}

impl Text {
    /// `{:#}` keeps the styles, and `{:+}` every row.
    pub(super) fn write_within(
        &self,
        most_lines: usize,
        f: &mut std::fmt::Formatter<'_>,
    ) -> std::fmt::Result {
        let text = self.fitted(if f.sign_plus() {
            usize::MAX
        } else {
            most_lines
        });
        match f.alternate() {
            true => f.write_str(&text),
            false => write!(f, "{}", anstream::adapter::strip_str(&text)),
        }
    }
}

/// A row's value, shown as its column says.
pub(super) fn shown(row: &impl Row, key: &str) -> String {
    match Cell::of(row, key) {
        Cell::Number(amount) => number(amount),
        Cell::Money(sum) => money(sum),
        Cell::Share(share) => percent(share),
        Cell::Text(text) | Cell::Heading(text) | Cell::Sentence(text) => text,
    }
}

/// What a column of these rows is called on the terminal.
pub(super) fn heading_of<R: Row>(_: &[R], key: &str) -> String {
    R::SCHEMA.column(key).heading.to_lowercase()
}

/// A value of an objective, with its unit.
pub(super) fn in_unit(objective: &Objective, value: f64) -> String {
    with_unit(objective.format(value), objective.unit.as_deref())
}

pub(super) fn with_unit(amount: String, unit: Option<&str>) -> String {
    unit.map_or_else(|| amount.clone(), |unit| format!("{amount} {unit}"))
}

/// A figure that lies between two ends, either of which may not be known.
pub(super) fn between(ends: [Option<f64>; 2], shown: &dyn Fn(f64) -> String) -> String {
    match ends.map(|end| end.map(shown)) {
        [Some(least), Some(most)] if least == most => least,
        [Some(least), Some(most)] => format!("between {least} and {most}"),
        [Some(least), None] => format!("at least {least}"),
        [None, Some(most)] => format!("at most {most}"),
        [None, None] => "not known".into(),
    }
}

fn with_budget(model: &Model, budget: Option<f64>) -> String {
    budget.map_or("with no budget".into(), |budget| {
        format!("with a budget of {}", model.money(budget))
    })
}

/// A formatted difference with its plus sign.
pub(crate) fn signed(difference: String) -> String {
    let is_gain = !difference.starts_with('-') && difference.contains(|c| ('1'..='9').contains(&c));
    if is_gain {
        format!("+{difference}")
    } else {
        difference
    }
}

/// A path as one word of a command that the user may paste.
pub(crate) fn quoted(path: &Path) -> String {
    let text = path.to_string_lossy();
    let text = if text.starts_with('-') {
        format!("./{text}")
    } else {
        text.into()
    };
    shlex::try_quote(&text).map_or_else(|_| text.clone(), Into::into)
}
