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
    /// A part with this many vertices is renumbered.
    pub(crate) renumbered_vertices: u32,
    /// Scales how soon the search stops pricing its root.
    pub(crate) root_haste: f64,
    /// Scales the passes of the ascent. Without any, prices stay 0 and the tree does all the work.
    pub(crate) ascent: f64,
    /// The time that trees get at first, as a multiple of the root's.
    pub(crate) patience: f64,
    /// Whether the search rounds its bound up where all solutions cost the same modulo 2.
    pub(crate) rounds_bounds: bool,
    /// The vertices in a region of the first survey.
    pub(crate) region_size: f64,
    /// A node with fewer free edges is not divided into its components.
    pub(crate) component_edges: usize,
    /// Scales the time that the solution finder asks for.
    pub(crate) finder_share: f64,
    /// The choices and their edges, together, that the search lists at first.
    pub(crate) listed_size: usize,
    /// The steps after which a vertex's cheapest choice counts as too hard to find.
    pub(crate) menu_steps: usize,
    /// The counted nanoseconds after which the methods of a contest stop, as if their time were up.
    pub(crate) most_work: f64,
    /// Scales how soon a tree is divided among strands and a root among blocks, and other methods join in.
    pub(crate) strand_haste: f64,
}

impl Default for Tactics {
    fn default() -> Self {
        Self {
            vectors: Vectors::best(),
            entry_bytes: 2,
            checkpoint_stretch: 0.3,
            renumbered_vertices: 2000,
            root_haste: 1.0,
            ascent: 1.0,
            patience: 1.5,
            rounds_bounds: true,
            region_size: 200.0,
            component_edges: 60,
            finder_share: 1.0,
            listed_size: 1_000_000,
            menu_steps: 100_000,
            strand_haste: 1.0,
            most_work: f64::INFINITY,
        }
    }
}

impl Tactics {
    /// For a search of a region, which is short and is there to find a solution.
    pub(crate) fn for_regions() -> Self {
        Self { root_haste: 3.0, region_size: f64::INFINITY, ..Self::default() }
    }

    pub(crate) fn random(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut among = |values: &[f64]| values[random.usize(..values.len())];
        let available = Vectors::available();
        Self {
            entry_bytes: among(&[2.0, 4.0, 8.0]) as usize,
            checkpoint_stretch: among(&[0.0, 0.05, 0.3]),
            root_haste: among(&[100.0, 1.0, 1.0]),
            ascent: among(&[0.0, 0.1, 1.0]),
            patience: among(&[1e-3, 1.5]),
            rounds_bounds: true,
            region_size: among(&[2.5, 4.0, 100.0]),
            component_edges: among(&[2.0, 2.0, 60.0]) as usize,
            finder_share: among(&[0.0, 0.0, 1.0]),
            listed_size: among(&[20.0, 200.0, 1e6, 1e6]) as usize,
            menu_steps: among(&[3.0, 1e5, 1e5]) as usize,
            most_work: f64::INFINITY,
            strand_haste: among(&[1.0, 1e4]),
            renumbered_vertices: among(&[2.0, 2000.0]) as u32,
            vectors: available[random.usize(..available.len())],
        }
    }
}
