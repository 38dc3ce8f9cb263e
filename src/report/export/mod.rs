//! `repro export`: stored results as the tables, figures and methods paragraph of a manuscript.

mod best;
mod caption;
mod comparison;
mod document;
mod experiment;
mod methods;
mod output;
mod pairs;
mod significance;

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use rayon::prelude::*;

use self::{document::Section, experiment::Experiment, output::Output};
use super::{
    grid::Grid,
    index::StoredFigure,
    latex::{self, Caption, Floats, Width, text::Typesetter},
    plot::{Phrase, Printed},
    stored::{self, Stored},
};
use crate::{
    Basis, Result, Table,
    analysis::findings::{Heading, ShownTable, Verdict},
    text::{excerpt, warning},
};

/// A longer table would fill dozens of pages, and its CSV file serves a reader better.
const MAX_ROWS: usize = 1000;

#[derive(Default)]
pub struct Exported {
    pub tables: usize,
    pub figures: usize,
}

/// Exports every folder of results in and below `root` to `target`, where `main.tex` shows them all.
pub fn write(root: &Path, target: &Path, width: Width) -> Result<Exported> {
    let (mut output, mut exported, mut sections) = (Output::new(target), Exported::default(), Vec::new());
    for stored in &stored::find(root)? {
        let mut folder = Manuscript {
            experiment: &Experiment::read(stored)?,
            width,
            typesetter: Typesetter::with_pictures(),
            folder: output.folder_for(&stored.steps, own_name(stored).to_string_lossy().into()),
            output: &mut output,
            items: Vec::new(),
        };
        exported.tables += folder.tables()?;
        exported.figures += folder.figures()?;
        sections.push(folder.finish()?);
    }
    for section in sections.iter().filter(|section| !section.folder.as_os_str().is_empty()) {
        let alone = Section { folder: PathBuf::new(), ..section.clone() };
        output.add_tex(section.folder.join(document::MAIN), &document::main(&[alone], width));
    }
    output.add_tex(document::MAIN.into(), &document::main(&sections, width));
    output.commit().map(|()| exported)
}

/// The export of one folder of results.
struct Manuscript<'a> {
    experiment: &'a Experiment<'a>,
    width: Width,
    typesetter: Typesetter,
    /// Below the target.
    folder: PathBuf,
    output: &'a mut Output,
    items: Vec<(String, usize)>,
}

