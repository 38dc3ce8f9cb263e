//! Pictures: a node instance as a graph, any other as its matrix.

use std::f64::consts::TAU;

use super::{Cover, SetCover, instance::matrix::Matrix};
use crate::{Drawing, Error, Marker, Result, Stroke, Tone};

type Point = (f64, f64);

/// Larger node instances are drawn as matrices: the layout takes quadratic time.
const MAX_GRAPH_NODES: usize = 2000;
const MAX_LABELLED_NODES: usize = 40;
const MAX_MARKS: usize = 100_000;
const LAYOUT_STEPS: u32 = 200;

pub fn draw(problem: &SetCover, cover: Option<&Cover>) -> Result<Drawing> {
    let mut chosen = vec![false; problem.columns()];
    for &column in cover.iter().flat_map(|cover| &cover.columns) {
        chosen.get_mut(column).into_iter().for_each(|chosen| *chosen = true);
    }
    if problem.is_node_instance()
        && problem.columns() <= MAX_GRAPH_NODES
        && problem.matrix.nonzeros() <= MAX_MARKS
    {
        Ok(graph(problem, &chosen))
    } else {
        entries(&problem.matrix, &chosen)
    }
}

fn graph(problem: &SetCover, chosen: &[bool]) -> Drawing {
    let matrix = &problem.matrix;
    let places = layout(matrix);
    let nodes = 0..matrix.columns() as u32;
    let is_chosen = |node: u32| chosen[node as usize];
    let labelled = matrix.columns() <= MAX_LABELLED_NODES;
    let mut drawing =
        Drawing::diagram(if labelled { "Covering graph, with each node's cost" } else { "Covering graph" });

    let pairs = nodes.clone().flat_map(|u| matrix.rows_of(u).iter().map(move |&v| (u, v)));
    let (mutual, one_way): (Vec<_>, Vec<_>) =
        pairs.partition(|&(u, v)| matrix.rows_of(v).binary_search(&u).is_ok());
    let (served, idle): (Vec<_>, Vec<_>) =
        mutual.into_iter().filter(|(u, v)| u < v).partition(|&(u, v)| is_chosen(u) || is_chosen(v));
    for (legend, tone, stroke, pairs) in [
        ("cover each other", Tone::Muted, Stroke::Solid, idle),
        ("covers one way", Tone::Muted, Stroke::Arrow, one_way),
        ("covered by a facility", Tone::Accent, Stroke::Solid, served),
    ] {
        if !pairs.is_empty() {
            let ends = pairs.into_iter().map(|(u, v)| (places[u as usize], places[v as usize]));
            drawing.segments(legend, tone, stroke, ends);
        }
    }

    let marker = if labelled { Marker::Node } else { Marker::Dot };
    let point = |node: u32| {
        (places[node as usize], if labelled { problem.id(node).to_string() } else { String::new() })
    };
    drawing.points("node", Tone::Primary, marker, nodes.clone().filter(|&node| !is_chosen(node)).map(point));
    if chosen.contains(&true) {
        drawing.points("facility", Tone::Accent, marker, nodes.filter(|&node| is_chosen(node)).map(point));
    }
    if labelled {
        let costs =
            places.iter().enumerate().map(|(node, &place)| (place, format!("cost {}", problem.cost(node))));
        drawing.labels("", costs);
    }
    drawing
}

/// Lays out each component in a cell of a grid.
fn layout(matrix: &Matrix) -> Vec<Point> {
    let components = matrix.components();
    let across = (components.len() as f64).sqrt().ceil() as usize;
    let mut places = vec![(0.0, 0.0); matrix.columns()];
    for (cell, component) in components.iter().enumerate() {
        let centre = (2.3 * (cell % across) as f64, -2.3 * (cell / across) as f64);
        for (&node, (x, y)) in component.rows.iter().zip(spring_layout(matrix, &component.rows)) {
            places[node as usize] = (centre.0 + x, centre.1 + y);
        }
    }
    places
}

/// The force-directed layout of Fruchterman and Reingold (recalled). It starts from a circle, and is scaled
/// to fit between -1 and 1.
fn spring_layout(matrix: &Matrix, nodes: &[u32]) -> Vec<Point> {
    let count = nodes.len() as f64;
    let on_circle = |node: usize| libm::sincos(TAU * node as f64 / count);
    let mut places: Vec<Point> = (0..nodes.len()).map(on_circle).collect();
    let spacing = 2.0 / count.sqrt();
    for step in 0..LAYOUT_STEPS {
        let reach = 0.2 * f64::from(LAYOUT_STEPS - step) / f64::from(LAYOUT_STEPS);
        for (own, &node) in nodes.iter().enumerate() {
            let (x, y) = places[own];
            let neighbours = matrix.rows_of(node).iter().chain(matrix.columns_of(node));
            let pulls = neighbours.filter_map(|other| nodes.binary_search(other).ok()).map(|other| {
                let (dx, dy) = (places[other].0 - x, places[other].1 - y);
                (dx, dy, (dx * dx + dy * dy).sqrt() / (2.0 * spacing))
            });
            let pushes = places.iter().map(|&(other_x, other_y)| {
                let (dx, dy) = (x - other_x, y - other_y);
                (dx, dy, spacing * spacing / (dx * dx + dy * dy + 1e-9))
            });
            let (fx, fy) =
                pulls.chain(pushes).fold((0.0, 0.0), |sum, (dx, dy, by)| (sum.0 + dx * by, sum.1 + dy * by));
            let damping = (reach / (fx * fx + fy * fy).sqrt()).min(1.0);
            places[own] = (x + fx * damping, y + fy * damping);
        }
    }
    let centre =
        places.iter().fold((0.0, 0.0), |sum, place| (sum.0 + place.0 / count, sum.1 + place.1 / count));
    let centred = places.iter().map(|place| (place.0 - centre.0, place.1 - centre.1));
    let radius = centred.clone().fold(1e-9, |radius: f64, (x, y)| radius.max(x.abs()).max(y.abs()));
    centred.map(|(x, y)| (x / radius, y / radius)).collect()
}

/// The ones of the matrix, or of the chosen columns alone if there are too many.
fn entries(matrix: &Matrix, chosen: &[bool]) -> Result<Drawing> {
    let marks = |wanted: bool| {
        let columns =
            matrix.by_column.iter().enumerate().filter(move |&(column, _)| chosen[column] == wanted);
        columns.flat_map(|(column, rows)| {
            rows.iter().map(move |&row| ((column as f64 + 1.0, f64::from(row) + 1.0), String::new()))
        })
    };
    let (fits_whole, has_cover) = (matrix.nonzeros() <= MAX_MARKS, chosen.contains(&true));
    if !fits_whole && (!has_cover || marks(true).count() > MAX_MARKS) {
        return Err(Error::input(format!("a picture holds at most {MAX_MARKS} nonzeros")));
    }
    let mut drawing = Drawing::map("Nonzeros: columns across, rows up");
    if fits_whole {
        drawing.points("not chosen", Tone::Muted, Marker::Dot, marks(false));
    }
    if has_cover {
        drawing.points("chosen", Tone::Accent, Marker::Dot, marks(true));
    }
    Ok(drawing)
}
