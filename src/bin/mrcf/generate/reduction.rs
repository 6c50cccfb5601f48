//! The families that reduce another problem, read from a file or drawn from a seed.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use mrcf::generate::{self, ClassGraph, Formula};
use mrcf::io::{self, ReadError};

use super::shared::Shared;
use crate::failure::Failure;
use crate::{console, streams};

/// From 1-in-3-SAT: cost 0 is possible exactly if the formula is satisfiable
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mrcf generate one-in-three formula.cnf -r 3 -o hard.mrcf
  mrcf generate one-in-three --variables 30 --clauses 25 --planted --source-out formula.cnf
  mrcf solve hard.mrcf | mrcf decode hard.mrcf -")]
pub(super) struct FormulaArgs {
    /// DIMACS CNF with three literals in every clause, or `-` for standard input
    #[arg(required_unless_present = "variables", conflicts_with_all = ["variables", "clauses", "planted", "seed"])]
    file: Option<PathBuf>,
    /// Draw a formula with this many variables, in place of FILE
    #[arg(long, value_name = "N", requires = "clauses")]
    variables: Option<u32>,
    /// The number of clauses to draw
    #[arg(long, value_name = "M", requires = "variables")]
    clauses: Option<u32>,
    /// Draw a formula that a hidden assignment satisfies
    #[arg(long)]
    planted: bool,
    /// Make the graph planar; for R from 2 to 5
    #[arg(long)]
    planar: bool,
    /// Also write the formula, as DIMACS CNF
    #[arg(long, value_name = "FILE")]
    source_out: Option<PathBuf>,
    #[command(flatten)]
    shared: Shared,
}

impl FormulaArgs {
    pub(super) fn generate(&self) -> Result<(), Failure> {
        let Shared { r, seed, .. } = self.shared;
        distinct_outputs(&self.shared, [&self.source_out])?;
        let (formula, origin) = match &self.file {
            Some(path) => read(path, io::read_cnf)?,
            None => {
                let (variables, clauses) = self.variables.zip(self.clauses).unwrap_or_default();
                let formula = Formula::random(variables, clauses, self.planted, seed);
                (formula.map_err(Failure::input)?, drawn(self.planted, seed))
            }
        };
        let (instance, shape) = match self.planar {
            true => (generate::planar_one_in_three(&formula, r), ", planar"),
            false => (generate::one_in_three(&formula, r), ""),
        };
        let instance = instance.map_err(Failure::input)?;
        if let Some(path) = &self.source_out {
            streams::write(path, |out| io::write_cnf(&formula, out))?;
        }
        let comment = format!(
            "Reduced from 1-in-3-SAT with {} variables and {} clauses, for r = {r}{shape}.\n\
             Source: {origin}\n\
             Cost 0 is possible exactly if the formula is satisfiable; mrcf decode gives the assignment.",
            formula.variable_count(),
            formula.clauses().len(),
        );
        self.shared.write(&comment, &instance)
    }
}

/// From Multicoloured Clique: cost 0 is possible exactly if a clique meets every class
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mrcf generate clique graph.clq --td-out hard.td -o hard.mrcf
  mrcf generate clique --classes 5 --class-size 4 --density 0.4 --planted -r 3
  mrcf solve hard.mrcf --td hard.td | mrcf decode hard.mrcf -")]
pub(super) struct CliqueArgs {
    /// A DIMACS graph with a line `n VERTEX CLASS` for each vertex, or `-` for standard input
    #[arg(required_unless_present = "classes", conflicts_with_all = ["classes", "class_size", "density", "planted", "seed"])]
    file: Option<PathBuf>,
    /// Draw a graph with this many classes, in place of FILE
    #[arg(long, value_name = "K", requires = "class_size")]
    classes: Option<u32>,
    /// The number of vertices in each class
    #[arg(long, value_name = "N", requires = "classes")]
    class_size: Option<u32>,
    /// The probability of each edge between classes
    #[arg(long, value_name = "P", default_value_t = 0.5)]
    density: f64,
    /// Hide a clique in the drawn graph
    #[arg(long)]
    planted: bool,
    /// Also write a path decomposition of the instance, as .td
    #[arg(long, value_name = "FILE")]
    td_out: Option<PathBuf>,
    /// Also write the graph and its classes, as DIMACS
    #[arg(long, value_name = "FILE")]
    source_out: Option<PathBuf>,
    #[command(flatten)]
    shared: Shared,
}

impl CliqueArgs {
    pub(super) fn generate(&self) -> Result<(), Failure> {
        let Shared { r, seed, .. } = self.shared;
        distinct_outputs(&self.shared, [&self.source_out, &self.td_out])?;
        let (graph, origin) = match &self.file {
            Some(path) => {
                let ((graph, warnings), name) = read(path, io::read_class_graph)?;
                warnings.iter().for_each(console::warn);
                (graph, name)
            }
            None => {
                let (classes, size) = self.classes.zip(self.class_size).unwrap_or_default();
                let graph = ClassGraph::random(classes, size, self.density, self.planted, seed);
                let origin = format!("{}, density {}", drawn(self.planted, seed), self.density);
                (graph.map_err(Failure::input)?, origin)
            }
        };
        let path = self.td_out.as_ref().map(|_| generate::clique_decomposition(&graph, r));
        let path = path.transpose().map_err(Failure::input)?;
        let instance = generate::clique(&graph, r).map_err(Failure::input)?;
        if let Some((file, path)) = self.td_out.as_ref().zip(path) {
            streams::write(file, |out| io::write_td(&path, out))?;
        }
        if let Some(file) = &self.source_out {
            streams::write(file, |out| io::write_class_graph(&graph, out))?;
        }
        let comment = format!(
            "Reduced from Multicoloured Clique with {} classes, {} vertices and {} edges, for r = {r}.\n\
             Source: {origin}\n\
             Cost 0 is possible exactly if a clique meets every class; mrcf decode gives the clique.",
            graph.class_count(),
            graph.classes().len(),
            graph.edges().len(),
        );
        self.shared.write(&comment, &instance)
    }
}

/// What a file holds, and its name.
fn read<T>(
    path: &Path,
    reader: fn(&str, &[u8]) -> Result<T, ReadError>,
) -> Result<(T, String), Failure> {
    let name = streams::input_name(path);
    Ok((reader(&name, &streams::read(path)?).map_err(Failure::input)?, name))
}

fn drawn(planted: bool, seed: u64) -> String {
    format!("{}, seed {seed}", if planted { "random with a planted solution" } else { "random" })
}

fn distinct_outputs<const N: usize>(
    shared: &Shared,
    others: [&Option<PathBuf>; N],
) -> Result<(), Failure> {
    match others.into_iter().flatten().chain([&shared.output]).duplicates().next() {
        Some(path) => Err(Failure::input(format_args!(
            "two outputs would go to `{}`; name another file for one of them",
            path.display()
        ))),
        None => Ok(()),
    }
}
