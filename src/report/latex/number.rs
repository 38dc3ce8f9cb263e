//! The cells of a column of numbers, lined up on their decimal points.

use super::text::Typesetter;
use crate::report::{
    grid::{Column, GridCell},
    join,
};

/// A number as the cells of a table write it, in the pieces that are set differently.
struct Number<'a> {
    whole: &'a str,
    /// From the decimal point on.
    fraction: &'a str,
    power: Option<&'a str>,
}

impl<'a> Number<'a> {
    fn of(text: &'a str) -> Option<Self> {
        // A bound such as `<0.001` lines up too.
        text.trim_start_matches('<').parse::<f64>().ok().filter(|number| number.is_finite())?;
        let (digits, power) =
            text.split_once('e').map_or((text, None), |(digits, power)| (digits, Some(power)));
        let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
        Some(Self { whole, fraction, power })
    }

    fn head(&self) -> String {
        self.whole.replace('-', "$-$").replace('<', "$<$")
    }

    /// What follows the whole part.
    fn tail(&self) -> String {
        let power = self.power.map(|power| format!(r"${{}}\times10^{{{power}}}$"));
        format!("{}{}", self.fraction, power.unwrap_or_default())
    }

    /// The widths of the whole part and of the rest.
    fn widths(&self, typesetter: &Typesetter) -> [f64; 2] {
        let power = self.power.map_or(0.0, |power| 2.7 + 0.7 * power.len() as f64);
        [typesetter.width(&self.whole.replace('-', "−")), typesetter.width(self.fraction) + power]
    }
}

/// A column of numbers. All its widths are multiples of the size of the font.
#[derive(Clone)]
pub struct Numbers {
    /// The longest of the cells' tails, which the others are padded to.
    tail: String,
    /// The longest mark.
    mark: String,
    pub width: f64,
    pub interval_width: f64,
}

impl Numbers {
    pub fn new(column: &Column, typesetter: &Typesetter) -> Self {
        let (mut tail, mut head_width, mut tail_width, mut word_width) =
            (String::new(), 0.0_f64, 0.0, 0.0_f64);
        for cell in &column.cells {
            let Some(number) = Number::of(&cell.text) else {
                word_width = word_width.max(typesetter.width(&cell.text));
                continue;
            };
            let [head, rest] = number.widths(typesetter);
            head_width = head_width.max(head);
            if rest > tail_width {
                (tail, tail_width) = (number.tail(), rest);
            }
        }
        let by_width = |a: &&String, b: &&String| typesetter.width(a).total_cmp(&typesetter.width(b));
        let mark = column.cells.iter().map(|cell| &cell.mark).max_by(by_width).cloned().unwrap_or_default();
        let mark_width = if mark.is_empty() { 0.0 } else { typesetter.width(&mark) + 0.1 };
        let intervals = column.cells.iter().filter(|cell| !cell.interval.is_empty()).map(|cell| {
            let powers = cell.interval.matches('e').count() as f64;
            typesetter.width(&cell.interval.replace('-', "−")) + 0.36 + 2.2 * powers
        });
        let width = word_width.max(head_width + tail_width) + mark_width;
        Self { tail, mark, width, interval_width: intervals.fold(0.0, f64::max) }
    }

    pub fn value(&self, cell: &GridCell, typesetter: &mut Typesetter) -> String {
        let mut set = match Number::of(&cell.text) {
            Some(number) => {
                let (head, tail) = (number.head(), number.tail());
                let bold =
                    |digits: &str| if cell.is_best { format!(r"\textbf{{{digits}}}") } else { digits.into() };
                // All digits are equally wide, so plain decimals need only the difference.
                let is_plain = number.power.is_none() && !self.tail.contains('$');
                match self.tail.get(tail.len()..).filter(|_| is_plain) {
                    Some("") => bold(&(head + &tail)),
                    Some(rest) => format!(r"{}\phantom{{{rest}}}", bold(&(head + &tail))),
                    None => format!(r"{}\rlap{{{}}}\phantom{{{}}}", bold(&head), bold(&tail), self.tail),
                }
            }
            None => typesetter.line(&cell.text),
        };
        if !self.mark.is_empty() {
            let mut raised = |mark: &str| format!(r"\textsuperscript{{{}}}", typesetter.line(mark));
            if !cell.mark.is_empty() {
                set += &format!(r"\rlap{{{}}}", raised(&cell.mark));
            }
            set += &format!(r"\phantom{{{}}}", raised(&self.mark));
        }
        set
    }
}

/// `± 3` or `[93, 99]`, with true minus signs.
pub fn interval(text: &str) -> String {
    let number = |text: &str| Number::of(text).map_or(text.into(), |number| number.head() + &number.tail());
    match text.strip_prefix("± ") {
        _ if text.is_empty() => String::new(),
        Some(margin) => format!(r"$\pm$ {}", number(margin)),
        None => format!("[{}]", join(text.trim_matches(['[', ']']).split(", ").map(number), ", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_any_length_are_padded_to_meet_at_the_point() {
        let set = |texts: &[&str]| {
            let column = Column::of_numbers("", texts.iter().map(|&text| GridCell::of(text)).collect());
            let numbers = Numbers::new(&column, &Typesetter::default());
            Vec::from_iter(column.cells.iter().map(|cell| numbers.value(cell, &mut Typesetter::default())))
        };
        assert_eq!(
            set(&["-1.25", "0.5", "300", "failed"]),
            ["$-$1.25", r"0.5\phantom{5}", r"300\phantom{.25}", "failed"]
        );
        assert_eq!(set(&["1.5e-9", "2.25"])[1], r"2\rlap{.25}\phantom{.5${}\times10^{-9}$}");
    }
}
