//! Collects good_lp's variables and constraints into a program, and writes measures as expressions.

use std::collections::HashMap;
use std::ops::{Deref, DerefMut};

use denovo_model::tolerance::BOUND_MARGIN;
use denovo_model::{Linear, Measure, System};
use good_lp::{Constraint, Expression, IntoAffineExpression, ProblemVariables, Variable};

use super::bounds::Reach;

use super::table::ByMeasure;
use crate::program::{Coefficients, Column, Link, Program, Role, Row, RowName, WIDE};

/// Who reads the program.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Audience {
    /// HiGHS, whose tolerances are absolute, so that small numbers must be scaled up.
    Solver,
    /// A person or another solver, who gets the user's own numbers and every bound there is.
    Export,
}

pub(super) struct Builder<'a> {
    pub(super) system: &'a System,
    pub(super) draft: Draft,
}

/// A program as far as it is written.
#[derive(Clone)]
pub(super) struct Draft {
    pub(super) audience: Audience,
    /// The most that any one order can cost.
    pub(super) most_per_order: f64,
    /// What some best plan stays within.
    pub(super) reach: Reach,
    /// What demand can use.
    pub(super) useful: Reach,
    pub(super) program: Program,
    variables: ProblemVariables,
    positions: HashMap<Variable, usize>,
    /// By the first future's measure.
    shared: HashMap<Measure, Variable>,
    pub(super) shared_orders: HashMap<Measure, Vec<TierColumns>>,
    /// A measure that has none is always 0.
    measures: ByMeasure<Option<Expression>>,
}

impl Deref for Builder<'_> {
    type Target = Draft;

    fn deref(&self) -> &Draft {
        &self.draft
    }
}

impl DerefMut for Builder<'_> {
    fn deref_mut(&mut self) -> &mut Draft {
        &mut self.draft
    }
}

impl<'a> Builder<'a> {
    pub(super) fn new(system: &'a System, budget: Option<f64>, audience: Audience) -> Self {
        let (reach, useful) = Reach::proven_and_useful(system, budget);
        let draft = Draft {
            audience,
            most_per_order: budget.unwrap_or(f64::INFINITY) + system.most_from_sales(),
            reach,
            useful,
            program: Program::default(),
            variables: ProblemVariables::new(),
            positions: HashMap::new(),
            shared: HashMap::new(),
            shared_orders: HashMap::new(),
            measures: ByMeasure::new(system, None),
        };
        Self { system, draft }
    }

    pub(super) fn column(&mut self, role: Role, low: f64, high: f64, is_integer: bool) -> Variable {
        let variable = self.variables.add_variable();
        let position = self.program.columns.len();
        self.positions.insert(variable, position);
        self.program
            .columns
            .push(Column::new(role, low, high, is_integer));
        variable
    }

    /// A whole column that other rows keep within `most`. It gets that bound if the search can make use of it.
    pub(super) fn count_column(&mut self, role: Role, most: f64) -> Variable {
        let most = Some(most * (1.0 + BOUND_MARGIN))
            .filter(|&most| most <= WIDE && self.audience == Audience::Solver);
        self.column(role, 0.0, most.unwrap_or(f64::INFINITY), true)
    }

    /// The most that a sum of columns can be.
    pub(super) fn highest(&self, sum: &Expression) -> f64 {
        let terms = self.terms(sum).into_iter();
        terms
            .map(|(column, c)| c * self.program.columns[column].high)
            .sum()
    }

    /// A column that is a measure, within its own limits and at most `most`. Futures that share it get the first one's.
    pub(super) fn measure_column(
        &mut self,
        measure: Measure,
        most: f64,
        is_integer: bool,
    ) -> Variable {
        let first = self.system.first_of(measure);
        let variable = self.shared.get(&first).copied().unwrap_or_else(|| {
            let (low, high) = self.system.allowed(measure);
            self.column(Role::Measure(measure), low, high.min(most), is_integer)
        });
        if self.system.is_shared(measure) {
            self.shared.insert(first, variable);
        }
        self.define(measure, variable.into());
        variable
    }

    pub(super) fn define(&mut self, measure: Measure, expression: Expression) {
        self.measures[measure] = Some(expression);
    }

    pub(super) fn row(&mut self, name: RowName, constraint: Constraint) {
        let (terms, bound) = (
            self.terms(constraint.expression()),
            -constraint.expression().constant(),
        );
        self.program.rows.push(Row {
            is_equality: constraint.is_equality(),
            ..Row::at_most(name, terms, bound)
        });
    }

    /// Lets `quantity` be above 0, and up to `most`, only if `switch` is 1. `unit` is its smallest amount that counts.
    pub(super) fn link(
        &mut self,
        name: RowName,
        [quantity, switch]: [Variable; 2],
        [most, useful]: [f64; 2],
        unit: f64,
    ) {
        let safe = match self.audience {
            Audience::Solver => denovo_model::size::LARGEST_SWITCHED_QUANTITY * unit,
            Audience::Export => f64::MAX,
        };
        let row = (most <= safe).then_some(self.program.rows.len());
        if row.is_some() {
            self.row(name, (most * switch).geq(quantity));
        }
        let (quantity, switch) = (self.positions[&quantity], self.positions[&switch]);
        self.program.links.push(Link {
            quantity,
            switch,
            row,
            safe,
            useful: useful.min(most),
        });
    }

    pub(super) fn terms(&self, expression: &Expression) -> Coefficients {
        let terms = expression
            .linear_coefficients()
            .map(|(variable, c)| (self.positions[&variable], c));
        let mut terms: Coefficients = terms.filter(|&(_, c)| c != 0.0).collect();
        terms.sort_unstable_by_key(|&(column, _)| column);
        terms
    }

    pub(super) fn expression(&self, linear: &Linear) -> Expression {
        let mut expression = Expression::from(linear.constant);
        for &(measure, coefficient) in &linear.terms {
            if let Some(value) = &self.measures[measure] {
                expression.add_mul(coefficient, value);
            }
        }
        expression
    }
}

/// The part of an order that lies in one tier, and the switch that is on if the whole order does.
#[derive(Clone, Copy)]
pub(super) struct TierColumns {
    pub(super) tier: usize,
    pub(super) quantity: Variable,
    pub(super) switch: Option<Variable>,
    /// What its link to a supplier's switch needs.
    pub(super) bounds: [f64; 2],
    pub(super) unit: f64,
}
