//! Tables as people and programs write them: each is read rightly, or refused with a command that reads it rightly.

use std::process::Command;

use indexmap::{IndexMap, IndexSet};

use crate::support::{Output, Row, Sandbox, number, project};

pub struct Reading {
    pub sandbox: Sandbox,
    /// Whether the first command was refused, and the command that it printed was pasted.
    pub was_asked: bool,
    pub account: String,
    /// The rows of `runs.csv`, by algorithm.
    pub runs: IndexMap<String, Vec<Row>>,
}

impl Reading {
    /// `arguments` are those of `repro compare`, as a shell reads them. The error is the refusal.
    pub fn of(sandbox: Sandbox, arguments: &str) -> Result<Self, String> {
        let shell = |line: &str| {
            let line = format!("\"$0\" {line}");
            let mut shell = Command::new("sh");
            Output::of(shell.args(["-c", &line, env!("CARGO_BIN_EXE_repro")]).current_dir(sandbox.path("")))
        };
        let first = shell(&format!("compare {arguments}"));
        let offer = first.stderr.lines().find_map(|line| line.strip_prefix("  repro ")).map(shell);
        let (was_asked, output) = (offer.is_some(), offer.unwrap_or(first));
        if output.status != 0 {
            assert_eq!(output.status, 2, "{output:?}");
            return Err(output.stderr);
        }
        let folder = std::fs::read_dir(sandbox.path("results")).unwrap().flatten().map(|entry| entry.path());
        let file = folder.map(|folder| folder.join("runs.csv")).find(|file| file.exists()).unwrap();
        let mut runs = IndexMap::<String, Vec<Row>>::new();
        for row in crate::support::read_csv(&file) {
            runs.entry(row["algorithm"].clone()).or_default().push(row);
        }
        Ok(Self { sandbox, was_asked, account: output.stdout, runs })
    }

    /// For an algorithm's runs: the instances, the runs, the failed runs and the mean objective of the others.
    pub fn figures(runs: &[Row]) -> [f64; 4] {
        let finished = Vec::from_iter(runs.iter().filter(|run| run["status"] == "ok"));
        let total: f64 = finished.iter().map(|run| number(run, "objective")).sum();
        let instances = IndexSet::<_>::from_iter(runs.iter().map(|run| &run["instance"])).len();
        let counts = [instances, runs.len(), runs.len() - finished.len()].map(|count| count as f64);
        [counts[0], counts[1], counts[2], total / finished.len() as f64]
    }

    /// Each algorithm with its figures, as `ga 2 2 0 165`.
    fn digest(&self) -> String {
        let spell = |(name, runs): (&String, &Vec<Row>)| {
            let figures = Self::figures(runs).map(|figure| ((figure * 1e4).round() / 1e4).to_string());
            format!("{name} {}", figures.join(" "))
        };
        Vec::from_iter(self.runs.iter().map(spell)).join(", ")
    }
}

fn case(arguments: &str) -> Result<Reading, String> {
    let (sandbox, name) = (Sandbox::new(), arguments.split(' ').next().unwrap());
    sandbox.write(name, std::fs::read(project("tests/data/import").join(name)).unwrap());
    Reading::of(sandbox, arguments)
}

fn text(content: impl AsRef<[u8]>, flags: &str) -> Reading {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", content);
    Reading::of(sandbox, &format!("t.csv {flags}")).unwrap()
}

