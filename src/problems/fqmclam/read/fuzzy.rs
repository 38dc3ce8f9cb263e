//! Reads a fuzzy instance: `nodes.csv`, `services.csv` and perhaps `distances.csv`.

use crate::{
    Error, Id, Ids, Limits, Result, Sheet, SheetRow, Source, Text,
    problems::fqmclam::{
        QueueBound, Settings,
        instance::{InstanceData, Point, ServiceData, queue::FuzzyQueue},
    },
};

/// Far above real populations, rates and coordinates, and far below where sums overflow.
const MAX_VALUE: f64 = 1e15;
pub(super) const AMOUNT: Limits = Limits::at_least(0.0).at_most(MAX_VALUE);
pub(super) const COORDINATE: Limits = Limits::at_least(-MAX_VALUE).at_most(MAX_VALUE);

pub(super) fn read(folder: &Source, settings: &Settings) -> Result<InstanceData> {
    settings.refuse_crisp()?;
    let (nodes_file, services_file) = (folder.join("nodes.csv"), folder.join("services.csv"));
    let services = Sheet::parse(
        &services_file.read()?,
        &["service", "servers", "mu_m", "alpha", "b_m", "b_o", "s", "u"],
    )?;
    InstanceData::check_size(1, services.rows().len()).map_err(|error| error.at(&services_file))?;
    services.ids("service")?;

    let matrix = Some(folder.join("distances.csv")).filter(Source::exists);
    let nodes = Sheet::parse(&nodes_file.read()?, &["node", "population"])?;
    InstanceData::check_size(nodes.rows().len(), services.rows().len())
        .map_err(|error| error.at(&nodes_file))?;
    let has_coordinates = nodes.has("x") && nodes.has("y");
    if matrix.is_none() && !has_coordinates {
        let missing = if nodes.has("x") { "y" } else { "x" };
        let message = format!("no column `{missing}`: give `x` and `y`, or put a distances.csv beside it");
        return Err(Error::input(message).at(&nodes_file));
    }
    let ids = nodes.ids("node")?;
    let reading = settings.queue_bound.unwrap_or(QueueBound::Equation10);
    Ok(InstanceData {
        population: amounts(&nodes, "population")?,
        coordinates: has_coordinates.then(|| coordinates(&nodes)).transpose()?,
        distances: matrix.map(|file| distances(&file.read()?, &ids)).transpose()?,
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

pub(super) fn coordinates(nodes: &Sheet) -> Result<Vec<Point>> {
    nodes.rows().map(|row| Ok((row.number("x", COORDINATE)?, row.number("y", COORDINATE)?))).collect()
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

/// A square table: a row for each node, named in the first column, and a column for each site.
fn distances(text: &Text, ids: &Ids) -> Result<Vec<f64>> {
    let sheet = Sheet::parse(text, &[])?;
    let fault = |message: String| Error::input(message).at(text.name());
    let (first, headings) =
        sheet.columns().split_first().ok_or_else(|| fault("there is no header".into()))?;
    let columns = site_columns(headings, ids).map_err(fault)?;
    let listed = sheet.ids(first)?;
    let mut matrix = vec![0.0; ids.len() * ids.len()];
    for row in sheet.rows() {
        let node = row.position(first, ids)?;
        for (site, column) in columns.iter().enumerate() {
            let distance = row.number(column, AMOUNT)?;
            if site == node && distance != 0.0 {
                return Err(row.error(column, format!("a node's distance to itself is 0, not {distance}")));
            }
            matrix[node * ids.len() + site] = distance;
        }
    }
    match (0..ids.len()).find(|&node| listed.position(&ids[node]).is_none()) {
        Some(node) => Err(fault(format!("there is no row for node {}", ids[node]))),
        None => Ok(matrix),
    }
}

/// Each site's heading. Headings have lost their letter case, so ids are compared without it.
fn site_columns<'a>(headings: &'a [String], ids: &Ids) -> Result<Vec<&'a str>, String> {
    let mut sites = Ids::default();
    for site in 0..ids.len() {
        let folded = sites.insert(Id::parse(&ids[site].to_string().to_lowercase()));
        folded.ok_or_else(|| format!("node {} differs from another only in letter case", ids[site]))?;
    }
    let mut columns = vec![None; ids.len()];
    for heading in headings {
        if let Some(site) = sites.position(&Id::parse(heading))
            && columns[site].replace(heading.as_str()).is_some()
        {
            return Err(format!("there are two columns for node {}", ids[site]));
        }
    }
    let found = |(site, column): (usize, Option<&'a str>)| {
        column.ok_or_else(|| format!("there is no column for node {}", ids[site]))
    };
    columns.into_iter().enumerate().map(found).collect()
}
