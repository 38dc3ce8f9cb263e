//! The examples in the API documentation of release 0.2.0.
#![allow(dead_code)]

#[test]
fn parameters() {
    repro::parameters! {
        /// Random restarts.
        pub struct Restarts {
            /// How many solutions to try.
            tries: usize = 100 => repro::Limits::at_least(1.0),
            /// Whether to polish the best one.
            polish: bool = true,
        }
    }
    assert_eq!(Restarts::default().tries, 100);
}

#[test]
fn choice() {
    repro::choice! {
        /// What to do on a tie.
        pub enum Ties {
            /// Take the move.
            Accept = "accept",
            /// Stay put.
            Strict = "strict",
        }
    }
    assert_eq!(Ties::Strict.name(), "strict");
}

#[test]
fn smclp() -> repro::Result<()> {
    use repro::{Algorithm, Outcome, Registry, Result, Run, problems::smclp::Smclp};

    repro::parameters! {
        /// Takes the nodes with the most weight nearby, judged by one draw of each edge.
        struct Hubs {}
    }

    impl Algorithm for Hubs {
        type Problem = Smclp;
        const NAME: &str = "hubs";
        const ABOUT: &str = "the nodes with the most weight nearby";

        fn run(&self, problem: &Smclp, run: &mut Run) -> Result<Outcome<Vec<usize>>> {
            let (weights, settings) = (problem.weights(), problem.settings());
            let mut sampler = problem.sampler(run);
            let mut nearby = weights.to_vec();
            for (edge, &[u, v]) in problem.edges().iter().enumerate() {
                if sampler.draw(edge) <= settings.radius {
                    nearby[u] += weights[v];
                    nearby[v] += weights[u];
                }
            }
            let mut nodes: Vec<usize> = (0..weights.len()).collect();
            nodes.sort_by(|&a, &b| nearby[b].total_cmp(&nearby[a]));
            nodes.truncate(settings.facilities);
            Ok(Outcome::new(nodes))
        }
    }

    let solved = Registry::builtin().add::<Hubs>().solve("smclp", "g1_grid", "hubs", &[], 1)?;
    assert_eq!(solved.counter("samples"), Some(15.0));
    Ok::<(), repro::Error>(())
}
