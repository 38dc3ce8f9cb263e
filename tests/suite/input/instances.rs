//! Nothing in an instance is ignored in silence.

use std::fs;

use serde_json::json;

use super::{cases, gives};

#[test]
fn columns_may_have_their_usual_other_names() {
    let sandbox = cases();
    let table = sandbox.read("prob.csv");
    for header in
        ["node,x,y,probability", "id,x,y,prob", "City,X (km),Y (km),p_i", "name,x,y,p (visit)", ",x,y,p"]
    {
        sandbox.write("t.csv", table.replace("node,x,y,probability", header));
        gives(&sandbox, "solve ptsp t.csv -a radial-sort", 130.734, &[]);
    }
    gives(sandbox.write("t.csv", table.replace("0.9", "90%")), "solve ptsp t.csv", 130.734, &[]);
    sandbox.write("v.csv", "customer,x,y,demand,spread\nD,0,0,0,0\nA,3,4,1,0\n");
    gives(&sandbox, "solve vrpsd v.csv --set capacity=2", 10.0, &[]);
    sandbox.write("g/Nodes.tsv", "id\tpopulation\tcost\na\t1\t5\nb\t2\t1\nc\t5\t3\n");
    sandbox.write("g/edges.csv", "from,to,distance\na,b,8\nb,c,20\n");
    gives(&sandbox, "solve smclp g --set facilities=1", 5.0, &[]);
    gives(&sandbox, "solve setcover g", 1.0, &[]);
}

#[test]
fn a_default_that_is_used_beside_an_unread_column_or_file_earns_a_warning() {
    let sandbox = cases();
    sandbox.write("t.csv", sandbox.read("prob.csv").replace("probability", "chance"));
    gives(&sandbox, "solve ptsp t.csv -a radial-sort", 68.75, &["`chance` is not read", "p = 0.5"]);
    gives(&sandbox, "solve ptsp t.csv --set p=1", 140.0, &[]);
    sandbox.write("lengths/edges.csv", "u,v,length,sd\na,b,8,1\nb,c,10,2\n");
    gives(&sandbox, "solve smclp lengths --set facilities=1", 7.0, &["`sd` is not read", "certain"]);
    fs::rename(sandbox.path("distname/distance.csv"), sandbox.path("distname/roads.csv")).unwrap();
    gives(&sandbox, "solve fqmclam distname -a exact", 1400.0, &["roads.csv", "not read"]);
    sandbox.write("v.csv", "node,x,y,demand,spread,due date\nD,0,0,0,0,9\nA,3,4,1,0,5\n");
    gives(&sandbox, "solve vrpsd v.csv --set capacity=2", 10.0, &["`due date` is not read"]);
}

#[test]
fn a_table_in_a_folder_is_found_under_its_other_names() {
    let sandbox = cases();
    let mut name = "distance.csv";
    for next in
        ["distance.csv", "distances.tsv", "distances.csv.csv", "distances.csv.gz", "Distance Matrix.csv"]
    {
        fs::rename(sandbox.path("distname").join(name), sandbox.path("distname").join(next)).unwrap();
        gives(&sandbox, "solve fqmclam distname -a exact", 800.0, &[]);
        name = next;
    }
    sandbox.write("distname/dist.csv", "").refuses("solve fqmclam distname", &["dist.csv", name]);
}

#[test]
fn outcomes_may_be_numbered_without_an_underscore() {
    gives(&cases(), "solve smclp lengths --set facilities=1", 4.0, &[]);
}

#[test]
fn solve_and_eval_show_their_settings() {
    let sandbox = cases();
    assert!(sandbox.ok("solve ptsp five.csv").stdout.contains("p=0.5, metric=exact"));
    let settings = &sandbox.ok("eval vrpsd box.vrp box.sol --json").json()["settings"];
    assert_eq!(*settings, json!({"capacity": 8, "failure_cost": 0, "metric": "exact", "demand": "poisson"}));
}

