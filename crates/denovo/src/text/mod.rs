//! Each answer as text for a person. `{:#}` keeps a terminal's styles, and `{:+}` prints all of a long answer.

mod alternatives;
mod buying;
mod check;
mod choose;
mod compare;
mod evaluate;
mod futures;
mod layout;
mod making;
mod overview;
mod payoff;
mod plan;
mod plant;
mod runs;
mod thresholds;
mod worth;

use std::fmt::{Display, Formatter, Result};

use denovo_model::Model;
use denovo_model::format::number;

use self::layout::{ONE_SCREEN, TWO_SCREENS};
pub(crate) use self::layout::{Text, count, percent, quoted};
use crate::answer::{Answer, NoPlan};
use crate::commands::alternatives::AlternativesAnswer;
use crate::commands::check::Summary;
use crate::commands::choose::ChooseAnswer;
use crate::commands::compare::Compared;
use crate::commands::evaluate::Evaluation;
use crate::commands::export::Exported;
use crate::commands::front::FrontAnswer;
use crate::commands::ideal::Ideal;
use crate::commands::metaoptimum::MetaoptimumAnswer;
use crate::commands::report::Report;
use crate::commands::risk::RiskAnswer;
use crate::commands::solve::Solution;
use crate::commands::sweep::{GridSize, SweepAnswer};
use crate::commands::thresholds::ThresholdsAnswer;
use crate::commands::worth::WorthAnswer;
use crate::effort::WorkDone;

impl<T> Answer<T> {
    fn show(&self, f: &mut Formatter, text: impl Fn(&Model, Option<f64>, &T) -> Text) -> Result {
        self.show_within(TWO_SCREENS, f, text)
    }

    fn show_within(
        &self,
        lines: usize,
        f: &mut Formatter,
        text: impl Fn(&Model, Option<f64>, &T) -> Text,
    ) -> Result {
        match &self.found {
            Ok(found) => text(&self.model, self.budget, found).write_within(lines, f),
            Err(NoPlan { status, reason, .. }) => writeln!(f, "No plan ({status}): {reason}."),
        }
    }
}

impl Display for Answer<Solution> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let is_full = f.sign_plus();
        self.show(f, |model, budget, solution| {
            plan::describe(model, budget, solution, is_full)
        })
    }
}

impl Display for Answer<Ideal> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        self.show(f, payoff::ideal)
    }
}

impl Display for Answer<MetaoptimumAnswer> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        self.show(f, payoff::metaoptimum)
    }
}

impl Display for Answer<Compared> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        self.show(f, |model, _, compared| compare::describe(model, compared))
    }
}

impl Display for Answer<Evaluation> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        self.show(f, evaluate::describe)
    }
}

impl Display for Answer<WorthAnswer> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        self.show(f, worth::describe)
    }
}

impl Display for Answer<RiskAnswer> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        self.show(f, futures::risk)
    }
}

impl Display for Answer<ChooseAnswer> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        self.show_within(ONE_SCREEN, f, choose::describe)
    }
}

impl Display for Answer<AlternativesAnswer> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        self.show_within(ONE_SCREEN, f, alternatives::describe)
    }
}

impl Display for Answer<ThresholdsAnswer> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        self.show_within(ONE_SCREEN, f, |model, _, found| {
            thresholds::describe(model, found)
        })
    }
}

impl Display for Summary {
    fn fmt(&self, f: &mut Formatter) -> Result {
        check::describe(self).fmt(f)
    }
}

impl Display for FrontAnswer {
    fn fmt(&self, f: &mut Formatter) -> Result {
        runs::front(self).fmt(f)
    }
}

impl Display for SweepAnswer {
    fn fmt(&self, f: &mut Formatter) -> Result {
        runs::sweep(self).fmt(f)
    }
}

impl Display for GridSize {
    fn fmt(&self, f: &mut Formatter) -> Result {
        runs::size(self).fmt(f)
    }
}

impl Display for Exported {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match &self.out {
            Some(out) => writeln!(f, "Wrote {out}."),
            None => f.write_str(self.program.as_deref().unwrap_or_default()),
        }
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter) -> Result {
        (self.files.iter()).try_for_each(|file| writeln!(f, "{}", file.display()))
    }
}

impl Display for WorkDone {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let counted = match (self.count, self.total) {
            (Some(done), Some(all)) => format!("{} of {}", number(done as f64), count(all, "row")),
            (Some(done), None) => count(done, "point"),
            (None, _) => "solving".into(),
        };
        let objective = self.objective.as_deref().unwrap_or("score");
        // The last digits of a large value only flicker.
        let shown = |value: f64| {
            number(if value.abs() < 1e4 {
                value
            } else {
                value.round()
            })
        };
        let search = [
            self.best
                .map(|best| format!("best {objective} {}", shown(best))),
            self.bound.map(|bound| format!("bound {}", shown(bound))),
            self.gap.map(|gap| format!("gap {}", percent(gap))),
        ];
        f.write_str(&counted)?;
        (search.iter().flatten()).try_for_each(|part| write!(f, ", {part}"))
    }
}
