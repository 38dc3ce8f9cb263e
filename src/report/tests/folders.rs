//! Writing a folder of results, and reading it back.

use super::*;

#[test]
fn a_commit_removes_only_what_the_last_one_wrote() {
    let folder = tempfile::tempdir().unwrap();
    store(folder.path(), &findings(Verdict::Reproduced), None);
    ["notes.csv", "journal.jsonl", ".lock"]
        .iter()
        .for_each(|name| fs::write(folder.path().join(name), "x").unwrap());
    fs::create_dir_all(folder.path().join(".repro-staging/left-by-a-kill")).unwrap();
    assert_eq!(store(folder.path(), &Findings::default(), None), ["verdicts.csv"]);
    let names: Vec<String> = contents(folder.path()).into_keys().collect();
    assert_eq!(names, [".lock", "index.json", "journal.jsonl", "manifest.json", "notes.csv", "verdicts.csv"]);
}

#[test]
fn an_edited_index_cannot_have_other_files_removed() {
    for victim in ["../outside.csv", "journal.jsonl", ".lock"] {
        let root = tempfile::tempdir().unwrap();
        let folder = root.path().join("spec");
        store(&folder, &findings(Verdict::Reproduced), None);
        fs::write(folder.join(victim), "x").unwrap();
        let index = fs::read_to_string(folder.join("index.json")).unwrap();
        fs::write(folder.join("index.json"), index.replace("rates.tex", victim)).unwrap();
        assert!(Index::read(&folder).unwrap_err().to_string().contains("not the name of a result file"));
        store(&folder, &Findings::default(), None);
        assert!(folder.join(victim).exists(), "{victim}");
    }
}

#[test]
fn a_failed_write_leaves_earlier_results_whole() {
    let root = tempfile::tempdir().unwrap();
    store(root.path(), &findings(Verdict::Reproduced), None);
    let before = contents(root.path());
    let mut folder = Folder::create(root.path()).unwrap();
    folder.findings(&findings(Verdict::NotReproduced), false).unwrap();
    let error = folder.stream("runs.csv", |_| Err(io::ErrorKind::StorageFull.into())).unwrap_err();
    assert!(error.to_string().contains("runs.csv: no storage space"), "{error}");
    for name in ["../up.csv", "index.json", "Verdicts.csv"] {
        assert_eq!(folder.write(name, b"").unwrap_err().exit_status(), 2);
    }
    drop(folder);
    assert!(contents(root.path()) == before);
}

#[test]
fn robustness_outlives_a_rerun_until_a_verdict_changes() {
    let folder = tempfile::tempdir().unwrap();
    store(folder.path(), &findings(Verdict::Reproduced), Some(&study()));
    let before = contents(folder.path());
    store(folder.path(), &findings(Verdict::Reproduced), None);
    assert!(contents(folder.path()) == before);
    store(folder.path(), &findings(Verdict::Inconclusive), None);
    assert!(!contents(folder.path()).keys().any(|name| name.starts_with("robustness")));
}

#[test]
fn stored_results_read_back_as_they_were_shown() {
    let folder = tempfile::tempdir().unwrap();
    let mut findings = findings(Verdict::Reproduced);
    let unbounded = estimate(1.0, f64::NEG_INFINITY, f64::INFINITY);
    let cells = ["007".into(), "=1+1".into(), 3.into(), unbounded, true.into()];
    findings.tables[0].table.push_on(Basis::Original, cells);
    store(folder.path(), &findings, Some(&study()));

    let stored = stored::find(folder.path()).unwrap().remove(0);
    let laid_out = |shown: &ShownTable| markdown::grid(&Grid::new(shown, 10));
    assert_eq!(laid_out(&stored.table(&stored.index.tables[0]).unwrap()), laid_out(&findings.tables[0]));
    assert_eq!(stored.verdicts().unwrap(), findings.verdicts);
    assert_eq!(terminal::robustness(&stored.robustness().unwrap().unwrap()), terminal::robustness(&study()));
}

#[test]
fn a_stored_study_still_knows_our_own_questions() {
    let (folder, mut findings) = (tempfile::tempdir().unwrap(), findings(Verdict::Reproduced));
    findings.verdicts[0].origin = ClaimOrigin::Ours;
    store(folder.path(), &findings, Some(&study()));
    let study = stored::find(folder.path()).unwrap()[0].robustness().unwrap().unwrap();
    let spread = spreads(&study).next().unwrap();
    assert!(spread.trials().all(|trial| trial.judgement.origin == ClaimOrigin::Ours));
}
