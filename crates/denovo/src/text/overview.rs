//! The overview of a plan: what it earns, what it leaves unserved and why, and what to do now.

use denovo_model::format::{money, number};
use denovo_model::{FirstStep, Model, Overview};

use super::layout::{REMARKS, Text, percent};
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
        self.first_steps(model, overview, most(8), most(4));
        self.fullest(model, overview, most(4));
        self.heading(overview.account.title());
        let lines = overview.account.lines().into_iter();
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
        header: &[&str],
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
            let when = match (&row.from, &row.to) {
                (Some(from), Some(to)) if from != to => format!("{from} to {to}"),
                (from, _) => from.clone().unwrap_or_default(),
            };
            let name = model.item_label(row.product_index).into();
            vec![
                name,
                when,
                number(row.quantity),
                if has_prices {
                    money(row.lost_revenue)
                } else {
                    String::new()
                },
                row.reason.clone(),
            ]
        });
        let when = if model.spec().periods.is_empty() {
            ""
        } else {
            "when"
        };
        self.first_rows(
            "Most short",
            &[
                "product",
                when,
                "units",
                if has_prices { "lost revenue" } else { "" },
                REMARKS,
            ],
            2,
            rows.collect(),
            most,
        );
    }

    fn first_steps(&mut self, model: &Model, overview: &Overview, most_orders: usize, most: usize) {
        let when = model
            .period_name(0)
            .map_or("now".into(), |name| format!("in {name}"));
        let of = |kinds: &[&str], cells: fn(&FirstStep) -> Vec<String>| {
            let steps = overview
                .now
                .iter()
                .filter(|step| kinds.contains(&step.decision));
            steps.map(cells).collect()
        };
        let [arrives, ready] = ["arrives", "ready"].map(|name| {
            if model.spec().periods.is_empty() {
                ""
            } else {
                name
            }
        });
        let changes = of(&["acquire", "release"], |step| {
            vec![
                step.decision.into(),
                step.name.clone(),
                number(step.quantity),
                money(step.cost),
            ]
        });
        self.first_rows(
            &format!("Acquire and release {when}"),
            &["", "resource", "number", "cost"],
            2,
            changes,
            most,
        );
        let orders = of(&["order"], |step| {
            let [supplier, arrives] =
                [&step.supplier_name, &step.arrives].map(|own| own.clone().unwrap_or_default());
            vec![
                step.name.clone(),
                supplier,
                arrives,
                number(step.quantity),
                money(step.cost),
            ]
        });
        let header = ["item", "supplier", arrives, "quantity", "cost"];
        self.first_rows(&format!("Order {when}"), &header, 3, orders, most_orders);
        let batches = of(&["make"], |step| {
            vec![
                step.name.clone(),
                step.arrives.clone().unwrap_or_default(),
                number(step.quantity),
            ]
        });
        self.first_rows(
            &format!("Start {when}"),
            &["product", ready, "quantity"],
            2,
            batches,
            most,
        );
    }

    fn fullest(&mut self, model: &Model, overview: &Overview, most: usize) {
        let has_periods = model.period_count() > 1;
        let rows = overview.fullest.iter().map(|row| {
            let amounts =
                [row.used, row.available].map(|amount| number((100.0 * amount).round() / 100.0));
            let cells = [row.name.clone()]
                .into_iter()
                .chain(amounts)
                .chain([percent(row.share)]);
            cells
                .chain(has_periods.then(|| number(row.full_periods)))
                .collect()
        });
        let header = ["", "used", "available", "load", "periods full"];
        self.first_rows(
            "The fullest capacities",
            &header[..4 + usize::from(has_periods)],
            1,
            rows.collect(),
            most,
        );
    }

    fn margins(&mut self, model: &Model, overview: &Overview, most: usize) {
        let (heading, header): (_, &[_]) = match overview.account.has_prices {
            true => (
                "Products, by revenue",
                &["product", "sold", "revenue", "price", "unit cost", "margin"],
            ),
            false => ("Products", &["product", "delivered", "unit cost"]),
        };
        let rows = overview.margins.iter().map(|row| {
            let sums = match overview.account.has_prices {
                true => vec![
                    Some(row.revenue),
                    row.price,
                    Some(row.unit_cost),
                    row.margin,
                ],
                false => vec![Some(row.unit_cost)],
            };
            let sums = sums
                .into_iter()
                .map(|sum| sum.map(money).unwrap_or_default());
            let first = [model.item_label(row.product_index).into(), number(row.sold)];
            first.into_iter().chain(sums).collect()
        });
        self.first_rows(heading, header, 1, rows.collect(), most);
    }
}
