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
    /// The priority of the search's trees beside its root.
    tree_weight: f64 = 1.0, [0.5, 1.0, 1.0];
    /// The work that the pruned tables get before the first tree.
    tables_head_start: f64 = 0.0, [0.0, 0.0, 1.2e8];
    /// The choices and their edges, together, that the search lists at first.
    listed_size: usize = 1_000_000, [20, 200, 1_000_000, 1_000_000];
    /// The steps after which a vertex's cheapest choice counts as too hard to find.
    pricing_steps: usize = 100_000, [3, 100_000, 100_000];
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

pub(crate) mod portfolio {
    /// Work that has paid counts this much in favour of more.
    pub(crate) const CREDIT: f64 = 0.8;
    /// What a step is charged at least.
    pub(crate) const LEAST_STEP: f64 = 1e3;
    /// Heuristics and the search wait for this much work. Tables settle a tiny part before that.
    pub(crate) const LEAST_SETUP: f64 = 1e6;
    /// A setup of less work needs no more than its turn.
    pub(crate) const EARLY_SETUP: f64 = 1e8;
    /// A finish is near if it is within this many times the others' work, and this much in any case and for each edge.
    pub(crate) const REACH: f64 = 20.0;
    pub(crate) const FIRST_REACH: (f64, f64) = (1e7, 1e4);
    /// The exact member with the best bound has this many times the priority of any other, up to 1.
    pub(crate) const LEAD: f64 = 3.0;
    /// Rounds begin after this much work. Each takes this share of the work so far, up to a limit.
    pub(crate) const FIRST_ROUND: f64 = 1e8;
    pub(crate) const ROUND_SHARE: f64 = 0.03;
    pub(crate) const LONGEST_ROUND: f64 = 2e8;
    /// Each of several parts first gets this much, and for each edge, which settles a tiny one.
    pub(crate) const FIRST_SLICE: (f64, f64) = (3e6, 700.0);
    /// No slice is shorter, so that matching and shortest paths always get their step.
    pub(crate) const LEAST_SLICE: f64 = 2e4;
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
    pub(crate) const TABLES: Share = Share::new(6.0, 0.03, (0.0, 0.0), 1.0);
    pub(crate) const CONNECTED_TABLES: Share = Share::new(8.0, 0.002, (0.0, 0.0), 1.0);
    pub(crate) const SEARCH: Share = Share::new(1.0, 0.3, (5e8, 1e4), 0.25);
    pub(crate) const FIRST_ROUTE: Share = Share::new(100.0, 1.0, (1e6, 0.0), 1.0);
    pub(crate) const SAT: Share = Share::new(12.0, 0.3, (4e9, 1e4), 1.0);
    pub(crate) const LIN_KERNIGHAN: Share = Share::new(2.0, 0.08, (2e7, 500.0), 0.02);
    pub(crate) const REROUTE: Share = Share::new(3.0, 0.05, (2e7, 2e3), 0.02);
    pub(crate) const RUIN_RECREATE: Share = Share::new(2.0, 0.08, (1e7, 3e4), 0.02);
    pub(crate) const BRANCH_CUT: Share = Share::new(1.5, 0.02, (3e7, 1e3), 0.1);
    /// Where vertices have far more choices than the search can list, and few patterns, those two change places.
    pub(crate) const BRANCH_CUT_FIRST: Share = Share::new(1.3, 0.1, (1e8, 5e3), 0.1);
    pub(crate) const SEARCH_SECOND: Share = Share::new(0.5, 0.05, (1e8, 2e4), 0.25);
    /// Otherwise, and without connectivity, the linear program seldom wins.
    pub(crate) const BRANCH_CUT_SECOND: Share = Share::new(0.8, 0.01, (1.5e7, 1e3), 0.1);
    pub(crate) const STOPS: Share = Share::new(30.0, 0.1, (2e7, 3e3), 1.0);
    pub(crate) const WALK_SEARCH: Share = Share::new(1.0, 0.4, (5e8, 1e5), 0.1);
    pub(crate) const WALK_WINDOWS: Share = Share::new(1.0, 0.25, (5e7, 2e5), 0.02);
    /// Within the search, and beside its trees.
    pub(crate) const ROOT: Share = Share::new(1.5, 1e-3, (0.0, 0.0), 0.2);
    /// Within the search, beside each other.
    pub(crate) const TREES: Share = Share::new(1.0, 0.15, (3e7, 1e4), 0.1);
    pub(crate) const PRUNED_TABLES: Share = Share::new(1.0, 0.04, (1e7, 3e4), 0.1);
    pub(crate) const ANNEALING: Share = Share::new(0.4, 0.015, (1e6, 5e3), 0.02);
    pub(crate) const BELIEF_PROPAGATION: Share = Share::new(0.6, 0.015, (1e7, 3e3), 0.02);
}

