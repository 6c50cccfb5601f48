//! The options that all families share.

use std::path::PathBuf;

use mrcf::Instance;

use crate::failure::Failure;
use crate::streams;

/// The options of every family.
#[derive(clap::Args)]
pub(super) struct Shared {
    /// The degree of the factor
    #[arg(short, default_value_t = 2)]
    pub(super) r: u32,
    /// Seeds every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(super) seed: u64,
    /// Where to write the instance
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    pub(super) output: PathBuf,
}

impl Shared {
    /// Writes the instance after `comment`.
    pub(super) fn write(&self, comment: &str, instance: &Instance) -> Result<(), Failure> {
        streams::write(&self.output, |out| {
            mrcf::io::write_comment(comment, out)?;
            mrcf::io::write_mrcf(instance, out)
        })
    }
}
