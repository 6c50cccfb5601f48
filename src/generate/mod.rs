//! Seeded instance families, and hard instances with known answers from reductions.
//!
//! Every generator works out its size first, and refuses to pass [`limits`] before it allocates.
//! The reductions follow Baste, Gözüpek, Shalom and Thilikos, *Minimum Reload Cost Graph Factors*;
//! `docs/theory.md` says where they depart from it.
//!
//! ```
//! use mrcf::generate::{Family, Style, random};
//!
//! let grid = random(Family::Grid { rows: 3, columns: 4 }, &Style::default())?;
//! assert_eq!((grid.vertex_count(), grid.edge_count()), (12, 17));
//! # Ok::<(), mrcf::generate::GenerateError>(())
//! ```

mod clique;
mod decode;
mod digraph;
mod family;
mod gadgets;
mod ktree;
mod lift;
mod one_in_three;
mod planar;
mod points;
mod regular;
mod source;
mod turns;

pub use clique::{clique, clique_decomposition};
pub use decode::{Decoded, decode};
pub use family::{Family, Style, random};
pub use one_in_three::{one_in_three, planar_one_in_three};
pub use source::{ClassGraph, Formula};

use crate::model::{ModelError, limits};

/// Why nothing was generated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GenerateError {
    /// No instance has these parameters, for this reason.
    #[error("{0}")]
    Impossible(String),
    /// The result would be past a limit.
    #[error("the result would have {count} {what}, past the limit of {limit}")]
    TooLarge {
        /// What there would be too many of.
        what: &'static str,
        /// How many.
        count: u128,
        /// How many are allowed.
        limit: u64,
    },
    /// The result would not be a valid instance.
    #[error(transparent)]
    Model(#[from] ModelError),
}

fn require(condition: bool, reason: &str) -> Result<(), GenerateError> {
    if condition { Ok(()) } else { Err(GenerateError::Impossible(reason.to_owned())) }
}

fn at_most(what: &'static str, count: u128, limit: u64) -> Result<(), GenerateError> {
    if count > limit.into() { Err(GenerateError::TooLarge { what, count, limit }) } else { Ok(()) }
}

/// The counts of a graph that is yet to be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Size {
    vertices: u128,
    edges: u128,
}

impl Size {
    fn checked(self) -> Result<Self, GenerateError> {
        at_most("vertices", self.vertices, limits::VERTICES)?;
        at_most("edges", self.edges, limits::EDGES)?;
        Ok(self)
    }
}

fn pairs(count: u128) -> u128 {
    count * count.saturating_sub(1) / 2
}
