//! The proof `walk`: distances that bound the cost of every path between the two ends of a trip.
//!
//! A *move* goes along an edge, and is named by the end that it starts from. Its distance is at most
//! what any open way to the goal costs that begins with it. Branches close moves, so that a leaf can
//! raise distances.

use smallvec::{SmallVec, smallvec};

use crate::input::cursor::Cursor;
use crate::problem::classes::Classes;
use crate::problem::costs::MOST_COST;
use crate::problem::part::{End, Part};
use crate::verdict::{Bound, Failure};

/// More than any sum of a distance and three costs.
const NO_WAY: u128 = 1 << 70;

struct Trip<'a> {
    part: &'a Part,
    classes: Classes<'a>,
    start: usize,
    goal: usize,
    distances: Vec<u64>,
    /// For each move, the number of reasons why it is closed.
    closed: Vec<i64>,
}

/// Checks the distances at the root and at each leaf.
pub fn check(part: &Part, lines: &mut Cursor) -> Result<Bound, Failure> {
    let vertices = 0..part.vertex_count();
    let start = lines.index("vertex", vertices.len())?;
    let is_end = |&vertex: &usize| matches!(part.rule(vertex), [only] if only.count == 1);
    let ends: Vec<usize> = vertices.clone().filter(is_end).collect();
    let reason = "a walk needs two vertices of degree 1, and must start at one of them";
    lines.require(ends.len() == 2 && ends.contains(&start), reason)?;
    for vertex in vertices.clone().filter(|vertex| !is_end(vertex)) {
        let fits = matches!(part.rule(vertex), [a, b] if (a.count, b.count) == (0, 2) && a.price <= b.price);
        lines.require(
            fits,
            format_args!(
                "vertex {} must allow just the degrees 0 and 2, and 2 for no less",
                vertex + 1
            ),
        )?;
    }
    let distances: Vec<u64> = lines.list("m", Cursor::number)?;
    lines.require(
        distances.len() == 2 * part.edges.len(),
        "there must be two distances for each edge",
    )?;
    let (goal, closed) = (ends[0] + ends[1] - start, vec![0; distances.len()]);
    let mut trip = Trip { part, classes: Classes::new(part), start, goal, distances, closed };
    part.ends_at(start).iter().for_each(|end| trip.closed[end.opposite().index()] = 1);
    part.ends_at(goal).iter().for_each(|end| trip.closed[end.index()] = 1);
    for vertex in vertices.clone() {
        trip.check_arrivals(vertex, part.ends_at(vertex).iter().map(|end| end.opposite()), lines)?;
    }
    let base: u128 = vertices.map(|vertex| u128::from(part.rule(vertex)[0].price)).sum();
    Ok(Bound::within(base + trip.least_leaf(lines)?, MOST_COST))
}

