//! The dynamic program with sparse tables: a sweep over the free edges that keeps only the states
//! whose excess is within the slack.
//!
//! A state is a diagram node for each open vertex, packed into a few words. It keeps its least excess
//! and its least true cost apart, as cuts make them differ. Every solution within the slack survives,
//! so the cheapest survivor is the cheapest of those. With a limit on the table the sweep is a beam
//! search: it finds solutions and proves nothing.

use super::diagram::Diagrams;
use crate::control::{Control, Stop};
use crate::solve::search::domain::Slots;

/// What a state costs to make and to store.
pub(crate) const STATE_NANOSECONDS: f64 = 28.0;

/// When to stop keeping everything.
#[derive(Clone, Copy)]
pub(crate) enum Limit {
    /// Give up after this many states in all.
    Total(usize),
    /// Keep about this many of least excess at each step.
    Beam(usize),
}

pub(crate) struct Swept {
    /// The cheapest survivor's cost, and the slots that it takes.
    pub(crate) best: Option<(u64, Vec<u32>)>,
    /// Whether no state within the slack was dropped.
    pub(crate) is_complete: bool,
    pub(crate) states: usize,
}

/// Where a vertex's node lies in a state.
#[derive(Clone, Copy, Default)]
struct Field {
    word: usize,
    shift: u32,
    mask: u64,
}

#[derive(Clone, Copy)]
struct State<const WORDS: usize> {
    nodes: [u64; WORDS],
    excess: u64,
    cost: u64,
    /// The last edge taken on the cheapest way here, as an index into the trail.
    trail: u32,
}

pub(super) struct Sweep<'a> {
    order: &'a [u32],
    diagrams: Diagrams,
    fields: Vec<[Field; 2]>,
    words: usize,
}

impl<'a> Sweep<'a> {
    pub(super) fn new(slots: &Slots, diagrams: Diagrams, order: &'a [u32]) -> Self {
        let mut needs = vec![(0, 0); slots.vertices().len()];
        for (step, &edge) in order.iter().enumerate() {
            for (vertex, nodes) in slots.ends(edge as usize).into_iter().zip(diagrams.level(step)) {
                let (bits, last_step) = &mut needs[vertex as usize];
                (*bits, *last_step) = (nodes.len().next_power_of_two().ilog2().max(*bits), step);
            }
        }
        let mut in_use: Vec<u64> = Vec::new();
        let mut field_of = vec![None; slots.vertices().len()];
        let mut fields = Vec::with_capacity(order.len());
        for (step, &edge) in order.iter().enumerate() {
            let ends = slots.ends(edge as usize).map(|vertex| vertex as usize);
            fields.push(ends.map(|end| {
                *field_of[end].get_or_insert_with(|| Field::claim(&mut in_use, needs[end].0))
            }));
            for (field, _) in fields[step].iter().zip(ends).filter(|&(_, end)| needs[end].1 == step)
            {
                in_use[field.word] &= !(field.mask << field.shift);
            }
            if in_use.len() > 16 {
                break;
            }
        }
        Self { order, diagrams, fields, words: in_use.len() }
    }

    pub(super) fn run(&self, slack: i128, limit: Limit, control: &Control) -> Result<Swept, Stop> {
        let Ok(slack) = u64::try_from((slack - self.diagrams.excess).min(1 << 62)) else {
            return Ok(Swept { best: None, is_complete: true, states: 0 });
        };
        match self.words {
            ..=1 => self.run_with::<1>(slack, limit, control),
            2 => self.run_with::<2>(slack, limit, control),
            3..=4 => self.run_with::<4>(slack, limit, control),
            5..=16 => self.run_with::<16>(slack, limit, control),
            _ => Ok(Swept { best: None, is_complete: false, states: 0 }),
        }
    }

