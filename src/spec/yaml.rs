//! YAML text to [`Node`]s. The only file that knows the YAML crate.
//!
//! The crate gives positions only with its own errors, so nodes are numbered as they are read, and
//! a node is located by reading the text again and failing on purpose at its number.

use std::{collections::HashMap, fmt, sync::Arc};

use indexmap::IndexMap;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::node::{Content, Document, Node, Place};
use crate::{Error, Result, Value};

const MAX_BYTES: usize = 4 << 20;
/// Both count what aliases expand to.
const MAX_NODES: usize = 200_000;
const MAX_EXPANDED_BYTES: usize = 32 << 20;
/// The scanner's time grows with the square of this.
const DEEPEST_BRACKETS: usize = 500;

pub fn parse(document: Document) -> Result<Node> {
    let document = Arc::new(document);
    check_size(&document)?;
    let mut reader = Reader::new(&document, None);
    // The first pass learns which scalars are numbers or booleans; the second reads those as they are spelt.
    reader.read().and_then(|_| reader.read()).map_err(|cause| {
        let message = cause.to_string();
        let message = message.replace(
            "deserializing from YAML containing more than one document is not supported",
            "a spec is one YAML document, but `---` starts another",
        );
        let (message, place) = match cause.location() {
            Some(at) => (
                message.replacen(&format!(" at line {} column {}", at.line(), at.column()), "", 1),
                format!("{}:{}:{}", document.text.name(), at.line(), at.column()),
            ),
            None => (message, document.text.name().into()),
        };
        let hint = cause.location().and_then(|at| invisible_cause(&document, at.line()));
        Error::input(message + &hint.unwrap_or_default()).at(place)
    })
}

/// Names a character on or just above `line` that looks like a space and is none to YAML.
fn invisible_cause(document: &Document, line: usize) -> Option<String> {
    let mut nearby = (1..).zip(document.text.as_str().lines()).take(line).skip(line.saturating_sub(2));
    nearby.find_map(|(number, text): (usize, _)| {
        let found = text.chars().find(|&letter| letter.is_whitespace() && letter != ' ')?;
        let name =
            if found == '\t' { "a tab".into() } else { format!("the character U+{:04X}", u32::from(found)) };
        Some(format!("; line {number} has {name}, where YAML needs a plain space"))
    })
}

/// The line and column of the node numbered `ordinal`.
pub fn locate(document: &Arc<Document>, ordinal: usize) -> Option<(usize, usize)> {
    let at = Reader::new(document, Some(ordinal)).read().err()?.location()?;
    Some((at.line(), at.column()))
}

fn check_size(document: &Document) -> Result<()> {
    let text = &document.text;
    if text.as_str().len() > MAX_BYTES {
        return Err(Error::input(format!("a spec may have at most {} MB", MAX_BYTES >> 20)).at(text.name()));
    }
    let mut depth = 0usize;
    for (number, line) in (1..).zip(text.as_str().lines()) {
        for byte in line.bytes() {
            match byte {
                b'[' | b'{' => depth += 1,
                b']' | b'}' => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth > DEEPEST_BRACKETS {
                return Err(text.error(number, format!("brackets nest more than {DEEPEST_BRACKETS} deep")));
            }
        }
    }
    Ok(())
}

struct Reader<'a> {
    document: &'a Arc<Document>,
    fail_at: Option<usize>,
    nodes: usize,
    bytes: usize,
    /// By ordinal. `1.10` is the number 1.1 as a parameter, but the text "1.10" as a label.
    typed: HashMap<usize, Value>,
}

impl<'a> Reader<'a> {
    fn new(document: &'a Arc<Document>, fail_at: Option<usize>) -> Self {
        Self { document, fail_at, nodes: 0, bytes: 0, typed: HashMap::new() }
    }

    fn read(&mut self) -> Result<Node, serde_yaml::Error> {
        (self.nodes, self.bytes) = (0, 0);
        let text = self.document.text.as_str();
        self.next(Role::Other).deserialize(serde_yaml::Deserializer::from_str(text))
    }

    fn next<'r>(&'r mut self, role: Role<'r>) -> Next<'r, 'a> {
        Next { reader: self, role }
    }
}

/// Reads one node.
struct Next<'r, 'a> {
    reader: &'r mut Reader<'a>,
    role: Role<'r>,
}

#[derive(Clone, Copy)]
enum Role<'r> {
    /// A key, with the entries before it.
    Key(&'r IndexMap<String, Node>),
    /// The value of `command`.
    Command,
    /// An item of that list, where `null` and `.inf` are text.
    Argument,
    Other,
}

