//! Follows a Python program's `import` statements to its local modules, without running it.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    env,
    ffi::OsString,
    fs::{self, File},
    io::Read,
    path::{Path, PathBuf},
};

use super::{Role, Search, files, name_of, sys_path};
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
/// The folders in which modules are looked for, as the program names them, by their real paths.
type Roots = BTreeMap<PathBuf, PathBuf>;

impl Search<'_> {
    /// Adds the modules that the command names after `-m` or `-c`, and all that the scripts import in turn.
    pub(super) fn add_imports(&mut self, command: &[String]) -> Result<()> {
        let mut modules = Vec::new();
        for [previous, word] in command.array_windows() {
            let value = |letter| match short_option(previous, letter) {
                Some("") => Some(word.as_str()),
                _ => short_option(word, letter).filter(|value| !value.is_empty()),
            };
            modules.extend(value('m').map(|name| format!("{name}.__main__")));
            modules.extend(value('c').map(imports).unwrap_or_default());
            let main = Path::new(word).join("__main__.py");
            if self.folder.join(&main).is_file() {
                self.add_named(&main, true)?;
            }
        }
        if modules.is_empty() && self.scripts.is_empty() {
            return Ok(());
        }
        let (mut roots, mut listings) = (self.roots(command), Listings::new());
        // A script may add a root, so each pair of a module and a root is tried, whichever came first.
        let (mut modules, mut tried) = (BTreeSet::from_iter(modules), BTreeSet::new());
        loop {
            while let Some(script) = self.scripts.pop() {
                let text = fs::read(self.folder.join(&script)).unwrap_or_default();
                let text = String::from_utf8_lossy(&text);
                for added in sys_path::additions(&lexemes(&text), &script) {
                    match added {
                        Some(root) => self.add_root(&mut roots, &root),
                        None => drop(self.found.opaque.insert(name_of(&script))),
                    }
                }
                for module in imports(&text) {
                    let name = module.trim_start_matches('.');
                    match module.len() - name.len() {
                        0 => drop(modules.insert(name.into())),
                        dots => self.add_module(
                            script.ancestors().nth(dots).unwrap_or(Path::new("")),
                            name,
                            &mut listings,
                        )?,
                    }
                }
            }
            for (module, root) in
                modules.iter().flat_map(|module| roots.values().map(move |root| (module, root)))
            {
                if tried.insert((module.clone(), root.clone())) {
                    self.add_module(root, module, &mut listings)?;
                }
            }
            if self.scripts.is_empty() {
                return Ok(());
            }
        }
    }

    /// Where Python looks for local modules: in the program's folder, beside its scripts, and on `PYTHONPATH`.
    fn roots(&self, command: &[String]) -> Roots {
        let here = Path::new(".").join(self.folder).canonicalize().unwrap_or_default();
        let mut scripts = self.scripts.clone();
        scripts.extend(self.scripts.iter().filter_map(|script| here.join(script).canonicalize().ok()));
        let beside = scripts.iter().filter_map(|script| Some(script.parent()?.to_path_buf()));
        // The command may set it, after `env` or in the line after `sh -c`.
        let words = command.iter().flat_map(|word| word.split([' ', ';']).chain([word.as_str()]));
        let set = words.filter_map(|word| word.strip_prefix("PYTHONPATH="));
        let lists: Vec<OsString> =
            set.map(|list| list.replace(['"', '\''], "").into()).chain(env::var_os("PYTHONPATH")).collect();
        let mut roots = Roots::new();
        for root in [PathBuf::new()].into_iter().chain(beside).chain(lists.iter().flat_map(env::split_paths))
        {
            self.add_root(&mut roots, &root);
        }
        roots
    }

    fn add_root(&self, roots: &mut Roots, root: &Path) {
        let here = Path::new(".").join(self.folder).canonicalize().unwrap_or_default();
        if !root.ends_with("site-packages") && !root.ends_with("dist-packages") {
            let whole = here.join(root);
            // Of two paths to one folder the first stays, which is the same on every machine.
            roots
                .entry(whole.canonicalize().unwrap_or(whole))
                .or_insert_with(|| root.strip_prefix(&here).unwrap_or(root).into());
        }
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

/// What follows Python's option `letter` in `word`, also after other options, as in `-umsolver`.
fn short_option(word: &str, letter: char) -> Option<&str> {
    word.strip_prefix('-')?.trim_start_matches(|flag| "bBdEiIOPqRsSuvx".contains(flag)).strip_prefix(letter)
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
    let mut tokens = lexemes(source);
    tokens.retain(|token| !token.starts_with(['"', '\'', '(', '[', '{', ')', ']', '}']));
    tokens
}

/// As [`tokens`], with strings and brackets.
pub(super) fn lexemes(source: &str) -> Vec<&str> {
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
            _ => {}
        }
        match first {
            '\n' if depth > 0 => {}
            '#' | '\\' | ' ' | '\t' | '\r' => {}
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
