//! Turns a model and a query into a program. docs/formulation.md has the same as formulas.

mod balance;
mod bounds;
mod builder;
mod buying;
mod columns;
mod cuts;
mod making;
mod scoring;
mod table;

use denovo_model::{Limit, Linear, Measure, Model};

use crate::Query;
use crate::program::{Added, Program, RowName};
pub(crate) use bounds::flows_by_maker;
use builder::Builder;
pub use buying::is_continuous;
pub(crate) use columns::{plans_of, values_of};
pub(crate) use cuts::Cuts;

/// Who reads the program.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Audience {
    /// HiGHS, whose tolerances are absolute, so that small numbers must be scaled up.
    Solver,
    /// A person or another solver, who gets the user's own numbers and every bound there is.
    Export,
}

pub(crate) fn formulate(model: &Model, query: &Query, audience: Audience) -> Program {
    let mut builder = Builder::new(model, query.budget, audience);
    builder.make_and_sell();
    for t in 0..model.period_count() {
        let suppliers = builder.supplier_switches(t);
        let mut orders_from = vec![Vec::new(); suppliers.len()];
        for item in 0..model.item_count() {
            for &source in &model.network().sources_of[item] {
                let supplier = model.sources()[source].supplier;
                let placed =
                    builder.buy(t, source, supplier.and_then(|supplier| suppliers[supplier]));
                supplier
                    .into_iter()
                    .for_each(|supplier| orders_from[supplier].extend(&placed));
            }
            builder.balance(t, item);
        }
        builder.earn_suppliers(t, &suppliers, &orders_from);
        builder.define(Measure::Spend(t), builder.expression(&model.bill(t)));
    }
    builder.keep_limits(query);
    builder.maximise(&query.score);
    let mut program = Program {
        is_of_firm: !model.is_plain(),
        ..builder.program
    };
    if audience == Audience::Solver {
        let measures = program
            .columns
            .iter()
            .filter_map(|column| match column.role {
                crate::program::Role::Measure(measure) => Some(measure),
                _ => None,
            });
        let has_tiny_units = measures
            .chain([Measure::Spend(0)])
            .any(|measure| measure.unit_size(model) < 1.0);
        crate::highs::scale(&mut program, has_tiny_units);
    }
    program
}

impl Builder<'_> {
    fn keep_limits(&mut self, query: &Query) {
        let model = self.model;
        if let Some(budget) = query.budget {
            self.at_most_zero(
                RowName::Limit(Limit::Budget),
                &model.spend().plus(-budget),
                None,
                false,
            );
        }
        for rule in model.rules() {
            let name = RowName::Limit(model.rule_limit(rule));
            if rule.high.is_finite() {
                self.at_most_zero(
                    name,
                    &rule.left.plus(-rule.high),
                    None,
                    rule.low.is_finite(),
                );
            } else if rule.low.is_finite() {
                self.at_most_zero(name, &rule.left.plus(-rule.low).times(-1.0), None, false);
            }
        }
        for (linear, least) in &query.floors {
            self.at_most_zero(
                RowName::Added(Added::Floor),
                &linear.plus(-least).times(-1.0),
                model.step(linear),
                false,
            );
        }
    }

    /// The row is enlarged until its coefficients and its `step` stand clear of the solver's tolerance.
    fn at_most_zero(
        &mut self,
        name: RowName,
        linear: &Linear,
        step: Option<f64>,
        is_equality: bool,
    ) {
        let expression = self.expression(linear);
        let scale = match self.audience {
            Audience::Solver => crate::highs::row_scale(&self.terms(&expression), step),
            Audience::Export => 1.0,
        };
        let expression = expression * scale;
        self.row(
            name,
            if is_equality {
                expression.eq(0)
            } else {
                expression.leq(0)
            },
        );
        self.program
            .rows
            .last_mut()
            .into_iter()
            .for_each(|row| row.scale = scale);
    }
}
