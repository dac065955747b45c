//! Turns a model and a query into a program. docs/formulation.md has the same as formulas.

mod bounds;
mod builder;
mod buying;
mod columns;
mod cuts;
mod drafts;
mod making;
mod plant;
mod scoring;
mod table;

use denovo_model::{Decision, Linear, Measure, System};

use crate::Query;
use crate::program::{Added, Program, RowName};
pub(crate) use builder::Audience;
use builder::{Builder, Draft};
pub(crate) use columns::{plans_of, values_of};
pub(crate) use cuts::{Cuts, switched_rules};
pub use drafts::Drafts;
pub(crate) use table::ByMeasure;

/// All of a program but the score and the floors of a query. `tails` are the levels that it needs.
fn draft(system: &System, budget: Option<f64>, tails: &[usize], audience: Audience) -> Draft {
    let mut builder = Builder::new(system, budget, audience);
    builder.make_and_sell();
    builder.adjust();
    let are_switched = buying::switched_suppliers(system);
    for t in system.periods() {
        let suppliers =
            builder.supplier_switches(t, &are_switched[system.timeline().in_calendar(t)]);
        let mut orders_from = vec![Vec::new(); suppliers.len()];
        for item in 0..system.item_count() {
            for source in system.stores()[item].sources() {
                let supplier = system.activity(Decision::Order(source)).supplier;
                let placed =
                    builder.buy(t, source, supplier.and_then(|supplier| suppliers[supplier]));
                supplier
                    .into_iter()
                    .for_each(|supplier| orders_from[supplier].extend(&placed));
            }
            builder.balance(t, item);
        }
        system
            .resources()
            .for_each(|resource| builder.add_owned(t, resource));
        builder.earn_suppliers(t, &suppliers, &orders_from);
        builder.define(Measure::Spend(t), builder.expression(&system.bill(t)));
    }
    builder.keep_limits(budget, tails);
    builder.draft
}

pub(crate) fn formulate(system: &System, query: &Query, audience: Audience) -> Program {
    let tails = tails_in(system, query);
    let afresh = || draft(system, query.budget, &tails, audience);
    let draft = match query
        .drafts
        .as_ref()
        .filter(|_| audience == Audience::Solver)
    {
        Some(drafts) => drafts.get_or(system, query.budget, &tails, afresh),
        None => afresh(),
    };
    let mut builder = Builder { system, draft };
    builder.keep_floors(query, &tails);
    builder.maximise(&query.score);
    let mut program = builder.draft.program;
    program.has_futures = system.has_futures();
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
            .any(|measure| system.unit_of(measure) < 1.0);
        crate::highs::scale(&mut program, has_tiny_units);
    }
    program
}

/// The positions of the levels that the query or a rule names. No other needs its rows.
pub(crate) fn tails_in(system: &System, query: &Query) -> Vec<usize> {
    let floors = query.floors.iter().map(|floor| &floor.0);
    let linears = (query.score.minima.iter().flatten())
        .chain(floors)
        .chain(system.rules().iter().map(|rule| &rule.left));
    let is_named = |&k: &usize| {
        linears
            .clone()
            .any(|linear| linear.coefficient(Measure::Level(k)) != 0.0)
    };
    (0..system.outcome_count()).filter(is_named).collect()
}

impl Builder<'_> {
    /// The one row that joins making, buying, selling and keeping an item.
    fn balance(&mut self, t: usize, item: usize) {
        if self.system.needs_no_balance(t, item) {
            return;
        } else if self.system.is_stored(item) {
            self.measure_column(Measure::Stock(t, item), f64::INFINITY, false);
            if let Some((level, _)) = self.system.soft_safety(t, item) {
                self.measure_column(Measure::Missing(t, item), level, false);
            }
        }
        self.cover(t, item);
    }

    fn cover(&mut self, t: usize, item: usize) {
        let left = self.expression(&self.system.left_over(t, item));
        let constraint = match self.system.keeping(t, item).may_leave_over {
            true => left.geq(0),
            false => left.eq(0),
        };
        self.row(RowName::Cover(t, item), constraint);
    }

    fn keep_limits(&mut self, budget: Option<f64>, tails: &[usize]) {
        let system = self.system;
        for &k in tails {
            let shortfalls = system.below_level(k).filter_map(|(shortfall, _)| shortfall);
            for measure in [Measure::Level(k)].into_iter().chain(shortfalls) {
                self.measure_column(measure, f64::INFINITY, false);
            }
        }
        if let Some(budget) = budget {
            for (limit, bill) in system.bills() {
                self.at_most_zero(RowName::Limit(limit), &bill.plus(-budget), None, false);
            }
        }
        for rule in system.rules() {
            let name = RowName::Limit(system.rule_limit(rule));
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
        for condition in system.conditions() {
            self.at_most_zero(
                RowName::Limit(condition.limit),
                &condition.excess(),
                None,
                condition.is_exact(),
            );
        }
    }

    fn keep_floors(&mut self, query: &Query, tails: &[usize]) {
        let system = self.system;
        for (linear, least) in &query.floors {
            self.at_most_zero(
                RowName::Added(Added::Floor),
                &linear.plus(-least).times(-1.0),
                system.step(linear),
                false,
            );
        }
        for (_, excess) in tails.iter().flat_map(|&k| system.below_level(k)) {
            self.at_most_zero(RowName::Added(Added::Tail), &excess, None, false);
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
        if let Some(row) = self.program.rows.last_mut() {
            row.scale = scale;
        }
    }
}
