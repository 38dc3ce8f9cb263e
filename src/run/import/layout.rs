//! Which column of an imported table holds what.
//!
//! A *long* table has a row for each run. A *wide* one has a row for each instance and columns for each algorithm.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use super::{
    listed_names,
    reading::{Context, Doubt},
    wide, words,
};
use crate::{
    Error, Result,
    formats::{
        columns::with_underscores,
        printed::{PrintedColumn, PrintedTable},
    },
    spec::{
        file_stem,
        import::{Choices, Import, Role},
    },
};

/// The roles that a column of a wide table can have for all its algorithms.
const ROLES_OF_WIDE: [Role; 5] = [Role::Instance, Role::Replicate, Role::Seed, Role::Known, Role::By];

/// Those that each of its algorithms can have a column for, besides the objective.
const OWN_ROLES: [Role; 2] = [Role::Seconds, Role::Status];
/// In a longer table, a column with a different name in every row names instances, and not algorithms.
const MAX_LISTED: usize = 60;
/// A column with so many values is hardly a setting.
const MANY_VALUES: usize = 12;

pub struct Layout<'a> {
    pub table: &'a PrintedTable,
    pub choices: &'a Choices,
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

impl<'a> Layout<'a> {
    pub fn of(table: &'a PrintedTable, choices: &'a Choices, context: Context) -> Result<Self> {
        let (roles, series, keys, counters) = Default::default();
        let mut layout = Self { table, choices, roles, series, keys, counters, is_wide: false, doubt: None };
        let measure = layout.take_named(context)?;
        layout.is_wide = context.import.label.is_none() && layout.take_wide(measure)?;
        if !layout.is_wide {
            layout.take_long(context.import)?;
        }
        let is_time = |series: &Series| words::mentions_time(&table[series.objective].name);
        let are_times =
            choices.says(Role::Seconds, "objective") || (layout.is_wide && layout.series.iter().all(is_time));
        for series in layout.series.iter_mut().filter(|_| are_times) {
            series.roles.retain(|own| own.0 != Role::Seconds);
            series.roles.push((Role::Seconds, series.objective));
        }
        for role in OWN_ROLES.into_iter().filter(|&role| !choices.says(role, "none")) {
            let is_found = layout.series.iter().any(|own| layout.of_series(own, role).next().is_some());
            if let Some([name]) = choices.columns.get(&role).map(Vec::as_slice).filter(|_| !is_found) {
                name.with(|name| table.find(name))?;
            }
        }
        Ok(layout)
    }

    pub fn all(&self, role: Role) -> impl Iterator<Item = usize> + Clone {
        self.roles.iter().filter(move |own| own.0 == role).map(|own| own.1)
    }

