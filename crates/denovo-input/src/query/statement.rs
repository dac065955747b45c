//! What is read from a query's text before SQLite sees it.

use std::collections::HashSet;

/// SQLite's functions that can convert to the machine's time zone.
const DATE_FUNCTIONS: [&str; 6] = [
    "date",
    "time",
    "datetime",
    "julianday",
    "unixepoch",
    "strftime",
];

/// The functions that refuse to divide by 0: for `/`, and for `%`, which drops the fraction first.
pub(super) const DIVISOR: &str = "divisor";
pub(super) const WHOLE_DIVISOR: &str = "whole_divisor";

pub(super) struct Statement {
    /// The text, with every division made one of real numbers, and its divisor checked for 0.
    pub(super) sql: String,
    /// Every name in it, in lower case.
    pub(super) names: HashSet<String>,
    /// The names that it reckons with or takes for a condition, and those that it gives to what it works out.
    pub(super) as_numbers: HashSet<String>,
    pub(super) aliases: HashSet<String>,
    pub(super) has_subquery: bool,
    /// Whether it may read columns that it does not name.
    pub(super) reads_all: bool,
    pub(super) reads_time_zone: bool,
}

/// A word, a sign or a quoted text, with the blanks and comments before it.
struct Token<'a> {
    before: &'a str,
    text: &'a str,
    lower: String,
}

impl Statement {
    pub(super) fn new(text: &str) -> Self {
        let tokens = tokens(text);
        let words: Vec<_> = tokens.iter().map(|token| token.lower.as_str()).collect();
        let (mut sql, mut reads_time_zone) = (String::new(), false);
        let [mut names, mut as_numbers, mut aliases] = [(); 3].map(|()| HashSet::new());
        // The word before each open bracket, and the last token of each divisor that has begun.
        let (mut calls, mut divisor_ends) = (Vec::new(), Vec::new());
        for (at, token) in tokens.iter().enumerate() {
            let previous = words[..at].last().copied().unwrap_or_default();
            sql += &token.before.replace('\u{a0}', " ");
            sql += if token.text == "/" {
                "* 1.0 /"
            } else {
                token.text
            };
            while divisor_ends.pop_if(|end| *end == at).is_some() {
                sql += ")";
            }
            match words[at] {
                "(" => calls.push(previous),
                ")" => drop(calls.pop()),
                "'localtime'" | "'utc'" => {
                    reads_time_zone |= calls.iter().any(|call| DATE_FUNCTIONS.contains(call))
                }
                "/" | "%" if has_fallback(&calls, &words[at..]) => {}
                sign @ ("/" | "%") => {
                    if let Some(length) = operand_length(&words[at + 1..]) {
                        sql += &format!(" {}(", if sign == "/" { DIVISOR } else { WHOLE_DIVISOR });
                        divisor_ends.push(at + length);
                    }
                }
                _ => {}
            }
            let Some(name) = name(words[at]) else {
                continue;
            };
            // A column that is only renamed holds what it held.
            let is_worked_out = matches!(words[..at], [.., ")" | "end", "as"] | [.., ")" | "end"]);
            if is_worked_out {
                aliases.insert(name.clone());
            } else if !is_keyword(words[at]) && is_taken_for_number(&words[..at], &words[at + 1..])
            {
                as_numbers.insert(name.clone());
            }
            names.insert(name);
        }
        let has_subquery = words.windows(2).any(|pair| pair == ["(", "select"]);
        Self {
            sql,
            names,
            as_numbers,
            aliases,
            has_subquery,
            reads_all: words.windows(2).any(|pair| {
                matches!(
                    pair,
                    ["select" | "distinct" | "all" | "," | ".", "*"] | ["natural", _]
                ) || pair[0] == "in" && pair[1] != "("
            }),
            reads_time_zone,
        }
    }
}

fn tokens(text: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut start, mut end) = (Vec::new(), 0, 0);
    while end < text.len() {
        let token = &text[end..end + token_length(&text[end..])];
        if !(token.starts_with(char::is_whitespace)
            || token.starts_with("--")
            || token.starts_with("/*"))
        {
            tokens.push(Token {
                before: &text[start..end],
                text: token,
                lower: token.to_lowercase(),
            });
            start = end + token.len();
        }
        end += token.len();
    }
    tokens
}

fn name(word: &str) -> Option<String> {
    match word.strip_prefix(['"', '`', '[']) {
        Some(rest) => Some(rest.strip_suffix(['"', '`', ']'])?.replace("\"\"", "\"")),
        None => word.starts_with(is_in_word).then(|| word.into()),
    }
}

/// Whether a later argument of `coalesce` says what to have in place of a NULL. `calls` are open before `rest`.
fn has_fallback(calls: &[&str], rest: &[&str]) -> bool {
    let (mut open, mut inner) = (calls, 0);
    for &word in rest {
        match (word, inner, open) {
            ("(", ..) => inner += 1,
            (")", 1.., _) => inner -= 1,
            (")", _, [outer @ .., _]) => open = outer,
            (",", 0, [.., "coalesce" | "ifnull"]) => return true,
            _ => {}
        }
    }
    false
}

