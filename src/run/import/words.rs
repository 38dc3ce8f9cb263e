//! What numbers cannot say: which role a column's name proposes, a unit of time, and how a run ended.

use crate::{formats::columns::key, model::record::Status, spec::import::Role};

const MEAN: &str = "mean avg average ave median";
/// What a table says of an algorithm or an instance, besides an objective and a time.
const OTHER_MEASURES: &str =
    "gap rpd sd std stdev stddev dev var iter iters iterations evals evaluations lb ub bound";
const EXIT_CODES: &str = "exit_code exitcode exit_status return_code returncode";
/// By how each starts.
const UNITS: [(&str, f64); 6] =
    [("sec", 1.0), ("milli", 1e-3), ("micro", 1e-6), ("nano", 1e-9), ("min", 60.0), ("hour", 3600.0)];
const UNIT_SYMBOLS: [(&str, f64); 5] =
    [("s", 1.0), ("ms msec", 1e-3), ("us µs μs", 1e-6), ("ns", 1e-9), ("h", 3600.0)];

/// Other names of a column.
fn aliases(role: Role) -> &'static str {
    match role {
        Role::Instance => {
            "instances inst problem dataset data_set benchmark graph function case file filename name"
        }
        Role::Algorithm => {
            "algorithms algo alg solver method heuristic approach optimizer optimiser config configuration \
             variant rule model classifier label"
        }
        Role::Objective => {
            "objective_value obj obj_value objval value cost makespan fitness length tour_length distance \
             score profit accuracy result"
        }
        Role::Replicate => "rep run trial repetition repeat replication fold",
        Role::Seed => "random_seed",
        Role::Status => EXIT_CODES,
        Role::Seconds => {
            "time runtime run_time wall_time walltime wall_clock wall elapsed elapsed_time duration"
        }
        Role::CpuSeconds => "cpu cpu_time cputime",
        Role::SecondsToBest => "time_to_best ttb",
        Role::Known => "best_known best_known_value bks bkv opt optimum optimal",
        _ => "",
    }
}

fn is_among(word: &str, words: &str) -> bool {
    words.split_whitespace().any(|known| known == word)
}

/// In lower case, with `IndicatorValue` as two.
pub fn words(text: &str) -> Vec<String> {
    let letters: Vec<char> = text.chars().collect();
    let humps = letters.chunk_by(|a, b| !(a.is_lowercase() && b.is_uppercase()));
    let text = humps.map(String::from_iter).collect::<Vec<_>>().join(" ").to_lowercase();
    text.split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(Into::into)
        .collect()
}

/// Whether the name is one of the role's, apart from a remark in brackets, a unit, and a last word `name` or `id`.
pub fn is_named(name: &str, role: Role) -> bool {
    let key = key(&name.to_lowercase());
    // `time_min` may as well be the least time.
    let is_ending = |word: &str| is_among(word, "name id") || (word != "min" && seconds_in(word).is_some());
    let stem = key.rsplit_once('_').filter(|(_, last)| is_ending(last)).map_or(&*key, |(stem, _)| stem);
    stem == role.name() || is_among(stem, aliases(role))
}

/// Whether one word of the name is the role's. That is enough to propose a reading, but not to take it.
pub fn mentions(name: &str, role: Role) -> bool {
    words(name).iter().any(|word| is_named(word, role))
}

pub fn has_word(name: &str, among: &str) -> bool {
    words(name).iter().any(|word| is_among(word, among))
}

/// Whether it is called `avg` or `mean cost`, and not `mean time`.
pub fn is_mean(name: &str) -> bool {
    let is_plain = |word: &String| is_among(word, MEAN) || is_named(word, Role::Objective);
    mentions_mean(name) && words(name).iter().all(is_plain)
}

pub fn mentions_mean(name: &str) -> bool {
    has_word(name, MEAN)
}

/// Whether a word in the name of a row proposes that it sums up other rows.
pub fn is_statistic(word: &str) -> bool {
    is_among(word, MEAN) || is_among(word, "total sum best rank")
}

pub fn mentions_time(name: &str) -> bool {
    let is_short = key(&name.to_lowercase()).rsplit('_').next() == Some("t") && name.ends_with(')');
    is_short || mentions(name, Role::Seconds) || mentions(name, Role::CpuSeconds)
}

/// Whether the name proposes something other than an objective.
pub fn mentions_measure(name: &str) -> bool {
    mentions_time(name) || has_word(name, OTHER_MEASURES)
}

fn seconds_in(unit: &str) -> Option<f64> {
    let symbol = UNIT_SYMBOLS.iter().find(|(symbols, _)| is_among(unit, symbols));
    symbol.or(UNITS.iter().find(|(start, _)| unit.starts_with(start))).map(|&(_, seconds)| seconds)
}

/// The seconds in the unit of a column of times. `None` if its brackets hold something else.
pub fn unit(name: &str) -> Option<f64> {
    let name = name.to_lowercase();
    let Some(inside) = name.strip_suffix([')', ']']).and_then(|rest| rest.rsplit(['(', '[']).next()) else {
        let last = words(&name).pop().filter(|last| last != "min");
        return last.and_then(|last| seconds_in(&last)).or(Some(1.0));
    };
    let mut inside = words(inside);
    let last = inside.pop();
    // Before other words, `min` may as well be the least time.
    last.into_iter().chain(inside.into_iter().filter(|word| word != "min")).find_map(|word| seconds_in(&word))
}

/// Whether a column of flags with this name surely says which runs have a result.
pub fn is_success(name: &str) -> bool {
    is_among(key(&name.to_lowercase()).trim_start_matches("is_"), "feasible solved success found")
}

pub fn is_exit_code(name: &str) -> bool {
    is_among(&key(&name.to_lowercase()), EXIT_CODES)
}

/// How a run ended. As in a spec, a time limit keeps the last solution, and a timeout does not.
pub fn status(text: &str, has_objective: bool) -> Option<Status> {
    let word = words(text).concat();
    let finished = "ok success successful succeeded solved optimal optimum feasible done complete completed \
                    finished converged";
    let failed = "failed fail failure error err crash crashed killed aborted unsolved nosolution oom memout \
                  outofmemory mo mle inf infinity incorrect wrong";
    if is_among(&word, "timelimit timelimitreached tl") {
        Some(if has_objective { Status::Ok } else { Status::Timeout })
    } else if is_among(&word, "timeout timedout to tle outoftime") || limit(text).is_some() {
        Some(Status::Timeout)
    } else if is_among(&word, "infeasible infeas invalid") {
        Some(Status::Infeasible)
    } else if is_among(&word, failed) || text == "∞" {
        Some(Status::Failed)
    } else {
        is_among(&word, finished).then_some(Status::Ok)
    }
}

pub fn is_failure(text: &str, has_objective: bool) -> bool {
    status(text, has_objective).is_some_and(|status| status != Status::Ok)
}

/// What a phrase says, or else one of its words. A word of failure counts before one of success.
pub fn status_within(text: &str) -> Option<Status> {
    let of_words = words(text).into_iter().rev().filter_map(|word| status(&word, false));
    status(text, false).or(of_words.max_by_key(|&status| status != Status::Ok))
}

/// 3600 for `>3600`.
pub fn limit(text: &str) -> Option<f64> {
    crate::formats::parse_number(text.strip_prefix(['>', '≥'])?.trim_start_matches('='))
}
