//! Taguchi's orthogonal arrays, in their standard row and column order.

use crate::{Error, Result, suggest};

/// Which level each factor takes in each run of an experiment.
#[derive(Debug, Clone, PartialEq)]
pub struct Design {
    pub array: &'static str,
    /// The level of each factor, from 0.
    pub rows: Vec<Vec<usize>>,
}

/// Lays factors with these numbers of `levels` on the `columns` (from 1) of an `array`.
///
/// Left out, the array is the smallest whose columns have exactly those numbers of levels, or failing
/// that the smallest whose columns have enough. A column with levels to spare repeats the factor's
/// first levels (Taguchi's dummy levels), which keeps the main effects apart.
pub fn design(levels: &[usize], array: Option<&str>, columns: Option<&[usize]>) -> Result<Design> {
    check_request(levels, columns)?;
    let arrays = arrays();
    if let Some(name) = array {
        let array = arrays.iter().find(|array| array.name.eq_ignore_ascii_case(name.trim()));
        let names = arrays.iter().map(|array| array.name);
        return array.ok_or_else(|| suggest::unknown("orthogonal array", name, names))?.lay(levels, columns);
    }
    let fitting = arrays.iter().filter_map(|array| Some((array, array.place(levels, columns).ok()?)));
    let needs_dummies = |array: &Array, placed: &[usize]| {
        placed.iter().zip(levels).any(|(&column, &wanted)| array.levels[column] != wanted)
    };
    match fitting.min_by_key(|(array, placed)| needs_dummies(array, placed)) {
        Some((array, _)) => array.lay(levels, columns),
        None => Err(Error::input(format!(
            "no orthogonal array holds {} factors with {levels:?} levels{}; the largest hold 31 factors of \
             two levels (L32), 13 of three (L27) or 6 of five (L25)",
            levels.len(),
            columns.map_or(String::new(), |columns| format!(" in columns {columns:?}")),
        ))),
    }
}

fn check_request(levels: &[usize], columns: Option<&[usize]>) -> Result<()> {
    if levels.is_empty() {
        return Err(Error::input("a Taguchi design needs at least one factor"));
    }
    if let Some(factor) = levels.iter().position(|&count| count < 2) {
        return Err(Error::input(format!("factor {} needs at least two levels", factor + 1)));
    }
    let Some(columns) = columns else { return Ok(()) };
    if columns.len() != levels.len() {
        let (columns, factors) = (columns.len(), levels.len());
        return Err(Error::input(format!("`columns` lists {columns} columns for {factors} factors")));
    }
    match (1..columns.len()).find(|&later| columns[..later].contains(&columns[later])) {
        Some(later) => Err(Error::input(format!("`columns` lists column {} twice", columns[later]))),
        None => Ok(()),
    }
}

struct Array {
    name: &'static str,
    /// Levels count from 0.
    rows: Vec<Vec<usize>>,
    /// How many levels each column has.
    levels: Vec<usize>,
}

/// By number of rows.
fn arrays() -> [Array; 10] {
    [
        Array::linear("L4", 2, 2),
        Array::linear("L8", 2, 3),
        Array::linear("L9", 3, 2),
        Array::listed(
            "L12",
            "11111111111 11111222222 11222111222 12122122112 12212212121 12221221211 \
             21221122121 21212221112 21122212211 22211112212 22121211122 22112121221",
        ),
        Array::linear("L16", 2, 4),
        Array::listed(
            "L16b",
            "11111 12222 13333 14444 21234 22143 23412 24321 \
             31342 32431 33124 34213 41423 42314 43241 44132",
        ),
        Array::listed(
            "L18",
            "11111111 11222222 11333333 12112233 12223311 12331122 13121323 13232131 13313212 \
             21133221 21211332 21322113 22123132 22231213 22312321 23132312 23213123 23321231",
        ),
        Array::linear("L25", 5, 2),
        Array::linear("L27", 3, 3),
        Array::linear("L32", 2, 5),
    ]
}

