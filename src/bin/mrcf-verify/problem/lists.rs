//! Many short lists in one array.

use std::ops::{Index, IndexMut, Range};

/// Lists numbered from 0. A list can shrink, and new ones can be added at the end.
#[derive(Default)]
pub struct Lists<T> {
    spans: Vec<Range<usize>>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// Sorts `(list, item)` entries into `count` lists, keeping their order.
    pub fn new(count: usize, entries: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let (mut spans, mut total) = (vec![0..0; count], 0);
        entries.clone().for_each(|(list, _)| spans[list].end += 1);
        for span in &mut spans {
            (*span, total) = (total..total, total + span.end);
        }
        let mut items = vec![T::default(); total];
        entries.for_each(|(list, item)| {
            items[spans[list].end] = item;
            spans[list].end += 1;
        });
        Self { spans, items }
    }

    pub fn count(&self) -> usize {
        self.spans.len()
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        let start = self.items.len();
        self.items.extend(list);
        self.spans.push(start..self.items.len());
    }

    /// A list, which is empty if there is none with this number.
    pub fn or_empty(&self, list: usize) -> &[T] {
        self.spans.get(list).map_or(&[], |span| &self.items[span.clone()])
    }

    /// Drops the items of a list that fail the test, and says whether there were any.
    pub fn retain(&mut self, list: usize, mut keep: impl FnMut(&T) -> bool) -> bool {
        let (items, mut kept) = (&mut self[list], 0);
        for index in 0..items.len() {
            items[kept] = items[index];
            kept += usize::from(keep(&items[kept]));
        }
        let dropped = items.len() - kept;
        self.spans[list].end -= dropped;
        dropped > 0
    }
}

/// A copy has no room for what was dropped.
impl<T: Copy + Default> Clone for Lists<T> {
    fn clone(&self) -> Self {
        let items = Vec::with_capacity(self.spans.iter().map(Range::len).sum());
        let mut copy = Self { spans: Vec::with_capacity(self.count()), items };
        (0..self.count()).for_each(|list| copy.push(self[list].iter().copied()));
        copy
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.spans[list].clone()]
    }
}

impl<T> IndexMut<usize> for Lists<T> {
    #[inline]
    fn index_mut(&mut self, list: usize) -> &mut [T] {
        &mut self.items[self.spans[list].clone()]
    }
}