#[track_caller]
fn assert_read(is_asked: bool, cases: &[(&str, &str)]) {
    let fault = |&(arguments, expected): &(&str, &str)| {
        let found = case(arguments).map(|reading| (reading.was_asked, reading.digest()));
        (found != Ok((is_asked, expected.into()))).then(|| format!("{arguments}: {found:?}"))
    };
    let faults = Vec::from_iter(cases.iter().filter_map(fault));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

const GA_AND_ILS: &str = "ga 2 2 0 165, ils 2 2 0 150";

#[test]
fn the_ordinary_layouts_need_no_flag() {
    let files = ["block.csv", "macro.tex", "meanstd.csv", "merged.xlsx", "nav.md", "pivot.tex"];
    assert_read(false, &files.map(|file| (file, GA_AND_ILS)));
    assert_read(
        false,
        &[
            ("agg.csv", "ga_mean 2 2 0 165, ils_mean 2 2 0 150"),
            ("best_avg.tex", "A 2 2 0 150, B 2 2 0 165"),
            ("classifiers.csv", "net1 2 2 0 0.85, net2 2 2 0 0.65"),
            ("rtable.txt", "ga 1 1 0 110, ils 1 1 0 100"),
            ("runs.jsonl", "A 1 1 0 1, B 1 1 0 2"),
            ("signs.csv", "EA1 2 2 0 0.0305, EA2 2 2 0 0.037, EA3 2 2 0 0.0425"),
            ("sub.tex", "ga 2 2 0 0.1155, ils 2 2 0 0.105"),
            ("times.csv", "A 3 3 0 1.3367, B 3 3 0 302"),
            ("no_header.tsv", "column_2 3 3 0 200, column_3 3 3 0 220"),
            ("odd_names.csv", "Time-Net 2 2 0 15, SD-PSO 2 2 0 16, GA 2 2 0 17, ILS 2 2 0 18"),
        ],
    );
}

#[test]
fn sizes_times_flags_and_summaries_are_neither_algorithms_nor_instances() {
    assert_read(
        false,
        &[
            ("sizes_and_times.csv", "spt_makespan 3 3 0 1200, lpt_makespan 3 3 0 1320"),
            ("dimension.csv", "EA1 2 2 0 35, EA2 2 2 0 38.5"),
            ("optimal_flag.csv", "cp 3 3 0 772, greedy 3 3 0 843.3333"),
            ("geomean.csv", "A 5 5 0 30, B 5 5 0 33.8"),
            ("margins.csv", "ga 5 5 0 330, ils 5 5 0 300"),
            ("subtotals.csv", "GA 4 4 0 4, SA 4 4 0 5"),
        ],
    );
    let gaps = case("optimal_flag.csv").unwrap().sandbox.csv("results/optimal_flag/compare_algorithms.csv");
    assert_eq!(Vec::from_iter(gaps.iter().map(|row| (1e3 * number(row, "gap")).round())), [667.0, 10_000.0]);
}

#[test]
fn a_failed_run_never_counts_as_a_result() {
    assert_read(
        false,
        &[
            ("solved.csv", "A 2 2 1 10, B 2 2 0 8"),
            ("success.csv", "A 2 2 1 10, B 2 2 0 8"),
            ("exit_code.csv", "x 1 1 0 5, y 1 1 1 NaN"),
            ("over.csv", "ga 3 3 1 275, ils 3 3 0 200"),
            ("star.csv", "ils 3 3 0 200, ga 2 2 0 275"),
        ],
    );
}

#[test]
fn an_open_reading_is_refused_with_a_command_that_settles_it() {
    assert_read(
        true,
        &[
            ("state.csv --column replicate=number", "A 1 2 1 8, B 1 2 0 7"),
            ("no_solution.csv", "A 2 2 1 8, B 2 2 0 8"),
            ("status_code.csv", "A 1 1 1 NaN, B 1 1 0 7"),
            ("status_word.csv", "A 1 1 1 NaN, B 1 1 0 7"),
            ("dim.csv", "A 2 4 0 252.5, B 2 4 0 205"),
            ("trace.csv", "A 1 1 0 10, B 1 1 0 20"),
            ("metrics.csv", "A 1 1 0 0.6, B 1 1 0 0.5"),
            ("two_keys.csv", "A 3 3 0 20, B 3 3 0 22"),
            ("two_known.csv", "x 1 1 0 600, y 1 1 0 700"),
        ],
    );
}

#[test]
fn flags_settle_any_reading() {
    assert_read(
        false,
        &[
            ("metrics.csv --where \"indicator_name == 'IGD'\"", "A 1 1 0 0.01, B 1 1 0 0.02"),
            ("two_keys.csv --column instance=Size+Radius", "A 3 3 0 20, B 3 3 0 22"),
            ("status_code.csv --status 9=timeout --status 2=ok", "A 1 1 1 NaN, B 1 1 0 7"),
            ("best_avg.tex --column objective=best", "A 2 2 0 147.5, B 2 2 0 158.5"),
            ("odd_names.csv --algorithms ILS,GA", "ILS 2 2 0 18, GA 2 2 0 17"),
        ],
    );
    assert!(case("times.csv --column objectiv=time").err().unwrap().contains("did you mean `objective`"));
}

#[test]
fn units_durations_hidden_cells_and_formulas_are_not_passed_over() {
    let seconds = |name: &str| {
        let folder = name.split('.').next().unwrap();
        super::column(&case(name).unwrap().sandbox.csv(&format!("results/{folder}/timings.csv")), "seconds")
    };
    assert_eq!(seconds("unit.csv"), ["2", "4"]);
    assert_eq!(seconds("durations.xlsx"), ["81", "82", "83", "84", "85", "86"]);
    assert!(case("hidden.xlsx").unwrap().account.contains("hides column"));
    assert!(case("formula.xlsx").err().unwrap().contains("formula"));
    assert!(text("instance,algorithm,cost,time (ticks)\na,x,1,5\na,y,2,6\n", "").was_asked);
}

#[test]
fn check_shows_the_reading_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("runs.out", std::fs::read(project("tests/data/import/geomean.csv")).unwrap());
    let account = sandbox.ok("check runs.out --maximise").stdout;
    for words in ["Instances: 5", "Algorithms: 2", "Larger is better", "none failed", "`Geomean`"] {
        assert!(account.contains(words), "no {words} in {account}");
    }
    assert!(!sandbox.path("results").exists());
}