    /// The columns that have this role for one algorithm, its own first.
    #[inline]
    pub fn of_series<'b>(&'b self, series: &'b Series, role: Role) -> impl Iterator<Item = usize> {
        series.roles.iter().chain(&self.roles).filter(move |own| own.0 == role).map(|own| own.1)
    }

    pub fn one(&self, role: Role) -> Option<usize> {
        self.all(role).next()
    }

    /// A row's cells in the columns that have this role.
    pub fn texts(&self, role: Role, row: usize) -> impl Iterator<Item = &'a str> {
        self.all(role).map(move |column| self.table[column].text(row))
    }

    /// The columns that have no role. Some may be counters.
    pub fn free(&self) -> Vec<usize> {
        let roles = self.roles.iter().chain(self.series.iter().flat_map(|series| &series.roles));
        let mut used: HashSet<usize> = roles.map(|own| own.1).chain(self.keys.values().copied()).collect();
        used.extend(self.series.iter().map(|series| series.objective));
        (0..self.table.columns.len()).filter(|column| !used.contains(column)).collect()
    }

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
                // A wide table may have it under each algorithm.
                Err(_)
                    if OWN_ROLES.contains(&role)
                        && !name.value.contains('+')
                        && self.choices.columns[&role].len() == 1 =>
                {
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
                if self.roles.iter().any(|&(own, at)| at == column && !may_share(own)) {
                    let message = format!("the column `{}` is named twice", self.name(column));
                    return Err(name.place.error(message));
                }
                self.roles.push((role, column));
            }
        }
        self.keys = self.all(Role::By).map(|column| (self.plain_name(column), column)).collect();
        let chosen: Vec<usize> =
            self.choices.algorithms.values().filter_map(|name| table.find(&name.value).ok()).collect();
        let own = self.own_keys();
        for column in self.free().into_iter().filter(|column| !chosen.contains(column)) {
            let name = self.plain_name(column);
            let known = context.key_names.iter().find(|key| key.eq_ignore_ascii_case(&name));
            if known.is_some() || own.contains(&column) {
                self.keys.insert(known.map_or(name, |key| key.to_string()), column);
            }
        }
        let has_columns = !chosen.is_empty() && chosen.len() == self.choices.algorithms.len();
        if context.import.label.is_none() {
            self.find(Role::Algorithm, |at| {
                let column = &table[at];
                let names_rows =
                    table.row_count() > MAX_LISTED && column.count_distinct() == table.row_count();
                !has_columns && !column.has_numbers() && column.has_words && !names_rows
            });
        }
        self.find(Role::Instance, |at| at == 0 || table[at].has_words);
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
        if self.roles.iter().any(|(role, _)| !ROLES_OF_WIDE.contains(role)) || (has_objective && !has_choice)
        {
            let unknown =
                measure.map(|name| self.choices.columns[&Role::Objective][0].with(|_| table.find(name)));
            return unknown.transpose().map(|_| false);
        }
        let (roles, names) = (self.roles.clone(), self.naming());
        if !self.is_given(Role::Instance) {
            // If the first column only counts the rows, the second may have their names.
            let mut free = self.free();
            free.retain(|&at| table[at].sample().next().is_some());
            let is_index = |at: usize, next: usize| table[at].counts_from(1) && !table[next].holds_results();
            let skips = matches!(free[..], [first, second, ..] if is_index(first, second));
            self.roles.extend(free.get(usize::from(skips)).map(|&column| (Role::Instance, column)));
        }
        let had_doubt = self.doubt.is_some();
        for role in [Role::Replicate, Role::Seed, Role::Known] {
            self.find(role, |at| has_numbers_for(role, &table[at]));
        }
        wide::take(self, measure)?;
        // If the values of two columns occur in most combinations, they name instances and algorithms.
        let is_crossed = |&[(_, a), (_, b)]: &[(usize, usize); 2]| a * b <= 2 * table.row_count();
        let is_confirmed = self.series.len() > 1 && self.doubt.is_none();
        let is_of_one = self.series.iter().any(|own| words::is_mean(&own.label)) && !is_confirmed;
        if !is_confirmed && !has_choice && (is_of_one || names.array_windows().any(is_crossed)) {
            self.doubt.take_if(|_| !had_doubt);
            (self.roles, self.series) = (roles, Vec::new());
            return Ok(false);
        }
        if self.series.is_empty() {
            return Err(Error::input(format!(
                "found no results. A long file needs the columns `instance`, `algorithm` and `objective`. A wide \
                 one needs the instances in its first column, and an algorithm's objectives in each other. The header has {}",
                self.listed(0..table.columns.len())
            )));
        }
        Ok(true)
    }

    fn take_long(&mut self, import: &Import) -> Result<()> {
        let table = self.table;
        for role in
            Role::ALL.into_iter().filter(|role| ![Role::Instance, Role::Algorithm, Role::By].contains(role))
        {
            self.find(role, |at| match role {
                Role::Objective | Role::Status => true,
                // A column `run` may hold names, and a column `time` the time of day.
                Role::Replicate => !table[at].has_words,
                _ => has_numbers_for(role, &table[at]),
            });
        }
        if !self.choices.columns.contains_key(&Role::Status) {
            let says_so = |&at: &usize| match &table[at] {
                column if self.plain_name(at) == "state" => {
                    column.sample().any(|text| words::status(text, true).is_some())
                }
                column => words::is_success(&column.name) && column.is_flag(),
            };
            let flags: Vec<usize> = self.free().into_iter().filter(says_so).collect();
            self.roles.extend(flags.into_iter().map(|column| (Role::Status, column)));
        }
        for role in [Role::Seconds, Role::CpuSeconds, Role::SecondsToBest] {
            let name = self.one(role).map(|at| self.name(at)).filter(|name| words::unit(name).is_none());
            if let Some(name) = name.filter(|_| !self.choices.columns.contains_key(&role)) {
                let own = role.name();
                let why = format!(
                    "The unit of `{name}` is not known. If it is seconds, say `--column {own}=NAME`."
                );
                self.doubt(Doubt::new(why).column(role, "none"));
            }
        }
        let objective = self.take_objective()?;
        self.take_instance(objective, import.label.is_some());
        if let Some(name) =
            self.choices.algorithms.values().next().filter(|_| self.one(Role::Algorithm).is_none())
        {
            let message = "no column names the algorithm: say which with `--column algorithm=NAME`";
            return Err(name.place.error(message));
        }
        let is_counter = |&at: &usize| table[at].has_numbers() && !table[at].has_words;
        self.counters =
            self.free().into_iter().filter(is_counter).map(|at| (self.plain_name(at), at)).collect();
        let label = import.label.clone().unwrap_or_else(|| file_stem(&import.file.value));
        self.series = vec![Series { label, objective, roles: Vec::new() }];
        Ok(())
    }

    fn take_objective(&mut self) -> Result<usize> {
        if let Some(column) = self.one(Role::Objective) {
            return Ok(column);
        }
        let (table, time) = (self.table, self.one(Role::Seconds).or(self.one(Role::CpuSeconds)));
        let mut numbers = self.free();
        numbers.retain(|&at| table[at].holds_results());
        if !numbers.iter().all(|&at| table[at].is_constant()) {
            numbers.retain(|&at| !table[at].is_constant() || words::mentions(self.name(at), Role::Objective));
        }
        let is_plain = |at: usize| !words::mentions_measure(self.name(at));
        let is_named = |at: usize| {
            let name = self.name(at);
            (words::mentions(name, Role::Objective) || words::mentions_mean(name)) && is_plain(at)
        };
        let merit = |&at: &usize| {
            // A size has one value on each instance, and a setting has few values.
            let varies = table[at].sample().collect::<HashSet<_>>().len();
            let varies = match self.one(Role::Instance) {
                Some(_) if self.follows(at, Role::Instance) => 0,
                Some(_) => varies.min(MANY_VALUES),
                None => varies,
            };
            let is_mean = words::is_mean(self.name(at));
            (is_mean, self.tells_algorithms_apart(at), is_named(at), Some(at) == time, varies, is_plain(at))
        };
        let means = numbers.iter().filter(|&&at| words::is_mean(self.name(at))).count();
        let is_sure = means == 1 || numbers.len() <= 1;
        let likeliest = match numbers[..] {
            // The merit reads the whole table.
            [only] => Some(only),
            _ => numbers.iter().copied().chain(time).rev().max_by_key(merit),
        };
        let Some(likeliest) = likeliest else {
            let header = self.listed(0..table.columns.len());
            return Err(Error::input(format!("no column holds numbers. The header has {header}")));
        };
        // A table may have its algorithms down the side, and its instances along the top.
        if !is_sure
            && !self.is_given(Role::Instance)
            && self.is_given(Role::Algorithm)
            && self.naming().is_empty()
            && !is_named(likeliest)
            && numbers.iter().all(|&at| self.tells_algorithms_apart(at))
        {
            let why = format!("No column names the instance. The instances may be {}.", self.listed(numbers));
            self.doubt(Doubt::new(why).column(Role::Instance, "header"));
        } else if !is_sure {
            let why =
                format!("The objective may be any of {}.", self.listed(numbers.into_iter().chain(time)));
            self.doubt(Doubt::new(why).column(Role::Objective, self.name(likeliest)));
        }
        self.roles.push((Role::Objective, likeliest));
        Ok(likeliest)
    }

    /// The instance is what the objective depends on most.
    fn take_instance(&mut self, objective: usize, has_label: bool) {
        if self.is_given(Role::Instance) {
            return;
        }
        let (table, names) = (self.table, self.naming());
        let has_algorithm = has_label || self.is_given(Role::Algorithm);
        if self.free().first() == Some(&0) && table[0].has_words && (has_algorithm || names.len() < 2) {
            return self.roles.push((Role::Instance, 0));
        }
        let scatter = |at: usize| {
            let mut first = HashMap::new();
            let sizes =
                table.rows().filter_map(|row| Some((row, table[objective].number(row)?.abs().ln_1p())));
            sizes
                .map(|(row, size)| (size - *first.entry(table[at].text(row)).or_insert(size)).abs())
                .sum::<f64>()
        };
        let merit = |at: usize| (words::mentions(self.name(at), Role::Instance), -scatter(at));
        let likeliest = names
            .iter()
            .filter(|&&(at, _)| !self.follows(at, Role::Algorithm))
            .map(|&(at, _)| (merit(at), at))
            .reduce(|a, b| if b.0 > a.0 { b } else { a });
        self.roles.extend(likeliest.map(|(_, column)| (Role::Instance, column)));
        if !(has_algorithm && matches!(names[..], [(only, _)] if table[only].has_words)) {
            let name = likeliest.map_or("none", |(_, column)| self.name(column));
            self.doubt(Doubt::new("No column has a name that says `instance`.").column(Role::Instance, name));
        }
    }

    /// The columns that may name an instance or an algorithm in a long table, with the count of their names.
    fn naming(&self) -> Vec<(usize, usize)> {
        let (table, instance) = (self.table, self.all(Role::Instance));
        let count = |at: usize| (at, table[at].count_distinct());
        let is_name = |&at: &usize| at == 0 || !table[at].holds_results();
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
        found.extend(self.one(Role::Objective).filter(|_| role == Role::Seconds));
        found.retain(|&at| {
            let column = &self.table[at];
            role != Role::Objective || !column.has_words || column.has_numbers() || column.holds_results()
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
            let names = |&at: &usize| self.table[at].sample().collect::<HashSet<_>>().len();
            if role == Role::Algorithm && !self.is_given(Role::Instance) {
                found.sort_by_cached_key(|at| (names(at) < 2, names(at)));
            }
            self.doubt(Doubt::new(why).column(role, self.name(found[0])));
        }
        self.roles.extend(found.first().map(|&column| (role, column)));
    }

    /// Whether no algorithm has all the values of the column. Some algorithm has every size and every setting.
    fn tells_algorithms_apart(&self, at: usize) -> bool {
        self.values_by_algorithm(at).iter().map(HashSet::len).max() < Some(self.table[at].count_distinct())
    }

    /// For each algorithm, the texts that it has in the column.
    pub fn values_by_algorithm(&self, at: usize) -> Vec<HashSet<&'a str>> {
        let mut values = HashMap::<Vec<&str>, HashSet<&str>>::new();
        for row in self.table.rows() {
            let algorithm = self.texts(Role::Algorithm, row).collect();
            values.entry(algorithm).or_default().insert(self.table[at].text(row));
        }
        values.into_values().collect()
    }

    /// Whether the column has one value for each algorithm, or for each instance.
    pub fn follows(&self, at: usize, role: Role) -> bool {
        let (mut seen, column) = (HashMap::new(), &self.table[at]);
        let name = |row| Vec::from_iter(self.texts(role, row));
        self.table.rows().all(|row| *seen.entry(name(row)).or_insert(column.text(row)) == column.text(row))
    }

    /// Whether the role has a column, or the user has said that it has none.
    pub fn is_given(&self, role: Role) -> bool {
        self.one(role).is_some() || self.choices.columns.contains_key(&role)
    }

    pub fn doubt(&mut self, doubt: Doubt) {
        self.doubt.get_or_insert(doubt);
    }

    pub fn name(&self, column: usize) -> &'a str {
        &self.table[column].name
    }

    fn plain_name(&self, column: usize) -> String {
        with_underscores(&self.name(column).to_lowercase())
    }

    pub fn listed(&self, columns: impl IntoIterator<Item = usize>) -> String {
        listed_names(columns.into_iter().map(|column| self.name(column)))
    }
}

/// Zeros and ones under a name such as `optimal` are flags, and not best known values.
fn has_numbers_for(role: Role, column: &PrintedColumn) -> bool {
    column.has_numbers() && !(role == Role::Known && column.is_flag())
}