#[test]
fn all_faults_of_a_header_are_reported_at_once() {
    let sandbox = cases();
    sandbox.write("t.csv", "node,east,north,a,a\n1,2,3,4,5\n");
    sandbox.refuses(
        "solve vrpsd t.csv",
        &["`x`", "`y`", "no column `avg_demand`", "no column `spread`", "twice"],
    );
    sandbox.write("t.csv", "node,x,y,prob,probability\n1,2,3,1,1\n");
    sandbox.refuses("solve ptsp t.csv", &["`probability` and `prob`"]);
    sandbox.write("t.csv", format!("node,x,y{}\n", ",a".repeat(20_001)));
    sandbox.refuses("solve ptsp t.csv", &["limit of 20000 columns"]);
    sandbox.refuses("solve setcover commas.csv", &["spaces separate"]);
}

#[test]
fn a_row_of_totals_or_means_is_no_node() {
    let sandbox = cases();
    let nodes = sandbox.read("totals/nodes.csv");
    for name in ["Total population", "Total (3 nodes)", "All nodes", "Gesamt", "合计", "Yhteensä"] {
        sandbox.write("totals/nodes.csv", nodes.replace("Total population", name));
        sandbox.refuses("solve smclp totals --set facilities=1", &["nodes.csv:5", "row of totals"]);
    }
    sandbox.write("totals/nodes.csv", "node,weight\nYhteensä,7\na,1\nb,2\nc,4\n");
    sandbox.refuses("solve smclp totals", &["nodes.csv:2", "row of totals"]);
    sandbox.write("t.csv", "node,x,y\n1,1,0\n2,2,0\n3,3,0\n4,4,0\n5,5,0\n6,15,0\n");
    gives(&sandbox, "solve ptsp t.csv --set p=1", 28.0, &["t.csv:7", "totals"]);
    for name in ["Average", "Mean"] {
        sandbox.write("t.csv", format!("node,x,y\n1,0,0\n2,3,0\n3,1,4\n{name},1.33,1.33\n"));
        sandbox.refuses("solve ptsp t.csv", &["t.csv:5", "row of means"]);
    }
}

#[test]
fn a_node_that_happens_to_hold_a_sum_or_a_mean_stays() {
    let sandbox = cases();
    sandbox.write("t.csv", "node,x,y\n1,0,0\n2,0,8\n3,6,8\n4,6,0\ndepot,3,4\n");
    gives(&sandbox, "solve ptsp t.csv --set p=1", 30.0, &[]);
    sandbox.write("totals/nodes.csv", "node,weight\na,1\nb,2\nc,3\n");
    gives(&sandbox, "solve smclp totals --set facilities=1", 3.0, &[]);
    sandbox.write("totals/nodes.csv", "node,weight\na,1\nb,2\nc,4\nd,7\n");
    gives(&sandbox, "solve smclp totals --set facilities=1", 7.0, &["nodes.csv:5", "totals"]);
}

#[test]
fn a_comma_that_may_separate_thousands_is_never_read_in_silence() {
    let (sandbox, command) =
        (cases(), "solve fqmclam semicolon.csv --set servers=1 --set radius=2 --set mu=1000");
    sandbox.refuses(command, &["semicolon.csv:2", "1.2 or 1200"]);
    sandbox.write("semicolon.csv", sandbox.read("semicolon.csv").replace("800", "1,800"));
    gives(&sandbox, command, 3.6, &["`population`", "decimal mark"]);
}

#[test]
fn distances_that_round_to_zero_and_dropped_constraints_are_reported() {
    let sandbox = cases();
    gives(&sandbox, "solve ptsp unit.tsp --set p=1", 0.0, &["metric=exact"]);
    gives(&sandbox, "solve ptsp unit.tsp --set p=1 --set metric=exact", 1.2, &[]);
    gives(&sandbox, "solve vrpsd limit.vrp --set demand=uniform", 180.0, &["DISTANCE, SERVICE_TIME"]);
    let caveats = sandbox.ok("solve vrpsd limit.vrp --json").json()["caveats"].to_string();
    assert!(caveats.contains("stand-in") && caveats.contains("DISTANCE"));
}

