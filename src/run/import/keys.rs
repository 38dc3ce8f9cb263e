//! Confirms that the rows of one algorithm on one instance are replicates, and that no flag of failure is passed over.

use std::collections::{BTreeMap, HashMap, HashSet};

use indexmap::IndexSet;

use super::{
    blocks::Blocks,
    kinship::SAME_SCALE,
    layout::Layout,
    listed,
    reading::{Doubt, spelled},
    words,
};
use crate::{
    formats::{
        columns::flag,
        printed::{PrintedTable, shape},
    },
    model::record::Status,
    spec::import::Role,
};

/// So many combinations of instance and algorithm are looked at.
const SAMPLE: usize = 200;
/// A key with more values than this probably describes the instance.
const FEW_VALUES: usize = 4;

/// A column with more texts than this holds no statuses.
const MAX_STATUSES: usize = 40;
/// The column that numbers the tables of one file.
const STACKED: &str = "table";

struct Check<'a> {
    table: &'a PrintedTable,
    layout: &'a Layout<'a>,
    /// The rows of each combination that has several.
    blocks: Vec<&'a [usize]>,
}

pub fn confirm(layout: &Layout, blocks: &Blocks, notes: &mut Vec<String>) -> Result<(), Doubt> {
    let Layout { table, choices, .. } = *layout;
    let several = blocks.values().filter(|rows| rows.len() > 1);
    let step = 1 + several.clone().count() / SAMPLE;
    let check = Check { table, layout, blocks: several.step_by(step).map(Vec::as_slice).collect() };
    if !check.blocks.is_empty() && !choices.says(Role::Replicate, "none") {
        check.replicates(notes)?;
    }
    if layout.is_wide || choices.columns.contains_key(&Role::Status) { Ok(()) } else { check.flags() }
}

