//! One path or cycle through a few stops, in a graph of any size.
//!
//! The cheapest *walk* through the stops is a bound, and the answer if it repeats no vertex. If it has a loop, the loop's
//! vertices learn to remember its first one, and a walk may not enter a vertex that it remembers. Memories are local, so
//! loops in different places add up and do not multiply. These are the ng-routes of Baldacci, Mingozzi and Roberti
//! (2011), grown as in Martinelli, Pecin and Poggi (2014).

mod labels;
mod legs;
mod question;
mod search;

use crate::control::{Control, Stop};
use crate::model::Instance;
use crate::solve::parameters::{shares, stops::LEAST_SETUP};
use crate::solve::part::blackboard::{Blackboard, Bound};
use crate::solve::part::goal::Goal;
use crate::solve::part::member::{Entry, Member, Outlook, Task};
use crate::solve::technique::Technique;
use question::Question;
use search::Search;

pub(crate) const STOPS: Technique = Technique::member(
    "stops",
    "cheapest walks through a few stops, which learn to avoid their loops",
);

struct Stops<'a> {
    part: &'a Instance,
    search: Search<'a>,
    /// No solution costs so much.
    beyond: u64,
}

/// The member, if it suits the part.
pub(crate) fn entry(task: Task<'_>) -> Option<Entry<'_>> {
    let (part, question) = (task.part, Question::of(task.part)?);
    let setup = LEAST_SETUP + search::plan(&question).1;
    Some(Entry::exact(STOPS, shares::STOPS, setup, move |control| {
        Ok(Stops { part, search: Search::new(question, control)?, beyond: part.cost_ceiling() + 1 })
    }))
}

impl Member for Stops<'_> {
    fn spent(&self) -> f64 {
        self.search.spent()
    }

    fn bytes(&self) -> f64 {
        self.search.bytes() as f64
    }

    fn outlook(&self, _: &Blackboard) -> Outlook {
        if self.search.is_finished { Outlook::Done } else { Outlook::Open }
    }

    fn advance(
        &mut self,
        board: &mut Blackboard,
        goal: Goal,
        control: &Control,
    ) -> Result<(), Stop> {
        // The labels' arrays may double.
        control.fits(self.search.label_bytes() as f64)?;
        let cutoff = goal.cutoff(board).map_or(self.beyond, |cost| cost.min(self.beyond));
        if let Some(edges) = self.search.step(cutoff) {
            board.offer(self.part, edges);
        }
        let proof = self.search.proof(cutoff);
        board.prove(
            if proof.bound < self.beyond { Bound::AtLeast(proof.bound) } else { Bound::Infeasible },
            proof,
        );
        Ok(())
    }
}
