//! What the tests of a pair allow one to say.
//!
//! `better` and `worse` need a significant test and a mean that agrees with it. Where the evidence
//! points both ways, the result is `mixed`.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::{
    pair::{InstanceResult, Pair},
    significance::{Method, Test, order_of_failures},
};

use crate::table::Estimate;

/// Runs that all agree show equivalence only if each randomised side has this many.
const MIN_IDENTICAL_RUNS: usize = 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Better,
    Worse,
    Mixed(Conflict),
    /// The interval of the difference lies within the margin.
    Equivalent,
    Undetectable,
    /// There is no case on which both have a result, and neither side failed throughout alone.
    NotCompared,
}

/// Why a result is mixed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Conflict {
    /// The ranks of the runs favour one side (`Less` is the first), and the mean does not.
    RunRanks(Ordering),
    /// The same for the ranks of the instances.
    InstanceRanks(Ordering),
    /// Each side is significantly better on some instance.
    Instances,
    /// The side with the smaller gaps fails more often.
    Failures,
}

impl Outcome {
    pub fn name(self) -> &'static str {
        match self {
            Self::Better => "better",
            Self::Worse => "worse",
            Self::Mixed(_) => "mixed",
            Self::Equivalent => "equivalent",
            Self::Undetectable => "no detectable difference",
            Self::NotCompared => "not compared",
        }
    }

    fn of(order: Ordering) -> Self {
        match order {
            Less => Self::Better,
            Equal => Self::Undetectable,
            Greater => Self::Worse,
        }
    }

    /// An interval must not claim a difference that the corrected test did not find, so it then reaches to 0.
    pub fn interval(self, own: Estimate) -> Estimate {
        match self {
            Self::Undetectable => Estimate { low: own.low.min(0.0), high: own.high.max(0.0), ..own },
            _ => own,
        }
    }

    /// A test's finding, held against the order of the means.
    fn checked(test: &Test, by_mean: Ordering) -> Self {
        let conflict =
            if test.method == Method::Wilcoxon { Conflict::InstanceRanks } else { Conflict::RunRanks };
        match test.finding() {
            Equal => Self::Undetectable,
            finding if finding != by_mean => Self::Mixed(conflict(finding)),
            finding if test.ranks == finding.reverse() => Self::Mixed(conflict(test.ranks)),
            finding => Self::of(finding),
        }
    }
}

impl InstanceResult {
    pub fn outcome(&self) -> Outcome {
        match Outcome::checked(&self.test, self.by_mean) {
            Outcome::Undetectable if !self.has_gaps => Outcome::NotCompared,
            outcome => outcome,
        }
    }
}

impl Pair<'_> {
    /// The difference of the mean gaps.
    pub fn difference(&self) -> Estimate {
        self.by_gaps().interval(self.estimate)
    }

    /// `margin` is the largest difference of mean gaps that does not matter.
    pub fn outcome(&self, margin: Option<f64>) -> Outcome {
        if self.gaps.is_empty() {
            return match self.quality.finding() {
                Equal => Outcome::NotCompared,
                finding => Outcome::of(finding),
            };
        }
        let by_gaps = self.by_gaps();
        match &self.failures {
            Some(failures) => self.with_failures(by_gaps, failures),
            None if margin.is_some_and(|margin| self.is_within(margin, by_gaps)) => Outcome::Equivalent,
            None => by_gaps,
        }
    }

    /// A few losses do not spoil a lead that holds across instances.
    pub fn is_settled(&self) -> bool {
        self.across.as_ref().is_some_and(|test| test.finding() != Equal)
            || self.quality.method == Method::Wilcoxon
    }

    /// The outcome on the runs that finished.
    pub fn by_gaps(&self) -> Outcome {
        let by_mean = self.gaps.order();
        let across = self.across.as_ref().map_or(Equal, Test::finding);
        let any = |outcome| self.by_instance.iter().any(|result| result.outcome() == outcome);
        if !self.is_settled() && any(Outcome::Better) && any(Outcome::Worse) {
            return Outcome::Mixed(Conflict::Instances);
        }
        match Outcome::checked(&self.quality, by_mean) {
            Outcome::Better | Outcome::Worse if across == by_mean.reverse() => {
                Outcome::Mixed(Conflict::InstanceRanks(across))
            }
            outcome => outcome,
        }
    }

    fn with_failures(&self, by_gaps: Outcome, failures: &Test) -> Outcome {
        let by_mean = self.gaps.order();
        let leader_fails_more =
            by_mean != Equal && order_of_failures(&self.blocks, self.sides) == by_mean.reverse();
        // A side that fails on its hard runs looks good on the rest. So its lead must survive
        // when the failed runs rank last.
        let lead_survives = || Test::by_ranks(&self.blocks, self.sides, true).0.finding() == by_mean;
        match (by_gaps, failures.finding()) {
            (Outcome::Mixed(_), _) | (Outcome::Undetectable, Equal) => by_gaps,
            (_, Equal) if leader_fails_more && !lead_survives() => Outcome::Mixed(Conflict::Failures),
            (_, Equal) => by_gaps,
            (_, finding) if finding == by_mean.reverse() => Outcome::Mixed(Conflict::Failures),
            (_, finding) => Outcome::of(finding),
        }
    }

    fn is_within(&self, margin: f64, by_gaps: Outcome) -> bool {
        let difference = self.difference();
        let is_well_sampled = |side: usize| {
            let cases = || self.gaps.cases().map(|(_, case)| &case[side]);
            cases().all(|case| case.fixed)
                || cases().map(|case| case.scores.len()).sum::<usize>() >= MIN_IDENTICAL_RUNS
        };
        // Large wins and large losses that cancel do not make two algorithms alike.
        let cancels = matches!(by_gaps, Outcome::Mixed(Conflict::Instances | Conflict::InstanceRanks(_)))
            && self.gaps.contrasts().iter().any(|difference| difference.abs() > margin);
        -margin <= difference.low
            && difference.high <= margin
            && !cancels
            && (difference.low < difference.high || (0..2).all(is_well_sampled))
    }
}
