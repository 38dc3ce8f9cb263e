//! Text for people, shared by every format.

use super::join;
use crate::{
    Basis,
    analysis::findings::{Caveat, ClaimOrigin, Heading, Judgement, LARGE_UNNOTICED_PERCENT, Verdict},
    spec::{Invocation, Mode},
    table::number::significant,
    text::plain,
};

/// The line under a table or figure that rests on less than the paper's own data.
pub fn basis_note(basis: Basis) -> Option<String> {
    let uses = match basis {
        Basis::Printed | Basis::Original => return None,
        Basis::Recovered => "data that is inferred, and confirmed by printed numbers",
        Basis::SelfReported => "objectives that a program printed and nobody checked",
        Basis::Imported => "runs that were made elsewhere, and not repeated here",
        Basis::StandIn => "data or a baseline made in place of the paper's own",
        Basis::Fitted => "data or a reading chosen with the result in view",
    };
    Some(format!("Basis: {}. Uses {uses}.", basis.name()))
}

/// What it means that a verdict has this basis.
pub(super) fn basis_gloss(basis: Basis) -> &'static str {
    match basis {
        Basis::Printed => "It rests on the paper's printed numbers alone.",
        Basis::Original => "It rests on the paper's own data and methods.",
        Basis::Recovered => "It rests on data that we inferred, and that printed numbers confirm.",
        Basis::Imported => "It rests on runs that were made elsewhere.",
        Basis::SelfReported => "It rests on objectives that nobody checked.",
        Basis::StandIn => "It rests on data or a setting of ours in place of the paper's.",
        Basis::Fitted => "It rests on a choice that we made with the result in view.",
    }
}

impl Verdict {
    pub(super) fn spelled(self) -> String {
        self.name().replace('-', " ")
    }

    /// "✗ not reproduced"
    pub(super) fn badge(self) -> String {
        format!("{} {}", self.symbol(), self.spelled())
    }

    pub(super) fn meaning(self) -> &'static str {
        match self {
            Self::Reproduced => "The claim holds on the paper's own numbers or data.",
            Self::Consistent => {
                "The claim holds on data or settings that we supplied. It is possible, but not confirmed."
            }
            Self::NotReproduced => {
                "The claim fails on the paper's own numbers or data, by more than chance and rounding explain."
            }
            Self::NotAttained => {
                "The claim fails on data or settings that we supplied. This does not refute the paper."
            }
            Self::Inconclusive => "The evidence is too weak to say whether the claim holds.",
            Self::Untestable => "Nothing that we have can decide the claim.",
        }
    }

    /// Its meaning in half a line.
    pub(super) fn gloss(self) -> &'static str {
        match self {
            Self::Reproduced => "holds on the original numbers or data",
            Self::Consistent => "holds on a stand-in: possible, not confirmed",
            Self::NotReproduced => "does not hold, as we read the paper",
            Self::NotAttained => "not seen on a stand-in, which refutes nothing",
            Self::Inconclusive => "the evidence is too weak to tell",
            Self::Untestable => "nothing that we have can test it",
        }
    }

    /// Tells verdicts apart where colour cannot.
    pub(super) fn symbol(self) -> &'static str {
        match self {
            Self::Reproduced => "✓",
            Self::Consistent => "≈",
            Self::NotReproduced => "✗",
            Self::NotAttained => "≉",
            Self::Inconclusive => "?",
            Self::Untestable => "–",
        }
    }
}

