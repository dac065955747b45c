//! `denovo init --from`

use std::fs;
use std::path::{Path, PathBuf};

use denovo_input::{Options, WriteError};

use crate::error::Error;

/// Writes a model file that points into other systems' exports, and returns its path. It never replaces a file.
///
/// `path` ends in `.toml`, or else is the folder for `model.toml`. The file's `assumptions` say what it guesses.
pub fn write_model_from(
    exports: &[PathBuf],
    path: &Path,
    options: &Options,
) -> Result<PathBuf, Error> {
    write_model_as_of(exports, path, None, options)
}

/// Like [`write_model_from`], for exports of the day `as_of`.
pub(crate) fn write_model_as_of(
    exports: &[PathBuf],
    path: &Path,
    as_of: Option<&str>,
    options: &Options,
) -> Result<PathBuf, Error> {
    let day = |text: &str| {
        denovo_input::draft_date(text).ok_or_else(|| {
            Error::usage(format!(
                "--as-of is `{text}`; write a date, such as 2027-01-31"
            ))
        })
    };
    let as_of = as_of.map(day).transpose()?;
    let file = match path.extension() {
        Some(extension) if extension.eq_ignore_ascii_case("toml") => path.into(),
        Some(_) if !path.is_dir() => {
            return Err(Error::usage(
                "a model for an export is a .toml file; name one, or a folder",
            ));
        }
        _ => path.join("model.toml"),
    };
    if file.symlink_metadata().is_ok() {
        return Err(WriteError::Exists(file).into());
    }
    // The draft's queries are tried by their paths from its folder, which lead nowhere until that exists.
    let folder = file.with_file_name("");
    let missing = Vec::from_iter(folder.ancestors().take_while(|above| !above.exists()));
    drop(fs::create_dir_all(&folder));
    let text = denovo_input::draft_model(exports, &folder, as_of, options)
        .inspect_err(|_| missing.iter().for_each(|made| drop(fs::remove_dir(made))))?;
    denovo_tables::write::save(&file, text.as_ref())?;
    Ok(file)
}