impl Array {
    fn new(name: &'static str, rows: Vec<Vec<usize>>) -> Self {
        let count = |column: usize| rows.iter().fold(0, |most: usize, row| most.max(row[column] + 1));
        Self { name, levels: (0..rows[0].len()).map(count).collect(), rows }
    }

    /// Rows are all numbers of so many digits in a prime base, and columns are their linear forms.
    fn linear(name: &'static str, base: usize, digits: u32) -> Self {
        Self::new(name, (0..base.pow(digits)).map(|row| linear_row(row, base, digits)).collect())
    }

    /// `rows` has a word for each row, with levels from 1.
    fn listed(name: &'static str, rows: &str) -> Self {
        let row = |word: &str| word.bytes().map(|level| usize::from(level - b'1')).collect();
        Self::new(name, rows.split_whitespace().map(row).collect())
    }

    fn lay(&self, levels: &[usize], columns: Option<&[usize]>) -> Result<Design> {
        let placed = self.place(levels, columns)?;
        let pick = |row: &Vec<usize>| placed.iter().zip(levels).map(|(&at, count)| row[at] % count).collect();
        Ok(Design { array: self.name, rows: self.rows.iter().map(pick).collect() })
    }

    /// The column of each factor, from 0: the one asked for, or the first free one with enough levels.
    fn place(&self, levels: &[usize], columns: Option<&[usize]>) -> Result<Vec<usize>> {
        let (name, offered) = (self.name, &self.levels);
        let mut placed = Vec::new();
        for (factor, &wanted) in levels.iter().enumerate() {
            let column = match columns.map(|columns| columns[factor]) {
                Some(asked) if !(1..=offered.len()).contains(&asked) => {
                    Err(format!("{name} has columns 1 to {}, and no column {asked}", offered.len()))
                }
                Some(asked) if offered[asked - 1] < wanted => Err(format!(
                    "column {asked} of {name} has {} levels, and factor {} needs {wanted}",
                    offered[asked - 1],
                    factor + 1
                )),
                Some(asked) => Ok(asked - 1),
                None => (0..offered.len())
                    .find(|column| offered[*column] >= wanted && !placed.contains(column))
                    .ok_or_else(|| {
                        format!(
                            "{name} has no column left for factor {}, which has {wanted} levels; leave \
                             `array` out to get one that fits",
                            factor + 1
                        )
                    }),
            };
            placed.push(column.map_err(Error::input)?);
        }
        Ok(placed)
    }
}

