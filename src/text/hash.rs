//! SHA-256 as text.

use std::io::{self, BufRead, BufReader, Read};

use sha2::{Digest, Sha256};

pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn of(bytes: &[u8]) -> String {
    hex(&Sha256::digest(bytes))
}

/// The digest of all that is left in `input`.
pub fn read(input: &mut dyn Read) -> io::Result<[u8; 32]> {
    let (mut hasher, mut input) = (Sha256::new(), BufReader::with_capacity(1 << 16, input));
    while let bytes @ [_, ..] = input.fill_buf()? {
        hasher.update(bytes);
        let length = bytes.len();
        input.consume(length);
    }
    Ok(hasher.finalize().into())
}
