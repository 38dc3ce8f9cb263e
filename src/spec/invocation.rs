//! A spec with the command and the flags that change its results: enough to run it again.

use serde::{Deserialize, Serialize};

use super::{gaps::GapKind, import::ReadingFlag, release::Version};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Invocation {
    /// A bundled name such as `smclp/table5`, or a path as the user gave it.
    pub spec: String,
    pub bundled: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub replicates: Option<usize>,
    /// In seconds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time_limit: Option<f64>,
    /// `KEY=VALUE`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub set: Vec<String>,
    #[serde(flatten)]
    pub mode: Mode,
    /// The release whose bundled specs are meant. Only `repro verify` asks for an earlier one.
    #[serde(skip)]
    pub release: Version,
    /// Only `repro verify` asks for fewer than all.
    #[serde(skip)]
    pub programs: Programs,
}

/// The programs of a spec that may start. The files of the others are not even read.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Programs {
    None,
    Checker,
    /// Those whose files are all there.
    Present,
    #[default]
    All,
}

impl Invocation {
    /// A spec by path or bundled name, with no flags.
    pub fn of(spec: &str) -> Self {
        Self { spec: spec.into(), ..Self::default() }
    }

    /// The flags that change what the spec means, as words of a command.
    pub fn flags(&self) -> Vec<String> {
        let single = [
            ("--seed", self.seed.map(|seed| seed.to_string())),
            ("--replicates", self.replicates.map(|replicates| replicates.to_string())),
            ("--time-limit", self.time_limit.map(|seconds| seconds.to_string())),
        ];
        let all = single.into_iter().chain(self.set.iter().map(|set| ("--set", Some(set.clone()))));
        all.filter_map(|(flag, value)| Some([flag.into(), value?])).flatten().collect()
    }
}

/// The command that a spec is run by.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "StoredMode", into = "StoredMode")]
pub enum Mode {
    #[default]
    Run,
    Compare {
        /// The file of further algorithms. Without one, every pair is compared.
        with: Option<String>,
        flags: Comparing,
    },
    Tune {
        with: Option<String>,
        /// The flags that only `repro tune` has.
        flags: Vec<String>,
    },
}

impl Mode {
    pub fn command(&self) -> &'static str {
        match self {
            Self::Run => "run",
            Self::Compare { .. } => "compare",
            Self::Tune { .. } => "tune",
        }
    }

    /// The file whose algorithms join the spec's.
    pub fn with(&self) -> Option<&str> {
        match self {
            Self::Run => None,
            Self::Compare { with, .. } | Self::Tune { with, .. } => with.as_deref(),
        }
    }

    pub fn comparing(&self) -> Option<&Comparing> {
        if let Self::Compare { flags, .. } = self { Some(flags) } else { None }
    }

    pub fn reading(&self) -> &[ReadingFlag] {
        self.comparing().map_or(&[], |flags| &flags.reading)
    }

    pub fn margin(&self) -> Option<f64> {
        self.comparing()?.margin
    }
}

/// The flags that only `repro compare` has.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Comparing {
    /// The largest difference of mean gaps, in percent, that does not matter.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub margin: Option<f64>,
    /// The label of the algorithm that is compared with each of the others.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub focus: Option<String>,
    /// Whether larger objectives are better, where no problem says so.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub maximise: bool,
    /// The gaps, in percent, to which the runs are timed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub targets: Vec<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap: Option<GapKind>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<f64>,
    /// How to read the table that the command names.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub reading: Vec<ReadingFlag>,
}

/// A mode as `index.json` and `manifest.json` store it.
#[derive(Default, Serialize, Deserialize)]
struct StoredMode {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    with: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    tuning: Option<Vec<String>>,
    /// Marks a comparison that has no `with`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    compare: bool,
    #[serde(flatten)]
    flags: Comparing,
}

impl From<StoredMode> for Mode {
    fn from(stored: StoredMode) -> Self {
        match (stored.with, stored.tuning) {
            (with, Some(flags)) => Self::Tune { with, flags },
            (None, None) if !stored.compare => Self::Run,
            (with, None) => Self::Compare { with, flags: stored.flags },
        }
    }
}

impl From<Mode> for StoredMode {
    fn from(mode: Mode) -> Self {
        match mode {
            Mode::Run => Self::default(),
            Mode::Compare { with, flags } => Self { compare: with.is_none(), with, flags, tuning: None },
            Mode::Tune { with, flags } => Self { with, tuning: Some(flags), ..Self::default() },
        }
    }
}
