//! Finds the lines of a recipe or a routing of which a unit needs only one.

use std::collections::HashMap;

use crate::log::Log;
use crate::node::{Node, Qualifier, Value};
use crate::text::squeezed;

/// Leaves an alternative group on just those rows that share theirs, or their operation's number, with another.
pub(crate) fn mark(rows: &mut [Node], log: &mut Log) {
    let group_of = |row: &Node| {
        let (is_stated, label) = match row.nonzero(Qualifier::Group) {
            Some(group) => (true, squeezed(&group.value.spelling())),
            None => (
                false,
                operation(&row.filled(Qualifier::Operation)?.value.spelling()),
            ),
        };
        Some((
            row.label("product").to_lowercase(),
            row.label(Qualifier::Version).into_owned(),
            is_stated,
            label,
        ))
    };
    let mut groups = HashMap::<_, Vec<usize>>::new();
    let order = Vec::from_iter(rows.iter().map(group_of));
    (order.iter().enumerate()).for_each(|(at, group)| groups.entry(group).or_default().push(at));
    for (at, group) in order.iter().enumerate() {
        rows[at].remove(Qualifier::Group);
        let Some((_, _, is_stated, label)) = group else {
            continue;
        };
        let material = |at: usize| rows[at].label("material").to_lowercase();
        let Some(&other) = groups[group]
            .iter()
            .find(|&&other| material(other) != material(at))
        else {
            continue;
        };
        let is_number = label
            .trim_start_matches("op")
            .trim()
            .chars()
            .all(|c| c.is_ascii_digit());
        if *is_stated || is_number {
            let name = rows[at].with(Value::Text(format!("{is_stated} {label}")));
            rows[at].set(Qualifier::Group, name);
        } else if other < at {
            let doubt = format!(
                "the operation `{label}` is on another resource too, and both are taken to be needed; add a column `Operation no`, with the same number for alternatives"
            );
            log.doubt(rows[at].locate(&["material"]), doubt);
        }
    }
}

/// An operation's name or number, alike for `10`, `010` and `10.0`.
fn operation(written: &str) -> String {
    let number = written.trim_end_matches(".0").trim_end_matches(",0");
    (number.parse::<u64>()).map_or_else(|_| written.to_lowercase(), |number| number.to_string())
}
