//! The instance as a model for a general solver, with the same optimum.
//!
//! Every model has a 0/1 variable for each edge, first and in order, and lets each vertex pick one
//! of its allowed [`choices`]. A solution is therefore read back from the edges' variables alone.

mod choices;
mod linear;
mod solution;
mod wcnf;
mod wcsp;

use std::io::{self, Write};

pub use solution::read_solver_solution;

use crate::model::Instance;
use choices::Menu;

/// The most terms, literals or tuples in a model, which is about a gigabyte of text.
const SIZE_LIMIT: u64 = 50_000_000;

/// A language of general solvers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelFormat {
    /// An integer program in the LP format of HiGHS, SCIP and Gurobi.
    Lp,
    /// Pseudo-Boolean optimisation.
    Opb,
    /// Weighted MaxSAT, in the format used since 2022.
    Wcnf,
    /// A cost function network for toulbar2.
    Wcsp,
}

/// A model would be too large to be of use.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the model would pass the limit of {SIZE_LIMIT} terms at vertex {}, which has {degree} edges",
    vertex + 1
)]
pub struct ModelTooLarge {
    vertex: u32,
    degree: u32,
}

/// A model that is known to be within the size limit, ready to be written.
#[derive(Clone, Copy, Debug)]
pub struct Model<'a> {
    instance: &'a Instance,
    format: ModelFormat,
}

impl<'a> Model<'a> {
    /// Measures the model, without building it.
    pub fn new(instance: &'a Instance, format: ModelFormat) -> Result<Self, ModelTooLarge> {
        let mut room = SIZE_LIMIT;
        for vertex in 0..instance.vertex_count() {
            let left = Menu::new(instance, vertex).size(format, room).map(|size| room - size);
            room = left.ok_or(ModelTooLarge { vertex, degree: instance.degree(vertex) })?;
        }
        Ok(Self { instance, format })
    }

    /// What the model leaves out or a solver may get wrong, as sentences for a message.
    pub fn caveats(&self) -> Vec<&'static str> {
        let budget = "the model asks for the optimum: the budget is dropped";
        let inexact = "costs can pass 2^53, which some solvers round or refuse";
        let caveats = [
            (self.instance.budget().is_some(), budget),
            (self.instance.cost_ceiling() > 1 << 53, inexact),
        ];
        caveats.into_iter().filter_map(|(applies, caveat)| applies.then_some(caveat)).collect()
    }

    /// Writes the model. It holds numbers only, and none of the instance's names.
    pub fn write(&self, mut out: &mut (impl Write + ?Sized)) -> io::Result<()> {
        match self.format {
            ModelFormat::Lp => linear::write_lp(self.instance, &mut out),
            ModelFormat::Opb => linear::write_opb(self.instance, &mut out),
            ModelFormat::Wcnf => wcnf::write(self.instance, &mut out),
            ModelFormat::Wcsp => wcsp::write(self.instance, &mut out),
        }
    }
}
