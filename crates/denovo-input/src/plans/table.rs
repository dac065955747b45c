//! Finds the columns of one of a plan's tables, and takes its rows.

use denovo_tables::plan_file::derived_keys;

use super::rows::{PlanPart, PlanRow, PlanSubjects};
use crate::containers::grid::Grid;
use crate::log::Log;
use crate::node::Node;
use crate::tables::columns::Context;
use crate::tables::layout::PLAN;
use crate::tables::pointer::Mapping;
use crate::tables::records;
use crate::tables::table::Table;
use crate::text::keyword;
use crate::text::period::is_period;

impl PlanSubjects<'_> {
    pub(super) fn rows(
        &self,
        grid: Grid,
        content: PlanPart,
        log: &mut Log,
    ) -> Option<Vec<PlanRow>> {
        let mut table = Table::with_layout(grid, &PLAN, &Mapping::default(), log)?;
        let period_of = |heading: &str| {
            self.periods
                .find(heading)
                .or_else(|| self.periods.find(heading.strip_prefix('\'')?))
        };
        let derived = [derived_keys(PLAN.keys), vec!["total"]].concat();
        table.drop_columns(&|column| {
            let is_gone = self.is_earlier && PLAN.key_of(&column.heading).is_none();
            (is_gone || derived.contains(&keyword(&column.heading).as_str()))
                && period_of(&column.heading).is_none()
        });
        let mut across = Vec::new();
        for column in table
            .columns
            .iter()
            .filter(|_| !self.periods.names.is_empty())
        {
            match period_of(&column.heading) {
                Some(period) => across.push((period, column.heading.to_lowercase())),
                None if is_period(&column.heading) => log.error(
                    &column.place,
                    format!(
                        "there is no period `{}`; write one of the model's `periods`",
                        column.heading
                    ),
                ),
                None => {}
            }
        }
        let has = |key| {
            table
                .columns
                .iter()
                .any(|column| PLAN.key_of(&column.heading) == Some(key))
        };
        if self.is_earlier && across.is_empty() && !["quantity", "resource"].into_iter().any(has) {
            return Some(Vec::new());
        }
        let needs_period = self.model.period_count() > 1 && content != PlanPart::Sums;
        let lacking = [
            (
                "product",
                !["product", "item", "material", "offer", "resource"]
                    .into_iter()
                    .any(has),
            ),
            (
                "quantity",
                across.is_empty() && !has("quantity") && !has("resource"),
            ),
            (
                "period",
                across.is_empty() && needs_period && !has("period"),
            ),
        ];
        if let Some((key, _)) = lacking.into_iter().find(|&(_, is_lacking)| is_lacking) {
            return log.give_up(
                &table.place,
                format!("the plan table has no `{key}` column; add or rename one"),
            );
        }
        let headings: Vec<_> = across.iter().map(|(_, heading)| heading.clone()).collect();
        let context = Context {
            attributes: (!across.is_empty()).then_some(&headings),
            periods: None,
        };
        let mut records = records::read(&table, &PLAN, context, log)?;
        // Routes and what a period hands on follow from the decisions. Without their columns, only the period is left.
        records.retain(|record| {
            let mut filled = record
                .fields()
                .iter()
                .filter(|(_, cell)| !cell.value.is_empty());
            filled.any(|(key, _)| !["future", "period"].contains(&key.as_str()))
        });
        // The purchase list beside a plain plan follows from its quantities.
        records.retain(|record| {
            !self.model.is_plain()
                || self.is_earlier
                || record.filled("material").is_none()
                || record.filled("product").is_some()
        });
        if self.is_earlier {
            let is_gone = |record: &Node| {
                record
                    .filled("period")
                    .is_some_and(|cell| period_of(&cell.value.spelling()).is_none())
            };
            records.retain(|record| !is_gone(record));
        }
        let row = |record: Node| PlanRow {
            by_period: across
                .iter()
                .filter_map(|(period, heading)| Some((*period, record.filled(heading)?.clone())))
                .collect(),
            record,
        };
        Some(records.into_iter().map(row).collect())
    }
}
