//! Branch, cut and price on any integer program (Padberg and Rinaldi 1991).
//!
//! The tree only asks a [`Relaxation`] what to do, and believes nothing but the exact bounds that it returns. Nodes are
//! taken best first, with dives. They share one linear program, so a node starts from the basis of the one before.
//! Branching is by strong branching until pseudo-costs are reliable (Achterberg, Koch and Martin 2005).

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::log::Log;
use crate::control::{Control, Stop};
use crate::solve::parameters::branch_cut::*;
use crate::solve::simplex::{Id, Simplex, Status};
use crate::solve::technique::{Switchboard, Technique};

/// A linear program that grows towards an integer one.
pub(crate) trait Relaxation {
    fn simplex(&mut self) -> &mut Simplex;

    /// The columns that must be whole numbers, each after a key that is never given to another.
    fn integers(&self) -> Vec<(u64, Id)>;

    /// Looks at an optimal solution, and says whether it has added rows. If `integers` are whole, it either adds some
    /// or keeps the solution.
    fn separate(&mut self, is_root: bool, control: &Control) -> Result<bool, Stop>;

    /// May add to the `integers`, without changing the solution, before a node is divided.
    fn prepare_branching(&mut self) {}

    /// Computes in integers what the duals prove, and logs that if it is more than is known. May change the program.
    fn price(&mut self, case: &Case, log: &mut Log, control: &Control) -> Result<Priced, Stop>;

    /// The number in the log of the row that is just this column, which must then stay in the program.
    fn pin(&mut self, key: u64, log: &mut Log) -> u32;

    /// Where floating point can neither prune a node nor find a fraction: a key, its column, and a value to divide above.
    fn last_resort(&self) -> Option<(u64, Id, i32)> {
        None
    }

    /// The switch and counters of strong branching, if it has any.
    fn probing(&self) -> Option<(&Switchboard, Technique)> {
        None
    }

    /// The nanoseconds that it is counted to have taken, with its simplex.
    fn spent(&self) -> f64;
}

/// A node to be priced.
pub(crate) struct Case {
    pub(crate) node: u32,
    /// Its bound so far, and one that would prune it.
    pub(crate) known: u64,
    pub(crate) cutoff: u64,
    /// The branches that its duals rest on.
    pub(crate) branches: Vec<(Branch, f64)>,
}

pub(crate) struct Priced {
    pub(crate) bound: u64,
    /// The bound before it was rounded up.
    pub(crate) value: f64,
    /// Whether the program must be solved again.
    pub(crate) is_changed: bool,
}

/// A lower or an upper limit on a column.
#[derive(Clone, Copy)]
pub(crate) struct Branch {
    pub(crate) key: u64,
    pub(crate) limit: i32,
    column: Id,
    is_lower: bool,
}

/// The node at hand.
#[derive(Default)]
struct Visit {
    node: u32,
    bound: u64,
    /// The objective when it last rose much, and the rounds of cuts since then.
    mark: f64,
    stalls: u32,
    /// Whether pricing again would change little.
    is_priced: bool,
    /// Whether it has had one more step before the last resort.
    has_waited: bool,
}

pub(crate) struct Tree {
    /// Every cost is a multiple of it.
    unit: u64,
    /// The parent and the branch of each node but the root, which is node 0.
    nodes: Vec<(u32, Branch)>,
    /// The leaves that wait: the bound, the bits of the expected objective, and the node.
    open: BinaryHeap<Reverse<(u64, u64, u32)>>,
    /// The least bound of the leaves that are done with.
    closed: u64,
    visit: Option<Visit>,
    /// The branches in force, from the root down, each with the bounds that it replaced.
    path: Vec<(Branch, [f64; 2])>,
    /// For each key and direction, the gains for each unit of change, and their number.
    pseudo_costs: FxHashMap<u64, ([f64; 2], f64)>,
    /// When the last pricing ended, and how long it took.
    last_pricing: (f64, f64),
    dives: u32,
    pub(crate) log: Log,
}