#[test]
fn a_pattern_pools_a_file_for_each_run() {
    let sandbox = Sandbox::new();
    for (folder, seed, cost) in [("ga", 1, 10), ("ga", 2, 12), ("sa", 1, 20), ("sa", 2, 24)] {
        sandbox.write(
            &format!("logs/{folder}/{seed}.csv"),
            format!("instance,method,seed,cost\na,search,{seed},{cost}\n"),
        );
    }
    sandbox
        .write("labels.yaml", "import: [{file: logs/ga/*.csv, label: GA}, {file: logs/sa/*.csv, label: SA}]");
    sandbox.ok("compare labels.yaml --out labelled");
    let summary = sandbox.csv("labelled/labels-compare/summary.csv");
    assert_eq!(
        [super::column(&summary, "algorithm"), super::column(&summary, "mean")],
        [["GA", "SA"], ["11", "22"]]
    );
    assert_eq!(Reading::of(sandbox, "'logs/*/*.csv'").unwrap().digest(), "ga 1 2 0 11, sa 1 2 0 22");
}

/// The instances of each algorithm, by name.
fn sizes(reading: &Reading) -> Vec<(&str, f64)> {
    reading.runs.iter().map(|(name, runs)| (name.as_str(), Reading::figures(runs)[0])).collect()
}

#[test]
fn instances_that_only_look_like_summaries_stay() {
    // Most solvers reach the limit on `lotsize`, as they did before. `wall` is a word for a time.
    let row = |at: usize| match at % 3 {
        0 => format!("mip{at},7200,7200,{}\n", 5 + at),
        _ => format!("mip{at},{},{},{}\n", 100 + 7 * at, 90 + 11 * at, 80 + 13 * at),
    };
    let [first, last] = [0..20, 20..40].map(|range| range.map(row).collect::<String>());
    let limits = text(format!("instance,A,B,C\n{first}lotsize,7200,7200,44\n{last}"), "--algorithms A,B,C");
    assert_eq!(sizes(&limits), [("A", 41.0), ("B", 41.0), ("C", 41.0)]);
    let words = "instance,A,B\nabel,20,23\nagreste,41,47\nwall,33,31\nwater,57,62\nweapons,12,15\n";
    assert_eq!(sizes(&text(words, "")), [("A", 5.0), ("B", 5.0)]);
}

#[test]
fn an_algorithm_may_have_std_in_its_name() {
    let rows: String = (1..9).map(|at| format!("p{at},{0}.1,{0}.2,{0}.4\n", 10 * at)).collect();
    let reading = text(format!("instance,GA-Std,GA-Big,GA-Small\n{rows}"), "");
    assert_eq!(sizes(&reading), [("GA-Std", 8.0), ("GA-Big", 8.0), ("GA-Small", 8.0)]);
}

