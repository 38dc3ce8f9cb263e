//! Follows a Python program's `import` statements to its local modules, without running it.

use std::{
    collections::{BTreeSet, HashMap},
    env,
    ffi::OsString,
    fs::{self, File},
    io::Read,
    path::{Path, PathBuf},
};

use super::{Role, Search, files, name_of};
use crate::Result;

pub fn is_script(path: &Path) -> bool {
    let mut start = Vec::new();
    let _ = File::open(path).map(|file| file.take(100).read_to_end(&mut start));
    let first_line =
        String::from_utf8_lossy(start.split(|&byte| byte == b'\n').next().unwrap_or_default()).into_owned();
    path.extension().is_some_and(|ending| ending == "py")
        || first_line.starts_with("#!") && first_line.contains("python")
}

/// The folders that have been listed, by path from the program's folder.
type Listings = HashMap<PathBuf, Vec<(OsString, bool)>>;

impl Search<'_> {
    /// Adds the modules that the command names after `-m` or `-c`, and all that the scripts import in turn.
    pub(super) fn add_imports(&mut self, command: &[String]) -> Result<()> {
        let mut modules = Vec::new();
        for [previous, word] in command.array_windows() {
            let module = if previous == "-m" { Some(word.as_str()) } else { word.strip_prefix("-m") };
            modules.extend(module.filter(|name| !name.is_empty()).map(|name| format!("{name}.__main__")));
            modules.extend(if previous == "-c" { imports(word) } else { Vec::new() });
            let main = Path::new(word).join("__main__.py");
            if self.folder.join(&main).is_file() {
                self.add_named(&main, true)?;
            }
        }
        if modules.is_empty() && self.scripts.is_empty() {
            return Ok(());
        }
        let (roots, mut listings) = (self.roots(), Listings::new());
        for (module, root) in modules.iter().flat_map(|module| roots.iter().map(move |root| (module, root))) {
            self.add_module(root, module, &mut listings)?;
        }
        while let Some(script) = self.scripts.pop() {
            let text = fs::read(self.folder.join(&script)).unwrap_or_default();
            for module in imports(&String::from_utf8_lossy(&text)) {
                let name = module.trim_start_matches('.');
                match module.len() - name.len() {
                    0 => roots.iter().try_for_each(|root| self.add_module(root, name, &mut listings))?,
                    dots => self.add_module(
                        script.ancestors().nth(dots).unwrap_or(Path::new("")),
                        name,
                        &mut listings,
                    )?,
                }
            }
        }
        Ok(())
    }

    /// Where Python looks for local modules: in the program's folder, beside its scripts, and on `PYTHONPATH`.
    fn roots(&self) -> BTreeSet<PathBuf> {
        let here = Path::new(".").join(self.folder).canonicalize().unwrap_or_default();
        let mut scripts = self.scripts.clone();
        scripts.extend(self.scripts.iter().filter_map(|script| here.join(script).canonicalize().ok()));
        let beside = scripts.iter().filter_map(|script| Some(script.parent()?.to_path_buf()));
        let listed = env::var_os("PYTHONPATH").unwrap_or_default();
        let is_installed =
            |root: &PathBuf| root.ends_with("site-packages") || root.ends_with("dist-packages");
        let roots = [PathBuf::new()].into_iter().chain(beside).chain(env::split_paths(&listed));
        // Of two paths to one folder the first stays, which is the same on every machine.
        let mut seen = BTreeSet::new();
        roots
            .filter(|root| !is_installed(root) && seen.insert(here.join(root).canonicalize().ok()))
            .map(|root| root.strip_prefix(&here).unwrap_or(&root).into())
            .collect()
    }

    /// Adds the files below `root` that importing `module` would run: each package's `__init__.py`, and its own.
    fn add_module(&mut self, root: &Path, module: &str, listings: &mut Listings) -> Result<()> {
        let mut folder = root.to_path_buf();
        for part in module.split('.').chain(["__init__"]) {
            let whole = self.visit(&folder);
            let listing =
                listings.entry(folder.clone()).or_insert_with(|| files::visible(&whole).unwrap_or_default());
            for (file, _) in listing.iter().filter(|(_, is_folder)| !is_folder) {
                // A compiled module is named like `moves.cpython-312-x86_64-linux-gnu.so`.
                let is_wanted =
                    file.to_str().and_then(|file| file.split_once('.')).is_some_and(|(stem, ending)| {
                        (stem == part || stem == "__init__" && folder != root)
                            && (ending == "py" || ending.ends_with("so"))
                    });
                if is_wanted {
                    self.add(name_of(&folder.join(file)), &folder.join(file), Role::Implied)?;
                }
            }
            if !whole.join(part).is_dir() {
                break;
            }
            folder.push(part);
        }
        Ok(())
    }
}

/// The dotted names that `source` may import. In `from a import b`, `b` may be a module too, so that gives `a.b`.
fn imports(source: &str) -> Vec<String> {
    let (tokens, mut modules) = (tokens(source), Vec::new());
    for at in (0..tokens.len()).filter(|&at| tokens[at] == "import") {
        let package = match tokens[..at] {
            [.., "from", package] if package.ends_with('.') => package.to_string(),
            [.., "from", package] => format!("{package}."),
            _ => String::new(),
        };
        let names = tokens[at + 1..].split(|token| matches!(*token, "\n" | ";")).next().unwrap_or_default();
        let firsts = names.split(|token| *token == ",").filter_map(<[_]>::first);
        modules
            .extend(firsts.map(|name| format!("{package}{}", if *name == "*" { "__init__" } else { name })));
    }
    modules
}

/// Dotted names, signs and the ends of logical lines; no comments, strings or brackets.
fn tokens(source: &str) -> Vec<&str> {
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
    let (mut rest, mut tokens, mut depth) = (source, Vec::new(), 0usize);
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '#' => rest.find('\n').unwrap_or(rest.len()),
            '"' | '\'' => string_length(rest),
            '\\' => rest.find('\n').map_or(1, |end| end + 1),
            _ if is_in_name(first) => rest.find(|c| !is_in_name(c)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        match first {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            '\n' if depth > 0 => {}
            '#' | '"' | '\'' | '\\' | ' ' | '\t' | '\r' => {}
            _ => tokens.push(&rest[..length]),
        }
        rest = &rest[length..];
    }
    tokens
}

/// The length of the string literal at the start of `text`. One that is not closed ends with its line.
fn string_length(text: &str) -> usize {
    let quote = if text.starts_with("\"\"\"") || text.starts_with("'''") { &text[..3] } else { &text[..1] };
    let mut letters = text.char_indices().skip(quote.len());
    while let Some((at, letter)) = letters.next() {
        match letter {
            '\\' => drop(letters.next()),
            '\n' if quote.len() == 1 => return at,
            _ if text[at..].starts_with(quote) => return at + quote.len(),
            _ => {}
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_of_import_is_found_and_none_in_a_string_or_comment() {
        let source = "\u{feff}import a, b.c as d  # import no\r\n\
            '''\nimport no\n'''; x = 'it\\'s import no'\n\
            from . import e\nfrom ..f import (g as h,\n    i,\n)\nfrom j import *\n\
            def k():\n    try: import l; y = 1\n    except E as z: raise F from z\nimport \\\n    m";
        assert_eq!(imports(source), ["a", "b.c", ".e", "..f.g", "..f.i", "j.__init__", "l", "m"]);
    }
}