pub(crate) mod ascent {
    /// A pass is divided if it takes this many nanoseconds.
    pub(crate) const WORTH_DIVIDING: f64 = 1e5;
    /// The vertices of a block are at least this many times the root of all. In a plane, most cuts then fit into one.
    pub(crate) const BLOCK_WIDTH: f64 = 25.0;
}

pub(crate) mod column_generation {
    /// The temperatures by which a price may move in one run. Further off, other columns would matter.
    pub(crate) const TRUST_RADIUS: f64 = 2.0;
    /// Each visit to the root allows this many times the steps, before a vertex gets the Gilmore-Lawler bound.
    pub(crate) const STEPS_GROWTH: usize = 8;
    /// Choices within so many temperatures of a vertex's best become columns too.
    pub(crate) const NEAR: f64 = 4.0;
}

pub(crate) mod cooling {
    /// A round whose choices misled the ascent is repeated, this often at most.
    pub(crate) const MOST_REPEATS: f64 = 8.0;
    /// As shares of the gap: what cuts must gain in a round, the smoothing gap at which they get the time for that, and the smoothing gap
    /// that is left at the end.
    pub(crate) const GAINING: f64 = 0.04;
    pub(crate) const HOLDING: f64 = 0.3;
    pub(crate) const SHARP: f64 = 0.1;
    /// The temperature, over the costs' spread, at which prices are good enough to list choices.
    pub(crate) const LISTING_TEMPERATURE: f64 = 0.04;
    /// What a round leaves of the temperature: while it is held, while cuts gain, and otherwise.
    pub(crate) const SLOW: f64 = 0.95;
    pub(crate) const STEADY: f64 = 0.75;
    pub(crate) const FAST: f64 = 0.6;
    /// A plateau lies where the smoothing gap is this share of the gap. Warmer cuts miss, and colder prices move too slowly.
    pub(crate) const PLATEAU_SMOOTHING: f64 = 0.5;
    /// The rounds after which a plateau is judged.
    pub(crate) const STRETCH: u32 = 6;
    /// Below this temperature, over the costs' spread, there is no use in cooling.
    pub(crate) const COLDEST: f64 = 1e-4;
}

pub(crate) mod cubes {
    /// The root is priced this often before it is divided.
    pub(crate) const ROOT_VISITS: usize = 2;
    /// Dividing ends early once the open nodes hold this many bytes.
    pub(crate) const MOST_BYTES: f64 = 2e9;
    /// Looking for a solution takes at most this many times its patience.
    pub(crate) const LONGEST_DIVE: f64 = 5.0;
    /// At most so many nodes are divided side by side.
    pub(crate) const MOST_AT_ONCE: usize = 32;
    /// The cubes for each job, as long as they are no more than the second number in all.
    pub(crate) const CUBES_EACH: (usize, usize) = (4, 8192);
    /// The nanoseconds between two looks at the solutions of other workers.
    pub(crate) const BETWEEN_LOOKS: f64 = 2e8;
}

pub(crate) mod search {
    /// The work for each edge that the search needs before it has anything to show.
    pub(crate) const SETUP: f64 = 4e3;
    /// It needs that again for each so many edges of an average vertex, up to so many times.
    pub(crate) const SLOW_DEGREE: (f64, f64) = (30.0, 4.0);
    /// The vertices at which the costs' spread is judged, and the choices at each.
    pub(crate) const VERTICES: usize = 200;
    pub(crate) const SAMPLES: usize = 24;
}

