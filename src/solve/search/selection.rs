//! The choices of a domain that are still alive after some decisions.
//!
//! After each change the selection is closed under one rule: when all choices at a vertex take an edge, or all leave
//! it, the other end must do the same. A vertex without a choice makes the selection dead.
//!
//! That is arc consistency on the edges.

use crate::solve::part::domain::Domain;

#[derive(Clone)]
pub(super) struct Selection<'a> {
    pub(super) domain: &'a Domain,
    pub(super) alive: Vec<bool>,
    /// By slot.
    pub(super) decided: Vec<Option<bool>>,
    alive_at: Vec<u32>,
    alive_with: Vec<u32>,
    changed: Vec<u32>,
    is_changed: Vec<bool>,
    is_dead: bool,
}

impl<'a> Selection<'a> {
    /// All choices of a domain that is closed already.
    pub(super) fn new(domain: &'a Domain) -> Self {
        let halves = 0..2 * domain.slots.len() as u32;
        Self {
            domain,
            alive: vec![true; domain.len()],
            decided: vec![None; domain.slots.len()],
            alive_at: domain.vertices().map(|vertex| domain.at(vertex).len() as u32).collect(),
            alive_with: halves.map(|half| domain.takers(half).len() as u32).collect(),
            changed: Vec::new(),
            is_changed: vec![false; domain.vertices().len()],
            is_dead: false,
        }
    }

    /// What the rule leaves of a fresh list of choices.
    pub(super) fn closing(domain: &'a Domain) -> Self {
        let mut selection = Self::new(domain);
        selection.is_dead = selection.alive_at.contains(&0);
        selection.changed = domain.vertices().collect();
        selection.propagate();
        selection
    }

    pub(super) fn is_dead(&self) -> bool {
        self.is_dead
    }

    pub(super) fn alive_count(&self) -> usize {
        self.alive_at.iter().map(|&count| count as usize).sum()
    }

    /// Keeps the choices at one vertex that `keep` accepts.
    pub(super) fn restrict(&mut self, vertex: u32, keep: impl Fn(usize) -> bool) {
        self.retain_at(vertex, keep);
        self.propagate();
    }

    /// Keeps the choices that are marked.
    pub(super) fn retain(&mut self, keep: &[bool]) {
        self.domain.vertices().for_each(|vertex| self.retain_at(vertex, |choice| keep[choice]));
        self.propagate();
    }

    /// The selection as a domain of its own. It must not be dead.
    pub(super) fn to_domain(&self) -> Domain {
        self.domain.narrowed(&self.alive, &self.decided)
    }

    #[inline]
    fn retain_at(&mut self, vertex: u32, keep: impl Fn(usize) -> bool) {
        for choice in self.domain.at(vertex) {
            if self.alive[choice] && !keep(choice) {
                self.kill(vertex, choice);
            }
        }
    }

    #[inline]
    fn kill(&mut self, vertex: u32, choice: usize) {
        self.alive[choice] = false;
        self.domain.members(choice).iter().for_each(|&half| self.alive_with[half as usize] -= 1);
        self.alive_at[vertex as usize] -= 1;
        self.is_dead |= self.alive_at[vertex as usize] == 0;
        if !std::mem::replace(&mut self.is_changed[vertex as usize], true) {
            self.changed.push(vertex);
        }
    }

    fn propagate(&mut self) {
        let domain = self.domain;
        while let Some(vertex) = self.changed.pop().filter(|_| !self.is_dead) {
            self.is_changed[vertex as usize] = false;
            for &half in domain.slots.halves_at(vertex) {
                let takers = self.alive_with[half as usize];
                let is_sure = takers == 0 || takers == self.alive_at[vertex as usize];
                if !is_sure || self.decided[half as usize / 2].is_some() {
                    continue;
                }
                self.decided[half as usize / 2] = Some(takers > 0);
                let other = domain.slots.vertex(half ^ 1);
                if takers > 0 {
                    self.retain_at(other, |choice| domain.has(choice, half ^ 1));
                    continue;
                }
                for &choice in domain.takers(half ^ 1) {
                    if self.alive[choice as usize] {
                        self.kill(other, choice as usize);
                    }
                }
            }
        }
    }
}
