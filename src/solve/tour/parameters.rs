//! The tuning parameters of this folder. Work is in counted nanoseconds.

/// A fault costs this many times the dearest link with its turn and price.
pub(super) const FAULT: f64 = 8.0;

/// The work of a step for each vertex, and at most.
pub(super) const STEP: (f64, f64) = (1e4, 3e6);

/// The members' shares: weight, least share, patience and worthwhile gain.
pub(super) mod shares {
    pub(crate) use crate::solve::parameters::Share;

    pub(crate) const FIRST_ROUTE: Share = Share::new(100.0, 1.0, (1e6, 0.0), 1.0);
    pub(crate) const SAT: Share = Share::new(4.0, 0.3, (1e10, 1e4), 1.0);
    pub(crate) const LIN_KERNIGHAN: Share = Share::new(3.0, 0.08, (2e7, 500.0), 0.02);
    pub(crate) const REROUTE: Share = Share::new(3.0, 0.05, (2e7, 2e3), 0.02);
    pub(crate) const RUIN_RECREATE: Share = Share::new(2.0, 0.08, (1e7, 3e4), 0.02);
}

pub(super) mod sat {
    /// At first a vertex has about this many of its edges in the formula, for each one that it can take.
    pub(crate) const FIRST_SAMPLE: f64 = 16.0;
    /// A vertex with more edges gets the clause of a forbidden pair only when a model has that pair.
    pub(crate) const MOST_PAIRED_EDGES: usize = 64;
    /// An exact count is stated by subsets if it takes at most so many for each literal.
    pub(crate) const MOST_SUBSETS_EACH: f64 = 12.0;
    /// A cut of at most so many edges gets the clauses that ask for two of them.
    pub(crate) const MOST_DOUBLED_CUT: usize = 16;
    /// The conflicts of a step, after which the solver restarts.
    pub(crate) const STEP_CONFLICTS: u32 = 200;
    /// The solver keeps at least so many learnt clauses.
    pub(crate) const LEAST_LEARNT: i32 = 5000;
    /// After a model that cannot be patched, the largest subtour that the theory objects to grows by this factor and term.
    pub(crate) const SUBTOUR_GROWTH: (f64, f64) = (4.0, 4.0);
    /// The member with vertex elimination waits for this much work for each edge, as the plain one is usually enough.
    pub(crate) const ELIMINATION_DELAY: f64 = 2e4;
    /// It eliminates vertices with at most so many neighbours.
    pub(crate) const ELIMINATION_WIDTH: usize = 10;
}

pub(super) mod lin_kernighan {
    /// A vertex offers at least the first number of its lightest edges, and at most the second.
    pub(crate) const LIGHTEST: (usize, usize) = (5, 32);
    /// Between those, an edge may be heavier by this share of what a turn can cost.
    pub(crate) const TURN_REACH: f64 = 0.25;
    /// It offers so many layers of relative neighbours, each of at most so many.
    pub(crate) const NEIGHBOUR_LAYERS: (usize, usize) = (2, 5);
    /// It also offers edges that a relaxation takes with more than this probability, up to so many candidates in all.
    pub(crate) const LIKELY: f32 = 0.05;
    pub(crate) const MOST_CANDIDATES: usize = 48;
    /// The steps that a chain tries at its first depths. Then it tries one, down to the greatest depth.
    pub(crate) const BREADTH: [usize; 3] = [5, 3, 2];
    pub(crate) const DEPTH: usize = 25;
    /// The share of kicks that are double bridges, and the most steps of the walks that place them.
    pub(crate) const DOUBLE_BRIDGES: f64 = 0.85;
    pub(crate) const LONGEST_WALK: usize = 100;
    /// The other kicks are random chains of at most so many steps.
    pub(crate) const LONGEST_RANDOM_CHAIN: usize = 6;
    /// The kicks for each fault, before the ring is searched for faults again.
    pub(crate) const KICKS_EACH_FAULT: usize = 16;
    /// The kicks for each vertex in the first run, how they grow from run to run, and their most.
    pub(crate) const RUN_KICKS: (f64, f64, f64) = (1.0, 1.3, 100.0);
    /// One of so many runs begins from the incumbent.
    pub(crate) const RESUMED_EVERY: i32 = 3;
    /// A run's first temperature, as a share of what a vertex costs. It falls evenly to 0.
    pub(crate) const HEAT: f64 = 0.05;
    /// Between two offers within a run lies at least this many times the work of one.
    pub(crate) const OFFER_SPACING: f64 = 10.0;
}

pub(super) mod reroute {
    /// A move takes out at most so many legs, and looks for each by a walk of at most so many steps.
    pub(crate) const MOST_LEGS: usize = 6;
    pub(crate) const LONGEST_WALK: usize = 30;
    /// The share of moves that join the fragments in a random order.
    pub(crate) const SHUFFLED: f64 = 0.4;
    /// While there are faults, a move begins from nothing with this probability over the ring's length.
    pub(crate) const RESTARTS: f64 = 0.1;
    /// A search may make an edge dearer by up to this many times its cost.
    pub(crate) const BLUR: f64 = 2.0;
    /// It goes on from a vertex in one way, or in twice as many up to this many times over.
    pub(crate) const LABEL_DOUBLINGS: u32 = 3;
    /// What it adds for each edge, as among equal paths the shortest is least in the way.
    pub(crate) const HOP_COST: f64 = 0.05;
    /// The temperature, as a share of what a leg costs.
    pub(crate) const HEAT: f64 = 0.05;
}

pub(super) mod ruin_recreate {
    /// It is for graphs of so many vertices, in which this share of the pairs may have an edge.
    pub(crate) const VERTICES: std::ops::RangeInclusive<u32> = 8..=1500;
    pub(crate) const LEAST_DENSITY: f64 = 0.2;
    /// The most costs of turns that are kept in a table.
    pub(crate) const MOST_TURNS: usize = 1 << 22;
    /// The large move takes out at most so many vertices, in stretches of at most so many if it takes several.
    pub(crate) const MOST_TAKEN: usize = 16;
    pub(crate) const STRETCH: usize = 6;
    /// A vertex overlooks its best place with this probability, so that the same move can end differently.
    pub(crate) const OVERLOOKED: f32 = 0.04;
    /// The small moves that are tried after each large one.
    pub(crate) const SMALL_MOVES: usize = 100;
    /// A move that adds this many temperatures is not worth a draw.
    pub(crate) const HOPELESS: f64 = 6.0;
    /// The large moves of a first run for each vertex, and how many times that each later stage has.
    pub(crate) const MOVES_EACH: f64 = 25.0;
    pub(crate) const STAGE_GROWTH: f64 = 1.7;
    /// The first heat has one run, and each later one twice as many, up to this.
    pub(crate) const MOST_RUNS: usize = 32;
    /// The share of worse moves that a run accepts at its start, at a later stage's start, and at its end.
    pub(crate) const ACCEPTED: [f64; 3] = [0.3, 0.15, 0.03];
    /// How fast the temperature follows that share.
    pub(crate) const STEERING: f64 = 0.02;
    /// In a first run an unlikely edge pays up to this many times a vertex's share of the gap.
    pub(crate) const TOLL: f64 = 8.0;
    /// The looks at passages that make a step.
    pub(crate) const STEP_LOOKS: usize = 200_000;
}