impl<'de> DeserializeSeed<'de> for Next<'_, '_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        if matches!(self.role, Role::Key(_)) || self.reader.typed.contains_key(&self.reader.nodes) {
            deserializer.deserialize_str(self)
        } else {
            deserializer.deserialize_any(self)
        }
    }
}

impl Next<'_, '_> {
    fn enter<E: de::Error>(&mut self, bytes: usize) -> Result<Place, E> {
        let reader = &mut *self.reader;
        let ordinal = reader.nodes;
        reader.nodes += 1;
        reader.bytes += bytes;
        if reader.fail_at == Some(ordinal) {
            return Err(E::custom("here"));
        }
        if reader.nodes > MAX_NODES || reader.bytes > MAX_EXPANDED_BYTES {
            let megabytes = MAX_EXPANDED_BYTES >> 20;
            return Err(E::custom(format!(
                "a spec may have at most {MAX_NODES} values and {megabytes} MB of text, counting what aliases repeat"
            )));
        }
        Ok(Place::Node(Arc::clone(reader.document), ordinal))
    }

    fn scalar<E: de::Error>(mut self, value: Value, spelling: &str) -> Result<Node, E> {
        Ok(Node { place: self.enter(spelling.len())?, content: Content::Scalar(value, spelling.into()) })
    }

    /// Notes a scalar that is not text. The second pass adds its spelling.
    fn typed<E: de::Error>(self, value: Value) -> Result<Node, E> {
        self.reader.typed.insert(self.reader.nodes, value.clone());
        self.scalar(value, "")
    }
}

impl<'de> Visitor<'de> for Next<'_, '_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self.role {
            Role::Key(_) => "a key (put quotes around text that has braces)",
            _ => "a value without a `!` tag",
        })
    }

    fn visit_unit<E: de::Error>(self) -> Result<Node, E> {
        match self.role {
            Role::Argument => self.typed(Value::Missing),
            _ => self.scalar(Value::Missing, ""),
        }
    }

    fn visit_none<E: de::Error>(self) -> Result<Node, E> {
        self.visit_unit()
    }

    fn visit_bool<E: de::Error>(self, flag: bool) -> Result<Node, E> {
        self.typed(flag.into())
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Node, E> {
        self.visit_f64(number as f64)
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Node, E> {
        self.visit_f64(number as f64)
    }

    fn visit_i128<E: de::Error>(self, number: i128) -> Result<Node, E> {
        self.visit_f64(number as f64)
    }

    fn visit_u128<E: de::Error>(self, number: u128) -> Result<Node, E> {
        self.visit_f64(number as f64)
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Node, E> {
        match self.role {
            _ if number.is_finite() => self.typed(number.into()),
            Role::Argument => self.visit_unit(),
            _ => Err(E::custom(format!("{number} is not a finite number"))),
        }
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node, E> {
        if matches!(self.role, Role::Key(earlier) if earlier.contains_key(text)) {
            return Err(E::custom(format!("the key `{text}` appears twice")));
        }
        let value = self.reader.typed.get(&self.reader.nodes).cloned();
        let value = value.filter(|value| !value.is_missing() || text.is_empty());
        self.scalar(value.unwrap_or_else(|| text.into()), text)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Node, A::Error> {
        let place = self.enter(0)?;
        let role = if matches!(self.role, Role::Command) { Role::Argument } else { Role::Other };
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(self.reader.next(role))? {
            items.push(item);
        }
        Ok(Node { place, content: Content::List(items) })
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Node, A::Error> {
        let place = self.enter(0)?;
        let mut entries = IndexMap::new();
        while let Some(key) = map.next_key_seed(self.reader.next(Role::Key(&entries)))? {
            let role = if key.text().is_ok_and(|key| key == "command") { Role::Command } else { Role::Other };
            let value = map.next_value_seed(self.reader.next(role))?;
            // An entry is located at its key, since a block value starts on a later line.
            entries.insert(key.text().unwrap_or_default(), Node { place: key.place, content: value.content });
        }
        let merged = entries.shift_remove("<<");
        for source in merged.iter().flat_map(Node::one_or_more) {
            let Content::Map(inherited) = &source.content else {
                return Err(de::Error::custom("`<<` takes a map, or a list of maps"));
            };
            for (key, value) in inherited {
                entries.entry(key.clone()).or_insert_with(|| value.clone());
            }
        }
        Ok(Node { place, content: Content::Map(entries) })
    }
}
