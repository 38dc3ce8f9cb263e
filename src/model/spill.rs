//! A temporary file of JSON objects, for the solutions and curves of runs that need not stay in memory.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, BufWriter, Write},
    num::NonZeroU64,
    sync::{LazyLock, Mutex, MutexGuard},
};

use serde::Serialize;

/// The offset of an object's first key. It follows a `{`, so it is never 0.
pub type Position = NonZeroU64;

struct Spill {
    writer: BufWriter<File>,
    reader: BufReader<File>,
    /// `None` after a failed write, when the length of the file is unknown.
    written: Option<u64>,
    read: u64,
}

/// `None` if no temporary file can be made.
fn lock() -> MutexGuard<'static, Option<Spill>> {
    fn open() -> io::Result<Spill> {
        // The name is removed on return, so that not even a kill leaves the file behind.
        let file = tempfile::NamedTempFile::new()?;
        let (writer, reader) =
            (BufWriter::with_capacity(1 << 16, file.reopen()?), BufReader::new(file.reopen()?));
        Ok(Spill { writer, reader, written: Some(0), read: 0 })
    }
    static SPILL: LazyLock<Mutex<Option<Spill>>> = LazyLock::new(|| Mutex::new(open().ok()));
    SPILL.lock().expect("no holder panics")
}

/// `None` for an object without keys, which is not stored.
pub fn put(object: &impl Serialize) -> io::Result<Option<Position>> {
    let mut line = serde_json::to_vec(object)?;
    if line == b"{}" {
        return Ok(None);
    }
    line.push(b'\n');
    let mut spill = lock();
    let spill = spill.as_mut().ok_or(io::ErrorKind::NotFound)?;
    let start = spill.written.take().ok_or(io::ErrorKind::StorageFull)?;
    spill.writer.write_all(&line)?;
    spill.written = Some(start + line.len() as u64);
    Ok(Position::new(start + 1))
}

/// Adds the keys of a stored object to the object with which `json` ends.
pub fn merge_into(json: &mut Vec<u8>, position: Position) -> io::Result<()> {
    let mut spill = lock();
    let spill = spill.as_mut().ok_or(io::ErrorKind::NotFound)?;
    spill.writer.flush().map_err(|cause| io::Error::other(format!("in the temporary folder: {cause}")))?;
    spill.reader.seek_relative(position.get() as i64 - spill.read as i64)?;
    json.pop();
    json.push(b',');
    spill.read = position.get() + spill.reader.read_until(b'\n', json)? as u64;
    json.pop();
    Ok(())
}
