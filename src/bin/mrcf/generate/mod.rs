//! `mrcf generate`: writes an instance, with comments that say how it was made.

mod family;
mod reduction;
mod shared;

use clap::Subcommand;

use mrcf::generate::Family;

use crate::failure::Failure;

use family::{Board, StyleArgs};

/// Make a seeded instance, or a hard one whose answer is known
#[derive(clap::Args)]
#[command(
    subcommand_value_name = "FAMILY",
    subcommand_help_heading = "Families",
    after_help = "\
Examples:
  mrcf generate grid 8 1000 --colours 4 --shuffle --seed 7 -o grid.mrcf
  mrcf generate regular 100 6 -r 3 | mrcf solve -
  mrcf generate one-in-three formula.cnf -r 3 --planar
  mrcf generate clique --classes 5 --class-size 4 --planted --td-out clique.td"
)]
pub(crate) struct Args {
    #[command(subcommand)]
    family: Command,
}

#[derive(Subcommand)]
enum Command {
    /// A grid
    #[command(after_help = "Examples:\n  mrcf generate grid 8 1000 --shuffle --seed 7")]
    Grid(Board),
    /// A grid with both diagonals of every square
    #[command(after_help = "Examples:\n  mrcf generate king 4 100 -r 3")]
    King(Board),
    /// Vertices in a row, each joined to the next WIDTH
    #[command(after_help = "Examples:\n  mrcf generate band 200 5 -r 4")]
    Band {
        /// The number of vertices
        vertices: u32,
        /// How far an edge may reach
        width: u32,
        #[command(flatten)]
        style: StyleArgs,
    },
    /// A random simple graph in which every vertex has the same degree
    #[command(after_help = "Examples:\n  mrcf generate regular 2000 3 --weights 0..5")]
    Regular {
        /// The number of vertices
        vertices: u32,
        /// The degree in the graph, of which the factor takes R
        degree: u32,
        #[command(flatten)]
        style: StyleArgs,
    },
    /// A complete graph
    #[command(after_help = "Examples:\n  mrcf generate complete 14 -r 3")]
    Complete {
        /// The number of vertices
        vertices: u32,
        #[command(flatten)]
        style: StyleArgs,
    },
    /// A random partial k-tree with a planted r-factor
    #[command(after_help = "Examples:\n  mrcf generate ktree 1000 5 --keep 0.7 -r 3")]
    Ktree {
        /// The number of vertices
        vertices: u32,
        /// The most that the treewidth can be; at least R
        k: u32,
        /// The probability of keeping each edge outside the planted factor
        #[arg(long, value_name = "P", default_value_t = 0.5)]
        keep: f64,
        #[command(flatten)]
        style: StyleArgs,
    },
    /// A cycle, and a hub joined to all of it
    #[command(after_help = "Examples:\n  mrcf generate wheel 10000 --colours 3")]
    Wheel {
        /// The length of the cycle
        spokes: u32,
        #[command(flatten)]
        style: StyleArgs,
    },
    /// Random arcs around a planted cycle through all vertices
    #[command(after_help = "Examples:\n  mrcf generate arcs 25 --density 0.4 --turns 0..100")]
    Arcs {
        /// The number of vertices
        vertices: u32,
        /// The probability of each arc outside the planted cycle
        #[arg(long, value_name = "P", default_value_t = 0.3)]
        density: f64,
        #[command(flatten)]
        style: StyleArgs,
    },
    /// Random points in a square, with lengths as weights
    #[command(
        after_help = "Examples:\n  mrcf generate points 20 --colours 1 | mrcf solve - --turn-cost 100 --connected"
    )]
    Points {
        /// The number of points
        vertices: u32,
        /// Join each point to this many nearest ones [default: all]
        #[arg(long, alias = "neighbors", value_name = "K")]
        neighbours: Option<u32>,
        #[command(flatten)]
        style: StyleArgs,
    },
    OneInThree(reduction::FormulaArgs),
    Clique(reduction::CliqueArgs),
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    match args.family {
        Command::Grid(Board { rows, columns, ref style }) => {
            style.generate(Family::Grid { rows, columns }, &format!("grid {rows} {columns}"))
        }
        Command::King(Board { rows, columns, ref style }) => {
            style.generate(Family::King { rows, columns }, &format!("king {rows} {columns}"))
        }
        Command::Band { vertices, width, ref style } => {
            style.generate(Family::Band { vertices, width }, &format!("band {vertices} {width}"))
        }
        Command::Regular { vertices, degree, ref style } => style.generate(
            Family::Regular { vertices, degree },
            &format!("regular {vertices} {degree}"),
        ),
        Command::Complete { vertices, ref style } => {
            style.generate(Family::Complete { vertices }, &format!("complete {vertices}"))
        }
        Command::Ktree { vertices, k, keep, ref style } => style.generate(
            Family::KTree { vertices, k, keep },
            &format!("ktree {vertices} {k} --keep {keep}"),
        ),
        Command::Wheel { spokes, ref style } => {
            style.generate(Family::Wheel { spokes }, &format!("wheel {spokes}"))
        }
        Command::Arcs { vertices, density, ref style } => style.generate(
            Family::Arcs { vertices, density },
            &format!("arcs {vertices} --density {density}"),
        ),
        Command::Points { vertices, neighbours, ref style } => {
            let neighbours = neighbours.unwrap_or(vertices);
            style.generate(
                Family::Points { vertices, neighbours },
                &format!("points {vertices} --neighbours {neighbours}"),
            )
        }
        Command::OneInThree(ref args) => args.generate(),
        Command::Clique(ref args) => args.generate(),
    }
}
