//! Removes the edges that the degree rules force in or out, and splits the rest into components.
//!
//! A solution of the instance is the forced edges plus a solution of each part, and costs the
//! constant plus theirs. The verifier deduces exactly the same parts, with the same numbering,
//! and renumbers one where its proof says so.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::force::Forcing;
use super::proof::Proof;
use super::renumber::{Renumbered, RenumberedProof};
use crate::control::{Control, Stop};
use crate::decomposition::far_vertex;
use crate::model::{DegreeRule, Edge, Instance, Outline};

/// A component of the free edges. Each vertex has allowed degrees with any one of its edges, and without it.
pub(crate) struct Part {
    pub(crate) instance: Instance,
    /// The original number of each vertex and edge. They ascend unless the part is renumbered.
    pub(crate) vertices: Vec<u32>,
    pub(crate) edges: Vec<u32>,
    /// The vertex from which it is renumbered, by the number that it had before.
    start: Option<u32>,
}

impl Part {
    /// An instance as its own one part.
    pub(crate) fn whole(instance: Instance) -> Self {
        let (vertices, edges) = (0..instance.vertex_count(), 0..instance.edge_count());
        Self { vertices: vertices.collect(), edges: edges.collect(), instance, start: None }
    }

    /// Numbers a component in breadth-first order, from one end of it.
    pub(crate) fn renumber(&mut self, control: &Control) -> Result<(), Stop> {
        /// With more vertices any start will do, and finding an end takes a while.
        const MANY: u32 = 200_000;
        let is_huge = self.instance.vertex_count() > MANY;
        let start = if is_huge { 0 } else { far_vertex(&self.instance, 0) };
        let Renumbered { instance, mut vertices, mut edges } =
            Renumbered::new(&self.instance, start, control)?;
        vertices.iter_mut().for_each(|vertex| *vertex = self.vertices[*vertex as usize]);
        edges.iter_mut().for_each(|edge| *edge = self.edges[*edge as usize]);
        *self = Self { instance, vertices, edges, start: Some(start) };
        Ok(())
    }

    /// The vertex by which a certificate names the part, unless it is a connected whole, and a proof as it stands there.
    pub(crate) fn block(&self, proof: Box<dyn Proof>) -> (Option<u32>, Box<dyn Proof>) {
        let least = self.vertices.iter().copied().min().filter(|_| !self.instance.is_connected());
        match self.start {
            Some(start) => (least, Box::new(RenumberedProof(start, proof))),
            None => (least, proof),
        }
    }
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
    let Some(forcing) = Forcing::new(instance, control)? else { return Ok(None) };
    let decided = &forcing.decided;
    let mut reduction = Reduction {
        taken: (0..).zip(decided).filter(|(_, d)| **d == Some(true)).map(|(e, _)| e).collect(),
        forced: decided.iter().flatten().count() as u32,
        constant: 0,
        parts: Vec::new(),
    };
    reduction.constant = reduction.taken.iter().map(|&edge| instance.edge(edge).weight).sum();

    let mut edges = instance.edges().to_vec();
    let mut components = UnionFind::new(instance.vertex_count() as usize);
    for (edge, _) in edges.iter().zip(decided).filter(|(_, decision)| decision.is_none()) {
        components.union(edge.u, edge.v);
    }
    let mut drafts: Vec<Draft> = Vec::new();
    let mut draft_of = vec![u32::MAX; instance.vertex_count() as usize];
    let mut local = vec![0; instance.vertex_count() as usize];
    for vertex in 0..instance.vertex_count() {
        control.check_step(vertex as usize)?;
        let Remainder { rule, cost } = settle(instance, vertex, &forcing, &mut edges);
        reduction.constant += cost;
        if let Some(rule) = rule {
            let draft = &mut draft_of[components.find_mut(vertex) as usize];
            if *draft == u32::MAX {
                *draft = drafts.len() as u32;
                drafts.push(Draft::default());
            }
            local[vertex as usize] = drafts[*draft as usize].add_vertex(vertex, rule);
        }
    }
    let mut local_edges = vec![None; if instance.has_turns() { edges.len() } else { 0 }];
    for (number, edge) in (0..).zip(edges).filter(|&(number, _)| decided[number as usize].is_none())
    {
        let draft = &mut drafts[draft_of[components.find_mut(edge.u) as usize] as usize];
        draft.outline.edges.push(Edge {
            u: local[edge.u as usize],
            v: local[edge.v as usize],
            ..edge
        });
        if let Some(local) = local_edges.get_mut(number as usize) {
            *local = Some(draft.edges.len() as u32);
        }
        draft.edges.push(number);
    }
    let finish = |Draft { outline, vertices, edges, .. }| Part {
        instance: instance.derive(outline, &vertices, |edge| local_edges[edge as usize]),
        vertices,
        edges,
        start: None,
    };
    reduction.parts = drafts.into_iter().map(finish).collect();
    Ok(Some(reduction))
}

