"""Progress, limits, signals and proofs."""

import os
import random
import select
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import mrcf
import networkx as nx
import pytest
from mrcf import _process

posix = pytest.mark.skipif(os.name != "posix", reason="it sends signals or runs a shell script")


def hard():
    """Far too wide to finish."""
    graph, draw = nx.random_regular_graph(6, 600, seed=1), random.Random(1)
    for _, _, data in graph.edges(data=True):
        data.update(colour=draw.randrange(30), weight=draw.randrange(10) / 2)
    return graph


HARD = dict(costs=lambda a, b: (a * b + a + b) % 17, threads=1)


@pytest.fixture(autouse=True)
def nothing_is_left_behind(tmp_path, monkeypatch):
    (folder := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    yield
    assert list(folder.iterdir()) == []
    if os.name == "posix":
        with pytest.raises(ChildProcessError):
            os.waitpid(-1, os.WNOHANG)


def test_a_limit_keeps_the_best_answer_and_a_callback_hears_of_it():
    heard = []
    answer = mrcf.solve(hard(), work_limit=0.5, progress=heard.append, verify=True, **HARD)
    assert answer.status is mrcf.Status.FEASIBLE and answer.verified and "limit" in answer.stopped
    assert 0 < answer.bound < answer.cost and 0 < answer.gap < 1 and len(answer.edges) == 600
    assert (heard[-1].cost, heard[-1].bound) == (answer.cost, answer.bound)
    assert [news.bound for news in heard] == sorted(news.bound for news in heard)


def test_a_run_that_is_stopped_at_once_claims_nothing():
    answer = mrcf.solve(hard(), time_limit=1e-9, verify=True, quiet=True, **HARD)
    assert (answer.status, answer.cost, answer.routes) == (mrcf.Status.UNKNOWN, None, [])


def test_progress_is_one_line_on_standard_error(city, capsys):
    mrcf.solve(city, weight="minutes", trip=("Harbour", "Airport"), progress=True)
    out, err = capsys.readouterr()
    assert out == "" and err.count("\n") == 1 and "cost 21, bound 21, gap 0.00%" in err


@posix
def test_ctrl_c_keeps_the_best_answer():
    def interrupt(progress):
        if progress.cost is not None:
            os.kill(os.getpid(), signal.SIGINT)

    # A shell's background job starts with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    answer = mrcf.solve(hard(), progress=interrupt, verify=True, **HARD)
    assert answer.status is mrcf.Status.FEASIBLE and answer.verified
    assert answer.stopped == "interrupted"


def test_an_exception_in_the_callback_ends_the_run():
    with pytest.raises(ZeroDivisionError):
        mrcf.solve(hard(), progress=lambda progress: 1 / 0, verify=True, **HARD)


@posix
def test_the_solver_does_not_outlive_a_python_that_is_killed(tmp_path):
    script = """
import functools, subprocess
from test_runs import HARD, hard, mrcf
# The solver inherits the pipe below, which so stays open until it has ended.
subprocess.Popen = functools.partial(subprocess.Popen, close_fds=False)
mrcf.solve(hard(), progress=print, time_limit=120, **HARD)
"""
    reading, writing = os.pipe()
    paths = os.pathsep.join([str(Path(__file__).parent), *sys.path])
    environment = {**os.environ, "TMPDIR": str(tmp_path), "PYTHONPATH": paths}
    command = [sys.executable, "-u", "-c", script]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, env=environment, pass_fds=[writing]
    ) as python:
        os.close(writing)
        assert b"bound" in python.stdout.readline()
        python.kill()
    with open(reading, "rb") as pipe:
        assert select.select([pipe], [], [], 60)[0]


def test_a_saved_pair_verifies_until_it_is_changed(city, tmp_path):
    instance, certificate = tmp_path / "city.mrcf", tmp_path / "city.cert"
    options = dict(weight="minutes", change_cost=0.5, trip=("Harbour", "Airport"))
    mrcf.solve(city, save_instance=instance, certificate=certificate, **options)
    assert mrcf.verify(instance, certificate) == mrcf.Verdict(mrcf.Status.OPTIMAL, 205, 205)
    assert mrcf.verify(instance, certificate, witness_only=True).status is mrcf.Status.FEASIBLE
    again = mrcf.solve(instance, certificate=tmp_path / "again.cert", verify=True)
    assert again.verified and again.routes[0][:2] == ["Harbour", "Market"]
    certificate.write_text(certificate.read_text().replace("o 205", "o 200"))
    with pytest.raises(mrcf.VerificationError, match="city.cert:.*205"):
        mrcf.verify(instance, certificate)
    with pytest.raises(mrcf.InputError, match="absent"):
        mrcf.verify(tmp_path / "absent", certificate)


@posix
@pytest.mark.parametrize(
    "lie",
    [
        "sed s/'\"cost\":0'/'\"cost\":1'/",
        'cat; for a; do case $a in --certificate=*) echo end >"${a#*=}";; esac; done',
    ],
)
def test_a_solver_that_lies_is_caught(lie, tmp_path, monkeypatch):
    liar = tmp_path / "liar"
    liar.write_text(f'#!/bin/sh\n"{_process.locate("mrcf")}" "$@" | {lie}\n')
    liar.chmod(0o755)
    programs = {"mrcf": liar, "mrcf-verify": _process.locate("mrcf-verify")}
    monkeypatch.setattr(_process, "locate", programs.get)
    with pytest.raises(mrcf.VerificationError):
        mrcf.solve(nx.cycle_graph(3), verify=True)
