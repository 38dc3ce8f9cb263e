//! Works out which folders a Python script adds to `sys.path`, without running it.

use std::path::{Component, Path, PathBuf};

/// Bounds brackets, and names that are defined by other names.
const MAX_DEPTH: usize = 16;

/// For each change of `sys.path`, the folder by path from the program's own, or `None` if it cannot be told.
pub fn additions(lexemes: &[&str], script: &Path) -> Vec<Option<PathBuf>> {
    let is_string = |lexeme: &str| lexeme.starts_with(['"', '\'']);
    let parts =
        lexemes.iter().flat_map(|&lexeme| lexeme.split(move |c: char| c == '.' && !is_string(lexeme)));
    let words: Vec<&str> = parts.filter(|part| !part.is_empty()).collect();
    let argument = |rest: &[&str]| {
        let (folder, rest) = Script { words: &words, path: script }.expression(rest, 0)?;
        matches!(rest, [")" | ",", ..]).then_some(folder)
    };
    let is_assignment =
        |rest: &[&str]| rest.iter().take_while(|word| **word != "\n").any(|word| *word == "=");
    let change = |at: usize| match &words[at..] {
        ["sys", "path", "insert", "(", _, ",", rest @ ..]
        | ["sys", "path", "append", "(", rest @ ..]
        | ["addsitedir", "(", rest @ ..] => Some(argument(rest)),
        ["sys", "path", "insert" | "extend" | "=", ..] | ["sys", "path", "+", "=", ..] => Some(None),
        ["from", "sys", "import", "path", ..] => Some(None),
        ["sys", "path", "[", rest @ ..] if is_assignment(rest) => Some(None),
        _ => None,
    };
    (0..words.len()).filter_map(change).collect()
}

/// Its words are without the dots between names.
struct Script<'a> {
    words: &'a [&'a str],
    path: &'a Path,
}

/// A path, and the words after its expression.
type Parsed<'a> = Option<(PathBuf, &'a [&'a str])>;

impl Script<'_> {
    fn expression<'w>(&self, words: &'w [&'w str], depth: usize) -> Parsed<'w> {
        let (mut path, mut rest) = self.atom(words, depth)?;
        loop {
            (path, rest) = match rest {
                ["parent", rest @ ..] => (joined(path, ".."), rest),
                ["parents", "[", levels, "]", rest @ ..] => {
                    ((0..=levels.parse::<u8>().ok()?).fold(path, |path, _| joined(path, "..")), rest)
                }
                ["resolve" | "absolute" | "as_posix", "(", ")", rest @ ..] => (path, rest),
                ["/", rest @ ..] => self.atom(rest, depth).map(|(next, rest)| (joined(path, next), rest))?,
                _ => return Some((path, rest)),
            };
        }
    }

    fn atom<'w>(&self, words: &'w [&'w str], depth: usize) -> Parsed<'w> {
        match words {
            _ if depth > MAX_DEPTH => None,
            ["os", "path", rest @ ..] | ["os" | "pathlib", rest @ ..] => self.atom(rest, depth + 1),
            ["__file__", rest @ ..] => Some((self.path.into(), rest)),
            ["pardir", rest @ ..] => Some(("..".into(), rest)),
            ["getcwd", "(", ")", rest @ ..] | ["Path", "cwd", "(", ")", rest @ ..] => {
                Some((PathBuf::new(), rest))
            }
            ["dirname", "(", rest @ ..] => {
                self.arguments(rest, depth).map(|(path, rest)| (joined(path, ".."), rest))
            }
            ["join" | "abspath" | "realpath" | "normpath" | "fspath" | "str" | "Path", "(", rest @ ..]
            | ["(", rest @ ..] => self.arguments(rest, depth),
            [text, rest @ ..] if text.starts_with(['"', '\'']) => {
                (!text.contains('\\')).then(|| (text.trim_matches(['"', '\'']).into(), rest))
            }
            [name, rest @ ..] => Some((self.variable(name, depth)?, rest)),
            [] => None,
        }
    }

    /// The arguments up to the closing bracket, joined into one path.
    fn arguments<'w>(&self, mut words: &'w [&'w str], depth: usize) -> Parsed<'w> {
        let mut path = PathBuf::new();
        loop {
            let (next, rest) = self.expression(words, depth + 1)?;
            path = joined(path, next);
            match rest {
                [")", rest @ ..] | [",", ")", rest @ ..] => return Some((path, rest)),
                [",", rest @ ..] => words = rest,
                _ => return None,
            }
        }
    }

    /// The value of a name that is assigned exactly once.
    fn variable(&self, name: &str, depth: usize) -> Option<PathBuf> {
        let mut values = (0..self.words.len()).filter_map(|at| match &self.words[at..] {
            [word, "=", rest @ ..] | [word, "+" | "/", "=", rest @ ..] if *word == name => Some(rest),
            _ => None,
        });
        let only = values.next().filter(|_| values.next().is_none())?;
        let (path, rest) = self.expression(only, depth + 1)?;
        matches!(rest, [] | ["\n" | ";", ..]).then_some(path)
    }
}

/// Without a `..` after a name, so that the folder of a file can be written as `file/..`.
fn joined(mut path: PathBuf, next: impl AsRef<Path>) -> PathBuf {
    for part in next.as_ref().components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if path.file_name().is_some() => drop(path.pop()),
            _ => path.push(part),
        }
    }
    path
}

#[cfg(test)]
mod tests {
    use super::{super::python::lexemes, *};

    #[test]
    fn a_folder_is_worked_out_or_reported_as_unknown() {
        for (source, folder) in [
            ("sys.path.append('../a.b')", Some("../a.b")),
            (
                "sys.path.insert(0, os.path.join(os.path.dirname(__file__), '..', '..', 'lib'))",
                Some("../lib"),
            ),
            (
                "ROOT = Path(__file__).resolve().parents[1]\nsys.path.insert(0, str(ROOT / 'lib'))",
                Some("lib"),
            ),
            ("sys.path.append(str(pathlib.Path(__file__).parent))", Some("src")),
            ("sys.path.append(os.environ['LIB'])", None),
            ("sys.path.append(f'{x}/lib')", None),
            ("sys.path.append('a' + b)", None),
            ("a = 'x'\na = 'y'\nsys.path.append(a)", None),
            ("a = a\nsys.path.append(a)", None),
            ("sys.path[:0] = ['lib']", None),
            ("sys.path += ['lib']", None),
        ] {
            assert_eq!(
                additions(&lexemes(source), Path::new("src/s.py")),
                [folder.map(PathBuf::from)],
                "{source}"
            );
        }
        assert!(additions(&lexemes("print(sys.path[0]) # sys.path.append(x)"), Path::new("s.py")).is_empty());
    }
}
