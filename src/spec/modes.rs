//! What `repro compare` and `repro tune` change in a spec.

use super::{
    Mode, Spec,
    algorithms::{self, AlgorithmSpec},
    file_stem,
    gaps::GapRule,
    import::{self, Import},
    keys, locate,
    parts::Part,
    problem,
};
use crate::{Error, Result, Source};

impl Spec {
    /// Adds the algorithms of `file` to every part that takes newcomers, and its imports.
    pub(super) fn add_algorithms(&mut self, file: &str, sources: &mut Vec<Source>) -> Result<()> {
        let mut root = match import::is_table(file) {
            true => import::spec_of_table(file, self.invocation.mode.reading())?,
            false => locate::read_merged(&Source::disk(file), self.invocation.release, sources)?,
        };
        locate::include_algorithms(&mut root, &self.invocation.mode, sources)?;
        let fields = root.fields(&[keys::SPEC, keys::RUNS])?;
        if let (Some(theirs), Some(ours)) = (fields.optional("problem", problem::name)?, &self.problem)
            && theirs.value != ours.value
        {
            return Err(theirs.place.error(format!(
                "these algorithms are for `{}`, but the spec is about `{}`",
                theirs.value, ours.value
            )));
        }
        let mut read = Vec::new();
        let mut imports = fields.each("import", |node| import::import(node, &mut read))?;
        self.inputs.extend(read.iter().flat_map(Source::reads));
        // A file that also imports a baseline of the spec means that baseline.
        imports.retain(|import| !self.imports.iter().any(|baseline| import.repeats(baseline)));
        let mut newcomers = match imports.is_empty() {
            true => fields.required("algorithms", algorithms::algorithms)?,
            false => fields.or_default("algorithms", algorithms::algorithms)?,
        };
        if newcomers.is_empty() && imports.is_empty() {
            return Err(root.error("`algorithms` is empty"));
        }
        newcomers.iter_mut().for_each(|newcomer| newcomer.added = true);
        let has_imports = !self.imports.is_empty();
        let has_baselines = |part: &Part| part.is_compared() || (part.compare && has_imports);
        let needs_a_part = !has_imports || !newcomers.is_empty();
        if needs_a_part && !self.parts.iter().any(has_baselines) {
            let cause = match has_imports {
                true => {
                    format!("it has no `problem` and `instances` on which to run the algorithms of {file}")
                }
                false => "it runs no algorithm to compare with".into(),
            };
            return Err(Error::input(cause).at(&self.invocation.spec));
        }
        for part in self.parts.iter_mut().filter(|part| has_baselines(part)) {
            // A file that also names a baseline of the spec means that baseline.
            let is_new = |newcomer: &&AlgorithmSpec| {
                !part.algorithms.iter().any(|baseline| newcomer.merely_names(baseline))
            };
            let added: Vec<_> = newcomers.iter().filter(is_new).cloned().collect();
            part.algorithms.extend(added);
            algorithms::refuse_repeated_labels(&part.algorithms)?;
        }
        if imports.is_empty() && !self.algorithms().any(|algorithm| algorithm.added) {
            let message = "the spec already runs these algorithms: give one other `params` and a `label`";
            return Err(root.error(message));
        }
        self.imports.extend(imports.into_iter().map(|import| Import { added: true, ..import }));
        Ok(())
    }

    /// A comparison writes beside the spec's own results, and a tuning has no use for imported runs.
    pub(super) fn apply_mode(&mut self) -> Result<()> {
        let (with, flags) = match &self.invocation.mode {
            Mode::Run => return Ok(()),
            Mode::Tune { .. } => {
                self.imports.clear();
                return Ok(());
            }
            Mode::Compare { with, flags } => (with, flags),
        };
        if let Some(problem) = self.problem.as_ref().filter(|_| flags.maximise) {
            let message = format!("the problem `{}` already says which objectives are better", problem.value);
            return Err(Error::input(message).at("--maximise"));
        }
        if let Some((flag, _)) = flags.reading.first()
            && !self.imports.iter().any(Import::is_named_by_command)
        {
            let message = "it is for a table of runs; in a spec, give the entry of `import` its key";
            return Err(Error::input(message).at(flag));
        }
        match with {
            Some(file) => self.folder.as_mut_os_string().push(format!("-with-{}", file_stem(file))),
            None if import::is_table(&self.invocation.spec) => {}
            None => self.folder.as_mut_os_string().push("-compare"),
        }
        Ok(())
    }

    /// The declared problem's rule. The flags of a comparison override it.
    pub fn gap_rule(&self) -> GapRule {
        let own = self.declared.as_ref().map(|declared| declared.gaps).unwrap_or_default();
        let flags = self.invocation.mode.comparing();
        GapRule {
            kind: flags.and_then(|flags| flags.gap).unwrap_or(own.kind),
            tolerance: flags.and_then(|flags| flags.tolerance).unwrap_or(own.tolerance),
        }
    }
}
