//! Has polars write lines to a Parquet file, a batch at a time.

use std::io::Write;
use std::sync::PoisonError;

use polars::io::parquet::write::BatchedWriter;
use polars::prelude::{
    Column, CompatLevel, DataFrame, KeyValueMetadata, ParquetWriter, PolarsResult,
};
use polars_parquet::write::{Encoding, StatisticsOptions, row_group_iter};

use crate::table::BATCH_ROWS;

/// Where a table goes, and the metadata that it gets.
pub(crate) struct Sink<'a> {
    pub(crate) file: &'a mut dyn Write,
    pub(crate) tags: Vec<(String, String)>,
}

impl Sink<'_> {
    pub(crate) fn write<Line>(
        self,
        mut lines: impl Iterator<Item = Line>,
        columns: impl Fn(&[Line]) -> Vec<Column>,
    ) -> PolarsResult<()> {
        let empty = DataFrame::new(0, columns(&[]))?;
        let metadata = KeyValueMetadata::from_static(self.tags);
        let writer = ParquetWriter::new(self.file).with_key_value_metadata(Some(metadata));
        let mut writer = writer.set_parallel(false).batched(empty.schema())?;
        loop {
            let batch: Vec<Line> = lines.by_ref().take(BATCH_ROWS).collect();
            let frame = || DataFrame::new(batch.len(), columns(&batch));
            match batch.len() {
                0 => return writer.finish().map(drop),
                BATCH_ROWS => write_plainly(&writer, &frame()?)?,
                _ => writer.write_batch(&frame()?)?,
            }
        }
    }
}

/// Without dictionaries and statistics, which would take most of a long table's time.
fn write_plainly(writer: &BatchedWriter<impl Write>, frame: &DataFrame) -> PolarsResult<()> {
    let mut file = (writer.get_writer().lock()).unwrap_or_else(PoisonError::into_inner);
    let mut options = file.options();
    options.statistics = StatisticsOptions::empty();
    for chunk in frame.iter_chunks(CompatLevel::newest(), false) {
        let (rows, fields) = (chunk.len() as u64, file.parquet_schema().fields().to_vec());
        let encodings = vec![vec![Encoding::Plain]; fields.len()];
        file.write(
            rows,
            row_group_iter(chunk, encodings.into(), fields, options),
        )?;
    }
    Ok(())
}
