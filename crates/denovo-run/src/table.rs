//! The names and sizes that the writer and the reader of the tables share.

pub(crate) const RESULTS: &str = "results.parquet";
pub(crate) const PRODUCTION: &str = "production.parquet";
pub(crate) const PURCHASES: &str = "purchases.parquet";
pub(crate) const IDEALS: &str = "ideals.parquet";
pub(crate) const TABLES: [&str; 4] = [RESULTS, PRODUCTION, PURCHASES, IDEALS];

/// Tables pass through memory in pieces of this many rows, each of them one Parquet row group.
pub(crate) const BATCH_ROWS: usize = 100_000;

pub(crate) fn weight_column(objective: &str) -> String {
    format!("weight_{objective}")
}

pub(crate) fn objective_column(objective: &str) -> String {
    format!("objective_{objective}")
}
