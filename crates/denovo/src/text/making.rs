//! What a plan makes, sells and keeps: in one period, or with items down and periods across.

use denovo_model::format::{number, tidy};
use denovo_model::{Model, Plan, ScheduleRow};

use super::layout::Text;

/// A table of periods that would be wider goes on below.
const WIDTH: usize = 118;

type Quantity = fn(&ScheduleRow) -> f64;

impl Text {
    /// For a model of one period. A column that says nothing new is left out.
    pub(super) fn production(&mut self, model: &Model, plan: &Plan) {
        self.heading("Make");
        let schedule = model.schedule(plan);
        let products = &schedule[..model.products().len()];
        let others: [(&str, Quantity); 6] = [
            ("bought", |row| row.arrived),
            ("used", |row| row.used),
            ("sold", |row| row.sold),
            ("late", |row| row.late),
            ("stock", |row| row.stock),
            ("left over", |row| row.left_over),
        ];
        let is_all_sold = products.iter().all(|row| row.sold == row.made);
        let others = others.into_iter().filter(|(name, quantity)| {
            !(is_all_sold && *name == "sold") && products.iter().any(|row| quantity(row) != 0.0)
        });
        let (names, others): (Vec<_>, Vec<_>) = others.unzip();
        let rows = model
            .products()
            .iter()
            .zip(products)
            .filter_map(|(product, row)| {
                let amounts = [row.made]
                    .into_iter()
                    .chain(others.iter().map(|of| of(row)));
                let labels = [product.id.clone(), product.name.clone().unwrap_or_default()];
                (amounts.clone().any(|amount| amount != 0.0))
                    .then(|| labels.into_iter().chain(amounts.map(number)).collect())
            });
        let rows: Vec<_> = rows.collect();
        let made = if names.is_empty() { "quantity" } else { "made" };
        match rows.is_empty() {
            true => self.line(" nothing"),
            false => self.table(&[&["product", "", made], &names[..]].concat(), 2, rows),
        }
    }

    pub(super) fn periods(&mut self, model: &Model, plan: &Plan) {
        let schedule = model.schedule(plan);
        let by_item = |quantity: Quantity| {
            let rows = (0..model.item_count()).map(|item| {
                let of_item = schedule.iter().skip(item).step_by(model.item_count());
                (
                    model.item_label(item).into(),
                    of_item.map(quantity).collect(),
                )
            });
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
        self.across(model, "Made", by_item(|row| row.made), true);
        self.across(
            model,
            "Bought, by the period of ordering",
            bought.collect(),
            true,
        );
        self.across(model, "Sold", by_item(|row| row.sold), true);
        self.across(
            model,
            "Sold and not yet delivered",
            by_item(|row| row.late),
            false,
        );
        self.across(
            model,
            "Stock at the end of each period",
            by_item(|row| row.stock),
            false,
        );
        self.across(model, "Left over", by_item(|row| row.left_over), true);
    }

    /// Rows of only zeros are left out, and so is a table of only those.
    fn across(&mut self, model: &Model, title: &str, rows: Vec<(String, Vec<f64>)>, sums: bool) {
        self.across_of("item", model, title, rows, sums);
    }

    pub(super) fn across_of(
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
