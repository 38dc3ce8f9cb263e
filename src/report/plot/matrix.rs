//! The robustness chart: a column for each claim, a row for each reading and each combination of
//! readings, and a verdict in each cell. A grid of dots beside the readings shows the combinations.

use indexmap::IndexMap;

use super::{
    font::Font,
    page::{Key, MARGIN, Page},
    palette::{Colour, GRID, INK, MUTED, SOFT_INK, WHITE, rgb},
    scene::{Anchor, Pen, Point, Rect, Scene},
};
use crate::{
    Basis,
    analysis::{
        findings::{ClaimOrigin, Judgement, Verdict},
        robustness::Robustness,
    },
    report::robustness::{Firmness, Spread, Trial, design_sentences, spreads, tally},
    text::{count, plain},
};

const ROW: f64 = 25.0;
const DOT_STEP: f64 = 17.0;
const SECTION_GAP: f64 = 8.0;
/// More claims than this continue in another block below.
const CLAIMS_ACROSS: usize = 14;
const MAX_READINGS: usize = 120;
const MAX_COMBINATIONS: usize = 24;

/// A reading or a combination, by its position in the study.
struct Line {
    position: usize,
    label: String,
}

/// The rows and columns that every block shares.
struct Layout<'a> {
    study: &'a Robustness,
    readings: Vec<Line>,
    combinations: Vec<Line>,
    seeds: Vec<Line>,
    left: f64,
    step: f64,
}

/// The words, the colour and the sign for a cell. An answer to our own question is grey.
fn look(judgement: &Judgement) -> (String, Colour, &'static str) {
    let verdict = judgement.verdict;
    match judgement.answer() {
        Some(answer) if verdict.holds() => (format!("ours: {answer}"), rgb(0x4a5563), "✓"),
        Some(answer) if verdict.fails() => (format!("ours: {answer}"), rgb(0x959da7), "✗"),
        _ => (verdict.spelled(), colour(verdict), verdict.symbol()),
    }
}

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

fn is_ours(claim: &Spread) -> bool {
    claim.written.origin == ClaimOrigin::Ours
}

pub fn robustness(study: &Robustness) -> Scene {
    let mut claims: Vec<Spread> =
        spreads(study).filter(|claim| claim.written.verdict != Verdict::Untestable).collect();
    claims.sort_by_key(is_ours);
    let layout = Layout::new(study, &claims);
    let dots = if layout.combinations.is_empty() { 0.0 } else { layout.dots_width() + 20.0 };
    let width = layout.left + layout.step * claims.len().min(CLAIMS_ACROSS) as f64 + dots + MARGIN;
    let title = match layout.combinations.is_empty() {
        true => "Each claim under each reading",
        false => "Each claim under each reading, alone and in combination",
    };
    let mut page = Page::new(title, width.max(660.0));

    let judgements = || claims.iter().flat_map(Spread::trials).map(|trial| trial.judgement);
    let mut sorted: Vec<&Judgement> = judgements().collect();
    sorted.sort_by_key(|judgement| (judgement.answer().is_some(), judgement.verdict));
    let keys: IndexMap<String, Key> = sorted
        .into_iter()
        .map(look)
        .map(|(text, colour, sign)| (text.clone(), Key { text, block: Some(colour), sign, ..Key::default() }))
        .collect();
    page.legend(keys.into_values().collect());
    claims.chunks(CLAIMS_ACROSS).for_each(|block| layout.block(&mut page, block));

    for claim in &claims {
        let ours = if is_ours(claim) { " (our own question)" } else { "" };
        page.paragraph(&format!("{}{ours}: {}", claim.written.id, claim.written.claim), Font::TICK, INK);
    }
    page.note(
        "Framed: the outcome differs from that of the spec as specified. White dot: the reading that matters \
         most. Grey dot: the row does not affect the claim, or is the same to it as another row.",
    );
    if layout.lines().any(|line| line.label.ends_with('*')) {
        page.note("* Fewer replicates than the spec, so an inconclusive cell does not count as a change.");
    }
    if let Some(design) = &study.design {
        page.note(design_sentences(design, &study.readings, &|label| format!("“{label}”")));
    }
    let combinations = study.design.as_ref().map_or(0, |design| design.combinations.len());
    for (all, most, noun) in
        [(study.readings.len(), MAX_READINGS, "reading"), (combinations, MAX_COMBINATIONS, "combination")]
    {
        if all > most {
            page.note(format!("Only the first {most} of {} are drawn.", count(all, noun)));
        }
    }
    page.finish(judgements().map(|judgement| judgement.basis).max().unwrap_or(Basis::Original))
}

impl<'a> Layout<'a> {
    fn new(study: &'a Robustness, claims: &[Spread]) -> Self {
        let line = |position: usize, label: &str, has_fewer_replicates: bool| Line {
            position,
            label: Font::TICK.shorten(&plain(label), 340.0) + if has_fewer_replicates { " *" } else { "" },
        };
        let readings = study.readings.iter().enumerate().take(MAX_READINGS);
        let (seeds, readings) = readings
            .map(|(position, label)| line(position, label, study.fewer_replicates.contains(&position)))
            .partition(|line| study.seeds.contains(&line.position));
        let combinations = study.design.iter().flat_map(|design| &design.combinations).take(MAX_COMBINATIONS);
        let combinations = combinations.enumerate().map(|(position, combination)| {
            line(position, &format!("combination {}", position + 1), combination.fewer_replicates)
        });
        let ids = claims.iter().map(|claim| plain(&claim.written.id));
        let step = (Font::PANEL.widest(ids).ceil() + 10.0).clamp(60.0, 110.0);
        let layout = Self { study, readings, combinations: combinations.collect(), seeds, left: 0.0, step };
        let widest = Font::TICK.widest(layout.lines().map(|line| &line.label));
        Self { left: MARGIN + widest.max(90.0).ceil() + 12.0, ..layout }
    }