pub(crate) mod prover {
    /// The first temperature and the first stride, over the costs' spread.
    pub(crate) const FIRST_TEMPERATURE: f64 = 0.3;
    pub(crate) const FIRST_STRIDE: f64 = 0.5;
    /// The passes of a round at the root. They double after the first visit, and again after a plateau.
    pub(crate) const PASSES: u32 = 16;
    /// So many visits follow each other at once while some vertex has only the Gilmore-Lawler bound.
    pub(crate) const LOOSE_VISITS: u32 = 2;
    /// Later visits to the root stay on a plateau, for at most this many times what all earlier ones have taken.
    pub(crate) const QUICK_VISITS: u32 = 2;
    pub(crate) const PLATEAU_SHARE: f64 = 1.5;
    /// Each target should cost this many times the last, so that all but the final one cost little.
    pub(crate) const TARGET_GROWTH: f64 = 4.0;
    /// Below this temperature, over the costs' spread, the probabilities are sharp enough to look for cuts.
    pub(crate) const CUTTING_TEMPERATURE: f64 = 0.08;
    /// With so many vertices, later visits work at no less than this temperature over the costs' spread. The smoothing gap of a
    /// large part is far above its gap long before, and colder prices would hardly move.
    pub(crate) const LARGE_VERTICES: f64 = 2000.0;
    pub(crate) const LARGE_TEMPERATURE: f64 = 0.004;
    /// On a part with more vertices than this, trees get that much less time. They mend one place, and the root mends all.
    pub(crate) const TREE_VERTICES: f64 = 700.0;
    /// A tree starts again when the root has gained this share of its slack.
    pub(crate) const STALE: f64 = 0.15;
}

pub(crate) mod pruned_tables {
    /// The work of a step.
    pub(crate) const STEP: f64 = 2e6;
    /// The first run waits until it has earned this much, in any case and for each edge.
    pub(crate) const SETUP: (f64, f64) = (1e8, 3e4);
    /// A run waits while it holds more bytes than this, in any case and for each nanosecond that the search has worked.
    pub(crate) const MOST_BYTES: (f64, f64) = (2e8, 0.015);
    /// This share of a run's setup is left out when the next target is chosen, as it does not grow with the slack.
    pub(crate) const SETUP_IGNORED: f64 = 0.5;
    /// Annealing a run's plan may take this share of the work on all earlier runs.
    pub(crate) const PLANNING: f64 = 0.2;
}

pub(crate) mod pseudo_costs {
    /// What each observation leaves of the earlier ones, for its candidate and for all together.
    pub(crate) const MEMORY: (f32, f32) = (0.97, 0.999);
    /// A candidate that was never asked is expected to gain this many times the mean.
    pub(crate) const UNTRIED_BONUS: f32 = 1.5;
    /// Candidates about several edges share this many records for each vertex.
    pub(crate) const RECORDS_EACH: usize = 16;
}

pub(crate) mod residue {
    /// A part with more choices is not looked at.
    pub(crate) const MOST_CHOICES: f64 = 3e5;
}

pub(crate) mod root {
    /// So many choices, and a few more for each edge, are listed before any pricing.
    pub(crate) const FEW_CHOICES: f64 = 3e4;
    /// A list grows each time that it is outgrown, up to this size for each edge. Nodes would be too slow with more.
    pub(crate) const MOST_FOR_AN_EDGE: usize = 4000;
    /// Reduced-cost fixing enters the proof only if it removes this share of the choices.
    pub(crate) const WORTH_FIXING: f64 = 0.15;
    /// A cut without a price is kept for so many rounds.
    pub(crate) const IDLE_ROUNDS: u8 = 3;
    /// In a round of more passes than this, the search for cuts runs beside the second half of them.
    pub(crate) const FEW_PASSES: u32 = 16;
}

