//! Answers a mistyped name with the nearest valid one.

use crate::Error;

const MAX_LISTED: usize = 30;

/// "unknown `what` `name`; did you mean ...? (valid: ...)".
pub fn unknown<S: AsRef<str>>(what: &str, name: &str, valid: impl IntoIterator<Item = S>) -> Error {
    // Each caller compiles this function again, so it holds only a loop.
    let mut names = Vec::new();
    for own in valid {
        names.push(String::from(own.as_ref()));
    }
    unknown_among(what, name, &names)
}

fn unknown_among(what: &str, name: &str, valid: &[String]) -> Error {
    let valid: Vec<&str> = valid.iter().map(String::as_str).collect();
    let mut message = format!("unknown {what} `{name}`");
    if let Some(nearest) = nearest(name, &valid) {
        message += &format!("; did you mean `{nearest}`?");
    }
    match valid.len() {
        0 => message += " (there are none)",
        1..=MAX_LISTED => message += &format!(" (valid: {})", valid.join(", ")),
        _ => message += &format!(" (valid: {}, ...)", valid[..MAX_LISTED].join(", ")),
    }
    Error::input(message)
}

/// The candidate most like `name`, if any is like it at all.
pub fn nearest<'a>(name: &str, candidates: &[&'a str]) -> Option<&'a str> {
    let name: String = name.to_lowercase().chars().take(100).collect();
    let likeness = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let contained = name.len() >= 3 && candidate.contains(&name);
        strsim::normalized_damerau_levenshtein(&name, &candidate).max(if contained { 0.5 } else { 0.0 })
    };
    candidates
        .iter()
        .rev()
        .map(|&candidate| (likeness(candidate), candidate))
        .filter(|&(likeness, _)| likeness >= 0.45)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_typo_gets_the_nearest_name_and_nonsense_gets_none() {
        let names = ["learning_rate", "max_iterations", "ties"];
        assert_eq!(nearest("learnig_rate", &names), Some("learning_rate"));
        assert_eq!(nearest("rate", &names), Some("learning_rate"));
        assert_eq!(nearest("zzz", &names), None);
    }
}