    fn run_with<const WORDS: usize>(
        &self,
        slack: u64,
        limit: Limit,
        control: &Control,
    ) -> Result<Swept, Stop> {
        let mut swept = Swept { best: None, is_complete: true, states: 0 };
        let mut table = vec![State { nodes: [0; WORDS], excess: 0, cost: 0, trail: 0 }];
        let (mut next, mut slots) = (Vec::new(), Vec::new());
        // Each taken edge, with the index of the one taken before it.
        let mut trail = vec![(0, 0)];
        for (step, &edge) in self.order.iter().enumerate() {
            swept.states += table.len();
            let bytes = 6 * size_of_val(&table[..]) + 2 * size_of_val(&trail[..]);
            if control.fits(bytes as f64).is_err()
                || matches!(limit, Limit::Total(most) if swept.states > most)
            {
                return Ok(Swept { is_complete: false, ..swept });
            }
            let (fields, levels) = (self.fields[step], self.diagrams.level(step));
            slots.clear();
            slots.resize((3 * table.len()).next_power_of_two(), u32::MAX);
            for (index, state) in table.iter().enumerate() {
                control.check_step(swept.states - index)?;
                let [first, second] = [0, 1].map(|end| &levels[end][fields[end].get(&state.nodes)]);
                for take in 0..2 {
                    let excess = state.excess + first[take].excess + second[take].excess;
                    if excess > slack {
                        continue;
                    }
                    let cost = state.cost.saturating_add(first[take].cost + second[take].cost);
                    let mut new = State { excess, cost, ..*state };
                    fields[0].set(&mut new.nodes, first[take].to);
                    fields[1].set(&mut new.nodes, second[take].to);
                    if let Some(kept) = insert(&mut next, &mut slots, new).filter(|_| take == 1) {
                        trail.push((edge, kept.trail));
                        kept.trail = trail.len() as u32 - 1;
                    }
                }
            }
            if let Limit::Beam(width) = limit
                && next.len() > width + width / 2
            {
                next.select_nth_unstable_by_key(width, |state: &State<WORDS>| {
                    (state.excess, state.nodes)
                });
                next.truncate(width);
                swept.is_complete = false;
            }
            std::mem::swap(&mut table, &mut next);
            next.clear();
        }
        swept.best = table.first().map(|last| {
            let links =
                std::iter::successors(Some(last.trail), |&link| Some(trail[link as usize].1));
            let edges = links.take_while(|&link| link != 0).map(|link| trail[link as usize].0);
            (self.diagrams.cost.saturating_add(last.cost), edges.collect())
        });
        Ok(swept)
    }
}

/// Adds a state to a table with an open-addressed index. Returns it if its cost is the least so far.
#[inline(always)]
fn insert<'t, const WORDS: usize>(
    table: &'t mut Vec<State<WORDS>>,
    slots: &mut [u32],
    new: State<WORDS>,
) -> Option<&'t mut State<WORDS>> {
    let hash = new
        .nodes
        .iter()
        .fold(0u64, |hash, word| (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let mut slot = (hash >> (64 - slots.len().ilog2())) as usize;
    while slots[slot] != u32::MAX && table[slots[slot] as usize].nodes != new.nodes {
        slot = (slot + 1) & (slots.len() - 1);
    }
    if slots[slot] == u32::MAX {
        slots[slot] = table.len() as u32;
        table.push(new);
        return table.last_mut();
    }
    let old = &mut table[slots[slot] as usize];
    old.excess = old.excess.min(new.excess);
    (new.cost < old.cost).then(|| {
        (old.cost, old.trail) = (new.cost, new.trail);
        old
    })
}

impl Field {
    /// The first free run of `bits` bits within one word.
    fn claim(in_use: &mut Vec<u64>, bits: u32) -> Self {
        let mask = (1 << bits) - 1;
        let places = (0..)
            .flat_map(|word| (0..=64 - bits.max(1)).map(move |shift| Self { word, shift, mask }));
        let is_free = |field: &Self| {
            in_use.get(field.word).is_none_or(|word| word >> field.shift & mask == 0)
        };
        let field = { places }.find(is_free).expect("a new word is free");
        in_use.resize(in_use.len().max(field.word + 1), 0);
        in_use[field.word] |= mask << field.shift;
        field
    }

    #[inline(always)]
    fn get<const WORDS: usize>(self, nodes: &[u64; WORDS]) -> usize {
        (nodes[self.word % WORDS] >> self.shift & self.mask) as usize
    }

    #[inline(always)]
    fn set<const WORDS: usize>(self, nodes: &mut [u64; WORDS], node: u32) {
        let word = &mut nodes[self.word % WORDS];
        *word = *word & !(self.mask << self.shift) | u64::from(node) << self.shift;
    }
}
