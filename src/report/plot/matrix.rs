//! The robustness chart: a column for each claim, a row for each reading and each combination of
//! readings, and a verdict in each cell. A grid of dots beside the readings shows the combinations.

use indexmap::IndexMap;

use super::{
    font::Font,
    page::{Key, MARGIN, Medium, PRINT_SCALE, Page, Picture},
    palette::{Colour, GRID, INK, MUTED, SOFT_INK, WHITE, rgb},
    scene::{Anchor, Pen, Point, Rect, Scene},
};
use crate::{
    Basis,
    analysis::{
        findings::{ClaimOrigin, Judgement, Verdict},
        robustness::Robustness,
    },
    report::{
        join,
        robustness::{Firmness, Spread, Trial, design_sentences, spreads, tally},
        sorted,
    },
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
    /// Only in print can it take several lines.
    label: Vec<String>,
    height: f64,
}

/// Picks one kind of a claim's trials.
type Trials = for<'a> fn(&'a Spread<'a>) -> &'a [Trial<'a>];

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

pub fn title(study: &Robustness) -> &'static str {
    match study.design.as_ref().is_none_or(|design| design.combinations.is_empty()) {
        true => "Each claim under each reading",
        false => "Each claim under each reading, alone and in combination",
    }
}

pub fn picture(study: &Robustness, medium: Medium) -> Picture {
    let claims = sorted(spreads(study).filter(|claim| claim.written.verdict != Verdict::Untestable), is_ours);
    let mut layout = Layout::new(study, &claims, medium);
    let dots = if layout.combinations.is_empty() { 0.0 } else { layout.dots_width() + 20.0 };
    let width = layout.left + layout.step * claims.len().min(CLAIMS_ACROSS) as f64 + dots + MARGIN;
    let mut page = Page::new(title(study), width.max(660.0), medium);

    let judgements = || claims.iter().flat_map(Spread::trials).map(|trial| trial.judgement);
    let mut keys = IndexMap::new();
    for judgement in sorted(judgements(), |judgement| (judgement.answer().is_some(), judgement.verdict)) {
        let (text, colour, sign) = look(judgement);
        keys.insert(text.clone(), Key { text, block: Some(colour), sign, ..Key::default() });
    }
    page.legend(keys.into_values().collect());
    let fitting = ((page.scene.width - layout.left) / layout.step) as usize;
    let across = if page.scene.is_printed { fitting.max(1) } else { CLAIMS_ACROSS };
    if page.scene.is_printed {
        let used = layout.left + layout.step * claims.len().min(across) as f64;
        layout.left += (page.scene.width - used).max(0.0) / 2.0;
    }
    claims.chunks(across).for_each(|block| layout.block(&mut page, block));

    for claim in claims.iter().filter(|_| medium == Medium::Screen) {
        let ours = if is_ours(claim) { " (our own question)" } else { "" };
        page.paragraph(&format!("{}{ours}: {}", claim.written.id, claim.written.claim), Font::TICK, INK);
    }
    page.note(
        "Framed: the outcome differs from that of the spec as specified. \
         Grey dot: the row does not affect the claim, or is the same to it as another row.",
    );
    if layout.lines().any(|line| line.label.concat().ends_with('*')) {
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
    fn new(study: &'a Robustness, claims: &[Spread], medium: Medium) -> Self {
        let line = |position: usize, label: &str, has_fewer_replicates: bool| {
            let star = if has_fewer_replicates { "\u{a0}*" } else { "" };
            let Medium::Print(width) = medium else {
                let label = vec![Font::TICK.shorten(&plain(label), 340.0) + star];
                return Line { position, label, height: ROW };
            };
            let label = Font::TICK.wrap(&format!("{label}{star}"), 0.53 * width / PRINT_SCALE, 4);
            Line { position, height: 4.0 + label.len() as f64 * Font::TICK.line_height(), label }
        };
        // Print has no room for the dots, so a combination names its readings by number.
        let is_numbered = medium != Medium::Screen && study.design.is_some();
        let readings = study.readings.iter().enumerate().take(MAX_READINGS).map(|(position, label)| {
            let has_number = is_numbered && position > 0 && !study.seeds.contains(&position);
            let label = if has_number { format!("{label}\u{a0}({position})") } else { label.clone() };
            line(position, &label, study.fewer_replicates.contains(&position))
        });
        let (seeds, readings) = readings.partition(|line| study.seeds.contains(&line.position));
        let combinations = study.design.iter().flat_map(|design| &design.combinations).take(MAX_COMBINATIONS);
        let combinations = combinations.enumerate().map(|(position, combination)| {
            let numbers = join(combination.readings.iter().map(usize::to_string), " + ");
            let label = if is_numbered { numbers } else { format!("combination {}", position + 1) };
            line(position, &label, combination.fewer_replicates)
        });
        let ids = claims.iter().map(|claim| plain(&claim.written.id));
        let (margin, narrowest) = if medium == Medium::Screen { (MARGIN, 60.0) } else { (0.0, 54.0) };
        let step = (Font::PANEL.widest(ids).ceil() + 10.0).clamp(narrowest, 110.0);
        let combinations = combinations.collect();
        let layout = Self { study, readings, combinations, seeds, left: 0.0, step };
        let widest = Font::TICK.widest(layout.lines().flat_map(|line| &line.label));
        Self { left: margin + widest.max(90.0).ceil() + 12.0, ..layout }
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

    fn header(&self, page: &mut Page, claims: &[Spread]) {
        let header = page.top + ROW;
        for (column, claim) in claims.iter().enumerate() {
            let id = Font::PANEL.shorten(&plain(&claim.written.id), self.step - 6.0);
            page.scene.text(&id, (self.x(column), header), Anchor::Middle, Font::PANEL, INK);
            let origin = if is_ours(claim) { "ours" } else { "" };
            page.scene.text(origin, (self.x(column), header - 15.0), Anchor::Middle, Font::NOTE, SOFT_INK);
        }
        page.top = header + ROW / 2.0;
    }

    fn block(&self, page: &mut Page, claims: &[Spread]) {
        if page.is_too_full_for(self.lines().map(|line| line.height).sum::<f64>() + 5.0 * ROW) {
            page.turn();
        }
        self.header(page, claims);
        if !page.scene.is_printed {
            self.dots(page, self.left + self.step * claims.len() as f64 + 20.0);
        }

        self.section(page, claims, &self.readings, |claim| &claim.alone);
        self.section(page, claims, &self.combinations, |claim| &claim.combined);
        self.section(page, claims, &self.seeds, |claim| &claim.seeds);
        let firmness = |claim: &Spread| match claim.firmness() {
            Some(Firmness::Firm) => "is firm".into(),
            Some(Firmness::DependsOnReading | Firmness::DependsOnSeed) => "depends".into(),
            None => String::new(),
        };
        self.summary(page, "the verdict", &mut claims.iter().map(firmness), INK);
        page.top += SECTION_GAP;
    }

    /// A row for each of `lines`, then in how many of them each claim holds.
    fn section(&self, page: &mut Page, claims: &[Spread], lines: &[Line], trials: Trials) {
        if lines.is_empty() {
            return;
        }
        for line in lines {
            if page.is_too_full_for(line.height + 2.0 * ROW) {
                page.turn();
                self.header(page, claims);
            }
            let y = page.top + line.height / 2.0;
            let top = y - line.label.len() as f64 * Font::TICK.line_height() / 2.0;
            page.scene.lines(&line.label, (self.left - 10.0, top), Anchor::End, Font::TICK, INK);
            for (column, claim) in claims.iter().enumerate() {
                let centre = (self.x(column), y);
                match trials(claim).iter().find(|trial| trial.position == line.position) {
                    Some(trial) => self.cell(&mut page.scene, centre, claim, trial),
                    None => page.scene.disc(centre, 1.5, MUTED),
                }
            }
            page.top += line.height;
        }
        let share = |claim: &Spread| match trials(claim).len() {
            tested @ 1.. if claim.is_retested() => format!("{} of {tested}", tally(trials(claim))[0]),
            _ => String::new(),
        };
        self.summary(page, "holds in", &mut claims.iter().map(share), SOFT_INK);
        page.top += SECTION_GAP;
    }

    fn cell(&self, scene: &mut Scene, centre: Point, claim: &Spread, trial: &Trial) {
        let (_, colour, sign) = look(trial.judgement);
        let corners =
            Rect::around(centre, self.step - 5.0, if scene.is_printed { 15.0 } else { ROW - 5.0 }).corners();
        scene.polygon(corners, colour);
        scene.text(sign, centre, Anchor::Middle, Font::bold(13.0), WHITE);
        if claim.is_changed_by(trial) {
            scene.outline(&corners, Pen::solid(INK, 2.0));
        }
    }

    /// A row of text, with one of `texts` under each claim.
    fn summary(&self, page: &mut Page, label: &str, texts: &mut dyn Iterator<Item = String>, ink: Colour) {
        let y = page.top + ROW / 2.0;
        page.scene.text(label, (self.left - 10.0, y), Anchor::End, Font::TICK, ink);
        for (column, text) in texts.enumerate() {
            page.scene.text(&text, (self.x(column), y), Anchor::Middle, Font::TICK, ink);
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