pub(crate) mod parity_cuts {
    /// Every round at the root looks in small balls of about so many edges, with so much work for each link.
    pub(crate) const SMALL_BALLS: [(usize, f64); 2] = [(16, 200.0), (40, 250.0)];
    /// Successive rounds also look in balls of these sizes, with this work for each link.
    pub(crate) const BALLS: [usize; 3] = [24, 64, 200];
    pub(crate) const BALL_WORK: f64 = 500.0;
    /// A set is kept if fewer labels than this are expected to break.
    pub(crate) const MOST_BROKEN: f32 = 0.85;
    /// A cut is passed over if its edges are in this many better ones, on average.
    pub(crate) const MOST_OVERLAP: f64 = 2.0;
    /// Offers are ordered by the samples that break them, plus this penalty, times up to 1 more than the noise.
    pub(crate) const LENGTH_PENALTY: f32 = 1.0;
    pub(crate) const NOISE: f32 = 2.0;
    /// An offer that more samples break may get the less likely label.
    pub(crate) const UNSURE: u32 = 10;
    /// An edge joins a cut if that mends this share of its probability.
    pub(crate) const LIFTING_SHARE: f32 = 0.1;
}

pub(crate) mod subtour_cuts {
    /// Edges that turn straight back do not count in a cut, so a set may be violated with this much more than it needs.
    pub(crate) const SURPLUS: f32 = 0.9;
    /// A smaller violation is not worth a cut.
    pub(crate) const LEAST_VIOLATION: f32 = 0.05;
    /// The sets that are tried may have this many times the vertices of the graph, together.
    pub(crate) const MOST_TRIED: usize = 8;
}

pub(crate) mod strong_branching {
    /// The lanes cool through these shares of the node's temperature, with so many passes at each. Children start from the first.
    pub(crate) const STAGES: [(f64, u32); 3] = [(1.0, 6), (0.4, 5), (0.16, 5)];
    /// A gain counts as at least and at most these shares of the slack.
    pub(crate) const GAINS: (f64, f64) = (0.01, 1.2);
    /// The answer yes goes first unless its bound is worse by this share of the slack, as it reaches solutions sooner.
    pub(crate) const TAKING_FIRST: f64 = 0.1;
}

pub(crate) mod tree {
    /// The tree gets one more subtree for each so many nanoseconds that it has taken, up to a limit.
    pub(crate) const NANOSECONDS_A_SUBTREE: f64 = 1.5e7;
    pub(crate) const MOST_SUBTREES: usize = 48;
    /// All subtrees together should hold no more than this in their stacks, or a quarter of the free memory, at about this many nodes each.
    pub(crate) const STACK_BYTES: usize = 1 << 28;
    pub(crate) const STACK_NODES: usize = 12;
    /// A subtree's turn is a small share of the time so far, within these nanoseconds.
    pub(crate) const TURN: (f64, f64) = (1e6, 2e7);
}

pub(crate) mod tree_worker {
    /// A node's temperature is this share of its slack, over the root of its open vertices. Some of the tree's slack counts
    /// too, and there is a least temperature over the costs' spread.
    pub(crate) const TEMPERATURE: f64 = 0.13;
    pub(crate) const TREE_SLACK: f64 = 0.2;
    pub(crate) const LEAST_TEMPERATURE: f64 = 0.005;
    /// The passes that settle the probabilities before candidates are picked.
    pub(crate) const PASSES: u32 = 4;
    /// The first and the last temperature as shares of the costs' spread, and the most rounds between them.
    pub(crate) const TEMPERATURES: (f64, f64) = (0.16, 0.005);
    pub(crate) const MOST_ROUNDS: usize = 40;
}

pub(crate) mod working_set {
    /// A choice this much dearer than the best of its kind has less than a thousandth of that one's weight.
    pub(crate) const RELEVANT: f32 = 8.0;
    /// The choices that are kept for an unlikely edge, and for a likely one.
    pub(crate) const FEW: usize = 3;
    pub(crate) const MANY: usize = 12;
}

