//! Reads Parquet files, a row group at a time.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use chrono::{DateTime, FixedOffset, NaiveDate, Utc};
use denovo_model::size::MAX_SOURCE_CELLS;
use polars_arrow::array::{Array, PrimitiveArray, Utf8ViewArray, get_display};
use polars_arrow::datatypes::{ArrowDataType, ArrowSchema, Field, TimeUnit};
use polars_arrow::types::NativeType;
use polars_parquet::read::{
    BasicDecompressor, FileMetadata, PageReader, RowGroupMetadata, column_iter_to_arrays,
    infer_schema, read_metadata,
};

use super::fault::Fault;
use super::grid::{GridRow, Take};
use crate::node::Value;

pub(super) struct Parquet {
    bytes: Vec<u8>,
    metadata: FileMetadata,
    schema: ArrowSchema,
}

/// The decoder may panic on a damaged file.
fn guarded<T, E: ToString>(read: impl FnOnce() -> Result<T, E>) -> Result<T, Fault> {
    let read = catch_unwind(AssertUnwindSafe(read)).map_err(|_| "it is damaged".to_string());
    read.and_then(|read| read.map_err(|error| error.to_string()))
        .map_err(Fault::Parquet)
}

impl Parquet {
    pub(super) fn open(bytes: Vec<u8>) -> Result<Self, Fault> {
        let metadata = guarded(|| read_metadata(&mut Cursor::new(&bytes)))?;
        let schema = guarded(|| infer_schema(&metadata))?;
        // A small file may unpack to any size.
        if metadata.num_rows.saturating_mul(schema.len()) > 2 * MAX_SOURCE_CELLS {
            return Err(Fault::TooManyCells);
        }
        Ok(Self {
            bytes,
            metadata,
            schema,
        })
    }

    pub(super) fn headings(&self) -> Vec<String> {
        self.schema
            .iter_names()
            .map(|name| name.to_string())
            .collect()
    }

    pub(super) fn each_row(&self, take: Take) -> Result<(), Fault> {
        let headings = self.headings();
        let mut line = 1;
        if take(GridRow::of(
            line,
            0,
            headings.iter().map(|name| Value::text(name)),
        ))
        .is_break()
        {
            return Ok(());
        }
        for group in &self.metadata.row_groups {
            let columns = self
                .schema
                .iter_values()
                .map(|field| self.column(group, field));
            let columns = columns.collect::<Result<Vec<_>, _>>()?;
            let mut columns: Vec<_> = (columns.iter())
                .map(|arrays| arrays.iter().flat_map(|array| cells(array.as_ref())))
                .collect();
            for _ in 0..group.num_rows() {
                line += 1;
                let next = columns
                    .iter_mut()
                    .map(|cells| cells.next().unwrap_or(Value::Empty));
                let row = GridRow::of(line, 0, next);
                if !row.cells.is_empty() && take(row).is_break() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    fn column(
        &self,
        group: &RowGroupMetadata,
        field: &Field,
    ) -> Result<Vec<Box<dyn Array>>, Fault> {
        guarded(|| {
            let chunks = group
                .columns_under_root_iter(&field.name)
                .into_iter()
                .flatten();
            let (mut pages, mut types) = (Vec::new(), Vec::new());
            for chunk in chunks {
                let range = chunk.byte_range();
                let bytes = self.bytes.get(range.start as usize..range.end as usize);
                let bytes = Cursor::new(bytes.ok_or("it is cut short")?.to_vec().into());
                let reader = PageReader::new(bytes, chunk, Vec::new(), usize::MAX);
                pages.push(BasicDecompressor::new(reader, Vec::new()));
                types.push(&chunk.descriptor().descriptor.primitive_type);
            }
            let read = column_iter_to_arrays(pages, types, as_text(field), None);
            read.map(|(arrays, _)| arrays)
                .map_err(|error| error.to_string())
        })
    }
}

/// Categories and every kind of string are read as one kind.
fn as_text(field: &Field) -> Field {
    let stored = match &field.dtype {
        ArrowDataType::Dictionary(_, values, _) => values,
        other => other,
    };
    match stored {
        ArrowDataType::Utf8 | ArrowDataType::LargeUtf8 | ArrowDataType::Utf8View => Field::new(
            field.name.clone(),
            ArrowDataType::Utf8View,
            field.is_nullable,
        ),
        other => Field::new(field.name.clone(), other.clone(), field.is_nullable),
    }
}

/// Numbers go through their shortest text, so that 0.35 in single precision is 0.35.
fn cells(array: &dyn Array) -> impl Iterator<Item = Value> {
    use ArrowDataType as Type;
    let display = get_display::<String>(array, "");
    let shown = move |row| {
        let mut text = String::new();
        display(&mut text, row).map_or_else(|_| String::new(), |()| text)
    };
    let (whole, decimal, double) = (
        values::<i64>(array),
        values::<i128>(array),
        values::<f64>(array),
    );
    let cell = move |row| {
        Some(match array.dtype() {
            _ if array.is_null(row) => Value::Empty,
            Type::Boolean => Value::Flag(shown(row) == "true"),
            Type::Int64 => Value::whole(whole(row)?.into()),
            Type::Float64 if double(row)?.is_nan() => Value::Empty,
            Type::Float64 => Value::number(double(row)?, None),
            Type::Float16 | Type::Float32 => number(&shown(row)),
            Type::Decimal(_, scale) => number(&format!("{}e-{scale}", decimal(row)?)),
            Type::Date32 | Type::Date64 => Value::Date(shown(row)),
            Type::Timestamp(unit, zone) => {
                let moment =
                    DateTime::from_timestamp(whole(row)?.div_euclid(per_second(*unit)), 0)?;
                Value::Date(day_in(moment, zone.as_deref())?.to_string())
            }
            Type::Duration(unit) => {
                Value::Text(format!("{} seconds", whole(row)? / per_second(*unit)))
            }
            Type::Utf8View => {
                Value::text(array.as_any().downcast_ref::<Utf8ViewArray>()?.value(row))
            }
            _ => Value::whole(shown(row).parse().ok()?),
        })
    };
    let unusable = || {
        Value::Unusable("of a type that is not read; store it as a number, a text or a date".into())
    };
    (0..array.len()).map(move |row| cell(row).unwrap_or_else(unusable))
}

/// The day of a moment where it was recorded. The zone is a name such as `Europe/Berlin`, or an offset.
fn day_in(moment: DateTime<Utc>, zone: Option<&str>) -> Option<NaiveDate> {
    let Some(zone) = zone else {
        return Some(moment.date_naive());
    };
    Some(match zone.parse::<chrono_tz::Tz>() {
        Ok(named) => moment.with_timezone(&named).date_naive(),
        Err(_) => {
            let offset = zone.parse::<FixedOffset>().ok()?;
            moment.with_timezone(&offset).date_naive()
        }
    })
}

/// Reads a row of an array, if that holds this type.
fn values<T: NativeType>(array: &dyn Array) -> impl Fn(usize) -> Option<T> {
    let typed = array.as_any().downcast_ref::<PrimitiveArray<T>>();
    move |row| Some(typed?.value(row))
}

fn number(text: &str) -> Value {
    let number = text.parse().ok().filter(|number: &f64| !number.is_nan());
    number.map_or(Value::Empty, |number| Value::number(number, None))
}

fn per_second(unit: TimeUnit) -> i64 {
    match unit {
        TimeUnit::Second => 1,
        TimeUnit::Millisecond => 1_000,
        TimeUnit::Microsecond => 1_000_000,
        TimeUnit::Nanosecond => 1_000_000_000,
    }
}
