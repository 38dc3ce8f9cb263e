//! The report of a whole output folder, as web pages and as `README.md`, from stored files alone.

mod choices;
mod digest;
mod html;
mod layout;
mod numbers;
mod outline;
mod readme;

use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
};

use self::outline::Chapter;
use super::join;
use crate::{Error, Result};

/// Near the top of every file. A file without it is someone else's.
const MARK: &str = "<!-- Written by `repro report`, which will replace any edit. -->";

const FRONT_PAGE: &str = "index.html";
const CLAIMS_PAGE: &str = "claims.html";
/// Of the part of a page's name that comes from a paper's id.
const MAX_STEM_LENGTH: usize = 40;

/// Writes the report into `dir`, removes the pages that it no longer has, and returns the front page's path.
pub fn write(dir: &Path) -> Result<PathBuf> {
    let files = files(dir)?;
    // A file that is in the way does not hold up the others.
    let written: Vec<Result<()>> = files.iter().map(|(name, text)| replace(&dir.join(name), text)).collect();
    for path in stale_pages(dir, &files) {
        fs::remove_file(&path).map_err(|cause| Error::io("remove", &path, cause))?;
    }
    written.into_iter().collect::<Result<()>>().map(|()| dir.join(FRONT_PAGE))
}

/// Whether `dir` holds a report that [`write`] would change.
pub fn is_outdated(dir: &Path) -> bool {
    files(dir).iter().flatten().any(|(name, text)| {
        let earlier = fs::read_to_string(dir.join(name));
        earlier.is_ok_and(|earlier| is_ours(&earlier) && earlier.lines().ne(text.lines()))
    })
}

/// The first file of the report that `dir` lacks, or has in another form.
pub fn first_outdated_page(dir: &Path) -> Result<Option<String>> {
    let is_current = |name: &str, text: &str| {
        fs::read_to_string(dir.join(name)).is_ok_and(|own| own.lines().eq(text.lines()))
    };
    Ok(files(dir)?.into_iter().find(|(name, text)| !is_current(name, text)).map(|(name, _)| name))
}

/// Whether `path` is a file of a report.
pub fn is_page(path: &Path) -> bool {
    path.is_file() && is_ours(&head(path))
}

/// The start of a file, or nothing if it cannot be read.
fn head(path: &Path) -> String {
    let mut head = Vec::new();
    let read = File::open(path).and_then(|file| file.take(512).read_to_end(&mut head));
    read.map_or(String::new(), |_| String::from_utf8_lossy(&head).into())
}

/// Each file's name and text.
fn files(dir: &Path) -> Result<Vec<(String, String)>> {
    let mut chapters = outline::read(dir)?;
    name_pages(dir, &mut chapters);
    let pages = chapters.iter().map(|chapter| (chapter.page.clone(), html::chapter_page(chapter, &chapters)));
    let fronts =
        [(FRONT_PAGE.into(), html::front_page(&chapters)), ("README.md".into(), readme::page(&chapters))];
    let claims = outline::has_claims(&chapters).then(|| (CLAIMS_PAGE.into(), html::claims_page(&chapters)));
    Ok(pages.chain(fronts).chain(claims).collect())
}

/// Gives each chapter a file name that neither another chapter nor a file of the user has.
fn name_pages(dir: &Path, chapters: &mut [Chapter]) {
    let mut taken: Vec<String> = Vec::new();
    for chapter in chapters {
        // Many file systems ignore letter case, and some rewrite letters outside ASCII.
        let id = chapter.paper.id.to_ascii_lowercase();
        let words = id.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
        let words = chapter.is_paper().then_some("paper").into_iter().chain(words);
        let mut stem = join(words.filter(|word| !word.is_empty()), "-");
        stem.truncate(MAX_STEM_LENGTH);
        let is_free = |name: &String| {
            !taken.contains(name) && (dir.join(name).symlink_metadata().is_err() || is_our_page(dir, name))
        };
        let numbered = (2..).map(|number| format!("{stem}-{number}.html"));
        chapter.page = [format!("{stem}.html")].into_iter().chain(numbered).find(is_free).unwrap_or_default();
        taken.push(chapter.page.clone());
    }
}

fn stale_pages(dir: &Path, current: &[(String, String)]) -> Vec<PathBuf> {
    let entries = fs::read_dir(dir).into_iter().flatten();
    let names = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    let is_stale = |name: &String| {
        name.ends_with(".html") && current.iter().all(|(kept, _)| kept != name) && is_our_page(dir, name)
    };
    names.filter(is_stale).map(|name| dir.join(name)).collect()
}

/// The line in which a page states its own file name. So a renamed copy is known to be the user's.
fn signature(name: &str) -> String {
    format!("<!-- {name} -->")
}

fn is_our_page(dir: &Path, name: &str) -> bool {
    let path = dir.join(name);
    is_page(&path) && !path.is_symlink() && head(&path).lines().nth(2) == Some(&signature(name))
}

fn is_ours(text: &str) -> bool {
    text.lines().take(2).any(|line| line == MARK)
}

fn replace(path: &Path, text: &str) -> Result<()> {
    match fs::read(path) {
        Ok(earlier) if earlier == text.as_bytes() => return Ok(()),
        Ok(earlier) if !is_ours(&String::from_utf8_lossy(&earlier)) => {
            let message =
                "was not written by repro and is left as it is; move it away to get this form of the report";
            return Err(Error::input(message).at(path.display()));
        }
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(Error::io("read", path, cause)),
        _ => {}
    }
    crate::formats::replace(path, text.as_bytes())
}
