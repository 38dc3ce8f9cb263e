//! Latitude and longitude, and `smclp` on a single table.

use super::{cases, gives};
use crate::support::{Sandbox, benchmark};

/// One degree along a meridian, in metres.
const DEGREE: f64 = 6_378_100.0 * std::f64::consts::PI / 180.0;

#[test]
fn every_problem_measures_great_circles_in_metres() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "id,Latitude,Longitude,demand,spread\na,10,20,0,0\nb,11,20,3,0\nc,12,20,4,0\n");
    gives(&sandbox, "solve ptsp t.csv --set p=1", 4.0 * DEGREE, &[]);
    gives(&sandbox, "solve vrpsd t.csv --set capacity=9", 4.0 * DEGREE, &[]);
    for (radius, covered) in [(DEGREE + 0.01, 7.0), (DEGREE - 0.01, 4.0)] {
        gives(&sandbox, &format!("solve smclp t.csv --set facilities=1 --set radius={radius}"), covered, &[]);
        gives(&sandbox, &format!("solve fqmclam t.csv --set servers=1 --set radius={radius}"), covered, &[]);
    }
    // The haversine formula gives this length for the triangle.
    gives(&cases(), "solve ptsp latlon.csv --set p=1", 1_375_551.528, &[]);
    sandbox.write("t.csv", "id,lat,lon\n1,120,30\n").refuses("solve ptsp t.csv", &["t.csv:2", "`lat`", "90"]);
}

#[test]
fn a_table_of_points_gets_only_the_edges_within_the_radius() {
    let sandbox = Sandbox::new();
    let rows = (0..30_000).map(|node| format!("{node},{},{},1\n", node % 200, node / 200));
    sandbox.write("grid.csv", format!("node,x,y,weight\n{}", rows.collect::<String>()));
    sandbox.write("s.json", r#"{"facilities": [0, 201]}"#);
    gives(&sandbox, "eval smclp grid.csv s.json --set radius=1", 6.0, &[]);
}

#[test]
#[ignore = "needs benchmark files"]
fn the_proven_optimum_for_new_york_is_found() {
    let file = benchmark("counties/NewYork.csv");
    let command = format!("solve smclp {} --set facilities=50 --set radius=400", file.display());
    gives(&Sandbox::new(), &command, 1_153_640.0, &[]);
}
