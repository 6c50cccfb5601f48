//! A copy of a part in which neighbours have nearby numbers.
//!
//! Methods walk the graph many times. If the file numbers it at random, nearly every step of every walk misses the
//! cache. In breadth-first order it does not, and a range of vertices is a piece that a thread can have to itself.
//! The verifier numbers a part in the same way after the prefix `breadth`.

use std::io::{self, Write};

use super::proof::Proof;
use crate::control::{Control, Stop};
use crate::model::{Edge, Instance, Outline};
use crate::solve::technique::Technique;

pub(crate) const RENUMBER: Technique =
    Technique::member("renumber", "numbers a large part breadth first, for the cache");

pub(crate) struct Renumbered {
    pub(crate) instance: Instance,
    /// The part's number of each vertex.
    pub(crate) vertices: Vec<u32>,
    /// The part's number of each edge.
    pub(crate) edges: Vec<u32>,
}

/// A proof about a part that is numbered from this vertex on.
#[derive(Debug)]
pub(crate) struct RenumberedProof(pub(crate) u32, pub(crate) Box<dyn Proof>);

impl Proof for RenumberedProof {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "breadth {}", self.0 + 1)?;
        self.1.write(out)
    }
}

impl Renumbered {
    /// `part` must be connected. Each edge keeps the order of its ends.
    pub(crate) fn new(part: &Instance, start: u32, control: &Control) -> Result<Self, Stop> {
        let mut new_number = vec![u32::MAX; part.vertex_count() as usize];
        new_number[start as usize] = 0;
        let mut vertices = vec![start];
        let mut numbers = Vec::with_capacity(part.edges().len());
        let mut edges = Vec::with_capacity(part.edges().len());
        for next in 0..part.vertex_count() {
            control.check_step(next as usize)?;
            let vertex = vertices[next as usize];
            for &number in part.edges_at(vertex) {
                let edge = part.edge(number);
                let other = edge.other(vertex);
                if new_number[other as usize] == u32::MAX {
                    new_number[other as usize] = vertices.len() as u32;
                    vertices.push(other);
                }
                if new_number[other as usize] > next {
                    let [u, v] = edge.ends().map(|end| new_number[end as usize]);
                    edges.push(Edge { u, v, ..*edge });
                    numbers.push(number);
                }
            }
        }
        let rule_of = vertices.iter().map(|&vertex| part.rule_number(vertex)).collect();
        let mut new_edges = vec![0; if part.has_turns() { numbers.len() } else { 0 }];
        for (new, &old) in (0..).zip(&numbers).take(new_edges.len()) {
            new_edges[old as usize] = new;
        }
        let outline =
            Outline { edges, rules: part.rules().to_vec(), rule_of, ..Outline::default() };
        Ok(Self {
            instance: part.derive(outline, &vertices, |edge| Some(new_edges[edge as usize])),
            vertices,
            edges: numbers,
        })
    }
}
