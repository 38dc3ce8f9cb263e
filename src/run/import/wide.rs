//! Finds the algorithms of a wide table among its sizes, bounds, times and gaps.

use std::collections::HashMap;

use indexmap::{IndexMap, IndexSet};

use super::{
    kinship::{CLOSE, Kinship, SAME_SCALE},
    layout::{Layout, Series},
    listed_names,
    reading::Doubt,
    summaries, words,
};
use crate::{Result, formats::printed::PrintedTable, model::record::Status, spec::import::Role, suggest};

/// By column, its algorithm and its measure: `GA` and `best` for `GA_best`, or for `best` under `GA`.
type Parts<'a> = IndexMap<usize, (&'a str, &'a str)>;

struct Wide<'a, 'b> {
    table: &'a PrintedTable,
    kin: Kinship<'a>,
    layout: &'b mut Layout<'a>,
    parts: Parts<'a>,
}

/// Fills in the layout's series. `measure` is the objective that the user wants, of those under each algorithm.
pub fn take(layout: &mut Layout, measure: Option<&str>) -> Result<()> {
    let Layout { table, choices, .. } = *layout;
    let mut wide = Wide { table, kin: Kinship::new(table), layout, parts: Parts::new() };
    wide.parts = wide.parts(measure);
    let is_column = |name: &String| table.find(name).is_ok() && measure.is_none();
    let are_columns =
        !choices.algorithms.is_empty() && choices.algorithms.values().all(|name| is_column(&name.value));
    let found = if are_columns { Vec::new() } else { wide.objectives(measure)? };
    let mut labelled: Vec<(String, usize)> = found.iter().map(|&at| (wide.label(at).into(), at)).collect();
    if !choices.algorithms.is_empty() {
        let own = |name: &String| {
            let is_it = |at: &usize| wide.parts.get(at).is_some_and(|own| own.0.eq_ignore_ascii_case(name));
            found.iter().copied().find(is_it)
        };
        let chosen = choices.algorithms.iter().map(|(label, name)| {
            Ok((label.clone(), name.with(|name| own(name).map_or_else(|| table.find(name), Ok))?))
        });
        labelled = chosen.collect::<Result<_>>()?;
    }
    let series = |(label, objective)| Series { label, objective, roles: wide.roles(objective) };
    wide.layout.series = labelled.into_iter().map(series).collect();
    Ok(())
}

