//! Takes the columns out of a Parquet file, a batch at a time.

use std::fs::File;
use std::path::Path;

use polars::prelude::{DataFrame, ParquetReader, PolarsError, SerReader};

use crate::table::BATCH_ROWS;
use crate::{Error, Table};

/// Why a table cannot be read.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Damage {
    #[error(transparent)]
    File(#[from] std::io::Error),
    #[error(transparent)]
    Parquet(#[from] PolarsError),
    #[error("it belongs to another model")]
    OtherModel,
    #[error("`{0}` is not finite")]
    NotFinite(String),
    #[error("a row is missing, incomplete or out of order")]
    Row,
}

pub(crate) type Fallible<T> = Result<T, Damage>;

pub(crate) fn each_batch(
    folder: &Path,
    table: Table,
    hash: &str,
    mut take: impl FnMut(&DataFrame) -> Fallible<()>,
) -> Result<(), Error> {
    let path = folder.join(table.file_name());
    let mut read = || -> Fallible<()> {
        let mut reader = ParquetReader::new(File::open(&path)?);
        let mut tags = reader.get_metadata()?.key_value_metadata().iter().flatten();
        if tags.any(|tag| tag.key == "denovo.model_hash" && tag.value.as_deref() != Some(hash)) {
            return Err(Damage::OtherModel);
        }
        for first in (0..reader.num_rows()?).step_by(BATCH_ROWS) {
            take(
                &ParquetReader::new(File::open(&path)?)
                    .with_slice(Some((first, BATCH_ROWS)))
                    .finish()?,
            )?;
        }
        Ok(())
    };
    read().map_err(|error| {
        Error::refused(
            &path,
            format!("cannot read it ({error}); make the run again with --overwrite"),
        )
    })
}

pub(crate) fn floats(frame: &DataFrame, name: &str) -> Fallible<Vec<Option<f64>>> {
    let values: Vec<_> = frame.column(name)?.f64()?.iter().collect();
    let is_finite = values.iter().flatten().all(|value| value.is_finite());
    if is_finite {
        Ok(values)
    } else {
        Err(Damage::NotFinite(name.into()))
    }
}

pub(crate) fn texts<'a>(frame: &'a DataFrame, name: &str) -> Fallible<Vec<Option<&'a str>>> {
    Ok(frame.column(name)?.str()?.iter().collect())
}

pub(crate) fn flags(frame: &DataFrame, name: &str) -> Fallible<Vec<bool>> {
    Ok(frame
        .column(name)?
        .bool()?
        .iter()
        .map(|flag| flag == Some(true))
        .collect())
}

pub(crate) fn plan_ids(frame: &DataFrame) -> Fallible<Vec<Option<usize>>> {
    Ok(frame
        .column("plan")?
        .i64()?
        .iter()
        .map(|id| id.map(|id| id as usize))
        .collect())
}

pub(crate) fn present<T>(value: Option<T>) -> Fallible<T> {
    value.ok_or(Damage::Row)
}
