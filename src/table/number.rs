//! Numbers as text: for files, for prose and for the columns of a table.

use crate::{Value, table::Estimate};

/// Whole numbers are exact below this.
const EXACT: f64 = 9e15;
/// What rounding errors leave of a zero, among numbers of size 1.
const NOISE: f64 = 1e-11;

/// For files: twelve significant digits, which hides float noise, and whole numbers exactly.
pub fn full(number: f64) -> String {
    Value::Number(full_decimal(number)).to_string()
}

/// For prose: five significant digits, but every digit before the decimal point.
pub fn brief(number: f64) -> String {
    significant(number, 5)
}

/// At most `digits` significant digits, but every digit before the decimal point.
pub fn significant(number: f64, digits: usize) -> String {
    match number.abs() {
        size if size.is_nan() => "undefined".into(),
        f64::INFINITY => if number > 0.0 { "∞" } else { "-∞" }.into(),
        0.0 => "0".into(),
        size if !(1e-5..EXACT).contains(&size) => format!("{:e}", round_to(number, digits)),
        _ => round_to(number, digits.max((exponent(number) + 1).max(0) as usize)).to_string(),
    }
}

/// Exactly `decimals` decimals, with halves rounded away from zero and no minus sign on a zero.
pub fn fixed(number: f64, decimals: usize) -> String {
    if !number.is_finite() || number.abs() >= EXACT {
        return brief(number);
    }
    let decimals = decimals.min(17);
    // Shifting the decimal text is exact, where multiplying by a power of ten is not.
    let shifted: f64 = format!("{}e{decimals}", full_decimal(number)).parse().unwrap_or(number);
    let rounded: f64 = format!("{}e-{decimals}", shifted.round()).parse().unwrap_or(number);
    format!("{:.decimals$}", rounded + 0.0)
}

/// The number that [`full`] spells.
pub fn full_decimal(number: f64) -> f64 {
    let is_whole = number.fract() == 0.0 && number.abs() < EXACT;
    if is_whole { number + 0.0 } else { round_to(number, 12) }
}

pub fn round_to(number: f64, digits: usize) -> f64 {
    // Printing is slow. Scaling gives the same number, unless it is nearly a tie or the power of ten is not exact.
    let least = 10_u64.saturating_pow(digits as u32 - 1) as f64;
    let scale = std::iter::successors(Some(1.0), |own| Some(10.0 * own))
        .take(22)
        .find(|own| number.abs() * own >= least);
    if let Some(scale) = scale.filter(|_| digits <= 12 && number.abs() < 10.0 * least) {
        let (scaled, whole) = (number.abs() * scale, (number.abs() * scale + 0.5) as u64 as f64);
        if (scaled - whole).abs() < 0.499 {
            return (whole / scale).copysign(number);
        }
    }
    let rounded = format!("{number:.*e}", digits - 1).parse().unwrap_or(number);
    if f64::is_finite(rounded) { rounded } else { number }
}

/// The power of ten of the leading digit; 0 for zero.
pub fn exponent(number: f64) -> i32 {
    format!("{number:.11e}").split_once('e').and_then(|(_, power)| power.parse().ok()).unwrap_or(0)
}

/// The decimals that write `number` without loss.
pub fn decimals_of(number: f64) -> usize {
    full_decimal(number).to_string().split_once('.').map_or(0, |(_, decimals)| decimals.len())
}

/// How far a stored value may be from the true one: half of its last decimal, and nothing if it is whole.
pub fn rounding_of(number: f64) -> f64 {
    if number.fract() == 0.0 { 0.0 } else { libm::exp10(-(decimals_of(number) as f64)) / 2.0 }
}

/// The decimals that show `digits` significant digits of `number`.
fn decimals_for(number: f64, digits: i32) -> usize {
    (digits - 1 - exponent(number)).max(0) as usize
}

/// Two digits of a margin that starts with 1 or 2, and one digit of any other.
fn decimals_for_margin(margin: f64) -> usize {
    decimals_for(margin / 3.0, 1)
}

/// Half the width of an interval, if it has one that is finite and more than float noise.
pub fn margin_of(cell: Estimate) -> Option<f64> {
    let margin = (cell.high - cell.low) / 2.0;
    (margin.is_finite() && margin > NOISE * cell.value.abs()).then_some(margin)
}

/// `decimals` decimals, or more if the number would read as zero.
pub fn visible(number: f64, decimals: usize) -> String {
    Precision::Decimals(decimals).for_cell(Estimate::exact(number)).write(number)
}

/// How one column of a table writes its numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Precision {
    Decimals(usize),
    /// For numbers so different in size that no one count of decimals suits them all.
    EachItsOwn,
    /// The same, for short numbers that must keep every digit.
    AsTyped,
}

