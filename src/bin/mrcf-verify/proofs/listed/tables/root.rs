//! The node that the tables work on.

use super::surplus::Surplus;
use crate::problem::classes::Classes;
use crate::proofs::listed::node::Node;

pub(super) struct Root<'a> {
    pub classes: &'a Classes<'a>,
    pub unit: u64,
    /// Its reduced costs and its slack change as charges move.
    pub node: Node,
    /// For each end, whether its edge must be in a table; and for each vertex, the number of those.
    pub is_planned: Vec<bool>,
    pub planned: Vec<usize>,
    pub surplus: Surplus,
}
