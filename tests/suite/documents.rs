//! The README and the docs say what the committed results say, and their links lead somewhere.

use std::{fs, path::PathBuf};

use crate::support::{Row, project, read_csv};

const VERDICTS: [&str; 6] =
    ["reproduced", "consistent", "not-reproduced", "not-attained", "inconclusive", "untestable"];
/// Each paper's claims are numbered from 1 behind a prefix.
const PAPERS: [(&str, &str, usize); 5] = [
    ("smclp", "S", 10),
    ("setcover", "SC", 10),
    ("ptsp", "ptsp-", 9),
    ("vrpsd", "C", 9),
    ("fqmclam", "F", 11),
];

fn children(folder: &str) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().path())
}

fn committed_verdicts(paper: &str) -> Vec<Row> {
    let specs = children(&format!("experiments/{paper}"))
        .map(|spec| spec.file_stem().unwrap().to_str().unwrap().to_string());
    specs
        .filter(|spec| !spec.starts_with('_'))
        .flat_map(|spec| read_csv(&project(&format!("results/{paper}/{spec}/verdicts.csv"))))
        .collect()
}

fn readme() -> String {
    fs::read_to_string(project("README.md")).unwrap()
}

#[test]
fn every_claim_has_one_verdict_and_no_stand_in_confirms_or_refutes_a_paper() {
    for (paper, prefix, claims) in PAPERS {
        let verdicts = committed_verdicts(paper);
        for number in 1..=claims {
            let is_part =
                |row: &Row| row["id"].trim_end_matches(char::is_lowercase) == format!("{prefix}{number}");
            assert!(verdicts.iter().any(is_part), "{prefix}{number} has no verdict");
        }
        for row in &verdicts {
            assert_eq!(verdicts.iter().filter(|other| other["id"] == row["id"]).count(), 1, "{row:?}");
            assert!(
                !row["verdict"].ends_with("reproduced")
                    || !["stand-in", "fitted"].contains(&row["basis"].as_str()),
                "{row:?}"
            );
            assert!(row["origin"] == "ours" || !row["source"].is_empty(), "{row:?}");
        }
    }
}

fn papers_own_claims(paper: &str) -> impl Iterator<Item = Row> + use<> {
    committed_verdicts(paper).into_iter().filter(|row| row["origin"] == "paper")
}

#[test]
fn the_readmes_scoreboard_counts_the_committed_verdicts() {
    let claims: Vec<Row> = PAPERS.iter().flat_map(|(paper, ..)| papers_own_claims(paper)).collect();
    for (name, kind) in [("reruns", "rerun"), ("audits", "audit"), ("not tested", "")] {
        let count =
            |verdict| claims.iter().filter(|row| row["kind"] == kind && row["verdict"] == verdict).count();
        let expected =
            format!("| {name} | {} |", VERDICTS.map(|verdict| count(verdict).to_string()).join(" | "));
        assert!(readme().contains(&expected), "the README should have {expected}");
    }
}

#[test]
fn each_papers_page_lists_its_claims_under_their_committed_verdicts() {
    for (paper, ..) in PAPERS {
        let page = fs::read_to_string(project(&format!("docs/papers/{paper}.md"))).unwrap();
        let rows: Vec<Vec<&str>> =
            page.lines().map(|line| line.split('|').map(str::trim).collect()).collect();
        for claim in papers_own_claims(paper) {
            let is_its_row = |cells: &&Vec<&str>| {
                cells.get(1).is_some_and(|ids| ids.split(", ").any(|id| id == claim["id"]))
            };
            let states_it = |cell: &&str| {
                cell.split(';').next().unwrap().trim_matches('`').replace(' ', "-") == claim["verdict"]
            };
            let found = rows.iter().filter(is_its_row).any(|cells| cells.iter().any(states_it));
            assert!(found, "{paper}.md should list {} as {}", claim["id"], claim["verdict"]);
        }
    }
}

#[test]
fn the_readme_has_each_papers_summary_as_the_report_does() {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let report = words(&fs::read_to_string(project("results/README.md")).unwrap());
    let readme = readme();
    for (paper, ..) in PAPERS {
        let (_, rest) = readme.split_once(&format!("(docs/papers/{paper}.md).**\n")).unwrap();
        let summary = words(&rest.lines().take_while(|line| line.starts_with(' ')).collect::<String>());
        assert!(summary.len() > 100 && report.contains(&summary), "{summary}");
    }
}

/// The anchors that GitHub gives to the headings of a page.
fn anchors(page: &str) -> Vec<String> {
    let headings = page.lines().filter(|line| line.starts_with('#'));
    let kept = |letter: &char| letter.is_alphanumeric() || " -_".contains(*letter);
    headings
        .map(|line| line.chars().filter(kept).collect::<String>().trim().to_lowercase().replace(' ', "-"))
        .collect()
}

#[test]
fn every_link_in_the_docs_leads_to_a_file_and_to_its_heading() {
    let folders = ["docs", "docs/guides", "docs/reference", "docs/papers"];
    let readmes = ["results", "examples", "experiments", "data", "data/releases"];
    let pages = folders
        .into_iter()
        .flat_map(children)
        .chain(readmes.map(|folder| project(folder).join("README.md")))
        .chain(["README.md", "CHANGELOG.md"].map(project));
    let mut broken = Vec::new();
    for page in pages.filter(|page| page.is_file()) {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            let has_anchor = |text: String| {
                anchors(&text).iter().any(|own| own == anchor) || text.contains(&format!("id=\"{anchor}\""))
            };
            if !target.exists() || !(anchor.is_empty() || fs::read_to_string(target).is_ok_and(has_anchor)) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