impl Precision {
    /// Numbers that someone typed keep all their digits. Statistics get the digits that their
    /// intervals support, and other numbers about four.
    pub fn suiting(column: &[Estimate]) -> Self {
        let sizes = sorted(column.iter().map(|cell| cell.value.abs()));
        let margins = sorted(column.iter().map(|cell| (cell.high - cell.low) / 2.0));
        let (Some(&least), Some(&greatest)) = (sizes.first(), sizes.last()) else {
            return Self::Decimals(margins.first().map_or(0, |&margin| decimals_for(margin, 2)));
        };
        let (typical, is_wide) = (sizes[sizes.len() / 2], greatest > least * 1e4);
        let lossless = sizes.iter().map(|&size| decimals_of(size)).max().unwrap_or(0);
        let decimals = match margins.get(margins.len() / 2) {
            Some(&margin) => decimals_for_margin(margin).min(decimals_for(typical, 6)),
            None if lossless <= 4 && lossless <= decimals_for(greatest, 8) => {
                let would_pad = is_wide && sizes.iter().all(|&size| round_to(size, 6) == size);
                return if would_pad && lossless > 1 { Self::AsTyped } else { Self::Decimals(lossless) };
            }
            None if is_wide && lossless > 0 => return Self::EachItsOwn,
            None => {
                let for_the_least = decimals_for(least, 2).min(decimals_for(greatest, 5));
                decimals_for(typical, 4).max(for_the_least).min(lossless)
            }
        };
        if decimals > 7 { Self::EachItsOwn } else { Self::Decimals(decimals) }
    }

    /// A measured number needs at least the decimals of the published one to be compared with it.
    pub fn beside(self, published: Option<Self>) -> Self {
        match (self, published) {
            (Self::Decimals(own), Some(Self::Decimals(theirs))) => Self::Decimals(own.max(theirs)),
            _ => self,
        }
    }

    /// The precision for one cell: the column's own, unless that would round the cell's content away.
    pub fn for_cell(self, cell: Estimate) -> Self {
        let (size, margin) = (cell.value.abs(), margin_of(cell));
        let decimals = match self {
            Self::Decimals(decimals) => decimals,
            Self::EachItsOwn => decimals_for(size, 4),
            Self::AsTyped => return self,
        };
        let unit = 0.1f64.powi(decimals.min(17) as i32);
        let needed = match margin {
            Some(margin) if margin < unit / 2.0 || size + margin < 3.0 * unit => decimals_for_margin(margin),
            None if size > NOISE && size < unit / 2.0 => decimals_for(size, 2).min(decimals_of(size)),
            _ => decimals,
        };
        match needed {
            _ if needed <= decimals => self,
            _ if needed > 7 && size < 1e-5 => Self::EachItsOwn,
            _ => Self::Decimals(needed),
        }
    }

    pub fn write(self, number: f64) -> String {
        match self {
            Self::Decimals(decimals) => fixed(number, decimals),
            Self::EachItsOwn => significant(number, 4),
            Self::AsTyped => full(number),
        }
    }
}

/// The positive, finite ones, in rising order.
fn sorted(numbers: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut numbers: Vec<f64> = numbers.filter(|number| number.is_finite() && *number > 0.0).collect();
    numbers.sort_by(f64::total_cmp);
    numbers
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_and_widening_give_the_digits_that_printing_gives() {
        use rand::{RngExt, SeedableRng};
        let mut rng = crate::Rng::seed_from_u64(1);
        for _ in 0..50_000 {
            let drawn = (rng.random::<f64>() - 0.3) * libm::exp10(rng.random_range(-14..14).into());
            for (number, digits) in [(drawn, 12), (drawn, 3), ((drawn * 1e3).round() / 1e3, 2)] {
                assert_eq!(Ok(round_to(number, digits)), format!("{number:.*e}", digits - 1).parse());
            }
            let seconds = rng.random_range(8_000..1_000_000) as f32 / 1e3;
            assert_eq!(Ok(crate::model::seconds::widened(seconds)), seconds.to_string().parse());
        }
    }

    #[test]
    fn files_lose_float_noise_and_keep_whole_numbers() {
        assert_eq!(full(0.1 + 0.2), "0.3");
        assert_eq!(full(1.0 / 3.0), "0.333333333333");
        assert_eq!(full(8_007_199_254_740_991.0), "8007199254740991");
        assert_eq!(full(-0.0), "0");
        assert_eq!(full(f64::MAX).parse::<f64>().map(f64::is_finite), Ok(true));
    }

    #[test]
    fn prose_keeps_five_digits_and_the_whole_part() {
        let written =
            [812.34567, 1234567.8, 0.000123456, 1.5e-9, -2.0, 99999.7, f64::NEG_INFINITY].map(brief);
        assert_eq!(written, ["812.35", "1234568", "0.00012346", "1.5e-9", "-2", "100000", "-∞"]);
    }

    #[test]
    fn halves_round_away_from_zero_and_zero_has_no_sign() {
        assert_eq!([fixed(2.5, 0), fixed(1.005, 2), fixed(-0.004, 2)], ["3", "1.01", "0.00"]);
    }

    #[test]
    fn a_column_gets_the_digits_that_its_numbers_deserve() {
        let plain = |numbers: &[f64]| {
            Precision::suiting(&numbers.iter().copied().map(Estimate::exact).collect::<Vec<_>>())
        };
        assert_eq!(plain(&[0.009, 0.0003]), Precision::Decimals(4));
        assert_eq!(plain(&[0.001, 0.999, 20000.0]), Precision::AsTyped);
        assert_eq!(plain(&[3.0, 1e9]), Precision::Decimals(0));
        assert_eq!(plain(&[12.3456789, 45.678912]), Precision::Decimals(2));
        assert_eq!(plain(&[0.51234567, 1.2345e-9]), Precision::EachItsOwn);
        let around = |value: f64, margin: f64| Estimate { value, low: value - margin, high: value + margin };
        assert_eq!(Precision::suiting(&[around(812.345, 3.4)]), Precision::Decimals(0));
        assert_eq!(Precision::suiting(&[around(812.345, 0.14)]), Precision::Decimals(2));
    }
}
