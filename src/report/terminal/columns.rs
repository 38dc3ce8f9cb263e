//! Fits a table to the screen: headings wrap, then long texts, and last the table is split into blocks.

use console::{Alignment, Style, measure_text_width as width_of, pad_str, style};

use super::{pad, wrap};
use crate::report::{
    grid::{Column, Grid},
    join,
};

const GAP: &str = "  ";
/// Text is never wrapped more narrowly than this.
const NARROWEST_TEXT: usize = 24;

/// One group of columns, drawn: every line is `width` wide.
struct Strip {
    width: usize,
    heading: Vec<String>,
    /// The lines of each row.
    rows: Vec<Vec<String>>,
}

pub fn lines(grid: &Grid, screen: usize) -> Vec<String> {
    let draw = |heading_room: usize, text_room: usize| -> Vec<Strip> {
        grid.groups(0).map(|group| Strip::of_group(group, heading_room, text_room)).collect()
    };
    let narrower_texts = (NARROWEST_TEXT..screen.min(120)).rev().step_by(4).map(|text_room| (0, text_room));
    let mut attempts = [(16, screen), (10, screen), (0, screen)].into_iter().chain(narrower_texts);
    let fitting = attempts.find_map(|(heading_room, text_room)| {
        Some(draw(heading_room, text_room)).filter(|strips| total_width(strips) <= screen)
    });
    let strips = fitting.unwrap_or_else(|| draw(0, NARROWEST_TEXT));

    // Each block repeats the leading columns that name a row.
    let named = grid.columns.iter().take_while(|column| !column.is_numeric && column.group.is_none()).count();
    let keys =
        (1..=named + 1).take_while(|&keys| keys < strips.len() && total_width(&strips[..keys]) <= screen / 2);
    let keys = keys.take_while(|&keys| keys == 1 || !names_rows(&strips[..keys - 1])).last().unwrap_or(0);
    let mut blocks: Vec<Vec<&Strip>> = Vec::new();
    for strip in &strips[keys..] {
        match blocks.last_mut() {
            Some(block) if total_width(block.iter().copied().chain([strip])) <= screen => block.push(strip),
            _ => blocks.push(strips[..keys].iter().chain([strip]).collect()),
        }
    }
    blocks.iter().map(|block| side_by_side(block, grid.height())).collect::<Vec<_>>().join(&String::new())
}

/// Whether these strips alone tell all rows apart.
fn names_rows(strips: &[Strip]) -> bool {
    let name = |row: usize| -> String {
        strips.iter().map(|strip| console::strip_ansi_codes(&strip.rows[row].concat()).into_owned()).collect()
    };
    let height = strips.first().map_or(0, |strip| strip.rows.len());
    (0..height).map(name).collect::<std::collections::HashSet<_>>().len() == height
}

fn total_width<'a>(strips: impl IntoIterator<Item = &'a Strip>) -> usize {
    strips.into_iter().map(|strip| strip.width + GAP.len()).sum::<usize>().saturating_sub(GAP.len())
}

fn side_by_side(strips: &[&Strip], height: usize) -> Vec<String> {
    let Strip { heading, rows, .. } = Strip::join(strips, height);
    let rule = style(join(strips.iter().map(|strip| "─".repeat(strip.width)), GAP)).dim().to_string();
    heading.into_iter().chain([rule]).chain(rows.concat()).map(|line| line.trim_end().into()).collect()
}

impl Strip {
    fn of_group(group: &[Column], heading_room: usize, text_room: usize) -> Self {
        let strips: Vec<Self> =
            group.iter().map(|column| Self::of(column, heading_room, text_room)).collect();
        let mut strip = Self::join(&strips.iter().collect::<Vec<_>>(), group[0].cells.len());
        if let Some((_, quantity)) = &group[0].group {
            let longest_word = quantity.split(' ').map(width_of).max().unwrap_or(0);
            let indent = " ".repeat(longest_word.saturating_sub(strip.width));
            let lines = strip.heading.iter_mut().chain(strip.rows.iter_mut().flatten());
            lines.for_each(|line| line.insert_str(0, &indent));
            strip.width += indent.len();
            let centred = |line: &String| pad_str(line, strip.width, Alignment::Center, None).into_owned();
            let lines: Vec<String> = wrap(quantity, strip.width).iter().map(centred).collect();
            strip.heading.splice(0..0, lines);
        }
        strip
    }

    fn of(column: &Column, heading_room: usize, text_room: usize) -> Self {
        let widest = |texts: &mut dyn Iterator<Item = &str>| texts.map(width_of).max().unwrap_or(0);
        let longest_in_text = widest(&mut column.cells.iter().flat_map(|cell| cell.text.split(' ')));
        let text_width =
            widest(&mut column.cells.iter().map(|cell| &*cell.text)).min(text_room.max(longest_in_text));
        let interval_width = widest(&mut column.cells.iter().map(|cell| &*cell.interval));
        let body_width = text_width + if interval_width > 0 { 1 + interval_width } else { 0 };
        let longest_word = widest(&mut column.heading.split(' '));
        let heading = wrap(&column.heading, body_width.max(longest_word).max(heading_room));
        let width = widest(&mut heading.iter().map(String::as_str)).max(body_width);

        let alignment = if column.is_numeric { Alignment::Right } else { Alignment::Left };
        let fill = |text: &str| pad_str(text, width, alignment, None).into_owned();
        let tint = if column.is_published { Style::new().cyan() } else { Style::new() };
        let rows = column.cells.iter().map(|cell| {
            let look = match (cell.is_failed, cell.is_repeat) {
                (true, _) => Style::new().red(),
                (_, true) => Style::new().dim(),
                _ => tint.clone(),
            };
            let interval = match interval_width {
                0 => String::new(),
                _ => pad(&format!(" {}", style(&cell.interval).dim()), 1 + interval_width),
            };
            let line = |text: &String| fill(&format!("{}{interval}", look.apply_to(text)));
            wrap(&cell.text, text_width).iter().map(line).collect()
        });
        let heading = heading.iter().map(|line| fill(&tint.apply_to(line).to_string())).collect();
        Self { width, heading, rows: rows.collect() }
    }

    /// Headings line up at the bottom, and the lines of a row at the top.
    fn join(strips: &[&Self], height: usize) -> Self {
        let line = |pick: &dyn Fn(&Self) -> Option<&String>| {
            join(strips.iter().map(|strip| pick(strip).cloned().unwrap_or_else(|| pad("", strip.width))), GAP)
        };
        let depth = strips.iter().map(|strip| strip.heading.len()).max().unwrap_or(0);
        let heading = (0..depth).rev().map(|up| line(&|strip| strip.heading.iter().rev().nth(up))).collect();
        let row = |row: usize| {
            let depth = strips.iter().map(|strip| strip.rows[row].len()).max().unwrap_or(0).max(1);
            (0..depth).map(|down| line(&|strip| strip.rows[row].get(down))).collect()
        };
        Self { width: total_width(strips.iter().copied()), heading, rows: (0..height).map(row).collect() }
    }
}
