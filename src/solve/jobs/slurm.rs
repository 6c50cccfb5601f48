//! The script that runs a folder of jobs as a Slurm job array.
//!
//! Paths occur only in single quotes, and never in an `#SBATCH` line, where nothing can be quoted safely.

use std::io::{self, Write};
use std::path::Path;

use crate::io::OutputFile;

/// Slurm's default limit on an array's size. With more jobs, each task runs several.
const MOST_TASKS: u32 = 1000;

pub(super) fn write(script: &Path, folder: &Path, program: &Path, jobs: u32) -> io::Result<()> {
    let (tasks, mut out) = (jobs.clamp(1, MOST_TASKS), OutputFile::create(script)?);
    write!(
        out,
        "#!/bin/sh
#SBATCH --job-name=mrcf
#SBATCH --array=1-{tasks}
#SBATCH --cpus-per-task=1
#SBATCH --signal=B:TERM@30
# Submit with `sbatch slurm.sh [FOLDER]`, and again to go on with stopped jobs. Then run `mrcf merge FOLDER`.
# Without FOLDER it is the one that sbatch ran in if that has jobs, and else the one that was split into.
# MRCF names the program.
"
    )?;
    for (name, path) in [("folder", &*std::path::absolute(folder)?), ("program", program)] {
        write!(out, "{name}='")?;
        for &byte in path.as_os_str().as_encoded_bytes() {
            // Slurm refuses a script with a carriage return before a line feed, so the two are kept apart.
            match byte {
                b'\'' => out.write_all(b"'\\''")?,
                b'\r' => out.write_all(b"\r''")?,
                _ => out.write_all(&[byte])?,
            }
        }
        writeln!(out, "'")?;
    }
    write!(
        out,
        r#"if [ $# -gt 0 ]; then folder=$1; elif [ -f ./plan ] && [ -f ./1.job ]; then folder=.; fi
[ -x "$program" ] || program=mrcf
status=0
stopped=
trap 'stopped=1; kill -TERM "$worker"' TERM
job=${{SLURM_ARRAY_TASK_ID:?this script is for sbatch}}
while [ "$job" -le {jobs} ] && [ -z "$stopped" ]; do
    "${{MRCF:-$program}}" work --threads "${{SLURM_CPUS_PER_TASK:-1}}" -- "$folder/$job.job" &
    worker=$!
    wait "$worker" || status=$?
    job=$((job + {tasks}))
done
wait
exit "$status"
"#
    )?;
    out.commit()
}
