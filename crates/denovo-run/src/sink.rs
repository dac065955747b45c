//! Has polars write lines to a Parquet file, a batch at a time.

use std::io::Write;
use std::sync::PoisonError;

use polars::io::parquet::write::BatchedWriter;
use polars::prelude::{
    Column, CompatLevel, DataFrame, KeyValueMetadata, ParquetWriter, PolarsResult, SchemaExt,
};
use polars_parquet::write::{Encoding, StatisticsOptions, row_group_iter, schema_to_metadata_key};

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
        // polars would declare string views, which R's arrow and the filters of pandas cannot read. The bytes are the same.
        let schema = schema_to_metadata_key(&empty.schema().to_arrow(CompatLevel::oldest()));
        let tags = [(schema.key, schema.value.unwrap_or_default())]
            .into_iter()
            .chain(self.tags);
        let metadata = KeyValueMetadata::from_static(tags.collect());
        let writer = ParquetWriter::new(self.file).with_key_value_metadata(Some(metadata));
        let mut next_batch = || lines.by_ref().take(BATCH_ROWS).collect::<Vec<_>>();
        let mut batch = next_batch();
        // Dictionaries and statistics would take most of a long table's time. A file has statistics throughout or none.
        let is_long = batch.len() == BATCH_ROWS;
        let writer = match is_long {
            true => writer.with_statistics(StatisticsOptions::empty()),
            false => writer,
        };
        let mut writer = writer.set_parallel(false).batched(empty.schema())?;
        while !batch.is_empty() {
            let frame = DataFrame::new(batch.len(), columns(&batch))?;
            match is_long {
                true => write_plainly(&writer, &frame)?,
                false => writer.write_batch(&frame)?,
            }
            batch = next_batch();
        }
        writer.finish().map(drop)
    }
}

fn write_plainly(writer: &BatchedWriter<impl Write>, frame: &DataFrame) -> PolarsResult<()> {
    let mut file = (writer.get_writer().lock()).unwrap_or_else(PoisonError::into_inner);
    let options = file.options();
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

#[cfg(test)]
mod tests {
    use polars::prelude::{ParquetReader, SerReader};

    use super::*;

    #[test]
    fn a_table_of_any_length_reads_back_whole() {
        let columns = |lines: &[usize]| {
            let numbers: Vec<_> = lines
                .iter()
                .map(|&n| (n % 7 > 0).then_some(n as f64))
                .collect();
            let words: Vec<_> = lines
                .iter()
                .map(|&n| (n % 3 > 0).then_some("word"))
                .collect();
            vec![
                Column::new("number".into(), numbers),
                Column::new("word".into(), words),
            ]
        };
        for length in [0, 5, BATCH_ROWS, BATCH_ROWS + 5] {
            let (lines, mut file): (Vec<usize>, _) = ((0..length).collect(), Vec::new());
            let sink = Sink {
                file: &mut file,
                tags: Vec::new(),
            };
            sink.write(lines.iter().copied(), columns).unwrap();
            let read = ParquetReader::new(std::io::Cursor::new(file))
                .finish()
                .unwrap();
            assert!(read.equals_missing(&DataFrame::new(length, columns(&lines)).unwrap()));
        }
    }
}
