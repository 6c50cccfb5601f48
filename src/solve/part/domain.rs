//! A list of choices for each vertex, over the edges that are still free.
//!
//! The free edges are numbered by *slots*, in their order. Slot `s` has the *halves* `2s` at its first end and
//! `2s + 1` at its second. A choice lists only its free edges, so a domain shrinks with the search, and the work
//! at a node follows what is left of the problem. A domain never changes: a smaller one is made from it.

use std::ops::Range;

use crate::model::Instance;

const TAKEN: u32 = u32::MAX;
const LEFT: u32 = u32::MAX - 1;

/// Lists of numbers, stored flat.
#[derive(Clone)]
pub(crate) struct Lists {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl Lists {
    /// Sorts `(list, item)` entries into `count` lists, keeping their order.
    #[inline]
    fn grouped<I: Iterator<Item = (u32, u32)>>(count: usize, entries: impl Fn() -> I) -> Self {
        let mut starts = vec![0; count + 2];
        entries().for_each(|(list, _)| starts[list as usize + 2] += 1);
        (1..starts.len()).for_each(|list| starts[list] += starts[list - 1]);
        let mut items = vec![0; starts[count + 1] as usize];
        entries().for_each(|(list, item)| {
            items[starts[list as usize + 1] as usize] = item;
            starts[list as usize + 1] += 1;
        });
        starts.pop();
        Self { starts, items }
    }

    #[inline]
    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    #[inline(always)]
    pub(crate) fn get(&self, list: usize) -> &[u32] {
        &self.items[self.starts[list] as usize..self.starts[list + 1] as usize]
    }

    pub(crate) fn append(&mut self, later: Self) {
        let offset = self.items.len() as u32;
        self.starts.extend(later.starts[1..].iter().map(|start| start + offset));
        self.items.extend(later.items);
    }

    pub(crate) fn item_count(&self) -> usize {
        self.items.len()
    }
}

/// Which edges are decided, and the slots of the others.
#[derive(Clone)]
pub(crate) struct Slots {
    /// The edge in each slot.
    edges: Vec<u32>,
    of_edge: Vec<u32>,
    /// The vertex of each half.
    ends: Vec<u32>,
    halves_at: Lists,
    taken_at: Vec<u32>,
}

impl Slots {
    pub(crate) fn new(part: &Instance) -> Self {
        let ends = part.edges().iter().flat_map(|edge| edge.ends()).collect();
        let edges: Vec<u32> = (0..part.edge_count()).collect();
        Self::indexed(edges.clone(), edges, ends, vec![0; part.vertex_count() as usize])
    }

    fn indexed(edges: Vec<u32>, of_edge: Vec<u32>, ends: Vec<u32>, taken_at: Vec<u32>) -> Self {
        let halves_at = Lists::grouped(taken_at.len(), || ends.iter().copied().zip(0..));
        Self { edges, of_edge, ends, halves_at, taken_at }
    }

    /// The slots that are left after a decision, or none, for each of these.
    pub(crate) fn after(&self, decided: &[Option<bool>]) -> Self {
        let (mut of_edge, mut taken_at) = (self.of_edge.clone(), self.taken_at.clone());
        let (mut edges, mut ends) =
            (Vec::with_capacity(self.len()), Vec::with_capacity(2 * self.len()));
        for (slot, (&edge, decision)) in self.edges.iter().zip(decided).enumerate() {
            of_edge[edge as usize] = match decision {
                Some(false) => LEFT,
                Some(true) => {
                    self.ends(slot).into_iter().for_each(|end| taken_at[end as usize] += 1);
                    TAKEN
                }
                None => {
                    edges.push(edge);
                    ends.extend(self.ends(slot));
                    edges.len() as u32 - 1
                }
            };
        }
        Self::indexed(edges, of_edge, ends, taken_at)
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.edges.len()
    }

    #[inline]
    pub(crate) fn edge(&self, slot: usize) -> u32 {
        self.edges[slot]
    }

    /// The slot of a free edge, or else whether it is taken.
    #[inline]
    pub(crate) fn of_edge(&self, edge: u32) -> Result<usize, bool> {
        match self.of_edge[edge as usize] {
            TAKEN => Err(true),
            LEFT => Err(false),
            slot => Ok(slot as usize),
        }
    }

    #[inline(always)]
    pub(crate) fn ends(&self, slot: usize) -> [u32; 2] {
        [self.ends[2 * slot], self.ends[2 * slot + 1]]
    }

    #[inline(always)]
    pub(crate) fn vertex(&self, half: u32) -> u32 {
        self.ends[half as usize]
    }

    /// The half of a slot at one of its ends.
    #[inline]
    pub(crate) fn half(&self, slot: usize, vertex: u32) -> u32 {
        2 * slot as u32 + u32::from(self.ends[2 * slot] != vertex)
    }

    /// The halves of the free edges at a vertex, ascending.
    #[inline]
    pub(crate) fn halves_at(&self, vertex: u32) -> &[u32] {
        self.halves_at.get(vertex as usize)
    }

