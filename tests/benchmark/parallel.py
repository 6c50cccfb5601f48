#!/usr/bin/env python3
"""Measure what threads and jobs gain on some instances, and print a Markdown row for each.

    python3 tests/benchmark/parallel.py threads FILE...    one thread against two
    python3 tests/benchmark/parallel.py jobs FILE...       one run against 256 jobs

Jobs run one after another, on one thread. The time of several workers is computed from theirs.
Exits with 1 if two runs disagree or the merged certificate is not accepted.
"""

import argparse
import heapq
import sys
import tempfile
from pathlib import Path

from measure import Run, expect, run
from report import seconds

JOBS = 256
PATIENCE = 3600


def mrcf(binaries: Path, *arguments: str | Path) -> Run:
    return expect(run([binaries / "mrcf", *arguments], PATIENCE), f"mrcf {arguments[0]}", 0)


def threads(binaries: Path, instance: Path) -> list[str]:
    one, two = (mrcf(binaries, "solve", instance, "--threads", count) for count in "12")
    if one.output != two.output:
        sys.exit(f"{instance}: the answer depends on the threads")
    return [seconds(one.seconds), seconds(two.seconds), f"{one.seconds / two.seconds:.2f}"]


def makespan(times: list[float], workers: int) -> float:
    """When the last job ends, if each goes to the first worker that is free."""
    ends = [0.0] * workers
    for time in times:
        heapq.heapreplace(ends, ends[0] + time)
    return max(ends)


def jobs(binaries: Path, instance: Path) -> list[str]:
    whole = mrcf(binaries, "solve", instance, "--threads", "1")
    with tempfile.TemporaryDirectory() as name:
        folder, proof = Path(name) / "jobs", Path(name) / "proof"
        options = ["--jobs", str(JOBS), "--threads", "1"]
        split = mrcf(binaries, "split", instance, *options, "-o", folder)
        files = sorted(folder.glob("*.job"), key=lambda file: int(file.stem))
        if not files:
            sys.exit(f"{instance}: it is solved before it is split")
        times = [mrcf(binaries, "work", file, "--threads", "1").seconds for file in files]
        merged = mrcf(binaries, "merge", folder, "--certificate", proof)
        expect(run([binaries / "mrcf-verify", instance, proof], PATIENCE), "mrcf-verify", 0)
    if merged.output.splitlines()[:2] != whole.output.splitlines()[:2]:
        sys.exit(f"{instance}: the merged answer is another")
    spans = [makespan(times, workers) for workers in (16, JOBS)]
    alone = split.seconds + merged.seconds
    gains = [f"{whole.seconds / span:.0f} ({whole.seconds / (span + alone):.1f})" for span in spans]
    amounts = (whole.seconds, split.seconds, sum(times), max(times), merged.seconds)
    return [*map(seconds, amounts), *gains]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("mode", choices=["threads", "jobs"])
    parser.add_argument("instances", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--bin", type=Path, default=Path("target/release"), help="has mrcf")
    args = parser.parse_args()
    for instance in args.instances:
        cells = (threads if args.mode == "threads" else jobs)(args.bin, instance)
        print(f"| {instance.name.split('.')[0]} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
