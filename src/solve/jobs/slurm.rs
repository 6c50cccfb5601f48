//! The script that runs a folder of jobs as a Slurm job array.
//!
//! Paths occur only in single quotes, and never in an `#SBATCH` line, where nothing can be quoted safely.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::io::OutputFile;

/// Slurm's default limit on an array's size. With more jobs, each task runs several.
const MOST_TASKS: u32 = 1000;

pub(super) fn write(script: &Path, folder: &Path, program: &Path, jobs: u32) -> io::Result<()> {
    // The plan ends with its checksum, which tells this split from its parent and from any other.
    let plan = fs::read_to_string(script.with_file_name("plan"))?;
    let plan_end = plan.lines().next_back().unwrap_or_default();
    let (tasks, mut out) = (jobs.clamp(1, MOST_TASKS), OutputFile::create(script)?);
    write!(
        out,
        "#!/bin/sh
#SBATCH --job-name=mrcf
#SBATCH --array=1-{tasks}
#SBATCH --cpus-per-task=1
#SBATCH --signal=B:TERM@30
# Submit with `sbatch slurm.sh [FOLDER]`, and again to go on with stopped jobs. Then run `mrcf merge FOLDER`.
# Without FOLDER it is looked for where sbatch ran, and then where it was split into.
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
        r#"is_ours() {{ [ "$(tail -n 1 -- "$1/plan" 2>/dev/null)" = '{plan_end}' ]; }}
[ $# -gt 0 ] || set -- . "${{0%/*}}" *.split "$folder"
for folder; do is_ours "$folder" && break; done
if ! is_ours "$folder"; then
    echo "mrcf: the jobs of this script are not in $folder; name their folder" >&2
    exit 2
fi
[ -x "$program" ] || program=mrcf
job=${{SLURM_ARRAY_TASK_ID:?this script is for sbatch}}
first=${{SLURM_ARRAY_TASK_MIN:-1}}
last=${{SLURM_ARRAY_TASK_MAX:-{tasks}}}
step=${{SLURM_ARRAY_TASK_COUNT:-{tasks}}}
if [ "$first" -le 1 ] && [ $((last - first + 1)) -eq "$step" ]; then
    job=$((job - first + 1))
else
    step={tasks}
    echo "mrcf: this array picks only some of the {jobs} jobs; --array=1-N shares all among N tasks" >&2
fi
status=0
stopped=
worker=
trap 'stopped=1; kill -TERM "$worker" 2>/dev/null' TERM
while [ "$job" -le {jobs} ] && [ -z "$stopped" ]; do
    "${{MRCF:-$program}}" work --threads "${{SLURM_CPUS_PER_TASK:-1}}" -- "$folder/$job.job" &
    worker=$!
    [ -z "$stopped" ] || kill -TERM "$worker"
    wait "$worker" || status=$?
    job=$((job + step))
done
# A signal cuts the wait above short, while the worker is still saving.
until wait; do :; done
[ -z "$stopped" ] || status=3
exit "$status"
"#
    )?;
    out.commit()
}
