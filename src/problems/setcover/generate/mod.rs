//! The instances that have a name instead of a file, such as `random-200x1000-2-1`.

mod random;

use random::{BLOCK_NODES, Block};

use super::{SetCover, Settings, read};
use crate::{Basis, Error, Limits, Provenance, Result, Sheet, Source, random::seeded};

pub const INSTANCES: &[(&str, &str)] = &[
    ("example8", "the paper's eight-node example"),
    ("standin01", "to standin20: stand-ins for the rows of Table 3, of 100 to 1000 nodes"),
    ("blocks-SEED-ROW", "another draw of the stand-in for ROW (1 to 20), at any `spread`"),
    ("scp41-like-SEED", "a random matrix of scp41's class: 200 x 1000, 2% dense, costs 1 to 100"),
    ("random-ROWSxCOLUMNS-PERCENT-SEED", "a random matrix of that density, costs 1 to 100"),
    ("unicost-ROWSxCOLUMNS-PERCENT-SEED", "the same with every cost 1"),
    ("graph-NODES-EDGES-SEED", "a random node instance, costs 1 to 100"),
];

/// The spread at which the heuristic's share of the cost sum is near the published one.
const FITTED_SPREAD: f64 = 0.4;
const TABLE3_ROWS: usize = 20;

pub fn named(name: &str, data: &Source, settings: &Settings) -> Option<Result<SetCover>> {
    let words: Vec<&str> = name.split('-').collect();
    if let ["blocks", seed, row] = words[..] {
        return Some(random_stand_in(whole(seed)?, whole(row)?, settings.spread, data));
    }
    let instance = match words[..] {
        ["example8"] => read::table(&data.join("example8.csv")).map(SetCover::of_nodes),
        [word] => stored_stand_in(whole(word.strip_prefix("standin")?)?, data),
        ["scp41", "like", seed] => random_matrix((200, 1000), 2.0, 100, whole(seed)?).map(|instance| {
            instance.with_provenance(Provenance::new(
                Basis::StandIn,
                "A random matrix of scp41's class, not the file itself.",
            ))
        }),
        [kind @ ("random" | "unicost"), size, percent, seed] => {
            let (rows, columns) = size.split_once('x')?;
            let max_cost = if kind == "unicost" { 1 } else { 100 };
            random_matrix((whole(rows)?, whole(columns)?), percent.parse().ok()?, max_cost, whole(seed)?)
        }
        ["graph", nodes, edges, seed] => {
            let (nodes, edges, seed) = (whole(nodes)?, whole(edges)?, whole(seed)?);
            random::graph(nodes, edges, &mut seeded(format!("graph {seed}").as_bytes())).map(SetCover::new)
        }
        _ => return None,
    };
    Some(settings.refuse_spread().and(instance))
}

fn whole(word: &str) -> Option<usize> {
    word.parse().ok()
}

fn random_matrix(
    (rows, columns): (usize, usize),
    percent: f64,
    max_cost: u32,
    seed: usize,
) -> Result<SetCover> {
    let rng = &mut seeded(format!("matrix {rows} {columns} {percent} {seed}").as_bytes());
    random::matrix(rows, columns, percent, max_cost, rng).map(SetCover::new)
}

/// Each odd row of Table 3 adds a block to the instance of the previous odd row. The even rows form a second
/// family in the same way.
fn family_and_blocks(row: usize) -> Result<(&'static str, usize)> {
    if !(1..=TABLE3_ROWS).contains(&row) {
        return Err(Error::input(format!("Table 3 has rows 1 to {TABLE3_ROWS}")));
    }
    Ok((if row % 2 == 1 { "odd" } else { "even" }, row.div_ceil(2)))
}

fn stored_stand_in(row: usize, data: &Source) -> Result<SetCover> {
    let (family, blocks) = family_and_blocks(row)?;
    let (whole, _) = read::folder(&data.join("standins").join(family))?;
    let nodes: Vec<u32> = (0..blocks as u32 * BLOCK_NODES).collect();
    Ok(SetCover::new(whole.restricted(&nodes, nodes.len(), Some)).with_provenance(stand_in(FITTED_SPREAD)))
}

fn random_stand_in(seed: usize, row: usize, spread: Option<f64>, data: &Source) -> Result<SetCover> {
    let (family, count) = family_and_blocks(row)?;
    let sheet = Sheet::parse(&data.join("table3_blocks.csv").read()?, &["family", "edges", "cost_sum"])?;
    let blocks = sheet.rows().filter(|row| row.text("family") == family).take(count).map(|row| {
        Ok(Block {
            edges: row.whole("edges", Limits::ANY)?,
            cost_sum: row.whole("cost_sum", Limits::ANY)? as u32,
        })
    });
    let spread = spread.unwrap_or(FITTED_SPREAD);
    let rng = &mut seeded(format!("blocks {family} {seed}").as_bytes());
    let matrix = random::blocks(&blocks.collect::<Result<Vec<_>>>()?, spread, rng);
    Ok(SetCover::new(matrix).with_provenance(stand_in(spread)))
}

fn stand_in(spread: f64) -> Provenance {
    let note =
        "Table 3's instances are lost; these are random graphs with the printed nodes, edges and cost sums";
    if spread == FITTED_SPREAD {
        Provenance::new(
            Basis::Fitted,
            format!("{note}, and a spread of costs fitted to the printed results."),
        )
    } else {
        Provenance::new(Basis::StandIn, format!("{note}."))
    }
}
