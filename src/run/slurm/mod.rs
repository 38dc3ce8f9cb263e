//! Job scripts for Slurm, and `sbatch` to submit them.

mod options;

use std::{
    io::Write,
    process::{Command, Stdio},
};

pub use options::UserOptions;

use crate::{Error, Result};

/// Slurm's own default.
const DEFAULT_MAX_ARRAY_SIZE: usize = 1001;

/// One call of `sbatch`.
pub struct Batch {
    options: Vec<String>,
    /// The option that ties it to other jobs. It replaces the user's own.
    dependency: Option<String>,
    pub script: String,
}

/// A job that Slurm has accepted.
pub struct Submitted {
    pub id: String,
    /// Known only if the user named clusters.
    pub cluster: Option<String>,
}

impl Batch {
    /// An array with a task for each of `shards`. `run` is the command, to which `--shard` is added.
    ///
    /// Tasks count from 0 and look their shard up, since Slurm limits a task's number, not just how many there are.
    pub fn array(
        mut options: Vec<String>,
        throttle: &str,
        shards: &[usize],
        count: usize,
        run: &[String],
        specs: &[String],
    ) -> Self {
        options.insert(0, format!("--array=0-{}{throttle}", shards.len() - 1));
        let shards: Vec<String> = shards.iter().map(usize::to_string).collect();
        let script = format!(
            "#!/bin/sh\nset -- {}\nshift \"$SLURM_ARRAY_TASK_ID\"\nexec {} {JOBS} --shard \"$1/{count}\" -- {}\n",
            shards.join(" "),
            quoted(run),
            quoted(specs),
        );
        Self { options, dependency: None, script }
    }

    /// A job that runs `merge` on each spec once the `arrays` have ended. It starts however they
    /// ended, so that it can say what is missing instead of waiting for ever.
    pub fn merge(options: Vec<String>, arrays: &[String], merge: &[String], specs: &[String]) -> Self {
        let dependency = (!arrays.is_empty()).then(|| format!("--dependency=afterany:{}", arrays.join(":")));
        let lines =
            specs.iter().map(|spec| format!("{} {JOBS} -- {} || status=$?\n", quoted(merge), quote(spec)));
        let script = format!("#!/bin/sh\nstatus=0\n{}exit $status\n", lines.collect::<String>());
        Self { options, dependency, script }
    }

    pub fn add_options(&mut self, options: Vec<String>) {
        let is_tied = self.dependency.is_some();
        self.options.extend(if is_tied { options::without_dependency(&options) } else { options });
    }

    fn arguments(&self) -> Vec<String> {
        self.options.iter().chain(&self.dependency).cloned().collect()
    }

    /// The command line that submits it.
    pub fn command(&self) -> String {
        format!("sbatch {}", quoted(&self.arguments()))
    }

    pub fn submit(&self) -> Result<Submitted> {
        let submitted = || {
            let mut child = Command::new("sbatch")
                .arg("--parsable")
                .args(self.arguments())
                // It would turn the merge into an array.
                .env_remove("SBATCH_ARRAY_INX")
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()?;
            // If sbatch refuses its options it stops reading, and its own message says more than ours would.
            let _ = child.stdin.take().map(|mut input| input.write_all(self.script.as_bytes()));
            child.wait_with_output()
        };
        let output = submitted().map_err(|cause| {
            Error::input(format!("cannot run sbatch: {cause}. Without Slurm, use `repro run --shard I/N`"))
        })?;
        // With several clusters the answer is `ID;CLUSTER`, and a site's wrapper may print lines before it.
        let answer = String::from_utf8_lossy(&output.stdout);
        let last = answer.trim().lines().last().unwrap_or_default();
        let (id, cluster) =
            last.split_once(';').map_or((last, None), |(id, cluster)| (id, Some(cluster.into())));
        if output.status.success() && id.parse::<u64>().is_ok() {
            return Ok(Submitted { id: id.into(), cluster });
        }
        let what = match output.status.success() {
            true => "sbatch printed no job id, so the job may be queued all the same (see `squeue`)",
            false => "sbatch refused the job",
        };
        let stderr = String::from_utf8_lossy(&output.stderr);
        Err(Error::failure(format!("{what}: {}{}", answer.trim(), stderr.trim())))
    }
}

const JOBS: &str = r#"--jobs "${SLURM_CPUS_PER_TASK:-1}""#;

/// The most tasks that one array may have on this cluster.
pub fn array_limit() -> usize {
    let config = Command::new("scontrol").args(["show", "config"]).stdin(Stdio::null()).output();
    array_limit_in(&String::from_utf8_lossy(&config.map(|output| output.stdout).unwrap_or_default()))
}

fn array_limit_in(config: &str) -> usize {
    let number_after = |name: &str| {
        let rest = config.split_once(name)?.1.trim_start_matches([' ', '=']);
        rest.split(|letter: char| !letter.is_ascii_digit()).next()?.parse::<usize>().ok()
    };
    let size = number_after("MaxArraySize").unwrap_or(DEFAULT_MAX_ARRAY_SIZE);
    number_after("max_array_tasks").map_or(size, |tasks| tasks.min(size)).max(1)
}

/// One word for a POSIX shell, whatever it holds.
fn quote(word: &str) -> String {
    let is_plain = !word.is_empty()
        && word.chars().all(|letter| letter.is_ascii_alphanumeric() || "_-./=:,%+@".contains(letter));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

fn quoted(words: &[String]) -> String {
    words.iter().map(|word| quote(word)).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_array_limit_is_the_smaller_of_the_two_settings() {
        assert_eq!(array_limit_in("MaxArraySize            = 500\nMaxJobCount = 9"), 500);
        assert_eq!(
            array_limit_in("MaxArraySize = 500\nSchedulerParameters = defer,max_array_tasks=40,x=1"),
            40
        );
        assert_eq!(array_limit_in(""), 1001);
    }

    #[test]
    fn the_merge_has_one_dependency() {
        for (arrays, expected) in
            [(vec!["7".to_string()], "--dependency=afterany:7"), (vec![], "-d afterok:5")]
        {
            let mut merge = Batch::merge(Vec::new(), &arrays, &[], &[]);
            merge.add_options(vec!["-d".into(), "afterok:5".into()]);
            assert_eq!(merge.arguments().join(" "), expected);
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_script_passes_any_word_on_unchanged() {
        let hostile =
            ["a b", "$(echo x)", "`echo x`", "it's", "\"", "a;b", "*", "~", "#", "\\", ""].map(String::from);
        let batch = Batch::array(Vec::new(), "", &[4, 7], 9, &["printf".into(), "%s|".into()], &hostile);
        let output = Command::new("sh")
            .args(["-c", &batch.script])
            .env("SLURM_ARRAY_TASK_ID", "1")
            .env_remove("SLURM_CPUS_PER_TASK")
            .output();
        assert_eq!(
            String::from_utf8(output.unwrap().stdout).unwrap(),
            format!("--jobs|1|--shard|7/9|--|{}|", hostile.join("|"))
        );
    }
}
