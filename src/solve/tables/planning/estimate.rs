//! Estimates the work of joins fast enough to try millions of them.
//!
//! The inside edges of a vertex are a count for each class, packed into one word so that merging is
//! an addition. States and moves are counted as if the edges were spread evenly over the classes that
//! occur, which is exact for degrees up to 2. Nothing here can change an answer, only its speed.

use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::Plan;
use super::work::JoinSize;
use crate::control::{Control, Stop};
use crate::model::Classes;
use crate::model::Instance;
use crate::solve::tables::states::{Shape, count_moves, is_outward};

/// No table over more vertices than this can fit, as each has two states or more.
pub(crate) const WIDEST: usize = 100;

/// A vertex with edges both inside and outside a table.
#[derive(Clone, Copy)]
pub(super) struct Open {
    vertex: u32,
    edges: u32,
    counts: u64,
    states: f32,
}

/// The open vertices of a table, ascending.
pub(super) type Boundary = Vec<Open>;

/// Where the counts of a vertex lie in the word. The masks are 0 if they do not fit.
#[derive(Clone, Copy, Default)]
struct Packing {
    all: u64,
    top_bits: u64,
    other_bits: u64,
    degree: u32,
    classes: u32,
    rule: u32,
    most: u32,
}

/// The merged side's states and the junction's moves, for each key of `Estimator::meet`.
pub(super) type Memo = FxHashMap<(u32, [u32; 3]), (f32, f32)>;

pub(super) struct Estimator<'a> {
    instance: &'a Instance,
    packings: Vec<Packing>,
    /// The position of each edge's count at its two ends.
    shifts: Vec<[u8; 2]>,
    idle_memos: Mutex<Vec<Memo>>,
}

/// The predicted work of a plan.
pub(super) struct Estimate {
    pub(super) nanoseconds: f64,
    pub(super) at_node: Vec<f32>,
}

impl<'a> Estimator<'a> {
    pub(super) fn new(instance: &'a Instance, classes: &Classes) -> Self {
        let mut shifts = vec![[0; 2]; instance.edges().len()];
        let mut positions = Vec::new();
        let pack = |vertex| {
            let mut packing = Packing {
                degree: instance.degree(vertex),
                classes: classes.at(vertex).len() as u32,
                rule: instance.rule_number(vertex),
                most: instance.rule(vertex).most(),
                ..Packing::default()
            };
            let widths =
                classes.at(vertex).iter().map(|class| (class.edges, class.edges.ilog2() + 1));
            if widths.clone().map(|(_, width)| width).sum::<u32>() > u64::BITS {
                return packing;
            }
            positions.clear();
            let mut position = 0;
            for (edges, width) in widths {
                positions.push(position as u8);
                packing.all |= u64::from(edges) << position;
                packing.top_bits |= 1 << (position + width - 1);
                packing.other_bits |= ((1 << (width - 1)) - 1) << position;
                position += width;
            }
            for &edge in instance.edges_at(vertex) {
                let end = usize::from(instance.edge(edge).v == vertex);
                shifts[edge as usize][end] = positions[classes.of_edge(edge)[end] as usize];
            }
            packing
        };
        let packings = (0..instance.vertex_count()).map(pack).collect();
        Self { instance, packings, shifts, idle_memos: Mutex::default() }
    }

    /// Lends a memo. What it holds already changes no estimate.
    pub(super) fn with_memo<R>(&self, task: impl FnOnce(&mut Memo) -> R) -> R {
        let idle = || self.idle_memos.lock().expect("no panic while held");
        let mut memo = idle().pop().unwrap_or_default();
        let result = task(&mut memo);
        idle().push(memo);
        result
    }

    pub(super) fn leaf(&self, edge: u32, boundary: &mut Boundary) {
        boundary.clear();
        for (vertex, shift) in
            self.instance.edge(edge).ends().into_iter().zip(self.shifts[edge as usize])
        {
            if self.packings[vertex as usize].degree > 1 {
                boundary.push(Open { vertex, edges: 1, counts: 1 << shift, states: 2.0 });
            }
        }
        boundary.sort_unstable_by_key(|open| open.vertex);
    }

    /// The nanoseconds of a join. The open vertices of the result go to `keep`, ascending.
    #[inline]
    pub(super) fn join(
        &self,
        left: &[Open],
        right: &[Open],
        memo: &mut Memo,
        mut keep: impl FnMut(Open),
    ) -> f64 {
        let mut size = JoinSize::UNIT;
        let mut rest = right;
        for a in left {
            while let [b, tail @ ..] = rest
                && b.vertex < a.vertex
            {
                size.own[1] *= f64::from(b.states);
                keep(*b);
                rest = tail;
            }
            match rest {
                [b, tail @ ..] if b.vertex == a.vertex => {
                    rest = tail;
                    let (merged, moves) = self.meet(a, b, memo);
                    size.shared[0] *= f64::from(a.states);
                    size.shared[1] *= f64::from(b.states);
                    size.merged *= f64::from(merged.states);
                    size.moves *= f64::from(moves);
                    if merged.edges < self.packings[a.vertex as usize].degree {
                        keep(merged);
                    }
                }
                _ => {
                    size.own[0] *= f64::from(a.states);
                    keep(*a);
                }
            }
        }
        for b in rest {
            size.own[1] *= f64::from(b.states);
            keep(*b);
        }
        size.nanoseconds()
    }

