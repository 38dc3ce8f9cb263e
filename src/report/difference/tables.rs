//! Compares a stored table with its rerun. If an earlier version wrote it, the numbers must be the same, but the
//! rerun may add columns and change the wording.

use std::io;

use super::{contrast, corrections::ALL};

/// Columns in which `repro` explains the other cells. A new wording may quote other numbers.
const SENTENCES: [&str; 4] = ["reason", "conclusion", "error", "violations"];

/// A stored value that the rerun does not confirm.
#[derive(Debug, PartialEq)]
pub struct Change {
    /// [`ALL`] if a whole row is added or removed.
    pub column: String,
    /// The stored row's label in the column `algorithm`, if a cell changed and there is such a column.
    pub algorithm: Option<String>,
    /// What follows the file's name in a message.
    pub message: String,
}

impl Change {
    pub fn new(column: &str, message: String) -> Self {
        Self { column: column.into(), algorithm: None, message }
    }
}

/// The changes in file order. Columns are matched by name, and rows by position. If the tables must be
/// `identical`, it stops after the first row that differs.
pub fn changes(old: impl io::Read, new: impl io::Read, identical: bool) -> io::Result<Vec<Change>> {
    let mut format = csv::ReaderBuilder::new();
    format.flexible(true);
    let (mut old, mut new) = (format.from_reader(old), format.from_reader(new));
    let (old_header, new_header) = (texts(old.byte_headers()?), texts(new.byte_headers()?));
    let mut changes = Vec::new();
    let algorithm_at = old_header.iter().position(|name| name == "algorithm");
    if old_header.is_empty() && !new_header.is_empty() {
        changes.push(Change::new(ALL, ": is empty".into()));
    } else if identical && old_header != new_header {
        let [old, new] = [&old_header, &new_header].map(|names| names.join(","));
        changes.push(Change::new(ALL, format!(":1: {}", contrast(Some(&old), Some(&new)))));
    }

    let mut columns = Vec::new();
    for (old_at, name) in old_header.iter().enumerate() {
        // A name may occur twice.
        let earlier = old_header[..old_at].iter().filter(|other| *other == name).count();
        match (0..new_header.len()).filter(|&at| new_header[at] == *name).nth(earlier) {
            Some(new_at) => columns.push((name, old_at, new_at)),
            None => changes.push(Change::new(name, format!(":1: the rerun has no column `{name}`"))),
        }
    }

    let (mut old, mut new) = (old.into_byte_records(), new.into_byte_records());
    for line in 2.. {
        match (old.next().transpose()?, new.next().transpose()?) {
            (None, None) => break,
            _ if identical && !changes.is_empty() => break,
            (old_row, new_row) if identical && old_row == new_row => {}
            (Some(_), None) => changes.push(Change::new(ALL, format!(":{line}: the rerun has no such row"))),
            (None, Some(_)) => changes.push(Change::new(ALL, format!(":{line}: the rerun adds this row"))),
            (Some(old_row), Some(_)) if old_row.len() != old_header.len() => {
                let message =
                    format!(":{line}: has {} cells for {} columns", old_row.len(), old_header.len());
                changes.push(Change::new(ALL, message));
            }
            (Some(old_row), Some(new_row)) => {
                for &(name, old_at, new_at) in &columns {
                    let [old, new] = [old_row.get(old_at), new_row.get(new_at)]
                        .map(|cell| String::from_utf8_lossy(cell.unwrap_or_default()));
                    if old != new && (identical || !confirms(name, &old, &new)) {
                        let message =
                            format!(":{line}, column `{name}`: {}", contrast(Some(&old), Some(&new)));
                        let algorithm =
                            algorithm_at.map(|at| String::from_utf8_lossy(&old_row[at]).into_owned());
                        changes.push(Change { algorithm, ..Change::new(name, message) });
                    }
                }
            }
        }
    }
    Ok(changes)
}

fn texts(record: &csv::ByteRecord) -> Vec<String> {
    record.iter().map(|cell| String::from_utf8_lossy(cell).into_owned()).collect()
}

