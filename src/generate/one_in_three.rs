//! From 1-in-3-SAT, with two colours and degree at most 4.
//!
//! At cost 0 a variable's gadget takes all of its A cycles (true) or all of its B cycles (false).
//! That leaves uncovered just the slots of its true literals, and a clause's gadget covers exactly
//! one of its three slots.

use super::decode::{FORMULA_COLOURS, VARIABLE};
use super::error::GenerateError;
use super::gadgets::{A, B, Gadgets};
use super::lift;
use super::planar::Drawing;
use super::size::Size;
use super::source::Formula;
use crate::model::Instance;

/// An instance with an r-factor of cost 0 exactly if the formula is satisfiable, for r >= 2.
///
/// It is simple, with degree at most r + 2, at most 3 colours, costs 0 and 1, and a budget of 0.
pub fn one_in_three(formula: &Formula, r: u32) -> Result<Instance, GenerateError> {
    let predicted =
        lift::size_in_pairs(Size::of_formula(formula.variables, formula.clauses.len()), r)?;
    let (mut graph, switches) = gadgets(formula);
    lift::in_pairs(&mut graph, r);
    debug_assert_eq!(graph.size(), predicted);
    question(graph, &switches, r)
}

/// Like [`one_in_three`] but planar, for r from 2 to 5, with degree at most r + 4 and 7 colours.
pub fn planar_one_in_three(formula: &Formula, r: u32) -> Result<Instance, GenerateError> {
    // Crossings only add to this, so it refuses early what would be refused below.
    lift::size_in_the_plane(Size::of_formula(formula.variables, formula.clauses.len()), r)?;
    let (graph, switches) = gadgets(formula);
    let drawing = Drawing::new(graph);
    let predicted = lift::size_in_the_plane(drawing.planar_size(), r)?;
    let mut graph = drawing.into_planar();
    lift::in_the_plane(&mut graph, r);
    debug_assert_eq!(graph.size(), predicted);
    question(graph, &switches, r)
}

fn question(graph: Gadgets, switches: &[u32], r: u32) -> Result<Instance, GenerateError> {
    let mut builder = graph.into_question(r)?;
    for (variable, &switch) in (1..).zip(switches) {
        builder.name_vertex(switch, &format!("{VARIABLE}{variable}"))?;
    }
    Ok(builder.build()?)
}

/// The graph, and each variable's switch: a vertex whose chosen edges are A if it is true, else B.
fn gadgets(formula: &Formula) -> (Gadgets, Vec<u32>) {
    let colour_names = FORMULA_COLOURS.map(String::from).into();
    let mut graph = Gadgets { colour_names, ..Gadgets::default() };
    let literals = formula.clauses.as_flattened();
    let mut occurrences = vec![Vec::new(); formula.variables as usize];
    for (place, literal) in literals.iter().enumerate() {
        occurrences[literal.unsigned_abs() as usize - 1].push(place);
    }
    let mut slots = vec![0; literals.len()];
    let mut switches = Vec::new();
    for places in occurrences {
        // The next B cycle continues the first rail, and the next A cycle the second.
        let mut rails @ [u, v] = graph.fresh();
        let [w1, w2, w3, w4] = graph.fresh();
        graph.cycle(A, &[u, w1, w2, w3]);
        graph.cycle(B, &[v, w1, w4, w3]);
        for place in places {
            let [after_b, after_a, plus, minus] = graph.fresh();
            graph.cycle(A, &[rails[1], after_a, minus]);
            graph.cycle(B, &[rails[0], after_b, plus]);
            rails = [after_a, after_b];
            let (slot, spare) = if literals[place] > 0 { (plus, minus) } else { (minus, plus) };
            slots[place] = slot;
            graph.joker(A, spare);
        }
        [rails[0], rails[1], w2, w4].into_iter().for_each(|vertex| graph.joker(A, vertex));
        switches.push(w1);
    }
    for slots in slots.chunks(3) {
        let [a, b, d] = graph.fresh();
        graph.join(A, slots.iter().chain([&d]).flat_map(|&slot| [(a, slot), (b, slot)]));
    }
    (graph, switches)
}
