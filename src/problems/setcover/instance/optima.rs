//! The known optima of benchmark instances.

use sha2::{Digest, Sha256};

use super::matrix::Matrix;
use crate::{Limits, Sheet, Source};

/// The proven optimum of a matrix that `optima.csv` lists. A matrix is recognised by its content, because a
/// file can have any name.
pub fn lookup(matrix: &Matrix) -> Option<f64> {
    let text = Source::bundled("data/setcover/optima.csv").read().ok()?;
    let sheet = Sheet::parse(&text, &["nonzeros", "fingerprint", "optimum"]).ok()?;
    let nonzeros = matrix.nonzeros().to_string();
    let mut same_size = sheet.rows().filter(|row| row.text("nonzeros") == nonzeros);
    same_size.find(|row| row.text("fingerprint") == fingerprint(matrix))?.number("optimum", Limits::ANY).ok()
}

/// The first 16 digits of the SHA-256 of one line per column: its cost and its rows, with single spaces.
fn fingerprint(matrix: &Matrix) -> String {
    let mut hasher = Sha256::new();
    for (&cost, rows) in matrix.costs.iter().zip(matrix.by_column.iter()) {
        hasher.update(matrix.units.to_cost(cost).to_string());
        rows.iter().for_each(|row| hasher.update(format!(" {}", row + 1)));
        hasher.update("\n");
    }
    crate::text::hash::hex(&hasher.finalize()[..8])
}
