"""Real HiGHS, SCIP, RC2 and toulbar2 solve our models to our optimum, and we read the results."""

import functools
import itertools
import random
import subprocess
import sys
from pathlib import Path

import highspy
import pyscipopt
import pytest

EXAMPLES = Path(__file__).parents[2] / "formats" / "examples"
TOULBAR2 = """
import sys, pytoulbar2
network = pytoulbar2.CFN(verbose=-1)
try:
    network.Read(sys.argv[1])
    found = network.Solve()
except network.Contradiction:  # propagation alone shows that there is no solution
    found = None
open(sys.argv[2], "w").write(" ".join(map(str, found[0])) if found else "")
print(round(found[1]) if found else "")
"""


# Each solver writes its solution file and returns its optimum, or None if there is no solution.
def highs(model, solution, style=0):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    assert solver.readModel(str(model)) == highspy.HighsStatus.kOk
    solver.run()
    solver.writeSolution(str(solution), style)
    status = solver.getModelStatus().name
    assert status in ("kOptimal", "kInfeasible")
    return round(solver.getObjectiveValue()) if status == "kOptimal" else None


def scip(model, solution):
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(str(model))
    solver.optimize()
    solver.writeBestSol(str(solution))
    assert solver.getStatus() in ("optimal", "infeasible")
    return round(solver.getObjVal()) if solver.getNSols() else None


def rc2(model, solution):
    """PySAT's own program, whose standard output is the solution file."""
    command = [sys.executable, "-m", "pysat.examples.rc2", "-vv", "-x", "-m", str(model)]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    solution.write_text(output)
    costs = [int(line[2:]) for line in output.splitlines() if line.startswith("o ")]
    assert ("s OPTIMUM FOUND" if costs else "s UNSATISFIABLE") in output
    return costs[-1] if costs else None


def toulbar2(model, solution):
    """In a process of its own, since toulbar2 keeps global state."""
    command = [sys.executable, "-c", TOULBAR2, str(model), str(solution)]
    cost = subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    return int(cost) if cost else None


def random_instance(seed):
    """Small, with weights, parallel edges, priced degrees and a non-zero diagonal."""
    rng = random.Random(seed)
    vertices, edges = rng.randint(4, 6), rng.randint(9, 12)
    lines = [f"p mrcf {vertices} {edges} 3 {rng.randint(1, 3)}"]
    for _ in range(edges):
        u, v = rng.sample(range(1, vertices + 1), 2)
        lines.append(f"e {u} {v} {rng.randint(1, 3)} {rng.randint(0, 3)}")
    for a, b in itertools.combinations_with_replacement((1, 2, 3), 2):
        lines.append(f"t {a} {b} {rng.randint(0, 5)}")
    for vertex in rng.sample(range(1, vertices + 1), 3):
        degrees = (f"{degree}:{rng.randint(0, 6)}" for degree in rng.sample(range(5), 3))
        lines.append(f"f {vertex} {' '.join(degrees)}")
    return "\n".join(lines)


def turning_instance(seed, directed, connected=False):
    """With turn costs, forbidden pairs, priced degrees and sometimes ordered colours."""
    rng = random.Random(seed)
    vertices = rng.randint(5, 7)
    edges = [rng.sample(range(1, vertices + 1), 2) for _ in range(rng.randint(16, 22))]
    lines = [f"p mrcf {vertices} {len(edges)} 3 2", *["g connected"] * connected]
    lines += [f"{'ea'[directed]} {u} {v} {rng.randint(1, 3)} {rng.randint(0, 3)}" for u, v in edges]
    lines.append(f"t 1 2 {rng.choice([4, 'inf'])}\nt 3 1 {rng.randint(0, 6)}")
    meeting = itertools.permutations if directed else itertools.combinations
    for (e, first), (f, second) in meeting(enumerate(edges, 1), 2):
        for vertex in {first[1]} & {second[0]} if directed else {*first} & {*second}:
            if rng.random() < 0.4:
                lines.append(f"q {vertex} {e} {f} {rng.choice([0, 5, 9, 'inf'])}")
    rules = (
        ["0:9 2", "in:1 out:4 2", "0:3 out", "in 2:2"] if directed else ["0:9 2", "1 3", "0:4 1"]
    )
    lines += [f"f {v} {rng.choice(rules)}" for v in rng.sample(range(1, vertices + 1), 3)]
    lines += ["f * 0:6 2"] * (seed % 2)
    return "\n".join(lines)


def airport(seed, directed, costs, rule):
    """A hub of degree at most 2 with many colours, so that a linear program counts its changes."""
    rng = random.Random(seed)
    lines = ["p mrcf 25 24 12 2", f"d {costs}", f"f 1 {rule}"]
    for leaf in range(2, 26):
        ends = f"{leaf} 1" if leaf // 12 else f"1 {leaf}"
        lines.append(f"{'ea'[directed]} {ends} {leaf % 12 + 1} {rng.randint(0, 9)}")
        lines.append(f"f {leaf} 0:{rng.randint(0, 5)} {'in out' if directed else 1}")
    return "\n".join(lines)