impl Manuscript<'_> {
    fn add(&mut self, file: String, floats: Floats) {
        self.output.add_tex(self.folder.join(&file), &floats.text);
        self.items.push((file, floats.count));
    }

    fn caption(&self, name: &str, sentences: Vec<String>) -> Caption {
        // LaTeX labels include the folder, because every export has a table called `summary`.
        let folder = Some(self.folder.clone()).filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or_else(|| own_name(self.experiment.stored));
        let label = if folder.ends_with(name) { folder } else { folder.join(name) };
        Caption { label: label.to_string_lossy().into(), sentences }
    }

    fn table(&mut self, shown: &ShownTable, mut grid: Grid) {
        let name = &shown.heading.name;
        let caption = self.caption(name, caption::of_table(self.experiment, shown));
        grid.notes.extend(caption::caveats(self.experiment, &shown.heading, &shown.table));
        let floats = latex::floats(&grid, caption, self.width, &mut self.typesetter);
        // No table has a dot in its name, so `NAME.table.tex` cannot clash with another.
        let is_taken =
            [document::MAIN, document::METHODS].contains(&&*format!("{}.tex", name.to_lowercase()));
        self.add(format!("{name}{}.tex", if is_taken { ".table" } else { "" }), floats);
    }

    fn tables(&mut self) -> Result<usize> {
        let experiment = self.experiment;
        if let Some((shown, mut grid)) = comparison::results(experiment)? {
            let parts = |grid: &Grid| latex::count_parts(grid, self.width, &self.typesetter);
            let halves = comparison::by_measure(&grid);
            if parts(&grid) > 1 && parts(&halves) == 2 {
                grid = halves;
            }
            self.table(&shown, grid);
        }
        for shown in experiment.tables.iter().chain(&verdicts(experiment.stored)?) {
            let mut grid = pairs::grid(shown);
            if grid.height() < shown.table.rows.len() {
                self.warn(&format!("{}.tex has only the first {MAX_ROWS} rows", shown.heading.name));
            }
            best::mark(&mut grid, shown, experiment);
            self.table(shown, grid);
        }
        Ok(self.items.len())
    }

    fn figures(&mut self) -> Result<usize> {
        let (experiment, stored, before) = (self.experiment, self.experiment.stored, self.items.len());
        // A PDF has 72 points to the inch.
        let width = self.width.0 * 72.0 / latex::POINTS_PER_INCH;
        let weakest = stored.index.caveats.iter().map(|caveat| caveat.basis).max().unwrap_or_default();
        let draw = |listed: &StoredFigure| {
            let figure = stored.figure(listed, &experiment.record)?;
            figure.map(|figure| Ok((Printed::figure(&figure, weakest, width)?, figure))).transpose()
        };
        let drawn: Vec<Result<_>> = stored.index.figures.par_iter().map(draw).collect();
        for (listed, drawn) in stored.index.figures.iter().zip(drawn) {
            match drawn? {
                Some((printed, figure)) => {
                    let sentences = caption::of_figure(experiment, &figure, &printed);
                    self.figure(&listed.name, printed, sentences);
                }
                None => self.picture(listed)?,
            }
        }
        if let Some(study) = stored.robustness()? {
            let printed = Printed::robustness(&study, width)?;
            let sentences = caption::of_robustness(&study, &printed);
            self.figure("robustness", printed, sentences);
        }
        Ok(self.items.len() - before)
    }

    fn figure(&mut self, name: &str, printed: Printed, sentences: Vec<String>) {
        // A figure named `main` would be overwritten by pdfLaTeX's `main.pdf`.
        let file = format!("{name}{}.pdf", if name.eq_ignore_ascii_case("main") { ".figure" } else { "" });
        self.include(name, &file, printed.pdf, printed.pages, sentences);
        if !printed.lacking.is_empty() {
            self.warn(&format!("{file} shows boxes for {}", lacking(&printed.lacking)));
        }
    }

    /// The stored PNG, for a figure that cannot be drawn again.
    fn picture(&mut self, listed: &StoredFigure) -> Result<()> {
        let (stored, file) = (self.experiment.stored, format!("{}.png", listed.name));
        let sentences = vec![listed.title.clone(), listed.caption.clone()];
        self.include(&listed.name, &file, stored.bytes(&file)?, 1, sentences);
        let command = stored.index.invocation.command_line();
        self.warn(&format!(
            "{file} stays a PNG, since the folder does not say how it was drawn; `{command}` stores that"
        ));
        Ok(())
    }

    /// Adds the picture `file`, and the LaTeX that shows it.
    fn include(&mut self, name: &str, file: &str, bytes: Vec<u8>, pages: usize, sentences: Vec<String>) {
        let caption = self.caption(name, sentences);
        let floats = document::figure(file, pages, &caption, self.width, &mut self.typesetter);
        self.add(format!("{name}.figure.tex"), floats);
        self.output.add(self.folder.join(file), bytes);
    }

    fn finish(mut self) -> Result<Section> {
        let line =
            |sentence: &String| self.typesetter.paragraph(sentence, Caption::room(self.width.0)) + "\n";
        let paragraph: String = methods::sentences(self.experiment).iter().map(line).collect();
        self.output.add_tex(self.folder.join(document::METHODS), &paragraph);
        // A heading is about twice as wide as the text that the typesetter measures.
        let title = self.typesetter.paragraph(&self.experiment.stored.index.title, self.width.0 / 20.0);
        for (file, text) in self.typesetter.pictures.iter().flatten() {
            self.output.add(self.folder.join(file), Phrase(text).to_pdf()?);
        }
        if !self.typesetter.lacking.is_empty() {
            self.warn(&format!("pdfLaTeX will print code points for {}", lacking(&self.typesetter.lacking)));
        }
        Ok(Section { title, folder: self.folder, items: self.items })
    }

    fn warn(&self, text: &str) {
        warning::warn(self.experiment.stored.path.display(), text);
    }
}

fn own_name(stored: &Stored) -> PathBuf {
    stored.path.canonicalize().ok().and_then(|path| Some(path.file_name()?.into())).unwrap_or_default()
}

fn lacking(letters: &BTreeSet<char>) -> String {
    let letters = excerpt(&String::from_iter(letters));
    format!("{letters}, which the built-in font lacks; `labels` in the spec can give other words")
}

/// `None` if the spec makes no claim.
fn verdicts(stored: &Stored) -> Result<Option<ShownTable>> {
    let mut table = Table::new(["id", "claim", "published", "measured", "basis", "verdict"]);
    for claim in stored.verdicts()? {
        let verdict =
            claim.answer().map_or(claim.verdict.spelled(), |answer| format!("our question: {answer}"));
        let basis = if claim.verdict == Verdict::Untestable { "" } else { claim.basis.name() };
        let cells = [&claim.id, &claim.claim, &claim.published, &claim.measured, basis, &verdict];
        table.push_on(Basis::Original, cells.map(Into::into));
    }
    let heading = Heading {
        name: "verdicts".into(),
        title: "Claims and verdicts".into(),
        caption:
            "The numbers are those of the row that decides the verdict. A claim that rests on a stand-in or \
                  a fitted choice can be consistent or not attained, and is never confirmed or refuted."
                .into(),
        ..Heading::default()
    };
    Ok((!table.rows.is_empty()).then(|| ShownTable { heading, table, ..ShownTable::default() }))
}
