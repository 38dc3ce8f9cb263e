//! The columns that a reader wants, and the other names that people give them.

use super::excerpt;

#[derive(Debug, Clone, Copy)]
pub struct Column<'a> {
    pub name: &'a str,
    /// Other names, in order of preference.
    aliases: &'a [&'a str],
    is_required: bool,
    /// Whether it names the rows. Several columns may do that, and so may a first column without a name.
    is_id: bool,
}

/// Names of the tables in a folder.
pub const NODES: &[&str] = &["nodes", "node", "vertices", "points"];
pub const EDGES: &[&str] = &["edges", "edge", "links", "arcs"];

pub const NODE: Column = Column::required(
    "node",
    &[
        "id", "node_id", "city", "customer", "point", "site", "vertex", "location", "name", "label", "no",
        "index",
    ],
)
.id();
pub const FROM: Column =
    Column::required("u", &["from", "source", "origin", "start", "node1", "node_1", "i"]);
pub const TO: Column = Column::required("v", &["to", "target", "destination", "end", "node2", "node_2", "j"]);

impl<'a> Column<'a> {
    pub const fn required(name: &'a str, aliases: &'a [&'a str]) -> Self {
        Self { name, aliases, is_required: true, is_id: false }
    }

    pub const fn optional(name: &'a str, aliases: &'a [&'a str]) -> Self {
        Self { is_required: false, ..Self::required(name, aliases) }
    }

    pub const fn id(self) -> Self {
        Self { is_id: true, ..self }
    }

    /// The columns among `names` that may be this one. Its own name excludes all others.
    fn candidates(&self, names: &[String]) -> Vec<usize> {
        if let Some(own) =
            names.iter().position(|name| name == self.name || with_underscores(name) == self.name)
        {
            return vec![own];
        }
        if self.aliases.is_empty() {
            return Vec::new();
        }
        let keys: Vec<String> = names.iter().map(|name| key(name)).collect();
        let called = |alias: &&str| (0..keys.len()).filter(|&at| keys[at] == *alias).collect::<Vec<_>>();
        let mut found: Vec<usize> = [self.name].iter().chain(self.aliases).flat_map(called).collect();
        if self.is_id {
            found.extend(names.first().filter(|name| name.is_empty() || *name == "#").map(|_| 0));
            found.truncate(1);
        }
        found
    }
}

/// `avg demand` and `avg-demand` both stand for `avg_demand`.
pub fn with_underscores(name: &str) -> String {
    name.replace([' ', '-'], "_")
}

/// A name without its punctuation and its remark in brackets: `x_coord` for `x coord. (km)`.
pub fn key(name: &str) -> String {
    let words = name.split(['(', '[']).next().unwrap_or(name).split(|c: char| !c.is_alphanumeric());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_")
}

/// A cell of a column that says yes or no.
pub fn flag(text: &str) -> Option<bool> {
    let is_among = |words: [&str; 6]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    let is_yes = is_among(["1", "1.0", "true", "yes", "y", "t"]);
    (is_yes || is_among(["0", "0.0", "false", "no", "n", "f"])).then_some(is_yes)
}

pub fn has_required(names: &[String], columns: &[Column]) -> bool {
    let mut required = columns.iter().filter(|column| column.is_required).peekable();
    required.peek().is_some() && required.all(|column| !column.candidates(names).is_empty())
}

pub fn required_names(columns: &[Column]) -> String {
    let required = columns.iter().filter(|column| column.is_required);
    required.map(|column| column.name).collect::<Vec<_>>().join(", ")
}

/// The position of each of `columns` that is there. What is wrong is added to `faults`.
pub fn locate<'a>(
    names: &[String],
    columns: &[Column<'a>],
    faults: &mut Vec<String>,
) -> Vec<(&'a str, usize)> {
    let mut found = Vec::new();
    for column in columns {
        match column.candidates(names)[..] {
            [] if column.is_required => faults.push(format!("no column `{}`", column.name)),
            [] => {}
            [position] => found.push((column.name, position)),
            [first, second, ..] => faults.push(format!(
                "both `{}` and `{}` could be `{2}`, so rename one of them to `{2}`",
                excerpt(&names[first]),
                excerpt(&names[second]),
                column.name
            )),
        }
    }
    found
}
