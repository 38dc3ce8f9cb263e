//! Many small sets in one allocation, in compressed sparse row form.

/// A list of sets of positions.
#[derive(Debug, Clone)]
pub struct Sets {
    starts: Vec<usize>,
    members: Vec<u32>,
}

impl Sets {
    pub fn new() -> Self {
        Self { starts: vec![0], members: Vec::new() }
    }

    /// Adds a set, whose members must be distinct.
    pub fn push(&mut self, members: impl IntoIterator<Item = u32>) {
        self.members.extend(members);
        self.starts.push(self.members.len());
    }

    /// How many sets there are.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The sum of their sizes.
    pub fn size(&self) -> usize {
        self.members.len()
    }

    #[inline]
    pub fn members(&self, set: usize) -> impl Iterator<Item = usize> + '_ {
        self.slice(set).iter().map(|&member| member as usize)
    }

    /// The sum of `values` over one set.
    #[inline]
    pub fn sum(&self, set: usize, values: &[f64]) -> f64 {
        // Four sums, so that an addition need not wait for the one before.
        let (quads, rest) = self.slice(set).as_chunks::<4>();
        let mut sums = [0.0; 4];
        for quad in quads {
            for (sum, &member) in sums.iter_mut().zip(quad) {
                *sum += values[member as usize];
            }
        }
        let sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
        rest.iter().fold(sum, |sum, &member| sum + values[member as usize])
    }

    /// For each position below `universe`, how many sets hold it.
    pub fn frequencies(&self, universe: usize) -> Vec<usize> {
        let mut frequencies = vec![0; universe];
        self.members.iter().for_each(|&member| frequencies[member as usize] += 1);
        frequencies
    }

    /// For each position below `universe`, the sets that hold it.
    pub fn transposed(&self, universe: usize) -> Self {
        let mut starts = vec![0];
        for frequency in self.frequencies(universe) {
            starts.push(starts[starts.len() - 1] + frequency);
        }
        let mut next = starts.clone();
        let mut members = vec![0; self.size()];
        for set in 0..self.len() {
            for member in self.members(set) {
                members[next[member]] = set as u32;
                next[member] += 1;
            }
        }
        Self { starts, members }
    }

    #[inline]
    fn slice(&self, set: usize) -> &[u32] {
        &self.members[self.starts[set]..self.starts[set + 1]]
    }
}
