//! A decoded text file.

use super::{
    decode,
    json::{self, MAX_JSON_BYTES},
    number,
};
use crate::{Error, Result};

/// A decoded text file with `\n` line ends, which knows its name for error messages.
#[derive(Debug, Clone)]
pub struct Text {
    name: String,
    content: String,
    /// The number of the table that is meant, from 1, in a file that has several.
    part: Option<usize>,
    /// Whether it is a workbook's sheet as CSV, whatever markup its cells hold.
    is_sheet: bool,
}

impl Text {
    pub(crate) fn new(name: impl Into<String>, content: impl Into<String>) -> Self {
        Self { name: name.into(), content: content.into(), part: None, is_sheet: false }
    }

    pub(crate) fn of_sheet(name: impl Into<String>, csv: String) -> Self {
        Self { is_sheet: true, ..Self::new(name, csv) }
    }

    pub(crate) fn is_sheet(&self) -> bool {
        self.is_sheet
    }

    pub(crate) fn with_part(self, part: usize) -> Self {
        Self { part: Some(part), ..self }
    }

    pub(super) fn part(&self) -> Option<usize> {
        self.part
    }

    pub(crate) fn decode(name: String, bytes: Vec<u8>) -> Result<Self> {
        let content = decode::to_text(&name, bytes).map_err(|error| error.at(&name))?;
        Ok(Self::new(name, content))
    }

    /// The file's name, as errors show it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The whole text.
    pub fn as_str(&self) -> &str {
        &self.content
    }

    /// Each white-space-separated word with its line number, counted from 1.
    pub fn words(&self) -> impl Iterator<Item = (usize, &str)> {
        (1..).zip(self.content.lines()).flat_map(|(number, line)| {
            let is_visible = |word: &&str| word.is_ascii() || !number::trim(word).is_empty();
            line.split_whitespace().filter(is_visible).map(move |word| (number, word))
        })
    }

    /// An input error at `line`, counted from 1.
    pub fn error(&self, line: usize, message: impl Into<String>) -> Error {
        Error::input(message).at(format_args!("{}:{line}", self.name))
    }

    pub(crate) fn json(&self) -> Result<serde_json::Value> {
        if self.content.len() > MAX_JSON_BYTES {
            let message =
                format!("the file is larger than the limit of {} MB for JSON", MAX_JSON_BYTES >> 20);
            return Err(Error::input(message).at(&self.name));
        }
        if self.content.trim().is_empty() {
            return Err(self.error(1, "the file is empty"));
        }
        json::parse_json(&json::with_ascii_syntax(&self.content)).map_err(|cause| {
            let line = self.content.lines().nth(cause.line().saturating_sub(1)).unwrap_or_default();
            let advice = match line {
                _ if cause.is_eof() => "; the file seems cut short",
                _ if cause.is_data() => "",
                line if line.contains(['\'', '“', '”']) => "; JSON needs straight double quotes",
                line if line.contains("//") || line.contains("/*") => "; JSON allows no comments",
                _ => "",
            };
            self.error(cause.line(), format!("not valid JSON: {cause}{advice}"))
        })
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn json_takes_persian_digits_and_commas_but_leaves_strings_alone() {
        let text = Text::new("f", "{\"tour\":\u{a0}[۱۲، ٣, \"ب\\\"۱،\"]}");
        assert_eq!(text.json().unwrap(), json!({"tour": [12, 3, "ب\"۱،"]}));
    }

    #[test]
    fn an_error_quotes_neither_a_whole_file_nor_its_terminal_codes() {
        let quoted = "\x1b[2J۱".repeat(5000);
        let message = Text::new("f", "").error(1, format!("`{quoted}` is not a number")).to_string();
        assert!(message.len() < 700 && message.ends_with("` is not a number") && !message.contains('\x1b'));
    }

    #[test]
    fn broken_json_is_refused_with_its_line_and_cause() {
        let refusal = |content| Text::new("f", content).json().unwrap_err().to_string();
        assert!(
            refusal("[{\"5\": [1],\n\"5\": [2]}]")
                .starts_with("f:2: not valid JSON: the key `5` appears twice")
        );
        assert!(refusal("{\"tour\": [1, 2").contains("cut short"));
        assert!(refusal("{'tour': [1]}").contains("double quotes"));
    }
}
