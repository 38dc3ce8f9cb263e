//! What a tuning runs on: the algorithm, its parameter space, and the instances to search and to confirm on.

use std::ops;

use indexmap::{IndexMap, IndexSet};
use rand::{SeedableRng, seq::SliceRandom};

use crate::{
    Error, Registry, Result, Rng, Value,
    model::{
        parameters::{self, ParameterInfo},
        registry::ProblemEntry,
    },
    spec::{
        Spec,
        algorithms::AlgorithmSpec,
        instances::InstanceSpec,
        node::Placed,
        parts::Part,
        template,
        tune::{Domain, Measure, Range, Search, Space, Tuning, check_count},
        values::Given,
    },
    suggest,
};

/// The confirmation numbers its replicates from here. The search never gets this far, so the seeds are fresh.
const FIRST_FRESH_REPLICATE: usize = 10_000_001;
/// By default each algorithm gets this many confirmation runs on an instance, split between its settings.
const CONFIRMATION_RUNS: usize = 30;
/// The search draws on no more cases than this.
const MAX_CASES: usize = 1_000_000;

/// The values that the search may give to one parameter.
pub struct Choices {
    pub values: Vec<Placed<Value>>,
    /// The range that they come from.
    pub range: Option<Range>,
}

pub struct Setup {
    /// The spec without its runs and outputs.
    pub spec: Spec,
    pub problem: ProblemEntry,
    /// The algorithm as the spec has it.
    pub untuned: AlgorithmSpec,
    /// Its values of the parameters in the space, as far as they are known.
    pub start: Given,
    pub space: IndexMap<String, Choices>,
    pub tuning: Tuning,
    pub training: Vec<InstanceSpec>,
    pub holdout: Vec<InstanceSpec>,
    /// The part that it comes from, sweeping only settings.
    part: Part,
    /// (training instance, sweep point), in the order in which the search visits them.
    cases: Vec<(usize, usize)>,
    confirm: usize,
}

impl Choices {
    fn new(
        domain: Domain,
        info: Option<&ParameterInfo>,
        own: Option<&Value>,
        method: Option<Search>,
    ) -> Self {
        let (mut range, place) = match domain {
            Domain::List(values) => return Self { values, range: None },
            Domain::Range(Placed { value, place }) => (value, place),
        };
        let own = own.and_then(Value::as_number);
        let is_fraction = |value: &Value| value.as_number().is_some_and(|number| number.fract() != 0.0);
        let is_whole = match info {
            Some(info) => !info.takes_fractions(),
            // A program does not declare its parameters' types, and may fail on a fraction where it had whole numbers.
            None => !range.grid().iter().chain(&own.map(Value::from)).any(is_fraction),
        };
        range.whole.get_or_insert(is_whole);
        let is_free = range.levels.is_none() && method != Some(Search::Taguchi);
        let values = if is_free { range.all_values(own) } else { range.grid() };
        let values = values.into_iter().map(|value| place.placed(value)).collect();
        Self { values, range: Some(range) }
    }
}

