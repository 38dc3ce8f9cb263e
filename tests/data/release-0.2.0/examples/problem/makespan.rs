//! Give each job to one of several identical machines, so that the last machine ends early.

use repro::{
    Error, Evaluation, Ids, Known, Limits, Problem, Result, Sense, Sheet, Source,
    serde_json::{Value as Json, json},
};

repro::parameters! {
    /// What a spec can change about an instance.
    pub struct Settings {
        /// How many machines there are.
        machines: usize = 2 => Limits::at_least(1.0).at_most(10_000.0),
    }
}

pub struct Makespan {
    pub times: Vec<f64>,
    pub machines: usize,
    ids: Ids,
    optimum: Option<f64>,
}

impl Problem for Makespan {
    const NAME: &str = "makespan";
    const ABOUT: &str = "schedule jobs on identical machines (an example)";
    const SENSE: Sense = Sense::Minimise;
    const OBJECTIVE: &str = "makespan";
    const WORK: &str = "jobs placed";
    const INSTANCES: &[(&str, &str)] = &[("tight", "the worst case of longest-first, for any `machines`")];

    type Settings = Settings;
    /// The jobs of each machine.
    type Solution = Vec<Vec<usize>>;

    fn load(source: &Source, settings: &Settings) -> Result<Self> {
        let sheet = Sheet::parse(&source.read()?, &["job", "time"])?;
        let times = sheet.rows().map(|row| row.number("time", Limits::above(0.0).at_most(1e12)));
        let (times, ids) = (times.collect::<Result<_>>()?, sheet.ids("job")?);
        if ids.is_empty() {
            return Err(Error::input("there are no jobs"));
        }
        Ok(Self { times, machines: settings.machines, ids, optimum: None })
    }

    fn evaluate(&self, schedule: &Self::Solution) -> Evaluation {
        let mut placed = vec![0; self.times.len()];
        schedule.iter().flatten().for_each(|&job| placed[job] += 1);
        let misplaced = (0..placed.len()).filter(|&job| placed[job] != 1);
        let too_many =
            (schedule.len() > self.machines).then(|| format!("more than {} machines", self.machines));
        let loads = schedule.iter().map(|jobs| jobs.iter().map(|&job| self.times[job]).sum());
        Evaluation::new(loads.fold(0.0, f64::max))
            .violating(misplaced.map(|job| format!("job {} is placed {} times", self.ids[job], placed[job])))
            .violating(too_many)
    }

    fn encode(&self, schedule: &Self::Solution) -> Json {
        json!({"machines": schedule.iter().map(|jobs| self.ids.encode(jobs.iter().copied())).collect::<Json>()})
    }

    fn decode(&self, json: &Json) -> Result<Self::Solution> {
        let malformed = || Error::input(r#"a solution has the form {"machines": [[1, 3], [2]]}"#);
        let jobs = |machine: &Json| {
            machine
                .as_array()
                .ok_or_else(malformed)?
                .iter()
                .map(|id| self.ids.decode_one(id, "job"))
                .collect()
        };
        json["machines"].as_array().ok_or_else(malformed)?.iter().map(jobs).collect()
    }

    /// Two jobs of each time from m to 2m - 1, and a third of time m. They fill m machines to exactly 3m.
    fn named(name: &str, _data: &Source, &Settings { machines }: &Settings) -> Option<Result<Self>> {
        (name == "tight").then(|| {
            let times = (machines..2 * machines).flat_map(|time| [time, time]).chain([machines]);
            let (ids, optimum) = (Ids::numbered(1, 2 * machines + 1), Some(3.0 * machines as f64));
            Ok(Self { times: times.map(|time| time as f64).collect(), machines, ids, optimum })
        })
    }

    fn known(&self) -> Option<Known> {
        self.optimum.map(Known::optimum)
    }

    fn facts(&self) -> Vec<(&'static str, f64)> {
        let mean_load = self.times.iter().sum::<f64>() / self.machines as f64;
        vec![("lower_bound", self.times.iter().copied().fold(mean_load, f64::max))]
    }

    fn describe(&self) -> Result<Json> {
        Ok(
            json!({"jobs": self.ids.encode(0..self.ids.len()), "times": self.times, "machines": self.machines}),
        )
    }
}
