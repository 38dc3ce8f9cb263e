//! Which column of an imported table holds what.
//!
//! A *long* table has a row for each run. A *wide* one has a row for each instance and columns for each algorithm.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use super::{
    blocks::{holds_results, is_flag},
    listed,
    reading::{Context, Doubt},
    wide, words,
};
use crate::{
    Error, Result,
    formats::{columns::with_underscores, printed::PrintedTable},
    spec::{
        file_stem,
        import::{Choices, Role},
    },
};

/// A wide table has no other columns that all algorithms share.
const ROLES_OF_WIDE: [Role; 5] = [Role::Instance, Role::Replicate, Role::Seed, Role::Known, Role::By];

/// A table with a name of its own in more rows than this lists instances, and not algorithms.
const MAX_LISTED: usize = 60;

#[derive(Default)]
pub struct Layout {
    /// Several columns may name the instance or the algorithm together, or say how a run ended.
    pub roles: Vec<(Role, usize)>,
    /// The algorithms of a wide table. A long one has one series, whose label serves if no column gives any.
    pub series: Vec<Series>,
    /// By name, the further columns that tell runs apart.
    pub keys: IndexMap<String, usize>,
    pub counters: IndexMap<String, usize>,
    pub is_wide: bool,
    /// The first thing that the numbers do not confirm. The rest of the layout takes its likeliest answer.
    pub doubt: Option<Doubt>,
}

/// An algorithm with the columns that are its own.
pub struct Series {
    pub label: String,
    pub objective: usize,
    pub roles: Vec<(Role, usize)>,
}

impl Layout {
    pub fn of(table: &PrintedTable, choices: &Choices, context: Context) -> Result<Self> {
        let mut reader = Reader { table, choices, layout: Self::default() };
        let measure = reader.take_named(context)?;
        let is_wide = context.import.label.is_none() && reader.take_wide(measure)?;
        if !is_wide {
            reader.take_long(
                context.import.label.clone().unwrap_or_else(|| file_stem(&context.import.file.value)),
                context,
            )?;
        }
        let are_times = choices.names(Role::Seconds).any(|name| name == "objective")
            || (is_wide
                && reader
                    .layout
                    .series
                    .iter()
                    .all(|own| words::mentions_time(&table.columns[own.objective].name)));
        for series in reader.layout.series.iter_mut().filter(|_| are_times) {
            series.roles.retain(|own| own.0 != Role::Seconds);
            series.roles.push((Role::Seconds, series.objective));
        }
        Ok(Self { is_wide, ..reader.layout })
    }

    pub fn all(&self, role: Role) -> impl Iterator<Item = usize> + Clone {
        self.roles.iter().filter(move |own| own.0 == role).map(|own| own.1)
    }

    /// The columns that have this role for one algorithm, its own first.
    #[inline]
    pub fn of_series<'a>(&'a self, series: &'a Series, role: Role) -> impl Iterator<Item = usize> {
        series.roles.iter().chain(&self.roles).filter(move |own| own.0 == role).map(|own| own.1)
    }

    pub fn one(&self, role: Role) -> Option<usize> {
        self.all(role).next()
    }

    /// The columns that are at most a counter.
    pub fn free(&self, table: &PrintedTable) -> Vec<usize> {
        let own = self
            .series
            .iter()
            .flat_map(|series| series.roles.iter().map(|own| own.1).chain([series.objective]));
        let used: HashSet<usize> =
            self.roles.iter().map(|own| own.1).chain(self.keys.values().copied()).chain(own).collect();
        (0..table.columns.len()).filter(|column| !used.contains(column)).collect()
    }
}

struct Reader<'a> {
    table: &'a PrintedTable,
    choices: &'a Choices,
    layout: Layout,
}