impl Setup {
    pub fn new(mut spec: Spec, tuning: &Tuning, registry: &Registry) -> Result<Self> {
        let (mut part, mut untuned) = find_algorithm(&spec, tuning.algorithm.as_ref())?;
        let problem = &spec.problem_entry(registry)?.expect("a spec with an algorithm has a problem");
        // `--set` on a parameter says where the tuning starts, and must reach the tuned entry too.
        let prefix = format!("{}.", untuned.label);
        for (key, value) in spec.overrides.extract_if(.., |key, _| !problem.has_setting(key)) {
            untuned.params.insert(key.strip_prefix(&prefix).unwrap_or(&key).into(), value);
        }
        let infos = untuned.entry(problem)?.map(|entry| &entry.parameters[..]);
        let takes = |key: &str| {
            !problem.has_setting(key)
                && infos.map_or(!untuned.added, |infos| infos.iter().any(|info| info.name == key))
        };
        let domains = if tuning.space.is_empty() { swept_space(&part, takes) } else { tuning.space.clone() };
        if domains.is_empty() {
            let message = format!(
                "there is nothing to tune for `{}`: give --param KEY=A,B,C or KEY=FROM..TO, or `tune: {{space: ..}}`; `repro list {}` shows the parameters",
                untuned.label, problem.name
            );
            return Err(Error::input(message).at(&spec.invocation.spec));
        }
        let (mut start, mut space) = (Given::new(), IndexMap::new());
        for (key, domain) in domains {
            let place = domain.place().clone();
            if problem.has_setting(&key) {
                let message = format!("`{key}` is a setting of the problem, not a parameter to tune");
                return Err(place.error(message));
            }
            let info = infos.map(|infos| parameters::find("parameter", infos, &key));
            let info = info.transpose().map_err(|error| error.at(&place))?;
            let default = info.map(|info| place.placed(info.default.clone()));
            let mut own = untuned.params.get(&key).cloned().or(default);
            check_placeholder(&untuned, &key).map_err(|error| error.at(&place))?;
            let mut choices = Choices::new(domain, info, own.as_ref().map(|own| &own.value), tuning.method);
            check_count(&key, choices.values.len(), &place)?;
            if let Some(info) = info {
                for value in choices.values.iter_mut().chain(&mut own) {
                    value.value = value.with(|value| info.check(value))?;
                }
            }
            start.extend(own.map(|value| (key.clone(), value)));
            space.insert(key, choices);
        }

        let mut rules = tuning.forbidden.iter().chain(tuning.conditions.values());
        if let Some(rule) = rules.next().filter(|_| tuning.method == Some(Search::Taguchi)) {
            let message = "a Taguchi array needs all its rows, so `forbidden` and `when` need a race";
            return Err(rule.place.error(message));
        }
        if tuning.measure == Some(Measure::Seconds) && part.time_limit.or(untuned.timeout).is_none() {
            let message = "tuning for speed counts an unsolved run as twice the limit, so the spec needs a `time_limit`";
            return Err(Error::input(message).at(&spec.invocation.spec));
        }

        keep_settings(&mut part, problem, &spec.overrides);
        let (training, holdout) = split(std::mem::take(&mut part.instances), tuning.holdout.as_deref())?;
        let points = part.point_count();
        if points.saturating_mul(training.len()) > MAX_CASES {
            let message = format!("tuning takes at most {MAX_CASES} combinations of instance and settings");
            return Err(spec.root.error(message));
        }
        let mut cases: Vec<_> =
            (0..training.len()).flat_map(|at| (0..points).map(move |point| (at, point))).collect();
        cases.shuffle(&mut Rng::seed_from_u64(spec.seed));

        let name = untuned.label.replace(|letter: char| !letter.is_alphanumeric(), "-");
        spec.folder.as_mut_os_string().push(format!("-tune-{name:.60}"));
        spec.title = format!("Tuning {}", untuned.label);
        (spec.parts, spec.solutions, spec.figures, spec.claims) = Default::default();
        (spec.published, spec.tables, spec.changes) = Default::default();
        (untuned.replicates, untuned.added) = (untuned.replicates.filter(|&count| count == 1), false);
        let confirm = tuning.confirm.unwrap_or(CONFIRMATION_RUNS.div_ceil(points));
        Ok(Self {
            spec,
            problem: problem.clone(),
            untuned,
            start,
            space,
            tuning: tuning.clone(),
            training,
            holdout,
            part,
            cases,
            confirm,
        })
    }

    pub fn is_for_speed(&self) -> bool {
        self.tuning.measure == Some(Measure::Seconds)
    }

    /// How many blocks it takes to visit every instance under every choice of settings.
    pub fn cases(&self) -> usize {
        self.cases.len()
    }

    /// Whether a candidate is the untuned algorithm.
    pub fn is_start(&self, candidate: &Given) -> bool {
        candidate.iter().all(|(key, given)| self.start.get(key).is_some_and(|own| own.value == given.value))
    }

    /// The algorithm with other values for some parameters.
    pub fn with(&self, candidate: &Given) -> AlgorithmSpec {
        let mut algorithm = self.untuned.clone();
        algorithm.params.extend(candidate.clone());
        algorithm
    }

    pub fn tuned(&self, candidate: &Given) -> AlgorithmSpec {
        AlgorithmSpec { label: format!("{}-tuned", self.untuned.label), added: true, ..self.with(candidate) }
    }

    /// A part for each block, in which each candidate runs once on one case.
    pub fn search(&self, candidates: &[&Given], blocks: ops::Range<usize>) -> Spec {
        let part = |block: usize| {
            let (instance, point) = self.cases[block % self.cases.len()];
            Part {
                instances: vec![self.training[instance].clone()],
                algorithms: candidates.iter().map(|candidate| self.with(candidate)).collect(),
                axes: vec![vec![self.part.point(point)]],
                replicates: 1,
                first_replicate: 1 + block / self.cases.len(),
                ..self.part.clone()
            }
        };
        Spec { parts: blocks.map(part).collect(), ..self.spec.clone() }
    }