impl Tree {
    pub(crate) fn new(unit: u64, log: Log) -> Self {
        Self {
            unit,
            nodes: Vec::new(),
            open: BinaryHeap::new(),
            closed: u64::MAX,
            visit: Some(Visit::default()),
            path: Vec::new(),
            pseudo_costs: FxHashMap::default(),
            last_pricing: (0.0, 0.0),
            dives: 0,
            log,
        }
    }

    /// What the log proves.
    pub(crate) fn bound(&self) -> u64 {
        let open = self.open.peek().map(|open| open.0.0);
        open.into_iter().chain(self.visit.as_ref().map(|it| it.bound)).fold(self.closed, u64::min)
    }

    /// If the bound is short of the optimum then, floating point was too coarse for these costs.
    pub(crate) fn is_finished(&self) -> bool {
        self.visit.is_none() && self.open.is_empty()
    }

    pub(crate) fn is_at_root(&self) -> bool {
        self.nodes.is_empty()
    }

    pub(crate) fn bytes(&self) -> usize {
        100 * self.nodes.len() + self.log.bytes()
    }

    /// Takes a short step towards the bound `cutoff`, which never rises from one call to the next.
    pub(crate) fn step(
        &mut self,
        relaxation: &mut impl Relaxation,
        cutoff: u64,
        control: &Control,
    ) -> Result<(), Stop> {
        if self.visit.is_none() {
            let Some(Reverse((bound, _, node))) = self.open.pop() else { return Ok(()) };
            self.dives += 1;
            self.enter(node, bound, relaxation.simplex());
        }
        let mut visit = self.visit.take().expect("a node was entered");
        let goes_on = self.work_on(&mut visit, relaxation, cutoff, control);
        if goes_on != Ok(false) {
            self.visit = Some(visit);
        }
        goes_on.map(drop)
    }

    /// Says whether the node needs more.
    fn work_on(
        &mut self,
        visit: &mut Visit,
        relaxation: &mut impl Relaxation,
        cutoff: u64,
        control: &Control,
    ) -> Result<bool, Stop> {
        if visit.bound >= cutoff {
            self.closed = self.closed.min(visit.bound);
            return Ok(false);
        }
        let ceiling = cutoff as f64 * (1.0 + 1e-8) - 0.8 * self.unit as f64;
        let status = relaxation.simplex().solve(ceiling, STEP);
        let objective = relaxation.simplex().objective();
        let gap = (cutoff as f64 - objective).min(USUAL_GAP * objective + self.unit as f64);
        let (mut is_changed, mut fractional) = (status == Status::Unfinished, Vec::new());
        if status == Status::Optimal {
            fractional = fractions(relaxation);
            let (progress, patience) = if visit.node == 0 {
                (ROOT_PROGRESS, ROOT_STALLS)
            } else {
                (NODE_PROGRESS, NODE_STALLS)
            };
            (visit.mark, visit.stalls) = match objective > visit.mark + progress * gap {
                true => (objective, 0),
                false => (visit.mark.min(objective), visit.stalls + 1),
            };
            is_changed = (fractional.is_empty() || visit.stalls < patience)
                && relaxation.separate(visit.node == 0, control)?;
        }
        let start = relaxation.spent();
        let patience = if status == Status::Unfinished { UNFINISHED_PRICING } else { ROOT_PRICING };
        let is_due =
            visit.node == 0 && start >= self.last_pricing.0 + patience * self.last_pricing.1;
        if is_due || (!is_changed && (!visit.is_priced || fractional.is_empty())) {
            let case = self.case(visit, cutoff, relaxation.simplex());
            let priced = relaxation.price(&case, &mut self.log, control)?;
            self.last_pricing = (relaxation.spent(), relaxation.spent() - start);
            visit.bound = visit.bound.max(priced.bound);
            visit.is_priced = !is_changed && objective - priced.value < NEARLY_PRICED * gap;
            is_changed |= priced.is_changed || visit.bound >= cutoff;
        }
        if is_changed {
            return Ok(true);
        } else if !fractional.is_empty() {
            relaxation.prepare_branching();
            relaxation.simplex().refresh();
            let fractional =
                Some(fractions(relaxation)).filter(|it| !it.is_empty()).unwrap_or(fractional);
            let (key, column, gains) = self.choose(&fractional, relaxation, ceiling, control)?;
            let below = whole_below(relaxation.simplex(), column) as i32;
            self.divide(visit, (key, column, below), gains, relaxation, cutoff);
        } else if let Some(split) = relaxation.last_resort() {
            // The solution that was just kept may prune the node at the next step.
            if !std::mem::replace(&mut visit.has_waited, true) {
                return Ok(true);
            }
            self.divide(visit, split, [0.0; 2], relaxation, cutoff);
        } else {
            self.closed = self.closed.min(visit.bound);
        }
        Ok(false)
    }

