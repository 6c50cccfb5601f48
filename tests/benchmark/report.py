"""The benchmark's Markdown table and its plot of instances solved against time."""

import math
import os
import platform
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from cases import Case
from measure import SEED, Bench, Result, Run

PACKAGES = {"CP-SAT": "ortools", "HiGHS": "highspy", "LKH": "elkai"}


class Row(NamedTuple):
    case: Case
    results: dict[str, Result]
    verified: Run | None


def seconds(amount: float) -> str:
    return f"{amount:.3f}" if amount < 1 else f"{amount:.2f}" if amount < 10 else f"{amount:.1f}"


def timing(result: Result) -> str:
    if result.solved:
        return seconds(result.seconds)
    if result.bound == -math.inf:
        return f"{seconds(result.seconds)} (..{result.cost})"
    return f"limit ({result.bound}..{'' if result.cost == math.inf else result.cost})"


def cells(row: Row, solvers: list[str]) -> list[str]:
    solved = [result for result in row.results.values() if result.solved]
    optimum = "?" if not solved else "none" if solved[0].cost == math.inf else str(solved[0].cost)
    fastest = min(solved, key=lambda result: result.seconds) if solved else None
    bold = "**{}**" if len(row.results) > 1 else "{}"
    results = map(row.results.get, solvers)
    times = [(bold if r is fastest else "{}").format(timing(r)) if r else "" for r in results]
    verified = ["", ""]
    if row.verified:
        verified = [seconds(row.verified.seconds), str(row.verified.peak_bytes >> 20)]
    memory = str(row.results["mrcf"].peak_bytes >> 20)
    recipe = " then ".join(f"`{part}`" for part in (row.case.arguments, row.case.options) if part)
    return [recipe, row.case.kind, optimum, *times, memory, *verified]


def table(rows: list[Row], peers: list[str]) -> str:
    solvers = ["mrcf", *peers]
    times = [f"{name}, s" for name in solvers]
    head = ["Instance", "Kind", "Optimum", *times, "mrcf, MiB", "Verify, s", "Verify, MiB"]
    rule = ["---"] * 2 + ["--:"] * (len(head) - 2)
    lines = [head, rule, *(cells(row, solvers) for row in rows)]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def processor() -> str:
    described = Path("/proc/cpuinfo")
    lines = described.read_text().splitlines() if described.exists() else []
    names = (line.split(":")[1].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())


def conditions(bench: Bench, peers: list[str]) -> str:
    programs = [bench.mrcf("--version").output.strip()]
    programs += [
        f"{PACKAGES[peer]} {version(PACKAGES[peer])}" for peer in peers if peer in PACKAGES
    ]
    return (
        f"Instances are from `mrcf generate` or a script with seed {SEED}, then `mrcf convert`.\n"
        "Each run has one thread and "
        f"{bench.limit:g} s; `limit (A..B)` gives\nthe bound and the best cost by then. "
        f"mrcf's time is the median of {bench.repeat} whole runs, certificate included.\n"
        f"{', '.join(programs)}; {processor()}, {os.cpu_count()} cores.\n"
    )


def plot(rows: list[Row], limit: float, path: Path) -> None:
    # Imported last, since children inherit this process's peak memory.
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "mrcf"})
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    start = min(0.001, limit / 10)
    for name, line in zip(rows[0].results, ["-", "--", ":"], strict=True):
        times = sorted(row.results[name].seconds for row in rows if row.results[name].solved)
        counts = [*range(len(times) + 1), len(times)]
        label = f"{name} ({len(times)})"
        axes.step([start, *times, limit], counts, line, where="post", linewidth=2, label=label)
    axes.set(xscale="log", xlim=(start, limit), ylim=(0, len(rows) + 0.5))
    axes.set(xlabel="seconds on one thread", ylabel=f"instances solved, of {len(rows)}")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
    figure.savefig(path, metadata={"Date": None})