/// Each digit of `row`, from the slowest, gives a column for each combination of the digits before it.
fn linear_row(row: usize, base: usize, digits: u32) -> Vec<usize> {
    let mut cells = Vec::new();
    let mut combinations = vec![0];
    for place in (0..digits).rev() {
        let digit = row / base.pow(place) % base;
        cells.extend(combinations.iter().map(|earlier| (earlier + digit) % base));
        combinations = (0..base)
            .flat_map(|times| combinations.iter().map(move |earlier| (earlier + times * digit) % base))
            .collect();
    }
    cells
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(rows: &[Vec<usize>]) -> Vec<String> {
        rows.iter().map(|row| row.iter().map(|level| (level + 1).to_string()).collect()).collect()
    }

    fn whole(name: &str) -> Vec<String> {
        words(&arrays().iter().find(|array| array.name == name).unwrap().rows)
    }

    /// Whether every two columns hold each pair of levels in proportion to the levels' own counts.
    fn is_orthogonal(rows: &[Vec<usize>]) -> bool {
        let count = |cells: &[(usize, usize)]| {
            rows.iter().filter(|row| cells.iter().all(|&(column, level)| row[column] == level)).count()
        };
        let cells: Vec<_> = (0..rows[0].len()).flat_map(|at| (0..5).map(move |level| (at, level))).collect();
        cells.iter().all(|&a| {
            cells.iter().all(|&b| a.0 == b.0 || count(&[a, b]) * rows.len() == count(&[a]) * count(&[b]))
        })
    }

    #[test]
    fn every_array_is_balanced_orthogonal_and_of_its_standard_size() {
        let sizes =
            [(4, 3), (8, 7), (9, 4), (12, 11), (16, 15), (16, 5), (18, 8), (25, 6), (27, 13), (32, 31)];
        for (array, size) in arrays().into_iter().zip(sizes) {
            let rows = array.rows;
            assert_eq!((rows.len(), rows[0].len()), size, "{}", array.name);
            assert!(is_orthogonal(&rows), "{}", array.name);
            for (column, levels) in array.levels.into_iter().enumerate() {
                for level in 0..levels {
                    assert_eq!(rows.iter().filter(|row| row[column] == level).count() * levels, rows.len());
                }
            }
        }
        assert!(!is_orthogonal(&[vec![0, 0], vec![0, 0], vec![1, 1], vec![1, 1]]));
    }

    #[test]
    fn rows_and_columns_come_in_the_standard_order() {
        assert_eq!(whole("L4").join(" "), "111 122 212 221");
        assert_eq!(whole("L8").join(" "), "1111111 1112222 1221122 1222211 2121212 2122121 2211221 2212112");
        assert_eq!(whole("L9").join(" "), "1111 1222 1333 2123 2231 2312 3132 3213 3321");
        assert_eq!(whole("L16")[15], "221211221121221");
        assert_eq!(whole("L25")[10..13], ["313524", "324135", "335241"]);
        assert_eq!(
            whole("L27").join(" "),
            "1111111111111 1111222222222 1111333333333 1222111222333 1222222333111 1222333111222 \
             1333111333222 1333222111333 1333333222111 2123123123123 2123231231231 2123312312312 \
             2231123231312 2231231312123 2231312123231 2312123312231 2312231123312 2312312231123 \
             3132132132132 3132213213213 3132321321321 3213132213321 3213213321132 3213321132213 \
             3321132321213 3321213132321 3321321213132"
        );
    }

    #[test]
    fn the_smallest_exact_array_is_chosen_and_dummy_levels_are_the_last_resort() {
        let cases: [(&[usize], &str); 10] = [
            (&[2, 2, 2], "L4"),
            (&[2; 8], "L12"),
            (&[3; 4], "L9"),
            (&[3; 5], "L18"),
            (&[3, 3, 2], "L18"),
            (&[3; 8], "L27"),
            (&[5, 5], "L25"),
            (&[2, 2, 3], "L9"),
            (&[4, 3, 2], "L16b"),
            (&[4; 6], "L25"),
        ];
        for (levels, array) in cases {
            let design = design(levels, None, None).unwrap();
            assert_eq!(design.array, array, "{levels:?}");
            assert!(is_orthogonal(&design.rows), "{levels:?}");
            for (factor, &count) in levels.iter().enumerate() {
                assert_eq!(design.rows.iter().map(|row| row[factor] + 1).max(), Some(count));
            }
        }
    }

    #[test]
    fn factors_go_to_the_columns_asked_for() {
        assert_eq!(words(&design(&[2, 2], None, Some(&[4, 1])).unwrap().rows)[..3], ["11", "21", "11"]);
        assert_eq!(words(&design(&[3; 5], Some("l27"), None).unwrap().rows)[12], "22311");
    }

    #[test]
    fn a_request_that_cannot_be_met_says_why() {
        let error = |levels, array, columns| design(levels, array, columns).unwrap_err().to_string();
        assert!(error(&[], None, None).contains("at least one factor"));
        assert!(error(&[2, 1], None, None).contains("factor 2 needs at least two levels"));
        assert!(error(&[6], None, None).contains("no orthogonal array holds"));
        assert!(error(&[2], Some("L28"), None).contains("unknown orthogonal array `L28`"));
        assert!(error(&[3; 5], Some("L9"), None).contains("no column left for factor 5"));
        assert!(error(&[3], Some("L18"), Some(&[1])).contains("column 1 of L18 has 2 levels"));
        assert!(error(&[2], Some("L4"), Some(&[0])).contains("no column 0"));
        assert!(error(&[2, 2], None, Some(&[1])).contains("1 columns for 2 factors"));
        assert!(error(&[2, 2], None, Some(&[3, 3])).contains("column 3 twice"));
    }
}
