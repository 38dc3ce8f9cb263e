//! The Radial Sort baseline.

use crate::{Algorithm, Error, Outcome, Result, Run, parameters, problems::ptsp::Ptsp};

parameters! {
    /// Visits the cities by their angle around the centre of mass, then by radius. It ignores p.
    pub struct RadialSort {}
}

impl Algorithm for RadialSort {
    type Problem = Ptsp;
    const NAME: &'static str = "radial-sort";
    const ABOUT: &'static str = "The paper's first baseline: cities in order of angle around their centre";

    fn check(&self, problem: &Ptsp) -> Result<()> {
        coordinates(problem).map(drop)
    }

    fn run(&self, problem: &Ptsp, run: &mut Run) -> Result<Outcome<Vec<usize>>> {
        let points = coordinates(problem)?;
        let (sum_x, sum_y) = points.iter().fold((0.0, 0.0), |(sum_x, sum_y), (x, y)| (sum_x + x, sum_y + y));
        let (centre_x, centre_y) = (sum_x / points.len() as f64, sum_y / points.len() as f64);
        let offsets = points.iter().map(|(x, y)| (x - centre_x, y - centre_y));
        let polar: Vec<(f64, f64)> = offsets.map(|(x, y)| (libm::atan2(y, x), x * x + y * y)).collect();

        let mut tour: Vec<usize> = (0..points.len()).collect();
        tour.sort_by(|&a, &b| polar[a].0.total_cmp(&polar[b].0).then(polar[a].1.total_cmp(&polar[b].1)));
        run.spend(1.0);
        Ok(Outcome::new(tour))
    }
}

fn coordinates(problem: &Ptsp) -> Result<&[(f64, f64)]> {
    problem.coordinates().ok_or_else(|| {
        Error::input("`radial-sort` needs coordinates, but this instance is only a distance matrix")
    })
}
