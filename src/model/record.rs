//! What is kept of one run.

use std::{
    io,
    mem::take,
    num::NonZeroU16,
    ops::{Deref, DerefMut},
    sync::{Arc, LazyLock},
    time::Duration,
};

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Value as Json, value::RawValue};

use super::{
    name::Name,
    seconds::{Seconds, widened},
    spill,
};
use crate::{Result, Run, Solved, Table, choice, error::ErrorKind};

choice! {
    #[derive(Default, Serialize, Deserialize)]
    #[serde(rename_all = "lowercase")]
    pub enum Status {
        #[default]
        Ok = "ok",
        Infeasible = "infeasible",
        Timeout = "timeout",
        Failed = "failed",
    }
}

/// A plan's records in plan order; `None` for a run that has not been done.
pub type Records = Vec<Option<Arc<Record>>>;

/// This is the stored form too: see docs/reference/stored-runs.md before changing it.
///
/// A study holds a million of these, so the fields that many runs lack are in [`Extras`]. They read and write
/// like fields of the record.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(remote = "Self")]
pub struct Record {
    pub status: Status,
    /// Only for status `ok`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objective: Option<f64>,
    /// NaN for an imported run that reports no work.
    #[serde(deserialize_with = "null_as_nan")]
    pub work: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proven_optimal: Option<bool>,
    /// NaN for an imported run that has no time.
    #[serde(deserialize_with = "null_as_nan")]
    pub seconds: f32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cpu_seconds: Option<Seconds>,
    /// When it first had its final objective.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seconds_to_best: Option<Seconds>,
    /// Whether a time limit may have decided its result.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub clocked: bool,
    /// Whether a limit ended it. Its `seconds` then say only that it needed at least so long.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub cut_off: bool,
    /// Whether the run is known to have used no random number and no clock.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub deterministic: bool,
    #[serde(default, skip_serializing_if = "is_empty")]
    pub counters: Box<[(Name, f64)]>,
    /// The name of the machine that made it. Imported runs, and those of releases before 0.3.0, have none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub host: Option<Name>,
    /// Of that machine.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cores: Option<NonZeroU16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub memory_gb: Option<NonZeroU16>,
    /// When it ended, and the id of what it depended on. A journal's line has these beside the record.
    #[serde(skip)]
    pub time: u64,
    #[serde(skip)]
    pub code: u64,
    /// Where [`Record::lean`] has put its solution and curves.
    #[serde(skip)]
    spilled: Option<spill::Position>,
    #[serde(flatten, skip_deserializing)]
    extras: Option<Box<Extras>>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Extras {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    solution: Option<Box<RawValue>>,
    /// (work, best objective), rising in work.
    #[serde(skip_serializing_if = "is_empty")]
    pub curve: Box<[(f64, f64)]>,
    /// (seconds, best objective), rising in seconds.
    #[serde(skip_serializing_if = "is_empty")]
    pub progress: Box<[(f64, f64)]>,
    #[serde(skip_serializing_if = "is_empty")]
    pub details: Box<[(String, Table)]>,
    /// Why the status is not `ok`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Box<str>>,
    /// What a program wrote.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub output: Option<Box<Output>>,
    /// The edits after which the user chose to keep this run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kept: Option<Name>,
    /// By how much it passed its time limit. `None` if it had none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overrun_seconds: Option<f32>,
    /// The most resident memory that a program and its children had.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_memory_mb: Option<f32>,
    /// The best objective that a program printed, if that beats its final one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub passed_over: Option<f64>,
}

impl Extras {
    /// `None` if it holds nothing.
    fn boxed(self) -> Option<Box<Self>> {
        let Self {
            bound: None,
            solution: None,
            error: None,
            output: None,
            kept: None,
            overrun_seconds: None,
            peak_memory_mb: None,
            passed_over: None,
            curve,
            progress,
            details,
        } = &self
        else {
            return Some(self.into());
        };
        (curve.len() + progress.len() + details.len() > 0).then(|| self.into())
    }
}

impl Deref for Record {
    type Target = Extras;

    #[inline]
    fn deref(&self) -> &Extras {
        static NONE: LazyLock<Extras> = LazyLock::new(Extras::default);
        self.extras.as_deref().unwrap_or_else(|| &NONE)
    }
}

impl DerefMut for Record {
    fn deref_mut(&mut self) -> &mut Extras {
        self.extras.get_or_insert_default()
    }
}

impl Serialize for Record {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, serializer)
    }
}

/// The text is read once for each of the two structs, because `flatten` cannot read a `RawValue`.
impl<'de> Deserialize<'de> for Record {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let json = Box::<RawValue>::deserialize(deserializer)?;
        let read = || Ok(Self { extras: Extras::deserialize(&*json)?.boxed(), ..Self::deserialize(&*json)? });
        read().map_err(|cause: serde_json::Error| serde::de::Error::custom(cause))
    }
}

