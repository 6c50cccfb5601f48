//! The `mrcf` command. Each subcommand is one file, with its `Args` and its `run`.

mod console;
mod convert;
mod decode;
mod decompose;
mod draw;
mod failure;
mod filter;
mod generate;
mod infeasible;
mod info;
mod input;
mod jobs;
mod limits;
mod manual;
mod memory;
mod method;
mod progress;
mod read_solution;
mod solve;
mod statistics;
mod streams;
mod units;
mod watchdog;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use failure::Failure;

/// Find minimum reload cost r-factors exactly, and prove the answer
#[derive(Parser)]
#[command(name = "mrcf", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Examples:
  mrcf solve net.mrcf
  mrcf solve net.mrcf --certificate - | mrcf-verify net.mrcf -

`-` stands for standard input or output wherever a file is named.

Exit status:
  0  done; INFEASIBLE and NO are answers too
  1  an external program or a write failed
  2  bad usage or bad input
  3  stopped by a limit or a signal";

#[derive(Subcommand)]
enum Command {
    Solve(solve::Args),
    Info(info::Args),
    Split(jobs::SplitArgs),
    Work(jobs::WorkArgs),
    Merge(jobs::MergeArgs),
    Convert(convert::Args),
    ReadSolution(read_solution::Args),
    Draw(draw::Args),
    Decompose(decompose::Args),
    Generate(generate::Args),
    Decode(decode::Args),
    Completions(manual::CompletionsArgs),
    Man(manual::ManArgs),
}

fn run(command: Command) -> Result<(), Failure> {
    watchdog::start()?;
    match command {
        Command::Solve(args) => solve::run(args),
        Command::Info(args) => info::run(args),
        Command::Split(args) => jobs::split(&args),
        Command::Work(args) => jobs::work(&args),
        Command::Merge(args) => jobs::merge(&args),
        Command::Convert(args) => convert::run(args),
        Command::ReadSolution(args) => read_solution::run(args),
        Command::Draw(args) => draw::run(args),
        Command::Decompose(args) => decompose::run(args),
        Command::Generate(args) => generate::run(&args),
        Command::Decode(args) => decode::run(&args),
        Command::Completions(args) => manual::completions(&args, Cli::command()),
        Command::Man(args) => manual::man(&args, Cli::command()),
    }
}

fn main() -> ExitCode {
    let result = run(Cli::parse().command);
    watchdog::enter(watchdog::Stage::Answering);
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            if let Some(message) = failure.message() {
                console::say(message);
            }
            ExitCode::from(failure.status())
        }
    }
}
