//! `--out` for the commands whose answer is a few tables, and perhaps a figure.

use std::path::{Path, PathBuf};

use denovo_model::{Model, Plan};
use denovo_report::{Drawing, FIGURE_FORMATS, Options, Subtitle};
use denovo_tables::write::{self, extension};
use denovo_tables::{Row, Sheet};

use crate::answer::Answer;
use crate::error::Error;
use crate::workbench::{Case, Workbench};

/// An answer that [`Workbench::write_tables`] can write. Only this crate implements it.
pub trait HasTables {
    #[doc(hidden)]
    fn tables(&self, files: &mut TableFiles) -> Result<(), Error>;

    /// Refuses a number of objectives for which it has no figure.
    #[doc(hidden)]
    fn check_figure(_: usize) -> Result<(), Error> {
        Err(Error::usage(
            "this command draws no figure; end the name with .xlsx, .csv or .parquet",
        ))
    }

    /// With what its subtitle says after the model and the budget.
    #[doc(hidden)]
    fn drawing(&self, _: &Model) -> Option<(Drawing, Option<String>)> {
        None
    }
}

/// Where the tables of one answer go.
#[doc(hidden)]
pub struct TableFiles<'a> {
    workbench: &'a Workbench,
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
            self.workbench.check_not_read(&path)?;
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
    /// The first table goes to `path`, and each other has its name added to the file's. A `.png`, `.svg` or `.pdf`
    /// file gets the answer's figure.
    pub fn write_tables<T: HasTables>(
        &self,
        answer: &Answer<T>,
        path: &Path,
    ) -> Result<Vec<PathBuf>, Error> {
        self.write_tables_with(answer, path, &Options::default())
    }

    /// Like [`Workbench::write_tables`], with a size for the figure, or without its title.
    pub fn write_tables_with<T: HasTables>(
        &self,
        answer: &Answer<T>,
        path: &Path,
        options: &Options,
    ) -> Result<Vec<PathBuf>, Error> {
        self.check_tables_path(path)?;
        let found = answer.written()?;
        if is_figure(path) {
            T::check_figure(answer.model.objectives().len())?;
            let drawing = found
                .drawing(&answer.model)
                .ok_or_else(|| Error::usage("this answer has nothing to draw"))?;
            answer.draw(drawing, options, path)?;
            return Ok(vec![path.into()]);
        }
        let mut files = TableFiles {
            workbench: self,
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

    /// Refuses a path that [`Workbench::write_tables`] would for an answer to this case, so that no long solve is made for it.
    pub fn check_out<T: HasTables>(&self, case: &Case, path: &Path) -> Result<(), Error> {
        self.check_tables_path(path)?;
        match is_figure(path) {
            true => T::check_figure(self.narrowed(&case.objectives, &[])?.objectives().len()),
            false => Ok(()),
        }
    }

    pub(crate) fn check_tables_path(&self, path: &Path) -> Result<(), Error> {
        match extension(path).as_str() {
            "xlsx" | "csv" => self.check_plan_path(path),
            kind if kind == "parquet" || is_figure(path) => self.check_not_read(path),
            _ => Err(Error::usage(format!(
                "cannot tell how to write {}; end its name with .xlsx, .csv or .parquet, or for a figure, .png, .svg or .pdf",
                path.display()
            ))),
        }
    }

    /// Refuses the model's own file.
    pub(crate) fn check_not_read(&self, path: &Path) -> Result<(), Error> {
        let model = self.path.as_ref().and_then(|path| path.canonicalize().ok());
        match model.zip(path.canonicalize().ok()) {
            Some((model, path)) if model == path => Err(Error::usage(
                "--out names the model itself; choose another file",
            )),
            _ => Ok(()),
        }
    }
}

pub(crate) fn is_figure(path: &Path) -> bool {
    FIGURE_FORMATS.contains(&extension(path).as_str())
}

impl<T> Answer<T> {
    /// What was found, for a file.
    pub(crate) fn written(&self) -> Result<&T, Error> {
        (self.found.as_ref())
            .map_err(|none| Error::usage(format!("there is nothing to write: {}", none.reason)))
    }

    pub(crate) fn draw(
        &self,
        (drawing, more): (Drawing, Option<String>),
        options: &Options,
        path: &Path,
    ) -> Result<(), Error> {
        let budget = self
            .budget
            .map(|budget| format!("budget {}", self.model.money(budget)));
        let subtitle = Subtitle::of(&self.model, budget.into_iter().chain(more));
        Ok(denovo_report::draw(
            &self.model,
            (&drawing, &subtitle),
            options,
            (&extension(path), path),
        )?)
    }
}
