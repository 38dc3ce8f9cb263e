//! Workbooks, wherever a table or a folder of tables is read.

use std::fs;

use super::{cases, gives};

#[test]
fn a_workbook_serves_as_a_table_and_as_a_folder() {
    let sandbox = cases();
    for ending in ["xlsx", "ods"] {
        let (town, roads) = (format!("workbooks/town.{ending}"), format!("workbooks/roads.{ending}"));
        gives(&sandbox, &format!("solve fqmclam {town} -a exact"), 800.0, &[]);
        gives(&sandbox, &format!("solve smclp {roads} --set facilities=1"), 4.0, &[]);
        gives(&sandbox, &format!("solve setcover {roads}"), 1.0, &[]);
        gives(&sandbox, &format!("solve ptsp {roads}/Cities"), 130.734, &[]);
        gives(&sandbox, &format!("solve ptsp {roads}"), 130.734, &["only the first sheet, `Cities`"]);
        sandbox
            .refuses(&format!("solve ptsp {roads}/Edges"), &[&format!("{roads}/Edges:1"), "no column `x`"]);
    }
    fs::remove_file(sandbox.path("distname/distance.csv")).unwrap();
    fs::copy(sandbox.path("workbooks/matrix.xlsx"), sandbox.path("distname/distances.xlsx")).unwrap();
    gives(&sandbox, "solve fqmclam distname -a exact", 800.0, &[]);
}

#[test]
fn a_published_cell_keeps_the_rounding_that_its_format_shows() {
    let sandbox = cases();
    for ending in ["xlsx", "ods"] {
        // The cell holds 12.3 and shows 12.30.
        let claim = |id, measured| {
            format!("{{id: {id}, claim: c, from: t, checks: [{{measured: {measured}, published: cost}}]}}")
        };
        let claims = [claim("A", 12.304), claim("B", 12.31)].join(", ");
        sandbox.write(
            "s.yaml",
            format!("published: {{t: workbooks/town.{ending}/Table 2}}\nclaims: [{claims}]"),
        );
        sandbox.ok("run s.yaml");
        let verdicts = sandbox.csv("results/s/verdicts.csv");
        assert_eq!([&verdicts[0]["verdict"], &verdicts[1]["verdict"]], ["reproduced", "not-reproduced"]);
    }
}
