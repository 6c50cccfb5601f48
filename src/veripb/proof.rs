//! The proof as a whole: the solution, the forced edges, each part's bound, and their sum.

use std::any::Any;
use std::io::{self, Write};

use super::domain::{Domain, News};
use super::log::Log;
use super::model::{Model, Multiple};
use super::prices::Cut;
use super::scope::Scope;
use super::tree::{self, untranslatable};
use crate::control::Control;
use crate::model::{Solution, Status};
use crate::solve::{Outcome, TreeProof, Word, reduce};

/// Writes the proof of an outcome that [`solve`](crate::solve) gave for the model's instance, with
/// options from [`prepare`](super::prepare). It concludes with bounds on the model's objective.
///
/// It makes many small writes, so `out` should be buffered.
pub fn write_proof(model: &Model, outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
    let (instance, answer) = (model.instance, &outcome.answer);
    let log = &mut Log::start(out, model.constraint_count())?;
    if let Some(solution) = &answer.solution {
        write_solution(model, solution, log.out)?;
    }
    force(model, log)?;
    let terms = bound_parts(model, outcome, log)?;

    let (cost, ceiling) = (answer.solution.as_ref().map(Solution::cost), instance.cost_ceiling());
    let lower = match answer.status {
        Status::Optimal => cost,
        Status::Infeasible => None,
        Status::No => instance.budget().filter(|&budget| budget < ceiling).map(|budget| budget + 1),
        Status::Yes | Status::Feasible | Status::Unknown => answer.bound.or(Some(0)),
    };
    let mut reason = bound_objective(model, lower.unwrap_or(ceiling + 1), terms, log)?;
    if lower.is_none() {
        // Even the dearest choices and all edges do not cost that much.
        let dearest =
            model.choices.iter().map(|at| at.iter().map(|choice| choice.cost).max().unwrap_or(0));
        let caps =
            (0..).zip(dearest).map(|(vertex, cost)| model.one_choice(vertex, -i128::from(cost)));
        reason = log.sum(&caps.chain([(reason, 1)]).collect::<Vec<_>>())?;
    }
    let [lower, upper] =
        [lower, cost].map(|bound| bound.map_or("INF".to_owned(), |bound| bound.to_string()));
    writeln!(
        log.out,
        "output NONE;\nconclusion BOUNDS {lower} : {reason} {upper};\nend pseudo-Boolean proof;"
    )
}

/// Names the solution's choice at each vertex, from which all other variables follow.
fn write_solution(model: &Model, solution: &Solution, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "sol")?;
    for (vertex, choices) in (0..).zip(&model.choices) {
        let edges = model.instance.edges_at(vertex).iter().filter(|&&edge| solution.contains(edge));
        let edges: Vec<u32> = edges.copied().collect();
        write!(
            out,
            " {}",
            choices.iter().find(|choice| choice.edges[..] == edges).ok_or_else(untranslatable)?
        )?;
    }
    writeln!(out, ";")
}

/// Propagates in the whole instance. That decides at least the edges that the solver has forced.
fn force(model: &Model, log: &mut Log) -> io::Result<()> {
    let instance = model.instance;
    let (vertices, edges): (Vec<_>, Vec<_>) =
        ((0..instance.vertex_count()).collect(), (0..instance.edge_count()).collect());
    let scope = Scope::new(model, instance, &vertices, &edges, &[]);
    Domain::new(&scope).propagate(&mut News { changed: vertices.clone(), ..News::default() }, log)
}

/// Terms whose sum bounds what the parts' vertices and edges add to the objective.
fn bound_parts(model: &Model, outcome: &Outcome, log: &mut Log) -> io::Result<Vec<Multiple>> {
    let reduction = reduce(model.instance, &Control::default()).map_err(io::Error::other)?;
    let Some(reduction) = reduction else { return Ok(Vec::new()) };
    let (mut terms, mut proofs) = (Vec::new(), outcome.blocks()?.iter().peekable());
    for part in &reduction.parts {
        let scope =
            Scope::new(model, &part.instance, &part.vertices, &part.edges, &reduction.taken);
        let proof = proofs
            .next_if(|(vertex, _)| *vertex == Some(part.vertices[0]))
            .map(|(_, proof)| &**proof as &dyn Any);
        if let Some(tree) = proof.and_then(<dyn Any>::downcast_ref::<TreeProof>) {
            terms.push(tree::translate(&scope, tree, log)?);
            terms.extend(scope.to_objective(&reduction.taken));
        } else if proof.is_none_or(<dyn Any>::is::<Word>) {
            refute_by_parity(&scope, log)?;
            terms.extend(scope.minima());
        } else {
            return Err(untranslatable());
        }
    }
    if proofs.next().is_some() { Err(untranslatable()) } else { Ok(terms) }
}

/// If the degrees must have an odd sum, derives the cut on all edges, which no choice breaks.
fn refute_by_parity(scope: &Scope, log: &mut Log) -> io::Result<()> {
    let vertices = 0..scope.part.vertex_count();
    let parity = |vertex| scope.part.rule(vertex).parity();
    let odd: Vec<u32> = vertices.clone().filter(|&vertex| parity(vertex) == Some(1)).collect();
    if odd.len() % 2 == 1 && vertices.into_iter().all(|vertex| parity(vertex).is_some()) {
        Cut::derive(scope, (0..scope.part.edge_count()).collect(), &odd, log)?;
    }
    Ok(())
}

/// Derives that the objective is at least `lower`. Adding the parts' bounds to the opposite leaves only
/// terms that forcing has decided, or that cannot help.
fn bound_objective(
    model: &Model,
    lower: u64,
    mut terms: Vec<Multiple>,
    log: &mut Log,
) -> io::Result<u64> {
    write!(log.out, "pbc")?;
    model.write_objective(log.out)?;
    writeln!(log.out, " >= {lower} : subproof")?;
    terms.push((log.assume(), 1));
    log.sum(&terms)?;
    let contradiction = log.refute(&[])?;
    write!(log.out, "qed : {contradiction}")?;
    log.end_line()
}
