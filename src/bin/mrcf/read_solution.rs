//! `mrcf read-solution`: another solver's solution to an exported model, as an answer.

use std::path::PathBuf;

use crate::failure::Failure;
use crate::input::{InputArgs, named_bytes};
use crate::streams;

/// Turn another solver's solution to an exported model into an answer
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mrcf convert net.mrcf --to lp -o net.lp
  highs net.lp --solution_file net.sol
  mrcf read-solution net.mrcf net.sol | mrcf-verify net.mrcf - --witness-only

The answer is FEASIBLE, or YES within a budget: the other solver's proof does not come with it.")]
pub(crate) struct Args {
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
    /// Where to write it
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Print no warnings
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    input: InputArgs,
    /// What HiGHS, SCIP, Gurobi, toulbar2, or a MaxSAT or pseudo-Boolean solver wrote
    solution: PathBuf,
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    streams::at_most_one_standard(args.input.paths().chain([args.solution.as_path()]))?;
    let instance = args.input.load(args.quiet)?.instance;
    let (name, bytes) = named_bytes(&args.solution)?;
    let answer =
        mrcf::io::read_solver_solution(&name, &bytes, &instance).map_err(Failure::input)?;
    streams::write(&args.output, |out| {
        if args.json {
            mrcf::io::write_answer_json(&instance, &answer, out)
        } else {
            mrcf::io::write_answer(&instance, &answer, out)
        }
    })
}
