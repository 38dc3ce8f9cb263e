//! What the checks of a claim ask, in sentences.

use indexmap::IndexMap;

use super::{
    Pending,
    comparison::Compared,
    row_labels::{in_words, label_of},
    rule::{Decision, PaperRuns},
    sentence::show,
};
use crate::{
    analysis::findings::NumberKind,
    spec::{
        Spec,
        claims::{Claim, Ordering},
    },
    text::listed,
};

/// The spec's own words come first. Quantities of which the same is asked share a sentence.
pub fn sentences(spec: &Spec, claim: &Claim, checks: &[Pending]) -> String {
    let mut demands = IndexMap::<String, Vec<String>>::new();
    for check in checks {
        let (name, demand) = match check {
            Pending::Compared(own) => (&own.comparison.measured.name, of_comparison(own)),
            Pending::Ordered(own) => (&own.order.measured.name, of_ordering(spec, own.order)),
        };
        let (names, name) = (demands.entry(demand).or_default(), in_words(spec, name));
        names.extend(Some(name).filter(|name| !names.contains(name)));
    }
    let demands = demands.iter().map(|(demand, names)| format!("For {}, {demand}.", listed(names)));
    Vec::from_iter([claim.test.clone()].into_iter().chain(demands)).join(" ").trim().into()
}

fn of_comparison(compared: &Compared) -> String {
    let Compared { comparison, rows, .. } = compared;
    let subject = if rows.len() > 1 { "every row" } else { "the value" };
    let kind = rows.first().map(|row| row.kinds[0]);
    if let Some(side) = comparison.side {
        let limit = match &rows[..] {
            [first, ..] if rows.iter().all(|row| row.published == first.published) => show(&first.published),
            _ => "its limit".into(),
        };
        return format!("{subject} must be {} {limit}", side.words());
    }
    let is_sampled =
        |own: &Decision| !own.measurement.model.is_exact() && own.target.runs != PaperRuns::Exact;
    let margin = match comparison.within {
        Some(within) => format!(", within {}", within.words()),
        None if compared.decisions().any(is_sampled) => {
            ", within the sampling error of its runs and ours".into()
        }
        None if compared.decisions().any(|own| own.target.tolerance > 0.0) => {
            ", to the printed digits".into()
        }
        None => String::new(),
    };
    let other = if kind == Some(NumberKind::Ours) { "our reference value" } else { "the paper" };
    format!("{subject} must agree with {other}{margin}")
}

fn of_ordering(spec: &Spec, order: &Ordering) -> String {
    let names = |labels: &[String]| listed(&Vec::from_iter(labels.iter().map(|own| label_of(spec, own))));
    format!("{} must beat {} by more than chance explains", names(&order.better), names(&order.than))
}
