//! Turn costs from the directions in which edges leave their vertices, so that angles need no table.
//!
//! Headings, angles and costs are whole numbers, and so are the same on every machine. A heading is as
//! fine as the double that it usually comes from.

use std::f64::consts::{PI, TAU};

use itertools::{Either, Itertools};

use super::error::ModelError;
use super::instance::{Instance, pairs};
use super::limits;
use super::turns::Turn;

/// Headings and angles count in this many parts of a full turn.
pub(crate) const FULL_TURN: u64 = 1 << 52;
pub(crate) const HALF_TURN: u64 = FULL_TURN / 2;
/// Stands for an end without a direction, which makes the angle 0 with any other.
pub(crate) const NO_HEADING: u64 = u64::MAX;

/// [`Instance::turns`] lists the costs that headings give for no more pairs of edges than this.
const MOST_EXPANDED: u64 = 50_000_000;

/// The heading nearest to a direction in radians.
pub(crate) fn heading_of(radians: f64) -> u64 {
    (radians % TAU * (FULL_TURN as f64 / TAU)).round() as i64 as u64 % FULL_TURN
}

/// How far a route turns between two edges that leave their vertex with these headings: 0 to half a turn.
#[inline]
fn turn_angle(a: u64, b: u64) -> u64 {
    (a.wrapping_sub(b) % FULL_TURN).abs_diff(HALF_TURN)
}

/// A turn costs its angle times `units`, over 2 to the `shift`, to the nearest whole number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TurnRate {
    pub(crate) units: u64,
    pub(crate) shift: u32,
}

impl TurnRate {
    pub(crate) const MOST_SHIFT: u64 = 120;

    pub(crate) fn new(units: u64, shift: u64) -> Result<Self, ModelError> {
        ModelError::at_most("shift", shift, Self::MOST_SHIFT)?;
        let rate = Self { units, shift: shift as u32 };
        if rate.wide_cost(HALF_TURN) > limits::COST.into() {
            return Err(ModelError::BadTurnCost);
        }
        Ok(rate)
    }

    /// Keeps all 53 bits of the double.
    pub(crate) fn per_radian(cost: f64) -> Result<Self, ModelError> {
        let mut units = cost * PI;
        if !(0.0..=limits::COST as f64).contains(&units) {
            return Err(ModelError::BadTurnCost);
        }
        let mut shift = HALF_TURN.ilog2().into();
        while units.fract() != 0.0 && shift < Self::MOST_SHIFT {
            (units, shift) = (2.0 * units, shift + 1);
        }
        Self::new(units as u64, shift)
    }

    pub(crate) fn cost_per_radian(self) -> f64 {
        self.units as f64 * HALF_TURN as f64 / (1u128 << self.shift) as f64 / PI
    }

    /// Never less for a greater angle.
    #[inline]
    pub(crate) fn cost(self, angle: u64) -> u64 {
        self.wide_cost(angle) as u64
    }

    #[inline]
    fn wide_cost(self, angle: u64) -> u128 {
        (u128::from(angle) * u128::from(self.units) + (1 << self.shift >> 1)) >> self.shift
    }

    #[inline]
    pub(crate) fn between(self, a: Option<u64>, b: Option<u64>) -> u64 {
        a.zip(b).map_or(0, |(a, b)| self.cost(turn_angle(a, b)))
    }
}

impl Instance {
    /// What a turn costs for each radian of the angle between its edges' [`headings`](Self::headings).
    pub fn turn_cost(&self) -> Option<f64> {
        self.turn_rate.map(TurnRate::cost_per_radian)
    }

    /// The directions in which an edge leaves its ends `u` and `v`, in radians from 0 to 2π.
    pub fn headings(&self, edge: u32) -> Option<[f64; 2]> {
        Some(self.exact_headings(edge)?.map(|heading| heading as f64 * (TAU / FULL_TURN as f64)))
    }

    pub(crate) fn exact_headings(&self, edge: u32) -> Option<[u64; 2]> {
        Some([self.heading_at_side(edge, 0)?, self.heading_at_side(edge, 1)?])
    }

    #[inline]
    pub(crate) fn turn_rate(&self) -> Option<TurnRate> {
        self.turn_rate
    }

    /// The direction in which an edge, or an arc in or out, leaves one of its vertices.
    #[inline]
    pub(crate) fn heading(&self, edge: u32, vertex: u32) -> Option<u64> {
        self.heading_at_side(edge, self.edge(edge).side(vertex))
    }

    #[inline]
    pub(crate) fn heading_at_side(&self, edge: u32, side: usize) -> Option<u64> {
        Some(self.headings.get(edge as usize)?[side]).filter(|&heading| heading != NO_HEADING)
    }

    /// What the angle between two edges adds to the cost of their colours.
    #[inline]
    pub(super) fn angle_cost(&self, vertex: u32, e: u32, f: u32) -> u64 {
        let cost = |rate: TurnRate| rate.between(self.heading(e, vertex), self.heading(f, vertex));
        self.turn_rate.map_or(0, cost)
    }

    /// The costs for single pairs of edges, by ascending vertex and then edges.
    ///
    /// Those that headings give are listed too, at the first call, unless more than 50 million pairs of edges
    /// meet or the answer is a walk. [`listed_turns`](Self::listed_turns) and [`pair_cost`](Self::pair_cost) need no such table.
    pub fn turns(&self) -> &[Turn] {
        if self.turn_rate.is_none() {
            return self.listed_turns();
        }
        self.all_turns.get_or_init(|| {
            if self.walk.is_some() || self.meeting_pairs() > MOST_EXPANDED {
                return self.listed_turns().to_vec();
            }
            let mut all = (0..self.vertex_count).flat_map(|v| self.all_turns_at(v)).collect_vec();
            all.sort_unstable();
            all
        })
    }

    /// The number of pairs of edges with a cost of their own. With headings, that is all that can meet.
    #[doc(hidden)]
    pub fn turn_count(&self) -> u64 {
        self.turn_rate.map_or(self.listed_turns().len() as u64, |_| self.meeting_pairs())
    }

    /// The number of pairs of edges that meet, and that directions allow.
    pub(crate) fn meeting_pairs(&self) -> u64 {
        let mut degrees = vec![[0u32; 2]; self.vertex_count as usize];
        for edge in &self.edges {
            degrees[edge.u as usize][0] += 1;
            degrees[edge.v as usize][1] += 1;
        }
        let at_vertex = |[out, into]: [u32; 2]| {
            if self.is_directed { u64::from(out) * u64::from(into) } else { pairs(out + into) }
        };
        degrees.into_iter().map(at_vertex).sum()
    }

    /// The listed turns at a vertex, and each other allowed pair whose angle costs something.
    pub(crate) fn all_turns_at(&self, vertex: u32) -> impl Iterator<Item = Turn> {
        if self.turn_rate.is_none() {
            return Either::Left(self.turns_at(vertex).iter().copied());
        }
        Either::Right(self.edges_at(vertex).iter().array_combinations().filter_map(
            move |[&e, &f]| {
                let (edges, cost) =
                    (self.in_turn_order(vertex, e, f), self.pair_cost(vertex, e, f));
                let by_angle = (cost.is_some() && self.angle_cost(vertex, e, f) > 0)
                    .then_some(Turn { vertex, edges, cost });
                self.turns.get(vertex, edges).copied().or(by_angle)
            },
        ))
    }
}
