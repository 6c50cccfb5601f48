//! A node of the tree that waits for its turn.

use super::listed::Listed;
use super::log::Log;
use super::trail::Trail;
use super::unlisted::Unlisted;

#[derive(Clone)]
pub(super) enum Node {
    Listed(Box<Listed>),
    Unlisted(Box<(Unlisted, Trail)>),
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
            Self::Unlisted(_) => f64::INFINITY,
            Self::Closed(_) => f64::NEG_INFINITY,
        }
    }

    pub(super) fn trail_mut(&mut self) -> Option<&mut Trail> {
        match self {
            Self::Listed(node) => Some(&mut node.trail),
            Self::Unlisted(node) => Some(&mut node.1),
            Self::Closed(_) => None,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::Listed(node) => node.bytes(),
            Self::Unlisted(node) => node.0.bytes() + node.1.log.bytes(),
            Self::Closed(log) => log.bytes(),
        }
    }
}
