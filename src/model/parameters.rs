//! Typed, documented, range-checked parameters, declared once with [`parameters!`](crate::parameters).

use std::{fmt, ops::Bound, ops::RangeBounds};

use indexmap::IndexMap;

use crate::{Error, Result, Value, formats::parse_number, suggest};

/// Values by name, as a spec or `--set` gives them.
pub type Assignments = IndexMap<String, Value>;

/// A problem's settings or an algorithm's parameters. Implement it with [`parameters!`](crate::parameters).
pub trait Parameters: Default + Send + Sync + 'static {
    #[doc(hidden)]
    fn infos() -> Vec<ParameterInfo>;

    #[doc(hidden)]
    fn from_assignments(values: &Assignments) -> Result<Self>;
}

/// No settings.
impl Parameters for () {
    fn infos() -> Vec<ParameterInfo> {
        Vec::new()
    }

    fn from_assignments(_: &Assignments) -> Result<Self> {
        Ok(())
    }
}

/// The numbers that a parameter or a cell may take.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Limits(Bound<f64>, Bound<f64>);

impl Limits {
    /// Every finite number.
    pub const ANY: Self = Self(Bound::Unbounded, Bound::Unbounded);

    /// `low` or more.
    pub const fn at_least(low: f64) -> Self {
        Self(Bound::Included(low), Bound::Unbounded)
    }

    /// More than `low`.
    pub const fn above(low: f64) -> Self {
        Self(Bound::Excluded(low), Bound::Unbounded)
    }

    /// These limits, and `high` or less.
    #[must_use]
    pub const fn at_most(self, high: f64) -> Self {
        Self(self.0, Bound::Included(high))
    }

    /// These limits, and less than `high`.
    #[must_use]
    pub const fn below(self, high: f64) -> Self {
        Self(self.0, Bound::Excluded(high))
    }

    pub(crate) fn bounds(&self) -> (Bound<f64>, Bound<f64>) {
        (self.0, self.1)
    }

    pub(crate) fn check(&self, number: f64) -> Result<f64> {
        if (self.0, self.1).contains(&number) {
            return Ok(number);
        }
        Err(Error::input(format!("{} is out of range: it must be {self}", Value::from(number))))
    }
}

impl fmt::Display for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let phrase = |bound, included, excluded| match bound {
            Bound::Included(number) => Some(format!("{included} {}", Value::from(number))),
            Bound::Excluded(number) => Some(format!("{excluded} {}", Value::from(number))),
            Bound::Unbounded => None,
        };
        let ends = [phrase(self.0, "at least", "above"), phrase(self.1, "at most", "below")];
        f.write_str(&ends.into_iter().flatten().collect::<Vec<_>>().join(" and "))
    }
}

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

