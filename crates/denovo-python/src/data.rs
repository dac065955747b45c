//! The plain values that `_tables.py` makes, as the reader's.

use denovo::Data;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyList, PyString, PyTuple};

pub(crate) fn fields(dict: &Bound<PyDict>) -> PyResult<Vec<(String, Data)>> {
    let field = |(key, value): (Bound<PyAny>, _)| Ok((key.extract()?, data(&value)?));
    dict.iter().map(field).collect()
}

fn list(values: &Bound<PyAny>) -> PyResult<Vec<Data>> {
    values.try_iter()?.map(|value| data(&value?)).collect()
}

fn data(value: &Bound<PyAny>) -> PyResult<Data> {
    Ok(if value.is_none() {
        Data::Null
    } else if value.is_instance_of::<PyBool>() {
        Data::Flag(value.extract()?)
    } else if value.is_instance_of::<PyString>() {
        Data::Text(value.extract()?)
    } else if value.is_instance_of::<PyList>() {
        Data::List(list(value)?)
    } else if let Ok(dict) = value.cast::<PyDict>() {
        Data::Map(fields(dict)?)
    } else if let Ok(table) = value.cast::<PyTuple>() {
        let rows = table.get_item(1)?.try_iter()?;
        Data::Table {
            columns: table.get_item(0)?.extract()?,
            rows: rows.map(|row| list(&row?)).collect::<PyResult<_>>()?,
        }
    } else if let Ok(number) = value.extract() {
        Data::Number(number)
    } else {
        Data::Date(value.call_method0("isoformat")?.extract()?)
    })
}
