//! The user's own options for `sbatch`, and which of them each job gets.

use super::Submitted;

/// Long names with their letters. Each takes a value.
const ARRAY: &[&str] = &["--array", "-a"];
const CLUSTERS: &[&str] = &["--clusters", "--cluster", "-M"];
const DEPENDENCY: &[&str] = &["--dependency", "-d"];
/// What only the runs need. Slurm refuses some of them without the others.
const DEVICES: &[&str] = &[
    "--gres",
    "--gres-flags",
    "--gpus",
    "-G",
    "--gpus-per-node",
    "--gpus-per-socket",
    "--gpus-per-task",
    "--gpu-bind",
    "--gpu-freq",
    "--cpus-per-gpu",
    "--mem-per-gpu",
    "--ntasks-per-gpu",
    "--tres-per-task",
    "--tres-bind",
    "--licenses",
    "-L",
];

pub struct UserOptions {
    words: Vec<String>,
    /// The `%N` of the user's `--array`, which limits how many tasks run at once; or else empty.
    pub throttle: String,
    /// The indices in the user's `--array`, which cannot be honoured.
    pub ignored_indices: Option<String>,
}

impl UserOptions {
    pub fn new(words: &[String]) -> Self {
        let (mut words, arrays) = without(words, ARRAY);
        // It silences `--parsable` too, and the merge needs the array's id.
        words.retain(|word| word != "--quiet" && word != "-Q");
        let array = arrays.last().map_or("", String::as_str);
        let (indices, throttle) = array.split_at(array.find('%').unwrap_or(array.len()));
        Self {
            words,
            throttle: throttle.into(),
            ignored_indices: (!indices.is_empty()).then(|| indices.into()),
        }
    }

    /// The options for a job, which gets devices only if it `does_runs`.
    pub fn for_job(&self, does_runs: bool) -> Vec<String> {
        without(&self.words, if does_runs { &[] } else { DEVICES }).0
    }

    /// Sends later jobs to the cluster that took `job`, since a job's id means nothing on another.
    pub fn follow(&mut self, job: &Submitted) {
        if let Some(cluster) = &job.cluster {
            self.words = without(&self.words, CLUSTERS).0;
            self.words.push(format!("--clusters={cluster}"));
        }
    }
}

/// For a job that waits for the arrays, which have themselves waited for what the user named.
pub fn without_dependency(words: &[String]) -> Vec<String> {
    without(words, DEPENDENCY).0
}

/// The words without the options in `names`, and those options' values.
fn without(words: &[String], names: &[&str]) -> (Vec<String>, Vec<String>) {
    let (mut rest, mut values, mut words) = (Vec::new(), Vec::new(), words.iter());
    while let Some(word) = words.next() {
        let attached = |name: &&str| {
            let value = word.strip_prefix(name)?;
            if name.starts_with("--") { value.strip_prefix('=') } else { Some(value) }
        };
        if names.contains(&word.as_str()) {
            values.extend(words.next().cloned());
        } else if let Some(value) = names.iter().find_map(attached) {
            values.push(value.into());
        } else {
            rest.push(word.clone());
        }
    }
    (rest, values)
}
