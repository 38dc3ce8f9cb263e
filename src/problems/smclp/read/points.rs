//! Reads one table of points. Only points within the radius of each other get an edge, so memory grows with
//! the number of such pairs and not with the square of the number of points.

use std::ops::ControlFlow;

use super::{COORDINATE, MAX_EDGES, node_sheet, nodes_of};
use crate::{
    Error, Ids, Provenance, Result, Source,
    formats::{
        places::{self, Places},
        tsplib::{Distances, Metric},
    },
    problems::smclp::{
        Settings, Smclp,
        instance::{graph::Graph, length::Length},
    },
    text::warning::warn,
};

pub fn read(file: &Source, settings: &Settings) -> Result<Smclp> {
    let sheet = node_sheet(file)?;
    let places = Places::read(&sheet, COORDINATE)?.ok_or_else(|| {
        Error::input(
            "a single table needs `x` and `y`, or `latitude` and `longitude`; for nodes.csv with edges.csv, \
             name their folder",
        )
    })?;
    if file.file_name().to_lowercase().starts_with("nodes.")
        && let Some(edges) = file.parent().table(super::EDGES).ok().filter(Source::exists)
    {
        warn(edges, "this is not read, and distances come from the coordinates; to use it, name the folder");
    }
    let nodes = nodes_of(&sheet, file)?;
    let distances = places.distances(Metric::Exact);

    // Counting first refuses too many pairs before any is stored.
    let mut count = 0;
    let is_too_many = for_each_pair(&distances, settings.limit(), |_| {
        count += 1;
        if count > MAX_EDGES { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    if is_too_many.is_break() {
        return Err(Error::input(format!(
            "the limit is {MAX_EDGES} pairs of points within the `radius` of {}: use a smaller one",
            settings.radius
        )));
    }
    let mut ends = Vec::with_capacity(count);
    let _ = for_each_pair(&distances, settings.limit(), |pair| {
        ends.push(pair);
        ControlFlow::Continue(())
    });
    ends.sort_unstable();
    let lengths = ends.iter().map(|&[u, v]| Length::new(&[(distances.between(u, v), 1.0)])).collect();
    let graph = Graph::new(nodes, (Ids::numbered(1, count), ends), settings)?;
    let layout = places::layout(&places.points, places.is_geographic);
    Ok(Smclp::new(graph, lengths, Some(layout), Provenance::original()))
}

/// On the Earth, a straight line is never longer than the arc, so no pair within `radius` is missed.
fn for_each_pair(
    distances: &Distances,
    radius: f64,
    mut visit: impl FnMut([usize; 2]) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let Distances::Points { points, .. } = distances else { unreachable!("places give points") };
    places::for_each_near_pair(points, radius, |u, v| {
        if distances.between(u, v) <= radius { visit([u, v]) } else { ControlFlow::Continue(()) }
    })
}
