//! The priced cuts, whose prices a solution pays again for whatever it has beyond their right sides.

use crate::problem::part::Part;
use crate::proofs::listed::cuts::Cut;
use crate::proofs::listed::node::{Node, Scratch};

/// Each vertex's least coefficient is moved to the right side, so that none is negative. All are below 8.
pub(super) struct Surplus {
    /// For each cut: its price, its right side or else 0, and the number of its vertices.
    pub cuts: Vec<(i128, u8, usize)>,
    /// For each vertex its cuts, each with the coefficient of each live choice.
    pub at: Vec<Vec<(usize, Vec<u8>)>>,
}

impl Surplus {
    pub fn new(part: &Part, node: &Node, priced: &[(&Cut, u64)], scratch: &mut Scratch) -> Self {
        let mut all = Self { cuts: Vec::new(), at: vec![Vec::new(); part.vertex_count()] };
        let mut probe = node.clone();
        for &(cut, price) in priced {
            let (vertices, mut count) = (cut.vertices(part), 0);
            for &vertex in &vertices {
                probe.live[vertex].iter_mut().for_each(|live| live.reduced_cost = 0);
            }
            // At a price of 1, each choice gets its coefficient back.
            let mut right = cut.charge(part, 1, &mut probe, scratch);
            for vertex in vertices {
                let coefficients = probe.live[vertex].iter().map(|live| -live.reduced_cost);
                let least = coefficients.clone().min().unwrap_or(0);
                let own: Vec<u8> = coefficients.map(|it| (it - least) as u8).collect();
                right -= least;
                if own.iter().any(|&coefficient| coefficient > 0) {
                    all.at[vertex].push((all.cuts.len(), own));
                    count += 1;
                }
            }
            all.cuts.push((price.into(), right.max(0) as u8, count));
        }
        all
    }
}