fn null_as_nan<'de, D: Deserializer<'de>, T: Deserialize<'de> + From<f32>>(number: D) -> Result<T, D::Error> {
    Ok(Option::deserialize(number)?.unwrap_or(f32::NAN.into()))
}

/// The end of each of a program's streams.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Output {
    /// Only of a plain program.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub stdout: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub stderr: String,
    /// The solution of a run that did not succeed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refused: Option<Json>,
    /// What else that run said, so that its solution can be scored again.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub readout: Option<Json>,
}

/// A solver that knows its limit stops after about this share of it, to have time for its answer.
pub const NEARLY: f32 = 0.9;

/// To the known value, and to the best value known or found.
pub const GAPS: [&str; 2] = ["gap", "gap_to_best"];
pub const TIMES: [&str; 3] = ["seconds", "cpu_seconds", "seconds_to_best"];

/// Whether `runs` gets this column only when an expression reads it. In each such column, smaller is better.
pub fn is_given_on_request(column: &str) -> bool {
    GAPS.contains(&column) || TIMES.contains(&column)
}

/// The (seconds, objective) of `progress` that come before `last`, and then that one.
#[inline]
pub fn up_to(progress: &[(f64, f64)], last: Option<(f64, f64)>) -> impl Iterator<Item = (f64, f64)> {
    let is_earlier = move |&(seconds, _): &(f64, f64)| last.is_some_and(|(found, _)| seconds < found);
    progress.iter().copied().take_while(is_earlier).chain(last)
}

fn is_empty<T>(items: &[T]) -> bool {
    items.is_empty()
}

impl Record {
    pub fn of(result: Result<Solved>, seconds: f32) -> Self {
        let mut solved = match result {
            Ok(solved) if solved.evaluation.is_feasible() => solved,
            Ok(solved) => {
                return Self::unsuccessful(
                    Status::Infeasible,
                    &solved.evaluation.violations.join("; "),
                    seconds,
                );
            }
            Err(error) => {
                let status = match error.kind() {
                    ErrorKind::Timeout => Status::Timeout,
                    ErrorKind::Infeasible => Status::Infeasible,
                    _ => Status::Failed,
                };
                return Self::unsuccessful(status, &error.to_string(), seconds);
            }
        };
        // JSON has no NaN or infinity.
        solved.counters.retain(|(_, value)| value.is_finite());
        solved.curve.retain(|(work, _)| work.is_finite());
        // These are copies of the exact size. Shrinking would leave a gap in the heap for each of a million runs.
        let solution = serde_json::to_string(&solved.solution).map(|json| String::from(&*json));
        let extras = Extras {
            bound: solved.bound,
            solution: solution.and_then(RawValue::from_string).ok(),
            curve: solved.curve[..].into(),
            progress: solved.progress[..].into(),
            ..Extras::default()
        };
        Self {
            objective: Some(solved.evaluation.objective),
            work: if solved.work.is_finite() { solved.work } else { 0.0 },
            proven_optimal: solved.proven_optimal,
            seconds,
            seconds_to_best: solved.seconds_to_best().map(|seconds| Seconds::from(seconds as f32)),
            deterministic: solved.deterministic,
            counters: solved.counters.iter().map(|(name, value)| (Name::new(name), *value)).collect(),
            extras: Extras { details: solved.details.into(), ..extras }.boxed(),
            ..Self::default()
        }
    }

    pub fn untimed() -> Self {
        Self { seconds: f32::NAN, ..Self::default() }
    }

    pub fn unsuccessful(status: Status, error: &str, seconds: f32) -> Self {
        const MAX_ERROR_BYTES: usize = 8000;
        let error = Some(error[..error.floor_char_boundary(MAX_ERROR_BYTES)].into());
        Self { status, seconds, extras: Extras { error, ..Extras::default() }.boxed(), ..Self::default() }
    }

    /// Adds what the run itself has seen, whether it succeeded or not.
    pub fn observed(mut self, mut run: Run, cpu: Option<Duration>) -> Self {
        static HOST: LazyLock<(Option<Name>, Option<NonZeroU16>, Option<NonZeroU16>)> = LazyLock::new(|| {
            let (cores, memory_gb) = crate::process::cpu::of_machine();
            (Some(Name::new(&gethostname::gethostname().to_string_lossy())), cores, memory_gb)
        });
        ((self.host, self.cores, self.memory_gb), self.clocked) = (*HOST, run.is_clocked());
        self.cpu_seconds = run.usage.map_or(cpu, |usage| usage.cpu).map(|cpu| cpu.as_secs_f32().into());
        if self.is_ok() {
            run.output.refused = None;
        }
        let peak_memory_mb = run.usage.and_then(|usage| usage.peak_memory_mb);
        let output = (run.output != Output::default()).then(|| run.output.into());
        if output.is_some() || peak_memory_mb.is_some() || run.passed_over.is_some() {
            (self.output, self.peak_memory_mb, self.passed_over) = (output, peak_memory_mb, run.passed_over);
        }
        self.seconds_to_best = self.seconds_to_best.map(|own| f32::from(own).min(self.seconds).into());
        self.hold_against(run.time_limit);
        self
    }

