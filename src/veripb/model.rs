//! The model: a variable for each edge, and one for each choice of edges at each vertex.
//!
//! A vertex has exactly one choice, and an edge is taken just if the choice at each of its ends has it.
//! These equations are all the constraints there are. VeriPB numbers each as two inequalities.

use std::fmt::{self, Display};
use std::io::{self, Write};

use itertools::Itertools;
use smallvec::SmallVec;

use crate::model::Instance;

/// The most that a model may have of the sum, over its choices, of the square of one more than their
/// degree. The file has about as many edge numbers: a choice names its edges, and occurs once for each.
const MOST_SIZE: f64 = 5e7;

/// Why an instance has no model for VeriPB.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unsuited {
    /// The instance asks for one connected piece.
    #[error("the model for VeriPB cannot say that a solution is connected")]
    Connected,
    /// The instance asks for a walk.
    #[error("the model for VeriPB cannot state a walk")]
    Walk,
    /// The vertices have too many choices of edges.
    #[error("the model for VeriPB would be too large: it lists every choice of edges at each vertex, and vertex {} has the most", vertex + 1)]
    TooLarge {
        /// The vertex that adds the most.
        vertex: u32,
    },
}

/// A set of edges that a vertex may have, ascending, and the price of its degree plus its pairs.
#[derive(Debug)]
pub(super) struct Choice {
    vertex: u32,
    pub(super) edges: SmallVec<[u32; 4]>,
    pub(super) cost: u64,
}

/// The choice's variable.
impl Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "v{}", self.vertex + 1)?;
        self.edges.iter().try_for_each(|edge| write!(f, "_{}", edge + 1))
    }
}

/// A constraint's number and a factor. A negative factor takes the other half of an equation.
pub(super) type Multiple = (u64, i128);

/// An instance as a pseudo-Boolean problem.
#[derive(Debug)]
pub struct Model<'a> {
    pub(super) instance: &'a Instance,
    pub(super) choices: Vec<Vec<Choice>>,
    /// The number of each vertex's first constraint, and then the one after the last.
    starts: Vec<u64>,
}

impl<'a> Model<'a> {
    /// Says at once whether the instance has a model.
    pub fn check(instance: &Instance) -> Result<(), Unsuited> {
        if instance.walk().is_some() {
            return Err(Unsuited::Walk);
        }
        if instance.is_connected() {
            return Err(Unsuited::Connected);
        }
        let sizes = (0..instance.vertex_count()).map(|vertex| size(instance, vertex));
        if sizes.clone().sum::<f64>() > MOST_SIZE {
            let vertex = sizes.position_max_by(f64::total_cmp).unwrap_or(0) as u32;
            return Err(Unsuited::TooLarge { vertex });
        }
        Ok(())
    }

    /// The model, unless the instance is connected or too large for one.
    pub fn new(instance: &'a Instance) -> Result<Self, Unsuited> {
        Self::check(instance)?;
        let (vertices, mut starts) = (0..instance.vertex_count(), vec![1]);
        for vertex in vertices.clone() {
            starts.push(starts[vertex as usize] + 2 * (1 + instance.edges_at(vertex).len() as u64));
        }
        Ok(Self { instance, choices: vertices.map(|v| choices(instance, v)).collect(), starts })
    }

    /// Writes the model in the OPB format. It makes many small writes, so `out` should be buffered.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let variables =
            self.instance.edges().len() + self.choices.iter().map(Vec::len).sum::<usize>();
        writeln!(out, "* #variable= {variables} #constraint= {}", self.constraint_count() / 2)?;
        writeln!(out, "* x7: edge 7 is chosen. v3_7_9: vertex 3 has just the edges 7 and 9.")?;
        write!(out, "min:")?;
        self.write_objective(out)?;
        writeln!(out, " ;")?;
        for (vertex, choices) in (0..).zip(&self.choices) {
            let edges = self.instance.edges_at(vertex);
            let mut takers = vec![Vec::new(); edges.len()];
            for choice in choices {
                write!(out, "+1 {choice} ")?;
                choice.edges.iter().for_each(|&edge| takers[place(edges, edge)].push(choice));
            }
            writeln!(out, "= 1 ;")?;
            for (edge, takers) in edges.iter().zip(takers) {
                takers.iter().try_for_each(|choice| write!(out, "+1 {choice} "))?;
                writeln!(out, "-1 x{} = 0 ;", edge + 1)?;
            }
        }
        Ok(())
    }

    pub(super) fn write_objective(&self, out: &mut dyn Write) -> io::Result<()> {
        for (number, edge) in (1..).zip(self.instance.edges()).filter(|(_, edge)| edge.weight > 0) {
            write!(out, " +{} x{number}", edge.weight)?;
        }
        let mut costly = self.choices.iter().flatten().filter(|choice| choice.cost > 0);
        costly.try_for_each(|choice| write!(out, " +{} {choice}", choice.cost))
    }

    pub(super) fn constraint_count(&self) -> u64 {
        self.starts[self.choices.len()] - 1
    }

    /// A multiple of: the choices of the vertex sum to 1.
    pub(super) fn one_choice(&self, vertex: u32, factor: i128) -> Multiple {
        (self.starts[vertex as usize], factor)
    }

    /// A multiple of: the vertex's choices with the edge, less the edge, sum to 0.
    pub(super) fn link(&self, vertex: u32, edge: u32, factor: i128) -> Multiple {
        let place = place(self.instance.edges_at(vertex), edge) as u64;
        (self.starts[vertex as usize] + 2 * (1 + place), factor)
    }
}

fn place(edges: &[u32], edge: u32) -> usize {
    edges.binary_search(&edge).expect("the edge is at the vertex")
}

/// A vertex's share of [`MOST_SIZE`], forbidden pairs included.
fn size(instance: &Instance, vertex: u32) -> f64 {
    let edges = instance.edges_at(vertex).len() as u32;
    let of_degree = |&(degree, _): &(u32, u64)| {
        // After a few dozen factors the product is past any limit.
        let factors = 0..degree.min(edges - degree).min(64);
        let sets: f64 = factors.map(|k| f64::from(edges - k) / f64::from(k + 1)).product();
        sets * f64::from(degree + 1).powi(2)
    };
    instance.rule(vertex).between(0, edges).iter().map(of_degree).sum()
}

fn choices(instance: &Instance, vertex: u32) -> Vec<Choice> {
    let (edges, mut choices) = (instance.edges_at(vertex), Vec::new());
    for &(degree, _) in instance.rule(vertex).between(0, edges.len() as u32) {
        for set in edges.iter().copied().combinations(degree as usize) {
            if let Some((price, pairs)) =
                instance.degree_price(vertex, &set).zip(instance.pairs_cost(vertex, &set))
            {
                choices.push(Choice {
                    vertex,
                    edges: SmallVec::from_slice(&set),
                    cost: price + pairs,
                });
            }
        }
    }
    choices
}
