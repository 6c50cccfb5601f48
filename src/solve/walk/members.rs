//! The two members for a walk, and the graph on which both work.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::closure::Closure;
use super::greedy::{nearest_neighbour, shorten};
use super::paths::{Paths, Tour};
use super::search::Search;
use super::window::Windows;
use super::{CLOSURE, WALK_SEARCH, WINDOWS};
use crate::control::{Control, Stop};
use crate::model::{Instance, Move, Solution, TurnGraph};
use crate::solve::parameters::{shares, walk::*};
use crate::solve::part::blackboard::{Blackboard, Bound};
use crate::solve::part::goal::Goal;
use crate::solve::part::member::{Entry, Member, Outlook, Task};
use crate::solve::part::spool::Store;

/// The members for an instance that asks for a walk.
pub(crate) fn entries(task: Task<'_>) -> Vec<Entry<'_>> {
    let shared = Arc::new(OnceLock::new());
    let improver = Improver { task, shared: Arc::clone(&shared), state: None, nanoseconds: 0.0 };
    let make = move |control: &Control| {
        control.fits(BYTES_OF_A_TURN * task.part.meeting_pairs() as f64)?;
        let moves = Arc::new(TurnGraph::of(task.part));
        let nanoseconds = 40.0 * moves.turns.len() as f64;
        Ok(Prover { task, shared, moves, stage: Stage::Fresh, nanoseconds })
    };
    vec![
        Entry::exact(WALK_SEARCH, shares::WALK_SEARCH, 0.0, make),
        Entry::heuristic(WINDOWS, shares::WALK_WINDOWS, 0.0, |_| Ok(improver)),
    ]
}

/// The graph of moves, and the one that is worked on: that again, or its closure.
struct Graphs {
    moves: Arc<TurnGraph>,
    worked: Arc<TurnGraph>,
    closure: Option<Closure>,
}

impl Graphs {
    fn tour_of(&self, solution: &Solution) -> Option<Tour> {
        let moves = solution.moves().iter().map(|step| step.index());
        let tour = Tour::new(&self.moves, self.moves.returning.into_iter().chain(moves).collect())?;
        match &self.closure {
            Some(closure) => Tour::new(&self.worked, closure.contract(&tour, &self.moves)),
            None => Some(tour),
        }
    }

    /// Offers a walk of the graph that is worked on, and returns the nanoseconds that this took.
    fn offer(
        &self,
        tour: &Tour,
        part: &Instance,
        board: &mut Blackboard,
        control: &Control,
    ) -> Result<f64, Stop> {
        let mut paths = Paths::new(&self.moves);
        let real = match &self.closure {
            Some(closure) => closure.expand(tour, &mut paths, control)?,
            None => Some(shorten(&mut paths, tour.clone(), control)?),
        };
        Ok(paths.nanoseconds + real.map_or(0.0, |tour| offer(&self.moves, tour, part, board)))
    }
}

/// Offers a walk of the graph of moves, and returns the nanoseconds that this took.
fn offer(
    graph: &TurnGraph,
    Tour { mut moves, .. }: Tour,
    part: &Instance,
    board: &mut Blackboard,
) -> f64 {
    let first = moves.iter().position(|&step| Some(step) == graph.returning);
    // A closed walk is shown from its first task.
    let serves_first = |&step: &u32| graph.duties_of_move.at(step).contains(&0);
    let last = first.or_else(|| moves.iter().position(serves_first));
    moves.rotate_left(last.map_or(0, |last| last + 1));
    moves.truncate(moves.len() - usize::from(first.is_some()));
    let nanoseconds = 200.0 * moves.len() as f64 + 10.0 * f64::from(graph.edges);
    // Only its cost can be wrong with it, by passing the limit.
    if let Ok(solution) = Solution::of_walk(part, moves.into_iter().map(Move::at).collect()) {
        board.keep(solution);
    }
    nanoseconds
}

enum Stage {
    Fresh,
    Closing(Closure),
    Searching(Box<Search>),
}

/// Finds a first walk, makes the graph to work on, and searches it.
struct Prover<'a> {
    task: Task<'a>,
    shared: Arc<OnceLock<Graphs>>,
    moves: Arc<TurnGraph>,
    stage: Stage,
    nanoseconds: f64,
}

impl Prover<'_> {
    fn begin_search(&mut self, worked: Arc<TurnGraph>, closure: Option<Closure>) {
        let Task { seed, switchboard, keeps_proof, parameters, .. } = self.task;
        let store = keeps_proof.then(|| Store::new(true, parameters.held_proof_bytes));
        let search = Search::new(Arc::clone(&worked), closure.is_some(), seed, switchboard, store);
        self.stage = Stage::Searching(Box::new(search));
        self.shared.get_or_init(|| Graphs { moves: Arc::clone(&self.moves), worked, closure });
    }
}

