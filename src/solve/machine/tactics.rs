//! Choices that change how fast the solver is and never what it proves.
//!
//! The defaults are the tuned ones. Tests draw them at random, which sends small instances down the
//! paths that only large ones would otherwise take.

use super::vectors::Vectors;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tactics {
    pub(crate) vectors: Vectors,
    /// Dense entries have at least this many bytes.
    pub(crate) entry_bytes: usize,
    /// How far apart checkpoints are while memory allows: see `Segments::new`.
    pub(crate) checkpoint_stretch: f64,
    /// The temperature, over the costs' spread, at which the search stops pricing its root.
    pub(crate) root_temperature: f64,
    /// Scales the passes of the ascent. Without any, prices stay 0 and the tree does all the work.
    pub(crate) ascent: f64,
    /// The states that a sweep may have for each live choice.
    pub(crate) sweep_states: f64,
    /// The share of the search's time that goes to finding solutions on the side.
    pub(crate) side_share: f64,
}

impl Default for Tactics {
    fn default() -> Self {
        Self {
            vectors: Vectors::best(),
            entry_bytes: 2,
            checkpoint_stretch: 0.3,
            root_temperature: 0.004,
            ascent: 1.0,
            sweep_states: 100.0,
            side_share: 0.2,
        }
    }
}

impl Tactics {
    pub(crate) fn random(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut among = |values: &[f64]| values[random.usize(..values.len())];
        let available = Vectors::available();
        Self {
            entry_bytes: among(&[2.0, 4.0, 8.0]) as usize,
            checkpoint_stretch: among(&[0.0, 0.05, 0.3]),
            root_temperature: among(&[1.0, 0.05, 0.004]),
            ascent: among(&[0.0, 0.1, 1.0]),
            sweep_states: among(&[0.0, 0.5, 100.0]),
            side_share: among(&[0.0, 0.0, 0.2]),
            vectors: available[random.usize(..available.len())],
        }
    }
}
