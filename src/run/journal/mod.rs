//! The append-only store of finished runs: one self-contained, checksummed JSON line each.
//!
//! The format is in docs/reference/stored-runs.md.

mod line;
pub mod notes;

use std::{
    collections::HashMap,
    fs::{self, File, TryLockError},
    io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write},
    path::{Path, PathBuf},
    sync::{
        LazyLock, Mutex,
        atomic::{AtomicU64, Ordering},
    },
    time::SystemTime,
};

pub use line::{Entry, Header};

use super::{dependencies::Dependencies, lock, shard::Shard};
use crate::{Error, Result, model::record::Record, text::warning};

/// When this command first asked for the time, in microseconds since 1970.
pub static STARTED: LazyLock<u64> = LazyLock::new(unique_time);
/// The journal of a command that is no shard.
pub const FILE: &str = "journal.jsonl";
/// The file that says which spec a result folder belongs to.
pub const OWNER: &str = ".repro-owner";
/// Dependencies are spelt out in the first two lines that have them, and then once in this many.
/// So the other lines stay usable if one line is lost.
const SPELLING_INTERVAL: usize = 100;
/// Lines wait in memory up to this size, or until the next [`Journal::flush`].
const BUFFER: usize = 256 << 10;

/// The journal that this process writes in one result folder. It holds the folder's lock.
pub struct Journal {
    folder: PathBuf,
    path: PathBuf,
    notes: PathBuf,
    writer: Mutex<Writer>,
    lock: File,
}

#[derive(Default)]
struct Writer {
    file: Option<File>,
    waiting: Vec<u8>,
    unsynced: bool,
    /// How many lines have referred to each id of dependencies.
    uses: HashMap<u64, usize>,
}

impl Journal {
    /// Creates the folder and takes its lock, waiting if another process has it.
    /// Each shard has a file and a lock of its own.
    pub fn open(folder: &Path, shard: Option<Shard>) -> Result<Self> {
        let suffix = shard.map_or(String::new(), |shard| format!("-{}-of-{}", shard.index, shard.count));
        fs::create_dir_all(folder).map_err(|cause| Error::io("create the folder", folder, cause))?;
        // Windows cannot lock a file that is open only for appending.
        let lock_file = folder.join(format!(".lock{suffix}"));
        let lock = File::options().create(true).write(true).truncate(false).open(lock_file);
        let lock = lock.map_err(|cause| Error::io("write to the folder", folder, cause))?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                warning::pass_on(&format!("waiting for another repro to finish with {}", folder.display()));
                lock.lock().map_err(|cause| Error::io("lock", folder, cause))?;
            }
            // Some network file systems have no locks; lines are self-contained, so the journal survives that.
            Err(TryLockError::Error(cause)) => {
                warning::pass_on(&format!(
                    "cannot lock {} ({cause}), so start no other repro on it meanwhile",
                    folder.display()
                ));
            }
        }
        Ok(Self {
            folder: folder.into(),
            path: folder.join(format!("journal{suffix}.jsonl")),
            notes: folder.join(format!("{}{suffix}", notes::FILE)),
            writer: Mutex::default(),
            lock,
        })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// It fills in the header's time from `record`, and its code from `dependencies`.
    pub fn append(&self, header: Header, dependencies: &Dependencies, record: &Record) -> Result<()> {
        let run = serde_json::to_string(record).expect("a record is JSON");
        self.write(&Header { time: record.time, code: dependencies.id, ..header }, Some(dependencies), &run)
    }

    /// Adds a line of another journal, in its own format.
    pub fn copy(&self, entry: &Entry, dependencies: Option<&Dependencies>) -> Result<()> {
        match entry.release {
            Some(_) => self.push(&[entry.bytes, b"\n"].concat()),
            None => self.write(&entry.header, dependencies, entry.run),
        }
    }

    fn write(&self, header: &Header, dependencies: Option<&Dependencies>, run: &str) -> Result<()> {
        // Encoding takes much longer than counting, so it is done outside the lock.
        let uses = *lock(&self.writer).uses.entry(header.code).and_modify(|uses| *uses += 1).or_insert(1);
        let spelt_out = dependencies.filter(|_| uses <= 2 || uses.is_multiple_of(SPELLING_INTERVAL));
        self.push(&line::encode(header, spelt_out, run))
    }

    fn push(&self, line: &[u8]) -> Result<()> {
        let mut writer = lock(&self.writer);
        writer.waiting.extend_from_slice(line);
        if writer.waiting.len() >= BUFFER { self.checked(writer.drain(&self.path)) } else { Ok(()) }
    }

    /// An empty journal under the same lock, which no reader sees until it [replaces](Self::replace) this one.
    pub fn draft(&self) -> Result<Self> {
        let path = self.folder.join(".repro-draft-journal");
        let lock = File::create(&path)
            .and_then(|_| self.lock.try_clone())
            .map_err(|cause| Error::io("write", &path, cause))?;
        Ok(Self {
            folder: self.folder.clone(),
            path,
            notes: self.notes.clone(),
            writer: Mutex::default(),
            lock,
        })
    }

    pub fn replace(self, other: &Self) -> Result<()> {
        self.flush().and_then(|()| self.sync())?;
        other.checked(fs::rename(&self.path, &other.path))
    }

    /// Deletes it and its notes.
    pub fn remove(&self) -> Result<()> {
        remove_file(&self.path).and_then(|()| remove_file(&self.notes))
    }

    /// Hands waiting lines to the system, after which killing the process cannot lose them.
    pub fn flush(&self) -> Result<()> {
        self.checked(lock(&self.writer).drain(&self.path))
    }

    /// Puts flushed lines on the disk, without holding up the runs that append meanwhile.
    pub fn sync(&self) -> Result<()> {
        let mut writer = lock(&self.writer);
        let file =
            std::mem::take(&mut writer.unsynced).then(|| writer.file.as_ref().map(File::try_clone)).flatten();
        drop(writer);
        self.checked(file.map_or(Ok(()), |file| file?.sync_data()))
    }

    fn checked(&self, result: io::Result<()>) -> Result<()> {
        result.map_err(|cause| Error::io("write", &self.path, cause))
    }
}

