//! Which keys of a spec need or exclude each other. The reader enforces these rules, and the JSON Schema states them.
//!
//! The top level and `parts` have no rules, because another file may supply what they lack.

use super::{
    keys::{self, Key},
    node::Fields,
};
use crate::Result;

/// A rule about the keys of one map. A key set to `null` counts as absent.
pub enum Rule {
    Needs(&'static [&'static str]),
    /// With the whole message.
    NeedsAny(&'static [&'static str], &'static str),
    NeedsExactlyOne(&'static [&'static str], &'static str),
    /// With the words that follow the key in the message.
    Forbids(&'static [&'static str], &'static str),
    ForbidsGroup(&'static [Key], &'static str),
    /// Exactly one of the verbs, and of the group only the options that are listed with that verb.
    OneVerb(&'static [(&'static str, &'static [&'static str])], &'static [Key]),
    /// If any of the keys is present, the first rules apply; otherwise the second do.
    IfAny(&'static [&'static str], &'static [Rule], &'static [Rule]),
    /// If the key has the value, the first rules apply; otherwise the second do.
    IfValue(&'static str, &'static str, &'static [Rule], &'static [Rule]),
}

use Rule::{Forbids, ForbidsGroup, IfAny, IfValue, Needs, NeedsAny, NeedsExactlyOne, OneVerb};

/// The names of a group's keys, without those in `except`.
pub fn names(group: &[Key], except: &[&str]) -> Vec<&'static str> {
    group.iter().map(|key| key.name).filter(|name| !except.contains(name)).collect()
}

impl Fields<'_> {
    pub fn obeying(self, rules: &[Rule]) -> Result<Self> {
        let count = |keys: &[&str]| keys.iter().filter(|key| self.get(key).is_some()).count();
        let require = |holds: bool, message: &str| if holds { Ok(()) } else { Err(self.node.error(message)) };
        let either =
            |holds: bool, then, otherwise| self.obeying(if holds { then } else { otherwise }).map(drop);
        let obey = |rule: &Rule| match *rule {
            Needs(keys) => keys.iter().try_for_each(|key| self.required(key, |_| Ok(()))),
            NeedsAny(keys, message) => require(count(keys) > 0, message),
            NeedsExactlyOne(keys, message) => require(count(keys) == 1, message),
            Forbids(keys, why) => self.forbid(keys, why),
            ForbidsGroup(group, why) => self.forbid(&names(group, &[]), why),
            OneVerb(verbs, options) => self.has_one_verb(verbs, options),
            IfAny(keys, then, otherwise) => either(count(keys) > 0, then, otherwise),
            IfValue(key, value, then, otherwise) => either(
                self.get(key).is_some_and(|node| node.text().is_ok_and(|text| text == value)),
                then,
                otherwise,
            ),
        };
        rules.iter().try_for_each(obey).map(|()| self)
    }

    fn has_one_verb(self, verbs: &[(&str, &[&str])], options: &[Key]) -> Result<()> {
        if let [(verb, own)] = Vec::from_iter(verbs.iter().filter(|(verb, _)| self.get(verb).is_some()))[..] {
            return self.forbid(&names(options, own), &format!("does not apply to `{verb}`"));
        }
        let verbs = Vec::from_iter(verbs.iter().map(|(verb, _)| *verb)).join(", ");
        Err(self.node.error(format!("a step has exactly one of {verbs}; start each step with `-`")))
    }
}

pub const PROBLEM: &[Rule] = &[
    Needs(&["name", "sense"]),
    IfAny(
        &["check"],
        &[],
        &[Forbids(&["files"], "is for the files of a `check`"), Forbids(&["timeout"], "is for a `check`")],
    ),
];
pub const PUBLISHED: &[Rule] =
    &[IfAny(&["rows"], &[Forbids(&["file"], "and `rows` exclude each other")], &[Needs(&["file"])])];
pub const IMPORT: &[Rule] = &[
    Needs(&["file"]),
    IfAny(&["label"], &[Forbids(&["algorithm", "algorithms"], "and `label` exclude each other")], &[]),
];
pub const SOLUTION: &[Rule] = &[
    Needs(&["label"]),
    IfAny(&["solution"], &[Forbids(&["file"], "and `solution` exclude each other")], &[Needs(&["file"])]),
];
pub const CLAIM: &[Rule] = &[
    Needs(&["id", "claim"]),
    NeedsExactlyOne(
        &["checks", "untestable"],
        "a claim has either `checks`, or `untestable` with the reason",
    ),
];
pub const READING: &[Rule] = &[NeedsAny(&["set", "swap", "seed"], "a reading needs `set`, `swap` or `seed`")];