    /// Some algorithms on fresh seeds, and on the held-out instances if there are any.
    pub fn confirmation(&self, algorithms: Vec<AlgorithmSpec>) -> Spec {
        let part = Part {
            instances: if self.holdout.is_empty() { &self.training } else { &self.holdout }.clone(),
            algorithms,
            replicates: self.confirm,
            first_replicate: FIRST_FRESH_REPLICATE,
            ..self.part.clone()
        };
        Spec { parts: vec![part], ..self.spec.clone() }
    }
}

/// The algorithm with this label, or else the first newcomer, or else the first; and the first part that runs it.
fn find_algorithm(spec: &Spec, label: Option<&Placed<String>>) -> Result<(Part, AlgorithmSpec)> {
    let all =
        || spec.parts.iter().flat_map(|part| part.algorithms.iter().map(move |algorithm| (part, algorithm)));
    let (part, algorithm) = match label {
        Some(label) => label.with(|label| {
            let labels: IndexSet<_> = all().map(|(_, algorithm)| &algorithm.label).collect();
            all()
                .find(|(_, algorithm)| algorithm.label == *label)
                .ok_or_else(|| suggest::unknown("algorithm", label, labels))
        })?,
        None => (all().find(|(_, algorithm)| algorithm.added).or_else(|| all().next()))
            .ok_or_else(|| Error::input("it runs no algorithm to tune").at(&spec.invocation.spec))?,
    };
    Ok((part.clone(), algorithm.clone()))
}

/// A plain program gets a parameter only through its placeholder, and has no default for it.
fn check_placeholder(algorithm: &AlgorithmSpec, key: &str) -> Result<()> {
    let Some((words, _)) = algorithm.plain() else { return Ok(()) };
    if !template::mentions(words, key) {
        return Err(Error::input(format!(
            "the command has no `{{{key}}}`, so tuning `{key}` would change nothing"
        )));
    }
    if !algorithm.params.contains_key(key) && !template::OWN.contains(&key) {
        return Err(Error::input(format!(
            "`{key}` has no untuned value to compare with: give it one under `params`, or use --set {key}=VALUE"
        )));
    }
    Ok(())
}

/// The values that a part's sweeps and Taguchi design give to an algorithm's parameters.
fn swept_space(part: &Part, takes: impl Fn(&str) -> bool) -> Space {
    let mut space = part.taguchi.as_ref().map(|design| design.factors.clone()).unwrap_or_default();
    for (key, value) in part.axes.iter().flatten().flatten() {
        let values = space.entry(key.clone()).or_default();
        if values.iter().all(|other| other.value != value.value) {
            values.push(value.clone());
        }
    }
    space.retain(|key, values| takes(key) && values.len() > 1);
    space.into_iter().map(|(key, values)| (key, Domain::List(values))).collect()
}

/// Leaves a part with no algorithms, and with only those sweeps that are over settings.
fn keep_settings(part: &mut Part, problem: &ProblemEntry, overrides: &Given) {
    (part.name, part.taguchi, part.algorithms, part.compare) = (None, None, Vec::new(), true);
    for axis in &mut part.axes {
        let mut points = IndexMap::<Vec<Value>, Given>::new();
        for mut point in axis.drain(..) {
            point.retain(|key, _| problem.has_setting(key) && !overrides.contains_key(key));
            points.insert(point.values().map(|value| value.value.clone()).collect(), point);
        }
        axis.extend(points.into_values());
    }
}

/// (training, held out). By default every second instance or cluster is held out.
fn split(
    instances: Vec<InstanceSpec>,
    holdout: Option<&[Placed<String>]>,
) -> Result<(Vec<InstanceSpec>, Vec<InstanceSpec>)> {
    let labels = || instances.iter().map(|instance| &instance.label);
    let (mut held, mut clusters) = (IndexSet::new(), IndexSet::new());
    for instance in instances.iter().filter(|_| holdout.is_none()) {
        let (cluster, _) = clusters.insert_full(instance.cluster().unwrap_or(instance.label.clone()));
        if cluster % 2 == 1 {
            held.insert(instance.label.clone());
        }
    }
    for label in holdout.unwrap_or_default() {
        if labels().all(|other| *other != label.value) {
            return Err(suggest::unknown("instance", &label.value, labels()).at(&label.place));
        }
        held.insert(label.value.clone());
        if held.len() == instances.len() {
            return Err(label.place.error("this holds out every instance, and leaves none to tune on"));
        }
    }
    Ok(instances.into_iter().partition(|instance| !held.contains(&instance.label)))
}