pub(crate) mod ejection_chain {
    /// A trail goes on while its outlook is within so many temperatures of what would be accepted.
    pub(crate) const HOPE: f64 = 2.0;
    /// The noise on an outlook, in temperatures. Without it the same trail would be tried again and again.
    pub(crate) const NOISE: f64 = 2.0;
    /// A step looks at this many of the head's edges at most, beside those to the tail.
    pub(crate) const WINDOW: usize = 48;
}

pub(crate) mod annealing {
    /// The share of the cycles that start from the relaxation's edges, which leads to different solutions.
    pub(crate) const ROUNDED: f64 = 0.7;
    /// Temperatures are measured by the reduced cost of a troubled vertex, or by this many times a vertex's share of the gap.
    pub(crate) const GAP_HEAT: f64 = 15.0;
    /// The first cycle is a quick descent. The right temperature is not known, so later ones draw theirs from a range.
    pub(crate) const FIRST_HEAT: f64 = 0.05;
    pub(crate) const LEAST_HEAT: f64 = 0.08;
    pub(crate) const HEAT_RANGE: f64 = 12.0;
    /// In half of the cycles all trails start at trouble, and in the others this share. Some start next to it instead.
    pub(crate) const FOCUS: f64 = 0.6;
    pub(crate) const BESIDE: f64 = 0.3;
    /// The trails of a short cycle for each vertex, and the edges of the longest trail.
    pub(crate) const TRAILS_EACH: f64 = 4.0;
    pub(crate) const LONGEST_TRAIL: usize = 60;
    /// A vertex offers this many of its likeliest edges, beside twice its degree.
    pub(crate) const CANDIDATES: usize = 8;
    /// Each cycle has this many times the trails of the last.
    pub(crate) const CYCLE_GROWTH: f64 = 1.2;
    /// A cycle ends at this share of its first temperature.
    pub(crate) const COOLING: f64 = 0.1;
    /// From this share of a cycle on, the places where the state is better go into the best solution.
    pub(crate) const RECOMBINING: f64 = 0.3;
    /// The work that it must have earned before it starts: for each edge up to five a vertex, and for each beyond.
    pub(crate) const SETUP: (f64, f64) = (2e3, 200.0);
    /// The greedy choices that give a vertex its first least value.
    pub(crate) const STARTS: usize = 4;
}

pub(crate) mod belief_propagation {
    /// What a dispute is expected to cost, over the costs' spread.
    pub(crate) const DISPUTE: f32 = 2.0;
    /// The sweeps of the first run, how they grow, and those of the longest.
    pub(crate) const FIRST_SWEEPS: u32 = 8;
    pub(crate) const GROWTH: u32 = 2;
    pub(crate) const MOST_SWEEPS: u32 = 512;
    /// Repairing gets this many times what the sweeps of its run took.
    pub(crate) const REPAIR_SHARE: f64 = 2.0;
    /// A lane is given up after so many steps for each half and each choice.
    pub(crate) const MOST_STEPS: usize = 100;
    /// Beliefs know nothing of connectivity. Patching their pieces pays only on a sparse part with so many vertices.
    pub(crate) const PATCHED_VERTICES: u32 = 1000;
    /// Past so many vertices trees find no solutions. Its least share then grows with their square, up to so many times.
    pub(crate) const LARGE: (f64, f64) = (1200.0, 8.0);
}

pub(crate) mod patch {
    /// The visits after which the search for a trail gives up: at first, and in the later passes.
    pub(crate) const FEW_VISITS: usize = 40;
    pub(crate) const MANY_VISITS: usize = 500;
    pub(crate) const PASSES: u8 = 24;
    /// The noise that each pass adds, over the costs' spread. The cheapest trail may only move a small piece elsewhere.
    pub(crate) const NOISE: f32 = 0.25;
}

