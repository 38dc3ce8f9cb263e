use serde_json::json;

use super::*;

fn table(content: &str, required: &[&str]) -> Result<serde_json::Value> {
    Ok(Sheet::parse(&Text::new("f", content), required)?.to_table()?.to_json())
}

fn refusal(content: &str) -> String {
    table(content, &["node", "x"]).unwrap_err().to_string()
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let expected = json!([{"node": 1, "x": 2.5, "y": 1200}, {"node": 2, "x": -3.125, "y": 0.5}]);
    for content in [
        "node,x,y\n1,2.5,1200\n2,-3.125,0.5",
        "NODE ; X ; Y\n1;2,5;1.200\n2;-3,125;0,5\n",
        "sep=;\nnode;x;y\n1;2.5;1200\n2;-3.125;0.5\n",
        "node\tx\ty\n\n1\t2,5\t1\u{a0}200\n  \n2\t−3,125\t0,5\n\t\t\n",
        "\"Cities\" of Iran, 1399,,\nExported,today,\n,,\nnode,x,y\n1,2.5,1200\n2,-3.125,0.5\n",
        "\"node\", \"x\", \"y\"\n\"1\", \"2,5\", \"1200\"\n\"2\", \"-3,125\", \"0,5\"\n",
        "node,x,y,\n1,2.5,\"1,200\",\n2,-3.125,0.5,\n",
        "node,x,y\n1,2.5,1200,\n2,-3.125,0.5,\n",
        ",node,x,y\n0,1,2.5,1200\n1,2,-3.125,0.5\n",
        "# node,x,y\n1,2.5,1200\n# the second file\n# node,x,y\n2,-3.125,0.5\n",
        "node،x،y\n۱،۲٫۵،۱٬۲۰۰\n۲،-۳٫۱۲۵،۰٫۵\n",
    ] {
        for required in [&["node", "x"][..], &[]] {
            assert_eq!(table(content, required).unwrap(), expected, "{content}");
        }
    }
}

#[test]
fn quoted_cells_keep_their_text_and_later_rows_their_lines() {
    let text = Text::new("f", "node,note\n\n1,\"a, \"\"b\"\"\nc\"\n1,d\n");
    let sheet = Sheet::parse(&text, &["node"]).unwrap();
    assert_eq!(sheet.rows().next().unwrap().text("note"), "a, \"b\"\nc");
    let error = sheet.ids("node").unwrap_err().to_string();
    assert_eq!(error, "f:5, column `node`: 1 appears twice, first on line 3");
}

#[test]
fn a_number_that_could_be_two_is_refused_with_both() {
    let message = "f:2, column `x`: `1.200` could mean 1.2 or 1200: write 1.2000 or 1200";
    assert_eq!(refusal("node;x\n1;1.200\n2;950\n"), message);
    assert!(refusal("node,x\n1,\"1,200\"\n").contains("could mean 1.2 or 1200"));
    assert!(refusal("node\tx\ty\n1\t1.200\t0,5\n").contains("could mean"));
    assert_eq!(table("node\tx\n1\t1.200\n", &[]).unwrap()[0]["x"], 1.2);
    assert_eq!(table("node;x\n1;1,200\n", &[]).unwrap()[0]["x"], 1.2);
    assert!(refusal("node;x\n1;1,200\n2;950\n").contains("could mean 1.2 or 1200"));
}

#[test]
fn a_broken_table_is_refused_at_its_line() {
    for (content, start) in [
        ("\n\n", "f:1: the file is empty"),
        ("1,2\n3,4\n", "f:1: the table has no header"),
        ("Title\nnode,y\n1,2\n", "f:2: no column `x`"),
        ("node,x,X\n1,2,3\n", "f:1: the column `x` appears twice"),
        ("node,x,p\n1,2,0.5\n2,3", "f:3: the row has 2 cells"),
        ("node,x\n1,2\n2,3,5\n", "f:3: the row has 3 cells"),
        ("node,x,note\n1,2,5,\n2,3,\n", "f:2: the row has 4 cells"),
        ("node,x,note\n1,2,\"a\n2,3,b\n", "f:2: a quote opens here"),
        ("node,x,note\n1,2,\"a\n2,3,\"b\"\n", "f:2: a quote opens here"),
    ] {
        assert!(refusal(content).starts_with(start), "{content}: {}", refusal(content));
    }
}

#[test]
fn a_column_is_found_with_spaces_or_hyphens_and_a_row_of_totals_is_no_node() {
    let text = Text::new("f", "Node,Avg Demand,Prob-1\n1,5,1\nTotal:,5,1\n");
    let sheet = Sheet::parse(&text, &["avg_demand"]).unwrap();
    let first = sheet.rows().next().unwrap();
    assert_eq!([first.text("avg_demand"), first.text("prob_1")], ["5", "1"]);
    assert!(sheet.ids("node").unwrap_err().to_string().starts_with("f:3, column `node`: this looks like"));
}
