//! Instances from CSV tables and CVRPLIB files.

use super::{
    Settings, Vrpsd,
    instance::{DEPOT, Demand, Law, MAX_CAPACITY, Nodes, check_size},
};
use crate::{
    Basis, Error, Ids, Known, Limits, Provenance, Result, Sheet, SheetRow, Source, Text,
    formats::{
        columns::{Column, NODE},
        places::Places,
        solutions,
        tsplib::{self, COORDINATE, Distances, Tsplib},
    },
    text::warning::warn,
};

const AMOUNT: Limits = Limits::at_least(0.0);
const DEMAND: Column = Column::required(
    "avg_demand",
    &["demand", "mean_demand", "average_demand", "expected_demand", "demands", "mean"],
);
/// Words in the names of columns that hold constraints, which this model does not have.
const CONSTRAINTS: [&str; 9] =
    ["time", "window", "ready", "due", "earliest", "latest", "tw", "service", "pickup"];

pub(super) fn file(source: &Source, settings: &Settings) -> Result<Vrpsd> {
    if source.is_folder() {
        return Err(Error::input("this is a folder, but a `vrpsd` instance is one CSV or CVRPLIB file"));
    }
    let text = source.read()?;
    if tsplib::is_tsplib(&text) { cvrplib(&text, settings) } else { table(&text, None, settings) }
}

/// One of the paper's two instances, which `instances.csv` lists.
pub(super) fn bundled(name: &str, data: &Source, settings: &Settings) -> Result<Vrpsd> {
    let index = Sheet::parse(&data.join("instances.csv").read()?, &["instance", "capacity", "best_known"])?;
    let entry = index.rows().find(|row| row.text("instance") == name);
    let entry = entry.ok_or_else(|| Error::input("no such bundled instance"))?;
    let capacity = entry.whole("capacity", AMOUNT)?;
    let mut problem = table(&data.join(&format!("{name}.csv")).read()?, Some(capacity), settings)?;
    let defaults = Settings::default();
    if (problem.capacity, settings.failure_cost, settings.metric)
        == (capacity, defaults.failure_cost, defaults.metric)
        && settings.demand != Some(Law::Poisson)
    {
        problem.known = Some(Known::best_found(entry.number("best_known", AMOUNT)?));
    }
    Ok(problem)
}

fn table(text: &Text, capacity: Option<usize>, settings: &Settings) -> Result<Vrpsd> {
    let law = settings.demand.unwrap_or(Law::Uniform);
    let spread = if law == Law::Uniform { Column::required } else { Column::optional }("spread", &[]);
    let sheet = Sheet::with_places(text, &[NODE, DEMAND, spread], true).map_err(|error| {
        match error.message().contains("no column `spread`") {
            true => error.context("`spread` is needed unless you set `demand=poisson`"),
            false => error,
        }
    })?;
    let is_constraint = |name: &str| name.split('_').any(|word| CONSTRAINTS.contains(&word));
    sheet.warn_of_unread("`vrpsd` has no such constraint", is_constraint);
    let capacity = settings.capacity.or(capacity).ok_or_else(|| {
        Error::input("a CSV file does not give the vehicle's `capacity`: set it, as in `--set capacity=100`")
    })?;
    check_size(sheet.rows().len().saturating_sub(1), capacity)?;

    let ids = sheet.ids("node")?;
    let places = Places::read(&sheet, COORDINATE)?.expect("the coordinates are required");
    let distances = places.distances(settings.metric);
    distances.warn_of_zeros(None, text.name());
    let demands = sheet.rows().enumerate().map(|(node, row)| match node {
        0 => depot_demand(row),
        _ => customer_demand(row, law, capacity),
    });
    let nodes =
        Nodes { ids, demands: demands.collect::<Result<_>>()?, distances, points: Some(places.points) };
    Ok(Vrpsd::new(nodes, capacity, settings))
}

fn depot_demand(row: SheetRow) -> Result<Demand> {
    for column in ["avg_demand", "spread"] {
        if row.optional_number(column, AMOUNT)?.is_some_and(|amount| amount > 0.0) {
            return Err(row.error(column, "the first row is the depot, which cannot have a demand"));
        }
    }
    Ok(Demand::uniform(0, 0))
}

fn customer_demand(row: SheetRow, law: Law, capacity: usize) -> Result<Demand> {
    let mean = row.number("avg_demand", AMOUNT)?;
    let spread = if law == Law::Uniform { row.whole("spread", AMOUNT)? } else { 0 };
    demand(law, mean, spread, capacity).map_err(|message| row.error("avg_demand", message))
}

