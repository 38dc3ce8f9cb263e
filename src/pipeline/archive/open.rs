//! Copies an archive into a temporary folder. It is someone else's file, so nothing in it is believed.

use std::{
    collections::{BTreeMap, HashSet},
    env, fs,
    fs::File,
    io::{self, BufReader, Read},
    path::{Path, PathBuf},
};

use zip::ZipArchive;

use super::{CHECKSUMS, DATA, DESCRIPTION, Description, RESULTS, VERSION, copy_hashed, is_entry_name};
use crate::{
    Error, Result, Source,
    model::source::search,
    report::stored::{self, Stored},
    run::interrupt,
    study::manifest::{self, Manifest, file_name},
    text::excerpt,
};

pub const MAX_ENTRIES: usize = 100_000;
/// The default limit on the size of the unpacked files.
pub const MAX_GIGABYTES: f64 = 2.0;
/// The most that the checksums or the description may take.
const MAX_LISTING_BYTES: u64 = 64 << 20;
/// The bits of a Unix mode that give the kind of file, and their values for a file and a folder.
const KIND: u32 = 0o170_000;
const PLAIN_KINDS: [u32; 3] = [0, 0o100_000, 0o040_000];

#[derive(Default)]
pub struct Unpacked {
    root: PathBuf,
    pub is_trusted: bool,
    /// How many files have their checksums.
    pub checked: usize,
    /// A sentence on each file that does not.
    pub damage: Vec<String>,
    description: Description,
    /// The hashes of the withheld files that this machine does not have.
    absent: HashSet<String>,
}

struct Entry {
    name: String,
    length: u64,
    is_executable: bool,
}

/// The archive that `path` is or lies in: a zip file, or a folder into which one was unpacked.
pub fn root_of(path: &Path) -> Option<PathBuf> {
    if path.is_file() {
        return Some(path.into());
    }
    let real = path.canonicalize().ok()?;
    real.ancestors().find(|folder| folder.join(DESCRIPTION).is_file()).map(Into::into)
}

fn refusal(name: &str, fault: &str) -> Error {
    Error::input(format!("its entry `{}` {fault}", excerpt(name)))
}

impl Unpacked {
    /// `root` is an empty folder. Programs become executable only if the archive `is_trusted`.
    pub fn new(archive: &Path, root: &Path, is_trusted: bool, gigabytes: f64) -> Result<Self> {
        let mut unpacked = Self { root: root.into(), is_trusted, ..Self::default() };
        let unpack = if archive.is_file() { Self::unzip } else { Self::copy };
        let hashes = unpack(&unpacked, archive, gigabytes);
        hashes.and_then(|hashes| unpacked.check(hashes)).map_err(|error| error.at(archive.display()))?;
        Ok(unpacked)
    }

    fn unzip(&self, archive: &Path, gigabytes: f64) -> Result<BTreeMap<String, String>> {
        let broken =
            |cause: zip::result::ZipError| Error::input(format!("it is not a whole zip file: {cause}"));
        let file = File::open(archive).map_err(|cause| Error::input(format!("cannot be read: {cause}")))?;
        let mut zip = ZipArchive::new(BufReader::new(file)).map_err(broken)?;
        check_count(zip.len())?;
        let (mut entries, mut positions) = (Vec::new(), Vec::new());
        for position in 0..zip.len() {
            let entry = zip.by_index_raw(position).map_err(broken)?;
            let (name, mode) =
                (String::from_utf8_lossy(entry.name_raw()).into_owned(), entry.unix_mode().unwrap_or(0));
            if !is_entry_name(name.strip_suffix('/').unwrap_or(&name)) {
                return Err(refusal(&name, "leaves the archive's folder, or is no plain path"));
            }
            if !PLAIN_KINDS.contains(&(mode & KIND)) {
                return Err(refusal(&name, "is a link, or another special file"));
            }
            if !name.ends_with('/') {
                entries.push(Entry { name, length: entry.size(), is_executable: mode & 0o100 != 0 });
                positions.push(position);
            }
        }
        check_size(&entries, gigabytes)?;
        // A site that serves a repository as a zip file puts one folder around it.
        let places = entries.iter().filter(|entry| file_name(&entry.name) == DESCRIPTION);
        let folders = places.map(|entry| entry.name[..entry.name.len() - DESCRIPTION.len()].to_string());
        let Some(around) = folders.min_by_key(String::len) else {
            return Err(Error::input(format!("it has no {DESCRIPTION}, so `repro pack` did not write it")));
        };
        let mut hashes = BTreeMap::new();
        for (mut entry, position) in entries.into_iter().zip(positions) {
            entry.name = entry.name.strip_prefix(&around).unwrap_or(&entry.name).into();
            let hash = self.write(&entry, &mut zip.by_index(position).map_err(broken)?)?;
            hashes.insert(entry.name, hash);
        }
        Ok(hashes)
    }

