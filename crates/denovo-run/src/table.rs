//! The names and sizes that the writer and the reader of the tables share.

/// A table of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Table {
    /// A row per scenario, budget and weight vector, or per point of a front.
    Results,
    /// A row per plan and product.
    Production,
    /// A row per plan and material.
    Purchases,
    /// A row per plan and order above zero.
    Orders,
    /// A row per plan, period and item.
    Schedule,
    /// A row per plan, period and resource.
    Capacity,
    /// A row per scenario, budget and objective.
    Ideals,
    /// A row per scenario, budget and limit. Its file exists only if it has rows.
    Worth,
    /// A row per plan and future.
    Futures,
    /// A row per plan, period, and alternative or product with lots. Its file exists only if the model has such.
    Routes,
}

impl Table {
    /// Every table, in the order of writing: the results come last, since they refer to the others.
    pub const ALL: &[Self] = &[
        Self::Production,
        Self::Purchases,
        Self::Orders,
        Self::Schedule,
        Self::Capacity,
        Self::Routes,
        Self::Futures,
        Self::Ideals,
        Self::Worth,
        Self::Results,
    ];

    /// The tables that the folder of any release has.
    pub(crate) const REQUIRED: [Self; 4] = [
        Self::Production,
        Self::Purchases,
        Self::Ideals,
        Self::Results,
    ];

    /// Its name, such as `results`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Results => "results",
            Self::Production => "production",
            Self::Purchases => "purchases",
            Self::Orders => "orders",
            Self::Schedule => "schedule",
            Self::Capacity => "capacity",
            Self::Ideals => "ideals",
            Self::Worth => "worth",
            Self::Futures => "futures",
            Self::Routes => "routes",
        }
    }

    /// The table with this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|table| table.name() == name)
    }

    pub(crate) fn file_name(self) -> String {
        format!("{}.parquet", self.name())
    }
}

/// Tables pass through memory in pieces of this many rows, each of them one Parquet row group.
pub(crate) const BATCH_ROWS: usize = 100_000;

pub(crate) fn weight_column(objective: &str) -> String {
    format!("weight_{objective}")
}

pub(crate) fn objective_column(objective: &str) -> String {
    format!("objective_{objective}")
}
