//! Small operations on text: reading a number, quoting, wrapping, and suggesting a name.

pub mod event;
pub mod hash;
pub mod number;
pub mod suggest;
pub mod warning;

/// The file that lists what each export wrote into its folder. The cache reads it too, to leave those files out.
pub const EXPORT_LISTING: &str = ".repro-export";

/// The start of a user's text, short and harmless enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    const MAX_LENGTH: usize = 80;
    let mut shown: String = text
        .chars()
        .take(MAX_LENGTH)
        .map(|c| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c })
        .collect();
    if text.chars().nth(MAX_LENGTH).is_some() {
        shown += "...";
    }
    shown
}

/// One line with nothing in it that could steer a terminal or reorder the text around it.
pub fn plain(text: &str) -> String {
    let tame = |letter: char| match letter {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        _ if letter.is_control() => '\u{fffd}',
        _ => letter,
    };
    text.trim().chars().map(tame).collect()
}

/// A command as one would type it into a shell.
pub fn shell_words(words: &[String]) -> String {
    let quoted = |word: &String| {
        let is_safe = word.chars().all(|letter| letter.is_alphanumeric() || "-_./=+,:".contains(letter));
        match word {
            _ if is_safe && !word.is_empty() => word.clone(),
            _ if word.contains('\'') && !word.replace("!=", "").contains(['"', '$', '`', '\\', '!']) => {
                format!("\"{word}\"")
            }
            _ => format!("'{}'", word.replace('\'', r"'\''")),
        }
    };
    plain(&words.iter().map(quoted).collect::<Vec<_>>().join(" "))
}

/// Breaks `text` into lines no wider than `room`, between words wherever it can.
pub fn wrap(text: &str, room: f64, width: impl Fn(&str) -> f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ').filter(|word| !word.is_empty()) {
        match lines.last_mut() {
            Some(line) if width(&format!("{line} {word}")) <= room => *line += &format!(" {word}"),
            _ if width(word) <= room => lines.push(word.into()),
            _ => {
                let mut piece = String::new();
                for letter in word.chars() {
                    if !piece.is_empty() && width(&format!("{piece}{letter}")) > room {
                        lines.push(std::mem::take(&mut piece));
                    }
                    piece.push(letter);
                }
                lines.push(piece);
            }
        }
    }
    lines
}

/// "1 row", "2 rows".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// "a", "a and b", "a, b and c".
pub fn listed(items: &[impl AsRef<str>]) -> String {
    match &items.iter().map(AsRef::as_ref).collect::<Vec<_>>()[..] {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        few => few.concat(),
    }
}

/// Sorts `table5` before `table10`.
pub fn natural_key(name: &str) -> Vec<(usize, Vec<u8>)> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.into())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_neutralised() {
        assert_eq!(plain(" a\x1b[2J\nb\u{202e}c\u{9b} "), "a\u{fffd}[2J b\u{fffd}c\u{fffd}");
    }

    #[test]
    fn lines_break_between_words_and_inside_only_the_overlong() {
        assert_eq!(wrap("a bb ccccccc d", 4.0, |text| text.len() as f64), ["a bb", "cccc", "ccc", "d"]);
    }
}
