//! Fuzzy queuing maximal covering location-allocation with several services (Amiri, Alipour and
//! Heidari), and the crisp, one-service model of Marianov and Serra that it extends.
//!
//! Each service opens a fixed number of servers at nodes and assigns nodes to them, within the
//! load that each server's queue allows. The objective is the population covered by each service,
//! plus each node's best coverage from a single site.

mod draw;
mod generate;
mod instance;
mod objective;
mod paper;
mod read;
mod reference;

use instance::describe;
pub use instance::{Fqmclam, QueueBound, Rule, Service, Settings};
pub use objective::{Plan, Server};
use serde_json::Value as Json;

use crate::{
    Drawing, Evaluation, Known, Problem, Provenance, Registry, Result, Sense, Source, Table, Text, Value,
};

pub(crate) fn register(registry: &mut Registry) {
    registry
        .add::<paper::Genetic>()
        .add_variant::<paper::Genetic>(
            "memetic",
            "the paper's memetic algorithm: `ga`, with a step of local search on each new chromosome",
            &[("population", "100"), ("local_search", "step")],
        )
        .add::<reference::Best>()
        .add::<reference::Exact>();
}

impl Problem for Fqmclam {
    const NAME: &'static str = "fqmclam";
    const ABOUT: &'static str = "place queuing servers for several services, to cover the most people";
    const SENSE: Sense = Sense::Maximise;
    const OBJECTIVE: &'static str = "coverage and co-location";
    const EXTENSIONS: &'static [&'static str] = &["txt"];
    const INSTANCES: &'static [(&'static str, &'static str)] = &[
        ("p1_printed", "problem 1 (Table 1): 16 nodes and 2 services, on a recovered 4 x 4 grid"),
        ("p1_recovered", "problem 1 with node 16's population and the capacities fitted to Table 3"),
        ("p2_printed", "problem 2 (Table 4): 25 nodes and 3 services, on a stand-in 5 x 5 grid"),
        ("p2_upper", "problem 2 with the capacities of `p1_recovered`'s reading"),
        ("p2_width_W", "problem 2 on a stand-in grid that is W nodes wide"),
        ("random-NODES-SEED", "random points with the density and services of problem 2"),
        ("local-NODES-SEED", "the same, with a short reach for every service"),
    ];

    type Settings = Settings;
    type Solution = Plan;

    fn load(source: &Source, settings: &Settings) -> Result<Self> {
        read::instance(source, settings)
    }

    fn named(name: &str, data: &Source, settings: &Settings) -> Option<Result<Self>> {
        read::named(name, data, settings).or_else(|| generate::named(name, settings))
    }

    fn evaluate(&self, plan: &Plan) -> Evaluation {
        objective::evaluate(self, plan)
    }

    fn encode(&self, plan: &Plan) -> Json {
        plan.encode(&self.ids)
    }

    fn decode(&self, json: &Json) -> Result<Plan> {
        Plan::decode(json, &self.ids)
    }

    fn read_solution(&self, text: &Text) -> Option<Result<Plan>> {
        read::plan::read(self, text)
    }

    fn solution_table(&self, plan: &Plan) -> Option<Table> {
        Some(read::plan::to_table(self, plan))
    }

    fn implied_settings(&self) -> Vec<(&'static str, Value)> {
        read::implied_settings(self)
    }

    fn provenance(&self) -> Provenance {
        self.provenance.clone()
    }

    fn known(&self) -> Option<Known> {
        self.known
    }

    fn facts(&self) -> Vec<(&'static str, f64)> {
        vec![
            ("nodes", self.nodes() as f64),
            ("services", self.services.len() as f64),
            ("total_population", self.population.iter().sum()),
            ("capacity_bound", objective::capacity_bound(self)),
        ]
    }

    fn tables(&self) -> Vec<(&'static str, Table)> {
        vec![("nodes", describe::nodes(self)), ("services", describe::services(self))]
    }

    fn explain(&self, plan: &Plan) -> Vec<(&'static str, Table)> {
        vec![("sites", describe::sites(self, plan))]
    }

    fn draw(&self, plan: Option<&Plan>) -> Result<Vec<Drawing>> {
        Ok(draw::draw(self, plan))
    }

    fn describe(&self) -> Result<Json> {
        Ok(describe::json(self))
    }
}
