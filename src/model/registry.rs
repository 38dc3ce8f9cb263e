//! The problems and algorithms that a program knows, by name.

use std::{any::Any, collections::BTreeMap, sync::Arc, time::Duration};

use super::{
    erased::{Instance, Solver, Typed, name_clash},
    name::Name,
    opaque::Opaque,
    parameters::{self, Assignments, ParameterInfo},
    source::catalogue,
};
use crate::{
    Algorithm, Error, Evaluation, Parameters, Problem, Result, Run, Sense, Solved, Source, Value,
    error::ErrorKind, suggest,
};

/// The problems and algorithms that [`main`](crate::main) offers.
pub struct Registry {
    pub(crate) problems: Vec<ProblemEntry>,
}

type Loaded = Result<Arc<dyn Instance>>;

#[derive(Clone)]
pub(crate) struct ProblemEntry {
    pub name: &'static str,
    pub about: &'static str,
    pub sense: Sense,
    pub objective: &'static str,
    pub work: &'static str,
    pub instances: &'static [(&'static str, &'static str)],
    pub settings: Vec<ParameterInfo>,
    pub algorithms: Vec<AlgorithmEntry>,
    /// Whether the source fingerprint covers its code.
    pub builtin: bool,
    /// Whether a spec declares it, so that it has no code at all.
    pub is_declared: bool,
    extensions: &'static [&'static str],
    load: fn(&Source, &Assignments) -> Loaded,
    named: fn(&str, &Source, &Assignments) -> Option<Loaded>,
}

#[derive(Clone)]
pub(crate) struct AlgorithmEntry {
    pub name: &'static str,
    pub about: &'static str,
    pub parameters: Vec<ParameterInfo>,
    /// Whether the source fingerprint covers its code.
    pub builtin: bool,
    configure: fn(&Assignments) -> Result<Arc<dyn Solver>>,
}

/// An instance and what identifies its data.
#[derive(Clone)]
pub(crate) struct LoadedInstance {
    pub instance: Arc<dyn Instance>,
    /// The bundled or generator name, if it was not read from the user's disk.
    pub generated: Option<String>,
    /// Where it was read, unless it is `generated`.
    pub source: Option<Source>,
    /// Its name for `repro fetch`, if it is a public file that the spec does not come with.
    pub download: Option<String>,
    /// SHA-256 by file.
    pub inputs: BTreeMap<String, String>,
}

impl Registry {
    /// A registry of what `register` adds, which must be code of this crate: its runs are cached by the source fingerprint.
    pub(crate) fn of_builtins(register: fn(&mut Self)) -> Self {
        let mut registry = Self { problems: Vec::new() };
        register(&mut registry);
        for problem in &mut registry.problems {
            problem.builtin = true;
            problem.algorithms.iter_mut().for_each(|algorithm| algorithm.builtin = true);
        }
        registry
    }

    /// Adds an algorithm and, if it is new, its problem. It replaces an algorithm of the same name.
    pub fn add<A: Algorithm>(&mut self) -> &mut Self {
        self.add_variant::<A>(A::NAME, A::ABOUT, &[])
    }

    /// Adds a problem that has no algorithm in Rust, to be solved by external programs.
    pub fn add_problem<P: Problem>(&mut self) -> &mut Self {
        self.entry::<P>();
        self
    }

    /// Adds an algorithm under another name, with other defaults.
    pub(crate) fn add_variant<A: Algorithm>(
        &mut self,
        name: &'static str,
        about: &'static str,
        defaults: &[(&str, &str)],
    ) -> &mut Self {
        let mut parameters = A::infos();
        for (key, text) in defaults {
            let info =
                parameters.iter_mut().find(|info| info.name == *key).expect("a variant sets real parameters");
            info.default = info.check(&Value::infer(text)).expect("a variant sets valid values");
        }
        let algorithms = &mut self.entry::<A::Problem>().algorithms;
        algorithms.retain(|algorithm| algorithm.name != name);
        algorithms.push(AlgorithmEntry {
            name,
            about,
            parameters,
            builtin: false,
            configure: |values| Ok(Arc::new(Typed(A::from_assignments(values)?))),
        });
        self
    }

