//! Connectivity as a theory for the SAT solver, which objects as soon as the chosen edges close a subtour.
//!
//! The chosen edges form pieces, in a union-find that is undone with the solver's trail. A piece is closed once none of
//! its vertices has room for another edge. If it then has some required vertices but not all, one of the edges that
//! leave it must be chosen, and that clause is false. Pieces without a required vertex do no harm.

use batsat::{Lit, Theory, TheoryArg, lbool};

use crate::model::Instance;

/// The edges that the formula has, with their literals. Its first variables are theirs, in order.
pub(super) struct Variables {
    pub(super) edges: Vec<(u32, Lit)>,
    /// The edges at each vertex, with their literals.
    pub(super) at: Vec<Vec<(u32, Lit)>>,
}

#[derive(Clone, Copy)]
struct Piece {
    parent: u32,
    /// The vertices of a piece are a circular list.
    next: u32,
    size: u32,
    required: u32,
    /// The ends of edges that its vertices can still take.
    room: i64,
}

/// The edges that leave some vertices, and whether each is an arc into them.
pub(super) struct Cut {
    pub(super) edges: Vec<(Lit, bool)>,
    /// Whether every solution crosses it an even number of times, and as often in as out.
    pub(super) is_even: bool,
}

pub(super) struct Subtours<'a> {
    part: &'a Instance,
    pub(super) variables: Variables,
    pieces: Vec<Piece>,
    required: u32,
    /// Larger subtours pass.
    pub(super) largest: u32,
    /// The old values of pieces. For each decision level, their number and the length of the trail that was read.
    undo: Vec<(u32, Piece)>,
    levels: Vec<(usize, usize)>,
    read: usize,
    /// The cuts that were objected with, which the solver does not keep by itself.
    pub(super) cuts: Vec<Cut>,
    pub(super) looks: usize,
}

impl<'a> Subtours<'a> {
    pub(super) fn new(part: &'a Instance, variables: Variables) -> Self {
        let piece = |vertex| {
            let rule = part.rule(vertex);
            let (required, room) = (rule.price(0).is_none().into(), rule.most().into());
            Piece { parent: vertex, next: vertex, size: 1, required, room }
        };
        let pieces: Vec<_> = (0..part.vertex_count()).map(piece).collect();
        let required = pieces.iter().map(|piece| piece.required).sum();
        let (undo, levels, cuts) = Default::default();
        Self {
            part,
            variables,
            pieces,
            required,
            largest: 0,
            undo,
            levels,
            read: 0,
            cuts,
            looks: 0,
        }
    }

    fn root(&self, mut vertex: u32) -> u32 {
        while self.pieces[vertex as usize].parent != vertex {
            vertex = self.pieces[vertex as usize].parent;
        }
        vertex
    }

    /// Returns the root of the piece that the edge is now in.
    fn join(&mut self, edge: u32) -> u32 {
        let mut roots = self.part.edge(edge).ends().map(|end| self.root(end));
        roots.sort_by_key(|&root| self.pieces[root as usize].size);
        let [small, large] = roots.map(|root| self.pieces[root as usize]);
        self.undo.extend([(roots[0], small), (roots[1], large)]);
        if roots[0] != roots[1] {
            self.pieces[roots[0] as usize] = Piece { parent: roots[1], next: large.next, ..small };
            self.pieces[roots[1] as usize] = Piece {
                parent: roots[1],
                next: small.next,
                size: small.size + large.size,
                required: small.required + large.required,
                room: small.room + large.room,
            };
        }
        self.pieces[roots[1] as usize].room -= 2;
        roots[1]
    }

    /// The cut around some vertices.
    pub(super) fn cut(
        &self,
        vertices: impl Iterator<Item = u32>,
        is_inside: impl Fn(u32) -> bool,
    ) -> Cut {
        let (part, mut edges, mut parity) = (self.part, Vec::new(), Some(0));
        for vertex in vertices {
            let at = self.variables.at[vertex as usize].iter();
            let leaving = at.filter(|it| !is_inside(part.edge(it.0).other(vertex)));
            edges.extend(leaving.map(|&(edge, literal)| (literal, part.enters(edge, vertex))));
            let own = part.rule(vertex).parity().filter(|&own| own == 0 || !part.is_directed());
            parity = parity.zip(own).map(|(sum, own)| sum ^ own);
        }
        Cut { edges, is_even: parity == Some(0) }
    }

    /// Raises a conflict if a piece is closed, and must be left.
    fn check(&mut self, root: u32, solver: &mut TheoryArg) {
        let Piece { size, required, room, .. } = self.pieces[root as usize];
        if room > 0 || size > self.largest || !(1..self.required).contains(&required) {
            return;
        }
        let vertices = std::iter::successors(Some(root), |&at| Some(self.pieces[at as usize].next));
        let cut = self.cut(vertices.take(size as usize), |vertex| self.root(vertex) == root);
        self.looks += 4 * size as usize + cut.edges.len();
        let mut clause: Vec<_> = cut.edges.iter().map(|it| it.0).collect();
        if clause.iter().all(|literal| solver.value(literal.var()) == lbool::new(!literal.sign())) {
            // The solver mishandles a conflict of fewer than two literals that were false from the start.
            clause.extend(solver.model().last().filter(|_| clause.len() < 2).map(|&last| !last));
            solver.raise_conflict(&clause, false);
            self.cuts.push(cut);
        }
    }
}

impl Theory for Subtours<'_> {
    fn partial_check(&mut self, solver: &mut TheoryArg) {
        while solver.is_ok()
            && let Some(&literal) = solver.model().get(self.read)
        {
            self.read += 1;
            let edge = self.variables.edges.get(literal.var().idx() as usize);
            if let Some(&(edge, _)) = edge.filter(|it| it.1 == literal) {
                let root = self.join(edge);
                self.check(root, solver);
            }
        }
    }

    fn final_check(&mut self, _: &mut TheoryArg) {}

    fn create_level(&mut self) {
        self.levels.push((self.undo.len(), self.read));
    }

    fn pop_levels(&mut self, count: usize) {
        let kept;
        (kept, self.read) = self.levels[self.levels.len() - count];
        self.levels.truncate(self.levels.len() - count);
        for (vertex, piece) in self.undo.drain(kept..).rev() {
            self.pieces[vertex as usize] = piece;
        }
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn explain_propagation(&mut self, _: Lit) -> &[Lit] {
        unreachable!("this theory propagates nothing")
    }
}
