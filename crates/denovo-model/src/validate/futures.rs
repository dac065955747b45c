//! Checks on chances, tails and commitments, and on what a future may change.

use std::collections::HashMap;

use super::tables::check_ids;
use crate::changes::matching;
use crate::format::{number, tidy};
use crate::problem::{Entry, Findings};
use crate::tolerance::SPARE_CHANCE;
use crate::{
    BASE_SCENARIO, Commit, Decision, Kind, Model, Scenario, Selection, Spec, Storage, keys,
};

/// From here on, a tail is probably meant as a level of confidence.
const LIKELY_CONFIDENCE: f64 = 0.9;

pub(crate) fn check_futures(spec: &Spec, findings: &mut Findings) {
    check_ids(
        "scenarios",
        spec.scenarios.iter().map(|entry| entry.id.as_str()),
        findings,
    );
    let mut spellings = HashMap::from([(BASE_SCENARIO.to_owned(), BASE_SCENARIO)]);
    for (index, Scenario { id, .. }) in spec.scenarios.iter().enumerate() {
        let first = *spellings.entry(id.to_lowercase()).or_insert(id);
        if first != id {
            let entry = Entry {
                table: "scenarios",
                index,
                id,
            };
            findings.warn(entry, &["id"], format!("it differs only in case from `{first}`, but counts as another scenario; rename it"));
        }
    }
    let (mut sum, has_futures) = (0.0, spec.futures().next().is_some());
    for (index, scenario, chance) in spec.futures() {
        let entry = Entry {
            table: "scenarios",
            index,
            id: &scenario.id,
        };
        if !(0.0..=1.0).contains(&chance) {
            let fault = format!(
                "its `chance` is {}; write a share from 0 to 1, such as 0.2 for 20%",
                number(chance)
            );
            findings.error(entry, &["chance"], fault);
        } else if sum <= 1.0 + SPARE_CHANCE && sum + chance > 1.0 + SPARE_CHANCE {
            let all: f64 = spec.futures().map(|(.., chance)| chance).sum();
            findings.error(
                entry,
                &["chance"],
                format!(
                    "the chances add up to {}, which is above 1; lower some",
                    tidy(all, all)
                ),
            );
        }
        sum += chance;
    }
    for (index, goal) in spec.objectives.iter().enumerate() {
        let entry = Entry {
            table: "objectives",
            index,
            id: &goal.id,
        };
        match goal.tail {
            Some(tail) if !(0.0..=1.0).contains(&tail) => {
                findings.error(
                    entry,
                    &["tail"],
                    "`tail` is a share from 0 to 1; write 0.2 for the worst fifth of the futures",
                );
            }
            Some(_) if !has_futures => {
                findings.error(entry, &["tail"], "a `tail` sums up futures, and there are none; give a scenario a `chance`, or remove it");
            }
            Some(tail) if (LIKELY_CONFIDENCE..1.0).contains(&tail) => {
                let (percent, rest) = (tidy(100.0 * tail, 100.0), tidy(1.0 - tail, 1.0));
                findings.warn(entry, &["tail"], format!("a `tail` of {tail} is the mean of the worst {percent}% of outcomes, which is nearly the plain mean; for a CVaR at {percent}% confidence, write {rest}"));
            }
            _ => {}
        }
    }
    if spec.commit.as_ref().is_some_and(|commit| !commit.alone) && !has_futures {
        findings.doubt(&["commit"], "`commit` has no effect, since there are no futures; give a scenario a `chance`, or remove it".into());
    }
}

