//! What a plan makes, sells and keeps: in one period, or with items down and periods across.

use denovo_model::format::{number, tidy};
use denovo_model::{Model, Plan};
use denovo_tables::{Row, plan};

use super::layout::{Text, heading_of};

/// A table of periods that would be wider goes on below.
const WIDTH: usize = 118;

impl Text {
    /// For a model of one period. A column that says nothing new is left out.
    pub(super) fn production(&mut self, model: &Model, plan: &Plan) {
        self.heading("Make");
        let schedule = plan::schedule(model, plan).rows;
        let products = &schedule[..model.products().len()];
        let is_all_sold = products.iter().all(|row| row.sold == row.made);
        let mut others = vec!["arrived", "used", "sold", "late", "stock", "left_over"];
        others.retain(|&key| {
            !(is_all_sold && key == "sold") && products.iter().any(|row| row.number(key) != 0.0)
        });
        let rows = model
            .products()
            .iter()
            .zip(products)
            .filter_map(|(product, row)| {
                let amounts = [row.made]
                    .into_iter()
                    .chain(others.iter().map(|key| row.number(key)));
                let labels = [product.id.clone(), product.name.clone().unwrap_or_default()];
                (amounts.clone().any(|amount| amount != 0.0))
                    .then(|| labels.into_iter().chain(amounts.map(number)).collect())
            });
        let rows: Vec<_> = rows.collect();
        let made = if others.is_empty() {
            "quantity"
        } else {
            "made"
        };
        let mut header = Vec::from(["product", "", made].map(String::from));
        header.extend(
            others
                .iter()
                .map(|&key| heading_of(products, if key == "arrived" { "bought" } else { key })),
        );
        match rows.is_empty() {
            true => self.line(" nothing"),
            false => self.table(&header, 2, rows),
        }
    }

    pub(super) fn periods(&mut self, model: &Model, plan: &Plan) {
        let schedule = plan::schedule(model, plan);
        let by_item = |key: &str| {
            let rows = (0..model.item_count())
                .map(|item| (model.item_label(item).into(), schedule.series(item, key)));
            rows.collect()
        };
        let mut sources: Vec<_> = model.sources().iter().enumerate().collect();
        sources.sort_by_key(|(_, source)| source.item);
        let bought = sources.into_iter().map(|(index, source)| {
            let label = super::buying::source_label(model, index);
            let label = match source.supplier {
                Some(s) => format!("{label}, from {}", model.suppliers()[s].label()),
                None => label,
            };
            let periods = plan.decisions.ordered.iter();
            (label, periods.map(|ordered| ordered[index]).collect())
        });
        let tables = [
            ("Made", by_item("made"), true),
            ("Bought, by the period of ordering", bought.collect(), true),
            ("Sold", by_item("sold"), true),
            ("Sold and not yet delivered", by_item("late"), false),
            ("Stock at the end of each period", by_item("stock"), false),
            ("Left over", by_item("left_over"), true),
        ];
        for (title, rows, sums) in tables {
            self.across("item", model, title, rows, sums);
        }
    }

    /// Rows of only zeros are left out, and so is a table of only those.
    pub(super) fn across(
        &mut self,
        kind: &str,
        model: &Model,
        title: &str,
        mut rows: Vec<(String, Vec<f64>)>,
        sums: bool,
    ) {
        rows.retain(|(_, amounts)| amounts.iter().any(|&amount| amount != 0.0));
        if rows.is_empty() {
            return;
        }
        let periods = (0..model.period_count()).filter_map(|t| model.period_name(t));
        let header: Vec<_> = periods.chain(sums.then_some("total")).collect();
        let cell = |amount: f64| {
            if amount == 0.0 {
                "-".into()
            } else {
                number(amount)
            }
        };
        let cells = rows.iter().map(|(_, amounts)| {
            let sum: f64 = amounts.iter().sum();
            let all = amounts.iter().copied().chain(sums.then(|| tidy(sum, sum)));
            all.map(cell).collect()
        });
        let cells: Vec<Vec<String>> = cells.collect();
        let width = |text: &str| text.chars().count() + 2;
        let labels = rows
            .iter()
            .map(|(label, _)| width(label))
            .max()
            .unwrap_or(0);
        let widths: Vec<_> = (0..header.len())
            .map(|t| (cells.iter().map(|row| width(&row[t]))).fold(width(header[t]), usize::max))
            .collect();

        self.heading(title);
        let mut first = 0;
        while first < header.len() {
            let mut used = labels + widths[first];
            let fitting = widths[first + 1..].iter().take_while(|&&width| {
                used += width;
                used <= WIDTH
            });
            let end = first + 1 + fitting.count();
            let part = rows
                .iter()
                .zip(&cells)
                .map(|((label, _), row)| [std::slice::from_ref(label), &row[first..end]].concat());
            if first > 0 {
                self.line("");
            }
            self.table(&[&[kind], &header[first..end]].concat(), 1, part);
            first = end;
        }
    }
}
