//! Finds a spec by path or bundled name, and merges it with the specs that it extends.

use super::{
    Invocation, Mode, import,
    node::{Content, Node},
    release::Version,
};
use crate::{Error, Result, Source, suggest};

const MAX_CHAIN: usize = 16;
/// The keys whose entries merge one by one; any other is replaced whole.
const MERGED: [&str; 6] = ["settings", "labels", "parts", "published", "tables", "figures"];

/// The names of the bundled specs, such as `smclp/table5`, in order.
pub fn bundled_names() -> Vec<String> {
    names_in(Version::current())
}

fn names_in(release: Version) -> Vec<String> {
    let files = release.bundled_specs().children().into_iter().flat_map(|paper| paper.children());
    let mut names: Vec<String> = files.filter_map(|file| bundled_name(&file)).collect();
    names.retain(|name| !name.contains("/_"));
    names
}

/// `PAPER/NAME`, if the path ends in `experiments/PAPER/NAME.yaml`.
fn bundled_name(source: &Source) -> Option<String> {
    let paper = source.parent();
    let stem = source.file_name().strip_suffix(".yaml")?.to_string();
    (paper.parent().file_name() == "experiments").then(|| format!("{}/{stem}", paper.file_name()))
}

fn bundled(name: &str, release: Version) -> Source {
    release.bundled_specs().join(&format!("{name}.yaml"))
}

/// The file that `name` means, seen from `folder`, and its bundled name if `release` has one.
pub fn find(name: &str, folder: &Source, release: Version) -> Result<(Source, Option<String>)> {
    let file = folder.join(name);
    if file.exists() && !file.is_folder() {
        // A checkout's unchanged copy of a bundled spec is that spec.
        let same_text = |name: &String| match (bundled(name, release).read(), file.untracked().read()) {
            (Ok(embedded), Ok(found)) => embedded.as_str() == found.as_str(),
            _ => false,
        };
        let bundled_name = bundled_name(&file).filter(same_text);
        return Ok((file, bundled_name));
    }
    find_bundled(name, release)
}

pub fn find_bundled(name: &str, release: Version) -> Result<(Source, Option<String>)> {
    let wanted = name.trim_start_matches("experiments/");
    let wanted = wanted.strip_suffix(".yaml").or(wanted.strip_suffix(".yml")).unwrap_or(wanted);
    let names = names_in(release);
    let stem = |name: &'_ str| name.rsplit('/').next().unwrap_or_default().to_string();
    let matches: Vec<&str> =
        names.iter().filter(|name| *name == wanted || stem(name) == wanted).map(String::as_str).collect();
    match matches[..] {
        [name] => Ok((bundled(name, release), Some(name.into()))),
        [] => {
            let stems: Vec<String> = names.iter().map(|name| stem(name)).collect();
            let candidates: Vec<&str> = names.iter().chain(&stems).map(String::as_str).collect();
            let hint = suggest::nearest(wanted, &candidates)
                .map_or(String::new(), |name| format!("; did you mean `{name}`?"));
            Err(Error::input(format!(
                "no spec `{name}`: it is not a file, and not a bundled spec (`repro list` shows those){hint}"
            )))
        }
        _ => Err(Error::input(format!("`{name}` is ambiguous: write one of {}", matches.join(", ")))),
    }
}

/// The merged spec that a command names, and its bundled name if it has one.
pub fn read_named(invocation: &Invocation, read: &mut Vec<Source>) -> Result<(Node, Option<String>)> {
    let Invocation { spec: name, release, mode, .. } = invocation;
    let is_table = import::is_table(name);
    if is_table && mode.comparing().is_some() {
        let flags = if mode.with().is_some_and(import::is_table) { &[] } else { mode.reading() };
        return Ok((import::spec_of_table(name, flags)?, None));
    }
    let (source, bundled) = match invocation.bundled {
        true => find_bundled(name, *release)?,
        false => find(name, &Source::disk(""), *release)?,
    };
    match read_merged(&source, *release, read) {
        Err(_) if is_table => {
            let message = format!("this is a table, and no spec: `repro compare {name}` compares its runs");
            Err(Error::input(message).at(name))
        }
        root => Ok((root?, bundled)),
    }
}

