//! The prefix `breadth`: the same part with other numbers, in which neighbours are near each other.

use super::part::{Edge, End, Part};

/// A connected part with its vertices in breadth-first order from `start`, and its edges as those meet them.
pub fn renumbered(part: &Part, start: usize) -> Part {
    let vertices = part.explore(start, &mut vec![false; part.vertex_count()], &|_| true);
    let (mut numbers, mut edge_numbers) = (vec![0; vertices.len()], vec![0; part.edges.len()]);
    (0..).zip(&vertices).for_each(|(number, &vertex)| numbers[vertex] = number);
    let ends = vertices.iter().flat_map(|&vertex| part.ends_at(vertex));
    let firsts = ends.filter(|&&end| numbers[part.vertex(end)] < numbers[part.neighbour(end)]);
    let originals: Vec<usize> = firsts.map(|end| end.edge()).collect();
    originals.iter().enumerate().for_each(|(number, &edge)| edge_numbers[edge] = number);
    let moved = |&edge: &usize| {
        let vertices = part.edges[edge].vertices.map(|vertex| numbers[vertex as usize]);
        Edge { vertices, ..part.edges[edge] }
    };
    let mut copy = Part::new(vertices.len(), originals.iter().map(moved).collect());
    (copy.is_directed, copy.costs) = (part.is_directed, part.costs.clone());
    vertices.iter().for_each(|&vertex| copy.rules.push(part.rule(vertex).iter().copied()));
    part.pass_headings(&originals, &mut copy);
    for end in 0..part.turns.count() {
        let mut turns = part.turns(End::new(originals[end / 2], end % 2)).to_vec();
        for (other, _) in &mut turns {
            *other = End::new(edge_numbers[other.edge()], other.side());
        }
        turns.sort_unstable();
        copy.turns.push(turns);
    }
    copy
}
