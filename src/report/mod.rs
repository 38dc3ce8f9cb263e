//! From findings to files and the terminal.

pub mod csv;
pub mod difference;
pub mod export;
pub mod folder;
pub mod frames;
mod grid;
pub mod index;
pub mod latex;
mod lists;
pub mod markdown;
pub mod plot;
mod recipe;
pub mod robustness;
pub mod scoreboard;
pub mod site;
pub mod stored;
pub mod terminal;
#[cfg(test)]
mod tests;
pub mod tuned;
mod verdicts;
mod words;

use lists::{join, sort_positions, sorted};
