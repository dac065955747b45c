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

/// Units of a product. A batch that is there only for its set-up has this size, which no balance notices.
pub const SPECK: f64 = 1e-9;

/// Share of a budget. With less than this left, it is spent. A plan that is not proven seldom uses the last cent.
pub const SPENT: f64 = 1e-3;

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
/// Units of a scaled column. A value this small is far below what HiGHS can tell from zero.
pub const DUST: f64 = 1e-9;

/// Units of a whole column. HiGHS takes a value this close to a whole number for that number.
pub const INTEGRALITY: f64 = 1e-6;

/// Units of a scaled row. A whole column that is off by less, times its largest coefficient, changes nothing.
pub const HARMLESS_SLIP: f64 = 1e-8;

/// Units of a scaled row. The tolerance of a second try; as a default it would cause false infeasibility.
pub const STRICT_FEASIBILITY: f64 = 1e-9;

/// Share of a bound. A bound that is worked out in floats is widened by this, so that it cuts off no plan.
pub const BOUND_MARGIN: f64 = 1e-9;

/// Share of a bound. The same for a bound that a linear program gave, which HiGHS's tolerances blur.
pub const SOLVED_BOUND_MARGIN: f64 = 1e-7;

/// Share of the largest coefficient. HiGHS cannot see a step of a function that is finer than this.
pub const FINEST_STEP: f64 = 1e-9;

/// Steps. A floor this little above a value of the grid was meant to be on it.
pub const ON_THE_GRID: f64 = 1e-3;

/// Shares of a floor with no grid, by which it gives way in each try on whole plans: float error must lose no plan.
pub const GIVE_OF_WHOLE_FLOORS: [f64; 2] = [1e-10, 1e-9];

/// The same for continuous plans, which first get none: they would use it up, and show it as dust.
pub const GIVE_OF_CONTINUOUS_FLOORS: [f64; 3] = [0.0, 1e-12, 1e-9];

/// Share of a score's size, and units of a quantity. HiGHS's score of a whole plan is off by less than their sum.
pub const NOISE_OF_WHOLE_SCORES: (f64, f64) = (1e-12, 1e-6);

/// The same for a plan with continuous decisions.
pub const NOISE_OF_CONTINUOUS_SCORES: (f64, f64) = (1e-9, 1e-5);

/// Units of a scaled objective. A smaller reduced cost may be HiGHS's dual tolerance.
pub const REAL_REDUCED_COST: f64 = 1e-4;

/// Share of a row's size. A tightening row that is broken by less would move the bound too little to pay its way.
pub const BROKEN_CUT: f64 = 1e-4;

/// Packs. A need that ends this far into a pack gives a row: less is too weak, and more may be float error.
pub const PART_OF_A_PACK: std::ops::Range<f64> = 0.02..0.999;
/// Share of a number of order 1. The float error of a few dozen additions.
pub const SHORT_SUM_ERROR: f64 = 1e-12;

// Methods and fronts

/// Share of a value. Two continuous optima this close are one value, found twice.
pub const SAME_VALUE: f64 = 1e-8;

/// Units of an objective's largest coefficient, or of 1 if that is less. The same, for values near zero.
pub const SAME_VALUE_IN_UNITS: f64 = 1e-6;

/// Share of the strongest weight, each times its objective's range. The solver may overlook a fainter objective.
pub const FAINT_WEIGHT: f64 = 1e-3;

/// Share of the ranges. Weighted sums this close are equal, where the regions of several plans meet.
pub const SAME_WEIGHTED_SUM: f64 = 1e-9;

/// Share of the ranges. A corner of a continuous front that stands out by less is solver noise.
pub const CORNER_RESOLUTION: f64 = 1e-7;

/// Share of an objective's largest coefficient. The solver cannot hold a floor to a finer step.
pub const FINEST_FRONT_STEP: f64 = 1e-8;

/// Share of an objective's range. A front tells values this far apart where the data gives no step.
pub const FRONT_RESOLUTION: f64 = 1e-6;

/// Units of an objective's largest coefficient, or of 1 if that is less. The solver may miss a floor by less.
pub const FRONT_RESOLUTION_IN_UNITS: f64 = 1e-5;

/// Steps of an objective per whole unit. Beyond this, the solver's tolerance on a unit is worth more than a step.
pub const LARGEST_SAFE_COEFFICIENT: f64 = 1e7;