pub const DOMAIN: &[Rule] = &[IfAny(
    &["values"],
    &[Forbids(&["from", "to", "levels", "log", "whole"], "and `values` exclude each other")],
    &[Needs(&["from", "to"])],
)];

pub const ALGORITHM: &[Rule] = &[IfAny(&["extends"], &[], WHOLE_ALGORITHM)];
const WHOLE_ALGORITHM: &[Rule] = &[IfAny(
    &["command"],
    &[Forbids(&["name"], "is for a built-in algorithm; a `command` takes a `label`"), Needs(&["label"])],
    &[
        Forbids(
            &["memory", "budget", "files", "folder", "parse", "exit_codes", "stop_signal", "threads", "env"],
            "applies only to a `command`; a built-in algorithm has `params`",
        ),
        Needs(&["name"]),
    ],
)];

const VERBS: &[(&str, &[&str])] = &[
    ("where", &["by"]),
    ("derive", &["by"]),
    ("group", &["compute", "total"]),
    ("join", &["on", "prefix"]),
    ("beside", &["on"]),
    ("append", &[]),
    ("pivot", &["values", "prefix"]),
    ("unpivot", &["names", "values"]),
    ("expand", &[]),
    ("sort", &[]),
    ("select", &[]),
    ("effects", &["values", "goal", "by"]),
];

pub const STEP: &[Rule] = &[
    OneVerb(VERBS, keys::STEP_OPTIONS),
    IfAny(&["join"], &[Needs(&["on"])], &[]),
    IfAny(&["unpivot"], &[Needs(&["names"])], &[]),
    IfAny(&["pivot", "unpivot", "effects"], &[Needs(&["values"])], &[]),
];

const NOT_IN_A_DRAWING: &str = "does not apply to a drawing";
const NOT_ANYTIME: Rule = Forbids(&["published"], "does not apply to an anytime figure");
const ONLY_ANYTIME: Rule = Forbids(&["quantiles"], "applies only to an anytime figure");

pub const FIGURE: &[Rule] = &[IfValue(
    "kind",
    "drawing",
    &[ForbidsGroup(keys::QUERY, NOT_IN_A_DRAWING), ForbidsGroup(keys::PLOT, NOT_IN_A_DRAWING)],
    &[
        ForbidsGroup(keys::DRAWING, "applies only to a drawing"),
        IfValue("kind", "anytime", &[NOT_ANYTIME], &[Needs(&["x", "y"]), ONLY_ANYTIME]),
    ],
)];

/// For an entry that changes a figure of the comparison.
pub const CHANGED_FIGURE: &[Rule] = &[
    Forbids(
        &["from", "kind", "x", "y", "series", "panels", "published", "reference", "quantiles"],
        NOT_IN_A_CHANGE,
    ),
    ForbidsGroup(keys::DRAWING, NOT_IN_A_CHANGE),
];
const NOT_IN_A_CHANGE: &str = "cannot be changed: draw a figure of your own, with `from` naming this one";

const LIMITS: &[&str] = &["below", "above", "at_most", "at_least"];
const NOT_WITH_CELLS: &str = "cannot be combined with `cells`";
const NO_TEST: &str =
    "a check needs `published`, `cells`, a limit (below, above, at_most, at_least), or `better` and `than`";

pub const CHECK: &[Rule] = &[IfAny(
    &["better", "than"],
    &[
        Needs(&["better", "than"]),
        ForbidsGroup(keys::COMPARISON, "cannot be combined with `better` and `than`"),
    ],
    &[
        ForbidsGroup(keys::ORDERING, "applies only to a check with `better` and `than`"),
        IfAny(
            &["cells"],
            &[Forbids(&["measured", "published", "name"], NOT_WITH_CELLS), Forbids(LIMITS, NOT_WITH_CELLS)],
            &[
                Needs(&["measured"]),
                IfAny(
                    LIMITS,
                    &[Forbids(&["within"], "cannot be combined with a limit")],
                    &[NeedsAny(&["published"], NO_TEST)],
                ),
            ],
        ),
    ],
)];
