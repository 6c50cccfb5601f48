//! The bound that needs no search.

use super::instance::{Instance, pairs};

impl Instance {
    /// What the vertices pay if each has its cheapest degree, and all its pairs have the least cost.
    #[doc(hidden)]
    pub fn trivial_bound(&self) -> u64 {
        if self.walk.is_some() {
            return 0;
        }
        let at_vertex = |vertex| {
            let paid = self.rule(vertex).choices().iter().map(|&(degree, price)| {
                pairs(degree).saturating_mul(self.pair_range().0).saturating_add(price)
            });
            paid.min().unwrap_or(0)
        };
        (0..self.vertex_count()).map(at_vertex).fold(0, u64::saturating_add)
    }
}
