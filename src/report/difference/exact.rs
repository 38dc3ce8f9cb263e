//! Finds the first place where results that this version wrote disagree with a rerun.

use std::{
    fs::{self, File},
    io::{self, BufRead, BufReader},
    path::Path,
};

use super::{Clocked, contrast, placed, tables};
use crate::{
    Error, Result,
    report::{
        index::{self, Index},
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
    let failure = |name: &str, cause| Error::io("compare", &stored.path.join(name), cause);
    let has_tuning = [&stored.path, rerun].iter().all(|folder| folder.join(tuned::FILE).is_file());
    for name in names.iter().copied().chain(has_tuning.then_some(tuned::FILE)) {
        let difference = between_files([&stored.path, rerun], name, clocked);
        if let Some(difference) = difference.map_err(|cause| failure(name, cause))? {
            return Ok(Some(placed(stored, name, &difference)));
        }
    }
    fresh.files.clone_from(&stored.index.files);
    let mut kept = stored.index.clone();
    clocked.strip(&mut kept);
    clocked.strip(&mut fresh);
    let difference = between_lines(&*kept.to_bytes(), &*fresh.to_bytes(), |_| None);
    Ok(difference.map_err(|cause| failure(index::FILE, cause))?.map(|own| placed(stored, index::FILE, &own)))
}

/// What follows the file's name in the message.
fn between_files(folders: [&Path; 2], name: &str, clocked: &Clocked) -> io::Result<Option<String>> {
    let [old, new] = folders.map(|folder| folder.join(name));
    let open = |path| File::open(path).map(BufReader::new);
    Ok(match old.extension().and_then(|extension| extension.to_str()) {
        _ if !old.is_file() => Some(": is missing".into()),
        _ if !new.is_file() => Some(": the rerun writes no such file".into()),
        Some("csv") => {
            let changes =
                tables::changes(clocked.open(folders[0], name)?, clocked.open(folders[1], name)?, true)?;
            changes.into_iter().next().map(|change| change.message)
        }
        Some("png") => (fs::read(old)? != fs::read(new)?).then(|| ": the rerun draws another picture".into()),
        Some("jsonl") => between_lines(open(&old)?, open(&new)?, settled_run)?,
        _ if name == tuned::FILE => between_lines(open(&old)?, open(&new)?, settled_tuning)?,
        _ => between_lines(open(&old)?, open(&new)?, |_| None)?,
    })
}

/// The order of a run's keys does not count, and neither does a key that is `null`.
fn settled_run(line: &str) -> Option<String> {
    let mut json: serde_json::Value = serde_json::from_str(line).ok()?;
    json.get_mut("run")?.as_object_mut()?.retain(|_, value| !value.is_null());
    json.sort_all_objects();
    Some(json.to_string())
}

/// The line `folder` does not count: it is a relative path, so it depends on where the file is.
fn settled_tuning(line: &str) -> Option<String> {
    line.trim().starts_with("folder:").then(String::new)
}

/// Line ends do not count, since Git may change them. `settled` gives the form in which a line counts, if that is another.
fn between_lines(
    old: impl BufRead,
    new: impl BufRead,
    settled: fn(&str) -> Option<String>,
) -> io::Result<Option<String>> {
    let (mut old, mut new) = (old.split(b'\n'), new.split(b'\n'));
    let text = |line: Vec<u8>| String::from_utf8_lossy(&line).trim_end_matches('\r').to_string();
    for line in 1.. {
        match [old.next().transpose()?.map(text), new.next().transpose()?.map(text)] {
            [None, None] => break,
            [old, new] if old == new => {}
            both => {
                let [old, new] = both.map(|text| text.map(|text| settled(&text).unwrap_or(text)));
                if old != new {
                    return Ok(Some(format!(
                        ":{line}: {}",
                        contrast(old.as_deref().map(str::trim), new.as_deref().map(str::trim))
                    )));
                }
            }
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_texts_are_shown_where_they_differ() {
        let [old, new] = ["7", "8"].map(|digit| format!("same\n{}{digit}\n", "x".repeat(500)));
        let near = "x".repeat(30);
        let expected = format!(":2: stored `…{near}7`, rerun `…{near}8`");
        assert_eq!(between_lines(old.as_bytes(), new.as_bytes(), |_| None).unwrap(), Some(expected));
        assert_eq!(between_lines(&b"a\r\nb\r\n"[..], &b"a\nb\n"[..], |_| None).unwrap(), None);
    }
}
