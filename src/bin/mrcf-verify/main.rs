//! Checks an answer to a minimum reload cost problem without trusting the solver.
//!
//! This program shares no code with the solver. Start reading at [`verify::verify`]. The layers, each
//! of which imports only from those before it: `verdict` and `progress`, `input`, `problem`, `proofs`,
//! `verify`, `limits`, and this file.

mod input;
mod limits;
mod problem;
mod progress;
mod proofs;
mod verdict;
mod verify;

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use clap::Parser;
use signal_hook::consts::{SIGABRT, SIGINT, SIGTERM};

use crate::input::cursor::File;
use crate::limits::{NO_VERDICT, OUT_OF_MEMORY};
use crate::verdict::{Failure, Verdict};
use crate::verify::Options;

const MOST_THREADS: usize = 256;

/// The status of a panic, as Rust has it where it does not abort.
const FAULT: i32 = 101;

const EPILOGUE: &str = "Examples:
  mrcf solve net.mrcf --certificate - | mrcf-verify net.mrcf -
  mrcf-verify net.mrcf answer.txt --witness-only

Exit status: 0 verified, 1 rejected, 2 bad usage or unreadable input, 3 stopped with no verdict,
101 a fault of this program";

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
    #[arg(long, value_name = "SIZE", value_parser = limits::parse_size)]
    memory_limit: Option<u64>,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", value_parser = limits::parse_seconds)]
    time_limit: Option<Duration>,
    /// Check the cases of a search on this many threads; 0 is one for each core
    #[arg(long, value_name = "N", default_value_t = 0)]
    threads: usize,
}

/// Reports how much has been read.
struct Counted(Box<dyn Read>);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0
            .read(buffer)
            .inspect(|&count| _ = progress::BYTES.fetch_add(count, Ordering::Relaxed))
    }
}

fn open(path: &Path) -> Result<Box<dyn Read>, Failure> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    let unreadable =
        |error| Failure::Unreadable(format!("cannot read {}: {error}", path.display()));
    Ok(Box::new(fs::File::open(path).map_err(unreadable)?))
}

fn run(arguments: &Arguments) -> Result<Verdict, Failure> {
    let Arguments { instance, certificate, witness_only, .. } = arguments;
    if instance == Path::new("-") && certificate == Path::new("-") {
        return Err(Failure::Unreadable("only one file can be standard input".into()));
    }
    let memory = arguments.memory_limit.unwrap_or_else(limits::available_memory);
    let size = fs::metadata(certificate).ok().map(|file| file.len());
    // Without room for one thread there is none for a check.
    limits::enforce(memory, arguments.time_limit.unwrap_or(Duration::MAX), size)
        .map_err(|_| Failure::OutOfMemory)?;
    let threads = match arguments.threads {
        0 => std::thread::available_parallelism().map_or(1, usize::from),
        threads => threads,
    };
    verify::verify(
        File { name: &instance.to_string_lossy(), bytes: &mut open(instance)? },
        File { name: &certificate.to_string_lossy(), bytes: &mut Counted(open(certificate)?) },
        Options { witness_only: *witness_only, threads: threads.min(MOST_THREADS) },
    )
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    // A panic would abort, which looks like a lack of memory.
    std::panic::set_hook(Box::new(|panic| {
        limits::release();
        let _ =
            writeln!(io::stderr(), "mrcf-verify: no verdict, by a fault of this program: {panic}");
        std::process::exit(FAULT);
    }));
    let undecided = Arc::new(AtomicBool::new(true));
    // The process aborts if the system refuses it memory that the limit allows.
    for signal in [SIGINT, SIGTERM, SIGABRT] {
        // Should this fail, the signal still ends the process without a verdict.
        let _ = signal_hook::flag::register_conditional_shutdown(
            signal,
            NO_VERDICT.into(),
            undecided.clone(),
        );
    }
    let result = run(&arguments);
    limits::release();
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
        Err(Failure::OutOfMemory) => (NO_VERDICT, OUT_OF_MEMORY.into()),
    };
    // The exit status carries the verdict even if nobody is listening.
    let _ = match status {
        0 | 1 => writeln!(io::stdout(), "{message}"),
        _ => writeln!(io::stderr(), "mrcf-verify: {message}"),
    };
    ExitCode::from(status)
}
