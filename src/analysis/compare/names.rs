//! The names under which a comparison shows the cells of a study.

use std::{collections::HashMap, sync::Arc};

use super::benchmark::Benchmark;
use crate::study::ComparedAs;

impl Benchmark {
    /// By the position of the cell.
    pub fn names(&self) -> HashMap<usize, ComparedAs> {
        let variants: Vec<Arc<str>> =
            self.variants.iter().map(|variant| variant.name.as_str().into()).collect();
        let mut names = HashMap::new();
        for (unit, case) in
            self.instances.iter().flat_map(|(unit, cases)| cases.iter().map(move |case| (unit, case)))
        {
            let [unit, name] = [unit, &case.name].map(|name| Arc::<str>::from(name.as_str()));
            for (&variant, sample) in &case.samples {
                let own =
                    ComparedAs { unit: unit.clone(), case: name.clone(), variant: variants[variant].clone() };
                names.extend(sample.cells.iter().map(|&cell| (cell, own.clone())));
            }
        }
        names
    }
}
