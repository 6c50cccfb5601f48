"""mrcf with the real goatd (cargo install goatd), with a real shell, and on a real terminal."""

import os
import pty
import re
import select
import shutil
import signal
import termios
from concurrent.futures import ThreadPoolExecutor

import pytest

ERASE = "\x1b[2K"
GRAPHS = [
    "grid 6 30 --shuffle",
    "king 3 20 -r 3",
    "ktree 80 4 --weights 0..9",
    "regular 30 3",
    "band 40 3 --degrees '0:15 2'",
]


@pytest.fixture(autouse=True)
def goatd_is_installed():
    assert shutil.which("goatd"), "goatd is not on PATH: cargo install goatd"


def verdict_without_goatd(shell, graph):
    shell(f"mrcf generate {graph} -o net.mrcf")
    status, cost = shell("mrcf solve net.mrcf").stdout.splitlines()[:2]
    assert status == "s OPTIMAL"
    return f"s VERIFIED OPTIMAL {cost.removeprefix('o ')}\n"


@pytest.mark.parametrize("graph", GRAPHS)
@pytest.mark.parametrize(
    "solve",
    [
        "mrcf convert net.mrcf --to gr | goatd - --order minfill | mrcf solve net.mrcf --td -",
        "mrcf solve net.mrcf --decomposer 'goatd - --order minfill' --method dp --no-refine",
    ],
)
def test_goatd_leads_to_the_same_verified_optimum(shell, graph, solve):
    expected = verdict_without_goatd(shell, graph)
    assert shell(f"{solve} --certificate - | mrcf-verify net.mrcf -").stdout == expected


@pytest.mark.parametrize(
    "solve",
    [
        "mrcf convert net.mrcf --to gr | goatd - | mrcf solve net.mrcf --td -",
        "mrcf solve net.mrcf --decomposer 'goatd -'",
    ],
)
def test_the_documented_lines_work_as_they_stand(shell, solve):
    expected = verdict_without_goatd(shell, "grid 4 6")
    assert shell(f"{solve} --certificate - | mrcf-verify net.mrcf -").stdout == expected


def test_goatd_hands_over_its_best_on_sigterm(shell):
    expected = verdict_without_goatd(shell, "grid 7 40 --shuffle")
    solve = "mrcf solve net.mrcf --decomposer 'goatd - --budget 600000' --decomposer-time 2"
    assert shell(f"{solve} --certificate - | mrcf-verify net.mrcf -").stdout == expected


def test_a_failing_goatd_is_quoted_and_verifies_nothing(shell):
    shell("mrcf generate grid 4 4 -o net.mrcf")
    ended = shell("mrcf solve net.mrcf --decomposer 'goatd absent.gr'", status=1)
    assert "absent.gr" in ended.stderr
    chain = "goatd net.mrcf | mrcf solve net.mrcf --td - --certificate - | mrcf-verify net.mrcf -"
    ended = shell(chain, status=1)
    assert "the .td is empty" in ended.stderr
    assert "VERIFIED" not in ended.stdout


def on_terminal(shell, command, interrupt_at=None):
    """A command's exit status, and what it writes to standard error when that is a terminal."""
    screen, device = pty.openpty()
    termios.tcsetwinsize(device, (24, 80))
    with ThreadPoolExecutor() as pool:
        line = f"sh -c 'echo $$ >&2; exec \"$@\"' - {command} > /dev/null; echo $? ended >&2"
        pool.submit(shell, line, stderr=device)
        shown = ""
        while not shown.endswith(" ended\r\n"):
            assert select.select([screen], [], [], 60)[0], shown
            shown += os.read(screen, 1 << 16).decode()
            if interrupt_at and interrupt_at in shown:
                os.kill(int(shown.split()[0]), signal.SIGINT)
                interrupt_at = None
    os.close(device)
    os.close(screen)
    shown = shown.split("\n", 1)[1].removesuffix(" ended\r\n")
    return int(shown[-1]), shown[:-1]


def test_progress_is_shown_only_on_a_terminal_and_without_quiet(shell):
    shell("mrcf generate grid 4 4 -o net.mrcf")
    slow = "mrcf solve net.mrcf --decomposer 'sleep 2; goatd - --order minfill'"
    status, shown = on_terminal(shell, slow)
    assert status == 0 and "running the decomposer" in shown and shown.endswith(ERASE)
    assert on_terminal(shell, f"{slow} -q") == (0, "")
    assert shell(slow).stderr == ""


def test_the_bar_gives_the_time_left_and_makes_way_for_messages(shell):
    shell("mrcf generate grid 15 1000 -o net.mrcf")
    status, shown = on_terminal(shell, "mrcf solve net.mrcf --tables dense --threads 1", " left")
    assert status == 3 and re.search(r"\[[=> ]{20}\] \d+% .* left", shown)
    assert shown.endswith(f"{ERASE}mrcf: stopped: interrupted\r\n")
