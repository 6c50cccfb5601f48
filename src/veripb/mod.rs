//! Proofs for [VeriPB](https://gitlab.com/MIAOresearch/software/VeriPB), a checker that is not ours.
//!
//! The instance becomes a pseudo-Boolean model, and the solver's search becomes cutting planes over it.
//! `formats/veripb.md` specifies both files.
//!
//! ```
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let instance = mrcf::io::read_mrcf("pair", b"p mrcf 2 2 1 1\ne 1 2 1 5\ne 1 2 1 7\n")?;
//! let model = mrcf::veripb::Model::new(&instance)?;
//! let mut options = mrcf::Options::default();
//! mrcf::veripb::prepare(&mut options);
//! let outcome = mrcf::solve(&instance, &options)?;
//!
//! let (mut opb, mut proof) = (Vec::new(), Vec::new());
//! model.write(&mut opb)?;
//! mrcf::veripb::write_proof(&model, &outcome, &mut proof)?;
//! assert!(String::from_utf8(proof)?.contains("conclusion BOUNDS 5"));
//! # Ok(())
//! # }
//! ```

mod domain;
mod log;
mod model;
mod prices;
mod proof;
mod scope;
mod tree;

pub use model::{Model, Unsuited};
pub use proof::write_proof;

use crate::solve::Options;

/// Makes [`solve`](crate::solve) prove its bounds in ways that [`write_proof`] can translate.
///
/// That is the search alone, without tables or matching, so it may take much longer.
pub fn prepare(options: &mut Options) {
    options.prove_by_plain_trees();
}
