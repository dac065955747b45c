//! `denovo example`

use std::path::PathBuf;

use clap::Args;
use denovo_input::WriteError;
use denovo_model::did_you_mean;
use serde_json::json;

use crate::answer::{Answer, Refusal, Reply};
use crate::text::Text;

#[derive(Args)]
pub(crate) struct Arguments {
    /// souvenirs, souvenirs-open, machines or suits [default: list them]
    name: Option<String>,
    /// The folder to write [default: the example's name]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

/// Each with its name, what it shows and its model.
const EXAMPLES: [(&str, &str, &str); 4] = [
    (
        "souvenirs",
        "A stone souvenir workshop with price breaks",
        include_str!("../../data/souvenirs.toml"),
    ),
    (
        "souvenirs-open",
        "The same with two limits lifted",
        include_str!("../../data/souvenirs-open.toml"),
    ),
    (
        "machines",
        "Zeleny's machine shop, with three objectives",
        include_str!("../../data/machines.toml"),
    ),
    (
        "suits",
        "Zeleny's tailor: given against designed resources",
        include_str!("../../data/suits.toml"),
    ),
];

/// The files that a model may name.
const TABLES: [(&str, &str); 4] = [
    (
        "souvenirs/products.csv",
        include_str!("../../data/souvenirs/products.csv"),
    ),
    (
        "souvenirs/materials.csv",
        include_str!("../../data/souvenirs/materials.csv"),
    ),
    (
        "souvenirs/recipes.csv",
        include_str!("../../data/souvenirs/recipes.csv"),
    ),
    (
        "souvenirs/breaks.csv",
        include_str!("../../data/souvenirs/breaks.csv"),
    ),
];

pub(super) fn run(arguments: &Arguments) -> Reply {
    let names = EXAMPLES.map(|(name, ..)| name);
    let Some(name) = &arguments.name else {
        let mut text = Text::default();
        text.table(
            &["example", ""],
            2,
            EXAMPLES.map(|(name, about, _)| vec![name.into(), about.into()]),
        );
        return Ok(Answer::new(json!({"examples": names}), text));
    };
    let Some(&(.., model)) = EXAMPLES.iter().find(|(known, ..)| known == name) else {
        let (all, hint) = (names.join(", "), did_you_mean(name, names));
        return Err(Refusal::usage(format!(
            "there is no example `{name}` among {all}{hint}"
        )));
    };
    let folder = arguments.out.clone().unwrap_or_else(|| name.into());
    // The tables go beside the model, not into the folder that two models share in the repository.
    let flat = |text: &str| text.replace("souvenirs/", "");
    let tables = TABLES.into_iter().filter(|(path, _)| model.contains(path));
    let files = tables.chain([
        ("model.toml", model),
        ("README.md", include_str!("../../data/README.md")),
    ]);
    let files: Vec<_> = files
        .map(|(path, content)| (folder.join(flat(path)), flat(content)))
        .collect();
    if let Some((path, _)) = files
        .iter()
        .find(|(path, _)| path.symlink_metadata().is_ok())
    {
        return Err(WriteError::Exists(path.clone()).into());
    }
    files
        .into_iter()
        .try_for_each(|(path, content)| denovo_input::save(&path, content.into()))?;
    Ok(super::model_written(&folder))
}