/// Cents. A bill this little above a whole cent is that cent, when it is rounded up.
pub const WHOLE_CENT: f64 = 1e-6;

// Choosing a plan

/// Units of an item. An order of this size stands for the smallest above 0, or the largest below a break, where any
/// fraction can be ordered.
pub const SPECK_OF_AN_ORDER: f64 = 1e-4;

/// Share of a gain, and units of its largest coefficient or of 1. Where values have no step, a plan must gain this much
/// to beat another: with whole products, and with continuous ones.
pub const CLEAR_LEAD: [(f64, f64); 2] = [(1e-8, 1e-3), (1e-9, 1e-5)];

// The worth of limits and prices

/// Units of a scaled variable, and a share of its size. A plan of a linear program this close to a bound is at it.
pub const AT_A_BOUND: (f64, f64) = (1e-8, 1e-10);

/// Units of a scaled objective. A smaller dual is float error.
pub const ZERO_DUAL: f64 = 1e-9;

/// Share of an objective's size. A continuous plan that gains less over another may be the same optimum.
pub const RESOLVED_GAIN: f64 = 1e-9;

/// Share of a limit's size. The solver and the model agree that a plan this far over it breaks it.
pub const CLEARLY_OVER: f64 = 5e-9;

/// Share of a price. The end of its range is not looked for more closely.
pub const PRICE_RESOLUTION: f64 = 1e-7;

// When a search for a good plan has done enough

/// A gap above 100% says nothing about a plan, and is given as unknown.
pub fn telling_gap(gap: f64) -> Option<f64> {
    (gap <= 1.0).then_some(gap)
}
/// Relative. When a proof is to follow, a start this close to its bound is good enough.
pub const GAP_OF_A_START: f64 = 1e-4;

/// Relative. A start this close to the bound is improved as it is, since a fresh plan would be no better.
pub const GAP_OF_A_GOOD_START: f64 = 4e-3;
/// Relative. Neighbourhoods do not make a good plan of a start this far from the bound.
pub const GAP_OF_A_POOR_START: f64 = 0.3;
/// Relative. An unproven plan is not worth a closer search for its cheapest orders.
pub const GAP_OF_AN_UNPROVEN_BILL: f64 = 1e-3;

/// Share of a score. A neighbourhood that gains less is not worth solving the whole relaxation again.
pub const WORTH_A_MOVE: f64 = 2e-6;

/// Share of a score. A round of cuts that lowers the bound by less has gained nothing.
pub const WORTH_A_ROUND_OF_CUTS: f64 = 4e-5;
/// Share of a score. Making one neighbourhood whole may fall short of its best by this, to stay quick.
pub const GAP_OF_A_REPAIR: f64 = 3e-5;

/// In a scaled row. The smallest coefficient or step that HiGHS surely sees.
pub const VISIBLE_COEFFICIENT: f64 = 1e-3;

// Sweeps

/// Steps. A range of budgets that misses its last one by less has reached it.
pub const WHOLE_BUDGET_STEP: f64 = 1e-9;

/// Share of a score's size. A plan this close to a bound that was carried over from other weights meets it.
pub const MEETS_BOUND: f64 = 1e-12;

/// Weights that sum to 1. This much of their square makes a corner win a tie with a point on an edge.
pub const CORNER_PREFERENCE: f64 = 1e-7;

/// Share of a weight vector. A smaller part of it in an average of others is float error.
pub const NEGLIGIBLE_WEIGHT: f64 = 1e-9;

// Figures

/// Share of a value. Two values this close are shown as the same, since solves of one optimum differ by as much.
pub const SAME_IN_A_REPORT: f64 = 1e-9;

/// Share of a value. A stored plan must be better by more than this to dominate another, since continuous plans that
/// are equal on paper differ in their last digits.
pub const DOMINANCE_IN_A_RUN: f64 = 1e-11;

/// Share of a stored sum. The same decisions, priced by another release, may round this differently.
pub const STORED_SUM: f64 = 1e-9;

// Reading files

/// Relative. A cell this close to the sum of a group of rows is that sum, as a spreadsheet adds in another order.
pub const SUBTOTAL: f64 = 1e-9;

/// Chances that add up to within this of 1 leave no future over.
pub const SPARE_CHANCE: f64 = 1e-6;
