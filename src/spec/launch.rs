//! The keys that say how a program is started and stopped.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{
    node::{Fields, Node},
    template::{self, THREADS},
};
use crate::{Limits, Result, choice};

choice! {
    #[derive(Default, Serialize, Deserialize)]
    #[serde(rename_all = "UPPERCASE")]
    pub enum StopSignal {
        #[default]
        Term = "TERM",
        Int = "INT",
    }
}

/// Its fields are the spec's keys, and the journal stores it under the same names.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Launch {
    /// The statuses other than 0 that are no crash.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub exit_codes: Vec<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stop_signal: Option<StopSignal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub threads: Option<usize>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub env: BTreeMap<String, String>,
}

impl Launch {
    pub fn read(fields: Fields) -> Result<Self> {
        let code = |node: &Node| Ok(node.whole(Limits::at_least(0.0).at_most(255.0))? as i32);
        Ok(Self {
            exit_codes: fields.each("exit_codes", code)?,
            stop_signal: fields.optional("stop_signal", Node::parse)?,
            threads: fields.whole("threads")?,
            env: fields.or_default("env", |map| map.entries(variable))?.into_iter().collect(),
        })
    }

    pub fn threads(&self) -> usize {
        self.threads.unwrap_or(1)
    }

    pub fn accepts(&self, code: i32) -> bool {
        code == 0 || self.exit_codes.contains(&code)
    }

    /// The variables of `env`, with `{threads}` filled in.
    pub fn variables(&self) -> BTreeMap<&str, String> {
        let fill = |text| template::fill(text, |_| Some(self.threads().to_string())).unwrap_or_default();
        self.env.iter().map(|(name, text)| (name.as_str(), fill(text))).collect()
    }

    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

fn variable(name: &str, node: &Node) -> Result<String> {
    if name.is_empty() || name.contains(['=', '\0']) {
        return Err(node.error("this is no name for a variable: write {NAME: VALUE}"));
    }
    let text = [node.spelling()?];
    if let Some(other) = template::placeholders(&text).find(|name| *name != THREADS) {
        return Err(template::unknown(other, &[THREADS]).at(&node.place));
    }
    Ok(text.concat())
}