impl Writer {
    fn drain(&mut self, path: &Path) -> io::Result<()> {
        if self.waiting.is_empty() {
            return Ok(());
        }
        // After a failed write the file is opened anew, which closes off the torn line.
        let mut file = self.file.take().map_or_else(|| open_at_line_start(path), Ok)?;
        let written = file.write_all(&self.waiting);
        self.waiting.clear();
        written?;
        (self.file, self.unsynced) = (Some(file), true);
        Ok(())
    }
}

fn open_at_line_start(path: &Path) -> io::Result<File> {
    let mut file = File::options().create(true).read(true).append(true).open(path)?;
    let mut last = [b'\n'];
    if file.metadata()?.len() > 0 {
        file.seek(SeekFrom::End(-1))?;
        file.read_exact(&mut last)?;
    }
    if last != [b'\n'] {
        file.write_all(b"\n")?;
    }
    Ok(file)
}

/// Calls `visit` on each intact line, and returns how many are damaged. A last line that is still
/// being written, or that a kill cut short, is not counted.
pub fn read(path: &Path, mut visit: impl FnMut(Entry)) -> Result<usize> {
    let failure = |cause| Error::io("read", path, cause);
    let reader = match File::open(path) {
        Ok(file) => BufReader::with_capacity(BUFFER, file),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(0),
        Err(cause) => return Err(failure(cause)),
    };
    // Only what is there now: the file may be growing, or be no regular file at all.
    let length = reader.get_ref().metadata().map_err(failure)?.len();
    let mut reader = reader.take(length);
    let (mut line, mut damaged) = (Vec::new(), 0);
    while reader.read_until(b'\n', &mut line).map_err(failure)? > 0 {
        match Entry::decode(line.trim_ascii_end()) {
            Some(entry) => visit(entry),
            None if line.trim_ascii().is_empty() => {}
            None => {
                damaged += usize::from(line.ends_with(b"\n"));
                line::salvage(&line).for_each(&mut visit);
            }
        }
        line.clear();
    }
    Ok(damaged)
}

/// The journals in one folder, in name order: `journal.jsonl` and any `journal-I-of-N.jsonl`.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files = entries_of(folder, "journal");
    files.retain(|path| path.ends_with(FILE) || shard_of(path).is_some());
    files
}

/// The shard that wrote a journal, by its name.
pub fn shard_of(path: &Path) -> Option<Shard> {
    let name = path.file_name()?.to_str()?;
    name.strip_prefix("journal-")?.strip_suffix(".jsonl")?.replace("-of-", "/").parse().ok()
}

