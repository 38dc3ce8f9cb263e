//! LaTeX's `tabular`, or only its rows.

use super::{Titled, opening, split_unescaped};
use crate::{Result, Text, formats::records::Record, text::warning::warn};

/// Each environment, with the number of its arguments.
const ENVIRONMENTS: [(&str, usize); 5] =
    [("tabular", 1), ("tabular*", 2), ("tabularx", 2), ("longtable", 1), ("array", 1)];
/// The most cells once `\multicolumn` and `\multirow` are written out, and the most bytes in them.
const MAX_CELLS: usize = 1_000_000;
const MAX_CELL_BYTES: usize = 16 << 20;

const SYMBOLS: [(&str, &str); 22] = [
    ("le", "≤"),
    ("leq", "≤"),
    ("ge", "≥"),
    ("geq", "≥"),
    ("textless", "<"),
    ("textgreater", ">"),
    ("approx", "≈"),
    ("sim", "~"),
    ("pm", "±"),
    ("textpm", "±"),
    ("times", "×"),
    ("cdot", "×"),
    ("ast", "*"),
    ("star", "*"),
    ("dag", "†"),
    ("dagger", "†"),
    ("ddag", "‡"),
    ("ddagger", "‡"),
    ("textendash", "–"),
    ("textemdash", "—"),
    ("textsuperscript", "^"),
    ("percent", "%"),
];
/// Commands that print nothing, and how many arguments go with them.
const SILENT: [(&str, usize); 4] = [
    (
        "hline toprule midrule bottomrule addlinespace endhead endfirsthead endfoot endlastfoot centering \
         textbf textit texttt textsc textrm textsf textnormal text emph underline uline mathbf mathrm mathit \
         mathtt mathsf bm boldsymbol boldmath bf bfseries it itshape em rm sc tt small footnotesize scriptsize \
         num mbox makebox makecell shortstack thead ensuremath footnotemark left right quad qquad xspace",
        0,
    ),
    (
        "cline cmidrule hhline noalign color textcolor cellcolor rowcolor colorbox phantom hphantom hspace \
         vspace label caption cite citep footnote tnote rotatebox",
        1,
    ),
    ("rule", 2),
    ("specialrule", 3),
];

pub fn is_table(text: &Text) -> bool {
    let lines = || opening(text).map(str::trim);
    let begins = |line: &str| line.starts_with('\\') && environment(line).is_some();
    lines().any(begins)
        || lines().take(100).filter(|line| line.contains('&') && line.contains("\\\\")).count() > 1
}

/// Where the first table's `\begin{..}` ends, with its entry of [`ENVIRONMENTS`].
fn environment(source: &str) -> Option<(usize, &'static str, usize)> {
    source.match_indices("\\begin{").find_map(|(at, begin)| {
        let own = source[at + begin.len()..].split('}').next()?;
        let &(name, arguments) = ENVIRONMENTS.iter().find(|(name, _)| *name == own)?;
        Some(((at + begin.len() + name.len() + 1).min(source.len()), name, arguments))
    })
}

pub fn tables(text: &Text) -> Result<Vec<Titled>> {
    let uncommented = (1..).zip(text.as_str().lines()).map(|(number, line)| {
        let advice =
            "a `%` after a digit hides the rest of the row: write `\\%`, or put a space before a comment";
        without_comment(line).ok_or_else(|| text.error(number, advice))
    });
    let source = uncommented.collect::<Result<Vec<_>>>()?.join("\n").replace("\\tabularnewline", "\\\\");
    let (mut tables, mut line, mut rest, mut size) = (Vec::new(), 1, source.as_str(), (0, 0));
    while let Some((start, name, arguments)) = environment(rest) {
        let body = skip_arguments(&rest[start..], arguments);
        line += rest[..rest.len() - body.len()].matches('\n').count();
        let end = format!("\\end{{{name}}}");
        let cut_short = || text.error(line, format!("the table has no `{end}`: the file seems cut short"));
        let (inside, after) = body.split_once(&end).ok_or_else(cut_short)?;
        if environment(inside).is_some() {
            return Err(text.error(line, "a table inside a cell cannot be read: write the cell on one line"));
        }
        tables.push((format!("table {}", tables.len() + 1), records(text, inside, line, &mut size)?));
        (line, rest) = (line + inside.matches('\n').count(), after);
    }
    if tables.is_empty() {
        tables.push((String::new(), records(text, rest, line, &mut size)?));
    }
    Ok(tables)
}

/// `size` counts the cells and the bytes of all tables so far.
fn records(
    text: &Text,
    body: &str,
    mut line: usize,
    size: &mut (usize, usize),
) -> Result<Vec<Record<'static>>> {
    let mut records = Vec::new();
    // By column: the text of a `\multirow`, and how many further rows it fills.
    let mut hanging: Vec<(String, usize)> = Vec::new();
    for row in rows(body) {
        let first_cell = row.split('&').next().unwrap_or(row).trim_end_matches([' ', '\t']);
        let mut record = Record { line: line + first_cell.matches('\n').count(), cells: Vec::new() };
        line += row.matches('\n').count();
        let row = if row.starts_with('[') { skip_arguments(row, 0) } else { row };
        if split_unescaped(row, '&').count() == 1 && (plain(row).is_empty() || row.contains("\\multicolumn"))
        {
            continue;
        }
        for cell in split_unescaped(row, '&') {
            let (content, columns) = (plain(without_marker(cell, text)), span(cell, "\\multicolumn"));
            for _ in 0..columns {
                hanging.resize(hanging.len().max(record.cells.len() + 1), (String::new(), 0));
                let (above, left) = &mut hanging[record.cells.len()];
                if content.is_empty() && *left > 0 {
                    *left -= 1;
                } else {
                    (*above, *left) = (content.clone(), span(cell, "\\multirow") - 1);
                }
                *size = (size.0 + 1, size.1 + above.len() + cell.len());
                if size.0 > MAX_CELLS || size.1 > MAX_CELL_BYTES {
                    let limit = format!("{MAX_CELLS} cells or {} MB", MAX_CELL_BYTES >> 20);
                    return Err(text.error(record.line, format!("the table is past the limit of {limit}")));
                }
                record.cells.push(above.clone().into());
            }
        }
        records.extend(Some(record).filter(|record| record.filled() > 0));
    }
    Ok(records)
}

