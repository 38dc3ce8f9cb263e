//! Recognises well-known formats that no problem here reads, so that a refusal can name them.

use super::Text;
use crate::{Error, Result};

pub fn refuse(text: &Text) -> Result<()> {
    let opening = |line: &str| line.split_whitespace().take(2).collect::<Vec<_>>().join(" ").to_uppercase();
    let lines: Vec<String> = text.as_str().lines().take(100).map(opening).collect();
    let has = |openings: &[&str]| lines.iter().any(|line| openings.contains(&line.as_str()));
    let format = if has(&["VEHICLE", "VEHICLE NUMBER"]) && has(&["CUSTOMER", "CUST NO."]) {
        "a Solomon file, for vehicle routing with time windows"
    } else if has(&["P EDGE", "P COL", "P SP", "P CNF"]) {
        "a DIMACS file"
    } else if has(&["ROWS"]) && lines.iter().any(|line| line.starts_with("N ")) {
        "an MPS file, for a linear program"
    } else {
        return Ok(());
    };
    Err(Error::input(format!("this is {format}, which repro does not solve")).at(text.name()))
}
