//! When the search of a program under a time limit is over, when it is asked to stop, and when it is killed.

use std::time::Duration;

/// How long a program may take to hand in its last solution after the signal.
const GRACE: Duration = Duration::from_secs(1);
/// How long a program that knows the limit may take to stop by itself, once its search is over.
const SLACK: Duration = Duration::from_millis(100);
/// How long such a program may take for its first answer. Many solvers start their clock late, and answer at the end.
const ALLOWANCE: Duration = Duration::from_secs(5);
const MAX_FINAL_STRETCH: Duration = Duration::from_secs(1);

/// Each phase has the time at which it began.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Phase {
    Searching,
    /// The limit has passed, and the program may still end by itself.
    Closing(Duration),
    /// It has had its signal.
    Stopped(Duration),
    Killed,
}

#[derive(Debug, Clone, Copy)]
pub struct Deadline {
    limit: Duration,
    is_told: bool,
    pub phase: Phase,
}

impl Phase {
    pub fn is_signalled(self) -> bool {
        matches!(self, Self::Stopped(_) | Self::Killed)
    }
}

impl Deadline {
    pub fn new(limit: Duration, is_told: bool) -> Self {
        Self { limit, is_told, phase: Phase::Searching }
    }

    /// Whether the limit is near or past.
    pub fn is_near(&self, elapsed: Duration) -> bool {
        elapsed >= self.limit - (self.limit / 10).min(MAX_FINAL_STRETCH)
    }

    /// Whether the limit lies between two readings of the clock.
    pub fn has_just_passed(&self, earlier: Duration, elapsed: Duration) -> bool {
        earlier < self.limit && self.limit <= elapsed
    }

    /// How long nothing needs doing.
    pub fn wait(&self, elapsed: Duration) -> Duration {
        match self.phase {
            Phase::Searching if elapsed < self.limit => self.limit - elapsed,
            Phase::Closing(since) => (since + SLACK).saturating_sub(elapsed),
            _ => Duration::MAX,
        }
    }

    /// Moves on to the next phase and returns it, if it is due.
    pub fn advance(&mut self, elapsed: Duration, has_answer: impl FnOnce() -> bool) -> Option<Phase> {
        let is_overdue = !self.is_told || elapsed >= self.limit + ALLOWANCE + self.limit / 20;
        self.phase = match self.phase {
            Phase::Searching if elapsed < self.limit => return None,
            Phase::Searching if is_overdue => Phase::Stopped(elapsed),
            Phase::Searching if has_answer() => Phase::Closing(elapsed),
            Phase::Closing(since) if elapsed >= since + SLACK => Phase::Stopped(elapsed),
            Phase::Stopped(since) if elapsed >= since + GRACE => Phase::Killed,
            _ => return None,
        };
        Some(self.phase)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// When the signal and the kill come under a limit of 10 s, if the first answer comes at `solved`. In milliseconds.
    fn signals(is_told: bool, solved: u64) -> [u64; 2] {
        let mut deadline = Deadline::new(Duration::from_secs(10), is_told);
        let mut phase_at = |now| deadline.advance(Duration::from_millis(now), || now >= solved);
        let mut times = (0..).filter(|&now| phase_at(now).is_some_and(Phase::is_signalled));
        [times.next().unwrap(), times.next().unwrap()]
    }

    #[test]
    fn a_program_that_knows_the_limit_is_waited_for_only_until_its_first_answer() {
        assert_eq!(signals(false, 0), [10_000, 11_000]);
        assert_eq!(signals(false, u64::MAX), [10_000, 11_000]);
        assert_eq!(signals(true, 0), [10_100, 11_100]);
        assert_eq!(signals(true, 10_700), [10_800, 11_800]);
        assert_eq!(signals(true, u64::MAX), [15_500, 16_500]);
    }
}
