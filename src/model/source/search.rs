//! Finds an instance by its name, under `REPRO_DATA` and in the cache of `repro fetch`.

use std::{env, path::PathBuf};

use super::Source;

/// How deep below a data folder an instance is sought.
const SEARCH_DEPTH: usize = 3;

impl Source {
    /// Seeks `name`, bare or with one of `extensions` and perhaps gzipped, in `REPRO_DATA` and then the cache.
    pub(crate) fn search(name: &str, extensions: &[&str]) -> Option<Self> {
        let mut names = vec![name.to_string()];
        names.extend(extensions.iter().map(|extension| format!("{name}.{extension}")));
        names.extend(names.clone().iter().map(|name| format!("{name}.gz")));
        let listed = env::var_os("REPRO_DATA").unwrap_or_default();
        let folders = env::split_paths(&listed).filter(|path| !path.as_os_str().is_empty());
        folders.chain(cache_folder()).find_map(|folder| Self::disk(folder).seek(&names, SEARCH_DEPTH))
    }

    fn seek(&self, names: &[String], depth: usize) -> Option<Self> {
        let here = names.iter().map(|name| self.join(name)).find(Self::exists);
        here.or_else(|| {
            let folders = self.children().into_iter().filter(|child| depth > 0 && child.is_folder());
            folders.into_iter().find_map(|folder| folder.seek(names, depth - 1))
        })
    }
}

/// Where `repro fetch` keeps instances.
pub fn cache_folder() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let user_cache = || variable("XDG_CACHE_HOME").or_else(|| Some(env::home_dir()?.join(".cache")));
    variable("REPRO_CACHE").or_else(|| Some(user_cache()?.join("repro")))
}
