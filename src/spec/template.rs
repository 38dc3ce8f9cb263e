//! A command whose words hold placeholders such as `{seed}`.

use crate::{Error, Result};

pub const INSTANCE: &str = "instance";
pub const SEED: &str = "seed";
pub const SOLUTION: &str = "solution";
pub const TIME_LIMIT: &str = "time_limit";
/// The placeholders that the harness fills itself.
pub const OWN: [&str; 4] = [INSTANCE, SEED, TIME_LIMIT, SOLUTION];
pub const NAME: &str = "name";
pub const REPLICATE: &str = "replicate";
pub const THREADS: &str = "threads";
/// The placeholders that it fills unless a parameter or a setting has their name.
pub const DEFAULTED: [&str; 3] = [NAME, REPLICATE, THREADS];

#[derive(Debug, Clone, Copy, PartialEq)]
enum Piece<'a> {
    Text(&'a str),
    Placeholder(&'a str),
}

/// Only a name in braces is a placeholder, so JSON and most awk programs need no escapes.
fn pieces(word: &str) -> Vec<Piece<'_>> {
    let (mut pieces, mut done) = (Vec::new(), 0);
    for (open, _) in word.match_indices('{') {
        let Some((name, after)) = word[open + 1..].split_once('}') else { break };
        let is_name = name.starts_with(|letter: char| letter.is_alphabetic() || letter == '_')
            && name.chars().all(|letter| letter.is_alphanumeric() || "_-".contains(letter));
        if !is_name {
            continue;
        }
        let (before, end) = (&word[done..open], word.len() - after.len());
        match before.strip_suffix('{').filter(|_| after.starts_with('}')) {
            Some(before) => {
                pieces.extend([Piece::Text(before), Piece::Text(&word[open..end])]);
                done = end + 1;
            }
            None => {
                pieces.extend([Piece::Text(before), Piece::Placeholder(name)]);
                done = end;
            }
        }
    }
    pieces.push(Piece::Text(&word[done..]));
    pieces.retain(|piece| *piece != Piece::Text(""));
    pieces
}

pub fn placeholders(words: &[String]) -> impl Iterator<Item = &str> {
    words.iter().flat_map(|word| pieces(word)).filter_map(|piece| match piece {
        Piece::Placeholder(name) => Some(name),
        Piece::Text(_) => None,
    })
}

pub fn mentions(words: &[String], name: &str) -> bool {
    placeholders(words).any(|own| own == name)
}

/// The placeholder with which a word ends.
pub fn ending(word: &str) -> Option<&str> {
    match pieces(word).pop()? {
        Piece::Placeholder(name) => Some(name),
        Piece::Text(_) => None,
    }
}

/// A word with its placeholders filled in. What a value holds is never read as a placeholder.
pub fn fill(word: &str, value: impl Fn(&str) -> Option<String>) -> Result<String> {
    let text = |piece| match piece {
        Piece::Text(text) => Ok(text.into()),
        Piece::Placeholder(name) => {
            value(name).ok_or_else(|| Error::input(format!("`{{{name}}}` has no value")))
        }
    };
    pieces(word).into_iter().map(text).collect()
}

/// The error for a placeholder that is not among `valid`.
pub fn unknown(name: &str, valid: &[&str]) -> Error {
    let advice = match crate::suggest::nearest(name, valid) {
        Some(nearest) => format!("did you mean `{{{nearest}}}`?"),
        None => format!("expected one of {{{}}}.", valid.join("}, {")),
    };
    Error::input(format!(
        "unknown placeholder `{{{name}}}`: {advice} To pass it on as it stands, write `{{{{{name}}}}}`"
    ))
}

#[cfg(test)]
mod tests {
    use rand::seq::IndexedRandom;

    use super::*;

    fn filled(word: &str) -> String {
        fill(word, |name| Some(if name == "a" { "{b} c".into() } else { name.to_uppercase() })).unwrap()
    }

    #[test]
    fn only_names_in_single_braces_are_filled() {
        assert_eq!(filled("--x={seed},{max-iter}"), "--x=SEED,MAX-ITER");
        assert_eq!(filled("{a}"), "{b} c");
        assert_eq!(filled("${{HOME}}/{b}"), "${HOME}/B");
        assert_eq!(filled(r#"{"k":{"n":{b}}}"#), r#"{"k":{"n":B}}"#);
        assert_eq!(filled(r"{print $1} \d{2} {} {"), r"{print $1} \d{2} {} {");
        assert_eq!((ending("-i={instance}"), ending("{{instance}}")), (Some(INSTANCE), None));
    }

    #[test]
    fn filling_each_name_with_itself_changes_only_doubled_braces() {
        let mut rng = crate::random::seeded(b"template");
        for _ in 0..5000 {
            let word: String = (0..8).map(|_| *['{', '}', 'a', 'é', ' '].choose(&mut rng).unwrap()).collect();
            let same = fill(&word, |name| Some(format!("{{{name}}}"))).unwrap();
            assert!(same == word || word.contains("{{") && word.contains("}}"), "{word} became {same}");
        }
    }
}
