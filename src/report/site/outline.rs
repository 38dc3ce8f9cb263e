//! What the report says and in which order, whatever its markup.

use std::{cmp::Reverse, io::Cursor, path::Path};

use indexmap::{IndexMap, IndexSet};

use crate::{
    Result,
    analysis::{
        findings::{ClaimKind, Exhibits, Judgement, Paper, ShownTable},
        robustness::Robustness,
        sources::summary,
    },
    report::{
        folder::{CHECKS, ROBUSTNESS},
        plot::DENSITY,
        robustness::{Firmness, Spread, design_sentences, spreads},
        scoreboard::{self, Entry, Group},
        sorted,
        stored::{self, Stored},
    },
    spec::Mode,
    text::{count, natural_key, shell_words},
};

pub const TITLE: &str = "Reproduction report";
pub const INTERVALS: &str = "Figures after ± or in brackets are 95% intervals.";
pub const BASES: &str = "A claim's basis is the weakest thing that its checks rest on: the paper's printed \
    numbers, its original data, data recovered from printed numbers, a stand-in for something lost, or a choice \
    fitted to match the paper.";
pub const KINDS: &str = "A rerun runs the algorithms again. An audit checks printed numbers, instances or \
    solutions by arithmetic, and runs no algorithm.";

pub struct Chapter {
    pub topic: Topic,
    pub paper: Paper,
    pub specs: Vec<Spec>,
    /// The name of its web page.
    pub page: String,
}

/// In the order of the report.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Topic {
    Paper,
    /// Those that name no paper, and variants of a bundled paper's specs.
    OwnSpecs,
    /// A comparison repeats its spec's claims and errata, which the report gives only once.
    Comparisons,
}

pub struct Spec {
    pub stored: Stored,
    pub tables: Vec<ShownTable>,
    pub figures: Vec<Picture>,
    pub robustness_chart: Option<Picture>,
    verdicts: Vec<Judgement>,
    pub robustness: Option<Robustness>,
}

pub struct Picture {
    pub name: String,
    pub title: String,
    pub caption: String,
    pub file: String,
    /// In points.
    pub size: (u32, u32),
    /// The same figure in other forms.
    pub downloads: Vec<String>,
}

pub struct Claim<'a> {
    pub judgement: &'a Judgement,
    pub spec: &'a Spec,
    pub spread: Option<Spread<'a>>,
}

pub fn read(dir: &Path) -> Result<Vec<Chapter>> {
    let found = stored::find(dir)?;
    let bundled = found.iter().filter(|stored| stored.index.invocation.bundled);
    let bundled: Vec<String> =
        bundled.filter_map(|stored| Some(stored.index.paper.as_ref()?.id.clone())).collect();
    let mut chapters: IndexMap<(Topic, String), Chapter> = IndexMap::new();
    for stored in found {
        let untitled =
            |id: &str, title: &str| Paper { id: id.into(), title: title.into(), ..Paper::default() };
        let invocation = &stored.index.invocation;
        let (topic, paper) = match &stored.index.paper {
            _ if invocation.mode != Mode::Run => {
                (Topic::Comparisons, untitled("comparisons", "Comparisons and tunings"))
            }
            // A variant of a bundled spec must not change that paper's score.
            Some(paper) if invocation.bundled || !bundled.contains(&paper.id) => {
                (Topic::Paper, paper.clone())
            }
            _ => (Topic::OwnSpecs, untitled("own specs", "Own specs")),
        };
        let chapter = Chapter { topic, paper, specs: Vec::new(), page: String::new() };
        chapters.entry((topic, chapter.paper.id.clone())).or_insert(chapter).specs.push(Spec::read(stored)?);
    }
    chapters.sort_keys();
    Ok(chapters.into_values().collect())
}

pub fn has_claims(chapters: &[Chapter]) -> bool {
    chapters.iter().any(|chapter| !chapter.claims().is_empty())
}

pub fn entries(chapters: &[Chapter]) -> Vec<Entry<'_>> {
    chapters.iter().flat_map(Chapter::entries).collect()
}

/// "The results of 3 specs, with a verdict on 12 claims: 7 reproduced, 4 not reproduced and 1 untestable."
pub fn headline(chapters: &[Chapter]) -> String {
    let specs = count(chapters.iter().map(|chapter| chapter.specs.len()).sum(), "spec");
    match &scoreboard::scored(&entries(chapters))[..] {
        [] => format!("The results of {specs}."),
        claims => format!(
            "The results of {specs}, with a verdict on {}: {}.",
            count(claims.len(), "claim"),
            scoreboard::summary(claims)
        ),
    }
}

/// A name for a place in the page.
fn anchor(kind: &str, name: &str) -> String {
    let letters = name.chars().map(|letter| match letter {
        '/' | ' ' => "-".into(),
        _ if letter.is_ascii_alphanumeric() || letter == '_' => letter.to_string(),
        _ => format!("-{:x}-", u32::from(letter)),
    });
    format!("{kind}-{}", letters.collect::<String>())
}

