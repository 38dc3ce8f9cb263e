//! The `instances` key of a spec, and names that stand for a range or match files.

use std::path::Path;

use super::{
    keys,
    node::{Node, Placed},
    values::{Given, distinct, given, provenance, tags},
};
use crate::{Error, Provenance, Result, Value, model::parameters::Assignments};

const MAX_RANGE: usize = 100_000;

#[derive(Debug, Clone)]
pub struct InstanceSpec {
    pub name: Placed<String>,
    pub label: String,
    pub settings: Given,
    pub tags: Assignments,
    pub provenance: Option<Provenance>,
}

impl InstanceSpec {
    /// The tag by which a spec says that some instances are not independent of each other.
    pub fn cluster(&self) -> Option<String> {
        self.tags.get("cluster").filter(|name| !name.is_missing()).map(Value::to_string)
    }
}

pub fn instances(node: &Node) -> Result<Vec<InstanceSpec>> {
    let mut instances = Vec::new();
    for entry in node.one_or_more() {
        instances.extend(instance(entry)?);
        if instances.len() > MAX_RANGE {
            return Err(entry.error(format!("a spec may have at most {MAX_RANGE} instances")));
        }
    }
    if instances.is_empty() {
        return Err(node.error("the list is empty"));
    }
    let labels = instances.iter().map(|instance| (&instance.label, &instance.name.place));
    distinct(labels, |label| format!("two instances are labelled `{label}`: give one a `label`"))?;
    Ok(instances)
}

fn instance(node: &Node) -> Result<Vec<InstanceSpec>> {
    let mut template = InstanceSpec {
        name: node.placed(String::new()),
        label: String::new(),
        settings: Given::new(),
        tags: Assignments::new(),
        provenance: None,
    };
    let (name, label) = if node.is_map() {
        let fields = node.fields(&[keys::INSTANCE, keys::PROVENANCE])?;
        template.settings = fields.or_default("settings", given)?;
        template.tags = fields.or_default("tags", tags)?;
        template.provenance = provenance(fields)?;
        (fields.required("name", Node::placed_text)?, fields.optional("label", Node::placed_text)?)
    } else {
        (node.placed_text()?, None)
    };
    let mut names = Vec::new();
    for pattern in expand_placed(&name)? {
        names.extend(pattern.with(|pattern| name.place.folder().matching(pattern))?);
    }
    let labels = match &label {
        Some(label) => label.with(|label| expand_to(label, names.len()))?,
        None => names.iter().map(|name| default_label(name)).collect(),
    };
    let instance =
        |(value, label)| InstanceSpec { name: name.place.placed(value), label, ..template.clone() };
    Ok(names.into_iter().zip(labels).map(instance).collect())
}

/// The name without folder and extension. An extension has only letters, so a name may end in `0.02`.
pub fn default_label(name: &str) -> String {
    let file = Path::new(name).file_name().map_or(name.into(), |file| file.to_string_lossy());
    let file = file.strip_suffix(".gz").unwrap_or(&file);
    match file.rsplit_once('.') {
        Some((stem, extension)) if !stem.is_empty() && extension.chars().all(char::is_alphabetic) => {
            stem.into()
        }
        _ => file.into(),
    }
}

/// Every name that a pattern with at most one `{A..B}` stands for.
pub fn expand(pattern: &str) -> Result<Vec<String>> {
    let range = pattern.split_once('{').and_then(|(before, rest)| {
        let (range, after) = rest.split_once('}')?;
        let (first, last) = range.split_once("..")?;
        Some((before, first, last, after))
    });
    let Some((before, first, last, after)) = range else {
        return Ok(vec![pattern.into()]);
    };
    let width = if first.starts_with('0') { first.len() } else { 0 };
    match (first.parse::<usize>(), last.parse::<usize>()) {
        (Ok(first), Ok(last)) if first <= last && last - first < MAX_RANGE && width <= 20 => {
            Ok((first..=last).map(|number| format!("{before}{number:0width$}{after}")).collect())
        }
        _ => Err(Error::input(format!(
            "`{{{first}..{last}}}` must be a rising range of at most {MAX_RANGE} whole numbers"
        ))),
    }
}

/// As [`expand`], with each name and any error at the place of the pattern.
pub fn expand_placed(pattern: &Placed<String>) -> Result<Vec<Placed<String>>> {
    let names = pattern.with(|pattern| expand(pattern))?;
    Ok(names.into_iter().map(|name| pattern.place.placed(name)).collect())
}

/// Instance labels, with ranges expanded.
pub fn labels(node: &Node) -> Result<Vec<Placed<String>>> {
    Ok(node.each(|item| expand_placed(&item.placed_text()?))?.concat())
}

/// As [`expand`], for a pattern that must pair up with `count` others.
pub fn expand_to(pattern: &str, count: usize) -> Result<Vec<String>> {
    let names = expand(pattern)?;
    if names.len() == count {
        return Ok(names);
    }
    Err(Error::input(format!("`{pattern}` stands for {} names, where {count} are needed", names.len())))
}