#[test]
fn numbers_alone_never_make_a_row_of_totals() {
    let sandbox = cases();
    sandbox.write("t.csv", "node,x,y\nA,0,0\nB,10,0\nC,10,10\nD,0,10\nE,5,0\nF,5,10\nG,5,5\n");
    gives(&sandbox, "solve ptsp t.csv -a radial-sort", 27.1612, &["may be a row of means"]);
    sandbox.write("t.csv", "node,x,y\n1,0,0\n2,0,8\n3,6,8\n4,6,0\nPlant,3,4\n");
    gives(&sandbox, "solve ptsp t.csv --set p=1", 30.0, &["may be a row of means"]);
    sandbox.write("t.csv", "node,cost,covered_by\na,1,a\nb,1,b\nc,1,c\nd,1,d\ne,1,e\nf,5,a b c d e f\n");
    gives(&sandbox, "solve setcover t.csv", 5.0, &["may be a row of totals"]);
    sandbox.write("t.csv", "node,x,y\nAston,0,0\nUpland,6,0\nMedia,3,4\n");
    gives(&sandbox, "solve ptsp t.csv --set p=1", 16.0, &["named like"]);
    sandbox.write("t.csv", "node,x,y\nA,0,0\nB,10,0\nC,0,10\nD,10,10\n");
    gives(&sandbox, "solve ptsp t.csv --set p=1", 40.0, &[]);
}

#[test]
fn totals_with_coordinates_or_in_the_middle_are_noticed() {
    let (sandbox, command) = (cases(), "solve smclp t.csv --set facilities=1 --set radius=5");
    sandbox.write(
        "t.csv",
        "name,x,y,pop\nAsh,0,0,10\nElm,10,0,20\nOak,20,0,45\nYew,30,0,7\nFir,40,0,18\nState,7,90,100\n",
    );
    gives(&sandbox, command, 100.0, &["t.csv:7", "may be a row of totals"]);
    sandbox.write(
        "t.csv",
        "name,x,y,pop\nA,0,0,10\nB,9,0,20\nNorth subtotal,0,50,30\nC,1,1,4\nD,2,2,7\nE,3,3,3\nF,4,4,4\n",
    );
    sandbox.refuses(command, &["t.csv:4", "row of totals"]);
}

#[test]
fn no_output_overwrites_an_input() {
    let sandbox = cases();
    for (instance, file) in
        [("ptsp five.csv", "./five.csv"), ("smclp lengths --set facilities=1", "lengths/edges.csv")]
    {
        let before = sandbox.read(file);
        sandbox.refuses(&format!("solve {instance} --csv {file}"), &["`--csv` would overwrite"]);
        assert_eq!(sandbox.read(file), before);
    }
    sandbox.write("old.csv", "").ok("solve ptsp five.csv --csv old.csv");
}

#[test]
fn data_that_may_matter_is_not_passed_over() {
    let sandbox = cases();
    sandbox.write("t.csv", "city,x,y,\na,0,0,0.9\nb,3,4,0.9\n");
    gives(&sandbox, "solve ptsp t.csv -a radial-sort", 2.5, &["column 4 has no name"]);
    sandbox.write("t.csv", "city,x,y,z,p\na,0,0,0,1\nb,3,4,9,1\n");
    gives(&sandbox, "solve ptsp t.csv -a radial-sort", 10.0, &["`z` is not read"]);
    sandbox.write("t.csv", "city,x,y,p (%)\na,0,0,90\nb,3,4,50\n");
    gives(&sandbox, "solve ptsp t.csv -a radial-sort", 4.5, &["percentages"]);
    fs::rename(sandbox.path("distname/distance.csv"), sandbox.path("distname/distances.json")).unwrap();
    gives(&sandbox, "solve fqmclam distname -a exact", 1400.0, &["distances.json", "not read"]);
    fs::rename(sandbox.path("lengths/edges.csv"), sandbox.path("lengths/roads.csv")).unwrap();
    assert!(sandbox.repro("solve smclp lengths --set facilities=1").stderr.contains("roads.csv"));
    let shown = sandbox.write("t.csv", "node,cost,covered_by\na,1,a\n").ok("solve setcover t.csv").stdout;
    assert!(shown.lines().any(|line| line.starts_with("settings") && line.ends_with("none")));
}
