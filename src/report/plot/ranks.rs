//! The critical-difference diagram: mean ranks on a line, with a bar under those not told apart.

use super::{
    font::Font,
    page::{Medium, Page, Picture},
    palette::{INK, Look, SOFT_INK},
    scene::{Anchor, Pen},
};
use crate::{Basis, Table, Value, analysis::findings::Heading, report::join, table::number::fixed};

const WIDTH: f64 = 760.0;
/// The columns of [`numbers`].
pub const COLUMNS: [&str; 4] = ["algorithm", "mean_rank", "groups", "critical_difference"];

pub fn picture(
    heading: &Heading,
    ranks: &[(String, f64)],
    cliques: &[(usize, usize)],
    critical_difference: Option<f64>,
    basis: Basis,
    medium: Medium,
) -> Picture {
    let mut page = Page::new(&heading.title, WIDTH, medium);
    let (width, font) = (page.scene.width, if page.scene.is_printed { Font::TICK } else { Font::LABEL });
    let label = |(name, rank): &(String, f64)| {
        let (name, rank) = (heading.value_label(&name.as_str().into()), fixed(*rank, 2));
        match medium {
            Medium::Screen => vec![format!("{} ({rank})", font.shorten(&name, 170.0))],
            Medium::Print(_) => font.wrap(&format!("{name} ({rank})"), 0.25 * width, 4),
        }
    };
    let labels: Vec<Vec<String>> = ranks.iter().map(label).collect();
    let pitch = 5.0 + font.line_height() * labels.iter().map(Vec::len).max().unwrap_or(1) as f64;
    let left = page.margin + font.widest(labels.iter().flatten()).max(40.0) + 22.0;
    let (right, worst) = (width - left, ranks.len().max(2));
    let place = |rank: f64| left + (right - left) * ((rank - 1.0) / (worst - 1) as f64).clamp(0.0, 1.0);
    let rule = Pen::solid(INK, 1.1);

    if let Some(difference) = critical_difference.filter(|difference| difference.is_finite()) {
        let beyond = if difference > (worst - 1) as f64 { ", longer than the axis" } else { "" };
        let text = format!("critical difference {}{beyond}", fixed(difference, 2));
        let lines = Font::TICK.wrap(&text, page.inner_width(), 2);
        let start = left.min(width - page.margin - Font::TICK.widest(&lines));
        page.scene.lines(&lines, (start, page.top + 2.5), Anchor::Start, Font::TICK, INK);
        page.top += (lines.len() - 1) as f64 * Font::TICK.line_height();
        let (y, end) = (page.top + 24.0, place(1.0 + difference));
        let (top, bottom) = (y - 4.0, y + 4.0);
        page.scene.line([(left, top), (left, bottom), (left, y), (end, y), (end, top), (end, bottom)], rule);
        page.top += 34.0;
    }
    let axis = page.top + 26.0;
    page.scene.line([(left, axis), (right, axis)], rule);
    for rank in (1..=worst).step_by(worst.div_ceil(((right - left) as usize / 18).clamp(1, 16))) {
        let x = place(rank as f64);
        page.scene.line([(x, axis - 5.0), (x, axis)], rule);
        page.scene.text(&rank.to_string(), (x, axis - 15.0), Anchor::Middle, Font::TICK, INK);
    }

    let bars: Vec<(f64, f64)> = cliques
        .iter()
        .filter(|(first, last)| first < last)
        .filter_map(|&(first, last)| Some((place(ranks.get(first)?.1), place(ranks.get(last)?.1))))
        .collect();
    let (first_row, half) = (axis + 26.0 + 9.0 * bars.len() as f64, ranks.len().div_ceil(2));
    for (number, ((_, rank), label)) in ranks.iter().zip(&labels).enumerate() {
        let (row, end, step, anchor) = match number < half {
            true => (number, left - 12.0, -6.0, Anchor::End),
            false => (ranks.len() - 1 - number, right + 12.0, 6.0, Anchor::Start),
        };
        let (x, y) = (place(*rank), first_row + pitch * row as f64);
        page.scene.line([(x, axis), (x, y), (end, y)], Pen::solid(SOFT_INK, 1.0));
        page.scene.disc((x, axis), 3.0, INK);
        let top = y - label.len() as f64 * font.line_height() / 2.0;
        page.scene.lines(label, (end + step, top), anchor, font, INK);
    }
    for (number, (from, to)) in bars.into_iter().enumerate() {
        let y = axis + 14.0 + 9.0 * number as f64;
        page.scene.line([(from - 4.0, y), (to + 4.0, y)], Pen::solid(Look::of_series(0).colour, 4.0));
    }
    page.top = first_row + pitch * (half as f64 - 0.5) + 5.0;
    page.note("Mean rank; 1 is best. A bar joins algorithms with no detectable difference.");
    page.finish(basis)
}

/// A row for each algorithm, with the numbers of the bars that it lies under.
pub fn numbers(
    ranks: &[(String, f64)],
    cliques: &[(usize, usize)],
    critical_difference: Option<f64>,
) -> Table {
    let mut table = Table::new(COLUMNS);
    for (position, (name, rank)) in ranks.iter().enumerate() {
        let holding = (1..).zip(cliques).filter(|(_, (first, last))| (*first..=*last).contains(&position));
        let groups = join(holding.map(|(number, _): (usize, _)| number.to_string()), " ");
        table.push([name.as_str().into(), Value::from(*rank), groups.into(), critical_difference.into()]);
    }
    table
}