    /// Takes the files that the checksums list. The folder may hold others by now, such as those of Git.
    fn copy(&self, folder: &Path, gigabytes: f64) -> Result<BTreeMap<String, String>> {
        let entry = |name: String| {
            let Ok(real) = folder.join(&name).canonicalize() else { return Ok(None) };
            let file = real.metadata().ok().filter(|file| file.is_file() && real == folder.join(&name));
            let file = file.ok_or_else(|| refusal(&name, "is a link, or another special file"))?;
            Ok(Some(Entry { length: file.len(), is_executable: super::write::is_executable(&file), name }))
        };
        let mut entries = Vec::from_iter(entry(CHECKSUMS.into())?);
        for name in checksums(folder)?.into_keys() {
            entries.extend(entry(name)?);
        }
        check_size(&entries, gigabytes)?;
        let copy = |entry: Entry| {
            let file = File::open(folder.join(&entry.name));
            let mut file = file.map_err(|cause| refusal(&entry.name, &format!("cannot be read: {cause}")))?;
            Ok((entry.name.clone(), self.write(&entry, &mut file)?))
        };
        entries.into_iter().map(copy).collect()
    }

    /// Returns the hash.
    fn write(&self, entry: &Entry, contents: &mut dyn Read) -> Result<String> {
        let path = self.root.join(&entry.name);
        let copied = create(&path).and_then(|mut file| {
            #[cfg(unix)]
            if entry.is_executable && self.is_trusted {
                file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700))?;
            }
            copy_hashed(&mut contents.take(entry.length + 1), &mut file)
        });
        interrupt::check()?;
        match copied {
            Ok((hash, length)) if length == entry.length => Ok(hash),
            Ok(_) => Err(refusal(&entry.name, "does not have the size that it states")),
            Err(cause) => Err(refusal(&entry.name, &format!("cannot be unpacked: {cause}"))),
        }
    }

    fn check(&mut self, mut hashes: BTreeMap<String, String>) -> Result<()> {
        let json = listing(&self.root, DESCRIPTION)?;
        let unreadable = |cause| Error::input(format!("{DESCRIPTION} cannot be read: {cause}"));
        let version = serde_json::from_str::<serde_json::Value>(&json).map_err(unreadable)?["version"].take();
        if version != VERSION {
            return Err(Error::input(format!("it has version {version}, and this repro reads {VERSION}")));
        }
        self.description = serde_json::from_str(&json).map_err(unreadable)?;
        let Description { folder, withheld, .. } = &self.description;
        check_count(withheld.len())?;
        if let Some(name) = withheld.keys().chain([folder]).find(|name| !is_entry_name(name)) {
            return Err(refusal(name, "leaves the archive's folder, or is no plain path"));
        }
        hashes.remove(CHECKSUMS);
        for (name, listed) in checksums(&self.root)? {
            match hashes.remove(&name) {
                Some(hash) if hash == listed => self.checked += 1,
                Some(_) => {
                    self.damage.push(format!("{name} does not have the checksum that {CHECKSUMS} lists"))
                }
                None => self.damage.push(format!("{name} is missing")),
            }
        }
        self.damage.extend(hashes.keys().map(|name| format!("{name} is not listed in {CHECKSUMS}")));
        Ok(())
    }

    /// Makes this process work in the archive as its author did in the project, and returns its result folders.
    pub fn enter(&mut self) -> Result<Vec<Stored>> {
        for (name, hash) in &self.description.withheld {
            let names = [name.split_once('/').map_or(&**name, |(_, below)| below), file_name(name)];
            let found = Vec::from_iter(names.iter().filter_map(|name| Source::search(name, &[])));
            let same = found.iter().find(|file| manifest::sha256(file.path()).is_ok_and(|own| own == *hash));
            let path = self.root.join(name);
            let supplied = create(&path).and_then(|mut file| match same {
                Some(same) => io::copy(&mut File::open(same.path())?, &mut file),
                // A spec of a declared problem only needs such a file to exist, and to differ from the others.
                None => io::copy(&mut hash.as_bytes(), &mut file),
            });
            supplied.map_err(|cause| refusal(name, &format!("cannot be unpacked: {cause}")))?;
            if same.is_none() {
                if let Some(other) = found.first() {
                    crate::text::warning::once(&format!("{other} is not the {name} of this archive"));
                }
                self.absent.insert(hash.clone());
            }
        }
        let folder = self.root.join(&self.description.folder);
        fs::create_dir_all(&folder)
            .and_then(|()| env::set_current_dir(&folder))
            .map_err(|cause| Error::io("enter", &folder, cause))?;
        search::enter_archive(self.root.join(DATA), folder, (!self.is_trusted).then(|| self.root.clone()));
        let mut folders = stored::find(&self.results())?;
        for stored in &mut folders {
            stored.shown = stored.path.strip_prefix(&self.root).unwrap_or(&stored.path).into();
        }
        Ok(folders)
    }

    pub fn results(&self) -> PathBuf {
        self.root.join(RESULTS)
    }

    /// The names of a folder's instance files that were withheld, and that this machine does not have.
    pub fn absent_inputs(&self, manifest: &Manifest) -> Vec<String> {
        let inputs = manifest.recorded_inputs().into_iter();
        inputs.filter(|(_, hash)| self.absent.contains(*hash)).map(|(name, _)| name.into()).collect()
    }
}

