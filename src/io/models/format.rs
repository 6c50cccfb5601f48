//! The languages that models are written in.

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

impl ModelFormat {
    pub(super) fn is_linear(self) -> bool {
        matches!(self, Self::Lp | Self::Opb)
    }
}
