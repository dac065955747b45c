//! Tells the rows that sum up other products or materials from real ones.

use std::collections::HashMap;

use denovo_model::tolerance::SUBTOTAL;

use super::names::{is_total, mentions_total};
use crate::log::Log;
use crate::node::Node;
use crate::text::excerpt;

/// A group that is not bounded by other sums is looked for among this many rows.
const LONGEST_GROUP: usize = 100;

fn label(record: &Node) -> String {
    record
        .text_of("id")
        .or_else(|| record.text_of("name"))
        .unwrap_or_default()
        .into()
}

fn report(record: &Node, log: &mut Log) {
    let label = Some(label(record)).filter(|label| !label.is_empty());
    let row = label.map_or("this row".into(), |label| format!("`{}`", excerpt(&label)));
    log.warn(
        &record.place,
        format!("{row} is taken for a sum of the other rows, and is ignored"),
    );
}

/// Drops the rows that are called no more than `Total`.
pub(super) fn without_plain_totals(mut records: Vec<Node>, log: &mut Log) -> Vec<Node> {
    records
        .extract_if(.., |record| is_total(&label(record)))
        .for_each(|record| report(&record, log));
    records
}

/// Running sums of each column over the rows that are kept.
#[derive(Default)]
struct Sums<'a>(HashMap<&'a str, f64>);

impl<'a> Sums<'a> {
    fn add(&mut self, record: &'a Node) {
        numbers(record).for_each(|(key, number)| *self.0.entry(key).or_default() += number);
    }

    fn matches(&self, record: &Node) -> usize {
        let is_sum = |&(key, number): &(&str, f64)| {
            self.0
                .get(key)
                .is_some_and(|sum| (sum - number).abs() <= SUBTOTAL * number.abs())
        };
        numbers(record).filter(is_sum).count()
    }
}

fn numbers(record: &Node) -> impl Iterator<Item = (&str, f64)> {
    let fields = record
        .fields()
        .iter()
        .filter(|(key, _)| !["id", "name", "integer"].contains(&key.as_str()));
    fields.filter_map(|(key, node)| {
        Some((
            key.as_str(),
            node.value.rough_number().filter(|&number| number != 0.0)?,
        ))
    })
}

/// What a row that nothing refers to can be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unused {
    /// A real product, as the model has no recipes.
    Usual,
    /// A material that does no harm.
    Idle,
    /// A product that would be made of nothing, so a doubt about it is an error.
    Free,
}

enum RowKind {
    Item,
    Sum,
    Caption,
    Doubtful,
}

/// `fits` is how many of the row's numbers add up rows near it.
fn judge(record: &Node, fits: usize, unused: Unused) -> RowKind {
    let (cells, is_free) = (numbers(record).count(), unused == Unused::Free);
    let has_price = record
        .get("price")
        .is_some_and(|price| price.value.is_numeric());
    let mut fields = record.fields().iter();
    let is_bare = fields.all(|(key, node)| node.value.is_empty() || key == "id");
    match (is_labelled(record), label(record).is_empty()) {
        (true, _) if fits > 0 && (fits == cells || is_free || !has_price) => RowKind::Sum,
        (_, true) => RowKind::Item,
        (true, _) if is_free && has_price => RowKind::Doubtful,
        (true, _) if is_free => RowKind::Sum,
        _ if unused == Unused::Usual => RowKind::Item,
        _ if is_bare && record.get("price").is_some() => RowKind::Caption,
        _ if fits == cells && fits > usize::from(has_price) => RowKind::Sum,
        _ if is_free && cells > 1 && fits + 1 >= cells => RowKind::Doubtful,
        _ => RowKind::Item,
    }
}

fn is_labelled(record: &Node) -> bool {
    let label = label(record);
    label.is_empty()
        || mentions_total(&label)
        || record
            .text_of("name")
            .is_some_and(|name| mentions_total(&name))
}