    /// Does one run, as `repro solve` does. `set` holds settings and parameters as `KEY=VALUE`.
    pub fn solve(
        &self,
        problem: &str,
        instance: &str,
        algorithm: &str,
        set: &[&str],
        seed: u64,
    ) -> Result<Solved> {
        Ok(self.problem(problem)?.solve(instance, algorithm, &parse_assignments(set)?, seed, None)?.1)
    }

    /// Checks and scores a solution, as `repro eval` does. `set` holds settings as `KEY=VALUE`.
    pub fn evaluate(
        &self,
        problem: &str,
        instance: &str,
        set: &[&str],
        solution: &serde_json::Value,
    ) -> Result<Evaluation> {
        self.open(problem, instance, set)?.score(solution)
    }

    /// Loads an instance by name or path, as the commands do. `set` holds settings as `KEY=VALUE`.
    pub fn load<P: Problem>(&self, instance: &str, set: &[&str]) -> Result<P> {
        let instance: Arc<dyn Any + Send + Sync> = self.open(P::NAME, instance, set)?;
        let typed = instance.downcast::<Typed<P>>().ok().and_then(Arc::into_inner);
        typed.map(|typed| typed.0).ok_or_else(|| name_clash(P::NAME))
    }

    fn open(&self, problem: &str, instance: &str, set: &[&str]) -> Loaded {
        Ok(self.problem(problem)?.open(instance, &Source::disk(""), &parse_assignments(set)?)?.instance)
    }

    pub(crate) fn problem(&self, name: &str) -> Result<&ProblemEntry> {
        parameters::find_named("problem", &self.problems, name, |problem| problem.name)
    }

    fn entry<P: Problem>(&mut self) -> &mut ProblemEntry {
        let position = self.problems.iter().position(|problem| problem.name == P::NAME);
        let position = position.unwrap_or_else(|| {
            self.problems.push(ProblemEntry::of::<P>());
            self.problems.len() - 1
        });
        &mut self.problems[position]
    }
}

impl ProblemEntry {
    fn of<P: Problem>() -> Self {
        fn erase<P: Problem>(problem: P) -> Arc<dyn Instance> {
            Arc::new(Typed(problem))
        }
        Self {
            name: P::NAME,
            about: P::ABOUT,
            sense: P::SENSE,
            objective: P::OBJECTIVE,
            work: P::WORK,
            instances: P::INSTANCES,
            settings: P::Settings::infos(),
            algorithms: Vec::new(),
            builtin: false,
            is_declared: false,
            extensions: P::EXTENSIONS,
            load: |source, values| P::load(source, &P::Settings::from_assignments(values)?).map(erase),
            named: |name, data, values| match P::Settings::from_assignments(values) {
                Ok(settings) => Some(P::named(name, data, &settings)?.map(erase)),
                Err(error) => Some(Err(error)),
            },
        }
    }

    pub fn declared(name: &str, sense: Sense, objective: &str, settings: &Assignments) -> Self {
        Self {
            name: Name::new(name).as_str(),
            about: "",
            sense,
            objective: Name::new(objective).as_str(),
            work: "work",
            instances: &[],
            settings: settings.iter().map(|(name, default)| ParameterInfo::declared(name, default)).collect(),
            algorithms: Vec::new(),
            builtin: false,
            is_declared: true,
            // Those of the files that `repro fetch` gets.
            extensions: &["txt", "tsp", "vrp"],
            load: |source, _| Ok(Arc::new(Opaque::load(source)?)),
            named: |_, _, _| None,
        }
    }

    pub fn algorithm(&self, name: &str) -> Result<&AlgorithmEntry> {
        if self.is_declared {
            return Err(Error::input(format!(
                "a declared problem has no built-in algorithm `{name}`: give a `label` and a `command`"
            )));
        }
        parameters::find_named("algorithm", &self.algorithms, name, |algorithm| algorithm.name)
    }

    pub fn has_setting(&self, name: &str) -> bool {
        self.settings.iter().any(|setting| setting.name == name)
    }

