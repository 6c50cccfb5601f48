//! `mrcf convert`: an instance in another format, or as a model for another solver.

use clap::ValueEnum;
use mrcf::Instance;
use mrcf::io::{Format, Model, ModelFormat};

use crate::console;
use crate::failure::Failure;
use crate::filter::FilterArgs;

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
    #[command(flatten)]
    files: FilterArgs,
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
    let instance = &args.files.load(None)?;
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
            if !args.files.quiet {
                let extras = [
                    (instance.has_turns(), ", the turns"),
                    (instance.walk().is_some(), ", the demand for a walk"),
                    (
                        instance.is_connected() && instance.walk().is_none(),
                        ", the demand for one connected piece",
                    ),
                ];
                let extras: String =
                    extras.iter().filter(|extra| extra.0).map(|extra| extra.1).collect();
                console::say(format_args!(
                    "a picture drops the degrees, the reload costs{extras} and any budget"
                ));
            }
            args.files.write(|out| mrcf::io::write_dot(instance, None, out))
        }
    }
}

impl Args {
    fn write_instance(&self, instance: &Instance, format: Format) -> Result<(), Failure> {
        let losses = if self.files.quiet { Vec::new() } else { format.losses(instance) };
        if !losses.is_empty() {
            console::say(format_args!("this format drops: {}", losses.join(", ")));
        }
        self.files.write(|out| format.write(instance, out))
    }

    fn write_model(&self, instance: &Instance, format: ModelFormat) -> Result<(), Failure> {
        let model = Model::new(instance, format).map_err(Failure::input)?;
        if !self.files.quiet {
            model.caveats().iter().for_each(console::warn);
        }
        self.files.write(|out| model.write(out))
    }
}
