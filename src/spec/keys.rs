//! Every key of a spec, once: the reader refuses all others, and the JSON Schema is made from these.

use super::{
    rules::{self, Rule, Rule::Needs},
    values::SECONDS,
};
use crate::Limits;

/// What a key holds, as far as an editor needs to know.
#[derive(Clone, Copy)]
pub enum Holds {
    /// Text, a number or a boolean.
    Scalar,
    /// Text that matches a regular expression.
    Pattern(&'static str),
    Number(Limits),
    Whole(Limits),
    Flag,
    Word(&'static [&'static str]),
    List(&'static Holds),
    /// One of these, or a list of them.
    Many(&'static Holds),
    /// A map whose keys the user chooses.
    Named(&'static Holds),
    /// A map whose keys name files of the results.
    Outputs(&'static Holds),
    /// A map of the keys in these groups, which must obey these rules.
    Fields(&'static [&'static [Key]], &'static [Rule]),
    Either(&'static Holds, &'static Holds),
    /// This, or `null`. The keys of `Fields` and `Outputs` always accept `null`.
    Nullable(&'static Holds),
    /// This list or map, with at least so many entries.
    AtLeast(usize, &'static Holds),
    /// This list or map, with exactly so many entries.
    Exactly(usize, &'static Holds),
    /// This list, with no entry twice.
    Distinct(&'static Holds),
    /// One step of a query. Many keys hold steps, so the schema defines them once.
    Step,
    Anything,
}

pub struct Key {
    pub name: &'static str,
    pub holds: Holds,
    pub about: &'static str,
}

pub const fn key(name: &'static str, holds: Holds, about: &'static str) -> Key {
    Key { name, holds, about }
}

/// A whole number from `low` to `high`.
pub const fn between(low: f64, high: f64) -> Holds {
    Whole(Limits::at_least(low).at_most(high))
}

use Holds::{
    Anything, AtLeast, Distinct, Either, Exactly, Fields, Flag, List, Many, Named, Nullable, Number, Outputs,
    Pattern, Scalar, Whole, Word,
};

const NATURAL: Holds = Whole(Limits::at_least(0.0));
const COUNT: Holds = Whole(Limits::at_least(1.0));
const SEED: Holds = Whole(super::seeds::SEED);
const SCALARS: Holds = Many(&Scalar);
const TEXTS: Holds = Named(&Scalar);
const VALUES: Holds = Named(&Nullable(&Scalar));
const LEVEL_LIST: Holds = Either(&Scalar, &AtLeast(1, &List(&Nullable(&Scalar))));
const LEVELS: Holds = AtLeast(1, &Named(&LEVEL_LIST));
pub const CHOICES: Holds = AtLeast(2, &Distinct(&List(&Nullable(&Scalar))));
const AXIS_RANGE: Holds = Exactly(2, &List(&Nullable(&Number(Limits::ANY))));
const GOAL: Holds = Word(&["smaller", "larger", "nominal"]);
const TOLERANCE: Holds = Either(&Number(Limits::at_least(0.0)), &Pattern(r"^[^-].*%$"));
/// A command that is not a list may have no space, since no shell splits it.
const COMMAND: Holds = AtLeast(1, &Either(&Pattern("^[^ ]+$"), &List(&Scalar)));
const BASIS: Holds =
    Word(&["printed", "original", "recovered", "imported", "self-reported", "stand-in", "fitted"]);

pub const SPEC: &[Key] = &[
    key("version", between(1.0, 1.0), "The version of the spec format: 1."),
    key("extends", Scalar, "A spec to start from: a path or a bundled name."),
    key("title", Scalar, "A heading for the output."),
    key("about", Scalar, "A paragraph for the output."),
    key("paper", Fields(&[PAPER], &[Needs(&["id"])]), "The paper that this spec reproduces."),
    key("errata", SCALARS, "Slips in the paper that bear on this spec."),
    key(
        "problem",
        Either(&Scalar, &Fields(&[PROBLEM], rules::PROBLEM)),
        "A problem from `repro list`, or the declaration of your own.",
    ),
    key("known", Scalar, "A table of best known objectives, with the columns `instance` and `value`."),
    key("seed", NATURAL, "The root of every run's seed."),
    key(
        "parts",
        Named(&Nullable(&Fields(&[RUNS], &[]))),
        "Several blocks of runs, each completed from the top level.",
    ),
    key(
        "import",
        Many(&Either(&Scalar, &Fields(&[super::import::KEYS, PROVENANCE], rules::IMPORT))),
        "Files of runs that were made elsewhere.",
    ),
    key(
        "published",
        Outputs(&Either(&Scalar, &Fields(&[PUBLISHED, PROVENANCE], rules::PUBLISHED))),
        "Tables from the paper.",
    ),
    key(
        "solutions",
        Many(&Fields(&[SOLUTION, PROVENANCE], rules::SOLUTION)),
        "Given solutions, which are scored.",
    ),
    key("labels", VALUES, "Texts for people, by column name or by value, for every table and figure."),
    key("tables", Outputs(&Fields(&[QUERY, HEADING, TABLE], &[])), "Tables to compute."),
    key(
        "figures",
        Outputs(&Fields(&[QUERY, HEADING, FIGURE, PLOT, DRAWING], rules::FIGURE)),
        "Figures to draw.",
    ),
    key("claims", Many(&Fields(&[CLAIM, QUERY, PROVENANCE], rules::CLAIM)), "Claims to test."),
    key(
        "readings",
        Many(&Fields(&[READING], rules::READING)),
        "Alternatives that --robustness tests the claims under.",
    ),
    key(
        "combinations",
        Fields(&[COMBINATIONS], &[]),
        "The cap on what --robustness spends on combined readings.",
    ),
    key("tune", Fields(&[super::tune::KEYS], &[]), "The parameter space for `repro tune`."),
];

pub const PAPER: &[Key] = &[
    key("id", Scalar, "A short name, by which the report groups specs."),
    key("title", Scalar, "The paper's title."),
    key("about", Scalar, "The paper's problem and method in a sentence or two, for the report."),
    key("citation", Scalar, "Authors, venue and year."),
    key("summary", Scalar, "What became of the paper, in a sentence or two, for the report's front page."),
    key("open_choices", TEXTS, "By the label of a reading, why the paper may be read in that way."),
];

pub const PROBLEM: &[Key] = &[
    key("name", Scalar, "What the problem is called."),
    key("sense", Word(&["minimise", "maximise", "minimize", "maximize"]), "Which direction is better."),
    key("objective", Scalar, "What the objective measures, as an axis label."),
    key("check", COMMAND, "A program that scores {solution} on {instance}."),
    key("files", SCALARS, "Further files that the checker depends on."),
    key("timeout", Number(SECONDS), "Seconds for each call of the checker; by default 60."),
    key("settings", Named(&Scalar), "The problem's settings, with their defaults."),
    key(
        "gap",
        Word(&["percent", "absolute"]),
        "How gaps to the best value are measured; by default in percent.",
    ),
    key("tolerance", Number(Limits::at_least(0.0)), "Objectives that differ by no more than this are equal."),
];

pub const RUNS: &[Key] = &[
    key(
        "instances",
        AtLeast(1, &Many(&Either(&Scalar, &Fields(&[INSTANCE, PROVENANCE], &[Needs(&["name"])])))),
        "What to solve.",
    ),
    key("settings", VALUES, "Problem settings for every instance."),
    key(
        "algorithms",
        Many(&Either(&Scalar, &Fields(&[ALGORITHM, PROVENANCE], rules::ALGORITHM))),
        "What to solve it with.",
    ),
    key(
        "sweep",
        AtLeast(1, &Named(&Distinct(&LEVEL_LIST))),
        "Settings or parameters; every combination of their values runs.",
    ),
    key("paired", LEVELS, "Settings or parameters whose values advance side by side."),
    key(
        "taguchi",
        Fields(&[TAGUCHI], &[Needs(&["factors"])]),
        "Settings or parameters laid out in an orthogonal array.",
    ),
    key("replicates", COUNT, "Runs of each combination."),
    key(
        "seeds",
        Either(&AtLeast(1, &Distinct(&Many(&SEED))), &Fields(&[SEED_RANGE], &[Needs(&["from", "to"])])),
        "The seeds of the replicates, alike for every algorithm: a list, or {from: 0, to: 19}.",
    ),
    key("time_limit", Number(SECONDS), "Seconds after which every run ends and keeps its last solution."),
    key("compare", Flag, "Whether `repro compare` adds its algorithms to this part."),
];

pub const SEED_RANGE: &[Key] = &[key("from", SEED, "The first seed."), key("to", SEED, "The last seed.")];

pub const PROVENANCE: &[Key] = &[
    key("basis", BASIS, "What this rests on, if that is weaker than the harness knows."),
    key("note", Scalar, "One sentence on the basis or the method."),
];

pub const INSTANCE: &[Key] = &[
    key("name", Scalar, "A bundled or generator name, a path or a pattern. {1..9} stands for a range."),
    key("label", Scalar, "What the `instance` column shows."),
    key("settings", VALUES, "Problem settings for this instance alone."),
    key("tags", VALUES, "Constant columns for its runs."),
];

pub const ALGORITHM: &[Key] = &[
    key("name", Scalar, "A built-in algorithm."),
    key(
        "extends",
        Scalar,
        "A file with one algorithm, such as a tuned.yaml. The other keys override its own.",
    ),
    key("tuned", Scalar, "How its parameters were chosen, for the methods paragraph."),
    key("command", COMMAND, "A program and its arguments, which the spec runs."),
    key("label", Scalar, "What the `algorithm` column shows."),
    key("params", VALUES, "Its parameters."),
    key("replicates", COUNT, "Its own number of replicates."),
    key("parse", TEXTS, "Regular expressions that find numbers in a plain program's output, by column."),
    key("timeout", Number(SECONDS), "Seconds for each run."),
    key("memory", between(1.0, 1e9), "A program's memory cap, in MB."),
    key("budget", Number(Limits::above(0.0)), "A program's work budget."),
    key("folder", Scalar, "Where a program runs; by default the folder of this file."),
    key("files", SCALARS, "Further files whose change invalidates a program's runs."),
    key("exit_codes", Many(&between(0.0, 255.0)), "The exit statuses that are no crash, besides 0."),
    key("stop_signal", Word(&["TERM", "INT"]), "The signal that a program gets at the time limit."),
    key("threads", between(1.0, 1e5), "The cores that one run of a program takes; by default 1."),
    key("env", TEXTS, "Environment variables for a program."),
    key("tags", VALUES, "Constant columns for its runs."),
];

pub const TAGUCHI: &[Key] = &[
    key("factors", AtLeast(1, &Named(&CHOICES)), "Each factor's levels."),
    key("array", Scalar, "An orthogonal array such as L27; by default the smallest that fits."),
    key("columns", AtLeast(1, &Distinct(&Many(&COUNT))), "The array's column for each factor, from 1."),
    key("goal", GOAL, "Which S/N ratio to use."),
    key("response", Scalar, "The column of the runs to analyse."),
    key("confirm", NATURAL, "Replicates of the confirmation run; 0 for none."),
];

pub const PUBLISHED: &[Key] =
    &[key("file", Scalar, "A CSV file."), key("rows", Many(&VALUES), "The rows, written in place.")];

pub const SOLUTION: &[Key] = &[
    key("label", Scalar, "What the `solution` column shows."),
    key("file", Scalar, "A solution file."),
    key("solution", Anything, "The solution, written in place."),
    key("instances", SCALARS, "Labels of the instances to score it on; by default all."),
];

pub const QUERY: &[Key] = &[
    key("from", Scalar, "A source or an earlier table; by default `runs`."),
    key("where", Scalar, "Keeps the rows for which this is true, before any step."),
    key("steps", Many(&Holds::Step), "Steps, applied in order."),
];

pub const STEP: &[Key] = &[
    key("where", Scalar, "Keeps the rows for which an expression is true."),
    key("derive", TEXTS, "Adds or replaces columns."),
    key("group", SCALARS, "Makes one row per combination of these columns."),
    key("join", Scalar, "Adds the columns of another table."),
    key("beside", Scalar, "Sets the columns of a published table beside those of the same name."),
    key("append", Scalar, "Adds the rows of another table."),
    key("pivot", Scalar, "Makes one column per value of this column."),
    key("unpivot", SCALARS, "Makes one row per column of these."),
    key(
        "expand",
        Exactly(1, &Named(&Exactly(2, &List(&Scalar)))),
        "Repeats each row for every whole number of a range: {k: [0, n]}.",
    ),
    key("sort", SCALARS, "Sorts by these columns; -name for descending."),
    key("select", Many(&Either(&Scalar, &TEXTS)), "Keeps, orders, renames and computes columns."),
    key("effects", SCALARS, "Taguchi main effects of these factors."),
];

pub const STEP_OPTIONS: &[Key] = &[
    key("by", SCALARS, "For `where`, `derive` and `effects`: the columns within which statistics are taken."),
    key("compute", TEXTS, "For `group`: the new columns."),
    key(
        "total",
        Scalar,
        "For `group`: adds rows for all values of its first column together, under this name.",
    ),
    key("on", SCALARS, "For `join` and `beside`: the columns that must agree."),
    key("prefix", Scalar, "For `join` and `pivot`: goes in front of the new columns' names."),
    key("names", Scalar, "For `unpivot`: the column for the former names."),
    key(
        "values",
        AtLeast(1, &SCALARS),
        "For `pivot`, `unpivot` and `effects`: the column of values. A pivot takes several.",
    ),
    key("goal", GOAL, "For `effects`: which S/N ratio to use."),
];

pub const HEADING: &[Key] = &[
    key("title", Scalar, "A heading."),
    key("caption", Scalar, "A paragraph below it."),
    key("labels", TEXTS, "Texts for people, by column name or by value."),
];

pub const TABLE: &[Key] = &[
    key("digits", Named(&between(0.0, 15.0)), "Decimals to print, by column."),
    key("print", Flag, "Whether the terminal shows it too."),
];

pub const FIGURE_KINDS: &[&str] = &["lines", "steps", "points", "bars", "boxes", "anytime", "drawing"];

pub const FIGURE: &[Key] = &[key("kind", Word(FIGURE_KINDS), "What to draw; by default lines.")];

pub const PLOT: &[Key] = &[
    key("x", Scalar, "A column of numbers or of categories."),
    key("y", AtLeast(1, &SCALARS), "One or more columns of numbers."),
    key("series", Scalar, "A column: one colour per value."),
    key("panels", Scalar, "A column: one panel per value."),
    key("published", SCALARS, "Columns drawn as markers, one for each `y`."),
    key("reference", SCALARS, "Columns drawn as horizontal lines."),
    key("x_label", Scalar, "The label of the x axis."),
    key("y_label", Scalar, "The label of the y axis."),
    key("log", Many(&Word(&["x", "y"])), "The axes that are logarithmic."),
    key("y_range", AXIS_RANGE, "The ends of the y axis; null leaves one to the data."),
    key("x_range", AXIS_RANGE, "The same for the x axis."),
    key(
        "quantiles",
        Exactly(2, &List(&Number(Limits::at_least(0.0).at_most(1.0)))),
        "For an anytime figure: draws the median, with a band between these quantiles.",
    ),
    key("shared_y", Flag, "Whether all panels have one y range."),
    key("x_categories", Flag, "Whether numbers on the x axis are categories, evenly spaced."),
];

pub const DRAWING: &[Key] = &[
    key("instances", SCALARS, "For a drawing: labels of the instances; by default all."),
    key("solution", Scalar, "For a drawing: the label of an algorithm or of a given solution."),
];

pub const CLAIM: &[Key] = &[
    key("id", Scalar, "A short name."),
    key("claim", Scalar, "The claim, in a sentence."),
    key("source", Scalar, "Where the paper makes it: a section, table or figure."),
    key("test", Scalar, "How you turned the claim into checks, in a sentence or two."),
    key("central", Flag, "Whether it is the claim that the paper exists to make."),
    key("shown_in", SCALARS, "The tables and figures that the report sets beside it."),
    key("ours", Flag, "Whether it is your own question, which the paper does not claim."),
    key(
        "checks",
        AtLeast(1, &Many(&Fields(&[CHECK, QUERY, COMPARISON, ORDERING], rules::CHECK))),
        "The checks; all must pass.",
    ),
    key("untestable", Scalar, "Why nothing can test it."),
];

pub const CHECK: &[Key] = &[
    key("name", Scalar, "What the reason calls the quantity."),
    key("measured", Scalar, "An expression for our value."),
    key("at", SCALARS, "The columns that name a row; for an ordering, those compared apart."),
];

pub const COMPARISON: &[Key] = &[
    key("published", Scalar, "An expression for the paper's value."),
    key("cells", AtLeast(1, &SCALARS), "Columns to check against their `published_` columns, or `all`."),
    key(
        "published_runs",
        Either(&COUNT, &Pattern("[A-Za-z_`+*/]")),
        "How many runs the published value rests on: a number, an expression, `exact`, or `these` for the very runs that are checked.",
    ),
    key("within", TOLERANCE, "A tolerance, such as 0.5 or 2%."),
    key("below", Scalar, "A strict upper limit."),
    key("above", Scalar, "A strict lower limit."),
    key("at_most", Scalar, "An upper limit."),
    key("at_least", Scalar, "A lower limit."),
];

pub const ORDERING: &[Key] = &[
    key("better", SCALARS, "The labels claimed to be better."),
    key("than", SCALARS, "The labels claimed to be worse."),
    key(
        "across",
        SCALARS,
        "The columns whose values are ranked apart and tested together; by default the instance.",
    ),
    key("among", Scalar, "The column of labels; by default `algorithm`."),
    key("goal", Word(&["smaller", "larger"]), "Which direction is better; by default the problem's."),
    key("alpha", Number(Limits::above(0.0).below(1.0)), "The level of the test; by default 0.05."),
];

pub const READING: &[Key] = &[
    key("label", Scalar, "What the outputs call it."),
    key("set", LEVELS, "As --set; a list of values gives one reading each."),
    key("swap", AtLeast(1, &TEXTS), "Other data for an instance, by its label."),
    key("seed", AtLeast(1, &Many(&NATURAL)), "Another seed; a list gives one reading each."),
    key("replicates", COUNT, "Another number of replicates."),
    key("combine", Flag, "Whether it is also tried together with other readings; by default true."),
];

pub const COMBINATIONS: &[Key] = &[
    key("at_most", between(0.0, 1000.0), "The most combinations of readings; by default 12."),
    key("replicates", COUNT, "The most replicates of a combination."),
];
