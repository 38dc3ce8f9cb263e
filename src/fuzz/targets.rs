//! What is fuzzed. Whatever a parser accepts is also used, as a command would use it.

use std::{fs, path::Path, sync::Arc};

use super::fuzz;
use crate::{
    Error, Registry, Result, Run, Sheet, Source, Text,
    analysis::expression::Group,
    formats::{printed, workbook},
    model::{erased::Instance, registry::parse_assignments},
    pipeline::Prepared,
    run::{
        external::conversation::{Conversation, Phase, Turn},
        journal,
    },
    spec::{Invocation, Mode, expression::Expression},
};

fn text(path: &Path) -> Result<Text> {
    Source::disk(path).read()
}

fn open(registry: &Registry, problem: &str, name: &str, set: &[&str]) -> Result<Arc<dyn Instance>> {
    Ok(registry.problem(problem)?.open(name, &Source::disk(""), &parse_assignments(set)?)?.instance)
}

/// An instance that loads must give any solution a finite objective or a violation.
fn exercise(instance: &dyn Instance, solution: &serde_json::Value) -> Result<()> {
    let evaluation = instance.score(solution)?;
    assert!(evaluation.objective.is_finite() || !evaluation.is_feasible(), "feasible with no objective");
    instance.explain(solution)?;
    // Not every instance can be drawn.
    drop(instance.draw(Some(solution)));
    Ok(())
}

/// `beside` holds the other files of an instance that is a folder.
fn fuzz_instance(
    problem: &str,
    name: &str,
    seeds: &[&str],
    beside: &[(&str, &str)],
    set: &[&str],
    solution: &str,
) {
    let (registry, solution) = (Registry::builtin(), serde_json::from_str(solution).unwrap());
    fuzz(name, seeds, |file| {
        beside.iter().for_each(|(name, content)| fs::write(file.with_file_name(name), content).unwrap());
        let path = if beside.is_empty() { file } else { file.parent().unwrap() };
        let instance = open(&registry, problem, path.to_str().unwrap(), set);
        let instance = instance.inspect_err(|error| assert_eq!(error.exit_status(), 2, "{error}"))?;
        drop((instance.facts(), instance.tables(), instance.describe()));
        exercise(&*instance, &solution)
    });
}

#[test]
fn tables() {
    let seeds = [
        "node,x,y\n1,2.5,1200\n2,-3.125,\"0,5\"\n",
        "Title;;\n\nNode;X;Note\n۱;1.234,5;\"a;\n\"\"b\"\"\"\n2;1,234;\n",
        "```\n\ta\tb\r\n0\ttrue\t1e-3\r\n```\n",
    ];
    fuzz("table.csv", &seeds, |path| {
        let sheet = Sheet::parse(&text(path)?, &[])?;
        sheet.to_table()?;
        sheet.ids(&sheet.columns()[0]).map(drop)
    });
}

#[test]
fn imported_runs() {
    let seeds = [
        "instance,solver,run,seed,cost,time (ms),status,n\na,A,1,7,1.5,20,ok,3\na,A,2,8,,,timeout,\na,B,1,7,3,5,ok,3\nb,B,1,7,2*,0,,1e3\n",
        "| | n | BKS | GA | SA |\n|-|-|-|-|-|\n| x | 5 | 1 | **1** | 2 ± 1 |\n| y | 6 | | – | inf |\n| Mean | | | 1 | 2 |\n",
        "instance,algorithm,p,replicate,seed,status,objective,basis\na,A,0.5,1,1,ok,3,fitted\na,B,,1,1,ok,4,\n",
    ];
    let registry = Registry::builtin();
    fuzz("runs.csv", &seeds, |path| {
        let mode = Mode::Compare { with: None, flags: Default::default() };
        Prepared::load(&Invocation { mode, ..Invocation::of(path.to_str().unwrap()) }, &registry, false)
            .map(drop)
    });
}

