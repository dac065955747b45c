//! The ways to declare a table. A column is its meaning, and then `key "Heading" Type in Unit = value;`.

/// Declares the table of a type of rows. A column marked `shown` is not stored.
#[macro_export]
macro_rules! columns {
    (
        $name:literal of $rows:ty, |$row:pat_param| {$(
            #[doc = $meaning:literal]
            $key:ident $(<$id:ident>)? $heading:literal $type:ident $(in $unit:ident)? $(, $shown:ident)? = $value:expr;
        )*}
    ) => {
        impl $crate::Row for $rows {
            const SCHEMA: &'static $crate::Schema = &$crate::Schema {
                name: $name,
                columns: &[$($crate::Column {
                    key: concat!(stringify!($key) $(, "<", stringify!($id), ">")?),
                    heading: $heading,
                    value_type: $crate::Type::$type,
                    unit: $crate::columns!(@unit $($unit)?),
                    meaning: $meaning.trim_ascii(),
                    is_stored: $crate::columns!(@is_stored $($shown)?),
                }),*],
            };

            #[allow(unused_variables)]
            fn reader(key: &str) -> for<'r> fn(&'r Self) -> $crate::Value<'r> {
                match key {
                    $(concat!(stringify!($key) $(, "<", stringify!($id), ">")?) => |$row| $crate::ToValue::to_value($value),)*
                    _ => |_| $crate::Value::Blank,
                }
            }
}
    };
    (@unit) => { None };
    (@unit $unit:ident) => { Some($crate::Unit::$unit) };
    (@is_stored) => { true };
    (@is_stored shown) => { false };
}

/// Declares a struct whose public fields are the columns of a table.
#[macro_export]
macro_rules! record {
    (
        $(#[$attribute:meta])*
        $record:ident in $name:literal {$(
            #[doc = $meaning:literal]
            $key:ident: $field:ty, $heading:literal $type:ident $(in $unit:ident)?;
        )*}
        $(and { $($private:tt)* })?
    ) => {
        $(#[$attribute])*
        #[non_exhaustive]
        #[allow(unreachable_pub)]
        pub struct $record {
            $(#[doc = $meaning] pub $key: $field,)*
            $($($private)*)?
        }

        $crate::columns! {
            $name of $record, |row| {$(
                #[doc = $meaning]
                $key $heading $type $(in $unit)? = &row.$key;
            )*}
        }
    };
}

/// Like [`columns!`], with a struct that owns a row's stored columns and is its JSON. Those name their field's type.
macro_rules! columns_with_record {
    (
        #[doc = $about:literal]
        $record:ident in $name:literal of $rows:ty, |$row:pat_param| {$(
            #[doc = $meaning:literal]
            $key:ident $(: $field:ty,)? $heading:literal $type:ident $(in $unit:ident)? $(, $shown:ident)? = $value:expr;
        )*}
    ) => {
        columns! {
            $name of $rows, |$row| {$(
                #[doc = $meaning]
                $key $heading $type $(in $unit)? $(, $shown)? = $value;
            )*}
        }

        #[doc = $about]
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct $record {
            $($(#[doc = $meaning] pub $key: $field,)?)*
        }

        impl $crate::plan::ToOwned<$record> for &$rows {
            #[allow(unused_variables)]
            fn owned(self) -> $record {
                let $row = self;
                $record { $($($key: $crate::plan::ToOwned::<$field>::owned($value),)?)* }
            }
        }

        impl serde::Serialize for $record {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let values = [$($((stringify!($key), <&$field as $crate::ToValue>::to_value(&self.$key)),)?)*];
                $crate::plan::serialize(stringify!($record), &values, serializer)
            }
        }
    };
}
