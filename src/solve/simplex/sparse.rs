//! Sparse vectors and matrices for the factors of a basis.

/// An index and the number there.
pub(super) type Entry = (u32, f64);

/// A smaller number is what rounding has left of a zero.
pub(super) const TINY: f64 = 1e-12;

/// Lists of entries, end to end.
#[derive(Clone, Default)]
pub(super) struct Lists {
    ends: Vec<u32>,
    pub(super) entries: Vec<Entry>,
}

impl Lists {
    pub(super) fn count(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn push(&mut self, entries: impl IntoIterator<Item = Entry>) {
        self.entries.extend(entries);
        self.ends.push(self.entries.len() as u32);
    }

    #[inline]
    pub(super) fn get(&self, list: usize) -> &[Entry] {
        let start = if list == 0 { 0 } else { self.ends[list - 1] };
        &self.entries[start as usize..self.ends[list] as usize]
    }

    /// The same square matrix by its other dimension.
    pub(super) fn transposed(&self) -> Self {
        let mut ends = vec![0; self.count()];
        self.entries.iter().for_each(|&(index, _)| ends[index as usize] += 1);
        ends.iter_mut().fold(0, |sum, end| sum + std::mem::replace(end, sum));
        let mut entries = vec![(0, 0.0); self.entries.len()];
        for list in 0..self.count() {
            for &(index, value) in self.get(list) {
                entries[ends[index as usize] as usize] = (list as u32, value);
                ends[index as usize] += 1;
            }
        }
        Self { ends, entries }
    }
}

/// A dense vector with a bit for each place in use, so that those are found in order at 64 places a step.
#[derive(Default)]
pub(super) struct Scatter {
    values: Vec<f64>,
    bits: Vec<u64>,
}

impl Scatter {
    /// The vector must be zero.
    pub(super) fn resize(&mut self, size: usize) {
        self.bits.resize(size.div_ceil(64), 0);
        self.values.resize(64 * self.bits.len(), 0.0);
    }

    #[inline]
    pub(super) fn get(&self, index: u32) -> f64 {
        self.values[index as usize]
    }

    #[inline]
    pub(super) fn take(&mut self, index: u32) -> f64 {
        std::mem::take(&mut self.values[index as usize])
    }

    #[inline]
    pub(super) fn add(&mut self, index: u32, value: f64) {
        self.values[index as usize] += value;
        self.bits[index as usize / 64] |= 1 << (index % 64);
    }

    /// Subtracts a multiple of some entries, and returns their number.
    #[inline]
    pub(super) fn subtract(&mut self, factor: f64, entries: &[Entry]) -> usize {
        entries.iter().for_each(|&(index, value)| self.add(index, -factor * value));
        entries.len()
    }

    /// Takes out the entries, lowest first if `UP`. A visit may add entries that are yet to come.
    #[inline]
    pub(super) fn drain<const UP: bool>(&mut self, mut visit: impl FnMut(&mut Self, u32, f64)) {
        let words = self.bits.len();
        for word in (0..words).map(|word| if UP { word } else { words - 1 - word }) {
            while self.bits[word] != 0 {
                let bit =
                    if UP { self.bits[word].trailing_zeros() } else { self.bits[word].ilog2() };
                self.bits[word] ^= 1 << bit;
                let index = 64 * word as u32 + bit;
                let value = self.take(index);
                if value.abs() > TINY {
                    visit(self, index, value);
                }
            }
        }
    }
}