impl Chapter {
    pub fn anchor(&self) -> String {
        anchor("paper", &self.paper.id)
    }

    pub fn errata_anchor(&self) -> String {
        self.anchor() + "-errata"
    }

    pub fn is_paper(&self) -> bool {
        self.topic == Topic::Paper
    }

    /// Those that test the most of the paper's claims come first.
    pub fn specs_by_claims(&self) -> Vec<&Spec> {
        let is_tested =
            |claim: &&Claim| !matches!(Group::of(claim.judgement), Group::Further | Group::Untested);
        sorted(&self.specs, |spec| Reverse(spec.claims().iter().filter(is_tested).count()))
    }

    pub fn title(&self) -> &str {
        if self.paper.title.is_empty() { &self.paper.id } else { &self.paper.title }
    }

    /// Those of all its specs, in the order of their ids.
    pub fn claims(&self) -> Vec<Claim<'_>> {
        sorted(self.specs.iter().flat_map(Spec::claims), |claim| natural_key(&claim.judgement.id))
    }

    pub fn claims_in(&self, group: Group) -> Vec<Claim<'_>> {
        self.claims().into_iter().filter(|claim| Group::of(claim.judgement) == group).collect()
    }

    pub fn entries(&self) -> Vec<Entry<'_>> {
        self.claims().iter().map(Claim::entry).collect()
    }

    /// Its central claim, and the summary by the specs' author. The summary is about the specs as they are
    /// written, so it is left out if a flag changed them.
    pub fn answer(&self) -> Option<(Claim<'_>, &str)> {
        let is_central = |claim: &Claim| claim.judgement.central && self.is_paper();
        let is_as_written = self.specs.iter().all(|spec| spec.stored.index.invocation.flags().is_empty());
        let summary = if is_as_written { &self.paper.summary } else { "" };
        Some((self.claims().into_iter().find(is_central)?, summary))
    }

    /// Specs that extend one another repeat their errata.
    pub fn errata(&self) -> IndexSet<&str> {
        let originals = self.specs.iter().filter(|_| self.topic != Topic::Comparisons);
        originals.flat_map(|spec| &spec.stored.index.errata).map(String::as_str).collect()
    }
}

impl Spec {
    fn read(stored: Stored) -> Result<Self> {
        let index = &stored.index;
        let figures = index.figures.iter().map(|figure| {
            let title = if figure.title.is_empty() { &figure.name } else { &figure.title };
            let downloads = [figure.numbers.clone(), format!("{}.svg", figure.name)];
            Picture::read(&stored, &format!("{}.png", figure.name), title, &figure.caption, &downloads)
        });
        let robustness = stored.robustness()?;
        let [alone, chart, combined] = ROBUSTNESS;
        let robustness_chart = robustness.as_ref().map(|study| {
            let mut caption =
                "Each claim of this spec, tested again under each open reading of the paper.".to_string();
            if let Some(design) = &study.design {
                caption +=
                    &format!(" {}", design_sentences(design, &study.readings, &|label| format!("“{label}”")));
            }
            Picture::read(&stored, chart, "Robustness", &caption, &[alone.into(), combined.into()])
        });
        let mut tables = stored.tables()?;
        summary::print_if_alone(&mut tables);
        let mut spec = Self {
            tables,
            figures: figures.collect::<Result<_>>()?,
            robustness_chart: robustness_chart.transpose()?,
            verdicts: stored.verdicts()?,
            robustness,
            stored,
        };
        if let Some(file) = spec.checks_file() {
            let mut rows = spec.stored.checks(file)?;
            spec.verdicts
                .iter_mut()
                .for_each(|claim| claim.rows = rows.swap_remove(&claim.id).unwrap_or_default());
        }
        Ok(spec)
    }

