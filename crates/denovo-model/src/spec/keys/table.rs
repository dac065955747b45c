//! Each key, with its meaning, its unit, its default and its other names. `just manual` copies them to the manual.

use super::{Key, Number, Slot, Unit};
use crate::{Material, Offer, Product, Resource, Supplier};

const fn other<R>(name: &'static str) -> Key<R> {
    Key {
        name,
        number: None,
        meaning: "",
        default: None,
        other_names: &[],
    }
}

const fn number<R>(
    name: &'static str,
    unit: Unit,
    get: fn(&R) -> Option<f64>,
    slot: fn(&mut R) -> Slot,
) -> Key<R> {
    let number = Some(Number {
        unit,
        varies_by_period: true,
        get,
        slot,
    });
    Key {
        number,
        ..other(name)
    }
}

const fn for_all_periods<R>(mut key: Key<R>) -> Key<R> {
    if let Some(number) = &mut key.number {
        number.varies_by_period = false;
    }
    key
}

/// The key of a field that is an `Option<f64>`, or of such a field in an optional table.
macro_rules! field {
    ($field:ident, $unit:ident) => {
        number(
            stringify!($field),
            Unit::$unit,
            |row| row.$field,
            |row| Slot::Optional(&mut row.$field),
        )
    };
    ($table:ident.$field:ident, $unit:ident) => {
        number(
            concat!(stringify!($table), ".", stringify!($field)),
            Unit::$unit,
            |row| row.$table?.$field,
            |row| Slot::Optional(&mut row.$table.get_or_insert_default().$field),
        )
    };
}

/// Like `field!`, for a number that no calendar can vary.
macro_rules! once {
    ($($field:tt)+) => { for_all_periods(field!($($field)+)) };
}

