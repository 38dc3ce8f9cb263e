//! Published tables in specs: their marks, their names and their headers.

use super::cases;
use crate::support::{assert_close, number};

#[test]
fn a_marked_number_is_a_number_and_a_dash_is_none() {
    let sandbox = cases();
    sandbox.ok("run marks.yaml dash.yaml mean.yaml");
    assert_eq!(sandbox.csv("results/marks/verdicts.csv")[0]["verdict"], "reproduced");
    assert_eq!(sandbox.read("results/marks/o.csv"), "lo,hi,best\n429,516,a\n");
    assert_eq!(sandbox.csv("results/dash/verdicts.csv")[0]["verdict"], "inconclusive");
    assert_close(number(&sandbox.csv("results/mean/o.csv")[0], "m"), 485.67, 0.005);
}

#[test]
fn text_where_a_number_is_needed_is_an_error_at_its_cell() {
    let sandbox = cases();
    sandbox.write("dash.csv", "instance,cost\nb,512\na,timeout\n");
    let words = ["dash.csv:3, column `cost`", "`timeout` is not a number"];
    sandbox.refuses("run dash.yaml", &words);
    for step in [
        "{derive: {a: cost + 1}}",
        "{group: [], compute: {a: max(cost)}}",
        "{group: [], compute: {a: mean(cost)}}",
    ] {
        sandbox.write(
            "s.yaml",
            format!("published: {{t: dash.csv}}\ntables: {{o: {{from: t, steps: [{step}]}}}}"),
        );
        sandbox.refuses("run s.yaml", &words);
    }
    let spec = sandbox
        .read("dash.yaml")
        .replace("512, published: cost, within: 1%", "\"'timeout'\", published: cost");
    sandbox.write("dash.csv", "instance,cost\na,timeout\n").write("s.yaml", spec).ok("run s.yaml");
    assert_eq!(sandbox.csv("results/s/verdicts.csv")[0]["verdict"], "reproduced");
}

#[test]
fn names_stay_names() {
    let sandbox = cases();
    sandbox.ok("run names.yaml");
    assert_eq!(sandbox.read("results/names/o.csv"), "instance,cost\n4.1,10\n4.10,30\nA.1,50\n");
    let spec = "problem: ptsp\ninstances: [{name: five.csv, label: '4.10'}, {name: prob.csv, label: '4.1'}]
algorithms: [{name: radial-sort, label: 30%}]\npublished: {t: t.csv}
tables: {o: {steps: [{join: t, on: [instance]}, {where: share == '30%'}, {select: [instance, cost]}]}}";
    sandbox.write("t.csv", "instance,cost,share\n4.1,10,30%\n4.10,30,30%\n");
    assert!(!sandbox.write("s.yaml", spec).ok("run s.yaml").stderr.contains("warning"));
    assert_eq!(sandbox.read("results/s/o.csv"), "instance,cost\n4.10,30\n4.1,10\n");
}

#[test]
fn a_header_may_have_a_blank_corner_or_two_rows() {
    let sandbox = cases();
    sandbox.ok("run headers.yaml");
    assert_eq!(sandbox.read("results/headers/oa.csv"), "instance,0.1,0.5\neil51,130,310\neil76,170,390\n");
    assert_eq!(sandbox.read("results/headers/ob.csv"), "instance,ga,sa\neil51,430,428\neil76,540,545\n");
    assert_eq!(
        sandbox.read("results/headers/oc.csv"),
        "instance,ga_best,ga_mean,sa_best,sa_mean\na,1,2,3,4\n"
    );
}

#[test]
fn a_published_row_that_joins_nothing_earns_one_warning() {
    let sandbox = cases();
    let more = "replicates: 3\nreadings: [{set: {p: [0.1, 0.2]}}]
claims: [{id: A, claim: c, from: o, checks: [{measured: 426, published: cost}]}]";
    let spec = sandbox.read("case.yaml").replace("radial-sort", "{name: random-best}") + more;
    let stderr = sandbox.write("s.yaml", spec).ok("run s.yaml --robustness").stderr;
    assert_eq!(stderr.matches("warning").count(), 1, "{stderr}");
    assert!(
        stderr.contains("case.csv:2")
            && stderr.contains("`Eil51` joins nothing; the nearest name is `eil51`")
    );
}

#[test]
fn our_own_tables_read_back() {
    let sandbox = cases();
    sandbox.ok("run plus1.yaml");
    sandbox.ok("run plus2.yaml");
    assert_close(number(&sandbox.csv("results/plus2/o.csv")[0], "old_objective"), 14.382_582_413_8, 1e-9);
}