    fn lines(&self) -> impl Iterator<Item = &Line> {
        self.readings.iter().chain(&self.combinations).chain(&self.seeds)
    }

    fn dots_width(&self) -> f64 {
        (DOT_STEP * self.combinations.len() as f64).max(90.0)
    }

    fn x(&self, column: usize) -> f64 {
        self.left + (column as f64 + 0.5) * self.step
    }

    fn block(&self, page: &mut Page, claims: &[Spread]) {
        let header = page.top + ROW;
        for (column, claim) in claims.iter().enumerate() {
            let id = Font::PANEL.shorten(&plain(&claim.written.id), self.step - 6.0);
            page.scene.text(&id, (self.x(column), header), Anchor::Middle, Font::PANEL, INK);
            let origin = if is_ours(claim) { "ours" } else { "" };
            page.scene.text(origin, (self.x(column), header - 15.0), Anchor::Middle, Font::NOTE, SOFT_INK);
        }
        page.top = header + ROW / 2.0;
        self.dots(page, self.left + self.step * claims.len() as f64 + 20.0);

        let weightiest: Vec<Vec<usize>> = claims.iter().map(Spread::weightiest).collect();
        self.section(page, claims, &self.readings, |claim| &claim.alone, &weightiest);
        self.section(page, claims, &self.combinations, |claim| &claim.combined, &[]);
        self.section(page, claims, &self.seeds, |claim| &claim.seeds, &[]);
        self.summary(page, "the verdict", claims, INK, |claim| match claim.firmness() {
            Some(Firmness::Firm) => "is firm".into(),
            Some(Firmness::DependsOnReading | Firmness::DependsOnSeed) => "depends".into(),
            None => String::new(),
        });
        page.top += SECTION_GAP;
    }

    /// A row for each of `lines`, then in how many of them each claim holds.
    fn section<'s>(
        &self,
        page: &mut Page,
        claims: &[Spread<'s>],
        lines: &[Line],
        trials: impl for<'b> Fn(&'b Spread<'s>) -> &'b Vec<Trial<'s>>,
        weightiest: &[Vec<usize>],
    ) {
        if lines.is_empty() {
            return;
        }
        for line in lines {
            let y = page.top + ROW / 2.0;
            page.scene.text(&line.label, (self.left - 10.0, y), Anchor::End, Font::TICK, INK);
            for (column, claim) in claims.iter().enumerate() {
                let centre = (self.x(column), y);
                match trials(claim).iter().find(|trial| trial.position == line.position) {
                    Some(trial) => self.cell(&mut page.scene, centre, claim, trial),
                    None => page.scene.disc(centre, 1.5, MUTED),
                }
                if weightiest.get(column).is_some_and(|readings| readings.contains(&line.position)) {
                    page.scene.disc((centre.0 + self.step / 2.0 - 11.0, y), 3.2, WHITE);
                }
            }
            page.top += ROW;
        }
        self.summary(page, "holds in", claims, SOFT_INK, |claim| match trials(claim).len() {
            0 => String::new(),
            _ if !claim.is_retested() => String::new(),
            tested => format!("{} of {tested}", tally(trials(claim))[0]),
        });
        page.top += SECTION_GAP;
    }

    fn cell(&self, scene: &mut Scene, centre: Point, claim: &Spread, trial: &Trial) {
        let (_, colour, sign) = look(trial.judgement);
        let corners = Rect::around(centre, self.step - 5.0, ROW - 5.0).corners();
        scene.polygon(corners.clone(), colour);
        scene.text(sign, centre, Anchor::Middle, Font::bold(13.0), WHITE);
        if claim.is_changed_by(trial) {
            scene.outline(&corners, Pen::solid(INK, 2.0));
        }
    }

    fn summary<'s>(
        &self,
        page: &mut Page,
        label: &str,
        claims: &[Spread<'s>],
        ink: Colour,
        text: impl Fn(&Spread<'s>) -> String,
    ) {
        let y = page.top + ROW / 2.0;
        page.scene.text(label, (self.left - 10.0, y), Anchor::End, Font::TICK, ink);
        for (column, claim) in claims.iter().enumerate() {
            page.scene.text(&text(claim), (self.x(column), y), Anchor::Middle, Font::TICK, ink);
        }
        page.top += ROW;
    }

    /// Beside each reading, a dot for each combination that has it.
    fn dots(&self, page: &mut Page, left: f64) {
        let Some(design) = self.study.design.as_ref().filter(|_| !self.combinations.is_empty()) else {
            return;
        };
        let (scene, top) = (&mut page.scene, page.top);
        scene.text("in combination", (left, top - ROW / 2.0), Anchor::Start, Font::TICK, SOFT_INK);
        for Line { position, .. } in &self.combinations {
            let x = left + (*position as f64 + 0.5) * DOT_STEP;
            let y = |row: usize| top + (row as f64 + 0.5) * ROW;
            scene.text(&(position + 1).to_string(), (x, y(0)), Anchor::Middle, Font::TICK, INK);
            for (row, reading) in self.readings.iter().enumerate().skip(1) {
                let has_it = design.combinations[*position].readings.contains(&reading.position);
                scene.disc((x, y(row)), 4.5, if has_it { INK } else { GRID });
            }
        }
    }
}
