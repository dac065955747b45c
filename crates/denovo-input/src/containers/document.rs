//! Reads TOML and JSON into the tree.

use std::collections::HashSet;

use jsonc_parser::ast;
use jsonc_parser::common::Ranged;
use jsonc_parser::{CollectOptions, ParseOptions, parse_to_ast};
use toml::de::{DeTable, DeValue};

use crate::containers::file::Lines;
use crate::log::Log;
use crate::node::{Node, Value};
use crate::place::Place;
use crate::text::{clean, excerpt};

pub(crate) fn parse_toml(text: &str, file: &Place, log: &mut Log) -> Option<Node> {
    let text = with_plain_spaces(text);
    let lines = Lines::new(file, &text);
    let (table, errors) = DeTable::parse_recoverable(&text);
    let mut reported = HashSet::new();
    for error in &errors {
        let offset = error.span().map_or(0, |span| span.start);
        let place = lines.place(offset);
        // The parser stumbles over the rest of a line after its first fault.
        if reported.insert(place.line) {
            let line = text
                .get(offset + 1 - place.column as usize..)
                .and_then(|rest| rest.lines().next());
            let line = excerpt(line.unwrap_or_default());
            log.give_up::<()>(
                &place,
                format!("`{line}` is not valid TOML: {}", error.message()),
            );
        }
    }
    errors
        .is_empty()
        .then(|| toml_table(table.into_inner(), &lines, log).at(file.clone()))
}

/// Text pasted from a web page has no-break spaces, which neither format allows between values.
fn with_plain_spaces(text: &str) -> String {
    text.replace('\u{a0}', " ")
}

fn toml_table(table: DeTable, lines: &Lines, log: &mut Log) -> Value {
    let fields = table.into_iter().map(|(key, value)| {
        let (name, value) = (clean(key.get_ref()), value.into_inner());
        let value = match value {
            DeValue::String(text) => Value::text_under(&name, &text),
            other => toml_value(other, lines, log),
        };
        (name, value.at(lines.place(key.span().start)))
    });
    map(fields.collect(), log)
}

fn toml_value(value: DeValue, lines: &Lines, log: &mut Log) -> Value {
    match value {
        DeValue::String(text) => Value::text(&text),
        DeValue::Integer(whole) => match i128::from_str_radix(whole.as_str(), whole.radix()) {
            Ok(whole) => Value::whole(whole),
            Err(_) => Value::Unusable("too large; use a larger unit".into()),
        },
        DeValue::Float(float) => number(float.as_str()),
        DeValue::Boolean(flag) => Value::Flag(flag),
        DeValue::Datetime(moment) => match moment.date {
            Some(date) => Value::Date(date.to_string()),
            None => Value::Unusable("a time; put it in quotes if it is meant as text".into()),
        },
        DeValue::Array(items) => {
            let items = items.into_iter().map(|item| {
                let place = lines.place(item.span().start);
                toml_value(item.into_inner(), lines, log).at(place)
            });
            Value::List(items.collect())
        }
        DeValue::Table(table) => toml_table(table, lines, log),
    }
}

pub(crate) fn parse_json(text: &str, file: &Place, log: &mut Log) -> Option<Node> {
    let text = with_plain_spaces(text);
    let lines = Lines::new(file, &text);
    // Comments and trailing commas are harmless. A missing comma would read `[25 000]` as two numbers.
    let options = ParseOptions {
        allow_missing_commas: false,
        allow_hexadecimal_numbers: false,
        allow_loose_object_property_names: false,
        ..ParseOptions::default()
    };
    match parse_to_ast(&text, &CollectOptions::default(), &options).map(|parsed| parsed.value) {
        Ok(Some(root @ ast::Value::Object(_))) => {
            Some(json_value(root, &lines, log).at(file.clone()))
        }
        Ok(_) => log.give_up(
            file,
            "a JSON model is one object, such as {\"products\": [...]}",
        ),
        Err(error) => log.give_up(
            &lines.place(error.range().start),
            format!("this is not valid JSON: {}", error.kind()),
        ),
    }
}

fn json_value(value: ast::Value, lines: &Lines, log: &mut Log) -> Value {
    match value {
        ast::Value::StringLit(text) => Value::text(&text.value),
        ast::Value::NumberLit(literal) => literal
            .value
            .parse()
            .map_or_else(|_| number(literal.value), Value::whole),
        ast::Value::BooleanLit(flag) => Value::Flag(flag.value),
        ast::Value::NullKeyword(_) => Value::Empty,
        ast::Value::Array(array) => {
            let items = array.elements.into_iter().map(|item| {
                let place = lines.place(item.start());
                json_value(item, lines, log).at(place)
            });
            Value::List(items.collect())
        }
        ast::Value::Object(object) => {
            let fields = object.properties.into_iter().map(|field| {
                let name = clean(field.name.as_str());
                let value = match field.value {
                    ast::Value::StringLit(text) => Value::text_under(&name, &text.value),
                    other => json_value(other, lines, log),
                };
                (name, value.at(lines.place(field.range.start)))
            });
            map(fields.collect(), log)
        }
    }
}

fn number(literal: &str) -> Value {
    match literal.parse::<f64>() {
        Ok(number) if number.is_finite() => Value::Number(number),
        _ => Value::Unusable(format!(
            "`{}`; write a finite number, or leave it out",
            excerpt(literal)
        )),
    }
}

fn map(fields: Vec<(String, Node)>, log: &mut Log) -> Value {
    let mut seen = HashSet::new();
    for (key, node) in fields.iter().filter(|(key, _)| !seen.insert(key)) {
        log.error(
            &node.place,
            format!("the key `{key}` is given twice; remove one"),
        );
    }
    Value::Map(fields)
}
