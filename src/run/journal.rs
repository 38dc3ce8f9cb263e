//! The append-only store of finished runs: one self-contained, checksummed JSON line each.
//!
//! The format is in docs/journal.md.

use std::{
    fs::{self, File, TryLockError},
    io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write},
    path::{Path, PathBuf},
    sync::Mutex,
};

use super::{
    identity::{Key, SOURCE_FINGERPRINT},
    shard::Shard,
};
use crate::{Error, Result, model::record::Record};

const START: &[u8] = br#"{"v":1,"key":""#;
/// Lines wait in memory up to this size, or until the next [`Journal::flush`].
const BUFFER: usize = 256 << 10;

/// The journal that this process writes in one result folder. It holds the folder's lock.
pub struct Journal {
    folder: PathBuf,
    path: PathBuf,
    writer: Mutex<Writer>,
    _lock: File,
}

#[derive(Default)]
struct Writer {
    file: Option<File>,
    waiting: Vec<u8>,
    unsynced: bool,
}

impl Journal {
    /// Creates the folder and takes its lock, calling `on_wait` first if another process has it.
    /// Each shard has a file and a lock of its own.
    pub fn open(folder: &Path, shard: Option<Shard>, on_wait: impl FnOnce()) -> Result<Self> {
        let suffix = shard.map_or(String::new(), |shard| format!("-{}-of-{}", shard.index, shard.count));
        fs::create_dir_all(folder).map_err(|cause| Error::io("create the folder", folder, cause))?;
        let lock = File::options().create(true).append(true).open(folder.join(format!(".lock{suffix}")));
        let lock = lock.map_err(|cause| Error::io("write to the folder", folder, cause))?;
        // Some network file systems have no locks; lines are self-contained, so the journal survives that.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            on_wait();
            lock.lock().map_err(|cause| Error::io("lock", folder, cause))?;
        }
        Ok(Self {
            folder: folder.into(),
            path: folder.join(format!("journal{suffix}.jsonl")),
            writer: Mutex::default(),
            _lock: lock,
        })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn append(&self, key: Key, record: &Record) -> Result<()> {
        let line = encode(key, record);
        let mut writer = self.writer.lock().expect("no writer panics");
        writer.waiting.extend_from_slice(&line);
        if writer.waiting.len() >= BUFFER { self.checked(writer.drain(&self.path)) } else { Ok(()) }
    }

    /// Hands waiting lines to the system, after which killing the process cannot lose them.
    pub fn flush(&self) -> Result<()> {
        self.checked(self.writer.lock().expect("no writer panics").drain(&self.path))
    }

