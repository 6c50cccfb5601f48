//! `mrcf read-solution`: another solver's solution to an exported model, as an answer.

use std::path::PathBuf;

use crate::failure::Failure;
use crate::filter::FilterArgs;
use crate::input::named_bytes;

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
    #[command(flatten)]
    files: FilterArgs,
    /// What HiGHS, SCIP, Gurobi, CBC, GLPK, toulbar2, or a MaxSAT or pseudo-Boolean solver wrote
    solution: PathBuf,
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    let instance = args.files.load(Some(&args.solution))?;
    if instance.walk().is_some() {
        return Err(Failure::input("the instance asks for a walk, which no exported model states"));
    }
    let (name, bytes) = named_bytes(&args.solution)?;
    let answer =
        mrcf::io::read_solver_solution(&name, &bytes, &instance).map_err(Failure::input)?;
    args.files.write(|out| {
        if args.json {
            mrcf::io::write_answer_json(&instance, &answer, out)
        } else {
            mrcf::io::write_answer(&instance, &answer, out)
        }
    })
}
