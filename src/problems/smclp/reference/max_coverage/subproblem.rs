//! What is left to decide at one node of the search, kept as small as it can be.

use super::{Budget, Covering, Sets};

/// The most words of memory to spend on finding sets that others contain.
const MOST_DOMINANCE_WORDS: usize = 1 << 19;

/// What becomes of a set in a narrower subproblem.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Open,
    Taken,
    Dropped,
}

pub struct Subproblem {
    /// The open sets, over the elements that no taken set covers.
    pub covering: Covering,
    /// Each open set's position in the whole problem.
    pub names: Vec<usize>,
    /// The names of the sets taken so far.
    pub taken: Vec<usize>,
    /// The weight that they cover.
    pub secured: f64,
    /// No completion is worth more, `secured` included.
    pub bound: f64,
    /// The relaxation's last point, from which the next one starts: how much of each set it picks...
    pub shares: Vec<f64>,
    /// ...and the Lagrange multiplier of each element.
    pub prices: Vec<f64>,
}

impl Subproblem {
    pub fn whole(covering: Covering) -> Self {
        Self {
            names: (0..covering.sets.len()).collect(),
            taken: Vec::new(),
            secured: 0.0,
            bound: covering.weights.iter().sum(),
            shares: vec![0.0; covering.sets.len()],
            prices: covering.weights.iter().map(|weight| weight / 2.0).collect(),
            covering,
        }
    }

    /// A measure of its memory, and of the steps that one pass over it takes.
    pub fn size(&self) -> usize {
        self.covering.sets.size() + 4 * (self.names.len() + self.prices.len())
    }

    /// Applies `fates`, drops the sets that others contain, and merges the elements that the
    /// remaining sets cannot tell apart.
    pub fn narrowed(&self, mut fates: Vec<Fate>, budget: &mut Budget) -> Self {
        let Covering { sets, weights, picks } = &self.covering;
        budget.spend(10 * self.size());

        let taken = having(&fates, Fate::Taken);
        let mut wanted: Vec<bool> = weights.iter().map(|&weight| weight > 0.0).collect();
        let mut secured = self.secured;
        for element in taken.iter().flat_map(|&set| sets.members(set)) {
            if std::mem::take(&mut wanted[element]) {
                secured += weights[element];
            }
        }
        drop_dominated(sets, &wanted, &mut fates);
        let open = having(&fates, Fate::Open);

        // The first element met of each class stands for it.
        let classes = classes(sets, &open, &wanted);
        let mut merged = vec![None; weights.len() + 1];
        let (mut new_weights, mut prices, mut new_sets) = (Vec::new(), Vec::new(), Sets::new());
        let mut standing_for = vec![None; weights.len()];
        for (element, class) in classes.into_iter().enumerate().filter_map(|(e, class)| Some((e, class?))) {
            let position = *merged[class].get_or_insert_with(|| {
                standing_for[element] = Some(prices.len() as u32);
                new_weights.push(0.0);
                prices.push(0.0);
                prices.len() - 1
            });
            new_weights[position] += weights[element];
            prices[position] += self.prices[element];
        }
        for &set in &open {
            new_sets.push(sets.members(set).filter_map(|element| standing_for[element]));
        }

        Self {
            names: open.iter().map(|&set| self.names[set]).collect(),
            taken: self.taken.iter().copied().chain(taken.iter().map(|&set| self.names[set])).collect(),
            secured,
            bound: self.bound.min(secured + new_weights.iter().sum::<f64>()),
            shares: open.iter().map(|&set| self.shares[set]).collect(),
            prices,
            covering: Covering { sets: new_sets, weights: new_weights, picks: picks - taken.len() },
        }
    }
}

fn having(fates: &[Fate], fate: Fate) -> Vec<usize> {
    (0..fates.len()).filter(|&set| fates[set] == fate).collect()
}

/// Drops each open set whose wanted elements all lie in another set that stays open.
fn drop_dominated(sets: &Sets, wanted: &[bool], fates: &mut [Fate]) {
    let open = having(fates, Fate::Open);
    let words = open.len().div_ceil(64);
    if words * wanted.len() > MOST_DOMINANCE_WORDS {
        return;
    }
    // A bit for each open set: those that hold an element, and those not dropped yet.
    let mut holders = vec![0u64; words * wanted.len()];
    let mut alive = vec![0u64; words];
    for (bit, &set) in open.iter().enumerate() {
        alive[bit / 64] |= 1 << (bit % 64);
        sets.members(set).for_each(|element| holders[element * words + bit / 64] |= 1 << (bit % 64));
    }
    for (bit, &set) in open.iter().enumerate() {
        alive[bit / 64] ^= 1 << (bit % 64);
        let has_superset = (0..words).any(|word| {
            let mut supersets = alive[word];
            let mut elements = sets.members(set).filter(|&element| wanted[element]);
            supersets != 0
                && elements.all(|element| {
                    supersets &= holders[element * words + word];
                    supersets != 0
                })
        });
        if has_superset {
            fates[set] = Fate::Dropped;
        } else {
            alive[bit / 64] ^= 1 << (bit % 64);
        }
    }
}

/// Gives wanted elements the same class, at most `wanted.len()`, exactly when the same open sets
/// hold them; those that none holds get no class. Each set in turn splits the classes so far.
fn classes(sets: &Sets, open: &[usize], wanted: &[bool]) -> Vec<Option<usize>> {
    #[derive(Clone, Copy)]
    struct Class {
        size: usize,
        /// The last set that split it, and the class that its members in that set went to.
        split: (usize, usize),
    }
    const EMPTY: Class = Class { size: 0, split: (usize::MAX, 0) };
    let unheld = wanted.len() + 1;
    let mut class_of = vec![unheld; wanted.len()];
    let mut classes = vec![EMPTY; unheld + 1];
    classes[unheld].size = usize::MAX;
    let mut unused: Vec<usize> = (0..unheld).collect();
    for &set in open {
        for element in sets.members(set).filter(|&element| wanted[element]) {
            let old = class_of[element];
            if classes[old].split.0 != set {
                let new = unused.pop().expect("there are more classes than elements");
                classes[new] = EMPTY;
                classes[old].split = (set, new);
            }
            let new = classes[old].split.1;
            class_of[element] = new;
            classes[new].size += 1;
            classes[old].size -= 1;
            if classes[old].size == 0 {
                unused.push(old);
            }
        }
    }
    class_of.into_iter().map(|class| (class != unheld).then_some(class)).collect()
}
