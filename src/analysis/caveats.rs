//! Collects the stand-ins and fitted choices that a spec's numbers rest on.

use indexmap::{IndexMap, IndexSet};

use super::{dataset::Dataset, findings::Caveat};
use crate::{Basis, Provenance};

pub fn of(data: &Dataset) -> Vec<Caveat> {
    let instances = data.instances.iter().map(|instance| (&*instance.label, &instance.provenance));
    let algorithms = data.cells.iter().map(|cell| (&*cell.algorithm, &*cell.provenance));
    let tables = data
        .spec
        .published
        .iter()
        .filter_map(|(name, published)| Some((name.as_str(), published.provenance.as_ref()?)));
    let solutions =
        data.spec.solutions.iter().filter_map(|given| Some((&*given.label, given.provenance.as_ref()?)));

    let mut subjects = IndexMap::<(Basis, &String), IndexSet<&str>>::new();
    for (subject, Provenance { basis, note }) in instances.chain(algorithms).chain(tables).chain(solutions) {
        if *basis > Basis::Original || !note.is_empty() {
            subjects.entry((*basis, note)).or_default().insert(subject);
        }
    }
    let caveat = |((basis, note), subjects): ((Basis, &String), IndexSet<&str>)| {
        let subject = match Vec::from_iter(subjects)[..] {
            ref many @ [first, _, _, _, _, .., last] => format!("{first} to {last} ({} in all)", many.len()),
            ref few => few.join(", "),
        };
        Caveat { subject, basis, note: note.clone() }
    };
    subjects.into_iter().map(caveat).collect()
}
