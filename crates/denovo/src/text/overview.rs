//! The overview of a plan: what it earns, what it leaves unserved and why, and what to do now.

use denovo_model::format::{money, number, tidy_sum};
use denovo_model::{ExceptionKind, Model, Overview};
use denovo_tables::overview::{account_lines, account_title, exceptions_in_brief};
use denovo_tables::plan::change_verbs;

use super::layout::{REMARKS, Text, heading_of, shown};
use super::plant::changes_heading;
use crate::commands::solve::Solution;

/// Sentences are broken at this many letters.
const WIDTH: usize = 110;

impl Text {
    /// Unless it `is_full`, each table has only its first few rows.
    pub(super) fn overview(&mut self, model: &Model, solution: &Solution, is_full: bool) {
        let (overview, plan) = (&solution.overview, &*solution.plan.plan);
        let most = |rows: usize| if is_full { usize::MAX } else { rows };
        self.paragraph(&solution.certainty);
        self.line("");
        overview
            .summary
            .iter()
            .for_each(|sentence| self.paragraph(sentence));
        self.spent_budget(model, solution);
        self.shortfalls(model, overview, most(8));
        self.exceptions(model, overview, most(4));
        self.first_steps(model, overview, most(8), most(4));
        self.fullest(model, overview, most(4));
        self.heading(account_title(&overview.account));
        let lines = account_lines(&overview.account).into_iter();
        let currency = model.spec().currency.as_deref().unwrap_or("amount");
        self.table(
            &["", currency],
            1,
            lines.map(|(name, sum)| vec![name.into(), money(sum)]),
        );
        self.margins(model, overview, most(5));
        if !is_full && solution.shown_future.is_none() {
            if !model.futures().is_empty() {
                self.outcomes(model, plan);
            }
            self.objectives(model, plan);
        }
    }

    /// Says so if the budget binds, for a text that lists no other limit.
    pub(super) fn spent_budget(&mut self, model: &Model, solution: &Solution) {
        if let Some(budget) = solution.budget.filter(|_| solution.budget_binds) {
            let plan = &solution.plan.plan;
            let place = if plan.needed_budget() > plan.spend {
                " in the dearest future"
            } else {
                ""
            };
            let left = model.money((budget - plan.needed_budget()).max(0.0));
            self.line(format!("The budget binds: {left} of it is left{place}."));
        }
    }

    pub(super) fn paragraph(&mut self, text: &str) {
        let mut line = String::new();
        for word in text.split(' ') {
            if !line.is_empty() && line.chars().count() + word.chars().count() >= WIDTH {
                self.line(std::mem::replace(&mut line, " ".into()));
            }
            line += if line.is_empty() { "" } else { " " };
            line += word;
        }
        self.line(line);
    }

    /// A heading that says how many rows there are, and the first of them.
    fn first_rows(
        &mut self,
        heading: &str,
        header: &[impl AsRef<str>],
        labels: usize,
        rows: Vec<Vec<String>>,
        most: usize,
    ) {
        match rows.len() {
            0 => return,
            all if all > most => {
                self.heading(format!("{heading} ({most} of {})", number(all as f64)))
            }
            _ => self.heading(heading),
        }
        self.table(header, labels, rows.into_iter().take(most));
    }

    fn shortfalls(&mut self, model: &Model, overview: &Overview, most: usize) {
        let has_prices = overview.account.has_prices;
        let rows = overview.shortfalls.iter().map(|row| {
            let name = model.item_label(row.product_index).into();
            vec![
                name,
                span(&row.from, &row.to),
                number(row.quantity),
                if has_prices {
                    money(row.lost_revenue)
                } else {
                    String::new()
                },
                row.reason.clone(),
            ]
        });
        self.first_rows(
            "Most short",
            &[
                "product",
                span_heading(model),
                "units",
                if has_prices { "lost revenue" } else { "" },
                REMARKS,
            ],
            2,
            rows.collect(),
            most,
        );
    }

    /// For a plan that is shown whole, and so has no overview.
    pub(super) fn small_exceptions(&mut self, model: &Model, overview: &Overview) {
        exceptions_in_brief(model, overview)
            .iter()
            .for_each(|sentence| self.paragraph(sentence));
        let account = &overview.account;
        if account.owed_revenue > 0.0 {
            self.line(format!(
                "Of the revenue, {} is for what is still owed at the end.",
                model.money(account.owed_revenue)
            ));
        }
        if account.penalties > 0.0 {
            self.line(format!(
                "Penalties of {} lower the profit, and are no part of the bill.",
                model.money(account.penalties)
            ));
        }
    }

