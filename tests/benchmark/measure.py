"""Runs one solver on one instance, in a process of its own, and measures it."""

import json
import math
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import clusters
import hubs
from cases import Case

STOPPED = 3
SEED = 1
SCRIPTS = {"hubs": hubs.network, "clusters": clusters.board}


class Run(NamedTuple):
    """A finished process. Its peak memory is never reported below that of this script."""

    status: int
    output: str
    errors: str
    seconds: float
    peak_bytes: int


class Result(NamedTuple):
    """What a solver showed. An infinite cost is no solution; an infinite bound, infeasibility."""

    solved: bool
    cost: float
    bound: float
    seconds: float
    peak_bytes: int


def run(command: list[str | Path], kill_after: float) -> Run:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=output, stderr=errors)
        alarm = threading.Timer(kill_after, child.kill)
        alarm.daemon = True
        alarm.start()
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        alarm.cancel()
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        unit = 1 if sys.platform == "darwin" else 1024
        # The first lines say all that is needed, and a whole answer would swell this process.
        head = output.read(1000)
        return Run(child.returncode, head, errors.read(), seconds, usage.ru_maxrss * unit)


def expect(ran: Run, what: str, *statuses: int) -> Run:
    if ran.status not in statuses:
        sys.exit(f"{what} ended with status {ran.status}:\n{ran.output}{ran.errors}")
    return ran


def contradiction(results: dict[str, Result]) -> str | None:
    """Two optima that differ are one case of a solution below another solver's bound."""
    finder = min(results, key=lambda name: results[name].cost)
    prover = max(results, key=lambda name: results[name].bound)
    cost, bound = results[finder].cost, results[prover].bound
    return f"{finder} found {cost}, but {prover} proved {bound}" if cost < bound else None


@dataclass(frozen=True)
class Bench:
    binaries: Path
    folder: Path
    limit: float
    repeat: int

    @property
    def patience(self) -> float:
        """When a process that has not kept to the limit is killed."""
        return 2 * self.limit + 120

    def mrcf(self, *arguments: str | Path) -> Run:
        ran = run([self.binaries / "mrcf", *arguments], self.patience)
        return expect(ran, f"mrcf {arguments[0]}", 0, STOPPED)

    def generate(self, case: Case) -> Path:
        path = self.folder / f"{case.name}.mrcf"
        family, *words = case.arguments.split()
        if family in SCRIPTS:
            path.write_text(SCRIPTS[family](int(words[0]), int(words[1]), SEED))
        else:
            self.mrcf("generate", family, *words, "--seed", str(SEED), "-o", path)
        if case.options:
            self.mrcf("convert", path, *shlex.split(case.options), "--to", "mrcf", "-o", path)
        return path

    def solve(self, instance: Path) -> Result:
        """Solves with a certificate, which is left beside the instance."""
        options = ["--threads", "1", "--time-limit", str(self.limit), "--certificate"]
        runs: list[Run] = []
        while len(runs) < self.repeat and not (runs and runs[-1].status == STOPPED):
            runs.append(self.mrcf("solve", instance, *options, instance.with_suffix(".cert")))
        last = runs[-1]
        facts = {line[0]: line[2:] for line in last.output.splitlines()[:3]}
        cost = int(facts["o"]) if "o" in facts else math.inf
        if last.status == STOPPED:
            return Result(False, cost, int(facts["b"]), last.seconds, last.peak_bytes)
        seconds = statistics.median(ran.seconds for ran in runs)
        return Result(True, cost, cost, seconds, last.peak_bytes)

    def verify(self, instance: Path, solved: Result) -> Run:
        command: list[str | Path] = [self.binaries / "mrcf-verify", instance]
        ran = run([*command, instance.with_suffix(".cert")], 10 * self.patience)
        claim = "INFEASIBLE" if solved.cost == math.inf else f"OPTIMAL {solved.cost}"
        if not solved.solved:
            has_cost = solved.cost != math.inf
            claim = f"BOUNDS {solved.bound} {solved.cost}" if has_cost else f"BOUND {solved.bound}"
        if ran.status != 0 or f"s VERIFIED {claim}" not in ran.output.splitlines():
            sys.exit(f"{instance.name}: {claim} is not verified:\n{ran.output}{ran.errors}")
        return ran

    def peer(self, name: str, instance: Path) -> Result | None:
        """None if the peer has no way to state the instance."""
        script = Path(__file__).with_name("peer.py")
        ran = run([sys.executable, script, name, instance, str(self.limit)], self.patience)
        if ran.seconds >= self.patience:
            return Result(False, math.inf, 0, ran.seconds, ran.peak_bytes)
        outcome = json.loads(expect(ran, name, 0).output.splitlines()[-1])
        if outcome is None:
            return None
        cost, bound, seconds = outcome
        solved = cost == bound and seconds <= self.limit
        return Result(solved, cost, bound, seconds, ran.peak_bytes)