#[test]
fn a_further_key_chooses_rows_if_it_changes_the_scale_and_else_names_the_algorithm() {
    let table = |values: &[(&str, f64)]| {
        let cells = (1..5).flat_map(|instance| ["A", "B"].map(|algorithm| (instance, algorithm)));
        let rows = cells.flat_map(|(instance, algorithm)| {
            let runs = values.iter().flat_map(|own| [1, 2].map(|run| (own, run)));
            runs.map(move |((key, scale), run)| {
                format!("p{instance},{algorithm},{key},{run},{}\n", scale * f64::from(10 * instance + run))
            })
        });
        text(format!("instance,algorithm,kind,run,objective\n{}", rows.collect::<String>()), "")
    };
    let measures = table(&[("EP", 1.0), ("SP", 9.0), ("GD", 0.1), ("HV", 30.0), ("IGD", 0.5)]);
    assert!(measures.was_asked);
    assert_eq!(Reading::figures(&measures.runs["A"]), [4.0, 8.0, 0.0, 26.5]);
    assert_eq!(table(&[("first", 1.0), ("swap", 1.1)]).runs.len(), 4);
}

#[test]
fn a_family_of_instances_joins_their_names_and_loses_no_row() {
    let families = [("shop", 1..5, 1), ("flow", 1..4, 50), ("open", 3..7, 900)];
    let rows = families.into_iter().flat_map(|(family, names, scale)| {
        names
            .flat_map(move |at| ["A", "B"].map(|own| format!("{family},{own},p{at},{}\n", scale * (10 + at))))
    });
    let reading = text(format!("family,solver,instance,objective\n{}", String::from_iter(rows)), "");
    assert!(reading.was_asked);
    assert_eq!(sizes(&reading), [("A", 11.0), ("B", 11.0)]);
}

#[test]
fn a_key_with_other_values_on_each_instance_is_not_pooled() {
    let rows = (0..36).map(|at| {
        let (size, radius) = (1000 * (1 + at / 12), f64::from(1 + at / 4) / 100.0);
        format!("{size},{radius},{},{},{}\n", 200 + 9 * at, 203 + 9 * at + at % 3, 210 + 9 * at)
    });
    let reading = text(format!("Size,Radius,A,B,C\n{}", String::from_iter(rows)), "");
    assert!(reading.was_asked);
    assert_eq!(Reading::figures(&reading.runs["A"])[..2], [9.0, 36.0]);
}

#[test]
fn the_offer_for_an_unknown_status_follows_its_words_and_its_objective() {
    let rows = "a,A,optimal,1\na,B,optimal_inaccurate,2\nb,A,solver_error,3\nb,B,user_limit,\n";
    let reading = text(format!("instance,solver,status,objective\n{rows}"), "");
    assert_eq!((reading.was_asked, &*reading.digest()), (true, "A 2 2 1 1, B 2 2 1 2"));
}

#[test]
fn stacked_numbers_and_a_stray_line_are_named() {
    let rows = "| p1 | 730.5 <br> 0.8% | 740.5<br>2.2% |\n| | in all 3 s | in all 4 s |\n| p2 | 258.5 <br> -8.9% | 260.5<br>9.1% |\n| p3 | 494.5 | 500.5 |\n";
    let reading = text(format!("| Instance | A | B |\n|---|---|---|\n{rows}"), "");
    assert_eq!(reading.digest(), "A 3 3 0 494.5, B 3 3 0 500.5");
    assert!(reading.account.contains("only the first is read"), "{}", reading.account);
    let (sandbox, line) = (Sandbox::new(), "{\"instance\": \"a\", \"objective\": 1}\n");
    sandbox.write("t.jsonl", format!("<<<<<<< HEAD\n{line}{line}"));
    sandbox.refuses("check t.jsonl", &["t.jsonl:1", "not valid JSON"]);
}

#[test]
fn a_refusal_says_what_its_command_would_read() {
    let sandbox = Sandbox::new();
    let rows = (0..16).map(|at| format!("p{},A,{},{},1,{}\n", at / 4, at % 4 < 2, at % 2 == 0, 10 + at));
    sandbox.write("t.csv", format!("instance,model,left,right,trial,score\n{}", String::from_iter(rows)));
    sandbox.refuses("check t.csv", &["Instances: 4", "Algorithms: 4", "Runs: 16", "algorithm=left+right"]);
    let table = |header: &str| {
        format!("| city | {header} |\n|--|--|--|\n| Bath | 9 | 18560 |\n| York | 10 | 23774 |\n\n")
    };
    sandbox.write("t.md", table("Nodes | Edges") + &table("GA | SA"));
    sandbox.refuses("check t.md", &["Only table 1 of 2 is read"]);
}

