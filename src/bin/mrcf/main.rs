//! The `mrcf` command. Each subcommand is one file, with its `Args` and its `run`.

mod console;
mod failure;
mod input;
mod manual;
mod streams;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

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
    Completions(manual::CompletionsArgs),
}

fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Completions(args) => manual::completions(&args),
    }
}

fn main() -> ExitCode {
    match run(Cli::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            if let Some(message) = failure.message() {
                console::say(message);
            }
            ExitCode::from(failure.status())
        }
    }
}