    /// The number of vertices that have a free edge.
    pub(crate) fn open_vertices(&self) -> usize {
        self.vertices().filter(|&vertex| !self.halves_at(vertex).is_empty()).count()
    }

    pub(crate) fn taken_at(&self, vertex: u32) -> u32 {
        self.taken_at[vertex as usize]
    }

    pub(crate) fn taken_edges(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.of_edge).filter(|&(_, &slot)| slot == TAKEN).map(|(edge, _)| edge)
    }

    #[inline]
    pub(crate) fn vertices(&self) -> Range<u32> {
        0..self.taken_at.len() as u32
    }
}

/// Choices, vertex after vertex, on their way into a domain.
#[derive(Clone)]
pub(crate) struct Choices {
    firsts: Vec<u32>,
    costs: Vec<u64>,
    members: Lists,
}

impl Choices {
    pub(crate) fn with_room(choices: usize, members: usize) -> Self {
        let mut all =
            Self { firsts: vec![0], costs: Vec::with_capacity(choices), members: Lists::default() };
        all.members.starts.reserve(choices);
        all.members.items.reserve(members);
        all
    }

    /// Adds a choice with these ascending halves to the present vertex.
    #[inline]
    pub(crate) fn push(&mut self, cost: u64, halves: impl IntoIterator<Item = u32>) {
        self.costs.push(cost);
        self.members.push(halves);
    }

    #[inline]
    pub(crate) fn end_vertex(&mut self) {
        self.firsts.push(self.costs.len() as u32);
    }

    /// The choices and their members, together.
    pub(crate) fn size(&self) -> usize {
        self.costs.len() + self.members.item_count()
    }
}

#[derive(Clone)]
pub(crate) struct Domain {
    pub(crate) slots: Slots,
    choices: Choices,
    /// The choices that have each half, ascending.
    takers: Lists,
}

impl Domain {
    pub(crate) fn new(slots: Slots, choices: Choices) -> Self {
        let takers = Lists::grouped(2 * slots.len(), || {
            let with_choice =
                |choice| choices.members.get(choice).iter().map(move |&half| (half, choice as u32));
            (0..choices.costs.len()).flat_map(with_choice)
        });
        Self { slots, choices, takers }
    }

    /// The choices that are `kept`, without the edges that are `decided`, on which they all agree.
    pub(crate) fn narrowed(&self, kept: &[bool], decided: &[Option<bool>]) -> Self {
        let slots = self.slots.after(decided);
        let count = kept.iter().filter(|&&kept| kept).count();
        let mut choices = Choices::with_room(count, 2 * count);
        let renamed = |&half: &u32| {
            let slot = slots.of_edge(self.slots.edge(half as usize / 2)).ok()?;
            Some(2 * slot as u32 + half % 2)
        };
        for vertex in self.vertices() {
            for choice in self.at(vertex).filter(|&choice| kept[choice]) {
                choices.push(self.cost(choice), self.members(choice).iter().filter_map(renamed));
            }
            choices.end_vertex();
        }
        Self::new(slots, choices)
    }

    /// The choices that are `kept`, over the same slots.
    pub(crate) fn sample(&self, kept: &[bool]) -> Self {
        self.narrowed(kept, &vec![None; self.slots.len()])
    }

    #[inline]
    pub(crate) fn vertices(&self) -> Range<u32> {
        self.slots.vertices()
    }

    /// The number of choices.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.choices.costs.len()
    }

    #[inline(always)]
    pub(crate) fn at(&self, vertex: u32) -> Range<usize> {
        self.choices.firsts[vertex as usize] as usize
            ..self.choices.firsts[vertex as usize + 1] as usize
    }

    /// The choices of several vertices.
    pub(crate) fn among(&self, vertices: Range<u32>) -> Range<usize> {
        let first = |vertex: u32| self.choices.firsts[vertex as usize] as usize;
        first(vertices.start)..first(vertices.end)
    }

    #[inline]
    pub(crate) fn cost(&self, choice: usize) -> u64 {
        self.choices.costs[choice]
    }

    /// The halves of a choice's free edges, ascending.
    #[inline(always)]
    pub(crate) fn members(&self, choice: usize) -> &[u32] {
        self.choices.members.get(choice)
    }

    /// `contains` is made for long slices, and is slower on two items.
    #[inline]
    #[allow(clippy::manual_contains)]
    pub(crate) fn has(&self, choice: usize, half: u32) -> bool {
        self.members(choice).iter().any(|&member| member == half)
    }

    #[inline(always)]
    pub(crate) fn takers(&self, half: u32) -> &[u32] {
        self.takers.get(half as usize)
    }

    /// What one walk over the domain touches.
    pub(crate) fn size(&self) -> f64 {
        (self.choices.size() + 2 * self.slots.len() + self.slots.taken_at.len()) as f64
    }

    /// With the prices and reduced costs that go with it.
    pub(crate) fn bytes(&self) -> usize {
        20 * self.size() as usize + 4 * self.slots.of_edge.len()
    }
}