/// `12` for `\winner 12`. What an author's own command prints is not known, so the user is told.
fn without_marker<'a>(cell: &'a str, text: &Text) -> &'a str {
    match cell.trim().strip_prefix('\\').and_then(|rest| rest.split_once(' ')) {
        Some((name, rest)) if rest.trim().parse::<f64>().is_ok() && plain(&format!("\\{name}")) == name => {
            warn(
                text.name(),
                format_args!("the command `\\{name}` before a number is taken for a style, and left out"),
            );
            rest
        }
        _ => cell,
    }
}

/// A `%` that ends a cell such as `30%` or `gap (%)` is a percent sign. `None` if it may be either.
fn without_comment(line: &str) -> Option<&str> {
    let mut end = 0;
    for part in split_unescaped(line, '%') {
        end += part.len();
        let Some(rest) = line.get(end + 1..) else { break };
        let ends_cell = ["&", "\\\\", "\\tabularnewline", "}", ")", "]", "$"]
            .iter()
            .any(|next| rest.trim_start().starts_with(next));
        let follows_cell = part.trim_end().ends_with(|c: char| c.is_numeric() || "([".contains(c));
        if !(ends_cell && follows_cell) {
            let hides_cells =
                part.ends_with(char::is_numeric) && (rest.contains('&') || rest.contains("\\\\"));
            return (!hides_cells).then_some(&line[..end]);
        }
        end += 1;
    }
    Some(line)
}

/// Splits at each `\\` outside braces.
fn rows(body: &str) -> Vec<&str> {
    let (mut rows, mut start, mut depth) = (Vec::new(), 0, 0_usize);
    let mut letters = body.char_indices();
    while let Some((at, c)) = letters.next() {
        match c {
            '{' => depth += 1,
            '}' => depth = depth.saturating_sub(1),
            '\\' if letters.next().is_some_and(|(_, next)| next == '\\') && depth == 0 => {
                rows.push(&body[start..at]);
                start = at + 2;
            }
            _ => {}
        }
    }
    rows.push(&body[start..]);
    rows
}

/// The first argument of `command` in `cell`, or 1.
fn span(cell: &str, command: &str) -> usize {
    let count = || cell.split_once(command)?.1.split_once('{')?.1.split_once('}')?.0.trim().parse().ok();
    count().unwrap_or(1).max(1)
}

/// What follows `count` arguments in braces, and any optional ones before them.
fn skip_arguments(mut rest: &str, count: usize) -> &str {
    let after = |text: &'_ str, open: char, close: char| -> Option<usize> {
        let mut depth = 0;
        text.starts_with(open).then(|| {
            let closes = |c| {
                depth += i32::from(c == open) - i32::from(c == close);
                depth == 0
            };
            text.find(closes).map_or(text.len(), |end| end + 1)
        })
    };
    rest = &rest[after(rest, '[', ']').unwrap_or(0)..];
    for _ in 0..count {
        for (open, close) in [('[', ']'), ('(', ')'), ('{', '}')] {
            rest = rest.trim_start();
            rest = &rest[after(rest, open, close).unwrap_or(0)..];
        }
    }
    rest
}

/// What a cell prints. An unknown command such as `\alpha` gives its name.
pub fn plain(cell: &str) -> String {
    let (mut printed, mut rest) = (String::new(), cell);
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        match c {
            '{' | '}' | '$' => {}
            '~' | '\n' | '\t' => printed.push(' '),
            '\\' => rest = command(rest, &mut printed),
            _ => printed.push(c),
        }
    }
    let words: Vec<&str> = printed.split(' ').filter(|word| !word.is_empty()).collect();
    words.join(" ")
}

/// Prints the command that `source` starts with, and returns what follows it.
fn command<'a>(source: &'a str, printed: &mut String) -> &'a str {
    let (name, rest) =
        source.split_at(source.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(source.len()));
    if name.is_empty() {
        let mut letters = source.chars();
        match letters.next() {
            Some(',') => printed.push('\u{2009}'),
            Some('\\' | ';' | ':') => printed.push(' '),
            Some('!' | '(' | ')') | None => {}
            Some(escaped) => printed.push(escaped),
        }
        return letters.as_str();
    }
    if let Some((_, count)) = SILENT.iter().find(|(names, _)| names.split(' ').any(|known| known == name)) {
        return skip_arguments(rest, *count);
    }
    if name == "multicolumn" || name == "multirow" {
        let rest = skip_arguments(rest, 2);
        return rest.strip_prefix('*').unwrap_or(rest);
    }
    // An author's own command with one argument, such as `\best{12}`, only styles it.
    let argument = rest.strip_prefix('{').and_then(|rest| rest.split_once('}'));
    let is_style =
        name != "sqrt" && argument.is_some_and(|(own, after)| !own.is_empty() && !after.starts_with('{'));
    let symbol = SYMBOLS.iter().find(|(known, _)| *known == name).map(|(_, symbol)| *symbol);
    printed.push_str(symbol.unwrap_or(if is_style { "" } else { name }));
    rest
}