/// `unchanged` is `spec` without its futures.
pub(crate) fn check_commit(spec: &Spec, unchanged: &Model, findings: &mut Findings) {
    let Some(commit) = &spec.commit else {
        let entry = spec.futures().next().map(|(index, scenario, _)| Entry {
            table: "scenarios",
            index,
            id: &scenario.id,
        });
        let fault = "a model with futures needs `commit`, which names what is decided before they are known; add one such as `commit = { resources = true, orders = true }`";
        return entry
            .into_iter()
            .for_each(|entry| findings.error(entry, &["chance"], fault));
    };
    let Commit {
        resources,
        orders,
        making,
        until,
        ..
    } = commit;
    let ids = &unchanged.names.ids;
    let lists: [(_, _, _, &[&HashMap<String, usize>]); 3] = [
        ("resources", resources, "resource", &[&ids.resources]),
        (
            "orders",
            orders,
            "item or supplier",
            &[&ids.materials, &ids.products, &ids.suppliers],
        ),
        ("making", making, "product", &[&ids.products]),
    ];
    for (key, selection, kind, tables) in lists {
        let Selection::Named(patterns) = selection else {
            continue;
        };
        let is_unknown = |pattern: &&String| {
            tables
                .iter()
                .all(|ids| !ids.contains_key(*pattern) && matching(pattern, ids).is_empty())
        };
        for pattern in patterns.iter().filter(is_unknown) {
            let mut known: Vec<_> = tables
                .iter()
                .flat_map(|ids| ids.keys())
                .map(String::as_str)
                .collect();
            known.sort_unstable();
            let hint = findings.suggest(pattern, known);
            findings.setting(
                &["commit", key],
                format!("no {kind} matches `{pattern}` in `commit.{key}`; correct it{hint}"),
            );
        }
    }
    if let Some(name) = until.as_ref().filter(|name| !spec.periods.contains(name)) {
        let hint = findings.suggest(name, spec.periods.iter().map(String::as_str));
        findings.setting(&["commit", "until"], format!("there is no period `{name}` for `commit.until`; write one of the model's `periods`{hint}"));
    }
}

/// One amount cannot come in packs of two sizes.
pub(crate) fn check_committed_lots(model: &Model, findings: &mut Findings) {
    let system = &model.system;
    for decision in system.committed().map(|activity| activity.decision) {
        let multiple = |t: usize| system.terms(t, decision).multiple;
        let differs = |t: usize| {
            system.is_committed(t, decision)
                && multiple(t) != multiple(system.timeline.in_calendar(t))
        };
        if system.periods().any(differs) {
            let (key, id) = match decision {
                Decision::Order(source) => ("pack", model.source_name(source)),
                _ => (
                    "batch.multiple",
                    model.store_id(system.activity(decision).store),
                ),
            };
            findings.setting(&["commit"], format!("`{id}` is committed, so its `{key}` must be the same in all futures; remove that change"));
        }
    }
}

/// What all futures must have in common of one row: by key, whether it is there, and its number if that counts too.
type Shape = Vec<(String, Option<f64>)>;

fn shapes(spec: &Spec) -> impl Iterator<Item = (&str, Shape)> {
    let there = |key: &str, is_there: bool| (key.to_owned(), is_there.then_some(0.0));
    let periods = |key: &str, periods: Option<f64>| (key.to_owned(), periods.or(Some(0.0)));
    let storage = move |kept: Option<Storage>| {
        [
            there("storage", kept.is_some()),
            periods("storage.life", kept.and_then(|kept| kept.life)),
        ]
    };
    let products = spec.products.iter().map(move |row| {
        let of_product = [
            periods(
                "batch.lead_time",
                row.batch.and_then(|batch| batch.lead_time),
            ),
            there("backlog", row.backlog.is_some()),
            there(
                "batch.lot",
                row.batch.is_some_and(|batch| batch.lot.is_some()),
            ),
        ];
        let lines = row
            .lines()
            .map(|(table, id, _)| there(&format!("{table}.{id}"), true));
        (
            &*row.id,
            of_product
                .into_iter()
                .chain(storage(row.storage))
                .chain(lines)
                .collect(),
        )
    });
    let materials = spec
        .materials
        .iter()
        .map(move |row| (&*row.id, storage(row.storage).into()));
    let offers = spec
        .offers
        .iter()
        .map(move |row| (&*row.item, vec![periods("lead_time", row.lead_time)]));
    let resources = spec.resources.iter().map(move |row| {
        let ways =
            Kind::of_resources().map(|kind| there(kind.row().verb, row.change(kind).is_some()));
        let durations =
            keys::durations(keys::RESOURCE, row).map(|(key, count)| periods(key, count));
        (&*row.id, ways.chain(durations).collect())
    });
    products.chain(materials).chain(offers).chain(resources)
}

/// What is wrong if a future changes more than the numbers that may differ. Both are the tables of a first period.
pub(crate) fn first_reshaped(unchanged: &Spec, future: &Spec) -> Option<String> {
    shapes(unchanged).zip(shapes(future)).find_map(|((id, usual), (_, changed))| {
        let (key, _) = changed.into_iter().find(|entry| !usual.contains(entry))?;
        Some(match key.ends_with("lead_time") || key == "storage.life" {
            true => format!("a future cannot change the `{key}` of `{id}`; remove that change, or make it in a scenario with no `chance`"),
            false => format!("a future cannot give `{id}` a `{key}`; write it in the model, even with 0, and change its numbers here"),
        })
    })
}
