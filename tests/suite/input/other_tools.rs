//! Files that other programs write, and the table that we write for them.

use super::{cases, gives};

#[test]
fn the_tours_of_other_solvers_are_scored() {
    let sandbox = cases();
    sandbox.write("linkern.sol", "4 4\n2 3 30\n3 0 40\n0 1 30\n1 2 40\n");
    for file in ["box.sol", "box.tour", "concorde.sol", "linkern.sol"] {
        gives(&sandbox, &format!("eval vrpsd box.vrp {file} --set demand=uniform"), 180.0, &[]);
    }
    for file in ["box.tour", "concorde.sol", "linkern.sol"] {
        gives(&sandbox, &format!("eval ptsp box.vrp {file} --set p=1"), 140.0, &["CAPACITY"]);
    }
    sandbox.write("s", "4\n1 2 3 4\n").refuses("eval ptsp box.vrp s", &["s:2", "from 0 to 3"]);
    sandbox.write("s", "4\n0 1 2\n").refuses("eval ptsp box.vrp s", &["Concorde"]);
    assert_eq!(sandbox.write("s", "Route #1: 1 2 4\n").repro("eval vrpsd box.vrp s").status, 1);
}

#[test]
fn other_instance_formats_are_read_or_named() {
    let sandbox = cases();
    gives(&sandbox, "solve setcover fano.txt", 3.0, &[]);
    gives(&sandbox, "solve vrpsd exact.vrp --set demand=uniform", 180.0, &[]);
    gives(&sandbox, "solve ptsp infdiag.tsp --set p=1", 4.0, &[]);
    sandbox.write("t.tsp", sandbox.read("unit.tsp").replace("EUC_2D", "EXACT_2D"));
    gives(&sandbox, "solve ptsp t.tsp --set p=1", 1.2, &[]);
    sandbox.refuses("solve vrpsd nodiag.vrp", &["6 fits a layout without a diagonal"]);
    for problem in ["vrpsd", "ptsp", "setcover", "smclp", "fqmclam"] {
        sandbox.refuses(&format!("solve {problem} solomon.vrp"), &["Solomon"]);
    }
    sandbox.write("cut.txt", sandbox.read("fano.txt").replace("3 5 6\n", ""));
    sandbox.refuses("solve setcover cut.txt", &["Steiner", "7 triples are stated"]);
}

#[test]
fn a_matrix_is_read_as_pandas_writes_it() {
    let sandbox = cases();
    gives(&sandbox, "solve fqmclam corner", 800.0, &[]);
    // Only node 2 is near a site other than itself, and that site is node 3.
    for (matrix, words) in [
        (",1,2,3\n1,,9,9\n2,9,inf,1\n3,9,9,0.0\n", &[][..]),
        ("3,1,2\n0,9,9\n9,0,9\n1,9,0\n", &[]),
        (",0,1,2\n0,0,9,9\n1,9,0,1\n2,9,9,0\n", &["numbered from 0"]),
    ] {
        gives(sandbox.write("corner/distances.csv", matrix), "solve fqmclam corner", 1200.0, words);
    }
    sandbox
        .write("corner/distances.csv", "0,9,8\n9,0,7\n8,7,0\n")
        .refuses("solve fqmclam corner", &["no header"]);
}

#[test]
fn a_solution_is_written_in_the_users_ids_and_reads_back() {
    let sandbox = cases();
    sandbox.write("t.csv", "city,x,y,weight\n=Ash,0,0,1\n\"Elm, Upper\",3,0,2\n4.10,30,40,9\n");
    for instance in ["ptsp t.csv", "smclp t.csv", "vrpsd box.vrp", "setcover fano.txt", "fqmclam corner"] {
        let solved = sandbox.ok(&format!("solve {instance} --json --csv out/s.csv")).json();
        let scored = sandbox.ok(&format!("eval {instance} out/s.csv --json")).json();
        assert_eq!(solved["solution"], scored["solution"], "{instance}");
    }
    assert_eq!(sandbox.read("out/s.csv"), "service,site,node\n1,3,3\n");
    sandbox.ok("solve smclp t.csv --set facilities=1 --csv s.csv");
    assert_eq!(sandbox.read("s.csv"), "position,node\n1,4.10\n");
}