fn create(path: &Path) -> io::Result<File> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    File::create_new(path)
}

fn check_count(entries: usize) -> Result<()> {
    let refusal = || Error::input(format!("it has {entries} entries, and the limit is {MAX_ENTRIES}"));
    if entries > MAX_ENTRIES { Err(refusal()) } else { Ok(()) }
}

fn check_size(entries: &[Entry], limit: f64) -> Result<()> {
    let size = entries.iter().map(|entry| entry.length as f64).sum::<f64>() / 1e9;
    let refusal = || {
        Error::input(format!("it unpacks to {size:.3} GB, and the limit is {limit} GB; --max-size raises it"))
    };
    if size > limit { Err(refusal()) } else { Ok(()) }
}

fn listing(folder: &Path, name: &str) -> Result<String> {
    match folder.join(name).metadata() {
        Ok(file) if file.len() > MAX_LISTING_BYTES => Err(refusal(name, "is too large")),
        _ => fs::read_to_string(folder.join(name))
            .map_err(|cause| refusal(name, &format!("cannot be read: {cause}"))),
    }
}

/// The hashes by name, from the format of `sha256sum`.
fn checksums(folder: &Path) -> Result<BTreeMap<String, String>> {
    let text = listing(folder, CHECKSUMS)?;
    check_count(text.lines().count())?;
    let entry = |(number, line): (usize, &str)| match line.split_once("  ").or(line.split_once(" *")) {
        Some((hash, name))
            if let name = name.trim_start_matches("./")
                && is_entry_name(name) =>
        {
            Ok((name.into(), hash.into()))
        }
        _ => {
            Err(Error::input(format!("{CHECKSUMS}:{number}: expected a hash and a path inside the archive")))
        }
    };
    (1..).zip(text.lines()).map(entry).collect()
}
