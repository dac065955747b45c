//! What is read from a query's text before SQLite sees it.

use std::collections::HashSet;

/// SQLite's functions that read the clock when they are given `'now'`, or nothing.
const DATE_FUNCTIONS: [&str; 7] = [
    "date",
    "time",
    "datetime",
    "julianday",
    "unixepoch",
    "strftime",
    "timediff",
];

pub(super) struct Statement {
    /// The text, with every division made one of real numbers.
    pub(super) sql: String,
    /// Every name in it, in lower case.
    pub(super) names: HashSet<String>,
    pub(super) reads_clock: bool,
}

impl Statement {
    pub(super) fn new(text: &str) -> Self {
        let (mut sql, mut names, mut reads_clock) = (String::new(), HashSet::new(), false);
        // For each open bracket, whether it is that of a date function.
        let (mut brackets, mut previous) = (Vec::new(), String::new());
        let mut rest = text;
        while let Some(first) = rest.chars().next() {
            let (token, after) = rest.split_at(token_length(rest));
            rest = after;
            sql += match token {
                "/" => "* 1.0 /",
                "\u{a0}" => " ",
                _ => token,
            };
            if first.is_whitespace() || token.starts_with("--") || token.starts_with("/*") {
                continue;
            }
            let lower = token.to_lowercase();
            match (first, lower.as_str()) {
                ('(', _) => brackets.push(DATE_FUNCTIONS.contains(&previous.as_str())),
                (')', _) => reads_clock |= brackets.pop() == Some(true) && previous == "(",
                (_, "'now'") => reads_clock |= brackets.contains(&true),
                ('"' | '`' | '[', _) => {
                    let inside = lower[1..].strip_suffix(['"', '`', ']']).unwrap_or_default();
                    names.insert(inside.replace("\"\"", "\""));
                }
                _ if is_in_word(first) => drop(names.insert(lower.clone())),
                _ => {}
            }
            previous = lower;
        }
        Self {
            sql,
            names,
            reads_clock,
        }
    }
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || !c.is_ascii() && !c.is_whitespace()
}

/// The length of the comment, quoted text, word or sign that `text` starts with.
fn token_length(text: &str) -> usize {
    let through = |from: usize, end: &str| {
        text[from..]
            .find(end)
            .map_or(text.len(), |at| from + at + end.len())
    };
    match text.as_bytes() {
        [b'-', b'-', ..] => through(2, "\n"),
        [b'/', b'*', ..] => through(2, "*/"),
        [b'[', ..] => through(1, "]"),
        [b'\'' | b'"' | b'`', ..] => {
            let (quote, mut end) = (&text[..1], 0);
            // A doubled quote stands for itself.
            while text[end..].starts_with(quote) {
                end = through(end + 1, quote);
            }
            end
        }
        _ => match text.find(|c| !is_in_word(c)) {
            Some(0) => text.chars().next().map_or(0, char::len_utf8),
            end => end.unwrap_or(text.len()),
        },
    }
}

/// A name as a query must write it.
pub(crate) fn quoted(name: &str) -> String {
    const KEYWORDS: &str = "all and as between by case check collate commit constraint create default delete distinct \
        drop else end escape except exists foreign from group having in index insert intersect into is join left like \
        limit match natural not nothing null on or order primary references returning right select set table then to \
        transaction union unique update using values when where with";
    let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    match is_word
        && !KEYWORDS
            .split(' ')
            .any(|word| word.eq_ignore_ascii_case(name))
    {
        true => name.into(),
        false => always_quoted(name),
    }
}

pub(super) fn always_quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_division_is_rewritten() {
        let statement =
            Statement::new("SELECT 7/2, 'a/''b/', \"c/\"\"d\" /* / */ -- /\nFROM [e/f]");
        assert_eq!(
            statement.sql,
            "SELECT 7* 1.0 /2, 'a/''b/', \"c/\"\"d\" /* / */ -- /\nFROM [e/f]"
        );
        assert!(
            ["c/\"d", "e/f", "select"]
                .iter()
                .all(|name| statement.names.contains(*name))
        );
    }

    #[test]
    fn the_clock_is_told_from_a_word() {
        for (sql, reads_clock) in [
            ("SELECT date('NOW', '+1 day')", true),
            ("SELECT julianday( )", true),
            ("SELECT date(due) WHERE state IN ('now')", false),
        ] {
            assert_eq!(Statement::new(sql).reads_clock, reads_clock, "{sql}");
        }
    }
}
