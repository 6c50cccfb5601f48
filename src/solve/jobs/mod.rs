//! One search as a folder of jobs, for GNU parallel or a cluster's job array.
//!
//! [`split`] divides the tree of the search into cubes and deals them to jobs. [`work`] solves one job, and
//! [`merge`] puts the results into the gaps of the plan. Files are only ever replaced whole, and each names the file
//! that it answers by its checksum, so a job may be killed or run twice. `formats/jobs.md` specifies the folder.

mod error;
mod folder;
mod fragment;
mod job_context;
mod job_file;
mod merge;
mod slurm;
mod split;
mod work;

pub use error::JobError;
pub use folder::MOST_JOBS;
pub use merge::{Merged, Unfinished, merge};
pub use split::{Splitting, split, split_job};
pub use work::work;
