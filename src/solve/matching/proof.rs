//! Reads the solution and its proof off a finished search, and writes the proof.
//!
//! `formats/certificate-matching.md` specifies the lines and shows why they prove what they do.

use std::io::{self, Write};

use itertools::Itertools;

use super::Matched;
use super::forest::Forest;
use super::graph::NONE;
use super::number::Number;
use crate::Stop;
use crate::solve::part::proof::Proof;

/// The most numbers on a line that lists edges or vertices.
const LINE_LENGTH: usize = 16;

/// Why no solution of a part is cheaper, or why it has none.
#[derive(Clone, Debug)]
pub(crate) struct MatchingProof(Reason);

#[derive(Clone, Debug)]
enum Reason {
    /// A solution found without regard to cost bounds nothing.
    Nothing,
    Duals {
        chosen: Vec<u32>,
        duals: Vec<Dual>,
    },
    Tutte {
        short: Vec<u32>,
        full: Vec<u32>,
    },
}

/// A set comes just before its vertices and the sets within it.
#[derive(Clone, Debug)]
enum Dual {
    Vertex { vertex: u32, dual: i128 },
    Set { size: u32, base: u32, dual: i128 },
}

impl Proof for MatchingProof {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        match &self.0 {
            Reason::Nothing => Ok(()),
            Reason::Duals { chosen, duals } => {
                writeln!(out, "matching")?;
                write_list(out, "take", chosen)?;
                duals.iter().try_for_each(|line| match line {
                    Dual::Vertex { vertex, dual } => writeln!(out, "y {} {dual}", vertex + 1),
                    Dual::Set { size, base, dual } => writeln!(out, "z {size} {} {dual}", base + 1),
                })
            }
            Reason::Tutte { short, full } => {
                writeln!(out, "tutte")?;
                write_list(out, "short", short)?;
                write_list(out, "full", full)
            }
        }
    }
}

fn write_list(out: &mut dyn Write, keyword: &str, indices: &[u32]) -> io::Result<()> {
    indices.chunks(LINE_LENGTH).try_for_each(|line| {
        writeln!(out, "{keyword} {}", line.iter().map(|index| index + 1).format(" "))
    })
}

impl<N: Number> Forest<'_, N> {
    /// The chosen edges once all degrees are right, with the duals if `with_duals`.
    pub(super) fn into_solution(mut self, with_duals: bool) -> Result<Matched, Stop> {
        let graph = self.graph;
        let mut duals = Vec::new();
        let mut pending: Vec<u32> =
            (0..graph.vertex_count()).rev().filter(|&v| self.node(v).head == v).collect();
        while let Some(head) = pending.pop() {
            self.tick()?;
            let group = self.group(head);
            let line = if group.blossom == NONE {
                let dual = (self.node(head).price + self.node(head).dual).into();
                Some(Dual::Vertex { vertex: graph.vertex_in_part[head as usize], dual })
            } else {
                let dual = self.blossom_dual(head).into();
                pending.extend(self.split(head)?.iter().map(|member| member.group.head));
                let base = graph.edge_in_part[group.base as usize / 2];
                (dual > 0).then_some(Dual::Set { size: group.size, base, dual })
            };
            duals.extend(line.filter(|_| with_duals));
        }
        let mut is_chosen = vec![false; self.links.len()];
        for edge in 0..self.links.len() {
            self.tick()?;
            is_chosen[graph.edge_in_part[edge] as usize] = self.links[edge].sign < 0;
        }
        let chosen: Vec<u32> =
            (0..is_chosen.len() as u32).filter(|&e| is_chosen[e as usize]).collect();
        let proof = if with_duals {
            Reason::Duals { chosen: chosen.clone(), duals }
        } else {
            Reason::Nothing
        };
        Ok(Matched { edges: Some(chosen), proof: MatchingProof(proof) })
    }

    /// The Tutte sets of a search that is stuck: the lone vertices of its trees, by label.
    pub(super) fn into_refutation(self) -> Matched {
        let [short, full] = [1, -1].map(|label| {
            let vertices = (0..).zip(&self.nodes).zip(&self.graph.vertex_in_part);
            let labelled = vertices.filter(|&((vertex, node), _)| {
                node.head == vertex && node.blossom == NONE && node.label == label
            });
            labelled.map(|(_, &vertex)| vertex).collect()
        });
        Matched { edges: None, proof: MatchingProof(Reason::Tutte { short, full }) }
    }
}
