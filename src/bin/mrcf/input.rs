//! The instance argument, and the options that supply what its file lacks.

use std::path::{Path, PathBuf};

use mrcf::Instance;

use crate::failure::Failure;
use crate::streams;

/// An instance file and how to read it.
#[derive(clap::Args)]
pub(crate) struct InputArgs {
    /// The instance, or `-` for standard input
    instance: PathBuf,
}

/// An instance, ready to use.
pub(crate) struct Loaded {
    pub(crate) instance: Instance,
    /// Whether the file is a `.mrcf` that means exactly this instance, as a certificate needs.
    pub(crate) is_exact_mrcf: bool,
}

impl InputArgs {
    /// Every file that `load` will read.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        [self.instance.as_path()].into_iter()
    }

    /// Reads the instance and applies the options. Warnings go to standard error unless `quiet`.
    pub(crate) fn load(&self, _quiet: bool) -> Result<Loaded, Failure> {
        let bytes = streams::read(&self.instance)?;
        let instance = mrcf::io::read_mrcf(&streams::input_name(&self.instance), &bytes);
        Ok(Loaded { instance: instance.map_err(Failure::input)?, is_exact_mrcf: true })
    }
}
