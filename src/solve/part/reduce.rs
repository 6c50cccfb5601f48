//! Removes the edges that the degree rules force in or out, and splits the rest into components.
//!
//! A solution of the instance is the forced edges plus a solution of each part, and costs the
//! constant plus theirs. The verifier deduces exactly the same parts, with the same numbering.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::control::{Control, Stop};
use crate::model::{DegreeRule, Edge, Instance};

/// A connected instance in which every vertex could take or leave any one of its edges.
pub(crate) struct Part {
    pub(crate) instance: Instance,
    /// The original number of each vertex, ascending.
    pub(crate) vertices: Vec<u32>,
    /// The original number of each edge, ascending.
    pub(crate) edges: Vec<u32>,
}

pub(crate) struct Reduction {
    /// The edges that every solution has.
    pub(crate) taken: Vec<u32>,
    /// How many edges are forced in or out.
    pub(crate) forced: u32,
    pub(crate) constant: u64,
    /// Ordered by their least vertex.
    pub(crate) parts: Vec<Part>,
}

/// The reduction, or `None` if some vertex cannot reach an allowed degree.
pub(crate) fn reduce(instance: &Instance, control: &Control) -> Result<Option<Reduction>, Stop> {
    let Some(decided) = force_edges(instance, control)? else { return Ok(None) };
    let mut reduction = Reduction {
        taken: (0..).zip(&decided).filter(|(_, d)| **d == Some(true)).map(|(e, _)| e).collect(),
        forced: decided.iter().flatten().count() as u32,
        constant: 0,
        parts: Vec::new(),
    };
    reduction.constant = reduction.taken.iter().map(|&edge| instance.edge(edge).weight).sum();

    let mut edges = instance.edges().to_vec();
    let mut components = UnionFind::new(instance.vertex_count() as usize);
    for (edge, _) in edges.iter().zip(&decided).filter(|(_, decision)| decision.is_none()) {
        components.union(edge.u, edge.v);
    }
    let mut drafts: Vec<Draft> = Vec::new();
    let mut draft_of = vec![u32::MAX; instance.vertex_count() as usize];
    let mut local = vec![0; instance.vertex_count() as usize];
    for vertex in 0..instance.vertex_count() {
        control.check_step(vertex as usize)?;
        let (taken, free, cost) = settle(instance, vertex, &decided, &mut edges);
        reduction.constant += cost;
        if free > 0 {
            let draft = &mut draft_of[components.find_mut(vertex) as usize];
            if *draft == u32::MAX {
                *draft = drafts.len() as u32;
                drafts.push(Draft::default());
            }
            local[vertex as usize] =
                drafts[*draft as usize].add_vertex(instance, vertex, taken, free);
        }
    }
    for (number, edge) in (0..).zip(edges).filter(|&(number, _)| decided[number as usize].is_none())
    {
        let draft = &mut drafts[draft_of[components.find_mut(edge.u) as usize] as usize];
        draft.edges.push(Edge { u: local[edge.u as usize], v: local[edge.v as usize], ..edge });
        draft.edge_numbers.push(number);
    }
    reduction.parts = drafts.into_iter().map(|draft| draft.finish(instance)).collect();
    Ok(Some(reduction))
}

/// For each edge, whether every solution takes it or leaves it, if the rules alone say so.
fn force_edges(instance: &Instance, control: &Control) -> Result<Option<Vec<Option<bool>>>, Stop> {
    let mut decided = vec![None; instance.edges().len()];
    let mut taken = vec![0; instance.vertex_count() as usize];
    let mut free = (0..instance.vertex_count()).map(|vertex| instance.degree(vertex)).collect_vec();
    let mut waiting = (0..instance.vertex_count()).collect_vec();
    for step in 0.. {
        control.check_step(step)?;
        let Some(vertex) = waiting.pop() else { break };
        let least = taken[vertex as usize];
        let most = least + free[vertex as usize];
        let take = match instance.rule(vertex).between(least, most) {
            [] => return Ok(None),
            [(only, _)] if least < most && (*only == least || *only == most) => *only == most,
            _ => continue,
        };
        for &edge in instance.edges_at(vertex) {
            if decided[edge as usize].is_none() {
                decided[edge as usize] = Some(take);
                for end in instance.edge(edge).ends() {
                    free[end as usize] -= 1;
                    taken[end as usize] += u32::from(take);
                }
                waiting.push(instance.edge(edge).other(vertex));
            }
        }
    }
    Ok(Some(decided))
}

/// Charges the free edges at a vertex for meeting its taken ones. Returns how many are taken, how
/// many are free, and the cost at the vertex that no longer depends on any choice.
fn settle(
    instance: &Instance,
    vertex: u32,
    decided: &[Option<bool>],
    edges: &mut [Edge],
) -> (u32, u32, u64) {
    let with = |decision| {
        let at = instance.edges_at(vertex).iter().copied();
        at.filter(move |&edge| decided[edge as usize] == decision)
    };
    let mut colours = with(Some(true)).map(|edge| instance.edge(edge).colour).collect_vec();
    let (taken, free) = (colours.len() as u32, with(None).count() as u32);
    let mut cost = instance.reload_cost(&mut colours);
    if free == 0 {
        cost += instance.rule(vertex).price(taken).expect("forcing checked the degree");
    } else if taken > 0 {
        let groups = colours.into_iter().dedup_with_count().collect_vec();
        let mut charges = FxHashMap::default();
        for edge in with(None) {
            let edge = &mut edges[edge as usize];
            edge.weight += *charges.entry(edge.colour).or_insert_with_key(|&colour| {
                let against = |&(count, other)| count as u64 * instance.costs().get(colour, other);
                groups.iter().map(against).sum::<u64>()
            });
        }
    }
    (taken, free, cost)
}

#[derive(Default)]
struct Draft {
    vertices: Vec<u32>,
    edges: Vec<Edge>,
    edge_numbers: Vec<u32>,
    rules: Vec<DegreeRule>,
    rule_of: Vec<u32>,
    /// Keyed by the original rule, the taken edges and the number of degrees still in reach.
    rule_numbers: FxHashMap<(u32, u32, usize), u32>,
}

impl Draft {
    fn add_vertex(&mut self, instance: &Instance, vertex: u32, taken: u32, free: u32) -> u32 {
        let rule = instance.rule(vertex);
        let key = (instance.rule_number(vertex), taken, rule.between(taken, taken + free).len());
        self.rule_of.push(*self.rule_numbers.entry(key).or_insert_with(|| {
            self.rules.push(rule.remaining(taken, free).expect("forcing checked the degree"));
            self.rules.len() as u32 - 1
        }));
        self.vertices.push(vertex);
        self.vertices.len() as u32 - 1
    }

    fn finish(self, original: &Instance) -> Part {
        let instance = original.derive(self.edges, self.rules, self.rule_of);
        Part { instance, vertices: self.vertices, edges: self.edge_numbers }
    }
}