impl<'a> Wide<'a, '_> {
    /// A doubt whose likeliest answer takes these columns for the algorithms.
    fn proposing(&self, why: String, columns: &[usize]) -> Doubt {
        let names = Vec::from_iter(columns.iter().map(|&at| self.layout.name(at).replace(',', "\\,")));
        Doubt::new(why).flag("--algorithms", names.join(","))
    }

    /// The other columns of the same algorithm, with their measures.
    fn siblings(&self, column: usize) -> impl Iterator<Item = (usize, &'a str)> {
        let own = self.parts.get(&column).map(|own| own.0);
        let siblings = self.parts.iter().filter(move |&(&at, parts)| at != column && Some(parts.0) == own);
        siblings.map(|(&at, parts)| (at, parts.1))
    }

    /// An algorithm goes by the name of its column, unless it has several objectives, such as a best and a mean.
    fn label(&self, column: usize) -> &'a str {
        let has_several = self
            .siblings(column)
            .any(|(at, measure)| !words::mentions_measure(measure) && self.table[at].has_numbers());
        if has_several && self.table[column].parts.is_some() {
            self.parts[&column].0
        } else {
            self.layout.name(column)
        }
    }

    fn roles(&self, objective: usize) -> Vec<(Role, usize)> {
        // Unless the user has named a measure for the role, its usual names decide.
        let is_chosen = |role: Role, measure: &str| {
            let names = self.layout.choices.columns.get(&role)?;
            Some(names.iter().any(|name| words::words(&name.value) == words::words(measure)))
        };
        let is_time = |&(at, own): &(usize, &str)| {
            let is_usual = || words::mentions_time(own) && words::unit(self.layout.name(at)).is_some();
            is_chosen(Role::Seconds, own).unwrap_or_else(is_usual) && self.table[at].holds_results()
        };
        let is_status = |&(_, own): &(usize, &str)| {
            is_chosen(Role::Status, own)
                .unwrap_or(words::is_named(own, Role::Status) || words::is_success(own))
        };
        let own = self.parts.get(&objective).map(|own| (objective, own.1));
        let times: Vec<_> = self.siblings(objective).chain(own).filter(is_time).collect();
        let statuses = self.siblings(objective).filter(is_status);
        let time = times.first().filter(|_| times.len() == 1).map(|&(at, _)| (Role::Seconds, at));
        statuses.map(|(at, _)| (Role::Status, at)).chain(time).collect()
    }

    /// Empty if the names have no such parts, or if every combination of them is an algorithm.
    fn parts(&self, wanted: Option<&str>) -> Parts<'a> {
        let free = self.layout.free();
        let stated =
            |&at: &usize| self.table[at].parts.as_ref().map(|(above, below)| (at, (&**above, &**below)));
        let mut parts: Parts = free.iter().filter_map(stated).collect();
        if parts.is_empty() {
            parts = crossed(free.iter().map(|&at| (at, self.layout.name(at))));
        }
        let turned: Parts = parts.iter().map(|(&at, &(left, right))| (at, (right, left))).collect();
        let is_wanted = |name: &str| wanted.is_some_and(|wanted| words::words(wanted) == words::words(name));
        let is_objective = |name: &str| rank(name) > 2 && !name.is_empty();
        let is_measure = |name: &str| {
            is_wanted(name)
                || is_objective(name)
                || words::mentions_measure(name)
                || words::has_word(name, "best")
        };
        // The columns of one measure are more alike than those of one algorithm.
        let merit = |parts: &Parts| {
            let (mut last, mut ratios) = (HashMap::new(), Vec::new());
            for (&at, &(_, measure)) in parts {
                let earlier = last.insert(measure, at);
                ratios.extend(earlier.map(|earlier| self.kin.ratio(earlier, at).min(1e3).ln()));
            }
            let named = parts.values().filter(|own| is_measure(own.1)).count();
            let has = |test: &dyn Fn(&str) -> bool| parts.values().any(|own| test(own.1));
            let objective = (has(&is_wanted), has(&is_objective));
            (objective, named, -ratios.iter().sum::<f64>() / ratios.len() as f64)
        };
        let parts = if merit(&turned) > merit(&parts) { turned } else { parts };
        // Whatever the columns are called, a best is never worse than a mean.
        let is_ordered = |parts: &Parts| {
            let pairs = parts.iter().flat_map(|(&a, own)| {
                parts.iter().filter(move |&(&b, other)| a < b && own.0 == other.0).map(move |(&b, _)| (a, b))
            });
            parts.values().all(|own| !own.1.is_empty()) && self.kin.are_ordered(pairs)
        };
        let columns = Vec::from_iter(parts.keys().copied());
        let are_algorithms =
            merit(&parts).1 == 0 && self.kin.families(&columns).len() == 1 && !is_ordered(&parts);
        if are_algorithms { Parts::new() } else { parts }
    }

    /// The columns of the measure that is compared.
    fn measured(&mut self, wanted: Option<&str>) -> Result<Vec<usize>> {
        let mut measures = IndexMap::<Vec<String>, (&str, Vec<usize>)>::new();
        for (&at, &(_, measure)) in self.parts.iter().filter(|&(&at, _)| self.table[at].holds_results()) {
            measures.entry(words::words(measure)).or_insert((measure, Vec::new())).1.push(at);
        }
        if let Some(wanted) = wanted {
            let names: Vec<&str> = match measures.is_empty() {
                true => self.table.columns.iter().map(|column| &*column.name).collect(),
                false => measures.values().map(|own| own.0).collect(),
            };
            let place = &self.layout.choices.columns[&Role::Objective][0].place;
            let unknown = || suggest::unknown("column", wanted, names).at(place);
            return Ok(measures.swap_remove(&words::words(wanted)).ok_or_else(unknown)?.1);
        }
        let most = measures.values().map(|own| own.1.len()).max().unwrap_or(0);
        let mut measures = Vec::from_iter(measures.into_values());
        measures.retain(|(name, own)| rank(name) > 2 || 2 * own.len() >= most.min(4));
        measures.sort_by_key(|(name, own)| std::cmp::Reverse((rank(name), own.len())));
        if let [(first, _), (second, _), ..] = measures[..]
            && (rank(first) == rank(second) || (rank(first) <= 2 && rank(second) > 0))
        {
            let why =
                format!("The objective may be any of {}.", listed_names(measures.iter().map(|own| own.0)));
            self.layout.doubt(Doubt::new(why).column(Role::Objective, first));
        }
        Ok(measures.into_iter().next().map_or(Vec::new(), |own| own.1))
    }

    fn objectives(&mut self, wanted: Option<&str>) -> Result<Vec<usize>> {
        let (table, measured) = (self.table, self.measured(wanted)?);
        let has_objective =
            |at: usize| measured.contains(&at) || self.siblings(at).any(|(own, _)| measured.contains(&own));
        let free = self.layout.free().into_iter().filter(|&at| !has_objective(at));
        let (mut pool, texts): (Vec<usize>, Vec<usize>) = free.partition(|&at| table[at].holds_results());
        pool.retain(|&at| !(table[at].is_flag() && words::status(&table[at].name, true) == Some(Status::Ok)));
        self.drop_descriptions(&mut pool, &measured);

        // An algorithm may lack the measure that the others have, as an exact method has no mean.
        let is_near = |at: usize| measured.iter().any(|&own| self.kin.ratio(own, at) <= CLOSE * CLOSE);
        let mut algorithms = IndexSet::new();
        pool.retain(|at| self.parts.get(at).is_none_or(|own| is_near(*at) && algorithms.insert(own.0)));
        pool.extend(&measured);
        pool.sort_unstable();
        if !self.layout.is_given(Role::Known) {
            let known = pool.iter().position(|at| !measured.contains(at) && self.is_known(*at, &pool));
            self.layout.roles.extend(known.map(|at| (Role::Known, pool.remove(at))));
        }
        if pool.len() > 2 && summaries::is_summary_column(table, &pool) {
            pool.pop();
        }

        let mut families = self.kin.families(&pool);
        let shared = |word: &String| pool.iter().all(|&at| words::words(&table[at].name).contains(word));
        let is_measure = |word: &String| shared(word) && (words::mentions_measure(word) || rank(word) > 2);
        let is_one_measure =
            pool.first().is_some_and(|&at| words::words(&table[at].name).iter().any(is_measure));
        let mut likeliest = match families.len() {
            _ if is_one_measure => pool.clone(),
            0 => Vec::new(),
            _ if measured.is_empty() && families[0].len() == 1 => pool.clone(),
            _ if measured.is_empty() => families.remove(0),
            _ => {
                families.retain(|family| family.iter().any(|at| measured.contains(at)));
                families.concat()
            }
        };
        likeliest.sort_unstable();
        // If the table is in doubt anyway, leave out whole numbers that stand before algorithms that agree closely.
        while let [first, ref rest @ .., last] = likeliest[..]
            && likeliest.len() < pool.len()
            && self.kin.is_whole(first)
            && self.kin.has_close_pair(rest)
            && self.kin.ratio(first, last) > CLOSE
        {
            likeliest.remove(0);
        }
        let strangers: Vec<usize> = pool.iter().copied().filter(|at| !likeliest.contains(at)).collect();
        let with = |word: fn(&str) -> bool| {
            Vec::from_iter(
                pool.iter().copied().filter(|&at| !measured.contains(&at) && word(&table[at].name)),
            )
        };
        let (bests, means) = (with(|name| words::has_word(name, "best")), with(words::mentions_mean));
        let is_unread = |&at: &usize| {
            likeliest.first().is_some_and(|&first| first < at)
                && table[at].sample().all(|text| text.starts_with(char::is_numeric))
                && table[at].has_words
                && !words::mentions_measure(&table[at].name)
        };
        let unread: Vec<usize> = texts.into_iter().filter(is_unread).collect();
        // Names such as `algo_NB` set the algorithms apart from features on the same scale.
        let named = with(|name| words::mentions(name, Role::Algorithm));
        let listed = |columns: &[usize]| self.layout.listed(columns.iter().copied());
        let why = if named.len() > 1 && named.len() < pool.len() && (named.len() > 2 || !strangers.is_empty())
        {
            likeliest = named;
            format!("Only {} are named like algorithms.", listed(&likeliest))
        } else if !bests.is_empty() && !means.is_empty() {
            likeliest.retain(|at| !bests.contains(at));
            format!("{} may be measures of one algorithm.", listed(&[bests, means].concat()))
        } else if !strangers.is_empty() {
            format!(
                "The numbers of {} are unlike the others, so they may be no algorithm's. If the columns are instances, \
                 say `--column instance=header`.",
                listed(&strangers)
            )
        } else if families.len() > 1 && measured.is_empty() && !is_one_measure {
            format!("The numbers of {} are unlike each other, so some may be no algorithm's.", listed(&pool))
        } else if !unread.is_empty() {
            format!("The cells of {} start like numbers, but cannot be read as such.", listed(&unread))
        } else {
            return Ok(likeliest);
        };
        if self.layout.choices.algorithms.is_empty() {
            let doubt = self.proposing(why, &likeliest);
            self.layout.doubt(doubt);
        }
        Ok(likeliest)
    }

    /// Drops the columns that are named like a time or a gap and lie on another scale, and then the sizes.
    fn drop_descriptions(&mut self, pool: &mut Vec<usize>, measured: &[usize]) {
        let kin = &self.kin;
        let is_symbol = |at: usize| {
            let name = self.layout.name(at);
            name.starts_with(['|', '#'])
                || name == "N"
                || (name.chars().count() == 1 && name.chars().all(char::is_lowercase))
        };
        let is_described = |at: usize| words::mentions_measure(self.layout.name(at)) || is_symbol(at);
        let plain: Vec<usize> =
            pool.iter().copied().filter(|&at| !is_described(at)).chain(measured.iter().copied()).collect();
        // `Time-CNN` is an algorithm, and `time` or `GA time` is none.
        let is_bare = |at: usize| {
            // A word that several algorithms share names none of them.
            let is_taken = |word: &String| {
                let owners = plain.iter().filter(|&&own| words::words(self.layout.name(own)).contains(word));
                owners.collect::<IndexSet<_>>().len() == 1
            };
            is_symbol(at)
                || words::has_word(self.layout.name(at), "lb ub bound")
                || words::words(self.layout.name(at).split('(').next().unwrap_or(""))
                    .iter()
                    .all(|word| words::mentions_measure(word) || is_taken(word))
        };
        let is_akin = |at: usize| {
            plain.iter().any(|&own| kin.ratio(own, at) <= if is_bare(at) { 0.0 } else { SAME_SCALE })
        };
        if !plain.is_empty() {
            pool.retain(|&at| !is_described(at) || is_akin(at));
        } else if pool.iter().any(|&at| !is_symbol(at)) {
            pool.retain(|&at| !is_symbol(at));
        }

        // Sizes stand before the algorithms, and have no words for failures.
        let may_ask = self.layout.doubt.is_none();
        let Some(&last) = measured.last().or(pool.last()) else { return };
        while let Some(&at) = pool
            .first()
            .filter(|&&at| at < measured.first().map_or(last, |&first| first) && !self.table[at].has_words)
        {
            let rest: Vec<usize> = pool[1..].iter().chain(measured).copied().collect();
            let (ratio, is_whole) = (kin.ratio(at, last), kin.is_whole(at));
            let is_in_names = self.layout.one(Role::Instance).is_some_and(|names| kin.is_in_names(at, names));
            let is_size = is_in_names || (kin.repeats(at) && !kin.repeats(last));
            let stands_apart = ratio > SAME_SCALE
                && kin.ratio(at, rest[0]) > CLOSE
                && (!kin.is_whole(last) || kin.has_close_pair(&rest));
            let is_unrelated =
                !measured.is_empty() || (is_whole && kin.concordance(at, last).is_none_or(|tau| tau < 0.75));
            let is_dropped = (is_size && ratio > CLOSE) || (stands_apart && is_unrelated);
            let is_doubtful = match is_dropped {
                // Where the algorithms differ widely, as in times, its scale says little.
                true => {
                    !is_in_names
                        && measured.is_empty()
                        && rest.len() > 1
                        && kin.ratio(rest[0], last) > CLOSE
                        && !kin.has_close_pair(&rest)
                }
                // It is always smaller, and by much, than algorithms that agree closely.
                false => {
                    is_whole
                        && ratio > CLOSE * CLOSE
                        && ratio <= SAME_SCALE
                        && kin.has_close_pair(&rest)
                        && kin.pairs(at, last).iter().all(|(own, other)| own < other)
                }
            };
            if is_doubtful && may_ask {
                let why = format!("`{}` may be a size or a bound, and no algorithm.", self.layout.name(at));
                self.layout.doubt = Some(self.proposing(why, &rest));
            }
            if !is_dropped {
                break;
            }
            pool.remove(0);
        }
    }

    /// Whether it is called known, or is named like `opt_val` and never beaten in one direction or the other.
    fn is_known(&self, at: usize, pool: &[usize]) -> bool {
        let name = words::words(self.layout.name(at));
        let is_named =
            name == ["best"] || name.first().is_some_and(|word| words::is_named(word, Role::Known));
        let is_unbeaten = || self.kin.are_ordered(pool.iter().map(|&other| (at, other)));
        pool.len() > 2 && (name.iter().any(|word| word == "known") || is_named && is_unbeaten())
    }
}

