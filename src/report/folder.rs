//! A folder of results. Files are staged first and renamed into place only when all are complete,
//! so a failure leaves the earlier results whole. The caller holds the folder's lock.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use indexmap::IndexMap;
use rayon::prelude::*;

use super::{
    csv,
    index::{self, Index, StoredFigure, StoredRobustness, StoredTable, is_result_name},
    latex, markdown,
    plot::{self, Scene},
    recipe::Recipe,
    robustness,
    stored::Stored,
    verdicts,
};
use crate::{
    Error, Result,
    analysis::{
        findings::{Findings, Heading, Mask, ShownTable},
        robustness::Robustness,
    },
    spec::Invocation,
    study::{
        manifest::{self, Manifest},
        store,
    },
    text::hash,
};

pub const VERDICTS: &str = "verdicts.csv";
pub const CHECKS: &str = "checks.csv";
/// No table's name may have a dot, so the last cannot clash with a table of the spec.
pub const ROBUSTNESS: [&str; 3] = ["robustness.csv", "robustness.png", "robustness.combinations.csv"];
/// No manuscript holds a longer table, and laying one out is slow.
const MAX_TYPESET_ROWS: usize = 10_000;
const STAGING: &str = ".repro-staging";
/// A line for each PNG: a hash of its bytes and of all that went into them.
const PLOT_CACHE: &str = ".repro-plots";

pub struct Folder {
    path: PathBuf,
    index: Index,
    /// Each file of this commit, and whether it is staged rather than already in place.
    files: IndexMap<String, bool>,
    verdicts_hash: String,
    /// Whether the code and the readings are those that an earlier robustness study tested.
    pub keeps_robustness: bool,
    earlier_plots: String,
    plots: String,
}

impl Folder {
    pub fn create(path: &Path) -> Result<Self> {
        let staging = path.join(STAGING);
        // A killed process may have left this folder. If it cannot be removed, creating it fails below.
        let _ = fs::remove_dir_all(&staging);
        fs::create_dir_all(path)
            .and_then(|()| fs::create_dir(&staging))
            .map_err(|cause| Error::io("write to", path, cause))?;
        Ok(Self {
            path: path.into(),
            index: Index::default(),
            files: IndexMap::new(),
            verdicts_hash: String::new(),
            keeps_robustness: true,
            earlier_plots: fs::read_to_string(path.join(PLOT_CACHE)).unwrap_or_default(),
            plots: String::new(),
        })
    }

    /// A file that already holds `bytes` is left untouched.
    pub fn write(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        if is_result_name(name) && self.holds(name, bytes) {
            return self.claim(name, false);
        }
        self.stream(name, |output| output.write_all(bytes))
    }

    pub fn stream(&mut self, name: &str, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.claim(name, true)?;
        self.stage(name, fill)
    }

    /// Notes that a part of a file rests on a clock, so that `repro verify` leaves it out.
    pub fn clocked(&mut self, name: &str, mask: Mask) {
        self.index.clocked.insert(name.into(), mask);
    }

    /// Notes that every file from the position `first` on rests on a clock as a whole.
    fn clocked_since(&mut self, first: usize) {
        self.index.clocked.extend(self.files.keys().skip(first).map(|name| (name.clone(), Mask::default())));
    }

    /// Every table, figure and verdict; with `extras`, also as LaTeX, Markdown and SVG.
    pub fn findings(&mut self, findings: &Findings, extras: bool) -> Result<()> {
        findings.tables.iter().try_for_each(|shown| self.table(shown, extras))?;
        self.figures(findings, extras)?;
        let verdicts = csv::render(&verdicts::table(&findings.verdicts));
        self.verdicts_hash = hash::of(&verdicts);
        self.index.title = findings.title.clone();
        self.index.about = findings.about.clone();
        self.index.paper = findings.paper.clone();
        self.index.exhibits = findings.exhibits.clone();
        self.index.downloads = findings.downloads.clone();
        self.index.caveats = findings.caveats.clone();
        self.index.imports = findings.imports.clone();
        self.index.errata = findings.errata.clone();
        self.index.conclusions = findings.conclusions.clone();
        if !findings.verdicts.is_empty() {
            // A spec may have a table of that name, which was not reserved in version 0.1.0.
            let mut name = CHECKS.to_string();
            while self.files.keys().any(|other| other.eq_ignore_ascii_case(&name)) {
                name.insert_str(0, "claim_");
            }
            self.write(&name, &csv::render(&verdicts::checks(&findings.verdicts)))?;
            let clocked = findings.verdicts.iter().filter(|judgement| judgement.clocked);
            let ids: Vec<String> = clocked.map(|judgement| judgement.id.clone()).collect();
            if !ids.is_empty() {
                // How many rows a check has may rest on the clock too.
                self.clocked(&name, Mask::default());
                self.clocked(VERDICTS, Mask { rows: Some(("id".into(), ids)), ..Mask::default() });
            }
        }
        self.write(VERDICTS, &verdicts)
    }

