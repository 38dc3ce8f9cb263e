//! Facts for the Python client, which asks for them with an environment variable.

use std::io::{self, Write};

use serde_json::Value as Json;

/// Writes a line to stderr that starts with the record separator, so that it cannot be taken for a message.
pub fn announce(fact: impl FnOnce() -> Json) {
    if std::env::var_os("REPRO_EVENTS").is_some() {
        // There is nowhere left to report a failure of stderr.
        let _ = writeln!(io::stderr().lock(), "\u{1e}{}", fact());
    }
}
