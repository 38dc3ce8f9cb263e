//! From a file's bytes to text: size limits, gzip, encodings and line ends.

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use encoding_rs::{UTF_8, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use crate::{Error, Result, text::warning::warn};

/// The most bytes that an input file may have, packed or unpacked.
const MAX_FILE_BYTES: u64 = 256 << 20;

/// Files that get passed by mistake, by their first bytes.
const NOT_TEXT: [(&[u8], &str); 7] = [
    (b"PK\x03\x04", "this is a zip archive, and no Excel or OpenDocument workbook: unpack it first"),
    (
        b"\xd0\xcf\x11\xe0",
        "this is an old or locked Excel or Word file: save it as .xlsx without a password, or as CSV",
    ),
    (b"%PDF-", "this is a PDF file, not text"),
    (b"{\\rtf", "this is rich text: save it as plain text"),
    (b"\xfd7zXZ", "this is packed with xz: unpack it first"),
    (b"\xff\xfe\0\0", "this is UTF-32: save it as UTF-8"),
    (b"\0\0\xfe\xff", "this is UTF-32: save it as UTF-8"),
];

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let read = || {
        super::outputs::check_input(path)?;
        let unreadable = |cause| Error::input(format!("cannot be read: {cause}"));
        let file = File::open(path).map_err(unreadable)?;
        let metadata = file.metadata().map_err(unreadable)?;
        if metadata.is_dir() {
            return Err(Error::input("this is a folder, where a file is expected"));
        }
        let mut bytes = Vec::with_capacity(within_limit(metadata.len(), "the file")?);
        // A pipe or a device does not know its length.
        (&file).take(MAX_FILE_BYTES).read_to_end(&mut bytes).map_err(unreadable)?;
        let beyond =
            if bytes.len() as u64 == MAX_FILE_BYTES { (&file).read(&mut [0]).unwrap_or(0) } else { 0 };
        within_limit((bytes.len() + beyond) as u64, "the file")?;
        Ok(bytes)
    };
    read().map_err(|error| error.at(path.display()))
}

fn within_limit(length: u64, what: &str) -> Result<usize> {
    if length > MAX_FILE_BYTES {
        return Err(Error::input(format!("{what} is larger than the limit of {} MB", MAX_FILE_BYTES >> 20)));
    }
    Ok(length as usize)
}

/// The text in `bytes`, with `\n` line ends. Every line keeps its number.
pub(super) fn to_text(name: &str, bytes: Vec<u8>) -> Result<String> {
    let bytes = if bytes.starts_with(b"\x1f\x8b") { unpack(&bytes)? } else { bytes };
    if let Some((_, advice)) = NOT_TEXT.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        return Err(Error::input(*advice));
    }
    // A byte-order mark overrides the encoding that is given.
    let (text, encoding, is_damaged) =
        if str::from_utf8(&bytes).is_ok() { UTF_8 } else { WINDOWS_1252 }.decode(&bytes);
    if is_damaged {
        return Err(Error::input(format!("the {} text is damaged or cut short", encoding.name())));
    }
    let mut text = text.into_owned();
    if text.contains('\r') {
        // Windows programs that translate line ends twice write the first kind.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    if let Some(position) = text.find('\0') {
        let place = format!("{name}:{}", 1 + text[..position].matches('\n').count());
        return Err(Error::input("a zero byte: this is not text in UTF-8, or it is damaged").at(place));
    }
    if encoding == WINDOWS_1252 {
        warn(name, "it is not UTF-8, and is read as Windows-1252; if its names look wrong, save it as UTF-8");
    }
    // Files that were joined carry a byte-order mark each, and DOS ended a file with Ctrl-Z.
    if text.contains('\u{feff}') {
        text = text.replace('\u{feff}', "");
    }
    text.truncate(text.trim_end_matches('\x1a').len());
    Ok(unfenced(&text).unwrap_or(text))
}

/// Unpacks twice, first only counting, so that a small file cannot claim much memory.
fn unpack(packed: &[u8]) -> Result<Vec<u8>> {
    let damaged = |cause| Error::input(format!("the gzip file is damaged or cut short: {cause}"));
    let length = io::copy(&mut MultiGzDecoder::new(packed).take(MAX_FILE_BYTES + 1), &mut io::sink());
    let mut bytes = Vec::with_capacity(within_limit(length.map_err(damaged)?, "unpacked, the file")?);
    MultiGzDecoder::new(packed).read_to_end(&mut bytes).map_err(damaged)?;
    Ok(bytes)
}

/// The inside of a Markdown code fence that was copied along with it.
fn unfenced(text: &str) -> Option<String> {
    let inside = text.trim().strip_prefix("```")?.strip_suffix("```")?;
    let blank_lines = &text[..text.len() - text.trim_start().len()];
    Some([blank_lines, &inside[inside.find('\n')?..]].concat())
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    fn gzip(bytes: &[u8]) -> Vec<u8> {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }

    fn refusal(bytes: &[u8]) -> String {
        to_text("f", bytes.into()).unwrap_err().to_string()
    }

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        let saved: [Vec<u8>; 8] = [
            "\u{feff}café\r\n2\r\n".into(),
            "café\r2\r".into(),
            "café\r\r\n2\n\x1a".into(),
            b"caf\xe9\n2\n".into(),
            utf16("\u{feff}café\r\n2\r\n", u16::to_le_bytes),
            utf16("\u{feff}café\n2\n", u16::to_be_bytes),
            gzip("café\n2\n".as_bytes()),
            [gzip("café\n".as_bytes()), gzip(b"2\n")].concat(),
        ];
        for bytes in saved {
            assert_eq!(to_text("f", bytes).unwrap(), "café\n2\n");
        }
        assert_eq!(to_text("f", "```csv\na\n```\n".into()).unwrap(), "\na\n");
    }

    #[test]
    fn what_cannot_be_read_with_certainty_is_refused_with_its_cause() {
        assert!(refusal(b"PK\x03\x04....").contains("Excel"));
        assert!(refusal(b"\xff\xfea\0b").contains("cut short"));
        assert!(refusal(&gzip(b"1 2 3")[..15]).contains("cut short"));
        assert!(refusal(b"12\n34\0\0").starts_with("f:2: a zero byte"));
    }

    #[test]
    fn the_size_limit_holds_before_and_after_unpacking() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(MAX_FILE_BYTES + 1).unwrap();
        assert!(read_bytes(file.path()).unwrap_err().to_string().contains("limit of 256 MB"));
        assert!(refusal(&gzip(&[b' '; 1 << 20]).repeat(257)).contains("unpacked, the file is larger"));
    }
}
