//! Runs a PACE treewidth solver: a `.gr` on its standard input, a `.td` on its standard output.
//!
//! Real solvers run until they are signalled, print on SIGTERM, exit with any status and hide
//! behind wrappers that die first. So the whole process group is signalled, the output is read to
//! its end, and only the output is judged. The graph comes from a nameless temporary file and both
//! outputs are drained by threads, so neither side can wait for the other.

mod process;

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek};
use std::process::ExitStatus;
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};
use std::{fmt, thread};

use crate::io::{ReadError, TdFile, read_td, write_gr};
use crate::{Cancel, Instance};
use process::Group;

/// After SIGTERM, SIGKILL follows once a whole decomposition is printed and the output has paused for this long...
const SILENCE: Duration = Duration::from_secs(1);
/// ...and by default after this long in any case. A Java program takes seconds to start printing.
const PATIENCE: Duration = Duration::from_secs(10);
const NAME: &str = "the decomposer's output";
const POLL: Duration = Duration::from_millis(2);
const MOST_OUTPUT: usize = 1 << 30;
const LOG_BYTES: usize = 2000;
const LOG_LINES: usize = 10;

/// Why an outside program gave no decomposition.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DecomposerError {
    /// The graph could not be written, or no shell could be started.
    #[error("cannot run the decomposer: {0}")]
    Start(#[from] io::Error),
    /// What it printed is no `.td` file.
    #[error("{0}\n{1}")]
    Unusable(ReadError, DecomposerLog),
    /// The [`Cancel`] handle was used.
    #[error("interrupted")]
    Cancelled,
}

/// How a decomposer ended and the last lines of its standard error, to be displayed.
#[derive(Clone, Debug, Default)]
pub struct DecomposerLog {
    /// That of the shell, which may have died before the program that it started.
    status: Option<ExitStatus>,
    /// How many seconds after SIGTERM it had to be killed, if so.
    killed_after: Option<f32>,
    out_of_time: bool,
    errors: Vec<u8>,
}

impl fmt::Display for DecomposerLog {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("The decomposer ")?;
        if self.out_of_time {
            f.write_str("was sent SIGTERM when its time ran out, and ")?;
        }
        match (self.killed_after, self.status) {
            (Some(wait), _) => {
                write!(f, "was killed when it had not ended {wait:.1} s after SIGTERM.")?
            }
            (None, Some(status)) => write!(f, "ended with {status}.")?,
            (None, None) => f.write_str("had to be killed.")?,
        }
        let errors = String::from_utf8_lossy(&self.errors);
        let lines: Vec<_> = errors.lines().filter(|line| !line.trim().is_empty()).collect();
        if lines.is_empty() {
            return f.write_str(" Its standard error is empty.");
        }
        f.write_str(" Its standard error ends:")?;
        let mut last = lines[lines.len().saturating_sub(LOG_LINES)..].iter();
        last.try_for_each(|line| write!(f, "\n  {}", line.replace(char::is_control, " ")))
    }
}

/// Feeds the instance's graph to a shell command, and reads the decomposition that it prints.
///
/// After `time` the command's process group gets SIGTERM, and within 10 s SIGKILL. None of the group
/// is left when this returns. The log helps to explain a decomposition that proves invalid.
pub fn run_decomposer(
    command: &str,
    instance: &Instance,
    time: Duration,
    cancel: &Cancel,
) -> Result<(TdFile, DecomposerLog), DecomposerError> {
    run_decomposer_within(command, instance, time, Duration::MAX, cancel)
}

/// As [`run_decomposer`], but SIGKILL comes no later than `patience` after SIGTERM.
pub fn run_decomposer_within(
    command: &str,
    instance: &Instance,
    time: Duration,
    patience: Duration,
    cancel: &Cancel,
) -> Result<(TdFile, DecomposerLog), DecomposerError> {
    let (output, log) = converse(
        Group::spawn(command, graph_file(instance)?)?,
        time,
        patience.min(PATIENCE),
        cancel,
    )?;
    let file = if output.len() > MOST_OUTPUT {
        Err(ReadError::new(NAME, None, "it is past the limit of 1 GiB"))
    } else {
        read_td(NAME, &output)
    };
    match file {
        Ok(file) => Ok((file, log)),
        Err(error) => Err(DecomposerError::Unusable(error, log)),
    }
}

fn graph_file(instance: &Instance) -> io::Result<File> {
    let mut file = BufWriter::new(tempfile::tempfile()?);
    write_gr(instance, &mut file)?;
    file.rewind()?;
    Ok(file.into_inner()?)
}

enum Chunk {
    Output(Vec<u8>),
    Errors(Vec<u8>),
}

/// Collects both outputs until the shell has exited and they are closed, or patience ends.
fn converse(
    mut group: Group,
    time: Duration,
    patience: Duration,
    cancel: &Cancel,
) -> Result<(Vec<u8>, DecomposerLog), DecomposerError> {
    let (sender, chunks) = mpsc::sync_channel(16);
    drain(group.leader.stdout.take(), Chunk::Output, sender.clone())?;
    drain(group.leader.stderr.take(), Chunk::Errors, sender)?;
    let (mut output, mut log) = (Vec::new(), DecomposerLog::default());
    let start = Instant::now();
    let (mut terminated, mut heard) = (None::<Instant>, start);
    let mut judged = 0;
    while output.len() <= MOST_OUTPUT {
        if cancel.is_cancelled() {
            return Err(DecomposerError::Cancelled);
        }
        log.status = group.leader.try_wait()?;
        match chunks.recv_timeout(POLL) {
            Ok(Chunk::Output(bytes)) => {
                output.extend(bytes);
                heard = Instant::now();
            }
            Ok(Chunk::Errors(bytes)) => {
                log.errors.extend(bytes);
                log.errors.drain(..log.errors.len().saturating_sub(LOG_BYTES));
            }
            Err(RecvTimeoutError::Disconnected) if log.status.is_some() => break,
            Err(RecvTimeoutError::Disconnected) => thread::sleep(POLL / 10),
            Err(RecvTimeoutError::Timeout) => {}
        }
        match terminated {
            Some(at) => {
                let has_paused = at.max(heard).elapsed() > SILENCE && judged < output.len();
                judged = if has_paused { output.len() } else { judged };
                if at.elapsed() > patience || has_paused && is_whole(&output) {
                    log.killed_after = Some(at.elapsed().as_secs_f32());
                    break;
                }
            }
            // Once the shell is gone, what keeps the outputs open is a child that it left.
            None if log.status.is_some() || start.elapsed() >= time => {
                log.out_of_time = log.status.is_none();
                group.terminate();
                terminated = Some(Instant::now());
            }
            _ => {}
        }
    }
    Ok((output, log))
}

fn is_whole(output: &[u8]) -> bool {
    let found = read_td(NAME, output).map(|file| file.decomposition);
    found.is_ok_and(|found| found.tree_edges().len() + 1 >= found.bag_count() as usize)
}

/// The thread is never joined: a process that left the group could hold its pipe open for ever.
fn drain(
    pipe: Option<impl Read + Send + 'static>,
    wrap: fn(Vec<u8>) -> Chunk,
    chunks: SyncSender<Chunk>,
) -> io::Result<()> {
    let mut pipe = pipe.expect("both outputs are piped");
    let forward = move || {
        let mut buffer = vec![0; 1 << 16];
        loop {
            match pipe.read(&mut buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Ok(size @ 1..) if chunks.send(wrap(buffer[..size].to_vec())).is_ok() => {}
                _ => return,
            }
        }
    };
    thread::Builder::new().spawn(forward).map(drop)
}
