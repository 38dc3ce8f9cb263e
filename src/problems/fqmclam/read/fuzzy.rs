//! Reads a fuzzy instance: `nodes.csv`, `services.csv` and perhaps `distances.csv`.

use crate::{
    Error, Limits, Result, Sheet, SheetRow, Source,
    formats::{
        columns::{Column, NODE, NODES},
        matrix,
        places::Places,
    },
    problems::fqmclam::{
        QueueBound, Settings,
        instance::{InstanceData, ServiceData, queue::FuzzyQueue},
    },
    text::warning::warn,
};

/// Far above real populations, rates and coordinates, and far below where sums overflow.
const MAX_VALUE: f64 = 1e15;
pub(super) const AMOUNT: Limits = Limits::at_least(0.0).at_most(MAX_VALUE);
pub(super) const COORDINATE: Limits = Limits::at_least(-MAX_VALUE).at_most(MAX_VALUE);
pub(super) const POPULATION: Column = Column::required("population", &["pop", "demand", "weight", "people"]);

pub(super) const SERVICES: &[&str] = &["services", "service"];
const DISTANCES: &[&str] = &["distances", "distance", "distance_matrix", "dist", "dist_matrix", "matrix"];

pub(super) fn read(folder: &Source, settings: &Settings) -> Result<InstanceData> {
    settings.refuse_crisp()?;
    let (nodes_file, services_file) = (folder.table(NODES)?, folder.table(SERVICES)?);
    let mut columns = vec![Column::required("service", &["id", "name"]).id()];
    columns
        .extend(["servers", "mu_m", "alpha", "b_m", "b_o", "s", "u"].map(|name| Column::required(name, &[])));
    let services = Sheet::read(&services_file.read()?, &columns)?;
    InstanceData::check_size(1, services.rows().len()).map_err(|error| error.at(&services_file))?;
    services.ids("service")?;

    let matrix = Some(folder.table(DISTANCES)?).filter(Source::exists);
    let nodes = Sheet::with_places(&nodes_file.read()?, &[NODE, POPULATION], false)?;
    InstanceData::check_size(nodes.rows().len(), services.rows().len())
        .map_err(|error| error.at(&nodes_file))?;
    let ids = nodes.ids("node")?;
    let places = Places::read(&nodes, COORDINATE)?;
    if matrix.is_none() && places.is_none() {
        let missing = if nodes.has("x") { "y" } else { "x" };
        let message = format!(
            "no column `{missing}`: give `x` and `y` or `latitude` and `longitude`, or put a distances.csv beside it"
        );
        return Err(Error::input(message).at(&nodes_file));
    }
    if matrix.is_none() && !folder.is_bundled() {
        let instead = "distances come from the coordinates; a distance matrix must be named `distances`";
        folder.warn_of_unread(&[&nodes_file, &services_file], instead);
        for file in folder.children() {
            let name = file.file_name().to_lowercase();
            let is_foreign =
                |(_, ending): (&str, &str)| ["json", "npy", "npz", "mat", "pkl", "parquet"].contains(&ending);
            if name.rsplit_once('.').is_some_and(is_foreign)
                && ["dist", "matrix", "travel"].iter().any(|word| name.contains(word))
            {
                warn(
                    &file,
                    "this is not read, and distances come from the coordinates; save it as distances.csv",
                );
            }
        }
    }
    let reading = settings.queue_bound.unwrap_or(QueueBound::Equation10);
    Ok(InstanceData {
        population: amounts(&nodes, "population")?,
        places,
        distances: matrix.map(|file| matrix::read(&file.read()?, &ids, AMOUNT)).transpose()?,
        services: (1..)
            .zip(services.rows())
            .map(|(k, row)| definition(k, row, &nodes, reading))
            .collect::<Result<_>>()?,
        ids,
    })
}

pub(super) fn amounts(nodes: &Sheet, column: &str) -> Result<Vec<f64>> {
    nodes.rows().map(|row| row.number(column, AMOUNT)).collect()
}

/// Reads the service in row `position`, counted from 1.
fn definition(position: usize, row: SheetRow, nodes: &Sheet, reading: QueueBound) -> Result<ServiceData> {
    let id = row.id("service")?;
    let own = format!("f{id}_m").to_lowercase();
    // A numbered service never borrows another number's column.
    let by_position = id.to_json().is_string().then(|| format!("f{position}_m"));
    let column = [Some(own.clone()), by_position].into_iter().flatten().find(|column| nodes.has(column));
    let column =
        column.ok_or_else(|| row.error("service", format!("nodes.csv has no column `{own}` for it")))?;

    let servers = row.whole("servers", Limits::at_least(1.0))?;
    if servers > nodes.rows().len() {
        return Err(row.error("servers", format!("{servers} servers, but only {} nodes", nodes.rows().len())));
    }
    let ordered = |low: &str, high: &str| match (row.number(low, AMOUNT)?, row.number(high, AMOUNT)?) {
        (a, b) if a <= b => Ok((a, b)),
        (a, b) => Err(row.error(high, format!("{b} is below `{low}`, which is {a}"))),
    };
    let ((b_m, b_o), (s, u)) = (ordered("b_m", "b_o")?, ordered("s", "u")?);
    let mu_m = row.number("mu_m", Limits::above(0.0).at_most(MAX_VALUE))?;
    let alpha = row.number("alpha", Limits::at_least(0.0).at_most(1.0))?;
    let queue = FuzzyQueue { mu_m, alpha, b_m, b_o, reading };
    Ok(ServiceData {
        id,
        servers,
        rates: amounts(nodes, &column)?,
        capacity: queue.capacity(),
        queue: Some(queue),
        s,
        u,
    })
}
