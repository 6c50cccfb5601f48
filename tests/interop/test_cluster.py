"""A folder of jobs under GNU parallel and under a real Slurm on one node."""

import getpass
import shlex
import socket

GENERATE = "mrcf generate complete 26 --colours 20 --seed 1 -o net.mrcf"

# Whatever a shell or Slurm could take for a command, an option or a pattern.
AWKWARD = 'it\'s $(touch made) `touch made` "%j" *\n#SBATCH --array=9'

SLURM_CONF = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/none
CredType=cred/none
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ReturnToService=2
SlurmdParameters=config_overrides
MailProg=/bin/true
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
NodeName={host} NodeAddr=127.0.0.1 CPUs=4 State=UNKNOWN
PartitionName=all Nodes=ALL Default=YES State=UP
"""

# This runs in a network namespace of its own, so the daemons meet nothing but each other.
CLUSTER = """\
set -e
ip link set lo up
ip address add 127.0.0.2/8 dev lo
export SLURM_CONF=$PWD/slurm/slurm.conf PATH=$PATH:/usr/sbin
slurmctld -D >slurm/slurmctld.log 2>&1 &
controller=$!
slurmd -D >slurm/slurmd.log 2>&1 &
node=$!
trap 'kill $controller $node; wait; cat slurm/*.log >&2' EXIT
for _ in $(seq 100); do
    if sinfo --noheader --format=%t 2>/dev/null | grep -q idle; then break; fi
    sleep 0.3
done
timeout 90 sbatch --wait --output=slurm/%a.log "$1/slurm.sh"
"""


def assert_verified_optimal(shell, folder):
    optimum = shell("mrcf solve net.mrcf").stdout.splitlines()[1].removeprefix("o ")
    verdict = shell(f"mrcf merge {folder} --certificate - | mrcf-verify net.mrcf -")
    assert verdict.stdout == f"s VERIFIED OPTIMAL {optimum}\n"


def test_gnu_parallel_finishes_a_folder_after_a_job_is_killed(shell, tmp_path):
    shell(f"{GENERATE} && mrcf split net.mrcf --jobs 6 --prepare 0.01 -o jobs")
    # The worker waits at the pipe for its instance, so the kill always finds it at work.
    shell(
        "mv jobs/instance.mrcf kept && mkfifo jobs/instance.mrcf;"
        "mrcf work jobs/1.job & exec 3>jobs/instance.mrcf; kill -KILL $!; wait $!",
        status=137,
    )
    shell("mv kept jobs/instance.mrcf")
    assert "run again: jobs/1.job" in shell("mrcf merge jobs --certificate c", status=3).stderr
    assert shell("mrcf-verify net.mrcf c").stdout.startswith("s VERIFIED BOUNDS ")
    # These are killed at any moment, or not at all.
    shell("for job in 1 2 3; do timeout -s KILL 0.$job mrcf work jobs/$job.job; done; true")
    twice = "jobs/1.job jobs/*.job"
    shell(f"PARALLEL_HOME=$PWD parallel --will-cite -j 3 mrcf work --threads 1 ::: {twice}")
    assert len(list((tmp_path / "jobs").glob("*.result"))) == 6
    assert_verified_optimal(shell, "jobs")


def test_slurm_runs_the_script_in_a_folder_with_an_awkward_name(shell, tmp_path):
    home, folder = tmp_path / "slurm", shlex.quote(AWKWARD)
    for name in ("state", "spool"):
        (home / name).mkdir(parents=True)
    host = socket.gethostname().split(".")[0]
    (home / "slurm.conf").write_text(SLURM_CONF.format(host=host, user="root", home=home))
    (home / "cluster.sh").write_text(CLUSTER)
    shell(f"{GENERATE} && mrcf split net.mrcf --jobs 4 --prepare 0.01 -o {folder}")
    as_root = "" if getpass.getuser() == "root" else "sudo --preserve-env=PATH"
    shell(f"{as_root} unshare --net bash slurm/cluster.sh {folder}")
    assert len(list((tmp_path / AWKWARD).glob("*.result"))) == 4
    assert not (tmp_path / "made").exists()
    assert_verified_optimal(shell, folder)
