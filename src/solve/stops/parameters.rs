//! The tuning parameters. Work is in counted nanoseconds.

use crate::solve::parameters::Share;

/// It goes first, since it usually settles the part at once.
pub(super) const SHARE: Share = Share::new(30.0, 0.1, (2e7, 3e3), 1.0);

/// Tables settle a tiny part before this much work.
pub(super) const LEAST_SETUP: f64 = 3e7;

/// Beside the start. The tables double with each.
pub(super) const MOST_STOPS: usize = 16;

/// Stops get a port for each end as far as this much work allows.
pub(super) const MOST_SETUP: f64 = 2e8;

/// The work of a step.
pub(super) const STEP: f64 = 2e6;
