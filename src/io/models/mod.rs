//! The instance as a model for a general solver, with the same optimum.
//!
//! Every model has a 0/1 variable for each edge, first and in order, and lets each vertex pick one
//! of its allowed [`choices`]. A solution is therefore read back from the edges' variables alone.

mod choices;
mod format;
mod linear;
mod size;
mod solution;
mod wcnf;
mod wcsp;

use std::io::{self, Write};

pub use format::ModelFormat;
pub use size::ModelTooLarge;
pub use solution::read_solver_solution;

use crate::model::{Instance, pairs};

/// A model that is known to be within the size limit, ready to be written.
#[derive(Clone, Copy, Debug)]
pub struct Model<'a> {
    instance: &'a Instance,
    format: ModelFormat,
}

impl<'a> Model<'a> {
    /// Measures the model, without building it. Only [`ModelFormat::Lp`] can ask for one connected piece.
    pub fn new(instance: &'a Instance, format: ModelFormat) -> Result<Self, ModelTooLarge> {
        size::check(instance, format).map(|()| Self { instance, format })
    }

    /// What the model leaves out or a solver may get wrong, as sentences for a message.
    pub fn caveats(&self) -> Vec<&'static str> {
        let budget = "the model asks for the optimum: the budget is dropped";
        let unparsed =
            "a single cost can reach 2^31, which clasp and other 32-bit readers cannot parse";
        let inexact = "costs can pass 2^53, which some solvers round or refuse; toulbar2 may \
                       report that there is no solution when there is one";
        let is_boolean = matches!(self.format, ModelFormat::Opb | ModelFormat::Wcnf);
        let caveats = [
            (self.instance.budget().is_some(), budget),
            (is_boolean && self.greatest_coefficient() >= 1 << 31, unparsed),
            (self.instance.cost_ceiling() > 1 << 53, inexact),
        ];
        caveats.into_iter().filter_map(|(applies, caveat)| applies.then_some(caveat)).collect()
    }

    /// No edge and no choice costs more than this.
    fn greatest_coefficient(&self) -> u64 {
        let instance = self.instance;
        let at_vertex = |vertex| {
            let rule = instance.rule(vertex);
            let degrees = rule.between(0, instance.degree(vertex)).iter();
            let costs =
                degrees.map(|&(degree, price)| price + pairs(degree) * instance.pair_range().1);
            costs.chain(rule.one_way().into_iter().flatten())
        };
        let weights = instance.edges().iter().map(|edge| edge.weight);
        (0..instance.vertex_count()).flat_map(at_vertex).chain(weights).max().unwrap_or(0)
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
