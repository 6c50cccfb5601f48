//! A run on an instance whose solution must be one piece.
//!
//! Its parts cannot be solved apart. But without that demand they are a relaxation, which gets a short try first: its
//! bound holds, and if its optimum is one piece, as a trip's is, that is the answer. Otherwise the whole instance is one part.

use super::attempt::{Attempt, Workshop};
use super::outcome::Outcome;
use super::run::Run;
use super::totals::Totals;
use crate::control::Stop;
use crate::model::{Answer, Instance};
use crate::solve::part::findings::{Bound, Findings};
use crate::solve::part::reduce::Part;

/// The relaxation may take this many nanoseconds, and as many again for each 2,000 edges.
const RELAXATION: f64 = 4e7;

pub(super) fn solve(run: &Run) -> Outcome {
    let (instance, mut findings) = (run.instance, Findings::default());
    // A cheapest cycle cover is seldom one cycle, so it is worth no more than a look at whether there is any.
    let is_tour =
        (0..instance.vertex_count()).all(|vertex| instance.rule(vertex).exact() == Some(2));
    let most =
        if is_tour { 0.0 } else { RELAXATION * (1.0 + f64::from(instance.edge_count()) / 2e3) };
    let mut relaxed = run.solve(most);
    if let Some(solution) = &relaxed.answer.solution {
        findings.try_offer(instance, solution.edges().to_vec());
    }
    if relaxed.answer.status.is_final() && findings.solution == relaxed.answer.solution {
        return relaxed;
    }
    let floor = relaxed.floor;
    findings.bound = Bound::AtLeast(floor);
    findings.try_offer(instance, Vec::new());
    let stopped = relaxed.stopped.take().or_else(|| solve_whole(run, &mut findings).err());
    let totals = Totals::of(0).with(&findings);
    let status = totals.status(instance, findings.bound == Bound::Infeasible);
    let solution = findings.solution.filter(|_| status.has_solution());
    Outcome {
        answer: Answer::new(status, solution, (!status.is_final()).then_some(totals.bound)),
        stopped: stopped.filter(|_| !status.is_final()),
        floor: totals.bound,
        proof: findings.proof.map_or(relaxed.proof, |proof| vec![(None, proof)]),
    }
}

fn solve_whole(run: &Run, findings: &mut Findings) -> Result<(), Stop> {
    Attempt::new(&run.setting, &whole(run.instance), &Workshop::default(), findings, Totals::of(0))
        .solve(f64::INFINITY)
}

pub(super) fn whole(instance: &Instance) -> Part {
    let (vertices, edges) =
        ((0..instance.vertex_count()).collect(), (0..instance.edge_count()).collect());
    Part { instance: instance.clone(), vertices, edges }
}