fn number_in(value: &Value) -> Option<f64> {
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
const LARGEST_EXACT: f64 = ((1u64 << 53) - 1) as f64;

macro_rules! whole_number_parameters {
    ($($whole:ty),*) => {$(
        impl ParameterType for $whole {
            fn expected() -> String {
                "a whole number".into()
            }

            fn from_value(value: &Value) -> Result<Self> {
                let number = number_in(value).filter(|number| number.fract() == 0.0);
                let number = number.ok_or_else(|| mismatch::<Self>(value))?;
                let limits = Limits::at_least(0.0).at_most(LARGEST_EXACT.min(<$whole>::MAX as f64));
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

/// One parameter as the harness sees it: enough to list it and to check a value.
#[derive(Debug, Clone)]
pub struct ParameterInfo {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    pub(crate) default: Value,
    expected: String,
    limits: Limits,
    normalise: fn(&Value) -> Result<Value>,
}

impl ParameterInfo {
    /// `limits` holds one item or none, as the macro has it.
    pub fn new<T: ParameterType>(
        name: &'static str,
        about: &'static str,
        default: &T,
        limits: &[Limits],
    ) -> Self {
        Self {
            // Lets a parameter be named after a keyword, as `r#move`.
            name: name.trim_start_matches("r#"),
            about: about.trim(),
            default: default.to_value(),
            expected: T::expected(),
            limits: limits.first().copied().unwrap_or(Limits::ANY),
            normalise: |value| Ok(T::from_value(value)?.to_value()),
        }
    }

    /// The value in its one canonical spelling, or why it is refused.
    pub(crate) fn check(&self, value: &Value) -> Result<Value> {
        let checked = || {
            // Limits come first: they are narrower than the type's, so their message helps more.
            if let Some(number) = number_in(value) {
                self.limits.check(number)?;
            }
            (self.normalise)(value)
        };
        checked().map_err(|error| error.context(format_args!("`{}`", self.name)))
    }

    /// What a user may write, such as "a number, above 0 and at most 1".
    pub(crate) fn allowed(&self) -> String {
        match self.limits {
            Limits::ANY => self.expected.clone(),
            limits => format!("{}, {limits}", self.expected),
        }
    }
}

/// The value given for a field, or else its default.
pub fn read_field<T: ParameterType>(values: &Assignments, name: &str, default: T) -> Result<T> {
    values.get(name.trim_start_matches("r#")).map_or(Ok(default), T::from_value)
}

/// Every parameter's value: those given, checked, and the defaults for the rest.
pub(crate) fn resolve(what: &str, infos: &[ParameterInfo], given: &Assignments) -> Result<Assignments> {
    let mut values: Assignments = infos.iter().map(|info| (info.name.into(), info.default.clone())).collect();
    for (name, value) in given {
        values[name] = find(what, infos, name)?.check(value)?;
    }
    Ok(values)
}

pub(crate) fn find<'a>(what: &str, infos: &'a [ParameterInfo], name: &str) -> Result<&'a ParameterInfo> {
    let found = infos.iter().find(|info| info.name == name);
    found.ok_or_else(|| suggest::unknown(what, name, infos.iter().map(|info| info.name)))
}

/// Declares a struct of parameters: each field has a doc comment, a default and, after `=>`,
/// optional [`Limits`](crate::Limits). Specs, `--set` and `repro list` all work from it.
///
/// Fields may be `f64`, `usize`, `u64`, `u32`, `bool`, `String`, a [`choice!`](crate::choice), or an `Option` of one.
///
/// ```
/// repro::parameters! {
///     /// Random restarts.
///     pub struct Restarts {
///         /// How many solutions to try.
///         tries: usize = 100 => repro::Limits::at_least(1.0),
///         /// Whether to polish the best one.
///         polish: bool = true,
///     }
/// }
/// assert_eq!(Restarts::default().tries, 100);
/// ```
#[macro_export]
macro_rules! parameters {
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident {
            $($(#[doc = $doc:literal])+ $field:ident: $type:ty = $default:expr $(=> $limits:expr)?),* $(,)?
        }
    ) => {
        $(#[$attribute])*
        #[derive(Debug, Clone)]
        #[non_exhaustive]
        $visibility struct $name {
            $($(#[doc = $doc])+ pub $field: $type,)*
        }

        #[allow(clippy::derivable_impls)]
        impl ::std::default::Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }

        #[allow(unused_variables)]
        impl $crate::Parameters for $name {
            fn infos() -> ::std::vec::Vec<$crate::__macro_support::ParameterInfo> {
                let defaults = <Self as ::std::default::Default>::default();
                ::std::vec![$($crate::__macro_support::ParameterInfo::new(
                    stringify!($field),
                    concat!($($doc),+),
                    &defaults.$field,
                    &[$($limits)?],
                ),)*]
            }

            fn from_assignments(values: &$crate::__macro_support::Assignments) -> $crate::Result<Self> {
                Ok(Self {
                    $($field: $crate::__macro_support::read_field(values, stringify!($field), $default)?,)*
                })
            }
        }
    };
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