    #[inline]
    fn meet(&self, a: &Open, b: &Open, memo: &mut Memo) -> (Open, f32) {
        let packing = &self.packings[a.vertex as usize];
        let (edges, counts) = (a.edges + b.edges, a.counts.wrapping_add(b.counts));
        let sides = [(a.edges, a.counts), (b.edges, b.counts), (edges, counts)];
        let names = sides.map(|(edges, counts)| packing.name(edges, counts));
        let &mut (states, moves) =
            memo.entry((packing.rule, names)).or_insert_with(|| self.count(a.vertex, names));
        (Open { vertex: a.vertex, edges, counts, states }, moves)
    }

    #[cold]
    fn count(&self, vertex: u32, names: [u32; 3]) -> (f32, f32) {
        let rule = self.instance.rule(vertex);
        if rule.most() >= 255 {
            // The names have lost count. With few classes, states grow about as the edges do.
            let mut states = names.map(|name| f32::from(name.to_be_bytes()[2]) + 1.0);
            let merged = states[2];
            states.sort_by(f32::total_cmp);
            return (merged, states[0] * states[1]);
        }
        let shapes = names.map(|name| {
            let [_, classes, edges, others] = name.to_be_bytes().map(u32::from);
            let even = (0..classes).map(|class| (class, (edges + class) / classes));

            Shape::new(even.collect(), others, rule)
        });
        let outward = names.map(|name| name >> 24 == 1);
        let sum = [outward[0], outward[1], !outward[2]].iter().position(|&is_sum| is_sum);
        let moves = count_moves(shapes.each_ref(), sum, rule);
        (shapes[2].state_count().clamp(1.0, 1e20) as f32, moves.clamp(1.0, 1e20) as f32)
    }

    /// Walks a plan from the leaves up and shows `visit` each node's boundary and work. Gives up, with
    /// `false`, at a boundary past [`WIDEST`].
    pub(super) fn walk(
        &self,
        plan: &Plan,
        control: &Control,
        mut visit: impl FnMut(u32, &Boundary, f64),
    ) -> Result<bool, Stop> {
        let (mut stack, mut spare): (Vec<Boundary>, Vec<Boundary>) = Default::default();
        self.with_memo(|memo| {
            for (step, node) in plan.postfix().into_iter().enumerate() {
                control.check_step(step)?;
                let mut boundary = spare.pop().unwrap_or_default();
                let mut work = 0.0;
                if plan.children(node).is_some() {
                    let below = stack.len() - 2;
                    boundary.clear();
                    work = self
                        .join(&stack[below], &stack[below + 1], memo, |open| boundary.push(open));
                    spare.extend(stack.drain(below..));
                } else {
                    self.leaf(node, &mut boundary);
                }
                if boundary.len() > WIDEST {
                    return Ok(false);
                }
                visit(node, &boundary, work);
                stack.push(boundary);
            }
            Ok(true)
        })
    }

    pub(super) fn estimate(&self, plan: &Plan, control: &Control) -> Result<Estimate, Stop> {
        let mut estimate = Estimate { nanoseconds: 0.0, at_node: vec![0.0; plan.node_count()] };
        let narrow = self.walk(plan, control, |node, _, work| {
            estimate.nanoseconds += work;
            estimate.at_node[node as usize] = work as f32;
        })?;
        if !narrow {
            estimate.nanoseconds = f64::INFINITY;
        }
        Ok(estimate)
    }
}

impl Packing {
    /// A byte each for: whether the outside names the states, the naming side's classes and edges, and
    /// the other side's edges.
    #[inline]
    fn name(&self, edges: u32, counts: u64) -> u32 {
        let inside = (self.classes_in(edges, counts), edges);
        let outside = (
            self.classes_in(self.degree - edges, self.all.wrapping_sub(counts)),
            self.degree - edges,
        );
        let outward = is_outward(inside, outside);
        let (named, other) = if outward { (outside, inside) } else { (inside, outside) };
        let edges = named.1.min(named.0.saturating_mul(self.most));
        let bytes = [u32::from(outward), named.0, edges, other.1.min(self.most)];
        u32::from_be_bytes(bytes.map(|count| count.min(255) as u8))
    }

    #[inline]
    fn classes_in(&self, edges: u32, counts: u64) -> u32 {
        if self.top_bits == 0 {
            return edges.min(self.classes);
        }
        ((((counts & self.other_bits) + self.other_bits) | counts) & self.top_bits).count_ones()
    }
}
