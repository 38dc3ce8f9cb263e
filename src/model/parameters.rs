//! Typed, documented, range-checked parameters, declared once with [`parameters!`](crate::parameters).

use indexmap::IndexMap;

use crate::{
    Limits, Result, Value, suggest,
    table::typed::{ParameterType, number_in},
};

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

    /// A setting of a declared problem, which takes any value.
    pub(crate) fn declared(name: &str, default: &Value) -> Self {
        Self {
            name: super::name::Name::new(name).as_str(),
            about: "",
            default: default.clone(),
            expected: "a value".into(),
            limits: Limits::ANY,
            normalise: |value| Ok(value.clone()),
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

    /// Whether its type has numbers that are not whole.
    pub(crate) fn takes_fractions(&self) -> bool {
        (self.normalise)(&0.5.into()).is_ok()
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
    find_named(what, infos, name, |info| info.name)
}

/// The item called `name`, or an error that lists the names of all.
pub(super) fn find_named<'a, T>(what: &str, all: &'a [T], name: &str, of: fn(&T) -> &str) -> Result<&'a T> {
    all.iter().find(|item| of(item) == name).ok_or_else(|| suggest::unknown(what, name, all.iter().map(of)))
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
