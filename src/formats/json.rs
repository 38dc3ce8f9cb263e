//! JSON in which a repeated key is an error rather than a silent overwrite.

use std::fmt;

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value as Json};

use super::{excerpt, number::latin_char};

/// The most bytes of JSON in a solution file or a protocol message. Parsed, they take 40 times as many.
pub const MAX_JSON_BYTES: usize = 16 << 20;

pub fn parse_json(text: &str) -> serde_json::Result<Json> {
    serde_json::from_str(text).map(|Strict(json)| json)
}

/// Rewrites the digits, commas and spaces of other keyboards, outside strings.
pub(super) fn with_ascii_syntax(text: &str) -> String {
    let (mut in_string, mut escaped) = (false, false);
    let rewrite = |c: char| {
        in_string ^= c == '"' && !escaped;
        escaped = in_string && c == '\\' && !escaped;
        match c {
            _ if in_string || c.is_ascii() => Some(c),
            '\u{60c}' => Some(','),
            _ if c.is_whitespace() => Some(' '),
            _ => latin_char(c),
        }
    };
    text.chars().filter_map(rewrite).collect()
}

struct Strict(Json);

impl<'de> Deserialize<'de> for Strict {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(StrictVisitor).map(Self)
    }
}

struct StrictVisitor;

macro_rules! scalars {
    ($($method:ident: $type:ty),*) => {$(
        fn $method<E>(self, value: $type) -> Result<Json, E> {
            Ok(value.into())
        }
    )*};
}

impl<'de> Visitor<'de> for StrictVisitor {
    type Value = Json;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    scalars!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_f64: f64, visit_str: &str);

    fn visit_unit<E>(self) -> Result<Json, E> {
        Ok(Json::Null)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Json, A::Error> {
        let mut array = Vec::new();
        while let Some(Strict(item)) = items.next_element()? {
            array.push(item);
        }
        Ok(array.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Json, A::Error> {
        let mut object = Map::new();
        while let Some(key) = entries.next_key::<String>()? {
            if object.contains_key(&key) {
                return Err(de::Error::custom(format_args!("the key `{}` appears twice", excerpt(&key))));
            }
            object.insert(key, entries.next_value::<Strict>()?.0);
        }
        Ok(object.into())
    }
}