#[test]
fn published_tables() {
    let seeds = [
        "instance,GA,,SA\n,best,mean,best\n4.10,429*,12.3 ± 0.4,\"1,234\"\n4.1,–,30% (1),1.2×10⁻³\n* note\n",
        "| | a | b |\n|:-|--|-:|\n| x\\|y | **1** | $2 \\pm 1$ |\n| z | n/a | 3 [2, 4] |\n",
        "name  best cost\na b  12 (3)\nc  4 ± 1\n",
        r"\begin{tabular}[t]{l|rr} \multirow{2}{*}{n} & \multicolumn{2}{c}{\bf A} \\ \cmidrule(lr){2-3}
          & x & y \\[1pt] a\_b & $1^{*}$ & 2\,000 \\ % c
          \end{tabular}",
    ];
    fuzz("published", &seeds, |path| {
        let table = printed::read(&text(path)?, true)?;
        assert!(table.rows().flatten().all(|cell| cell.rounding().is_finite()));
        Ok(())
    });
}

/// The XML is mutated and then packed, since a mutant of the archive would only fail its checksum.
#[test]
fn workbooks() {
    use workbook::tests::{ODS_ROWS, XLSX_ROWS, ods, xlsx};
    for (name, seed, pack) in [("a.ods", ODS_ROWS, ods as fn(&[u8]) -> Vec<u8>), ("a.xlsx", XLSX_ROWS, xlsx)]
    {
        fuzz(name, &[seed], |path| {
            let packed = path.with_file_name("packed");
            fs::write(&packed, pack(&fs::read(path).unwrap())).unwrap();
            drop(printed::read(&text(&packed)?, true));
            Ok(())
        });
    }
}

