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
    let fields = record.fields().iter().filter(|(key, _)| {
        !["id", "name", "integer"].contains(&key.as_str()) && !key.starts_with('\t')
    });
    fields.filter_map(|(key, node)| {
        Some((
            key.as_str(),
            node.value.rough_number().filter(|&number| number != 0.0)?,
        ))
    })
}

/// Drops the sums that have any other label, or none. A row that `is_in_use` elsewhere is never one.
///
/// With `needs_use`, a row that nothing refers to would be a product made of nothing, so a doubt is an error.
pub(super) fn drop_sums(
    records: &mut Vec<Node>,
    is_in_use: &dyn Fn(usize) -> bool,
    needs_use: bool,
    log: &mut Log,
) {
    let mut is_sum = vec![false; records.len()];
    let (mut since_last, mut since_first, mut group_size) = (Sums::default(), Sums::default(), 0);
    for (index, record) in records.iter().enumerate() {
        let label = label(record);
        let is_labelled = label.is_empty()
            || mentions_total(&label)
            || record
                .text_of("name")
                .is_some_and(|name| mentions_total(&name));
        if !is_in_use(index) && (is_labelled || needs_use || record.filled("price").is_none()) {
            let least = if is_labelled { 1 } else { 2 };
            let best_run = |rows: &mut dyn Iterator<Item = usize>| {
                let mut sums = Sums::default();
                let counts = rows
                    .filter(|&row| !is_sum[row])
                    .take(LONGEST_GROUP)
                    .map(|row| {
                        sums.add(&records[row]);
                        sums.matches(record)
                    });
                counts.skip(least - 1).max().unwrap_or(0)
            };
            let above = if group_size >= least {
                since_last.matches(record).max(since_first.matches(record))
            } else if is_labelled {
                since_first.matches(record)
            } else {
                0
            };
            let cells = numbers(record).count();
            // Among many runs of rows, one sum may fit by chance. So a run counts only if all its sums fit, or for a label.
            let near = best_run(&mut (index.saturating_sub(2 * LONGEST_GROUP)..index).rev())
                .max(best_run(&mut (index + 1..records.len())));
            let fits = above.max(if is_labelled || (near == cells && cells > 1) {
                near
            } else {
                0
            });
            let has_price = record.filled("price").is_some();
            is_sum[index] = if is_labelled {
                (fits > 0 && (fits == cells || needs_use || !has_price))
                    || (needs_use && !has_price && !label.is_empty())
            } else {
                fits == cells && fits > usize::from(has_price)
            };
            if !is_sum[index]
                && needs_use
                && !label.is_empty()
                && (is_labelled || (fits > 0 && fits + 1 >= cells && cells > 1))
            {
                let fault = format!(
                    "`{}` has no recipe and looks like a sum of other rows; remove it, or give it a recipe (an amount of 0 will do)",
                    excerpt(&label)
                );
                log.error(&record.place, fault);
            }
        }
        if is_sum[index] {
            report(record, log);
            (since_last, group_size) = (Sums::default(), 0);
        } else {
            since_last.add(record);
            since_first.add(record);
            group_size += 1;
        }
    }
    let mut is_sum = is_sum.into_iter();
    records.retain(|_| is_sum.next() != Some(true));
}
