//! One part of a table as a `tabular`, with the rules of `booktabs`.

use std::ops::Range;

use super::{
    FONT_SIZE,
    fit::{Fitted, Part, lines},
    number::interval,
    text::Typesetter,
};
use crate::report::{grid::Grid, join};

pub struct Tabular<'a> {
    grid: &'a Grid,
    gap: f64,
    /// The width that it is stretched to, as a multiple of the size of the font.
    stretch: Option<f64>,
    columns: Vec<Fitted<'a>>,
    head: Vec<String>,
}

impl<'a> Tabular<'a> {
    pub fn new(grid: &'a Grid, part: Part<'a>, stretch: Option<f64>, typesetter: &mut Typesetter) -> Self {
        let mut tabular = Self { grid, gap: part.gap, stretch, columns: part.columns, head: Vec::new() };
        tabular.head = [tabular.group_headings(typesetter), tabular.headings(typesetter)].concat();
        tabular
    }

    /// In lines, with the rules and the space below.
    pub fn head_height(&self) -> f64 {
        self.head.len() as f64 + 2.5
    }

    /// In lines.
    pub fn row_height(&self, row: usize, typesetter: &Typesetter) -> f64 {
        let wrapped = self.columns.iter().filter(|set| set.wraps);
        let counts = wrapped.map(|set| lines(&set.column.cells[row].text, set.width, typesetter).len());
        let is_apart = self.grid.gaps.contains(&row) || self.grid.rules.contains(&row) || self.has_prose();
        counts.fold(1, usize::max) as f64 + if is_apart { 0.5 } else { 0.0 }
    }

    /// Rows of several lines need space between them.
    fn has_prose(&self) -> bool {
        let is_long = |set: &Fitted| set.column.cells.iter().any(|cell| cell.text.len() > 40);
        self.columns.iter().any(|set| set.wraps && is_long(set))
    }

    /// The cell of a heading over the columns `at`. The outermost have no padding, as their columns have none.
    fn spanning(&self, at: Range<usize>, text: &str) -> String {
        let span: usize = self.columns[at.clone()].iter().map(|set| set.span).sum();
        let edge = |is_outermost: bool| if is_outermost { "@{}" } else { "" };
        let (left, right) = (edge(at.start == 0), edge(at.end == self.columns.len()));
        format!(r"\multicolumn{{{span}}}{{{left}c{right}}}{{{text}}}")
    }

    fn group_headings(&self, typesetter: &mut Typesetter) -> Vec<String> {
        let (mut stacks, mut rules, mut first, mut start) = (Vec::new(), String::new(), 1, 0);
        for group in self.columns.chunk_by(|a, b| a.column.is_grouped_with(b.column)) {
            let (at, span) = (start..start + group.len(), group.iter().map(|set| set.span).sum::<usize>());
            let width = group.iter().map(|set| set.width + self.gap).sum::<f64>() - self.gap;
            let heading = group[0].column.group.as_ref().map(|(_, heading)| heading);
            if heading.is_some() {
                let trim = if at.end == self.columns.len() { "l" } else { "lr" };
                rules += &format!(r"\cmidrule({trim}){{{first}-{}}}", first + span - 1);
            }
            let lines = heading.map_or(Vec::new(), |heading| lines(heading, width, typesetter));
            let cells = lines.iter().map(|line| self.spanning(at.clone(), &typesetter.line(line)));
            stacks.push((span, cells.collect()));
            (first, start) = (first + span, at.end);
        }
        let mut rows = stacked(&stacks);
        rows.last_mut().into_iter().for_each(|last| *last += &format!("\n{rules}"));
        rows
    }

    fn headings(&self, typesetter: &mut Typesetter) -> Vec<String> {
        let stack = |(at, set): (usize, &Fitted)| {
            let lines = lines(&set.column.heading, set.width, typesetter).into_iter();
            let cell = |line: String| match (typesetter.line(&line), set.span) {
                (line, 1) => line,
                (line, _) => self.spanning(at..at + 1, &line),
            };
            (set.span, lines.map(cell).collect())
        };
        stacked(&self.columns.iter().enumerate().map(stack).collect::<Vec<_>>())
    }

    pub fn write(&self, rows: Range<usize>, typesetter: &mut Typesetter) -> Vec<String> {
        let alignment = |set: &Fitted| match (&set.numbers, set.span) {
            (None, _) if set.wraps => format!("p{{{:.1}pt}}", set.width * FONT_SIZE - 0.05),
            (None, _) => "l".into(),
            (Some(_), 1) => "r".into(),
            (Some(_), _) => r"r@{\ }l".into(),
        };
        let alignments: String = self.columns.iter().map(alignment).collect();
        let (environment, opening) = match self.stretch {
            Some(width) => {
                ("tabular*", format!(r"{{{:.1}pt}}{{@{{\extracolsep{{\fill}}}}", width * FONT_SIZE - 0.05))
            }
            None => ("tabular", "{@{}".into()),
        };
        let mut text = vec![
            format!(r"\setlength{{\tabcolsep}}{{{:.2}pt}}", self.gap * FONT_SIZE / 2.0 - 0.005),
            format!(r"\begin{{{environment}}}{opening}{alignments}@{{}}}}"),
            r"\toprule".into(),
        ];
        text.extend(self.head.iter().cloned().chain([r"\midrule".into()]));
        // `\raggedright` gives `\\` another meaning.
        let end = if self.columns.last().is_some_and(|set| set.wraps) { r"\tabularnewline" } else { r"\\" };
        let has_prose = self.has_prose();
        // A row of means has nothing to show in a part that holds only objectives.
        let is_halved = self.grid.columns.iter().any(|column| column.starts_part);
        let is_blank = |row: usize| self.columns[1..].iter().all(|set| set.column.cells[row].text.is_empty());
        for row in rows.clone().filter(|&row| !(is_halved && is_blank(row))) {
            if row > rows.start && self.grid.rules.contains(&row) {
                text.push(r"\midrule".into());
            } else if row > rows.start && (has_prose || self.grid.gaps.contains(&row)) {
                text.push(r"\addlinespace".into());
            }
            let cells = self.columns.iter().map(|set| set.cell(row, row == rows.start, typesetter));
            text.push(format!("{} {end}", join(cells, " & ")));
        }
        text.extend([r"\bottomrule".into(), format!(r"\end{{{environment}}}")]);
        text
    }
}

impl Fitted<'_> {
    fn cell(&self, row: usize, is_first: bool, typesetter: &mut Typesetter) -> String {
        let cell = &self.column.cells[row];
        let text = format!("{} {}", cell.text, cell.interval);
        match &self.numbers {
            Some(numbers) if self.span == 1 => numbers.value(cell, typesetter),
            Some(numbers) => format!("{} & {}", numbers.value(cell, typesetter), interval(&cell.interval)),
            None if cell.is_repeat && !is_first => String::new(),
            None if self.wraps => {
                format!(r"\raggedright {}", typesetter.paragraph(&text, self.width))
            }
            None => typesetter.line(&text),
        }
    }
}

/// The rows of headings that take several lines and all end in the last. Each comes with its span.
fn stacked(stacks: &[(usize, Vec<String>)]) -> Vec<String> {
    let height = stacks.iter().map(|(_, lines)| lines.len()).max().unwrap_or(0);
    let row = |row: usize| {
        let cell = |(span, lines): &(usize, Vec<String>)| match (row + lines.len()).checked_sub(height) {
            Some(line) => lines[line].clone(),
            None => vec![""; *span].join(" & "),
        };
        join(stacks.iter().map(cell), " & ") + r" \\"
    };
    (0..height).map(row).collect()
}