/// What is left of a vertex once edges are forced.
struct Remainder {
    /// The rule for its free edges; `None` if it has none.
    rule: Option<DegreeRule>,
    /// The cost there that no longer depends on any choice.
    cost: u64,
}

/// Charges the free edges at a vertex for meeting its taken ones.
fn settle(instance: &Instance, vertex: u32, forcing: &Forcing, edges: &mut [Edge]) -> Remainder {
    let with = |decision| {
        let at = instance.edges_at(vertex).iter().copied();
        at.filter(move |&edge| forcing.decided[edge as usize] == decision)
    };
    let taken: SmallVec<[u32; 8]> = with(Some(true)).collect();
    let cost = instance.pairs_cost(vertex, &taken).expect("forcing checked the pairs");
    let free = with(None).count() as u32;
    if free == 0 {
        let price = instance.degree_price(vertex, &taken).expect("forcing checked the degree");
        return Remainder { rule: None, cost: cost + price };
    }
    if !taken.is_empty() {
        let mut charges = FxHashMap::default();
        for edge in with(None) {
            let against = |&other: &u32| instance.pair_cost(vertex, edge, other);
            let charge = || {
                taken.iter().map(against).sum::<Option<u64>>().expect("forcing checked the pairs")
            };
            edges[edge as usize].weight += if instance.has_turn(edge, vertex) {
                charge()
            } else {
                *charges.entry(instance.edge(edge).colour).or_insert_with(charge)
            };
        }
    }
    if !instance.is_directed() {
        return Remainder { rule: instance.rule(vertex).remaining(taken.len() as u32, free), cost };
    }
    let shift = taken.first().map_or(0, |&edge| if instance.enters(edge, vertex) { 1 } else { 2 });
    let states = forcing.states_in_reach(vertex);
    let [none, only_in, only_out, both] =
        [0, 1, 2, 3].map(|state| states[state | shift].filter(|_| state & shift == 0));
    let none = none.map(|price| (0, price));
    if let Some(price) = both {
        let rule = DegreeRule::directed(none.into_iter().chain([(2, price)]), only_in, only_out);
        return Remainder { rule: rule.ok(), cost };
    }
    // With one arc at most, its direction matters only to the price, which the arc can carry.
    for edge in with(None) {
        let price = if instance.enters(edge, vertex) { only_in } else { only_out };
        edges[edge as usize].weight += price.expect("forcing checked the direction");
    }
    Remainder { rule: DegreeRule::new(none.into_iter().chain([(1, 0)])).ok(), cost }
}

#[derive(Default)]
struct Draft {
    outline: Outline,
    vertices: Vec<u32>,
    edges: Vec<u32>,
    rule_numbers: FxHashMap<DegreeRule, u32>,
}

impl Draft {
    fn add_vertex(&mut self, vertex: u32, rule: DegreeRule) -> u32 {
        let Outline { rules, rule_of, .. } = &mut self.outline;
        rule_of.push(*self.rule_numbers.entry(rule).or_insert_with_key(|rule| {
            rules.push(rule.clone());
            rules.len() as u32 - 1
        }));
        self.vertices.push(vertex);
        self.vertices.len() as u32 - 1
    }
}
