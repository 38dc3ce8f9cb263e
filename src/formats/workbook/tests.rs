use std::io::Write;

use zip::{ZipWriter, write::SimpleFileOptions};

use super::*;

fn archive(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        writer.start_file(*name, SimpleFileOptions::default()).unwrap();
        writer.write_all(content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// A workbook with the sheet `s`, which has these rows.
pub fn ods(rows: &[u8]) -> Vec<u8> {
    archive(&[("content.xml", &[br#"<table:table table:name="s">"#, rows, b"</table:table>"].concat())])
}

/// As [`ods`]. The styles 1 to 3 are `0.00`, `0.0%` and a date.
pub fn xlsx(rows: &[u8]) -> Vec<u8> {
    let link = |kind: &str, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationships><Relationship Id="r" Type="{kind}" Target="{target}"/></Relationships>"#)
    };
    let styles = br#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0%"/></numFmts><cellXfs>
        <xf numFmtId="0"/><xf numFmtId="2"/><xf numFmtId="164"/><xf numFmtId="14"/></cellXfs></styleSheet>"#;
    archive(&[
        ("[Content_Types].xml", b"<Types/>"),
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml").as_bytes()),
        ("xl/workbook.xml", br#"<workbook><sheets><sheet name="s" r:id="r"/></sheets></workbook>"#),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/s.xml").as_bytes()),
        ("xl/styles.xml", styles),
        ("xl/worksheets/s.xml", &[b"<worksheet><sheetData>", rows, b"</sheetData></worksheet>"].concat()),
    ])
}

pub const XLSX_ROWS: &str = r#"<row r="2"><c r="B2" t="inlineStr"><is><t>a &amp; "b"</t></is></c></row>
    <row r="3"><c r="B3" s="1"><v>12.3</v></c><c r="D3" s="2"><v>0.07</v></c><c r="E3" s="1"><v>1234.5678</v></c></row>"#;
pub const ODS_ROWS: &str = r#"<table:table-row/><table:table-row><table:table-cell/>
    <table:table-cell office:value-type="string"><office:annotation><text:p>note</text:p></office:annotation>
    <text:p>a &amp;<text:s/>"b"</text:p></table:table-cell></table:table-row><table:table-row><table:table-cell/>
    <table:table-cell office:value-type="float" office:value="12.3"><text:p>12,30</text:p></table:table-cell>
    <table:covered-table-cell/>
    <table:table-cell office:value-type="percentage" office:value="0.07"><text:p>7.0%</text:p></table:table-cell>
    <table:table-cell office:value-type="float" office:value="1234.5678"><text:p>1,235</text:p></table:table-cell>
    <table:table-cell table:number-columns-repeated="16000"/></table:table-row>
    <table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>"#;

fn csv(bytes: &[u8]) -> Result<String> {
    Workbook::open(bytes)?.expect("a workbook").csv("s", "f")
}

#[test]
fn a_cell_keeps_its_row_its_digits_and_the_zeros_that_it_shows() {
    for bytes in [xlsx(XLSX_ROWS.as_bytes()), ods(ODS_ROWS.as_bytes())] {
        assert_eq!(csv(&bytes).unwrap(), "\n\"a & \"\"b\"\"\",,,\n12.30,,7.0%,1234.5678");
    }
    let date = xlsx(br#"<row><c s="3"><v>45383</v></c></row>"#);
    assert_eq!(csv(&date).unwrap(), "2024-04-01T00:00:00");
}

#[test]
fn cells_far_apart_take_no_memory_for_the_space_between() {
    let corners = xlsx(br#"<row><c r="A1"><v>1</v></c></row><row><c r="XFD1048576"><v>2</v></c></row>"#);
    assert!(csv(&corners).unwrap().len() < 1_100_000);
}

#[test]
fn a_small_file_that_stands_for_a_huge_one_is_refused() {
    let repeated = |rows: &str, columns: &str| {
        let row = format!(
            r#"<table:table-row table:number-rows-repeated="{rows}">
            <table:table-cell table:number-columns-repeated="{columns}"/>
            <table:table-cell><text:p>a</text:p></table:table-cell></table:table-row>"#
        );
        csv(&ods(row.as_bytes())).unwrap_err().to_string()
    };
    assert!(repeated("99999999999", "16000").contains("limit of 20000000 cells"));
    assert!(repeated("1", "99999999999").contains("20000 columns"));
    let bomb = archive(&[("[Content_Types].xml", b""), ("xl/styles.xml", &vec![b' '; 5 << 20])]);
    assert!(csv(&bomb).unwrap_err().to_string().contains("xl/styles.xml is larger than the limit of 4 MB"));
    assert!(csv(&bomb[..100]).unwrap_err().to_string().contains("cut short"));
}

#[test]
fn a_raised_digit_never_joins_its_number() {
    let rich = xlsx(
        br#"<row><c t="inlineStr"><is><r><t>429</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>1</t></r></is></c>
        <c t="inlineStr"><is><r><t>429</t></r><r><rPr><b/></rPr><t>1</t></r></is></c></row>"#,
    );
    assert_eq!(csv(&rich).unwrap(), r#""4291 or 429^1","4291 or 429^1""#);
    let alone = br#"<row><c t="inlineStr"><is><r><t>429</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>1</t></r></is></c></row>"#;
    assert_eq!(csv(&xlsx(alone)).unwrap(), r#""429^1""#);
    let row = r#"<table:table-row><table:table-cell>
        <text:p>429<text:span text:style-name="T">1</text:span></text:p></table:table-cell></table:table-row>"#;
    for (position, expected) in [("super 58%", r#""429^1""#), ("0% 100%", r#""4291""#)] {
        let style = format!(
            r#"<style:style style:name="T"><style:text-properties style:text-position="{position}"/></style:style>"#
        );
        assert_eq!(csv(&ods((style + row).as_bytes())).unwrap(), expected);
    }
    assert!(csv(&ods(row.as_bytes())).unwrap_err().to_string().contains("row 1, column 1"));
}

#[test]
fn a_formula_without_a_saved_value_says_so() {
    let row = br#"<row><c r="A1"><f>1+1</f><v>2</v></c><c r="B1"><f>A1</f><v/></c></row>"#;
    assert_eq!(csv(&xlsx(row)).unwrap(), r#"2,"a formula without a saved value""#);
}