impl Trip<'_> {
    fn is_open(&self, step: &End) -> bool {
        self.closed[step.index()] == 0
    }

    fn distance(&self, step: End) -> u128 {
        self.distances[step.index()].into()
    }

    /// Walks the tree of branches, and returns the least bound of a leaf.
    fn least_leaf(&mut self, lines: &mut Cursor) -> Result<u128, Failure> {
        // The move of each branch above, and whether this is its second child.
        let (mut path, mut least) = (Vec::new(), NO_WAY);
        loop {
            while lines.take_if("enter")? {
                let step = self.read_move(lines)?;
                self.closed[step.index()] += 1;
                path.push((step, false));
            }
            if !lines.take_if("leaf")? {
                return Err(lines.wanted("`enter` or `leaf`"));
            }
            least = least.min(self.leaf(lines)?);
            while let Some((step, _)) = path.pop_if(|(_, is_second)| *is_second) {
                self.close_rivals(step, -1);
            }
            let Some((step, is_second)) = path.last_mut() else { return Ok(least) };
            *is_second = true;
            self.closed[step.index()] -= 1;
            self.close_rivals(*step, 1);
        }
    }

    /// Closes or opens again the other moves that arrive where this one does.
    fn close_rivals(&mut self, step: End, change: i64) {
        for rival in self.part.ends_at(self.part.neighbour(step)).iter().map(|end| end.opposite()) {
            self.closed[rival.index()] += if rival == step { 0 } else { change };
        }
    }

    fn read_move(&self, lines: &mut Cursor) -> Result<End, Failure> {
        let number: i32 = lines.number()?;
        let edge = number.unsigned_abs() as usize;
        lines.require(
            (1..=self.part.edges.len()).contains(&edge),
            format_args!("there is no move {number}"),
        )?;
        Ok(End::new(edge - 1, usize::from(number < 0)))
    }

    /// A greater distance can break the condition only at its own move, so only those are checked.
    fn leaf(&mut self, lines: &mut Cursor) -> Result<u128, Failure> {
        let mut raised = lines.list("raise", |lines| {
            let (step, distance) = (self.read_move(lines)?, lines.number::<u64>()?);
            lines.require(distance >= self.distances[step.index()], "a distance is lowered")?;
            Ok((self.part.neighbour(step), step, distance))
        })?;
        raised.sort_unstable();
        lines
            .require(raised.windows(2).all(|two| two[0].1 != two[1].1), "a move is raised twice")?;
        self.exchange(&mut raised);
        for run in raised.chunk_by(|a, b| a.0 == b.0) {
            self.check_arrivals(run[0].0, run.iter().map(|&(_, step, _)| step), lines)?;
        }
        let first_moves = self.part.ends_at(self.start).iter().filter(|step| self.is_open(step));
        let bound = first_moves.map(|&step| self.distance(step)).min().unwrap_or(NO_WAY);
        self.exchange(&mut raised);
        Ok(bound)
    }

    fn exchange(&mut self, raised: &mut [(usize, End, u64)]) {
        for (_, step, distance) in raised {
            std::mem::swap(distance, &mut self.distances[step.index()]);
        }
    }

    /// Checks that no open one of these moves into a vertex has a distance past that of a way on.
    fn check_arrivals(
        &self,
        vertex: usize,
        moves: impl Iterator<Item = End>,
        lines: &Cursor,
    ) -> Result<(), Failure> {
        let count = self.classes.at(vertex).len();
        // The two least distances of open moves out in each class, since one may be the way back.
        let mut nearest: SmallVec<[[u128; 2]; 8]> = smallvec![[NO_WAY; 2]; count];
        for &out in self.part.ends_at(vertex).iter().filter(|out| self.is_open(out)) {
            let ([first, second], new) = (&mut nearest[self.classes.of(out)], self.distance(out));
            (*first, *second) = (new.min(*first), new.max(*first).min(*second));
        }
        let via = |a, b, distance| {
            self.classes.pair(vertex, a, b).map_or(NO_WAY, |cost| u128::from(cost) + distance)
        };
        let mut via_others: SmallVec<[Option<u128>; 8]> = smallvec![None; count];
        for step in moves.filter(|step| self.is_open(step)) {
            let mut most = u128::from(self.part.weight(step));
            if vertex != self.goal {
                let (back, rule) = (step.opposite(), self.part.rule(vertex));
                let class = self.classes.of(back);
                let others =
                    (0..count).filter(|&b| b != class).map(|b| via(class, b, nearest[b][0]));
                let others =
                    *via_others[class].get_or_insert_with(|| others.min().unwrap_or(NO_WAY));
                let is_nearest = self.is_open(&back) && self.distance(back) == nearest[class][0];
                let own = via(class, class, nearest[class][usize::from(is_nearest)]);
                most += u128::from(rule[1].price - rule[0].price) + own.min(others);
            }
            if self.distance(step) > most {
                let (sign, edge) = (["", "-"][step.side()], step.edge() + 1);
                return Err(
                    lines.reject(format_args!("the distance of move {sign}{edge} is past {most}"))
                );
            }
        }
        Ok(())
    }
}
