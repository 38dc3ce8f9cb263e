//! Warnings about input that was accepted, but perhaps not as its author meant it.
//!
//! One file is read for many combinations and readings, so each warning is passed on only once.

use std::{
    collections::BTreeSet,
    fmt::Display,
    sync::{Mutex, OnceLock},
};

static LISTENER: OnceLock<fn(&str)> = OnceLock::new();
static RAISED: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

/// Sends warnings to `listener`. Without one, they go to stderr.
pub fn listen(listener: fn(&str)) {
    LISTENER.get_or_init(|| listener);
}

pub fn warn(place: impl Display, message: impl Display) {
    let text = super::plain(&format!("{place}: {message}"));
    if RAISED.lock().is_ok_and(|mut raised| raised.insert(text.clone())) {
        LISTENER.get().map_or_else(|| eprintln!("warning: {text}"), |listener| listener(&text));
    }
}
