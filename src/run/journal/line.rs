//! One line of a journal, in either format.

use std::io::Write;

use serde_json::value::RawValue;

use crate::{
    model::record::Record,
    run::{dependencies::Dependencies, identity::Key},
};

const STARTS: [&str; 2] = [r#"{"v":1,"key":""#, r#"{"v":2,"key":""#];
const CHECKSUM: &str = r#","crc":""#;

/// Which run a line holds, and what made it.
#[derive(Debug, Clone, Copy, Default)]
pub struct Header {
    pub key: Key,
    /// With the seed, this names the run whatever code makes it.
    pub cell: u64,
    pub seed: u64,
    /// A hash of the instance's files.
    pub data: u64,
    /// When the run ended, in microseconds since 1970.
    pub time: u64,
    /// The id of its [`Dependencies`].
    pub code: u64,
}

/// `run` is a record as JSON.
pub fn encode(header: &Header, dependencies: Option<&Dependencies>, run: &str) -> Vec<u8> {
    let Header { key, cell, seed, data, time, code } = header;
    let mut line = Vec::with_capacity(run.len() + 256);
    let start = STARTS[1];
    write!(line, r#"{start}{key:032x}","cell":"{cell:016x}","seed":{seed},"data":"{data:016x}","time":{time},"code":"{code:016x}""#)
        .expect("memory takes any write");
    if let Some(dependencies) = dependencies {
        line.extend_from_slice(br#","dependencies":"#);
        serde_json::to_writer(&mut line, dependencies).expect("dependencies are JSON");
    }
    write!(line, r#","run":{run}"#).expect("memory takes any write");
    let checksum = crc32fast::hash(&line);
    writeln!(line, r#"{CHECKSUM}{checksum:08x}"}}"#).expect("memory takes any write");
    line
}

/// One intact line.
pub struct Entry<'a> {
    /// In format 1, all but the key is 0.
    pub header: Header,
    /// Only in format 1: the start of the source fingerprint.
    pub release: Option<&'a str>,
    dependencies: Option<&'a str>,
    pub run: &'a str,
    /// Without its line end.
    pub bytes: &'a [u8],
}

impl<'a> Entry<'a> {
    pub(super) fn decode(bytes: &'a [u8]) -> Option<Self> {
        const TAIL: usize = r#","crc":"01234567"}"#.len();
        let (body, tail) = bytes.split_at(bytes.len().checked_sub(TAIL)?);
        let checksum = str::from_utf8(tail).ok()?.strip_prefix(CHECKSUM)?.strip_suffix(r#""}"#)?;
        if u32::from_str_radix(checksum, 16).ok()? != crc32fast::hash(body) {
            return None;
        }
        let body = str::from_utf8(body).ok()?;
        let version = STARTS.iter().position(|start| body.starts_with(start))?;
        let (key, mut rest) = body[STARTS[version].len()..].split_once("\",")?;
        let mut field = |name: &str| {
            let (value, after) = rest.strip_prefix(name)?.split_once(',')?;
            rest = after;
            Some(value.trim_matches('"'))
        };
        let mut header = Header { key: Key::from_str_radix(key, 16).ok()?, ..Header::default() };
        let release = if version == 0 { Some(field(r#""code":"#)?) } else { None };
        if release.is_none() {
            header.cell = u64::from_str_radix(field(r#""cell":"#)?, 16).ok()?;
            header.seed = field(r#""seed":"#)?.parse().ok()?;
            header.data = u64::from_str_radix(field(r#""data":"#)?, 16).ok()?;
            header.time = field(r#""time":"#)?.parse().ok()?;
            header.code = u64::from_str_radix(field(r#""code":"#)?, 16).ok()?;
        }
        let mut dependencies = None;
        if let Some(text) = rest.strip_prefix(r#""dependencies":"#) {
            let json = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>().next()?.ok()?.get();
            (dependencies, rest) = (Some(json), text.strip_prefix(json)?.strip_prefix(',')?);
        }
        Some(Self { header, release, dependencies, run: rest.strip_prefix(r#""run":"#)?, bytes })
    }

    pub fn record(&self) -> Option<Record> {
        let mut record = serde_json::from_str::<Record>(self.run).ok()?;
        (record.time, record.code) = (self.header.time, self.header.code);
        (record.is_ok() == record.objective.is_some()).then_some(record)
    }

    /// Only a few of the lines that share them spell them out.
    pub fn dependencies(&self) -> Option<Dependencies> {
        Some(Dependencies { id: self.header.code, ..serde_json::from_str(self.dependencies?).ok()? })
    }

    /// Whether its status is `ok`, without parsing the rest.
    pub fn succeeded(&self) -> bool {
        self.run.starts_with(r#"{"status":"ok""#)
    }
}

/// The intact entries inside a damaged line: a lost line end joins two good ones.
pub(super) fn salvage(line: &[u8]) -> impl Iterator<Item = Entry<'_>> {
    let mut start = 0;
    (0..line.len()).filter_map(move |at| {
        if STARTS.iter().any(|start| line[at..].starts_with(start.as_bytes())) {
            start = at;
        }
        let end = line[at..].starts_with(CHECKSUM.as_bytes()).then_some(at + CHECKSUM.len() + 10)?;
        Entry::decode(line.get(start..end)?)
    })
}
