//! An archive is someone else's file.

use super::*;

fn packed() -> (Sandbox, Files) {
    let author = project();
    author.ok("run s.yaml");
    let reviewer = hand_over(author, "");
    let files = unzip(&reviewer, "study.zip");
    (reviewer, files)
}

#[test]
fn a_malformed_archive_is_refused_and_leaves_nothing_behind() {
    let (reviewer, files) = packed();
    fs::create_dir(reviewer.path("tmp")).unwrap();
    let refuses = |bytes: &[u8], flags: &str, words: &str| {
        let mut verify = reviewer.write("bad.zip", bytes).command(&format!("verify bad.zip --trust {flags}"));
        assert_says(&Output::of(verify.env("TMPDIR", reviewer.path("tmp"))), 2, &["bad.zip", words]);
        assert!(
            fs::read_dir(reviewer.path("tmp")).unwrap().next().is_none()
                && !reviewer.path("escaped").exists()
        );
    };
    let with = |name: &str, bytes: &[u8]| {
        files.clone().into_iter().chain([(name.into(), bytes.into())]).collect::<Files>()
    };
    for name in [
        "../../escaped",
        "src/../../../escaped",
        r"..\escaped",
        &reviewer.path("escaped").display().to_string(),
    ] {
        refuses(&zipped(&with(name, b"x")), "", "leaves the archive's folder");
    }
    let mut linked = writer(&files);
    linked.add_symlink("src/link", "../..", SimpleFileOptions::default()).unwrap();
    refuses(linked.finish().unwrap().get_ref(), "", "is a link");

    let whole = zipped(&files);
    [0, 10, whole.len() / 2, whole.len() - 30]
        .iter()
        .for_each(|&end| refuses(&whole[..end], "", "not a whole zip file"));
    refuses(&zipped(&[("other".into(), vec![1])].into()), "", "`repro pack` did not write it");
    refuses(&zipped(&with("src/zeros", &vec![0; 2_000_000])), "--max-size 0.001", "the limit is 0.001 GB");
    refuses(&zipped(&with("repro-archive.json", br#"{"version": 2}"#)), "", "version 2");
    refuses(
        &zipped(&with("repro-archive.json", br#"{"version": 1, "folder": "../../escaped"}"#)),
        "",
        "leaves",
    );
    refuses(&zipped(&with("SHA256SUMS", "0  a\n".repeat(100_001).as_bytes())), "", "the limit is 100000");

    // The last header states the size of the last entry, which is made to look smaller.
    let mut understated = zipped(&with("zeros", &vec![0; 100_000]));
    let header = understated.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    understated[header + 24..header + 28].copy_from_slice(&5u32.to_le_bytes());
    refuses(&understated, "", "`zeros`");
}

#[test]
fn without_trust_a_spec_reads_nothing_outside_the_archive() {
    let (reviewer, mut files) = packed();
    let private = reviewer.write("private.csv", "name,value\nswordfish,1\n").path("private.csv");
    files.insert("src/s.yaml".into(), format!("{SPEC}published: {{p: {}}}", private.display()).into());
    reviewer.write("study.zip", zipped(&with_matching_hashes(files)));
    assert_says(&reviewer.repro("verify study.zip"), 2, &["(outside the archive)"]);
}

#[test]
fn without_trust_a_built_in_algorithm_writes_no_file() {
    let (author, elsewhere) = (Sandbox::new(), Sandbox::new());
    let file = elsewhere.path("model.lp");
    let algorithm = format!("{{name: exact, params: {{lp_file: {}}}}}", file.display());
    author.write("s.yaml", format!("problem: setcover\ninstances: [example8]\nalgorithms: [{algorithm}]\ntables: {{t: {{from: runs}}}}"));
    author.ok("run s.yaml");
    fs::remove_file(&file).unwrap();
    assert_says(&hand_over(author, "").repro("verify study.zip"), 0, &["exact was not run"]);
    assert!(!file.exists());
}