    fn enter(&mut self, node: u32, bound: u64, simplex: &mut Simplex) {
        for (branch, bounds) in self.path.drain(..).rev() {
            simplex.set_bounds(branch.column, bounds);
        }
        let above = |node: u32| Some(self.nodes[node.checked_sub(1)? as usize]);
        let path: Vec<_> = std::iter::successors(above(node), |link| above(link.0)).collect();
        for &(_, branch) in path.iter().rev() {
            let mut bounds = simplex.bounds(branch.column);
            self.path.push((branch, bounds));
            bounds[usize::from(!branch.is_lower)] = branch.limit.into();
            simplex.set_bounds(branch.column, bounds);
        }
        self.visit = Some(Visit { node, bound, ..Visit::default() });
    }

    /// A column's reduced cost is the multiplier of the branch that holds it.
    fn case(&self, visit: &Visit, cutoff: u64, simplex: &Simplex) -> Case {
        let holds = |(branch, _): &(Branch, _)| {
            let multiplier = simplex.reduced_cost(branch.column);
            let bound = simplex.bounds(branch.column)[usize::from(!branch.is_lower)];
            let is_tight =
                (multiplier > 0.0) == branch.is_lower && bound == f64::from(branch.limit);
            is_tight.then_some((*branch, multiplier))
        };
        let branches = self.path.iter().filter_map(holds).collect();
        Case { node: visit.node, known: visit.bound, cutoff, branches }
    }

    /// The column to branch on, after its key, and the gains that are expected below and above its value.
    fn choose(
        &mut self,
        fractional: &[(u64, Id)],
        relaxation: &mut impl Relaxation,
        ceiling: f64,
        control: &Control,
    ) -> Result<(u64, Id, [f64; 2]), Stop> {
        let simplex = relaxation.simplex();
        let (objective, mut usual) = (simplex.objective(), ([1e-9; 2], 1e-9));
        for (sums, count) in self.pseudo_costs.values() {
            usual = ([usual.0[0] + sums[0], usual.0[1] + sums[1]], usual.1 + count);
        }
        let least_gain = 1e-2 * (usual.0[0] + usual.0[1]) / usual.1;
        let score = |gains: [f64; 2]| (gains[0] + least_gain) * (gains[1] + least_gain);
        let changes = |value: f64| [value - value.floor(), value.ceil() - value];
        let expected = |&(key, id): &(u64, Id)| {
            let (sums, count) = self.pseudo_costs.get(&key).unwrap_or(&usual);
            (key, id, [0, 1].map(|side| changes(simplex.value(id))[side] * sums[side] / count))
        };
        let mut candidates: Vec<_> = fractional.iter().map(expected).collect();
        candidates.sort_by(|a, b| score(b.2).total_cmp(&score(a.2)));
        candidates.truncate(PROBED + DEEP_PROBED / (1 + self.path.len()));
        let may_probe = relaxation.probing().is_none_or(|(switches, it)| switches.is_on(it));
        for (key, id, gains) in candidates.iter_mut().filter(|_| may_probe) {
            let (sums, count) = self.pseudo_costs.entry(*key).or_default();
            if *count >= RELIABLE {
                continue;
            }
            control.check()?;
            let (start, spent, simplex) =
                (Instant::now(), relaxation.spent(), relaxation.simplex());
            let (value, [lower, upper]) = (simplex.value(*id), simplex.bounds(*id));
            let below = whole_below(simplex, *id);
            let sides = [[lower, below], [below + 1.0, upper]];
            let probed = sides.map(|bounds| simplex.probe(*id, bounds, ceiling, PROBE_PIVOTS));
            *gains = probed.map(|probed| (probed.min(ceiling) - objective).max(0.0));
            *sums = [0, 1].map(|side| sums[side] + gains[side] / changes(value)[side].max(0.1));
            *count += 1.0;
            let pruned = probed.iter().filter(|&&probed| probed > ceiling).count();
            if let Some((switches, technique)) = relaxation.probing() {
                switches.count(technique, start, relaxation.spent() - spent, pruned);
            }
            if pruned > 0 {
                return Ok((*key, *id, *gains));
            }
        }
        let best = candidates.into_iter().min_by(|a, b| score(b.2).total_cmp(&score(a.2)));
        Ok(best.expect("some column is fractional"))
    }

