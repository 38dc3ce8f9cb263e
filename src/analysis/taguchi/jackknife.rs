//! The interval of a level's mean S/N.

use super::effects::signal_to_noise;
use crate::{analysis::stats, spec::design::Goal};

/// More replicates than this are left out in groups, which keeps the cost linear.
const MAX_GROUPS: usize = 30;

/// Half the width of a 95% interval for the mean S/N of `rows`, each given by its responses.
///
/// With θ the mean S/N, and θ_r the same without replicate r of n, the interval is Student's for the
/// pseudo-values n θ − (n − 1) θ_r. A replicate leaves all rows at once, so the rows may share seeds.
pub fn half_width(rows: &[&[f64]], goal: Goal) -> Option<f64> {
    let groups = rows.iter().map(|row| row.len()).min().filter(|&runs| runs > 1)?.min(MAX_GROUPS);
    let without = |group: usize| {
        let ratios = rows.iter().map(|row| {
            let kept = row.iter().enumerate().filter(|(replicate, _)| replicate % groups != group);
            let kept: Vec<f64> = kept.map(|(_, &response)| response).collect();
            Some(signal_to_noise(&kept, goal)).filter(|sn| sn.is_finite())
        });
        Some(stats::mean(&ratios.collect::<Option<Vec<f64>>>()?))
    };
    let interval = stats::mean_interval(&(0..groups).map(without).collect::<Option<Vec<f64>>>()?);
    Some((groups - 1) as f64 * (interval.high - interval.value))
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::Rng;

    #[test]
    fn two_replicates_give_students_interval_and_one_gives_none() {
        // Alone, the replicates have ratios of -20 and -40 dB: a standard error of 10, and t = 12.706.
        assert!((half_width(&[&[10.0, 100.0]], Goal::Smaller).unwrap() - 127.062).abs() < 1e-3);
        assert_eq!(half_width(&[&[10.0]], Goal::Smaller), None);
        assert_eq!(half_width(&[&[10.0, 11.0]], Goal::Nominal), None);
    }

    #[test]
    fn the_interval_covers_the_true_ratio_whether_or_not_rows_share_seeds() {
        // Responses are uniform from 80 to 120, so their mean square is 100² + 40² / 12.
        let truth = -10.0 * libm::log10(1e4 + 1600.0 / 12.0);
        let mut rng = Rng::seed_from_u64(1);
        for (replicates, distinct_rows) in [(3, 9), (3, 1), (10, 9)] {
            let mut covers = || {
                let mut row = || (0..replicates).map(|_| rng.random_range(80.0..120.0)).collect();
                let drawn: Vec<Vec<f64>> = (0..distinct_rows).map(|_| row()).collect();
                let rows: Vec<&[f64]> = drawn.iter().map(Vec::as_slice).cycle().take(9).collect();
                let ratios = rows.iter().map(|row| signal_to_noise(row, Goal::Smaller));
                let measured = stats::mean(&ratios.collect::<Vec<_>>());
                (measured - truth).abs() <= half_width(&rows, Goal::Smaller).unwrap()
            };
            let covered = (0..1000).filter(|_| covers()).count();
            println!("{replicates} replicates, {distinct_rows} distinct rows: {covered} of 1000");
            assert!((900..=975).contains(&covered), "{covered}");
        }
    }
}