impl<'a> Reader<'a> {
    /// Takes the columns that the user names, and those that the spec has too. Returns an objective that is no
    /// column, which a wide table may have under each algorithm.
    fn take_named(&mut self, context: Context) -> Result<Option<&'a str>> {
        let (table, mut measure) = (self.table, None);
        for (&role, name) in
            self.choices.columns.iter().flat_map(|(role, names)| names.iter().map(move |name| (role, name)))
        {
            let columns = match table.find(&name.value) {
                Ok(column) => vec![column],
                Err(_) if name.value == "none" || (role == Role::Seconds && name.value == "objective") => {
                    Vec::new()
                }
                Err(_) if role == Role::Objective => {
                    measure = Some(&*name.value);
                    continue;
                }
                Err(_) => name.with(|name| name.split('+').map(|part| table.find(part.trim())).collect())?,
            };
            if columns.len() > 1 && !role.takes_several() {
                return Err(name.place.error(format!("`{}` takes one column", role.name())));
            }
            for column in columns {
                // A table of times has them as its objective too.
                let may_share = |own: Role| {
                    [own, role].contains(&Role::Objective) && [own, role].contains(&Role::Seconds)
                };
                if self.layout.roles.iter().any(|&(own, at)| at == column && !may_share(own)) {
                    return Err(name
                        .place
                        .error(format!("the column `{}` is named twice", self.name(column))));
                }
                self.layout.roles.push((role, column));
            }
        }
        self.layout.keys =
            self.layout.all(Role::By).map(|column| (self.plain_name(column), column)).collect();
        let chosen: Vec<usize> =
            self.choices.algorithms.values().filter_map(|name| table.find(&name.value).ok()).collect();
        let own = self.own_keys();
        for column in self.free().into_iter().filter(|column| !chosen.contains(column)) {
            let name = self.plain_name(column);
            let known = context.key_names.iter().find(|key| key.eq_ignore_ascii_case(&name));
            if known.is_some() || own.contains(&column) {
                self.layout.keys.insert(known.map_or(name, |key| key.to_string()), column);
            }
        }
        let has_columns = !chosen.is_empty() && chosen.len() == self.choices.algorithms.len();
        if context.import.label.is_none() {
            self.find(Role::Algorithm, |at| {
                let column = &table.columns[at];
                let names_rows = table.row_count() > MAX_LISTED
                    && column.texts().collect::<HashSet<_>>().len() == table.row_count();
                !has_columns && !column.has_numbers() && column.has_words && !names_rows
            });
        }
        self.find(Role::Instance, |at| at == 0 || table.columns[at].has_words);
        Ok(measure)
    }

    /// In a `runs.csv` of repro's, all columns before `replicate` name the run.
    fn own_keys(&self) -> Vec<usize> {
        let names: Vec<&str> = self.table.columns.iter().map(|column| &*column.name).collect();
        let end = names.windows(4).position(|names| names == ["replicate", "seed", "status", "objective"]);
        let is_own = names.starts_with(&["instance", "algorithm"])
            || names.starts_with(&["part", "instance", "algorithm"]);
        let keys = 0..end.filter(|_| is_own).unwrap_or(0);
        keys.filter(|&column| !["instance", "algorithm"].contains(&names[column])).collect()
    }

    /// Says whether the table is wide. If it is not, the layout stays as it was.
    fn take_wide(&mut self, measure: Option<&str>) -> Result<bool> {
        let (table, has_choice) = (self.table, !self.choices.algorithms.is_empty() || measure.is_some());
        let has_objective = self.free().into_iter().any(|at| words::is_named(self.name(at), Role::Objective));
        if self.layout.roles.iter().any(|(role, _)| !ROLES_OF_WIDE.contains(role))
            || (has_objective && !has_choice)
        {
            let unknown =
                measure.map(|name| self.choices.columns[&Role::Objective][0].with(|_| table.find(name)));
            return unknown.transpose().map(|_| false);
        }
        let (roles, names) = (self.layout.roles.clone(), self.naming());
        if !self.is_given(Role::Instance) {
            // A first column that counts the rows gives way to their names.
            let free = self.free();
            let counts =
                |at: usize| table.columns[at].texts().zip(1..).all(|(text, own)| text.parse() == Ok(own));
            let skips = matches!(free[..], [first, second, ..] if counts(first) && !holds_results(&table.columns[second]));
            self.layout.roles.extend(free.get(usize::from(skips)).map(|&column| (Role::Instance, column)));
        }
        let had_doubt = self.layout.doubt.is_some();
        for role in [Role::Replicate, Role::Seed, Role::Known] {
            self.find(role, |at| {
                table.columns[at].has_numbers() && !(role == Role::Known && is_flag(&table.columns[at]))
            });
        }
        wide::take(table, self.choices, measure, &mut self.layout)?;
        // Two columns whose names occur in most combinations are an instance and an algorithm in other words.
        let is_crossed = |&[(_, a), (_, b)]: &[(usize, usize); 2]| a * b <= 2 * table.row_count();
        let is_confirmed = self.layout.series.len() > 1 && self.layout.doubt.is_none();
        let is_of_one = self.layout.series.iter().any(|own| words::is_mean(&own.label)) && !is_confirmed;
        if !is_confirmed && !has_choice && (is_of_one || names.array_windows().any(is_crossed)) {
            self.layout.doubt.take_if(|_| !had_doubt);
            (self.layout.roles, self.layout.series) = (roles, Vec::new());
            return Ok(false);
        }
        if self.layout.series.is_empty() {
            return Err(Error::input(format!(
                "found no results. A long file needs the columns `instance`, `algorithm` and `objective`. A wide \
                 one needs the instances in its first column, and an algorithm's objectives in each other. The header has {}",
                self.listed(0..table.columns.len())
            )));
        }
        Ok(true)
    }

    fn take_long(&mut self, label: String, context: Context) -> Result<()> {
        let table = self.table;
        for role in
            Role::ALL.into_iter().filter(|role| ![Role::Instance, Role::Algorithm, Role::By].contains(role))
        {
            self.find(role, |at| match role {
                Role::Objective | Role::Status => true,
                // A column `run` may hold names, and a column `time` the time of day.
                Role::Replicate => !table.columns[at].has_words,
                _ => table.columns[at].has_numbers() && !(role == Role::Known && is_flag(&table.columns[at])),
            });
        }
        if !self.choices.columns.contains_key(&Role::Status) {
            let says_so = |&at: &usize| match &table.columns[at] {
                column if self.plain_name(at) == "state" => {
                    column.sample().any(|text| words::status(text, true).is_some())
                }
                column => words::is_success(&column.name) && is_flag(column),
            };
            let flags: Vec<usize> = self.free().into_iter().filter(says_so).collect();
            self.layout.roles.extend(flags.into_iter().map(|column| (Role::Status, column)));
        }
        for role in [Role::Seconds, Role::CpuSeconds, Role::SecondsToBest] {
            let name = self
                .layout
                .one(role)
                .map(|column| self.name(column))
                .filter(|name| words::unit(name).is_none());
            if let Some(name) = name.filter(|_| !self.choices.columns.contains_key(&role)) {
                let own = role.name();
                let why = format!(
                    "The unit of `{name}` is not known. If it is seconds, say `--column {own}=NAME`."
                );
                self.doubt(Doubt::new(why).column(role, "none"));
            }
        }
        let objective = self.take_objective()?;
        self.take_instance(objective, context.import.label.is_some());
        if let Some(name) =
            self.choices.algorithms.values().next().filter(|_| self.layout.one(Role::Algorithm).is_none())
        {
            return Err(name
                .place
                .error("no column names the algorithm: say which with `--column algorithm=NAME`"));
        }
        let is_counter = |&at: &usize| table.columns[at].has_numbers() && !table.columns[at].has_words;
        self.layout.counters =
            self.free().into_iter().filter(is_counter).map(|at| (self.plain_name(at), at)).collect();
        self.layout.series = vec![Series { label, objective, roles: Vec::new() }];
        Ok(())
    }

    fn take_objective(&mut self) -> Result<usize> {
        if let Some(column) = self.layout.one(Role::Objective) {
            return Ok(column);
        }
        let (table, time) =
            (self.table, self.layout.one(Role::Seconds).or(self.layout.one(Role::CpuSeconds)));
        let mut numbers = self.free();
        numbers.retain(|&at| holds_results(&table.columns[at]));
        let is_constant =
            |&at: &usize| table.columns[at].texts().all(|text| text == table.columns[at].text(0));
        if !numbers.iter().all(is_constant) {
            numbers.retain(|at| !is_constant(at) || words::mentions(self.name(*at), Role::Objective));
        }
        let merit = |&at: &usize| {
            let name = self.name(at);
            let is_named = words::mentions(name, Role::Objective) || words::mentions_mean(name);
            let varies = table.columns[at].sample().collect::<HashSet<_>>().len();
            (words::is_mean(name), is_named && !words::mentions_measure(name), Some(at) == time, varies)
        };
        let means = numbers.iter().filter(|&&at| words::is_mean(self.name(at))).count();
        let is_sure = means == 1 || numbers.len() <= 1;
        let time = time.filter(|_| numbers.len() != 1);
        let Some(likeliest) = numbers.iter().copied().chain(time).rev().max_by_key(merit) else {
            return Err(Error::input(format!(
                "no column holds numbers. The header has {}",
                self.listed(0..table.columns.len())
            )));
        };
        // A table may have its algorithms down the side, and its instances along the top.
        if !is_sure
            && !self.is_given(Role::Instance)
            && self.is_given(Role::Algorithm)
            && self.naming().is_empty()
            && !merit(&likeliest).1
        {
            let why = format!("No column names the instance. The instances may be {}.", self.listed(numbers));
            self.doubt(Doubt::new(why).column(Role::Instance, "header"));
        } else if !is_sure {
            let why =
                format!("The objective may be any of {}.", self.listed(numbers.into_iter().chain(time)));
            self.doubt(Doubt::new(why).column(Role::Objective, self.name(likeliest)));
        }
        self.layout.roles.push((Role::Objective, likeliest));
        Ok(likeliest)
    }

    /// The instance is what the objective depends on most.
    fn take_instance(&mut self, objective: usize, has_label: bool) {
        if self.is_given(Role::Instance) {
            return;
        }
        let (table, names) = (self.table, self.naming());
        let has_algorithm = has_label || self.is_given(Role::Algorithm);
        if self.free().first() == Some(&0) && table.columns[0].has_words && (has_algorithm || names.len() < 2)
        {
            return self.layout.roles.push((Role::Instance, 0));
        }
        let scatter = |at: usize| {
            let mut first = HashMap::new();
            let sizes = (0..table.row_count())
                .filter_map(|row| Some((row, table.columns[objective].number(row)?.abs().ln_1p())));
            sizes
                .map(|(row, size)| (size - *first.entry(table.columns[at].text(row)).or_insert(size)).abs())
                .sum::<f64>()
        };
        let merit = |at: usize| (words::mentions(self.name(at), Role::Instance), -scatter(at));
        let likeliest =
            names.iter().map(|&(at, _)| (merit(at), at)).reduce(|a, b| if b.0 > a.0 { b } else { a });
        self.layout.roles.extend(likeliest.map(|(_, column)| (Role::Instance, column)));
        if !(has_algorithm && matches!(names[..], [(only, _)] if table.columns[only].has_words)) {
            let why = "No column has a name that says `instance`.".into();
            self.doubt(
                Doubt::new(why)
                    .column(Role::Instance, likeliest.map_or("none", |(_, column)| self.name(column))),
            );
        }
    }

    /// The columns that may name an instance or an algorithm in a long table, with the count of their names.
    fn naming(&self) -> Vec<(usize, usize)> {
        let (table, instance) = (self.table, self.layout.all(Role::Instance));
        let count = |at: usize| (at, table.columns[at].texts().collect::<HashSet<_>>().len());
        let is_name = |&at: &usize| at == 0 || !holds_results(&table.columns[at]);
        let counted = instance.chain(self.free().into_iter().filter(is_name)).map(count);
        counted.filter(|&(_, names)| (2..=table.row_count() / 2).contains(&names)).collect()
    }

    /// Gives a role to the column of that name, or else to the one with another name for it that `suits`.
    fn find(&mut self, role: Role, suits: impl Fn(usize) -> bool) {
        if self.is_given(role) {
            return;
        }
        let mut found = self.free();
        // The objective of a table of times is its time too.
        found.extend(self.layout.one(Role::Objective).filter(|_| role == Role::Seconds));
        found.retain(|&at| {
            let column = &self.table.columns[at];
            role != Role::Objective || !column.has_words || column.has_numbers() || holds_results(column)
        });
        match found.iter().find(|&&column| self.plain_name(column) == role.name()) {
            Some(&own) => found = vec![own],
            None => found.retain(|&at| words::is_named(self.name(at), role) && suits(at)),
        }
        if found.len() > 1 && ![Role::Instance, Role::Algorithm, Role::Objective, Role::Known].contains(&role)
        {
            return;
        }
        if found.len() > 1 {
            let why = format!("Each of {} could be the {}.", self.listed(found.iter().copied()), role.name());
            // A study has fewer algorithms than instances.
            let names = |&at: &usize| self.table.columns[at].sample().collect::<HashSet<_>>().len();
            if role == Role::Algorithm && !self.is_given(Role::Instance) {
                found.sort_by_cached_key(|at| (names(at) < 2, names(at)));
            }
            self.doubt(Doubt::new(why).column(role, self.name(found[0])));
        }
        self.layout.roles.extend(found.first().map(|&column| (role, column)));
    }

    /// Whether the role has a column, or the user has said that it has none.
    fn is_given(&self, role: Role) -> bool {
        self.layout.one(role).is_some() || self.choices.columns.contains_key(&role)
    }

    fn doubt(&mut self, doubt: Doubt) {
        self.layout.doubt.get_or_insert(doubt);
    }

    fn free(&self) -> Vec<usize> {
        self.layout.free(self.table)
    }

    fn name(&self, column: usize) -> &'a str {
        &self.table.columns[column].name
    }

    fn plain_name(&self, column: usize) -> String {
        with_underscores(&self.name(column).to_lowercase())
    }

    fn listed(&self, columns: impl IntoIterator<Item = usize>) -> String {
        listed(columns.into_iter().map(|column| format!("`{}`", self.name(column))))
    }
}
