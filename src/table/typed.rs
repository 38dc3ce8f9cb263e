//! Reads a [`Value`] as a number, a flag, a text or one of some named choices.

use crate::{Error, Limits, Result, Value, suggest, text::number::parse_number};

/// A type that a parameter can have.
pub trait ParameterType: Sized {
    /// What a user may write, such as "a whole number".
    fn expected() -> String;
    /// Reads what a user wrote.
    fn from_value(value: &Value) -> Result<Self>;
    /// The canonical spelling.
    fn to_value(&self) -> Value;

    /// For choices: finds `value` among `names`.
    fn position(value: &Value, names: &[&str]) -> Result<usize> {
        let text = value.to_string();
        let position = names.iter().position(|name| name.eq_ignore_ascii_case(&text));
        position.ok_or_else(|| suggest::unknown("value", &text, names))
    }
}

fn mismatch<T: ParameterType>(value: &Value) -> Error {
    match value {
        Value::Missing => Error::input(format!("expected {}, found nothing", T::expected())),
        _ => Error::input(format!("expected {}, found `{value}`", T::expected())),
    }
}

pub fn number_in(value: &Value) -> Option<f64> {
    value.as_number().or_else(|| parse_number(value.as_text()?))
}

impl ParameterType for f64 {
    fn expected() -> String {
        "a number".into()
    }

    fn from_value(value: &Value) -> Result<Self> {
        number_in(value).ok_or_else(|| mismatch::<Self>(value))
    }

    fn to_value(&self) -> Value {
        (*self).into()
    }
}

/// Above this, neighbouring whole numbers are the same `f64`.
const MAX_EXACT: f64 = ((1u64 << 53) - 1) as f64;

macro_rules! whole_number_parameters {
    ($($whole:ty),*) => {$(
        impl ParameterType for $whole {
            fn expected() -> String {
                "a whole number".into()
            }

            fn from_value(value: &Value) -> Result<Self> {
                let number = number_in(value).filter(|number| number.fract() == 0.0);
                let number = number.ok_or_else(|| mismatch::<Self>(value))?;
                let limits = Limits::at_least(0.0).at_most(MAX_EXACT.min(<$whole>::MAX as f64));
                Ok(limits.check(number)? as $whole)
            }

            fn to_value(&self) -> Value {
                (*self).into()
            }
        }
    )*};
}
whole_number_parameters!(usize, u64, u32);

impl ParameterType for bool {
    fn expected() -> String {
        "true or false".into()
    }

    fn from_value(value: &Value) -> Result<Self> {
        match value {
            Value::Bool(flag) => Ok(*flag),
            _ => Err(mismatch::<Self>(value)),
        }
    }

    fn to_value(&self) -> Value {
        (*self).into()
    }
}

impl ParameterType for String {
    fn expected() -> String {
        "text".into()
    }

    fn from_value(value: &Value) -> Result<Self> {
        if value.is_missing() { Err(mismatch::<Self>(value)) } else { Ok(value.to_string()) }
    }

    fn to_value(&self) -> Value {
        self.as_str().into()
    }
}

impl<T: ParameterType> ParameterType for Option<T> {
    fn expected() -> String {
        T::expected()
    }

    fn from_value(value: &Value) -> Result<Self> {
        if value.is_missing() { Ok(None) } else { T::from_value(value).map(Some) }
    }

    fn to_value(&self) -> Value {
        self.as_ref().map_or(Value::Missing, T::to_value)
    }
}

/// Declares an enum that a parameter can choose from, with the word that users write for each variant.
///
/// ```
/// repro::choice! {
///     /// What to do on a tie.
///     pub enum Ties {
///         /// Take the move.
///         Accept = "accept",
///         /// Stay put.
///         Strict = "strict",
///     }
/// }
/// assert_eq!(Ties::Strict.name(), "strict");
/// ```
#[macro_export]
macro_rules! choice {
    (
        $(#[$attribute:meta])*
        $visibility:vis enum $name:ident {
            $($(#[$variant_attribute:meta])* $variant:ident = $word:literal),+ $(,)?
        }
    ) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        $(#[$attribute])*
        #[non_exhaustive]
        $visibility enum $name {
            $($(#[$variant_attribute])* $variant,)+
        }

        impl $name {
            /// The word that users write for this choice.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)+
                }
            }
        }

        impl $crate::__macro_support::ParameterType for $name {
            fn expected() -> ::std::string::String {
                [$($word),+].join(" | ")
            }

            fn from_value(value: &$crate::Value) -> $crate::Result<Self> {
                Ok([$(Self::$variant),+][Self::position(value, &[$($word),+])?])
            }

            fn to_value(&self) -> $crate::Value {
                self.name().into()
            }
        }
    };
}
