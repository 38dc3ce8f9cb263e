//! A spec as a tree whose every node knows where it was written.

use std::{fmt, sync::Arc, time::Duration};

use indexmap::IndexMap;
use serde_json::{Value as Json, json};

use super::{
    keys::{Holds, Key},
    yaml,
};
use crate::{Error, Limits, Result, Source, Text, Value, suggest, table::typed::ParameterType};

#[derive(Debug)]
pub struct Document {
    pub text: Text,
    /// What its paths are relative to.
    pub folder: Source,
}

/// Where something was written: a node of a spec, or a flag.
#[derive(Debug, Clone)]
pub enum Place {
    Node(Arc<Document>, usize),
    Flag(&'static str),
}

impl Place {
    pub fn placed<T>(&self, value: T) -> Placed<T> {
        Placed { value, place: self.clone() }
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::input(message).at(self)
    }

    /// The folder that a path written here is relative to.
    pub fn folder(&self) -> Source {
        match self {
            Self::Node(document, _) => document.folder.untracked(),
            Self::Flag(_) => Source::disk(""),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(flag) => f.write_str(flag),
            Self::Node(document, ordinal) => match yaml::locate(document, *ordinal) {
                Some((line, column)) => write!(f, "{}:{line}:{column}", document.text.name()),
                None => f.write_str(document.text.name()),
            },
        }
    }
}

/// A value and where it was written, for errors that only a later stage can find.
#[derive(Debug, Clone)]
pub struct Placed<T> {
    pub value: T,
    pub place: Place,
}

impl<T> Placed<T> {
    /// Does something with the value, and puts any error at its place.
    pub fn with<'a, U>(&'a self, action: impl FnOnce(&'a T) -> Result<U>) -> Result<U> {
        action(&self.value).map_err(|error| error.at(&self.place))
    }
}

#[derive(Debug, Clone)]
pub struct Node {
    pub place: Place,
    pub content: Content,
}

#[derive(Debug, Clone)]
pub enum Content {
    /// The value, and its spelling.
    Scalar(Value, String),
    List(Vec<Node>),
    Map(IndexMap<String, Node>),
}

impl Node {
    pub fn read(source: &Source) -> Result<Self> {
        yaml::parse(Document { text: source.read()?, folder: source.parent() })
    }

    /// The reverse of [`Node::to_json`], for a spec that a manifest holds.
    pub fn from_json(json: &Json, place: &Place) -> Self {
        let node = |json| Self::from_json(json, place);
        let content = match json {
            Json::Array(items) => Content::List(items.iter().map(node).collect()),
            Json::Object(entries) => {
                Content::Map(entries.iter().map(|(key, json)| (key.clone(), node(json))).collect())
            }
            scalar => {
                let value: Value = serde_json::from_value(scalar.clone()).unwrap_or_default();
                Content::Scalar(value.clone(), value.to_string())
            }
        };
        Self { place: place.clone(), content }
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.place.error(message)
    }

    pub fn placed<T>(&self, value: T) -> Placed<T> {
        self.place.placed(value)
    }