/// How many of these words are a number, a column, a call, a bracket or a `CASE`.
fn operand_length(words: &[&str]) -> Option<usize> {
    let is_name = |word: &str| {
        name(word).is_some() && !word.starts_with(char::is_numeric) && !is_keyword(word)
    };
    let through = |start: usize, [open, close]: [&str; 2]| {
        let mut depth = 0;
        let closes = |word: &&str| {
            depth += i32::from(*word == open) - i32::from(*word == close);
            depth == 0
        };
        Some(start + words[start..].iter().position(closes)? + 1)
    };
    let mut length = match words {
        ["-" | "+", rest @ ..] => return Some(1 + operand_length(rest)?),
        [first, ..] if starts_with_digit(first) || *first == "." => {
            return Some(number_length(words));
        }
        ["case", ..] => return through(0, ["case", "end"]),
        ["(", ..] => return through(0, ["(", ")"]),
        [call, "(", ..] if is_name(call) => through(1, ["(", ")"])?,
        [source, ".", _, ..] if is_name(source) => return Some(3),
        [column, ..] if is_name(column) => return Some(1),
        _ => return None,
    };
    loop {
        length = match words[length..] {
            ["over" | "filter", "(", ..] => through(length + 1, ["(", ")"])?,
            ["over", window, ..] if is_name(window) => length + 2,
            _ => return Some(length),
        };
    }
}

fn starts_with_digit(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit())
}

/// The point and the exponent's sign in `2.5e-3` are words of their own.
fn number_length(words: &[&str]) -> usize {
    let is_part = |pair: &&[&str]| match **pair {
        [_, "."] => true,
        [".", after] | ["-" | "+", after] => starts_with_digit(after),
        [before, "-" | "+"] => before.ends_with('e') && !before.starts_with("0x"),
        _ => false,
    };
    1 + words.windows(2).take_while(is_part).count()
}

/// Whether SQLite would make a number of a name between these words, and so 0 of a text such as `TRUE`.
fn is_taken_for_number(before: &[&str], after: &[&str]) -> bool {
    let before = match before {
        [rest @ .., _, "."] => rest,
        all => all,
    };
    let is_sign = |word: Option<&&str>| matches!(word, Some(&("*" | "/" | "+" | "-" | "%")));
    let is_alone = matches!(
        after,
        [] | [
            ")" | ";" | "and" | "or" | "then" | "group" | "order" | "limit" | "union",
            ..
        ]
    );
    // The last `AND` may be that of a `BETWEEN`.
    let is_bound = before
        .iter()
        .rev()
        .skip(1)
        .find(|word| ["and", "between"].contains(word))
        == Some(&"between");
    let is_condition = match before {
        [.., "is", "not"] => false,
        [.., "where" | "not" | "or"] => is_alone,
        [.., "and"] => is_alone && !is_bound,
        // `CASE kind WHEN ...` compares.
        [.., "when"] => {
            is_alone
                && before
                    .windows(2)
                    .rfind(|pair| pair[0] == "case")
                    .is_some_and(|pair| pair[1] == "when")
        }
        [.., "iif", "("] => after.first() == Some(&","),
        _ => false,
    };
    let compared = after
        .iter()
        .position(|word| !["=", "!", "<", ">", "is", "not"].contains(word));
    let is_compared_to_flag =
        compared.is_some_and(|at| at > 0 && ["true", "false", "0", "1"].contains(&after[at]));
    let is_summed = matches!(
        (before, after),
        ([.., "sum" | "total" | "avg" | "abs", "("], [")", ..])
    );
    is_sign(before.last())
        || is_sign(after.first())
        || is_condition
        || is_compared_to_flag
        || is_summed
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '$') || !c.is_ascii() && !c.is_whitespace()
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

fn is_keyword(name: &str) -> bool {
    const KEYWORDS: &str = "all and as between by case check collate commit constraint create default delete distinct \
        drop else end escape except exists foreign from group having in index insert intersect into is join left like \
        limit match natural not nothing null on or order primary references returning right select set table then to \
        transaction union unique update using values when where with";
    KEYWORDS
        .split(' ')
        .any(|word| word.eq_ignore_ascii_case(name))
}

/// A name as a query must write it.
pub(crate) fn quoted(name: &str) -> String {
    let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    match is_word && !is_keyword(name) {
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
            "SELECT 7* 1.0 / divisor(2), 'a/''b/', \"c/\"\"d\" /* / */ -- /\nFROM [e/f]"
        );
        assert_eq!(
            Statement::new("a/b.c/(d/e)/f(g) OVER ()").sql,
            "a* 1.0 / divisor(b.c)* 1.0 / divisor((d* 1.0 / divisor(e)))* 1.0 / divisor(f(g) OVER ())"
        );
        assert_eq!(
            Statement::new("a % 2.5e-3 - 1 % .5").sql,
            "a % whole_divisor( 2.5e-3) - 1 % whole_divisor( .5)"
        );
        assert!(
            ["c/\"d", "e/f", "select"]
                .iter()
                .all(|name| statement.names.contains(*name))
        );
    }
}
