//! What a row has beside the fields that reach the model: cells that say how to read those, and what is found out about it.

use std::hash::{DefaultHasher, Hash, Hasher};

use chrono::NaiveDate;

use super::Node;

macro_rules! qualifiers {
    ($($(#[$about:meta])* $variant:ident = $name:literal,)*) => {
        /// A column that says how to read other columns.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Qualifier {
            $($(#[$about])* $variant,)*
        }

        impl Qualifier {
            /// As the user writes it.
            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

qualifiers! {
    Active = "active",
    Inactive = "inactive",
    Status = "status",
    ValidFrom = "valid_from",
    ValidTo = "valid_to",
    Currency = "currency",
    /// The quantity that a price is for.
    Per = "per",
    PurchaseUnit = "purchase_unit",
    /// How much of an item's own unit is in the unit that it is bought in.
    PurchaseFactor = "purchase_factor",
    Reserved = "reserved",
    Delivered = "delivered",
    Sellable = "sellable",
    Scrap = "scrap",
    Level = "level",
    /// Which of a product's recipes a line belongs to.
    Version = "version",
    Default = "default",
    /// The unit of a recipe's `per`.
    OutputUnit = "output_unit",
    /// Lines of a routing that share it are alternatives.
    Operation = "operation_no",
    /// So are lines that share this.
    Group = "alternative_group",
    /// The units that a routing's times are for.
    BatchSize = "batch_size",
    /// The same, where a load takes its whole time however full it is.
    LoadSize = "load_size",
    /// The share of the planned speed at which a resource works.
    Efficiency = "efficiency",
    WorkingDays = "days_per_week",
    /// When a work order begins.
    Start = "start",
}

impl Qualifier {
    /// Those that switch a row on or off.
    pub(crate) const SWITCHES: &[Self] = &[Self::Active, Self::Inactive, Self::Status];

    pub(crate) fn holds_numbers(self) -> bool {
        matches!(
            self,
            Self::Per
                | Self::PurchaseFactor
                | Self::Reserved
                | Self::Delivered
                | Self::Scrap
                | Self::BatchSize
                | Self::LoadSize
                | Self::Efficiency
                | Self::WorkingDays
        )
    }
}

/// Where in a row a cell is kept.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Field<'a> {
    Named(&'a str),
    Qualifier(Qualifier),
}

impl<'a, T: AsRef<str> + ?Sized> From<&'a T> for Field<'a> {
    fn from(name: &'a T) -> Self {
        Self::Named(name.as_ref())
    }
}

impl From<Qualifier> for Field<'_> {
    fn from(qualifier: Qualifier) -> Self {
        Self::Qualifier(qualifier)
    }
}

/// For each period, whether a row counts in it.
pub(crate) type Covers = Vec<bool>;

#[derive(Clone, Debug)]
pub(crate) struct Aside {
    /// A switch may stand several times.
    pub(crate) qualifiers: Vec<(Qualifier, Node)>,
    /// Further codes and names that other tables may call an item by.
    pub(crate) other_ids: Vec<String>,
    pub(crate) apart: Apart,
    /// `None` for a row that always counts.
    pub(crate) covers: Option<Covers>,
    /// The first day of its validity, in a table that has such dates.
    pub(crate) starts: Option<NaiveDate>,
    /// Its buying price is only a book value.
    pub(crate) is_book_value: bool,
    /// It is an offer whose rows quote all its prices, so that less than the first tier cannot be ordered.
    pub(crate) is_from_tiers: bool,
    /// Its `pack` is only the box that its prices are for.
    pub(crate) is_boxed: bool,
    pub(crate) is_from_master: bool,
    /// Some of it is on hand or on order, by the word of a sheet, so it must be something that keeps.
    pub(crate) is_in_stock: bool,
    /// The heading of its time says that this is for one unit.
    pub(crate) is_per_unit: bool,
    /// The terms on which a product of an item master is bought.
    pub(crate) buying: Option<Node>,
    /// The unit of an item that states none, taken from the rows that name it.
    pub(crate) implied_unit: Option<String>,
    /// How much of the item a price list's quantities count in, and how much its prices are for, unless that is 1.
    pub(crate) quantity_size: Option<Node>,
    pub(crate) price_size: Option<Node>,
}

const NOTHING: &Aside = &Aside {
    qualifiers: Vec::new(),
    other_ids: Vec::new(),
    apart: Apart {
        fingerprint: 0,
        filled: 0,
        is_sum: false,
    },
    covers: None,
    starts: None,
    is_book_value: false,
    is_from_tiers: false,
    is_boxed: false,
    is_from_master: false,
    is_in_stock: false,
    is_per_unit: false,
    buying: None,
    implied_unit: None,
    quantity_size: None,
    price_size: None,
};

impl Node {
    pub(crate) fn aside(&self) -> &Aside {
        self.aside.as_deref().unwrap_or(NOTHING)
    }

    pub(crate) fn aside_mut(&mut self) -> &mut Aside {
        self.aside.get_or_insert_with(|| NOTHING.clone().into())
    }

    /// Every cell of the row: its fields, and then its qualifiers.
    pub(crate) fn cells(&self) -> impl Iterator<Item = (Field<'_>, &Self)> {
        let named = self.fields().iter().map(|(key, cell)| (key.into(), cell));
        named.chain(
            self.aside()
                .qualifiers
                .iter()
                .map(|(key, cell)| ((*key).into(), cell)),
        )
    }

    /// Like [`Node::set`], but it leaves an earlier cell of that field where it is.
    pub(crate) fn add<'k>(&mut self, key: impl Into<Field<'k>>, cell: Self) {
        match (key.into(), &mut self.value) {
            (Field::Qualifier(key), _) => self.aside_mut().qualifiers.push((key, cell)),
            (Field::Named(key), super::Value::Map(fields)) => fields.push((key.into(), cell)),
            _ => {}
        }
    }
}

/// What tells a row from others about the same thing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Apart {
    fingerprint: u64,
    /// How many of its further cells are filled, and whether one has a word such as `Total`.
    pub(crate) filled: usize,
    pub(crate) is_sum: bool,
}

impl Apart {
    pub(crate) fn with(self, more: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        (self.fingerprint, more).hash(&mut hasher);
        Self {
            fingerprint: hasher.finish(),
            ..self
        }
    }
}
