//! A node of the tree that waits for its turn.

use super::column_generation::ColumnGeneration;
use super::listed::Listed;
use super::log::Log;
use super::proof_path::ProofPath;

#[derive(Clone)]
pub(super) enum Node {
    Listed(Box<Listed>),
    Generating(Box<(ColumnGeneration, ProofPath)>),
    /// Nothing is left to do but to put these steps in their place.
    Closed(Log),
}

impl Node {
    pub(super) fn of(listed: Result<Listed, Log>) -> Self {
        listed.map_or_else(Self::Closed, |node| Self::Listed(Box::new(node)))
    }

    /// How far the node is from being refuted, in units of cost.
    pub(super) fn slack(&self, target: u64) -> f64 {
        match self {
            Self::Listed(node) => node.slack(target),
            Self::Generating(_) => f64::INFINITY,
            Self::Closed(_) => f64::NEG_INFINITY,
        }
    }

    pub(super) fn path_mut(&mut self) -> Option<&mut ProofPath> {
        match self {
            Self::Listed(node) => Some(&mut node.path),
            Self::Generating(node) => Some(&mut node.1),
            Self::Closed(_) => None,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::Listed(node) => node.bytes(),
            Self::Generating(node) => node.0.bytes() + node.1.log.bytes(),
            Self::Closed(log) => log.bytes(),
        }
    }
}