pub(crate) mod repair {
    /// What a step costs at least, over the costs' spread, so that a search among free choices stays near its start.
    pub(crate) const STEP_COST: f32 = 0.05;
    /// A trail does not return to a vertex within so many steps, as it would count savings twice.
    pub(crate) const MEMORY: usize = 12;
    /// The visits after which a search gives up, in each pass over the disputes.
    pub(crate) const MOST_VISITS: [usize; 4] = [30, 240, 2000, usize::MAX];
    /// After so many visits, and at a vertex of more edges, a search asks just once to take an edge and once to leave one.
    pub(crate) const CAREFUL_VISITS: usize = 1000;
    pub(crate) const HUB_DEGREE: u32 = 24;
    /// A trail that crosses itself may get stuck, and is tried again from there with more memory, this often at most.
    pub(crate) const TRIES: u32 = 8;
}

pub(crate) mod planning {
    /// A plan of more nanoseconds is past what annealing can mend.
    pub(crate) const HOPELESS: f64 = 1e18;
    /// No annealing begins after this many nanoseconds of planning.
    pub(crate) const MOST_PLANNING: f64 = 1e10;
    /// A supplied plan of more nanoseconds than this is dropped, if the built-in one is so many times as quick.
    pub(crate) const DOUBTFUL: (f64, f64) = (1e10, 1e3);
    /// Shorter runs stay on one thread.
    pub(crate) const WORTH_CENTRING: f64 = 2e6;
    /// The temperature at the start: a rotation that multiplies its joins' work by e^HEAT has a chance of 1/e.
    pub(crate) const HEAT: f64 = 0.2;
    /// How often each join is tried between two cuts of the tree, at least.
    pub(crate) const SWEEPS_IN_A_ROUND: f64 = 12.0;
    /// No annealing brings tables of this width within reach.
    pub(crate) const HOPELESS_WIDTH: usize = 56;
    /// The pieces that are tried have these shares of the vertices, but no fewer than this.
    pub(crate) const PIECES: [u32; 3] = [128, 32, 8];
    pub(crate) const LEAST_PIECE: u32 = 2000;
    /// Sparser graphs have no core that says anything.
    pub(crate) const LEAST_DEGREE: u32 = 10;
}

pub(crate) mod tables {
    /// Checkpoints may take this much before any work is repeated to save memory.
    pub(crate) const COMFORTABLE: f64 = 4e8;
}

pub(crate) mod connected_tables {
    /// A step ends after this many nanoseconds, and a join that may take longer waits for its turn.
    pub(crate) const STEP: f64 = 3e6;
    /// The work that it waits for: for each edge, times the edges of a vertex.
    pub(crate) const SETUP: f64 = 50.0;
    /// The share of the pairs of two large tables that agree, and are looked at.
    pub(crate) const AGREEING: f64 = 0.1;
    /// A join is given up once it has taken this many times what was foretold, and waits again.
    pub(crate) const OVERRUN: f64 = 3.0;
    /// The nodes to come are expected to take this share of the longest join each. While tables still grow, that
    /// join is much of all work so far, and the second number times its share is added.
    pub(crate) const USUAL_JOIN: (f64, f64) = (0.3, 100.0);
    /// Annealing the plan may take this many nanoseconds, and as many again for each 1,000 edges.
    pub(crate) const PLANNING: f64 = 3e6;
    /// Sparse tables with pieces take about this many times what dense ones do without.
    pub(crate) const PIECES_FACTOR: f64 = 30.0;
}

pub(crate) mod tour {
    /// A fault costs this many times the dearest link with its turn and price.
    pub(crate) const FAULT: f64 = 8.0;
    /// The work of a step for each vertex, and at most.
    pub(crate) const STEP: (f64, f64) = (1e4, 3e6);
}

pub(crate) mod sat {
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
    /// It leaves if that is less than this share of them, as it would only repeat the plain one.
    pub(crate) const LEAST_ELIMINATED: f64 = 0.25;
}

pub(crate) mod lin_kernighan {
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

pub(crate) mod reroute {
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

pub(crate) mod ruin_recreate {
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

pub(crate) mod branch_cut {
    /// The work that it waits for, in any case, for each edge, and for the vertices to the power 1.5.
    pub(crate) const SETUP: (f64, f64, f64) = (4e6, 20.0, 500.0);
    /// The greatest degree of a vertex whose choices are columns.
    pub(crate) const MOST_CHOSEN: u32 = 4;
    /// It goes before the search if a vertex has this many choices for each number in its table, on average.
    pub(crate) const CHOICES_A_COUNT: f64 = 300.0;
    /// The most numbers in a vertex's table of patterns.
    pub(crate) const MOST_COUNTS: f64 = 3e4;

