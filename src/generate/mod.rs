//! Seeded instance families, and hard instances with known answers from reductions.
//!
//! Every generator works out its size first, and refuses to pass [`limits`](crate::limits) before it allocates.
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

mod band;
mod clique;
mod decode;
mod digraph;
mod error;
mod family;
mod gadgets;
mod ktree;
mod lift;
mod one_in_three;
mod planar;
mod points;
mod regular;
mod size;
mod source;
mod turns;

pub use clique::{clique, clique_decomposition};
pub use decode::{Decoded, decode};
pub use error::GenerateError;
pub use family::{Family, Style, random};
pub use one_in_three::{one_in_three, planar_one_in_three};
pub use source::{ClassGraph, Formula};
