//! Tables in LaTeX, for the `booktabs` package.

use std::ops::Range;

use super::grid::{Column, Grid};
use crate::{analysis::findings::ShownTable, text::plain};

/// A float cannot break across pages, so a longer table continues in another.
const ROWS_PER_FLOAT: usize = 40;
/// A column with longer texts than this is set as paragraphs.
const MAX_LINE_LENGTH: usize = 60;

/// One `table` environment, or several for a long table, ready for `\input`.
pub fn table(shown: &ShownTable) -> String {
    let grid = Grid::new(shown, usize::MAX);
    let mut sentences = vec![shown.heading.title_or_name(), plain(&shown.heading.caption)];
    sentences.extend(grid.notes.iter().cloned());
    sentences.retain(|sentence| !sentence.is_empty());
    let sentences: Vec<String> =
        sentences.iter().map(|text| escape(text.trim_end_matches('.')) + ".").collect();
    let label = shown.heading.name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "-");

    let mut lines = vec![
        r"% Needs \usepackage{booktabs}. With graphicx, a table that is too wide shrinks to fit.".into(),
    ];
    for first in (0..grid.height.max(1)).step_by(ROWS_PER_FLOAT) {
        let caption = match first {
            0 => format!(r"\caption{{{}}}\label{{tab:{label}}}", sentences.join(" ")),
            _ => format!(r"Table~\ref{{tab:{label}}}, continued.\par"),
        };
        lines.extend([r"\begin{table}[htbp]", r"\centering", &caption, r"\smallskip"].map(String::from));
        lines.push(r"\providecommand{\resizebox}[3]{#3}".into());
        lines.push(r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%".into());
        lines.extend(tabular(&grid, first..grid.height.min(first + ROWS_PER_FLOAT)));
        lines.extend(["}", r"\end{table}"].map(String::from));
    }
    lines.join("\n") + "\n"
}

fn tabular(grid: &Grid, rows: Range<usize>) -> Vec<String> {
    let alignments: String = grid.columns.iter().map(|column| alignment(column, grid)).collect();
    let mut lines = vec![format!(r"\begin{{tabular}}{{{alignments}}}"), r"\toprule".into()];
    if grid.has_pairs() {
        lines.extend(quantities(grid));
    }
    lines.push(row(grid.columns.iter().map(|column| match span(column) {
        1 => escape(&column.heading),
        span => spanning(span, &column.heading),
    })));
    lines.push(r"\midrule".into());
    for position in rows.clone() {
        lines.push(row(grid.columns.iter().map(|column| cell(column, position, position == rows.start))));
    }
    lines.extend([r"\bottomrule", r"\end{tabular}%"].map(String::from));
    lines
}

/// Intervals take a column of their own, so that the numbers before them line up.
fn span(column: &Column) -> usize {
    1 + usize::from(column.has_intervals())
}

fn alignment(column: &Column, grid: &Grid) -> &'static str {
    let is_prose = column.cells.iter().any(|cell| cell.text.chars().count() > MAX_LINE_LENGTH);
    match (column.is_numeric, span(column)) {
        (false, _) if is_prose && grid.columns.len() == 1 => r"p{0.9\linewidth}",
        (false, _) if is_prose => r"p{0.5\linewidth}",
        (false, _) => "l",
        (true, 1) => "r",
        (true, _) => r"r@{\ }l",
    }
}

fn spanning(span: usize, heading: &str) -> String {
    format!(r"\multicolumn{{{span}}}{{c}}{{{}}}", escape(heading))
}

/// The row of headings over published and measured pairs, and the rules beneath them.
fn quantities(grid: &Grid) -> [String; 2] {
    let (mut headings, mut rules, mut first) = (Vec::new(), String::new(), 1);
    for group in grid.groups() {
        let width: usize = group.iter().map(span).sum();
        headings.push(spanning(width, group[0].quantity.as_deref().unwrap_or("")));
        if group.len() > 1 {
            rules += &format!(r"\cmidrule(lr){{{first}-{}}}", first + width - 1);
        }
        first += width;
    }
    [row(headings.into_iter()), rules]
}

fn row(cells: impl Iterator<Item = String>) -> String {
    cells.collect::<Vec<_>>().join(" & ") + r" \\"
}

fn cell(column: &Column, position: usize, is_first: bool) -> String {
    let cell = &column.cells[position];
    let text = match cell.text.parse::<f64>() {
        _ if cell.is_repeat && !is_first => String::new(),
        Ok(number) if column.is_numeric && number.is_finite() => mathematics(&cell.text),
        _ => escape(&cell.text),
    };
    if span(column) == 1 { text } else { format!("{text} & {}", mathematics(&cell.interval)) }
}

/// Numbers and intervals, with true minus signs.
fn mathematics(text: &str) -> String {
    match text {
        "" => String::new(),
        _ => format!("${}$", text.replace('±', r"{}\pm").replace("e-", "e{-}").replace('e', r"\mathrm{e}")),
    }
}

/// The symbols that pdfLaTeX does not know as Unicode text, and their names in mathematics.
const SYMBOLS: &str = "α alpha β beta γ gamma δ delta ε varepsilon ζ zeta η eta θ theta ι iota κ kappa λ lambda \
    μ mu ν nu ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ varphi χ chi ψ psi ω omega Γ Gamma Δ Delta Θ Theta \
    Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega ≤ le ≥ ge ≠ ne ≈ approx ∞ infty ± pm × times | vert";

fn escape(text: &str) -> String {
    let escaped = |letter: char| match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!(r"\{letter}"),
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '<' | '>' => format!("${letter}$"),
        // At the start of a row, these would be read as arguments of the line break before it.
        '[' | '*' => format!("{{{letter}}}"),
        '–' => "--".into(),
        '−' => "$-$".into(),
        '\u{fffd}' => "?".into(),
        _ if letter.is_ascii() && letter != '|' => letter.into(),
        _ => match SYMBOLS.split(' ').skip_while(|word| !word.starts_with(letter)).nth(1) {
            Some(name) => format!(r"$\{name}$"),
            None => letter.into(),
        },
    };
    plain(text).chars().map(escaped).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_cannot_become_a_command() {
        assert_eq!(
            escape(r"\input{x} & 5% $a_b^"),
            r"\textbackslash{}input\{x\} \& 5\% \$a\_b\textasciicircum{}"
        );
        assert_eq!(escape("[α ≤ é]"), r"{[}$\alpha$ $\le$ é]");
    }
}
