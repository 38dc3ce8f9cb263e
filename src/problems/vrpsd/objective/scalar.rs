//! A stage without vectors: the forms against which the kernel is tested and timed.

use super::kernel::{LANES, MAX_UNROLLED_WIDTH, Stage, fast_min};

impl Stage<'_> {
    /// The recursion as printed.
    pub fn plain(&self, scratch: &mut [f64], table: &mut [f64]) {
        let f = &mut scratch[..=self.capacity];
        f.iter_mut().enumerate().for_each(|(q, f)| *f = self.f(q));
        for (q, mean) in table[..=self.capacity].iter_mut().enumerate() {
            let term = |(k, p)| p * if k <= q { f[q - k] } else { self.failure + f[q + self.capacity - k] };
            *mean = self.demand.outcomes().map(term).sum();
        }
    }

    /// The operations of the vector kernel in the same order, which gives the same bits.
    pub fn scalar(&self, table: &mut [f64]) {
        let (max_demand, weights) = (self.demand.max_amount(), &self.demand.probabilities);
        let e = |t: usize| match t.checked_sub(max_demand) {
            Some(left) => self.f(left),
            None => self.f(t + self.capacity - max_demand) + self.failure,
        };
        for (q, mean) in table[..=self.capacity].iter_mut().enumerate() {
            let end = q + weights.len();
            *mean = if self.demand.is_uniform && weights.len() <= MAX_UNROLLED_WIDTH {
                let group = |start| (start..end.min(start + LANES)).map(e).sum::<f64>();
                (q..end).step_by(LANES).map(group).sum::<f64>() * weights[0]
            } else {
                (q..end).zip(weights.iter().rev()).map(|(t, weight)| e(t) * weight).sum()
            };
        }
    }

    fn f(&self, load: usize) -> f64 {
        fast_min(self.next[load] + self.drive, self.refill)
    }
}
