//! Reads where an earlier plan stands at the start of a model's first period.

use std::path::Path;

use denovo_model::format::number;
use denovo_model::{Handover, Holding, Model};
use denovo_tables::plan::{NOTHING, state_name};
use indexmap::{IndexMap, IndexSet};

use crate::containers::open::Files;
use crate::containers::workbook::Workbook;
use crate::log::Log;
use crate::model::reader::SpecReader;
use crate::node::{Node, Value};
use crate::place::Place;
use crate::tables::layout::HANDOVER;
use crate::tables::periods::{Periods, Placed};
use crate::tables::pointer::Mapping;
use crate::tables::table::Table;
use crate::{Diagnostic, Options, Rejected};

/// What the plan in a file hands on to the model's first period, with the warnings from reading it.
pub fn read_handover(
    path: &Path,
    model: &Model,
    options: &Options,
) -> Result<(Vec<Handover>, Vec<Diagnostic>), Rejected> {
    let mut log = Log::default();
    let handed = log.until_settled(|log| {
        log.notation.decimal = options.decimal;
        let rows = rows(path, options, log)?;
        Reader {
            model,
            periods: Periods::new(model.spec().periods.clone()),
            log,
        }
        .handed(&rows, path)
    });
    let is_listed = |left: &Handover, listed: &[f64]| listed.contains(&left.quantity);
    if let Some(twice) = coming(handed.as_deref().unwrap_or_default(), model, is_listed) {
        let doubt = format!(
            "the model's `receipts` already list what the plan has on its way, {twice}; if these are the same orders, they count twice, so remove them there or leave out --after"
        );
        log.warn(&Place::file(path), doubt);
    }
    log.finish(path, handed)
}

/// Names what is still to come and `is_meant`, by the quantities of the model's receipts of that item and period.
fn coming(
    handed: &[Handover],
    model: &Model,
    is_meant: impl Fn(&Handover, &[f64]) -> bool,
) -> Option<String> {
    let spec = model.spec();
    let meant = Vec::from_iter(handed.iter().filter_map(|left| {
        let Holding::Coming(due) = left.holding else {
            return None;
        };
        let id = match left.store.checked_sub(model.item_count()) {
            Some(resource) => &model.resources()[resource].id,
            None => model.item_id(left.store),
        };
        let period = &spec.periods[due];
        let listed = (spec.receipts.iter())
            .filter(|receipt| receipt.item == id && receipt.period.as_ref() == Some(period));
        is_meant(
            left,
            &Vec::from_iter(listed.map(|receipt| receipt.quantity)),
        )
        .then(|| format!("{} of `{id}` in {period}", number(left.quantity)))
    }));
    Some(format!(
        "such as {} ({} in all)",
        meant.first()?,
        meant.len()
    ))
}

/// A warning if something that a plan ordered or began before the model's first period is still to come, and is no receipt.
pub fn passed_over(path: &Path, model: &Model, options: &Options) -> Vec<Diagnostic> {
    let handed = read_handover(path, model, options)
        .map(|(handed, _)| handed)
        .unwrap_or_default();
    let Some(lost) = coming(&handed, model, |_, listed| listed.is_empty()) else {
        return Vec::new();
    };
    let doubt = format!(
        "--keep passes over what the plan ordered or began before {} and is still to arrive, {lost}; add --after with this plan",
        model.spec().periods[0],
    );
    vec![Place::file(path).diagnostic(true, doubt)]
}

/// The rows that have a `state`, with their cells by key.
fn rows(path: &Path, options: &Options, log: &mut Log) -> Option<Vec<Node>> {
    const NONE: &str = "the plan does not say what its periods hand on; write it again with `denovo solve --out`, with --keep to hold its decisions";
    let (mut files, names) = (Files::default(), [HANDOVER.name, "plan"]);
    if Workbook::is_one(path)
        && !files
            .workbook(path, log)?
            .sheet_names()
            .iter()
            .any(|sheet| names.contains(&sheet.as_str()))
    {
        return log.give_up(&Place::file(path), NONE);
    }
    let grid = files.grid(
        path,
        &names,
        &|text| HANDOVER.key_of(text).is_some(),
        options,
        log,
    )?;
    let table = Table::with_layout(grid, &HANDOVER, &Mapping::default(), &mut Log::default());
    let Some(table) = table.filter(|table| {
        table
            .columns
            .iter()
            .any(|column| HANDOVER.key_of(&column.heading) == Some("state"))
    }) else {
        return log.give_up(&Place::file(path), NONE);
    };
    let columns = Vec::from_iter(
        table
            .columns
            .iter()
            .filter_map(|column| Some((HANDOVER.key_of(&column.heading)?, column.place.column))),
    );
    let amounts = columns.iter().filter(|(key, _)| *key == "amount");
    table.survey(
        amounts.map(|&(key, column)| (column, key)),
        &mut log.notation,
    );
    let records = table.rows.iter().map(|row| {
        let cells = columns
            .iter()
            .map(|&(key, column)| (key.into(), table.cell(row, column)));
        Value::Map(cells.collect()).at(table.place.at(row.line, 0))
    });
    Some(
        records
            .filter(|record| record.filled("state").is_some())
            .collect(),
    )
}

