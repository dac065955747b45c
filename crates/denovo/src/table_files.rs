//! `--out` for the commands whose answer is a few tables.

use std::path::{Path, PathBuf};

use denovo_model::{Model, Plan};
use denovo_tables::write::{self, extension};
use denovo_tables::{Row, Sheet};

use crate::answer::Answer;
use crate::error::Error;
use crate::workbench::Workbench;

/// An answer that [`Workbench::write_tables`] can write. Only this crate implements it.
pub trait HasTables {
    #[doc(hidden)]
    fn tables(&self, files: &mut TableFiles) -> Result<(), Error>;
}

/// Where the tables of one answer go.
#[doc(hidden)]
pub struct TableFiles<'a> {
    pub(crate) model: &'a Model,
    path: &'a Path,
    sheets: Vec<Sheet>,
    written: Vec<PathBuf>,
}

denovo_tables::record! {
    /// What one of several plans makes of a product.
    #[derive(Clone, Debug)]
    MadeRow in "made" {
        /// The plan's number in the table of plans beside it.
        plan: usize, "Plan" Id;
        /// The product's id.
        product: String, "Product" Text;
        /// What is made over all periods.
        quantity: f64, "Quantity" Number in Item;
    }
}

impl TableFiles<'_> {
    pub(crate) fn add<R: Row + Clone>(&mut self, rows: &[R]) -> Result<(), Error> {
        let (kind, mut path) = (extension(self.path), self.path.to_owned());
        if kind == "xlsx" {
            self.sheets.push(Sheet::by_objective(self.model, rows));
            return Ok(());
        } else if !self.written.is_empty() {
            let mut name = self.path.file_stem().unwrap_or_default().to_owned();
            name.push(format!("-{}.{kind}", R::SCHEMA.name));
            path.set_file_name(name);
        }
        match kind.as_str() {
            "csv" => write::sheets(&path, &[Sheet::by_objective(self.model, rows)])?,
            _ => {
                denovo_run::write_rows(rows.iter().cloned(), &self.model.spec().objectives, &path)?
            }
        }
        self.written.push(path);
        Ok(())
    }

    pub(crate) fn add_made<'p>(
        &mut self,
        plans: impl Iterator<Item = (usize, &'p Plan)>,
    ) -> Result<(), Error> {
        let products = self.model.products();
        let rows = plans.flat_map(|(plan, made)| {
            let quantities = products.iter().zip(&made.quantities);
            quantities.map(move |(product, &quantity)| MadeRow {
                plan,
                product: product.id.clone(),
                quantity,
            })
        });
        self.add(&Vec::from_iter(rows))
    }
}

impl Workbench {
    /// Writes the tables of an answer as one `.xlsx` file, or as a `.csv` or `.parquet` file each, and returns the paths.
    /// The first table goes to `path`, and each other has its name added to the file's.
    pub fn write_tables<T: HasTables>(
        &self,
        answer: &Answer<T>,
        path: &Path,
    ) -> Result<Vec<PathBuf>, Error> {
        self.check_tables_path(path)?;
        let found = (answer.found.as_ref())
            .map_err(|none| Error::usage(format!("there is nothing to write: {}", none.reason)))?;
        let mut files = TableFiles {
            model: &answer.model,
            path,
            sheets: Vec::new(),
            written: Vec::new(),
        };
        found.tables(&mut files)?;
        if !files.sheets.is_empty() {
            write::sheets(path, &files.sheets)?;
            files.written.push(path.into());
        }
        Ok(files.written)
    }

    /// Refuses a path that [`Workbench::write_tables`] would, so that no long solve is made for it.
    pub fn check_tables_path(&self, path: &Path) -> Result<(), Error> {
        match extension(path).as_str() {
            "parquet" => Ok(()),
            "xlsx" | "csv" => self.check_plan_path(path),
            _ => Err(Error::usage(format!(
                "cannot tell how to write {}; end its name with .xlsx, .csv or .parquet",
                path.display()
            ))),
        }
    }
}
