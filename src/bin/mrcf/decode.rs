//! `mrcf decode`: maps an answer back to the problem that the instance was reduced from.

use std::io::Write;
use std::path::PathBuf;

use mrcf::Status;
use mrcf::generate::{Decoded, decode};

use crate::failure::Failure;
use crate::streams;

/// Turn the answer to a generated reduction into the truth assignment or the clique
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mrcf generate one-in-three formula.cnf -o hard.mrcf
  mrcf solve hard.mrcf | mrcf decode hard.mrcf -

It prints `s YES` and a `v` line with the true literals or the clique's vertices, ending in 0.
For an answer without a solution it prints `s NO`, which only mrcf-verify can confirm.")]
pub(crate) struct Args {
    /// A .mrcf file from `generate one-in-three` or `generate clique`, or `-` for standard input
    instance: PathBuf,
    /// Its answer or certificate, or `-` for standard input
    answer: PathBuf,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let [instance_name, answer_name] =
        [&args.instance, &args.answer].map(|path| streams::input_name(path));
    let (instance, answer) = (streams::read(&args.instance)?, streams::read(&args.answer)?);
    let instance = mrcf::io::read_mrcf(&instance_name, &instance).map_err(Failure::input)?;
    let answer = mrcf::io::read_answer(&answer_name, &answer, &instance).map_err(Failure::input)?;
    let solution = match (&answer.solution, answer.status) {
        (Some(solution), _) => solution,
        (None, Status::No | Status::Infeasible) => {
            return streams::print(|out| writeln!(out, "s NO"));
        }
        (None, _) => {
            return Err(Failure::input(format_args!("{answer_name} leaves the question open")));
        }
    };
    let numbers: Vec<i64> = match decode(&instance, solution).map_err(Failure::input)? {
        Decoded::Assignment(values) => (1..)
            .zip(values)
            .map(|(variable, value)| if value { variable } else { -variable })
            .collect(),
        Decoded::Clique(vertices) => vertices.into_iter().map(|v| i64::from(v) + 1).collect(),
        other => return Err(Failure::input(format_args!("cannot print {other:?}"))),
    };
    streams::print(|out| {
        write!(out, "s YES\nv")?;
        numbers.iter().try_for_each(|number| write!(out, " {number}"))?;
        writeln!(out, " 0")
    })
}
