//! A number that has been read, with what its cell, its heading and its row say about it, and arithmetic on such numbers.
//!
//! A cell that cannot be reckoned with spoils the result, which then says why. It is an error only if it reaches the model.

use denovo_model::format;

use super::{Node, NumberFormat, Value};
use crate::text::excerpt;

const A_NUMBER: &str = "a number, or leave it empty";

#[derive(Clone, Debug)]
pub(crate) struct Quantity {
    /// A sum of money is in the model's currency, if there is a rate for it.
    pub(crate) number: f64,
    /// The cell that it comes from, or the first of them.
    pub(crate) cell: Value,
    pub(crate) mark: Mark,
    /// For digits that say one thing with a decimal point, and another with a decimal comma.
    pub(crate) rivals: Option<Box<Rivals>>,
    /// The unit that its heading gives it. It must be converted before it is used.
    pub(crate) unit: Option<Box<Node>>,
    /// The currencies that its cells, headings or rows name.
    pub(crate) currencies: Vec<Node>,
    /// The number as written, if the rate of its own sign has changed it.
    pub(crate) before_rate: Option<f64>,
    /// It is more than its cell says.
    pub(crate) is_changed: bool,
    /// Arithmetic may have left float dust on it.
    pub(crate) is_inexact: bool,
    /// How much of it was written as 1.
    pub(crate) size: f64,
}

/// What stands beside the digits, other than a currency.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Mark {
    None,
    Percent,
    /// Such as a unit. It is not applied.
    Word(String),
    /// It was written with a clock's colons, and counts days.
    Clock,
    /// It starts a range, which may have an end.
    Range(Option<f64>),
}

#[derive(Clone, Debug)]
pub(crate) struct Rivals {
    /// With a point, and with a comma.
    pub(crate) readings: [f64; 2],
    /// Why neither can be chosen, if the file does not settle it. It completes "`price` is ...".
    pub(crate) doubt: Option<String>,
}

impl Quantity {
    pub(crate) fn new(number: f64, cell: Value) -> Self {
        let is_percent = matches!(cell, Value::Formatted(_, NumberFormat::Percent));
        Self {
            number,
            cell,
            mark: if is_percent {
                Mark::Percent
            } else {
                Mark::None
            },
            rivals: None,
            unit: None,
            currencies: Vec::new(),
            before_rate: None,
            is_changed: false,
            is_inexact: false,
            size: 1.0,
        }
    }

    pub(crate) fn is_as_written(&self) -> bool {
        !self.is_changed && self.unit.is_none()
    }

    /// Why it cannot be used as it stands, if so. The text completes "`price` is ...".
    fn flaw(&self) -> Option<String> {
        match &self.mark {
            Mark::Word(word) => Some(
                self.cell
                    .fault(&format!("the number alone, without `{}`", excerpt(word))),
            ),
            Mark::Clock => Some(self.cell.fault(A_NUMBER)),
            _ => self.rivals.as_ref()?.doubt.clone(),
        }
    }

    /// Why it is no amount of anything, if it is a percentage or a range.
    pub(crate) fn misfit(&self, allows_percent: bool) -> Option<String> {
        match (&self.mark, &self.cell) {
            (Mark::Range(_), cell) => Some(cell.fault(A_NUMBER)),
            (Mark::Percent, _) if allows_percent => None,
            (Mark::Percent, Value::Formatted(share, _)) => Some(format!(
                "formatted as the percentage {}%; write the price or the quantity itself, in a cell formatted as a number",
                format::number(share * 100.0)
            )),
            (Mark::Percent, cell) => {
                Some(cell.fault("the price or the quantity itself, not a percentage"))
            }
            _ => None,
        }
    }

    /// The number for a model: 350 g must give the same 0.35 as typing that would.
    pub(crate) fn tidied(&self, number: f64) -> f64 {
        match self.is_inexact {
            true => format!("{number:.14e}").parse().unwrap_or(number),
            false => number,
        }
    }

    fn reckoned(mut self: Box<Self>, number: f64, size: f64) -> Value {
        (self.number, self.size, self.before_rate, self.rivals) = (number, size, None, None);
        (self.is_changed, self.is_inexact) = (true, true);
        Value::Quantity(self)
    }
}

impl Value {
    /// Any number as a quantity. Anything else is given back.
    pub(crate) fn into_quantity(self) -> Result<Box<Quantity>, Self> {
        match self {
            Self::Quantity(quantity) => Ok(quantity),
            Self::Number(number) | Self::Formatted(number, _) => {
                Ok(Quantity::new(number, self).into())
            }
            other => Err(other),
        }
    }

    pub(crate) fn as_quantity(&self) -> Option<&Quantity> {
        match self {
            Self::Quantity(quantity) => Some(quantity),
            _ => None,
        }
    }

    /// Whether it is more than one cell says.
    pub(crate) fn is_worked_out(&self) -> bool {
        self.as_quantity()
            .is_some_and(|quantity| !quantity.is_as_written())
    }

    /// The unit that its heading gives it.
    pub(crate) fn headed_unit(&self) -> Option<&Node> {
        self.as_quantity()?.unit.as_deref()
    }
}

