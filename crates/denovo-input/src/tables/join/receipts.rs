//! Joins what is already on its way or promised, each row with its item or resource and its period.

use super::Joiner;
use crate::node::{Node, Qualifier, Value};
use crate::tables::ids::Items;
use crate::tables::meaning::selection::{report_left_out, report_overdue};
use crate::tables::meaning::units::Counted;
use crate::tables::periods::Placed;
use crate::text::date::DateOrder;
use crate::text::period::is_period;

impl Joiner<'_> {
    /// `inputs` are the items and the resources.
    pub(super) fn join_under_way(
        &mut self,
        [receipts, work_orders, allocations]: [Vec<Node>; 3],
        inputs: &Items,
    ) {
        self.join_dated(receipts, "receipts", inputs);
        self.join_dated(allocations, "allocations", inputs);
        if let Some((orders, order)) = self.join_dated(work_orders, "receipts", inputs) {
            self.allocate_for_work(orders, order, inputs);
        }
    }

    /// Adds the rows to `table`. Gives each with whether a part is done, and the order of day and month in their dates.
    fn join_dated(
        &mut self,
        rows: Vec<Node>,
        table: &str,
        items: &Items,
    ) -> Option<(Vec<(Node, bool)>, DateOrder)> {
        let labels: Vec<_> = rows
            .iter()
            .flat_map(|row| [row.get("period"), row.get(Qualifier::Start)])
            .filter_map(|cell| cell?.value.as_label())
            .collect();
        let dates: Vec<&str> = labels
            .iter()
            .map(|label| &**label)
            .filter(|label| is_period(label))
            .collect();
        let order = self
            .periods
            .order_in(&dates, &rows.first()?.place, self.log)?;
        let (mut overdue, mut too_late, mut joined) = (Vec::new(), Vec::new(), Vec::new());
        for mut row in rows {
            let Some(index) = items.all.named_in(&row, "item", self.log) else {
                continue;
            };
            let (item, unit) = (Counted::of(items.get(self.root, index)), row.take("unit"));
            let is_known_open = row
                .get(Qualifier::Delivered)
                .or(row.filled(Qualifier::Status))
                .is_some();
            let delivered = row.take_nonzero(Qualifier::Delivered);
            let is_partly_done = delivered.is_some();
            if table == "receipts" && row.place.is_in_table() {
                items.entry(self.root, index).aside_mut().is_in_stock = true;
            }
            row.change("quantity", |ordered| {
                let ordered = item.quantity(ordered, unit.as_ref(), self.log);
                match delivered.map(|delivered| item.quantity(delivered, unit.as_ref(), self.log)) {
                    Some(delivered) => ordered.minus(delivered).not_below_zero(),
                    None => ordered,
                }
            });
            row.set("item", row.with(Value::Text(item.id)));
            let place = row.locate(&["period"]).clone();
            match self.arrival(&row, order) {
                Arrival::AsWritten => {}
                Arrival::In(period) => row.set("period", period.at(place)),
                Arrival::Past if is_known_open => {
                    overdue.push(place.clone());
                    row.set(
                        "period",
                        Value::Text(self.periods.names[0].clone()).at(place),
                    );
                }
                Arrival::Past => {
                    self.log.error(&place, "this lies before the first period, so it may be overdue or long received; give it a new date, remove it, or add a `status` or `received` column");
                    continue;
                }
                Arrival::Beyond => {
                    too_late.push(place);
                    continue;
                }
            }
            self.root.append(table, row.clone());
            joined.push((row, is_partly_done));
        }
        report_left_out(&too_late, "due after the last period", self.log);
        report_overdue(&overdue, self.log);
        Some((joined, order))
    }

    fn arrival(&self, row: &Node, order: DateOrder) -> Arrival {
        let Some(label) = row.filled("period").and_then(|cell| cell.value.as_label()) else {
            return Arrival::AsWritten;
        };
        match self.periods.place(&label, Some(order)) {
            // Without periods nothing is delayed.
            _ if self.periods.names.is_empty() && row.place.is_in_table() => {
                Arrival::In(Value::Empty)
            }
            Placed::In(period) => Arrival::In(Value::Text(self.periods.names[period].clone())),
            Placed::Outside if self.periods.is_past(&label, Some(order)) => Arrival::Past,
            Placed::Outside => Arrival::Beyond,
            Placed::Unknown => Arrival::In(Value::Text(label.into())),
        }
    }
}

enum Arrival {
    /// The model says what is wrong with it, if anything.
    AsWritten,
    In(Value),
    Past,
    Beyond,
}
