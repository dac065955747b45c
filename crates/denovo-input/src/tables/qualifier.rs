//! The fields of a row that say how to read its other fields. None reaches the model.
//!
//! Each starts with a tab, as no heading or attribute can.

pub(crate) fn is_qualifier(key: &str) -> bool {
    key.starts_with('\t')
}

/// A key or a qualifier as the user writes it.
pub(crate) fn spelt(key: &str) -> &str {
    key.trim_start_matches('\t')
}

// From columns

pub(crate) const ACTIVE: &str = "\tactive";
pub(crate) const INACTIVE: &str = "\tinactive";
pub(crate) const STATUS: &str = "\tstatus";
pub(crate) const VALID_FROM: &str = "\tvalid_from";
pub(crate) const VALID_TO: &str = "\tvalid_to";
pub(crate) const CURRENCY: &str = "\tcurrency";
/// The quantity that a price is for.
pub(crate) const PER: &str = "\tper";
pub(crate) const PURCHASE_UNIT: &str = "\tpurchase_unit";
/// How much of an item's own unit is in the unit that it is bought in.
pub(crate) const PURCHASE_FACTOR: &str = "\tpurchase_factor";
pub(crate) const RESERVED: &str = "\treserved";
pub(crate) const DELIVERED: &str = "\tdelivered";
pub(crate) const SELLABLE: &str = "\tsellable";
pub(crate) const SCRAP: &str = "\tscrap";
pub(crate) const LEVEL: &str = "\tlevel";
/// Which of a product's recipes a line belongs to.
pub(crate) const VERSION: &str = "\tversion";
pub(crate) const DEFAULT: &str = "\tdefault";
/// The unit of a recipe's `per`.
pub(crate) const OUTPUT_UNIT: &str = "\toutput_unit";

// Worked out on the way

/// A further code or name that other tables may call an item by.
pub(crate) const OTHER_ID: &str = "\tid";
/// What the further columns of a row hold. Rows that differ in it may add up.
pub(crate) const APART: &str = "\tapart";
/// For each period, whether a row with dates of validity counts in it.
pub(crate) const COVERS: &str = "\tcovers";
/// Marks a row whose buying price is only a book value.
pub(crate) const BOOK_VALUE: &str = "\tbook value";
/// Marks an offer whose rows quote all its prices, so that less than the first tier cannot be ordered.
pub(crate) const FROM_TIERS: &str = "\ttiers";
/// Marks a row whose `pack` is only the box that its prices are for.
pub(crate) const BOXED: &str = "\tboxed";
/// Marks an entry that comes from an item master.
pub(crate) const FROM_MASTER: &str = "\tmaster";
/// The terms on which a product of an item master is bought.
pub(crate) const BUYING: &str = "\tbuying";
/// The unit of an item that states none, taken from the rows that name it.
pub(crate) const IMPLIED_UNIT: &str = "\tunit";
/// How much of the item a price list's quantities count in, and how much its prices are for.
pub(crate) const QUANTITY_SIZE: &str = "\tquantity size";
pub(crate) const PRICE_SIZE: &str = "\tprice size";
