//! The rules by which a stored run still counts.

use std::sync::Arc;

use crate::run::{
    dependencies::{Dependencies, differing, summary},
    plan::PlannedCell,
    released::Release,
};

/// If a run took less than this share of its timeout, the timeout did not shape its search.
const PROGRAM_SHARE: f64 = 0.5;
/// A built-in algorithm may give a third of its time to one phase.
const BUILTIN_SHARE: f64 = 0.25;

/// Whether a stored run counts, and if not, why.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Validity {
    Outdated(Arc<str>),
    /// It counts only if the user says that these edits are harmless.
    Edited(Arc<str>),
    Valid,
}

impl Validity {
    /// Of all runs that were made under `old`. `release` is that of the folder that they come from.
    pub fn of_code(cell: &PlannedCell, old: &Dependencies, is_home: bool, release: &Release) -> Self {
        let now = &cell.dependencies;
        let conditions = [
            (old.budget != now.budget, "`budget` changed"),
            (old.time_limit != now.time_limit, "the time limit changed"),
            (old.parse != now.parse, "`parse` changed"),
            (now.is_self_reported() && !old.is_self_reported(), "their solutions are no longer checked"),
            (old.memory_mb.unwrap_or(u64::MAX) > now.memory_mb.unwrap_or(u64::MAX), "`memory` was lowered"),
            (old.launch.exit_codes.iter().any(|&code| !now.launch.accepts(code)), "`exit_codes` changed"),
        ];
        if let Some(&(_, why)) = conditions.iter().find(|(holds, _)| *holds) {
            return Self::Outdated(why.into());
        }
        let stop_signal = |all: &Dependencies| all.launch.stop_signal.unwrap_or_default();
        let keys = [
            (old.command != now.command, "the command"),
            (old.launch.env != now.launch.env, "`env`"),
            (old.launch.threads() != now.launch.threads(), "`threads`"),
            (stop_signal(old) != stop_signal(now), "`stop_signal`"),
            // Another spec reaches the same folder by another path.
            (is_home && old.folder.is_some() && old.folder != now.folder, "`folder`"),
        ];
        let changed = keys.iter().filter(|(differs, _)| *differs);
        let mut edits = Vec::from_iter(changed.map(|(_, key)| format!("{key} changed")));
        match cell.program.as_ref().map(|program| &program.watch) {
            None => {
                edits.extend(differing(&old.code, &now.code).iter().map(|name| format!("{name} changed")))
            }
            Some(watch) => {
                edits.extend(watch.changes_since(&old.code));
                let during = old.edited.iter().filter(|name| !watch.is_output(name));
                let during =
                    during.map(|name| format!("{name} changed")).filter(|edit| !edits.contains(edit));
                edits.extend(Vec::from_iter(during));
                // A newly named file usually follows from another edit, which says more.
                if edits.is_empty() {
                    // Earlier releases watched fewer files, so the time of such a file has to tell.
                    let new = watch.named_since(&old.code);
                    let new = new.filter(|(_, path)| !old.is_from_a_release() || release.is_older_than(path));
                    edits.extend(new.map(|(name, _)| format!("{name} is newly watched")));
                }
            }
        }
        if edits.is_empty() { Self::Valid } else { Self::Edited(summary(&edits).into()) }
    }

    /// Of a run that took `seconds` under another timeout than today's.
    pub fn of_timeout(cell: &PlannedCell, old: &Dependencies, seconds: f64) -> Self {
        let [before, now] =
            [old.timeout, cell.dependencies.timeout].map(|timeout| timeout.unwrap_or(f64::INFINITY));
        let share = match cell.program {
            Some(_) => PROGRAM_SHARE,
            // Without a timeout, a built-in algorithm stops by another rule.
            None if before.max(now).is_infinite() => 0.0,
            None => BUILTIN_SHARE,
        };
        match seconds {
            seconds if seconds < share * before.min(now) => Self::Valid,
            seconds if seconds <= now => Self::Edited("`timeout` changed".into()),
            _ => Self::Outdated("they took longer than the new `timeout`".into()),
        }
    }

    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Edited(a), Self::Edited(b)) => Self::Edited(format!("{a}, {b}").into()),
            (a, b) => a.min(b),
        }
    }
}

/// Why the solutions that were scored under `old` must be scored again, if they must.
pub fn scorer_change(cell: &PlannedCell, old: &Dependencies) -> Option<Arc<str>> {
    let mut changes = Vec::new();
    if let Some(checker) = cell.checker.as_ref().filter(|_| !cell.dependencies.is_self_reported()) {
        changes = checker.watch.changes_since(&old.checker);
        changes.extend(checker.watch.named_since(&old.checker).map(|(name, _)| format!("{name} changed")));
    }
    match old.scorer == cell.dependencies.scorer {
        true => (!changes.is_empty()).then(|| summary(&changes).into()),
        false => Some("the checker changed".into()),
    }
}
