//! Why a run could not start or be stored.

/// A run that was refused, or could not be stored.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// What was asked cannot be done. The text says what to change.
    #[error("{0}")]
    Refused(String),
    /// The method's targets or priorities do not fit the model.
    #[error(transparent)]
    Method(#[from] denovo_criteria::ArgumentError),
    /// A scenario is unknown or invalid.
    #[error(transparent)]
    Model(#[from] denovo_model::Invalid),
    /// The run folder is not usable.
    #[error(transparent)]
    Folder(#[from] denovo_run::Error),
}
