//! Counts the connected pieces of some edges that pass through some vertices.
//!
//! Searches from all of them advance together and stop when one is left, so the largest piece is never walked.

use std::collections::VecDeque;

#[derive(Clone, Default)]
pub(super) struct Pieces {
    /// For each vertex, the count that last reached it and the search that did.
    marks: Vec<(u64, usize)>,
    counts: u64,
    /// For each search: the one that it has merged into, and its vertices in the queue.
    searches: Vec<(usize, usize)>,
    queue: VecDeque<u32>,
    pub(super) steps: usize,
}

impl Pieces {
    /// There are `count` vertices in all, and the edges lead from each to its `neighbours`.
    pub(super) fn through<N: Iterator<Item = u32>>(
        &mut self,
        count: usize,
        vertices: impl Iterator<Item = u32>,
        neighbours: impl Fn(u32) -> N,
    ) -> usize {
        self.marks.resize(count, (0, 0));
        self.counts += 1;
        self.searches.clear();
        self.queue.clear();
        for vertex in vertices {
            if neighbours(vertex).next().is_some() && self.marks[vertex as usize].0 != self.counts {
                self.marks[vertex as usize] = (self.counts, self.searches.len());
                self.searches.push((self.searches.len(), 1));
                self.queue.push_back(vertex);
            }
        }
        let (mut pieces, mut running) = (self.searches.len(), self.searches.len());
        while running > 1
            && let Some(vertex) = self.queue.pop_front()
        {
            self.steps += 1;
            let search = self.root(self.marks[vertex as usize].1);
            for next in neighbours(vertex) {
                if self.marks[next as usize].0 != self.counts {
                    self.marks[next as usize] = (self.counts, search);
                    self.searches[search].1 += 1;
                    self.queue.push_back(next);
                } else if let other = self.root(self.marks[next as usize].1)
                    && other != search
                {
                    self.searches[search].1 += self.searches[other].1;
                    self.searches[other].0 = search;
                    (pieces, running) = (pieces - 1, running - 1);
                }
            }
            self.searches[search].1 -= 1;
            running -= usize::from(self.searches[search].1 == 0);
        }
        pieces
    }

    fn root(&mut self, mut search: usize) -> usize {
        while self.searches[search].0 != search {
            self.searches[search].0 = self.searches[self.searches[search].0].0;
            search = self.searches[search].0;
        }
        search
    }
}
