//! Weighted set covering: the cheapest columns of a 0-1 matrix that cover every row.
//!
//! After Rajabpour Sanati and Naimi Sadigh (2017), who compare an improvement-value heuristic with
//! simulated annealing tuned by a Taguchi design.

mod draw;
mod generate;
mod instance;
mod objective;
mod paper;
mod read;
mod reference;

pub use instance::{SetCover, Settings};
pub use objective::Cover;
use serde_json::{Value as Json, json};

pub use crate::formats::orlib::Layout;
use crate::{
    Drawing, Error, Evaluation, Known, Problem, Provenance, Registry, Result, Sense, Source, Text, Value,
    formats::solutions,
};

pub(crate) fn register(registry: &mut Registry) {
    registry
        .add::<paper::Improvement>()
        .add::<paper::ImprovementRect>()
        .add::<paper::Annealing>()
        .add::<reference::Chvatal>()
        .add::<reference::Exact>()
        .add::<reference::Best>();
}

impl Problem for SetCover {
    const NAME: &'static str = "setcover";
    const ABOUT: &'static str = "Weighted set covering: the cheapest columns that cover every row";
    const SENSE: Sense = Sense::Minimise;
    const OBJECTIVE: &'static str = "cost";
    const WORK: &'static str = "matrix entries visited";
    const EXTENSIONS: &'static [&'static str] = &["txt", "csv"];
    const INSTANCES: &'static [(&'static str, &'static str)] = generate::INSTANCES;

    type Settings = Settings;
    type Solution = Cover;

    fn load(source: &Source, settings: &Settings) -> Result<Self> {
        read::instance(source, settings)
    }

    fn named(name: &str, data: &Source, settings: &Settings) -> Option<Result<Self>> {
        generate::named(name, data, settings)
    }

    fn evaluate(&self, cover: &Cover) -> Evaluation {
        objective::evaluate(self, cover)
    }

    fn encode(&self, cover: &Cover) -> Json {
        let mut columns = cover.columns.clone();
        columns.sort_unstable();
        let id = |column: usize| (column < self.columns()).then(|| self.id(column as u32));
        json!({"columns": columns.into_iter().map(id).collect::<Vec<_>>()})
    }

    fn decode(&self, json: &Json) -> Result<Cover> {
        if let Some(ids) = &self.ids {
            return ids.decode(json, "columns", "node").map(Cover::new);
        }
        let list = json.get("columns").and_then(Json::as_array);
        let list = list.ok_or_else(|| Error::input("a solution has the form {\"columns\": [...]}"))?;
        Ok(Cover { columns: list.iter().map(|id| self.numbered_column(id)).collect::<Result<_>>()? })
    }

    fn read_solution(&self, text: &Text) -> Option<Result<Cover>> {
        Some(solutions::listed(text)?.and_then(|ids| self.decode(&json!({"columns": ids}))))
    }

    fn provenance(&self) -> Provenance {
        self.provenance.clone()
    }

    fn known(&self) -> Option<Known> {
        *self.known.get_or_init(|| instance::optima::lookup(&self.matrix).map(Known::optimum))
    }

    fn facts(&self) -> Vec<(&'static str, f64)> {
        let (rows, columns, nonzeros) =
            (self.rows() as f64, self.columns() as f64, self.matrix.nonzeros() as f64);
        let mut facts = vec![
            ("rows", rows),
            ("columns", columns),
            ("nonzeros", nonzeros),
            ("density_percent", 100.0 * nonzeros / (rows * columns)),
            ("cost_sum", self.matrix.units.to_cost(self.matrix.costs.iter().sum())),
            ("components", self.matrix.components().len() as f64),
        ];
        if self.is_node_instance() && self.matrix.by_row == self.matrix.by_column {
            facts.push(("edges", (nonzeros - rows) / 2.0));
        }
        facts
    }

    fn draw(&self, cover: Option<&Cover>) -> Result<Vec<Drawing>> {
        Ok(vec![draw::draw(self, cover)?])
    }

    fn describe(&self) -> Result<Json> {
        let ids = |positions: &[u32]| positions.iter().map(|&position| self.id(position)).collect::<Vec<_>>();
        let column = |column: u32| {
            let (cost, rows) = (Value::from(self.cost(column as usize)), ids(self.matrix.rows_of(column)));
            json!({"id": self.id(column), "cost": cost, "rows": rows})
        };
        Ok(json!({
            "rows": (0..self.rows() as u32).map(|row| self.id(row)).collect::<Vec<_>>(),
            "columns": (0..self.columns() as u32).map(column).collect::<Vec<_>>(),
        }))
    }

    /// Scoring a cover visits about one entry for each row.
    fn evaluation_work(&self) -> f64 {
        self.rows() as f64
    }
}
