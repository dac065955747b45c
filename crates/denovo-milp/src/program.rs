//! A mixed-integer program whose columns and rows remember what they stand for.

use good_lp::{Constraint, Expression, ProblemVariables, Variable};

/// What a column or row stands for: a word, and positions in the model. Text is made only for an export.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Name {
    Product(usize),
    Material(&'static str, usize),
    Tier(&'static str, usize, usize),
    Rule(usize),
    Other(&'static str),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    pub(crate) variable: Variable,
    pub(crate) name: Name,
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) is_integer: bool,
    /// Its value in the plan to start from.
    pub(crate) start: f64,
}

impl Column {
    /// Whether it is a whole number with a range that slows HiGHS, whose set-up grows with the square of it.
    pub(crate) fn is_wide(&self) -> bool {
        self.is_integer && self.high - self.low > 100.0
    }
}

/// The columns of a tier with no usable bound. No row ties them: `quantity` must be 0 unless `switch` is 1, and
/// a solution that breaks this is split on it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OpenTier {
    pub(crate) quantity: usize,
    pub(crate) switch: usize,
}

/// A maximisation. The first columns are the products, in order.
#[derive(Default)]
pub(crate) struct Program {
    variables: ProblemVariables,
    pub(crate) columns: Vec<Column>,
    pub(crate) rows: Vec<(Name, Constraint)>,
    pub(crate) open_tiers: Vec<OpenTier>,
    pub(crate) objective: Expression,
    /// The objective is the query's score times this.
    pub(crate) objective_scale: f64,
}

impl Program {
    pub(crate) fn continuous(&mut self, name: Name, low: f64, high: f64, start: f64) -> Variable {
        self.column(name, low, high, false, start)
    }

    pub(crate) fn integer(&mut self, name: Name, low: f64, high: f64, start: f64) -> Variable {
        self.column(name, low.ceil(), high.floor(), true, start)
    }

    fn column(
        &mut self,
        name: Name,
        low: f64,
        high: f64,
        is_integer: bool,
        start: f64,
    ) -> Variable {
        let variable = self.variables.add_variable();
        self.columns.push(Column {
            variable,
            name,
            low,
            high,
            is_integer,
            start,
        });
        variable
    }

    pub(crate) fn row(&mut self, name: Name, constraint: Constraint) {
        self.rows.push((name, constraint));
    }

    pub(crate) fn has_integers(&self) -> bool {
        self.columns.iter().any(|column| column.is_integer)
    }
}