/// The journals of every result folder below `out`.
pub fn files_under(out: &Path) -> Vec<PathBuf> {
    let specs_and_papers = entries_of(out, "");
    let specs_of_papers = Vec::from_iter(specs_and_papers.iter().flat_map(|paper| entries_of(paper, "")));
    specs_and_papers.iter().chain(&specs_of_papers).flat_map(|folder| files_in(folder)).collect()
}

pub fn is_result_folder(folder: &Path) -> bool {
    [FILE, OWNER].iter().any(|name| folder.join(name).exists())
}

/// Microseconds since 1970.
pub fn microseconds(time: SystemTime) -> u64 {
    time.duration_since(SystemTime::UNIX_EPOCH).map_or(0, |since| since.as_micros() as u64)
}

/// The present time in microseconds. No two calls give the same, so it serves as an id too.
pub fn unique_time() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    LAST.fetch_max(microseconds(SystemTime::now()), Ordering::Relaxed);
    LAST.fetch_add(1, Ordering::Relaxed)
}

/// A file that is not there is no error.
pub fn remove_file(path: &Path) -> Result<()> {
    if path.exists() {
        fs::remove_file(path).map_err(|cause| Error::io("remove", path, cause))
    } else {
        Ok(())
    }
}

/// The entries of a folder whose names start with `prefix`, in name order.
fn entries_of(folder: &Path, prefix: &str) -> Vec<PathBuf> {
    let all = fs::read_dir(folder).into_iter().flatten().flatten();
    let named = all.filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix));
    let mut paths = Vec::from_iter(named.map(|entry| entry.path()));
    paths.sort();
    paths
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::record::Status;

    #[test]
    fn damage_to_any_one_byte_costs_at_most_that_run() {
        let record = Record::unsuccessful(Status::Failed, r#"a "quoted" ,"crc":" message"#, 0.5);
        let run = serde_json::to_string(&record).unwrap();
        let dependencies =
            Dependencies { code: [("run".into(), "1".into())].into(), ..Dependencies::default() };
        let intact: Vec<u8> = (1..=3)
            .flat_map(|key| line::encode(&Header { key, ..Header::default() }, Some(&dependencies), &run))
            .collect();
        let length = intact.len() / 3;
        let file = tempfile::NamedTempFile::new().unwrap();
        for (at, byte) in (length..2 * length).flat_map(|at| [(at, b'#'), (at, b'\n'), (at, 0xff)]) {
            let mut bytes = intact.clone();
            bytes[at] = byte;
            fs::write(file.path(), &bytes).unwrap();
            let mut keys = Vec::new();
            read(file.path(), |entry| keys.push(entry.header.key)).unwrap();
            let only_the_line_end_is_hit = at == 2 * length - 1;
            assert_eq!(keys, if only_the_line_end_is_hit { vec![1, 2, 3] } else { vec![1, 3] }, "byte {at}");
        }
    }

    /// The condition under which Windows locks a file, checked where the tests run.
    #[cfg(unix)]
    #[test]
    fn the_lock_is_held_on_a_file_that_is_open_for_more_than_appending() {
        let folder = tempfile::tempdir().unwrap();
        let journal = Journal::open(folder.path(), None).unwrap();
        // SAFETY: it reads the flags of a descriptor that `journal` owns.
        let flags = unsafe { libc::fcntl(std::os::fd::AsRawFd::as_raw_fd(&journal.lock), libc::F_GETFL) };
        assert_eq!(flags & (libc::O_APPEND | libc::O_ACCMODE), libc::O_WRONLY);
        let rival = File::open(folder.path().join(".lock")).unwrap();
        assert!(matches!(rival.try_lock(), Err(TryLockError::WouldBlock)));
    }

    #[test]
    fn the_journal_of_format_one_reads_whole() {
        let path =
            Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/format-1/results/stored/journal.jsonl");
        let mut records = Vec::new();
        assert_eq!(read(&path, |entry| records.push(entry.record().unwrap())).unwrap(), 0);
        let stored = fs::read_to_string(&path).unwrap();
        assert_eq!(records.len(), stored.lines().count());
        for (record, line) in records.iter().zip(stored.lines()) {
            let json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
            assert_eq!(json(&serde_json::to_string(record).unwrap()), json(line)["run"]);
        }
    }
}