    /// Puts an error at this node.
    pub fn at<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.at(&self.place))
    }

    pub fn is_null(&self) -> bool {
        matches!(self.content, Content::Scalar(Value::Missing, _))
    }

    pub fn is_map(&self) -> bool {
        matches!(self.content, Content::Map(_))
    }

    fn expected(&self, what: &str) -> Error {
        let found = match &self.content {
            Content::Scalar(Value::Missing, _) => "nothing".into(),
            Content::Scalar(_, spelling) => format!("`{}`", spelling.chars().take(60).collect::<String>()),
            Content::List(_) => "a list".into(),
            Content::Map(_) => "a map".into(),
        };
        self.error(format!("expected {what}, found {found}"))
    }

    pub fn scalar(&self) -> Result<Value> {
        match &self.content {
            Content::Scalar(value, spelling) => self.at(value.check_exact(spelling)).map(|()| value.clone()),
            _ => Err(self.expected("a single value")),
        }
    }

    /// Any scalar as it is spelt, except that booleans are in lower case: seeds derive from labels.
    pub fn text(&self) -> Result<String> {
        match &self.content {
            Content::Scalar(Value::Bool(flag), _) => Ok(flag.to_string()),
            _ => self.spelling(),
        }
    }

    /// Any scalar, exactly as it is spelt.
    pub fn spelling(&self) -> Result<String> {
        match &self.content {
            Content::Scalar(value, spelling) if !value.is_missing() => Ok(spelling.clone()),
            _ => Err(self.expected("text")),
        }
    }

    pub fn placed_text(&self) -> Result<Placed<String>> {
        Ok(self.placed(self.text()?))
    }

    pub fn placed_scalar(&self) -> Result<Placed<Value>> {
        Ok(self.placed(self.scalar()?))
    }

    /// Sentences, without the line end that a YAML block adds.
    pub fn prose(&self) -> Result<String> {
        Ok(self.text()?.trim().into())
    }

    /// A boolean, number or [`choice!`](crate::choice).
    pub fn parse<T: ParameterType>(&self) -> Result<T> {
        match &self.content {
            // A type's own limits say more than that a number is too large to be exact.
            Content::Scalar(value, _) => self.at(T::from_value(value)),
            _ => Err(self.expected("a single value")),
        }
    }

    pub fn number(&self, limits: Limits) -> Result<f64> {
        self.at(limits.check(self.parse()?))
    }

    pub fn whole(&self, limits: Limits) -> Result<usize> {
        self.number(limits).and_then(|_| self.parse())
    }

    pub fn list(&self) -> Result<&[Node]> {
        match &self.content {
            Content::List(items) => Ok(items),
            _ => Err(self.expected("a list")),
        }
    }

    /// The items of a list, or else this node alone.
    pub fn one_or_more(&self) -> &[Node] {
        match &self.content {
            Content::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn each<T>(&self, mut read: impl FnMut(&Node) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        for item in self.one_or_more() {
            items.push(read(item)?);
        }
        Ok(items)
    }

    pub fn map(&self) -> Result<&IndexMap<String, Node>> {
        match &self.content {
            Content::Map(entries) => Ok(entries),
            _ => Err(self.expected("a map of keys and values")),
        }
    }

    /// The value of a key, if this is a map. A key set to `null` counts as absent.
    pub fn get(&self, key: &str) -> Option<&Node> {
        let Content::Map(entries) = &self.content else { return None };
        entries.get(key).filter(|node| !node.is_null())
    }

    /// Reads each entry of a map whose keys the user chooses.
    pub fn entries<T>(&self, mut read: impl FnMut(&str, &Node) -> Result<T>) -> Result<IndexMap<String, T>> {
        let mut entries = IndexMap::new();
        for (key, node) in self.map()? {
            entries.insert(key.clone(), read(key, node)?);
        }
        Ok(entries)
    }

    /// A map that may hold only the keys in `groups`.
    pub fn fields(&self, groups: &'static [&'static [Key]]) -> Result<Fields<'_>> {
        let names = || groups.iter().copied().flatten().map(|key| key.name);
        match self.map()?.iter().find(|(key, _)| !names().any(|name| name == *key)) {
            Some((key, node)) => Err(suggest::unknown("key", key, names()).at(&node.place)),
            None => Ok(Fields { node: self, groups }),
        }
    }

    pub fn to_json(&self) -> Json {
        match &self.content {
            Content::Scalar(value, _) => json!(value),
            Content::List(items) => items.iter().map(Self::to_json).collect(),
            Content::Map(entries) => {
                Json::Object(entries.iter().map(|(key, node)| (key.clone(), node.to_json())).collect())
            }
        }
    }
}

/// A map with checked keys. A key set to `null` counts as absent.
#[derive(Clone, Copy)]
pub struct Fields<'a> {
    pub node: &'a Node,
    groups: &'static [&'static [Key]],
}

impl<'a> Fields<'a> {
    pub fn get(&self, key: &str) -> Option<&'a Node> {
        self.node.get(key)
    }

    /// Whether the key is written, even as `null`.
    pub fn mentions(&self, key: &str) -> bool {
        self.node.map().is_ok_and(|entries| entries.contains_key(key))
    }

    // These two are compiled once for each closure, so they use no adapter that would be compiled with them.
    pub fn optional<T>(&self, key: &str, read: impl FnOnce(&'a Node) -> Result<T>) -> Result<Option<T>> {
        let Some(node) = self.get(key) else { return Ok(None) };
        match read(node) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(error.under(key)),
        }
    }

    pub fn required<T>(&self, key: &str, read: impl FnOnce(&'a Node) -> Result<T>) -> Result<T> {
        match self.optional(key, read)? {
            Some(value) => Ok(value),
            None => Err(self.node.error(format!("the key `{key}` is missing"))),
        }
    }

    pub fn or_default<T: Default>(&self, key: &str, read: impl FnOnce(&'a Node) -> Result<T>) -> Result<T> {
        Ok(self.optional(key, read)?.unwrap_or_default())
    }

    /// Reads each item of an optional list.
    pub fn each<T>(&self, key: &str, read: impl FnMut(&Node) -> Result<T>) -> Result<Vec<T>> {
        self.or_default(key, |node| node.each(read))
    }

    /// A number within the limits that its [`Key`] states.
    pub fn number(&self, key: &str) -> Result<Option<f64>> {
        self.optional(key, |node| node.number(self.limits(key)))
    }

    /// As [`Fields::number`], for a whole number.
    pub fn whole(&self, key: &str) -> Result<Option<usize>> {
        self.optional(key, |node| node.whole(self.limits(key)))
    }

    pub fn seconds(&self, key: &str) -> Result<Option<Duration>> {
        Ok(self.number(key)?.map(Duration::from_secs_f64))
    }

    fn limits(&self, key: &str) -> Limits {
        match self.groups.iter().copied().flatten().find(|own| own.name == key).map(|own| own.holds) {
            Some(Holds::Number(limits) | Holds::Whole(limits)) => limits,
            _ => unreachable!("the key `{key}` holds no number"),
        }
    }

    /// Refuses any of `keys`, which make no sense here for the reason `why`.
    pub fn forbid(&self, keys: &[&str], why: &str) -> Result<()> {
        match keys.iter().find_map(|key| Some((key, self.get(key)?))) {
            Some((key, node)) => Err(node.error(format!("`{key}` {why}"))),
            None => Ok(()),
        }
    }
}
