//! The geometric cooling schedule and the Metropolis rule of simulated annealing.
//!
//! With x the progress from 0 to 1 through a share of the remaining work or time, and U uniform on (0, 1]:
//!
//! ```text
//! T = T_0 / ratio^x
//! accept a move if delta < -T ln U,    so with probability min(1, exp(-delta / T))
//! ```

use std::time::Duration;

use rand::RngExt;

use crate::problems::vrpsd::objective::Search;

/// How many draws pass between two updates of the temperature.
const UPDATE_EVERY: u32 = 16;

pub struct Cooling {
    start: u64,
    ticks: u64,
    /// The time that was left at the start, and how much of it to use.
    clock: Option<(Duration, Duration)>,
    initial_temperature: f64,
    /// The logarithm of the last temperature over the first.
    log_ratio: f64,
    temperature: f64,
    draws: u32,
}

impl Cooling {
    /// It lasts for at most `max_ticks` ticks, and leaves enough to score its result.
    pub fn new(search: &Search, share: f64, max_ticks: u64) -> Self {
        let available = search.ticks_left().saturating_sub(5 * search.evaluation_ticks());
        Self {
            start: search.ticks(),
            ticks: max_ticks.min((share * available as f64) as u64),
            clock: search.run.time_left().map(|left| (left, left.mul_f64(share))),
            initial_temperature: 0.0,
            log_ratio: 0.0,
            temperature: 0.0,
            draws: 0,
        }
    }

    /// How many ticks it will last; under a time limit, judging by the pace of the run so far.
    pub fn expected_ticks(&self, search: &Search) -> f64 {
        let by_time = self
            .clock
            .zip(search.run.time_limit())
            .map(|((left, span), limit)| search.ticks() as f64 * span.div_duration_f64(limit - left));
        by_time.unwrap_or(f64::INFINITY).min(self.ticks as f64)
    }

    /// From `initial_temperature` down to `initial_temperature / ratio`.
    pub fn with_temperatures(self, initial_temperature: f64, ratio: f64) -> Self {
        Self { initial_temperature, log_ratio: -libm::log(ratio), ..self }
    }

    /// The acceptance threshold -T ln U for the next move, or `None` once the schedule has ended.
    #[inline]
    pub fn max_delta(&mut self, search: &mut Search) -> Option<f64> {
        if search.ticks() - self.start >= self.ticks || search.is_over() {
            return None;
        }
        if self.draws.is_multiple_of(UPDATE_EVERY) {
            let progress = self.progress(search);
            if progress >= 1.0 {
                return None;
            }
            self.temperature = self.initial_temperature * libm::exp(self.log_ratio * progress);
        }
        self.draws = self.draws.wrapping_add(1);
        Some(-self.temperature * libm::log(1.0 - search.rng().random::<f64>()))
    }

    fn progress(&self, search: &Search) -> f64 {
        let by_work = (search.ticks() - self.start) as f64 / self.ticks as f64;
        let by_time = self.clock.zip(search.run.time_left());
        by_time.map_or(by_work, |((start, span), left)| by_work.max((start - left).div_duration_f64(span)))
    }
}