impl Check<'_> {
    /// Answers the doubt by adding a column to those that have the role.
    fn join(&self, doubt: Doubt, role: Role, further: usize) -> Doubt {
        doubt.column(role, &self.joined(self.layout.all(role).chain([further])))
    }

    fn joined(&self, columns: impl Iterator<Item = usize>) -> String {
        Vec::from_iter(columns.map(|at| self.layout.name(at))).join("+")
    }

    fn rows(&self) -> impl Iterator<Item = usize> {
        self.blocks.iter().copied().flatten().copied()
    }

    /// The rows of each block, split by what these columns hold.
    fn split(&self, columns: &[usize]) -> Vec<Vec<usize>> {
        let mut parts = indexmap::IndexMap::<_, Vec<usize>>::new();
        for (block, rows) in self.blocks.iter().enumerate() {
            for &row in *rows {
                let texts = Vec::from_iter(columns.iter().map(|&at| self.table[at].text(row)));
                parts.entry((block, texts)).or_default().push(row);
            }
        }
        parts.into_values().collect()
    }

    fn replicates(&self, notes: &mut Vec<String>) -> Result<(), Doubt> {
        let (table, layout) = (self.table, self.layout);
        let mut ids: Vec<usize> = layout.all(Role::Replicate).chain(layout.all(Role::Seed)).collect();
        let differ = |rows: &Vec<usize>| {
            table.columns.iter().any(|own| rows.iter().any(|&row| own.text(row) != own.text(rows[0])))
        };
        let must_be_unique = layout.is_wide || !ids.is_empty();
        // Where every row must be told apart, a column also helps if it takes another one to finish.
        let excess = |rows: Vec<usize>| if must_be_unique { rows.len() - 1 } else { 1 };
        let clashes = |ids: &[usize]| self.split(ids).into_iter().filter(differ).map(excess).sum::<usize>();
        if !layout.is_wide {
            self.trace(&ids)?;
        }
        let mut free = layout.free();
        if layout.is_wide && layout.series.len() > 2 {
            free.push(layout.series[0].objective);
        }
        // Settings come before the numbers of runs and the names of their files, which would hide them.
        free.sort_by_cached_key(|&at| {
            let name = &self.table[at].name;
            (name != STACKED, name == "path_file", self.counts(at), at)
        });
        for &at in &free {
            let (name, before) = (&self.table[at].name, clashes(&ids));
            if name == STACKED && clashes(&[&ids[..], &[at]].concat()) < before {
                let why = "The file has several tables on the same instances. `FILE/2` names the second.";
                return Err(Doubt::new(why).rows(STACKED, "==", self.table[at].text(0)));
            }
            let may_name_algorithms =
                !layout.is_wide && layout.one(Role::Algorithm).is_none() && self.is_label(at);
            let is_key = self.is_crossed(at, before == 0 && !may_name_algorithms)
                || ((must_be_unique || self.is_label(at))
                    && before > 0
                    && !layout.series.iter().any(|own| own.objective == at)
                    && at < layout.series[0].objective
                    && clashes(&[&ids[..], &[at]].concat()) < before);
            if !is_key {
                continue;
            }
            let is_numbering = words::mentions(name, Role::Seed) || words::mentions(name, Role::Replicate);
            if !is_numbering && (may_name_algorithms || !(before == 0 || self.counts(at)) || self.matters(at))
            {
                return Err(self.key(at));
            }
            let note = format!("Rows that differ in `{name}` count as replicates.");
            if before > 0 && must_be_unique {
                let role = if layout.one(Role::Replicate).is_none() { Role::Replicate } else { Role::Seed };
                return Err(if layout.one(role).is_none() {
                    Doubt::new(note).column(role, name).settled()
                } else {
                    self.key(at)
                });
            }
            notes.push(note);
            ids.push(at);
        }
        if ids.is_empty() && !layout.is_wide {
            notes.push(
                "No column numbers the runs, so all rows of an algorithm on an instance count as replicates."
                    .into(),
            );
        }
        if layout.is_wide
            && ids.is_empty()
            && let Some(rows) = self.split(&ids).into_iter().find(differ)
        {
            let [first, second] = [rows[0], rows[1]].map(|row| table.place(row));
            let why = format!("{first} and {second} have the same instance, so they may be replicates.");
            return Err(Doubt::new(why).column(Role::Replicate, "none"));
        }
        Ok(())
    }

    /// Whether most blocks have each of its values equally often, and either have them one after another or share
    /// them with some other block. That is how an experiment is laid out, and not how a result falls.
    fn is_crossed(&self, at: usize, must_repeat: bool) -> bool {
        let (mut sets, mut nested) = (HashMap::<Vec<&str>, usize>::new(), 0);
        for rows in &self.blocks {
            let mut counts = BTreeMap::<&str, usize>::new();
            rows.iter().for_each(|&row| *counts.entry(self.table[at].text(row)).or_default() += 1);
            let (least, most) = (counts.values().min().unwrap_or(&0), counts.values().max().unwrap_or(&0));
            if counts.len() > 1 && 5 * least >= 4 * most && (*least > 1 || !must_repeat) {
                let stretches = rows.chunk_by(|&a, &b| self.table[at].text(a) == self.table[at].text(b));
                nested += usize::from(*least > 2 && stretches.count() == counts.len());
                *sets.entry(counts.into_keys().collect()).or_default() += 1;
            }
        }
        let is_shared = |count: &&usize| **count > 1 || (self.blocks.len() == 1 && self.table[at].has_words);
        2 * sets.values().filter(is_shared).sum::<usize>().max(nested) > self.blocks.len()
    }

    /// Whether it holds words that recur, unlike a date or a run's id.
    fn is_label(&self, at: usize) -> bool {
        let column = &self.table[at];
        let texts = || self.rows().map(|row| column.text(row));
        let is_wordy = column.has_words
            && !column.has_numbers()
            && texts().all(|text| !text.starts_with(char::is_numeric));
        is_wordy && !column.is_flag() && 2 * texts().collect::<HashSet<_>>().len() <= texts().count()
    }

    /// Whether it counts 0, 1, 2 or 1, 2, 3 and so on.
    fn counts(&self, at: usize) -> bool {
        let whole = |row| self.table[at].number(row).filter(|own| own.fract() == 0.0 && *own >= 0.0);
        let numbers: Option<HashSet<u64>> = self.rows().map(|row| Some(whole(row)? as u64)).collect();
        numbers.is_some_and(|numbers| {
            numbers.len() > 2 && numbers.iter().all(|&own| own <= numbers.len() as u64)
        })
    }

    /// Whether the objective goes the same way in nearly all blocks, from the first value of the column to the last.
    fn matters(&self, at: usize) -> bool {
        let (key, objective) = (&self.table[at], &self.table[self.layout.series[0].objective]);
        let change = |rows: &&[usize]| {
            let total = |like: usize| {
                let alike = rows.iter().filter(|&&row| key.text(row) == key.text(like));
                alike.filter_map(|&row| objective.number(row)).sum::<f64>()
            };
            let change = total(rows[rows.len() - 1]) - total(rows[0]);
            (change != 0.0).then(|| change.signum())
        };
        let changes: Vec<f64> = self.blocks.iter().filter_map(change).collect();
        changes.iter().sum::<f64>().abs() > 0.8 * changes.len() as f64
    }

    /// Whether the objective has another scale for each of its values in most blocks, as different measures do.
    fn changes_scale(&self, at: usize) -> bool {
        let objective = &self.table[self.layout.series[0].objective];
        let differs = |rows: &&&[usize]| {
            let mut sizes = HashMap::<&str, f64>::new();
            for &row in **rows {
                *sizes.entry(self.table[at].text(row)).or_default() +=
                    objective.number(row).map_or(0.0, f64::abs);
            }
            sizes.values().copied().fold(0.0, f64::max)
                > SAME_SCALE * sizes.values().copied().fold(f64::INFINITY, f64::min)
        };
        2 * self.blocks.iter().filter(differs).count() > self.blocks.len()
    }

    /// Whether two algorithms have none of its values in common, so that it cannot describe what both solved.
    fn is_parameter(&self, at: usize) -> bool {
        let sets = self.layout.values_by_algorithm(at);
        sets.iter().any(|own| sets.iter().any(|other| own.is_disjoint(other)))
    }

    /// Asks about a column that tells apart what would otherwise be replicates.
    fn key(&self, at: usize) -> Doubt {
        let (column, name) = (&self.table[at], &self.table[at].name);
        let values: IndexSet<&str> = column.sample().collect();
        let has_several = |role| self.layout.all(role).any(|at| !self.table[at].is_constant());
        if let [mean] = Vec::from_iter(values.iter().filter(|text| words::is_mean(text)))[..] {
            let why = format!("Only the rows whose `{name}` is `{mean}` are read.");
            return Doubt::new(why).rows(name, "==", mean).settled();
        }
        let doubt = Doubt::new(format!(
            "Rows of one instance and algorithm differ in `{name}` ({}). Join it to the instance or the algorithm, \
             choose rows with --where, or pool them with `--column replicate=none`.",
            listed(values.iter().take(FEW_VALUES).chain((values.len() > FEW_VALUES).then_some(&"more")))
        ));
        if column.has_words && !self.layout.is_wide && !has_several(Role::Algorithm) {
            // A study has fewer algorithms than instances.
            let named = self
                .layout
                .one(Role::Instance)
                .filter(|_| !self.layout.choices.columns.contains_key(&Role::Instance));
            match named.filter(|&own| (2..values.len() / 2).contains(&self.table[own].count_distinct())) {
                Some(own) => {
                    doubt.column(Role::Instance, name).column(Role::Algorithm, &self.table[own].name)
                }
                None => doubt.column(Role::Algorithm, name),
            }
        } else if !self.layout.is_wide && words::is_named(name, Role::Algorithm) {
            self.join(doubt, Role::Algorithm, at)
        } else if column.has_words && has_several(Role::Instance) && self.changes_scale(at) {
            // Every run has every measure, but a family of instances has names of its own.
            let has_all = self.split(&[at]).len() == self.blocks.len() * values.len();
            // Names such as `R100` and `R1000` are the values of a setting.
            let is_series = values.iter().all(|text| shape(text) == shape(values[0]));
            if has_all && !is_series {
                doubt.rows(name, "==", values[0])
            } else {
                self.join(doubt, Role::Instance, at)
            }
        } else if self.is_parameter(at) {
            self.join(doubt, Role::Algorithm, at)
        } else if !column.has_words
            || values.len() > FEW_VALUES
            || (!has_several(Role::Instance)
                && self.layout.one(Role::Replicate).is_none()
                && !words::has_word(name, "name"))
        {
            self.join(doubt, Role::Instance, at)
        } else if column.is_flag() || (!self.layout.is_wide && !words::has_word(name, "name")) {
            self.join(doubt, Role::Algorithm, at)
        } else {
            doubt.rows(name, "==", values[0])
        }
    }

    /// Asks if the rows seem to follow runs as they go on: a column rises, and the objective moves one way.
    fn trace(&self, ids: &[usize]) -> Result<(), Doubt> {
        let runs: Vec<Vec<usize>> = self.split(ids).into_iter().filter(|rows| rows.len() > 2).collect();
        let numbers = |at: usize, rows: &[usize]| {
            Vec::from_iter(rows.iter().filter_map(|&row| self.table[at].number(row)))
        };
        let objective = self.layout.series[0].objective;
        let is_monotone = |rows: &Vec<usize>| {
            numbers(objective, rows).is_sorted() || numbers(objective, rows).is_sorted_by(|a, b| a >= b)
        };
        let moves = |rows: &&Vec<usize>| numbers(objective, rows).first() != numbers(objective, rows).last();
        if runs.iter().filter(moves).count() < 2 || !runs.iter().all(is_monotone) {
            return Ok(());
        }
        let rises = |&at: &usize| {
            at != objective
                && runs.iter().all(|rows| {
                    numbers(at, rows).is_sorted() && numbers(at, rows).first() < numbers(at, rows).last()
                })
        };
        // A setting such as a size may move the objective too, but it makes a run no longer.
        let is_progress = |&at: &usize| {
            self.counts(at)
                || !self.is_crossed(at, false)
                || words::mentions_measure(&self.table[at].name)
                || runs[0].len() > 2 * FEW_VALUES
        };
        let Some(clock) = (0..self.table.columns.len()).filter(rises).find(is_progress) else {
            return Ok(());
        };
        let name = |at: usize| spelled(&self.table[at].name);
        let naming = self.layout.all(Role::Instance).chain(self.layout.all(Role::Algorithm));
        let naming = naming.chain(ids.iter().chain(self.layout.keys.values()).copied());
        let last = match runs.iter().all(|rows| rows[rows.len() - 1] - rows[0] < rows.len())
            && !self.is_crossed(clock, false)
        {
            true => Vec::from_iter(naming.map(|at| format!("{0} != lag({0}, -1)", name(at)))).join(" or "),
            false => format!("{0} == max({0})", name(clock)),
        };
        let why = format!(
            "The objective moves one way as `{}` rises, so the rows may be steps of a run, of which the last counts. \
             If they are replicates, say `--column replicate=none`.",
            self.table[clock].name
        );
        Err(Doubt::new(why).flag("--where", last))
    }

    /// Whether a column of words marks runs as failed that the columns of statuses do not.
    fn adds_failures(&self, at: usize) -> bool {
        let Self { table, layout, .. } = *self;
        let is_failure = |text: &str| words::is_failure(text, true);
        if layout.one(Role::Status).is_none() && table[at].sample().any(is_failure) {
            return true;
        }
        let finished = table.rows().filter(|&row| table[layout.series[0].objective].number(row).is_some());
        let mut texts = HashSet::new();
        for row in finished {
            texts.insert((table[at].text(row), layout.texts(Role::Status, row).next()));
            if texts.len() > MAX_STATUSES {
                return false;
            }
        }
        let has_failure =
            |text: &str| words::words(text).iter().any(|word| word.len() > 3 && is_failure(word));
        let is_success = |text: &str| words::status(text, true) == Some(Status::Ok);
        texts.into_iter().any(|(text, status)| has_failure(text) && status.is_none_or(is_success))
    }

    /// Asks about a column that may say that a run with an objective has failed.
    fn flags(&self) -> Result<(), Doubt> {
        let (table, layout) = (self.table, self.layout);
        let objective = &self.table[layout.series[0].objective];
        for at in layout.free() {
            let column = &self.table[at];
            // A flag that is fixed for each algorithm, or for each instance, says nothing of single runs.
            let is_named = words::status_within(&column.name).is_some();
            let is_open = match column.is_flag() {
                true if words::mentions(&column.name, Role::Known) || column.name == "imported" => false,
                true => {
                    !column.is_constant()
                        && (is_named
                            || !(layout.follows(at, Role::Algorithm) || layout.follows(at, Role::Instance)))
                }
                false => column.has_words && !column.has_numbers() && self.adds_failures(at),
            };
            if !is_open {
                continue;
            }
            let rows =
                |own: bool| Vec::from_iter(table.rows().filter(|&row| flag(column.text(row)) == Some(own)));
            let (yes, no) = (rows(true), rows(false));
            let (rare, usual) = if yes.len() < no.len() { (yes, no) } else { (no, yes) };
            if !rare.is_empty() && rare.iter().all(|&row| objective.number(row).is_none()) {
                continue;
            }
            let statuses = self.joined(layout.all(Role::Status));
            let others = if statuses.is_empty() { "none" } else { &statuses };
            let doubt = Doubt::new(format!(
                "`{}` may say which runs failed. If it does, say `--column status=NAME`, and if not, `--column status={others}`.",
                column.name
            ));
            let is_placeholder = |&row: &usize| objective.number(row).is_none_or(|own| own <= 0.0);
            return Err(match rare.first().zip(usual.first()) {
                Some((&bad, &good)) if !is_named && rare.iter().all(is_placeholder) => self
                    .join(doubt, Role::Status, at)
                    .flag("--status", format!("{}=failed", column.text(bad)))
                    .flag("--status", format!("{}=ok", column.text(good))),
                Some(_) if !is_named => doubt.column(Role::Status, others),
                _ => self.join(doubt, Role::Status, at),
            });
        }
        Ok(())
    }
}
