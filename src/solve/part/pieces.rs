//! Merges the pieces of two partial solutions, for the dynamic programs on connected instances.
//!
//! A state labels each vertex that has an edge and may get another with its piece, from 1 in the order of first
//! occurrence. A piece without a labelled vertex can never grow again, so it must be the only one: the state is then
//! *finished*, and joins only with states that have no edge.

pub(crate) struct Pieces {
    /// The second state's labels come after the first one's, which are so many.
    offset: u8,
    parents: [u8; 256],
    names: [u8; 256],
    count: u8,
    named: u8,
}

impl Default for Pieces {
    fn default() -> Self {
        Self { offset: 0, parents: [0; 256], names: [0; 256], count: 0, named: 0 }
    }
}

impl Pieces {
    /// Starts from two states with so many pieces, under 256 in all, and the labels of each vertex that they share.
    #[inline]
    pub(crate) fn merge(&mut self, counts: [u8; 2], shared: impl Iterator<Item = [u8; 2]>) {
        (self.offset, self.count, self.named) = (counts[0], counts[0] + counts[1], 0);
        for label in 0..=self.count {
            (self.parents[usize::from(label)], self.names[usize::from(label)]) = (label, 0);
        }
        for [a, b] in shared.filter(|labels| !labels.contains(&0)) {
            let (a, b) = (self.root([a, 0]), self.root([0, b]));
            (self.parents[usize::from(b)], self.count) = (a, self.count - u8::from(a != b));
        }
    }

    #[inline]
    fn root(&self, [a, b]: [u8; 2]) -> u8 {
        let mut label = if b == 0 { a } else { b + self.offset };
        while self.parents[usize::from(label)] != label {
            label = self.parents[usize::from(label)];
        }
        label
    }

    /// The new label of the next vertex that needs one, given its labels in the two states.
    #[inline]
    pub(crate) fn name(&mut self, labels: [u8; 2]) -> u8 {
        let name = &mut self.names[usize::from(self.root(labels))];
        if *name == 0 {
            self.named += 1;
            *name = self.named;
        }
        *name
    }

    /// Once all vertices are named, whether the new state is finished. `None` if it has a piece apart from the rest.
    #[inline]
    pub(crate) fn is_finished(&self, were_finished: [bool; 2]) -> Option<bool> {
        let finished = were_finished.map(u8::from).iter().sum::<u8>() + self.count - self.named;
        (finished == 0 || (finished == 1 && self.named == 0)).then_some(finished == 1)
    }
}
