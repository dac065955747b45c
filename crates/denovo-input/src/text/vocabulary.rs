//! The words that the reader knows. `vocabulary/words.toml` has them, and says what each list is for.

use std::sync::LazyLock;

use serde::Deserialize;

pub(crate) static WORDS: LazyLock<Words> = LazyLock::new(|| {
    toml::from_str(include_str!("../../vocabulary/words.toml"))
        .expect("the file is part of the program, and every test reads it")
});

#[derive(Deserialize)]
#[serde(from = "String")]
pub(crate) struct WordList(Vec<String>);

impl From<String> for WordList {
    fn from(words: String) -> Self {
        Self(words.split_whitespace().map(Into::into).collect())
    }
}

impl WordList {
    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }

    pub(crate) fn has(&self, word: &str) -> bool {
        self.iter().any(|known| known == word)
    }
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Dimension {
    Count,
    Mass,
    Volume,
    Length,
    Area,
    Time,
}

macro_rules! words {
    ($($list:ident)*) => {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        pub(crate) struct Words {
            $(pub(crate) $list: WordList,)*
            pub(crate) currencies: Vec<WordList>,
            pub(crate) units: Vec<(Dimension, f64, WordList)>,
            pub(crate) times: Vec<(f64, WordList)>,
        }
    };
}

words! {
    remarks notes totals places sums limits limit_starts quantities corrections bases losses breaks tiers
    tier_figures switches freight free thresholds not_charges optional groups alternatives lines versions
    recipes recipe_kinds revisions rivals moments lot_dates sites counting not_counting not_demand under_way
    not_coming begun not_begun orders documents numbering yes no ids figures dates open_ends containers unsized_units
}