    /// A line for each item and kind. A gap in the safety stock stays from period to period, so it is not added up.
    fn exceptions(&mut self, model: &Model, overview: &Overview, most: usize) {
        let groups = overview
            .exceptions
            .chunk_by(|a, b| (a.kind, a.item_index) == (b.kind, b.item_index));
        let rows = groups.map(|rows| {
            let (first, last, amounts) = (
                &rows[0],
                &rows[rows.len() - 1],
                rows.iter().map(|row| row.quantity),
            );
            let units = match first.kind {
                ExceptionKind::BelowSafety if rows.len() > 1 => {
                    format!("up to {}", number(amounts.fold(0.0, f64::max)))
                }
                _ => number(tidy_sum(amounts)),
            };
            vec![
                model.item_label(first.item_index).into(),
                <&str>::from(first.kind).replace('_', " "),
                span(&first.period, &last.period),
                units,
            ]
        });
        self.first_rows(
            "Exceptions",
            &["item", "what", span_heading(model), "units"],
            3,
            rows.collect(),
            most,
        );
    }

    fn first_steps(&mut self, model: &Model, overview: &Overview, most_orders: usize, most: usize) {
        let when = model
            .period_name(0)
            .map_or("now".into(), |name| format!("in {name}"));
        let mut table = |title: String, verbs: &[&str], columns: &[(&str, &str)], labels, most| {
            let steps = overview
                .now
                .iter()
                .filter(|step| verbs.contains(&step.decision));
            let rows = steps.map(|step| columns.iter().map(|(key, _)| shown(step, key)).collect());
            let has_periods = !model.spec().periods.is_empty();
            let header = columns.iter().map(|&(key, name)| {
                if key != "arrives" || has_periods {
                    name
                } else {
                    ""
                }
            });
            self.first_rows(
                &format!("{title} {when}"),
                &Vec::from_iter(header),
                labels,
                rows.collect(),
                most,
            );
        };
        let (quantity, cost) = (("quantity", "quantity"), ("cost", "cost"));
        let changes = [
            ("decision", ""),
            ("name", "resource"),
            ("quantity", "number"),
            cost,
        ];
        table(changes_heading(), &change_verbs(), &changes, 2, most);
        let orders = [
            ("name", "item"),
            ("supplier_name", "supplier"),
            ("arrives", "arrives"),
            quantity,
            cost,
        ];
        table("Order".into(), &["order"], &orders, 3, most_orders);
        let batches = [("name", "product"), ("arrives", "ready"), quantity];
        table("Start".into(), &["make"], &batches, 2, most);
    }

    fn fullest(&mut self, model: &Model, overview: &Overview, most: usize) {
        let keys = ["name", "used", "available", "share", "full_periods"];
        let keys = &keys[..4 + usize::from(model.period_count() > 1)];
        let rows = overview.fullest.iter().map(|row| {
            let mut row = row.clone();
            [row.used, row.available] =
                [row.used, row.available].map(|amount| (100.0 * amount).round() / 100.0);
            keys.iter().map(|key| shown(&row, key)).collect()
        });
        let mut header = Vec::from_iter(keys.iter().map(|key| heading_of(&overview.fullest, key)));
        header[0].clear();
        self.first_rows("The fullest capacities", &header, 1, rows.collect(), most);
    }

    fn margins(&mut self, model: &Model, overview: &Overview, most: usize) {
        let (title, sold, sums): (_, _, &[_]) = match overview.account.has_prices {
            true => (
                "Products, by revenue",
                "sold",
                &["revenue", "price", "unit_cost", "margin"],
            ),
            false => ("Products", "delivered", &["unit_cost"]),
        };
        let margins = Vec::from_iter(overview.margins.iter().map(|row| (model, row)));
        let mut header = vec!["product".into(), sold.into()];
        header.extend(sums.iter().map(|key| heading_of(&margins, key)));
        let keys = [&["name", "sold"], sums].concat();
        let rows = margins
            .iter()
            .map(|row| keys.iter().map(|key| shown(row, key)).collect());
        self.first_rows(title, &header, 1, rows.collect(), most);
    }
}

/// The periods from one to another, or the only one.
fn span(from: &Option<String>, to: &Option<String>) -> String {
    match (from, to) {
        (Some(from), Some(to)) if from != to => format!("{from} to {to}"),
        _ => from.clone().unwrap_or_default(),
    }
}

fn span_heading(model: &Model) -> &'static str {
    match model.spec().periods.is_empty() {
        true => "",
        false => "when",
    }
}
