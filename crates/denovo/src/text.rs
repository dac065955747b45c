//! Text for a person: headings, lines and tables. Styles are dropped in a pipe and under `NO_COLOR`.

use std::fmt::Display;
use std::io::Write;
use std::path::Path;

use anstyle::{AnsiColor, Style};
use comfy_table::{CellAlignment, Table, presets};
use denovo_milp::Outcome;
use denovo_model::format::number;
use denovo_model::{Model, Status};

const BOLD: Style = Style::new().bold();

#[derive(Default)]
pub(crate) struct Text(String);

impl Text {
    /// Opens with the model's name and the budget.
    pub(crate) fn about(model: &Model, budget: Option<f64>) -> Self {
        let budget = budget.map_or("no budget".into(), |budget| {
            format!("a budget of {}", model.money(budget))
        });
        let mut text = Self::default();
        text.heading(format!(
            "{}, with {budget}",
            model.spec().name.as_deref().unwrap_or("The model")
        ));
        text
    }

    pub(crate) fn heading(&mut self, heading: impl Display) {
        let space = if self.0.is_empty() { "" } else { "\n" };
        self.line(format!("{space}{BOLD}{heading}{BOLD:#}"));
    }

    pub(crate) fn line(&mut self, line: impl Display) {
        self.0 += &format!("{line}\n");
    }

    /// The first `labels` columns hold names, and the rest numbers.
    pub(crate) fn table(
        &mut self,
        header: &[&str],
        labels: usize,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) {
        let mut table = Table::new();
        table
            .load_style(presets::NOTHING)
            .set_header(header)
            .add_rows(rows);
        table
            .column_iter_mut()
            .skip(labels)
            .for_each(|column| column.set_cell_alignment(CellAlignment::Right));
        self.line(table.trim_fmt());
    }

    /// A line on what is not proven about `subject`, if anything.
    pub(crate) fn caveat(&mut self, subject: &str, outcome: &Outcome) {
        if outcome.status == Status::Feasible {
            let gap = outcome
                .gap
                .map_or(String::new(), |gap| format!(" (gap {})", percent(gap)));
            self.line(format!(
                "{subject} is not proven optimal{gap}: {}.",
                reason(outcome)
            ));
        }
    }
}

impl From<Text> for String {
    fn from(text: Text) -> Self {
        text.0
    }
}

pub(crate) fn reason(outcome: &Outcome) -> &str {
    outcome.reason.as_deref().unwrap_or("a step was not proven")
}

pub(crate) fn percent(share: f64) -> String {
    let percent = 100.0 * share;
    format!(
        "{}%",
        number(if percent.abs() < 0.1 {
            percent
        } else {
            (100.0 * percent).round() / 100.0
        })
    )
}

/// `1 row`, `17,238 rows`.
pub(crate) fn count(count: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        number(count as f64),
        if count == 1 { "" } else { "s" }
    )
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

pub(crate) fn warn(warning: impl Display) {
    tell("warning", AnsiColor::Yellow, warning);
}

pub(crate) fn complain(error: &str) {
    tell("error", AnsiColor::Red, error);
}

fn tell(kind: &str, colour: AnsiColor, message: impl Display) {
    let style = colour.on_default().bold();
    // With stderr closed there is nobody left to tell.
    let _ = writeln!(anstream::stderr(), "{style}{kind}:{style:#} {message}");
}
