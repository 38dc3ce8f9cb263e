//! The syntax that all TSPLIB files share: `KEY: value` lines, and sections of numbers.

use indexmap::IndexMap;

use crate::{
    Error, Limits, Result, Text,
    formats::{not_a_number, parse_number},
};

/// A line's number, counted from 1, and its content.
pub type Line<'a> = (usize, &'a str);

pub struct Document<'a> {
    pub text: &'a Text,
    /// By key in upper case.
    header: IndexMap<String, Line<'a>>,
    /// By name in upper case.
    sections: IndexMap<String, Section<'a>>,
}

pub struct Section<'a> {
    pub name: String,
    /// The line that names it.
    pub line: usize,
    pub lines: Vec<Line<'a>>,
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a Text) -> Result<Self> {
        let mut document = Self { text, header: IndexMap::new(), sections: IndexMap::new() };
        let mut lines = (1..).zip(text.as_str().lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
        let mut in_section = false;
        while let Some((number, line)) = lines.next() {
            let (word, rest) = line.split_at(line.find([':', ' ', '\t']).unwrap_or(line.len()));
            let after_colon = rest.trim_start().strip_prefix(':');
            let (key, value) = (word.to_ascii_uppercase(), after_colon.unwrap_or(rest).trim());
            let is_keyword = word.starts_with(|first: char| first.is_ascii_alphabetic());
            let twice = || text.error(number, format!("{key} appears twice"));

            if key == "EOF" {
                return match lines.find(|(_, line)| !matches!(*line, "-1" | "EOF" | "\u{1a}")) {
                    Some((number, _)) => Err(text.error(number, "there is more after EOF")),
                    None => Ok(document),
                };
            } else if key.ends_with("_SECTION") {
                let lines = Vec::from_iter((!value.is_empty()).then_some((number, value)));
                let section = Section { name: key.clone(), line: number, lines };
                if document.sections.insert(key.clone(), section).is_some() {
                    return Err(twice());
                }
                in_section = true;
            } else if is_keyword && (after_colon.is_some() || !in_section) {
                if document.header.insert(key.clone(), (number, value)).is_some() && key != "COMMENT" {
                    return Err(twice());
                }
                in_section = false;
            } else if let Some((_, section)) = document.sections.last_mut().filter(|_| in_section) {
                section.lines.push((number, line));
            } else if !line.starts_with('#') {
                let message =
                    "expected `KEY: value` or a section such as NODE_COORD_SECTION before this line";
                return Err(text.error(number, message));
            }
        }
        Ok(document)
    }

    /// The first word of a header value in upper case, since remarks may follow: `TSP (M.~Hofmeister)`.
    pub fn keyword(&self, key: &str) -> Option<(usize, String)> {
        let &(line, value) = self.header.get(key)?;
        Some((line, value.split_whitespace().next()?.to_ascii_uppercase()))
    }

    pub fn header_number(&self, key: &str, limits: Limits) -> Result<Option<f64>> {
        self.header.get(key).map(|&value| self.number(value, key, limits)).transpose()
    }

    pub fn dimension(&self, largest: usize) -> Result<Option<usize>> {
        match self.header_number("DIMENSION", Limits::at_least(1.0).at_most(largest as f64))? {
            Some(number) if number.fract() != 0.0 => {
                Err(self.text.error(self.header["DIMENSION"].0, "DIMENSION must be a whole number"))
            }
            number => Ok(number.map(|number| number as usize)),
        }
    }

    /// Leaves out keys whose value is 0, which is how files say "no limit".
    pub fn keys_other_than(&self, known: &[&str]) -> Vec<String> {
        let is_other = |(key, (_, value)): &(&String, &Line)| {
            !known.contains(&key.as_str()) && parse_number(value) != Some(0.0)
        };
        self.header.iter().filter(is_other).map(|(key, _)| crate::text::excerpt(key)).collect()
    }

    pub fn section(&self, name: &str) -> Option<&Section<'a>> {
        self.sections.get(name)
    }

    /// Refuses a section that would otherwise go unread.
    pub fn allow_only(&self, names: &[&str]) -> Result<()> {
        match self.sections.values().find(|section| !names.contains(&section.name.as_str())) {
            Some(section) => Err(self.text.error(section.line, format!("{} is not supported", section.name))),
            None => Ok(()),
        }
    }

    /// `what` names the number in an error.
    pub fn number(&self, (line, word): Line, what: &str, limits: Limits) -> Result<f64> {
        let number = parse_number(word).ok_or_else(|| Error::input(not_a_number(word)));
        let checked = number.and_then(|number| limits.check(number));
        checked.map_err(|error| self.text.error(line, format!("{what}: {error}")))
    }

    pub fn missing(&self, what: &str) -> Error {
        Error::input(format!("the TSPLIB file has no {what}")).at(self.text.name())
    }
}

impl<'a> Section<'a> {
    /// Every word with its line, however the lines wrap.
    pub fn words(&self) -> impl Iterator<Item = Line<'a>> {
        self.lines.iter().flat_map(|&(number, line)| line.split_whitespace().map(move |word| (number, word)))
    }

    /// The words of a list that ends at `-1`, or with the section.
    pub fn list(&self, text: &Text) -> Result<Vec<Line<'a>>> {
        let is_end = |(_, word): &Line| parse_number(word) == Some(-1.0);
        let mut words = self.words();
        let list = words.by_ref().take_while(|word| !is_end(word)).collect();
        match words.find(|word| !is_end(word)) {
            Some((line, _)) => Err(text.error(line, format!("{} goes on after its closing -1", self.name))),
            None => Ok(list),
        }
    }
}