    /// None for a comparison, which only repeats those of its spec.
    pub fn claims(&self) -> Vec<Claim<'_>> {
        let own = self.verdicts.iter().filter(|_| self.stored.index.invocation.mode == Mode::Run);
        let claims = own.map(|judgement| {
            let spread =
                self.robustness.iter().flat_map(spreads).find(|spread| spread.written.id == judgement.id);
            Claim { judgement, spec: self, spread: spread.filter(Spread::is_retested) }
        });
        claims.collect()
    }

    /// The caveats that are never folded away.
    pub fn notices(&self) -> Vec<String> {
        let caveats = self.stored.index.caveats.iter().filter(|caveat| caveat.is_notice());
        caveats.map(|caveat| format!("{}: {}", caveat.subject, caveat.note)).collect()
    }

    /// Whether a comparison added this figure to those of its spec.
    pub fn is_of_comparison(&self, figure: &Picture) -> bool {
        self.stored.index.invocation.mode != Mode::Run && figure.name.starts_with("compare_")
    }

    /// The file with the numbers behind the verdicts. Version 0.1.0 wrote none.
    pub fn checks_file(&self) -> Option<&str> {
        let index = &self.stored.index;
        let is_shown = |file: &str| {
            index.tables.iter().any(|table| Some(&*table.heading.name) == file.strip_suffix(".csv"))
                || index.figures.iter().any(|figure| figure.numbers == file)
        };
        index.files.iter().map(String::as_str).find(|file| file.ends_with(CHECKS) && !is_shown(file))
    }

    pub fn anchor(&self) -> String {
        anchor("spec", &self.stored.name())
    }

    pub fn title(&self) -> String {
        if self.stored.index.title.is_empty() { self.stored.name() } else { self.stored.index.title.clone() }
    }

    /// Nothing, if the conclusions say the same.
    pub fn about(&self) -> &str {
        let index = &self.stored.index;
        if index.about == index.conclusions.join(" ") { "" } else { &index.about }
    }

    pub fn command(&self) -> String {
        self.stored.index.invocation.command_line()
    }

    /// What to type to get its results again, downloads included.
    pub fn commands(&self) -> Vec<String> {
        let downloads = Vec::from_iter(self.stored.index.downloads.iter().cloned());
        let fetch = (!downloads.is_empty()).then(|| format!("repro fetch {}", shell_words(&downloads)));
        fetch.into_iter().chain([self.command()]).collect()
    }

    pub fn robustness_command(&self) -> String {
        self.command() + " --robustness"
    }

    /// The files that hold a table.
    pub fn downloads(&self, shown: &ShownTable) -> Vec<String> {
        let files = ["csv", "tex", "md"].map(|extension| format!("{}.{extension}", shown.heading.name));
        files.into_iter().filter(|file| self.stored.index.files.contains(file)).collect()
    }

    /// The relative address of one of its files, safe in HTML and in Markdown.
    pub fn link(&self, file: &str) -> String {
        let path = self.stored.steps.iter().map(|step| format!("{step}/")).collect::<String>() + file;
        let encoded = |byte: u8| match byte {
            _ if byte.is_ascii_alphanumeric() || b"/._-".contains(&byte) => char::from(byte).to_string(),
            _ => format!("%{byte:02X}"),
        };
        path.bytes().map(encoded).collect()
    }
}

impl Picture {
    fn read(stored: &Stored, file: &str, title: &str, caption: &str, downloads: &[String]) -> Result<Self> {
        let mut decoder = png::Decoder::new(Cursor::new(stored.bytes(file)?));
        let (width, height) = decoder.read_header_info().map_err(|cause| stored.damaged(file, cause))?.size();
        Ok(Self {
            name: file.trim_end_matches(".png").into(),
            title: title.into(),
            caption: caption.into(),
            file: file.into(),
            size: (width / DENSITY, height / DENSITY),
            downloads: downloads.iter().filter(|file| stored.index.files.contains(file)).cloned().collect(),
        })
    }
}

impl<'a> Claim<'a> {
    pub fn entry(&self) -> Entry<'a> {
        Entry::new(self.judgement, self.spread.as_ref())
    }

    /// Version 0.1.0 did not record them, so there the spec's main tables and its first figure serve.
    pub fn exhibits(&self) -> Exhibits {
        let (spec, main_tables) = (self.spec, self.spec.tables.iter().filter(|shown| shown.print));
        match spec.stored.index.exhibits.get(&self.judgement.id) {
            Some(exhibits) => exhibits.clone(),
            None if Group::of(self.judgement) == Group::Untested => Exhibits::default(),
            None => Exhibits {
                tables: main_tables.map(|shown| shown.heading.name.clone()).collect(),
                figures: spec.figures.iter().take(1).map(|figure| figure.name.clone()).collect(),
            },
        }
    }

    /// The figures that show its numbers, the most telling first.
    pub fn figures(&self) -> Vec<&'a Picture> {
        let named = |name: &String| self.spec.figures.iter().find(|figure| figure.name == *name);
        self.exhibits().figures.iter().filter_map(named).collect()
    }

    /// What limits its verdict, in a few words each.
    pub fn qualifiers(&self) -> Vec<String> {
        let audit = (self.judgement.kind == Some(ClaimKind::Audit)).then_some("checked by arithmetic");
        let shaky = self.entry().firmness.filter(|&firmness| firmness != Firmness::Firm).map(Firmness::name);
        let shaky = if self.entry().is_reversed { Some(scoreboard::REVERSED) } else { shaky };
        let words = [shaky, audit, self.judgement.doubtful_basis()].into_iter().flatten().map(String::from);
        words.chain(self.judgement.weakness()).collect()
    }

    pub fn anchor(&self) -> String {
        anchor("claim", &format!("{}/{}", self.spec.stored.name(), self.judgement.id))
    }
}
