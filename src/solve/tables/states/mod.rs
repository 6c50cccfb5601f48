//! The states of a vertex whose edges lie on both sides of a table.
//!
//! A state names the chosen edges on the *smaller* side, as a count for each class of colours, and
//! that side pays for the pairs among them. Sizes that cannot reach an allowed degree have no state,
//! and all choices of the greatest allowed degree share one. So at r = 2 a vertex has at most
//! q + 2 states, and a vertex with one edge on either side has two.
//!
//! The paper names a state by the edges already seen, always. Here the side with fewer classes, then
//! fewer edges, is the smaller. That order grows with inclusion, so where three sides meet at most one
//! is named by the other two together, and if none is, the three pay for the pairs between them.

mod catalogue;
mod moves;
mod shape;

pub(crate) use catalogue::{Catalogue, JunctionId, Side, is_outward};
pub(crate) use shape::{Shape, count_moves};

/// A count for each class that occurs, by ascending class.
pub(crate) type Counts = smallvec::SmallVec<[(u32, u32); 4]>;

fn add_counts(a: &[(u32, u32)], b: &[(u32, u32)]) -> Counts {
    use itertools::{EitherOrBoth, Itertools};
    let merged = a.iter().merge_join_by(b, |x, y| x.0.cmp(&y.0));
    merged
        .map(|pair: EitherOrBoth<_, _>| {
            pair.map_any(|x| *x, |y| *y).reduce(|x, y| (x.0, x.1 + y.1))
        })
        .collect()
}
