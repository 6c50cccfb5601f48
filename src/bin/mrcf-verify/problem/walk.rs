//! What an instance asks of its walk, and what a walk costs.

use itertools::Itertools;

use super::part::{End, Part};

pub struct Task {
    pub vertices: Vec<usize>,
    pub edges: Vec<usize>,
    /// What it costs to leave the task out, if that is allowed.
    pub price: Option<u64>,
}

pub struct Walk {
    /// The start and the end of a walk that is not closed.
    pub trip: Option<[usize; 2]>,
    pub tasks: Vec<Task>,
}

impl Walk {
    /// If there is a walk, one costs no more: it repeats no move between two tasks.
    pub fn ceiling(&self, whole: &Part) -> u128 {
        let moves: u128 =
            whole.edges.iter().map(|edge| u128::from(edge.weight + whole.costs.greatest)).sum();
        let prices: u128 = self.tasks.iter().filter_map(|task| task.price).map(u128::from).sum();
        2 * moves * (self.tasks.len() as u128 + 1) + prices
    }

    /// The greatest of the counts of pairs of edges that meet, of tasks, and of the tasks' edges.
    pub fn size(&self, whole: &Part) -> usize {
        let pairs = |vertex| {
            let (ends, all) = (whole.ends_at(vertex), whole.ends_at(vertex).len());
            let entering = ends.iter().filter(|end| end.side() == 1).count();
            if whole.is_directed {
                entering * (all - entering)
            } else {
                all * all.saturating_sub(1) / 2
            }
        };
        let edges = |task: &Task| {
            task.edges.len() + task.vertices.iter().map(|&v| whole.ends_at(v).len()).sum::<usize>()
        };
        let (pairs, edges): (usize, _) =
            ((0..whole.vertex_count()).map(pairs).sum(), self.tasks.iter().map(edges).sum());
        pairs.max(edges).max(self.tasks.len())
    }

    /// Follows the moves, each given by the end from which it sets out.
    pub fn cost(&self, whole: &Part, moves: &[End]) -> Result<u128, String> {
        let (mut has_vertex, mut has_edge) =
            (vec![false; whole.vertex_count()], vec![false; whole.edges.len()]);
        let mut cost = 0;
        if let Some([start, end]) =
            self.trip.or(moves.first().map(|&first| [whole.vertex(first); 2]))
        {
            let mut here = start;
            has_vertex[start] = true;
            for (count, &step) in (1..).zip(moves) {
                if whole.vertex(step) != std::mem::replace(&mut here, whole.neighbour(step)) {
                    return Err(format!("move {count} does not start where the walk is"));
                }
                (has_vertex[here], has_edge[step.edge()]) = (true, true);
                cost += u128::from(whole.weight(step));
            }
            if here != end {
                return Err(format!("the walk does not end at vertex {}", end + 1));
            }
        }
        for (&first, &second) in
            moves.iter().chain(moves.first().filter(|_| self.trip.is_none())).tuple_windows()
        {
            let fault = || {
                format!("the walk takes a forbidden turn at vertex {}", whole.vertex(second) + 1)
            };
            cost += u128::from(whole.pair(first.opposite(), second).ok_or_else(fault)?);
        }
        for (number, task) in (1..).zip(&self.tasks) {
            if !task.vertices.iter().any(|&v| has_vertex[v])
                && !task.edges.iter().any(|&e| has_edge[e])
            {
                cost +=
                    u128::from(task.price.ok_or_else(|| format!("task {number} is not served"))?);
            }
        }
        Ok(cost)
    }
}
