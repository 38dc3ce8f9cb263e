//! Finds instances by name or pattern, under `REPRO_DATA` and in the cache of `repro fetch`.

use std::{
    env,
    path::{Path, PathBuf},
    sync::OnceLock,
};

use glob::{MatchOptions, Pattern};

use super::{Source, without_dots};
use crate::{Error, Result, error::ErrorKind, text::natural_key};

/// How deep below a data folder an instance is sought.
const SEARCH_DEPTH: usize = 3;

impl Source {
    /// Seeks `name`, bare or with one of `extensions` and perhaps gzipped, in `REPRO_DATA` and then the cache.
    pub(crate) fn search(name: &str, extensions: &[&str]) -> Option<Self> {
        let mut names = vec![name.to_string()];
        names.extend(extensions.iter().map(|extension| format!("{name}.{extension}")));
        names.extend(names.clone().iter().map(|name| format!("{name}.gz")));
        data_folders().into_iter().find_map(|folder| folder.seek(&names, SEARCH_DEPTH))
    }

    /// The names that a pattern such as `la*.txt` stands for, in natural order: those in this folder, or
    /// else in the first data folder that has any. Any other name stands for itself.
    pub(crate) fn matching(&self, pattern: &str) -> Result<Vec<String>> {
        if !is_pattern(pattern) || self.join(pattern).exists() || Self::search(pattern, &[]).is_some() {
            return Ok(vec![pattern.into()]);
        }
        for folder in [self.clone()].into_iter().chain(data_folders()) {
            let mut names = folder.matches(pattern)?;
            if !names.is_empty() {
                names.sort_by_cached_key(|name| natural_key(name));
                return Ok(names);
            }
        }
        let message = format!("no file matches `{pattern}`, beside the spec or under REPRO_DATA");
        Err(Error::of_kind(ErrorKind::MissingData, message))
    }

    fn matches(&self, pattern: &str) -> Result<Vec<String>> {
        const OPTIONS: MatchOptions = MatchOptions {
            case_sensitive: true,
            require_literal_separator: true,
            require_literal_leading_dot: true,
        };
        let mut paths = vec![PathBuf::new()];
        for part in Path::new(pattern).iter().map(|part| part.to_string_lossy()) {
            if !is_pattern(&part) {
                paths.iter_mut().for_each(|path| path.push(&*part));
                continue;
            }
            let refuse = |cause: &str| Error::input(format!("`{pattern}` is not a pattern: {cause}"));
            if part == "**" {
                return Err(refuse("write `*` for each level of folders"));
            }
            let glob = Pattern::new(&part).map_err(|cause| refuse(cause.msg))?;
            for path in std::mem::take(&mut paths) {
                let children = self.join(&path.to_string_lossy()).children();
                let names =
                    children.iter().map(Self::file_name).filter(|name| glob.matches_with(name, OPTIONS));
                paths.extend(names.map(|name| path.join(name)));
            }
        }
        let names = paths.iter().map(|path| path.to_string_lossy().into_owned());
        Ok(names.filter(|name| self.join(name).exists()).collect())
    }

    fn seek(&self, names: &[String], depth: usize) -> Option<Self> {
        let here = names.iter().map(|name| self.join(name)).find(Self::exists);
        here.or_else(|| {
            let folders = self.children().into_iter().filter(|child| depth > 0 && child.is_folder());
            folders.into_iter().find_map(|folder| folder.seek(names, depth - 1))
        })
    }
}

fn is_pattern(name: &str) -> bool {
    name.contains(['*', '?']) || name.contains('[') && name.contains(']')
}

/// The archive that this process verifies.
struct Archive {
    data: PathBuf,
    /// The current folder.
    here: PathBuf,
    /// The folder that no path may leave, unless the archive is trusted.
    bounds: Option<PathBuf>,
}

static ARCHIVE: OnceLock<Archive> = OnceLock::new();

/// From now on, `data` is the only data folder, and no source lies outside `bounds`.
pub(crate) fn enter_archive(data: PathBuf, here: PathBuf, bounds: Option<PathBuf>) {
    ARCHIVE.get_or_init(|| Archive { data, here, bounds });
}

/// A path that leaves an untrusted archive becomes one that does not exist. An archive holds no links.
pub(super) fn confined(path: PathBuf) -> PathBuf {
    match ARCHIVE.get() {
        Some(Archive { here, bounds: Some(bounds), .. })
            if !without_dots(&here.join(&path)).starts_with(bounds) =>
        {
            Path::new("(outside the archive)").join(path.file_name().unwrap_or_default())
        }
        _ => path,
    }
}

pub(crate) fn data_folders() -> Vec<Source> {
    if let Some(archive) = ARCHIVE.get() {
        return vec![Source::disk(&archive.data)];
    }
    let listed = env::var_os("REPRO_DATA").unwrap_or_default();
    let folders = env::split_paths(&listed).filter(|path| !path.as_os_str().is_empty());
    folders.chain(cache_folder()).map(Source::disk).collect()
}

/// Where `repro fetch` keeps instances.
pub fn cache_folder() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let user_cache = || variable("XDG_CACHE_HOME").or_else(|| Some(env::home_dir()?.join(".cache")));
    variable("REPRO_CACHE").or_else(|| Some(user_cache()?.join("repro")))
}
