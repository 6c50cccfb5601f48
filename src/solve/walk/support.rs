//! A solution of the linear program, as the small graph of the turns that it uses.

use itertools::Itertools;

use super::rows::served_by;
use crate::model::{Lists, TurnGraph};

/// A smaller value is 0.
pub(super) const TINY: f64 = 1e-6;

/// A turn in use.
pub(super) struct Used {
    pub(super) turn: u32,
    pub(super) edges: [u32; 2],
    pub(super) value: f64,
}

pub(super) struct Support<'a> {
    pub(super) graph: &'a TurnGraph,
    pub(super) used: Vec<Used>,
    /// The places in `used` of the turns at each edge, and of those that serve each duty.
    pub(super) at_edge: Lists,
    pub(super) at_duty: Lists,
    /// How much each duty is served, and how much it is left out.
    pub(super) served: Vec<f64>,
    pub(super) absent: Vec<f64>,
}

impl<'a> Support<'a> {
    pub(super) fn new(graph: &'a TurnGraph, values: impl Iterator<Item = (u32, f64)>) -> Self {
        let (mut used, mut absent) = (Vec::new(), vec![0.0; graph.duties.len()]);
        for (column, value) in values.filter(|&(_, value)| value > TINY) {
            match graph.turns.get(column as usize) {
                Some(turn) => {
                    used.push(Used { turn: column, edges: turn.ends.map(|end| end / 2), value })
                }
                None => absent[column as usize - graph.turns.len()] = value,
            }
        }
        let ends = used
            .iter()
            .zip(0..)
            .flat_map(|(it, place)| it.edges.into_iter().dedup().map(move |e| (e, place)));
        let services = used
            .iter()
            .zip(0..)
            .flat_map(|(it, place)| served_by(graph, it.turn).map(move |d| (d, place)));
        let at_edge = Lists::new(graph.edges, ends.collect_vec().into_iter());
        let at_duty = Lists::new(absent.len() as u32, services.collect_vec().into_iter());
        let served = |duty| at_duty.at(duty).iter().map(|&place| used[place as usize].value).sum();
        let served = (0..absent.len() as u32).map(served).collect();
        Self { graph, used, at_edge, at_duty, served, absent }
    }

    pub(super) fn is_whole(&self) -> bool {
        self.used.iter().map(|used| &used.value).chain(&self.absent).all(|&value| is_whole(value))
    }

    /// The turns with their nearest whole values.
    pub(super) fn rounded(&self) -> Vec<(u32, u32)> {
        self.used.iter().map(|used| (used.turn, used.value.round() as u32)).collect()
    }

    /// The edges of each component.
    pub(super) fn components(&self) -> Vec<Vec<u32>> {
        let (mut is_seen, mut components) = (vec![false; self.graph.edges as usize], Vec::new());
        for used in &self.used {
            let mut is_new = |edge: &u32| !std::mem::replace(&mut is_seen[*edge as usize], true);
            let (mut edges, mut done) =
                (Vec::from_iter(Some(used.edges[0]).filter(&mut is_new)), 0);
            while let Some(&edge) = edges.get(done) {
                let next =
                    self.at_edge.at(edge).iter().flat_map(|&place| self.used[place as usize].edges);
                edges.extend(next.filter(&mut is_new));
                done += 1;
            }
            components.extend((!edges.is_empty()).then_some(edges));
        }
        components
    }
}

pub(super) fn is_whole(value: f64) -> bool {
    (value - value.round()).abs() <= TINY
}
