//! Why a file cannot be split into cells.

use denovo_model::format::number;
use denovo_model::size::{MAX_CELLS, MAX_UNPACKED_MEGABYTES};

#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error(
        "the table is over the limit of {} cells; \
        list recipes as rows of product, material and amount, sum order lines with a query, and remove what the model does not need",
        number(MAX_CELLS as f64)
    )]
    TooManyCells,
    #[error(
        "unpacked, the workbook is over the limit of {MAX_UNPACKED_MEGABYTES} MB; \
        copy the model's sheets to a new workbook"
    )]
    TooLarge,
    #[error(
        "the workbook has a password or is in the old .xls format; save it as .xlsx with no password"
    )]
    Locked,
    #[error(
        "it cannot be read as a workbook ({0}); open it in a spreadsheet and save it as .xlsx or .ods"
    )]
    Damaged(Box<dyn std::error::Error>),
    #[error("it cannot be read as a Parquet file ({0}); write it again")]
    Parquet(String),
    #[error("this is not valid CSV: {0}")]
    Csv(#[from] csv::Error),
}

impl Fault {
    pub(crate) fn damaged(cause: impl Into<Box<dyn std::error::Error>>) -> Self {
        Self::Damaged(cause.into())
    }
}
