//! `denovo init --from`

use std::path::{Path, PathBuf};

use denovo_input::{Options, WriteError};

use crate::error::Error;

/// Writes a model file that points into other systems' exports, and returns its path. It never replaces a file.
///
/// `path` ends in `.toml`, or else is the folder for `model.toml`. Comments in the file name what could not be placed.
pub fn write_model_from(
    exports: &[PathBuf],
    path: &Path,
    options: &Options,
) -> Result<PathBuf, Error> {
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
    let text = denovo_input::draft_model(exports, &file.with_file_name(""), options)?;
    denovo_tables::write::save(&file, text.as_ref())?;
    Ok(file)
}
