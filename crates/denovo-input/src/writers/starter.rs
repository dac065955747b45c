//! A small working model for a planner to start from.

use std::path::{Path, PathBuf};

use denovo_model::keys::unit_of;
use denovo_tables::{Cell, Sheet, write};

use crate::WriteError;
use crate::containers::file::extension;
use crate::tables::layout;
use crate::writers::draft::today;

const TABLES: [(&str, &str); 14] = [
    ("settings", include_str!("../../starter/settings.csv")),
    ("products", include_str!("../../starter/products.csv")),
    ("materials", include_str!("../../starter/materials.csv")),
    ("recipes", include_str!("../../starter/recipes.csv")),
    ("breaks", include_str!("../../starter/breaks.csv")),
    ("constraints", include_str!("../../starter/constraints.csv")),
    ("objectives", include_str!("../../starter/objectives.csv")),
    ("scenarios", include_str!("../../starter/scenarios.csv")),
    ("offers", include_str!("../../starter/offers.csv")),
    ("suppliers", include_str!("../../starter/suppliers.csv")),
    ("yields", include_str!("../../starter/yields.csv")),
    ("batches", include_str!("../../starter/batches.csv")),
    ("storage", include_str!("../../starter/storage.csv")),
    ("calendar", include_str!("../../starter/calendar.csv")),
];

/// Writes a starter model, and returns the path to [`load`](crate::load). It never replaces a file.
///
/// A path that ends in `.xlsx` gives a workbook, and any other a folder of CSV files.
pub fn write_starter(path: &Path) -> Result<PathBuf, WriteError> {
    if extension(path) == "xlsx" {
        refuse_existing([path.into()])?;
        write::sheets(
            path,
            &TABLES.map(|(name, text)| sheet(name, &completed(name, text))),
        )?;
    } else {
        let files = TABLES.map(|(name, _)| path.join(format!("{name}.csv")));
        // A document in the folder would be loaded in place of the tables.
        let documents = ["model.toml", "model.json"].map(|name| path.join(name));
        refuse_existing(
            files
                .iter()
                .cloned()
                .chain(documents)
                .chain((!path.is_dir()).then(|| path.into())),
        )?;
        for (file, (name, text)) in files.iter().zip(TABLES) {
            write::save(file, completed(name, text).as_bytes())?;
        }
    }
    Ok(path.into())
}

/// A table's sample with today's date, and with an empty column for each of its numbers that the sample lacks.
fn completed(name: &str, sample: &str) -> String {
    let sample = sample.replace("{today}", &today().to_string());
    let headings: Vec<&str> = sample
        .lines()
        .take(1)
        .flat_map(|line| line.split(','))
        .collect();
    let layout = layout::TABLES.iter().find(|layout| layout.name == name);
    let keys = layout.iter().flat_map(|layout| layout.keys.iter().copied());
    let is_missing =
        |key: &&str| unit_of(key).is_some() && !key.contains('.') && !headings.contains(key);
    let missing: Vec<&str> = keys.filter(is_missing).collect();
    let line = |(index, line): (usize, &str)| {
        let more = missing.iter().map(|&key| if index == 0 { key } else { "" });
        [line].into_iter().chain(more).collect::<Vec<_>>().join(",") + "\n"
    };
    sample.lines().enumerate().map(line).collect()
}

fn refuse_existing(paths: impl IntoIterator<Item = PathBuf>) -> Result<(), WriteError> {
    paths
        .into_iter()
        .find(|path| path.symlink_metadata().is_ok())
        .map_or(Ok(()), |path| Err(WriteError::Exists(path)))
}

fn sheet(name: &str, text: &str) -> Sheet {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(text.as_bytes());
    let cell = |field: &str| field.parse().map_or_else(|_| field.into(), Cell::Number);
    let records = reader
        .records()
        .map(|record| record.expect("the samples are sound"));
    Sheet {
        name: name.into(),
        lines: records
            .map(|record| record.iter().map(cell).collect())
            .collect(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_sample_gets_a_column_for_each_number_that_it_lacks() {
        let sheet = super::completed("batches", "product,max,note\nchair,5,a note\n");
        assert_eq!(
            sheet,
            "product,max,note,min,lot,multiple,cost,lead_time\nchair,5,a note,,,,,\n"
        );
    }
}
