//! Checks an answer to a minimum reload cost problem without trusting the solver.
//!
//! This program shares no code with the solver. Start reading at [`verify::verify`].

pub(crate) mod input;
pub(crate) mod problem;
pub(crate) mod proofs;
pub(crate) mod verdict;
pub(crate) mod verify;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::Parser;
use signal_hook::consts::{SIGINT, SIGTERM};

use self::input::memory::Memory;
use self::input::text;
use self::verdict::{Failure, Verdict};

const EPILOGUE: &str = "Examples:
  mrcf solve net.mrcf --certificate - | mrcf-verify net.mrcf -
  mrcf-verify net.mrcf answer.txt --witness-only

Exit status: 0 verified, 1 rejected, 2 bad usage or unreadable input, 3 stopped with no verdict";

/// Check a certificate from mrcf, without trusting the solver
#[derive(Parser)]
#[command(name = "mrcf-verify", version, after_help = EPILOGUE)]
struct Arguments {
    /// The .mrcf file, or - for standard input
    instance: PathBuf,
    /// The certificate, or - for standard input
    certificate: PathBuf,
    /// Check only the chosen edges and their cost, so that a bare answer is enough
    #[arg(long)]
    witness_only: bool,
    /// Give up rather than hold more than this, such as 500M or 4G [default: what is available]
    #[arg(long, value_name = "SIZE", value_parser = Memory::parse)]
    memory_limit: Option<Memory>,
}

fn run(arguments: &Arguments) -> Result<Verdict, Failure> {
    if arguments.instance == Path::new("-") && arguments.certificate == Path::new("-") {
        return Err(Failure::Unreadable("only one file can be standard input".into()));
    }
    let memory = arguments.memory_limit.unwrap_or_else(Memory::available);
    let instance = text::load(&arguments.instance, memory)?;
    let certificate = text::load(&arguments.certificate, memory.less(instance.len() as u128)?)?;
    verify::verify(&instance, &certificate, arguments.witness_only, memory)
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let undecided = Arc::new(AtomicBool::new(true));
    for signal in [SIGINT, SIGTERM] {
        // Should this fail, the signal still ends the process without a verdict.
        let _ = signal_hook::flag::register_conditional_shutdown(signal, 3, undecided.clone());
    }
    let result = run(&arguments);
    undecided.store(false, Ordering::SeqCst);
    let (instance, certificate) = (arguments.instance.display(), arguments.certificate.display());
    let (status, message) = match result {
        Ok(verdict) => (0, format!("s VERIFIED {verdict}")),
        Err(Failure::Rejected { line, reason }) => {
            let place = certificate.to_string().replace(char::is_control, "?");
            (1, format!("s REJECTED\nc {place}:{line}: {reason}"))
        }
        Err(Failure::BadInstance { line, reason }) => (2, format!("{instance}:{line}: {reason}")),
        Err(Failure::Unreadable(reason)) => (2, reason),
        Err(Failure::OutOfMemory) => (3, "no verdict: raise --memory-limit to go on".into()),
    };
    // The exit status carries the verdict even if nobody is listening.
    let _ = match status {
        0 | 1 => writeln!(io::stdout(), "{message}"),
        _ => writeln!(io::stderr(), "mrcf-verify: {message}"),
    };
    ExitCode::from(status)
}
