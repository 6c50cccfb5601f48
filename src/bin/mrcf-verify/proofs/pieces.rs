//! The states of sparse tables, which say for each open vertex what it has and which piece it lies in.
//!
//! A vertex that can get no more edges loses its label. A piece without any label is *finished*: it cannot grow, so it
//! must be the only one.

use smallvec::SmallVec;

/// The state of a vertex that has no edge so far, and of one that has paid and takes no more.
pub const EMPTY: u32 = 0;
pub const FULL: u32 = 1;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Cell {
    /// [`EMPTY`], [`FULL`], or the number of a multiset of classes.
    pub state: u32,
    /// 0 for the first two. Pieces are numbered from 1 as they occur in the row.
    pub piece: u32,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct State {
    pub cells: SmallVec<[Cell; 10]>,
    pub is_finished: bool,
}

impl State {
    fn pieces(&self) -> u32 {
        self.cells.iter().map(|cell| cell.piece).max().unwrap_or(0)
    }
}

/// Room to merge the pieces of two rows. The right row's are numbered after the left row's.
#[derive(Default)]
pub struct Labels {
    parents: Vec<u32>,
    renamed: Vec<u32>,
}

impl Labels {
    fn root(&self, mut piece: u32) -> usize {
        while self.parents[piece as usize] != piece {
            piece = self.parents[piece as usize];
        }
        piece as usize
    }

    /// The state that two make, unless it cannot become one piece. `shared` has the places of the vertices of both, and
    /// `states` their new states. An origin is a side and a place there, or 2 and the number of a shared vertex.
    pub fn join(
        &mut self,
        rows: [&State; 2],
        shared: &[[usize; 2]],
        states: &[u32],
        origins: &[(usize, usize)],
    ) -> Option<State> {
        let (offset, mut pieces) = (rows[0].pieces(), rows[0].pieces() + rows[1].pieces());
        self.parents.clear();
        self.parents.extend(0..=pieces);
        self.renamed.clear();
        self.renamed.resize(self.parents.len(), 0);
        let piece = |side: usize, place: usize| match rows[side].cells[place].piece {
            0 => 0,
            piece => piece + side as u32 * offset,
        };
        for at in shared {
            let (a, b) = (self.root(piece(0, at[0])), self.root(piece(1, at[1])));
            if a != 0 && b != 0 && a != b {
                (self.parents[a], pieces) = (b as u32, pieces - 1);
            }
        }
        let (mut cells, mut labelled) = (SmallVec::new(), 0);
        for &(side, place) in origins {
            let (state, old) = match rows.get(side) {
                Some(row) => (row.cells[place].state, piece(side, place)),
                None => (states[place], piece(0, shared[place][0]).max(piece(1, shared[place][1]))),
            };
            let root = if state > FULL { self.root(old) } else { 0 };
            if root != 0 && self.renamed[root] == 0 {
                labelled += 1;
                self.renamed[root] = labelled;
            }
            cells.push(Cell { state, piece: self.renamed[root] });
        }
        pieces += u32::from(rows[0].is_finished) + u32::from(rows[1].is_finished);
        (labelled == pieces || pieces == 1)
            .then_some(State { cells, is_finished: labelled < pieces })
    }
}
