//! What the figures of a spec say, read from SVG, which `repro run` does not write.

use std::fs;

use super::{tests::perform_in, *};

const RUNS: &str = "problem: ptsp
instances: [{name: portgen-8-1, label: cities}]
algorithms: [radial-sort, {name: random-best, label: random, params: {max_tours: 1}}]
sweep: {p: [0.2, 0.5, 0.7, 0.8]}
replicates: 2
labels: {p: chance, random: old, radial-sort: Radial Sort}";

struct Results(tempfile::TempDir);

impl Results {
    /// `spec` may extend `runs.yaml`, which holds [`RUNS`].
    fn of(spec: &str) -> Result<Self> {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("runs.yaml"), RUNS).unwrap();
        let performed = perform_in(folder.path(), spec, Mode::Run)?;
        let mut written = Folder::create(&folder.path().join("shown"))?;
        written.findings(&analysis::analyse(&dataset::of(&performed.plan, &performed.records))?, true)?;
        written.commit(&performed.plan.spec.invocation, Default::default())?;
        Ok(Self(folder))
    }

    fn read(&self, file: &str) -> String {
        fs::read_to_string(self.0.path().join("shown").join(file)).unwrap()
    }

    /// Empty if the CSV file has no such column.
    fn column(&self, file: &str, name: &str) -> Vec<String> {
        let text = self.read(file);
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let position = reader.headers().unwrap().iter().position(|header| header == name);
        reader.records().filter_map(|record| Some(record.unwrap()[position?].to_string())).collect()
    }

    fn texts(&self, figure: &str) -> Vec<String> {
        let svg = self.read(&format!("{figure}.svg"));
        svg.split("</text>").filter_map(|piece| Some(piece.rsplit_once('>')?.1.trim().to_string())).collect()
    }

    #[track_caller]
    fn assert_shows(&self, figure: &str, wanted: &[&str]) {
        let texts = self.texts(figure);
        for text in wanted {
            assert!(texts.iter().any(|shown| shown == text), "no `{text}` in {texts:?}");
        }
    }
}

#[test]
fn labels_merge_through_extends_and_reach_every_name_but_not_the_csv() {
    let spec = "extends: runs.yaml\nlabels: {random: Random Best, cities: a town}\n";
    Results::of(spec).unwrap().assert_shows("summary", &["Random Best", "Radial Sort", "chance"]);
    let figures = "figures:
  progress: {kind: anytime, labels: {radial-sort: own}}
  tours: {kind: drawing}
  wide: {steps: [{derive: {twice_p: 2 * p}}, {unpivot: [twice_p], names: n, values: v}], x: n, y: v}";
    let results = Results::of(&format!("{spec}{figures}")).unwrap();
    results.assert_shows("progress", &["Random Best", "own", "chance = 0.2"]);
    results.assert_shows("tours", &["a town: 8 cities, p = 0.2"]);
    results.assert_shows("wide", &["twice p"]);
    assert_eq!(results.column("progress.csv", "case")[0], "p = 0.2");
    assert!(results.read("summary.md").contains("Random Best"));
}

#[test]
fn a_band_is_cut_at_zero_for_a_recorded_quantity_but_not_for_a_difference() {
    let spec = "extends: runs.yaml
tables:
  means:
    steps:
      - where: replicate == 1
      - {derive: {excess: objective - min(objective)}, by: p}
      - {group: [p], compute: {cost: mean(objective), excess: mean(excess)}}
figures: {cost: {from: means, x: p, y: cost}, excess: {from: means, x: p, y: excess}}";
    let results = Results::of(spec).unwrap();
    for (name, is_cut) in [("cost", true), ("excess", false)] {
        let lows = results.column(&format!("{name}.csv"), &format!("{name}_low"));
        assert!(lows.iter().any(|low| low.starts_with('-')), "{lows:?}");
        let texts = results.texts(name);
        assert_eq!(texts.iter().any(|text| text.contains("cut at 0")), is_cut, "{texts:?}");
        assert_eq!(texts.iter().any(|text| text.starts_with('−')), !is_cut, "{texts:?}");
    }
}

#[test]
fn a_figure_words_its_legend_and_counts_what_its_range_leaves_out() {
    let spec = "published: {t: {rows: [{x: 1, y: 1, theirs: 2}, {x: 2, y: 50, theirs: 3}]}}
figures:
  f:
    from: t
    steps: [{derive: {lower_bound: 0.5, target: 4}}]
    x: x
    y: y
    published: theirs
    reference: [lower_bound, target]
    labels: {measured: ours, published: other instances}
    y_range: ";
    let ranged = |range: &str| Results::of(&format!("{spec}{range}"));
    let note = "Beyond the range of the y axis: 1 value.";
    ranged("[null, 5]")
        .unwrap()
        .assert_shows("f", &["ours", "other instances", "lower bound", "target", note]);
    for (range, words) in [("[5, 5]", "lower end first"), ("[0, 5]\n    log: y", "above 0")] {
        assert!(ranged(range).err().unwrap().to_string().contains(words), "{range}");
    }
}

#[test]
fn only_a_proven_value_is_called_an_optimum() {
    for (problem, instance, algorithm, legend) in [
        ("fqmclam", "p1_recovered", "{name: ga, params: {patience: 1}}", "proven optimum"),
        ("vrpsd", "instance1", "{name: alg1, params: {stages: 50}}", "best known"),
    ] {
        let runs = format!("problem: {problem}\ninstances: [{instance}]\nalgorithms: [{algorithm}]");
        let results = Results::of(&format!("{runs}\nfigures: {{f: {{kind: anytime}}}}")).unwrap();
        results.assert_shows("f", &[legend]);
        assert!(!results.column("f.csv", "best_known").is_empty());
    }
}

#[test]
fn the_main_effects_plot_names_its_instance_and_has_intervals_that_the_table_lacks() {
    let spec = "problem: ptsp\ninstances: [portgen-8-1]\nalgorithms: [random-best]\nreplicates: 3
taguchi: {factors: {max_tours: [1, 5], p: [0.2, 0.8]}, confirm: 0}";
    let results = Results::of(spec).unwrap();
    let wanted = ["Main effects of random-best on portgen-8-1", "max tours", "Whiskers show 95% intervals."];
    results.assert_shows("taguchi_effects", &wanted);
    let [table, plot] = ["taguchi_effects.csv", "taguchi_effects_plot.csv"];
    assert_eq!(results.column(table, "mean_sn"), results.column(plot, "mean_sn"));
    assert_eq!([table, plot].map(|file| results.column(file, "mean_sn_low").len()), [0, 4]);
}
