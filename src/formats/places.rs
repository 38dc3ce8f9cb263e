//! Where nodes are: `x` and `y` in the plane, or latitude and longitude on the Earth.

use std::ops::ControlFlow;

use super::{
    Sheet,
    columns::{self, Column},
    tsplib::{Distances, Metric, Rule},
};
use crate::{Limits, Result};

/// In metres.
pub const EARTH_RADIUS: f64 = 6_378_100.0;

const X: &[&str] = &["x_coord", "xcoord", "x_coordinate", "coord_x", "easting"];
const Y: &[&str] = &["y_coord", "ycoord", "y_coordinate", "coord_y", "northing"];
const LATITUDE: &[&str] = &["lat"];
const LONGITUDE: &[&str] = &["lon", "long", "lng"];

#[derive(Debug, Clone)]
pub struct Places {
    /// x and y, or longitude and latitude in degrees.
    pub points: Vec<(f64, f64)>,
    pub is_geographic: bool,
}

/// The coordinate columns of a table whose header has `names`. `x` and `y` come before latitude and longitude.
pub fn columns(names: &[String], are_required: bool) -> [Column<'static>; 2] {
    let (plane, earth) = ([("x", X), ("y", Y)], [("longitude", LONGITUDE), ("latitude", LATITUDE)]);
    let count = |pair: [(&str, &[&str]); 2]| {
        let wanted = pair.map(|(name, aliases)| Column::optional(name, aliases));
        columns::locate(names, &wanted, &mut Vec::new()).len()
    };
    let column = if are_required { Column::required } else { Column::optional };
    (if count(earth) > count(plane) { earth } else { plane }).map(|(name, aliases)| column(name, aliases))
}

impl Places {
    /// The places in a sheet that was read with [`columns`]. `limits` are those of `x` and `y`.
    pub fn read(sheet: &Sheet, limits: Limits) -> Result<Option<Self>> {
        let is_geographic = !(sheet.has("x") && sheet.has("y"));
        if is_geographic && !(sheet.has("longitude") && sheet.has("latitude")) {
            return Ok(None);
        }
        let [across, up] = if is_geographic {
            let degrees = |low, high| Limits::at_least(low).at_most(high);
            [("longitude", degrees(-180.0, 360.0)), ("latitude", degrees(-90.0, 90.0))]
        } else {
            let is_coordinate =
                |name: &str| ["latitude", "z", "z_coord"].contains(&name) || LATITUDE.contains(&name);
            sheet.warn_of_unread("the places are given by `x` and `y`", is_coordinate);
            [("x", limits), ("y", limits)]
        };
        let points = sheet.rows().map(|row| Ok((row.number(across.0, across.1)?, row.number(up.0, up.1)?)));
        Ok(Some(Self { points: points.collect::<Result<_>>()?, is_geographic }))
    }

    pub fn distances(&self, metric: Metric) -> Distances {
        if !self.is_geographic {
            return Distances::euclidean(&self.points, metric);
        }
        let in_space = |&(longitude, latitude): &(f64, f64)| {
            let [(sin_lon, cos_lon), (sin_lat, cos_lat)] =
                [longitude, latitude].map(|degrees| libm::sincos(degrees.to_radians()));
            [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat].map(|unit| EARTH_RADIUS * unit)
        };
        let points = self.points.iter().map(in_space).collect();
        Distances::Points { points, rule: Rule::GreatCircle, metric }
    }
}

/// Where to draw `points`. Places on the Earth become kilometres east and north of their middle, by the
/// equirectangular projection, which keeps proportions at the middle latitude.
pub fn layout(points: &[(f64, f64)], is_geographic: bool) -> Vec<(f64, f64)> {
    if !is_geographic {
        return points.to_vec();
    }
    // The mean direction, so that places on both sides of the 180th meridian stay together.
    let total = |part: fn(f64) -> f64| points.iter().map(|point| part(point.0.to_radians())).sum::<f64>();
    let longitude = libm::atan2(total(libm::sin), total(libm::cos)).to_degrees();
    let latitude = points.iter().map(|point| point.1).sum::<f64>() / points.len() as f64;
    let north = (EARTH_RADIUS / 1000.0).to_radians();
    let east = north * libm::cos(latitude.to_radians());
    let project =
        |&(x, y): &(f64, f64)| (east * libm::remainder(x - longitude, 360.0), north * (y - latitude));
    points.iter().map(project).collect()
}

/// Visits each pair of points that differ by at most `reach` in every coordinate, and some that differ by more.
///
/// The points are sorted into cubes of that size, and only neighbouring cubes are compared.
pub fn for_each_near_pair<B>(
    points: &[[f64; 3]],
    reach: f64,
    mut visit: impl FnMut(usize, usize) -> ControlFlow<B>,
) -> ControlFlow<B> {
    // The cubes are a little larger than `reach`. That keeps their numbers small, and rounding cannot then
    // put two near points into cubes that are not neighbours.
    let largest = points.iter().flatten().fold(f64::MIN_POSITIVE, |largest, value| value.abs().max(largest));
    let side = reach * 1.001 + largest * 1e-12;
    let cube = |point: &[f64; 3]| point.map(|value| (value / side).floor() as i64);
    let mut sorted: Vec<([i64; 3], usize)> = points.iter().map(cube).zip(0..).collect();
    sorted.sort_unstable();
    for (at, &([x, y, z], point)) in sorted.iter().enumerate() {
        let later = &sorted[at + 1..];
        for (x, y) in [(x, y), (x, y + 1), (x + 1, y - 1), (x + 1, y), (x + 1, y + 1)] {
            let start = later.partition_point(|(cube, _)| *cube < [x, y, z - 1]);
            for &(_, other) in later[start..].iter().take_while(|(cube, _)| *cube <= [x, y, z + 1]) {
                visit(point.min(other), point.max(other))?;
            }
        }
    }
    ControlFlow::Continue(())
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn every_pair_within_reach_is_visited_once() {
        let mut rng = crate::Rng::seed_from_u64(1);
        let mut point = |_| [(); 3].map(|()| f64::from(rng.random_range(-6..6)) / 10.0);
        let points: Vec<[f64; 3]> = (0..200).map(&mut point).collect();
        for reach in [0.0, 0.1, 0.3, 5.0] {
            let is_near =
                |&(a, b): &(usize, usize)| (0..3).all(|k| (points[a][k] - points[b][k]).abs() <= reach);
            let mut found = Vec::new();
            let _ = for_each_near_pair::<()>(&points, reach, |a, b| {
                found.extend(Some((a, b)).filter(is_near));
                ControlFlow::Continue(())
            });
            found.sort_unstable();
            let pairs = (0..200).flat_map(|a| (a + 1..200).map(move |b| (a, b)));
            assert_eq!(found, pairs.filter(is_near).collect::<Vec<_>>());
        }
    }

    #[test]
    fn a_map_keeps_proportions_even_across_the_180th_meridian() {
        let places =
            Places { points: vec![(179.9, 60.0), (-179.9, 60.0), (179.9, 60.1)], is_geographic: true };
        let (drawn, distances) = (layout(&places.points, true), places.distances(Metric::Exact));
        for (a, b) in [(0, 1), (0, 2), (1, 2)] {
            let metres = 1000.0 * (drawn[a].0 - drawn[b].0).hypot(drawn[a].1 - drawn[b].1);
            assert!((metres / distances.between(a, b) - 1.0).abs() < 0.002);
        }
    }
}