    /// Notes whether a limit ended it, and by how much it passed its time limit.
    pub fn hold_against(&mut self, time_limit: Option<Duration>) {
        self.cut_off = self.status == Status::Timeout;
        let Some(limit) = time_limit.map(|limit| limit.as_secs_f32()) else { return };
        let has_given_up = self.clocked && self.proven_optimal != Some(true);
        let is_late = self.seconds >= if has_given_up { NEARLY * limit } else { limit };
        self.cut_off |= is_late && self.is_ok();
        self.overrun_seconds = Some((self.seconds - limit).max(0.0));
    }

    /// Drops its output, and moves its solution and curves to a temporary file. They are most of its size.
    pub fn lean(mut self) -> Self {
        let Some(mut rest) = self.extras.take() else { return self };
        let (curve, progress) = (take(&mut rest.curve), take(&mut rest.progress));
        let bulk = Extras { solution: rest.solution.take(), curve, progress, ..Extras::default() };
        match spill::put(&bulk) {
            Ok(position) => self.spilled = position.or(self.spilled),
            Err(_) => (rest.solution, rest.curve, rest.progress) = (bulk.solution, bulk.curve, bulk.progress),
        }
        Self { extras: Extras { output: None, ..*rest }.boxed(), ..self }
    }

    /// Drops its solution, its curves and its output.
    pub fn without_bulk(self) -> Self {
        Self { extras: Extras { bound: self.bound, ..Extras::default() }.boxed(), ..self }
    }

    /// Appends it as JSON. A lean record gets back its solution and curves. A program's output is left out, and so
    /// are the later lines of an error, which quote it.
    pub fn write_whole(&self, json: &mut Vec<u8>) -> io::Result<()> {
        if self.output.is_some() || self.error.as_ref().is_some_and(|error| error.contains('\n')) {
            let error = self.error.as_ref().map(|error| error.lines().next().unwrap_or_default().into());
            let extras = Extras { output: None, error, ..Extras::clone(self) }.boxed();
            return Self { extras, ..self.clone() }.write_whole(json);
        }
        serde_json::to_writer(&mut *json, self)?;
        self.spilled.map_or(Ok(()), |position| spill::merge_into(json, position))
    }

    pub fn keep(&mut self, edits: &str) {
        let earlier = self.kept.filter(|earlier| **earlier != *edits);
        self.kept =
            Some(Name::new(&earlier.map_or(edits.into(), |earlier| format!("{}; {edits}", &*earlier))));
    }

    /// Its values of [`TIMES`].
    #[inline]
    pub fn times(&self) -> [Option<f32>; 3] {
        [Some(self.seconds), self.cpu_seconds.map(f32::from), self.seconds_to_best.map(f32::from)]
    }

    pub fn set_times(&mut self, [seconds, cpu, to_best]: [Option<f32>; 3]) {
        self.seconds = seconds.unwrap_or(f32::NAN);
        (self.cpu_seconds, self.seconds_to_best) = (cpu.map(Seconds::from), to_best.map(Seconds::from));
    }

    pub fn seconds(&self) -> Option<f64> {
        Some(widened(self.seconds)).filter(|seconds| seconds.is_finite())
    }

    #[inline]
    pub fn is_ok(&self) -> bool {
        self.status == Status::Ok
    }

    pub fn solution(&self) -> Option<Json> {
        serde_json::from_str(self.solution.as_ref()?.get()).ok().filter(|solution: &Json| !solution.is_null())
    }

    pub fn counter(&self, name: &str) -> Option<f64> {
        self.counters.iter().find(|(counter, _)| **counter == *name).map(|&(_, value)| value)
    }

    /// (seconds, objective) of each better solution. Unless it says otherwise, a run has its result only at its end.
    pub fn solutions(&self) -> impl Iterator<Item = (f64, f64)> {
        up_to(
            &self.progress,
            self.seconds_to_best.map(|own| widened(own.into())).or(self.seconds()).zip(self.objective),
        )
    }

    /// When it first had a solution with this objective, if that moment is recorded.
    pub fn time_of(&self, objective: f64) -> Option<f64> {
        self.solutions().find(|&(_, own)| own == objective).map(|(seconds, _)| seconds)
    }

    /// The best objective once `work` was spent, if there was a solution by then.
    pub fn best_at(&self, work: f64) -> Option<f64> {
        self.curve.iter().take_while(|&&(at, _)| at <= work).last().map(|&(_, best)| best)
    }
}