    /// Loads `name`: a bundled or generator name, a path from `folder`, or a name under `REPRO_DATA`, in that order.
    pub fn open(&self, name: &str, folder: &Source, settings: &Assignments) -> Result<LoadedInstance> {
        let settings = parameters::resolve("setting", &self.settings, settings)?;
        let data = Source::bundled("data").join(self.name);
        if let Some(instance) = (self.named)(name, &data, &settings) {
            let instance = instance.map_err(|error| error.context(format_args!("`{name}`")))?;
            let (generated, inputs) = (Some(name.into()), data.reads());
            return Ok(LoadedInstance { instance, generated, source: None, download: None, inputs });
        }
        let source = self.locate(name, folder).ok_or_else(|| self.not_found(name))?;
        let is_public = catalogue::Entry::known(name).is_some() && !folder.untracked().join(name).exists();
        let download = is_public.then(|| name.into());
        let instance = (self.load)(&source, &settings).map_err(|error| error.at(&source))?;
        let inputs = source.reads();
        Ok(LoadedInstance { instance, generated: None, source: Some(source), download, inputs })
    }

    /// The file or folder of an instance that is not built in: beside the spec, or in a data folder.
    pub fn locate(&self, name: &str, folder: &Source) -> Option<Source> {
        let beside = Some(folder.untracked().join(Some(name).filter(|name| !name.is_empty())?));
        beside.filter(Source::exists).or_else(|| Source::search(name, self.extensions))
    }

    /// One run, with `set` split between the problem's settings and the algorithm's parameters.
    pub fn solve(
        &self,
        instance: &str,
        algorithm: &str,
        set: &Assignments,
        seed: u64,
        time_limit: Option<Duration>,
    ) -> Result<(Arc<dyn Instance>, Solved)> {
        // The clock starts here: a user's limit includes reading the instance.
        let mut run = Run::new(seed, self.sense, time_limit);
        let algorithm = self.algorithm(algorithm)?;
        let known = [self.settings.as_slice(), &algorithm.parameters].concat();
        parameters::resolve("setting or parameter", &known, set)?;
        let (settings, params): (Assignments, Assignments) =
            set.clone().into_iter().partition(|(key, _)| self.has_setting(key));
        let instance = self.open(instance, &Source::disk(""), &settings)?.instance;
        let solver = algorithm.configure(&params)?;
        solver.check(&*instance)?;
        let solved = Solved::by(&*solver, &*instance, self.sense, &mut run)?;
        Ok((instance, solved))
    }

    fn not_found(&self, name: &str) -> Error {
        let bundled: Vec<&str> = self.instances.iter().map(|&(name, _)| name).collect();
        let mut message = format!(
            "no instance `{name}`: it is not bundled, not a file or folder, and not under REPRO_DATA"
        );
        if catalogue::Entry::known(name).is_some() {
            message += &format!(
                "; get it with `repro fetch {name}`, or all of a spec's with `repro fetch --spec SPEC`"
            );
        } else if let Some(nearest) = suggest::nearest(name, &bundled) {
            message += &format!("; did you mean `{nearest}`?");
        }
        Error::of_kind(ErrorKind::MissingData, message)
    }
}

impl AlgorithmEntry {
    /// Its provenance under those values of `set` that are its parameters.
    pub fn provenance(&self, set: &Assignments) -> Result<crate::Provenance> {
        let mut params = set.clone();
        params.retain(|key, _| self.parameters.iter().any(|parameter| parameter.name == key));
        Ok(self.configure(&params)?.provenance())
    }

    pub fn configure(&self, given: &Assignments) -> Result<Arc<dyn Solver>> {
        (self.configure)(&parameters::resolve("parameter", &self.parameters, given)?)
    }
}

/// Reads `KEY=VALUE` pairs; a later one wins.
pub(crate) fn parse_assignments(pairs: &[impl AsRef<str>]) -> Result<Assignments> {
    let parse = |pair: &str| match pair.split_once('=') {
        Some((key, text)) => {
            let value = Value::infer(text);
            value.check_exact(text).map_err(|error| error.at("--set"))?;
            Ok((key.trim().to_string(), value))
        }
        None => Err(Error::input(format!("`{pair}` is not of the form KEY=VALUE")).at("--set")),
    };
    pairs.iter().map(|pair| parse(pair.as_ref())).collect()
}
