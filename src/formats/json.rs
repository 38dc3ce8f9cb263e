//! JSON in which a repeated key is an error rather than a silent overwrite, and tables that are written as JSON.

use std::{borrow::Cow, fmt, sync::LazyLock};

use indexmap::IndexSet;
use regex_lite::{Captures, Regex};
use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value as Json};

use super::{
    Text, excerpt,
    number::latin_char,
    records::{MAX_COLUMNS, Record},
    sheet::MAX_CELLS,
};

/// The most bytes of JSON in a solution file or a protocol message. Parsed, they take 40 times as many.
pub const MAX_JSON_BYTES: usize = 16 << 20;

pub fn parse_json(text: &str) -> serde_json::Result<Json> {
    serde_json::from_str(text).map(|Strict(json)| json)
}

/// A header and rows, if `text` has an object on each line, a list of objects, or pandas's object of columns.
pub(super) fn records(text: &Text) -> crate::Result<Option<Vec<Record<'static>>>> {
    let lines = || (1..).zip(text.as_str().lines()).filter(|(_, line)| !line.trim().is_empty());
    let is_object = |(_, line): &(usize, &str)| {
        line.trim()
            .strip_prefix('{')
            .is_some_and(|rest| rest.trim_start().starts_with('"') && rest.ends_with('}'))
    };
    let mut opening = text.as_str().chars().filter(|c| !c.is_whitespace());
    let is_json = matches!([opening.next(), opening.next()], [Some('{'), Some('"')] | [Some('['), Some('{')]);
    // A stray first line is an error in a file of objects, and not the header of a table.
    let has_lines = match is_json {
        true => lines().next().as_ref().is_some_and(is_object) && lines().nth(1).is_some(),
        false => !text.as_str().starts_with('[') && lines().take(3).filter(is_object).count() == 2,
    };
    if !is_json && !has_lines {
        return Ok(None);
    }
    let (mut names, mut records) = (IndexSet::new(), Vec::new());
    let mut add = |line: usize, row: Json| {
        let mut record = Record { line, cells: Vec::new() };
        flatten("", row, &mut |name, text| {
            let at = names.insert_full(name).0;
            record.cells.resize(record.cells.len().max(at + 1), "".into());
            record.cells[at] = text.into();
        });
        records.push(record);
        if names.len() > MAX_COLUMNS || names.len() * records.len() > MAX_CELLS {
            return Err(text
                .error(line, format!("more than the limit of {MAX_COLUMNS} columns or {MAX_CELLS} cells")));
        }
        Ok(())
    };
    if has_lines {
        for (number, line) in lines() {
            let row = parse_json(&quote_non_finite(line));
            add(number, row.map_err(|cause| text.error(number, format!("not valid JSON: {cause}")))?)?;
        }
    } else {
        let quoted = Text::new(text.name(), quote_non_finite(text.as_str()));
        rows(quoted.json()?).into_iter().try_for_each(|row| add(1, row))?;
    }
    records.iter_mut().for_each(|record| record.cells.resize(names.len(), "".into()));
    records.insert(0, Record { line: 1, cells: names.into_iter().map(Into::into).collect() });
    Ok(Some(records).filter(|records| !records[0].cells.is_empty()))
}

/// Python's `json` writes `NaN` and `Infinity` bare, which JSON forbids. Quoted, they are cells as in a CSV file.
fn quote_non_finite(text: &str) -> Cow<'_, str> {
    static STRING_OR_WORD: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r#""(?:[^"\\]|\\.)*"|(NaN|-?Infinity)"#).expect("a valid pattern"));
    if !text.contains("NaN") && !text.contains("Infinity") {
        return text.into();
    }
    STRING_OR_WORD.replace_all(text, |found: &Captures<'_>| match found.get(1) {
        Some(word) => format!("\"{}\"", word.as_str()),
        None => found[0].to_owned(),
    })
}

fn rows(json: Json) -> Vec<Json> {
    match json {
        Json::Array(rows) => rows,
        Json::Object(columns) if columns.values().all(Json::is_object) => {
            let index: IndexSet<&String> =
                columns.values().filter_map(Json::as_object).flat_map(Map::keys).collect();
            let row = |key: &String| {
                let cells = columns.iter().map(|(name, column)| (name.clone(), column[key].clone()));
                Json::Object([(String::new(), key.clone().into())].into_iter().chain(cells).collect())
            };
            index.into_iter().map(row).collect()
        }
        row => vec![row],
    }
}

/// The value under `b` in the object under `a` has the name `a_b`.
fn flatten(name: &str, json: Json, add: &mut impl FnMut(String, String)) {
    match json {
        Json::Object(entries) => {
            for (key, json) in entries {
                flatten(&if name.is_empty() { key } else { format!("{name}_{key}") }, json, add);
            }
        }
        Json::Null => add(name.into(), String::new()),
        Json::String(text) => add(name.into(), text),
        other => add(name.into(), other.to_string()),
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_takes_the_non_finite_numbers_that_python_writes() {
        let first = r#"{"name": "a \" NaN", "cost": NaN, "bound": -Infinity}"#;
        let second = r#"{"name": "Infinity", "cost": Infinity, "bound": 2}"#;
        for content in [format!("{first}\n{second}\n"), format!("[{first}, {second}]")] {
            let records = records(&Text::new("f", content)).unwrap().unwrap();
            assert_eq!(records[1].cells, ["a \" NaN", "NaN", "-Infinity"]);
            assert_eq!(records[2].cells, ["Infinity", "Infinity", "2"]);
        }
    }
}