/// How well a measure's name suits the objective of a comparison.
fn rank(measure: &str) -> usize {
    match measure {
        _ if words::is_mean(measure) => 4,
        _ if measure.is_empty() || words::is_named(measure, Role::Objective) => 3,
        _ if words::mentions_time(measure) => 0,
        _ if words::mentions_measure(measure) => 1,
        _ => 2,
    }
}

/// The two parts of those names that come in all combinations, as `ga_best`, `ga_time`, `sa_best` and `sa_time` do.
fn crossed<'a>(names: impl Iterator<Item = (usize, &'a str)>) -> Parts<'a> {
    let splits = |name: &'a str| {
        let name = name
            .split(['(', '['])
            .next()
            .filter(|_| name.ends_with([')', ']']))
            .filter(|own| own.contains(['_', ' ']) && own.trim().contains(['_', ' ']))
            .unwrap_or(name)
            .trim();
        let inner = name
            .match_indices(|c: char| "_ -.:/(".contains(c))
            .map(|(at, _)| (name[..at].trim(), name[at + 1..].trim_end_matches(')').trim()));
        inner.chain([(name, ""), ("", name)]).collect::<Vec<_>>()
    };
    let names: Vec<(usize, Vec<(&str, &str)>)> = names.map(|(at, name)| (at, splits(name))).collect();
    let (mut rights, mut lefts) =
        (HashMap::<&str, IndexSet<&str>>::new(), HashMap::<&str, IndexSet<&str>>::new());
    for &(left, right) in names.iter().flat_map(|(_, splits)| splits) {
        rights.entry(left).or_default().insert(right);
        lefts.entry(right).or_default().insert(left);
    }
    // How many other names complete a square with this one.
    let squares = |(left, right): (&str, &str)| {
        let (across, down) = (
            rights[left].iter().filter(|&&own| own != right),
            lefts[right].iter().filter(|&&own| own != left),
        );
        let is_square = |down: &str, across: &str| {
            !(left.is_empty() && across.is_empty()) && rights[down].contains(across)
        };
        down.map(|down| across.clone().take(20).filter(|across| is_square(down, across)).count())
            .take(200)
            .sum::<usize>()
    };
    let best = |(at, splits): &(usize, Vec<(&'a str, &'a str)>)| {
        let counted = splits.iter().rev().map(|&split| (squares(split), split)).filter(|own| own.0 > 0);
        Some((*at, counted.max_by_key(|own| own.0)?.1))
    };
    names.iter().filter_map(best).collect()
}
