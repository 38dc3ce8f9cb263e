//! Robustness and the scoreboard.

use super::*;

#[test]
fn robustness_counts_only_the_readings_that_touch_a_claim() {
    let expected = [
        "The design has 2 combinations of readings (the cap is 2), and covers 4 of 6 pairs of readings (66%).",
        "The claim holds with our choices, but fails with the reading `ties: strict`.",
        "We tried 3 other readings of the paper. The claim holds with 1 of them, fails with 1 and is undecided with 1.",
        "We made too few runs to decide it with the reading `slow`.",
        "We tried 2 combinations of readings. The claim fails with 1 of them and is undecided with 1.",
        "We tried 1 other seed. The claim is undecided with it.",
    ];
    assert_says(&terminal::robustness(&study()), &expected);
}

#[test]
fn neither_a_seed_nor_too_few_runs_make_a_verdict_depend_on_a_reading() {
    let [holds, fails, open] = [Verdict::Reproduced, Verdict::NotAttained, Verdict::Inconclusive].map(Some);
    let cases = [
        ([holds, holds, None, holds, open, holds], [holds, open], Some(Firmness::Firm)),
        ([holds, holds, None, holds, holds, open], [holds, open], None),
        ([holds, holds, None, holds, open, open], [holds, open], None),
        ([holds, holds, None, None, fails, None], [None, None], Some(Firmness::DependsOnSeed)),
        ([holds, holds, None, holds, None, holds], [holds, fails], Some(Firmness::DependsOnReading)),
        ([holds, open, None, None, None, None], [None, None], Some(Firmness::DependsOnReading)),
        ([holds, None, None, None, holds, open], [None, None], None),
        ([open, open, None, None, None, None], [None, None], None),
    ];
    for (alone, combined, firmness) in cases {
        let study = study_of(alone, combined);
        assert_eq!(spreads(&study).next().unwrap().firmness(), firmness, "{alone:?} {combined:?}");
    }
}

#[test]
fn the_scoreboard_counts_the_papers_claims_by_kind_and_sets_ours_apart() {
    let claim =
        |id: &str, verdict, kind, origin| Judgement { id: id.into(), kind, origin, ..judged(verdict) };
    let verdicts = [
        judged(Verdict::Reproduced),
        claim("C2", Verdict::NotAttained, Some(ClaimKind::Rerun), ClaimOrigin::Paper),
        claim("C3", Verdict::NotReproduced, Some(ClaimKind::Audit), ClaimOrigin::Paper),
        claim("C4", Verdict::Untestable, None, ClaimOrigin::Paper),
        claim("C5", Verdict::NotReproduced, Some(ClaimKind::Rerun), ClaimOrigin::Ours),
    ];
    let board = terminal::scoreboard(&[("smith".into(), scoreboard::entries(&verdicts, Some(&study())))]);

    let expected = [
        "smith reruns 1 0 0 1 0 0 0 1 audits 0 0 1 0 0 0 – – not tested 0 0 0 0 0 1 – –",
        "all claims 1 0 1 1 0 1 0 1",
        "1 depends on a reading (C1)",
        "not-attained not seen on a stand-in, which refutes nothing",
    ];
    assert_says(&board, &expected);
}