    pub fn robustness(&mut self, robustness: &Robustness) -> Result<()> {
        let ([alone, chart, combined], first) = (ROBUSTNESS, self.files.len());
        self.index.robustness = Some(StoredRobustness {
            readings: robustness.readings.clone(),
            seeds: Some(robustness.seeds.clone()),
            fewer_replicates: robustness.fewer_replicates.clone(),
            design: robustness.design.clone(),
            verdicts: String::new(),
        });
        self.write(alone, &csv::render(&robustness::readings_table(robustness)))?;
        if robustness.design.is_some() {
            self.write(combined, &csv::render(&robustness::combinations_table(robustness)))?;
        }
        self.write(chart, &plot::robustness(robustness).to_png()?)?;
        if self.index.clocked.contains_key(VERDICTS) {
            self.clocked_since(first);
        }
        Ok(())
    }

    /// Puts the files in place, removes those that only the last commit wrote, and returns the names.
    pub fn commit(mut self, invocation: &Invocation, mut manifest: Manifest) -> Result<Vec<String>> {
        // If the earlier index is damaged, no file is removed.
        let earlier = Index::read(&self.path).ok().flatten().unwrap_or_default();
        let written = self.files.keys().cloned().collect();
        self.index.invocation = invocation.clone();
        self.index.files = vec![manifest::FILE.into()];
        self.settle_robustness(&earlier, &mut manifest)?;
        self.index.files.extend(self.files.keys().cloned());
        self.index.files.sort();
        self.index.files.dedup();
        let index = self.index.to_bytes();
        manifest.files.insert(index::FILE.into(), hash::of(&index));
        for (name, &is_staged) in &self.files {
            let path = if is_staged { self.path.join(STAGING).join(name) } else { self.path.join(name) };
            let hash = manifest::sha256(&path).map_err(|cause| Error::io("read", &path, cause))?;
            manifest.files.insert(name.clone(), hash);
        }
        self.stream(manifest::FILE, |file| writeln!(file, "{}", serde_json::to_string_pretty(&manifest)?))?;
        for (name, bytes) in [(PLOT_CACHE, self.plots.clone().into_bytes()), (index::FILE, index)] {
            if !bytes.is_empty() && !self.holds(name, &bytes) {
                self.stage(name, |output| output.write_all(&bytes))?;
                self.files.insert(name.into(), true);
            }
        }

        let staged = || self.files.iter().filter(|(_, is_staged)| **is_staged).map(|(name, _)| name);
        if let Some(blocked) = staged().map(|name| self.path.join(name)).find(|path| path.is_dir()) {
            return Err(Error::io("write", &blocked, io::ErrorKind::IsADirectory.into()));
        }
        // The index is replaced last. After a kill, it then still lists every old file that must be removed.
        for name in earlier.files.iter().filter(|name| !self.files.contains_key(*name)) {
            let path = self.path.join(name);
            if path.is_file() {
                fs::remove_file(&path).map_err(|cause| Error::io("remove", &path, cause))?;
            }
        }
        for name in staged() {
            let path = self.path.join(name);
            fs::rename(self.path.join(STAGING).join(name), &path)
                .map_err(|cause| Error::io("write", &path, cause))?;
        }
        Ok(written)
    }

    /// A robustness study takes long. So it is kept if the same version and command reach the same verdicts.
    fn settle_robustness(&mut self, earlier: &Index, manifest: &mut Manifest) -> Result<()> {
        let is_left = |name: &&str| self.path.join(name).is_file() && !self.files.contains_key(*name);
        if let Some(study) = &mut self.index.robustness {
            study.verdicts = self.verdicts_hash.clone();
        } else if let Some(study) = &earlier.robustness
            && self.keeps_robustness
            && study.verdicts == self.verdicts_hash
            && earlier.written_by == self.index.written_by
            && earlier.invocation == self.index.invocation
            && study.files().iter().all(is_left)
        {
            self.index.robustness = Some(study.clone());
            study.files().iter().try_for_each(|name| self.claim(name, false))?;
            // The index lists its runs even in a repository that does not commit them.
            let runs = earlier.files.iter().find(|name| *name == store::FURTHER_RUNS);
            self.index.files.extend(runs.cloned());
            if let Some(old) = Stored::open(&self.path).ok().flatten().and_then(|old| old.manifest().ok()?)
                && old.vouches_for(&self.path, store::FURTHER_RUNS)
            {
                self.claim(store::FURTHER_RUNS, false)?;
                manifest.further_inputs = old.further_inputs;
            }
        }
        Ok(())
    }