macro_rules! keys {
    ($row:ty: $($(#[doc = $meaning:literal])+ key $key:expr $(, default $default:expr)? $(, also $names:expr)?;)*) => {
        &[$({
            let mut key: Key<$row> = $key;
            key.meaning = concat!($($meaning),+).trim_ascii();
            $(key.default = Some($default);)?
            $(key.other_names = &$names;)?
            key
        }),*]
    };
}

/// The keys of an item, with those of its storage between the two parts.
macro_rules! item_keys {
    ($row:ty: { $($before:tt)* } { $($after:tt)* }) => { keys! { $row:
        $($before)*
        /// The stock at the start of the first period.
        key once!(storage.opening, Quantity);
        /// The holding cost per unit in stock at the end of each period, including the last.
        key field!(storage.cost, Money);
        /// The most that may be in stock at the end of a period.
        key field!(storage.max, Quantity);
        /// The least that must be in stock at the end of the last period.
        key once!(storage.closing, Quantity);
        /// The least that must be in stock at the end of each period. It is a hard limit, unlike the safety stock.
        key field!(storage.min, Quantity),
            also ["minimum stock"];
        /// The safety stock. It must be in store at the end of each period, [from the first one that new supply can
        /// reach](model.md#safety-stock).
        key field!(storage.safety, Quantity),
            also ["safety stock, safety stock level, safety stock qty"];
        /// Shelf life, in periods. With 1, what arrives or is made in May can be used in May or June. The plan may throw
        /// such an item away at any time, and shows that as `left_over`.
        key once!(storage.life, Duration),
            also ["shelf life"];
        /// What one unit in stock is [worth at the end of the plan](model.md#closing-values).
        key once!(storage.value, Money);
        /// The charge for each unit below the safety stock at the end of a period. With a penalty, the safety stock never
        /// binds, and the charge applies from the first period.
        key field!(penalty.safety, Money),
            also ["safety stock penalty, safety penalty"];
        $($after)*
    } };
}

const CODES: &str = "SKU, item code, item no, item number, item id, part number, part no, part id, P/N, IPN, article no, \
    article number, art. no, internal reference, default code, stock code, code, reference, item, part, \
    article, no";
const LABELS: &str = "product name, material name, item name, part name, component name, display name, description, item \
    description";
const SUPPLY_LIMITS: &str = "maximum, max qty, max quantity, maximum qty, maximum quantity, max order, max order qty, maximum order, \
    maximum order quantity, max supply, supply limit, supplier capacity, capacity";
const PACKS: &str = "pack size, pack qty, package size, package qty, packing unit, case pack, case size, case qty, box size, \
    box qty, carton size, units per pack, units per box, units per case, qty per pack, qty per box, qty per \
    case, order multiple, multiple, lot size, SPQ";
const MINIMUM_ORDERS: &str = "MOQ, minimum order, minimum purchase, min order qty, min order quantity, minimum order qty, minimum \
    order quantity, min qty, min quantity, minimum qty, minimum quantity";
const ORDER_COSTS: &str = "ordering cost, cost per order, order fee, order charge, delivery charge, delivery fee, delivery cost, \
    fixed cost, freight per order, shipping per order";

/// The keys of a product. In each table, the nested keys come last.
pub const PRODUCT: &[Key<Product>] = item_keys! { Product: {
    /// Recipes and expressions refer to it. It may be any text except a built-in term such as `profit`.
    key other("id"),
        also ["product, product id, product code, product no, product number, finished good, assembly", CODES];
    /// A label for the output.
    key other("name"),
        also [LABELS];
    /// The selling price per unit. It is needed if an expression uses `revenue` or `profit`.
    key field!(price, Money),
        also ["selling price, sales price, sale price, sell price, list price, unit price, price per unit, \
            price each, net price, retail price, revenue per unit, unit revenue, standard selling rate, \
            standard rate, selling rate"];
    /// The least that must be sold, such as firm orders.
    key number("min", Unit::Quantity, |row| Some(row.min), |row| Slot::Plain(&mut row.min)), default 0.0,
        also ["minimum, min qty, min quantity, minimum qty, minimum quantity, min demand, minimum demand, min \
            sales, minimum sales, committed, firm orders, lower bound"];
    /// The most that can be sold, which is the demand.
    key field!(max, Quantity),
        also ["maximum, max qty, max quantity, maximum qty, maximum quantity, demand, max demand, maximum \
            demand, market demand, demand qty, forecast, sales forecast, demand forecast, forecast qty, \
            demand limit, max sales, maximum sales, sales limit, upper bound"];
    /// Quantities are whole numbers by default. `false` allows fractions.
    key other("integer"),
        also ["whole units, whole number"];
    /// The bill of materials: how much of each material, product or resource goes into one unit.
    key other("recipe");
    /// The smallest lot. In each period, the quantity made is either 0 or at least this.
    key field!(batch.min, Quantity),
        also ["min batch, minimum batch, min batch size, min lot size, minimum lot size"];
    /// The most that can be made in a period.
    key field!(batch.max, Quantity),
        also ["max batch, maximum batch"];
    /// The most that one lot or load holds. Any number of lots may be made in a period, and each has its own set-up.
    key field!(batch.lot, Quantity),
        also ["max batch size, maximum batch size, max lot size, maximum lot size, load size"];
    /// What is made in a period is a multiple of this.
    key field!(batch.multiple, Quantity),
        also ["lot size, batch size, lot multiple"];
    /// A set-up cost, paid once in each period in which the product is made, or once for each lot.
    key field!(batch.cost, Money),
        also ["set-up cost, changeover cost, batch cost"];
    /// The production lead time, in periods. Inputs are consumed at the start, and the product and its yields come out
    /// this much later. Production must finish by the last period.
    key once!(batch.lead_time, Duration),
        also ["manufacturing lead time, production lead time"];
} {
    /// The charge for each unit of `max` that is not sold.
    key field!(penalty.unserved, Money),
        also ["unserved penalty, lost sales penalty, lost sale penalty, shortage penalty"];
    /// The penalty per unit that is still owed to customers at the end of a period.
    key field!(backlog.cost, Money),
        also ["backorder cost, backlog cost, late penalty"];
    /// The most that may be owed at the end of a period.
    key field!(backlog.max, Quantity);
    /// What is already owed at the start.
    key once!(backlog.opening, Quantity);
    /// The most that may be owed at the end of the last period.
    key once!(backlog.closing, Quantity), default 0.0;
} };

/// The keys of a material.
pub const MATERIAL: &[Key<Material>] = item_keys! { Material: {
    /// Recipes and expressions refer to it.
    key other("id"),
        also ["material, material id, material code, material no, material number, component, component id, \
            component code, raw material, ingredient, resource", CODES];
    /// A label for the output.
    key other("name"),
        also [LABELS];
    /// The material's prices and quantities are in this unit.
    key other("unit");
    /// The purchase price per unit, up to the first price break.
    key number("price", Unit::Money, |row| row.price, |row| Slot::Price(&mut row.price, &mut row.breaks));
    /// Required with `breaks`. With `incremental`, only the units beyond a break get its price, which may be higher or
    /// lower than the one before. With `all-units`, the whole order gets that price, which may not be higher.
    key other("pricing");
    /// Price breaks, in any order. Each has a quantity `from` and the `price` that starts there. An order of exactly
    /// `from` has reached the break.
    key other("breaks");
    /// The quantity on hand. It costs nothing and is used first.
    key field!(stock, Quantity);
    /// The most that can be bought.
    key field!(max, Quantity),
        also [SUPPLY_LIMITS];
    /// The pack size. Every order is a multiple of it.
    key field!(pack, Quantity),
        also [PACKS];
    /// The minimum order quantity. Ordering nothing is still allowed.
    key field!(min_order, Quantity),
        also [MINIMUM_ORDERS];
    /// A fixed charge for each order, whatever its size.
    key field!(order_cost, Money),
        also [ORDER_COSTS];
    /// The amount that you provide today, stock included. [`compare`](methods.md#given-against-designed) sets this
    /// against buying freely.
    key field!(given, Quantity);
} {} };

/// The keys of an offer.
pub const OFFER: &[Key<Offer>] = keys! { Offer:
    /// What is bought.
    key other("item");
    /// From whom. A supplier may have the same id as an item only if that id is a number.
    key other("supplier");
    /// As on a material.
    key number("price", Unit::Money, |row| row.price, |row| Slot::Price(&mut row.price, &mut row.breaks));
    /// Its name in results. The default is `item@supplier`. If a supplier has two offers for the same item, give each
    /// its own id.
    key other("id"),
        also ["offer, offer id"];
    /// As on a material.
    key other("pricing");
    /// As on a material.
    key other("breaks");
    /// As on a material.
    key field!(max, Quantity),
        also [SUPPLY_LIMITS];
    /// As on a material.
    key field!(pack, Quantity),
        also [PACKS];
    /// As on a material.
    key field!(min_order, Quantity),
        also [MINIMUM_ORDERS, "quantity, qty"];
    /// As on a material.
    key field!(order_cost, Money),
        also [ORDER_COSTS];
    /// The time from order to arrival. An order is paid for when it is placed, and must arrive by the last period.
    key for_all_periods(number("lead_time", Unit::Duration, |row| row.lead_time, |row| {
        Slot::Plain(row.lead_time.get_or_insert(0.0))
    })), default 0.0;
};

/// The keys of a supplier.
pub const SUPPLIER: &[Key<Supplier>] = keys! { Supplier:
    /// Offers refer to it.
    key other("id"),
        also ["supplier, vendor, supplier id, vendor id, supplier code, vendor code, vendor no, code"];
    /// A label for the output.
    key other("name"),
        also ["supplier name, vendor name, company"];
    /// A fixed charge, paid once in each period in which anything is ordered from this supplier.
    key field!(order_cost, Money),
        also [ORDER_COSTS, "freight, freight charge, freight cost, shipping, shipping charge, shipping cost, shipping fee, \
            carriage"];
};

/// The keys of a resource.
pub const RESOURCE: &[Key<Resource>] = keys! { Resource:
    /// Recipes and expressions refer to it. No item or supplier may have the same id.
    key other("id"),
        also ["resource, resource id, work centre, work center, work centre id, work center id, work centre \
            code, work center code, workstation, machine, machine id, code, no"];
    /// A label for the output.
    key other("name"),
        also ["work centre name, work center name, machine name, resource name, description"];
    /// The unit of capacity, such as hours.
    key other("unit");
    /// The capacity of one machine in one period. What is not used in its period is lost.
    key field!(capacity, Quantity),
        also ["available capacity, capacity per period, available time"];
    /// The number of machines at the start.
    key once!(count, Count), default Resource::USUAL_COUNT,
        also ["number, machines, number of machines, headcount, quantity, qty"];
    /// The fewest machines that may be owned in a period.
    key field!(min, Count);
    /// The most that may be owned in a period.
    key field!(max, Count);
    /// `false` allows a fraction to be owned, such as part of a field.
    key other("integer");
    /// The running cost per unit of capacity used, such as per hour.
    key field!(price, Money);
    /// The fixed cost of one machine for one period, whether it is used or not.
    key field!(upkeep, Money),
        also ["fixed cost, cost per period, lease, salary"];
    /// What one machine is [worth at the end of the plan](model.md#closing-values).
    key once!(value, Money),
        also ["residual value, closing value"];
    /// The most overtime per machine and period, on top of `capacity`.
    key field!(overtime.max, Quantity),
        also ["max overtime, overtime limit"];
    /// The cost per unit of overtime. It replaces `price`, and may not be lower.
    key field!(overtime.price, Money),
        also ["overtime rate, overtime cost, overtime price"];
    /// The cost of buying or hiring one more, paid when it is ordered. Without `acquire`, the plan cannot add any.
    key field!(acquire.cost, Money),
        also ["purchase price, purchase cost, investment, hiring cost"];
    /// The periods from ordering a machine until it can be used. It must arrive by the last period.
    key once!(acquire.lead_time, Duration);
    /// The cost of selling or laying off one, which is then gone from that period on. Write the proceeds of a sale as a
    /// negative cost; they may not exceed `acquire.cost`. Without `release`, the plan keeps them all.
    key field!(release.cost, Money),
        also ["layoff cost, severance"];
};
