//! A hash of what a file says, which white space, comments and the spelling of numbers do not change.

use sha2::{Digest, Sha256};

use crate::{
    Result, Text,
    formats::{
        orlib,
        tsplib::{Tsplib, read_tour},
    },
    model::source::catalogue::Kind,
};

/// Fails if `text` is not a file of this kind.
pub fn fingerprint(text: &Text, kind: Kind) -> Result<String> {
    let mut hash = Hash(Sha256::new());
    match kind {
        Kind::Tour => hash.words(read_tour(text)?),
        Kind::Covering => {
            let covering = orlib::read(text, None)?;
            for (cost, rows) in covering.costs.iter().zip(covering.columns.iter()) {
                hash.words([cost]);
                hash.words(rows);
            }
        }
        Kind::Tsp | Kind::Atsp | Kind::Routing => {
            let file = Tsplib::parse(text)?;
            let nodes = file.ids.len();
            hash.words((0..nodes).map(|node| &file.ids[node]));
            match &file.coordinates {
                Some(points) => {
                    hash.words(points.iter().flat_map(|(x, y)| [x, y]));
                    // These tell one rule for distances from another.
                    hash.words((1..nodes).map(|node| file.distances.between(node - 1, node)));
                }
                None => hash.words(file.distances.to_matrix()),
            }
            hash.words(file.capacity);
            hash.words(file.demands.iter().flatten());
            hash.words(&file.depots);
        }
    }
    Ok(crate::text::hash::hex(&hash.0.finalize()[..16]))
}

struct Hash(Sha256);

impl Hash {
    fn words(&mut self, words: impl IntoIterator<Item = impl ToString>) {
        words.into_iter().for_each(|word| self.0.update(word.to_string() + " "));
        self.0.update("\n");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn layout_leaves_a_fingerprint_alone_and_content_changes_it() {
        let of = |content: &str| fingerprint(&Text::new("f", content), Kind::Tsp).unwrap();
        let file = "NAME: a\nTYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 30 40\n3 9 9\n";
        assert_eq!(of(file), of(&(file.replace(": ", " : ").replace("30 40", "3.0e+01\t40.0") + "EOF")));
        assert_ne!(of(file), of(&file.replace("30 40", "40 30")));
        assert_ne!(of(file), of(&file.replace("EUC_2D", "ATT")));
    }
}
