//! Drawing figures, storing them and drawing them again.

use super::*;

#[test]
fn a_figure_shares_its_namesakes_csv_only_if_the_rows_are_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let mut findings = findings(Verdict::Reproduced);
    let mut fewer = rates();
    fewer.rows.pop();
    for (table, has_its_own) in [(fewer, true), (rates(), false)] {
        findings.figures = vec![chart("rates", plot_of(PlotKind::Lines, "rate", "steps"), table)];
        assert_eq!(store(folder.path(), &findings, None).contains(&"rates_plot.csv".into()), has_its_own);
    }
}

#[test]
fn a_damaged_or_outdated_png_is_painted_again() {
    let folder = tempfile::tempdir().unwrap();
    let png = folder.path().join("cost.png");
    let draw = |kind| {
        let figures = vec![chart("cost", plot_of(kind, "rate", "steps"), rates())];
        store(folder.path(), &Findings { figures, ..Findings::default() }, None);
        fs::read(&png).unwrap()
    };
    let lines = draw(PlotKind::Lines);
    fs::write(&png, "damaged").unwrap();
    assert!(draw(PlotKind::Lines) == lines && draw(PlotKind::Bars) != lines);
}

#[test]
fn every_kind_of_chart_survives_awkward_data_and_says_what_it_left_out() {
    let unbounded = estimate(2.0, f64::MIN, f64::INFINITY);
    let awkward = [
        vec![],
        vec![Value::Missing, Value::Missing],
        vec![5.into(), 5.into()],
        vec![Value::Failed, 0.into(), (-3).into(), estimate(1.0, -4.0, 6.0), unbounded],
        vec![f64::MAX.into(), f64::MIN.into(), 5e-324.into(), "text".into()],
    ];
    use PlotKind::*;
    for (values, kind) in
        awkward.iter().flat_map(|values| [Lines, Steps, Points, Bars, Boxes].map(|kind| (values, kind)))
    {
        let mut table = Table::new(["rate", "steps"]);
        (1..).zip(values).for_each(|(x, y): (i32, _)| table.push([x.into(), y.clone()]));
        for (x, is_log) in [("rate", false), ("rate", true), ("steps", false), ("steps", true)] {
            let plot = Plot { x_log: is_log, y_log: is_log, ..plot_of(kind, x, "steps") };
            let figure = chart("odd", plot, table.clone());
            let svg = plot::figure(&figure, Basis::Original).unwrap().to_svg().unwrap();
            assert!(!svg.contains("NaN") && svg.contains("Title of odd"), "{kind:?} {values:?}");
            if x == "rate" && values.contains(&Value::Failed) {
                assert!(svg.contains("1 value resting on failed runs"), "{kind:?}");
                assert_eq!(svg.contains("logarithmic axis"), is_log, "{kind:?}");
            }
        }
    }
}

#[test]
fn a_drawing_is_saved_in_the_format_that_its_name_asks_for() {
    let folder = tempfile::tempdir().unwrap();
    let mut drawing = Drawing::map("One place");
    let points = [((1.0, 1.0), "<a>".to_string()), ((f64::NAN, 0.0), String::new())];
    drawing.points("cities", Tone::Primary, Marker::Dot, points);
    drawing.segments("tour", Tone::Accent, Stroke::Arrow, [((1.0, 1.0), (1.0, 1.0))]);
    let save = |name: &str| {
        let path = folder.path().join(name);
        let drawings = [drawing.clone(), Drawing::diagram("")];
        plot::save_drawings("Tour", &drawings, Basis::StandIn, &path).map(|()| fs::read(path).unwrap())
    };
    assert!(save("tour.PNG").unwrap().starts_with(b"\x89PNG"));
    let svg = String::from_utf8(save("tour.svg").unwrap()).unwrap();
    assert!(svg.contains("&lt;a&gt;") && svg.contains("Basis: stand-in"), "{svg}");
    assert_eq!(save("tour.pdf").unwrap_err().exit_status(), 2);
}

#[test]
fn a_stored_figure_is_drawn_again_as_it_was() {
    let mut table = Table::new(["graph", "rate", "steps", "is_optimal"]);
    table.push_on(Basis::Fitted, ["1".into(), true.into(), estimate(8.0, 7.0, 9.5), false.into()]);
    table.push_on(Basis::Original, ["2".into(), false.into(), Value::Failed, true.into()]);
    let (x, y) = ("graph".into(), vec!["steps".into(), "is_optimal".into()]);
    let plot = Plot { x, y, panels: Some("rate".into()), y_range: [Some(0.0), None], ..Plot::default() };
    let mut drawing = Drawing::diagram("Tour");
    drawing.segments("tour", Tone::Series(2), Stroke::Arrow, [((0.0, 0.0), (1.0, 2.0))]);
    drawing.points("unused", Tone::Muted, Marker::Cross, []);
    let cities = [((0.0, 0.0), "7".into()), ((1.0, 2.0), "=b".into())];
    drawing.points("cities", Tone::Accent, Marker::Node, cities);
    drawing.labels("", [((1.0, 2.0), "far".into())]);
    let ranks = [("a", 1.25), ("b", 2.0), ("c", 2.75)].map(|(name, rank)| (name.into(), rank)).into();
    let contents = [
        Content::Plot(plot.into(), table),
        Content::Drawings(vec![drawing, Drawing::map("")], Basis::StandIn),
        Content::Ranks { ranks, cliques: vec![(0, 1), (1, 2)], critical_difference: Some(1.0) },
    ];
    for content in contents {
        let labels = [("steps".into(), "Steps".into()), ("a".into(), "Ants".into())].into();
        let figure = Figure { heading: Heading { labels, ..named("f") }, content };
        let folder = tempfile::tempdir().unwrap();
        store(folder.path(), &Findings { figures: vec![figure], ..Findings::default() }, None);
        let stored = stored::find(folder.path()).unwrap().remove(0);
        let listed = &stored.index.figures[0];
        let again = stored.drawn(listed, listed.recipe.as_ref().unwrap()).unwrap();
        let svg = plot::figure(&again, Basis::Printed).unwrap().to_svg().unwrap();
        assert_eq!(svg, fs::read_to_string(folder.path().join("f.svg")).unwrap());
    }
}
