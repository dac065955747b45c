//! Text for a person: headings, lines and tables.

use std::fmt::Display;
use std::path::Path;

use anstyle::Style;
use comfy_table::{CellAlignment, Table, presets};
use denovo_criteria::Payoff;
use denovo_milp::Outcome;
use denovo_model::format::number;
use denovo_model::{Model, Status};

use crate::answer::NamedPlan;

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
            self.line(format!(
                "So the payoff table{side} is not proven: the true ideal may be better."
            ));
        }
    }

    fn unproven(&mut self, subject: &str, gap: Option<f64>, reason: Option<&str>) {
        let gap = gap.map_or(String::new(), |gap| format!(" (gap {})", percent(gap)));
        let reason = reason.unwrap_or("a step was not proven");
        self.line(format!("{subject} is not proven optimal{gap}: {reason}."));
    }
}

impl Display for Text {
    /// `{:#}` keeps the styles.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match f.alternate() {
            true => f.write_str(&self.0),
            false => write!(f, "{}", anstream::adapter::strip_str(&self.0)),
        }
    }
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
