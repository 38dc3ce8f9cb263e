//! A duel's conclusion in one plain sentence.

use indexmap::IndexSet;

use super::{
    contest::Contest,
    duel::{Duel, Method, Standing},
    measures::Measures,
};
use crate::table::number::significant;

pub fn conclusion(contest: &Contest, duel: &Duel) -> String {
    let sides = [duel.newcomer, duel.baseline];
    let names = sides.map(|side| contest.contenders[side].name.as_str());
    let measures = sides.map(|side| Measures::of(&duel.blocks, side));
    let [ours, theirs] = &measures;

    let mut evidence = vec![tests(duel)];
    if ours.failed + theirs.failed == 0 {
        evidence.push(format!("mean gap {}% against {}%", rounded(ours.gap), rounded(theirs.gap)));
    }
    evidence.extend(ours.work_ratio(theirs).map(|ratio| match rounded(ratio).as_str() {
        "1" => "the same work".into(),
        ratio => format!("{ratio} times the work"),
    }));

    let mut clauses = vec![format!("{} ({})", finding(duel, names), evidence.join("; "))];
    for (name, side) in names.iter().zip(&measures).filter(|(_, side)| side.failed > 0) {
        clauses.push(format!("{} of {} runs of {name} failed and rank last", side.failed, side.runs));
    }
    if duel.hopeless {
        clauses.push("the runs are too few to show one, so raise --replicates".into());
    } else if duel.across.is_none() {
        let proven = |side| duel.blocks.iter().any(|block| block.samples(side).all(|sample| sample.fixed));
        let fixed: Vec<&str> = (0..2).filter(|&at| proven(sides[at])).map(|at| names[at]).collect();
        if !fixed.is_empty() {
            clauses.push(format!("this takes {} as deterministic", listed(&fixed)));
        }
    }
    clauses.join("; ") + "."
}

fn finding(duel: &Duel, [ours, theirs]: [&str; 2]) -> String {
    if let Some(test) = &duel.across {
        let scope = format!("across {} instances", duel.blocks.len());
        return match test.standing() {
            Standing::Undetectable => format!("{ours} shows no detectable difference from {theirs} {scope}"),
            standing => format!("{ours} is {} than {theirs} {scope}", standing.name()),
        };
    }
    let [better, worse, neither] =
        [Standing::Better, Standing::Worse, Standing::Undetectable].map(|standing| {
            let rounds =
                duel.blocks.iter().zip(&duel.rounds).filter(|(_, round)| round.test.standing() == standing);
            listed(&rounds.map(|(block, _)| block.instance).collect::<Vec<_>>())
        });
    let differences = match duel.standing() {
        Standing::Undetectable => {
            return format!("{ours} shows no detectable difference from {theirs} on {neither}");
        }
        Standing::Better => format!("{ours} is better than {theirs} on {better}"),
        Standing::Worse => format!("{ours} is worse than {theirs} on {worse}"),
        Standing::Mixed => format!("{ours} is better than {theirs} on {better} but worse on {worse}"),
    };
    if neither.is_empty() {
        differences
    } else {
        format!("{differences}, with no detectable difference on {neither}")
    }
}

fn tests(duel: &Duel) -> String {
    let mut tests = duel.deciding();
    let significant = duel.standing() != Standing::Undetectable;
    tests.retain(|test| !significant || test.standing() != Standing::Undetectable);
    let methods: IndexSet<&str> = tests.iter().map(|test| test.method.name()).collect();
    let methods = listed(&Vec::from_iter(methods));
    let p_values = tests.iter().filter(|test| test.method != Method::Direct).map(|test| test.adjusted);
    // Of several p-values, quote the one nearest to the other conclusion.
    let Some(p) = p_values.reduce(if significant { f64::max } else { f64::min }) else { return methods };
    let relation = match (tests.len(), significant) {
        (1, _) => "=",
        _ if p == 1.0 => "=",
        (_, true) => "<=",
        (_, false) => ">=",
    };
    let p = p_value(relation, p);
    match (&duel.across, duel.record()) {
        (Some(_), [wins, ties, losses]) => format!("won {wins}, tied {ties}, lost {losses}; {methods} {p}"),
        (None, _) => format!("{methods} {p}"),
    }
}

/// As `a, b and c`.
pub fn listed(names: &[&str]) -> String {
    match names {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => names.concat(),
    }
}

pub fn p_value(relation: &str, p: f64) -> String {
    if p < 0.001 { "p < 0.001".into() } else { format!("p {relation} {}", rounded(p)) }
}

pub fn rounded(number: f64) -> String {
    significant(number, 3)
}
