//! Words, numbers and marks as people type them.

pub(crate) mod currency;
pub(crate) mod date;
pub(crate) mod duration;
pub(crate) mod number;
pub(crate) mod period;
pub(crate) mod unit;
pub(crate) mod vocabulary;

use unicode_normalization::UnicodeNormalization;

use self::vocabulary::WORDS;

/// Makes texts that look alike equal: trimmed, accents composed, odd spaces and control characters as plain spaces.
pub(crate) fn clean(raw: &str) -> String {
    let is_blank = |c: char| c.is_whitespace() || c.is_control();
    if raw.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return raw.trim().into();
    }
    let visible = raw.nfc().filter(|c| {
        !matches!(
            c,
            '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}' | '\u{ad}'
        )
    });
    visible
        .map(|c| if is_blank(c) { ' ' } else { c })
        .collect::<String>()
        .trim()
        .into()
}

/// A heading or keyword in its standard spelling: `Min Order` and `min-order` are `min_order`.
pub(crate) fn keyword(text: &str) -> String {
    let lower = text.to_lowercase();
    let words = lower
        .trim_end_matches([':', '.'])
        .split([' ', '-', '_'])
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_")
}

/// The words of a name in lower case, whatever parts them: `Qty./Unit` and `qtyUnit` are `qty` and `unit`.
pub(crate) fn words(text: &str) -> Vec<String> {
    let mut spaced = String::with_capacity(text.len());
    let mut previous = ' ';
    for c in text.chars() {
        if previous.is_lowercase() && c.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(c.to_lowercase());
        previous = c;
    }
    spaced
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

/// A name without its case, spaces and punctuation. `#` reads as `no`, and `%` is kept, as it changes the meaning.
pub(crate) fn squeezed(text: &str) -> String {
    let kept = text
        .chars()
        .filter(|&c| c.is_alphanumeric() || c == '%' || c == '#');
    kept.flat_map(char::to_lowercase)
        .collect::<String>()
        .replace('#', "no")
}

/// The start of a text, short enough to quote in a message.
pub(crate) fn excerpt(text: &str) -> String {
    let text = clean(text);
    text.char_indices()
        .nth(40)
        .map_or_else(|| text.clone(), |(end, _)| format!("{}...", &text[..end]))
}

/// Yes or no, in one of its spellings.
pub(crate) fn flag(text: &str) -> Option<bool> {
    let word = keyword(text);
    let is_yes = WORDS.yes.has(&word);
    (is_yes || WORDS.no.has(&word)).then_some(is_yes)
}

/// The first few of some names, each in backticks, and how many more there are.
pub(crate) fn some_of<T: AsRef<str>>(names: &[T]) -> String {
    const SHOWN: usize = 3;
    let quoted = |name: &T| format!("`{}`", excerpt(name.as_ref()));
    let shown: Vec<_> = names.iter().take(SHOWN).map(quoted).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
