//! Which parts the linear program suits, and which of their vertices it counts.

use super::ends::degrees;
use super::patterns::Patterns;
use super::pricing::MOST_SCALED;
use super::program::is_plain;
use crate::model::{Instance, pairs};
use crate::solve::parameters::branch_cut::{CHOICES_A_COUNT, MOST_CHOSEN};
use crate::solve::part::unit::costs;
use crate::solve::search::count_choices;

/// The greatest degree that a proof may have at a vertex that is not counted.
const MOST_DEGREE: u32 = 16;

/// How the linear program is likely to do beside the search.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Suitability {
    Unsuited,
    Suited,
    /// Its patterns stand for very many choices.
    Favoured,
}

impl Suitability {
    /// A part is suited if its choices are few enough to be columns, and its costs small enough for floating point.
    pub(crate) fn of(part: &Instance) -> Self {
        let is_wide = |vertex: u32| part.rule(vertex).most() > 2;
        if part.edge_count() == 0 || !(part.is_connected() || (0..part.vertex_count()).any(is_wide))
        {
            return Self::Unsuited;
        }
        let (mut is_needed, mut gain) = (part.is_connected(), 0.0);
        for (vertex, size) in (0..).zip(table_sizes(part)) {
            let most = most_degree(part, vertex);
            if let Some(size) = size.filter(|_| is_wide(vertex)) {
                (is_needed, gain) =
                    (true, gain + (count_choices(part, vertex) / size).max(1.0).ln());
            } else if most > MOST_CHOSEN && (most > MOST_DEGREE || !is_plain(part, vertex)) {
                return Self::Unsuited;
            }
        }
        if !is_needed || greatest_cost(part) as f64 > MOST_SCALED {
            Self::Unsuited
        } else if gain > CHOICES_A_COUNT.ln() * f64::from(part.vertex_count()) {
            Self::Favoured
        } else {
            Self::Suited
        }
    }
}

fn most_degree(part: &Instance, vertex: u32) -> u32 {
    degrees(part, vertex).last().map_or(0, |degree| degree.count)
}

/// The size of each vertex's table of patterns, if it gets one. With at most two edges a route's choices are few,
/// and flips need them.
pub(super) fn table_sizes(part: &Instance) -> Vec<Option<f64>> {
    let size = |vertex| {
        let is_counted = most_degree(part, vertex) > 2 || !part.is_connected();
        is_counted.then(|| Patterns::size(part, vertex))?
    };
    (0..part.vertex_count()).map(size).collect()
}

pub(super) fn greatest_cost(part: &Instance) -> u64 {
    // The sums of a choice have room for the pairs of the greatest degree that is searched.
    let most = (0..part.vertex_count()).map(|vertex| most_degree(part, vertex)).max();
    let times = pairs(most.unwrap_or(0)).div_ceil(pairs(MOST_DEGREE)).max(1);
    costs(part).fold(part.pair_range().1.saturating_mul(times), u64::max)
}