impl Judgement {
    /// The answer to a question of our own, for which "reproduced" would be the wrong word.
    pub(super) fn answer(&self) -> Option<&'static str> {
        match self.verdict {
            _ if self.origin == ClaimOrigin::Paper => None,
            verdict if verdict.holds() => Some("holds"),
            verdict if verdict.fails() => Some("does not hold"),
            verdict => Some(verdict.name()),
        }
    }

    /// The claim's sentence, or its id if the spec gives none.
    pub(super) fn statement(&self) -> &str {
        if self.claim.trim().is_empty() { &self.id } else { &self.claim }
    }

    /// A heading for the claims that came out as this one did.
    pub(super) fn outcome(&self) -> &'static str {
        match (self.verdict, self.origin) {
            (Verdict::Reproduced, ClaimOrigin::Paper) => "Reproduced",
            (Verdict::Reproduced, ClaimOrigin::Ours) => "Holds",
            (Verdict::Consistent, _) => "Holds on a stand-in or a fitted choice",
            (Verdict::NotReproduced, ClaimOrigin::Paper) => "Not reproduced, as we read the paper",
            (Verdict::NotReproduced, ClaimOrigin::Ours) => "Does not hold",
            (Verdict::NotAttained, _) => "Not attained on a stand-in or a fitted choice",
            (Verdict::Inconclusive, _) => "Inconclusive",
            (Verdict::Untestable, _) => "Cannot be tested",
        }
    }

    /// The basis, if it is weaker than the original and the verdict's own name does not tell so.
    pub(super) fn doubtful_basis(&self) -> Option<&'static str> {
        let is_untold = matches!(self.verdict, Verdict::Reproduced | Verdict::NotReproduced);
        (is_untold && self.basis > Basis::Original).then(|| self.basis.name())
    }

    /// How large an error the checks could have missed, if that is large.
    pub(super) fn weakness(&self) -> Option<String> {
        let percent = self.unnoticed_percent.filter(|&percent| percent > LARGE_UNNOTICED_PERCENT)?;
        let size = if percent.is_finite() {
            format!("an error of {}%", significant(percent, 2))
        } else {
            "any error".into()
        };
        Some(format!("{size} could go unnoticed"))
    }

    /// "Basis: original. Source: Table 5.", as far as it has either.
    pub(super) fn grounds(&self) -> String {
        let basis = (self.verdict != Verdict::Untestable).then(|| format!("Basis: {}.", self.basis.name()));
        let source = self.source.trim().trim_end_matches('.');
        let source = (!source.is_empty()).then(|| format!("Source: {source}."));
        join(basis.into_iter().chain(source), " ")
    }
}

impl Caveat {
    /// Whether it is always shown in full. The other caveats say how we replaced a paper's lost data. They may
    /// be folded away, because every table and verdict names its basis.
    pub(super) fn is_notice(&self) -> bool {
        !matches!(self.basis, Basis::Printed | Basis::Recovered | Basis::StandIn | Basis::Fitted)
    }
}

impl Invocation {
    /// What to type into a POSIX shell to run it again.
    pub(crate) fn command_line(&self) -> String {
        let mut words = vec![self.mode.command().to_string(), self.spec.clone()];
        let flags = [
            ("--with", self.mode.with().map(String::from)),
            ("--focus", self.mode.comparing().and_then(|flags| flags.focus.clone())),
            ("--margin", self.mode.margin().map(|margin| margin.to_string())),
            ("--gap", self.mode.comparing().and_then(|flags| Some(flags.gap?.name().into()))),
            ("--tolerance", self.mode.comparing().and_then(|flags| Some(format!("{:e}", flags.tolerance?)))),
        ];
        for (flag, value) in flags {
            words.extend(value.into_iter().flat_map(|value| [flag.into(), value]));
        }
        if let Some(flags) = self.mode.comparing() {
            words.extend(flags.maximise.then(|| "--maximise".into()));
            words.extend(flags.reading.iter().cloned().flat_map(<[String; 2]>::from));
            words.extend(flags.targets.iter().flat_map(|target| ["--target".into(), target.to_string()]));
        }
        words.extend(self.flags());
        if let Mode::Tune { flags, .. } = &self.mode {
            words.extend(flags.iter().cloned());
        }
        format!("repro {}", crate::text::shell_words(&words))
    }
}

impl Heading {
    pub(super) fn title_or_name(&self) -> String {
        plain(if self.title.trim().is_empty() { &self.name } else { &self.title })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_line_quotes_what_a_shell_would_read() {
        let set = vec!["p=0.5".into(), "x=$(date)".into()];
        let invocation =
            Invocation { spec: "it's mine.yaml".into(), seed: Some(2), set, ..Invocation::default() };
        assert_eq!(
            invocation.command_line(),
            r#"repro run "it's mine.yaml" --seed 2 --set p=0.5 --set 'x=$(date)'"#
        );
    }
}
