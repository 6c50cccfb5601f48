//! Turns reload costs into edge costs, at the vertices where that is exact.
//!
//! A vertex that takes at most one edge, or whose pairs of edges all cost the same, pays a constant.
//! A vertex that leaves out one edge saves what that edge costs against all the others, so up to a
//! constant it pays that sum for each edge that it takes.

use std::cell::OnceCell;

use itertools::Itertools;

use crate::control::Control;
use crate::{Instance, Stop, Turn};

/// With more colours than this at a vertex, walking the listed costs may beat walking the colours.
const FEW_COLOURS: usize = 256;

/// Why some vertex has no exact form as edge costs, if one has none.
pub(super) fn obstacle(part: &Instance) -> Option<&'static str> {
    if !has_exact_degrees(part) {
        return Some("a vertex allows more than one degree");
    }
    let mut meeting = Meeting::new(part);
    if part.forbids_pairs() && (0..part.vertex_count()).any(|v| meeting.may_forbid_at(v)) {
        return Some("a vertex has directions or forbidden pairs of edges");
    }
    (0..part.vertex_count())
        .any(|v| part.rule(v).most() + 1 != part.degree(v) && !meeting.is_constant_at(v))
        .then_some("a vertex leaves out several edges, and its pairs of edges differ in cost")
}

pub(super) fn has_exact_degrees(part: &Instance) -> bool {
    (0..part.vertex_count()).all(|vertex| part.rule(vertex).exact().is_some())
}

/// Costs whose sum over a solution differs from its true cost by a constant. There is no [`obstacle`].
pub(super) fn edge_costs(part: &Instance, control: &Control) -> Result<Vec<i128>, Stop> {
    let mut costs: Vec<i128> = part.edges().iter().map(|edge| edge.weight.into()).collect();
    let mut meeting = Meeting::new(part);
    let mut sums = Vec::new();
    let mut steps = 0..;
    for vertex in 0..part.vertex_count() {
        control.check_step(vertex as usize)?;
        if part.rule(vertex).most() + 1 != part.degree(vertex) || meeting.is_constant_at(vertex) {
            continue;
        }
        sums.clear();
        for (&(_, colour), step) in meeting.colours.iter().zip(&mut steps) {
            control.check_step(step)?;
            sums.push(meeting.against_others(colour, |cost| cost));
        }
        for &edge in part.edges_at(vertex) {
            let index = meeting.find(part.edge(edge).colour).expect("a colour at this vertex");
            costs[edge as usize] += sums[index];
        }
        for turn in part.all_turns_at(vertex) {
            let change = i128::from(turn.cost.unwrap_or(0)) - i128::from(meeting.by_colour(&turn));
            turn.edges.iter().for_each(|&edge| costs[edge as usize] += change);
        }
    }
    Ok(costs)
}

/// The edges that meet at one vertex, by colour.
struct Meeting<'a> {
    part: &'a Instance,
    sorted: Vec<u32>,
    /// How many edges have each colour, by ascending colour.
    colours: Vec<(usize, u32)>,
    /// The listed pairs of different colours in both orders, ascending.
    listed: OnceCell<Vec<(u32, u32)>>,
}

impl<'a> Meeting<'a> {
    fn new(part: &'a Instance) -> Self {
        Self { part, sorted: Vec::new(), colours: Vec::new(), listed: OnceCell::new() }
    }

    /// Whether a vertex that takes several edges may have a forbidden pair, or one that takes one cares which way it points.
    fn may_forbid_at(&mut self, vertex: u32) -> bool {
        let (part, costs) = (self.part, self.part.costs());
        if part.rule(vertex).most() < 2 {
            return part.rule(vertex).one_way() != [None; 2];
        }
        self.count_colours(vertex);
        let is_forbidden = |(&(count, a), &(_, b)): (&(usize, u32), &(usize, u32))| {
            (a != b || count > 1) && costs.pair(a, b).is_none()
        };
        part.is_directed()
            || part.turns_at(vertex).iter().any(|turn| turn.cost.is_none())
            || costs.has_forbidden()
                && self.colours.iter().cartesian_product(&self.colours).any(is_forbidden)
    }

    fn by_colour(&self, turn: &Turn) -> u64 {
        let [a, b] = turn.edges.map(|edge| self.part.edge(edge).colour);
        self.part.costs().get(a, b)
    }

    fn count_colours(&mut self, vertex: u32) {
        let part = self.part;
        self.sorted.clear();
        self.sorted.extend(part.edges_at(vertex).iter().map(|&edge| part.edge(edge).colour));
        self.sorted.sort_unstable();
        self.colours.clear();
        self.colours.extend(self.sorted.iter().copied().dedup_with_count());
    }

    /// Whether every choice at a vertex pays the same there. If not, `colours` describes that vertex.
    fn is_constant_at(&mut self, vertex: u32) -> bool {
        let part = self.part;
        if part.rule(vertex).most().min(part.degree(vertex)) < 2
            || part.pair_range().0 == part.pair_range().1
        {
            return true;
        }
        self.count_colours(vertex);
        let edges = part.edges_at(vertex);
        let first = part.pair_cost(vertex, edges[0], edges[1]).unwrap_or(0);
        let differs = |cost| u64::from(cost != first);
        if part.turn_rate().is_some() {
            let mut pairs = edges.iter().array_combinations();
            return pairs.all(|[&e, &f]| part.pair_cost(vertex, e, f).unwrap_or(0) == first);
        }
        let at_ends =
            |&(count, colour): &(usize, u32)| count as i128 * self.against_others(colour, differs);
        let change = |turn: &Turn| {
            i128::from(differs(turn.cost.unwrap_or(0))) - i128::from(differs(self.by_colour(turn)))
        };
        match part.turns_at(vertex) {
            [] => self.colours.iter().all(|group| at_ends(group) == 0),
            turns => {
                self.colours.iter().map(at_ends).sum::<i128>() / 2
                    + turns.iter().map(change).sum::<i128>()
                    == 0
            }
        }
    }

    fn find(&self, colour: u32) -> Option<usize> {
        self.colours.binary_search_by_key(&colour, |&(_, colour)| colour).ok()
    }

    /// The sum of `measure` over the costs of one edge of this colour against each other edge.
    fn against_others(&self, colour: u32, measure: impl Fn(u64) -> u64) -> i128 {
        let costs = self.part.costs();
        let to = |other| i128::from(measure(costs.get(colour, other)));
        let all: i128 = match self.few_partners(colour) {
            None => self.colours.iter().map(|&(count, other)| count as i128 * to(other)).sum(),
            Some(partners) => {
                let usual = i128::from(measure(costs.defaults().1));
                let unusual = partners.iter().map(|&(_, other)| other).chain([colour]);
                let present = unusual.filter_map(|other| Some(self.colours[self.find(other)?]));
                let extra = present.map(|(count, other)| count as i128 * (to(other) - usual));
                self.sorted.len() as i128 * usual + extra.sum::<i128>()
            }
        };
        all - to(colour)
    }

    /// The listed pairs of a colour, if they are the shorter walk.
    fn few_partners(&self, colour: u32) -> Option<&[(u32, u32)]> {
        if self.colours.len() <= FEW_COLOURS {
            return None;
        }
        let listed = self.listed.get_or_init(|| {
            let pairs = self.part.costs().listed().filter(|(a, b, _)| a != b);
            pairs.flat_map(|(a, b, _)| [(a, b), (b, a)]).sorted_unstable().collect()
        });
        let [first, end] = [colour, colour + 1].map(|c| listed.partition_point(|&(a, _)| a < c));
        (end - first < self.colours.len()).then(|| &listed[first..end])
    }
}