    /// Puts flushed lines on the disk, without holding up the runs that append meanwhile.
    pub fn sync(&self) -> Result<()> {
        let mut writer = self.writer.lock().expect("no writer panics");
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

fn encode(key: Key, record: &Record) -> Vec<u8> {
    let mut line = Vec::with_capacity(512);
    line.extend_from_slice(START);
    write!(line, r#"{key:032x}","code":"{}","run":"#, &SOURCE_FINGERPRINT[..8])
        .expect("memory takes any write");
    serde_json::to_writer(&mut line, record).expect("a record is JSON");
    let checksum = crc32fast::hash(&line);
    writeln!(line, r#","crc":"{checksum:08x}"}}"#).expect("memory takes any write");
    line
}

/// One intact line.
pub struct Entry<'a> {
    pub key: Key,
    code: &'a str,
    run: &'a str,
}

impl<'a> Entry<'a> {
    fn decode(line: &'a [u8]) -> Option<Self> {
        const TAIL: usize = r#","crc":"01234567"}"#.len();
        let (body, tail) = line.split_at(line.len().checked_sub(TAIL)?);
        let checksum = str::from_utf8(tail).ok()?.strip_prefix(r#","crc":""#)?.strip_suffix(r#""}"#)?;
        if u32::from_str_radix(checksum, 16).ok()? != crc32fast::hash(body) {
            return None;
        }
        let (key, rest) = str::from_utf8(body.strip_prefix(START)?).ok()?.split_at_checked(32)?;
        let (code, rest) = rest.strip_prefix(r#"","code":""#)?.split_at_checked(8)?;
        Some(Self { key: Key::from_str_radix(key, 16).ok()?, code, run: rest.strip_prefix(r#"","run":"#)? })
    }

    pub fn record(&self) -> Option<Record> {
        serde_json::from_str::<Record>(self.run)
            .ok()
            .filter(|record| record.is_ok() == record.objective.is_some())
    }

    /// Whether its status is `ok`, without parsing the rest.
    pub fn succeeded(&self) -> bool {
        self.run.starts_with(r#"{"status":"ok""#)
    }

    pub fn is_from_this_code(&self) -> bool {
        SOURCE_FINGERPRINT.starts_with(self.code)
    }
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
                salvage(&line).for_each(&mut visit);
            }
        }
        line.clear();
    }
    Ok(damaged)
}

/// The intact entries inside a damaged line: a lost line end joins two good ones.
fn salvage(line: &[u8]) -> impl Iterator<Item = Entry<'_>> {
    const CHECKSUM: &[u8] = br#","crc":""#;
    let mut start = 0;
    (0..line.len()).filter_map(move |at| {
        if line[at..].starts_with(START) {
            start = at;
        }
        let end = line[at..].starts_with(CHECKSUM).then_some(at + CHECKSUM.len() + 10)?;
        Entry::decode(line.get(start..end)?)
    })
}

/// The journals in one folder, in name order: `journal.jsonl` and any `journal-I-of-N.jsonl`.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files = entries_of(folder);
    files.retain(|path| path.ends_with("journal.jsonl") || shard_of(path).is_some());
    files
}

/// The shard that wrote a journal, by its name.
pub fn shard_of(path: &Path) -> Option<Shard> {
    path.file_name()?
        .to_str()?
        .strip_prefix("journal-")?
        .strip_suffix(".jsonl")?
        .replace("-of-", "/")
        .parse()
        .ok()
}

/// The journals of every result folder below `out`.
pub fn files_under(out: &Path) -> Vec<PathBuf> {
    let specs_and_papers = entries_of(out);
    let specs_of_papers: Vec<PathBuf> = specs_and_papers.iter().flat_map(|paper| entries_of(paper)).collect();
    specs_and_papers.iter().chain(&specs_of_papers).flat_map(|folder| files_in(folder)).collect()
}

fn entries_of(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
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
        let intact: Vec<u8> = (1..=3).flat_map(|key| encode(key, &record)).collect();
        let length = intact.len() / 3;
        let file = tempfile::NamedTempFile::new().unwrap();
        for (at, byte) in (length..2 * length).flat_map(|at| [(at, b'#'), (at, b'\n'), (at, 0xff)]) {
            let mut bytes = intact.clone();
            bytes[at] = byte;
            fs::write(file.path(), &bytes).unwrap();
            let mut keys = Vec::new();
            read(file.path(), |entry| keys.push(entry.key)).unwrap();
            let only_the_line_end_is_hit = at == 2 * length - 1;
            assert_eq!(keys, if only_the_line_end_is_hit { vec![1, 2, 3] } else { vec![1, 3] }, "byte {at}");
        }
    }

    #[test]
    fn the_journal_of_format_one_reads_whole() {
        let path =
            Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/format-1/results/stored/journal.jsonl");
        let mut records = Vec::new();
        assert_eq!(read(&path, |entry| records.push(entry.record().unwrap())).unwrap(), 0);
        let stored = fs::read_to_string(&path).unwrap();
        assert_eq!(records.len(), stored.lines().count());
        for record in &records {
            let json = serde_json::to_string(record).unwrap();
            assert!(stored.contains(&format!(r#""run":{json},"crc""#)), "a field was lost: {json}");
        }
    }
}