    // The tree.
    /// The work of the simplex method in one step.
    pub(crate) const STEP: f64 = 3e6;
    /// A node's gap is taken to be at most this share of its objective.
    pub(crate) const USUAL_GAP: f64 = 0.05;
    /// Cutting ends after so many rounds that together close less than this share of the gap.
    pub(crate) const ROOT_STALLS: u32 = 10;
    pub(crate) const ROOT_PROGRESS: f64 = 0.003;
    pub(crate) const NODE_STALLS: u32 = 2;
    pub(crate) const NODE_PROGRESS: f64 = 0.05;
    /// The root is priced after this many times the work of its last pricing: between rounds, and within a solve.
    pub(crate) const ROOT_PRICING: f64 = 1.0;
    pub(crate) const UNFINISHED_PRICING: f64 = 10.0;
    /// A node is not priced again once its bound is within this share of the gap of its objective.
    pub(crate) const NEARLY_PRICED: f64 = 0.05;
    /// The columns that are compared for a branch: in any case, and this many over the depth.
    pub(crate) const PROBED: usize = 4;
    pub(crate) const DEEP_PROBED: usize = 10;
    /// Each is probed with so many pivots, unless it has been so many times.
    pub(crate) const PROBE_PIVOTS: usize = 20;
    pub(crate) const RELIABLE: f64 = 4.0;
    /// A dive goes on within this share of the gap from the best node. One in so many goes on to its end.
    pub(crate) const DIVE_REACH: f64 = 0.3;
    pub(crate) const FULL_DIVES: u32 = 16;

    // The linear program.
    /// The share of a unit of cost that perturbing and rounding may lose.
    pub(crate) const ROUNDING: f64 = 0.02;
    /// The choices that a vertex gets in the first pricing and in each later one, and those that come with a new end.
    pub(crate) const FIRST_CHOICES: usize = 8;
    pub(crate) const NEW_CHOICES: usize = 4;
    pub(crate) const PARTNERS: usize = 4;
    /// The edges and choices that are kept for each vertex, and by how much they grow before they are thinned out again.
    pub(crate) const KEPT_EDGES: f64 = 5.0;
    pub(crate) const KEPT_CHOICES: f64 = 25.0;
    pub(crate) const GROWTH: f64 = 1.3;
    /// If that takes fewer pricings, more are kept by the same factor.
    pub(crate) const CALM_PRICINGS: u32 = 8;
    /// The first penalty of an artificial column, in usual costs of an edge with its pair, and how it grows while in use.
    pub(crate) const PENALTY: f64 = 1.0;
    pub(crate) const VERTEX_PENALTY: f64 = 4.0;
    pub(crate) const PENALTY_GROWTH: f64 = 2.0;
    /// Edges are eliminated once the gap is this share of the cutoff, and again when it has shrunk to this share.
    pub(crate) const ELIMINATION_GAP: f64 = 0.2;
    pub(crate) const ELIMINATION_STEP: f64 = 0.7;

    // Cuts.

    pub(crate) const LEAST_VIOLATION: f64 = 0.02;
    /// A slack cut stays for at least so many rounds.
    pub(crate) const IDLE_ROUNDS: u32 = 4;
    /// With more subtour cuts for each vertex, a round looks for no others.
    pub(crate) const MANY_CUTS: f64 = 0.02;
    /// The work on each kind of cut in a round, for each edge in use and at most.
    pub(crate) const ROOT_SEPARATION: f64 = 2e4;
    pub(crate) const NODE_SEPARATION: f64 = 2e3;
    pub(crate) const MOST_SEPARATION: f64 = 3e7;
}

pub(crate) mod stops {
    /// It goes first, since it usually settles the part at once.
    /// Tables settle a tiny part before this much work.
    pub(crate) const LEAST_SETUP: f64 = 3e7;
    /// Beside the start. The tables double with each.
    pub(crate) const MOST_STOPS: usize = 16;
    /// Stops get a port for each end as far as this much work allows.
    pub(crate) const MOST_SETUP: f64 = 2e8;
    /// The work of a step.
    pub(crate) const STEP: f64 = 2e6;
}

pub(crate) mod walk {
    /// The memory for each turn of the graph of moves.
    pub(crate) const BYTES_OF_A_TURN: f64 = 40.0;
    /// The closure grows, and a dive pivots, for so many nanoseconds in one step.
    pub(crate) const STEP: f64 = 4e6;

