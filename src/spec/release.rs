//! Versions of `repro`, and the specs that earlier ones bundled.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Source;

/// A folder for each earlier release, with its `experiments/` and the files of `data/` that they name.
const ARCHIVE: &str = "data/releases";

/// Major, minor and patch number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Version(pub u32, pub u32, pub u32);

impl Version {
    /// The one release that did not record its version in `index.json`.
    pub const fn first() -> Self {
        Self(0, 1, 0)
    }

    /// The first release whose result folders store their runs.
    pub const fn first_with_runs() -> Self {
        Self(0, 3, 0)
    }

    pub fn current() -> Self {
        Self::parse(env!("CARGO_PKG_VERSION")).expect("Cargo checks the version")
    }

    /// A suffix such as `-rc.1` is ignored.
    fn parse(text: &str) -> Option<Self> {
        let numbers = text.split(['-', '+']).next()?.split('.').map(|number| number.parse().ok());
        let [major, minor, patch] = numbers.collect::<Option<Vec<u32>>>()?.try_into().ok()?;
        Some(Self(major, minor, patch))
    }

    /// The folder of the specs that this version bundled. A release is archived only when its specs are
    /// revised, so each archive also serves the releases since the one before it.
    pub fn bundled_specs(self) -> Source {
        let archives = Source::bundled(ARCHIVE).children().into_iter();
        archives
            .filter_map(|folder| Some((Self::parse(&folder.file_name())?, folder)))
            .filter(|(version, _)| self <= *version && self < Self::current())
            .min_by_key(|(version, _)| *version)
            .map_or_else(|| Source::bundled("experiments"), |(_, folder)| folder.join("experiments"))
    }
}

impl Default for Version {
    fn default() -> Self {
        Self::current()
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}.{}", self.0, self.1, self.2)
    }
}

impl TryFrom<String> for Version {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        Self::parse(&text).ok_or_else(|| format!("{text:?} is not a version such as 0.1.0"))
    }
}

impl From<Version> for String {
    fn from(version: Version) -> Self {
        version.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_are_three_numbers_in_numeric_order() {
        assert!(Version::parse("0.10.0") > Version::parse("0.9.1"));
        assert_eq!(Version::parse("1.2.3-rc.1"), Some(Version(1, 2, 3)));
        assert_eq!(["", "1.2", "1.2.3.4", "v1.2.3"].map(Version::parse), [None; 4]);
    }

    #[test]
    fn only_an_earlier_version_gets_archived_specs() {
        assert_eq!(Version::current().bundled_specs().to_string(), "experiments");
        assert_eq!(Version(0, 0, 9).bundled_specs().to_string(), "data/releases/0.1.0/experiments");
        assert_eq!(Version(0, 2, 0).bundled_specs().to_string(), "data/releases/0.2.0/experiments");
    }
}
