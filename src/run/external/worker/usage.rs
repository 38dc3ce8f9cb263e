//! The memory and the CPU time of a running process tree, from Linux's `/proc`.
//!
//! `RLIMIT_AS` would be simpler, but it holds for each process apart and counts address space, of
//! which the Java and Go runtimes reserve far more than they use.

use std::{fs, path::Path, time::Duration};

pub fn is_measurable() -> bool {
    Path::new("/proc/thread-self/children").exists()
}

/// The memory of the processes below a keeper.
#[derive(Default)]
pub struct Memory {
    tree: Vec<u32>,
    /// What they hold together. A shared page counts once for each process.
    pub resident_kb: u64,
    /// The most that one of them ever held.
    pub peak_kb: u64,
}

impl Memory {
    pub fn below(keeper: u32) -> Self {
        let (mut memory, mut next) = (Self { tree: children(keeper), ..Self::default() }, 0);
        while let Some(&process) = memory.tree.get(next) {
            let status = read(process, "status");
            memory.peak_kb = memory.peak_kb.max(kilobytes(&status, "VmHWM:"));
            memory.resident_kb += kilobytes(&status, "VmRSS:");
            memory.tree.extend(children(process));
            next += 1;
        }
        memory
    }

    pub fn exceeds(&self, cap_kb: u64) -> bool {
        // Each process's fair share of the shared pages is slow to get.
        let fair_share = |&process: &u32| kilobytes(&read(process, "smaps_rollup"), "Pss:");
        self.peak_kb > cap_kb
            || self.resident_kb > cap_kb && self.tree.iter().map(fair_share).sum::<u64>() > cap_kb
    }
}

/// What the processes below `keeper` have used so far, with those that have ended.
pub fn cpu(keeper: u32) -> Option<Duration> {
    // From utime, stime, cutime and cstime, which are the 12th to 15th fields after the name.
    let ticks = |process: u32, skipped: usize| -> Option<u64> {
        let stat = read(process, "stat");
        let fields = stat.rsplit_once(')')?.1.split_whitespace().take(15).skip(skipped);
        fields.map(|field| field.parse::<u64>().ok()).sum()
    };
    let (mut total, mut waiting) = (ticks(keeper, 13)?, children(keeper));
    while let Some(process) = waiting.pop() {
        total += ticks(process, 11).unwrap_or(0);
        waiting.extend(children(process));
    }
    // SAFETY: it only reads a constant of the system.
    let per_second = unsafe { libc::sysconf(libc::_SC_CLK_TCK) };
    Some(Duration::from_secs(total) / per_second.max(1) as u32)
}

fn children(process: u32) -> Vec<u32> {
    let threads = fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten();
    let lists: String =
        threads.filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok()).collect();
    lists.split_whitespace().filter_map(|id| id.parse().ok()).collect()
}

/// Empty if the process has just ended.
fn read(process: u32, file: &str) -> String {
    String::from_utf8_lossy(&fs::read(format!("/proc/{process}/{file}")).unwrap_or_default()).into_owned()
}

fn kilobytes(report: &str, key: &str) -> u64 {
    let value = report.lines().find_map(|line| line.strip_prefix(key)?.split_whitespace().next());
    value.and_then(|value| value.parse().ok()).unwrap_or(0)
}
