//! Reads the rows of a plan's tables into its decisions.

use std::collections::HashMap;

use denovo_model::size::LARGEST_NUMBER;
use denovo_model::tolerance::SUBTOTAL;
use denovo_model::{Given, Model};

use crate::containers::grid::Grid;
use crate::log::Log;
use crate::model::reader::SpecReader;
use crate::node::Node;
use crate::tables::columns::Context;
use crate::tables::ids::Ids;
use crate::tables::layout::Layout;
use crate::tables::names::is_total;
use crate::tables::periods::Periods;
use crate::tables::pointer::Mapping;
use crate::tables::records;
use crate::tables::table::Table;
use crate::text::period::is_period;
use crate::text::{clean, keyword};

pub(super) const PLAN: Layout = Layout::new(
    "plan",
    &[
        "product", "quantity", "material", "item", "supplier", "offer", "period", "sold",
    ],
    &[],
);

/// The columns of an exported plan that follow from its decisions.
const DERIVED: [&str; 11] = [
    "name",
    "unit",
    "used",
    "tier",
    "tier_price",
    "cost",
    "left_over",
    "arrives",
    "status",
    "warnings",
    "total",
];

/// What the quantities of a table are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PlanPart {
    /// What is made or ordered, as each row says.
    Mixed,
    Sold,
    Orders,
    /// What is made in all periods together, beside a table that has it by period.
    Sums,
}

pub(super) fn made_in_all(given: &Given, product: usize) -> f64 {
    given
        .made
        .iter()
        .filter_map(|period| period[product])
        .fold(0.0, |sum, made| sum + made)
}

/// A row, with the cell of each period that has a column.
pub(super) struct PlanRow {
    record: Node,
    by_period: Vec<(usize, Node)>,
}

/// What a plan's cells may refer to.
pub(super) struct PlanSubjects<'a> {
    model: &'a Model,
    periods: Periods,
    products: Ids,
    /// The materials, then the products.
    items: Ids,
    suppliers: Ids,
    /// One for each source, and empty for a material's own price.
    offers: Ids,
    sources: HashMap<usize, Vec<usize>>,
}

