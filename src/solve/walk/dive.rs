//! Fractional diving: rounds turns up and solves again until the circulation is whole, and then patches its cycles.
//!
//! Turns that are far apart are rounded together, so the number of rounds hardly grows with the graph.

use itertools::Itertools;

use super::circulation::Circulation;
use super::patch::euler_tours;
use super::support::{Support, is_whole};
use crate::control::{Control, Stop};
use crate::solve::branch_cut::Relaxation;
use crate::solve::parameters::walk::*;
use crate::solve::simplex::{Id, Status};

/// The bounds that a dive has changed.
#[derive(Default)]
pub(super) struct Dive {
    replaced: Vec<(Id, [f64; 2])>,
}

impl Dive {
    /// Takes a short step, and says whether there are more. If not, the program has its own bounds again.
    pub(super) fn step(
        &mut self,
        circulation: &mut Circulation,
        cutoff: u64,
        control: &Control,
    ) -> Result<bool, Stop> {
        match circulation.program.simplex.solve(cutoff as f64, STEP) {
            Status::Unfinished => return Ok(true),
            Status::Optimal if self.round(circulation, control)? => return Ok(true),
            _ => {}
        }
        for (id, bounds) in self.replaced.drain(..).rev() {
            circulation.simplex().set_bounds(id, bounds);
        }
        Ok(false)
    }

    fn round(&mut self, circulation: &mut Circulation, control: &Control) -> Result<bool, Stop> {
        let (program, graph) = (&circulation.program, &*circulation.program.graph.clone());
        let support = Support::new(graph, program.values());
        let mut is_free = support.used.iter().map(|used| !is_whole(used.value)).collect_vec();
        let key = |&place: &usize| {
            ((1.0 - support.used[place].value.fract() + 0.05 * circulation.random.f64()) * 1e6)
                as u32
        };
        let order =
            is_free.iter().positions(|&is_free| is_free).sorted_by_cached_key(key).collect_vec();
        if order.is_empty() {
            return circulation
                .patch(euler_tours(graph, support.rounded()), control)
                .map(|()| false);
        }
        let program = &mut circulation.program;
        program.nanoseconds += 200.0 * support.used.len() as f64;
        let mut seen_by = vec![usize::MAX; is_free.len()];
        for place in order {
            if !is_free[place] {
                continue;
            }
            let (id, value) =
                (program.ids[support.used[place].turn as usize], support.used[place].value);
            let bounds = program.simplex.bounds(id);
            self.replaced.push((id, bounds));
            program.simplex.set_bounds(id, [value.ceil(), bounds[1]]);
            let (mut near, mut done) = (vec![place], 0);
            while let Some(&next) = near.get(done).filter(|_| done < SHIELDED) {
                (is_free[next], done) = (false, done + 1);
                let others =
                    support.used[next].edges.iter().flat_map(|&edge| support.at_edge.at(edge));
                near.extend(others.map(|&other| other as usize).filter(|&other| {
                    !is_whole(support.used[other].value)
                        && std::mem::replace(&mut seen_by[other], place) != place
                }));
            }
            program.nanoseconds += 30.0 * near.len() as f64;
        }
        Ok(true)
    }
}