/// The spec in `source` with everything that it extends merged in.
/// Each of their files is added to `read`.
pub fn read_merged(source: &Source, release: Version, read: &mut Vec<Source>) -> Result<Node> {
    read_chain(source, release, MAX_CHAIN, read)
}

fn read_chain(source: &Source, release: Version, remaining: usize, read: &mut Vec<Source>) -> Result<Node> {
    let node = Node::read(source)?;
    read.push(source.clone());
    if node.is_null() {
        return Err(Error::input("the spec is empty").at(source));
    }
    let mut entries = node.map()?.clone();
    let Some(extends) = entries.shift_remove("extends").filter(|extends| !extends.is_null()) else {
        return Ok(node);
    };
    if remaining == 0 {
        return Err(extends
            .error(format!("`extends` goes round in a circle, or through more than {MAX_CHAIN} files")));
    }
    let (parent, _) = extends.placed_text()?.with(|name| match find(name, &source.parent(), release) {
        // A user's `table5.yaml` that extends `table5.yaml` means the bundled one.
        Ok((found, _)) if found.path() == source.path() && !source.is_bundled() => {
            find_bundled(name, release).map_err(|_| Error::input("`extends` goes round in a circle"))
        }
        other => other,
    })?;
    let mut merged = read_chain(&parent, release, remaining - 1, read)?.map()?.clone();
    for (key, value) in entries {
        match (merged.get_mut(&key).map(|old| &mut old.content), &value.content) {
            (Some(Content::Map(old)), Content::Map(new)) if MERGED.contains(&key.as_str()) => {
                old.extend(new.clone());
                old.retain(|_, entry| !entry.is_null());
            }
            _ => drop(merged.insert(key, value)),
        }
    }
    Ok(Node { place: node.place, content: Content::Map(merged) })
}

/// Replaces each entry of `algorithms` that names a file with the algorithm in that file.
///
/// A tuning leaves such entries out, because it may be about to write their files.
pub fn include_algorithms(node: &mut Node, mode: &Mode, read: &mut Vec<Source>) -> Result<()> {
    let Content::Map(entries) = &mut node.content else { return Ok(()) };
    if let Some(Content::Map(parts)) = entries.get_mut("parts").map(|parts| &mut parts.content) {
        parts.values_mut().try_for_each(|part| include_algorithms(part, mode, read))?;
    }
    let is_listed = |list: &&mut Node| list.one_or_more().iter().any(|entry| file_of(entry).is_some());
    if let Some(list) = entries.get_mut("algorithms").filter(is_listed) {
        let is_tuning = matches!(mode, Mode::Tune { .. });
        let entries = list.one_or_more().iter().filter(|entry| !is_tuning || file_of(entry).is_none());
        list.content = Content::List(entries.map(|entry| included(entry, read)).collect::<Result<_>>()?);
    }
    Ok(())
}

fn file_of(entry: &Node) -> Option<&Node> {
    if entry.is_map() {
        return entry.get("extends");
    }
    entry.text().is_ok_and(|name| name.ends_with(".yaml") || name.ends_with(".yml")).then_some(entry)
}

fn included(entry: &Node, read: &mut Vec<Source>) -> Result<Node> {
    let Some(file) = file_of(entry) else { return Ok(entry.clone()) };
    let source = file.place.folder().join(&file.text()?);
    if !source.exists() {
        return Err(file.error(format!("there is no file {source}; `repro tune` writes a tuned.yaml")));
    }
    let root = Node::read(&source)?;
    read.push(source.clone());
    let mut merged = match root.map()?.get("algorithms").map(Node::one_or_more) {
        Some([only]) if only.is_map() && file_of(only).is_none() => only.map()?.clone(),
        _ => return Err(file.error(format!("{source} must list exactly one algorithm, with its keys"))),
    };
    // With other values, it is no longer what the tuning chose.
    if entry.map().is_ok_and(|own| own.contains_key("params")) {
        merged.shift_remove("tuned");
    }
    for (key, value) in entry.map().into_iter().flatten().filter(|(key, _)| *key != "extends") {
        match (merged.get_mut(key).map(|old| &mut old.content), &value.content) {
            (Some(Content::Map(old)), Content::Map(new)) if key == "params" => old.extend(new.clone()),
            _ => drop(merged.insert(key.clone(), value.clone())),
        }
    }
    Ok(Node { place: entry.place.clone(), content: Content::Map(merged) })
}
