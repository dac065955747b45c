//! Fills in a system's template with the columns that its export has.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use minijinja::syntax::SyntaxConfig;
use minijinja::value::{Object, Value};
use minijinja::{Environment, UndefinedBehavior};

use super::recognition::{Matched, Recognised};
use crate::query::quoted;
use crate::systems::COMMON;

/// A column in a template. It prints as its name in a query.
#[derive(Debug)]
struct Field {
    name: String,
    largest: f64,
    has_zero: bool,
    is_used: bool,
}

impl Object for Field {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        match key.as_str()? {
            "largest" => Some(self.largest.into()),
            "has_zero" => Some(self.has_zero.into()),
            "is_used" => Some(self.is_used.into()),
            _ => None,
        }
    }

    fn is_true(self: &Arc<Self>) -> bool {
        true
    }

    fn render(self: &Arc<Self>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

fn variable(file: &Matched) -> Value {
    let field = |(&field, &at): (&&str, &usize)| {
        let survey = &file.surveys[at];
        let column = Field {
            name: quoted(&file.source.headings[at]),
            largest: survey.largest,
            has_zero: survey.has_zero,
            is_used: survey.is_used,
        };
        (field.to_string(), Value::from_object(column))
    };
    let mut fields: BTreeMap<_, _> = file.fields.iter().map(field).collect();
    fields.insert("has_groups".into(), (!file.filled_once().is_empty()).into());
    fields.into()
}

/// A sentence for the model's `assumptions`.
pub(super) struct Assumption {
    pub(super) sentence: String,
    /// A query for the names that it is about, which take the place of its `{}`. With none, it does not apply.
    pub(super) about: Option<String>,
}

/// The queries, and what they assume. `given` are the tables that the planner's own sheets hold.
pub(super) fn rendered(
    found: &Recognised,
    given: &[&str],
) -> Result<(String, Vec<Assumption>), minijinja::Error> {
    let mut environment = Environment::new();
    environment.set_syntax(
        SyntaxConfig::builder()
            .trim_blocks(true)
            .keep_trailing_newline(true)
            .build()?,
    );
    environment.set_undefined_behavior(UndefinedBehavior::Chainable);
    let assumed = Arc::new(Mutex::new(Vec::new()));
    let noted = Arc::clone(&assumed);
    environment.add_function("assume", move |sentence: String, about: Option<String>| {
        let mut noted = noted.lock().unwrap_or_else(PoisonError::into_inner);
        noted.push(Assumption { sentence, about });
        ""
    });
    let read = (found.files.iter()).filter(|file| file.export.unread.is_empty());
    let mut variables: BTreeMap<_, _> = read
        .map(|file| (file.export.source.clone(), variable(file)))
        .collect();
    let has_demand = given.contains(&"demand") || found.tables().contains(&"demand");
    let given = BTreeMap::from_iter(
        given
            .iter()
            .map(|table| (table.to_string(), Value::from(true))),
    );
    variables.extend([
        ("given".into(), given.into()),
        ("has_demand".into(), has_demand.into()),
    ]);
    let text =
        environment.render_str(&[&*COMMON.draft, &found.system.draft].concat(), variables)?;
    let mut lines: Vec<_> = text.lines().collect();
    lines.dedup_by(|one, other| one.is_empty() && other.is_empty());
    let mut assumed = assumed.lock().unwrap_or_else(PoisonError::into_inner);
    Ok((lines.join("\n") + "\n", std::mem::take(&mut assumed)))
}
