//! The choices that are live at a node of a tree, as the certificate's rules leave them.
//!
//! VeriPB's propagation finds out all that is known here, given the node's decisions. The model's
//! equations do that for an edge that is left. For one that is taken, two of them must first be added.

use std::fmt::Display;
use std::io;

use super::log::{Literal, Log};
use super::scope::{Local, Scope};

#[derive(Clone)]
pub(super) struct Domain<'a> {
    pub(super) scope: &'a Scope<'a>,
    /// For each vertex, its live choices, each with its reduced cost under the last prices.
    pub(super) live: Vec<Vec<(&'a Local<'a>, i128)>>,
    pub(super) decided: Vec<Option<bool>>,
    pub(super) is_dead: bool,
}

/// What a step has found out.
#[derive(Default)]
pub(super) struct News<'a> {
    pub(super) edges: Vec<Literal>,
    pub(super) dead: Vec<&'a dyn Display>,
    /// The vertices whose edges may no longer be free.
    pub(super) changed: Vec<u32>,
}

impl<'a> Domain<'a> {
    pub(super) fn new(scope: &'a Scope) -> Self {
        let live: Vec<Vec<_>> =
            scope.choices.iter().map(|at| at.iter().map(|choice| (choice, 0)).collect()).collect();
        let (decided, is_dead) = (vec![None; scope.edges.len()], live.iter().any(Vec::is_empty));
        Self { scope, live, decided, is_dead }
    }

    pub(super) fn keep(
        &mut self,
        vertex: u32,
        test: &dyn Fn(&Local, i128) -> bool,
        news: &mut News<'a>,
    ) {
        let (live, before) = (&mut self.live[vertex as usize], news.dead.len());
        live.retain(|&(choice, reduced_cost)| {
            test(choice, reduced_cost) || (news.dead.push(choice.variable), false).1
        });
        self.is_dead |= live.is_empty();
        news.changed.extend((news.dead.len() > before).then_some(vertex));
    }

    /// Makes one end of an edge agree with what is known of the edge.
    pub(super) fn decide(
        &mut self,
        vertex: u32,
        edge: u32,
        take: bool,
        news: &mut News<'a>,
        log: &mut Log,
    ) -> io::Result<()> {
        self.decided[edge as usize] = Some(take);
        if take {
            // The edge and a choice without it exclude each other.
            log.sum(&[self.scope.one_choice(vertex, -1), self.scope.link(vertex, edge, 1)])?;
        }
        self.keep(vertex, &|choice, _| choice.edges.contains(&edge) == take, news);
        Ok(())
    }

    /// Where all choices of a changed vertex take an edge, or all leave it, makes its other end do the same.
    pub(super) fn propagate(&mut self, news: &mut News<'a>, log: &mut Log) -> io::Result<()> {
        let scope = self.scope;
        while let Some(vertex) = news.changed.pop().filter(|_| !self.is_dead) {
            let (edges, live) = (scope.part.edges_at(vertex), &self.live[vertex as usize]);
            let (mut takers, count) = (vec![0; edges.len()], live.len());
            for edge in live.iter().flat_map(|(choice, _)| &choice.edges) {
                takers[edges.partition_point(|other| other < edge)] += 1;
            }
            for (&edge, takers) in edges.iter().zip(takers) {
                if self.decided[edge as usize].is_some() || (0 < takers && takers < count) {
                    continue;
                }
                if takers > 0 {
                    // Either the edge or a choice without it is there.
                    log.sum(&[scope.one_choice(vertex, 1), scope.link(vertex, edge, -1)])?;
                }
                news.edges.push(Literal::edge(scope.edges[edge as usize], takers > 0));
                self.decide(scope.part.edge(edge).other(vertex), edge, takers > 0, news, log)?;
            }
        }
        Ok(())
    }
}
