//! Users' own graphs, solutions and programs, good and bad.

use serde_json::json;

use crate::support::Sandbox;

const NODES: &str = "node,weight\nA,1\nB,2\nC,4\nD,8\n";
const HEADER: &str = "u,v,length_1,prob_1,length_2,prob_2";

fn graph(nodes: &str, edges: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("g/nodes.csv", nodes).write("g/edges.csv", edges);
    sandbox
}

fn best(sandbox: &Sandbox, set: &str) -> serde_json::Value {
    sandbox.ok(&format!("solve smclp g --json --set facilities=1 {set}")).json()
}

#[test]
fn edges_may_have_different_numbers_of_outcomes_and_columns_any_order() {
    let edges = "prob_1,prob_2,prob_10,note,v,u,length_10,length_2,length_1
1,,,sure,A,B,,,5
0.333,0.333,0.333,thirds,B,C,15,9,3
0.5,0.5,0,long,C,D,,28,1
";
    let sandbox = graph(NODES, edges);
    assert_eq!(best(&sandbox, "--set radius=14.5")["objective"], 14.0);
    assert_eq!(best(&sandbox, "--set radius=14.4")["solution"], json!({"facilities": ["D"]}));
    assert_eq!(best(&sandbox, "--set radius=14.5 --set coverage=shortest_path")["objective"], 15.0);
}

#[test]
fn outcome_columns_may_be_spelt_with_spaces_or_hyphens() {
    let sandbox = graph(NODES, "U,V,Length 1,Prob 1,length-2,prob-2\nC,D,10,0.5,20,0.5\n");
    assert_eq!(best(&sandbox, "--set radius=15")["objective"], 12.0);
    assert_eq!(best(&sandbox, "--set radius=14.9")["objective"], 8.0);
}

#[test]
fn a_distance_that_equals_the_radius_covers_however_it_is_rounded() {
    let sandbox = graph("node,weight\n1,1\n2,1\n3,1\n4,1\n", "u,v,length\n1,2,0.1\n2,3,0.2\n3,4,0.3\n");
    assert_eq!(best(&sandbox, "--set radius=0.3 --set coverage=shortest_path")["objective"], 4.0);
}

#[test]
fn every_algorithm_handles_no_edges_no_radius_and_a_facility_on_every_node() {
    for (edges, set, objective) in
        [("", "facilities=4", 15.0), ("A,B,0,1,,\nB,C,0,0.5,2,0.5", "facilities=4 --set radius=0", 15.0)]
    {
        let sandbox = graph(NODES, &format!("{HEADER}\n{edges}\n"));
        for algorithm in ["automata", "standard", "uniform", "racing", "exact"] {
            let answer = sandbox.ok(&format!("solve smclp g --json -a {algorithm} --set {set}")).json();
            assert_eq!(answer["objective"], objective);
        }
    }
}

#[test]
fn bad_edges_are_refused_with_their_place_and_cause() {
    for (row, words) in [
        ("B,C,5,0.5,6,0.4", ["prob_1", "sum to 0.9"]),
        ("B,C,5,1.5,6,-0.5", ["prob_1", "at most 1"]),
        ("B,C,-5,1,,", ["length_1", "at least 0"]),
        ("B,C,NaN,1,,", ["length_1", "NaN"]),
        ("B,C,5,0.5,inf,0.5", ["length_2", "inf"]),
        ("B,C,5,1,6,", ["prob_2", "empty"]),
        ("B,C,5,0.5,,0.5", ["length_2", "empty"]),
        ("B,C,,,,", ["prob_1", "sum to 0"]),
        ("B,E,5,1,,", ["`v`", "no node E"]),
        ("B,B,5,1,,", ["`v`", "itself"]),
        ("B,A,5,1,,", ["`v`", "a second edge"]),
    ] {
        let sandbox = graph(NODES, &format!("{HEADER}\nA,B,5,1,,\n{row}\n"));
        sandbox.refuses("solve smclp g", &["edges.csv:3", words[0], words[1]]);
    }
    graph(NODES, &format!("{HEADER}\nA,B,5,0.5,6")).refuses("solve smclp g", &["edges.csv:2"]);
    graph(NODES, "u,v,length_1,prob_1,length_2\nA,B,5,1,6\n")
        .refuses("solve smclp g", &["edges.csv", "`prob_2`"]);
    graph(NODES, "u,v,width\nA,B,5\n").refuses("solve smclp g", &["edges.csv", "`length_1`"]);
    graph(NODES, "edge,u,v,length\n1,A,B,5\n1,B,C,5\n").refuses("solve smclp g", &["edges.csv:3", "twice"]);
}

#[test]
fn bad_nodes_and_settings_are_refused() {
    for (rows, words) in [
        ("A,1\nB,-2", ["nodes.csv:3", "at least 0"]),
        ("A,1\nA,2", ["nodes.csv:3", "twice"]),
        ("A,1\n,2", ["nodes.csv:3", "missing"]),
        ("A,1\nB,", ["nodes.csv:3", "empty"]),
        ("", ["nodes.csv", "no nodes"]),
        ("A,1", ["`facilities` is 2", "nodes is 1"]),
    ] {
        graph(&format!("node,weight\n{rows}\n"), HEADER).refuses("solve smclp g", &words);
    }
    let sandbox = graph(NODES, HEADER);
    sandbox.refuses("solve smclp g/nodes.csv", &["folder"]);
    sandbox.refuses("solve smclp g1_grid -a racing --set max_length=40", &["`max_length`", "50"]);
    sandbox.refuses("solve smclp g1_grid -a standard --set delta=1e-9", &["edge 1", "`delta`"]);
}

#[test]
fn a_solution_needs_the_right_number_of_distinct_known_nodes() {
    let sandbox = graph(NODES, HEADER);
    for (facilities, words) in
        [(json!(["A"]), "is 1, not 2"), (json!(["A", "A"]), "2 times"), (json!(["A", "Z"]), "no node Z")]
    {
        let output = sandbox
            .write("s.json", json!({"facilities": facilities}).to_string())
            .repro("eval smclp g s.json");
        assert_eq!(output.status, 1);
        assert!((output.stdout + &output.stderr).contains(words), "{words}");
    }
}

#[test]
fn a_placement_is_a_trap_if_every_way_to_the_optimum_leads_downhill_first() {
    // On the path A - B - C - D with long edges, a facility covers only its own node.
    let sandbox = graph("node,weight\nA,3\nB,3\nC,2\nD,9\n", "u,v,length\nA,B,20\nB,C,20\nC,D,20\n");
    for (node, trapped) in [("A", 1), ("B", 1), ("C", 0), ("D", 0)] {
        sandbox.write("s.json", json!({"facilities": [node]}).to_string());
        assert_eq!(sandbox.ok("eval smclp g s.json --json --set facilities=1").json()["trapped"], trapped);
    }
}
