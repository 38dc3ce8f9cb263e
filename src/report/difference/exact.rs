//! Finds the first place where results that this version wrote disagree with a rerun.

use std::{
    fs::{self, File},
    io::{self, BufRead, BufReader},
    path::Path,
};

use super::{Clocked, contrast, placed};
use crate::{
    Error, Result,
    report::{
        index::{self, Index},
        join,
        stored::Stored,
        tuned,
    },
};

/// Compares the files called `names`, and then the index with `fresh`, which is the rerun's.
pub fn first_difference(
    stored: &Stored,
    rerun: &Path,
    mut fresh: Index,
    names: &[&str],
    clocked: &Clocked,
) -> Result<Option<String>> {
    for name in names {
        let difference = between_files([&stored.path, rerun], name, clocked)
            .map_err(|cause| Error::io("compare", &stored.path.join(name), cause))?;
        if let Some(difference) = difference {
            return Ok(Some(placed(stored, name, &difference)));
        }
    }
    // The line `folder` does not count: it is a relative path, so it depends on where the file is.
    let tuned = |folder: &Path| {
        let text = fs::read_to_string(folder.join(tuned::FILE)).ok()?;
        Some(join(text.lines().map(|line| if line.trim().starts_with("folder:") { "" } else { line }), "\n"))
    };
    if let Some((old, new)) = tuned(&stored.path).zip(tuned(rerun))
        && let Some(difference) = between_texts(old.as_bytes(), new.as_bytes())
    {
        return Ok(Some(placed(stored, tuned::FILE, &difference)));
    }
    fresh.files.clone_from(&stored.index.files);
    let mut kept = stored.index.clone();
    clocked.strip(&mut kept);
    clocked.strip(&mut fresh);
    let difference = between_texts(&kept.to_bytes(), &fresh.to_bytes());
    Ok(difference.map(|difference| placed(stored, index::FILE, &difference)))
}

/// What follows the file's name in the message.
fn between_files(folders: [&Path; 2], name: &str, clocked: &Clocked) -> io::Result<Option<String>> {
    let [old, new] = folders.map(|folder| folder.join(name));
    Ok(match old.extension().and_then(|extension| extension.to_str()) {
        _ if !old.is_file() => Some(": is missing".into()),
        _ if !new.is_file() => Some(": the rerun writes no such file".into()),
        Some("csv") => between_tables(clocked.open(folders[0], name)?, clocked.open(folders[1], name)?)?,
        Some("png") => (fs::read(old)? != fs::read(new)?).then(|| ": the rerun draws another picture".into()),
        Some("jsonl") => between_runs(&old, &new)?,
        _ => between_texts(&fs::read(old)?, &fs::read(new)?),
    })
}

fn between_tables(old: impl io::Read, new: impl io::Read) -> io::Result<Option<String>> {
    let mut format = csv::ReaderBuilder::new();
    format.has_headers(false).flexible(true);
    let (mut old, mut new) = (format.from_reader(old), format.from_reader(new));
    let [mut header, mut old_row, mut new_row] = [(); 3].map(|()| csv::ByteRecord::new());
    for line in 1.. {
        match (old.read_byte_record(&mut old_row)?, new.read_byte_record(&mut new_row)?) {
            (false, false) => break,
            (true, false) => return Ok(Some(format!(":{line}: the rerun has no such row"))),
            (false, true) => return Ok(Some(format!(":{line}: the file ends, and the rerun has more rows"))),
            (true, true) if line == 1 => header.clone_from(&new_row),
            (true, true) => {}
        }
        let mut columns = 0..old_row.len().max(new_row.len());
        if let Some(column) = columns.find(|&column| old_row.get(column) != new_row.get(column)) {
            let name = header
                .get(column)
                .map_or((column + 1).to_string(), |name| format!("`{}`", String::from_utf8_lossy(name)));
            let [old, new] = [&old_row, &new_row].map(|row| row.get(column).map(String::from_utf8_lossy));
            return Ok(Some(format!(":{line}, column {name}: {}", contrast(old.as_deref(), new.as_deref()))));
        }
    }
    Ok(None)
}

/// The order of a run's keys does not count, and neither does a key that is `null`.
fn between_runs(old: &Path, new: &Path) -> io::Result<Option<String>> {
    let settled = |line: &str| {
        let mut json: serde_json::Value = serde_json::from_str(line).ok()?;
        json.get_mut("run")?.as_object_mut()?.retain(|_, value| !value.is_null());
        json.sort_all_objects();
        Some(json.to_string())
    };
    let open = |path| File::open(path).map(|file| BufReader::new(file).lines());
    let (mut old, mut new) = (open(old)?, open(new)?);
    for line in 1.. {
        let (old, new) = (old.next().transpose()?, new.next().transpose()?);
        if old.is_none() && new.is_none() {
            break;
        }
        if old != new {
            let [old, new] = [old, new].map(|text| text.map(|text| settled(&text).unwrap_or(text)));
            if old != new {
                return Ok(Some(format!(":{line}: {}", contrast(old.as_deref(), new.as_deref()))));
            }
        }
    }
    Ok(None)
}

/// Line ends do not count, since Git may change them.
fn between_texts(old: &[u8], new: &[u8]) -> Option<String> {
    let (old, new) = (String::from_utf8_lossy(old), String::from_utf8_lossy(new));
    let (mut old, mut new) = (old.lines(), new.lines());
    let mut pairs = (1..).map(|line: usize| (line, old.next(), new.next()));
    let (line, old, new) = pairs.find(|(_, old, new)| old != new || old.is_none())?;
    (old != new).then(|| format!(":{line}: {}", contrast(old.map(str::trim), new.map(str::trim))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_differ_by_their_cells_and_not_by_their_quotes_or_line_ends() {
        let against = |old: &str| between_tables(old.as_bytes(), &b"a,b\n1,2\n"[..]).unwrap();
        assert_eq!(against("\u{feff}\"a\",b\r\n1,2"), None);
        assert_eq!(against("a,b\n1,3\n").unwrap(), ":2, column `b`: stored `3`, rerun `2`");
        assert_eq!(against("a,b\n1,2,7\n").unwrap(), ":2, column 3: stored `7`, rerun nothing");
        assert_eq!(against("a,b\n").unwrap(), ":2: the file ends, and the rerun has more rows");
        assert_eq!(against("a,b\n1,2\n1,2\n").unwrap(), ":3: the rerun has no such row");
    }

    #[test]
    fn long_texts_are_shown_where_they_differ() {
        let [old, new] = ["7", "8"].map(|digit| format!("same\n{}{digit}\n", "x".repeat(500)));
        let near = "x".repeat(30);
        let expected = format!(":2: stored `…{near}7`, rerun `…{near}8`");
        assert_eq!(between_texts(old.as_bytes(), new.as_bytes()), Some(expected));
        assert_eq!(between_texts(b"a\r\nb\r\n", b"a\nb\n"), None);
    }
}
