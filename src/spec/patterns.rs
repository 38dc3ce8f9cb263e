//! The key `parse`: regular expressions that find numbers in a plain program's output.

use indexmap::IndexMap;
use regex_lite::{Regex, RegexBuilder};

use super::node::Node;
use crate::{
    Result,
    model::{name::check_counter_name, record::is_given_on_request},
    text::warning::warn,
};

pub const OBJECTIVE: &str = "objective";
pub const WORK: &str = "work";
pub const BOUND: &str = "bound";
pub const OPTIMAL: &str = "optimal";

/// By column.
pub type Patterns = IndexMap<String, Regex>;

pub fn patterns(node: &Node) -> Result<Patterns> {
    node.entries(|column, node| {
        node.at(check_counter_name(column))?;
        if column != OBJECTIVE && strsim::damerau_levenshtein(column, OBJECTIVE) <= 1 {
            return Err(node.error(format!("`{column}` would be a counter; did you mean `{OBJECTIVE}`?")));
        }
        if is_given_on_request(column) {
            let advice = "in expressions, for all algorithms; give it another name to keep both";
            warn(&node.place, format!("this `{column}` takes the place of repro's own {advice}"));
        }
        pattern(node, column != OPTIMAL)
    })
}

fn pattern(node: &Node, is_number: bool) -> Result<Regex> {
    let text = node.spelling()?;
    let built = RegexBuilder::new(&text).multi_line(true).crlf(true).build();
    let regex =
        built.map_err(|cause| node.error(format!("`{text}` is not a regular expression: {cause}")))?;
    if !is_number {
        return Ok(regex);
    }
    if regex.captures_len() < 2 {
        return Err(
            node.error(format!(r"`{text}` has no group: put ( ) around the number, as in 'cost (\S+)'"))
        );
    }
    // With several groups, it would be unclear which one holds the number.
    if regex.static_captures_len().is_some_and(|groups| groups > 2) {
        return Err(node.error(format!(
            "`{text}` has several groups: keep ( ) around the number, and write the others as (?: )"
        )));
    }
    Ok(regex)
}

/// The patterns as they were written.
pub fn texts(patterns: &Patterns) -> impl Iterator<Item = (String, String)> {
    patterns.iter().map(|(column, regex)| (column.clone(), regex.as_str().into()))
}