/// An apostrophe keeps a name such as `=A` from being a formula.
fn label(row: &Node, key: &str) -> String {
    let text = row
        .get(key)
        .and_then(|cell| cell.value.as_label())
        .unwrap_or_default();
    text.strip_prefix('\'').unwrap_or(&text).into()
}

struct Reader<'a> {
    model: &'a Model,
    periods: Periods,
    log: &'a mut Log,
}

impl Reader<'_> {
    fn handed(&mut self, rows: &[Node], path: &Path) -> Option<Vec<Handover>> {
        let before = self.period_before(rows, &Place::file(path))?;
        let mut futures = IndexMap::<_, Vec<_>>::new();
        for row in rows.iter().filter(|row| label(row, "period") == before) {
            let left = self.one(row);
            futures
                .entry(label(row, "future"))
                .or_default()
                .extend(left);
        }
        let (_, first) = futures.shift_remove_index(0)?;
        if futures.values().any(|other| *other != first) {
            let fault = format!(
                "the plan's futures differ at the end of {before}; keep the rows of the one that came about"
            );
            return self.log.give_up(&Place::file(path), fault);
        }
        Some(first)
    }

    /// The plan's name for the period that ends as the model's first begins.
    fn period_before(&mut self, rows: &[Node], file: &Place) -> Option<String> {
        let Some(start) = self.periods.names.first() else {
            return self.log.give_up(file, "the model has no `periods`, so no plan comes before it; name them, or leave out --after");
        };
        let planned = IndexSet::<_>::from_iter(rows.iter().map(|row| label(row, "period")));
        let fault = match planned
            .iter()
            .position(|period| self.periods.find(period) == Some(0))
        {
            Some(0) => format!(
                "the plan begins in {start}, as the model does, so it hands nothing on; move the model's periods on, or leave out --after"
            ),
            Some(at) => return Some(planned[at - 1].clone()),
            None => match planned.first().zip(planned.last()) {
                Some((_, last)) if self.periods.comes_right_after(last) => {
                    return Some(last.clone());
                }
                Some((first, last)) => format!(
                    "the plan runs from {first} to {last}, and does not reach {start}, the model's first period; give a plan that does, or start the model earlier"
                ),
                None => "the plan has no periods; give one that reaches the model's first".into(),
            },
        };
        self.log.give_up(file, fault)
    }

    fn number(&mut self, row: &Node, key: &str) -> Option<f64> {
        let cell = self.log.notation.read(key, row.filled(key)?.clone());
        let number = SpecReader::new(self.log).number(key, &cell)?;
        Some(number).filter(|&number| number >= 0.0).or_else(|| {
            self.log
                .give_up(&cell.place, format!("`{key}` cannot be negative"))
        })
    }

    fn one(&mut self, row: &Node) -> Option<Handover> {
        let (state, id) = (label(row, "state").to_lowercase(), label(row, "of"));
        let kinds = [
            Holding::Stock(self.number(row, "age")),
            Holding::Owed,
            Holding::Owned,
            Holding::Coming(0),
        ];
        let holding = match kinds
            .into_iter()
            .find(|&holding| state_name(holding) == state)
        {
            None if state == NOTHING => return None,
            None => {
                return self.log.give_up(
                    row.locate(&["state"]),
                    format!(
                        "`state` is `{state}`; write {}",
                        kinds.map(state_name).join(", ")
                    ),
                );
            }
            Some(Holding::Coming(_)) => Holding::Coming(self.due(row)?),
            Some(holding) => holding,
        };
        let quantity = self.number(row, "amount").or_else(|| {
            self.log.give_up(
                row.locate(&["amount"]),
                "the row has no `amount`; fill it in, or remove the row",
            )
        })?;
        let Some(store) = self.model.store_named(&id) else {
            return self.log.give_up(
                row.locate(&["of"]),
                format!("the model has no item or resource `{id}`; add it, or remove this row"),
            );
        };
        Some(Handover {
            store,
            holding,
            quantity,
        })
    }

    fn due(&mut self, row: &Node) -> Option<usize> {
        let (due, place) = (label(row, "due"), row.locate(&["due"]));
        match self.periods.place(&due, None) {
            Placed::In(period) => return Some(period),
            Placed::Outside => self.log.warn(
                place,
                "this arrives after the model's last period, and is left out",
            ),
            Placed::Unknown => self.log.error(
                place,
                format!("the model has no period `{due}`; add it, or remove this row"),
            ),
        }
        None
    }
}
