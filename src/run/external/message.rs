//! What a program may say.

use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::Value as Json;

use crate::{
    Error, Result,
    formats::{excerpt, parse_json},
    model::name::check_counter_name,
};

const MAX_COUNTERS: usize = 32;

#[derive(Debug, Deserialize)]
#[serde(tag = "type", rename_all = "lowercase", deny_unknown_fields)]
pub enum Message {
    Score {
        solution: Json,
    },
    Query {
        query: Json,
    },
    Solution {
        solution: Json,
        work: Option<f64>,
    },
    Done {
        work: Option<f64>,
        bound: Option<f64>,
        #[serde(default)]
        counters: IndexMap<String, f64>,
    },
}

impl Message {
    pub fn parse(line: &str) -> Result<Self> {
        let quoted = || excerpt(line.trim());
        let json = match parse_json(line) {
            Ok(json) if json.is_object() => json,
            Err(cause) if line.trim_start().starts_with('{') => {
                let message = format!("the program sent broken JSON ({cause}): `{}`", quoted());
                return Err(Error::failure(message));
            }
            _ => {
                let advice = "stdout is for messages, so print anything else to stderr";
                return Err(Error::failure(format!("the program printed `{}`: {advice}", quoted())));
            }
        };
        let message = Self::deserialize(json).map_err(|cause| {
            let cause: String = cause.to_string().chars().filter(|c| !c.is_control()).take(200).collect();
            Error::failure(format!("the program sent `{}`, which is no message: {cause}", quoted()))
        })?;
        if let Self::Done { counters, .. } = &message {
            if counters.len() > MAX_COUNTERS {
                return Err(Error::failure(format!("the program sent more than {MAX_COUNTERS} counters")));
            }
            counters.keys().try_for_each(|name| check_counter_name(name))?;
        }
        Ok(message)
    }
}
