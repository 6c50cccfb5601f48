//! The tuning parameters for walks. They change how fast the members are, and never what they prove.

use crate::solve::parameters::Share;

// The members.

pub(super) const SEARCH_SHARE: Share = Share::new(1.0, 0.4, (5e8, 1e5), 0.1);
pub(super) const WINDOWS_SHARE: Share = Share::new(1.0, 0.25, (5e7, 2e5), 0.02);
/// The memory for each turn of the graph of moves.
pub(super) const BYTES_OF_A_TURN: f64 = 40.0;
/// The closure grows, and a dive pivots, for so many nanoseconds in one step.
pub(super) const STEP: f64 = 4e6;

// The closure.

/// The closure is used with at most so many arcs: any graph's few, and else a share of its moves up to a limit.
pub(super) const FEW_ARCS: usize = 24;
pub(super) const SHARE_OF_MOVES: f64 = 0.3;
pub(super) const MOST_ARCS: usize = 1500;
/// The memory for each turn of the closure, with its search.
pub(super) const BYTES_OF_A_WAY: f64 = 60.0;

// The linear program.

/// With more turns for each edge, only the cheapest few at each end are columns at first.
pub(super) const ALL_TURNS: usize = 12;
pub(super) const FIRST_TURNS: usize = 4;
/// A cut leaves after so many rounds with slack.
pub(super) const IDLE_ROUNDS: u32 = 5;

// Cuts.

/// A cut for connectivity, whose right side is 2, must be violated by this much.
pub(super) const LEAST_CUT_VIOLATION: f64 = 0.03;
/// The searches for paths from all duties together reach about so many edges, and each at least so many.
pub(super) const REACH: (usize, usize) = (200_000, 60);
/// A parity cut must be violated by this much, of at most 1.
pub(super) const LEAST_PARITY_VIOLATION: f64 = 0.1;
/// A duty with more slack is not tried.
pub(super) const MOST_SLACK: f64 = 0.3;
/// The turns that pricing adds at each end.
pub(super) const NEW_TURNS: usize = 2;
/// Minimum cuts are sought from so many roots at most, at the root of the tree and below it.
pub(super) const ROOTS: [usize; 2] = [3, 1];
/// Parity cuts are sought among so many rows, and among the next number if there are few.
pub(super) const PARITY_SIZES: [usize; 3] = [100, 400, 1600];
/// The nanoseconds for each of those and each used turn, at the root of the tree and below it.
pub(super) const PARITY_WORK: [f64; 2] = [3e3, 6e2];
/// They are few if there is not one for so many used turns.
pub(super) const FEW_PARITY_CUTS: usize = 300;
/// Whole solutions in several pieces are patched, in at most this share of the work.
pub(super) const PATCHING_SHARE: f64 = 0.2;
/// Multipliers are rounded to so many parts of the perturbation.
pub(super) const FINENESS: f64 = 30.0;

// Dives and patching.

/// The tree works so many times as long as the last dive took, for each dive so far, before the next.
pub(super) const BETWEEN_DIVES: f64 = 3.0;
/// While the root is cut, a dive waits for so many more rounds.
pub(super) const ROUNDS_FOR_A_DIVE: u32 = 8;
/// A turn that is rounded keeps so many of the nearest fractional ones for a later round.
pub(super) const SHIELDED: usize = 100;
/// A cycle is tried at so many of its turns, with searches that first reach so many moves.
pub(super) const TRIED_TURNS: usize = 60;
pub(super) const FIRST_REACH: usize = 24;

// Windows.

/// The edges of a window: at first, and at least.
pub(super) const FIRST_SIZE: f64 = 60.0;
pub(super) const LEAST_SIZE: f64 = 12.0;
/// A window gets so many nanoseconds at first. That doubles whenever the windows have covered the graph so often in vain.
pub(super) const FIRST_EFFORT: f64 = 1e7;
pub(super) const SWEEPS_IN_VAIN: f64 = 6.0;