/// A result, or the cell that spoils it.
type Reckoned = Result<Node, Box<Node>>;

fn settled(reckon: impl FnOnce() -> Reckoned) -> Node {
    reckon().unwrap_or_else(|spoilt| *spoilt)
}

impl Node {
    /// The quantity that it holds, or else a node that says why it holds none.
    pub(crate) fn quantity(&self) -> Result<Box<Quantity>, Box<Self>> {
        let spoilt = |what: String| Box::new(self.with(Value::Unusable(what)));
        let quantity = self
            .value
            .clone()
            .into_quantity()
            .map_err(|other| match other {
                Value::Faulty(_) => self.with(other).into(),
                _ => spoilt(other.fault(A_NUMBER)),
            })?;
        if let Some(unit) = &quantity.unit {
            let name = unit.value.spelling();
            let fault = format!(
                "`{name}` cannot be applied to this column; put the values in each item's own `unit`"
            );
            return Err(unit.with(Value::Faulty(fault)).into());
        }
        quantity
            .flaw()
            .map_or(Ok(quantity), |flaw| Err(spoilt(flaw)))
    }

    /// Like [`Node::quantity`], for a cell of the column `key` that goes into another column's number.
    fn operand(&self, key: &str, allows_percent: bool) -> Result<f64, Box<Self>> {
        let named = |node: &Self, what: &str| {
            Box::new(node.with(Value::Faulty(format!("`{key}` is {what}"))))
        };
        let quantity = self.quantity().map_err(|spoilt| match &spoilt.value {
            Value::Unusable(what) => named(&spoilt, what),
            _ => spoilt,
        })?;
        let is_no_size = !allows_percent && quantity.number <= 0.0;
        let fault = (quantity.misfit(allows_percent))
            .or_else(|| is_no_size.then(|| quantity.cell.fault("a quantity above 0")));
        fault.map_or(Ok(quantity.number), |what| Err(named(self, &what)))
    }

    fn scaled(self, by: &Self, scale: fn(f64, f64) -> f64) -> Self {
        if matches!(by.value, Value::Number(1.0)) {
            return self;
        }
        settled(|| {
            let (mut quantity, size) = (self.quantity()?, by.operand("per", false)?);
            if let Mark::Range(Some(end)) = &mut quantity.mark {
                *end = scale(*end, size);
            }
            let number = scale(quantity.number, size);
            Ok(self.with(quantity.reckoned(number, scale(1.0, size))))
        })
    }

    /// Its number, whatever unit stands beside it.
    pub(crate) fn figure(&self) -> Option<f64> {
        Some(self.quantity().ok()?.number)
    }

    pub(crate) fn times(self, factor: Self) -> Self {
        self.scaled(&factor, |number, factor| number * factor)
    }

    pub(crate) fn times_number(self, factor: f64) -> Self {
        let factor = self.with(Value::Number(factor));
        self.times(factor)
    }

    pub(crate) fn over(self, divisor: Self) -> Self {
        self.scaled(&divisor, |number, divisor| number / divisor)
    }

    /// It with this share on top, which is from the column `key`.
    pub(crate) fn with_extra(self, key: &str, share: &Self) -> Self {
        settled(|| {
            let (quantity, factor) = (self.quantity()?, share.operand(key, true)? + 1.0);
            let number = quantity.number * factor;
            Ok(self.with(quantity.reckoned(number, 1.0)))
        })
    }

    fn combined(self, other: &Self, sign: f64) -> Self {
        settled(|| {
            let (mut first, second) = (self.quantity()?, *other.quantity()?);
            // What may be wrong with the sum is told of the cell that has it.
            let mut cell = &self;
            if first.mark == Mark::None && second.mark != Mark::None {
                (first.mark, first.cell, cell) = (second.mark, second.cell, other);
            }
            first.currencies.extend(second.currencies);
            let number = first.number + sign * second.number;
            Ok(cell.with(first.reckoned(number, 1.0)))
        })
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        self.combined(&other, 1.0)
    }

    pub(crate) fn minus(self, other: Self) -> Self {
        self.combined(&other, -1.0)
    }

    pub(crate) fn not_below_zero(self) -> Self {
        settled(|| {
            let quantity = self.quantity()?;
            let number = quantity.number.max(0.0);
            Ok(self.with(quantity.reckoned(number, 1.0)))
        })
    }

    /// Changes the quantity that it holds, if it holds any number.
    pub(crate) fn change_quantity(mut self, change: impl FnOnce(&mut Quantity)) -> Self {
        self.value = self.value.into_quantity().map_or_else(
            |other| other,
            |mut quantity| {
                change(&mut quantity);
                Value::Quantity(quantity)
            },
        );
        self
    }

    pub(crate) fn in_unit(self, unit: Self) -> Self {
        self.change_quantity(|quantity| quantity.unit = Some(unit.into()))
    }

    /// Removes the unit that its heading gives it.
    pub(crate) fn take_unit(&mut self) -> Option<Self> {
        match &mut self.value {
            Value::Quantity(quantity) => quantity.unit.take().map(|unit| *unit),
            _ => None,
        }
    }
}
