//! Every tolerance of the workspace, with its unit and its reason.

// Arithmetic on decimals

/// Share of the terms' size. Terms that cancel on paper leave less than this, which would pass for a coefficient.
pub const CANCELLATION: f64 = 1e-14;

/// Share of a sum's size. The float error of a sum of whole quantities times decimals stays below it.
pub const FLOAT_ERROR: f64 = 1e-13;

/// Share of a quantity. Quantities this close are equal on paper: 3 x 0.7 reaches a break at 2.1.
pub const SAME_QUANTITY: f64 = 1e-10;

/// Share of a number. Times its denominator, a decimal is this close to a whole number.
pub const WHOLE_ON_PAPER: f64 = 2e-14;

/// Share of a limit. A plan this close to the limit is held back by it.
pub const BINDING: f64 = 1e-9;

// Plans from a solver

/// Share of a sum's size. Continuous quantities at a vertex of a linear program are this exact.
pub const VERTEX_ERROR: f64 = 1e-11;

/// Units of a continuous quantity. Twice the distance by which HiGHS may miss a row of a linear program.
pub const ROW_ERROR: f64 = 2e-7;

/// Share of an amount. A continuous plan that uses this much less still uses all of it.
pub const FULL_USE: f64 = 1e-8;

/// Money. Two bills for one material that differ by less are the same.
pub const SAME_BILL: f64 = 1e-6;

// Methods and fronts

// Sweeps

// Reading files

// Figures

/// Share of a value. Two values this close are shown as the same, since solves of one optimum differ by as much.
pub const SAME_IN_A_REPORT: f64 = 1e-9;

/// Share of a value. A stored plan must be better by more than this to dominate another, since continuous plans that
/// are equal on paper differ in their last digits.
pub const DOMINANCE_IN_A_RUN: f64 = 1e-11;
