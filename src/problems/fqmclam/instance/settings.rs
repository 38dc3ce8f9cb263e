//! What `--set` can change about an instance.

use crate::{Error, Limits, Result, choice, parameters};

choice! {
    /// How the fuzzy limit on a queue becomes a number B.
    pub enum QueueBound {
        /// The paper's equation 10: B = b_o - alpha (b_o - b_m).
        Equation10 = "eq10",
        /// B = b_o, under which every plan of the paper's Table 3 is feasible.
        Upper = "upper",
    }
}

choice! {
    /// The crisp model's limit on a queue.
    pub enum Rule {
        /// Equation 7: at most `limit` people are queuing.
        QueueLength = "queue_length",
        /// Equation 8: a visit takes at most `limit` minutes, service included.
        SojournMinutes = "sojourn_minutes",
    }
}

parameters! {
    /// The settings of [`Fqmclam`](super::Fqmclam).
    pub struct Settings {
        /// Whether a server must serve its own node, as in the paper's chromosomes.
        self_service: bool = false,
        /// Fuzzy model: the reading of the queue limit; eq10 unless the instance has its own.
        queue_bound: Option<QueueBound> = None,
        /// Crisp model: the number of servers (required).
        servers: Option<usize> = None => Limits::at_least(1.0),
        /// Crisp model: which limit applies; queue_length if left out.
        rule: Option<Rule> = None,
        /// Crisp model: the people queuing (0 if left out) or the minutes that `rule` allows.
        limit: Option<f64> = None => Limits::at_least(0.0),
        /// Crisp model: the probability with which the limit must hold; 0.85 if left out.
        alpha: Option<f64> = None => Limits::at_least(0.0).below(1.0),
        /// Crisp model: the visits that a server handles in a day; 96 if left out.
        mu: Option<f64> = None => Limits::above(0.0).at_most(1e12),
        /// Crisp model: the visits of one person in a day; 0.01 if left out.
        rate: Option<f64> = None => Limits::above(0.0).at_most(1e12),
        /// Crisp model: the distance within which a server covers; the file's if left out.
        radius: Option<f64> = None => Limits::at_least(0.0),
    }
}

impl Settings {
    /// Refuses a setting that a fuzzy instance would otherwise ignore.
    pub(in crate::problems::fqmclam) fn refuse_crisp(&self) -> Result<()> {
        let given = [
            ("servers", self.servers.is_some()),
            ("rule", self.rule.is_some()),
            ("limit", self.limit.is_some()),
            ("alpha", self.alpha.is_some()),
            ("mu", self.mu.is_some()),
            ("rate", self.rate.is_some()),
            ("radius", self.radius.is_some()),
        ];
        match given.iter().find(|(_, is_given)| *is_given) {
            Some((name, _)) => Err(Error::input(format!(
                "`{name}` is a setting of the crisp model; a fuzzy instance has its numbers in services.csv"
            ))),
            None => Ok(()),
        }
    }
}
