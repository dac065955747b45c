//! Turns a model and a query into a program.

use denovo_model::{Linear, Model, Plan, Purchase};
use good_lp::{Expression, IntoAffineExpression, Variable};

use crate::bounds::most_of_each_product;
use crate::program::{Name, Program};
use crate::purchasing::Order;
use crate::{Query, Score};

/// How many product units a tier's bound may stand for before the tier is left open.
const SAFE_UNITS: f64 = 1e8;

/// Who reads the program.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reader {
    /// HiGHS, whose tolerances are absolute, so that small numbers must be scaled up.
    Solver,
    /// A person or another solver, who gets the user's own numbers and every bound there is.
    Export,
}

pub(crate) fn formulate(
    model: &Model,
    query: &Query,
    start: Option<&Plan>,
    reader: Reader,
) -> Program {
    let mut program = Program::default();
    let mut products = Vec::new();
    for (j, product) in model.products().iter().enumerate() {
        let add = if product.integer {
            Program::integer
        } else {
            Program::continuous
        };
        let (most, start) = (
            product.max.unwrap_or(f64::INFINITY),
            start.map_or(0.0, |plan| plan.quantities[j]),
        );
        products.push(add(
            &mut program,
            Name::Product(j),
            product.min,
            most,
            start,
        ));
    }
    let mut terms = Terms {
        products,
        bill: Expression::default(),
        reader,
    };
    terms.bill = buy_materials(model, query, start, &terms, &mut program);

    if let Some(budget) = query.budget {
        program.row(
            Name::Other("budget"),
            terms
                .scaled_row(&Linear::spend().plus(-budget), None)
                .leq(0),
        );
    }
    for (r, rule) in model.rules().iter().enumerate() {
        let excess = |bound: f64| terms.scaled_row(&rule.left.plus(-bound), None);
        match (rule.low.is_finite(), rule.high.is_finite()) {
            (true, true) => program.row(Name::Rule(r), excess(rule.low).eq(0)),
            (true, false) => program.row(Name::Rule(r), excess(rule.low).geq(0)),
            (false, true) => program.row(Name::Rule(r), excess(rule.high).leq(0)),
            (false, false) => {}
        }
    }
    for (linear, least) in &query.floors {
        program.row(
            Name::Other("floor"),
            terms
                .scaled_row(&linear.plus(-least), model.step(linear))
                .geq(0),
        );
    }
    set_objective(&query.score, start, &terms, &mut program);
    program
}

fn buy_materials(
    model: &Model,
    query: &Query,
    start: Option<&Plan>,
    terms: &Terms,
    program: &mut Program,
) -> Expression {
    let most = most_of_each_product(model, query.budget);
    let mut bill = Expression::default();
    for (index, (material, uses)) in model.materials().iter().zip(model.uses()).enumerate() {
        let Some(smallest_amount) = uses
            .terms
            .iter()
            .map(|&(_, amount)| amount)
            .reduce(f64::min)
        else {
            continue;
        };
        let order = Order {
            index,
            material,
            used: terms.expression(uses),
            most_used: uses.at(&most, 0.0),
            may_leave_over: material.may_leave_over(model.spec().surplus),
            budget: query.budget.unwrap_or(f64::INFINITY),
            largest_safe_bound: if terms.reader == Reader::Export {
                f64::MAX
            } else {
                SAFE_UNITS * smallest_amount
            },
            start: start.map_or(Purchase::default(), |plan| plan.purchases[index]),
        };
        bill += order.add_to(program);
    }
    bill
}

fn set_objective(score: &Score, start: Option<&Plan>, terms: &Terms, program: &mut Program) {
    let groups: Vec<Vec<Expression>> = score
        .minima
        .iter()
        .map(|group| {
            group
                .iter()
                .map(|linear| terms.expression(linear))
                .collect()
        })
        .collect();
    let (smallest, largest) = coefficient_range(groups.iter().flatten());
    // HiGHS takes gains below 1e-6 for none, so small coefficients are lifted as far as large ones allow.
    let wanted = (1e3 / largest)
        .max(1e-2 / smallest)
        .clamp(1.0, (1e7 / largest).max(1.0));
    // A minimum becomes rows, and a row of values near 1e9 cannot be met to within 1e-6.
    let in_rows = score
        .minima
        .iter()
        .filter(|group| group.len() > 1)
        .flatten();
    let highest = in_rows.fold(0.0, |highest, linear| linear.constant.abs().max(highest));
    let wanted = wanted.min((1e7 / highest).max(1.0 / largest).max(1.0));
    let scale = if terms.reader == Reader::Export || largest == 0.0 {
        1.0
    } else {
        power_of_two(wanted)
    };
    program.objective_scale = scale;
    for (mut group, linears) in groups.into_iter().zip(&score.minima) {
        if group.len() == 1 {
            program.objective += group.remove(0) * scale;
            continue;
        }
        let start = start.map_or(0.0, |plan| {
            scale * Score::sum_of_minima([linears.clone()]).at(plan)
        });
        let least = program.continuous(
            Name::Other("least"),
            f64::NEG_INFINITY,
            f64::INFINITY,
            start,
        );
        for expression in group {
            program.row(Name::Other("least"), (expression * scale).geq(least));
        }
        program.objective += least;
    }
}

/// Writes functions of a plan as expressions over the columns.
struct Terms {
    products: Vec<Variable>,
    bill: Expression,
    reader: Reader,
}

impl Terms {
    fn expression(&self, linear: &Linear) -> Expression {
        let mut expression = Expression::from(linear.constant);
        for &(j, coefficient) in &linear.terms {
            expression.add_mul(coefficient, self.products[j]);
        }
        if linear.spend != 0.0 {
            expression.add_mul(linear.spend, &self.bill);
        }
        expression
    }

    /// The expression, enlarged until its coefficients and its `step` stand clear of the solver's tolerance.
    fn scaled_row(&self, linear: &Linear, step: Option<f64>) -> Expression {
        let expression = self.expression(linear);
        let (_, largest) = coefficient_range([&expression]);
        if self.reader == Reader::Export || largest == 0.0 {
            return expression;
        }
        let for_step = step.map_or(1.0, |step| (1e-3 / step).min(1e6 / largest));
        expression * power_of_two(for_step.max(1.0 / largest).max(1.0))
    }
}

/// The smallest and the largest absolute coefficient that is not zero.
fn coefficient_range<'a>(expressions: impl IntoIterator<Item = &'a Expression>) -> (f64, f64) {
    let sizes = expressions
        .into_iter()
        .flat_map(|expression| expression.linear_coefficients())
        .map(|(_, c)| c.abs());
    sizes
        .filter(|&size| size > 0.0)
        .fold((f64::INFINITY, 0.0), |(low, high), size| {
            (size.min(low), size.max(high))
        })
}

/// Scaling by a power of two loses no digit.
fn power_of_two(at_least: f64) -> f64 {
    at_least.log2().ceil().exp2()
}
