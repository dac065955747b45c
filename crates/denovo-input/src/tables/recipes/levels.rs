//! Turns an indented recipe, whose rows have a level, into rows of parent and component.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use crate::log::Log;
use crate::node::{Field, Node, Qualifier};

/// What a top row says of the recipe below it.
const OF_RECIPE: [Qualifier; 7] = [
    Qualifier::Version,
    Qualifier::Default,
    Qualifier::Active,
    Qualifier::Inactive,
    Qualifier::Status,
    Qualifier::ValidFrom,
    Qualifier::ValidTo,
];

/// Gives each row its parent, and keeps one listing of a part that stands under several.
pub(super) fn flatten(mut rows: Vec<Node>, log: &mut Log) -> Vec<Node> {
    let has_parents = rows.iter().any(|row| row.get("product").is_some());
    if rows.iter().all(|row| row.get(Qualifier::Level).is_none()) {
        return rows;
    }
    let Some(depths) = depths(&rows, has_parents, log) else {
        return if has_parents { rows } else { Vec::new() };
    };
    let parents = parents(&depths);
    if !has_parents {
        name_parents(&mut rows, &depths, &parents, log);
    }
    let repeated = repeated(&rows, &parents, has_parents, log);
    let kept = rows.into_iter().enumerate();
    let kept = kept.filter(|(at, row)| row.get("product").is_some() && !repeated.contains(at));
    kept.map(|(_, row)| row).collect()
}

/// Levels are written `2` or `..2`, or as an outline: `1.3`.
fn depths(rows: &[Node], has_parents: bool, log: &mut Log) -> Option<Vec<usize>> {
    let texts: Vec<_> = rows.iter().map(|row| row.label(Qualifier::Level)).collect();
    let texts: Vec<_> = texts
        .iter()
        .map(|text| text.trim_start_matches(['.', '-', '_', '*', ' ']))
        .collect();
    let is_outline = texts
        .iter()
        .any(|text| text.trim_end_matches(".0").contains('.'));
    let is_dotted = |at: usize| {
        rows[at]
            .get(Qualifier::Level)
            .is_some_and(|level| level.value.spelling().starts_with('.'))
    };
    let depth = |(at, text): (usize, &&str)| {
        let depth = match is_outline {
            true if *text == "0" => Some(0),
            true => text
                .split('.')
                .all(|part| part.parse::<u32>().is_ok())
                .then(|| text.split('.').count()),
            false => text
                .trim_end_matches(".0")
                .parse()
                .ok()
                .or(is_dotted(at).then(|| rows[at].label(Qualifier::Level).len())),
        };
        if depth.is_none() && !has_parents {
            log.give_up::<()>(
                &rows[at].get(Qualifier::Level).unwrap_or(&rows[at]).place,
                format!(
                    "the level is `{text}`; write 0 for a product, 1 for its parts, 2 for theirs"
                ),
            );
        }
        depth
    };
    texts.iter().enumerate().map(depth).collect()
}

/// For each row, the nearest one above it that is less deep.
fn parents(depths: &[usize]) -> Vec<Option<usize>> {
    let mut path: Vec<usize> = Vec::new();
    let parent = |(at, &depth): (usize, &usize)| {
        path.truncate(path.partition_point(|&above| depths[above] < depth));
        let parent = path.last().copied();
        path.push(at);
        parent
    };
    depths.iter().enumerate().map(parent).collect()
}

fn name_parents(rows: &mut [Node], depths: &[usize], parents: &[Option<usize>], log: &mut Log) {
    let top = depths.iter().min().copied().unwrap_or(0);
    for (at, parent) in parents.iter().enumerate() {
        let amount = rows[at]
            .get("amount")
            .and_then(|amount| amount.value.rough_number());
        let has_lines = parents.get(at + 1) == Some(&Some(at));
        let fault = match *parent {
            None if depths[at] > top || !has_lines && top > 0 => {
                "this row has no parent above it; start each recipe with a row for its product, at level 0"
            }
            None if amount.is_some_and(|amount| amount != 1.0 && amount != 0.0) => {
                "a product's own row has a quantity other than 1, so it is unclear what its lines are for; give them for one"
            }
            None => continue,
            Some(parent) if depths[parent] + 1 < depths[at] => {
                "this row is more than one level below the row above it; correct its level"
            }
            Some(parent) => {
                let is_top = parents[parent].is_none();
                let inherited = OF_RECIPE
                    .into_iter()
                    .filter(|&key| is_top && rows[at].filled(key).is_none());
                let passed = inherited
                    .map(|key| (key.into(), key.into()))
                    .chain([("material".into(), "product".into())]);
                let passed: Vec<_> = passed
                    .filter_map(|(from, to): (Field, Field)| {
                        Some((to, rows[parent].get(from)?.clone()))
                    })
                    .collect();
                passed
                    .into_iter()
                    .for_each(|(key, node)| rows[at].set(key, node));
                rows[at].remove(Qualifier::OutputUnit);
                continue;
            }
        };
        log.give_up::<()>(&rows[at].place, fault);
    }
}

/// The rows that list a part's recipe once more. Each listing must be the same.
fn repeated(
    rows: &[Node],
    parents: &[Option<usize>],
    has_parents: bool,
    log: &mut Log,
) -> HashSet<usize> {
    let mut listings: IndexMap<_, Vec<usize>> = IndexMap::new();
    for (at, row) in rows
        .iter()
        .enumerate()
        .filter(|(_, row)| row.get("product").is_some())
    {
        let under =
            parents[at].filter(|&parent| rows[parent].label("material") == row.label("product"));
        listings
            .entry((row.label("product"), row.label(Qualifier::Version), under))
            .or_default()
            .push(at);
    }
    let content = |listing: &[usize]| {
        let line = |&at: &usize| ["material", "amount", "unit"].map(|key| rows[at].label(key));
        let mut lines: Vec<_> = listing.iter().map(line).collect();
        lines.sort();
        lines
    };
    let (mut first, mut repeated) = (HashMap::new(), HashSet::new());
    for ((product, version, _), listing) in &listings {
        let earlier = *first.entry((product, version)).or_insert(listing);
        let (one, other) = (content(earlier), content(listing));
        // A list of parents and components may have levels without being in their order.
        let is_rest = has_parents
            && one
                .iter()
                .all(|line| other.iter().all(|listed| listed[0] != line[0]));
        if earlier == listing || is_rest {
            continue;
        } else if one != other {
            let fault = format!(
                "the lines of `{product}` here differ from those at {}; list them alike, with the quantities for one `{product}`",
                rows[earlier[0]].place
            );
            log.error(&rows[listing[0]].place, fault);
        }
        repeated.extend(listing);
    }
    repeated
}
