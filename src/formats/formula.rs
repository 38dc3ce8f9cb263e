//! The apostrophe that keeps a spreadsheet from evaluating a CSV field.

/// Whether a spreadsheet would evaluate `text`. Apostrophes are skipped so that [`unguard`] is exact.
pub fn is_formula(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    let starts_one = bare.starts_with(['\t', '\r']) || bare.trim_start().starts_with(['=', '+', '-', '@']);
    starts_one && !bare.parse().is_ok_and(f64::is_finite)
}

/// The text of a field without the apostrophe that kept it from being a formula.
pub fn unguard(field: &str) -> &str {
    field.strip_prefix('\'').filter(|text| is_formula(text)).unwrap_or(field)
}
