//! The arguments of a command that reads an instance and writes one file.

use std::io;
use std::path::{Path, PathBuf};

use mrcf::Instance;

use crate::failure::Failure;
use crate::input::InputArgs;
use crate::streams::{self, Output};

#[derive(clap::Args)]
pub(crate) struct FilterArgs {
    /// Where to write the result
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    pub(crate) output: PathBuf,
    /// Print nothing on standard error but errors
    #[arg(short, long)]
    pub(crate) quiet: bool,
    #[command(flatten)]
    input: InputArgs,
}

impl FilterArgs {
    /// Reads the instance. `other` is a file that the command will read next.
    pub(crate) fn load(&self, other: Option<&Path>) -> Result<Instance, Failure> {
        streams::at_most_one_standard(self.input.paths().chain(other))?;
        Ok(self.input.load(self.quiet)?.instance)
    }

    pub(crate) fn write(
        &self,
        fill: impl FnOnce(&mut Output) -> io::Result<()>,
    ) -> Result<(), Failure> {
        streams::write(&self.output, fill)
    }
}
