//! What a table is: its columns, and rows that have a value for each.

use denovo_model::Status;
use serde::Serialize;

/// The declaration of a table.
#[derive(Debug)]
pub struct Schema {
    /// As its file, its sheet and its key in JSON are called.
    pub name: &'static str,
    /// In the order of a sheet.
    pub columns: &'static [Column],
}

/// The declaration of a column.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Column {
    /// Its name in files. One that ends in `<id>` stands for a column per objective.
    pub key: &'static str,
    /// Its name for people.
    pub heading: &'static str,
    /// How its values are stored and shown.
    #[serde(rename = "type")]
    pub value_type: Type,
    /// What they count or name.
    pub unit: Option<Unit>,
    /// A sentence for the manual.
    pub meaning: &'static str,
    /// JSON, Parquet and Python have it. The others follow from the model, and are there for people.
    #[serde(skip)]
    pub is_stored: bool,
}

/// How values are stored and shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Type {
    /// A string.
    Text,
    /// True or false.
    Flag,
    /// A whole number that names something.
    Id,
    /// A float, shown with the digits that it has.
    Number,
    /// A float, shown with two decimals.
    Money,
    /// A float, shown in per cent.
    Share,
}

/// What values count or name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Unit {
    /// The name of a period. A sheet leaves the column out if the model has none.
    Period,
    /// The id of a future, likewise.
    Future,
    /// The unit of the row's item.
    Item,
    /// The unit of the row's resource.
    Capacity,
    /// How many of a resource.
    Count,
    /// The model's currency.
    Currency,
    /// The model's currency, for one unit of the item.
    CurrencyEach,
    /// The unit of the objective.
    Objective,
    /// The unit of the limit.
    Limit,
}

/// What a row has in one column.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Value<'a> {
    /// Nothing, or a column of another table.
    Blank,
    /// For [`Type::Text`].
    Text(&'a str),
    /// For [`Type::Flag`].
    Flag(bool),
    /// For all other types.
    Number(f64),
    /// A number for each objective.
    Each(&'a [f64]),
}

/// A row of a declared table.
pub trait Row {
    /// Its table.
    const SCHEMA: &'static Schema;

    /// What gives a row's value under a key. A long table looks the key up only once.
    fn reader(key: &str) -> for<'r> fn(&'r Self) -> Value<'r>;

    /// It is blank under a key that its table lacks, so that rows of several tables can share one header.
    fn value(&self, key: &str) -> Value<'_> {
        Self::reader(key)(self)
    }

    /// The value of one of its own columns of numbers, with 0 for none.
    fn number(&self, key: &str) -> f64 {
        self.value(key).number().unwrap_or_else(|| {
            Self::SCHEMA.column(key);
            0.0
        })
    }
}

impl Schema {
    /// The column with this key.
    ///
    /// # Panics
    ///
    /// If there is none. Keys come from the code, never from a user.
    pub fn column(&self, key: &str) -> &'static Column {
        let found = self.columns.iter().find(|column| column.key == key);
        found.unwrap_or_else(|| panic!("the table {} has no column {key}", self.name))
    }

    /// The keys of all its columns.
    pub fn keys(&self) -> impl Iterator<Item = &'static str> + Clone + use<> {
        self.columns.iter().map(|column| column.key)
    }

    /// The columns of its Parquet file and its frame. The future comes last, so that older columns keep their places.
    pub fn stored(&self) -> Vec<&'static Column> {
        let mut stored = Vec::from_iter(self.columns.iter().filter(|column| column.is_stored));
        stored.sort_by_key(|column| column.unit == Some(Unit::Future));
        stored
    }

    /// The keys of its stored columns of numbers.
    pub fn amounts(&self) -> Vec<&'static str> {
        let numbers = self.stored().into_iter().filter(|column| column.is_float());
        numbers.map(|column| column.key).collect()
    }
}

impl Column {
    fn is_float(&self) -> bool {
        matches!(self.value_type, Type::Number | Type::Money | Type::Share)
    }

    /// If it stands for a column per objective: what comes before each objective's id.
    pub fn prefix(&self) -> Option<&'static str> {
        self.key.strip_suffix("<id>")
    }
}

impl<'a> Value<'a> {
    /// Its number, if it is one.
    pub fn number(self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(number),
            _ => None,
        }
    }

    /// Its number for the objective at position `k`, if it has one for each.
    pub fn of_objective(self, k: usize) -> Option<f64> {
        match self {
            Self::Each(numbers) => numbers.get(k).copied(),
            _ => None,
        }
    }

    /// Its text, if it is one.
    pub fn text(self) -> Option<&'a str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }
}

/// What a declaration may give for a column.
pub trait ToValue<'a> {
    /// It as a value.
    fn to_value(self) -> Value<'a>;
}

macro_rules! values {
    ($($given:ty => |$name:ident| $value:expr;)*) => {$(
        impl<'a> ToValue<'a> for $given {
            fn to_value(self) -> Value<'a> {
                let $name = self;
                $value
            }
        }
    )*};
}

values! {
    f64 => |number| Value::Number(number);
    &f64 => |number| Value::Number(*number);
    usize => |whole| Value::Number(whole as f64);
    &usize => |whole| Value::Number(*whole as f64);
    bool => |flag| Value::Flag(flag);
    &bool => |flag| Value::Flag(*flag);
    &'a str => |text| Value::Text(text);
    &&'a str => |text| Value::Text(text);
    &'a String => |text| Value::Text(text);
    &'a [f64] => |numbers| Value::Each(numbers);
    &Status => |status| Value::Text(status.name());
}

impl<'a, T: ToValue<'a>> ToValue<'a> for Option<T> {
    fn to_value(self) -> Value<'a> {
        self.map_or(Value::Blank, T::to_value)
    }
}

impl<'a, T> ToValue<'a> for &'a Option<T>
where
    &'a T: ToValue<'a>,
{
    fn to_value(self) -> Value<'a> {
        self.as_ref().to_value()
    }
}
