//! Checks a plain program's placeholders against what can fill them.

use std::{path::Path, time::Duration};

use crate::{
    Error, Result, Value,
    model::parameters::Assignments,
    run::external::{
        place_of,
        sources::{files::name_in, pieces},
    },
    spec::{
        node::Place,
        template::{self, DEFAULTED, INSTANCE, OWN, REPLICATE, TIME_LIMIT},
        values::Given,
    },
    text::warning::warn,
};

/// A parameter that no placeholder takes would change nothing but the seeds.
pub fn check_parameters(words: &[String], given: &Given) -> Result<()> {
    for (key, value) in given {
        if OWN.contains(&key.as_str()) {
            let message = format!("repro fills in `{{{key}}}` itself, so give this parameter another name");
            return Err(value.place.error(message));
        }
        // If a placeholder is left over too, one of the two is misspelt, and that error says more.
        let is_filled =
            |name: &str| OWN.contains(&name) || DEFAULTED.contains(&name) || given.contains_key(name);
        let message = format!("the command has no `{{{key}}}`, so this parameter does not reach the program");
        match value.place {
            _ if template::mentions(words, key) => {}
            Place::Flag(_) => return Err(value.place.error(message)),
            Place::Node(..) if template::placeholders(words).all(is_filled) => warn(&value.place, message),
            Place::Node(..) => {}
        }
    }
    Ok(())
}

/// `values` has all that is the same in every replicate.
pub fn check(words: &[String], values: &Assignments, time_limit: Option<Duration>) -> Result<()> {
    for name in template::placeholders(words) {
        match values.get(name) {
            _ if name == TIME_LIMIT && time_limit.is_none() => {
                return Err(Error::input(
                    "`{time_limit}` has no value: give the spec a `time_limit`, or use --time-limit",
                ));
            }
            _ if OWN.contains(&name) => {}
            Some(value) if value.is_missing() => {
                return Err(Error::input(format!("`{{{name}}}` has no value")));
            }
            Some(_) => {}
            None if name == REPLICATE => {}
            None => {
                let valid: Vec<&str> =
                    OWN.into_iter().chain([REPLICATE]).chain(values.keys().map(String::as_str)).collect();
                return Err(template::unknown(name, &valid));
            }
        }
    }
    Ok(())
}

/// The files that placeholders lead to, such as a configuration or `{instance}.par`.
pub fn named_files(
    words: &[String],
    values: &Assignments,
    instance: Option<&Path>,
    folder: &Path,
) -> Vec<String> {
    let value = |name: &str| match name {
        INSTANCE => Some(name_in(&place_of(folder).ok()?, &std::path::absolute(instance?).ok()?)),
        _ => values.get(name).map(Value::to_string),
    };
    let mut files = Vec::new();
    for piece in words.iter().flat_map(|word| pieces(word)) {
        // A name such as `{instance}.sol` may be that of a file which the runs will create.
        let is_file = |name: &String| folder.join(name).is_file() || piece.contains(['.', '/']);
        if piece.contains('{') && piece != "{instance}" {
            files.extend(template::fill(piece, value).ok().filter(is_file));
        }
    }
    files
}
