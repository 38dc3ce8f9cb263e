//! The marks that show a comparison's tests in its table of results.

use std::collections::{HashMap, HashSet};

use indexmap::IndexSet;

use super::experiment::Experiment;
use crate::{
    analysis::findings::{Heading, ShownTable},
    report::{sorted, stored::field},
};

/// The stored results of the tests. Methods go by their positions in the table.
#[derive(Default)]
pub struct Marks {
    /// By instance, or `None` for all of them: the newcomer, the baseline, and where the newcomer stands.
    results: HashMap<Option<String>, Vec<(usize, usize, String)>>,
    /// The method that is tested against every other, if there is just one.
    focus: Option<usize>,
    /// Whether some mark rests on no test.
    has_untested: bool,
}

impl Marks {
    pub fn read(experiment: &Experiment, methods: &IndexSet<String>) -> Self {
        let mut marks = Self::default();
        for name in ["compare_instances", "compare_pairs"] {
            let Some(ShownTable { table, .. }) = experiment.table(name) else { continue };
            for cells in table.rows() {
                let text = |name| field(table, cells, name).to_string();
                let (scope, result) = (table.find("instance").map(|_| text("instance")), text("result"));
                let [newcomer, baseline] =
                    ["newcomer", "baseline"].map(|side| methods.get_index_of(&text(side)));
                marks.has_untested |= text("test") == "no test" && ["better", "worse"].contains(&&*result);
                let test = newcomer.zip(baseline).map(|(newcomer, baseline)| (newcomer, baseline, result));
                marks.results.entry(scope).or_default().extend(test);
            }
        }
        let newcomers: HashSet<usize> = marks.results.values().flatten().map(|result| result.0).collect();
        marks.focus = newcomers.iter().next().copied().filter(|_| newcomers.len() == 1);
        marks
    }

    pub fn is_empty(&self) -> bool {
        self.results.values().all(Vec::is_empty)
    }

    /// The mark of a method on an instance, or with `None` on all instances together.
    pub fn on(&self, instance: Option<&str>, method: usize) -> String {
        let results = self.results.get(&instance.map(String::from)).into_iter().flatten();
        if self.focus.is_some() {
            let sign = |result: &str| match result {
                "worse" => "+",
                "better" => "−",
                "mixed" => "±",
                "equivalent" => "=",
                _ => "",
            };
            return results.filter(|result| result.1 == method).map(|result| sign(&result.2)).collect();
        }
        let beaten = results.filter_map(|(newcomer, baseline, result)| match result.as_str() {
            "better" if *newcomer == method => Some(*baseline),
            "worse" if *baseline == method => Some(*newcomer),
            _ => None,
        });
        sorted(beaten, |&method| method).into_iter().map(letter).collect()
    }

    /// The heading of a method's columns.
    pub fn heading(&self, method: usize, name: String) -> String {
        if self.focus.is_some() || self.results.is_empty() {
            name
        } else {
            format!("({}) {name}", letter(method))
        }
    }

    pub fn explanation(&self, heading: &Heading, methods: &IndexSet<String>) -> String {
        let direct =
            if self.has_untested { "; where neither method has any spread, the values decide" } else { "" };
        let scope = if self.results.len() == 1 { "; only the last row is marked" } else { "" };
        let level = format!("(5% level, with Holm's correction{direct}{scope})");
        let is_used = |word: &str| self.results.values().flatten().any(|result| result.2 == word);
        match self.focus {
            _ if self.results.is_empty() => String::new(),
            Some(focus) => format!(
                "A gap marked + is significantly better than that of {}, and one marked − is significantly worse {level}.{}{}",
                heading.value_label(&methods[focus].as_str().into()),
                if is_used("mixed") { " With ±, the evidence points both ways." } else { "" },
                if is_used("equivalent") { " With =, the two are equivalent within the margin." } else { "" },
            ),
            None => {
                format!("The letters on a gap name the methods that it is significantly better than {level}.")
            }
        }
    }
}

/// `a` to `z`, and then `a1` and so on.
fn letter(method: usize) -> String {
    let round = if method < 26 { String::new() } else { (method / 26).to_string() };
    format!("{}{round}", char::from(b'a' + (method % 26) as u8))
}
