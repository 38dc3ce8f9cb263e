//! Steiner triple covering files: the numbers of columns and rows, then a line for each row with its three columns.

use super::{
    Text,
    lists::Lists,
    orlib::{Covering, MAX_LINES},
    parse_number,
};
use crate::Result;

/// `None` unless every line after the sizes has three whole numbers.
pub fn read(text: &Text) -> Option<Result<Covering>> {
    let mut lines = (1..).zip(text.as_str().lines()).filter(|(_, line)| !line.trim().is_empty());
    let (first, sizes) = lines.next()?;
    let [columns, rows] = numbers(sizes)?;
    let mut triples = Lists::new();
    let mut fault = None;
    for (line, content) in lines {
        let mut triple: [u32; 3] = numbers(content)?;
        triple.sort_unstable();
        if triple[2] > columns || triple[0] == triple[1] || triple[1] == triple[2] {
            fault.get_or_insert((line, format!("a triple has three different numbers from 1 to {columns}")));
        }
        triples.push(triple.map(|column| column - 1));
    }
    if triples.len() != rows as usize {
        fault.get_or_insert((first, format!("{rows} triples are stated, but {} follow", triples.len())));
    } else if columns as usize > triples.total() {
        fault.get_or_insert((first, format!("{rows} triples cannot hold {columns} columns")));
    }
    let columns = columns as usize;
    (triples.len() > 0).then(|| match fault {
        Some((line, message)) => Err(text.error(line, format!("in the Steiner triple layout: {message}"))),
        None => Ok(Covering {
            rows: triples.len(),
            costs: vec![1.0; columns],
            columns: triples.transposed(columns),
        }),
    })
}

fn numbers<const N: usize>(line: &str) -> Option<[u32; N]> {
    let is_count = |number: &f64| number.fract() == 0.0 && (1.0..=MAX_LINES as f64).contains(number);
    let numbers =
        line.split_whitespace().take(N + 1).map(|word| Some(parse_number(word).filter(is_count)? as u32));
    numbers.collect::<Option<Vec<_>>>()?.try_into().ok()
}
