//! Nodes of a search that list each vertex's live choices, as `search` and `tree` both have them.
//!
//! A solution is a *choice* of edges at each vertex such that the ends of every edge agree. A node
//! keeps the choices that a solution below the target could still use there.
//!
//! No sum overflows 128 bits. Raised weights are at most 2^62 each, but one choice can have many, so
//! only this much holds: one choice at each vertex pays each of under 2^28 weights at most once, and
//! costs under 2^91 in all, or 2^123 when scaled. Edge prices add under 2^92. Fewer than 2^32 cuts are
//! priced at once, below 2^64 each, with coefficients up to 2 at under 2^26 vertices: under 2^124.

pub mod cuts;
pub mod node;
pub mod prices;
pub mod region;
pub mod sweep;
pub mod tables;
