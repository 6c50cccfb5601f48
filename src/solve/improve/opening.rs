//! A first solution, found by matching at any width and without regard to cost.
//!
//! Where all degrees are exact this also decides whether there is a solution at all. Elsewhere each
//! vertex is held to its least degree, then to its greatest, and a failure proves nothing.

use crate::control::{Control, Stop};
use crate::model::{DegreeRule, Instance};
use crate::solve::matching::any_factor;
use crate::solve::part::findings::{Bound, Findings};
use crate::solve::part::reduce::reduce;

pub(crate) fn open(
    part: &Instance,
    findings: &mut Findings,
    control: &Control,
) -> Result<(), Stop> {
    if let Some(factor) = any_factor(part, control)? {
        match factor.edges {
            Some(edges) => _ = findings.offer(part, edges),
            None => findings.prove(Bound::Infeasible, factor.proof),
        }
        return Ok(());
    }
    for degree in [|rule: &DegreeRule| rule.choices()[0].0, DegreeRule::most] {
        let rules = part.rules().iter().map(|rule| DegreeRule::exactly(degree(rule))).collect();
        let rule_of = (0..part.vertex_count()).map(|vertex| part.rule_number(vertex)).collect();
        if let Some(edges) = exact_factor(
            &part.derive(
                crate::model::Outline { edges: part.edges().to_vec(), rules, rule_of },
                &[],
                Some,
            ),
            control,
        )? {
            findings.offer(part, edges);
            break;
        }
    }
    Ok(())
}

fn exact_factor(instance: &Instance, control: &Control) -> Result<Option<Vec<u32>>, Stop> {
    let Some(reduction) = reduce(instance, control)? else { return Ok(None) };
    let mut edges = reduction.taken;
    for piece in reduction.parts {
        let Some(found) = any_factor(&piece.instance, control)?.and_then(|factor| factor.edges)
        else {
            return Ok(None);
        };
        edges.extend(found.iter().map(|&edge| piece.edges[edge as usize]));
    }
    Ok(Some(edges))
}
