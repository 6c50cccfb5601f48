//! The search's clock and its coming events, as a radix heap.
//!
//! No event is earlier than the clock. Events at one time leave in the order in which they came,
//! which makes the search among tight edges breadth-first.

use std::collections::VecDeque;

use super::number::Number;

pub(super) struct Queue<N> {
    now: N,
    present: VecDeque<u32>,
    /// Bucket `b` holds the times whose highest bit that differs from `now` is bit `b`.
    future: Vec<Vec<(N, u32)>>,
    waiting: usize,
}

impl<N: Number> Queue<N> {
    pub(super) fn new() -> Self {
        let future = vec![Vec::new(); N::MAX.differing_bit(N::ZERO)];
        Self { now: N::ZERO, present: VecDeque::new(), future, waiting: 0 }
    }

    #[inline]
    pub(super) fn now(&self) -> N {
        self.now
    }

    /// The number of events that are later than the clock.
    pub(super) fn waiting(&self) -> usize {
        self.waiting
    }

    #[inline]
    pub(super) fn push(&mut self, time: N, event: u32) {
        debug_assert!(time >= self.now, "a slack is negative");
        match time.differing_bit(self.now).checked_sub(1) {
            None => self.present.push_back(event),
            Some(bit) => {
                self.future[bit].push((time, event));
                self.waiting += 1;
            }
        }
    }

    /// Adds an event that happens now, ahead of all others.
    #[inline]
    pub(super) fn push_urgent(&mut self, event: u32) {
        self.present.push_front(event);
    }

    /// Takes the next event and moves the clock to it.
    #[inline]
    pub(super) fn pop(&mut self) -> Option<u32> {
        if self.present.is_empty() {
            let bit = self.future.iter().position(|bucket| !bucket.is_empty())?;
            let earliest = std::mem::take(&mut self.future[bit]);
            self.now = earliest.iter().map(|&(time, _)| time).min()?;
            self.waiting -= earliest.len();
            for (time, event) in earliest {
                self.push(time, event);
            }
        }
        self.present.pop_front()
    }

    /// Drops the later events that `keep` refuses.
    pub(super) fn retain(&mut self, keep: impl Fn(N, u32) -> bool) {
        for bucket in &mut self.future {
            bucket.retain(|&(time, event)| keep(time, event));
        }
        self.waiting = self.future.iter().map(Vec::len).sum();
    }
}