impl<'a> PlanSubjects<'a> {
    pub(super) fn of(model: &'a Model) -> Self {
        let products = Ids::new(
            "product",
            model.products().iter().map(|product| clean(&product.id)),
        );
        let materials = Ids::new(
            "material",
            model.materials().iter().map(|material| clean(&material.id)),
        );
        let mut sources: HashMap<_, Vec<_>> = HashMap::new();
        model
            .sources()
            .iter()
            .enumerate()
            .for_each(|(index, source)| sources.entry(source.item).or_default().push(index));
        Self {
            model,
            periods: Periods::new(model.spec().periods.clone()),
            items: materials.or(&products),
            products,
            suppliers: Ids::new(
                "supplier",
                model.suppliers().iter().map(|supplier| clean(&supplier.id)),
            ),
            offers: Ids::new(
                "offer",
                model
                    .sources()
                    .iter()
                    .map(|source| source.id.clone().unwrap_or_default()),
            ),
            sources,
        }
    }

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
        table.drop_columns(&|column| {
            DERIVED.contains(&keyword(&column.heading).as_str())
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
        let needs_period = self.model.period_count() > 1 && content != PlanPart::Sums;
        let lacking = [
            (
                "product",
                !["product", "item", "material", "offer"]
                    .into_iter()
                    .any(has),
            ),
            ("quantity", across.is_empty() && !has("quantity")),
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
        // The purchase list beside a plain plan follows from its quantities.
        records.retain(|record| {
            !self.model.is_plain()
                || record.filled("material").is_none()
                || record.filled("product").is_some()
        });
        let row = |record: Node| PlanRow {
            by_period: across
                .iter()
                .filter_map(|(period, heading)| Some((*period, record.filled(heading)?.clone())))
                .collect(),
            record,
        };
        Some(records.into_iter().map(row).collect())
    }

    pub(super) fn enter(
        &self,
        PlanRow { record, by_period }: &PlanRow,
        content: PlanPart,
        given: &mut Given,
        reader: &mut SpecReader,
    ) -> Option<()> {
        let log = &mut reader.log;
        let key = ["product", "item", "material"]
            .into_iter()
            .find(|key| record.filled(key).is_some())
            .unwrap_or("product");
        let is_order = content == PlanPart::Orders
            || ["supplier", "offer"]
                .iter()
                .any(|key| record.filled(key).is_some())
            || key == "material"
            || (key == "item"
                && content == PlanPart::Mixed
                && label(record, key, &self.items)
                    .and_then(|id| self.items.find(&id))
                    .is_some_and(|item| item < self.model.materials().len()));
        let index = if is_order {
            self.source(record, key, log)?
        } else {
            require(record, key, &self.products, log)?
        };
        let name = if is_order {
            format!("the order `{}`", self.model.source_name(index))
        } else {
            format!("product `{}`", self.products.all[index])
        };
        if content == PlanPart::Sums {
            let node = record.filled("quantity")?;
            let (sum, made) = (quantity(node, reader), made_in_all(given, index));
            if (sum - made).abs() > SUBTOTAL * sum.max(made) {
                reader.log.error(&node.place, format!("the sheet `made` adds up to {made} for {name}; change the plan there, and correct or delete this sheet"));
            }
            return None;
        }
        let period = self.period_of(record, log)?;
        // With a column per period, `quantity` is only their sum.
        let single = record.get("quantity").filter(|_| {
            by_period.is_empty()
                && (record.get("period").is_some() || self.model.period_count() == 1)
        });
        let mut set = |table: &mut [Vec<Option<f64>>], period: usize, node: &Node| {
            if table[period][index]
                .replace(quantity(node, reader))
                .is_some()
            {
                reader.log.error(
                    &record.place,
                    format!("{name} is listed twice; give its whole quantity once"),
                );
            }
        };
        let table = match content {
            _ if is_order => &mut given.ordered,
            PlanPart::Sold => &mut given.sold,
            _ => &mut given.made,
        };
        for (period, node) in by_period
            .iter()
            .map(|(period, node)| (*period, node))
            .chain(single.map(|node| (period, node)))
        {
            set(table, period, node);
        }
        set(
            &mut given.sold,
            period,
            record
                .filled("sold")
                .filter(|_| !is_order && single.is_some())?,
        );
        Some(())
    }

    fn period_of(&self, record: &Node, log: &mut Log) -> Option<usize> {
        Some(
            match record
                .filled("period")
                .and_then(|node| Some((node, node.value.as_label()?)))
            {
                Some((node, text)) => {
                    let found = self
                        .periods
                        .find(&text)
                        .or_else(|| self.periods.find(text.strip_prefix('\'')?));
                    found.or_else(|| {
                        log.give_up(
                            &node.place,
                            format!(
                                "there is no period `{text}`; write one of the model's `periods`"
                            ),
                        )
                    })?
                }
                None if self.model.period_count() > 1
                    && record.filled("quantity").is_some()
                    && record.get("period").is_some() =>
                {
                    return log.give_up(
                        record.locate(&["period"]),
                        "the row names no period; fill it in",
                    );
                }
                None => 0,
            },
        )
    }

    /// The way to buy that a row names: by its offer, or by its item and supplier.
    fn source(&self, record: &Node, key: &str, log: &mut Log) -> Option<usize> {
        if record.filled("offer").is_some() {
            let source = require(record, "offer", &self.offers, log)?;
            let item = self.model.item_id(self.model.sources()[source].item);
            return match label(record, key, &self.items) {
                Some(id) if !id.eq_ignore_ascii_case(&clean(item)) => log.give_up(
                    record.locate(&[key]),
                    format!("this offer is for `{item}`; correct the row"),
                ),
                _ => Some(source),
            };
        }
        let (products, materials) = (self.model.products().len(), self.model.materials().len());
        let item = match key {
            "product" => require(record, key, &self.products, log)?,
            _ => require(record, key, &self.items, log)
                .map(|index| index.checked_sub(materials).unwrap_or(products + index))?,
        };
        let supplier = match record.filled("supplier") {
            Some(_) => Some(require(record, "supplier", &self.suppliers, log)?),
            None => None,
        };
        let all = self.sources.get(&item).map_or(&[][..], Vec::as_slice);
        let fitting: Vec<_> = all
            .iter()
            .copied()
            .filter(|&source| self.model.sources()[source].supplier == supplier)
            .collect();
        let id = self.model.item_id(item);
        let fault = match (&fitting[..], all, supplier) {
            (&[source], ..) | ([], &[source], None) => return Some(source),
            (_, [], _) => format!("`{id}` cannot be bought; remove the row"),
            ([], _, None) => format!("`{id}` has several offers; name the `supplier`"),
            ([], ..) => format!("this supplier has no offer for `{id}`; name one that has"),
            _ => format!("this supplier has several offers for `{id}`; name the `offer`"),
        };
        log.give_up(record.locate(&["supplier"]), fault)
    }
}

/// An apostrophe keeps a name such as `=A` from being a formula.
fn label(record: &Node, key: &str, ids: &Ids) -> Option<String> {
    let id = record.text_of(key)?;
    Some(
        id.strip_prefix('\'')
            .filter(|_| ids.find(&id).is_none())
            .map_or(&*id, str::trim)
            .into(),
    )
}

fn require(record: &Node, key: &str, ids: &Ids, log: &mut Log) -> Option<usize> {
    let label = label(record, key, ids).or_else(|| {
        record
            .text_of("period")
            .filter(|text| is_total(text))
            .map(String::from)
    });
    ids.require(label.as_deref(), record.locate(&[key]), log)
}

fn quantity(node: &Node, reader: &mut SpecReader) -> f64 {
    let quantity = reader.number("quantity", node).unwrap_or(0.0);
    if !(0.0..=LARGEST_NUMBER).contains(&quantity) {
        reader.wrong::<()>(
            "quantity",
            node,
            &format!("a number from 0 to {LARGEST_NUMBER:e}"),
        );
    }
    quantity
}