    // The closure.
    /// The closure is used with at most so many arcs: any graph's few, and else a share of its moves up to a limit.
    pub(crate) const FEW_ARCS: usize = 24;
    pub(crate) const SHARE_OF_MOVES: f64 = 0.3;
    pub(crate) const MOST_ARCS: usize = 1500;
    /// The memory for each turn of the closure, with its search.
    pub(crate) const BYTES_OF_A_WAY: f64 = 60.0;

    // The linear program.
    /// With more turns for each edge, only the cheapest few at each end are columns at first.
    pub(crate) const ALL_TURNS: usize = 12;
    pub(crate) const FIRST_TURNS: usize = 4;
    /// A cut leaves after so many rounds with slack.
    pub(crate) const IDLE_ROUNDS: u32 = 5;

    // Cuts.
    /// A cut for connectivity, whose right side is 2, must be violated by this much.
    pub(crate) const LEAST_CUT_VIOLATION: f64 = 0.03;
    /// The searches for paths from all duties together reach about so many edges, and each at least so many.
    pub(crate) const REACH: (usize, usize) = (200_000, 60);
    /// A parity cut must be violated by this much, of at most 1.
    pub(crate) const LEAST_PARITY_VIOLATION: f64 = 0.1;
    /// A duty with more slack is not tried.
    pub(crate) const MOST_SLACK: f64 = 0.3;
    /// The turns that pricing adds at each end.
    pub(crate) const NEW_TURNS: usize = 2;
    /// Minimum cuts are sought from so many roots at most, at the root of the tree and below it.
    pub(crate) const ROOTS: [usize; 2] = [3, 1];
    /// Parity cuts are sought among so many rows, and among the next number if there are few.
    pub(crate) const PARITY_SIZES: [usize; 3] = [100, 400, 1600];
    /// The nanoseconds for each of those and each used turn, at the root of the tree and below it.
    pub(crate) const PARITY_WORK: [f64; 2] = [3e3, 6e2];
    /// They are few if there is not one for so many used turns.
    pub(crate) const FEW_PARITY_CUTS: usize = 300;
    /// Whole solutions in several pieces are patched, in at most this share of the work.
    pub(crate) const PATCHING_SHARE: f64 = 0.2;
    /// Multipliers are rounded to so many parts of the perturbation.
    pub(crate) const FINENESS: f64 = 30.0;

    // Dives and patching.
    /// The tree works so many times as long as the last dive took, for each dive so far, before the next.
    pub(crate) const BETWEEN_DIVES: f64 = 3.0;
    /// While the root is cut, a dive waits for so many more rounds.
    pub(crate) const ROUNDS_FOR_A_DIVE: u32 = 8;
    /// A turn that is rounded keeps so many of the nearest fractional ones for a later round.
    pub(crate) const SHIELDED: usize = 100;
    /// A cycle is tried at so many of its turns, with searches that first reach so many moves.
    pub(crate) const TRIED_TURNS: usize = 60;
    pub(crate) const FIRST_REACH: usize = 24;

    // Windows.
    /// The edges of a window: at first, and at least.
    pub(crate) const FIRST_SIZE: f64 = 60.0;
    pub(crate) const LEAST_SIZE: f64 = 12.0;
    /// A window gets so many nanoseconds at first. That doubles whenever the windows have covered the graph so often in vain.
    pub(crate) const FIRST_EFFORT: f64 = 1e7;
    pub(crate) const SWEEPS_IN_VAIN: f64 = 6.0;
}
