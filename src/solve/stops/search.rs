//! Searches again and again, each time with the loops of the last walk ruled out.

use std::io::{self, Write};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::labels::{Labels, Memory};
use super::legs::Legs;
use super::question::Question;
use crate::control::{Control, Stop};
use crate::solve::parameters::stops::{MOST_SETUP, STEP};
use crate::solve::part::proof::{Proof, write_list};

pub(super) struct Search<'a> {
    question: Question<'a>,
    split: u32,
    legs: Legs,
    labels: Labels,
    memory: Arc<Memory>,
    /// The first estimate, and the length below which no walk is left.
    first: u64,
    least: u64,
    pub(super) is_finished: bool,
}

/// The verifier runs the last search again.
#[derive(Debug)]
pub(super) struct StopsProof {
    start: u32,
    pub(super) bound: u64,
    split: u32,
    memory: Arc<Memory>,
}

/// The greatest degree at which stops get a port for each end, and the nanoseconds that the legs then take.
pub(super) fn plan(question: &Question) -> (u32, f64) {
    let work = |split: u32| {
        let (ports, sets) =
            (Legs::ports(question, split).len() as f64, f64::from(1 << question.stops.len()));
        (split, ports * (400.0 * f64::from(question.part.edge_count()) + sets * ports / 2.0))
    };
    let degrees = question.stops.iter().map(|&stop| question.part.degree(stop)).sorted_unstable();
    degrees.map(work).take_while(|plan| plan.1 < MOST_SETUP).last().unwrap_or_else(|| work(0))
}

impl<'a> Search<'a> {
    pub(super) fn new(question: Question<'a>, control: &Control) -> Result<Self, Stop> {
        let (split, at) = (plan(&question).0, vec![(0, 0); question.part.vertex_count() as usize]);
        let (legs, memory) =
            (Legs::new(&question, split, control)?, Memory { watched: Vec::new(), at });
        let mut labels = Labels::default();
        labels.start(0, &question, &legs, &memory);
        let (first, memory) = (labels.least(), Arc::new(memory));
        Ok(Self { question, split, legs, labels, memory, first, least: first, is_finished: false })
    }

    pub(super) fn spent(&self) -> f64 {
        self.legs.nanoseconds + self.labels.nanoseconds
    }

    pub(super) fn bytes(&self) -> usize {
        self.legs.bytes() + self.labels.bytes() + 64 * self.memory.at.len()
    }

    pub(super) fn label_bytes(&self) -> usize {
        self.labels.bytes()
    }

    pub(super) fn proof(&self, cutoff: u64) -> StopsProof {
        let (start, bound) = (self.question.start, self.question.cost(self.least).min(cutoff));
        StopsProof { start, bound, split: self.split, memory: Arc::clone(&self.memory) }
    }

    /// Takes a short step towards the bound `cutoff`. Returns the edges of a cheapest solution once it has them.
    pub(super) fn step(&mut self, cutoff: u64) -> Option<Vec<u32>> {
        let (until, cutoff) = (self.spent() + STEP, self.question.length_of(cutoff));
        while self.spent() < until && !self.is_finished {
            let walk = self.labels.advance(&self.question, &self.legs, &self.memory);
            self.least = self.least.max(self.labels.least());
            self.is_finished = self.least >= cutoff;
            if let Some(walk) = &walk {
                let vertices = walk.iter().map(|&end| self.question.vertex(end)).collect_vec();
                let mut places = FxHashMap::default();
                let loops = vertices
                    .iter()
                    .enumerate()
                    .filter_map(|(to, vertex)| Some(places.insert(vertex, to)?..to));
                let loops = loops.collect_vec();
                if loops.is_empty() {
                    self.is_finished = true;
                    return Some(walk.iter().map(|end| end / 2).collect());
                }
                let memory = Arc::make_mut(&mut self.memory);
                self.is_finished |= loops
                    .into_iter()
                    .filter(|places| memory.forbid(&vertices[places.clone()]))
                    .count()
                    == 0;
            }
            if walk.is_some() || self.labels.is_exhausted() {
                // A limit keeps hubs from filling the queue. It rises fast enough that the last search is much of the work.
                let limit = self
                    .question
                    .length_of(self.question.cost(self.least + (self.least - self.first) / 2) + 1);
                self.labels.start(limit.min(cutoff), &self.question, &self.legs, &self.memory);
            }
        }
        None
    }
}

impl Proof for StopsProof {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "stops {} {} {}", self.start + 1, self.bound, self.split)?;
        for &vertex in &self.memory.watched {
            let own = self.memory.at[vertex as usize].0;
            writeln!(out, "once {}", vertex + 1)?;
            write_list(
                "at",
                self.memory.at.iter().positions(|at| at.1 & own != 0).map(|v| v + 1),
                out,
            )?;
        }
        Ok(())
    }
}