#[test]
fn a_best_known_value_that_is_beaten_is_still_no_algorithm() {
    let reading =
        text("instance,Best known solution,A,B\np1,100,104,106\np2,200,197,210\np3,300,301,303\n", "");
    assert_eq!(sizes(&reading), [("A", 3.0), ("B", 3.0)]);
}

#[test]
fn a_row_under_repeated_names_is_no_header_because_its_first_cell_is_empty() {
    let rows = ",p1,51,9,53,9\n,p2,70,12,75,12\n,p3,53,11,58,11\n";
    let reading = text(format!("note,instance,A,steps,B,steps\n{rows}"), "--algorithms A,B");
    assert_eq!(reading.digest(), "A 3 3 0 58, B 3 3 0 62");
}

/// A row for each of eight instances and two algorithms.
fn rows(row: impl Fn(usize, &str) -> String) -> String {
    (1..=8).flat_map(|instance| ["A", "B"].map(|algorithm| row(instance, algorithm) + "\n")).collect()
}

#[test]
fn the_offer_takes_a_column_of_few_names_for_the_algorithms() {
    let seeded = rows(|at, own| {
        format!(
            "p{at},{own},{},{}",
            100 * at + usize::from(own == "A"),
            10 + at % 2 * usize::from(own == "A")
        )
    });
    let reading = text(format!("instance,framework,seed,result\n{seeded}"), "");
    assert_eq!((reading.was_asked, sizes(&reading)), (true, vec![("A", 8.0), ("B", 8.0)]));
    let swapped = rows(|at, own| {
        format!(
            "{},{},{own},g{at}.col",
            10 + at * 6 % 16 + usize::from(own == "A"),
            350 + at * 5 % 8 + usize::from(own == "A")
        )
    });
    assert_eq!(text(format!("colors,micros,name,path\n{swapped}"), "").digest(), "A 8 8 0 18, B 8 8 0 17");
}

#[test]
fn a_setting_that_changes_the_scale_joins_the_instance() {
    let [small, large] =
        [10, 1000].map(|range| rows(|at, own| format!("p{at},{own},R{range},{}", range * (10 + at))));
    let reading = text(format!("instance,algorithm,range,objective\n{small}{large}"), "");
    assert_eq!(sizes(&reading), [("A", 16.0), ("B", 16.0)]);
}

#[test]
fn a_second_column_that_marks_failures_is_not_passed_over() {
    let answer = |at, own: &str| if (at, own) == (3, "B") { "SAT-INCORRECT" } else { "ok" };
    let all = rows(|at, own| format!("p{at},{own},complete,{},5", answer(at, own)));
    let reading = text(format!("instance,solver,status,answer,objective\n{all}"), "");
    assert_eq!((reading.was_asked, &*reading.digest()), (true, "A 8 8 0 5, B 8 8 1 5"));
}

#[test]
fn a_solver_that_reports_proofs_has_not_solved_what_it_calls_feasible() {
    let all = rows(|at, own| match (own, at) {
        ("A", ..=5) => format!("p{at},A,Optimal,5,{at}"),
        _ => format!("p{at},{own},Feasible,6,{}", if own == "A" { 900 } else { 2 }),
    });
    let reading = text(format!("instance,solver,status,objective,time\n{all}"), "");
    let times = reading.sandbox.csv("results/t/compare_times.csv");
    assert_eq!(
        [super::column(&times, "solved"), super::column(&times, "par2")],
        [["5", "8"], ["676.875", "2"]]
    );
}

#[test]
fn the_account_gives_the_flags_for_unread_times_and_for_runs_that_were_not_made() {
    let all = rows(|at, own| format!("p{at},{own},{},{at}", if (at, own) == (3, "B") { "" } else { "5" }));
    let content = format!("instance,solver,objective,solve_time\n{all}");
    let (account, flags) =
        (text(&content, "").account, ["--column seconds=solve_time", "--where 'not missing(objective)'"]);
    assert!(flags.iter().all(|flag| account.contains(flag)), "{account}");
    let reading = text(&content, &flags.join(" "));
    assert_eq!(reading.digest(), "A 8 8 0 5, B 7 7 0 5");
    assert_eq!(reading.sandbox.csv("results/t/compare_times.csv")[0]["seconds"], "4.5");
}