/// Whether a row stands between others, and its id is built like theirs.
fn is_like_its_neighbours(records: &[Node], index: usize) -> bool {
    let pattern = |record: &Node| {
        let class = |c: char| match c {
            _ if c.is_uppercase() => 'A',
            _ if c.is_alphabetic() => 'a',
            _ if c.is_numeric() => '0',
            sign => sign,
        };
        let mut classes: Vec<_> = label(record).chars().map(class).collect();
        classes.dedup();
        classes
    };
    let Some([above, at, below]) = index
        .checked_sub(1)
        .and_then(|above| records.get(above..index + 2))
    else {
        return false;
    };
    !label(at).is_empty() && [pattern(above), pattern(below)].contains(&pattern(at))
}

/// The most numbers of `record` that are sums of the first `shortest` or more of `rows`.
fn best_run<'a>(record: &Node, rows: impl Iterator<Item = &'a Node>, shortest: usize) -> usize {
    let mut sums = Sums::default();
    let counts = rows.take(LONGEST_GROUP).map(|row| {
        sums.add(row);
        sums.matches(record)
    });
    counts.skip(shortest - 1).max().unwrap_or(0)
}

/// Drops captions, and the sums that have any other label or none.
///
/// A row that `is_in_use` in a table is never one, nor is one that a rule or objective `mentions`.
pub(super) fn drop_sums(
    records: &mut Vec<Node>,
    is_in_use: &[bool],
    mentions: &dyn Fn(&str) -> bool,
    unused: Unused,
    log: &mut Log,
) {
    let mut is_dropped = vec![false; records.len()];
    let (mut since_last, mut since_first, mut group_size) = (Sums::default(), Sums::default(), 0);
    for (index, record) in records.iter().enumerate() {
        let is_labelled = is_labelled(record);
        let is_suspect = is_labelled
            || unused == Unused::Free
            || (unused == Unused::Idle && record.filled("price").is_none());
        let verdict = if is_suspect && !is_in_use[index] {
            let above = (index.saturating_sub(2 * LONGEST_GROUP)..index)
                .rev()
                .filter(|&row| !is_dropped[row]);
            let best_fit =
                |shortest| {
                    best_run(record, above.clone().map(|row| &records[row]), shortest)
                        .max(best_run(record, records[index + 1..].iter(), shortest))
                };
            let near = best_fit(if is_labelled { 1 } else { 2 });
            // Among many runs of rows one sum may fit by chance, so without a label all must fit.
            let is_telling = is_labelled || (near > 1 && near == numbers(record).count());
            let groups = [&since_last, &since_first].map(|sums| sums.matches(record));
            let fits = groups
                .into_iter()
                .filter(|_| is_labelled || group_size > 1)
                .chain(is_telling.then_some(near));
            // `SUM-1` is a code, and `Total Care` a name if it only has the same numbers as its neighbour.
            let may_be_id = || {
                let id = label(record);
                !mentions_total(&id)
                    || id.contains(char::is_numeric) && !id.contains(' ')
                    || near > 0 && groups == [0, 0] && best_fit(2) == 0
            };
            match judge(record, fits.max().unwrap_or(0), unused) {
                RowKind::Sum | RowKind::Doubtful
                    if is_like_its_neighbours(records, index) && may_be_id() =>
                {
                    RowKind::Item
                }
                verdict => verdict,
            }
        } else {
            RowKind::Item
        };
        let label = label(record);
        let is_item = matches!(verdict, RowKind::Item) || (!label.is_empty() && mentions(&label));
        let label = excerpt(&label);
        match verdict {
            _ if is_item => {
                since_last.add(record);
                since_first.add(record);
                group_size += 1;
                continue;
            }
            RowKind::Doubtful => {
                log.error(&record.place, format!("`{label}` has no recipe and looks like a sum of other rows; remove it, or give it a recipe (an amount of 0 will do)"));
                continue;
            }
            RowKind::Caption => log.warn(
                &record.place,
                format!(
                    "`{label}` stands alone in its row and nothing refers to it, so it is ignored"
                ),
            ),
            _ => report(record, log),
        }
        (is_dropped[index], since_last, group_size) = (true, Sums::default(), 0);
    }
    let mut is_dropped = is_dropped.into_iter();
    records.retain(|_| is_dropped.next() != Some(true));
}