    /// Goes on with the better child, unless other nodes are much better.
    fn divide(
        &mut self,
        visit: &Visit,
        (key, column, below): (u64, Id, i32),
        gains: [f64; 2],
        relaxation: &mut impl Relaxation,
        cutoff: u64,
    ) {
        let row = relaxation.pin(key, &mut self.log);
        let simplex = relaxation.simplex();
        self.log.branch(visit.node, row, below);
        let mut children = [false, true].map(|is_lower| {
            let limit = below + i32::from(is_lower);
            self.nodes.push((visit.node, Branch { key, limit, column, is_lower }));
            let expected = (simplex.objective() + gains[usize::from(is_lower)]).max(0.0);
            (visit.bound, expected.to_bits(), self.nodes.len() as u32)
        });
        children.sort_unstable();
        self.open.push(Reverse(children[1]));
        let least = self.open.peek().map_or(0.0, |open| open.0.0 as f64);
        let is_near = f64::from_bits(children[0].1) < least + DIVE_REACH * (cutoff as f64 - least);
        if is_near || self.dives.is_multiple_of(FULL_DIVES) {
            self.enter(children[0].2, visit.bound, simplex);
        } else {
            self.open.push(Reverse(children[0]));
        }
    }
}

/// Where to divide an integer's range so that neither side is empty, even if its value has drifted out of it.
fn whole_below(simplex: &Simplex, id: Id) -> f64 {
    let [lower, upper] = simplex.bounds(id);
    simplex.value(id).floor().min(upper - 1.0).max(lower)
}

/// The integers that are not whole. Fresh factors can show a value outside its bounds, which is no fraction.
fn fractions(relaxation: &mut impl Relaxation) -> Vec<(u64, Id)> {
    let (mut integers, simplex) = (relaxation.integers(), relaxation.simplex());
    integers.retain(|&(_, id)| {
        let [lower, upper] = simplex.bounds(id);
        let value = simplex.value(id).min(upper).max(lower);
        (value - value.round()).abs() > 1e-6
    });
    integers
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_outside_its_bounds_is_divided_within_them() {
        let mut simplex = Simplex::new(0.0);
        let one = simplex.add_column(0.0, [1.0; 2], Vec::new());
        let rows = [-0.5, 1.5, 3.5].map(|sum| simplex.add_row([0.0, 3.0], vec![(one, sum)]));
        simplex.refresh();
        assert_eq!(rows.map(|row| whole_below(&simplex, row)), [0.0, 1.0, 2.0]);
    }
}