#[test]
fn a_status_can_say_that_a_dash_is_a_failed_run() {
    let table = "instance,A,B\np1,10,12\np2,-,22\np3,-,-\n";
    assert_eq!(text(table, "").digest(), "A 1 1 0 10, B 2 2 0 17");
    assert_eq!(text(table, "--status=-=failed").digest(), "A 3 3 2 10, B 3 3 1 17");
}

#[test]
fn the_offered_objective_differs_between_the_algorithms() {
    let all = rows(|at, own| {
        format!("{own},{at},{},{}.5", 50 * (at * 3 % 8), 10 * (1 + at * 5 % 8) + usize::from(own == "A"))
    });
    let reading = text(format!("algorithm,func_id,context_length,loss\n{all}"), "");
    assert_eq!((reading.was_asked, &*reading.digest()), (true, "A 8 8 0 46.5, B 8 8 0 45.5"));
}

#[test]
fn an_authors_command_before_a_number_is_left_out_and_named() {
    let table = "instance & A & B \\\\\np1 & \\winner 10 & 12 \\\\\np2 & 24 & \\winner 22 \\\\\np3 & 32 & \\geq 40 \\\\\n";
    let reading = text(table, "");
    assert_eq!(reading.digest(), "A 3 3 0 22, B 3 3 1 17");
    assert!(reading.account.contains("`\\winner` before a number"), "{}", reading.account);
}

#[test]
fn an_arff_file_is_a_table() {
    let header = "% runs\n@RELATION r\n@ATTRIBUTE instance_id STRING\n@attribute 'algorithm' {A, B}\n@ATTRIBUTE cost NUMERIC\n\n@DATA\n";
    assert_eq!(
        text(format!("{header}a,A,1\n% a remark\na,B,2\nb,A,3\nb,B,?\n"), "").digest(),
        "A 2 2 0 2, B 2 2 1 2"
    );
}

#[test]
fn a_row_that_sums_up_only_some_columns_is_asked_about() {
    let reading =
        text("instance,A,B\np1,,12\np2,20,21\np3,30,33\np4,40,45\np5,50,58\nGeomean,26.05,29.33\n", "");
    assert_eq!((reading.was_asked, &*reading.digest()), (true, "B 5 5 0 33.8, A 4 4 0 35"));
}

#[test]
fn a_fast_algorithm_with_words_for_its_failures_is_no_size() {
    let rows = (1..=8).map(|at| format!("p{at},{},{},{}\n", 40 * at + at % 3, 100 * at, 104 * at));
    let reading = text(format!("instance,A,B,C\n{}p9,error,900,950\n", String::from_iter(rows)), "");
    assert_eq!(sizes(&reading), [("A", 9.0), ("B", 9.0), ("C", 9.0)]);
}

#[test]
fn a_last_instance_with_an_unusual_name_or_small_values_is_not_dropped_without_a_question() {
    let rows = String::from_iter((1..=6).map(|at| format!("p{at},{},{}\n", 100 + 37 * at, 104 + 37 * at)));
    for last in ["rank_deficient,900,100", "simple_test,0,0"] {
        let sandbox = Sandbox::new();
        sandbox.write("t.csv", format!("instance,A,B\n{rows}{last}\n"));
        sandbox.refuses("check t.csv", &["may sum up the others"]);
    }
}

#[test]
fn a_wide_table_takes_its_times_and_statuses_from_the_measures_that_are_named() {
    let header = "graph,A цвета,A (ms total),A итог,B цвета,B (ms total),B итог\n";
    let table = format!("{header}g1,5,1000,ok,6,500,ok\ng2,7,3000,ok,9,700,crashed\n")
        .replace("(ms total)", "время (ms total)");
    let reading = text(&table, "--column objective=цвета --column seconds=время --column status=итог");
    assert_eq!(reading.digest(), "A цвета 2 2 0 6, B цвета 2 2 1 6");
    assert_eq!(reading.sandbox.csv("results/t/compare_times.csv")[0]["seconds"], "2");
    reading
        .sandbox
        .refuses("check t.csv --column objective=цвета --column seconds=нет", &["unknown column `нет`"]);
}
