//! The names of counters.

use std::{cell::RefCell, collections::HashMap, ops::Deref, sync::Mutex};

use serde::{Deserialize, Deserializer, Serialize};

use crate::{Error, Result, text::excerpt};

/// A counter's name or a short note, stored once however many runs have it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
pub struct Name(&'static String);

impl Name {
    pub fn new(text: &str) -> Self {
        static ALL: Mutex<Option<HashMap<&'static str, Name>>> = Mutex::new(None);
        thread_local!(static SEEN: RefCell<HashMap<&'static str, Name>> = RefCell::default());
        SEEN.with_borrow_mut(|seen| {
            if let Some(&name) = seen.get(text) {
                return name;
            }
            let mut all = ALL.lock().expect("nothing panics while naming");
            let all = all.get_or_insert_default();
            let name = all.get(text).copied().unwrap_or_else(|| Self(Box::leak(Box::new(text.into()))));
            all.insert(name.0, name);
            seen.insert(name.0, name);
            name
        })
    }

    pub fn as_str(self) -> &'static str {
        self.0
    }
}

/// Refuses a name that would be awkward as a column.
pub fn check_counter_name(name: &str) -> Result<()> {
    let is_word = name.len() <= 40
        && name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| matches!(c, 'a'..='z' | '0'..='9' | '_'));
    let advice = "use up to 40 of a-z, 0-9 and _, starting with a letter";
    if is_word {
        Ok(())
    } else {
        Err(Error::input(format!("a counter cannot be named `{}`: {advice}", excerpt(name))))
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        self.0
    }
}

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(|text| Self::new(&text))
    }
}
