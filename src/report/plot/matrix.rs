//! The robustness chart: a column for each claim, a row for each reading, and a verdict in each cell.

use super::{
    font::Font,
    page::{Key, MARGIN, Page},
    palette::{Colour, INK, MUTED, SOFT_INK, WHITE, rgb},
    scene::{Anchor, Pen, Rect, Scene},
};
use crate::{
    Basis,
    analysis::findings::{Robustness, Verdict},
    report::robustness::{Spread, spreads},
    text::plain,
};

const ROW: f64 = 25.0;
/// More claims than this continue in another block below.
const CLAIMS_ACROSS: usize = 14;
const MAX_READINGS: usize = 120;

fn colour(verdict: Verdict) -> Colour {
    rgb(match verdict {
        Verdict::Reproduced => 0x00805d,
        Verdict::Consistent => 0x3b8fc7,
        Verdict::NotReproduced => 0xc74a00,
        Verdict::NotAttained => 0x8a5aa8,
        Verdict::Inconclusive => 0xc99400,
        Verdict::Untestable => 0x858d96,
    })
}

pub fn robustness(robustness: &Robustness) -> Scene {
    let claims: Vec<Spread> = spreads(robustness).collect();
    let shorten = |text: &str, room: f64| Font::TICK.shorten(&plain(text), room);
    let readings: Vec<String> =
        robustness.readings.iter().take(MAX_READINGS).map(|name| shorten(name, 340.0)).collect();
    let left = MARGIN + Font::TICK.widest(&readings).max(60.0).ceil() + 12.0;
    let ids = claims.iter().map(|claim| plain(&claim.written.id));
    let step = (Font::PANEL.widest(ids).ceil() + 10.0).clamp(52.0, 110.0);
    let width = (left + step * claims.len().min(CLAIMS_ACROSS) as f64 + MARGIN).max(660.0);

    let mut page = Page::new("Each claim under each reading", width);
    let occurs =
        |verdict: &Verdict| claims.iter().flat_map(Spread::tested).any(|(_, cell)| cell.verdict == *verdict);
    let key = |verdict: Verdict| Key {
        text: verdict.name().into(),
        block: Some(colour(verdict)),
        sign: verdict.symbol(),
        ..Key::default()
    };
    page.legend(Verdict::ALL.into_iter().filter(occurs).map(key).collect());
    for block in claims.chunks(CLAIMS_ACROSS) {
        let top = page.top;
        let middle = |row: usize| top + (row as f64 + 0.5) * ROW;
        for (row, reading) in readings.iter().map(String::as_str).chain(["holds in"]).enumerate() {
            page.scene.text(reading, (left - 10.0, middle(row + 1)), Anchor::End, Font::TICK, INK);
        }
        for (column, claim) in block.iter().enumerate() {
            let x = left + (column as f64 + 0.5) * step;
            let id = Font::PANEL.shorten(&plain(&claim.written.id), step - 6.0);
            page.scene.text(&id, (x, middle(0)), Anchor::Middle, Font::PANEL, INK);
            for (row, cell) in claim.cells.iter().take(readings.len()).enumerate() {
                let centre = (x, middle(row + 1));
                let Some(cell) = cell else {
                    page.scene.disc(centre, 1.5, MUTED);
                    continue;
                };
                let corners = Rect::around(centre, step - 5.0, ROW - 5.0).corners();
                page.scene.polygon(corners.clone(), colour(cell.verdict));
                page.scene.text(cell.verdict.symbol(), centre, Anchor::Middle, Font::bold(13.0), WHITE);
                if claim.change(cell).is_some() {
                    page.scene.outline(&corners, Pen::solid(INK, 2.0));
                }
            }
            let (held, tested) = claim.score();
            let score = format!("{held}/{tested}");
            page.scene.text(&score, (x, middle(readings.len() + 1)), Anchor::Middle, Font::TICK, SOFT_INK);
        }
        page.top += (readings.len() + 2) as f64 * ROW + 4.0;
    }
    for claim in claims.iter().filter(|claim| claim.varies()) {
        let sentence = claim.sentence(|reading| format!("“{reading}”"));
        page.paragraph(&format!("{} {sentence}.", claim.written.id), Font::TICK, INK);
    }
    page.note("Framed: the outcome differs from the first row's. Dot: the reading changes none of the claim's runs.");
    if robustness.readings.len() > MAX_READINGS {
        page.note(format!(
            "Only the first {MAX_READINGS} of {} readings are drawn.",
            robustness.readings.len()
        ));
    }
    let cells = claims.iter().flat_map(Spread::tested);
    page.finish(cells.map(|(_, cell)| cell.basis).max().unwrap_or(Basis::Original))
}
