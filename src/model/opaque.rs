//! An instance of a declared problem: a file that the harness hashes and never parses.

use std::{path::PathBuf, sync::Arc};

use serde_json::{Value as Json, json};

use super::erased::Instance;
use crate::{Error, Evaluation, Result, Source, Text};

/// Scores the solutions of one instance.
pub type Scorer = Arc<dyn Fn(&Json) -> Result<Evaluation> + Send + Sync>;

pub struct Opaque {
    /// Absolute, since programs run in folders of their own.
    pub path: PathBuf,
    /// `None` if the problem has no checker.
    pub scorer: Option<Scorer>,
}

impl Opaque {
    pub fn load(source: &Source) -> Result<Self> {
        source.hash()?;
        Ok(Self { path: source.absolute_path()?, scorer: None })
    }
}

impl Instance for Opaque {
    fn score(&self, solution: &Json) -> Result<Evaluation> {
        match &self.scorer {
            Some(scorer) => scorer(solution),
            None => Err(Error::input("the problem has no `check`, so nothing can score a solution")),
        }
    }

    fn is_scored_by_a_program(&self) -> bool {
        true
    }

    fn parse_solution(&self, text: &Text) -> Result<Json> {
        Ok(text.as_str().into())
    }

    fn describe(&self) -> Result<Json> {
        match self.scorer {
            Some(_) => Ok(json!({"path": self.path.to_string_lossy()})),
            None => Err(Error::input(
                "a program that speaks the protocol needs a problem with a `check`. For a plain program, add the \
                 argument \"{instance}\" and `parse`",
            )),
        }
    }
}
