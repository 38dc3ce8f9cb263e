//! Finds the tables of an instance in its folder, whatever kind of file each is.

use super::Source;
use crate::{Error, Result, formats::columns::key, text::warning::warn};

/// Endings of files that may hold a table. A file may have several, as `nodes.csv.gz` has.
const ENDINGS: [&str; 9] = ["csv", "tsv", "txt", "dat", "gz", "md", "tex", "xlsx", "ods"];

impl Source {
    /// The table that goes by one of `names`. The first name with `.csv` comes before all others, and is
    /// also what is returned if there is no such table.
    pub(crate) fn table(&self, names: &[&str]) -> Result<Self> {
        let usual = self.join(&format!("{}.csv", names[0]));
        if usual.exists() {
            return Ok(usual);
        }
        let mut found = self.children();
        found.retain(|child| !child.is_folder() && names.contains(&table_name(&child.file_name()).as_str()));
        if let [first, second, ..] = &found[..] {
            let (first, second) = (first.file_name(), second.file_name());
            let message =
                format!("both `{first}` and `{second}` could be the table `{}`: keep one", names[0]);
            return Err(Error::input(message).at(self));
        }
        Ok(found.pop().unwrap_or(usual))
    }

    /// Warns of the tables here other than those `read`. `instead` says what is used in their place.
    pub(crate) fn warn_of_unread(&self, read: &[&Self], instead: &str) {
        let is_prose = |name: &str| ["readme", "license", "notes", "sources"].contains(&name);
        for child in self.children() {
            let (name, file_name) = (table_name(&child.file_name()), child.file_name());
            let may_be_table = !child.is_folder() && !file_name.starts_with(['.', '~']) && !is_prose(&name);
            let ending = file_name.rsplit_once('.').map(|(_, ending)| ending.to_lowercase());
            let has_ending = ending.is_none_or(|ending| ENDINGS.contains(&&*ending) || ending == "xls");
            if may_be_table && has_ending && !read.iter().any(|table| table_name(&table.file_name()) == name)
            {
                warn(&child, format_args!("this is not read, and {instead}"));
            }
        }
    }
}

/// `distance_matrix` for `Distance matrix.csv.gz`. A hidden file has no name.
pub(super) fn table_name(file_name: &str) -> String {
    let name = file_name.to_lowercase();
    let mut stem = name.as_str();
    while let Some((rest, _)) = stem.rsplit_once('.').filter(|(_, ending)| ENDINGS.contains(ending)) {
        stem = rest;
    }
    if stem.starts_with(['.', '~']) { String::new() } else { key(stem) }
}
