//! Warnings about input that was accepted, but perhaps not as its author meant it.
//!
//! One file is read for many combinations and readings, so each warning is passed on only once.

use std::{
    cell::RefCell,
    collections::BTreeSet,
    fmt::Display,
    sync::{Mutex, OnceLock},
};

static LISTENER: OnceLock<fn(&str)> = OnceLock::new();
static RAISED: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

thread_local!(static COLLECTED: RefCell<Option<Vec<String>>> = const { RefCell::new(None) });

/// Does `work`, and returns the messages of its warnings in place of passing them on.
pub fn collect<T>(work: impl FnOnce() -> T) -> (T, Vec<String>) {
    let outer = COLLECTED.replace(Some(Vec::new()));
    (work(), COLLECTED.replace(outer).unwrap_or_default())
}

/// Sends warnings to `listener`. Without one, they go to stderr.
pub fn listen(listener: fn(&str)) {
    LISTENER.get_or_init(|| listener);
}

pub fn warn(place: impl Display, message: impl Display) {
    raise(&place, message.to_string());
}

fn raise(place: &dyn Display, message: String) {
    if let Some(mut messages) = COLLECTED.take() {
        messages.extend((!messages.contains(&message)).then_some(message));
        return COLLECTED.set(Some(messages));
    }
    once(&format!("{place}: {message}"));
}

/// Passes on a warning that has no place, unless that was done before.
pub fn once(text: &str) {
    if is_new(text) {
        pass_on(text);
    }
}

/// Whether this is the first call for `key`.
pub fn is_new(key: &str) -> bool {
    RAISED.lock().is_ok_and(|mut raised| raised.insert(key.into()))
}

pub fn pass_on(text: &str) {
    let text = super::plain(text);
    LISTENER.get().map_or_else(|| eprintln!("warning: {text}"), |listener| listener(&text));
}