def hub(seed, rule):
    """A vertex with too many edge sets, so that it is grouped by colour. Leaves want its edges."""
    rng = random.Random(seed)
    colours = [1] * 9 + [2] * 7 + [3, 3, 4]
    lines = ["p mrcf 20 19 4 1", "d 1 2", "t 1 1 3", "t 2 4 0", f"f 1 {rule}"]
    for leaf, colour in enumerate(colours, 2):
        lines.append(f"e 1 {leaf} {colour} {rng.randint(0, 2)}")
        lines.append(f"f {leaf} 0:{rng.choice([0, 0, 0, 9])} 1")
    return "\n".join(lines)


INSTANCES = {
    "freight": (EXAMPLES / "freight.mrcf").read_text(),
    "empty": "p mrcf 0 0 0 2",
    "no edges": "p mrcf 2 0 1 2\nf * 0:3",
    "free": "p mrcf 2 2 1 2\ne 1 2 1\ne 1 2 1",
    "too few edges": "p mrcf 3 1 1 2\ne 1 2 1",
    "odd": "p mrcf 3 3 1 1\ne 1 2 1\ne 2 3 1\ne 3 1 1",
    "hub": hub(1, "4"),
    "priced hub": hub(2, "0:40 3:2 5"),
    "full hub": hub(3, "4:500 18"),
    **{f"random {seed}": random_instance(seed) for seed in range(8)},
    "streets": (EXAMPLES / "streets.mrcf").read_text(),
    **{f"turns {seed}": turning_instance(seed, False) for seed in range(4)},
    **{f"arcs {seed}": turning_instance(seed, True) for seed in range(8)},
    "airport": airport(1, False, "0 3", "0:9 1:4 2"),
    "airport of changes": airport(2, False, "9 1", "2"),
    "airport without changes": airport(3, False, "2 inf", "2"),
    "one-way airport": airport(4, True, "0 3", "0:9 in:2 out:6 2"),
    "one-way airport of changes": airport(5, True, "inf 1", "2"),
}
SOLVERS = [("lp", highs), ("lp", scip), ("opb", scip), ("wcnf", rc2), ("wcsp", toulbar2)]


@pytest.mark.parametrize("name", INSTANCES)
@pytest.mark.parametrize(("language", "solver"), SOLVERS)
def test_the_optimum_agrees_and_the_solution_verifies(shell, tmp_path, name, language, solver):
    check(shell, tmp_path, INSTANCES[name], language, solver)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_a_flow_makes_the_edges_one_piece(shell, tmp_path, seed, directed):
    check(shell, tmp_path, turning_instance(seed, directed, connected=True), "lp", highs)


@pytest.mark.parametrize("style", [0, 1, 2, 3, 4])
def test_each_style_of_highs_is_read(shell, tmp_path, style):
    check(shell, tmp_path, INSTANCES["random 0"], "lp", functools.partial(highs, style=style))


@pytest.mark.parametrize("directed", [False, True])
def test_counting_changes_relaxes_no_further_than_listing_pairs(shell, tmp_path, directed):
    def relaxed(lines):
        (tmp_path / "net.mrcf").write_text("\n".join(lines))
        size = len(shell("mrcf convert net.mrcf --to lp | tee net.lp").stdout)
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("solve_relaxation", True)
        solver.readModel(str(tmp_path / "net.lp"))
        solver.run()
        return size, solver.getObjectiveValue()

    family = "arcs 14 --density 1" if directed else "complete 24"
    made = shell(f"mrcf generate {family} --colours 14 --cost-range 7 --weights 0..20").stdout
    lines = made.splitlines()
    edges = [tuple(map(int, line.split()[1:4])) for line in lines if line[0] in "ea"]
    # Turns that restate what the colours cost give each pair of edges a variable.
    meeting = itertools.permutations if directed else itertools.combinations
    turns = [
        f"q {vertex} {e} {f} {7 * (first[2] != second[2])}"
        for (e, first), (f, second) in meeting(enumerate(edges, 1), 2)
        for vertex in ({first[1]} & {second[0]} if directed else {*first[:2]} & {*second[:2]})
    ]
    (small, compact), (large, listed) = relaxed(lines), relaxed(lines + turns)
    assert compact == pytest.approx(listed) and small < large


def check(shell, tmp_path, instance, language, solver):
    (tmp_path / "net.mrcf").write_text(instance)
    shell(f"mrcf convert net.mrcf --to {language} -o net.{language}")
    optimum = solver(tmp_path / f"net.{language}", tmp_path / "net.sol")
    ours = shell("mrcf solve net.mrcf").stdout
    if optimum is None:
        assert ours.startswith("s INFEASIBLE\n")
        assert "holds no solution" in shell("mrcf read-solution net.mrcf net.sol", 2).stderr
    else:
        assert ours.startswith(f"s OPTIMAL\no {optimum}\n")
        chain = "mrcf read-solution net.mrcf net.sol | mrcf-verify net.mrcf - --witness-only"
        assert shell(chain).stdout == f"s VERIFIED FEASIBLE {optimum}\n"