impl Member for Prover<'_> {
    fn spent(&self) -> f64 {
        self.nanoseconds
            + if let Stage::Searching(search) = &self.stage { search.spent() } else { 0.0 }
    }

    fn bytes(&self) -> f64 {
        let own = if let Stage::Searching(search) = &self.stage { search.bytes() } else { 0 };
        own as f64 + BYTES_OF_A_TURN * self.moves.turns.len() as f64
    }

    fn outlook(&self, _: &Blackboard) -> Outlook {
        match &self.stage {
            Stage::Searching(search) if search.tree.is_finished() => Outlook::Done,
            _ => Outlook::Open,
        }
    }

    fn advance(
        &mut self,
        board: &mut Blackboard,
        goal: Goal,
        control: &Control,
    ) -> Result<(), Stop> {
        let (Task { part, switchboard, .. }, moves) = (self.task, Arc::clone(&self.moves));
        match &mut self.stage {
            Stage::Fresh => {
                let mut paths = Paths::new(&moves);
                let first = nearest_neighbour(&mut paths, control)?;
                self.nanoseconds +=
                    paths.nanoseconds + first.map_or(0.0, |tour| offer(&moves, tour, part, board));
                match switchboard.is_on(CLOSURE) && Closure::suits(&moves, control.free_bytes()) {
                    true => self.stage = Stage::Closing(Closure::new(&moves)),
                    false => self.begin_search(Arc::clone(&moves), None),
                }
            }
            Stage::Closing(closure) => {
                let (start, mut paths, mut graph) = (Instant::now(), Paths::new(&moves), None);
                while graph.is_none() && paths.nanoseconds < STEP + 2.0 * f64::from(moves.edges) {
                    graph = closure.grow(&mut paths);
                }
                self.nanoseconds += paths.nanoseconds;
                switchboard.count(CLOSURE, start, paths.nanoseconds, usize::from(graph.is_some()));
                if let Some(graph) = graph {
                    let closure = std::mem::take(closure);
                    self.begin_search(Arc::new(graph), Some(closure));
                }
            }
            Stage::Searching(search) => {
                let graphs = self.shared.get().expect("the search has its graphs");
                let known = |search: &Search| {
                    search.circulation.best.as_ref().map_or(u64::MAX, |best| best.cost)
                };
                let better =
                    board.incumbent.as_ref().filter(|incumbent| incumbent.cost() < known(search));
                better
                    .and_then(|incumbent| graphs.tour_of(incumbent))
                    .into_iter()
                    .for_each(|tour| search.offer(tour));
                // If there is a walk, one costs less than this.
                let beyond = part.cost_ceiling() + 1;
                search.step(
                    goal.cutoff(board).map_or(beyond, |cutoff| cutoff.min(beyond)),
                    control,
                )?;
                let is_better = |best: &&Tour| board.cost().is_none_or(|cost| best.cost < cost);
                if let Some(best) = search.circulation.best.as_ref().filter(is_better) {
                    self.nanoseconds += graphs.offer(best, part, board, control)?;
                }
                let bound = Some(search.tree.bound()).filter(|&bound| bound < beyond);
                let bound = bound.map_or(Bound::Infeasible, Bound::AtLeast);
                if bound > board.bound {
                    board.prove(bound, search.tree.log.proof());
                }
            }
        }
        Ok(())
    }
}

/// Improves the incumbent by windows.
struct Improver<'a> {
    task: Task<'a>,
    shared: Arc<OnceLock<Graphs>>,
    /// Its walk may differ from the incumbent, at the same cost.
    state: Option<(Windows, Tour)>,
    nanoseconds: f64,
}

impl Member for Improver<'_> {
    fn spent(&self) -> f64 {
        self.nanoseconds + self.state.as_ref().map_or(0.0, |(windows, _)| windows.nanoseconds)
    }

    fn bytes(&self) -> f64 {
        0.0
    }

    fn outlook(&self, board: &Blackboard) -> Outlook {
        let has_walk = board.incumbent.as_ref().is_some_and(|walk| !walk.moves().is_empty());
        if has_walk && self.shared.get().is_some() { Outlook::Open } else { Outlook::Waiting }
    }

    fn advance(&mut self, board: &mut Blackboard, _: Goal, control: &Control) -> Result<(), Stop> {
        let (Some(graphs), Some(incumbent)) = (self.shared.get(), &board.incumbent) else {
            return Ok(());
        };
        if self.state.as_ref().is_none_or(|(_, tour)| incumbent.cost() < tour.cost) {
            let fresh = || {
                Windows::new(
                    &graphs.worked,
                    graphs.closure.is_some(),
                    self.task.seed,
                    self.task.switchboard.nested(),
                )
            };
            self.state = graphs
                .tour_of(incumbent)
                .map(|tour| (self.state.take().map_or_else(fresh, |it| it.0), tour));
            self.nanoseconds += 100.0 * incumbent.moves().len() as f64;
        }
        let (cost, Some((windows, tour))) = (incumbent.cost(), &mut self.state) else {
            return Ok(());
        };
        if let Some(new) = windows.improve(&graphs.worked, tour, control)? {
            *tour = new;
        }
        if tour.cost < cost {
            self.nanoseconds += graphs.offer(tour, self.task.part, board, control)?;
        }
        Ok(())
    }
}
