//! An instance and a plan as maps.

use std::f64::consts::TAU;

use super::{Fqmclam, Plan, Server, Service, instance::Point, objective};
use crate::{Drawing, Marker, Stroke, Tone, formats::places};

/// Above this many nodes, only sites are labelled on a map.
const MAX_LABELLED_NODES: usize = 60;

/// A map for each service or, with no plan, one of the nodes.
pub(super) fn draw(problem: &Fqmclam, plan: Option<&Plan>) -> Vec<Drawing> {
    let map = Map::of(problem);
    match plan.filter(|plan| objective::shape_error(problem, plan).is_none()) {
        Some(plan) => problem.services.iter().zip(&plan.services).map(|(a, b)| map.service(a, b)).collect(),
        None => {
            let mut drawing = map.panel(format!("{} nodes", problem.nodes()));
            drawing.points("", Tone::Primary, Marker::Dot, (0..problem.nodes()).map(|node| map.node(node)));
            vec![drawing]
        }
    }
}

struct Map<'a> {
    problem: &'a Fqmclam,
    points: Vec<Point>,
}

impl<'a> Map<'a> {
    /// Nodes that have only distances are laid out on a circle.
    fn of(problem: &'a Fqmclam) -> Self {
        let angles = (0..problem.nodes()).map(|node| TAU * node as f64 / problem.nodes() as f64);
        let circle = || angles.map(libm::sincos).collect();
        let layout =
            problem.places.as_ref().map(|places| places::layout(&places.points, places.is_geographic));
        Self { problem, points: layout.unwrap_or_else(circle) }
    }

    fn panel(&self, title: String) -> Drawing {
        if self.problem.places.is_some() { Drawing::map(title) } else { Drawing::diagram(title) }
    }

    fn site(&self, site: usize) -> (Point, String) {
        (self.points[site], self.problem.ids[site].to_string())
    }

    fn node(&self, node: usize) -> (Point, String) {
        if self.points.len() <= MAX_LABELLED_NODES {
            self.site(node)
        } else {
            (self.points[node], String::new())
        }
    }

    fn service(&self, service: &Service, servers: &[Server]) -> Drawing {
        let mut drawing = self.panel(format!("Service {}", service.definition.id));
        let segments = |keeps: fn(f64) -> bool| {
            let kept = objective::assignments_of(servers)
                .filter(move |&(node, site)| keeps(service.membership(node, site)));
            kept.map(|(node, site)| (self.points[node], self.points[site]))
        };
        drawing.segments("full cover", Tone::Primary, Stroke::Arrow, segments(|degree| degree == 1.0));
        drawing.segments("partial cover", Tone::Primary, Stroke::Dashed, segments(|d| 0.0 < d && d < 1.0));
        drawing.segments("out of reach", Tone::Muted, Stroke::Dashed, segments(|degree| degree == 0.0));

        let (mut is_served, mut is_site) = (vec![false; self.points.len()], vec![false; self.points.len()]);
        objective::assignments_of(servers).for_each(|(node, _)| is_served[node] = true);
        servers.iter().for_each(|server| is_site[server.site] = true);
        let nodes = |served: bool| -> Vec<_> {
            let chosen = (0..self.points.len()).filter(|&node| is_served[node] == served);
            chosen
                .map(|node| if is_site[node] { (self.points[node], String::new()) } else { self.node(node) })
                .collect()
        };
        drawing.points("served", Tone::Primary, Marker::Dot, nodes(true));
        drawing.points(
            "site",
            Tone::Accent,
            Marker::Square,
            servers.iter().map(|server| self.site(server.site)),
        );
        drawing.points("unserved", Tone::Muted, Marker::Cross, nodes(false));
        drawing
    }
}
