#!/usr/bin/env python3
"""Benchmark mrcf on generated instances, with every solver on one thread.

    cargo build --release
    pip install -r tests/benchmark/requirements.txt
    python3 tests/benchmark/run.py peers --limit 60    beside CP-SAT and HiGHS: a table and a plot
    python3 tests/benchmark/run.py trips               paths, beside Dijkstra and HiGHS
    python3 tests/benchmark/run.py routes --limit 10   tours and stops, beside CP-SAT and LKH
    python3 tests/benchmark/run.py large --limit 30    the gaps of stopped runs, beside both solvers
    python3 tests/benchmark/run.py sweep --limit 3     questions of every kind, drawn from --seeds
    python3 tests/benchmark/run.py scaling             large instances, mrcf alone: a table

Our times are those of whole processes. A peer's time leaves out reading and building its model.
Exits with 1 if two solvers contradict each other or a certificate is not accepted.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import report
from cases import MODES, Case
from draws import draw
from measure import Bench, Result, contradiction


def race(bench: Bench, case: Case, peers: list[str]) -> report.Row:
    instance = bench.generate(case)
    ours = bench.solve(instance)
    results: dict[str, Result] = {"mrcf": ours}
    # A run that is stopped very early leaves no certificate.
    is_certified = ours.solved or instance.with_suffix(".cert").exists()
    verified = bench.verify(instance, ours) if is_certified else None
    results.update((peer, result) for peer in peers if (result := bench.peer(peer, instance)))
    if fault := contradiction(results):
        sys.exit(f"{case.name}: {fault}")
    times = ", ".join(f"{name} {report.timing(result)}" for name, result in results.items())
    print(f"{case.name}: {times}", file=sys.stderr)
    return report.Row(case, results, verified)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("mode", choices=MODES)
    parser.add_argument("--limit", type=float, default=60, help="seconds for each run (60)")
    parser.add_argument("--repeat", type=int, default=3, help="our time is their median (3)")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="these cases or kinds alone")
    parser.add_argument(
        "--seeds", nargs=2, type=int, default=(1, 60), metavar="N", help="of a sweep (1 60)"
    )
    parser.add_argument("--bin", type=Path, default=Path("target/release"), help="has mrcf")
    parser.add_argument("--out", type=Path, default=Path("target/benchmark"), help="gets results")
    return parser.parse_args()


def main() -> None:
    args = arguments()
    cases, peers = MODES[args.mode]
    if args.mode == "sweep":
        cases = [draw(seed) for seed in range(args.seeds[0], args.seeds[1] + 1)]
    if args.only:
        known = {word for case in cases for word in (case.name, case.kind)}
        if not known.issuperset(args.only):
            sys.exit(f"--only takes: {' '.join(sorted(known))}")
        cases = [case for case in cases if case.name in args.only or case.kind in args.only]
    if not (args.bin / "mrcf").exists():
        sys.exit(f"there is no mrcf in {args.bin}: run cargo build --release")
    args.out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(args.bin.resolve(), Path(folder), args.limit, max(1, args.repeat))
        rows = [race(bench, case, peers) for case in cases]
    text = report.table(rows, peers) + "\n" + report.conditions(bench, peers)
    (args.out / f"{args.mode}.md").write_text(text)
    if args.mode == "peers":
        report.plot(rows, args.limit, args.out / "peers.svg")
    print(text, end="")


if __name__ == "__main__":
    main()
