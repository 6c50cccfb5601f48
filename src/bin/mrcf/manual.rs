//! `mrcf completions` and `mrcf man`, both made from the command line's own definition.

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::failure::Failure;
use crate::{Cli, streams};

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mrcf completions bash > ~/.local/share/bash-completion/completions/mrcf
  mrcf completions fish > ~/.config/fish/completions/mrcf.fish")]
pub(crate) struct CompletionsArgs {
    /// The shell that will run the script
    shell: Shell,
}

pub(crate) fn completions(args: &CompletionsArgs) -> Result<(), Failure> {
    // The generator panics on a failed write, so it never sees the real output.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "mrcf", &mut script);
    streams::print(|out| out.write_all(&script))
}
