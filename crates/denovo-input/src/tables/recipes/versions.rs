//! Several recipes for one product: the default one, or each in its own periods.

use indexmap::IndexSet;

use crate::log::Log;
use crate::node::{Covers, Node, Qualifier, Value};
use crate::tables::flags::flag;
use crate::tables::meaning::selection::report_left_out;
use crate::tables::meaning::validity::set_covers;
use crate::text::some_of;

pub(crate) type Amounts = Vec<(String, Node)>;

/// A recipe, and the periods in which it holds.
pub(super) type Dated = (Covers, Amounts);

/// The rows of a product's only recipe, or of its default one.
pub(super) fn default_one<'a>(mut rows: Vec<&'a Node>, key: &str, log: &mut Log) -> Vec<&'a Node> {
    let is_default = |row: &&Node| {
        row.filled(Qualifier::Default)
            .and_then(|cell| flag(&cell.value))
            == Some(true)
    };
    let defaults: IndexSet<_> = rows
        .iter()
        .copied()
        .filter(is_default)
        .map(|row| row.label(Qualifier::Version))
        .collect();
    if !defaults.is_empty() {
        let is_chosen = |row: &&Node| {
            is_default(row)
                || row.filled(Qualifier::Version).is_some()
                    && defaults.contains(&row.label(Qualifier::Version))
        };
        let others = rows.extract_if(.., |row| !is_chosen(row));
        let unnamed: Vec<_> = others
            .filter(|row| row.filled(Qualifier::Version).is_none())
            .map(|row| row.place.clone())
            .collect();
        report_left_out(&unnamed, "not of the default recipe", log);
    }
    let versions: IndexSet<_> = rows
        .iter()
        .map(|row| row.label(Qualifier::Version))
        .collect();
    if let Some(second) = rows
        .iter()
        .find(|row| row.label(Qualifier::Version) != versions[0])
    {
        let fault = format!(
            "`{}` has more than one {key}: {}, which are never added up; mark just one as `default` in a column of that name, or choose with a query",
            second.label("product"),
            some_of(&Vec::from_iter(versions.iter()))
        );
        log.error(&second.place, fault);
        rows.retain(|row| row.label(Qualifier::Version) == versions[0]);
    }
    rows
}

/// Adds a recipe for these periods, or the periods to a recipe that is the same.
pub(super) fn add(recipes: &mut Vec<Dated>, covers: Covers, amounts: Amounts) {
    let places = |amounts: &Amounts| {
        amounts
            .iter()
            .map(|(_, amount)| (amount.place.clone(), amount.value.spelling().into_owned()))
            .collect::<Vec<_>>()
    };
    match recipes
        .iter_mut()
        .find(|(_, known)| places(known) == places(&amounts))
    {
        Some((known, _)) => known
            .iter_mut()
            .zip(covers)
            .for_each(|(known, counts)| *known |= counts),
        None => recipes.push((covers, amounts)),
    }
}

/// A recipe is the same in every period. So each of these becomes a process that runs in its own periods only, and
/// yields a kit that cannot be kept. The product's recipe, which is returned, is then one kit.
pub(super) fn by_date(
    recipes: Vec<Dated>,
    key: &str,
    product: usize,
    periods: &[String],
    root: &mut Node,
    log: &mut Log,
) -> Amounts {
    let Some(line) = recipes
        .iter()
        .flat_map(|(_, amounts)| amounts)
        .next()
        .map(|(_, amount)| amount.clone())
    else {
        return Vec::new();
    };
    let id = root.items_of("products")[product].label("id").into_owned();
    if key != "recipe" || super::counts_products(root) {
        let fault = format!(
            "the {key} of `{id}` would change within the horizon, which only a recipe can, and not beside `count(products)`; choose the rows with a query"
        );
        log.error(&line.place, fault);
        return Vec::new();
    }
    let kit = format!("{id} (kit)");
    let node = |value| line.with(value);
    let one_kit = || vec![(kit.clone(), node(Value::Number(1.0)))];
    let no_room = node(Value::map([("max", node(Value::Number(0.0)))]));
    root.append(
        "materials",
        node(Value::map([
            ("id", node(Value::Text(kit.clone()))),
            ("storage", no_room),
        ])),
    );
    for (covers, amounts) in recipes {
        let first = covers.iter().position(|&counts| counts).unwrap_or(0);
        let mut process = node(Value::map([
            (
                "id",
                node(Value::Text(format!("{id} (recipe of {})", periods[first]))),
            ),
            ("integer", node(Value::Flag(false))),
            ("recipe", node(Value::Map(amounts))),
            ("yields", node(Value::Map(one_kit()))),
        ]));
        set_covers(&mut process, &covers);
        root.append("products", process);
    }
    log.warn(&line.place, format!("the recipe of `{id}` changes within the horizon, so plans show each of its recipes as a process that makes `{kit}`"));
    one_kit()
}
