//! The tables of an overview.

use denovo_model::{Exception, FirstStep, Fullness, Margin, Model, Shortfall};

use crate::{Row, Schema};

/// Each is a list of its overview.
pub const SCHEMAS: [&Schema; 5] = [
    <(&Model, &Shortfall)>::SCHEMA,
    <(&Model, &Exception)>::SCHEMA,
    <(&Model, &Margin)>::SCHEMA,
    Fullness::SCHEMA,
    FirstStep::SCHEMA,
];

columns! {
    "shortfalls" of (&Model, &Shortfall), |(model, row)| {
        /// The product's id.
        product "Product" Text = &row.product;
        /// Its name, or else its id.
        name "Name" Text, shown = model.item_label(row.product_index);
        /// The units that go unserved for this reason.
        quantity "Units" Number in Item = row.quantity;
        /// What they would have sold for.
        lost_revenue "Lost revenue" Money in Currency = row.lost_revenue;
        /// The first period that is short.
        from "From" Text in Period = &row.from;
        /// The last.
        to "To" Text in Period = &row.to;
        /// The kind of reason.
        cause "Cause" Text = <&str>::from(row.cause);
        /// The id of the resource, item or rule that stands in the way, if just one does.
        limit "Limit" Text = &row.limit;
        /// The reason was checked against the plan. Otherwise it is only likely.
        established "Established" Flag = row.established;
        /// The reason in words.
        reason "Why" Text = &row.reason;
    }
}

columns! {
    "exceptions" of (&Model, &Exception), |(model, row)| {
        /// `owed`, `late`, `below_safety` or `thrown_away`.
        kind "Exception" Text = <&str>::from(row.kind);
        /// The item's id.
        item "Item" Text = &row.item;
        /// Its name, or else its id.
        name "Name" Text, shown = model.item_label(row.item_index);
        /// When. For what is late or owed, it is the period of the demand.
        period "Period" Text in Period = &row.period;
        /// How many units.
        quantity "Units" Number in Item = row.quantity;
    }
}

columns! {
    "margins" of (&Model, &Margin), |(model, row)| {
        /// The product's id.
        product "Product" Text = &row.product;
        /// Its name, or else its id.
        name "Name" Text, shown = model.item_label(row.product_index);
        /// The sum of its `max`, if it has one wherever it is sold.
        demand "Demand" Number in Item = row.demand;
        /// What is sold in all periods.
        sold "Sold" Number in Item = row.sold;
        /// What that brings in.
        revenue "Revenue" Money in Currency = row.revenue;
        /// Its mean selling price. A part has none.
        price "Price" Money in CurrencyEach = row.price;
        /// What the plan pays for a unit, on average.
        unit_cost "Unit cost" Money in CurrencyEach = row.unit_cost;
        /// The price less the unit cost.
        margin "Margin" Money in CurrencyEach = row.margin;
    }
}

columns! {
    "fullest" of Fullness, |row| {
        /// `resource`, `supply` or `rule`.
        kind "Kind" Text = row.kind;
        /// The id of the resource, the material or offer, or the rule.
        id "Id" Text = &row.id;
        /// Its name for people.
        name "Capacity" Text = &row.name;
        /// What is used of it, in all periods in which it is limited.
        used "Used" Number in Limit = row.used;
        /// What there is, with all the overtime that is allowed. In `capacity`, this column leaves overtime out.
        available "Available" Number in Limit = row.available;
        /// The one over the other.
        share "Load" Share = row.share;
        /// In how many periods it is at least 99% full.
        full_periods "Periods full" Number = row.full_periods;
    }
}

columns! {
    "now" of FirstStep, |row| {
        /// What is done, such as `order` or `make`, or `charge` for a supplier's own order cost.
        decision "Decision" Text = row.decision;
        /// The id of the resource or the item, or for a charge, of the supplier.
        id "Id" Text = &row.id;
        /// Its name for people.
        name "Name" Text = &row.name;
        /// The supplier's id, for an order on an offer and for a charge.
        supplier "Supplier's id" Text = &row.supplier;
        /// The supplier's name.
        supplier_name "Supplier" Text = &row.supplier_name;
        /// How much.
        quantity "Quantity" Number in Item = row.quantity;
        /// What that is counted in.
        unit "Unit" Text = &row.unit;
        /// What it costs. Making counts at the product's unit cost.
        cost "Cost" Money in Currency = row.cost;
        /// The period in which it arrives or is finished.
        arrives "Arrives" Text in Period = &row.arrives;
    }
}