    fn table(&mut self, shown: &ShownTable, extras: bool) -> Result<()> {
        let ShownTable { heading, table, digits, print, mask } = shown;
        let first = self.files.len();
        let (name, is_long) = (format!("{}.csv", heading.name), table.rows.len() > MAX_TYPESET_ROWS);
        match is_long {
            true => self.stream(&name, |file| csv::write(table, csv::Writer::new(file)))?,
            false => self.write(&name, &csv::render(table))?,
        }
        if extras && !is_long {
            self.write(&format!("{}.tex", heading.name), latex::table(shown).as_bytes())?;
            self.write(&format!("{}.md", heading.name), markdown::table(shown).as_bytes())?;
        }
        if heading.clocked {
            self.clocked_since(first);
            self.clocked(&name, mask.clone());
        }
        self.index.tables.push(StoredTable {
            heading: heading.clone(),
            columns: table.columns.clone(),
            intervals: csv::interval_names(table),
            digits: digits.clone(),
            print: *print,
        });
        Ok(())
    }

    fn figures(&mut self, findings: &Findings, extras: bool) -> Result<()> {
        let weakest = findings.caveats.iter().map(|caveat| caveat.basis).max().unwrap_or_default();
        let drawn = findings.figures.par_iter().map(|figure| {
            let scene = plot::figure(figure, weakest)?;
            let svg = extras.then(|| scene.to_svg()).transpose()?;
            Ok((self.png(&format!("{}.png", figure.heading.name), &scene)?, svg))
        });
        let drawn: Vec<Result<_>> = drawn.collect();
        for (figure, drawn) in findings.figures.iter().zip(drawn) {
            let (((png, receipt), svg), name) = (drawn?, &figure.heading.name);
            let first = self.files.len();
            self.plots += &(receipt + "\n");
            self.write(&format!("{name}.png"), &png)?;
            svg.map_or(Ok(()), |svg| self.write(&format!("{name}.svg"), svg.as_bytes()))?;

            let numbers = csv::render(&plot::numbers(&figure.content));
            let namesake = findings.tables.iter().find(|shown| shown.heading.name == *name);
            let is_shared = namesake.is_some_and(|shown| csv::render(&shown.table) == numbers);
            let file = format!("{name}{}.csv", if namesake.is_some() && !is_shared { "_plot" } else { "" });
            if !is_shared {
                self.write(&file, &numbers)?;
            }
            if figure.heading.clocked {
                self.clocked_since(first);
            }
            let Heading { name, title, caption, labels, .. } = figure.heading.clone();
            let recipe = Some(Recipe::of(&figure.content));
            self.index.figures.push(StoredFigure { name, title, caption, numbers: file, labels, recipe });
        }
        Ok(())
    }

    /// The PNG of `scene` and its line for the cache. The stored PNG is reused if it shows the same scene.
    fn png(&self, name: &str, scene: &Scene) -> Result<(Vec<u8>, String)> {
        let inputs = scene.fingerprint();
        let receipt = |png: &[u8]| hash::of(&[&inputs[..], png].concat());
        let png = match fs::read(self.path.join(name)) {
            Ok(png) if self.earlier_plots.contains(&receipt(&png)) => png,
            _ => scene.to_png()?,
        };
        let receipt = receipt(&png);
        Ok((png, receipt))
    }

    fn holds(&self, name: &str, bytes: &[u8]) -> bool {
        let path = self.path.join(name);
        path.metadata().is_ok_and(|file| file.len() == bytes.len() as u64)
            && fs::read(path).is_ok_and(|stored| stored == bytes)
    }

    fn claim(&mut self, name: &str, is_staged: bool) -> Result<()> {
        let refuse = |why: &str| Err(Error::input(format!("{name:?} {why}; rename that table or figure")));
        if !is_result_name(name) {
            return refuse("cannot be the name of a result file");
        }
        // Many file systems ignore letter case.
        if self.files.keys().any(|other| other.eq_ignore_ascii_case(name)) {
            return refuse("would be written twice");
        }
        self.files.insert(name.into(), is_staged);
        Ok(())
    }

    fn stage(&self, name: &str, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let staged = File::create(self.path.join(STAGING).join(name)).and_then(|file| {
            let mut output = BufWriter::with_capacity(1 << 16, file);
            fill(&mut output)?;
            // Some file systems report a full disk only now.
            output.into_inner()?.sync_data()
        });
        staged.map_err(|cause| Error::io("write", &self.path.join(name), cause))
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        // If this fails, the next `create` tries again.
        let _ = fs::remove_dir_all(self.path.join(STAGING));
    }
}
