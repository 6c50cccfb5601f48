//! `mrcf convert`: an instance in another format, or as a model for another solver.

use std::path::PathBuf;

use clap::ValueEnum;
use mrcf::Instance;
use mrcf::io::{Format, Model, ModelFormat};

use crate::failure::Failure;
use crate::input::InputArgs;
use crate::{console, streams};

/// Write an instance in another format, or as a model for another solver
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mrcf convert routes.csv --degrees '0:15 2' --change-cost 5 --to mrcf -o net.mrcf
  mrcf convert graph.col --random-colours 4 -r 3 --to mrcf
  mrcf convert net.mrcf --to gr | goatd - > net.td
  mrcf convert net.mrcf --to lp -o net.lp")]
pub(crate) struct Args {
    /// The format to write
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Target,
    /// Where to write it
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Print no warnings, nor what the format drops
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// The native format; keeps everything
    Mrcf,
    /// The simple graph, for PACE treewidth solvers
    Gr,
    /// A DIMACS graph with a colour column
    #[value(alias = "col")]
    Dimacs,
    /// An edge list by name, with colours and weights
    Csv,
    /// The same with tabs
    Tsv,
    /// Node-link JSON, which networkx reads; keeps everything
    Json,
    /// The graph with names, colours and weights
    Graphml,
    /// A picture for Graphviz
    Dot,
    /// An integer program for HiGHS, SCIP or Gurobi
    Lp,
    /// A pseudo-Boolean problem
    Opb,
    /// A weighted MaxSAT problem
    Wcnf,
    /// A cost function network for toulbar2
    Wcsp,
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    streams::at_most_one_standard(args.input.paths())?;
    let instance = &args.input.load(args.quiet)?.instance;
    match args.to {
        Target::Mrcf => args.write_instance(instance, Format::Mrcf),
        Target::Gr => args.write_instance(instance, Format::Gr),
        Target::Dimacs => args.write_instance(instance, Format::Dimacs),
        Target::Csv => args.write_instance(instance, Format::Csv),
        Target::Tsv => args.write_instance(instance, Format::Tsv),
        Target::Json => args.write_instance(instance, Format::Json),
        Target::Graphml => args.write_instance(instance, Format::Graphml),
        Target::Lp => args.write_model(instance, ModelFormat::Lp),
        Target::Opb => args.write_model(instance, ModelFormat::Opb),
        Target::Wcnf => args.write_model(instance, ModelFormat::Wcnf),
        Target::Wcsp => args.write_model(instance, ModelFormat::Wcsp),
        Target::Dot => {
            if !args.quiet {
                console::say("a picture drops the degrees, the reload costs and any budget");
            }
            streams::write(&args.output, |out| mrcf::io::write_dot(instance, None, out))
        }
    }
}

impl Args {
    fn write_instance(&self, instance: &Instance, format: Format) -> Result<(), Failure> {
        let losses = if self.quiet { Vec::new() } else { format.losses(instance) };
        if !losses.is_empty() {
            console::say(format_args!("this format drops: {}", losses.join(", ")));
        }
        streams::write(&self.output, |out| format.write(instance, out))
    }

    fn write_model(&self, instance: &Instance, format: ModelFormat) -> Result<(), Failure> {
        let model = Model::new(instance, format).map_err(Failure::input)?;
        if !self.quiet {
            model.caveats().iter().for_each(console::warn);
        }
        streams::write(&self.output, |out| model.write(out))
    }
}
