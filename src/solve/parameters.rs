//! The tuning parameters, in one table. They change how fast the solver is, and never what it proves.
//!
//! Work is in counted nanoseconds. What a step of some loop is counted to take is a measurement, and stands beside that loop.
//! Tests draw the [`Parameters`] at random, which sends small instances down the paths of large ones.

use crate::solve::machine::vectors::Vectors;

/// Each row is a parameter with its type, its value, and the values that tests draw from.
macro_rules! scrambled {
    ($($(#[$meaning:meta])* $name:ident: $type:ty = $value:expr, $tested:expr;)*) => {
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct Parameters {
            $($(#[$meaning])* pub(crate) $name: $type,)*
        }

        impl Default for Parameters {
            fn default() -> Self {
                Self { $($name: $value,)* }
            }
        }

        impl Parameters {
            pub(crate) fn random(seed: u64) -> Self {
                let mut random = fastrand::Rng::with_seed(seed);
                Self { $($name: random.choice($tested).unwrap_or($value),)* }
            }
        }
    };
}

scrambled! {
    /// The instruction set of the vector kernels.
    vectors: Vectors = Vectors::best(), Vectors::available();
    /// Scales how soon work is divided: members into rounds, a tree among workers and a root among blocks.
    haste: f64 = 1.0, [1.0, 1e4];
    /// A part with this many vertices is renumbered.
    renumbered_vertices: u32 = 2000, [2, 2000];
    /// Whether primal heuristics run. Without them, the exact methods must find every solution.
    has_heuristics: bool = true, [false, false, true];
    /// A proof of more bytes goes to a temporary file.
    held_proof_bytes: usize = 1 << 22, [0, 1 << 22];
    /// Dense entries have at least this many bytes.
    entry_bytes: usize = 2, [2, 4, 8];
    /// How far apart the tables' checkpoints are while memory allows: see `Segments::new`.
    checkpoint_stretch: f64 = 0.3, [0.0, 0.05, 0.3];
    /// Scales how soon the search stops pricing its root.
    root_haste: f64 = 1.0, [100.0, 1.0, 1.0];
    /// Scales the passes of the ascent. Without any, prices stay 0 and the tree does all the work.
    ascent: f64 = 1.0, [0.0, 0.1, 1.0];
    /// The time that trees get at first, as a multiple of the root's.
    patience: f64 = 1.5, [1e-3, 1.5];
    /// The vertices in a region of the first survey.
    region_size: f64 = 200.0, [2.5, 4.0, 100.0];
    /// A node with fewer free edges is not divided into its components.
    component_edges: usize = 60, [2, 2, 60];
    /// The choices and their edges, together, that the search lists at first.
    listed_size: usize = 1_000_000, [20, 200, 1_000_000, 1_000_000];
    /// The steps after which a vertex's cheapest choice counts as too hard to find.
    menu_steps: usize = 100_000, [3, 100_000, 100_000];
}

/// What a competitor for counted work is entitled to: see `part::account`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Share {
    /// Its priority at best, beside 1 for the search, and at worst.
    pub(crate) weight: f64,
    pub(crate) least: f64,
    /// The work that it may take to gain anything: in any case, and for each edge.
    pub(crate) patience: (f64, f64),
    /// The part of the gap that it must close to have made up for all its work in vain.
    pub(crate) worthwhile: f64,
}

impl Share {
    pub(crate) const fn new(
        weight: f64,
        least: f64,
        patience: (f64, f64),
        worthwhile: f64,
    ) -> Self {
        Self { weight, least, patience, worthwhile }
    }

    /// A priority that never changes.
    pub(crate) const fn fixed(weight: f64) -> Self {
        Self::new(weight, weight, (0.0, 0.0), 1.0)
    }
}

pub(crate) fn tune(name: &str, value: f64) -> f64 {
    static ALL: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        std::env::var("TUNE")
            .unwrap_or_default()
            .split(',')
            .filter_map(|p| p.split_once('='))
            .map(|(a, b)| (a.to_owned(), b.parse().unwrap()))
            .collect()
    });
    ALL.iter().find(|it| it.0 == name).map_or(value, |it| it.1)
}

pub(crate) mod portfolio {
    /// Work that has paid counts this much in favour of more.
    pub(crate) const CREDIT: f64 = 0.8;
    /// What a step is charged at least.
    pub(crate) const LEAST_STEP: f64 = 1e3;
    /// Heuristics and the search wait for this much work. Tables settle a tiny part before that.
    pub(crate) const LEAST_SETUP: f64 = 1e6;
    /// A finish is near if it is within this many times the work so far, and this much in any case and for each edge.
    pub(crate) const REACH: f64 = 20.0;
    pub(crate) const FIRST_REACH: (f64, f64) = (1e7, 1e4);
    /// Rounds begin after this much work. Each takes this share of the work so far, up to a limit.
    pub(crate) const FIRST_ROUND: f64 = 1e8;
    pub(crate) const ROUND_SHARE: f64 = 0.03;
    pub(crate) const LONGEST_ROUND: f64 = 2e8;
    /// Each of several parts first gets this much, and for each edge, which buys a first solution.
    pub(crate) const FIRST_SLICE: (f64, f64) = (3e6, 700.0);
    /// Its next slice, in any case and for each edge, and how later ones grow.
    pub(crate) const SLICE: (f64, f64) = (3e8, 6e3);
    pub(crate) const SLICE_GROWTH: f64 = 2.0;
    /// Tables must be predicted to fit in this share of a limit, unless they take less than the second number.
    pub(crate) const SHARE_OF_LIMIT: (f64, f64) = (0.75, 2e9);
    /// The work on a relaxation without connectivity, in any case and for each edge, and for each edge of a tour.
    /// A cheapest cycle cover is seldom one cycle, so there it is worth little more than a look at whether there is any.
    pub(crate) const RELAXATION: (f64, f64) = (4e7, 2e4);
    pub(crate) const TOUR_RELAXATION: f64 = 3e3;
}

/// The members' shares: weight, least share, patience and worthwhile gain.
pub(crate) mod shares {
    use crate::solve::parameters::Share;

    pub(crate) const MATCHING: Share = Share::fixed(100.0);
    pub(crate) const TRIP: Share = Share::new(100.0, 1.0, (1e7, 1e4), 1.0);
    pub(crate) const FIRST_FACTOR: Share = Share::fixed(4.0);
    pub(crate) const RELAXATION: Share = Share::fixed(2.0);
    pub(crate) const TABLES: Share = Share::new(4.0, 0.002, (0.0, 0.0), 1.0);
    pub(crate) const CONNECTED_TABLES: Share = Share::new(8.0, 0.002, (0.0, 0.0), 1.0);
    pub(crate) const SEARCH: Share = Share::new(1.0, 0.1, (5e8, 1e4), 0.25);
    pub(crate) const ANNEALING: Share = Share::new(0.4, 0.015, (1e6, 5e3), 0.02);
    pub(crate) const BELIEF_PROPAGATION: Share = Share::new(0.6, 0.015, (1e7, 3e3), 0.02);
    pub(crate) const LNS_TABLES: Share = Share::new(0.2, 0.008, (2e6, 3e3), 0.02);
    pub(crate) const LNS_SEARCH: Share = Share::new(0.4, 0.015, (8e7, 3e3), 0.02);
    pub(crate) const RUIN_RECREATE: Share = Share::new(2.0, 0.08, (1e7, 3e4), 0.02);
}
