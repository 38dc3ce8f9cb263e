//! The apostrophe that keeps a spreadsheet from evaluating a CSV field.

/// Whether a spreadsheet would evaluate `text`. Apostrophes are skipped so that [`unguard`] is exact.
#[inline]
pub fn is_formula(text: &str) -> bool {
    if text.as_bytes().first().is_none_or(u8::is_ascii_alphanumeric) {
        return false;
    }
    let bare = text.trim_start_matches('\'');
    let starts_one = bare.starts_with(['\t', '\r']) || bare.trim_start().starts_with(['=', '+', '-', '@']);
    starts_one && !bare.parse().is_ok_and(f64::is_finite)
}

/// The text of a field without the apostrophe that kept it from being a formula.
#[inline]
pub fn unguard(field: &str) -> &str {
    if field.as_bytes().first() == Some(&b'\'') && is_formula(&field[1..]) { &field[1..] } else { field }
}