#[test]
fn tables_of_points() {
    let seeds = [
        "id,lat,lon,population\n1,40.1,-74,5\n2,40.1001,-74,7\nAll,0,179,2\n",
        "node,x,y,weight\n1,0,0,1\n2,3,4,2\n",
    ];
    fuzz_instance("smclp", "points.csv", &seeds, &[], &[], r#"{"facilities": [1, 2]}"#);
}

#[test]
fn tsplib_files() {
    let seeds = [
        "NAME: a\nTYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 0 4\nEOF\n",
        "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 16.47 96.10\n2 -6.4 94.4\n3 20 92\n",
        "TYPE: ATSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n\
         EDGE_WEIGHT_SECTION\n0 1 2\n3 0 4\n5 6 0\n",
        "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n\
         EDGE_WEIGHT_SECTION\n1 2 3\nDISPLAY_DATA_SECTION\n1 0 0\n2 1 0\n3 0 2\n",
        "node,x,y,p\n1,0,0,0.5\n2,3,0,1\n3,0,4,0.1\n",
    ];
    fuzz_instance("ptsp", "cities", &seeds, &[], &[], r#"{"tour": [1, 2, 3]}"#);
}

#[test]
fn routing_files() {
    let seeds = [
        "TYPE: CVRP\nDIMENSION: 3\nCAPACITY: 10\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 0 4\n\
         DEMAND_SECTION\n1 0\n2 4\n3 5\nDEPOT_SECTION\n1\n-1\nEOF\n",
        "node,x,y,avg_demand,spread\n1,0,0,0,0\n2,3,0,4,1\n3,0,4,5,2\n",
    ];
    fuzz_instance("vrpsd", "customers", &seeds, &[], &["capacity=12"], r#"{"tour": [2, 3]}"#);
}

#[test]
fn or_library_files() {
    let seeds = ["3 4\n2 1 5 3\n2 1 2\n1 3\n3 1 3 4\n", "3 2\n1 2 1 2\n2 3 1 2 3\n", "4 2\n1 2 3\n2 3 4\n"];
    fuzz_instance("setcover", "scp.txt", &seeds, &[], &[], r#"{"columns": [1, 2]}"#);
}

#[test]
fn edge_tables() {
    let edges = "u,v,length_1,length_2,prob_1,prob_2\n1,2,5,20,0.9,0.1\n2,3,7,,1,\n";
    let nodes = [("nodes.csv", "node,weight\n1,1.5\n2,2\n3,0\n")];
    fuzz_instance("smclp", "edges.csv", &[edges], &nodes, &[], r#"{"facilities": [1, 2]}"#);
}

#[test]
fn queuing_files() {
    let solution = r#"{"services": [{"1": [1, 2]}]}"#;
    let crisp = ["servers=1", "limit=0", "alpha=0.85", "mu=72", "rate=0.015"];
    fuzz_instance("fqmclam", "network.txt", &["3 1.5\n0 0 710\n1 0 620\n5 5 30\n"], &[], &crisp, solution);
    let services = "service,servers,mu_m,alpha,b_m,b_o,s,u\n1,1,30,0.05,3,4,1.1,2.2\n";
    let nodes = "node,x,y,population,f1_m\n1,0,0,725,6\n2,1,1,527,8\n";
    fuzz_instance("fqmclam", "services.csv", &[services], &[("nodes.csv", nodes)], &[], solution);
    fuzz_instance("fqmclam", "nodes.csv", &[nodes], &[("services.csv", services)], &[], solution);
    let matrices = [",1,2\n1,0,3\n2,4,\n", "0,1\n0,3\n4,0\n"];
    let beside = [("services.csv", services), ("nodes.csv", nodes)];
    fuzz_instance("fqmclam", "distances.csv", &matrices, &beside, &[], solution);
}

#[test]
fn solutions() {
    let registry = Registry::builtin();
    let tour = "TYPE: TOUR\nDIMENSION: 8\nTOUR_SECTION\n1 2 3 4\n5 6 7 8\n-1\nEOF\n";
    let routes = "Route #1: 1 2\nRoute #2: 4\nCost 9\n";
    let services = r#"{"services": [{"5": [1, 5, 9], "7": [3, 7]}, {"2": []}]}"#;
    let cases: [(_, _, &[&str]); 5] = [
        ("smclp", "g1_fitted", &[r#"{"objective": 1, "solution": {"facilities": [2, "6"]}}"#]),
        ("setcover", "example8", &[r#"{"columns": [1, 5]}"#]),
        ("ptsp", "octagon", &[r#"{"tour": [1, 2, 3, 4, 5, 6, 7, 8]}"#, tour, "8\n0 1 2 3 4 5 6 7\n"]),
        ("vrpsd", "uniform-4-1", &[r#"{"tour": [2, 3, 4]}"#, routes, "position,node\n2,3\n1,4\n"]),
        ("fqmclam", "p1_printed", &[services, "service,site,node\n1,5,1\n2,2,\n"]),
    ];
    for (problem, name, seeds) in cases {
        let instance = open(&registry, problem, name, &[]).unwrap();
        fuzz(problem, seeds, |path| exercise(&*instance, &instance.parse_solution(&text(path)?)?));
    }
}

#[test]
fn specs() {
    let runs = "title: A\nproblem: ptsp\ninstances: [octagon, {name: 'portgen-5-{1..2}', tags: {a: 1}}]
algorithms:\n  - radial-sort\n  - &d {name: dla, label: x, params: {beta: 2}, replicates: 2}\n  - {<<: *d, label: y}
  - {label: z, command: [a, b], timeout: 1.5, memory: 10, budget: 5}
sweep: {p: [0.1, 0.5]}\nreplicates: 3\nseed: 1\nreadings:\n  - set: {learning_rate: [0.1, 0.2]}\n  - {seed: 2}
figures:\n  f: {kind: anytime}\nclaims:\n  - {id: A, claim: a, checks: [{better: x, than: [y], at: [instance, p]}]}\n";
    let design = "problem: ptsp\ninstances: [octagon]\nalgorithms: [dla]\nparts:\n  a:
    paired: {p: [0.1, 0.5], beta: [2, 8]}\n  b:
    taguchi: {factors: {beta: [1, 2], learning_rate: [0.1, 0.2]}, array: L4, columns: [1, 2], confirm: 2}\n";
    let analysis = "published:\n  t: {rows: [{k: 1, g: a, v: 2.5}, {k: 2, g: b, v: 4}]}\ntables:\n  u:\n    from: t
    digits: {w: 2}\n    steps:\n      - derive: {w: v / sum(v)}\n        by: [g]\n      - expand: {n: [1, k]}
      - join: t\n        on: [k]\n        prefix: p_\n      - group: [k, g]\n        compute: {w: mean(w)}
      - pivot: g\n        values: w\n      - unpivot: [a, b]\n        names: g\n        values: w\n      - sort: [-k]
figures:\n  f: {from: u, kind: bars, x: k, y: w, series: g, log: [y]}
claims:\n  - id: B\n    claim: b\n    from: t\n    checks:\n      - {measured: v, published: 2 * k, within: 5%}\n";
    let registry = Registry::builtin();
    fuzz("spec.yaml", &[runs, design, analysis], |path| {
        Prepared::load(&Invocation::of(path.to_str().unwrap()), &registry, true).map(drop)
    });
}

#[test]
fn expressions() {
    let seeds = [
        "mean(x where g == 'a') / 2 + -sd(`x`) ^ 2 - quantile(x, 0.5) * count()",
        "if(not missing(x) and g in ['a', 'b'] or x >= 1e3, round(ln(x), 2), coalesce(x, 0))",
        "binomial_pmf(x, 10, 0.5) + normal_quantile(0.3) + low(percent(x < 3)) + slope(x, x) + spearman(x, x)",
        "concat(list(g), at_max(g, x), least(x, 1), only(1), median(x))",
    ];
    let table = Sheet::parse(&Text::new("t", "x,g\n1,a\n2,a\n,b\n7,b\n"), &[]).unwrap().to_table().unwrap();
    fuzz("expression", &seeds, |path| {
        let expression = Expression::parse(text(path)?.as_str())?;
        let no_rows = Group { table: &table, rows: &[], selection: &Default::default(), round: None };
        drop(expression.each(no_rows));
        expression.each_row(&table, None).map(drop)
    });
}

#[test]
fn journal_lines() {
    let stored = include_str!("../../tests/data/format-1/results/stored/journal.jsonl");
    let seeds: Vec<&str> = stored.lines().take(4).collect();
    fuzz("journal.jsonl", &seeds, |path| {
        // The mutant as it is, and again under a right checksum, which lets it reach the parser.
        let line = fs::read(path).unwrap();
        let body = &line[..line.len().saturating_sub(r#","crc":"01234567"}"#.len())];
        let signed = format!(",\"crc\":\"{:08x}\"}}\n", crc32fast::hash(body));
        fs::write(path, [&line, b"\n".as_slice(), body, signed.as_bytes()].concat()).unwrap();
        let mut records = Vec::new();
        let damaged = journal::read(path, |entry| records.extend(entry.record()))?;
        let record = records.last().ok_or_else(|| Error::input(format!("{damaged} damaged")))?;
        drop((record.solution(), record.best_at(10.0)));
        Ok(())
    });
}

#[test]
fn protocol_messages() {
    let scores = r#"{"type": "score", "solution": {"columns": [1, 9]}}
{"type": "solution", "solution": {"columns": [1, 2, 5]}, "work": 3}
{"type": "solution", "solution": {"columns": [1, 5]}, "work": 7.5}
{"type": "done", "work": 9, "bound": 2, "counters": {"moves": 4}}"#;
    let draws = r#"{"type": "query", "query": {"edge": 1, "count": 3}}
{"type": "solution", "solution": {"facilities": [2, 6]}}"#;
    let registry = Registry::builtin();
    for (problem, name, seed) in [("setcover", "example8", scores), ("smclp", "g1_fitted", draws)] {
        let instance = open(&registry, problem, name, &[]).unwrap();
        let sense = registry.problem(problem).unwrap().sense;
        fuzz("messages", &[seed], |path| {
            let mut run = Run::new(1, sense, None);
            let mut conversation = Conversation::new(&*instance, sense, Some(100.0), &mut run);
            for line in String::from_utf8_lossy(&fs::read(path).unwrap()).lines() {
                if let Turn::Done = conversation.hear(line, Phase::Searching)? {
                    break;
                }
            }
            let answer = conversation.finish(Phase::Searching)?;
            assert!(answer.evaluation.is_feasible() && run.work() >= 0.0);
            assert_eq!(run.curve.last().map(|&(_, best)| best), Some(answer.evaluation.objective));
            Ok(())
        });
    }
}
