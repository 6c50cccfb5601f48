//! `mrcf decompose`: the built-in tree decomposition.

use std::mem;
use std::path::PathBuf;

use crate::failure::Failure;
use crate::input::InputArgs;
use crate::limits::RunArgs;
use crate::streams;
use crate::watchdog::{self, Stage};

/// Print the built-in tree decomposition, as PACE .td
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mrcf decompose net.mrcf -o net.td
  mrcf decompose net.mrcf | mrcf solve net.mrcf --td - --no-refine")]
pub(crate) struct Args {
    /// Where to write it
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    run: RunArgs,
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    streams::at_most_one_standard(args.input.paths())?;
    streams::check_writable(&args.output)?;
    let run = args.run.start(|| ());
    let loaded = args.input.load(args.run.quiet).map_err(|failure| run.or_stopped(failure))?;
    let found = mrcf::decompose(&loaded.instance, &run.options());
    mem::forget(loaded);
    watchdog::enter(Stage::Answering);
    let decomposition = found.map_err(|stop| run.stopped(stop))?;
    streams::write(&args.output, |out| mrcf::io::write_td(&decomposition, out))
}
