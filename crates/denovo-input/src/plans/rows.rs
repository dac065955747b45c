//! Reads the rows of a plan's tables into its decisions.

use std::collections::HashMap;

use denovo_model::Model;
use denovo_model::size::LARGEST_NUMBER;
use denovo_model::tolerance::SUBTOTAL;
use denovo_tables::read_back::{Amounts, Kind, Misfit};

use crate::log::Log;
use crate::model::reader::SpecReader;
use crate::node::Node;
use crate::tables::ids::Ids;
use crate::tables::names::is_total;
use crate::tables::periods::Periods;
use crate::text::clean;

/// What the quantities of a table are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PlanPart {
    /// What is made or ordered, as each row says.
    Mixed,
    /// The amounts of one kind of decision.
    Of(Kind),
    /// What is made in all periods together, beside a table that has it by period.
    Sums,
}

/// A row, with the cell of each period that has a column.
pub(super) struct PlanRow {
    pub(super) record: Node,
    pub(super) by_period: Vec<(usize, Node)>,
}

/// What a plan's cells may refer to.
pub(super) struct PlanSubjects<'a> {
    pub(super) model: &'a Model,
    pub(super) periods: Periods,
    products: Ids,
    /// The materials, then the products.
    items: Ids,
    suppliers: Ids,
    resources: Ids,
    /// The plan is an earlier one, so that periods which the model lacks are passed over.
    pub(super) is_earlier: bool,
    /// One for each source, and empty for a material's own price.
    offers: Ids,
    sources: HashMap<usize, Vec<usize>>,
}

impl<'a> PlanSubjects<'a> {
    pub(super) fn of(model: &'a Model, is_earlier: bool) -> Self {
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
            is_earlier,
            resources: Ids::new(
                "resource",
                model.resources().iter().map(|resource| clean(&resource.id)),
            ),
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

    pub(super) fn enter(
        &self,
        PlanRow { record, by_period }: &PlanRow,
        content: PlanPart,
        amounts: &mut Amounts,
        reader: &mut SpecReader,
    ) -> Option<()> {
        if record.filled("resource").is_some() {
            return self.enter_resource(record, amounts, reader);
        }
        let key = ["product", "item", "material"]
            .into_iter()
            .find(|key| record.filled(key).is_some())
            .unwrap_or("product");
        let is_gone = self.is_earlier
            && label(record, key, &self.items).is_some_and(|id| self.items.find(&id).is_none());
        if is_gone
            && by_period
                .iter()
                .map(|(_, cell)| cell)
                .chain(record.filled("quantity"))
                .all(|cell| cell.value.is_nothing())
        {
            return None;
        }
        self.enter_slack(record, by_period, (key, content), amounts, reader)?;
        let log = &mut *reader.log;
        let is_order = content == PlanPart::Of(Kind::Order)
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
            let (sum, made) = (quantity(node, reader), amounts.made_in_all(index));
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
        let mut set = |kind: Kind, period: usize, node: &Node| {
            if amounts
                .enter(period, kind, index, quantity(node, reader))
                .is_err()
            {
                reader.log.error(
                    &record.place,
                    format!("{name} is listed twice; give its whole quantity once"),
                );
            }
        };
        let kind = match content {
            _ if is_order => Kind::Order,
            PlanPart::Of(Kind::Sell) => Kind::Sell,
            _ => Kind::Make,
        };
        for (period, node) in by_period
            .iter()
            .map(|(period, node)| (*period, node))
            .chain(single.map(|node| (period, node)))
        {
            set(kind, period, node);
        }
        set(
            Kind::Sell,
            period,
            record
                .filled("sold")
                .filter(|_| !is_order && single.is_some())?,
        );
        Some(())
    }

    fn enter_resource(
        &self,
        record: &Node,
        amounts: &mut Amounts,
        reader: &mut SpecReader,
    ) -> Option<()> {
        let resource = require(record, "resource", &self.resources, reader.log)?;
        let period = self.period_of(record, reader.log)?;
        if let Some(cell) = record.filled("quantity") {
            let keys =
                Vec::from_iter(Kind::of_resources().map(|kind| kind.row().done)).join("` or `");
            reader.log.error(
                &cell.place,
                format!("a resource has no `quantity`; give it as `{keys}`"),
            );
        }
        for kind in Kind::of_resources() {
            let number = record
                .filled(kind.row().done)
                .map_or(0.0, |cell| quantity(cell, reader));
            if amounts.enter(period, kind, resource, number).is_err() {
                let id = &self.resources.all[resource];
                return reader.log.give_up(
                    &record.place,
                    format!("resource `{id}` is listed twice; give it one row in each period"),
                );
            }
        }
        None
    }

    /// Enters what a row owes and throws away. `None` if that is all that it says.
    fn enter_slack(
        &self,
        record: &Node,
        by_period: &[(usize, Node)],
        (key, content): (&str, PlanPart),
        amounts: &mut Amounts,
        reader: &mut SpecReader,
    ) -> Option<()> {
        let mut has_more = true;
        for kind in Kind::slack() {
            let (column, is_whole_table) = (kind.row().done, content == PlanPart::Of(kind));
            let single = record.filled(if is_whole_table { "quantity" } else { column });
            if single.is_none() && !is_whole_table {
                continue;
            }
            has_more &= !is_whole_table && record.filled("quantity").is_some();
            let item = self.item(record, key, reader.log)?;
            let cells = match (is_whole_table && !by_period.is_empty(), single) {
                (true, _) => by_period.to_vec(),
                (false, single) => {
                    Vec::from_iter(self.period_of(record, reader.log).zip(single.cloned()))
                }
            };
            for (period, cell) in cells {
                let amount = quantity(&cell, reader);
                let id = self.model.item_id(item);
                let fault = match amounts.enter(period, kind, item, amount) {
                    Err(Misfit::Needs(key)) if amount > 0.0 && !self.is_earlier => {
                        format!("`{id}` has no `{key}`, so none of it can be {column}; remove this")
                    }
                    Err(Misfit::Twice) => {
                        format!("`{id}` is listed twice as {column}; give its whole quantity once")
                    }
                    _ => continue,
                };
                reader.log.error(&cell.place, fault);
            }
        }
        has_more.then_some(())
    }

    fn item(&self, record: &Node, key: &str, log: &mut Log) -> Option<usize> {
        let (products, materials) = (self.model.products().len(), self.model.materials().len());
        match key {
            "product" => require(record, key, &self.products, log),
            _ => require(record, key, &self.items, log)
                .map(|index| index.checked_sub(materials).unwrap_or(products + index)),
        }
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
                    && ["quantity", "resource", "sold", "late", "discarded"]
                        .iter()
                        .any(|key| record.filled(key).is_some())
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
        let item = self.item(record, key, log)?;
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
