//! Neighbour lists: each city's k nearest cities, from a vantage-point tree or, for a matrix, a full scan.

use crate::formats::tsplib::Distances;

/// The `capacity` nearest of the candidates offered, nearest first; among equals, the first offered.
pub struct Nearest {
    capacity: usize,
    found: Vec<(f64, usize)>,
}

impl Nearest {
    pub fn new(capacity: usize) -> Self {
        Self { capacity, found: Vec::with_capacity(capacity + 1) }
    }

    pub fn offer(&mut self, distance: f64, candidate: usize) {
        if distance < self.radius() {
            self.found
                .insert(self.found.partition_point(|&(other, _)| other <= distance), (distance, candidate));
            self.found.truncate(self.capacity);
        }
    }

    pub fn into_list(self) -> Vec<usize> {
        self.found.iter().map(|&(_, candidate)| candidate).collect()
    }

    fn radius(&self) -> f64 {
        self.found.get(self.capacity - 1).map_or(f64::INFINITY, |&(distance, _)| distance)
    }
}

/// The `count` nearest cities of each city; the lists stay empty once `is_over`.
pub fn neighbours(distances: &Distances, count: usize, is_over: impl Fn() -> bool) -> Vec<Vec<usize>> {
    let cities = distances.nodes();
    let mut tree: Vec<(f64, usize)> = (0..cities).map(|city| (0.0, city)).collect();
    // A matrix need not obey the triangle inequality, on which the tree relies.
    let has_tree = matches!(distances, Distances::Points { .. });
    if has_tree {
        build(&mut tree, distances, &is_over);
    }
    let mut lists = vec![Vec::new(); cities];
    for &(_, city) in tree.iter().take_while(|_| !is_over()) {
        let mut nearest = Nearest::new(count);
        if has_tree {
            search(&tree, city, distances, &mut nearest);
        } else {
            for other in (city + 1..cities).chain(0..city) {
                nearest.offer(distances.between(city, other), other);
            }
        }
        lists[city] = nearest.into_list();
    }
    lists
}

/// Arranges a vantage-point tree: a city with a radius, the half within that radius, then the rest.
fn build(tree: &mut [(f64, usize)], distances: &Distances, is_over: &impl Fn() -> bool) {
    let Some(((radius, vantage), rest)) = tree.split_first_mut().filter(|(_, rest)| !rest.is_empty()) else {
        return;
    };
    if rest.len() > 1000 && is_over() {
        return;
    }
    rest.iter_mut().for_each(|(distance, city)| *distance = distances.between(*vantage, *city));
    // Farthest first, since an outlying city is the best vantage point. Non-negative floats sort as their
    // bits do.
    rest.sort_unstable_by_key(|&(distance, city)| (!distance.to_bits(), city));
    let (outer, inner) = rest.split_at_mut(rest.len() / 2);
    *radius = inner[0].0;
    build(outer, distances, is_over);
    build(inner, distances, is_over);
}

fn search(tree: &[(f64, usize)], city: usize, distances: &Distances, nearest: &mut Nearest) {
    let Some((&(radius, vantage), rest)) = tree.split_first() else { return };
    let distance = distances.between(city, vantage);
    if vantage != city {
        nearest.offer(distance, vantage);
    }
    let (outer, inner) = rest.split_at(rest.len() / 2);
    let (own, other) = if distance <= radius { (inner, outer) } else { (outer, inner) };
    search(own, city, distances, nearest);
    if (distance - radius).abs() < nearest.radius() {
        search(other, city, distances, nearest);
    }
}