/// The demand with this mean, or the reason why it is invalid.
pub(super) fn demand(law: Law, mean: f64, spread: usize, capacity: usize) -> Result<Demand, String> {
    let most = if law == Law::Uniform { mean + spread as f64 } else { mean };
    match law {
        _ if most > capacity as f64 => {
            Err(format!("a demand of {most} is above the vehicle's capacity of {capacity}"))
        }
        Law::Poisson => Ok(Demand::poisson(mean, capacity)),
        _ if mean.fract() != 0.0 => Err(format!("a uniform demand needs a whole mean, not {mean}")),
        _ if spread as f64 > mean => {
            Err(format!("a mean of {mean} with a spread of {spread} allows a negative demand"))
        }
        Law::Uniform => Ok(Demand::uniform(mean as usize, spread)),
    }
}

fn cvrplib(text: &Text, settings: &Settings) -> Result<Vrpsd> {
    let file = Tsplib::parse(text)?;
    let means = file.demands.as_ref();
    let means = means.ok_or_else(|| Error::input("no DEMAND_SECTION: this is not a CVRPLIB file"))?;
    if file.has_fixed_edges {
        return Err(Error::input("a FIXED_EDGES_SECTION is not supported"));
    }
    let capacity = settings.capacity.map_or_else(|| own_capacity(&file), Ok)?;
    check_size(means.len().saturating_sub(1), capacity)?;

    file.distances.warn_of_zeros(Some(settings.metric), text.name());
    let depot = depot(&file)?;
    if means[depot] > 0.0 {
        return Err(Error::input(format!("node {} is the depot, but has a demand", file.ids[depot])));
    }
    let order: Vec<usize> = [depot].into_iter().chain((0..means.len()).filter(|&u| u != depot)).collect();
    let (mut ids, mut demands) = (Ids::default(), Vec::new());
    for &node in &order {
        let id = &file.ids[node];
        let demand = demand(settings.demand.unwrap_or(Law::Poisson), means[node], 0, capacity);
        demands.push(demand.map_err(|message| Error::input(format!("node {id}: {message}")))?);
        ids.insert(id.clone());
    }
    let distances = match file.distances {
        Distances::Points { points, rule, metric } => {
            Distances::Points { points: permuted(&points, &order), rule, metric }
        }
        Distances::Matrix { nodes, entries } => {
            let rows = order.iter().flat_map(|&from| permuted(&entries[from * nodes..][..nodes], &order));
            Distances::Matrix { nodes, entries: rows.collect() }
        }
    };
    let points = file.layout.map(|points| permuted(&points, &order));
    let mut problem = Vrpsd::new(Nodes { ids, points, distances, demands }, capacity, settings);
    let is_limit = |key: &String| ["DISTANCE", "SERVICE_TIME", "TIME"].iter().any(|word| key.contains(word));
    if file.unread.iter().any(is_limit) {
        let note = format!(
            "The file's limits are left out ({}): the VRPSD has no such constraints.",
            file.unread.join(", ")
        );
        problem.provenance = Provenance::new(Basis::StandIn, note);
    }
    if !file.unread.is_empty() {
        warn(text.name(), format_args!("`vrpsd` leaves out {}", file.unread.join(", ")));
    }
    Ok(problem)
}

/// A tour from another solver. The routes of a CVRPLIB solution are driven one after the other, and a round
/// trip through all nodes starts at the depot.
pub(super) fn solution(problem: &Vrpsd, text: &Text) -> Option<Result<Vec<usize>>> {
    let from_depot = |mut tour: Vec<usize>| {
        let start = tour.iter().position(|&node| node == DEPOT).unwrap_or(0);
        tour.rotate_left(start);
        tour.retain(|&node| node != DEPOT);
        tour
    };
    solutions::routes(text, problem.customers())
        .or_else(|| Some(solutions::tour(text, &problem.ids, "customer")?.map(from_depot)))
}

fn own_capacity(file: &Tsplib) -> Result<usize> {
    match file.capacity {
        None => Err(Error::input("no CAPACITY: add it, or give it as in `--set capacity=100`")),
        Some(capacity) if capacity.fract() != 0.0 || capacity > MAX_CAPACITY => Err(Error::input(format!(
            "CAPACITY is {capacity}, but must be a whole number of at most {MAX_CAPACITY}"
        ))),
        Some(capacity) => Ok(capacity as usize),
    }
}

fn depot(file: &Tsplib) -> Result<usize> {
    match file.depots[..] {
        [depot] => Ok(depot),
        [] => Err(Error::input("no depot: the file needs a DEPOT_SECTION that names one node")),
        _ => Err(Error::input(format!(
            "the DEPOT_SECTION names {} depots, but the vehicle has exactly one",
            file.depots.len()
        ))),
    }
}

fn permuted<T: Copy>(values: &[T], order: &[usize]) -> Vec<T> {
    order.iter().map(|&position| values[position]).collect()
}
