//! `denovo example`

use std::path::Path;

use denovo_input::WriteError;
use denovo_model::did_you_mean;

use crate::error::Error;

/// A file of `data/` with its name. `build.rs` finds that folder.
macro_rules! bundled {
    ($name:literal) => {
        (
            $name,
            include_str!(concat!(
                env!("CARGO_MANIFEST_DIR"),
                env!("DENOVO_DATA"),
                $name
            )),
        )
    };
}

/// Each model with what it shows.
const EXAMPLES: &[((&str, &str), &str)] = &[
    (
        bundled!("souvenirs.toml"),
        "A stone souvenir workshop with price breaks",
    ),
    (
        bundled!("souvenirs-open.toml"),
        "The same with two limits lifted",
    ),
    (
        bundled!("machines.toml"),
        "Zeleny's machine shop, with three objectives",
    ),
    (
        bundled!("suits.toml"),
        "Zeleny's tailor: given against designed resources",
    ),
    (
        bundled!("bicycles.toml"),
        "Choosing suppliers by cost, CO2 and their number",
    ),
    (
        bundled!("ice-cream.toml"),
        "A dairy that freezes ahead for the summer",
    ),
    (
        bundled!("lockers.toml"),
        "A works whose budget buys a second shift, and then a machine",
    ),
    (
        bundled!("heaters.toml"),
        "A maker of heaters who must order before the winter is known",
    ),
];

/// The files that a model may name.
const TABLES: &[(&str, &str)] = &[
    bundled!("souvenirs/products.csv"),
    bundled!("souvenirs/materials.csv"),
    bundled!("souvenirs/recipes.csv"),
    bundled!("souvenirs/breaks.csv"),
];

/// The name of each bundled example, with what it shows.
pub fn examples() -> impl Iterator<Item = (&'static str, &'static str)> + Clone {
    (EXAMPLES.iter()).map(|((file, _), about)| (file.trim_end_matches(".toml"), *about))
}

/// Writes a bundled example into `folder`, which can then be loaded. It never replaces a file.
pub fn write_example(name: &str, folder: &Path) -> Result<(), Error> {
    let names: Vec<_> = examples().map(|(name, _)| name).collect();
    let Some(index) = names.iter().position(|&known| known == name) else {
        let (all, hint) = (names.join(", "), did_you_mean(name, names));
        return Err(Error::usage(format!(
            "there is no example `{name}` among {all}{hint}"
        )));
    };
    let ((_, model), _) = EXAMPLES[index];
    // The tables go beside the model, not into the folder that two models share in the repository.
    let flat = |text: &str| text.replace("souvenirs/", "");
    let tables = TABLES.iter().filter(|(path, _)| model.contains(path));
    let files: Vec<_> = (tables.copied())
        .chain([("model.toml", model), bundled!("README.md")])
        .map(|(path, content)| (folder.join(flat(path)), flat(content)))
        .collect();
    let mut paths = files.iter().map(|(path, _)| path);
    if let Some(path) = paths.find(|path| path.symlink_metadata().is_ok()) {
        return Err(WriteError::Exists(path.clone()).into());
    }
    for (path, content) in files {
        denovo_tables::write::save(&path, content.as_ref())?;
    }
    Ok(())
}
