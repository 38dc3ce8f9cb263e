//! Vehicle routing with stochastic demands: one vehicle, a fixed order of customers, and preventive
//! restocking (Ghorbani and Meybodi).
//!
//! Node 0 is the depot. A solution lists the customers `1..=n` in the order of their visits; inside
//! the algorithms, `stops` is that list with the depot at both ends.

mod draw;
mod generate;
mod instance;
mod objective;
mod paper;
mod read;
mod reference;

pub use instance::{Law, Settings, Vrpsd};
#[doc(hidden)]
pub use objective::Kernel;
use objective::Policy;
use serde_json::{Value as Json, json};

pub use crate::formats::tsplib::Metric;
use crate::{
    Drawing, Evaluation, Known, Problem, Provenance, Registry, Result, Sense, Source, Table, Text, Value,
};

/// How many ids a violation lists before it only counts them.
const MAX_IDS_SHOWN: usize = 10;

pub(crate) fn register(registry: &mut Registry) {
    paper::register(registry);
    reference::register(registry);
}

impl Problem for Vrpsd {
    const NAME: &'static str = "vrpsd";
    const ABOUT: &'static str = "Vehicle routing with stochastic demands and preventive restocking";
    const SENSE: Sense = Sense::Minimise;
    const OBJECTIVE: &'static str = "expected cost";
    const WORK: &'static str = "stages";
    const EXTENSIONS: &'static [&'static str] = &["vrp", "csv"];
    const INSTANCES: &'static [(&'static str, &'static str)] = &[
        ("instance1", "Table 1 of the paper: 19 customers, capacity 203"),
        ("instance2", "Table 2 of the paper: 24 customers, capacity 150"),
        ("uniform-N-SEED", "N generated customers, spread evenly over a square"),
        ("clustered-N-SEED", "N generated customers around two centres"),
    ];

    type Settings = Settings;
    /// The customers in the order of their visits, without the depot.
    type Solution = Vec<usize>;

    fn load(source: &Source, settings: &Settings) -> Result<Self> {
        read::file(source, settings)
    }

    fn named(name: &str, data: &Source, settings: &Settings) -> Option<Result<Self>> {
        match name {
            "instance1" | "instance2" => Some(read::bundled(name, data, settings)),
            _ => generate::named(name, settings),
        }
    }

    fn evaluate(&self, tour: &Vec<usize>) -> Evaluation {
        if let Some(fault) = self.fault(tour) {
            return Evaluation::new(f64::NAN).violating([fault]);
        }
        let mut is_visited = vec![false; self.customers() + 1];
        tour.iter().for_each(|&customer| is_visited[customer] = true);
        let missing: Vec<usize> = (1..=self.customers()).filter(|&u| !is_visited[u]).collect();
        let violation = (!missing.is_empty()).then(|| {
            let ids: Vec<String> =
                missing.iter().take(MAX_IDS_SHOWN).map(|&u| self.ids[u].to_string()).collect();
            let rest = if missing.len() > MAX_IDS_SHOWN { ", ..." } else { "" };
            let (missing, all) = (missing.len(), self.customers());
            format!("the tour misses {missing} of the {all} customers: {}{rest}", ids.join(", "))
        });
        Evaluation::new(self.expected_cost(tour)).violating(violation)
    }

    fn encode(&self, tour: &Vec<usize>) -> Json {
        json!({"tour": self.ids.encode(tour.iter().copied().filter(|&node| node <= self.customers()))})
    }

    fn decode(&self, json: &Json) -> Result<Vec<usize>> {
        self.ids.decode(json, "tour", "customer")
    }

    fn read_solution(&self, text: &Text) -> Option<Result<Vec<usize>>> {
        read::solution(self, text)
    }

    fn implied_settings(&self) -> Vec<(&'static str, Value)> {
        let law =
            if self.demands.iter().all(|demand| demand.is_uniform) { Law::Uniform } else { Law::Poisson };
        vec![("capacity", self.capacity.into()), ("demand", law.name().into())]
    }

    fn provenance(&self) -> Provenance {
        self.provenance.clone()
    }

    fn known(&self) -> Option<Known> {
        self.known
    }

    fn facts(&self) -> Vec<(&'static str, f64)> {
        let total: f64 = self.demands.iter().map(|demand| demand.mean()).sum();
        vec![
            ("customers", self.customers() as f64),
            ("capacity", self.capacity as f64),
            ("total_demand", total),
            ("loads", total / self.capacity as f64),
        ]
    }

    fn tables(&self) -> Vec<(&'static str, Table)> {
        let mut table = Table::new(["node", "x", "y", "avg_demand", "spread"]);
        for (node, demand) in self.demands.iter().enumerate() {
            let (x, y) = self.points.as_ref().map(|points| points[node]).unzip();
            let spread = demand.is_uniform.then_some(demand.probabilities.len() / 2);
            table.push([(&self.ids[node]).into(), x.into(), y.into(), demand.mean().into(), spread.into()]);
        }
        vec![("nodes", table)]
    }

    fn explain(&self, tour: &Vec<usize>) -> Vec<(&'static str, Table)> {
        if self.fault(tour).is_some() {
            return Vec::new();
        }
        let mut table =
            Table::new(["customer", "avg_demand", "threshold", "refill_probability", "failure_probability"]);
        for visit in Policy::of(self, tour).visits {
            table.push([
                Value::from(&self.ids[visit.customer]),
                self.demands[visit.customer].mean().into(),
                visit.threshold.into(),
                visit.threshold.map(|_| visit.refill_probability).into(),
                visit.failure_probability.into(),
            ]);
        }
        vec![("thresholds", table)]
    }

    fn draw(&self, tour: Option<&Vec<usize>>) -> Result<Vec<Drawing>> {
        draw::draw(self, tour.map(Vec::as_slice))
    }

    fn describe(&self) -> Result<Json> {
        let nodes = 0..=self.customers();
        let demands = self.demands.iter().map(|demand| {
            json!({"mean": demand.mean(), "least": demand.min_amount, "probabilities": demand.probabilities})
        });
        Ok(json!({
            "nodes": self.ids.encode(nodes.clone()),
            "coordinates": self.points,
            "distances": nodes.map(|node| self.distances_from(node)).collect::<Vec<_>>(),
            "demands": demands.collect::<Vec<_>>(),
            "capacity": self.capacity,
            "failure_cost": self.failure_cost,
        }))
    }

    fn evaluation_work(&self) -> f64 {
        (self.customers() + 1) as f64
    }
}
