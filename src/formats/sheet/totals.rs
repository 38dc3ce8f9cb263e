//! Finds a row of totals or means in a list of nodes, by its name and by its numbers.
//!
//! Numbers alone prove little: weights may be 1, 2 and 3, and a depot may lie at the centre of its
//! customers. So a row is refused if two signs agree, and earns a warning if there is one.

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
/// Words for a real node that may well lie at the mean of the others.
const CENTRES: &str = "depot hub centre center centroid middle origin warehouse base home";
/// With this many other rows, a sum is hardly chance.
const MANY_ROWS: usize = 5;

/// In how many columns a row holds the sum of the other rows, and in how many their mean.
#[derive(Default)]
struct Agreement {
    sums: usize,
    means: usize,
}

pub fn check(sheet: &Sheet, column: &str) -> Result<()> {
    let count = sheet.rows().len();
    let has_word = |name: &str, words: &str| {
        let key = key(&name.to_lowercase());
        key.split('_').any(|word| words.split(' ').any(|known| known == word))
    };
    for row in sheet.rows() {
        let name = row.text(column);
        let is_number = parse_number(name).is_some();
        if !is_number && TOTALS.contains(&name.trim_end_matches(':').to_lowercase().as_str()) {
            return Err(row.error(column, "this looks like a row of totals: remove it"));
        }
        // Only rows at the ends are summed up, so that the work stays linear.
        let (is_first, is_last) = (row.row == 0, row.row + 1 == count);
        let is_named = (is_first || row.row + 4 >= count) && has_word(name, WORDS);
        if count < 3 || !(is_named || is_first || is_last) || (!is_named && has_word(name, CENTRES)) {
            continue;
        }
        let others = if is_first { 1..count } else { 0..row.row };
        let others: Vec<SheetRow> = others.map(|row| SheetRow { sheet, row }).collect();
        let Agreement { sums, means } = agreement(row, &others, column, is_named).unwrap_or_default();
        // A depot comes first, and a numbered node may be anywhere.
        let means = if is_named || !(is_first || is_number) { means } else { 0 };
        let is_unlikely = others.len() >= MANY_ROWS && (sums > 0 || means > 1);
        let stands_out = stands_out(name, others.iter().map(|other| other.text(column)));
        let what = if sums > 0 { "totals" } else { "means" };
        if sums + means > 0 && !is_number && (is_named || stands_out || is_unlikely) {
            let advice = "remove it or, if it is a real node, give it another name or place in the table";
            return Err(row.error(column, format!("this looks like a row of {what}: {advice}")));
        }
        if is_unlikely || (!is_number && (sums + means > 1 || (sums > 0 && others.len() > 2))) {
            warn(
                row.place(column),
                format_args!("this row holds the {what} of the others, but is read as a node"),
            );
        } else if is_named {
            warn(row.place(column), "this row is named like a row of totals, but is read as a node");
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

/// `None` if some number of the row is neither a sum nor a mean. Zeros count as empty cells.
fn agreement(row: SheetRow, others: &[SheetRow], id: &str, is_named: bool) -> Option<Agreement> {
    let mut agreement = Agreement::default();
    for column in (0..row.sheet.columns.len()).filter(|&column| Some(column) != row.sheet.find(id)) {
        let number = |row: &SheetRow| row.read(column).ok().flatten();
        let Some(own) = number(&row).filter(|&own| own != 0.0) else { continue };
        let values: Vec<f64> = others.iter().filter_map(number).collect();
        let (sum, count) = (values.iter().sum::<f64>(), values.len() as f64);
        // A whole number is near many a mean by chance.
        let digit = last_digit(row.cell(column), own).filter(|digit| digit.power < 0 || is_named);
        let rounding = digit.map_or(0.0, |digit| libm::exp10(digit.power.into()) / 2.0) + 1e-9 * own.abs();
        if values.iter().all(|&value| value == own) {
            continue;
        } else if (own - sum).abs() <= rounding {
            agreement.sums += 1;
        } else if (own - sum / count).abs() <= rounding {
            agreement.means += 1;
        } else if !is_named {
            return None;
        }
    }
    Some(agreement)
}
