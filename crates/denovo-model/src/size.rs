//! Every limit on the size of a model or a run, with its reason.

// Models

/// Floats count whole units and cents exactly only below this size.
pub const LARGEST_NUMBER: f64 = 1e14;

/// Brackets deeper than this are refused, which keeps the parser's recursion bounded.
pub const MAX_NESTING: usize = 64;

/// Each suggestion of a name costs a pass over all names, so a flood of problems goes without.
pub const MAX_SUGGESTIONS: usize = 100;

/// Days of more than five years. Each period holds its own copy of the tables.
pub const MAX_PERIODS: usize = 2_000;

/// Items, offers and rules, times periods, times futures. A program of this size takes a few gigabytes.
pub const MAX_ROWS_TIMES_PERIODS: usize = 1_000_000;

/// Whole quantities above this are too large for HiGHS's proofs, which then go wrong now and then.
pub const LARGEST_PROVEN_QUANTITY: f64 = 1e7;

/// How many units a switch may stand for. With more, one within tolerance of 0 would let too much through.
pub const LARGEST_SWITCHED_QUANTITY: f64 = 1e8;

// Commands

/// More than any machine has cores. Each thread reserves a large stack.
pub const MAX_THREADS: usize = 1_024;

// Files

/// Any one file. It is held in memory whole.
pub const MAX_FILE_MEGABYTES: u64 = 64;

/// All parts of a workbook, unpacked, so that a small file cannot fill the memory.
pub const MAX_UNPACKED_MEGABYTES: u64 = 256;

/// The filled cells of one table, or of a whole ods file. Each takes some hundred bytes until the model is built.
pub const MAX_CELLS: usize = 5_000_000;

/// A header is looked for among this many rows, not counting empty ones.
pub const MAX_HEADER_ROW: usize = 30;

/// Problems beyond this many are only counted.
pub const MAX_DIAGNOSTICS: usize = 1000;

/// More problems of one kind than this are one message.
pub const MAX_ALIKE_PROBLEMS: usize = 10;

// Queries

/// A text file or a Parquet file that queries read. Its rows are never all in memory as cells.
pub const MAX_SOURCE_MEGABYTES: u64 = 256;

/// The filled cells of all sources. Each takes about ten bytes in the database.
pub const MAX_SOURCE_CELLS: usize = 30_000_000;

/// The rows of a query that is a table of the model.
pub const MAX_QUERY_ROWS: usize = 1_000_000;

/// What one query may hold in memory, beside its sources.
pub const MAX_QUERY_MEGABYTES: u64 = 400;

/// The steps of SQLite's machine that any query may take, which last a second or two, and those that each cell of
/// the sources adds.
pub const MAX_QUERY_STEPS: u64 = 100_000_000;
/// See [`MAX_QUERY_STEPS`].
pub const QUERY_STEPS_PER_CELL: u64 = 30;

/// Some steps are slow, so a query is also stopped when it has taken a second for each this many that it may take.
pub const SLOWEST_STEPS_PER_SECOND: u64 = 10_000_000;

/// One value in a query, in bytes. This keeps each step short.
pub const MAX_QUERY_VALUE: i32 = 100_000;

// Runs

/// A sweep holds all its rows in memory until it writes its tables.
pub const MAX_SWEEP_ROWS: usize = 5_000_000;

/// A quantity beyond the breaks of most price lists, which the solver still handles exactly.
pub const LARGE_QUANTITY: f64 = 1e5;
