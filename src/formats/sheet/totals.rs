//! Finds a row of totals or means in a list of nodes, by its name and by its numbers.
//!
//! Numbers alone prove little: weights may be 1, 2 and 3, and a depot may lie at the centre of its
//! customers. So a row is refused only if its id is a sign too. Otherwise it earns a warning at most.

use std::ops::Range;

use super::{Sheet, SheetRow};
use crate::{
    Result,
    formats::{columns::key, parse_number},
    text::{number::last_digit, warning::warn},
};

/// Names that are refused whatever the row holds.
const TOTALS: [&str; 7] = ["total", "totals", "grand total", "sum", "جمع", "جمع کل", "مجموع"];
/// Words that such a row's name may have.
const WORDS: &str = "total totals subtotal sum sums all overall average averages avg mean means gesamt summe \
    mittelwert durchschnitt totale totaal totaux suma soma somme moyenne media média promedio toplam ortalama \
    итого всего среднее 合计 总计 合計 總計 平均 平均值 합계 평균 جمع مجموع کل میانگین المجموع الإجمالي σ";
/// Words that are looked for in the middle of a table too.
const SUBTOTALS: &str = "total totals subtotal subtotals sum zwischensumme subtotale 小计 小計 소계";
/// Words for a real node that may well lie at the mean of the others.
const CENTRES: &str = "depot hub centre center centroid middle origin warehouse base home";
const NAMED_LIKE_TOTALS: &str = "this row is named like a row of totals, but is read as a node";
/// With this many other rows, a sum is hardly chance.
const MANY_ROWS: usize = 5;

/// In how many columns a row holds the sum of the other rows, and in how many their mean.
#[derive(Default)]
struct Agreement {
    sums: usize,
    means: usize,
    /// The columns in which it holds neither.
    misses: usize,
}

pub fn check(sheet: &Sheet, column: &str) -> Result<()> {
    let count = sheet.rows().len();
    let has_word = |name: &str, words: &str| {
        let key = key(&name.to_lowercase());
        key.split('_').any(|word| words.split(' ').any(|known| known == word))
    };
    let rows = |range: Range<usize>| range.map(|row| SheetRow { sheet, row }).collect::<Vec<_>>();
    let refusal = |row: SheetRow, what: &str| {
        let advice = "remove it or, if it is a real node, give it another name";
        Err(row.error(column, format!("this looks like a row of {what}: {advice}")))
    };
    let mut group_start = 0;
    for row in sheet.rows() {
        let name = row.text(column);
        let is_number = parse_number(name).is_some();
        if !is_number && TOTALS.contains(&name.trim_end_matches(':').to_lowercase().as_str()) {
            return Err(row.error(column, "this looks like a row of totals: remove it"));
        }
        if !is_number && has_word(name, SUBTOTALS) {
            let group = rows(group_start..row.row);
            group_start = row.row + 1;
            if group.len() > 1 && agreement(row, &group, column, true).sums > 0 {
                return refusal(row, "totals");
            } else if has_word(name, "subtotal subtotals") {
                warn(row.place(column), NAMED_LIKE_TOTALS);
            }
        }
        // Only rows at the ends are compared with all others, so that the work stays linear.
        let (is_first, is_last) = (row.row == 0, row.row + 1 == count);
        let is_named = (is_first || row.row + 4 >= count) && has_word(name, WORDS);
        if count < 3 || !(is_named || is_first || is_last) || (!is_named && has_word(name, CENTRES)) {
            continue;
        }
        let others = rows(if is_first { 1..count } else { 0..row.row });
        let Agreement { sums, means, misses } = agreement(row, &others, column, is_named);
        // A depot comes first, and a numbered node may be anywhere.
        let means = if is_named || !(is_first || is_number) { means } else { 0 };
        let stands_out = !is_number && stands_out(name, others.iter().map(|other| other.text(column)));
        let what = if sums > 0 { "totals" } else { "means" };
        let (fits, is_long_sum) = (misses == 0 && sums + means > 0, sums > 0 && others.len() > 2);
        if (is_named && (sums > 0 || fits)) || (fits && stands_out && is_long_sum) {
            return refusal(row, what);
        }
        let is_unlikely = sums > 0 && others.len() >= MANY_ROWS;
        if is_unlikely || (fits && !is_number && (stands_out || is_long_sum || sums + means > 1)) {
            let doubt =
                format!("this may be a row of {what}; it is read as a node, so remove it if it is none");
            warn(row.place(column), doubt);
        } else if is_named {
            warn(row.place(column), NAMED_LIKE_TOTALS);
        }
    }
    Ok(())
}

/// Whether the other ids follow a pattern that `name` breaks, as with `1 2 3`, `a b c` or `N1 N2 N10`.
fn stands_out<'a>(name: &str, mut others: impl Iterator<Item = &'a str>) -> bool {
    let letters = |id: &str| id.chars().filter(|c| c.is_alphabetic()).count();
    let has_digit = |id: &str| id.chars().any(char::is_numeric);
    let is_word = letters(name) > 2 || (letters(name) > 1 && !name.is_ascii());
    is_word && others.all(|id| letters(id) < 2 || (has_digit(id) && !has_digit(name)))
}

/// Zeros count as empty cells.
fn agreement(row: SheetRow, others: &[SheetRow], id: &str, is_named: bool) -> Agreement {
    let mut agreement = Agreement::default();
    for column in (0..row.sheet.columns.len()).filter(|&column| Some(column) != row.sheet.find(id)) {
        let number = |row: &SheetRow| row.read(column).ok().flatten();
        let Some(own) = number(&row).filter(|&own| own != 0.0) else { continue };
        let values: Vec<f64> = others.iter().filter_map(number).collect();
        let (sum, count) = (values.iter().sum::<f64>(), values.len() as f64);
        // A whole number is near many a mean by chance.
        let digit = last_digit(row.cell(column), own).filter(|&digit| digit < 0 || is_named);
        let rounding = digit.map_or(0.0, |digit| libm::exp10(digit.into()) / 2.0) + 1e-9 * own.abs();
        // A copy of one other cell is no sum: the corners of a square have such coordinates.
        if values.iter().all(|&value| value == own || (value == 0.0 && !is_named)) {
            continue;
        } else if (own - sum).abs() <= rounding {
            agreement.sums += 1;
        } else if (own - sum / count).abs() <= rounding {
            agreement.means += 1;
        } else {
            agreement.misses += 1;
        }
    }
    agreement
}