/// Whether the cell `new` says what `old` said.
fn confirms(column: &str, old: &str, new: &str) -> bool {
    let is_phrase = |text: &str| text.contains(' ');
    match (old.parse::<f64>(), new.parse::<f64>()) {
        (Ok(old), Ok(new)) => old == new,
        (Ok(_), _) | (_, Ok(_)) => false,
        // `failed` stands in the place of a number.
        _ if old == "failed" || new == "failed" => false,
        _ if old.is_empty() || SENTENCES.contains(&column) => true,
        _ if is_phrase(old) && is_phrase(new) => {
            let mut offered = numbers_in(new);
            numbers_in(old).iter().all(|number| {
                offered.iter().position(|other| other == number).map(|at| offered.swap_remove(at)).is_some()
            })
        }
        // A single word is a label, a status or a flag.
        _ => false,
    }
}

fn numbers_in(text: &str) -> Vec<f64> {
    let words = text.split(|letter: char| !letter.is_ascii_digit() && !".-e".contains(letter));
    let number = |word: &str| word.trim_start_matches('e').trim_end_matches(['.', '-', 'e']).parse().ok();
    // A word such as `3-7` is a list.
    let numbers = |word: &str| -> Vec<f64> {
        number(word).map_or_else(|| word.split(['-', 'e', '.']).filter_map(number).collect(), |one| vec![one])
    };
    words.flat_map(numbers).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn messages(old: &str, new: &str) -> Vec<String> {
        changes(old.as_bytes(), new.as_bytes(), false)
            .unwrap()
            .into_iter()
            .map(|change| change.message)
            .collect()
    }

    #[test]
    fn identical_tables_have_the_same_cells_whatever_their_quotes_and_line_ends() {
        let against = |old: &str| {
            let changes = changes(old.as_bytes(), &b"a,b\n1,2\n"[..], true).unwrap();
            changes.into_iter().next().map(|change| change.message)
        };
        assert_eq!(against("\u{feff}\"a\",b\r\n1,2"), None);
        assert_eq!(against("a,b\n1,2.0\n").unwrap(), ":2, column `b`: stored `2.0`, rerun `2`");
        assert_eq!(against("b,a\n2,1\n").unwrap(), ":1: stored `b,a`, rerun `a,b`");
        assert_eq!(against("a,b\n1,2,7\n").unwrap(), ":2: has 3 cells for 2 columns");
        assert_eq!(against("a,b\n").unwrap(), ":2: the rerun adds this row");
        assert_eq!(against("a,b\n1,2\n1,2\n").unwrap(), ":3: the rerun has no such row");
    }

    #[test]
    fn columns_may_be_added_and_moved_but_not_removed() {
        assert!(messages("\u{feff}a,b,a\r\n1,2,3\r\n", "b,new,a,a\n2.0,7,1,3\n").is_empty());
        assert_eq!(messages("a,b\n1,2\n", "a\n1\n"), [":1: the rerun has no column `b`"]);
        assert_eq!(messages("a,b\n1,2\n", "b,a\n3,1\n"), [":2, column `b`: stored `2`, rerun `3`"]);
    }

    #[test]
    fn rows_may_not_be_added_removed_or_cut_short() {
        assert_eq!(messages("a\n1\n", "a\n1\n2\n"), [":3: the rerun adds this row"]);
        assert_eq!(messages("a\n1\n2\n", "a\n1\n"), [":3: the rerun has no such row"]);
        assert_eq!(messages("a,b\n1\n", "a,b\n1,\n"), [":2: has 1 cells for 2 columns"]);
        assert_eq!(messages("", "a\n"), [": is empty"]);
    }

    #[test]
    fn a_cell_may_be_reworded_but_keeps_its_numbers_and_labels() {
        for (old, new) in
            [("", "a note"), ("3 of 5 runs", "in 5 runs (seed 1), 3."), ("at 1e-3", "rate 0.001")]
        {
            assert!(confirms("x", old, new), "{old} and {new}");
        }
        let changed = [
            ("", "0"),
            ("0", ""),
            ("", "failed"),
            ("ok", "timeout"),
            ("a note", ""),
            ("3 of 5 runs", "4 of 5 runs"),
            ("3 of 3 runs", "3 of 4 runs"),
            ("gap -2", "gap 2"),
            ("tour 1-2-3", "tour 1-2-4"),
        ];
        for (old, new) in changed {
            assert!(!confirms("x", old, new), "{old} and {new}");
        }
        assert!(confirms("reason", "p = 0.01", "it is significant") && !confirms("error", "0.1", "0.2"));
    }
}
